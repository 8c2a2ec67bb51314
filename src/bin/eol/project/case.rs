//! How git compares paths: byte for byte, or under `core.ignoreCase` with ASCII's capitals folded.
//!
//! Every lookup in the index, in a commit and among the changes goes through [`Case`].

use std::borrow::Cow;
use std::cmp::Ordering;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Case {
    #[default]
    Sensitive,
    Ignored,
}

impl Case {
    pub fn is_ignored(self) -> bool {
        self == Case::Ignored
    }

    /// A form of `path` that is equal for the paths that git takes for one.
    pub fn key(self, path: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Case::Sensitive => path.into(),
            Case::Ignored => path.to_ascii_lowercase().into(),
        }
    }

    /// The order of the keys of two paths.
    pub fn compare(self, one: &[u8], other: &[u8]) -> Ordering {
        match self {
            Case::Sensitive => one.cmp(other),
            Case::Ignored => one
                .iter()
                .map(u8::to_ascii_lowercase)
                .cmp(other.iter().map(u8::to_ascii_lowercase)),
        }
    }

    pub fn starts_with(self, path: &[u8], start: &[u8]) -> bool {
        path.get(..start.len())
            .is_some_and(|own| self.compare(own, start).is_eq())
    }
}
