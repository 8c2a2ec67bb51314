//! Taking text in blocks, whatever the width of its code units.

use super::{BLOCK, Isa};

/// What [`load`] makes of a UTF-16 or UTF-32 unit that is not ASCII.
pub(crate) const OTHER: u8 = 0x80;
/// The first half of a UTF-16 pair.
pub(crate) const HIGH_SURROGATE: u8 = 0xD8;
/// The second half of a UTF-16 pair.
pub(crate) const LOW_SURROGATE: u8 = 0xDC;
/// A UTF-32 unit that is no character.
pub(crate) const INVALID: u8 = 0xFF;

/// Loads the first block of `text` with one byte for each unit of `W`: ASCII as it is, and
/// anything else as its class. From here on, all encodings look alike.
#[inline(always)]
pub(crate) fn load<I: Isa, const W: usize>(isa: I, text: &[u8], big_endian: bool) -> I::Vector {
    if W == 1 {
        return isa.load(&text.as_chunks().0[0]);
    }
    let mut classes = [0; BLOCK];
    for (class, unit) in classes.iter_mut().zip(&text.as_chunks::<W>().0[..BLOCK]) {
        *class = if W == 2 {
            let unit = u16::from_le_bytes([unit[0], unit[1]]);
            let unit = if big_endian { unit.swap_bytes() } else { unit };
            let class = if unit & 0xF800 == 0xD800 {
                unit >> 8 & 0xFC
            } else {
                unit.min(OTHER.into())
            };
            class as u8
        } else {
            let unit = u32::from_le_bytes([unit[0], unit[1], unit[2], unit[3]]);
            let unit = if big_endian { unit.swap_bytes() } else { unit };
            if char::from_u32(unit).is_some() {
                unit.min(OTHER.into()) as u8
            } else {
                INVALID
            }
        };
    }
    isa.load(&classes)
}

/// The end of a text, under two blocks long, with filler behind it that is no control, quote or
/// separator in any encoding. Whole blocks and windows can be read from it.
#[inline(always)]
pub(crate) fn padded<const W: usize>(tail: &[u8]) -> [[u8; W]; 3 * BLOCK] {
    let mut padded = [[b' '; W]; 3 * BLOCK];
    padded.as_flattened_mut()[..tail.len()].copy_from_slice(tail);
    padded
}
