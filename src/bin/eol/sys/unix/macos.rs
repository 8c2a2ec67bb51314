//! What only macOS has of a file's metadata: its kind of ACL, and a creation time that can be set.

use std::ffi::{c_int, c_void};
use std::fs::{File, FileTimes, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::macos::fs::FileTimesExt;

use super::is_unsupported;

const ACL_TYPE_EXTENDED: c_int = 0x100;

// SAFETY: these are the declarations of <sys/acl.h>, in which `acl_t` is a pointer.
unsafe extern "C" {
    safe fn acl_init(count: c_int) -> *mut c_void;
    safe fn acl_get_fd_np(descriptor: c_int, kind: c_int) -> *mut c_void;
    fn acl_set_fd_np(descriptor: c_int, acl: *mut c_void, kind: c_int) -> c_int;
    fn acl_free(acl: *mut c_void) -> c_int;
}

/// A list in the C library's memory.
struct Acl(*mut c_void);

impl Acl {
    /// Takes the pointer that the C library has just returned, or else its error.
    fn new(pointer: *mut c_void) -> io::Result<Acl> {
        if pointer.is_null() {
            Err(io::Error::last_os_error())
        } else {
            Ok(Acl(pointer))
        }
    }

    fn read(file: &File) -> io::Result<Option<Acl>> {
        match Acl::new(acl_get_fd_np(file.as_raw_fd(), ACL_TYPE_EXTENDED)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound || is_unsupported(&error) => {
                Ok(None)
            }
            acl => acl.map(Some),
        }
    }
}

impl Drop for Acl {
    fn drop(&mut self) {
        // SAFETY: the list came from the C library, and is freed only here.
        unsafe { acl_free(self.0) };
    }
}

/// Gives `to` the whole ACL of `from`. `fcopyfile` would swap the inherited entries for those that
/// the new file took from its directory.
pub(super) fn copy_acl(from: &File, to: &File) -> io::Result<()> {
    let acl = match Acl::read(from)? {
        Some(acl) => acl,
        None if Acl::read(to)?.is_some() => Acl::new(acl_init(0))?,
        None => return Ok(()),
    };
    // SAFETY: the descriptor is open, and the list is valid until `acl` drops.
    if unsafe { acl_set_fd_np(to.as_raw_fd(), acl.0, ACL_TYPE_EXTENDED) } != 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(())
}

pub(super) fn copy_creation_time(meta: &Metadata, to: &File) -> io::Result<()> {
    match to.set_times(FileTimes::new().set_created(meta.created()?)) {
        Err(error) if is_unsupported(&error) => Ok(()),
        result => result,
    }
}
