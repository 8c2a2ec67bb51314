//! Finding what lies inside the quoted fields of a CSV text.

use super::Isa;
use super::bits::{Carry, count, first};

/// What one block must know of the quotes before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quotes {
    inside: Carry,
    after_delimiter: Carry,
    after_closing: Carry,
    /// The line on which the last field opened.
    opened_on: u64,
}

impl Quotes {
    /// The state at the start of a text, where a field starts too.
    pub(super) const START: Quotes = Quotes {
        inside: Carry::CLEAR,
        after_delimiter: Carry::SET,
        after_closing: Carry::CLEAR,
        opened_on: 0,
    };

    /// The line of the quote that is still open, if one is.
    pub(super) fn open_since(&self) -> Option<u64> {
        (self.inside.bit() == 1).then_some(self.opened_on)
    }

    /// A line break went by that no block held.
    pub(super) fn start_field(&mut self) {
        self.after_delimiter = Carry::SET;
    }

    /// The units of a block that are inside quotes, and the quotes that open a field.
    ///
    /// `""` in a field is taken as a quote that closes and one that opens again.
    #[inline(always)]
    pub(super) fn inside<I: Isa>(
        &mut self,
        isa: I,
        vector: I::Vector,
        breaks: u64,
        len: usize,
    ) -> (u64, u64) {
        let separators = isa.equal(vector, b',')
            | isa.equal(vector, b';')
            | isa.equal(vector, b'\t')
            | isa.equal(vector, b'|');
        let field_starts = self.after_delimiter.after(separators | breaks, len);
        let mut quotes = isa.equal(vector, b'"');

        // Suppose that every quote opens or closes. The first that opens where none may is just a
        // character: strike it out and look again. Well-formed CSV goes round once.
        loop {
            let inside = toggled(quotes) ^ self.inside.bit().wrapping_neg();
            let closing = quotes & !inside;
            let stray =
                quotes & inside & !field_starts & !(closing << 1 | self.after_closing.bit());
            if stray == 0 {
                self.inside.keep(inside, len);
                self.after_closing.keep(closing, len);
                return (inside, quotes & inside & field_starts);
            }
            quotes ^= stray & stray.wrapping_neg();
        }
    }

    /// Notes the line of the last of `openings`, in a block that starts after `lines` lines.
    #[inline(always)]
    pub(super) fn note_line(&mut self, openings: u64, line_ends: u64, lines: u64) {
        if openings != 0 {
            self.opened_on = lines + 1 + count(line_ends & first(openings.ilog2() as usize));
        }
    }
}

/// The units with an odd number of `mask`'s at or before them.
///
/// Each step folds in twice as many earlier units as the last, so six steps reach back over all 64.
/// For the quotes of `a"bc"d`, written left to right, `010010` becomes `011100`.
#[inline(always)]
fn toggled(mut mask: u64) -> u64 {
    for shift in [1, 2, 4, 8, 16, 32] {
        mask ^= mask << shift;
    }
    mask
}
