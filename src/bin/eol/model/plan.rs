//! What is decided for one text.

use std::sync::Arc;

use eol::internal::Change;
use eol::{Ending, Options};

use super::code_page::{CodePage, Decoder};
use super::{Note, RuleFileError, RuleLine, Skip, failure};

/// What is to be done with one text, and what the user is told of that.
pub struct Plan {
    pub status: Status,
    pub target: Option<Ending>,
    /// How to make the new content, if the text is to change.
    pub edit: Option<Edit>,
    /// The project's rule that named the target.
    pub rule_line: Option<&'static RuleLine>,
    /// The project's rule that asks for a final newline, unless a flag does.
    pub final_newline_rule: Option<&'static RuleLine>,
    /// The file is left alone, and a check that passed would not have checked what was asked.
    pub escapes_check: bool,
    pub notes: Vec<Note>,
}

#[derive(PartialEq)]
pub enum Edit {
    /// A conversion, after decoding the code page if there is one.
    Convert(Options, Option<CodePage>),
    /// The whole new content, in which lines have got earlier endings back.
    Restore(Vec<u8>),
}

impl Edit {
    /// What the edit makes of `bytes`.
    pub fn apply(&self, bytes: &[u8]) -> anyhow::Result<Vec<u8>> {
        match self {
            Edit::Convert(options, None) => Ok(options.convert(bytes)?.into_owned()),
            Edit::Convert(options, Some(code_page)) => Ok(options
                .convert(Decoder::new(*code_page).decode(bytes, true)?)?
                .into_owned()),
            Edit::Restore(restored) => Ok(restored.clone()),
        }
    }
}

impl Plan {
    /// The first change, if the text changed or would.
    pub fn change(&self) -> Option<Change> {
        match self.status {
            Status::Converted(change) | Status::Differs(change) => Some(change),
            _ => None,
        }
    }
}

impl From<Status> for Plan {
    fn from(status: Status) -> Plan {
        Plan {
            status,
            target: None,
            edit: None,
            rule_line: None,
            final_newline_rule: None,
            escapes_check: false,
            notes: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Converted(Change),
    /// It would change, and has not been written.
    Differs(Change),
    Unchanged,
    Skipped(Skip),
    /// A rule file above it cannot be read.
    Blocked(Arc<RuleFileError>),
    Failed(String),
}

impl From<anyhow::Error> for Status {
    fn from(error: anyhow::Error) -> Status {
        Status::Failed(failure::describe(&error))
    }
}
