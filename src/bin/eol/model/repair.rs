//! Why a file in a repository is wrong, and what mends it beyond converting the working file.

use std::fmt;

use eol::Ending;

use super::{Edit, RuleLine, Source};

/// The one cause of what is wrong with a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// The working file differs from git's copy, or git has none.
    Saved,
    /// Every checkout gives it the wrong ending.
    Checkout(Source),
    /// Git's copy is wrong. The line, if there is one, tells git to store it with LF.
    Stored(Option<&'static RuleLine>),
    /// Git's conversion breaks it, when git adds it or checks it out.
    DamagingRule(Source),
    /// It is protected, and its endings differ from git's copy. Nothing proves which is right.
    Ambiguous,
}

/// What kind of file it is, as far as the harm of a wrong ending goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileKind {
    /// Git cannot convert it without damage.
    Binary,
    /// A signature, a checksum or its format depends on its exact bytes.
    Exact,
    /// It cannot work with CR, as a script cannot.
    NeedsLf,
    /// It works with CRLF, and no walk takes that out: a batch file, or one that the project says
    /// to leave alone.
    KeepsCrlf,
    Text,
    /// Test data, a minified file or a source map: what a checkout did to it fails no check.
    TestData,
}

impl FileKind {
    /// Whether some of its CRs or LFs must stay as they are.
    pub fn is_protected(self) -> bool {
        !matches!(self, FileKind::Text | FileKind::NeedsLf)
    }
}

/// The cause, and the actions of a run beside the edit of the working file.
pub struct Repair {
    pub cause: Cause,
    pub kind: FileKind,
    pub has_staged_copy: bool,
    /// A rule of `text` has git convert it whatever it holds, and whatever its blob has.
    pub is_always_converted: bool,
    /// How to make the new blob.
    pub staged: Option<Edit>,
    pub line: Option<AttributeLine>,
    /// The user must say which bytes are right, and nothing is done until then.
    pub is_question: bool,
    /// The first ending that differs, and what it should be. In a question, that is what git's copy has.
    pub endings: Option<(Ending, Ending)>,
    /// It needs an action that this command does not carry out, and `--fix` does.
    pub needs_fix: bool,
}

impl Repair {
    pub fn new(cause: Cause, kind: FileKind) -> Repair {
        Repair {
            cause,
            kind,
            has_staged_copy: false,
            is_always_converted: false,
            staged: None,
            line: None,
            is_question: false,
            endings: None,
            needs_fix: false,
        }
    }
}

/// A line of attributes, for the end of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AttributeLine {
    pub place: LinePlace,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LinePlace {
    /// `.git/info/attributes`, which holds for this clone alone.
    Private,
    /// The `.gitattributes` in this directory, whose path from the top is empty or ends in a slash.
    Project(Vec<u8>),
}

impl Cause {
    /// Its name in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Cause::Saved => "saved",
            Cause::Checkout(_) => "checkout",
            Cause::Stored(_) => "stored",
            Cause::DamagingRule(_) => "damaging-rule",
            Cause::Ambiguous => "ambiguous",
        }
    }
}

/// Writes the cause for one file or several.
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Saved => f.write_str(
                "a program saved it like this, or git checked it out under other settings",
            ),
            Cause::Checkout(source) => {
                write!(f, "git's checkout writes it like this, because of {source}")
            }
            Cause::Stored(None) => {
                f.write_str("the copy in git is like this too, so it reaches every clone")
            }
            Cause::Stored(Some(line)) => write!(
                f,
                "git stores it with CRLF, though {line} tells git to store LF"
            ),
            Cause::DamagingRule(source) => write!(
                f,
                "git converts it as if it were ordinary text, because of {source}"
            ),
            Cause::Ambiguous => f.write_str("changed by a checkout, or written so on purpose"),
        }
    }
}
