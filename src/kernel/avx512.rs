//! AVX-512 with VBMI2: a block is one register, and one instruction drops any of its bytes.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::bits::EVEN;
use super::{BLOCK, Edits, Isa, Room, Task, Window};
use crate::Ending;

/// Made only by [`Avx512::detect`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx512(());

/// Each byte's index twice: the first 64 spread the low half of a block, the rest its high half.
static TWICE: [[u8; BLOCK]; 2] = {
    let mut table = [[0; BLOCK]; 2];
    let mut at = 0;
    while at < 2 * BLOCK {
        table[at / BLOCK][at % BLOCK] = (at / 2) as u8;
        at += 1;
    }
    table
};

/// Each usual ASCII byte at its own index, and something else at every other.
static USUAL: [[u8; BLOCK]; 2] = {
    let mut table = [[b' '; BLOCK]; 2];
    let mut byte = 0;
    while byte < 0x7F {
        if matches!(byte, b'\t' | b'\n' | b'\r' | b' '..) {
            table[byte as usize / BLOCK][byte as usize % BLOCK] = byte;
        }
        byte += 1;
    }
    table
};

impl Avx512 {
    /// The proof, if this processor has the instructions.
    pub(super) fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Avx512(()))
    }

    /// Runs `task`, compiled with the instructions enabled.
    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
        fn enabled<T: Task>(isa: Avx512, task: T) -> T::Output {
            task.run(isa)
        }
        // SAFETY: `self` exists, so `detect` found each feature that `enabled` is compiled with.
        unsafe { enabled(self, task) }
    }

    /// Packs the bytes in `keep` to the front of `out`, and returns how many they are.
    #[inline(always)]
    fn pack(self, vector: __m512i, keep: u64, out: &mut [u8]) -> usize {
        let out = &mut out[..BLOCK];
        // Compressing in a register and then storing: the instruction that does both is
        // microcoded on Zen 4.
        // SAFETY: `self` proves the features; the store is unaligned and `out` has its 64 bytes.
        unsafe {
            _mm512_storeu_si512(
                out.as_mut_ptr().cast(),
                _mm512_maskz_compress_epi8(keep, vector),
            )
        };
        keep.count_ones() as usize
    }

    /// Puts a CR before every byte of one half of a block, then drops the CRs that are not wanted.
    #[inline(always)]
    fn grow(self, vector: __m512i, half: usize, edits: Edits, out: &mut [u8]) -> usize {
        let shift = half * BLOCK / 2;
        // SAFETY: `self` proves the features; nothing here touches memory.
        let (spread, keep) = unsafe {
            let crs = _mm512_set1_epi8(b'\r' as i8);
            (
                _mm512_mask_permutexvar_epi8(crs, !EVEN, self.load(&TWICE[half]), vector),
                _pdep_u64(edits.replace >> shift, EVEN) | _pdep_u64(!edits.delete >> shift, !EVEN),
            )
        };
        self.pack(spread, keep, out)
    }
}

impl Isa for Avx512 {
    type Vector = __m512i;

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> __m512i {
        // SAFETY: `self` proves the features; the load is unaligned and `bytes` has its 64 bytes.
        unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn equal(self, vector: __m512i, byte: u8) -> u64 {
        // SAFETY: `self` proves the features; nothing here touches memory.
        unsafe { _mm512_cmpeq_epi8_mask(vector, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn below(self, vector: __m512i, byte: u8) -> u64 {
        // SAFETY: `self` proves the features; nothing here touches memory.
        unsafe { _mm512_cmplt_epu8_mask(vector, _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn has_unusual(self, vector: __m512i) -> bool {
        // SAFETY: `self` proves the features; nothing here touches memory.
        unsafe {
            let usual =
                _mm512_permutex2var_epi8(self.load(&USUAL[0]), vector, self.load(&USUAL[1]));
            _mm512_cmpneq_epi8_mask(usual, vector) != 0
        }
    }

    #[inline(always)]
    fn apply(self, window: &Window, edits: Edits, to: Ending, out: &mut Room) -> usize {
        let last = if to == Ending::Cr { b'\r' } else { b'\n' };
        let vector = self.load(&window.as_chunks().0[0]);
        // SAFETY: `self` proves the features; nothing here touches memory.
        let vector = unsafe { _mm512_mask_set1_epi8(vector, edits.replace, last as i8) };
        if to == Ending::Crlf {
            let low = self.grow(vector, 0, edits, out);
            low + self.grow(vector, 1, edits, &mut out[low..])
        } else {
            self.pack(vector, !edits.delete, out)
        }
    }
}
