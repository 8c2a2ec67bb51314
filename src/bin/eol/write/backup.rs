//! `--backup`: keeping the original under a second name, which is never overwritten.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::flush::flush;
use super::original::{Original, fill_replacement};
use super::temp::TempFile;
use crate::input::Out;
use crate::model::WriteOptions;
use crate::model::failure::Cannot;
use crate::sys::{self, Stamp, escape};

/// The original's content under a temporary name, on disk, that has only to become the backup.
pub(super) struct Prepared {
    temp: TempFile,
    path: PathBuf,
}

/// Fails before any work is done, if the backup's name is taken.
pub(super) fn ensure_free(path: &Path, suffix: &str) -> Result<()> {
    let backup = backup_path(path, suffix);
    match fs::symlink_metadata(&backup) {
        Ok(_) => Err(failure(&backup, ErrorKind::AlreadyExists.into())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) => Err(failure(&backup, error)),
    }
}

/// Prepares the backup of the file at `path`, which was seen as `stamp`.
///
/// The original's own inode serves if the rename is going to leave it with no other name. That
/// costs no copy and no flush. A link moves the inode's change time, which `stamp` is told.
pub(super) fn prepare(
    path: &Path,
    suffix: &str,
    stamp: &mut Stamp,
    write_options: &WriteOptions,
) -> Result<Prepared> {
    let backup = backup_path(path, suffix);
    let is_as_read = Stamp::at(path).is_ok_and(|now| stamp.is_unchanged(&now));
    if cfg!(unix)
        && is_as_read
        && !write_options.write_through
        && stamp.links == 1
        && let Ok(temp) = TempFile::link_to(path)
    {
        stamp.links += 1;
        return Ok(Prepared { temp, path: backup });
    }

    let copy = || {
        let file = sys::open_for_reading(path)?;
        let original = Original::stat(&file)?;
        let write_options = WriteOptions {
            allow_new_owner: true,
            ..write_options.clone()
        };
        let mut fill = |out: Out| Ok(io::copy(&mut &file, out).map(drop)?);
        let (temp, copy) = fill_replacement(path, &original, &write_options, None, &mut fill)?;
        // The content is what a backup is for, so it may go without its time.
        if let Some(error) = original
            .modified
            .and_then(|time| copy.set_modified(time).err())
            .filter(|error| !sys::is_unsupported(error))
        {
            return Err(error.into());
        }
        if write_options.sync {
            flush(&copy).context(Cannot::Flush)?;
        }
        sys::close(copy)?;
        anyhow::Ok(temp)
    };
    Ok(Prepared {
        temp: copy().with_context(|| cannot_make(&backup))?,
        path: backup,
    })
}

impl Prepared {
    /// Renames the temporary file to the backup's name, and returns that name.
    pub(super) fn publish(mut self) -> Result<PathBuf> {
        self.temp
            .rename_to_new(&self.path)
            .map_err(|error| failure(&self.path, error))?;
        Ok(self.path)
    }
}

fn backup_path(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn cannot_make(backup: &Path) -> String {
    format!("cannot make the backup {}", escape::name(backup))
}

fn failure(backup: &Path, error: io::Error) -> anyhow::Error {
    match error.kind() {
        ErrorKind::AlreadyExists => {
            anyhow!(
                "{}: it exists already; remove it, or choose --backup=SUFFIX",
                cannot_make(backup)
            )
        }
        _ => anyhow::Error::new(error).context(cannot_make(backup)),
    }
}
