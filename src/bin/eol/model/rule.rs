//! What a project's rule files say of one file, and where they say it.

use std::fmt;
use std::sync::Arc;

use eol::{Encoding, Ending};

/// What a project's rule files say of one file.
#[derive(Clone, Default)]
pub struct Rule {
    /// What the first rule that speaks of its endings says.
    pub verdict: Option<(Verdict, Arc<Source>)>,
    /// How to read the file if it has no BOM.
    pub encoding: Option<Encoding>,
    pub final_newline: bool,
}

/// What a rule says of a file's endings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    LeaveAlone,
    Ending(Ending),
}

/// The line of a rule file that decided something.
#[derive(Debug, PartialEq)]
pub struct Source {
    /// The file, the line's number and its words, as the user is shown them.
    pub shown: String,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

/// A rule file that cannot be read. Nothing under it is converted.
#[derive(Debug, PartialEq)]
pub struct Problem {
    pub file: String,
    pub message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.file, self.message)
    }
}
