//! A file that is to be replaced, and the temporary file that takes over its metadata.

use std::fs::{File, Metadata};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, bail};

use super::advice;
use super::temp::TempFile;
use crate::input::Out;
use crate::model::WriteOptions;
use crate::model::failure::Cannot;
use crate::sys::{self, Stamp, parent_of};

/// Writes the new content.
pub type Fill<'a> = &'a mut dyn FnMut(Out) -> Result<()>;

/// An open file, as it was before it was read.
pub struct Original<'a> {
    file: &'a File,
    pub(super) meta: Metadata,
    pub(super) stamp: Stamp,
    /// The time for `keep_mtime` to keep.
    pub modified: Option<SystemTime>,
}

impl Original<'_> {
    /// Looks at `file`, which must be a regular one.
    pub fn stat(file: &File) -> Result<Original<'_>> {
        let meta = file.metadata().context(Cannot::Read)?;
        if !meta.is_file() {
            bail!("it is not a regular file; name a file");
        }
        Ok(Original {
            stamp: Stamp::from_open_file(file, &meta).context(Cannot::Read)?,
            modified: meta.modified().ok(),
            file,
            meta,
        })
    }

    pub fn file(&self) -> &File {
        self.file
    }

    pub fn len(&self) -> u64 {
        self.meta.len()
    }

    pub(super) fn time_to_keep(&self, write_options: &WriteOptions) -> Option<SystemTime> {
        if write_options.keep_mtime {
            self.modified
        } else {
            None
        }
    }

    /// Makes the replacement go over the link at `path`, where it would go over this file.
    pub fn behind_link(mut self, path: &Path) -> Result<Self> {
        self.stamp = Stamp::at(path).context(Cannot::Read)?;
        Ok(self)
    }
}

/// A temporary file beside `path`, with what `fill` writes and all the metadata of `original`.
pub(super) fn fill_replacement(
    path: &Path,
    original: &Original,
    write_options: &WriteOptions,
    modified: Option<SystemTime>,
    fill: Fill,
) -> Result<(TempFile, File)> {
    // Only its owner can read it, and only if the original's can, until it gets the original's
    // mode.
    let created = TempFile::create(parent_of(path), 0o200 | (sys::mode(&original.meta) & 0o400));
    let (temp, file) = created.map_err(|error| advice::cannot_create(error, path))?;

    let kept_owner = sys::copy_owner(original.file, &original.meta, &file, temp.path());
    let has_new_owner = kept_owner.is_err();
    if !write_options.allow_new_owner {
        kept_owner.map_err(|error| advice::cannot_keep_owner(error, path, &original.meta))?;
    }
    fill(&mut &file)?;
    // After the content: a write takes setuid bits and capabilities off.
    sys::copy_metadata(
        original.file,
        path,
        &original.meta,
        &file,
        temp.path(),
        has_new_owner,
    )
    .map_err(|error| advice::cannot_keep_metadata(error, path))?;
    set_modified(&file, modified)?;
    Ok((temp, file))
}

/// Gives `file` the modification time `time`, if there is one.
pub(super) fn set_modified(file: &File, time: Option<SystemTime>) -> Result<()> {
    time.map_or(Ok(()), |time| file.set_modified(time))
        .context("cannot keep its modification time")
}
