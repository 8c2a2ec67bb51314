//! What the user should know about a file that did not fail.

use std::fmt;

use eol::Encoding;

/// Something the user should know about a file that did not fail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// So many lone CRs stayed as data.
    KeptCrs(u64),
    /// Every line ended in CR CR LF.
    Merged,
    /// CR CR LF was taken as two breaks.
    CouldMerge,
    UnclosedQuote {
        line: u64,
    },
    BomNotAdded,
    BomNotRemoved(Encoding),
    NoUnicodeBreaks,
    /// So many other names keep the old content.
    HardLinks(u64),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Note::KeptCrs(count) => {
                let crs = counted(*count, "lone CR");
                write!(f, "kept {crs}; --lone-cr convert makes each a line break")
            }
            Note::Merged => f.write_str(
                "every line ends in CR CR LF, as if converted twice; each is merged into one ending",
            ),
            Note::CouldMerge => f.write_str("CR CR LF is taken as two line breaks; --lone-cr merge takes it as one"),
            Note::UnclosedQuote { line } => write!(
                f,
                "the quote on line {line} never closes, so this is plain text, not CSV"
            ),
            Note::BomNotAdded => f.write_str("no BOM is added, because the text is not Unicode"),
            Note::BomNotRemoved(encoding) => write!(
                f,
                "the BOM stays, because it identifies {encoding}; with --to-utf8 it can go"
            ),
            Note::NoUnicodeBreaks => f.write_str("--unicode-breaks does not apply, because the text is not Unicode"),
            Note::HardLinks(others) => write!(
                f,
                "it had {}, where the old content stays; \
                 --write-through converts all names at once",
                counted(*others, "other hard link")
            ),
        }
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
