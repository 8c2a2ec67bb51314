//! Telling whether any program has a file open for writing.

use std::fs::File;
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;

use windows_sys::Win32::Foundation::ERROR_NOT_SUPPORTED;
use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_DELETE, FILE_SHARE_READ};

/// Windows cannot make a writer wait, so this only says that there was none a moment ago.
pub struct Lease;

impl Lease {
    /// `None` if the file at `path` is open for writing, so that it cannot be opened without sharing
    /// that.
    ///
    /// The rename would not tell. Where `MoveFileExW` is refused, Rust's rename falls back on POSIX
    /// semantics, and those replace a file whose writer has allowed deletion.
    pub fn take(path: &Path) -> Option<Lease> {
        let opened = File::options()
            .read(true)
            .share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE)
            .open(path);
        (!opened.is_err_and(|error| super::is_held_open(&error))).then_some(Lease)
    }

    pub fn is_broken(&self) -> bool {
        false
    }

    pub fn finds_file_unused(self) -> bool {
        false
    }
}

pub fn hold_off_other_programs(_: &File) -> bool {
    false
}

/// Windows cannot exchange two names.
pub fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::Error::from_raw_os_error(ERROR_NOT_SUPPORTED as i32))
}
