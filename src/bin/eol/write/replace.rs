//! Replacing a file so that, whatever happens, it holds all of its old content or all of its new.
//!
//! The new content is written to a temporary file beside the original, with the original's
//! metadata. That [`PendingWrite`] is flushed, alone or in a [`Batch`](super::Batch), and then
//! persisted: it takes the original's name, if no other program has changed the original in the
//! meantime, or has it open for writing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::flush::flush;
use super::original::{Fill, Original, fill_replacement, set_modified};
use super::temp::{self, TempFile};
use super::{advice, backup, guard, through};
use crate::model::WriteOptions;
use crate::model::failure::Cannot;
use crate::sys::{self, Stamp, parent_of};

/// New content, complete but not yet in place. Dropping it leaves no trace.
pub struct PendingWrite {
    temp: TempFile,
    /// Open until it is flushed, or joins a batch that has enough open files.
    pub(super) file: Option<File>,
    destination: PathBuf,
    /// What must still be at the destination, if anything was.
    replaces: Option<Stamp>,
    /// What other programs write to the file that is there must not be lost.
    is_guarded: bool,
    /// The file system that it is on, if it may share a flush with other files there.
    pub(super) device: Option<u64>,
    is_through: bool,
    modified: Option<SystemTime>,
    pub(super) len: u64,
}

/// Prepares new content for the file `original`, which is at `path`.
pub fn prepare_replacement(
    path: &Path,
    original: &Original,
    write_options: &WriteOptions,
    fill: Fill,
) -> Result<PendingWrite> {
    let links = original.stamp.links;
    if links > 1 && !write_options.write_through && !write_options.split_links {
        return Err(advice::has_other_links(links - 1, path));
    }
    if let Some(suffix) = &write_options.backup {
        backup::ensure_free(path, suffix)?;
    }
    let modified = original.time_to_keep(write_options);
    let (temp, file) = if write_options.write_through {
        let (temp, mut file) = through::create_copy(path)?;
        fill(&mut file)?;
        (temp, file)
    } else {
        fill_replacement(path, original, write_options, modified, fill)?
    };
    Ok(PendingWrite {
        temp,
        file: Some(file),
        destination: path.to_owned(),
        replaces: Some(original.stamp),
        is_guarded: true,
        device: Some(original.stamp.device),
        is_through: write_options.write_through,
        modified,
        len: original.len(),
    })
}

/// Prepares a new file for `path`, with the permissions of `like` less the umask.
pub fn prepare_new_file(
    path: &Path,
    like: Option<&Original>,
    write_options: &WriteOptions,
    fill: Fill,
) -> Result<PendingWrite> {
    let mode = like.map_or(0o666, |like| sys::mode(&like.meta) & 0o777);
    let (temp, mut file) =
        TempFile::create(parent_of(path), mode).context(Cannot::CreateTemporary)?;
    fill(&mut file)?;
    let modified = like.and_then(|like| like.time_to_keep(write_options));
    set_modified(&file, modified)?;
    Ok(PendingWrite {
        temp,
        file: Some(file),
        destination: path.to_owned(),
        replaces: None,
        is_guarded: false,
        device: None,
        is_through: false,
        modified,
        len: 0,
    })
}

impl PendingWrite {
    /// Lets it replace the file at its destination, whatever other programs do to that.
    pub fn unguarded(mut self) -> PendingWrite {
        self.is_guarded = false;
        self
    }

    /// The stamp that the file at the destination must still have, with no program writing to it.
    fn guard(&self) -> Option<Stamp> {
        self.replaces.filter(|_| self.is_guarded)
    }

    /// Gives a new file the permissions of `original`, whatever the umask has taken off.
    pub(super) fn with_permissions_of(mut self, original: &Original) -> Result<PendingWrite> {
        if let Some(file) = &self.file {
            let meta = file.metadata().context(Cannot::Write)?;
            self.device = Some(
                Stamp::from_open_file(file, &meta)
                    .context(Cannot::Write)?
                    .device,
            );
            let permissions = sys::plain_permissions(&original.meta);
            if permissions != sys::plain_permissions(&meta) {
                // A memory stick or a share may have no permissions at all.
                match file.set_permissions(permissions) {
                    Err(error) if !sys::is_unsupported(&error) => {
                        return Err(error).context(Cannot::KeepMetadata);
                    }
                    _ => {}
                }
            }
        }
        self.len = original.len();
        Ok(self)
    }

    /// Flushes this file alone, and puts it in place.
    pub fn persist(self, write_options: &WriteOptions) -> Result<()> {
        if write_options.sync
            && let Some(file) = &self.file
        {
            flush(file).context(Cannot::Flush)?;
        }
        self.persist_flushed(write_options)
    }

    /// Closes the temporary file. A network file system may report a failed write only on close.
    pub(super) fn close(&mut self) -> Result<()> {
        self.file
            .take()
            .map_or(Ok(()), sys::close)
            .context(Cannot::Write)
    }

    /// Renames the flushed file over its destination.
    pub(super) fn persist_flushed(mut self, write_options: &WriteOptions) -> Result<()> {
        let copy = if self.is_through {
            self.file.take()
        } else {
            None
        };
        self.close()?;
        let backup = match (&write_options.backup, &mut self.replaces) {
            (Some(suffix), Some(stamp)) => Some(backup::prepare(
                &self.destination,
                suffix,
                stamp,
                write_options,
            )?),
            _ => None,
        };

        let _no_signal = temp::hold_off_signals();
        let backup = backup.map(backup::Prepared::publish).transpose()?;
        let result = match copy {
            Some(copy) => match through::overwrite(
                &self.destination,
                self.guard(),
                copy,
                &mut self.temp,
                write_options.sync,
            ) {
                // The old content is gone, so the backup stays whatever else fails.
                Ok(overwritten) => return overwritten.finish(self.modified),
                Err(error) => Err(error),
            },
            // Whoever holds the file may write to it, so each attempt looks at it again.
            None => temp::retry_while_held(|| self.take_the_name()),
        };
        // The original is as it was, and a backup would only stand in the way of the next run.
        if result.is_err()
            && !self.temp.is_kept()
            && let Some(backup) = backup
        {
            let _ = fs::remove_file(backup);
        }
        result
    }

    fn take_the_name(&mut self) -> Result<()> {
        let path = &self.destination;
        if let Some(stamp) = self.guard() {
            let lease = guard::lease_if_unchanged(path, stamp)?;
            if guard::exchange(&mut self.temp, path, &lease)? {
                return Ok(());
            }
        }
        self.temp
            .rename_over(path)
            .map_err(|error| advice::cannot_replace(error, path))
    }
}
