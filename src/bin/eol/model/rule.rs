//! What a project's rule files say of one file, and where they say it.

use std::fmt;

use eol::{Encoding, Ending};

use super::GitRule;

#[derive(Clone, Copy, Default)]
pub struct Rule {
    pub git: GitRule,
    /// What `.editorconfig` says of its endings.
    pub by_editor: Option<(EndingRule, &'static RuleLine)>,
    /// How to read the file if it has no BOM.
    pub encoding: Option<Encoding>,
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
            encoding: if self.git.is_reencoded {
                None
            } else {
                self.encoding
            },
            ..self
        }
    }
}

/// What a rule says of a file's endings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndingRule {
    LeaveAlone,
    /// Leave it alone, unless an ending is asked for.
    Unset,
    Ending(Ending),
}

/// The endings that a file has in `HEAD`, as git would check it out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CommittedEndings {
    /// It is new, or had none, or nobody asked.
    #[default]
    Nothing,
    Ending(Ending),
    Mixed,
    /// It is stored through a filter, so they cannot be known.
    Filtered,
}

/// The line of a rule file that decided something. It lives as long as the run, so that threads can
/// share it at no cost.
#[derive(Debug, Default, PartialEq)]
pub struct RuleLine {
    /// The rule file, as the user is shown it.
    pub file: String,
    pub line: usize,
    /// The words of the line, made harmless.
    pub words: String,
    /// The pattern that the line is for.
    pub pattern: String,
    /// How much of a [`Location::path`](super::Location::path) is the directory that the pattern
    /// starts from.
    pub directory_len: usize,
}

impl RuleLine {
    /// Whether it is of the attributes that hold for one clone alone.
    pub fn is_private(&self) -> bool {
        self.file.replace('\\', "/").ends_with("info/attributes")
    }

    /// Whether its pattern has no literal part, like `*` and `**/*.*`.
    pub fn is_catch_all(&self) -> bool {
        // `.*` is about hidden files, and so has a literal part.
        self.pattern
            .replace("*.*", "*")
            .bytes()
            .all(|byte| b"*/".contains(&byte))
    }
}

impl fmt::Display for RuleLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.words)
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_catch_all_has_no_literal_part() {
        let is_catch_all = |pattern: &str| {
            RuleLine {
                pattern: pattern.to_owned(),
                ..RuleLine::default()
            }
            .is_catch_all()
        };
        assert!(
            ["*", "**", "**/*", "*.*", "/**", "**/*.*"]
                .into_iter()
                .all(is_catch_all)
        );
        assert!(
            ![".*", "*.c", "src/**", "*.{c,h}", "Makefile"]
                .into_iter()
                .any(is_catch_all)
        );
    }
}
