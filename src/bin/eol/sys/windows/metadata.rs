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
use std::ptr::null_mut;

use windows_sys::Win32::Foundation::{
    ERROR_HANDLE_EOF, ERROR_SUCCESS, INVALID_HANDLE_VALUE, LocalFree,
};
use windows_sys::Win32::Security::Authorization::{
    GetSecurityInfo, SE_FILE_OBJECT, SetSecurityInfo,
};
use windows_sys::Win32::Security::{
    ACL, DACL_SECURITY_INFORMATION, GetSecurityDescriptorControl, GetSecurityDescriptorLength,
    OWNER_SECURITY_INFORMATION, PROTECTED_DACL_SECURITY_INFORMATION, PSECURITY_DESCRIPTOR, PSID,
    SE_DACL_PROTECTED, UNPROTECTED_DACL_SECURITY_INFORMATION,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_NORMAL,
    FILE_ATTRIBUTE_NOT_CONTENT_INDEXED, FILE_ATTRIBUTE_READONLY, FILE_ATTRIBUTE_SYSTEM,
    FILE_FLAG_BACKUP_SEMANTICS, FILE_WRITE_ATTRIBUTES, FILE_WRITE_DATA, FindClose,
    FindFirstStreamW, FindNextStreamW, FindStreamInfoStandard, READ_CONTROL, SetFileAttributesW,
    WIN32_FIND_STREAM_DATA, WRITE_DAC, WRITE_OWNER,
};

use super::{is_unsupported, real_path};

/// Gives `to`, which is still empty, the access list and the owner of `from`.
pub fn copy_owner(from: &File, _: &Metadata, to: &File, to_path: &Path) -> io::Result<()> {
    for (part, right) in [
        (DACL_SECURITY_INFORMATION, WRITE_DAC),
        (OWNER_SECURITY_INFORMATION, WRITE_OWNER),
    ] {
        let Some(wanted) = tolerant(Security::read(from, part))? else {
            return Ok(());
        };
        if Security::read(to, part)?.bytes() != wanted.bytes() {
            if part == OWNER_SECURITY_INFORMATION {
                super::privilege::enable_restore();
            }
            // With this flag the privilege opens the file, whatever its new access list says.
            let handle = File::options()
                .access_mode(right | READ_CONTROL)
                .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
                .open(to_path)?;
            wanted.give_to(&handle)?;
        }
    }
    Ok(())
}

/// `result`, or nothing if the file system lacks the feature, as FAT and some shares lack many.
fn tolerant<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    result.map(Some).or_else(|error| {
        if is_unsupported(&error) {
            Ok(None)
        } else {
            Err(error)
        }
    })
}

/// One part of a file's security descriptor: its owner, or its access list.
struct Security {
    part: u32,
    /// The system's memory, which the other two point into.
    descriptor: PSECURITY_DESCRIPTOR,
    owner: PSID,
    list: *mut ACL,
}

impl Security {
    fn read(file: &File, part: u32) -> io::Result<Security> {
        let mut own = Security {
            part,
            descriptor: null_mut(),
            owner: null_mut(),
            list: null_mut(),
        };
        let Security {
            descriptor,
            owner,
            list,
            ..
        } = &mut own;
        // SAFETY: the handle is open, and each pointer is null or leads to a place for the result.
        check_code(unsafe {
            GetSecurityInfo(
                file.as_raw_handle(),
                SE_FILE_OBJECT,
                part,
                owner,
                null_mut(),
                list,
                null_mut(),
                descriptor,
            )
        })?;
        Ok(own)
    }

    fn bytes(&self) -> &[u8] {
        // SAFETY: the descriptor is one block of the length that the system gives, until `self`
        // drops.
        unsafe {
            std::slice::from_raw_parts(
                self.descriptor.cast(),
                GetSecurityDescriptorLength(self.descriptor) as usize,
            )
        }
    }

    fn give_to(&self, file: &File) -> io::Result<()> {
        let mut control = 0;
        let mut revision = 0;
        // SAFETY: the descriptor is valid, and the two pointers lead to places for the results.
        check(unsafe {
            GetSecurityDescriptorControl(self.descriptor, &mut control, &mut revision)
        })?;
        // A list that took nothing from its directory must go on taking nothing.
        let inheritance = match (self.part, control & SE_DACL_PROTECTED) {
            (OWNER_SECURITY_INFORMATION, _) => 0,
            (_, 0) => UNPROTECTED_DACL_SECURITY_INFORMATION,
            _ => PROTECTED_DACL_SECURITY_INFORMATION,
        };
        let parts = self.part | inheritance;
        // SAFETY: the handle is open, and the part that is named points into the valid descriptor.
        check_code(unsafe {
            SetSecurityInfo(
                file.as_raw_handle(),
                SE_FILE_OBJECT,
                parts,
                self.owner,
                null_mut(),
                self.list,
                null_mut(),
            )
        })
    }
}

impl Drop for Security {
    fn drop(&mut self) {
        // SAFETY: the descriptor is null, or came from `GetSecurityInfo` and is freed only here.
        unsafe { LocalFree(self.descriptor) };
    }
}

fn check_code(code: u32) -> io::Result<()> {
    if code == ERROR_SUCCESS {
        Ok(())
    } else {
        Err(io::Error::from_raw_os_error(code as i32))
    }
}

/// Windows has no `chgrp` to suggest to a file's owner.
pub fn is_own(_: &Metadata) -> bool {
    false
}

/// Whether [`open_for_overwriting`] would work on the file at `path`.
pub fn may_overwrite(path: &Path) -> bool {
    let is_read_only = fs::metadata(path).is_ok_and(|meta| meta.permissions().readonly());
    let right = if is_read_only {
        FILE_WRITE_ATTRIBUTES
    } else {
        FILE_WRITE_DATA
    };
    File::options().access_mode(right).open(path).is_ok()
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
        // In a bare `f:Zone.Identifier`, `f:` would be a drive.
        let stream_of =
            |path| real_path(path).map(|real| OsString::from_iter([real.as_os_str(), &stream]));
        io::copy(
            &mut File::open(stream_of(path)?)?,
            &mut File::create(stream_of(to_path)?)?,
        )?;
    }
    tolerant(to.set_times(FileTimes::new().set_created(meta.created()?)))?;

    let kept = FILE_ATTRIBUTE_READONLY
        | FILE_ATTRIBUTE_HIDDEN
        | FILE_ATTRIBUTE_SYSTEM
        | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
    // The archive bit says that a file has changed since its last backup, and this one has.
    let result = set_attributes(
        to_path,
        meta.file_attributes() & kept | FILE_ATTRIBUTE_ARCHIVE,
    );
    if meta.file_attributes() & kept == 0 {
        tolerant(result).map(drop)
    } else {
        result
    }
}

/// The streams of a file beside its content, such as `:Zone.Identifier:$DATA`.
fn named_streams(path: &Path) -> io::Result<Vec<OsString>> {
    let path = wide(path)?;
    let mut found = WIN32_FIND_STREAM_DATA::default();
    // SAFETY: `path` ends in NUL, and `found` is the structure that this level of detail fills in.
    let search = unsafe {
        FindFirstStreamW(
            path.as_ptr(),
            FindStreamInfoStandard,
            (&raw mut found).cast(),
            0,
        )
    };
    let is_at_end = |error: &io::Error| super::is_code(error, ERROR_HANDLE_EOF);
    let mut names = Vec::new();
    if search == INVALID_HANDLE_VALUE {
        let error = io::Error::last_os_error();
        // Any other error says nothing of the streams, which would then be lost.
        return if is_at_end(&error) || is_unsupported(&error) {
            Ok(names)
        } else {
            Err(error)
        };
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
            let error = io::Error::last_os_error();
            // SAFETY: the search is open, and is not used again.
            unsafe { FindClose(search) };
            return if is_at_end(&error) {
                Ok(names)
            } else {
                Err(error)
            };
        }
    }
}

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

/// On Windows a write removes no metadata.
pub struct Restore;

impl Restore {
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
    Ok(real_path(path)?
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
