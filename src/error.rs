//! Why a conversion can fail.

use std::{fmt, io};

/// Why a conversion failed. Only [`Options::to_utf8`](crate::Options::to_utf8) and
/// [`Options::csv`](crate::Options::csv) make that possible.
///
/// The adapters return it inside an [`io::Error`] of kind `InvalidData`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// UTF-16 or UTF-32 input holds something that is no character, so it has no UTF-8 form.
    #[non_exhaustive]
    Malformed {
        /// The line it is on, from 1.
        line: u64,
    },
    /// A quoted CSV field is still open at the end of the input.
    #[non_exhaustive]
    UnclosedQuote {
        /// The line it opens on, from 1.
        line: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Malformed { line } => {
                write!(f, "line {line} holds a code unit that has no UTF-8 form")
            }
            Error::UnclosedQuote { line } => write!(f, "the quote on line {line} never closes"),
        }
    }
}

impl std::error::Error for Error {}

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, error)
    }
}
