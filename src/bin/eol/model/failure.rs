//! Turning an error into what failed, why, and the way out.

use std::fmt;
use std::io::{self, ErrorKind};

use crate::sys;

/// What could not be done. An error carries it as context, so that callers can tell steps apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cannot {
    Read,
    Write,
    Flush,
    CreateTemporary,
    KeepOwner,
    KeepMetadata,
    Replace,
    /// Rename over a file that is a mount point.
    ReplaceMounted,
    /// Replace a file that another program has open for writing.
    ReplaceInUse,
    Spool,
    CreateCopy,
    ParseCsv,
    WriteUtf8,
}

impl Cannot {
    /// This failure, with `advice` in place of the way out that its cause suggests.
    pub fn advising(self, advice: impl Into<String>) -> Advised {
        Advised {
            what: self,
            advice: advice.into(),
        }
    }

    /// The step that `error` says failed, if it names one.
    pub fn named_by(error: &anyhow::Error) -> Option<Cannot> {
        let advised = error.downcast_ref::<Advised>().map(|advised| advised.what);
        advised.or_else(|| error.downcast_ref().copied())
    }
}

impl fmt::Display for Cannot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Cannot::Read => "cannot read it",
            Cannot::Write => "cannot write the result",
            Cannot::Flush => "cannot flush the result to disk",
            Cannot::CreateTemporary => "cannot create a temporary file beside it",
            Cannot::KeepOwner => "cannot keep its owner and group",
            Cannot::KeepMetadata => "cannot keep its permissions and attributes",
            Cannot::Replace => "cannot replace it",
            Cannot::ReplaceMounted => "cannot replace it, as happens to a bind-mounted file",
            Cannot::ReplaceInUse => {
                "another program has it open for writing, and its later output would be lost"
            }
            Cannot::Spool => "cannot keep it in a temporary file",
            Cannot::CreateCopy => "cannot create a copy beside it or in the temporary directory",
            Cannot::ParseCsv => "not valid CSV",
            Cannot::WriteUtf8 => "cannot write it as UTF-8",
        })
    }
}

/// A failure with its own way out.
#[derive(Debug)]
pub struct Advised {
    what: Cannot,
    advice: String,
}

impl fmt::Display for Advised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.what.fmt(f)
    }
}

/// The system's error behind `error`, if there is one.
pub fn cause(error: &anyhow::Error) -> Option<&io::Error> {
    error.chain().find_map(|link| link.downcast_ref())
}

/// Whether `error` comes of writing to a pipe whose reader has gone, which ends a run quietly.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    cause(error).is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
}

/// Whether the disk, or the user's share of it, is full.
pub fn is_out_of_space(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded
    )
}

/// The system's words for `error`, without its number.
pub fn strerror(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    words.trim_end_matches('.').to_owned()
}

/// `what failed: why; what to do`.
pub fn describe(error: &anyhow::Error) -> String {
    let mut parts = Vec::new();
    for link in error.chain() {
        if let Some(cause) = link.downcast_ref::<io::Error>() {
            parts.push(strerror(cause));
            break;
        }
        parts.push(link.to_string());
    }
    let own = error
        .downcast_ref::<Advised>()
        .map(|advised| advised.advice.as_str());
    match own.or_else(|| cause(error).map(advice)) {
        Some(advice) => format!("{}; {advice}", parts.join(": ")),
        None => parts.join(": "),
    }
}

/// The way out that a system error suggests.
pub fn advice(error: &io::Error) -> &'static str {
    if sys::is_held_open(error) {
        return "another program holds it open: close that, and run again";
    }
    if sys::is_link_loop(error) {
        return "mend or remove the link";
    }
    if is_out_of_space(error) {
        return "free enough space for a converted copy, and run again";
    }
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "check the name, and where any link in it points"
        }
        ErrorKind::PermissionDenied => "change the permissions, or run as a user who has them",
        ErrorKind::FileTooLarge => "raise the limit on file size (ulimit -f), and run again",
        ErrorKind::ReadOnlyFilesystem => "mount it writable, or write elsewhere with --output",
        ErrorKind::InvalidFilename => {
            "the name or the whole path is past the system's limit, so shorten it"
        }
        ErrorKind::IsADirectory => "name a file",
        ErrorKind::OutOfMemory => {
            "raise the limit on memory (ulimit -v), or leave the file out with --exclude"
        }
        _ => "run again once that is mended",
    }
}
