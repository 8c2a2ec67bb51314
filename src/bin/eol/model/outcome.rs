//! What became of one file: the value that the reporters print.

use std::path::PathBuf;

use eol::internal::{Change, Found};
use eol::{Counts, Ending, Survey};

use super::{
    AttributeLine, Cause, Edit, FileKind, Plan, Repair, RuleLine, Setting, Source, Status, Trouble,
};

/// The exit status. A greater one outranks a lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done = 0,
    WouldChange = 1,
    Failed = 2,
}

/// How much care an input gets, which depends on how it came into the run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Handling {
    /// The user has named the file, so it is converted as asked, unless its own bytes show that this
    /// would break it.
    AsAsked,
    /// The project's rules and every protection apply. That is so for a file that a walk finds or git
    /// lists, and for one that is named under `--careful`, `--index` or `--stdin-filename`.
    Careful,
    /// Standard input, a pipe or a device: it can be read only once.
    Stream,
}

pub struct Outcome {
    /// As it is reported.
    pub path: PathBuf,
    pub handling: Handling,
    pub survey: Option<Survey>,
    pub plan: Plan,
    /// Why the file is wrong. Test data that a checkout has changed has a cause, and is no finding.
    pub repair: Option<Repair>,
    /// The file's CRLF is right only because this setting of git's gave it that.
    pub crlf_accepted_for: Option<Setting>,
    /// The file is converted behind git's back, so that `git status` may list it with an empty diff.
    pub leaves_stale_entry: bool,
    /// For `--explain`, what may be wrong with the file and fails no check.
    pub troubles: Vec<Trouble>,
    /// For `--explain`, what kind of file it is and what CRLF does to it, unless it is ordinary text.
    pub harm: Option<&'static str>,
    /// For `--explain`, that git sees no change in the file since `HEAD`.
    pub is_as_committed: bool,
    /// For `--explain`, the line that has git store the file through a filter.
    pub filter: Option<&'static RuleLine>,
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
    pub fn new(path: PathBuf, handling: Handling) -> Outcome {
        Outcome {
            path,
            handling,
            survey: None,
            plan: Status::Unchanged.into(),
            repair: None,
            crlf_accepted_for: None,
            leaves_stale_entry: false,
            troubles: Vec::new(),
            harm: None,
            is_as_committed: false,
            filter: None,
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
        self.repair = None;
        self.leaves_stale_entry = false;
        self.troubles.clear();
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
        Some(self.repair.as_ref()?.cause)
    }

    pub fn staged_edit(&self) -> Option<&Edit> {
        self.repair.as_ref()?.staged.as_ref()
    }

    pub fn line(&self) -> Option<&AttributeLine> {
        self.repair.as_ref()?.line.as_ref()
    }

    /// Whether the file is wrong, and this command has no action for it.
    pub fn needs_other_command(&self) -> bool {
        matches!(self.plan.status, Status::Differs(_))
            && self.plan.edit.is_none()
            && self.staged_edit().is_none()
            && self.line().is_none()
    }

    /// Whether the working file is intact, and its staged copy has lost CRs to git's conversion.
    pub fn has_damaged_staged_copy(&self) -> bool {
        matches!(self.cause(), Some(Cause::DamagingRule(_)))
            && self.plan.edit.is_none()
            && matches!(self.staged_edit(), Some(Edit::Restore(_)))
    }

    /// Whether the working file gets earlier endings back, and is not converted to one ending.
    pub fn is_restored(&self) -> bool {
        matches!(self.plan.edit, Some(Edit::Restore(_)))
    }

    /// Frees the new content, which may be large, and for which the report has no use.
    pub fn drop_content(&mut self) {
        let staged = self
            .repair
            .as_mut()
            .and_then(|repair| repair.staged.as_mut());
        for edit in self.plan.edit.iter_mut().chain(staged) {
            if let Edit::Restore(content) = edit {
                *content = Vec::new();
            }
        }
    }

    /// The first change, if the file changed or would.
    pub fn change(&self) -> Option<Change> {
        self.plan.change()
    }

    /// What is at the first change, and what is wanted there.
    pub fn finding(&self) -> Option<String> {
        let found = self.change()?.found;
        let has_no_edit = self.plan.edit.is_none();
        let by_git = self
            .repair
            .as_ref()
            .and_then(|repair| match (repair.cause, repair.kind) {
                (Cause::Stored(Some(_)), _)
                    if has_no_edit && found == Found::Ending(Ending::Crlf) =>
                {
                    Some("git stores it with CRLF, though .gitattributes tells git to store LF")
                }
                _ if self.has_damaged_staged_copy() => {
                    Some("git add has damaged its staged copy by taking CRs out")
                }
                (Cause::DamagingRule(_), _) if has_no_edit => {
                    Some("git would damage it by converting its line endings")
                }
                (Cause::Ambiguous, _) => {
                    Some("its line endings differ from git's copy, and its exact bytes matter")
                }
                (Cause::Checkout(_), FileKind::Exact) if has_no_edit || self.is_restored() => {
                    Some("CRLF line ending, but git has LF and the exact bytes matter")
                }
                (Cause::Checkout(_), FileKind::Binary) if has_no_edit || self.is_restored() => {
                    Some("git's checkout has added CRs, which damages it")
                }
                _ => None,
            });
        if let Some(words) = by_git {
            return Some(words.to_owned());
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
