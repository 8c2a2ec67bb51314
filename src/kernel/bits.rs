//! Arithmetic on masks. Bit `i` stands for unit `i` of a block, so later text is to the left.

/// Units 0, 2, 4 and so on.
pub(super) const EVEN: u64 = 0x5555_5555_5555_5555;

/// The first `len` units, from none to all 64.
#[inline(always)]
pub(super) fn first(len: usize) -> u64 {
    if len >= 64 { !0 } else { (1 << len) - 1 }
}

#[inline(always)]
pub(super) fn count(mask: u64) -> u64 {
    u64::from(mask.count_ones())
}

/// The runs in `mask` from each of `seeds` to the run's end: adding a seed carries that far.
#[inline(always)]
pub(super) fn runs_from(mask: u64, seeds: u64) -> u64 {
    (mask.wrapping_add(seeds & mask) ^ mask) & mask
}

/// Whether the last unit of the block before was in some mask.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Carry(u64);

impl Carry {
    pub(super) const CLEAR: Carry = Carry(0);
    pub(super) const SET: Carry = Carry(1);

    #[inline(always)]
    pub(super) fn bit(self) -> u64 {
        self.0
    }

    /// Remembers the last of a block's `len` units.
    #[inline(always)]
    pub(super) fn keep(&mut self, mask: u64, len: usize) {
        self.0 = mask >> (len - 1) & 1;
    }

    /// The units that follow one in `mask`, in a block of `len`; then moves on to the next block.
    #[inline(always)]
    pub(super) fn after(&mut self, mask: u64, len: usize) -> u64 {
        let after = (mask << 1 | self.0) & first(len);
        self.keep(mask, len);
        after
    }

    /// The units that follow an odd number of those in `mask`: what a reader that takes one unit
    /// along with each of them never looks at.
    #[inline(always)]
    pub(super) fn after_odd_run(&mut self, mask: u64, len: usize) -> u64 {
        let mask = mask & !self.0;
        let even_runs = runs_from(mask, mask & !(mask << 1) & EVEN);
        self.after((even_runs & EVEN) | (mask & !even_runs & !EVEN), len)
    }
}
