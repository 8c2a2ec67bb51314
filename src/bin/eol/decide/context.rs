//! All that is known of a file before it is read.

use std::path::Path;
use std::sync::LazyLock;

use eol::{Bom, Encoding, Ending};

use crate::classify::Name;
use crate::model::{BomChoice, Config, EndingRule, Handling, PassedOver, Request, Rule, Target};

#[derive(Clone)]
pub struct FileContext<'a> {
    pub config: &'a Config,
    pub name: Name<'a>,
    pub handling: Handling,
    /// What the project says of the file, whether or not that counts, if it has been looked up.
    pub project_rule: Option<Rule>,
    /// The file itself is an argument, though it may be treated as a walk would treat it.
    pub is_argument: bool,
    /// Its result would take its place.
    pub is_in_place: bool,
    /// Why a walk does not take the file, if it does not.
    pub passed_over: Option<PassedOver>,
    /// What is to become of this file's BOM, if the request says.
    pub bom: Option<Bom>,
}

impl<'a> FileContext<'a> {
    /// The context of an input that no rule speaks of.
    pub fn plain(config: &'a Config, handling: Handling, path: &'a Path) -> FileContext<'a> {
        FileContext {
            config,
            name: Name::new(path),
            handling,
            project_rule: None,
            is_argument: false,
            is_in_place: false,
            passed_over: None,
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
        self.project_rule.is_some() && self.config.applies_rules(self.handling)
    }

    /// The project's rule if that counts, and else one that says nothing.
    pub fn rule(&self) -> &Rule {
        static NO_RULE: LazyLock<Rule> = LazyLock::new(Rule::default);
        match &self.project_rule {
            Some(rule) if self.config.applies_rules(self.handling) => rule,
            _ => &NO_RULE,
        }
    }

    /// Whether all the built-in protections hold, as they do in a walk.
    pub(super) fn has_protections(&self) -> bool {
        self.handling == Handling::Careful && self.has_rules()
    }

    /// Whether the few protections hold that a named file's name or content proves.
    pub(super) fn is_named_in_place(&self) -> bool {
        self.handling == Handling::AsAsked && self.is_in_place && self.config.use_rules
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

    /// Whether an open last line is to be ended. A rule asks for that only where no target is
    /// given.
    pub fn wants_final_newline(&self) -> bool {
        let request = self.request();
        let by_rule = request.target.is_none() && self.rule().final_newline.is_some();
        request.final_newline.unwrap_or(by_rule)
    }

    /// Whether a text that has no CR and no BOM is right, whatever kind of file it is. Most files are,
    /// and need not be classified. `is_open` says that its last line has no ending.
    pub fn accepts_plain_lf(&self, is_open: bool) -> bool {
        let request = self.request();
        let wanted = match (request.target, self.rule().ending_rule()) {
            (Some(Target::Committed), _) => return false,
            (Some(Target::Ending(to)), _) | (None, Some((EndingRule::Ending(to), _))) => to,
            _ => Ending::Lf,
        };
        let asks_for_more = request.explains
            || request.to_utf8
            || request.unicode_breaks
            || request.csv == Some(true)
            || self.bom == Some(Bom::Add)
            || (is_open && self.wants_final_newline());
        wanted == Ending::Lf && self.encoding().unit_len() == 1 && !asks_for_more
    }

    /// Whether a flag or the file's name says that breaks inside quoted fields are data.
    pub fn is_csv(&self) -> bool {
        self.name.is_csv(self.request())
    }
}
