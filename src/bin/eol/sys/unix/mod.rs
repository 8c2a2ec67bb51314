//! Files and their identity on Linux, macOS and the BSDs.

#![allow(unsafe_code)]

#[cfg(target_os = "macos")]
mod macos;
mod metadata;
mod signals;

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::{AsFd, BorrowedFd, IntoRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use super::Stamp;
pub use metadata::{copy_metadata, copy_owner, is_own, may_overwrite, open_for_overwriting};
pub use signals::{die_if_signalled, prepare, watch_signals};

// With GCC's unwinder linked in, there is one library fewer to load at every start.
// SAFETY: the block declares nothing; it only names the archive.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// Standard input, with no buffer.
pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// Standard output, with no buffer.
pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// The file that this process was started with as its descriptor `number`.
pub fn inherited(number: i32) -> io::Result<File> {
    // SAFETY: F_GETFD takes no argument, and only fails for a number that is not open.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    // All the descriptors that this program opens itself have this flag.
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: it is open, and nothing here closes a descriptor that it has not opened.
    let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
    Ok(descriptor.try_clone_to_owned()?.into())
}

/// Opens what was a regular file a moment ago. If it has become a FIFO, this does not hang.
pub fn open_for_reading(path: &Path) -> io::Result<File> {
    match File::options()
        .read(true)
        .custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY)
        .open(path)
    {
        // A file server holds a lease on it, and is now giving that up.
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => File::open(path),
        opened => opened,
    }
}

/// Creates a file that was not there, with `mode` less the umask.
pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .mode(mode)
        .open(path)
}

/// Has `builder` make directories with the permissions of `original`, in which their owner may write.
pub fn limit_access(builder: &mut std::fs::DirBuilder, original: &std::fs::Metadata) {
    std::os::unix::fs::DirBuilderExt::mode(builder, original.mode() & 0o777 | 0o700);
}

/// Closes `file`, with the error that dropping it would hide.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: `into_raw_fd` gives up ownership, so the descriptor is open and is closed only here.
    let error = (unsafe { libc::close(file.into_raw_fd()) } != 0).then(io::Error::last_os_error);
    error
        .filter(|error| !is_unsupported(error))
        .map_or(Ok(()), Err)
}

pub fn flush(file: &File) -> io::Result<()> {
    let flushed = file.sync_all();
    // There that is F_FULLFSYNC, which many file systems lack that do have `fsync`.
    if cfg!(target_vendor = "apple") && flushed.as_ref().is_err_and(is_unsupported) {
        return Ok(rustix::fs::fsync(file)?);
    }
    flushed
}

/// Whether `error` is one of the ways in which a file system says that it lacks a feature.
pub fn is_unsupported(error: &io::Error) -> bool {
    let codes = [
        libc::EOPNOTSUPP,
        libc::ENOTSUP,
        libc::ENOSYS,
        libc::EINVAL,
        libc::ENOTTY,
    ];
    error
        .raw_os_error()
        .is_some_and(|code| codes.contains(&code))
}

/// The absolute form of `path`, with no link in it and each name spelled as on disk.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let mut real = PathBuf::new();
    for part in path.canonicalize()?.components() {
        real = super::spelled_as_on_disk(&real.join(part));
    }
    Ok(real)
}

/// On Unix the shell has expanded the wildcards.
pub fn expand_wildcards(word: OsString) -> Vec<OsString> {
    vec![word]
}

/// Gives the file `from` the name `to`, in one step.
pub fn rename_over(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

pub fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

pub fn mode(meta: &Metadata) -> u32 {
    meta.mode() & 0o7777
}

/// The path that git or a list spells with `bytes`.
pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    OsStr::from_bytes(bytes).into()
}

/// Whether two open files are one.
pub fn is_same_file(one: &File, other: &File) -> bool {
    matches!((one.metadata(), other.metadata()), (Ok(a), Ok(b)) if (a.dev(), a.ino()) == (b.dev(), b.ino()))
}

/// On Unix a device is known by its type, not by its name.
pub fn is_device_name(_: &Path) -> bool {
    false
}

/// Whether `file` is a device such as `/dev/null`, and no file or pipe.
pub fn is_device(file: &File) -> bool {
    file.metadata()
        .is_ok_and(|meta| meta.file_type().is_char_device())
}

/// On Unix an open file can still be replaced.
pub fn is_held_open(_: &io::Error) -> bool {
    false
}

/// Whether `error` comes of symbolic links that lead in a circle.
pub fn is_link_loop(error: &io::Error) -> bool {
    error.raw_os_error() == Some(libc::ELOOP)
}

pub fn open_file_limit() -> usize {
    let limit = rustix::process::getrlimit(rustix::process::Resource::Nofile).current;
    limit
        .and_then(|limit| limit.try_into().ok())
        .unwrap_or(usize::MAX)
}

/// How many threads fit under `ulimit -v` and `ulimit -d`. A failed allocation aborts the process,
/// and would leave the temporary files behind.
pub fn threads_that_fit_in_memory() -> usize {
    use rustix::process::{Resource, getrlimit};
    // glibc reserves up to 128 MiB of addresses for each thread's heap. A stack and the buffers
    // take 4 MiB of data, and the rest is for the heap.
    let fitting = |resource, mebibytes_each: u64| {
        let limit = getrlimit(resource).current.unwrap_or(u64::MAX);
        usize::try_from((limit >> 20) / mebibytes_each).unwrap_or(usize::MAX)
    };
    fitting(Resource::As, 192).min(fitting(Resource::Data, 16))
}

impl Stamp {
    /// Of an open file, whose metadata is `meta`.
    pub fn from_open_file(_: &File, meta: &Metadata) -> io::Result<Stamp> {
        Ok(Stamp::from(meta))
    }

    /// Of what is at `path` itself, be that a link.
    pub fn at(path: &Path) -> io::Result<Stamp> {
        Ok(Stamp::from(&fs::symlink_metadata(path)?))
    }

    fn from(meta: &Metadata) -> Stamp {
        Stamp {
            device: meta.dev(),
            inode: meta.ino(),
            len: meta.len(),
            attributes: [meta.mode(), meta.uid(), meta.gid()],
            modified: meta.modified().ok(),
            changed: Some((meta.ctime(), meta.ctime_nsec())),
            links: meta.nlink(),
        }
    }
}

/// The home directory of the user called `name`.
pub fn home_of(name: &str) -> Option<PathBuf> {
    // A program that is linked statically cannot load the modules that the C library would ask.
    if !cfg!(target_feature = "crt-static") {
        return gix_config::path::interpolate::home_for_user(name);
    }
    let users = fs::read("/etc/passwd").ok()?;
    let mut entries = users
        .split(|&byte| byte == b'\n')
        .map(|line| line.split(|&byte| byte == b':'));
    let own = entries.find(|fields| fields.clone().next() == Some(name.as_bytes()));
    own?.nth(5).map(path_from_bytes)
}
