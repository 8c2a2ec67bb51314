//! Keeping file names from being taken for flags, where no `--` comes before them.
//!
//! pre-commit starts a hook with its entry, then the user's own `args`, then the names of files. A
//! user who sets `args` loses the `--` that the hook had there.

use std::ffi::OsString;
use std::path::Path;

use crate::sys;

/// The hidden flag that ends a hook's entry.
const FLAG: &str = "--hook";

/// Puts `./` before each file name in `arguments` that starts with a dash, if they are a hook's.
///
/// The names come last, each comes once, and each `exists`. So they are the longest end of the
/// command line of which that holds. It can take in a flag only where a file has that flag's very
/// name.
pub fn shield_names(arguments: &mut [OsString], exists: impl Fn(&Path) -> bool) {
    let Some(entry_len) = arguments
        .iter()
        .position(|word| word == FLAG || word == "--")
    else {
        return;
    };
    let (entry, rest) = arguments.split_at_mut(entry_len + 1);
    if entry[entry_len] != FLAG
        || rest
            .iter()
            .any(|word| word == "--" && !exists(word.as_ref()))
    {
        return;
    }
    let mut seen = std::collections::HashSet::new();
    let names = rest
        .iter_mut()
        .rev()
        .take_while(|word| exists(word.as_ref()) && seen.insert(OsString::clone(word)));
    for name in names.filter(|name| sys::starts_with_dash(name)) {
        *name = Path::new(".").join(&name).into();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shielded(line: &str) -> String {
        let mut words: Vec<OsString> = line.split(' ').map(OsString::from).collect();
        shield_names(&mut words, |path| {
            ["a", "-f", "-"].iter().any(|name| path == *name)
        });
        words.join(" ".as_ref()).into_string().unwrap()
    }

    #[test]
    fn only_the_names_at_the_end_of_a_hooks_line_are_touched() {
        assert_eq!(
            shielded("eol --hook --to crlf - -f a"),
            "eol --hook --to crlf ./- ./-f a"
        );
        assert_eq!(shielded("eol --hook -f -f a"), "eol --hook -f ./-f a");
        for line in [
            "eol -f a",
            "eol --hook -f --to lf a",
            "eol --hook -- -f",
            "eol -- --hook -f",
        ] {
            assert_eq!(shielded(line), line);
        }
    }
}
