//! `--diff`: the hunks of a unified diff between a text and what a plan makes of it.
//!
//! An edit changes only endings and the BOM. So the lines of the two texts are paired by counting their
//! other bytes, with no search, and the time is linear.

use std::io::Write;

use anyhow::{Context, Result, bail};

use crate::input::Content;
use crate::model::Edit;
use crate::model::code_page::Decoder;
use crate::sys;
use crate::tracked::align::lines;

/// The text, its result and the hunks are all held in memory.
const MAX_BYTES: u64 = 64 * 1024 * 1024;
/// How many equal lines are shown on each side of a change.
const CONTEXT: usize = 3;
const NO_ROOM: &str = "cannot hold its diff in memory";
const NO_NEWLINE: &[u8] = b"\n\\ No newline at end of file\n";
/// No header of a hunk is longer.
const MAX_HEADER: usize = 48;

/// The hunks of `edit` to `content`.
pub(super) fn hunks(content: &mut Content, edit: &Edit) -> Result<Vec<u8>> {
    if content.size()? > MAX_BYTES {
        bail!(
            "it would change, and is past the 64 MiB that --diff takes; --check says where it starts"
        );
    }
    sys::require_memory(8 * content.size()?).context(NO_ROOM)?;
    let old = content.range(0, MAX_BYTES as usize)?;
    let new = edit.apply(&old)?;
    // Decoding changes the bytes of a line, but no line ending.
    let mut decoder = match edit {
        Edit::Convert(_, Some(code_page)) => Some(Decoder::new(*code_page)),
        _ => None,
    };
    let counted = decoder
        .as_mut()
        .map_or(Ok(&old[..]), |decoder| decoder.decode(&old, true))?;
    let (mut old_side, mut new_side) = (Side::new(&old, counted), Side::new(&new, &new));

    // Each line is printed once at most, after a sign, and hunks lie at least two contexts apart.
    let line_counts = [&old, &new].map(|text| memchr::memchr_iter(b'\n', text).count() + 1);
    let headers = (line_counts[0] / (2 * CONTEXT) + 1) * MAX_HEADER;
    let mut hunks = Hunks::default();
    let most =
        old.len() + new.len() + line_counts[0] + line_counts[1] + headers + 2 * NO_NEWLINE.len();
    hunks
        .out
        .try_reserve_exact(most)
        .map_err(std::io::Error::from)
        .context(NO_ROOM)?;

    while !old_side.is_done() || !new_side.is_done() {
        let mut equal = 0;
        let equal_start = old_side.at;
        while !old_side.is_done() && old_side.line() == new_side.line() {
            old_side.advance();
            new_side.advance();
            equal += 1;
        }
        let changed = [old_side.at, new_side.at];
        let differ = |old: &Side, new: &Side| old.kept != new.kept || old.line() != new.line();
        while differ(&old_side, &new_side) && take_pair(&mut old_side, &mut new_side) {}
        let (removed, added) = (&old[changed[0]..old_side.at], &new[changed[1]..new_side.at]);
        hunks.add(&old[equal_start..changed[0]], equal, removed, added);
    }
    hunks.close();
    Ok(hunks.out)
}

/// Takes the next line of the side that is behind, or else a line of each. Returns whether there was one.
fn take_pair(old: &mut Side, new: &mut Side) -> bool {
    // Of two sides that are level, one may have an empty line that the other lacks.
    let is_level = old.kept == new.kept;
    let rank = |side: &Side| {
        (
            side.is_done(),
            side.kept,
            is_level && kept_bytes(first_line(side.counted)) > 0,
        )
    };
    let order = rank(old).cmp(&rank(new));
    let has_line = !old.is_done() || !new.is_done();
    if order.is_le() {
        old.advance();
    }
    if order.is_ge() {
        new.advance();
    }
    has_line
}

/// One of the two texts, and how far it has been taken.
struct Side<'a> {
    text: &'a [u8],
    at: usize,
    /// The same lines from there on, in the encoding of the result.
    counted: &'a [u8],
    /// How many [`kept_bytes`] have been taken.
    kept: usize,
}

impl<'a> Side<'a> {
    fn new(text: &'a [u8], counted: &'a [u8]) -> Side<'a> {
        Side {
            text,
            at: 0,
            counted,
            kept: 0,
        }
    }

    fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    fn line(&self) -> &'a [u8] {
        first_line(&self.text[self.at..])
    }

    fn advance(&mut self) {
        self.at += self.line().len();
        let (line, rest) = self.counted.split_at(first_line(self.counted).len());
        (self.kept, self.counted) = (self.kept + kept_bytes(line), rest);
    }
}

fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(b'\n', text).map_or(text.len(), |at| at + 1)]
}

/// How many bytes of `line` no edit adds or removes: all but those of CR, LF, the BOM and Unicode's breaks.
fn kept_bytes(line: &[u8]) -> usize {
    let may_change = |byte: &&u8| b"\r\n\xEF\xBB\xBF\xC2\x85\xE2\x80\xA8\xA9".contains(byte);
    line.len() - line.iter().filter(may_change).count()
}

#[derive(Default)]
struct Hunks {
    out: Vec<u8>,
    /// Where the lines of the open hunk start, if there is one.
    open: Option<usize>,
    /// In the old and the new text: how many lines come before the open hunk, and how many it has.
    before: [usize; 2],
    len: [usize; 2],
}

impl Hunks {
    /// Takes `count` lines that are `equal`, and the change that follows them. At the end there is none.
    fn add(&mut self, equal: &[u8], mut count: usize, removed: &[u8], added: &[u8]) {
        let mut equal = lines(equal);
        let is_end = removed.is_empty() && added.is_empty();
        if self.open.is_some() && (count > 2 * CONTEXT || is_end) {
            equal
                .by_ref()
                .take(CONTEXT)
                .for_each(|line| self.push(b' ', line));
            count = count.saturating_sub(CONTEXT);
            self.close();
        }
        if is_end {
            return;
        }
        let mut hidden = 0;
        if self.open.is_none() {
            hidden = count.saturating_sub(CONTEXT);
            self.before = self.before.map(|before| before + hidden);
            self.open = Some(self.out.len());
        }
        equal.skip(hidden).for_each(|line| self.push(b' ', line));
        lines(removed).for_each(|line| self.push(b'-', line));
        lines(added).for_each(|line| self.push(b'+', line));
    }

    fn push(&mut self, sign: u8, line: &[u8]) {
        self.len[0] += usize::from(sign != b'+');
        self.len[1] += usize::from(sign != b'-');
        self.out.push(sign);
        self.out.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            self.out.extend_from_slice(NO_NEWLINE);
        }
    }

    /// Puts the header before the lines of the open hunk.
    fn close(&mut self) {
        let Some(start) = self.open.take() else {
            return;
        };
        // A range with no lines is known by the line before it.
        let [old, new] = [0, 1].map(|side| self.before[side] + self.len[side].min(1));
        let end = self.out.len();
        let _ = writeln!(
            self.out,
            "@@ -{old},{} +{new},{} @@",
            self.len[0], self.len[1]
        );
        let header_len = self.out.len() - end;
        self.out[start..].rotate_right(header_len);
        self.before = [0, 1].map(|side| self.before[side] + self.len[side]);
        self.len = [0; 2];
    }
}
