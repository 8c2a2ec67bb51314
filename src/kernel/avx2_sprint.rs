//! AVX2's own loops for the [fast lane](super::regular).
//!
//! Turning a comparison into a mask takes AVX2 two slow instructions for each block, and the shared
//! loop needs several masks. These loops test and count in the vector registers, and make one mask
//! at the most.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::regular::Sprint;
use super::{BLOCK, Isa, Room, Window};

/// A byte of a [`Counter`] gains two for a block at the most, so it can take this many.
const BLOCKS_TO_A_COUNT: usize = 127;

/// For each mask of eight pairs of bytes, the order that keeps both bytes of a marked pair, and the
/// first byte of any other.
static KEEP_PAIRS: [[u8; 16]; 256] = {
    let mut table = [[0; 16]; 256];
    let mut mask = 0;
    while mask < 256 {
        let (mut from, mut to) = (0, 0);
        while from < 16 {
            table[mask][to] = from;
            from += if mask >> (from / 2) & 1 == 1 { 1 } else { 2 };
            to += 1;
        }
        mask += 1;
    }
    table
};

/// For each mask of eight bytes, the order that leaves a gap after each marked one. A shuffle fills
/// a gap with zero.
static LEAVE_GAPS: [[u8; 16]; 256] = {
    let mut table = [[0x80; 16]; 256];
    let mut mask = 0;
    while mask < 256 {
        let (mut from, mut to) = (0, 0);
        while from < 8 {
            table[mask][to] = from;
            to += 1 + (mask >> from & 1);
            from += 1;
        }
        mask += 1;
    }
    table
};

/// The two halves of a block, with all ones for each byte that is a CR, or comes before an LF.
#[derive(Clone, Copy)]
struct Block {
    bytes: [__m256i; 2],
    is_cr: [__m256i; 2],
    is_before_lf: [__m256i; 2],
}

/// Counts the bytes that comparisons mark: 32 small counts side by side.
#[derive(Clone, Copy)]
struct Counter(__m256i);

impl Avx2 {
    /// Counts the endings of the blocks that hold nothing unusual.
    #[inline(always)]
    pub(super) fn count_blocks(self, text: &[u8]) -> Sprint {
        let mut done = Sprint::default();
        loop {
            let (mut crs, mut lfs, mut left) = (self.counter(), self.counter(), BLOCKS_TO_A_COUNT);
            while left > 0
                && let Some(window) = text[done.read..].first_chunk()
            {
                let block = self.block(window);
                // SAFETY: `self` proves the features; nothing here touches memory.
                let is_regular = unsafe {
                    let usual =
                        _mm256_and_si256(self.usual(block.bytes[0]), self.usual(block.bytes[1]));
                    _mm256_movemask_epi8(_mm256_andnot_si256(self.lone_crs(block), usual)) == -1
                };
                if !is_regular {
                    break;
                }
                (crs, lfs) = (
                    self.add(crs, block.is_cr),
                    self.add(lfs, block.is_before_lf),
                );
                (done.read, left) = (done.read + BLOCK, left - 1);
            }
            (done.crs, done.before_lf) = (done.crs + self.sum(crs), done.before_lf + self.sum(lfs));
            if left > 0 {
                return done;
            }
        }
    }

    /// Converts blocks to CRLF, or else to LF, as long as they have no lone CR.
    #[inline(always)]
    pub(super) fn convert_blocks<const CRLF: bool>(self, text: &[u8], out: &mut [u8]) -> Sprint {
        let mut done = Sprint::default();
        // Each CR is written along with the byte before its LF, and a first LF has no such byte.
        if CRLF && text.first() == Some(&b'\n') {
            (out[0], done.written) = (b'\r', 1);
        }
        let (first_written, mut counted) = (done.written, 0);
        loop {
            // To LF, as many CRs go as the text shrinks; to CRLF, as many LFs were lone as it
            // grows. So one kind is left to count.
            let (mut counter, mut left) = (self.counter(), BLOCKS_TO_A_COUNT);
            while left > 0
                && let (Some(window), Some(room)) = (
                    text[done.read..].first_chunk(),
                    out[done.written..].first_chunk_mut(),
                )
            {
                let block = self.block(window);
                // SAFETY: `self` proves the features; nothing here touches memory.
                if unsafe { _mm256_movemask_epi8(self.lone_crs(block)) } != 0 {
                    break;
                }
                done.written += if CRLF {
                    self.add_crs(block, room)
                } else {
                    self.drop_crs(block, room)
                };
                counter = self.add(
                    counter,
                    if CRLF {
                        block.is_cr
                    } else {
                        block.is_before_lf
                    },
                );
                (done.read, left) = (done.read + BLOCK, left - 1);
            }
            counted += self.sum(counter);
            if left > 0 {
                break;
            }
        }

        let change = (done.written - first_written).abs_diff(done.read) as u64;
        (done.crs, done.before_lf) = if CRLF {
            (counted, counted + change)
        } else {
            (change, counted)
        };
        // The shared loop writes a CR along with its LF, so one that waits for the next is taken
        // back.
        done.written -= usize::from(CRLF && super::regular::is_lone_lf(text, done.read));
        done
    }

    #[inline(always)]
    fn block(self, window: &Window) -> Block {
        let (bytes, next) = (
            self.load(&window.as_chunks().0[0]),
            self.load(&window[1..].as_chunks().0[0]),
        );
        // SAFETY: `self` proves the features; nothing here touches memory.
        unsafe {
            let (cr, lf) = (_mm256_set1_epi8(b'\r' as i8), _mm256_set1_epi8(b'\n' as i8));
            Block {
                bytes,
                is_cr: [
                    _mm256_cmpeq_epi8(bytes[0], cr),
                    _mm256_cmpeq_epi8(bytes[1], cr),
                ],
                is_before_lf: [
                    _mm256_cmpeq_epi8(next[0], lf),
                    _mm256_cmpeq_epi8(next[1], lf),
                ],
            }
        }
    }

    /// All ones for each place at which either half has a lone CR.
    #[inline(always)]
    fn lone_crs(
        self,
        Block {
            is_cr,
            is_before_lf,
            ..
        }: Block,
    ) -> __m256i {
        // SAFETY: `self` proves the features; nothing here touches memory.
        unsafe {
            _mm256_or_si256(
                _mm256_andnot_si256(is_before_lf[0], is_cr[0]),
                _mm256_andnot_si256(is_before_lf[1], is_cr[1]),
            )
        }
    }

    /// Writes `block` without its CRs, and returns its new length.
    ///
    /// No two of the CRs touch, so a pair of bytes holds one at most. If every CR is first made an
    /// LF, the byte to drop is always the second of its pair. Then eight bits say what happens to
    /// sixteen bytes, and it takes half as many shuffles:
    ///
    /// ```text
    /// pairs     a CR | LF b | CR LF
    /// as LFs    a LF | LF b | LF LF
    /// kept      a    | LF b | LF
    /// ```
    #[inline(always)]
    fn drop_crs(
        self,
        Block {
            mut bytes, is_cr, ..
        }: Block,
        out: &mut Room,
    ) -> usize {
        // SAFETY: `self` proves the features. The loads and stores are unaligned, and each covers
        // 16 bytes: a row of the table, or a slice of `out` of that length.
        unsafe {
            let cr_to_lf = _mm256_set1_epi8((b'\r' ^ b'\n') as i8);
            let has_no_cr = _mm256_cmpeq_epi8(
                _mm256_packs_epi16(is_cr[0], is_cr[1]),
                _mm256_setzero_si256(),
            );
            // Packing leaves the quarters of the block in the order 0, 2, 1, 3.
            let masks = _mm256_movemask_epi8(has_no_cr) as u32;
            let order = |index: usize| {
                KEEP_PAIRS[usize::from(masks.to_le_bytes()[index])]
                    .as_ptr()
                    .cast()
            };
            for half in 0..2 {
                let as_lfs = _mm256_xor_si256(bytes[half], _mm256_and_si256(is_cr[half], cr_to_lf));
                bytes[half] =
                    _mm256_shuffle_epi8(as_lfs, _mm256_loadu2_m128i(order(half + 2), order(half)));
            }

            // The stores go last, and each finds its place on its own: a running sum is slower.
            let len =
                |quarters: usize, bits: u32| 8 * quarters + (masks & bits).count_ones() as usize;
            let mut at = |start: usize| out[start..][..16].as_mut_ptr().cast();
            _mm_storeu_si128(at(0), _mm256_castsi256_si128(bytes[0]));
            _mm_storeu_si128(at(len(1, 0xFF)), _mm256_extracti128_si256::<1>(bytes[0]));
            _mm_storeu_si128(at(len(2, 0xFF_00FF)), _mm256_castsi256_si128(bytes[1]));
            _mm_storeu_si128(
                at(len(3, 0xFF_FFFF)),
                _mm256_extracti128_si256::<1>(bytes[1]),
            );
            len(4, !0)
        }
    }

    /// Writes `block` with a CR after each byte that comes before a lone LF, and returns its new
    /// length.
    ///
    /// A shuffle can put in only zeros. So the bytes are XORed with CR before it and again after
    /// it, which gives them back as they were, and turns each zero into a CR: for `a LF`, the
    /// shuffle makes `a^CR 0 LF^CR` of `a^CR LF^CR`, and that becomes `a CR LF`.
    #[inline(always)]
    fn add_crs(self, block: Block, out: &mut Room) -> usize {
        let mut written = 0;
        for half in 0..2 {
            // SAFETY: `self` proves the features. The loads and stores are unaligned, and each
            // covers 16 bytes: a row of the table, or a slice of `out` of that length.
            unsafe {
                let cr = _mm256_set1_epi8(b'\r' as i8);
                let marked = _mm256_movemask_epi8(_mm256_andnot_si256(
                    block.is_cr[half],
                    block.is_before_lf[half],
                )) as u32;
                let order = |index: usize| {
                    LEAVE_GAPS[usize::from(marked.to_le_bytes()[index])]
                        .as_ptr()
                        .cast()
                };
                // Each lane of 16 bytes is spread twice: its first eight, and then its second.
                let bytes = _mm256_xor_si256(block.bytes[half], cr);
                let firsts = _mm256_shuffle_epi8(bytes, _mm256_loadu2_m128i(order(2), order(0)));
                let seconds = _mm256_shuffle_epi8(
                    _mm256_bsrli_epi128::<8>(bytes),
                    _mm256_loadu2_m128i(order(3), order(1)),
                );
                let (firsts, seconds) =
                    (_mm256_xor_si256(firsts, cr), _mm256_xor_si256(seconds, cr));

                let len = |eighths: u32| {
                    8 * eighths as usize + (marked << (32 - 8 * eighths)).count_ones() as usize
                };
                let mut at = |start: usize| out[written + start..][..16].as_mut_ptr().cast();
                _mm_storeu_si128(at(0), _mm256_castsi256_si128(firsts));
                _mm_storeu_si128(at(len(1)), _mm256_castsi256_si128(seconds));
                _mm_storeu_si128(at(len(2)), _mm256_extracti128_si256::<1>(firsts));
                _mm_storeu_si128(at(len(3)), _mm256_extracti128_si256::<1>(seconds));
                written += len(4);
            }
        }
        written
    }

    #[inline(always)]
    fn counter(self) -> Counter {
        // SAFETY: `self` proves the features; nothing here touches memory.
        Counter(unsafe { _mm256_setzero_si256() })
    }

    /// A byte of all ones is -1, so taking a comparison away counts the bytes that it marks.
    #[inline(always)]
    fn add(self, counter: Counter, [low, high]: [__m256i; 2]) -> Counter {
        // SAFETY: `self` proves the features; nothing here touches memory.
        Counter(unsafe { _mm256_sub_epi8(counter.0, _mm256_add_epi8(low, high)) })
    }

    #[inline(always)]
    fn sum(self, counter: Counter) -> u64 {
        // SAFETY: `self` proves the features, and any 32 bytes are four numbers.
        let sums: [u64; 4] =
            unsafe { std::mem::transmute(_mm256_sad_epu8(counter.0, _mm256_setzero_si256())) };
        sums.iter().sum()
    }
}
