//! What a project says about its files: ignore files, `.gitattributes`, `.editorconfig` and seals.
//!
//! There is one [`Folder`] for each real folder. It reads its own files when first asked, and takes
//! the rest from its parent, so each file is parsed once a run.

mod attributes;
mod editorconfig;
mod file;
mod folder;
mod gitconfig;
mod glob;
mod ignores;
mod repository;
mod rules;
mod seal_lists;
mod seals;

use std::ffi::OsStr;
use std::sync::Arc;

use crate::model::Problem;
pub use folder::{Folder, Folders};
pub use ignores::GitIgnores;

/// What was read from rule files, unless one of them cannot be read.
type Loaded<T> = Result<T, Arc<Problem>>;

/// Whether `name` is that of the folder of git, Mercurial, Subversion or Jujutsu.
pub fn is_version_control(name: &OsStr) -> bool {
    [".git", ".hg", ".svn", ".jj"]
        .iter()
        .any(|folder| name.eq_ignore_ascii_case(folder))
}

/// Whether a file system that folds case could take `name` for a file of rules.
pub fn may_hold_rules(name: &OsStr) -> bool {
    [".gitattributes", ".editorconfig"]
        .iter()
        .any(|file| name.eq_ignore_ascii_case(file))
}
