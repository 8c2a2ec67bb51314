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

use anyhow::{Context, Result, anyhow};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::{DirEntry, WalkBuilder, WalkState};

use crate::content::CANNOT_READ;
use crate::outcome::{Origin, Skip, Status};
use crate::paths::{Input, Job, Located, Selection};
use crate::project::{self, Folder, Folders, GitIgnores};
use crate::{escape, replace};

/// A folder that was named.
pub struct Root {
    pub path: PathBuf,
    pub folder: Arc<Folder>,
    pub argument: u32,
}

/// Adds the files under `roots` to `jobs`, in no order.
pub fn walk(mut roots: Vec<Root>, jobs: Vec<Job>, selection: &Selection, folders: Arc<Folders>) -> Vec<Job> {
    let mut root_paths = HashSet::new();
    roots.retain(|root| root_paths.insert(root.folder.path().to_owned()));
    let mut builder = WalkBuilder::new(&roots[0].path);
    for root in &roots[1..] {
        builder.add(&root.path);
    }

    let entered = roots.into_iter().map(|root| {
        let root = Arc::new(root);
        (key(&root.path), Entered { folder: Arc::clone(&root.folder), root })
    });
    let walk = Arc::new(Walk {
        entered: RwLock::new(entered.collect()),
        root_paths,
        folders,
        globs: selection.globs.clone(),
        use_ignore_files: selection.use_ignore_files,
        jobs: Mutex::new(jobs),
        ruled: Mutex::default(),
        has_failed: AtomicBool::new(false),
    });

    // Files become jobs in the filter, so that only folders pass through the walker's queues.
    let filter = Arc::clone(&walk);
    builder.standard_filters(false).follow_links(selection.follow).threads(selection.threads());
    builder.filter_entry(move |entry| filter.meet(entry)).build_parallel().run(|| {
        Box::new(|entry| {
            if let Err(error) = entry {
                walk.fail(error, None);
            }
            WalkState::Continue
        })
    });
    walk.tell_folders();
    std::mem::take(&mut walk.jobs.lock().unwrap_or_else(PoisonError::into_inner))
}

/// What a walk makes of a regular file that nothing ignores.
pub fn vet(path: &Path, file: Located) -> Input {
    let name = file.real_path(path).file_name().unwrap_or_default();
    if file.folder.is_version_control() || project::is_version_control(name) {
        Input::skipped(Skip::VersionControl)
    } else if replace::is_temporary(name) {
        Input::skipped(Skip::Leftover)
    } else {
        Input::File(file)
    }
}

struct Walk {
    /// By the path that the walker knows them under.
    entered: RwLock<HashMap<OsString, Entered>>,
    root_paths: HashSet<PathBuf>,
    folders: Arc<Folders>,
    globs: Globs,
    use_ignore_files: bool,
    jobs: Mutex<Vec<Job>>,
    /// The folders in which a file of rules was seen.
    ruled: Mutex<Vec<Arc<Folder>>>,
    has_failed: AtomicBool,
}

#[derive(Clone)]
struct Entered {
    folder: Arc<Folder>,
    root: Arc<Root>,
}

impl Walk {
    /// Takes one entry of a folder, and returns whether to enter it.
    fn meet(&self, entry: &DirEntry) -> bool {
        let (path, name) = (entry.path(), entry.file_name());
        let (Some(kind), Some(parent)) = (entry.file_type(), self.parent_of(path)) else { return false };
        if project::may_hold_rules(name) {
            self.ruled.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::clone(&parent.folder));
        }
        if !(kind.is_file() || kind.is_dir()) || !self.admits(&parent, path, kind.is_dir()) {
            return false;
        }

        let input = if kind.is_file() {
            match entry.path_is_symlink() {
                true => Located::through_link(path, &self.folders),
                false => Ok(Located { folder: parent.folder, target: None }),
            }
            .map(|file| vet(path, file))
        } else {
            let real = if entry.path_is_symlink() { path.canonicalize() } else { Ok(parent.folder.path().join(name)) };
            match real.map(|real| self.folders.at(&real)) {
                // A folder that was named has a walk of its own.
                Ok(folder) if folder.is_version_control() || self.root_paths.contains(folder.path()) => return false,
                Ok(folder) if folder.is_nested_repository() => Ok(Input::skipped(Skip::Repository)),
                Ok(folder) => {
                    let mut entered = self.entered.write().unwrap_or_else(PoisonError::into_inner);
                    entered.insert(path.into(), Entered { folder, root: parent.root });
                    return true;
                }
                Err(error) => Err(error),
            }
        };
        self.add(path, &parent.root, input.context(CANNOT_READ).unwrap_or_else(Input::settled));
        false
    }

    /// Whether the globs and the ignore files let `path` in.
    fn admits(&self, parent: &Entered, path: &Path, is_dir: bool) -> bool {
        let name = path.file_name().unwrap_or_default();
        if project::is_version_control(name) || !self.globs.admit(path, &parent.root.path, is_dir) {
            return false;
        }
        if !self.use_ignore_files {
            return true;
        }
        parent.folder.ignores(name, is_dir, GitIgnores::From(&parent.root.folder)).map_or_else(
            |problem| {
                self.add(path, &parent.root, Input::settled(Status::Blocked(problem)));
                false
            },
            |is_ignored| !is_ignored,
        )
    }

    /// Tells the folders which of them have no rules, unless an error may have hidden an entry.
    fn tell_folders(&self) {
        if !self.has_failed.load(Ordering::Relaxed) {
            let entered = self.entered.read().unwrap_or_else(PoisonError::into_inner);
            entered.values().for_each(|entered| entered.folder.set_without_rules(true));
            let ruled = self.ruled.lock().unwrap_or_else(PoisonError::into_inner);
            ruled.iter().for_each(|folder| folder.set_without_rules(false));
        }
    }

    fn fail(&self, error: ignore::Error, path: Option<PathBuf>) {
        self.has_failed.store(true, Ordering::Relaxed);
        let (path, error) = match error {
            ignore::Error::WithDepth { err, .. } => return self.fail(*err, path),
            ignore::Error::WithPath { path, err } => return self.fail(*err, Some(path)),
            ignore::Error::Loop { ancestor, child } => {
                let ancestor = escape::name(ancestor);
                (child, anyhow!("it is a link back to {ancestor}, so a loop; exclude it, or leave out --follow"))
            }
            ignore::Error::Io(error) => (path.unwrap_or_default(), anyhow::Error::new(error).context(CANNOT_READ)),
            error => (path.unwrap_or_default(), error.into()),
        };
        // The walker fails on a bad link before the filter could have passed over it.
        let entered = self.entered.read().unwrap_or_else(PoisonError::into_inner).get(&key(&path)).cloned();
        let place =
            entered.or_else(|| self.parent_of(&path).filter(|parent| self.admits(parent, &path, path.is_dir())));
        if let Some(place) = place {
            self.add(&path, &place.root, Input::settled(error));
        }
    }

    fn parent_of(&self, path: &Path) -> Option<Entered> {
        self.entered.read().unwrap_or_else(PoisonError::into_inner).get(path.parent()?.as_os_str()).cloned()
    }

    fn add(&self, path: &Path, root: &Root, input: Input) {
        let path = without_dot(path).to_owned();
        let job = Job { path, origin: Origin::Walked, argument: root.argument, input };
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner).push(job);
    }
}

/// A folder's path as [`Path::parent`] gives it for its entries: `a/` and `a/.` are `a`.
fn key(folder: &Path) -> OsString {
    folder.components().as_path().into()
}

fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(path)
}

/// `--include` and `--exclude`, which are written like lines of a `.gitignore`.
#[derive(Clone)]
pub struct Globs {
    include: Gitignore,
    exclude: Gitignore,
}

impl Globs {
    pub fn new(include: &[String], exclude: &[String]) -> Result<Globs> {
        let set = |flag: &str, globs: &[String]| {
            let mut builder = GitignoreBuilder::new(".");
            builder.allow_unclosed_class(false);
            for glob in globs {
                let glob = glob.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(glob);
                // A leading `#` would make the line a comment.
                let line = if glob.starts_with('#') { format!("\\{glob}") } else { glob.to_owned() };
                builder.add_line(None, &line).with_context(|| flag.to_owned())?;
            }
            builder.build().with_context(|| flag.to_owned())
        };
        Ok(Globs { include: set("--include", include)?, exclude: set("--exclude", exclude)? })
    }

    /// A glob may be written from the current folder, or from the one that is walked.
    fn admit(&self, path: &Path, root: &Path, is_dir: bool) -> bool {
        if self.include.is_empty() && self.exclude.is_empty() {
            return true;
        }
        let spellings = [Some(without_dot(path)), path.strip_prefix(root).ok()];
        let mut spellings = spellings.into_iter().flatten().filter(|path| !path.has_root());
        !spellings.clone().any(|path| self.exclude.matched(path, is_dir).is_ignore())
            && (is_dir || self.include.is_empty() || spellings.any(|path| covers(&self.include, path)))
    }

    /// The same for a file that no walk led to, so that its folders have not been asked about.
    pub fn admit_named(&self, path: &Path) -> bool {
        let is_name = |part: &std::path::Component| matches!(part, std::path::Component::Normal(_));
        let path: PathBuf = path.components().filter(is_name).collect();
        !covers(&self.exclude, &path) && (self.include.is_empty() || covers(&self.include, &path))
    }
}

/// Whether `globs` match the file at the relative `path`, or a folder above it.
fn covers(globs: &Gitignore, path: &Path) -> bool {
    globs.matched_path_or_any_parents(path, false).is_ignore()
}
