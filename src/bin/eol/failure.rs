//! Turning an error into its cause and the way out.

use std::fmt;
use std::io::{self, ErrorKind};

use crate::sys;

/// An error with its own way out, in place of the one that its cause suggests.
#[derive(Debug)]
pub struct Advised {
    pub what: &'static str,
    pub advice: &'static str,
}

impl fmt::Display for Advised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.what)
    }
}

pub fn cause(error: &anyhow::Error) -> Option<&io::Error> {
    error.chain().find_map(|link| link.downcast_ref())
}

pub fn kind(error: &anyhow::Error) -> Option<ErrorKind> {
    cause(error).map(io::Error::kind)
}

pub fn is_out_of_space(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
}

/// The system's words for `error`, without its number.
pub fn strerror(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().trim_end_matches('.').to_owned()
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
    let advice = error.downcast_ref::<Advised>().map(|advised| advised.advice).or_else(|| cause(error).map(advice));
    parts.join(": ") + &advice.map_or(String::new(), |advice| format!("; {advice}"))
}

pub fn advice(error: &io::Error) -> &'static str {
    match error.kind() {
        _ if sys::is_held_open(error) => "another program holds it open: close that, and run again",
        _ if sys::is_link_loop(error) => "mend or remove the link",
        ErrorKind::NotFound | ErrorKind::NotADirectory => "check the name, and where any link in it points",
        ErrorKind::PermissionDenied => "change the permissions, or run as a user who has them",
        _ if is_out_of_space(error) => "free enough space for a converted copy, and run again",
        ErrorKind::FileTooLarge => "raise the limit on file size (ulimit -f), and run again",
        ErrorKind::ReadOnlyFilesystem => "mount it writable, or write elsewhere with --output",
        ErrorKind::InvalidFilename => "the name or the whole path is past the system's limit: shorten it",
        ErrorKind::IsADirectory => "name a file",
        _ => "run again once that is mended",
    }
}
