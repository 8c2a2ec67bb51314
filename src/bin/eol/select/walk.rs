//! Walking directories in parallel.
//!
//! Each directory is a job of rayon's, and walkdir lists it. A directory
//! is listed whole before its entries are judged, so the listing shows which rule files
//! it has, and no others need be looked for. Ignore files are read by [`Directory`], because the
//! `ignore` crate reads `{a,b}` and `[[:digit:]]` unlike git, and passes over a file that it cannot
//! read.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail};
use rayon::prelude::*;
use walkdir::DirEntry;

use super::globs::{Globs, Start, without_dot};
use super::listing::Listing;
use super::{Candidate, Input, RegularFile, Sift};
use crate::model::failure::Cannot;
use crate::model::{Handling, PassedOver, Selection, Skip, Status};
use crate::project::{self, Directories, Directory, Ignored, ListedNames};
use crate::sys::threads::{self, PerThread};
use crate::sys::{self, escape};

/// A directory that was named.
pub struct Root {
    pub path: PathBuf,
    pub directory: Arc<Directory>,
    pub argument: u32,
    pub(super) start: Start,
}

/// The files under `roots`, in one sorted run for each thread.
pub(super) fn walk(
    mut roots: Vec<Root>,
    selection: &Selection,
    globs: &Globs,
    directories: &Directories,
    sift: Option<Sift>,
) -> Vec<Candidate> {
    let mut root_paths = HashSet::new();
    roots.retain(|root| root_paths.insert(root.directory.path().to_owned()));
    let walker = Walker {
        selection,
        globs,
        directories,
        sift,
        root_paths,
        found: Box::default(),
    };
    threads::in_pool(threads::count(), || {
        rayon::scope(|scope| {
            for root in &roots {
                let visit = Visit {
                    path: root.path.clone(),
                    directory: Arc::clone(&root.directory),
                    root,
                    parent: None,
                    ignored: Ignored::No,
                };
                walker.spawn(scope, visit, None);
            }
        });
        let take_sorted = |_: rayon::BroadcastContext| {
            let mut found = std::mem::take(&mut *walker.found());
            found.sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
            found
        };
        let join = |mut all: Vec<Candidate>, found| {
            all.extend(found);
            all
        };
        rayon::broadcast(take_sorted)
            .into_iter()
            .reduce(join)
            .unwrap_or_default()
    })
}

/// A directory that the walk enters.
struct Visit<'a> {
    /// The path that the walk reached it by.
    path: PathBuf,
    directory: Arc<Directory>,
    root: &'a Root,
    /// The directory that the walk came from. It is kept only under `--follow`, to detect loops.
    parent: Option<Arc<Visit<'a>>>,
    /// A directory that git ignores is entered only for the files that git tracks in it.
    ignored: Ignored,
}

/// What the walk makes of an entry.
enum Taken<'a> {
    File(Input),
    /// A named directory has a walk of its own, and so no visit here.
    Directory(Option<Visit<'a>>),
    Neither(PassedOver),
}

struct Walker<'a> {
    selection: &'a Selection,
    globs: &'a Globs,
    directories: &'a Directories,
    sift: Option<Sift<'a>>,
    /// The real paths of the named directories, each of which has a walk of its own.
    root_paths: HashSet<PathBuf>,
    found: Box<PerThread<Mutex<Vec<Candidate>>>>,
}

impl Walker<'_> {
    /// Has `scope` walk one directory, and all that it holds.
    fn spawn<'v>(&'v self, scope: &rayon::Scope<'v>, visit: Visit<'v>, listing: Option<Listing>) {
        scope.spawn(move |scope| {
            let mut files = Vec::new();
            for (subdirectory, listing) in self.list(visit, listing, &mut files) {
                self.spawn(scope, subdirectory, listing);
            }
            match self.sift {
                Some(sift) => files
                    .into_par_iter()
                    .filter_map(sift)
                    .for_each(|kept| self.found().push(kept)),
                None => self.found().append(&mut files),
            }
        });
    }

    /// What this thread has found.
    fn found(&self) -> MutexGuard<'_, Vec<Candidate>> {
        self.found
            .own()
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds to `files` those of one directory, which may have a `listing` already, and returns the
    /// subdirectories to enter.
    fn list<'v>(
        &self,
        visit: Visit<'v>,
        listing: Option<Listing>,
        files: &mut Vec<Candidate>,
    ) -> Vec<(Visit<'v>, Option<Listing>)> {
        let listing = listing.map_or_else(|| sys::catch_panic(|| Listing::read(&visit.path)), Ok);
        let Listing { entries, errors } = match listing {
            Ok(listing) => listing,
            Err(error) => {
                self.add(
                    &visit,
                    &visit.path,
                    Input::decided(anyhow::Error::new(error).context(Cannot::Read)),
                );
                return Vec::new();
            }
        };
        if errors.is_empty() {
            let mut listed = ListedNames::default();
            entries
                .iter()
                .for_each(|(entry, _)| listed.add(sys::last_name(entry.path())));
            visit.directory.set_listed(listed);
        }
        if !Arc::ptr_eq(&visit.directory, &visit.root.directory)
            && visit.directory.is_nested_repository()
        {
            self.add(&visit, &visit.path, Input::skipped(Skip::Repository));
            return Vec::new();
        }
        if visit.directory.is_version_control() {
            self.add(
                &visit,
                &visit.path,
                Input::PassedOver(PassedOver::VersionControl),
            );
            return Vec::new();
        }
        for error in errors {
            let path = error.path().unwrap_or(&visit.path).to_owned();
            let cause = error
                .into_io_error()
                .unwrap_or(io::ErrorKind::InvalidData.into());
            self.add(
                &visit,
                &path,
                Input::decided(anyhow::Error::new(cause).context(Cannot::Read)),
            );
        }

        let visit = Arc::new(visit);
        let mut subdirectories = Vec::new();
        files.reserve(entries.len());
        for (entry, listing) in entries {
            match self.take_entry(&visit, &entry) {
                Ok(Taken::File(input)) => files.push(visit.candidate(entry.into_path(), input)),
                Ok(Taken::Directory(subdirectory)) => {
                    subdirectories.extend(subdirectory.map(|own| (own, listing)))
                }
                Ok(Taken::Neither(why)) => self.add(&visit, entry.path(), Input::PassedOver(why)),
                Err(status) => self.add(&visit, entry.path(), Input::decided(status)),
            }
        }
        subdirectories
    }

    /// What the walk makes of `entry`.
    fn take_entry<'v>(
        &self,
        parent: &Arc<Visit<'v>>,
        entry: &DirEntry,
    ) -> Result<Taken<'v>, Status> {
        let path = entry.path();
        let is_link = entry.file_type().is_symlink();

        let kind = if is_link && self.selection.follow {
            fs::metadata(path).map(|meta| meta.file_type())
        } else {
            Ok(entry.file_type())
        };
        // A broken link is an error only if nothing excludes it.
        let is_dir = kind.as_ref().is_ok_and(fs::FileType::is_dir);
        let ignored = match self.admit(parent, path, is_dir)? {
            Ok(ignored) => ignored,
            Err(why @ PassedOver::Ignored(_))
                if self.selection.takes_ignored_files && entry.file_type().is_file() =>
            {
                let file = RegularFile {
                    passed_over: Some(why),
                    ..RegularFile::within(Arc::clone(&parent.directory))
                };
                return Ok(Taken::File(Input::File(file)));
            }
            Err(why) => return Ok(Taken::Neither(why)),
        };
        if is_dir {
            return Ok(Taken::Directory(self.enter(parent, entry, ignored)?));
        }
        let kind = kind.context(Cannot::Read)?;
        if kind.is_file() {
            let mut file = if is_link {
                RegularFile::through_link(path, self.directories).context(Cannot::Read)?
            } else {
                RegularFile::within(Arc::clone(&parent.directory))
            };
            file.walk_root = Some(Arc::clone(&parent.root.directory));
            Ok(Taken::File(Input::walked(path, file)))
        } else if kind.is_symlink() {
            Ok(Taken::Neither(PassedOver::Link))
        } else {
            Ok(Taken::Neither(PassedOver::Special))
        }
    }

    /// Whether git ignores the entry at `path`, or else why the walk passes over it.
    fn admit(
        &self,
        parent: &Visit,
        path: &Path,
        is_dir: bool,
    ) -> Result<Result<Ignored, PassedOver>, Status> {
        let name = sys::last_name(path);
        if project::is_version_control(name) {
            return Ok(Err(PassedOver::VersionControl));
        }
        if !self.globs.admit(path, &parent.root.start, is_dir) {
            return Ok(Err(PassedOver::Globs));
        }
        if !self.selection.use_ignore_files {
            return Ok(Ok(Ignored::No));
        }
        let ignored = match parent
            .directory
            .ignores(name, is_dir, &parent.root.directory)
            .map_err(Status::Blocked)?
        {
            Ignored::No => parent.ignored,
            own => own,
        };
        Ok(match ignored {
            Ignored::No => Ok(ignored),
            // Git ignores only what it does not track.
            Ignored::ByGit(_) if parent.directory.tracks(name, is_dir) => Ok(ignored),
            Ignored::ByGit(line) | Ignored::ByOwn(line) => Err(PassedOver::Ignored(line)),
        })
    }

    /// The visit to the subdirectory `entry`, unless it was named and so has a walk of its own.
    fn enter<'v>(
        &self,
        parent: &Arc<Visit<'v>>,
        entry: &DirEntry,
        ignored: Ignored,
    ) -> Result<Option<Visit<'v>>> {
        let real = if entry.file_type().is_symlink() {
            let target = sys::real_path(entry.path()).context(Cannot::Read)?;
            let mut above = std::iter::successors(Some(parent), |visit| visit.parent.as_ref());
            if let Some(ancestor) = above.find(|visit| visit.directory.path() == target) {
                let ancestor = escape::name(&ancestor.path);
                bail!(
                    "it is a link back to {ancestor}, so a loop; exclude it, or leave out --follow"
                );
            }
            target
        } else {
            parent.directory.path().join(entry.file_name())
        };
        if self.root_paths.contains(&real) && !self.selection.takes_every_path {
            return Ok(None);
        }
        Ok(Some(Visit {
            path: without_dot(entry.path()).to_owned(),
            directory: self.directories.at(&real),
            root: parent.root,
            parent: self.selection.follow.then(|| Arc::clone(parent)),
            ignored,
        }))
    }

    fn add(&self, visit: &Visit, path: &Path, input: Input) {
        self.found().push(visit.candidate(path.to_owned(), input));
    }
}

impl Visit<'_> {
    fn candidate(&self, path: PathBuf, input: Input) -> Candidate {
        let is_plain = without_dot(&path).as_os_str().len() == path.as_os_str().len();
        Candidate {
            path: if is_plain {
                path
            } else {
                without_dot(&path).to_owned()
            },
            handling: Handling::Careful,
            argument: self.root.argument,
            input,
        }
    }
}
