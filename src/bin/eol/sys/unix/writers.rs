//! Telling whether any program has a file open for writing.

use std::path::Path;

/// Whether the file at `path` is known to be open for writing.
///
/// Linux refuses a read lease on such a file with `EAGAIN`; see fcntl(2). It grants leases only to
/// the file's owner and to root, so of another user's file nothing is known.
#[cfg(target_os = "linux")]
pub fn has_writer(path: &Path) -> bool {
    use std::io::{Error, ErrorKind};
    use std::os::fd::AsRawFd;

    use rustix::fs::{Mode, OFlags};

    use super::magic::{CIFS, NFS, SMB2};

    let flags = OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let Ok(file) = rustix::fs::open(path, OFlags::RDONLY | flags, Mode::empty()) else {
        return false;
    };
    // The lease ends when `file` is closed. A writer that comes before then raises SIGIO, which
    // `prepare` has made harmless.
    // SAFETY: the descriptor is open, and F_SETLEASE takes an integer.
    let is_refused = unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETLEASE, libc::F_RDLCK) } != 0
        && Error::last_os_error().kind() == ErrorKind::WouldBlock;
    // These also give `EAGAIN` for any file that the server has not delegated to this machine.
    is_refused && !matches!(super::file_system(&file), Some(NFS | CIFS | SMB2))
}

/// No other Unix has leases.
#[cfg(not(target_os = "linux"))]
pub fn has_writer(_: &Path) -> bool {
    false
}
