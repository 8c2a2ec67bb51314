//! Feeding the kernels: pieces of whole units that fit the output, with CRs at a piece's end held
//! back until it is known what follows them.

use super::detect::Detector;
use super::unicode::{Span, UnicodeBreaks};
use super::{Progress, Step};
use crate::kernel::Kernel;
use crate::kernel::rewrite::{Next, Rewrite, Rules, SLACK};
use crate::tally::{Found, Tally};
use crate::{Encoding, Ending, LoneCr, Options};

/// All of a text between its BOM and its end.
#[derive(Clone)]
pub(super) struct Body {
    kernel: Kernel,
    rules: Rules,
    rewrite: Rewrite,
    unicode: Option<UnicodeBreaks>,
    /// Under [`LoneCr::Detect`], until the text has shown that its CRs are data.
    detector: Option<Detector>,
    /// CRs that were read and not yet converted. A number, so a run of any length costs nothing.
    held: u64,
    /// Bytes that were written for a held CR ahead of time, and must not be written again.
    ahead: usize,
    is_line_open: bool,
    /// Under `final_newline`, the Ctrl-Zs that were read last. If they end the text, as in a DOS
    /// file, they are no part of its last line, whose ending goes before them.
    held_ctrl_zs: Option<u64>,
}

const CTRL_Z: u8 = 0x1A;

impl Body {
    /// Starts a body in `encoding`, with what the BOM has put in `tally`.
    pub(super) fn new(options: &Options, encoding: Encoding, tally: Tally) -> Body {
        let kernel = options.kernel.unwrap_or_else(Kernel::best);
        // The kernels tell encodings apart only by their units.
        let units = if encoding == Encoding::Legacy {
            Encoding::Utf8
        } else {
            encoding
        };
        Body {
            kernel,
            rules: Rules {
                to: options.to,
                lone_cr: options.lone_cr,
                encoding: units,
                csv: options.csv,
            },
            rewrite: Rewrite::new(tally),
            unicode: (options.unicode_breaks && encoding != Encoding::Legacy)
                .then(|| UnicodeBreaks::new(encoding, kernel)),
            detector: (options.lone_cr == LoneCr::Detect)
                .then(|| Detector::new(units, options.csv)),
            held: 0,
            ahead: 0,
            is_line_open: false,
            held_ctrl_zs: options.final_newline.then_some(0),
        }
    }

    /// What has been met so far.
    pub(super) fn tally(&self) -> &Tally {
        &self.rewrite.tally
    }

    /// The line of the CSV quote that is still open, if one is.
    pub(super) fn open_quote(&self) -> Option<u64> {
        self.rewrite.open_quote()
    }

    /// The most that `input_len` bytes and the held units can become.
    pub(super) fn max_output_len(&self, input_len: usize) -> usize {
        let held = usize::try_from(self.held + self.held_ctrl_zs.unwrap_or(0))
            .unwrap_or(usize::MAX)
            .saturating_mul(self.rules.encoding.unit_len());
        input_len
            .saturating_add(held)
            .saturating_mul(self.rules.growth())
    }

    /// Converts or holds back some of `input`; `is_last` says that no more will come.
    pub(super) fn step(&mut self, input: &[u8], out: &mut [u8], mut is_last: bool) -> Step {
        let encoding = self.rules.encoding;
        let fits = (out.len() - SLACK) / self.rules.growth();
        let mut piece = encoding.whole_units(&input[..input.len().min(fits)]);

        if self.held > 0 {
            let more = self.run_len(piece.chunks_exact(encoding.unit_len()));
            if self.rules.lone_cr.merges() && more > 0 {
                return Some(self.hold(&piece[..more], out));
            }
            let before_lf = piece.starts_with(encoding.ending(Ending::Lf));
            return (is_last || !piece.is_empty()).then(|| self.release(before_lf, fits, out));
        }

        if let Some(held) = &mut self.held_ctrl_zs {
            let units = piece.chunks_exact(encoding.unit_len());
            let is_ctrl_z = |unit: &&[u8]| encoding.unit(unit) == u32::from(CTRL_Z);
            let last = units.rev().take_while(is_ctrl_z).count();
            let text_len = piece.len() - last * encoding.unit_len();
            if text_len == 0 && last > 0 {
                *held += last as u64;
                return Some(Progress {
                    read: piece.len(),
                    written: 0,
                });
            }
            if text_len > 0 && *held > 0 {
                return Some(self.release_ctrl_z(out));
            }
            piece = &piece[..text_len];
            // Nothing that the piece ends in can be the start of a Unicode break.
            is_last |= last > 0;
        }

        if let Some(unicode) = &self.unicode {
            match unicode.next(piece, is_last) {
                Span::Text(len) => piece = &piece[..len],
                Span::Break(len) => return Some(self.unicode_break(&piece[..len], out)),
            }
        }
        if let Some(detector) = &self.detector {
            piece = detector.cut(piece);
        }
        if piece.is_empty() {
            return None;
        }
        Some(
            match piece.len() - self.run_len(piece.rchunks_exact(encoding.unit_len())) {
                0 => self.hold(piece, out),
                len => self.convert(&piece[..len], out),
            },
        )
    }

    /// Writes the target ending if the last line has none, and returns its length.
    pub(super) fn end_last_line(&mut self, out: &mut [u8]) -> usize {
        if !self.is_line_open {
            return 0;
        }
        self.is_line_open = false;
        self.rewrite.tally.note(Found::NoEnding);
        self.write_ending(out)
    }

    /// Whether [`Self::release_ctrl_z`] has any to write.
    pub(super) fn holds_ctrl_zs(&self) -> bool {
        self.held_ctrl_zs > Some(0)
    }

    /// Writes one of the held Ctrl-Zs.
    pub(super) fn release_ctrl_z(&mut self, out: &mut [u8]) -> Progress {
        let encoding = self.rules.encoding;
        let mut unit = [0; 4];
        let unit = &mut unit[..encoding.unit_len()];
        unit[if encoding.is_big_endian() {
            encoding.unit_len() - 1
        } else {
            0
        }] = CTRL_Z;
        self.held_ctrl_zs = self.held_ctrl_zs.map(|held| held - 1);
        let written = self.convert(unit, out).written;
        self.is_line_open = false;
        Progress { read: 0, written }
    }

    /// Makes [`Self::end_last_line`] write nothing.
    pub(super) fn forgo_final_newline(&mut self) {
        self.is_line_open = false;
    }

    /// The bytes in the CRs that `units` starts with, as far as they are judged together: merging
    /// looks at a whole run, and every other rule at one CR.
    fn run_len<'a>(&self, units: impl Iterator<Item = &'a [u8]>) -> usize {
        let encoding = self.rules.encoding;
        let most = if self.rules.lone_cr.merges() {
            usize::MAX
        } else {
            1
        };
        units
            .take(most)
            .take_while(|unit| encoding.unit(unit) == u32::from(b'\r'))
            .count()
            * encoding.unit_len()
    }

    /// Converts a piece that no LF follows.
    fn convert(&mut self, piece: &[u8], out: &mut [u8]) -> Progress {
        let written = self.push(piece, Next::default(), out);
        self.note_read(piece);
        Progress {
            read: piece.len(),
            written,
        }
    }

    /// Holds `crs` back. Where they make a break whatever follows, its ending is written at once, so
    /// that the output keeps up with a live input.
    fn hold(&mut self, crs: &[u8], out: &mut [u8]) -> Progress {
        let is_break = self.held == 0
            && !self.rules.lone_cr.keeps()
            && !self.rewrite.is_after_lf()
            && self.open_quote().is_none();
        self.note_read(crs);
        self.held += (crs.len() / self.rules.encoding.unit_len()) as u64;
        let written = if is_break { self.write_ending(out) } else { 0 };
        self.ahead += written;
        Progress {
            read: crs.len(),
            written,
        }
    }

    /// Converts held CRs, no more than `fits` bytes of them.
    fn release(&mut self, before_lf: bool, fits: usize, out: &mut [u8]) -> Progress {
        let cr = self.rules.encoding.ending(Ending::Cr);
        let mut crs = [0; 512];
        let count = self.held.min((crs.len().min(fits) / cr.len()) as u64);
        let crs = &mut crs[..count as usize * cr.len()];
        for (byte, from) in crs.iter_mut().zip(cr.iter().cycle()) {
            *byte = *from;
        }
        self.held -= count;
        let next = Next {
            is_lf: before_lf && self.held == 0,
            leads_to_lf: before_lf,
        };
        Progress {
            read: 0,
            written: self.push(crs, next, out),
        }
    }

    fn unicode_break(&mut self, bytes: &[u8], out: &mut [u8]) -> Progress {
        let would_join_cr = self.rewrite.is_after_cr()
            && match self.rules.lone_cr {
                LoneCr::Keep => true,
                LoneCr::MergeOrKeep => self.rules.to != Ending::Cr && !self.rewrite.is_after_lf(),
                _ => false,
            };
        let progress = if would_join_cr || self.open_quote().is_some() {
            self.convert(bytes, out)
        } else {
            let tally = &mut self.rewrite.tally;
            tally.note(Found::UnicodeBreak);
            tally.unicode_breaks += 1;
            tally.lines += 1;
            // A CR that was kept would touch the new LF, and a second conversion would merge it.
            self.rewrite
                .start_line(self.rules.lone_cr == LoneCr::MergeOrKeep);
            self.detect(bytes);
            Progress {
                read: bytes.len(),
                written: self.write_ending(out),
            }
        };
        self.is_line_open = false;
        progress
    }

    /// Runs the kernel, and takes off what was written ahead.
    fn push(&mut self, text: &[u8], next: Next, out: &mut [u8]) -> usize {
        let written = self.rewrite.push(self.kernel, self.rules, text, next, out);
        let again = self.ahead.min(written);
        if again > 0 {
            out.copy_within(again..written, 0);
            self.ahead -= again;
        }
        written - again
    }

    fn note_read(&mut self, piece: &[u8]) {
        let encoding = self.rules.encoding;
        let ends_in = |ending| piece.ends_with(encoding.ending(ending));
        self.is_line_open = !ends_in(Ending::Lf) && !ends_in(Ending::Cr);
        if let Some(unicode) = &mut self.unicode {
            unicode.note_read(piece);
        }
        self.detect(piece);
    }

    fn detect(&mut self, piece: &[u8]) {
        let breaks = self.rewrite.tally.breaks;
        if self
            .detector
            .take_if(|detector| detector.shows_data(piece, breaks))
            .is_some()
        {
            self.rules.lone_cr = LoneCr::MergeOrKeep;
        }
    }

    fn write_ending(&self, out: &mut [u8]) -> usize {
        let ending = self.rules.encoding.ending(self.rules.to);
        out[..ending.len()].copy_from_slice(ending);
        ending.len()
    }
}
