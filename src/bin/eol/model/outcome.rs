//! What is decided for one file, and what became of it: the value that the reporters print.

use std::path::PathBuf;
use std::sync::Arc;

use eol::internal::{Change, Found};
use eol::{Counts, Ending, Options, Survey};

use super::code_page::{CodePage, Decoder};
use super::{
    Cause, Diagnosis, FileKind, Note, Oddity, RuleFileError, RuleLine, Setting, Skip, Source,
    failure,
};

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
    /// Rules and protections apply: the file is found by a walk, listed by git, or named under
    /// `--careful`, `--index` or `--stdin-filename`.
    Walked,
    /// Standard input, a pipe or a device: it can be read only once.
    Stream,
}

/// What is to be done with one file, and what the user is told of that.
pub struct Plan {
    pub status: Status,
    pub target: Option<Ending>,
    /// How to make the new content, if the working file or the stream is to change.
    pub edit: Option<Edit>,
    /// How to make the new blob, if the staged copy is to change.
    pub staged_edit: Option<Edit>,
    /// The project's rule that named the target.
    pub rule_line: Option<&'static RuleLine>,
    /// The project's rule that asks for a final newline, unless a flag does.
    pub final_newline_rule: Option<&'static RuleLine>,
    /// The cause, where the plan was made for that: what git has done to the file, or is about to do.
    pub cause: Option<Cause>,
    /// The file's CRLF is right only because this setting of git's gave it that.
    pub crlf_accepted_for: Option<Setting>,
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
    /// Whether only the user knows if the file's bytes or git's are right.
    pub fn is_ambiguous(&self) -> bool {
        matches!(self.cause, Some(Cause::Ambiguous { .. }))
    }

    /// Whether the file is a finding that is left as it is until the user says which bytes are right.
    pub fn awaits_answer(&self) -> bool {
        self.is_ambiguous() && self.needs_other_command()
    }

    fn needs_other_command(&self) -> bool {
        matches!(self.status, Status::Differs(_))
            && self.edit.is_none()
            && self.staged_edit.is_none()
    }
}

impl From<Status> for Plan {
    fn from(status: Status) -> Plan {
        Plan {
            status,
            target: None,
            edit: None,
            staged_edit: None,
            rule_line: None,
            final_newline_rule: None,
            cause: None,
            crlf_accepted_for: None,
            escapes_check: false,
            notes: Vec::new(),
        }
    }
}

pub struct Outcome {
    /// As it is reported.
    pub path: PathBuf,
    pub origin: Origin,
    pub survey: Option<Survey>,
    pub plan: Plan,
    /// Why the file is wrong. Test data that a checkout has changed has a cause, and is no finding.
    pub diagnosis: Option<Diagnosis>,
    /// For `--explain`, if the file was named or lies outside a repository.
    pub oddities: Vec<Oddity>,
    /// For `--diff`, the hunks of the change, unless it has none that a patch could hold.
    pub hunks: Option<Vec<u8>>,
    /// For `--info -v`, which lines of a mixed file have which ending.
    pub line_ranges: Option<String>,
    /// For `--explain`, if the file was named.
    pub forms: Option<Box<Forms>>,
}

/// The endings of each form of a file, if it has that form.
pub struct Forms {
    pub is_in_repository: bool,
    pub committed: Option<Counts>,
    pub staged: Option<Counts>,
    pub working: Option<Counts>,
    pub checked_out: Option<Counts>,
    /// What decides its ending.
    pub source: Option<Source>,
}

impl Outcome {
    /// The outcome of a file that has not been looked at yet.
    pub fn new(path: PathBuf, origin: Origin) -> Outcome {
        Outcome {
            path,
            origin,
            survey: None,
            plan: Status::Unchanged.into(),
            diagnosis: None,
            oddities: Vec::new(),
            hunks: None,
            line_ranges: None,
            forms: None,
        }
    }

    pub fn status(&self) -> &Status {
        &self.plan.status
    }

    /// Records that the job failed, whatever was planned.
    pub fn fail(&mut self, error: anyhow::Error) {
        self.plan = Plan {
            target: self.plan.target,
            ..Status::from(error).into()
        };
        self.diagnosis = None;
        self.oddities.clear();
    }

    /// Records that what differed has been written.
    pub fn mark_converted(&mut self) {
        if let Status::Differs(change) = self.plan.status
            && !self.needs_other_command()
        {
            self.plan.status = Status::Converted(change);
        }
    }

    pub fn cause(&self) -> Option<Cause> {
        Some(self.diagnosis?.cause)
    }

    /// Whether the file is wrong in a way that only another command mends.
    pub fn needs_other_command(&self) -> bool {
        self.plan.needs_other_command()
    }

    /// Whether the file gets earlier endings back, and is not converted to one ending.
    pub fn is_restored(&self) -> bool {
        let Plan {
            edit, staged_edit, ..
        } = &self.plan;
        matches!(
            edit.as_ref().or(staged_edit.as_ref()),
            Some(Edit::Restore(_))
        ) && self.cause() != Some(Cause::StagedDamage)
    }

    /// Frees the new content, which may be large, and for which the report has no use.
    pub fn drop_content(&mut self) {
        for edit in [&mut self.plan.edit, &mut self.plan.staged_edit] {
            if let Some(Edit::Restore(content)) = edit {
                *content = Vec::new();
            }
        }
    }

    /// The first change, if the file changed or would.
    pub fn change(&self) -> Option<Change> {
        match self.plan.status {
            Status::Converted(change) | Status::Differs(change) => Some(change),
            _ => None,
        }
    }

    /// What is at the first change, and what is wanted there.
    pub fn finding(&self) -> Option<String> {
        let found = self.change()?.found;
        let kind = self.diagnosis.map(|diagnosis| diagnosis.kind);
        let is_converted_on_disk = self.plan.edit.is_some();
        match self.cause() {
            Some(Cause::StoredAgainstAttribute(_)) if !is_converted_on_disk => {
                return Some(
                    "git stores it with CRLF, though .gitattributes tells git to store LF"
                        .to_owned(),
                );
            }
            Some(Cause::Damaging(_)) if !is_converted_on_disk => {
                return Some("git would damage it by converting its line endings".to_owned());
            }
            Some(Cause::Ambiguous { .. }) => {
                return Some(
                    match found {
                        Found::Ending(Ending::Crlf) => {
                            "it has CRs that git's copy lacks, and its exact bytes matter"
                        }
                        _ => "its line endings differ from git's copy, and its exact bytes matter",
                    }
                    .to_owned(),
                );
            }
            Some(Cause::Checkout(_) | Cause::EarlierCheckout)
                if kind == Some(FileKind::Binary) && self.plan.cause.is_some() =>
            {
                return Some(
                    "git's checkout has damaged this binary file by adding CRs".to_owned(),
                );
            }
            Some(Cause::Checkout(_) | Cause::EarlierCheckout)
                if kind == Some(FileKind::Exact) && self.plan.cause.is_some() =>
            {
                return Some("git's checkout has added CRs, and its exact bytes matter".to_owned());
            }
            Some(Cause::EarlierCheckout) if !is_converted_on_disk => {
                return Some("CRLF line ending, where git stores LF".to_owned());
            }
            _ => {}
        }
        let want = self.plan.target?;
        Some(match found {
            Found::Ending(found) => format!("{found} line ending, want {want}"),
            Found::ExtraCr => format!("extra CR beside the line ending, want {want} alone"),
            Found::UnicodeBreak => format!("Unicode line break, want {want}"),
            Found::NoEnding => match self.plan.final_newline_rule {
                Some(line) => format!("no final newline, which the rule {line} asks for"),
                None => "no final newline, which --final-newline asks for".to_owned(),
            },
            Found::Bom => "a BOM, want none".to_owned(),
            Found::NoBom => "no BOM, want one".to_owned(),
            Found::WideEncoding if self.survey?.encoding.unit_len() == 1 => {
                "text in a legacy code page, want UTF-8".to_owned()
            }
            Found::WideEncoding => format!("{} text, want UTF-8", self.survey?.encoding),
        })
    }

    /// Why the file has its status, if there is anything to say.
    pub fn reason(&self) -> Option<String> {
        match self.status() {
            Status::Converted(_) | Status::Differs(_) => self.finding(),
            Status::Unchanged => None,
            Status::Skipped(skip) => Some(skip.to_string()),
            Status::Blocked(problem) => Some(problem.to_string()),
            Status::Failed(message) => Some(message.clone()),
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
