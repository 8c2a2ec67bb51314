//! Seeded random input, thick with what converters get wrong.

use eol::Encoding;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::model::{self, Settings};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

const PIECES: &[&str] = &[
    "\r",
    "\r",
    "\n",
    "\n",
    "\r\n",
    "\r\n",
    "\r\r\n",
    "\n\r",
    "a",
    " ",
    ",",
    ";",
    "\"",
    "\"\"",
    ",\"x\r\ny\"",
    "é",
    "č",
    "不",
    "Ċ",
    "😀",
    "\u{85}",
    "\u{2028}",
    "\u{2029}",
    "\u{2027}",
    "\u{FEFF}",
    "\x0C",
    "\x1A",
    "\x1B",
    "\u{1B00}",
    "#!",
    "[",
];

/// Valid text, now and then with a run long enough to span blocks.
pub fn text() -> impl Strategy<Value = String> {
    let repeats = prop_oneof![12 => Just(1), 1 => 2..150_usize];
    let run =
        (prop::sample::select(PIECES), repeats).prop_map(|(piece, repeats)| piece.repeat(repeats));
    prop::collection::vec(run, 0..60).prop_map(|runs| runs.concat())
}

pub fn encoded(text: &str, encoding: Encoding) -> Vec<u8> {
    model::encode(model::units_of(text, encoding), encoding)
}

/// Settings, and bytes that are mostly in their encoding but may have a BOM or be damaged.
pub fn case() -> impl Strategy<Value = (Settings, Vec<u8>)> {
    let damage = prop::option::weighted(0.3, (any::<prop::sample::Index>(), any::<u8>()));
    (any::<[u8; 4]>(), text(), any::<bool>(), damage).prop_map(
        |(settings, text, has_bom, damage)| {
            let settings = Settings::from_bytes(settings);
            let bom = if has_bom {
                settings.encoding.bom()
            } else {
                &[]
            };
            let mut bytes = [bom, &encoded(&text, settings.encoding)].concat();
            if let Some((at, byte)) = damage {
                bytes.insert(at.index(bytes.len() + 1), byte);
            }
            (settings, bytes)
        },
    )
}

/// Lengths to cut input into.
pub fn sizes() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(prop_oneof![1..5_usize, 1..700_usize], 1..5)
}
