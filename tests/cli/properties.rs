//! Whatever the flags, converting and then checking with the same flags passes.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{Tree, random_text, rounds, utf16be, utf16le};

const FLAGS: [&[&str]; 9] = [
    &["", "--to lf", "--to crlf", "--to cr", "--to dominant"],
    &[
        "",
        "",
        "--lone-cr convert",
        "--lone-cr keep",
        "--lone-cr merge",
    ],
    &["", "--unicode-breaks"],
    &["", "--final-newline"],
    &["", "--bom add", "--bom remove"],
    &["", "--to-utf8"],
    &["", "", "", "--encoding utf-16le"],
    &["", "", "", "--force"],
    &["", "--no-csv"],
];
const PIECES: &[&str] = &[
    "\r", "\n", "\r\n", "\r\r\n", "a", "č", ",", "\"", "\u{2028}", "\u{85}", "\u{FEFF}", "#!",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: rounds(150),
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    })]

    #[test]
    fn converting_then_checking_passes(flags in FLAGS.map(select), seed: u64, is_walk: bool) {
        let (tree, mut random) = (Tree::new(), fastrand::Rng::with_seed(seed));
        for number in 0..60 {
            let text = random_text(&mut random, PIECES, 8);
            let bytes = match number % 6 {
                0 => utf16le(&text),
                1 => utf16be(&format!("\u{FEFF}{text}")),
                2 => [text.as_bytes(), b"\xE9", text.as_bytes()].concat(),
                _ => text.into(),
            };
            tree.write(format!("{number}.{}", ["txt", "csv", "csv", "txt", "bat"][number % 5]), bytes);
        }
        let arguments = format!("--format json {} {}", flags.join(" "), if is_walk { ".".into() } else { tree.names().join(" ") });

        let predicted = tree.eol(&format!("--dry-run {arguments}")).json();
        let converted = tree.eol(&format!("--no-sync {arguments}")).json();
        let checked = tree.eol(&format!("--check {arguments}")).json();
        prop_assert_eq!(checked.len(), 60);
        for ((predicted, converted), checked) in predicted.iter().zip(&converted).zip(&checked) {
            let bytes = tree.read(checked["path"].as_str().unwrap());
            prop_assert_eq!(predicted["status"] == "differs", converted["status"] == "converted", "{}", converted);
            prop_assert!(checked["status"] != "differs", "{converted}\n{checked}\n{}", bytes.escape_ascii());
            // What --force makes of a binary file may look like any other kind of binary file.
            if converted["status"] == "converted" && converted["encoding"].is_null() {
                continue;
            }
            prop_assert_eq!(checked["status"] == "failed", converted["status"] == "failed", "{}", checked);
        }
    }
}
