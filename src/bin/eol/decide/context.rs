//! All that is known of a file before it is read.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use eol::{Encoding, Ending, Survey, internal};

use super::Facts;
use super::options;
use crate::classify::Name;
use crate::model::{
    CommittedEndings, EndingRule, Origin, PassedOver, Request, Rule, Stored, Target,
};

#[derive(Clone)]
pub struct FileContext<'a> {
    pub request: &'a Request,
    pub rule: Rule,
    /// What the project says of the file, whether or not that counts, if it has been looked up.
    pub project_rule: Option<Rule>,
    pub origin: Origin,
    pub name: Name<'a>,
    /// The project's rules count for the file.
    pub has_rules: bool,
    /// The file is walked, and the built-in protections are not disregarded.
    pub has_protections: bool,
    /// The file is named, and its result would take its place. The few protections hold that its own
    /// bytes prove.
    pub is_named_in_place: bool,
    /// The user has named the file under `--to committed`, which takes the place of any proof.
    pub is_restored_by_name: bool,
    /// Why a walk does not take the file, if it does not.
    pub passed_over: Option<PassedOver>,
    /// What is read is the file's blob in git's index.
    pub is_index_blob: bool,
    /// What is read is the working file, and what git's index says of it counts.
    pub consults_index: bool,
    /// The run takes the working file and the staged copy.
    pub takes_both_copies: bool,
    pub committed: CommittedVersion,
    /// Only a flip or a mix of endings is wrong, so a new file may have any one ending.
    pub judges_change_only: bool,
}

/// One copy of a file, with the rules that hold for that copy.
#[derive(Clone, Copy)]
pub struct FileCopy<'a> {
    pub context: &'a FileContext<'a>,
    pub facts: &'a dyn Facts,
}

/// The copies of a file that the run takes, and what git's index has for it.
#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub working: Option<FileCopy<'a>>,
    pub staged: Option<FileCopy<'a>>,
    pub stored: &'a dyn Stored,
}

/// What `--to committed` knows of the version that a file was committed as.
#[derive(Clone, Default)]
pub struct CommittedVersion {
    /// The file is not new.
    pub exists: bool,
    pub endings: CommittedEndings,
    /// The committed text, if its endings are mixed and can be restored line by line.
    pub text: Option<Arc<Vec<u8>>>,
    /// The committed blob has LF alone, whatever a checkout makes of that.
    pub has_lf_alone: bool,
    /// The staged copy has lost the committed CRLF, so git takes the CRLF out of the working file
    /// too.
    pub is_flipped_in_index: bool,
}

impl<'a> FileContext<'a> {
    /// The context of an input that no rule speaks of.
    pub fn plain(request: &'a Request, origin: Origin, path: &'a Path) -> FileContext<'a> {
        FileContext {
            request,
            rule: Rule::default(),
            project_rule: None,
            origin,
            name: Name::new(path),
            has_rules: false,
            has_protections: false,
            is_named_in_place: false,
            is_restored_by_name: false,
            passed_over: None,
            is_index_blob: false,
            consults_index: false,
            takes_both_copies: false,
            committed: CommittedVersion::default(),
            judges_change_only: false,
        }
    }

    /// The context that this named file would have in a walk, where it has `rule`.
    pub(super) fn as_walked(&self, rule: Rule) -> FileContext<'a> {
        // Only `--no-rules` keeps a named file from consulting the index.
        let has_rules = self.consults_index;
        FileContext {
            rule: if has_rules { rule } else { Rule::default() },
            origin: Origin::Walked,
            has_rules,
            has_protections: has_rules && self.committed.endings == CommittedEndings::Nothing,
            ..self.clone()
        }
    }

    /// Whether the run looks for what git's checkout did to a protected file.
    pub(super) fn looks_for_checkout(&self) -> bool {
        let is_careful = self.origin == Origin::Walked && !self.judges_change_only;
        self.has_rules && (is_careful || self.takes_both_copies || self.is_restored_by_name)
    }

    /// This context with the protections that `--to committed` lifts. They still say what the
    /// wrong endings break.
    pub(super) fn with_protections(&self) -> Cow<'_, FileContext<'a>> {
        if self.has_protections {
            return Cow::Borrowed(self);
        }
        Cow::Owned(FileContext {
            has_protections: true,
            ..self.clone()
        })
    }

    /// How to read the input if it has no BOM.
    pub fn encoding(&self) -> Encoding {
        self.request
            .encoding
            .or(self.rule.encoding)
            .unwrap_or_default()
    }

    /// Whether the survey must go on once the input has proved binary.
    pub fn needs_whole_survey(&self) -> bool {
        self.request.wants_counts || self.request.force
    }

    /// The target for this file, or `None` if it is left to the rules.
    pub(super) fn target(&self) -> Option<Target> {
        match (self.request.target, self.committed.endings) {
            (Some(Target::Committed), CommittedEndings::Nothing) => None,
            (_, CommittedEndings::Ending(ending)) => Some(Target::Ending(ending)),
            (target, _) => target,
        }
    }

    /// Whether an open last line is to be ended. A rule asks for that only where no target is
    /// given.
    pub(super) fn wants_final_newline(&self) -> bool {
        let by_rule = self.target().is_none()
            && !self.judges_change_only
            && !self.committed.exists
            && self.rule.final_newline.is_some();
        self.request.final_newline.unwrap_or(by_rule)
    }

    /// Whether a flag or the file's name says that breaks inside quoted fields are data.
    pub(super) fn is_csv(&self) -> bool {
        self.name.is_csv(self.request)
    }

    /// Whether `survey` alone shows that the file is right, whatever kind of file it is. Most files
    /// are, and need not be classified.
    pub fn is_plainly_right(&self, survey: &Survey) -> bool {
        let request = self.request;
        let wanted = match (self.target(), self.rule.ending_rule()) {
            (Some(Target::Ending(to)), _) | (None, Some((EndingRule::Ending(to), _))) => to,
            _ => Ending::Lf,
        };
        let options = options::requested(request, wanted, survey.encoding)
            .final_newline(self.wants_final_newline());
        let is_ordinary = survey.is_text()
            && survey.encoding.unit_len() == 1
            && !survey.has_bom
            && survey.counts.cr == 0;
        let asks_for_more = request.explains || request.to_utf8 || request.csv == Some(true);
        let has_history =
            self.committed.endings == CommittedEndings::Mixed || self.committed.is_flipped_in_index;
        // Where git has a say, even the wanted CRLF may be a checkout's, or be lost to `git add`.
        is_ordinary
            && !asks_for_more
            && !has_history
            && (wanted == Ending::Lf || self.project_rule.is_none())
            && internal::leaves_unchanged(&options, survey)
    }
}
