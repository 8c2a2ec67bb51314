//! What a project says about its files: ignore files, `.gitattributes`, `.editorconfig`, seals,
//! and what git has stored.
//!
//! There is one [`Folder`] for each real folder. It reads its own files when first asked, and takes
//! the rest from its parent, so each file is parsed once a run.

mod attributes;
mod editorconfig;
mod encoding_names;
mod file;
mod folder;
mod git;
mod glob;
mod ignores;
mod listed;
mod notes;
mod rules;
mod seal_lists;
mod seals;
mod stored;

use std::ffi::OsStr;
use std::sync::Arc;

use crate::model::Problem;
pub use file::shown;
pub use folder::{Folder, Folders, View};
pub use git::{BlobId, Staged};
pub use ignores::Ignored;
pub use listed::Listed;
pub use notes::take_notes;

/// What was read from rule files, unless one of them cannot be read.
type Loaded<T> = Result<T, Arc<Problem>>;

/// Whether `name` is that of the folder of git, Mercurial, Subversion or Jujutsu.
pub fn is_version_control(name: &OsStr) -> bool {
    [".git", ".hg", ".svn", ".jj"]
        .iter()
        .any(|folder| name.eq_ignore_ascii_case(folder))
}
