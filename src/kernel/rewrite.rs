//! The converting algorithm: which CRs and LFs are breaks, and the edits that follow from that.

use super::bits::{Carry, count, first, runs_from};
use super::quotes::Quotes;
use super::regular::{self, Convert, RegularPrefix, SLOW_PATH_LEN};
use super::splice::splice;
use super::{BLOCK, Edits, Isa, Kernel, Task, block};
use crate::tally::{Change, Found, Tally};
use crate::{Encoding, Ending, LoneCr};

/// Bytes of output, past the longest result, that a kernel may scribble on.
pub(crate) const SLACK: usize = 3 * 4 * BLOCK;

/// All that stays the same through one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    pub(crate) to: Ending,
    pub(crate) lone_cr: LoneCr,
    pub(crate) encoding: Encoding,
    pub(crate) csv: bool,
}

impl Rules {
    /// The most that a text can grow by, as a factor.
    pub(crate) fn growth(&self) -> usize {
        self.to.as_bytes().len()
    }

    /// Whether all that happens to text without a lone CR is that CRLFs become LFs, or the reverse.
    fn has_fast_lane(&self) -> bool {
        self.encoding.unit_len() == 1 && !self.csv && self.to != Ending::Cr
    }
}

/// What comes after a piece of text. It matters only to a piece that ends in CR.
#[derive(Clone, Copy, Default)]
pub(crate) struct Next {
    /// The very next unit is an LF.
    pub(crate) is_lf: bool,
    /// The next unit that is not a CR is an LF.
    pub(crate) leads_to_lf: bool,
}

/// What has been seen of one text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rewrite {
    after_cr: Carry,
    /// After the CR of a CRLF that is a break.
    mid_crlf: Carry,
    /// After an LF and any CRs, which matters only to merging.
    after_run: Carry,
    quotes: Quotes,
    pub(crate) tally: Tally,
}

/// The breaks in one block.
#[derive(Clone, Copy, Default)]
struct Masks {
    lf: u64,
    /// Marked at the CR.
    crlf: u64,
    cr: u64,
    /// CRs that belong to a break which is whole without them.
    extra: u64,
}

impl Rewrite {
    /// The state at the start of a text, with what its BOM has put in `tally`.
    pub(crate) fn new(tally: Tally) -> Rewrite {
        let clear = Carry::CLEAR;
        Rewrite {
            after_cr: clear,
            mid_crlf: clear,
            after_run: clear,
            quotes: Quotes::START,
            tally,
        }
    }

    /// Converts the next piece of the text, which must be whole units, and returns the length of
    /// the result. `out` must hold `text` at its greatest growth, and [`SLACK`].
    pub(crate) fn push(
        &mut self,
        kernel: Kernel,
        rules: Rules,
        text: &[u8],
        next: Next,
        out: &mut [u8],
    ) -> usize {
        let mut piece = Piece {
            state: self,
            rules,
            text,
            next,
            out,
            read: 0,
            written: 0,
            run_end: 0,
        };
        let mut slow_path_len = if rules.has_fast_lane() {
            SLOW_PATH_LEN
        } else {
            usize::MAX
        };
        while piece.read < text.len() {
            if rules.has_fast_lane() && !piece.state.is_after_cr() {
                slow_path_len =
                    regular::next_slow_path_len(slow_path_len, piece.convert_regular(kernel));
            }
            let until = piece.read.saturating_add(slow_path_len);
            match rules.encoding.unit_len() {
                1 => kernel.run(General::<1> {
                    piece: &mut piece,
                    until,
                }),
                2 => kernel.run(General::<2> {
                    piece: &mut piece,
                    until,
                }),
                _ => kernel.run(General::<4> {
                    piece: &mut piece,
                    until,
                }),
            }
        }
        piece.written
    }

    /// The line of the CSV quote that is still open, if one is.
    pub(crate) fn open_quote(&self) -> Option<u64> {
        self.quotes.open_since()
    }

    /// Whether the last unit was a CR outside a CSV cell.
    pub(crate) fn is_after_cr(&self) -> bool {
        self.after_cr.bit() == 1
    }

    /// Whether CRs that come next would be merged into an LF before them.
    pub(crate) fn is_after_lf(&self) -> bool {
        self.after_run.bit() == 1
    }

    /// A line break went by that is neither CR nor LF. If it `takes_crs`, those that follow are
    /// merged into it.
    pub(crate) fn start_line(&mut self, takes_crs: bool) {
        self.after_cr = Carry::CLEAR;
        self.after_run = if takes_crs { Carry::SET } else { Carry::CLEAR };
        self.quotes.start_field();
    }

    /// Finds the breaks among a block's CRs and LFs.
    #[inline(always)]
    fn masks(
        &mut self,
        lone_cr: LoneCr,
        cr: u64,
        lf: u64,
        after_cr: u64,
        len: usize,
        next: Next,
    ) -> Masks {
        let before_lf = lf >> 1 | u64::from(next.is_lf) << (len - 1);
        let all = Masks {
            lf: lf & !after_cr,
            crlf: cr & before_lf,
            cr: cr & !before_lf,
            extra: 0,
        };
        self.tally.cr_cr_lf += count(all.crlf & after_cr);
        match lone_cr {
            LoneCr::Convert => all,
            LoneCr::Keep => Masks {
                lf: all.lf,
                crlf: all.crlf & !after_cr,
                ..Masks::default()
            },
            LoneCr::Merge | LoneCr::MergeOrKeep | LoneCr::Detect => {
                let trailing = runs_from(cr, lf << 1 | self.after_run.bit());
                self.after_run.keep(trailing | lf, len);
                // A carry runs only towards later text, so the runs that lead up to an LF are found
                // in the mirror image of the block.
                let ends = lf >> 1 | u64::from(next.leads_to_lf) << (len - 1);
                let leading = runs_from(cr.reverse_bits(), ends.reverse_bits()).reverse_bits();
                let touching = trailing | leading;
                let extra = touching & !all.crlf;
                self.tally.merged_crs += count(extra);
                let kept = if lone_cr.keeps() { cr & !touching } else { 0 };
                self.tally.kept_crs += count(kept);
                Masks {
                    cr: cr & !touching & !kept,
                    extra,
                    ..all
                }
            }
        }
    }

    /// Converts the first `len` units of `window`, and returns the length of the result.
    #[inline(always)]
    fn block<I: Isa, const W: usize>(
        &mut self,
        isa: I,
        rules: Rules,
        window: &[u8],
        len: usize,
        next: Next,
        out: &mut [u8],
    ) -> usize {
        let vector = block::load::<I, W>(isa, window, rules.encoding.is_big_endian());
        let any_cr = isa.equal(vector, b'\r');
        let any_lf = isa.equal(vector, b'\n');
        let (quoted, openings) = if rules.csv {
            self.quotes.inside(isa, vector, any_cr | any_lf, len)
        } else {
            (0, 0)
        };
        let cr = any_cr & !quoted;
        let lf = any_lf & !quoted;
        let after_cr = self.after_cr.after(cr, len);
        let found = self.masks(rules.lone_cr, cr, lf, after_cr, len, next);
        let crlf_ends = self.mid_crlf.after(found.crlf, len);

        let edits = match rules.to {
            Ending::Lf => Edits {
                delete: found.extra | found.crlf,
                replace: found.cr,
            },
            Ending::Crlf => Edits {
                delete: found.extra,
                replace: found.lf | found.cr,
            },
            Ending::Cr => Edits {
                delete: found.extra | crlf_ends,
                replace: found.lf,
            },
        };

        let line_ends = any_lf | found.cr;
        if self.tally.first_change.is_none() && edits.delete | edits.replace != 0 {
            self.tally.first_change = Some(first_change(edits, found, line_ends, self.tally.lines));
        }
        self.quotes.note_line(openings, line_ends, self.tally.lines);
        self.tally.lines += count(line_ends);
        self.tally.breaks.lf += count(found.lf);
        self.tally.breaks.crlf += count(found.crlf);
        self.tally.breaks.cr += count(found.cr);

        let written = if W == 1 {
            isa.apply(
                &window.as_chunks().0[0],
                edits,
                rules.to,
                &mut out.as_chunks_mut().0[0],
            )
        } else {
            splice::<W>(window, edits, rules.encoding.ending(rules.to), out)
        };
        written - (BLOCK - len) * W
    }
}

#[inline(always)]
fn first_change(edits: Edits, found: Masks, line_ends: u64, lines: u64) -> Change {
    let at = (edits.delete | edits.replace).trailing_zeros() as usize;
    let found = match (
        found.extra >> at & 1,
        found.lf >> at & 1,
        found.cr >> at & 1,
    ) {
        (1, _, _) => Found::ExtraCr,
        (_, 1, _) => Found::Ending(Ending::Lf),
        (_, _, 1) => Found::Ending(Ending::Cr),
        _ => Found::Ending(Ending::Crlf),
    };
    Change {
        line: lines + 1 + count(line_ends & first(at)),
        found,
    }
}

/// A piece of text on its way to the output.
struct Piece<'a> {
    state: &'a mut Rewrite,
    rules: Rules,
    text: &'a [u8],
    next: Next,
    out: &'a mut [u8],
    read: usize,
    written: usize,
    /// See [`Ahead::run_end`].
    run_end: usize,
}

impl Piece<'_> {
    /// Takes the fast path as far as it goes, and returns how far that was.
    fn convert_regular(&mut self, kernel: Kernel) -> usize {
        let text = &self.text[self.read..];
        let out = &mut self.out[self.written..];
        let state = &mut *self.state;
        // The first change is left to the general loop, which finds its line.
        let RegularPrefix {
            read,
            written,
            counts,
        } = match (self.rules.to, state.tally.first_change) {
            (Ending::Crlf, Some(_)) => kernel.run(Convert::<true, true> { text, out }),
            (Ending::Crlf, None) => kernel.run(Convert::<true, false> { text, out }),
            (_, Some(_)) => kernel.run(Convert::<false, true> { text, out }),
            (_, None) => kernel.run(Convert::<false, false> { text, out }),
        };
        let tally = &mut state.tally;
        tally.lines += counts.total();
        tally.breaks.lf += counts.lf;
        tally.breaks.crlf += counts.crlf;
        if self.rules.lone_cr.merges()
            && let Some(&last) = text[..read].last()
        {
            state.after_run = if last == b'\n' {
                Carry::SET
            } else {
                Carry::CLEAR
            };
        }
        self.read += read;
        self.written += written;
        read
    }
}

/// Converts any text, in units of `W` bytes, to its end or to the first block at or past `until`.
struct General<'a, 'b, const W: usize> {
    piece: &'a mut Piece<'b>,
    until: usize,
}

impl<const W: usize> Task for General<'_, '_, W> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let General { piece, until } = self;
        // Local copies can live in registers.
        let Piece {
            rules,
            text,
            mut read,
            mut written,
            ..
        } = *piece;
        let mut state = *piece.state;
        let out = &mut *piece.out;
        let mut ahead = Ahead {
            text,
            end: piece.next,
            run_end: piece.run_end,
        };

        while read < until
            && let Some(window) = text[read..].get(..2 * BLOCK * W)
        {
            read += BLOCK * W;
            let next = ahead.at::<W>(rules, read);
            written += state.block::<I, W>(isa, rules, window, BLOCK, next, &mut out[written..]);
        }
        if read < until {
            let tail = block::padded::<W>(&text[read..]);
            let mut window = tail.as_flattened();
            while read < text.len() {
                let len = BLOCK.min((text.len() - read) / W);
                read += len * W;
                let next = ahead.at::<W>(rules, read);
                written += state.block::<I, W>(isa, rules, window, len, next, &mut out[written..]);
                window = &window[len * W..];
            }
        }
        *piece.state = state;
        piece.read = read;
        piece.written = written;
        piece.run_end = ahead.run_end;
    }
}

/// Looks past the end of a block.
struct Ahead<'a> {
    text: &'a [u8],
    end: Next,
    /// Where the last run of CRs that was followed ends, so that a long one is followed once.
    run_end: usize,
}

impl Ahead<'_> {
    #[inline(always)]
    fn at<const W: usize>(&mut self, rules: Rules, at: usize) -> Next {
        let cr = &rules.encoding.ending(Ending::Cr)[..W];
        let lf = &rules.encoding.ending(Ending::Lf)[..W];
        let Some(unit) = self.text.get(at..at + W) else {
            return self.end;
        };
        let mut next = Next {
            is_lf: unit == lf,
            leads_to_lf: false,
        };
        if rules.lone_cr.merges() {
            self.run_end = self.run_end.max(at);
            while self.text.get(self.run_end..self.run_end + W) == Some(cr) {
                self.run_end += W;
            }
            next.leads_to_lf = self
                .text
                .get(self.run_end..self.run_end + W)
                .map_or(self.end.leads_to_lf, |u| u == lf);
        }
        next
    }
}
