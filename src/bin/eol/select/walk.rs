//! Walking folders in parallel.
//!
//! The `ignore` crate does the traversal and the `--include` and `--exclude` globs. Its own ignore
//! files are switched off: it reads `{a,b}` and `[[:digit:]]` unlike git, and passes over a file
//! that it cannot read. [`Folder`] answers for those instead.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use anyhow::{Context, anyhow};
use ignore::{DirEntry, WalkBuilder, WalkState};

use super::globs::{Globs, Start, without_dot};
use super::{Candidate, Input, RegularFile};
use crate::model::failure::Cannot;
use crate::model::{Origin, Selection, Skip, Status};
use crate::project::{self, Folder, Folders, Ignored};
use crate::sys::{self, escape};

/// A folder that was named.
pub struct Root {
    pub path: PathBuf,
    pub folder: Arc<Folder>,
    pub argument: u32,
    pub(super) start: Start,
}

/// The files under `roots`, in no order.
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
        let root = Arc::new(root);
        (
            key(&root.path),
            Entered {
                folder: Arc::clone(&root.folder),
                root,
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
        candidates: Mutex::default(),
        ruled: Mutex::default(),
        has_failed: AtomicBool::new(false),
    });

    // Files become candidates in the filter, so that only folders pass through the walker's queues.
    let filter = Arc::clone(&walk);
    builder
        .standard_filters(false)
        .follow_links(selection.follow)
        .threads(sys::thread_count(selection.threads));
    builder
        .filter_entry(move |entry| filter.meet(entry))
        .build_parallel()
        .run(|| {
            Box::new(|entry| {
                if let Err(error) = entry {
                    walk.fail(error, None);
                }
                WalkState::Continue
            })
        });
    walk.tell_folders();
    std::mem::take(
        &mut walk
            .candidates
            .lock()
            .unwrap_or_else(PoisonError::into_inner),
    )
}

struct Walk {
    /// By the path that the walker knows them under.
    entered: RwLock<HashMap<OsString, Entered>>,
    root_paths: HashSet<PathBuf>,
    folders: Arc<Folders>,
    globs: Globs,
    use_ignore_files: bool,
    candidates: Mutex<Vec<Candidate>>,
    /// The folders in which a file of rules was seen.
    ruled: Mutex<Vec<Arc<Folder>>>,
    has_failed: AtomicBool,
}

#[derive(Clone)]
struct Entered {
    folder: Arc<Folder>,
    root: Arc<Root>,
    /// Git ignores it, and it is entered only for the files that git tracks all the same.
    is_ignored: bool,
}

impl Walk {
    /// Takes one entry of a folder, and returns whether to enter it.
    fn meet(&self, entry: &DirEntry) -> bool {
        let (path, name) = (entry.path(), entry.file_name());
        let (Some(kind), Some(parent)) = (entry.file_type(), self.parent_of(path)) else {
            return false;
        };
        if project::may_hold_rules(name) {
            self.ruled
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(Arc::clone(&parent.folder));
        }
        if !kind.is_file() && !kind.is_dir() {
            return false;
        }
        let Some(ignored) = self.admit(&parent, path, kind.is_dir()) else {
            return false;
        };

        let input = if kind.is_file() {
            match entry.path_is_symlink() {
                true => RegularFile::through_link(path, &self.folders),
                false => Ok(RegularFile::within(parent.folder)),
            }
            .map(|file| {
                let walk_root = Some(Arc::clone(&parent.root.folder));
                Input::walked(path, RegularFile { walk_root, ..file })
            })
        } else {
            let real = if entry.path_is_symlink() {
                sys::real_path(path)
            } else {
                Ok(parent.folder.path().join(name))
            };
            match real.map(|real| self.folders.at(&real)) {
                // A folder that was named has a walk of its own.
                Ok(folder)
                    if folder.is_version_control() || self.root_paths.contains(folder.path()) =>
                {
                    return false;
                }
                Ok(folder) if folder.is_nested_repository() => Ok(Input::skipped(Skip::Repository)),
                Ok(folder) => {
                    let mut entered = self.entered.write().unwrap_or_else(PoisonError::into_inner);
                    entered.insert(
                        path.into(),
                        Entered {
                            folder,
                            root: parent.root,
                            is_ignored: ignored == Ignored::ByGit,
                        },
                    );
                    return true;
                }
                Err(error) => Err(error),
            }
        };
        self.add(
            path,
            &parent.root,
            input.context(Cannot::Read).unwrap_or_else(Input::decided),
        );
        false
    }

    /// Lets `path` in, with whether git ignores it, unless the globs or the ignore files keep it out.
    fn admit(&self, parent: &Entered, path: &Path, is_dir: bool) -> Option<Ignored> {
        let name = path.file_name().unwrap_or_default();
        if project::is_version_control(name) || !self.globs.admit(path, &parent.root.start, is_dir)
        {
            return None;
        }
        if !self.use_ignore_files {
            return Some(Ignored::No);
        }
        let block =
            |problem| self.add(path, &parent.root, Input::decided(Status::Blocked(problem)));
        match (
            parent
                .folder
                .ignores(name, is_dir, &parent.root.folder)
                .map_err(block)
                .ok()?,
            parent.is_ignored,
        ) {
            (Ignored::No, false) => Some(Ignored::No),
            (Ignored::ByOwn, _) => None,
            // Git ignores only what it does not track.
            _ => parent.folder.tracks(name, is_dir).then_some(Ignored::ByGit),
        }
    }

    /// Tells the folders which of them have no rules, unless an error may have hidden an entry.
    fn tell_folders(&self) {
        if !self.has_failed.load(Ordering::Relaxed) {
            let entered = self.entered.read().unwrap_or_else(PoisonError::into_inner);
            entered
                .values()
                .for_each(|entered| entered.folder.set_without_rules(true));
            let ruled = self.ruled.lock().unwrap_or_else(PoisonError::into_inner);
            ruled
                .iter()
                .for_each(|folder| folder.set_without_rules(false));
        }
    }

    fn fail(&self, error: ignore::Error, path: Option<PathBuf>) {
        self.has_failed.store(true, Ordering::Relaxed);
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
        let entered = self
            .entered
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key(&path))
            .cloned();
        let place = entered.or_else(|| {
            self.parent_of(&path)
                .filter(|parent| self.admit(parent, &path, path.is_dir()).is_some())
        });
        if let Some(place) = place {
            self.add(&path, &place.root, Input::decided(error));
        }
    }

    fn parent_of(&self, path: &Path) -> Option<Entered> {
        self.entered
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(path.parent()?.as_os_str())
            .cloned()
    }

    fn add(&self, path: &Path, root: &Root, input: Input) {
        let path = without_dot(path).to_owned();
        let candidate = Candidate {
            path,
            origin: Origin::Walked,
            argument: root.argument,
            input,
        };
        self.candidates
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(candidate);
    }
}

/// A folder's path as [`Path::parent`] gives it for its entries: `a/` and `a/.` are `a`.
fn key(folder: &Path) -> OsString {
    folder.components().as_path().into()
}
