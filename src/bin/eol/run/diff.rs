//! `--diff`: the hunks of a unified diff between a text and what a plan makes of it.

use std::collections::VecDeque;
use std::io::Write;

use anyhow::{Context, Result, bail};

use crate::input::Content;
use crate::model::Edit;
use crate::sys;
use crate::tracked::align::{Step, align, lines};
use crate::tracked::restore::content as line_content;

/// The text, its result and the hunks are all held in memory.
const MAX_BYTES: u64 = 64 * 1024 * 1024;
/// How many equal lines are shown on each side of a change.
const CONTEXT: usize = 3;

/// The hunks of `edit` to `content`.
pub(super) fn hunks(content: &mut Content, edit: &Edit) -> Result<Vec<u8>> {
    if content.size()? > MAX_BYTES {
        bail!(
            "it would change, and is past the 64 MiB that --diff takes; --check says where it starts"
        );
    }
    sys::require_memory(8 * content.size()?).context("cannot hold its diff in memory")?;
    let old = content.range(0, MAX_BYTES as usize)?;
    let new = edit.apply(&old)?;
    let mut hunks = Hunks::default();
    // Lines are paired without their endings, which is quick even where every one changes.
    align(&old, &new, line_content, usize::MAX, |step| match step {
        Step::Kept(old, new) if old == new => hunks.keep(old),
        Step::Kept(old, new) | Step::Replaced(old, new) => hunks.replace(old, new),
    });
    hunks.close();
    Ok(hunks.done)
}

#[derive(Default)]
struct Hunks<'a> {
    done: Vec<u8>,
    /// The lines of the open hunk so far, if there is one.
    body: Vec<u8>,
    /// The added lines that are to follow the removed ones at its end.
    added: Vec<u8>,
    /// The equal lines since then, or else the last few.
    equal: VecDeque<&'a [u8]>,
    /// In the old and the new text: how many lines come before the open hunk, and how many it has.
    before: [usize; 2],
    len: [usize; 2],
}

impl<'a> Hunks<'a> {
    fn keep(&mut self, line: &'a [u8]) {
        self.equal.push_back(line);
        if self.equal.len() > 2 * CONTEXT {
            self.close();
        }
        while self.body.is_empty() && self.added.is_empty() && self.equal.len() > CONTEXT {
            self.equal.pop_front();
            self.before = self.before.map(|count| count + 1);
        }
    }

    fn replace(&mut self, old: &[u8], new: &[u8]) {
        self.add_context(self.equal.len());
        for line in lines(old) {
            push(&mut self.body, b'-', line);
            self.len[0] += 1;
        }
        for line in lines(new) {
            push(&mut self.added, b'+', line);
            self.len[1] += 1;
        }
    }

    fn add_context(&mut self, count: usize) {
        for line in self.equal.drain(..count) {
            self.body.append(&mut self.added);
            push(&mut self.body, b' ', line);
            self.len = self.len.map(|count| count + 1);
        }
    }

    fn close(&mut self) {
        if self.body.is_empty() && self.added.is_empty() {
            return;
        }
        self.add_context(self.equal.len().min(CONTEXT));
        // A range with no lines is known by the line before it.
        let [old, new] = [0, 1].map(|side| {
            format!(
                "{},{}",
                self.before[side] + self.len[side].min(1),
                self.len[side]
            )
        });
        let _ = writeln!(self.done, "@@ -{old} +{new} @@");
        self.done.extend(std::mem::take(&mut self.body));
        self.done.extend(std::mem::take(&mut self.added));
        self.before = [0, 1].map(|side| self.before[side] + self.len[side]);
        self.len = [0; 2];
    }
}

fn push(out: &mut Vec<u8>, sign: u8, line: &[u8]) {
    out.push(sign);
    out.extend_from_slice(line);
    if !line.ends_with(b"\n") {
        out.extend_from_slice(b"\n\\ No newline at end of file\n");
    }
}
