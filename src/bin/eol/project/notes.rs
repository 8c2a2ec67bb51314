//! Notes and errors about the project as a whole, which belong to no one file of the run.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::shown;
use crate::model::{RunNote, failure};
use crate::sys;

static NOTES: Mutex<BTreeSet<RunNote>> = Mutex::new(BTreeSet::new());

fn insert(note: RunNote) {
    NOTES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .insert(note);
}

/// Adds `note`, unless it has been added.
pub(super) fn add(note: String) {
    insert(RunNote::Note(note));
}

/// Makes the run fail for `error`, unless that only says that `path` is missing or out of reach,
/// which git goes on without too. Returns whether the run fails.
pub(super) fn fail_if_faulty(path: &Path, error: &io::Error) -> bool {
    let is_absent = sys::is_link_loop(error)
        || matches!(
            error.kind(),
            ErrorKind::NotFound
                | ErrorKind::NotADirectory
                | ErrorKind::PermissionDenied
                | ErrorKind::InvalidFilename
                | ErrorKind::IsADirectory
        );
    if !is_absent {
        let (cause, advice) = (failure::strerror(error), failure::advice(error));
        insert(RunNote::Error(format!(
            "{}: cannot read it: {cause}; {advice}",
            shown(path)
        )));
    }
    !is_absent
}

/// The value of `result`, for a caller that can do without the file at `path`.
pub(super) fn if_there<T>(path: &Path, result: io::Result<T>) -> Option<T> {
    result
        .inspect_err(|error| _ = fail_if_faulty(path, error))
        .ok()
}

pub fn take_notes() -> BTreeSet<RunNote> {
    std::mem::take(&mut NOTES.lock().unwrap_or_else(PoisonError::into_inner))
}
