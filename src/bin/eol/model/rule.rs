//! What a project's rule files say of one file, and where they say it.

use std::fmt;

use eol::{Bom, Encoding, Ending};

use super::{GitRule, RuleLine, TextAttribute};

#[derive(Clone, Copy, Default)]
pub struct Rule {
    pub git: GitRule,
    /// What `.editorconfig` says of its endings.
    pub by_editor: Option<(EndingRule, &'static RuleLine)>,
    /// How to read the file if it has no BOM.
    pub encoding: Option<Encoding>,
    pub charset: Option<(Charset, &'static RuleLine)>,
    /// The rule that asks for a final newline.
    pub final_newline: Option<&'static RuleLine>,
}

impl Rule {
    /// What the strongest rule says of the file's endings.
    pub fn ending_rule(&self) -> Option<(EndingRule, &'static RuleLine)> {
        let left_alone = self.git.left_alone.map(|source| {
            (
                self.git
                    .enforced
                    .map_or(EndingRule::LeaveAlone, EndingRule::Ending),
                source,
            )
        });
        let named = self
            .git
            .eol
            .map(|(ending, source)| (EndingRule::Ending(ending), source));
        left_alone.or(named).or(self.by_editor)
    }

    /// The line by which the file must keep its encoding and its BOM.
    pub fn fixing_encoding(&self) -> Option<&'static RuleLine> {
        self.git.encoding
    }

    /// The `text=auto` that speaks of the file only if it is not UTF-16 or UTF-32.
    pub fn only_for_narrow_text(&self) -> Option<&'static RuleLine> {
        match (self.git.text, self.git.encoding) {
            (Some((TextAttribute::Auto, line)), None) => Some(line),
            _ => None,
        }
    }

    /// The rule for one copy of a file whose other copy has the rule `other`. What leaves either
    /// alone leaves both alone. `git add` goes by the attributes of the working tree, so they say how
    /// a staged copy is stored.
    pub fn joined_with_other_copy(mut self, other: Rule, is_staged: bool) -> Rule {
        let is_stored_by_other =
            is_staged && other.git.text.is_some() && self.git.left_alone.is_none();
        let is_left_alone = self.git.left_alone.is_some() && self.git.enforced.is_none();
        if !is_left_alone && (other.git.left_alone.is_some() || is_stored_by_other) {
            self.git = GitRule {
                filter: self.git.filter,
                ..other.git
            };
        }
        self.git.filter = self.git.filter.or(other.git.filter);
        if let Some((EndingRule::Unset, _)) = other.by_editor {
            self.by_editor = other.by_editor;
        }
        self
    }

    /// The rule for what git stores of the file, which is UTF-8 if git re-encodes it.
    pub fn for_blob(self) -> Rule {
        Rule {
            encoding: if self.git.encoding.is_some() {
                None
            } else {
                self.encoding
            },
            ..self
        }
    }
}

/// The value of `charset` in `.editorconfig`.
#[derive(Clone, Copy)]
pub enum Charset {
    Utf8(Bom),
    Wide(Encoding),
    Latin1,
}

/// What a rule says of a file's endings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndingRule {
    LeaveAlone,
    /// Leave it alone, unless an ending is asked for.
    Unset,
    Ending(Ending),
}

/// A rule file that cannot be read. Nothing under it is converted.
#[derive(Debug, PartialEq)]
pub struct RuleFileError {
    pub file: String,
    pub message: String,
}

impl std::error::Error for RuleFileError {}

impl fmt::Display for RuleFileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.file, self.message)
    }
}
