//! What a run knows of the projects that its files lie in.
//!
//! A [`Project`] is built once and then only read. A variant, such as the rules that `--init`
//! proposes, is another value. All the variants of a run share each repository's settings, index
//! and objects.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use eol::Encoding;

use super::Directory;
use super::git::Changes;
use super::view::{SharedState, View};
use crate::model::GitRule;

pub struct Project {
    /// The directories of working files.
    pub working: Directories,
    /// The directories of staged copies.
    pub staged: Directories,
    /// The working tree under the `.gitattributes` that `--init` is replacing.
    earlier: Option<Directories>,
}

impl Project {
    pub fn new() -> Project {
        Project::on(SharedState::default(), [View::WorkingTree, View::Index])
    }

    fn on(shared: SharedState, [on_disk, in_index]: [View; 2]) -> Project {
        let shared = Arc::new(shared);
        Project {
            working: Directories::new(on_disk, Arc::clone(&shared)),
            staged: Directories::new(in_index, shared),
            earlier: None,
        }
    }

    /// What git did to the file `name` in `directory` before `--init` wrote the attributes, if this run is that.
    pub fn earlier_rule_for(&self, directory: &Directory, name: &OsStr) -> Option<GitRule> {
        Some(
            self.earlier
                .as_ref()?
                .at(directory.path())
                .rule_for(name)
                .ok()?
                .git,
        )
    }

    fn shared(&self) -> SharedState {
        SharedState::clone(&self.working.shared)
    }

    /// The project as `--init` plans for it.
    pub fn as_in_every_clone(&self) -> Project {
        Project::on(self.shared(), [View::Shared; 2])
    }

    /// The project with only the files that have changed.
    pub fn with_changes(&self, changes: Changes) -> Project {
        let shared = SharedState {
            changes: Some(Arc::new(changes)),
            ..self.shared()
        };
        Project::on(shared, [View::WorkingTree, View::Index])
    }

    fn with_text(&self, top: &Path, text: Vec<u8>) -> SharedState {
        SharedState {
            attributes: Some((top.to_owned(), text)),
            ..self.shared()
        }
    }

    /// The project as `--init` would plan for it, if the `.gitattributes` at `top` had `text`.
    pub fn as_in_every_clone_under(&self, top: &Path, text: Vec<u8>) -> Project {
        Project::on(self.with_text(top, text), [View::Shared; 2])
    }

    /// The project once the `.gitattributes` at `top` has gone from the text `old` to `working` on the
    /// disk, and to `staged` in the index.
    pub fn with_attributes(
        &self,
        top: &Path,
        mut old: Vec<u8>,
        working: Vec<u8>,
        staged: Vec<u8>,
    ) -> Project {
        let under = |view, text| Directories::new(view, Arc::new(self.with_text(top, text)));
        // A checkout reads the file from the index, and there git takes a BOM for a part of the first
        // pattern, which then matches nothing.
        if old.starts_with(Encoding::Utf8.bom()) {
            old.insert(0, b'#');
        }
        Project {
            working: under(View::WorkingTree, working),
            staged: under(View::Index, staged),
            earlier: Some(under(View::WorkingTree, old)),
        }
    }
}

/// The directories that the run has come to in one view, by their real paths.
pub struct Directories {
    view: View,
    shared: Arc<SharedState>,
    known: Mutex<HashMap<Arc<OsStr>, Arc<Directory>>>,
}

impl Directories {
    fn new(view: View, shared: Arc<SharedState>) -> Directories {
        Directories {
            view,
            shared,
            known: Mutex::default(),
        }
    }

    /// The directory that the index has at `path` below `start`. It belongs to the same repository,
    /// whatever the disk has there.
    pub fn staged_below(&self, start: &Arc<Directory>, path: &Path) -> Arc<Directory> {
        let directory = self.at(&start.path().iter().chain(path).collect::<PathBuf>());
        directory.join_repository_of(start);
        directory
    }

    /// The directory at `real`, which must be absolute, with no link in it.
    pub fn at(&self, real: &Path) -> Arc<Directory> {
        let make = |path, parent| {
            Arc::new(Directory::new(
                path,
                parent,
                self.view,
                Arc::clone(&self.shared),
            ))
        };
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut new = Vec::new();
        let mut parent = None;
        for path in real.ancestors() {
            parent = known.get(path.as_os_str()).cloned();
            if parent.is_some() {
                break;
            }
            new.push(path);
        }
        for path in new.into_iter().rev() {
            let directory = make(path, parent);
            known.insert(Arc::clone(&directory.shared_path), Arc::clone(&directory));
            parent = Some(directory);
        }
        parent.unwrap_or_else(|| make(real, None))
    }
}
