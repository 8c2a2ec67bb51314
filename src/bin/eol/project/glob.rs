//! Matching git's patterns against a path.

use gix_attributes::glob::{Pattern, pattern, wildmatch};
use memchr::memmem::Finder;

use super::case::Case;

/// The path of a directory's entry, ready for matching.
pub(super) struct MatchPath {
    key: Vec<u8>,
    name_at: usize,
    is_dir: bool,
    case: Case,
}

impl MatchPath {
    /// The entry `name` of the directory whose key is given.
    pub(super) fn new(directory_key: &[u8], name: &[u8], is_dir: bool, case: Case) -> MatchPath {
        MatchPath {
            key: [directory_key, name].concat(),
            name_at: directory_key.len(),
            is_dir,
            case,
        }
    }

    /// The path from the directory whose key is `base` bytes long.
    pub(super) fn below(&self, base: usize) -> &[u8] {
        &self.key[base..]
    }
}

/// One of git's patterns.
pub(super) struct Glob {
    pub(super) pattern: Pattern,
    /// The letter that a match must end in, which rules out most patterns for most files.
    last: Option<u8>,
    /// The name between `**/` and `/**`, which a match must hold. Such a pattern is slow to try.
    directory: Option<Box<Finder<'static>>>,
}

impl Glob {
    pub(super) fn new(pattern: Pattern) -> Glob {
        let last = pattern
            .text
            .last()
            .filter(|byte| byte.is_ascii_alphanumeric())
            .map(u8::to_ascii_lowercase);
        let inner = pattern
            .text
            .strip_prefix(b"**/")
            .and_then(|rest| rest.strip_suffix(b"/**"));
        let directory = match inner {
            Some(name) if !name.iter().any(|byte| b"*?[\\".contains(byte)) => {
                Some(Box::new(Finder::new(name).into_owned()))
            }
            _ => None,
        };
        Glob {
            pattern,
            last,
            directory,
        }
    }

    /// `base` is the length of the key of the directory that the pattern is written in.
    pub(super) fn matches(&self, entry: &MatchPath, base: usize) -> bool {
        (self.last.is_none() || self.last == entry.key.last().map(u8::to_ascii_lowercase))
            && (entry.case.is_ignored()
                || self
                    .directory
                    .as_ref()
                    .is_none_or(|name| name.find(&entry.key).is_some()))
            && self.pattern.matches_repo_relative_path(
                entry.below(base).into(),
                Some(entry.name_at - base).filter(|&at| at > 0),
                Some(entry.is_dir),
                if entry.case.is_ignored() {
                    pattern::Case::Fold
                } else {
                    pattern::Case::Sensitive
                },
                wildmatch::Mode::NO_MATCH_SLASH_LITERAL,
            )
    }
}
