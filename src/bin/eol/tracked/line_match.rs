//! Matching the lines of two versions of a text, in near-linear time.
//!
//! imara-diff does the matching, but only ever on a window of bounded size: on repetitive text its
//! time grows faster than the input. Lines that occur once in each version are matched first, as in
//! a patience diff, so that a window stays in step across a long insertion or deletion.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput, Interner};

/// How many lines of each version are diffed at a time.
const WINDOW: usize = 1024;
/// Stands for a line that the old version does not have.
const NEW: u32 = u32::MAX;

/// For each line of the new version, the line of the old one that it keeps.
pub(super) struct Matches(Vec<u32>);

impl Matches {
    pub(super) fn find<'a>(
        old: impl Iterator<Item = &'a [u8]>,
        new: impl Iterator<Item = &'a [u8]>,
    ) -> Matches {
        let mut interner = Interner::new(0);
        let old: Vec<u32> = old.map(|line| interner.intern(line).0).collect();
        let new: Vec<u32> = new.map(|line| interner.intern(line).0).collect();
        let mut matcher = Matcher {
            old: &old,
            new: &new,
            kept: vec![NEW; new.len()],
        };

        let is_small = old.len() <= WINDOW && new.len() <= WINDOW;
        let anchors = if is_small {
            Vec::new()
        } else {
            anchors(&old, &new, interner.num_tokens() as usize)
        };
        let mut old_start = 0;
        let mut new_start = 0;
        for (old_at, new_at) in anchors {
            matcher.match_ranges(old_start..old_at, new_start..new_at);
            matcher.kept[new_at] = old_at as u32;
            old_start = old_at + 1;
            new_start = new_at + 1;
        }
        matcher.match_ranges(old_start..old.len(), new_start..new.len());
        Matches(matcher.kept)
    }

    /// The index in the old version of each line of the new one, unless the line is new or changed.
    pub(super) fn iter(&self) -> impl Iterator<Item = Option<usize>> + Clone {
        self.0.iter().map(|&at| (at != NEW).then_some(at as usize))
    }
}

/// The longest list of lines that occur once in each version, and in the same order in both.
fn anchors(old: &[u32], new: &[u32], distinct: usize) -> Vec<(usize, usize)> {
    let mut counts = vec![[0_u8; 2]; distinct];
    let mut old_index = vec![0; distinct];
    for (at, &line) in old.iter().enumerate() {
        counts[line as usize][0] = counts[line as usize][0].saturating_add(1);
        old_index[line as usize] = at as u32;
    }
    for &line in new {
        counts[line as usize][1] = counts[line as usize][1].saturating_add(1);
    }
    let in_old = |at: usize| old_index[new[at] as usize] as usize;

    // `ends[n]` is the last line of the best list of length `n + 1` so far.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = vec![NEW; new.len()];
    for at in (0..new.len()).filter(|&at| counts[new[at] as usize] == [1, 1]) {
        let len = ends.partition_point(|&end| in_old(end) < in_old(at));
        if len > 0 {
            previous[at] = ends[len - 1] as u32;
        }
        match ends.get_mut(len) {
            Some(end) => *end = at,
            None => ends.push(at),
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |&at| {
        (previous[at] != NEW).then_some(previous[at] as usize)
    });
    let mut anchors: Vec<_> = backwards.map(|at| (in_old(at), at)).collect();
    anchors.reverse();
    anchors
}

struct Matcher<'a> {
    old: &'a [u32],
    new: &'a [u32],
    kept: Vec<u32>,
}

impl Matcher<'_> {
    fn match_ranges(&mut self, mut old: Range<usize>, mut new: Range<usize>) {
        loop {
            self.match_equal_ends(&mut old, &mut new);
            if old.is_empty() || new.is_empty() {
                return;
            }
            let old_window = old.start..old.end.min(old.start + WINDOW);
            let new_window = new.start..new.end.min(new.start + WINDOW);
            let is_last = old_window == old && new_window == new;
            let mut next = (old_window.end, new_window.end);
            for (old_at, new_at) in self.diff(old_window, new_window) {
                // Matches near the end of a window are made again, with more lines in view.
                if !is_last && (old_at - old.start).max(new_at - new.start) >= WINDOW / 2 {
                    next = (old_at, new_at);
                    break;
                }
                self.kept[new_at] = old_at as u32;
            }
            (old.start, new.start) = next;
        }
    }

    /// Matches the equal lines at the start and the end of both ranges, and takes them off.
    fn match_equal_ends(&mut self, old: &mut Range<usize>, new: &mut Range<usize>) {
        while old.start < old.end && new.start < new.end {
            if self.old[old.start] == self.new[new.start] {
                self.kept[new.start] = old.start as u32;
                old.start += 1;
                new.start += 1;
            } else if self.old[old.end - 1] == self.new[new.end - 1] {
                old.end -= 1;
                new.end -= 1;
                self.kept[new.end] = old.end as u32;
            } else {
                return;
            }
        }
    }

    fn diff(&self, old: Range<usize>, new: Range<usize>) -> Vec<(usize, usize)> {
        let mut input = InternedInput::default();
        input.update_before(self.old[old.clone()].iter().copied());
        input.update_after(self.new[new.clone()].iter().copied());
        let diff = Diff::compute(Algorithm::Myers, &input);
        let old_kept = old.zip(0..).filter(|&(_, at)| !diff.is_removed(at));
        let new_kept = new.zip(0..).filter(|&(_, at)| !diff.is_added(at));
        old_kept
            .zip(new_kept)
            .map(|(old, new)| (old.0, new.0))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(old: &[String], new: &[String]) -> usize {
        let matches = Matches::find(
            old.iter().map(String::as_bytes),
            new.iter().map(String::as_bytes),
        );
        let pairs: Vec<_> = matches
            .iter()
            .zip(new)
            .filter_map(|(at, line)| Some((at?, line)))
            .collect();
        assert!(pairs.iter().all(|&(at, line)| old[at] == *line));
        assert!(pairs.is_sorted_by(|a, b| a.0 < b.0));
        pairs.len()
    }

    #[test]
    fn lines_stay_in_step_across_edits_longer_than_a_window() {
        let old: Vec<_> = (0..10_000).map(|number| number.to_string()).collect();
        let mut new = old.clone();
        new.drain(6000..9000);
        new.splice(100..100, vec!["added".to_owned(); 5000]);
        assert_eq!(kept(&old, &new), 7000);
    }

    #[test]
    fn repetitive_text_loses_only_what_was_edited() {
        let mut random = fastrand::Rng::with_seed(21);
        let old: Vec<_> = (0..50_000).map(|_| random.u8(..3).to_string()).collect();
        let new: Vec<_> = (0..old.len())
            .filter(|at| at % 500 != 7)
            .map(|at| old[at].clone())
            .collect();
        assert_eq!(kept(&old, &new), new.len());
    }
}
