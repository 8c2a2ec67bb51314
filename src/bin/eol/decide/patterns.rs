//! Writing the pattern of a line of `.gitattributes`, for a name that may hold anything.

use std::fmt::Write;

use crate::sys::escape;

/// The pattern for every name that ends in `end`.
pub(super) fn for_end(end: &[u8]) -> String {
    quoted(&[b"*", &literal(end)[..]].concat())
}

/// The pattern for every file called `name`, in any folder.
pub(super) fn for_name(name: &[u8]) -> String {
    quoted(&literal(name))
}

/// The pattern for the one file at the relative `path`.
pub(super) fn for_file(path: &[u8]) -> String {
    // A pattern with a slash in it is anchored already.
    let anchor: &[u8] = if path.contains(&b'/') { b"" } else { b"/" };
    quoted(&[anchor, &literal(path)].concat())
}

/// The pattern for all that lies under the relative `folder`, which ends in a slash.
pub(super) fn for_folder(folder: &[u8]) -> String {
    quoted(&[&literal(folder)[..], b"**"].concat())
}

/// `text` with a backslash before all that a pattern would take for more than itself.
fn literal(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    for (at, &byte) in text.iter().enumerate() {
        if b"*?[\\".contains(&byte) || (at == 0 && b"#!".contains(&byte)) {
            out.push(b'\\');
        }
        out.push(byte);
    }
    out
}

/// `pattern` as it is, or in C's quotes if it holds a blank, or what would act on a terminal.
fn quoted(pattern: &[u8]) -> String {
    let is_plain = |text: &&str| !text.contains([' ', '"']) && escape::text(text) == *text;
    if let Some(text) = str::from_utf8(pattern).ok().filter(is_plain) {
        return text.to_owned();
    }
    let mut out = String::from('"');
    for &byte in pattern {
        let _ = match byte {
            b'"' | b'\\' => write!(out, "\\{}", char::from(byte)),
            b'#' | ..b' ' | 0x7F.. => write!(out, "\\{byte:03o}"),
            _ => out.write_char(char::from(byte)),
        };
    }
    out + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_means_only_itself() {
        assert_eq!(for_end(b".BAT"), "*.BAT");
        assert_eq!(for_file(b"a.txt"), "/a.txt");
        assert_eq!(for_file("#d/é[1]*.txt".as_bytes()), r"\#d/é\[1]\*.txt");
        assert_eq!(for_folder(b"my tests/data/"), r#""my tests/data/**""#);
        assert_eq!(for_file(b"a\n\"?\xE9"), r#""/a\012\"\\?\351""#);
    }
}
