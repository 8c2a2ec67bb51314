//! What became of one file: the value that the reporters print.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use eol::internal::{Change, Found};
use eol::{Binary, Encoding, Ending, Survey};

use crate::failure;
use crate::project::{Problem, Source};
use crate::rule::BuiltIn;

/// The exit status. A greater one outranks a lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    WouldChange = 1,
    Failed = 2,
}

/// How a file came to be handled, which drives every careful default.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Named,
    /// Found by a walk, or named under `--careful`.
    Walked,
    /// Standard input, a pipe or a device: it can be read only once.
    Stream,
}

pub struct Outcome {
    pub path: PathBuf,
    pub origin: Origin,
    pub status: Status,
    pub survey: Option<Survey>,
    pub target: Option<Ending>,
    /// The project's rule that named the target.
    pub rule: Option<Arc<Source>>,
    pub notes: Vec<Note>,
    /// For `--info -v`, where each ending runs in a mixed file.
    pub runs: Option<String>,
}

impl Outcome {
    pub fn new(path: PathBuf, origin: Origin, status: Status) -> Outcome {
        Outcome { path, origin, status, survey: None, target: None, rule: None, notes: Vec::new(), runs: None }
    }

    /// Records that what differed has been written.
    pub fn mark_converted(&mut self) {
        if let Status::Differs(change) = self.status {
            self.status = Status::Converted(change);
        }
    }

    pub fn change(&self) -> Option<Change> {
        match self.status {
            Status::Converted(change) | Status::Differs(change) => Some(change),
            _ => None,
        }
    }

    /// What is at the first change, and what is wanted there.
    pub fn finding(&self) -> Option<String> {
        let want = self.target?;
        Some(match self.change()?.found {
            Found::Ending(found) => format!("{found} line ending, want {want}"),
            Found::ExtraCr => format!("extra CR beside the line ending, want {want} alone"),
            Found::UnicodeBreak => format!("Unicode line break, want {want}"),
            Found::NoEnding => format!("no final newline, want {want}"),
            Found::Bom => "a BOM, want none".to_owned(),
            Found::NoBom => "no BOM, want one".to_owned(),
            Found::WideEncoding => format!("{} text, want UTF-8", self.survey?.encoding),
        })
    }

    /// Why the file has its status, if there is anything to say.
    pub fn reason(&self) -> Option<String> {
        match &self.status {
            Status::Converted(_) | Status::Differs(_) => self.finding(),
            Status::Unchanged => None,
            Status::Skipped(skip) => Some(skip.to_string()),
            Status::Blocked(problem) => Some(problem.to_string()),
            Status::Failed(message) => Some(message.clone()),
        }
    }
}

#[derive(Clone)]
pub enum Status {
    Converted(Change),
    /// It would change, and has not been written.
    Differs(Change),
    Unchanged,
    Skipped(Skip),
    /// A rule file above it cannot be read.
    Blocked(Arc<Problem>),
    Failed(String),
}

impl From<anyhow::Error> for Status {
    fn from(error: anyhow::Error) -> Status {
        Status::Failed(failure::describe(&error))
    }
}

/// Why a file is left alone.
#[derive(Clone)]
pub enum Skip {
    Binary(Binary),
    /// It is UTF-16 or UTF-32 by its BOM or by request, and is not valid as such.
    Malformed(Encoding, Binary),
    /// It is binary, but would be text in this encoding.
    LooksWide(Encoding),
    /// It was to be read in this encoding, and plainly is not in it.
    NotWide(Encoding),
    Rule(Arc<Source>),
    BuiltIn(BuiltIn),
    /// The target is CR, and it has CRs to keep.
    KeptCrs,
    Backup,
    Leftover,
    Link,
    /// A folder: a submodule, or a repository nested in another.
    Repository,
    VersionControl,
}

/// Writes the reason, and what overrides it.
impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Skip::Binary(why) => write!(f, "binary: {why}; --force converts it"),
            Skip::Malformed(encoding, why) => write!(f, "malformed {encoding}: {why}; --force converts it"),
            Skip::LooksWide(encoding) => {
                let name = encoding.to_string().to_lowercase();
                write!(f, "it looks like {encoding} without a BOM; --encoding {name} converts it")
            }
            Skip::NotWide(encoding) => {
                write!(f, "it has no zero byte, so it is not {encoding}; as standard input it is read as that")
            }
            Skip::Rule(source) => write!(f, "by the rule {source}; --no-rules converts it"),
            Skip::BuiltIn(rule) => write!(f, "by the built-in rule that {rule}; --no-rules converts it"),
            Skip::KeptCrs => {
                f.write_str("its lone CRs could not be told from CR endings; --lone-cr convert converts it")
            }
            Skip::Backup => f.write_str("it is a backup; name it to convert it"),
            Skip::Leftover => f.write_str("it is a temporary file of eol's; delete it if no other run is going on"),
            Skip::Link => f.write_str("it is a symbolic link; --follow converts its target"),
            Skip::Repository => f.write_str("it is a repository of its own; run eol inside it"),
            Skip::VersionControl => f.write_str("it belongs to version control; name a file in it to convert that"),
        }
    }
}

/// Something the user should know about a file that did not fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Note {
    KeptCrs(u64),
    Merged,
    /// A stream had CR CR LF.
    CouldMerge,
    UnclosedQuote {
        line: u64,
    },
    BomNotAdded,
    BomNotRemoved(Encoding),
    NoUnicodeBreaks,
    HardLinks(u64),
    /// A stream proved binary, without a NUL, only once it was converted.
    Garbled,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Note::KeptCrs(count) => {
                write!(f, "kept {}; --lone-cr convert makes each a line break", counted(count, "lone CR"))
            }
            Note::Merged => {
                f.write_str("every line ends in CR CR LF, as if converted twice; each is merged into one ending")
            }
            Note::CouldMerge => f.write_str("CR CR LF is taken as two line breaks; --lone-cr merge takes it as one"),
            Note::UnclosedQuote { line } => {
                write!(f, "the quote on line {line} never closes, so this is plain text, not CSV")
            }
            Note::BomNotAdded => f.write_str("no BOM is added, because the text is not Unicode"),
            Note::BomNotRemoved(encoding) => {
                write!(f, "the BOM stays, because it identifies {encoding}; with --to-utf8 it can go")
            }
            Note::NoUnicodeBreaks => f.write_str("--unicode-breaks does not apply, because the text is not Unicode"),
            Note::HardLinks(others) => write!(
                f,
                "it had {}, where the old content stays; --write-through converts all names at once",
                counted(others, "other hard link")
            ),
            Note::Garbled => write!(f, "converted, though as a file it would be binary: {}", Binary::Controls),
        }
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
