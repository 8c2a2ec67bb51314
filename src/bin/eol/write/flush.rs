//! Flushing a file to disk, where its file system can.

use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::sys;

static SKIPPED_A_FLUSH: AtomicBool = AtomicBool::new(false);

/// Flushes `file`. Some network shares, FUSE file systems and shared drives of virtual machines
/// cannot do that at all, which is no failure: there is nothing that the user could mend.
pub(super) fn flush(file: &File) -> io::Result<()> {
    sys::flush(file).or_else(|error| {
        if !sys::is_unsupported(&error) {
            return Err(error);
        }
        SKIPPED_A_FLUSH.store(true, Ordering::Relaxed);
        Ok(())
    })
}

/// The note for a run in which some file could not be flushed.
pub fn flush_note() -> Option<String> {
    let note = "the file system cannot flush to disk, so files are written as under --no-sync";
    SKIPPED_A_FLUSH
        .load(Ordering::Relaxed)
        .then(|| note.to_owned())
}
