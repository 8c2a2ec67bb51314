//! The converter against the naive model: every kernel, mode, encoding and chunking.

#![no_main]

use eol_fuzz::{Case, drive};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(Case {
        settings,
        sizes,
        room,
        bytes,
    }) = Case::read(input)
    {
        drive::assert_converts(bytes, settings, &sizes, room);
    }
});
