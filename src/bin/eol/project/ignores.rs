//! One ignore file, read as git reads it.

use std::path::Path;
use std::sync::Arc;

use super::Loaded;
use super::file::{Kind, Links};
use super::glob::{Candidate, Glob};

/// One ignore file, parsed.
pub(super) struct IgnoreFile {
    base: usize,
    globs: Vec<Glob>,
}

impl IgnoreFile {
    /// `base` is the length of the key of the folder that its patterns start from.
    pub(super) fn read(path: &Path, base: usize, links: Links) -> Loaded<Option<Arc<IgnoreFile>>> {
        let Some(mut bytes) = Kind::Ignore.read(path, links)? else {
            return Ok(None);
        };
        // Git does the same, so the CR of a last line with no LF goes too.
        bytes.push(b'\n');
        let globs = gix_ignore::parse(&bytes, false)
            .map(|(pattern, ..)| Glob::new(pattern))
            .collect();
        Ok(Some(Arc::new(IgnoreFile { base, globs })))
    }

    /// The length of the key of its folder.
    pub(super) fn base(&self) -> usize {
        self.base
    }

    /// What the last pattern that matches says, if any does.
    pub(super) fn ignores(&self, candidate: &Candidate) -> Option<bool> {
        self.globs
            .iter()
            .rev()
            .find(|glob| glob.matches(candidate, self.base))
            .map(|glob| !glob.pattern.is_negative())
    }
}
