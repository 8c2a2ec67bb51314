//! A file, as a plain value: all that a decision can know.

use std::sync::Arc;

use eol::Survey;

use super::Version;
use crate::model::GitRule;

/// A file with each of its versions that the run takes.
#[derive(Clone, Default)]
pub struct File<'a> {
    /// The file on disk, or the stream.
    pub working: Option<Version<'a>>,
    /// Its blob in git's index, under `--index` and `--cached`.
    pub staged: Option<Version<'a>>,
    /// The protected working file without the CRs that a checkout may have given it.
    pub restored: Option<Box<Version<'a>>>,
    /// The protected working file has CRLF that its blob lacks, and that cannot have come from a checkout.
    pub has_own_crlf: bool,
    pub stored: Stored,
    /// A named file as a walk would take it. A suggested command may have `--index`, which does.
    pub as_walked: Option<Box<File<'a>>>,
}

/// What git's index and `HEAD` have for a file. A blob is read only where it can matter, and the
/// default is that of a file outside git.
#[derive(Clone, Default)]
pub struct Stored {
    /// The size that the working file had when git last looked, less any multiple of 4 GiB, or 0.
    /// An untracked file has none.
    pub size_in_index: Option<u32>,
    /// Git has struck that size out, because the untouched file no longer matches its blob.
    pub is_known_modified: bool,
    /// The file is untracked, in a repository that tracks others.
    pub is_new: bool,
    /// `--index` would take the file: it is reached by no link and has no merge conflict.
    pub can_be_staged: bool,
    /// The file changes, and is staged but not in `HEAD`, so no checkout has written it.
    pub is_newly_staged: bool,
    /// The size of the staged blob.
    pub len: Option<u64>,
    /// The survey of the staged blob, for a working file that changes.
    pub survey: Option<Survey>,
    /// The staged blob has CRLF, though the attribute `text` has git store LF.
    pub has_crlf_against_attribute: bool,
    /// It would still have that after `--index`.
    pub keeps_crlf: bool,
    /// The blobs in the index and in `HEAD`, where [`compares_bytes`](super::compares_bytes) asks
    /// for them.
    pub staged: Option<Arc<Vec<u8>>>,
    pub committed: Option<Arc<Vec<u8>>>,
    /// What the working tree's attributes say of a staged copy that is to get CRLF.
    pub working_rule: Option<GitRule>,
    /// What git did to the file before the attributes that `--init` is writing.
    pub earlier_rule: Option<GitRule>,
}

impl<'a> File<'a> {
    /// The version that a report is about, unless only the staged copy changes.
    pub fn main_version(&self) -> &Version<'a> {
        self.working
            .as_ref()
            .or(self.staged.as_ref())
            .expect("a file has a version")
    }

    /// The file as a walk takes it, or would.
    pub(super) fn walked(&self) -> &File<'a> {
        self.as_walked.as_deref().unwrap_or(self)
    }
}

impl<'a> From<Version<'a>> for File<'a> {
    /// A file that git knows nothing of.
    fn from(working: Version<'a>) -> File<'a> {
        File {
            working: Some(working),
            ..File::default()
        }
    }
}

impl Stored {
    /// The committed blob, if the index has that same one.
    pub(super) fn unchanged_blob(&self) -> Option<&[u8]> {
        match (&self.committed, &self.staged) {
            (Some(committed), Some(staged)) if committed == staged => Some(committed),
            _ => None,
        }
    }

    /// Whether git made the index entry from a working file of this `len`.
    pub(super) fn is_made_from(&self, len: u64) -> bool {
        self.size_in_index == Some(len as u32) || self.is_known_modified
    }
}
