//! Carrying a file's owner, access list, attributes, creation time and named streams over to its
//! replacement.
//!
//! `ReplaceFileW` would do most of this, but it is two renames, and between them the file has no
//! name.

use std::ffi::OsString;
use std::fs::{self, File, FileTimes, Metadata};
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::fs::{FileTimesExt, MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use windows_sys::Win32::Foundation::{
    ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, INVALID_HANDLE_VALUE,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetKernelObjectSecurity, OWNER_SECURITY_INFORMATION,
    SetKernelObjectSecurity,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_NORMAL,
    FILE_ATTRIBUTE_NOT_CONTENT_INDEXED, FILE_ATTRIBUTE_READONLY, FILE_ATTRIBUTE_SYSTEM, FindClose,
    FindFirstStreamW, FindNextStreamW, FindStreamInfoStandard, SetFileAttributesW,
    WIN32_FIND_STREAM_DATA, WRITE_DAC, WRITE_OWNER,
};

use super::is_code;

/// Gives `to`, which is still empty, the access list and the owner of `from`.
pub fn copy_owner(from: &File, _: &Metadata, to: &File, to_path: &Path) -> io::Result<()> {
    for (part, right) in [
        (DACL_SECURITY_INFORMATION, WRITE_DAC),
        (OWNER_SECURITY_INFORMATION, WRITE_OWNER),
    ] {
        let mut wanted = match security(from, part) {
            // FAT and some shares have none.
            Err(error)
                if is_code(&error, ERROR_NOT_SUPPORTED)
                    || is_code(&error, ERROR_INVALID_FUNCTION) =>
            {
                return Ok(());
            }
            wanted => wanted?,
        };
        if security(to, part)? != wanted {
            let handle = File::options().access_mode(right).open(to_path)?;
            // SAFETY: the handle is open, and `wanted` is a descriptor that the system made.
            check(unsafe {
                SetKernelObjectSecurity(handle.as_raw_handle(), part, wanted.as_mut_ptr().cast())
            })?;
        }
    }
    Ok(())
}

/// One part of a file's security descriptor, in words so that it is aligned.
fn security(file: &File, part: u32) -> io::Result<Vec<u32>> {
    let mut words = vec![0_u32; 64];
    loop {
        let (room, mut needed) = (size_of_val(&words[..]) as u32, 0);
        // SAFETY: the handle is open, and `words` has the `room` that the call is told of.
        let result = unsafe {
            GetKernelObjectSecurity(
                file.as_raw_handle(),
                part,
                words.as_mut_ptr().cast(),
                room,
                &mut needed,
            )
        };
        if needed <= room {
            return check(result).map(|()| words);
        }
        words.resize(needed.div_ceil(4) as usize, 0);
    }
}

/// Gives `to` the rest of the metadata of the file at `path`.
pub fn copy_metadata(
    _: &File,
    path: &Path,
    meta: &Metadata,
    to: &File,
    to_path: &Path,
    _: bool,
) -> io::Result<()> {
    for stream in named_streams(path)? {
        let [from, to] = [path, to_path].map(|path| {
            [path.as_os_str(), &stream]
                .into_iter()
                .collect::<OsString>()
        });
        io::copy(&mut File::open(from)?, &mut File::create(to)?)?;
    }
    to.set_times(FileTimes::new().set_created(meta.created()?))?;

    let kept = FILE_ATTRIBUTE_READONLY
        | FILE_ATTRIBUTE_HIDDEN
        | FILE_ATTRIBUTE_SYSTEM
        | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
    // The archive bit says that a file has changed since its last backup, and this one has.
    set_attributes(
        to_path,
        meta.file_attributes() & kept | FILE_ATTRIBUTE_ARCHIVE,
    )
}

/// The streams of a file beside its content, such as `:Zone.Identifier:$DATA`.
fn named_streams(path: &Path) -> io::Result<Vec<OsString>> {
    let (path, mut found) = (wide(path)?, WIN32_FIND_STREAM_DATA::default());
    // SAFETY: `path` ends in NUL, and `found` is the structure that this level of detail fills in.
    let search = unsafe {
        FindFirstStreamW(
            path.as_ptr(),
            FindStreamInfoStandard,
            (&raw mut found).cast(),
            0,
        )
    };
    let mut names = Vec::new();
    if search == INVALID_HANDLE_VALUE {
        // The file system has no streams.
        return Ok(names);
    }
    loop {
        let name = OsString::from_wide(
            found
                .cStreamName
                .split(|&unit| unit == 0)
                .next()
                .unwrap_or_default(),
        );
        names.extend(Some(name).filter(|name| name != "::$DATA"));
        // SAFETY: the search is open, and `found` is as above.
        if unsafe { FindNextStreamW(search, (&raw mut found).cast()) } == 0 {
            // SAFETY: the search is open, and is not used again.
            unsafe { FindClose(search) };
            return Ok(names);
        }
    }
}

/// Sets the attributes of the file at `path`.
pub(super) fn set_attributes(path: &Path, attributes: u32) -> io::Result<()> {
    let path = wide(path)?;
    // SAFETY: `path` ends in NUL.
    check(unsafe { SetFileAttributesW(path.as_ptr(), attributes) })
}

/// Calls `act` with the read-only attribute off the file at `path`. It is put back if `act` fails,
/// or if `is_same_file_after`.
pub(super) fn while_writable<T>(
    path: &Path,
    act: impl Fn() -> io::Result<T>,
    is_same_file_after: bool,
) -> io::Result<T> {
    let attributes = fs::symlink_metadata(path).map_or(0, |meta| meta.file_attributes());
    if attributes & FILE_ATTRIBUTE_READONLY == 0 {
        return act();
    }
    set_attributes(
        path,
        attributes & !FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_NORMAL,
    )?;
    let result = act();
    if result.is_err() || is_same_file_after {
        set_attributes(path, attributes)?;
    }
    result
}

/// A write takes nothing off a file here.
pub struct Restore;

impl Restore {
    /// There is nothing to put back.
    pub fn apply(&self, _: &File) -> io::Result<()> {
        Ok(())
    }
}

/// Opens the file at `path` for writing, though it is read-only.
pub fn open_for_overwriting(path: &Path) -> io::Result<(File, Restore)> {
    Ok((
        while_writable(path, || File::options().write(true).open(path), true)?,
        Restore,
    ))
}

/// The path of an existing file in the form that has no limit of 260 characters, ending in NUL.
fn wide(path: &Path) -> io::Result<Vec<u16>> {
    Ok(path
        .canonicalize()?
        .as_os_str()
        .encode_wide()
        .chain([0])
        .collect())
}

fn check(result: i32) -> io::Result<()> {
    if result == 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(())
    }
}
