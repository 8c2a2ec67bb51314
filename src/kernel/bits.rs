//! Arithmetic on masks. Bit `i` stands for unit `i` of a block, so later text is to the left.

/// Units 0, 2, 4 and so on.
pub(crate) const EVEN: u64 = 0x5555_5555_5555_5555;

/// The first `len` units, from none to all 64.
#[inline(always)]
pub(crate) fn first(len: usize) -> u64 {
    if len >= 64 { !0 } else { (1 << len) - 1 }
}

/// How many units are in `mask`.
#[inline(always)]
pub(crate) fn count(mask: u64) -> u64 {
    u64::from(mask.count_ones())
}

/// The runs of set bits in `mask`, each from one of `seeds` to the run's end.
///
/// Adding 1 to a run of ones carries through all of it, and turns it to zeros. So the bits of
/// `mask` that the addition changes are those from the seed on. With later units to the left:
///
/// ```text
/// mask           0111_0110
/// seeds          0010_0000
/// mask + seeds   1001_0110
/// ^ mask         1110_0000    the changed bits, with the carry's last step
/// & mask         0110_0000    without it
/// ```
#[inline(always)]
pub(crate) fn runs_from(mask: u64, seeds: u64) -> u64 {
    (mask.wrapping_add(seeds & mask) ^ mask) & mask
}

/// Whether the last unit of the block before was in some mask.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Carry(u64);

impl Carry {
    /// The last unit was not in the mask.
    pub(crate) const CLEAR: Carry = Carry(0);
    /// The last unit was in the mask.
    pub(crate) const SET: Carry = Carry(1);

    /// 1 if it was, and else 0: the mask for the next block's first unit.
    #[inline(always)]
    pub(crate) fn bit(self) -> u64 {
        self.0
    }

    /// Remembers the last of a block's `len` units.
    #[inline(always)]
    pub(crate) fn keep(&mut self, mask: u64, len: usize) {
        self.0 = mask >> (len - 1) & 1;
    }

    /// The units that follow one in `mask`, in a block of `len`; then moves on to the next block.
    #[inline(always)]
    pub(crate) fn after(&mut self, mask: u64, len: usize) -> u64 {
        let after = (mask << 1 | self.0) & first(len);
        self.keep(mask, len);
        after
    }
}
