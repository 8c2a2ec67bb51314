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

    fn appending(self, file: &Path, lines: &[String]) -> String {
        let directory = super::parent_of(file);
        let lacks_directory = !directory.exists();
        let (file, directory, first) = (path(file), path(directory), &lines[0]);
        let each = |form: fn(&String) -> String| lines.iter().map(form).collect::<String>();
        let (making, adding) = match self {
            Syntax::Cmd => (
                format!(
                    "(if not exist {directory} mkdir \"{}\") && ",
                    directory.trim_matches('"')
                ),
                format!(
                    "((findstr /l /c:\"{first}\" <{file}) >nul 2>nul || (echo.{})>>{file})",
                    each(|line| format!("&echo.{line}"))
                ),
            ),
            // Its `>>` may write UTF-16.
            Syntax::PowerShell => (
                format!("$null = New-Item -Force -ItemType Directory {directory}; "),
                format!(
                    "if (@(Get-Content -LiteralPath {file} -ErrorAction Ignore) -cnotcontains '{first}') {{ Add-Content -LiteralPath {file} ''{} }}",
                    each(|line| format!(",'{line}'"))
                ),
            ),
            Syntax::Unix | Syntax::GitBash => (
                format!("mkdir -p {directory} && "),
                format!(
                    r"(grep -qsFe '{first}' -- {file} || printf '%s\n' ''{} >>{file})",
                    each(|line| format!(" '{line}'"))
                ),
            ),
        };
        if lacks_directory {
            making + &adding
        } else {
            adding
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

/// The command that adds `lines` to `file`, after a line break in case its last line is open. It does
/// nothing if `file` has the first of them already. They may hold only letters, digits, blanks and
/// `*?._-/=`.
pub fn appending(file: &Path, lines: &[String]) -> String {
    Syntax::current().appending(file, lines)
}

/// One line that runs `commands` in turn, unless the shell could not take one so long.
pub fn line(commands: &[String]) -> Option<String> {
    let syntax = Syntax::current();
    // PowerShell before version 7 has no `&&`.
    let line = commands.join(if syntax == Syntax::PowerShell {
        "; "
    } else {
        " && "
    });
    let most = match syntax {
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
