//! Reading a rule file within its limits, and naming it afterwards.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::Arc;

use super::{Loaded, notes, shown};
use crate::model::{RuleFileError, RuleLine, failure, rule_files};
use crate::sys::{self, escape};

/// No real rule file comes near this, and each is held in memory.
pub(super) const MAX_BYTES: u64 = 16 * 1024 * 1024;

/// What is made of a rule file that is a symbolic link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Links {
    Followed,
    /// Git follows no link to a `.gitignore` or `.gitattributes` in a working tree.
    PassedOver,
}

/// Why a rule file that is there cannot be read.
pub(super) enum ReadError {
    System(io::Error),
    /// It is in the index, and cannot be had from there.
    Git(anyhow::Error),
    Directory,
    NotRegular,
    TooLarge,
    HoldsNul,
    /// The line with this number means nothing.
    BadLine(usize),
}

impl ReadError {
    /// The cause, as a clause.
    pub(super) fn cause(&self) -> String {
        match self {
            ReadError::System(error) => format!("cannot read it ({})", failure::strerror(error)),
            ReadError::Git(error) => format!("cannot read it from the index ({error})"),
            ReadError::Directory | ReadError::NotRegular => "it is not a regular file".to_owned(),
            ReadError::TooLarge => "it is larger than 16 MiB".to_owned(),
            ReadError::HoldsNul => {
                "it holds a NUL, as UTF-16 does, and its own tools cannot read that".to_owned()
            }
            ReadError::BadLine(line) => {
                format!("line {line} is not a section, a `key = value` or a comment")
            }
        }
    }

    fn way_out(&self) -> &'static str {
        match self {
            ReadError::System(error) => failure::advice(error),
            ReadError::Directory | ReadError::NotRegular => "rename it",
            ReadError::TooLarge => "shorten it",
            ReadError::Git(_) => "do that",
            ReadError::HoldsNul => "save it as UTF-8 (from UTF-16: eol --to lf --to-utf8 FILE)",
            ReadError::BadLine(_) => "mend it",
        }
    }
}

/// What reading a rule file comes to: its bytes, if it is there.
pub(super) type Read = Result<Option<Vec<u8>>, ReadError>;

pub(super) fn read(path: &Path, links: Links) -> Read {
    // Looking before opening: a FIFO under this name would never answer.
    let meta = if links == Links::Followed {
        fs::metadata(path)
    } else {
        fs::symlink_metadata(path)
    };
    let is_missing =
        |error: &io::Error| matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory);
    if meta
        .as_ref()
        .map_or_else(is_missing, fs::Metadata::is_symlink)
    {
        return Ok(None);
    }
    let meta = meta.map_err(ReadError::System)?;
    if !meta.is_file() {
        return Err(if meta.is_dir() {
            ReadError::Directory
        } else {
            ReadError::NotRegular
        });
    }
    if meta.len() > MAX_BYTES {
        return Err(ReadError::TooLarge);
    }
    fs::read(path).map(Some).map_err(ReadError::System)
}

/// Like [`read`], for a file that git goes on without if it is out of reach.
pub(super) fn read_if_possible(path: &Path) -> Option<Vec<u8>> {
    // Git documents `/dev/null` for "no settings", on Windows too. Git Bash hands it on as `nul`.
    if path == Path::new("/dev/null") || sys::is_device_name(path) {
        return None;
    }
    match read(path, Links::Followed) {
        Err(ReadError::System(error)) => notes::if_there(path, Err(error)),
        read => read.ok()?,
    }
}

/// What a kind of rule file is to the user.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RuleFileKind {
    Ignore,
    Rules,
}

impl RuleFileKind {
    /// The problem that `trouble` with the file at `path` makes for the files under it.
    pub(super) fn problem(self, path: &Path, trouble: &ReadError) -> Arc<RuleFileError> {
        let flag = if self == RuleFileKind::Ignore {
            "--no-ignore"
        } else {
            "--no-rules"
        };
        let cause = trouble.cause();
        let way_out = trouble.way_out();
        let message =
            format!("{cause}; the files under it are left alone; {way_out}, or pass {flag}");
        Arc::new(RuleFileError {
            file: shown(path),
            message,
        })
    }

    /// The text that was `read` from `path`, if that is a file of this kind.
    pub(super) fn text(self, path: &Path, read: Read) -> Loaded<Option<Vec<u8>>> {
        // People keep scratch directories named `.ignore`.
        if self == RuleFileKind::Ignore && matches!(read, Err(ReadError::Directory)) {
            return Ok(None);
        }
        let Some(text) = read.map_err(|trouble| self.problem(path, &trouble))? else {
            return Ok(None);
        };
        if !text.contains(&0) {
            return Ok(Some(text));
        }
        let is_wide = eol::Survey::of(&text).encoding.unit_len() > 1;
        if is_wide && self == RuleFileKind::Rules {
            return Err(self.problem(path, &ReadError::HoldsNul));
        }
        // Git has no say in eol's own ignore files, so those may be what PowerShell's `>` writes.
        if is_wide
            && rule_files::OWN_IGNORE_FILES
                .iter()
                .any(|name| path.ends_with(name))
        {
            let decoded = eol::Options::new(eol::Ending::Lf)
                .to_utf8(true)
                .convert(&text);
            return decoded
                .map(|text| Some(text.into_owned()))
                .map_err(|_| self.problem(path, &ReadError::HoldsNul));
        }
        if is_wide {
            notes::add(format!(
                "{}: git cannot read UTF-16, so its lines do not count; {}",
                shown(path),
                ReadError::HoldsNul.way_out()
            ));
            return Ok(None);
        }
        Ok(Some(cut_at_nuls(&text)))
    }
}

/// Git and the EditorConfig core both read each line as far as its first NUL.
pub(super) fn cut_at_nuls(text: &[u8]) -> Vec<u8> {
    let lines = text
        .split(|&byte| byte == b'\n')
        .map(|line| line.split(|&byte| byte == 0).next().unwrap_or_default());
    lines.collect::<Vec<_>>().join(&b'\n')
}

/// Where a rule file is, for naming its lines.
pub(super) struct RuleFile {
    file: String,
    directory_len: usize,
}

impl RuleFile {
    /// The file at `path`, whose patterns start from the directory with a key of `directory_len`
    /// bytes.
    pub(super) fn new(path: &Path, directory_len: usize) -> RuleFile {
        RuleFile {
            file: shown(path),
            directory_len,
        }
    }

    /// Its line `line`, which is for `pattern` and reads `words`.
    pub(super) fn source(&self, line: usize, pattern: String, words: &str) -> &'static RuleLine {
        Box::leak(Box::new(RuleLine {
            file: self.file.clone(),
            line,
            words: escape::text(words),
            pattern,
            directory_len: self.directory_len,
        }))
    }
}
