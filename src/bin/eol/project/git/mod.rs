//! A git repository's own files: its settings, its index and its objects, read with gitoxide.
//!
//! Only [`Git`] starts git in a repository. Without it git need not be installed, and no setting can
//! make `eol` run a program.
//!
//! `gix::Repository` is not used, because as of gix 0.91 it differs from git where that changes a
//! verdict. It applies the paths of one `[include]` in reverse order, it misses the settings of
//! `git -c` in a hook, and it finds no repository under `GIT_OBJECT_DIRECTORY`. Nor can it read a
//! reftable.

mod changes;
mod command;
mod environment;
mod index;
mod layout;
mod locations;
mod merge_base;
mod objects;
mod parameters;
mod program;
mod renames;
mod replaced;
mod repository;
mod settings;
mod trees;

use std::error::Error;
use std::io;
use std::path::Path;

pub use super::case::Case;
pub use changes::{Changes, Compared};
pub use command::Git;
pub use environment::is_ceiling;
pub use index::IndexEntry;
pub use layout::is_git_dir;
pub use objects::{EntryKind, ObjectId, Objects};
pub use program::records;
pub use replaced::{MAX_RENAMED_BYTES, ReplacedFiles};
pub use repository::{Repositories, Repository};
pub use trees::{CommittedTree, Entries};

/// Makes the run fail if gitoxide's `error` in reading `path` is a fault of the system. A caller may
/// go on without what it wanted to read, but the run must not pass then.
fn fail_if_faulty(path: &Path, error: &(dyn Error + 'static)) {
    let causes = std::iter::successors(Some(error), |&error| error.source());
    for cause in causes.filter_map(|cause| cause.downcast_ref::<io::Error>()) {
        if cause.raw_os_error().is_some() {
            super::notes::fail_if_faulty(path, cause);
        }
    }
}

/// The words of an error of gitoxide's, with those of its causes, on one line.
fn describe(error: &(dyn Error + 'static)) -> String {
    let mut words: Vec<_> = std::iter::successors(Some(error), |&error| error.source())
        .map(ToString::to_string)
        .collect();
    words.dedup();
    crate::sys::escape::text(&words.join(": "))
}
