//! The patterns of lines for `.gitattributes`, for names that may hold anything.

use std::fmt;

use crate::sys::{self, escape};

/// What a line covers. Paths lead from the directory of the file that the line is in.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Pattern {
    /// Every name that ends in this.
    End(Vec<u8>),
    /// Every file called this, in any directory.
    Name(Vec<u8>),
    /// All that lies under this path, which ends in a slash.
    Directory(Vec<u8>),
    /// Every name under this directory that has this extension, or if it has none is this very name.
    KindInDirectory(Vec<u8>, Vec<u8>),
    File(Vec<u8>),
}

impl Pattern {
    /// Every pattern that covers the file at `path`.
    pub(super) fn covering(path: &[u8]) -> Vec<Pattern> {
        let name = sys::file_name(path);
        let ends = (0..name.len())
            .filter(|&at| name[at] == b'.')
            .map(|at| Pattern::End(name[at..].to_vec()));
        ends.chain(Pattern::directories(path, 0))
            .chain(Pattern::kinds_in_directories(path, 0))
            .chain([Pattern::Name(name.to_vec()), Pattern::File(path.to_vec())])
            .collect()
    }

    /// The pattern in lower case. Where letter case is ignored, it covers the same files.
    pub(super) fn folded(&self) -> Pattern {
        match self {
            Pattern::End(end) => Pattern::End(end.to_ascii_lowercase()),
            Pattern::Name(name) => Pattern::Name(name.to_ascii_lowercase()),
            Pattern::Directory(path) => Pattern::Directory(path.to_ascii_lowercase()),
            Pattern::KindInDirectory(path, kind) => {
                Pattern::KindInDirectory(path.to_ascii_lowercase(), kind.to_ascii_lowercase())
            }
            Pattern::File(path) => Pattern::File(path.to_ascii_lowercase()),
        }
    }

    /// The directories above the file at `path`, from the outermost that is `least_len` bytes long
    /// or more.
    pub(super) fn directories(path: &[u8], least_len: usize) -> impl Iterator<Item = Pattern> {
        directories_above(path, least_len).map(Pattern::Directory)
    }

    /// The files like the one at `path`, in each of those directories.
    pub(super) fn kinds_in_directories(
        path: &[u8],
        least_len: usize,
    ) -> impl Iterator<Item = Pattern> {
        let name = sys::file_name(path);
        let kind = name
            .iter()
            .rposition(|&byte| byte == b'.')
            .map_or(name, |dot| &name[dot..]);
        directories_above(path, least_len)
            .map(|directory| Pattern::KindInDirectory(directory, kind.to_vec()))
    }

    /// The pattern for the extension of `name`, if that has one.
    pub(super) fn extension(name: &[u8]) -> Option<Pattern> {
        let dot = name
            .iter()
            .rposition(|&byte| byte == b'.')
            .filter(|&dot| dot > 0)?;
        Some(Pattern::End(name[dot..].to_vec()))
    }
}

fn directories_above(path: &[u8], least_len: usize) -> impl Iterator<Item = Vec<u8>> {
    let slashes = (least_len.saturating_sub(1)..path.len()).filter(|&at| path[at] == b'/');
    slashes.map(|at| path[..=at].to_vec())
}

/// Writes the pattern as git needs it.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pattern = match self {
            Pattern::End(end) => [b"*", &literal(end, false)[..]].concat(),
            Pattern::Name(name) => literal(name, true),
            Pattern::Directory(path) => [&literal(path, true)[..], b"**"].concat(),
            Pattern::KindInDirectory(path, kind) => {
                let any: &[u8] = if kind.starts_with(b".") {
                    b"**/*"
                } else {
                    b"**/"
                };
                [&literal(path, true)[..], any, &literal(kind, false)].concat()
            }
            // A pattern with a slash in it is anchored already.
            Pattern::File(path) if path.contains(&b'/') => literal(path, true),
            Pattern::File(name) => [b"/", &literal(name, false)[..]].concat(),
        };
        write_quoted(&pattern, f)
    }
}

/// `text` with a backslash before all that a pattern would take for more than itself.
fn literal(text: &[u8], starts_line: bool) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    for (at, &byte) in text.iter().enumerate() {
        if b"*?[\\".contains(&byte) || (starts_line && at == 0 && b"#!".contains(&byte)) {
            out.push(b'\\');
        }
        out.push(byte);
    }
    out
}

/// Writes `pattern` as it is, or in C's quotes if it holds a blank, or what would act on a terminal
/// or a CI log.
fn write_quoted(pattern: &[u8], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_plain = |text: &&str| !text.contains([' ', '"']) && escape::leading_name(text) == *text;
    if let Some(text) = str::from_utf8(pattern).ok().filter(is_plain) {
        return f.write_str(text);
    }
    write!(f, "\"{}\"", escape::octal(pattern))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_means_only_itself() {
        for (pattern, expected) in [
            (Pattern::End(b".BAT".into()), "*.BAT"),
            (Pattern::File(b"a.txt".into()), "/a.txt"),
            (Pattern::File("#d/é[1]*.txt".into()), r"\#d/é\[1]\*.txt"),
            (
                Pattern::Directory(b"my tests/data/".into()),
                r#""my tests/data/**""#,
            ),
            (Pattern::File(b"a\n\"?\xE9".into()), r#""/a\012\"\\?\351""#),
        ] {
            assert_eq!(pattern.to_string(), expected);
        }
    }
}
