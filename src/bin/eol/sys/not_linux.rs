//! What other systems have in place of `linux.rs`.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::Storage;

/// No writer can be made to wait, so this only says that none was seen a moment ago.
pub struct Lease;

impl Lease {
    /// `None` if the file at `path` is open for writing, which only Windows can tell.
    #[cfg_attr(not(windows), expect(unused_variables))]
    pub fn take(path: &Path) -> Option<Lease> {
        #[cfg(windows)]
        if super::windows::has_writer(path) {
            return None;
        }
        Some(Lease)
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

/// Without a lease, an exchange would gain nothing over a rename.
pub fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// No other system lets a user flush a whole file system, and reports its errors.
pub fn storage(_: &File) -> Option<Storage> {
    None
}

/// Never called, since [`storage`] promises nothing.
pub fn flush_all(_: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
