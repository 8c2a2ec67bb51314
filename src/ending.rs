//! The three line endings.

use std::fmt;
use std::iter::Peekable;
use std::str::FromStr;

use crate::Split;
use crate::text::{self, Text};

/// A line ending.
///
/// ```
/// use eol::Ending;
///
/// let ending: Ending = "dos".parse()?;
/// assert_eq!(ending.as_str(), "\r\n");
/// assert_eq!(ending.to_string(), "CRLF");
/// # Ok::<(), eol::ParseEndingError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ending {
    /// `\n`, as on Unix.
    Lf,
    /// `\r\n`, as on Windows and in internet protocols.
    Crlf,
    /// `\r`, as on classic Mac OS.
    Cr,
}

impl Ending {
    /// The platform's own: CRLF on Windows, LF elsewhere.
    pub const NATIVE: Ending = if cfg!(windows) {
        Ending::Crlf
    } else {
        Ending::Lf
    };

    /// The characters themselves. For the name, use `Display`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Ending::Lf => "\n",
            Ending::Crlf => "\r\n",
            Ending::Cr => "\r",
        }
    }

    /// The characters themselves, as ASCII.
    pub const fn as_bytes(self) -> &'static [u8] {
        self.as_str().as_bytes()
    }

    /// Splits `text` at this ending and no other, as [`str::split`] would: `n` endings give
    /// `n + 1` pieces, and [`join`](Self::join) puts them back.
    ///
    /// ```
    /// let pieces: Vec<_> = eol::Ending::Crlf.split("a\r\nb\nc\r\n").collect();
    /// assert_eq!(pieces, ["a", "b\nc", ""]);
    /// ```
    pub fn split<T: Text + ?Sized>(self, text: &T) -> Split<'_, T::Slice> {
        Split::new(text.as_text(), self)
    }

    /// Puts this ending between `pieces`, and none after the last.
    ///
    /// ```
    /// assert_eq!(eol::Ending::Crlf.join(["a", "b"]), "a\r\nb");
    /// ```
    pub fn join<T: Text>(
        self,
        pieces: impl IntoIterator<Item = T>,
    ) -> <T::Slice as ToOwned>::Owned {
        let mut joined = Vec::new();
        for (index, piece) in pieces.into_iter().enumerate() {
            if index > 0 {
                joined.extend_from_slice(self.as_bytes());
            }
            joined.extend_from_slice(text::bytes(&piece));
        }
        text::owned::<T>(joined)
    }

    /// Takes one ending from the front of `chars`, or nothing if there is none.
    ///
    /// ```
    /// use eol::Ending;
    ///
    /// let mut chars = "\r\nx".chars().peekable();
    /// assert_eq!(Ending::take(&mut chars), Some(Ending::Crlf));
    /// assert_eq!(Ending::take(&mut chars), None);
    /// assert_eq!(chars.next(), Some('x'));
    /// ```
    pub fn take(chars: &mut Peekable<impl Iterator<Item = char>>) -> Option<Ending> {
        let cr = chars.next_if_eq(&'\r').is_some();
        let lf = chars.next_if_eq(&'\n').is_some();
        match (cr, lf) {
            (true, true) => Some(Ending::Crlf),
            (true, false) => Some(Ending::Cr),
            (false, true) => Some(Ending::Lf),
            (false, false) => None,
        }
    }
}

/// Writes the name: `LF`, `CRLF` or `CR`.
impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Ending::Lf => "LF",
            Ending::Crlf => "CRLF",
            Ending::Cr => "CR",
        })
    }
}

/// Reads a name in any letter case: `lf` or `unix`; `crlf`, `dos` or `windows`; `cr` or `mac`; or
/// `native`.
impl FromStr for Ending {
    type Err = ParseEndingError;

    fn from_str(name: &str) -> Result<Ending, ParseEndingError> {
        match name.to_ascii_lowercase().as_str() {
            "lf" | "unix" => Ok(Ending::Lf),
            "crlf" | "dos" | "windows" => Ok(Ending::Crlf),
            "cr" | "mac" => Ok(Ending::Cr),
            "native" => Ok(Ending::NATIVE),
            _ => Err(ParseEndingError),
        }
    }
}

/// A string is not the name of an [`Ending`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseEndingError;

impl fmt::Display for ParseEndingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("not a line ending: expected lf, crlf, cr or native")
    }
}

impl std::error::Error for ParseEndingError {}
