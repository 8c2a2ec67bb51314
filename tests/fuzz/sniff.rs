//! The survey, which tells text from binary, against the naive model.

#![no_main]

use eol_fuzz::{Case, drive};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(Case {
        settings,
        sizes,
        bytes,
        ..
    }) = Case::read(input)
    {
        drive::assert_surveys(bytes, settings.encoding, &sizes);
    }
});
