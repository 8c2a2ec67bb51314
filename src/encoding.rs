//! The encodings that differ in how CR and LF are written, and the marks that announce them.

use std::fmt;

use crate::Ending;

/// How a text is encoded, as far as its line endings are concerned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, and so ASCII.
    #[default]
    Utf8,
    /// Not Unicode, but with ASCII's CR and LF: Latin-1, Shift-JIS, GB18030 and the like.
    Legacy,
    /// UTF-16, little-endian.
    Utf16Le,
    /// UTF-16, big-endian.
    Utf16Be,
    /// UTF-32, little-endian.
    Utf32Le,
    /// UTF-32, big-endian.
    Utf32Be,
}

/// What the first bytes of a text say about its BOM.
pub(crate) enum Start {
    Bom(Encoding),
    NoBom,
    /// It takes more bytes to tell.
    Undecided,
}

impl Encoding {
    /// The length of a code unit in bytes: 1, 2 or 4.
    #[inline]
    pub const fn unit_len(self) -> usize {
        match self {
            Encoding::Utf8 | Encoding::Legacy => 1,
            Encoding::Utf16Le | Encoding::Utf16Be => 2,
            Encoding::Utf32Le | Encoding::Utf32Be => 4,
        }
    }

    /// The byte order mark; empty for [`Legacy`](Self::Legacy), which has none.
    pub const fn bom(self) -> &'static [u8] {
        match self {
            Encoding::Utf8 => b"\xEF\xBB\xBF",
            Encoding::Legacy => b"",
            Encoding::Utf16Le => b"\xFF\xFE",
            Encoding::Utf16Be => b"\xFE\xFF",
            Encoding::Utf32Le => b"\xFF\xFE\0\0",
            Encoding::Utf32Be => b"\0\0\xFE\xFF",
        }
    }

    /// The bytes of `ending` in this encoding.
    #[inline]
    pub fn ending(self, ending: Ending) -> &'static [u8] {
        let crlf: &[u8] = match self {
            Encoding::Utf8 | Encoding::Legacy => b"\r\n",
            Encoding::Utf16Le => b"\r\0\n\0",
            Encoding::Utf16Be => b"\0\r\0\n",
            Encoding::Utf32Le => b"\r\0\0\0\n\0\0\0",
            Encoding::Utf32Be => b"\0\0\0\r\0\0\0\n",
        };
        let (cr, lf) = crlf.split_at(crlf.len() / 2);
        match ending {
            Ending::Lf => lf,
            Ending::Crlf => crlf,
            Ending::Cr => cr,
        }
    }

    /// Whether a code unit's most significant byte comes first.
    #[inline]
    pub(crate) const fn is_big_endian(self) -> bool {
        matches!(self, Encoding::Utf16Be | Encoding::Utf32Be)
    }

    /// The code unit at the start of `bytes`, which must hold one.
    #[inline]
    pub(crate) fn unit(self, bytes: &[u8]) -> u32 {
        match self {
            Encoding::Utf8 | Encoding::Legacy => bytes[0].into(),
            Encoding::Utf16Le => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Encoding::Utf16Be => u16::from_be_bytes([bytes[0], bytes[1]]).into(),
            Encoding::Utf32Le => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
            Encoding::Utf32Be => u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
        }
    }

    /// The longest start of `bytes` that is whole code units.
    pub(crate) fn whole_units(self, bytes: &[u8]) -> &[u8] {
        &bytes[..bytes.len() & !(self.unit_len() - 1)]
    }

    /// Looks for a BOM in the first bytes of a text; `is_all` says that no more will come.
    pub(crate) fn of_start(bytes: &[u8], is_all: bool) -> Start {
        // UTF-32LE's mark starts with UTF-16LE's, so it goes first.
        for encoding in [
            Encoding::Utf8,
            Encoding::Utf32Le,
            Encoding::Utf16Le,
            Encoding::Utf16Be,
            Encoding::Utf32Be,
        ] {
            if bytes.starts_with(encoding.bom()) {
                return Start::Bom(encoding);
            }
            if !is_all && encoding.bom().starts_with(bytes) {
                return Start::Undecided;
            }
        }
        Start::NoBom
    }
}

/// Writes the usual name, such as `UTF-16LE`, or `legacy`.
impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Legacy => "legacy",
            Encoding::Utf16Le => "UTF-16LE",
            Encoding::Utf16Be => "UTF-16BE",
            Encoding::Utf32Le => "UTF-32LE",
            Encoding::Utf32Be => "UTF-32BE",
        })
    }
}
