//! What only Linux has: leases, the exchange of two names, and a flush of a whole file system.
//! `not_linux.rs` has the same functions for other systems.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::path::Path;

use rustix::fs::{CWD, Mode, OFlags, RenameFlags};

use super::Storage;

// The numbers of file systems in statfs(2). ext2, ext3 and ext4 share one.
const EXT: u32 = 0xEF53;
const XFS: u32 = 0x5846_5342;
const BTRFS: u32 = 0x9123_683E;
const TMPFS: u32 = 0x0102_1994;
const NFS: u32 = 0x6969;
const CIFS: u32 = 0xFF53_4D42;
const SMB2: u32 = 0xFE53_4D42;

/// A read lease; see fcntl(2). Until it is dropped, a program that opens the file for writing
/// waits, and raises the SIGIO that `prepare` has made harmless. It is empty where the system
/// grants no lease.
pub struct Lease(Option<OwnedFd>);

impl Lease {
    /// Takes a lease on the file at `path`, unless that is known to be open for writing.
    pub fn take(path: &Path) -> Option<Lease> {
        let flags = OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
        let Ok(file) = rustix::fs::open(path, OFlags::RDONLY | flags, Mode::empty()) else {
            return Some(Lease(None));
        };
        match set_lease(&file, libc::F_RDLCK) {
            Ok(()) => Some(Lease(Some(file))),
            // These also give `EAGAIN` for any file that the server has not delegated to us.
            Err(error)
                if error.kind() == ErrorKind::WouldBlock
                    && !matches!(file_system(&file), Some(NFS | CIFS | SMB2)) =>
            {
                None
            }
            Err(_) => Some(Lease(None)),
        }
    }

    /// Whether a program is waiting to open the file for writing.
    pub fn is_broken(&self) -> bool {
        // SAFETY: the descriptor is open, and F_GETLEASE takes no argument.
        let kind = |file: &OwnedFd| unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETLEASE) };
        self.0.as_ref().map(kind) == Some(libc::F_UNLCK)
    }

    /// Ends the lease, and returns whether it is known that no program has the file open at all.
    pub fn finds_file_unused(self) -> bool {
        self.0
            .is_some_and(|file| set_lease(&file, libc::F_WRLCK).is_ok())
    }
}

/// Makes other programs wait to open `file` until it is closed. That fails while anybody else
/// has the file open, even for reading.
pub fn hold_off_other_programs(file: &File) -> bool {
    set_lease(file, libc::F_WRLCK).is_ok()
}

/// Linux grants a lease to the file's owner, and to a process with `CAP_LEASE`. Root in a container
/// lacks that capability, but may act as the owner.
fn set_lease(file: &impl AsFd, kind: libc::c_int) -> io::Result<()> {
    let descriptor = file.as_fd().as_raw_fd();
    // SAFETY: the descriptor is open, and F_SETLEASE takes an integer.
    let set = || match unsafe { libc::fcntl(descriptor, libc::F_SETLEASE, kind) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    };
    match set() {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            let owner = rustix::fs::fstat(file)?.st_uid;
            // SAFETY: it takes an integer, and changes the identity of this thread alone. For a
            // user who may not do that, it does nothing.
            let own = unsafe { libc::setfsuid(owner) };
            let result = set();
            // SAFETY: as above. The first call returned the identity that the thread had.
            unsafe { libc::setfsuid(own as libc::uid_t) };
            result
        }
        result => result,
    }
}

/// Gives each of two files the other's name, in one step.
pub fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    let flags = RenameFlags::EXCHANGE;
    Ok(rustix::fs::renameat_with(CWD, one, CWD, other, flags)?)
}

/// What `file` is stored on, if [`flush_all`] is known to report every failed write there.
///
/// Overlayfs is not such a file system: its `syncfs` succeeds although the upper layer has failed.
pub fn storage(file: &File) -> Option<Storage> {
    // Before Linux 5.8, `syncfs` reported no write that had failed.
    let system = rustix::system::uname();
    let mut numbers = system
        .release()
        .to_str()
        .ok()?
        .split(|c: char| !c.is_ascii_digit());
    if [
        numbers.next()?.parse::<u32>().ok()?,
        numbers.next()?.parse().ok()?,
    ] < [5, 8]
    {
        return None;
    }
    match file_system(file)? {
        TMPFS => Some(Storage::Memory),
        // tests/cli/file_systems.rs runs each of these on a disk that loses writes.
        EXT | XFS | BTRFS => Some(Storage::Disk),
        _ => None,
    }
}

/// Flushes the whole file system that `file` is on.
pub fn flush_all(file: &File) -> io::Result<()> {
    Ok(rustix::fs::syncfs(file)?)
}

fn file_system(file: impl AsFd) -> Option<u32> {
    Some(rustix::fs::fstatfs(file).ok()?.f_type as u32)
}
