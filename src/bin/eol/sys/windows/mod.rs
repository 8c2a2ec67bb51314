//! Files and their identity on Windows.

#![allow(unsafe_code)]

mod metadata;
mod privilege;

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::Stamp;
pub use metadata::{copy_metadata, copy_owner, is_own, may_overwrite, open_for_overwriting};
use metadata::{set_attributes, while_writable};
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_CALL_NOT_IMPLEMENTED, ERROR_CANT_RESOLVE_FILENAME,
    ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_LOCK_VIOLATION, ERROR_NOT_SUPPORTED,
    ERROR_SHARING_VIOLATION,
};
use windows_sys::Win32::Storage::FileSystem::{
    DELETE, FILE_ATTRIBUTE_NORMAL, FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_OPEN_REPARSE_POINT,
    FILE_SHARE_DELETE, FILE_SHARE_READ,
};
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

/// Windows needs no setting up.
pub fn prepare() {}

/// Removes the temporary files when the console sends Ctrl-C or closes.
pub fn watch_signals(clean_up: super::CleanUp) {
    static CLEAN_UP: OnceLock<super::CleanUp> = OnceLock::new();
    extern "system" fn handler(_event: u32) -> i32 {
        const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
        if let Some(clean_up) = CLEAN_UP.get() {
            clean_up(&|| std::process::exit(STATUS_CONTROL_C_EXIT as i32));
        }
        0
    }
    if CLEAN_UP.set(clean_up).is_ok() {
        // SAFETY: `handler` has the signature that the system expects, and runs on a thread of its
        // own, where it may take locks.
        unsafe { SetConsoleCtrlHandler(Some(handler), 1) };
    }
}

/// The handler ends the process itself.
pub fn die_if_signalled() {}

/// A bare handle, so that no byte is translated on the way.
pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

/// Standard output, with no buffer.
pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
}

pub fn open_for_reading(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Windows has no mode. Nobody else can open the file while it is open here, and by the time that
/// it is closed [`copy_owner`] has given it its access list.
pub fn create_new(path: &Path, _mode: u32) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .share_mode(FILE_SHARE_DELETE)
        .open(path)
}

/// A new directory inherits its permissions here, as one that is copied does.
pub fn limit_access(_builder: &mut std::fs::DirBuilder, _original: &std::fs::Metadata) {}

pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub fn flush(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Whether `error` is one of the ways in which a file system says that it lacks a feature.
pub fn is_unsupported(error: &io::Error) -> bool {
    let codes = [
        ERROR_NOT_SUPPORTED,
        ERROR_INVALID_FUNCTION,
        ERROR_INVALID_PARAMETER,
        ERROR_CALL_NOT_IMPLEMENTED,
    ];
    codes.into_iter().any(|code| is_code(error, code))
}

/// The absolute form of `path`, with no link in it.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| real_path_by_hand(path))
}

/// Makes `path` absolute without the system's help, which RAM disks and some virtual drives do not
/// give. Only a link in the last name is followed, since that is the one which a rename would
/// replace.
fn real_path_by_hand(path: &Path) -> io::Result<PathBuf> {
    // This fails on a loop of links too, so the one below comes to an end.
    fs::metadata(path)?;
    let mut path = std::path::absolute(path)?;
    while let Ok(target) = fs::read_link(&path) {
        path = std::path::absolute(super::parent_of(&path).join(target))?;
    }
    Ok(path)
}

/// The paths that `word` stands for, which is only itself unless `*` or `?` in it match some. No
/// shell does that here, and no file's name can hold either.
pub fn expand_wildcards(word: OsString) -> Vec<OsString> {
    let has_wildcard = |text: &&str| {
        text.strip_prefix(r"\\?\")
            .unwrap_or(text)
            .contains(['*', '?'])
    };
    let options = glob::MatchOptions {
        case_sensitive: false,
        ..Default::default()
    };
    let pattern = word
        .to_str()
        .filter(has_wildcard)
        .map(|text| text.replace('[', "[[]"));
    let matches = pattern.and_then(|pattern| glob::glob_with(&pattern, options).ok());
    let paths: Vec<_> = matches
        .into_iter()
        .flatten()
        .flatten()
        .map(OsString::from)
        .collect();
    if paths.is_empty() { vec![word] } else { paths }
}

/// Gives the file `from` the name `to`, in one step.
pub fn rename_over(from: &Path, to: &Path) -> io::Result<()> {
    while_writable(to, || fs::rename(from, to), false).map_err(|error| {
        // A rename over an open file says "access denied". Asking to delete it tells the two apart.
        match File::options().access_mode(DELETE).share_mode(0).open(to) {
            Err(held) if is_code(&error, ERROR_ACCESS_DENIED) && is_held_open(&held) => held,
            _ => error,
        }
    })
}

/// Windows has no names for the files that a process was started with.
pub fn inherited(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::NotFound.into())
}

pub fn remove(path: &Path) -> io::Result<()> {
    let _ = set_attributes(path, FILE_ATTRIBUTE_NORMAL);
    fs::remove_file(path)
}

pub fn mode(_: &Metadata) -> u32 {
    0o666
}

/// The path that git or a list spells with `bytes`.
pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// Whether two open files are one file on a disk. Windows defines no identity for a pipe.
pub fn is_same_file(one: &File, other: &File) -> bool {
    let identity = |file: &File| {
        if !winapi_util::file::typ(file).ok()?.is_disk() {
            return None;
        }
        let about = winapi_util::file::information(file).ok()?;
        Some((about.volume_serial_number(), about.file_index()))
    };
    identity(one).is_some_and(|one| identity(other) == Some(one))
}

/// Whether `file` is a device such as `NUL`, and no file or pipe.
pub fn is_device(file: &File) -> bool {
    winapi_util::file::typ(file).is_ok_and(|kind| kind.is_char())
}

/// Whether `path` names a device, which has no metadata to tell that by.
pub fn is_device_name(path: &Path) -> bool {
    ["NUL", "CON"]
        .iter()
        .any(|name| path.as_os_str().eq_ignore_ascii_case(name))
        || path.as_os_str().as_encoded_bytes().starts_with(br"\\.\")
}

/// Whether `error` comes of another program having the file open.
pub fn is_held_open(error: &io::Error) -> bool {
    is_code(error, ERROR_SHARING_VIOLATION) || is_code(error, ERROR_LOCK_VIOLATION)
}

/// Whether the file at `path` is open for writing, so that it cannot be opened without sharing that.
///
/// The rename would not tell. Where `MoveFileExW` is refused, Rust's rename falls back on POSIX
/// semantics, and those replace a file whose writer has allowed deletion.
pub(super) fn has_writer(path: &Path) -> bool {
    let opened = File::options()
        .read(true)
        .share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE)
        .open(path);
    opened.is_err_and(|error| is_held_open(&error))
}

/// Whether `error` comes of symbolic links that lead in a circle.
pub fn is_link_loop(error: &io::Error) -> bool {
    is_code(error, ERROR_CANT_RESOLVE_FILENAME)
}

fn is_code(error: &io::Error, code: u32) -> bool {
    error.raw_os_error() == Some(code as i32)
}

pub fn open_file_limit() -> usize {
    usize::MAX
}

/// Windows has no `ulimit`.
pub fn threads_that_fit_in_memory() -> usize {
    usize::MAX
}

impl Stamp {
    /// Of an open file, whose metadata is `meta`.
    pub fn from_open_file(file: &File, meta: &Metadata) -> io::Result<Stamp> {
        let about = winapi_util::file::information(file)?;
        Ok(Stamp {
            device: about.volume_serial_number(),
            inode: about.file_index(),
            len: meta.len(),
            attributes: [meta.file_attributes(), 0, 0],
            modified: meta.modified().ok(),
            changed: None,
            links: about.number_of_links(),
        })
    }

    /// Of what is at `path` itself, be that a link.
    pub fn at(path: &Path) -> io::Result<Stamp> {
        let flags = FILE_FLAG_OPEN_REPARSE_POINT | FILE_FLAG_BACKUP_SEMANTICS;
        // A file in a cloud directory is a reparse point too, and must be seen as it was when read.
        let flags = if path.is_symlink() { flags } else { 0 };
        let file = File::options()
            .access_mode(0)
            .custom_flags(flags)
            .open(path)?;
        Stamp::from_open_file(&file, &file.metadata()?)
    }
}

/// Git knows no other user's home directory here.
pub fn home_of(_: &str) -> Option<PathBuf> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_made_absolute_without_the_systems_help() {
        let directory = tempfile::tempdir().unwrap();
        fs::create_dir(directory.path().join("d")).unwrap();
        fs::write(directory.path().join("f"), "").unwrap();
        let real = real_path_by_hand(&directory.path().join(r"d\..\f")).unwrap();
        assert_eq!(real, directory.path().join("f"));
        assert!(real_path_by_hand(&directory.path().join("missing")).is_err());
    }

    #[test]
    fn no_pipe_is_the_same_file_as_another() {
        let (reader, writer) = io::pipe().unwrap();
        let [reader, writer] = [reader.as_handle(), writer.as_handle()]
            .map(|end| File::from(end.try_clone_to_owned().unwrap()));
        assert!(!is_same_file(&reader, &writer) && !is_same_file(&reader, &reader));
        let file = tempfile::tempfile().unwrap();
        assert!(is_same_file(&file, &file));
    }
}
