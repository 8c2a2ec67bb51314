//! Finding the few patterns of a rule file that can match a path, so that time does not grow with
//! files × rules.
//!
//! Each pattern is filed under its rarest literal part, which any path that it matches must hold. The
//! index only rules patterns out: whether one matches is still for its own matcher to say.
//!
//! aho-corasick could find the parts, but takes 2 s to compile 40,000 such as `.e1` and `.e2`.

use std::cmp::Reverse;

/// Up to this many patterns are quicker to try than to look up.
const MAX_UNFILED: usize = 32;

pub(super) struct PatternIndex {
    /// Literal parts in lower case, each with the position of its pattern. They are sorted.
    filed: Vec<(Vec<u8>, usize)>,
    /// The positions of the patterns that are always tried.
    unfiled: Vec<usize>,
}

impl PatternIndex {
    pub(super) fn new<'a>(patterns: impl ExactSizeIterator<Item = &'a [u8]>) -> PatternIndex {
        if patterns.len() <= MAX_UNFILED {
            return PatternIndex {
                filed: Vec::new(),
                unfiled: (0..patterns.len()).collect(),
            };
        }
        let mut best = vec![None; patterns.len()];
        let mut parts: Vec<_> = patterns
            .enumerate()
            .flat_map(|(at, pattern)| {
                literal_parts(pattern).map(move |part| (part.to_ascii_lowercase(), at))
            })
            .collect();
        parts.sort();
        let mut place = 0;
        for same in parts.chunk_by(|a, b| a.0 == b.0) {
            for (part, at) in same {
                // The rarest part rules out the most, and of those the longest.
                best[*at] = best[*at].max(Some((Reverse(same.len()), part.len(), place)));
                place += 1;
            }
        }
        let unfiled = (0..best.len()).filter(|&at| best[at].is_none()).collect();
        let filed = (0..)
            .zip(parts)
            .filter(|(place, (_, at))| best[*at].is_some_and(|(.., best)| best == *place))
            .map(|(_, part)| part)
            .collect();
        PatternIndex { filed, unfiled }
    }

    /// Adds to `found` the positions of the patterns whose part `text` starts with.
    fn find_at_start(&self, text: &[u8], found: &mut Vec<usize>) {
        // The parts that start with the bytes so far.
        let mut parts = &self.filed[..];
        for (at, byte) in text.iter().map(u8::to_ascii_lowercase).enumerate() {
            let byte_of = |(part, _): &(Vec<u8>, _)| part.get(at).copied();
            // Most bytes lie outside the range of the parts, or are the same in them all.
            let (Some(first), Some(last)) = (parts.first().map(byte_of), parts.last().map(byte_of))
            else {
                return;
            };
            if !(first..=last).contains(&Some(byte)) {
                return;
            }
            if first != last {
                parts = &parts[parts.partition_point(|own| byte_of(own) < Some(byte))..];
                parts = &parts[..parts.partition_point(|own| byte_of(own) == Some(byte))];
            }
            let whole = parts.iter().take_while(|(part, _)| part.len() == at + 1);
            found.extend(whole.map(|(_, position)| position));
        }
    }

    /// The positions of the patterns that may match `path`, from the last to the first.
    pub(super) fn candidates(&self, path: &[u8]) -> impl Iterator<Item = usize> {
        let mut found = Vec::new();
        let mut unfiled = &self.unfiled[..];
        if !self.filed.is_empty() {
            for start in 0..path.len() {
                self.find_at_start(&path[start..], &mut found);
            }
            found.extend(std::mem::take(&mut unfiled));
            found.sort_unstable();
            found.dedup();
        }
        found.into_iter().chain(unfiled.iter().copied()).rev()
    }
}

/// The parts of a git or EditorConfig pattern that stand only for themselves.
fn literal_parts(pattern: &[u8]) -> impl Iterator<Item = &[u8]> {
    // Nothing between the first bracket or brace and the last is sure to be in a path.
    let start = pattern
        .iter()
        .position(|byte| b"[{".contains(byte))
        .unwrap_or(pattern.len());
    let end = match pattern.iter().rposition(|byte| b"]}".contains(byte)) {
        Some(end) if end >= start => end + 1,
        _ => pattern.len(),
    };
    let parts = [&pattern[..start], &pattern[end..]]
        .into_iter()
        .flat_map(|text| text.split(|byte| b"*?\\".contains(byte)));
    // A slash after `**` may match nothing, and one at the start only anchors the pattern.
    let trimmed = parts.map(|part| part.strip_prefix(b"/").unwrap_or(part));
    trimmed.filter(|part| !part.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_meets_only_the_patterns_that_it_has_a_part_of() {
        let mut patterns: Vec<_> = (0..1000)
            .map(|number| format!("common/**/file{number}_*.c"))
            .collect();
        patterns.extend(["*", "**/FILE7_x.c", "[ab]*.{c,h}", "other/**"].map(String::from));
        let index = PatternIndex::new(patterns.iter().map(String::as_bytes));
        assert_eq!(
            Vec::from_iter(index.candidates(b"common/file7_x.c")),
            [1002, 1001, 1000, 7]
        );
    }
}
