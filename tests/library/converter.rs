//! The chunk converter.

use eol::{Bom, Converter, Encoding, Ending, Error, LoneCr, Options};
use proptest::prelude::*;

use crate::drive::{self, assert_converts};
use crate::model::ENDINGS;
use crate::samples::{case, encoded, seeded, sizes, text};

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_cut_gives_the_models_output((settings, bytes) in case(), sizes in sizes(), room in prop_oneof![1..9_usize, 900..3000_usize]) {
        assert_converts(&bytes, settings, &sizes, room);
    }

    #[test]
    fn converting_again_changes_nothing((settings, bytes) in case()) {
        if let Ok(once) = settings.options().convert(&bytes) {
            let again = if settings.to_utf8 { settings.options().encoding(Encoding::Utf8) } else { settings.options() };
            prop_assert_eq!(again.convert(&once), Ok(once.clone()));
        }
    }

    #[test]
    fn a_buffer_of_the_stated_size_takes_a_chunk_and_the_end((settings, bytes) in case(), cut in any::<prop::sample::Index>()) {
        let Ok(expected) = settings.options().convert(&bytes) else { return Ok(()) };
        let mut converter = Converter::new(settings.options());
        let (first, second) = bytes.split_at(cut.index(bytes.len() + 1));
        let mut all = Vec::new();
        for (chunk, is_last) in [(first, false), (second, true)] {
            let mut buffer = vec![0; converter.max_output_len(chunk.len())];
            let progress = converter.convert(chunk, &mut buffer).unwrap();
            prop_assert_eq!(progress.read, chunk.len());
            let end = if is_last { converter.finish(&mut buffer[progress.written..]).unwrap() } else { 0 };
            all.extend_from_slice(&buffer[..progress.written + end]);
        }
        prop_assert_eq!(&all, &*expected);
    }

    #[test]
    fn text_of_one_ending_survives_a_round_trip(text in text(), from in 0..3_usize, via in 0..3_usize) {
        let original = eol::convert(&text, ENDINGS[from]);
        let there = eol::convert(&original, ENDINGS[via]);
        prop_assert_eq!(eol::convert(&there, ENDINGS[from]), &*original);
    }
}

#[test]
fn each_lone_cr_mode() {
    for (mode, expected) in [
        (LoneCr::Convert, "a\nb\nc\n\n"),
        (LoneCr::Keep, "a\rb\nc\r\r\n"),
        (LoneCr::Merge, "a\nb\nc\n"),
        (LoneCr::MergeOrKeep, "a\rb\nc\n"),
        (LoneCr::Detect, "a\nb\nc\n"),
    ] {
        assert_eq!(
            Options::new(Ending::Lf)
                .lone_cr(mode)
                .convert("a\rb\r\nc\r\r\n")
                .unwrap(),
            expected
        );
    }
}

#[test]
fn a_last_cr_is_written_before_more_input_comes() {
    for mode in [LoneCr::Convert, LoneCr::Merge, LoneCr::Detect] {
        let mut converter = Converter::new(Options::new(Ending::Crlf).lone_cr(mode));
        let mut buffer = [0; 16];
        let written = converter.convert(b"a\r", &mut buffer).unwrap().written;
        assert_eq!(&buffer[..written], b"a\r\n");
        let written = converter.convert(b"\nb", &mut buffer).unwrap().written;
        assert_eq!(&buffer[..written], b"b");
        assert!(!converter.has_changed());
    }
}

#[test]
fn crs_are_detected_as_data_from_the_place_that_shows_it() {
    for (csv, text, expected) in [
        (false, "#!/bin/sh\r\r\na\rb\r\n", "#!/bin/sh\na\rb\n"),
        (false, "#!/bin/sh\ra\nb\rc", "#!/bin/sh\na\nb\nc"),
        (false, "#![no_std]\na\rb", "#![no_std]\na\nb"),
        (false, "a\rb\n\x1B1\r2\r\n", "a\nb\n\x1B1\r2\n"),
        (false, "\x1B1\r2\r", "\x1B1\r2\r"),
        (false, "a\rb\x1B\rc\n1\r2", "a\nb\x1B\nc\n1\r2"),
        (false, "1\r\x1B[K2\r\x1B[K3\n", "1\n\x1B[K2\r\x1B[K3\n"),
        (true, "a\r\nb\rc\r\n", "a\nb\rc\n"),
        (true, "\"a\nb\"\rc\rd", "\"a\nb\"\nc\nd"),
    ] {
        let options = Options::new(Ending::Lf).lone_cr(LoneCr::Detect).csv(csv);
        assert_eq!(options.convert(text).unwrap(), expected, "{text:?}");
    }
}

#[test]
fn a_long_run_of_crs_comes_out_through_a_small_buffer() {
    let crs = vec![b'\r'; 300_000];
    let merge = Options::new(Ending::Crlf).lone_cr(LoneCr::Merge);
    let run = |last: &[u8]| {
        drive::convert(
            &mut Converter::new(merge),
            &[&crs, last].concat(),
            &[999],
            100,
        )
        .unwrap()
    };
    assert_eq!(run(b"\n"), b"\r\n");
    assert_eq!(
        run(b"x"),
        [b"\r\n".repeat(crs.len()), b"x".to_vec()].concat()
    );
}

#[test]
fn half_a_unicode_break_before_ctrl_zs_waits_for_nothing() {
    let options = Options::new(Ending::Lf)
        .unicode_breaks(true)
        .final_newline(true);
    let text = [&b"\xC2"[..], &[0x1A; 40]].concat();
    assert_eq!(
        *options.convert(&text).unwrap(),
        [&b"\xC2\n"[..], &[0x1A; 40]].concat()
    );
}

#[test]
fn errors_name_their_line() {
    let unclosed = Options::new(Ending::Lf)
        .csv(true)
        .convert("a\r\n\"b\nc\"\r\"d\n\"\"e\n");
    assert!(
        matches!(unclosed, Err(Error::UnclosedQuote { line: 4, .. })),
        "{unclosed:?}"
    );

    let bytes = [
        encoded("\u{FEFF}a\nb\r", Encoding::Utf16Le),
        vec![0x00, 0xDC],
    ]
    .concat();
    let malformed = Options::new(Ending::Lf).to_utf8(true).convert(&bytes);
    assert!(
        matches!(malformed, Err(Error::Malformed { line: 3, .. })),
        "{malformed:?}"
    );
}

#[test]
fn a_legacy_code_page_gets_no_bom_and_has_no_unicode_breaks() {
    let options = Options::new(Ending::Lf)
        .bom(Bom::Add)
        .unicode_breaks(true)
        .encoding(Encoding::Legacy);
    assert_eq!(*options.convert(b"\xC2\x85\r\n").unwrap(), *b"\xC2\x85\n");
}

#[test]
fn a_finished_converter_starts_a_new_text() {
    let mut converter = Converter::new(Options::new(Ending::Lf).final_newline(true));
    assert_eq!(
        drive::convert(&mut converter, b"\xFF\xFEa\0", &[1], 1).unwrap(),
        b"\xFF\xFEa\0\n\0"
    );
    assert_eq!(
        drive::convert(&mut converter, b"b", &[1], 1).unwrap(),
        b"b\n"
    );
}
