//! Which of a project's files a directory goes by.

use std::path::PathBuf;
use std::sync::Arc;

use super::git::{Changes, Repositories};

/// Which of a project's files count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// Those on the disk.
    WorkingTree,
    /// Those in git's index.
    Index,
    /// Those that reach every clone, on the disk or else in the index: not the user's own
    /// attributes or settings. A walk in this view finds what `git add` would.
    Shared,
}

/// What all the directories of one [`Project`](super::Project) go by.
#[derive(Clone, Default)]
pub(super) struct SharedState {
    pub(super) repositories: Arc<Repositories>,
    /// What `--since` limits the run to. Their merge base stands in for `HEAD`.
    pub(super) changes: Option<Arc<Changes>>,
    /// A directory, and a text that stands in for its `.gitattributes`.
    pub(super) attributes: Option<(PathBuf, Vec<u8>)>,
}
