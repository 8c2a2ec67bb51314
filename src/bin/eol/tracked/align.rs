//! Going through two versions of a text side by side, in memory that does not grow with them.
//!
//! Lines that are equal are passed over with no table at all. From each difference on, a bounded
//! stretch of both versions goes to [`Matches`].

use super::line_match::Matches;

/// How many lines of each version are matched at a time: at first, and at most. An insertion or a
/// deletion that is longer loses the step, unless it is the last edit.
const STRETCH: [usize; 2] = [1 << 13, 1 << 19];

/// The most lines that may be added or removed. Matching them is what takes time.
pub(super) const MAX_EDITED_LINES: usize = 1_000_000;

pub enum Step<'a> {
    /// A line of the old version, and the same line in the new one.
    Kept(&'a [u8], &'a [u8]),
    /// Some lines of the old version, and those that stand in their place. Either may be none.
    Replaced(&'a [u8], &'a [u8]),
}

/// The part of a line that is compared.
pub type Key = fn(&[u8]) -> &[u8];

pub fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

/// Hands each step from `old` to `new` to `take`, and returns how many lines are added or removed.
/// It gives up once those are more than `most`.
pub fn align<'a>(
    old: &'a [u8],
    new: &'a [u8],
    key: Key,
    most: usize,
    mut take: impl FnMut(Step<'a>),
) -> Option<usize> {
    let equal_end = lines(old)
        .rev()
        .zip(lines(new).rev())
        .take_while(|(a, b)| key(a) == key(b));
    let (old_end_len, new_end_len) =
        equal_end.fold((0, 0), |(old, new), (a, b)| (old + a.len(), new + b.len()));
    let (mut old, old_end) = old.split_at(old.len() - old_end_len);
    let (mut new, new_end) = new.split_at(new.len() - new_end_len);

    let mut edited = 0;
    loop {
        for (a, b) in lines(old)
            .zip(lines(new))
            .take_while(|(a, b)| key(a) == key(b))
        {
            (old, new) = (&old[a.len()..], &new[b.len()..]);
            take(Step::Kept(a, b));
        }
        if old.is_empty() && new.is_empty() {
            break;
        }
        for step in next_steps(old, new, key, most) {
            let (Step::Kept(a, b) | Step::Replaced(a, b)) = step;
            (old, new) = (&old[a.len()..], &new[b.len()..]);
            if matches!(step, Step::Replaced(..)) {
                edited += lines(a).count() + lines(b).count();
            }
            take(step);
        }
        if edited > most {
            return None;
        }
    }
    lines(old_end)
        .zip(lines(new_end))
        .for_each(|(a, b)| take(Step::Kept(a, b)));
    Some(edited)
}

/// The steps through the next stretch, of which there is at least one.
fn next_steps<'a>(old: &'a [u8], new: &'a [u8], key: Key, most: usize) -> Vec<Step<'a>> {
    if old.is_empty() || new.is_empty() {
        return vec![Step::Replaced(old, new)];
    }
    // If half of this many lines find no match, more than `most` are edited, whatever follows.
    let longest = STRETCH[1].min(most.saturating_mul(2));
    let mut stretch = STRETCH[0];
    loop {
        let [old_lines, new_lines] =
            [old, new].map(|text| Vec::from_iter(lines(text).take(stretch)));
        let is_all = old_lines.len() < stretch && new_lines.len() < stretch;
        let matches = Matches::find(
            old_lines.iter().map(|line| key(line)),
            new_lines.iter().map(|line| key(line)),
        );
        let mut pairs: Vec<_> = matches
            .iter()
            .zip(0..)
            .filter_map(|(old_at, new_at)| Some((old_at?, new_at)))
            .collect();
        // So few matches may be of blank lines and braces, inside an edit that goes on.
        if !is_all && stretch < longest && 2 * pairs.len() < old_lines.len().min(new_lines.len()) {
            stretch *= 4;
            continue;
        }
        // The last matches are made again, with more lines in view.
        if !is_all {
            pairs.truncate((pairs.len() * 7).div_ceil(8));
        }
        let ends_in_edit = is_all || pairs.is_empty();
        let (mut old_rest, mut new_rest, mut next) = (old, new, (0, 0));
        let len = |lines: &[&[u8]]| lines.iter().map(|line| line.len()).sum::<usize>();
        let mut steps = Vec::new();
        for (old_at, new_at) in pairs
            .into_iter()
            .chain(ends_in_edit.then_some((old_lines.len(), new_lines.len())))
        {
            let (removed, added);
            (removed, old_rest) = old_rest.split_at(len(&old_lines[next.0..old_at]));
            (added, new_rest) = new_rest.split_at(len(&new_lines[next.1..new_at]));
            if !removed.is_empty() || !added.is_empty() {
                steps.push(Step::Replaced(removed, added));
            }
            if let Some((&a, &b)) = old_lines.get(old_at).zip(new_lines.get(new_at)) {
                (old_rest, new_rest) = (&old_rest[a.len()..], &new_rest[b.len()..]);
                steps.push(Step::Kept(a, b));
            }
            next = (old_at + 1, new_at + 1);
        }
        return steps;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(numbers: impl Iterator<Item = usize>) -> String {
        numbers.map(|number| format!("{number}\n")).collect()
    }

    #[test]
    fn the_steps_cover_both_texts_across_edits_longer_than_a_stretch() {
        let old = text(0..100_000);
        let new = text(
            (1..20_000)
                .chain(500_000..530_000)
                .chain(20_000..50_000)
                .chain(70_000..99_999),
        );
        let mut seen = [Vec::new(), Vec::new()];
        let edited = align(
            old.as_bytes(),
            new.as_bytes(),
            |line| line,
            usize::MAX,
            |step| {
                let (Step::Kept(a, b) | Step::Replaced(a, b)) = step;
                seen[0].extend_from_slice(a);
                seen[1].extend_from_slice(b);
            },
        );
        assert_eq!(edited, Some(50_002));
        assert!(seen == [old.as_bytes(), new.as_bytes()]);
        assert_eq!(
            align(old.as_bytes(), new.as_bytes(), |line| line, 50_001, |_| {}),
            None
        );
    }

    #[test]
    fn a_limit_that_the_edits_just_meet_does_not_lose_the_step() {
        let old = text(0..100_000);
        for added in [4095, 4097, 8192, 16_385] {
            let new = text((500_000..500_000 + added).chain(0..99_999));
            let most = added + 1;
            let edited = align(old.as_bytes(), new.as_bytes(), |line| line, most, |_| {});
            assert_eq!(edited, Some(most));
        }
    }
}
