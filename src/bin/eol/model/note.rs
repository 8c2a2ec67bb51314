//! What the user should know about a file that did not fail.

use std::fmt;

use eol::Encoding;

#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    /// This many lone CRs stay as data.
    KeptCrs(u64),
    /// This many lone CRs become line breaks, in a text that has LFs too.
    ConvertedCrs(u64),
    /// A BOM comes before `#!`.
    BomBeforeShebang,
    UnclosedQuote {
        line: u64,
    },
    /// This many breaks in CSV cells keep another ending than the target.
    KeptCellBreaks(u64),
    BomNotAdded,
    BomNotRemoved(Encoding),
    NoUnicodeBreaks,
    /// The text is valid UTF-8, so it is not decoded from this code page.
    NotDecoded(String),
    /// The text becomes UTF-8, and still says that it has this encoding.
    StaleDeclaration(String),
    /// `--output` named this file, which was there already.
    Replaced(String),
}

/// What is said of a run as a whole.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum RunNote {
    Note(String),
    /// A file that the run goes by could not be read, so the run fails.
    Error(String),
}

impl Note {
    /// Makes this note speak for another file too, whose note is `other`.
    pub fn add(&mut self, other: &Note) {
        match (self, other) {
            (Note::KeptCrs(own), Note::KeptCrs(other))
            | (Note::ConvertedCrs(own), Note::ConvertedCrs(other))
            | (Note::KeptCellBreaks(own), Note::KeptCellBreaks(other)) => *own += other,
            _ => {}
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Note::KeptCrs(count) => write!(
                f,
                "kept {}; --lone-cr merge makes them line breaks",
                counted(*count, "lone CR")
            ),
            Note::ConvertedCrs(1) => {
                f.write_str("1 lone CR becomes a line break; --lone-cr keep takes it as data")
            }
            Note::ConvertedCrs(count) => write!(
                f,
                "{count} lone CRs become line breaks; --lone-cr keep takes them as data"
            ),
            Note::BomBeforeShebang => f.write_str(
                "a BOM comes before #!, so the system will not run it; --bom remove takes that off",
            ),
            Note::UnclosedQuote { line } => write!(
                f,
                "the quote on line {line} never closes, so this is plain text, not CSV"
            ),
            Note::KeptCellBreaks(count) => write!(
                f,
                "kept {} inside quoted cells; --no-csv converts those too",
                counted(*count, "line break")
            ),
            Note::BomNotAdded => f.write_str("no BOM is added, because the text is not Unicode"),
            Note::BomNotRemoved(encoding) => write!(
                f,
                "the BOM stays, because it identifies {encoding}; with --to-utf8 it can go"
            ),
            Note::NoUnicodeBreaks => {
                f.write_str("--unicode-breaks does not apply, because the text is not Unicode")
            }
            Note::NotDecoded(code_page) => {
                write!(f, "it is valid UTF-8, so it is not decoded as {code_page}")
            }
            Note::StaleDeclaration(name) => write!(
                f,
                "it still declares the encoding {name}; change that to UTF-8"
            ),
            Note::Replaced(file) => write!(
                f,
                "its result replaced the existing file {file}; to convert both files in place, leave out -o"
            ),
        }
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: u64, noun: &str) -> String {
    match (count, noun.strip_suffix("ory")) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ories"),
        (_, None) => format!("{count} {noun}s"),
    }
}
