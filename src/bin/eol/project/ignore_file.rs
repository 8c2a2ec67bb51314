//! One ignore file, read as git reads it.

use std::path::Path;
use std::sync::Arc;

use super::file::RuleFile;
use super::glob::{Glob, MatchPath};
use super::pattern_index::PatternIndex;
use crate::model::RuleLine;

pub struct IgnoreFile {
    /// The length of the key of the directory that its patterns start from.
    pub(super) base: usize,
    lines: Vec<(Glob, &'static RuleLine)>,
    index: PatternIndex,
}

impl IgnoreFile {
    /// Parses `text`, whose patterns start from the directory with a key of `base` bytes.
    pub(super) fn parse(path: &Path, mut text: Vec<u8>, base: usize) -> Arc<IgnoreFile> {
        // Git adds this LF too, so the CR of an open last line goes.
        text.push(b'\n');
        let rule_file = RuleFile::new(path, base);
        let lines = gix_ignore::parse(&text, false).map(|(pattern, number, _)| {
            let line = rule_file.source(number, pattern.text.to_string(), &pattern.to_string());
            (Glob::new(pattern), line)
        });
        let lines: Vec<_> = lines.collect();
        let index = PatternIndex::new(lines.iter().map(|(glob, _)| &glob.pattern.text[..]));
        Arc::new(IgnoreFile { base, lines, index })
    }

    /// What the last pattern that matches says, if any does: the line that ignores `path`, or
    /// `None` for a line with `!`.
    pub(super) fn verdict(&self, path: &MatchPath) -> Option<Option<&'static RuleLine>> {
        let (glob, line) = self
            .index
            .candidates(path.below(self.base))
            .map(|at| &self.lines[at])
            .find(|(glob, _)| glob.matches(path, self.base))?;
        Some((!glob.pattern.is_negative()).then_some(line))
    }
}
