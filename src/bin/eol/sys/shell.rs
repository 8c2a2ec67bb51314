//! Writing a command for the shell that the user will paste it into.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::escape;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Syntax {
    /// Any shell on Unix.
    Unix,
    GitBash,
    PowerShell,
    Cmd,
}

impl Syntax {
    /// The shell that the environment shows. Windows always sets `PSModulePath`, and cmd alone sets
    /// `PROMPT`.
    fn current() -> Syntax {
        let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
        if !cfg!(windows) {
            Syntax::Unix
        } else if is_set("MSYSTEM") {
            Syntax::GitBash
        } else if is_set("PSModulePath") && !is_set("PROMPT") {
            Syntax::PowerShell
        } else {
            Syntax::Cmd
        }
    }

    fn quote(self, word: &OsStr) -> String {
        let shown = escape::name(word);
        let is_plain = |c: char| c.is_alphanumeric() || "-_./+:@".contains(c);
        // PowerShell expands `@name`, and splits `-name.txt` at its dot.
        let is_split = self != Syntax::Unix && shown.starts_with(['@', '-']);
        if !shown.is_empty() && shown.chars().all(is_plain) && !is_split {
            return shown;
        }
        // Within double quotes, all three shells of Windows read any other character as itself.
        let is_special = shown.contains(['$', '`', '"', '!', '%', '\\', '“', '”', '„']);
        match self {
            Syntax::GitBash | Syntax::PowerShell if !is_special => format!("\"{shown}\""),
            // With a quote in its name, `%name%` is no variable, and stays as it is.
            Syntax::Cmd => format!("\"{}\"", shown.replace('"', "\"\"").replace('%', "\"%\"")),
            Syntax::PowerShell => {
                let doubled =
                    |c: char| std::iter::repeat_n(c, 1 + usize::from("'‘’‚‛".contains(c)));
                format!("'{}'", shown.chars().flat_map(doubled).collect::<String>())
            }
            _ if word == shown.as_str() => format!("'{}'", shown.replace('\'', r"'\''")),
            _ => {
                let byte = |&byte: &u8| {
                    if matches!(byte, b' '..=b'~') && !b"#'\\".contains(&byte) {
                        char::from(byte).to_string()
                    } else {
                        format!("\\x{byte:02X}")
                    }
                };
                format!(
                    "$'{}'",
                    word.as_encoded_bytes().iter().map(byte).collect::<String>()
                )
            }
        }
    }
}

/// One word of a command.
pub fn word(word: impl AsRef<OsStr>) -> String {
    Syntax::current().quote(word.as_ref())
}

/// A path as one word, with the forward slashes that every shell leaves alone.
pub fn path(path: impl AsRef<Path>) -> String {
    let path: PathBuf = super::without_verbatim_prefix(path.as_ref());
    match path.to_str() {
        Some(text) if cfg!(windows) => word(text.replace('\\', "/")),
        _ => word(path),
    }
}

/// The command line of these `words`, unless the shell could not take one so long.
pub fn line(words: &[String]) -> Option<String> {
    let line = words.join(" ");
    let most = match Syntax::current() {
        Syntax::Cmd => 8_000,
        Syntax::GitBash | Syntax::PowerShell => 32_000,
        Syntax::Unix => 100_000,
    };
    (line.len() <= most).then_some(line)
}

#[cfg(test)]
mod tests {
    use super::Syntax::*;

    #[test]
    fn a_word_is_quoted_no_more_than_each_shell_needs() {
        for (word, expected) in [
            ("src/a-1.rs", ["src/a-1.rs"; 4]),
            (
                "it's &",
                [r"'it'\''s &'", r#""it's &""#, r#""it's &""#, r#""it's &""#],
            ),
            ("a$b'", [r"'a$b'\'''", r"'a$b'\'''", "'a$b'''", r#""a$b'""#]),
            ("%a%", ["'%a%'", "'%a%'", "'%a%'", r#"""%"a"%"""#]),
        ] {
            assert_eq!(
                [Unix, GitBash, PowerShell, Cmd].map(|shell| shell.quote(word.as_ref())),
                expected
            );
        }
        assert_eq!(Unix.quote("".as_ref()), "''");
        assert_eq!(Unix.quote("a'\nb".as_ref()), r"$'a\x27\x0Ab'");
    }
}
