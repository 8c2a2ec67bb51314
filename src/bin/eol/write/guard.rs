//! Making sure that replacing a file loses nothing that another program writes to it.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::advice;
use super::temp::TempFile;
use crate::sys::{self, Lease, Stamp, escape};

/// A lease on the file at `path`. Fails if that is open for writing, or no longer has this `stamp`.
pub(super) fn lease_if_unchanged(path: &Path, stamp: Stamp) -> Result<Lease> {
    let lease = Lease::take(path).ok_or_else(|| advice::has_writer(path))?;
    let now = match Stamp::at(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        now => Some(now.context("cannot tell whether it changed while it was converted")?),
    };
    if !now.is_some_and(|now| stamp.is_unchanged(&now)) {
        return Err(changed_meanwhile());
    }
    if lease.is_broken() {
        return Err(advice::has_writer(path));
    }
    Ok(lease)
}

pub(super) fn changed_meanwhile() -> anyhow::Error {
    anyhow!("another program changed it meanwhile, so it was not converted; run again")
}

/// Exchanges `new` with the file at `path`, which has this `lease`. Returns `false` if the system
/// cannot exchange two names.
///
/// A program that has broken the lease is about to write to the old file. Unlike a rename, the
/// exchange can then be undone.
pub(super) fn exchange(new: &mut TempFile, path: &Path, lease: &Lease) -> Result<bool> {
    let len = |file: &TempFile| {
        fs::symlink_metadata(file.path())
            .map(|meta| meta.len())
            .ok()
    };
    let len_before = len(new);
    match sys::exchange(new.path(), path) {
        Ok(()) => {}
        // An old container refuses the system calls that it does not know.
        Err(error)
            if sys::is_unsupported(&error)
                || matches!(
                    error.kind(),
                    ErrorKind::Unsupported | ErrorKind::PermissionDenied
                ) =>
        {
            return Ok(false);
        }
        Err(error) => return Err(advice::cannot_replace(error, path)),
    }
    if !lease.is_broken() {
        return Ok(true);
    }
    // A second writer may have opened the new file in the moment that it had the name.
    let is_undone = sys::exchange(new.path(), path).is_ok();
    if is_undone && Lease::take(new.path()).is_some() && len(new) == len_before {
        return Err(advice::has_writer(path));
    }
    new.keep();
    bail!(
        "other programs wrote to it while it was replaced; some of what they wrote is at the end of {}; copy that back, and stop them before you run again",
        escape::name(new.path())
    )
}
