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
    /// The rule that asks for a final newline.
    pub final_newline: Option<Arc<Source>>,
    pub git: GitRule,
}

/// What a rule says of a file's endings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    LeaveAlone,
    Ending(Ending),
}

/// What git itself does to a file's endings.
#[derive(Clone, Default)]
pub struct GitRule {
    /// Whether attributes make git store it with LF, and the line that does.
    pub normalises: Option<(Normalises, Arc<Source>)>,
    /// The ending that attributes make git check it out with, and the line that does.
    pub eol: Option<(Ending, Arc<Source>)>,
}

/// Which files git stores with LF, of those that an attribute covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Normalises {
    /// All of them: `text`, or `eol=` alone.
    Always,
    /// Those that it takes for text: `text=auto`.
    IfText,
}

/// The line of a rule file that decided something.
#[derive(Debug, Default, PartialEq)]
pub struct Source {
    /// The rule file, as the user is shown it.
    pub file: String,
    pub line: usize,
    /// The words of the line, made harmless.
    pub words: String,
    /// The pattern that the line is for.
    pub pattern: String,
    /// How much of a [`Place::path`](super::Place::path) is the folder that the pattern starts from.
    pub folder_len: usize,
}

impl Source {
    /// Whether its pattern has no literal part, like `*` and `**/*.*`.
    pub fn is_catch_all(&self) -> bool {
        // `.*` is about hidden files, and so has a literal part.
        self.pattern
            .replace("*.*", "*")
            .bytes()
            .all(|byte| b"*/".contains(&byte))
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.words)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_catch_all_has_no_literal_part() {
        let is_catch_all = |pattern: &str| {
            Source {
                pattern: pattern.to_owned(),
                ..Source::default()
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
