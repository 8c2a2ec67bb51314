//! Walking folders in parallel.
//!
//! The `ignore` crate does the traversal and the `--include` and `--exclude` globs. Its own ignore
//! files are switched off: it reads `{a,b}` and `[[:digit:]]` unlike git, and passes over a file
//! that it cannot read. [`Folder`] answers for those instead.
//!
//! The crate visits a folder, and then on the same thread passes each of its entries through a
//! filter. The filter only takes note of them. They are judged when the thread comes to its next
//! folder, because by then the listing has shown which rule files are there, and no others need be
//! looked for.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use anyhow::{Context, anyhow};
use ignore::{DirEntry, WalkBuilder, WalkState};

use super::globs::{Globs, Start, without_dot};
use super::{Candidate, Input, RegularFile};
use crate::model::failure::Cannot;
use crate::model::{Origin, Selection, Skip, Status};
use crate::project::{self, Folder, Folders, Ignored, Listed};
use crate::sys::{self, escape};

/// A folder that was named.
pub struct Root {
    pub path: PathBuf,
    pub folder: Arc<Folder>,
    pub argument: u32,
    pub(super) start: Start,
}

/// The files under `roots`, in a few sorted runs.
pub fn walk(
    mut roots: Vec<Root>,
    selection: &Selection,
    globs: Globs,
    folders: Arc<Folders>,
) -> Vec<Candidate> {
    let mut root_paths = HashSet::new();
    roots.retain(|root| root_paths.insert(root.folder.path().to_owned()));
    let mut builder = WalkBuilder::new(&roots[0].path);
    for root in &roots[1..] {
        builder.add(&root.path);
    }
    let entered = roots.into_iter().map(|root| {
        let (key, folder) = (key(&root.path), Arc::clone(&root.folder));
        (
            key,
            Entered {
                folder,
                root: Arc::new(root),
                is_ignored: false,
            },
        )
    });
    let walk = Arc::new(Walk {
        entered: RwLock::new(entered.collect()),
        root_paths,
        folders,
        globs,
        use_ignore_files: selection.use_ignore_files,
        found: Mutex::default(),
    });

    sys::expect_many_allocations();
    let filter = Arc::clone(&walk);
    builder
        .standard_filters(false)
        .follow_links(selection.follow)
        .threads(sys::thread_count(selection.threads));
    builder
        .filter_entry(move |entry| filter.note(entry))
        .build_parallel()
        .run(|| {
            let mut visitor = Visitor {
                walk: &walk,
                found: Vec::new(),
            };
            Box::new(move |entry| visitor.visit(entry))
        });
    std::mem::take(&mut walk.found.lock().unwrap_or_else(PoisonError::into_inner))
}

/// What all the threads of a walk share.
struct Walk {
    /// By the path that the walker knows them under.
    entered: RwLock<HashMap<OsString, Entered>>,
    root_paths: HashSet<PathBuf>,
    folders: Arc<Folders>,
    globs: Globs,
    use_ignore_files: bool,
    found: Mutex<Vec<Candidate>>,
}

/// A folder that the walk has gone into.
#[derive(Clone)]
struct Entered {
    folder: Arc<Folder>,
    root: Arc<Root>,
    /// Git ignores it, and it is entered only for the files that git tracks all the same.
    is_ignored: bool,
}

/// The folder that a thread is listing, and what it has seen there.
struct Listing {
    path: PathBuf,
    depth: usize,
    entered: Entered,
    /// Each regular file, and whether it is reached through a link.
    files: Vec<(PathBuf, bool)>,
    /// `None` once an error may have hidden an entry.
    listed: Option<Listed>,
}

impl Listing {
    fn holds(&self, entry: &DirEntry) -> bool {
        let [own, other] =
            [&self.path, entry.path()].map(|path| path.as_os_str().as_encoded_bytes());
        entry.depth() == self.depth + 1 && other.starts_with(own)
    }
}

thread_local! {
    static LISTING: RefCell<Option<Listing>> = const { RefCell::new(None) };
}

impl Walk {
    /// Takes note of one entry of the folder that this thread is listing, and returns whether it is
    /// a folder to visit.
    fn note(&self, entry: &DirEntry) -> bool {
        LISTING.with_borrow_mut(|listing| {
            let (path, name) = (entry.path(), sys::last_name(entry.path()));
            // Should another version of the crate change its order, no file may get the rules of
            // the wrong folder, or go missing in silence.
            let listing = listing
                .as_mut()
                .filter(|listing| listing.holds(entry))
                .expect("the walker passes a folder's entries just after the folder");
            let Some(kind) = entry.file_type() else {
                return false;
            };
            if let Some(listed) = &mut listing.listed {
                listed.add(name);
            }
            if kind.is_file() {
                listing
                    .files
                    .push((without_dot(path).to_owned(), entry.path_is_symlink()));
            }
            // The crate lists a folder before it visits it. That is spared where the rules that are
            // known already may well keep the walk out.
            let parent = &listing.entered;
            let is_root = Arc::ptr_eq(&parent.folder, &parent.root.folder);
            let is_doubtful = || {
                is_root
                    || parent.is_ignored
                    || (self.use_ignore_files && parent.folder.may_ignore_folder(name))
            };
            kind.is_dir()
                && self.is_wanted(parent, path, true)
                && !(is_doubtful() && matches!(self.ignored(parent, path, true), Ok(None)))
        })
    }

    /// Whether `path` is no folder of version control, and the globs let it in.
    fn is_wanted(&self, parent: &Entered, path: &Path, is_dir: bool) -> bool {
        !project::is_version_control(sys::last_name(path))
            && self.globs.admit(path, &parent.root.start, is_dir)
    }

    /// Whether git ignores `path`, unless the ignore files keep it out.
    fn ignored(
        &self,
        parent: &Entered,
        path: &Path,
        is_dir: bool,
    ) -> Result<Option<Ignored>, Status> {
        if !self.use_ignore_files {
            return Ok(Some(Ignored::No));
        }
        let name = sys::last_name(path);
        let ignored = parent
            .folder
            .ignores(name, is_dir, &parent.root.folder)
            .map_err(Status::Blocked)?;
        Ok(match (ignored, parent.is_ignored) {
            (Ignored::No, false) => Some(Ignored::No),
            (Ignored::ByOwn, _) => None,
            // Git ignores only what it does not track.
            _ => parent.folder.tracks(name, is_dir).then_some(Ignored::ByGit),
        })
    }

    fn entered_at(&self, path: &Path) -> Option<Entered> {
        self.entered
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key(path))
            .cloned()
    }
}

/// One thread's part of a walk.
struct Visitor<'a> {
    walk: &'a Walk,
    found: Vec<Candidate>,
}

impl Visitor<'_> {
    fn visit(&mut self, entry: Result<DirEntry, ignore::Error>) -> WalkState {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                self.fail(error, None);
                return WalkState::Continue;
            }
        };
        self.finish_listing();
        let entered = if entry.depth() == 0 {
            self.walk.entered_at(entry.path())
        } else {
            self.enter(&entry)
        };
        let Some(entered) = entered else {
            return WalkState::Skip;
        };
        LISTING.set(Some(Listing {
            depth: entry.depth(),
            path: entry.into_path(),
            entered,
            files: Vec::new(),
            listed: Some(Listed::default()),
        }));
        WalkState::Continue
    }

    /// Goes into the folder `entry`, unless the walk is to keep out.
    fn enter(&mut self, entry: &DirEntry) -> Option<Entered> {
        let (walk, path) = (self.walk, entry.path());
        let parent = walk
            .entered_at(path.parent()?)
            .filter(|parent| !parent.is_another_repository())?;
        let ignored = self.admit(&parent, path, true)?;
        let real = if entry.path_is_symlink() {
            sys::real_path(path)
        } else {
            Ok(parent.folder.path().join(entry.file_name()))
        };
        let real = real
            .context(Cannot::Read)
            .map_err(|error| self.add(path, &parent.root, Input::decided(error)))
            .ok()?;
        let folder = walk.folders.at(&real);
        // A folder that was named has a walk of its own.
        if folder.is_version_control() || walk.root_paths.contains(folder.path()) {
            return None;
        }
        let entered = Entered {
            folder,
            root: parent.root,
            is_ignored: ignored == Ignored::ByGit,
        };
        walk.entered
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(key(path), entered.clone());
        Some(entered)
    }

    /// Judges the files of the folder that this thread has listed.
    fn finish_listing(&mut self) {
        let Some(Listing {
            path,
            entered,
            files,
            listed,
            ..
        }) = LISTING.take()
        else {
            return;
        };
        if let Some(listed) = listed {
            entered.folder.set_listed(listed);
        }
        if entered.is_another_repository() {
            return self.add(&path, &entered.root, Input::skipped(Skip::Repository));
        }
        for (path, is_link) in files {
            if !self.walk.is_wanted(&entered, &path, false)
                || self.admit(&entered, &path, false).is_none()
            {
                continue;
            }
            let within = || Ok(RegularFile::within(Arc::clone(&entered.folder)));
            let file = if is_link {
                RegularFile::through_link(&path, &self.walk.folders)
            } else {
                within()
            };
            let walk_root = Some(Arc::clone(&entered.root.folder));
            let input = file
                .context(Cannot::Read)
                .map_or_else(Input::decided, |file| {
                    Input::walked(&path, RegularFile { walk_root, ..file })
                });
            self.found.push(Candidate {
                path,
                origin: Origin::Walked,
                argument: entered.root.argument,
                input,
            });
        }
    }

    /// Lets `path` in, with whether git ignores it, unless the ignore files keep it out. If one of
    /// those cannot be read, that is what is reported of it.
    fn admit(&mut self, parent: &Entered, path: &Path, is_dir: bool) -> Option<Ignored> {
        let ignored = self.walk.ignored(parent, path, is_dir);
        ignored
            .map_err(|status| self.add(path, &parent.root, Input::decided(status)))
            .ok()?
    }

    fn fail(&mut self, error: ignore::Error, path: Option<PathBuf>) {
        LISTING.with_borrow_mut(|listing| {
            listing.iter_mut().for_each(|listing| listing.listed = None)
        });
        let (path, error) = match error {
            ignore::Error::WithDepth { err, .. } => return self.fail(*err, path),
            ignore::Error::WithPath { path, err } => return self.fail(*err, Some(path)),
            ignore::Error::Loop { ancestor, child } => {
                let ancestor = escape::name(ancestor);
                (
                    child,
                    anyhow!(
                        "it is a link back to {ancestor}, so a loop; exclude it, or leave out --follow"
                    ),
                )
            }
            ignore::Error::Io(error) => (
                path.unwrap_or_default(),
                anyhow::Error::new(error).context(Cannot::Read),
            ),
            error => (path.unwrap_or_default(), error.into()),
        };
        // The walker fails on a bad link before the filter could have passed over it.
        let (walk, is_dir) = (self.walk, path.is_dir());
        let parent = || {
            walk.entered_at(path.parent()?)
                .filter(|parent| walk.is_wanted(parent, &path, is_dir))
        };
        let place = walk
            .entered_at(&path)
            .or_else(|| parent().filter(|parent| self.admit(parent, &path, is_dir).is_some()));
        if let Some(place) = place.filter(|place| !place.is_another_repository()) {
            self.add(&path, &place.root, Input::decided(error));
        }
    }

    fn add(&mut self, path: &Path, root: &Root, input: Input) {
        let path = without_dot(path).to_owned();
        self.found.push(Candidate {
            path,
            origin: Origin::Walked,
            argument: root.argument,
            input,
        });
    }
}

/// A visitor is dropped on its own thread, when the walk is done.
impl Drop for Visitor<'_> {
    fn drop(&mut self) {
        self.finish_listing();
        self.found
            .sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        let mut all = self
            .walk
            .found
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        // The longer list stays where it is.
        if all.len() < self.found.len() {
            std::mem::swap(&mut *all, &mut self.found);
        }
        all.append(&mut self.found);
    }
}

impl Entered {
    /// Whether it is a repository of its own, and not the folder that was named.
    fn is_another_repository(&self) -> bool {
        !Arc::ptr_eq(&self.folder, &self.root.folder) && self.folder.is_nested_repository()
    }
}

/// A folder's path as [`Path::parent`] gives it for its entries: `a/` and `a/.` are `a`.
fn key(folder: &Path) -> OsString {
    folder.components().as_path().into()
}
