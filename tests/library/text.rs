//! Endings, counts, lines and conversion of text in memory.

use std::borrow::Cow;
use std::io::BufReader;

use eol::{Counts, Ending, Line};
use proptest::prelude::*;

use crate::model::ENDINGS;
use crate::samples::{seeded, text};

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_three_ways_to_convert_agree(text in text(), repeats in 1..30_usize, to in 0..3_usize) {
        let (text, to) = (text.repeat(repeats), ENDINGS[to]);
        let expected = text.replace("\r\n", "\n").replace('\r', "\n").replace('\n', to.as_str());
        let changes = expected != text;

        let converted = eol::convert(&text, to);
        prop_assert_eq!(matches!(converted, Cow::Owned(_)), changes);
        prop_assert_eq!(&converted, &expected);
        prop_assert_eq!(eol::convert(text.as_bytes(), to), expected.as_bytes());

        let (mut string, mut bytes) = (String::from(">"), Vec::new());
        prop_assert_eq!(eol::convert_into(&text, to, &mut string), changes);
        prop_assert_eq!(eol::convert_into(text.as_bytes(), to, &mut bytes), changes);
        prop_assert_eq!((&string[1..], &bytes[..]), (&expected[..], expected.as_bytes()));

        let mut in_place = text.clone();
        let address = in_place.as_ptr();
        prop_assert_eq!(eol::convert_in_place(&mut in_place, to), changes);
        prop_assert_eq!(&in_place, &expected);
        prop_assert!(to == Ending::Crlf || in_place.as_ptr() == address);
    }

    #[test]
    fn lines_join_back_and_agree_from_either_end_and_from_a_reader(text in text(), capacity in 1..9_usize) {
        let lines: Vec<_> = eol::lines(&text).collect();
        let joined: String = lines.iter().flat_map(|line| [line.text, line.ending.map_or("", Ending::as_str)]).collect();
        prop_assert_eq!(&joined, &text);
        prop_assert!(lines.iter().all(|line| !line.text.contains(['\r', '\n'])));
        prop_assert!(eol::lines(&text).rev().eq(lines.iter().rev().copied()));

        let read = eol::read_lines(BufReader::with_capacity(capacity, text.as_bytes())).strings().map(Result::unwrap);
        let owned = lines.iter().map(|line| Line { text: line.text.to_owned(), ending: line.ending });
        prop_assert!(read.eq(owned));

        for ending in ENDINGS {
            let count = lines.iter().filter(|line| line.ending == Some(ending)).count();
            prop_assert_eq!(Counts::of(&text).get(ending), count as u64);
        }
    }

    #[test]
    fn splitting_is_the_standard_librarys_and_joining_undoes_it(text in text(), ending in 0..3_usize) {
        let ending = ENDINGS[ending];
        prop_assert!(ending.split(&text).eq(text.split(ending.as_str())));
        prop_assert!(ending.split(&text).rev().eq(text.rsplit(ending.as_str())));
        prop_assert_eq!(ending.join(ending.split(text.as_bytes())), text.as_bytes());
    }
}

#[test]
fn what_counts_as_a_line() {
    for (text, count) in [
        ("", 0),
        ("a", 1),
        ("a\n", 1),
        ("\n", 1),
        ("a\nb", 2),
        ("\n\r", 2),
        ("\r\n", 1),
    ] {
        assert_eq!(eol::lines(text).count(), count, "{text:?}");
    }
}

#[test]
fn a_tie_goes_to_crlf_then_lf() {
    let cases = [
        ("", None, false),
        ("a\n\r\n\ra", Some(Ending::Crlf), true),
        ("a\n\ra", Some(Ending::Lf), true),
        ("\r\r", Some(Ending::Cr), false),
    ];
    for (text, dominant, is_mixed) in cases {
        assert_eq!(
            (Counts::of(text).dominant(), Counts::of(text).is_mixed()),
            (dominant, is_mixed),
            "{text:?}"
        );
    }
}

#[test]
fn names_parse_in_any_case_and_back() {
    for ending in ENDINGS {
        assert_eq!(ending.to_string().parse(), Ok(ending));
    }
    assert_eq!("Windows".parse(), Ok(Ending::Crlf));
    assert_eq!(
        "native".parse(),
        Ok(if cfg!(windows) {
            Ending::Crlf
        } else {
            Ending::Lf
        })
    );
    assert!("\n".parse::<Ending>().is_err());
}

#[test]
fn a_line_that_is_not_utf8_is_an_error_and_the_next_is_read() {
    let mut lines = eol::read_lines(&b"\xE9\nb"[..]).strings();
    assert_eq!(
        lines.next().unwrap().unwrap_err().kind(),
        std::io::ErrorKind::InvalidData
    );
    assert_eq!(lines.next().unwrap().unwrap().text, "b");
}
