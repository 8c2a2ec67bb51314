//! Reading a rule file, and naming it afterwards.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use super::Loaded;
use crate::model::{Problem, Source, failure};
use crate::sys::{self, escape};

/// No real rule file comes near this, and each is held in memory.
const MOST_BYTES: u64 = 16 * 1024 * 1024;

/// Whether a rule file may be a symbolic link.
#[derive(Clone, Copy)]
pub struct Links {
    follow: bool,
}

/// Git follows no link to a `.gitignore` or `.gitattributes` in a working tree.
pub const IN_GIT: Links = Links { follow: false };
/// Every other rule file may be a link.
pub const ELSEWHERE: Links = Links { follow: true };

/// The line `line` of the rule file `file`, whose words are `text`.
pub(super) fn source(file: &str, line: usize, text: &str) -> Arc<Source> {
    Arc::new(Source {
        shown: format!("{file}:{line}: {}", escape::text(text)),
    })
}

/// What a kind of rule file is to the user.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Ignore,
    Rules,
}

impl Kind {
    /// The problem of the file at `path`, from its cause and the way out.
    pub(super) fn problem(self, path: &Path, cause: &str, way_out: &str) -> Arc<Problem> {
        let flag = if self == Kind::Ignore {
            "--no-ignore"
        } else {
            "--no-rules"
        };
        let message = format!(
            "{cause}, so the files under it are left alone; {way_out}, or disregard it with {flag}"
        );
        Arc::new(Problem {
            file: shown(path),
            message,
        })
    }

    /// The bytes of the file at `path`, if there is one.
    pub(super) fn read(self, path: &Path, links: Links) -> Loaded<Option<Vec<u8>>> {
        let unreadable = |error: std::io::Error| {
            self.problem(
                path,
                &format!("cannot read it ({})", failure::strerror(&error)),
                failure::advice(&error),
            )
        };
        // Looking before opening: a FIFO under this name would never answer.
        let meta = match if links.follow {
            fs::metadata(path)
        } else {
            fs::symlink_metadata(path)
        } {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(None);
            }
            meta => meta.map_err(unreadable)?,
        };
        // People keep scratch folders named `.ignore`.
        if meta.is_symlink() || (meta.is_dir() && self == Kind::Ignore) {
            return Ok(None);
        }
        if !meta.is_file() {
            return Err(self.problem(path, "it is not a regular file", "rename it"));
        }
        if meta.len() > MOST_BYTES {
            return Err(self.problem(path, "it is larger than 16 MiB", "shorten it"));
        }
        let bytes = fs::read(path).map_err(unreadable)?;
        if bytes.contains(&0) {
            let way_out = "save it as UTF-8 (from UTF-16: eol --to lf --to-utf8 --bom remove FILE)";
            return Err(self.problem(
                path,
                "it holds a NUL, as UTF-16 does, and its own tools cannot read that",
                way_out,
            ));
        }
        Ok(Some(bytes))
    }
}

/// The real `path` for a message: from the current folder, if it lies below.
pub(super) fn shown(path: &Path) -> String {
    escape::name(
        sys::current_folder()
            .and_then(|here| path.strip_prefix(here).ok())
            .unwrap_or(path),
    )
}
