//! What `--explain` says of a file whose trouble may not be its CRs and LFs.

use std::fmt;

use eol::{Binary, Encoding};

use super::{Skip, counted};

/// Something in the way that a file is saved which trips programs, or kept `eol` from its lines.
#[derive(Clone, Debug, PartialEq)]
pub enum Oddity {
    /// It is not read as text. `is_plainly_text` says that the way out is worth taking.
    NotRead {
        skip: Skip,
        is_plainly_text: bool,
    },
    Wide(Encoding),
    Utf8Bom,
    /// It has this many NELs, U+2028s and U+2029s.
    UnicodeBreaks(u64),
    /// It is in a legacy code page, and has no CR or LF but the byte that Latin-1 has for NEL.
    LegacyNels,
    /// It has this many CRs within lines.
    LoneCrs(u64),
}

impl Oddity {
    /// What a command achieves, and the command, for the file whose name a shell reads in `path`.
    pub fn remedy(&self, path: &str) -> Option<(&'static str, String)> {
        let converting = |what, flags: &str| Some((what, format!("eol {flags} {path}")));
        let piping =
            |what, first: &str, flags| Some((what, format!("{first} {path} | eol {flags}")));
        let looking = |first| piping("to see the endings of what it holds", first, "--info");
        match self {
            Oddity::NotRead {
                skip: Skip::Binary(Binary::Format(format)),
                ..
            } => match *format {
                "gzip" | "bzip2" | "zstd" => looking(&format!("{format} -dc")),
                "zip" => looking("unzip -p"),
                "EBCDIC" => piping("to read it", "iconv -f IBM037 -t UTF-8", "--unicode-breaks"),
                _ => None,
            },
            Oddity::NotRead {
                skip: Skip::LooksWide(encoding),
                is_plainly_text: true,
            } => {
                let name = encoding.to_string().to_lowercase();
                converting(
                    "to make it UTF-8 with LF",
                    &format!("--encoding {name} --to-utf8"),
                )
            }
            Oddity::NotRead {
                skip: Skip::Binary(_) | Skip::Malformed(..),
                is_plainly_text: true,
            } => converting("to convert it all the same", "--force"),
            Oddity::NotRead { .. } => None,
            Oddity::Wide(_) => converting("if it is for such a tool", "--to-utf8"),
            Oddity::Utf8Bom => converting("if it is for such a program", "--bom remove"),
            Oddity::UnicodeBreaks(_) => {
                converting("if they are meant as line breaks", "--unicode-breaks")
            }
            Oddity::LegacyNels => piping(
                "to read it as that",
                "iconv -f ISO-8859-1 -t UTF-8",
                "--unicode-breaks",
            ),
            Oddity::LoneCrs(_) => converting("if they are meant as line breaks", "--lone-cr merge"),
        }
    }
}

impl fmt::Display for Oddity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Oddity::NotRead { skip: skip @ Skip::TwoEncodings, .. } => skip.fmt(f),
            Oddity::NotRead { skip, .. } => {
                // What follows the semicolon is advice, which `remedy` gives as a command.
                let reason = skip.to_string();
                let reason = reason.split_once("; ").map_or(&reason[..], |(reason, _)| reason);
                write!(f, "{reason}, so its line endings were not looked at")
            }
            Oddity::Wide(encoding) => write!(f, "it is {encoding}, which grep, git and most Unix tools take for binary"),
            Oddity::Utf8Bom => f.write_str("it starts with a BOM, which shells and many parsers take for a part of the first line"),
            Oddity::UnicodeBreaks(count) => write!(
                f,
                "it has {} (NEL, U+2028 or U+2029), at which most tools start no new line",
                counted(*count, "Unicode line break")
            ),
            Oddity::LegacyNels => f.write_str("it is not UTF-8, and has no CR or LF but the byte 0x85, which in Latin-1 is the line break NEL"),
            Oddity::LoneCrs(count) => write!(
                f,
                "it has {} within a line, which most tools show as ^M, and a terminal by writing over that line",
                counted(*count, "CR")
            ),
        }
    }
}
