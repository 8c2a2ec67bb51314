//! Agreement with the crates line-ending and eolify, and each deliberate difference.

use std::io::{Read, Write};

use eol::{Converter, Counts, Ending};
use eolify::{CRLF, IoExt, LF, Normalize};
use line_ending::{BufReadLineEndingExt, LineEnding, PeekableLineEndingExt};
use proptest::prelude::*;

use crate::drive;
use crate::samples::{seeded, sizes, text};

const PAIRS: [(Ending, LineEnding); 3] = [
    (Ending::Lf, LineEnding::LF),
    (Ending::Crlf, LineEnding::CRLF),
    (Ending::Cr, LineEnding::CR),
];

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn line_ending_agrees(text in text()) {
        let scores = LineEnding::score_mixed_types(&text);
        for (ours, theirs) in PAIRS {
            prop_assert_eq!(eol::convert(&text, ours), theirs.apply(&text));
            prop_assert_eq!(Counts::of(&text).get(ours), scores[&theirs] as u64);
            prop_assert_eq!(ours.split(&text).collect::<Vec<_>>(), theirs.split_with(&text));
            prop_assert_eq!(ours.join(text.split('a')), theirs.join(text.split('a').map(String::from).collect()));
        }

        let counts = Counts::of(&text);
        if counts.lf != counts.cr {
            prop_assert_eq!(counts.dominant().map(Ending::as_str), Some(LineEnding::from(text.as_str()).as_str()));
        }

        let ours = eol::read_lines(text.as_bytes()).strings().map(Result::unwrap);
        let theirs = text.as_bytes().lines_streaming().map(Result::unwrap);
        let theirs = theirs.map(|(text, ending)| (text, ending.map(|ending| ending.as_str())));
        prop_assert!(ours.map(|line| (line.text, line.ending.map(Ending::as_str))).eq(theirs));

        let (mut ours, mut theirs) = (text.chars().peekable(), text.chars().peekable());
        while ours.peek().is_some() {
            let taken = Ending::take(&mut ours).map(Ending::as_str);
            prop_assert_eq!(taken, theirs.consume_line_ending().map(|ending| ending.as_str()));
            if taken.is_none() {
                prop_assert_eq!(ours.next(), theirs.next());
            }
        }
    }

    #[test]
    fn eolify_agrees(text in text(), sizes in sizes()) {
        let bytes = text.as_bytes();
        let ours = |to| drive::convert(&mut Converter::new(to), bytes, &sizes, 2048).unwrap();
        prop_assert_eq!(ours(Ending::Lf), LF::normalize(bytes));
        prop_assert_eq!(ours(Ending::Crlf), CRLF::normalize(bytes));

        let mut read = Vec::new();
        LF::wrap_reader_with_buffer_size(bytes, sizes[0]).read_to_end(&mut read).unwrap();
        prop_assert_eq!(ours(Ending::Lf), read);

        let mut writer = CRLF::wrap_writer(Vec::new());
        drive::pieces(bytes, &sizes).for_each(|piece| writer.write_all(piece).unwrap());
        prop_assert_eq!(ours(Ending::Crlf), writer.finish().unwrap());

        let (ours, theirs) = (Counts::of(bytes), eolify::analyze_reader(bytes).unwrap());
        prop_assert_eq!((ours.lf, ours.crlf, ours.cr, ours.is_mixed()), (theirs.lf, theirs.crlf, theirs.cr, theirs.is_mixed()));
    }
}

#[test]
fn the_deliberate_differences() {
    assert_eq!(
        (Counts::of("a").dominant(), LineEnding::from("a")),
        (None, LineEnding::CRLF)
    );
    assert_eq!(
        (Counts::of("\n\r").dominant(), LineEnding::from("\n\r")),
        (Some(Ending::Lf), LineEnding::CR)
    );
    assert_eq!(
        (
            eol::convert("\r\n", Ending::Crlf),
            LineEnding::CRLF.denormalize("\r\n")
        ),
        ("\r\n".into(), "\r\r\n".into())
    );
    assert_eq!(
        (eol::lines("a\n").count(), LineEnding::split("a\n").len()),
        (1, 2)
    );

    let utf16 = b"\xFF\xFE\r\0\n\0";
    assert_eq!(*eol::convert(utf16, Ending::Lf), *b"\xFF\xFE\n\0");
    assert_eq!(LF::normalize(utf16), b"\xFF\xFE\n\0\n\0");
}
