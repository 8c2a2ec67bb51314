//! The reading algorithm: counts endings, and looks for what makes text binary.

use super::bits::{Carry, count, first};
use super::block::{self, HIGH_SURROGATE, INVALID, LOW_SURROGATE};
use super::regular::{self, DETOUR, Stretch};
use super::utf8::Utf8;
use super::{BLOCK, Isa, Kernel, Task};
use crate::{Counts, Encoding};

/// Which units are a [`Flaw`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Watch {
    /// Which control characters are.
    pub controls: Controls,
    /// Whether a UTF-16 or UTF-32 unit that is no part of a character is.
    pub malformed: bool,
}

/// The control characters that text may not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controls {
    /// It may hold any.
    None,
    /// NUL.
    Nul,
    /// All below the space but TAB, LF, FF and CR, as dos2unix has it.
    Most,
    /// The same, but for one that follows a CR, which unix2dos does not look at.
    MostUnlessAfterCr,
}

/// The first unit that cannot be text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// What is wrong.
    pub kind: FlawKind,
    /// How many bytes before it are whole, good characters.
    pub offset: u64,
    /// The endings before it.
    pub before: Counts,
}

/// What is wrong with a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawKind {
    /// It is this control character.
    Control(u8),
    /// It is a high surrogate that no low one follows.
    LoneHigh,
    /// It is a low surrogate that follows no high one, or a UTF-32 unit that is no character.
    Invalid,
    /// The text ends within a character.
    Truncated,
    /// The text starts as this binary format does.
    Signature(&'static str),
}

/// What has been seen of one text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scan {
    encoding: Encoding,
    watch: Watch,
    bytes: u64,
    totals: Totals,
    after_cr: Carry,
    after_two_crs: Carry,
    after_odd_crs: Carry,
    after_high: Carry,
    utf8: Utf8,
    has_controls: bool,
    flaw: Option<Flaw>,
}

/// Every CR and LF, and the pairs among them.
#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    cr: u64,
    lf: u64,
    crlf: u64,
    cr_cr_lf: u64,
}

impl Totals {
    #[inline(always)]
    fn add(&mut self, cr: u64, lf: u64, after_cr: u64) {
        self.cr += count(cr);
        self.lf += count(lf);
        self.crlf += count(lf & after_cr);
    }

    fn counts(self) -> Counts {
        Counts { lf: self.lf - self.crlf, crlf: self.crlf, cr: self.cr - self.crlf }
    }
}

impl Scan {
    pub(crate) fn new(encoding: Encoding, watch: Watch) -> Scan {
        Scan {
            encoding,
            watch,
            bytes: 0,
            totals: Totals::default(),
            after_cr: Carry::CLEAR,
            after_two_crs: Carry::CLEAR,
            after_odd_crs: Carry::CLEAR,
            after_high: Carry::CLEAR,
            utf8: Utf8::default(),
            has_controls: false,
            flaw: None,
        }
    }

    /// Takes the next piece of the text, which must be whole units.
    pub(crate) fn push(&mut self, kernel: Kernel, mut text: &[u8]) {
        match self.encoding.unit_len() {
            2 => return kernel.run(Push::<2> { scan: self, text }),
            4 => return kernel.run(Push::<4> { scan: self, text }),
            _ => {}
        }
        let mut detour = DETOUR;
        while !text.is_empty() {
            let read = if self.after_cr.bit() == 0 { self.count_regular(kernel, text) } else { 0 };
            // Text that never gets far in the fast lane tries it ever less often.
            detour = if read < DETOUR { detour.saturating_mul(2) } else { DETOUR };
            let (general, rest) = text[read..].split_at(detour.min(text.len() - read));
            kernel.run(Push::<1> { scan: self, text: general });
            text = rest;
        }
    }

    fn count_regular(&mut self, kernel: Kernel, text: &[u8]) -> usize {
        let Stretch { read, counts, .. } = kernel.run(regular::Count(text));
        if read > 0 {
            self.utf8.ascii();
        }
        self.totals.cr += counts.crlf;
        self.totals.lf += counts.crlf + counts.lf;
        self.totals.crlf += counts.crlf;
        self.bytes += read as u64;
        read
    }

    pub(crate) fn counts(&self) -> Counts {
        self.totals.counts()
    }

    /// How many LFs follow two CRs.
    pub(crate) fn cr_cr_lf(&self) -> u64 {
        self.totals.cr_cr_lf
    }

    pub(crate) fn is_utf8(&self) -> bool {
        self.utf8.is_valid()
    }

    /// Whether there was a control character that terminals and old editors do not put in text.
    pub(crate) fn has_controls(&self) -> bool {
        self.has_controls
    }

    pub(crate) fn flaw(&self) -> Option<Flaw> {
        self.flaw
    }

    /// The bytes scanned, less a high surrogate that waits for its other half.
    pub(crate) fn whole_bytes(&self) -> u64 {
        self.bytes - 2 * self.after_high.bit()
    }

    #[inline(always)]
    fn block<I: Isa, const W: usize>(&mut self, isa: I, text: &[u8], len: usize) {
        let vector = block::load::<I, W>(isa, text, self.encoding.is_big_endian());
        let (cr, lf) = (isa.equal(vector, b'\r'), isa.equal(vector, b'\n'));
        let after_cr = self.after_cr.after(cr, len);
        let unseen = match self.watch.controls {
            Controls::MostUnlessAfterCr => self.after_odd_crs.after_odd_run(cr, len),
            _ => 0,
        };

        if W > 1 || isa.has_unusual(vector) {
            let (controls, malformed, after_high) = self.unusual::<I, W>(isa, vector, len);
            let flaws = (controls & !unseen) | malformed;
            if flaws != 0 && self.flaw.is_none() {
                let at = flaws.trailing_zeros() as usize;
                let is_after_high = after_high >> at & 1;
                let mut before = self.totals;
                before.add(cr & first(at), lf & first(at), after_cr);
                let kind = match (controls >> at & 1, is_after_high) {
                    (1, _) => FlawKind::Control(self.encoding.unit(&text[at * W..]) as u8),
                    (_, 1) => FlawKind::LoneHigh,
                    _ => FlawKind::Invalid,
                };
                let offset = self.bytes + (at * W) as u64 - 2 * is_after_high;
                self.flaw = Some(Flaw { kind, offset, before: before.counts() });
            }
            if W == 1 {
                self.utf8.check(isa, vector, len, text[len - 1]);
            }
        } else {
            self.utf8.ascii();
        }

        self.totals.add(cr, lf, after_cr);
        self.totals.cr_cr_lf += count(lf & self.after_two_crs.after(cr & after_cr, len));
        self.bytes += (len * W) as u64;
    }

    /// The watched controls of a block, the units where it proves malformed, and those that follow
    /// a high surrogate.
    #[inline(always)]
    fn unusual<I: Isa, const W: usize>(&mut self, isa: I, vector: I::Vector, len: usize) -> (u64, u64, u64) {
        let low = isa.below(vector, b' ');
        let bel_to_cr = isa.below(vector, 0x0E) & !isa.below(vector, 0x07);
        let sub_and_esc = isa.below(vector, 0x1C) & !isa.below(vector, 0x1A);
        self.has_controls |= (low & !bel_to_cr & !sub_and_esc) | isa.equal(vector, 0x7F) != 0;

        let controls = match self.watch.controls {
            Controls::None => 0,
            Controls::Nul => isa.equal(vector, 0),
            Controls::Most | Controls::MostUnlessAfterCr => {
                (low & !bel_to_cr) | isa.below(vector, b'\t') | isa.equal(vector, 0x0B)
            }
        };
        match W {
            2 if self.watch.malformed => {
                let after_high = self.after_high.after(isa.equal(vector, HIGH_SURROGATE), len);
                (controls, after_high ^ isa.equal(vector, LOW_SURROGATE), after_high)
            }
            4 if self.watch.malformed => (controls, isa.equal(vector, INVALID) & first(len), 0),
            _ => (controls, 0, 0),
        }
    }
}

struct Push<'a, const W: usize> {
    scan: &'a mut Scan,
    text: &'a [u8],
}

impl<const W: usize> Task for Push<'_, W> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        // A local copy can live in registers.
        let mut scan = *self.scan;
        let mut blocks = self.text.chunks_exact(BLOCK * W);
        for text in &mut blocks {
            scan.block::<I, W>(isa, text, BLOCK);
        }
        let tail = blocks.remainder();
        if tail.len() >= W {
            scan.block::<I, W>(isa, block::padded::<W>(tail).as_flattened(), tail.len() / W);
        }
        *self.scan = scan;
    }
}
