//! All that is known of a file before it is read.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use eol::{Bom, Encoding, Ending, Survey, internal};

use super::options;
use crate::classify::Name;
use crate::model::{
    BomChoice, CommittedEndings, Config, Copies, EndingRule, Origin, PassedOver, Request, Rule,
    Target,
};

#[derive(Clone)]
pub struct FileContext<'a> {
    pub config: &'a Config,
    pub name: Name<'a>,
    pub origin: Origin,
    /// What the project says of the file, whether or not that counts, if it has been looked up.
    pub project_rule: Option<Rule>,
    /// What is read is the file's blob in git's index.
    pub is_index_blob: bool,
    /// The file itself is an argument, though it may be treated as a walk would treat it.
    pub is_argument: bool,
    /// Its result would take its place.
    pub is_in_place: bool,
    /// Why a walk does not take the file, if it does not.
    pub passed_over: Option<PassedOver>,
    pub committed: CommittedVersion,
    /// What is to become of this file's BOM, if the request says.
    pub bom: Option<Bom>,
}

/// What `--to committed` knows of the version that a file was committed as.
#[derive(Clone, Default)]
pub struct CommittedVersion {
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
    pub fn plain(config: &'a Config, origin: Origin, path: &'a Path) -> FileContext<'a> {
        FileContext {
            config,
            name: Name::new(path),
            origin,
            project_rule: None,
            is_index_blob: false,
            is_argument: false,
            is_in_place: false,
            passed_over: None,
            committed: CommittedVersion::default(),
            bom: match config.request.bom {
                Some(BomChoice::Fixed(bom)) => Some(bom),
                _ => None,
            },
        }
    }

    pub fn request(&self) -> &'a Request {
        &self.config.request
    }

    /// Whether the project's rules count for the file.
    pub fn has_rules(&self) -> bool {
        self.project_rule.is_some() && self.config.applies_rules(self.origin)
    }

    /// The project's rule if that counts, and else one that says nothing.
    pub fn rule(&self) -> &Rule {
        static NO_RULE: LazyLock<Rule> = LazyLock::new(Rule::default);
        match &self.project_rule {
            Some(rule) if self.config.applies_rules(self.origin) => rule,
            _ => &NO_RULE,
        }
    }

    /// Whether the file is to get the endings that it was committed with, which lifts its
    /// protections.
    pub fn gets_committed_endings(&self) -> bool {
        self.committed.endings != CommittedEndings::Nothing
    }

    /// Whether all the built-in protections hold, as they do in a walk.
    pub(super) fn has_protections(&self) -> bool {
        self.origin == Origin::Walked && self.has_rules() && !self.gets_committed_endings()
    }

    /// Whether the few protections hold that a named file's name or content proves.
    pub(super) fn is_named_in_place(&self) -> bool {
        self.origin == Origin::Named
            && self.is_in_place
            && self.config.use_rules
            && !self.gets_committed_endings()
    }

    /// Whether the user has named the file under `--to committed`, which takes the place of any proof.
    pub(super) fn is_named_under_to_committed(&self) -> bool {
        self.config.is_restoring()
            && self.is_argument
            && self.request().trusts_names
            && self.config.selection.copies != Copies::Staged
    }

    /// The context that this named file would have in a walk.
    pub fn as_walked(&self) -> FileContext<'a> {
        FileContext {
            origin: Origin::Walked,
            ..self.clone()
        }
    }

    /// Whether the run looks for what git's checkout did to a protected file.
    pub fn looks_for_checkout(&self) -> bool {
        let is_careful = self.origin == Origin::Walked && !self.config.judges_change_only();
        self.has_rules()
            && (is_careful || self.config.takes_both_copies() || self.is_named_under_to_committed())
    }

    /// Whether the file is converted in no case, and can only get its stored endings back: under `--init`
    /// without `--index`, or as a tracked file that a walk would pass over.
    pub fn may_only_undo_checkout(&self) -> bool {
        let is_hidden = matches!(
            self.passed_over,
            Some(PassedOver::Ignored(_) | PassedOver::VersionControl)
        );
        self.request().restores_only || (is_hidden && self.config.takes_both_copies())
    }

    /// How to read the input if it has no BOM.
    pub fn encoding(&self) -> Encoding {
        self.request()
            .encoding
            .or(self.rule().encoding)
            .unwrap_or_default()
    }

    /// Whether the survey must go on once the input has proved binary.
    pub fn needs_whole_survey(&self) -> bool {
        self.request().wants_counts || self.request().force
    }

    /// The target for this file, or `None` if it is left to the rules.
    pub(super) fn target(&self) -> Option<Target> {
        match (self.request().target, self.committed.endings) {
            (Some(Target::Committed), CommittedEndings::Nothing) => None,
            (_, CommittedEndings::Ending(ending)) => Some(Target::Ending(ending)),
            (target, _) => target,
        }
    }

    /// Whether an open last line is to be ended. A rule asks for that only where no target is
    /// given.
    pub(super) fn wants_final_newline(&self) -> bool {
        let by_rule = self.target().is_none()
            && !self.config.is_restoring()
            && self.rule().final_newline.is_some();
        self.request().final_newline.unwrap_or(by_rule)
    }

    /// Whether `survey` alone shows that the file is right, whatever kind of file it is. Most files
    /// are, and need not be classified.
    pub fn is_plainly_right(&self, survey: &Survey) -> bool {
        let request = self.request();
        let wanted = match (self.target(), self.rule().ending_rule()) {
            (Some(Target::Ending(to)), _) | (None, Some((EndingRule::Ending(to), _))) => to,
            _ => Ending::Lf,
        };
        let options = options::requested(request, self.bom, wanted, survey.encoding)
            .final_newline(self.wants_final_newline());
        let is_ordinary = survey.is_text()
            && survey.encoding.unit_len() == 1
            && !survey.has_bom
            && survey.counts.cr == 0;
        let asks_for_more = request.explains
            || request.to_utf8
            || request.unicode_breaks
            || self.bom == Some(Bom::Add)
            || request.csv == Some(true);
        let has_history =
            self.committed.endings == CommittedEndings::Mixed || self.committed.is_flipped_in_index;
        // Where git has a say, even the wanted CRLF may be a checkout's, or be lost to `git add`.
        is_ordinary
            && !asks_for_more
            && !has_history
            && (wanted == Ending::Lf || self.project_rule.is_none())
            && internal::leaves_unchanged(&options, survey)
    }

    /// Whether a flag or the file's name says that breaks inside quoted fields are data.
    pub fn is_csv(&self) -> bool {
        self.name.is_csv(self.request())
    }
}
