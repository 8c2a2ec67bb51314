//! The way out, where a file cannot be replaced. `--write-through` is named only if it would work.

use std::fs::Metadata;
use std::io::{self, ErrorKind};
use std::path::Path;

use anyhow::anyhow;

use crate::model::counted;
use crate::model::failure::Cannot;
use crate::sys;

/// `error` as the failure `what`, with `way_out`, and with `--write-through` if the user could
/// overwrite the file at `path`.
fn advised(error: io::Error, what: Cannot, way_out: &str, path: &Path) -> anyhow::Error {
    let also = if sys::may_overwrite(path) {
        ", or pass --write-through"
    } else {
        ""
    };
    anyhow::Error::new(error).context(what.advising(format!("{way_out}{also}")))
}

/// The file at `path` has `others` more names, which a replacement would not reach.
pub(super) fn has_other_links(others: u64, path: &Path) -> anyhow::Error {
    let for_all = if sys::may_overwrite(path) {
        "--write-through converts it under every name; "
    } else {
        ""
    };
    anyhow!(
        "it has {}, which would keep the old content, so it was not converted; \
         {for_all}--split-links converts this name alone, as a snapshot or a package store needs",
        counted(others, "other hard link")
    )
}

/// Another program has the file at `path` open for writing.
pub(super) fn has_writer(path: &Path) -> anyhow::Error {
    let way_out = format!(
        "stop the program that writes {}, or send the result to another file with -o FILE",
        sys::escape::name(path)
    );
    anyhow::Error::msg(Cannot::ReplaceInUse.advising(way_out))
}

/// No temporary file could be made beside `path`.
pub(super) fn cannot_create(error: io::Error, path: &Path) -> anyhow::Error {
    let way_out = match error.kind() {
        ErrorKind::PermissionDenied => "make its directory writable",
        ErrorKind::ReadOnlyFilesystem => "mount its directory writable",
        _ => return anyhow::Error::new(error).context(Cannot::CreateTemporary),
    };
    advised(error, Cannot::CreateTemporary, way_out, path)
}

/// The replacement of the file at `path` could not be given the owner and group of `meta`.
pub(super) fn cannot_keep_owner(error: io::Error, path: &Path, meta: &Metadata) -> anyhow::Error {
    let way_out = if sys::is_own(meta) {
        "give it a group that you are in with chgrp"
    } else if cfg!(windows) {
        "run as an administrator, or as its owner"
    } else {
        "run as root, or as its owner if that is in its group"
    };
    advised(error, Cannot::KeepOwner, way_out, path)
}

/// The replacement of the file at `path` could not be given its mode, ACL or attributes.
pub(super) fn cannot_keep_metadata(error: io::Error, path: &Path) -> anyhow::Error {
    if error.kind() != ErrorKind::PermissionDenied && !sys::is_unsupported(&error) {
        return anyhow::Error::new(error).context(Cannot::KeepMetadata);
    }
    let way_out = if sys::is_unsupported(&error) {
        "write elsewhere with --output"
    } else {
        "run as a user who may set them"
    };
    advised(error, Cannot::KeepMetadata, way_out, path)
}

/// The replacement could not be renamed over `path`.
pub(super) fn cannot_replace(error: io::Error, path: &Path) -> anyhow::Error {
    let is_mounted = matches!(
        error.kind(),
        ErrorKind::ResourceBusy | ErrorKind::CrossesDevices
    );
    if !is_mounted && !sys::is_unsupported(&error) {
        return anyhow::Error::new(error).context(Cannot::Replace);
    }
    let what = if is_mounted {
        Cannot::ReplaceMounted
    } else {
        Cannot::Replace
    };
    advised(error, what, "write elsewhere with --output", path)
}
