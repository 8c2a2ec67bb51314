//! The tests that know a format by its content.

#![no_main]

#[path = "../../src/bin/eol/classify/signs.rs"]
mod signs;

use signs::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let quoted = [b"A document quotes this:\n", input].concat();
    for test in [
        has_shebang,
        is_patch,
        is_http,
        is_multipart,
        is_hl7,
        is_postscript,
        is_calendar_or_card,
        is_visual_basic,
        is_ssh_key,
        is_private_key,
        is_pickle,
        is_converted_png,
        starts_with_crlf,
    ] {
        test(input);
        assert!(!test(&quoted));
    }
    // A batch command counts on any line.
    assert_eq!(has_batch_command(&quoted), has_batch_command(input));
    assert!(is_signed(input, true) || !is_signed(input, false));
});
