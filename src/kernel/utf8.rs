//! Validating UTF-8 a block at a time, by the table of well-formed sequences in Unicode's chapter 3.

use super::Isa;
use super::bits::first;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Utf8 {
    invalid: bool,
    /// The bytes of the next block that must continue a sequence.
    owed: u64,
    /// The last byte of the block before, when `owed` is not 0.
    last: u8,
}

impl Utf8 {
    /// Whether the text so far is valid, and ends on a whole character.
    pub(super) fn is_valid(&self) -> bool {
        !self.invalid && self.owed == 0
    }

    /// Takes a block that is all ASCII.
    #[inline(always)]
    pub(super) fn ascii(&mut self) {
        self.invalid |= self.owed != 0;
    }

    /// Takes any block of `len` bytes, the last of which is `last`.
    #[inline(always)]
    pub(super) fn check<I: Isa>(&mut self, isa: I, vector: I::Vector, len: usize, last: u8) {
        if self.invalid {
            return;
        }
        let leads = !isa.below(vector, 0xC0);
        let owed = u128::from(self.owed)
            | u128::from(leads) << 1
            | u128::from(!isa.below(vector, 0xE0)) << 2
            | u128::from(!isa.below(vector, 0xF0)) << 3;
        let continuations = !isa.below(vector, 0x80) & !leads;
        let mut wrong = (owed as u64 ^ continuations) | (leads & isa.below(vector, 0xC2)) | !isa.below(vector, 0xF5);

        // Four leads narrow the range of their second byte: no overlong form, no surrogate, and
        // nothing past U+10FFFF.
        let (under_90, under_a0) = (isa.below(vector, 0x90), isa.below(vector, 0xA0));
        for (lead, barred) in [(0xE0, under_a0), (0xED, !under_a0), (0xF0, under_90), (0xF4, !under_90)] {
            wrong |= (isa.equal(vector, lead) << 1 | u64::from(self.last == lead)) & barred;
        }
        *self = Utf8 { invalid: wrong & first(len) != 0, owed: (owed >> len) as u64, last };
    }
}
