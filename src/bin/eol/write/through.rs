//! `--write-through`: overwriting the original's own inode from a finished copy.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow};

use super::flush::flush;
use super::temp::TempFile;
use super::{advice, guard};
use crate::model::failure::{self, Cannot};
use crate::sys::{self, Lease, Stamp, escape};

/// A private file for the copy: beside `path` if its directory allows, and else in the system's.
pub(super) fn create_copy(path: &Path) -> Result<(TempFile, File)> {
    let beside = TempFile::create_copy(sys::parent_of(path));
    beside
        .or_else(|_| TempFile::create_copy(&std::env::temp_dir()))
        .context(Cannot::CreateCopy.advising("set TMPDIR to a writable directory"))
}

/// A file that holds all of its new content.
pub(super) struct Overwritten {
    file: File,
    /// Whether it has got back the setuid bits and capabilities that a write takes off.
    privileges: io::Result<()>,
}

impl Overwritten {
    /// Gives it the time `modified`, if there is one, and reports any metadata that it has lost.
    pub(super) fn finish(self, modified: Option<SystemTime>) -> Result<()> {
        self.privileges
            .context("converted, but cannot give it back its setuid bits or capabilities")?;
        super::original::set_modified(&self.file, modified).context("converted")
    }
}

/// Overwrites the file at `path` from `copy`. With a `stamp`, the file must still have that, and no writer. After an error
/// the file has its old content, unless `temp` has been kept.
pub(super) fn overwrite(
    path: &Path,
    stamp: Option<Stamp>,
    copy: File,
    temp: &mut TempFile,
    sync: bool,
) -> Result<Overwritten> {
    const CANNOT: &str = "cannot overwrite it";
    // The lease must end here, or our own opening for writing would wait for it.
    let lease = stamp.map(|stamp| guard::lease_if_unchanged(path, stamp));
    let was_unused = lease.transpose()?.is_some_and(Lease::finds_file_unused);
    let (file, restore) = sys::open_for_overwriting(path).context(CANNOT)?;
    if !sys::hold_off_other_programs(&file) && was_unused {
        return Err(advice::has_writer(path));
    }
    let old_len = file.metadata().context(CANNOT)?.len();
    if stamp.is_some_and(|stamp| stamp.len != old_len) {
        return Err(guard::changed_meanwhile());
    }
    let new_len = copy.metadata().context(CANNOT)?.len();
    // Whether the file can be cut short must be known before a byte of it is overwritten.
    if new_len < old_len
        && let Err(error) = file.set_len(old_len)
        && sys::is_unsupported(&error)
    {
        return Err(error).context(CANNOT);
    }
    let transfer = |from: u64, to: u64| {
        (&copy).seek(SeekFrom::Start(from))?;
        (&file).seek(SeekFrom::Start(from))?;
        let copied = io::copy(&mut (&copy).take(to - from), &mut &file)?;
        if copied < to - from {
            Err(io::Error::from(io::ErrorKind::UnexpectedEof))
        } else {
            Ok(())
        }
    };

    // What is added goes first, so a full disk shows while the old content can still be had back.
    let overwritten = match transfer(old_len.min(new_len), new_len) {
        Err(error) if file.set_len(old_len).is_ok() => {
            let _ = restore.apply(&file);
            return Err(error).context(CANNOT);
        }
        grown => grown
            .and_then(|()| transfer(0, old_len.min(new_len)))
            .and_then(|()| {
                if new_len < old_len {
                    file.set_len(new_len)
                } else {
                    Ok(())
                }
            })
            .and_then(|()| if sync { flush(&file) } else { Ok(()) }),
    };
    let privileges = restore.apply(&file);
    if let Err(error) = overwritten {
        temp.keep();
        let cause = failure::strerror(&error);
        let copy = escape::name(temp.path());
        return Err(anyhow!(
            "{CANNOT}: {cause}; it may be half written, so copy the whole result over it from {copy}"
        ));
    }
    Ok(Overwritten { file, privileges })
}
