//! The line of a rule file that a verdict comes from.

use std::fmt;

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
