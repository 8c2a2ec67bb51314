//! NEON: a block is four registers, edited eight bytes at a time through shuffle tables.

#![allow(unsafe_code)]

use std::arch::aarch64::*;

use super::shuffle::{self, Shuffle};
use super::{BLOCK, Edits, Isa, Room, Window};
use crate::Ending;

/// Needs no detection: this file is compiled only where the target guarantees NEON.
#[derive(Clone, Copy)]
pub(super) struct Neon;

/// One bit for each byte of four comparisons. NEON has no instruction for that, so each byte keeps
/// the bit of its place, and neighbours are summed until eight bytes have become one.
#[inline(always)]
fn mask(a: uint8x16_t, b: uint8x16_t, c: uint8x16_t, d: uint8x16_t) -> u64 {
    // SAFETY: the target has NEON; nothing here touches memory.
    unsafe {
        let places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let low = vpaddq_u8(vandq_u8(a, places), vandq_u8(b, places));
        let high = vpaddq_u8(vandq_u8(c, places), vandq_u8(d, places));
        let all = vpaddq_u8(low, high);
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(all, all)))
    }
}

/// All ones for each byte that is printable ASCII, TAB, LF or CR.
#[inline(always)]
fn usual(bytes: uint8x16_t) -> uint8x16_t {
    // SAFETY: the target has NEON; nothing here touches memory.
    unsafe {
        // Ones at 9, 10 and 13. A lookup past the table's end gives zero.
        let spacing = vcombine_u8(vcreate_u8(0), vcreate_u8(0x0000_FF00_00FF_FF00));
        vorrq_u8(
            vqtbl1q_u8(spacing, bytes),
            vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(b' ')), vdupq_n_u8(b'~' - b' ')),
        )
    }
}

impl Isa for Neon {
    type Vector = uint8x16x4_t;

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> uint8x16x4_t {
        // SAFETY: the target has NEON; the load needs no alignment and covers the 64 bytes exactly.
        unsafe { vld1q_u8_x4(bytes.as_ptr()) }
    }

    #[inline(always)]
    fn equal(self, v: uint8x16x4_t, byte: u8) -> u64 {
        // SAFETY: the target has NEON; nothing here touches memory.
        unsafe {
            let byte = vdupq_n_u8(byte);
            mask(
                vceqq_u8(v.0, byte),
                vceqq_u8(v.1, byte),
                vceqq_u8(v.2, byte),
                vceqq_u8(v.3, byte),
            )
        }
    }

    #[inline(always)]
    fn below(self, v: uint8x16x4_t, byte: u8) -> u64 {
        // SAFETY: the target has NEON; nothing here touches memory.
        unsafe {
            let byte = vdupq_n_u8(byte);
            mask(
                vcltq_u8(v.0, byte),
                vcltq_u8(v.1, byte),
                vcltq_u8(v.2, byte),
                vcltq_u8(v.3, byte),
            )
        }
    }

    #[inline(always)]
    fn has_unusual(self, v: uint8x16x4_t) -> bool {
        // SAFETY: the target has NEON; nothing here touches memory.
        unsafe {
            vminvq_u8(vandq_u8(
                vandq_u8(usual(v.0), usual(v.1)),
                vandq_u8(usual(v.2), usual(v.3)),
            )) == 0
        }
    }

    #[inline(always)]
    fn apply(self, window: &Window, edits: Edits, to: Ending, out: &mut Room) -> usize {
        shuffle::apply(self, window, edits, to, out)
    }
}

impl Shuffle for Neon {
    #[inline(always)]
    fn shuffle(self, low: u64, high: u64, order: &[u8; 16], out: &mut [u8; 16]) {
        // SAFETY: the target has NEON; the load and the store need no alignment, and each covers an
        // array of 16 bytes.
        unsafe {
            let bytes = vcombine_u8(vcreate_u8(low), vcreate_u8(high));
            vst1q_u8(
                out.as_mut_ptr(),
                vqtbl1q_u8(bytes, vld1q_u8(order.as_ptr())),
            );
        }
    }
}
