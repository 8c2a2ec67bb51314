//! What a project says about its files: ignore files, `.gitattributes`, `.editorconfig`, seals,
//! and what git has stored.
//!
//! There is one [`Directory`] for each real directory. It reads its own files when first asked, and
//! takes the rest from its parent, so each file is parsed once a run.

mod attributes;
mod case;
mod committed;
mod directories;
mod directory;
mod editorconfig;
mod encoding_names;
mod file;
mod git;
mod glob;
mod ignore_file;
mod ignores;
mod listed;
mod mistakes;
mod notes;
mod pattern_index;
mod proposal;
mod renamed;
mod rules;
mod seal_files;
mod seal_lists;
mod seals;
mod shown;
mod stored;
mod view;

use std::ffi::OsStr;
use std::sync::Arc;

use crate::model::RuleFileError;
pub use directory::Directory;
pub use git::{Changes, Compared, EntryKind, Git, MAX_RENAMED_BYTES, ObjectId, records};
pub use ignores::Ignored;
pub use listed::ListedNames;
pub use notes::take_notes;
pub use proposal::Proposal;

pub use directories::{Directories, Project};
pub use shown::shown;
use view::View;

/// What was read from rule files, unless one of them cannot be read.
type Loaded<T> = Result<T, Arc<RuleFileError>>;

/// Whether `name` is that of the directory of git, Mercurial, Subversion or Jujutsu.
pub fn is_version_control(name: &OsStr) -> bool {
    [".git", ".hg", ".svn", ".jj"]
        .iter()
        .any(|directory| name.eq_ignore_ascii_case(directory))
}
