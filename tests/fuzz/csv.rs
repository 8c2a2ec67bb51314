//! The CSV scanner against the naive model, on text made of what matters to it.

#![no_main]

use eol_fuzz::model::{self, Settings};
use eol_fuzz::{Case, drive};

const PIECES: [&str; 12] = [
    "\"",
    "\"",
    ",",
    ";",
    "\t",
    "|",
    "\r",
    "\n",
    "\r\n",
    "a",
    "\u{2028}",
    "a longer cell",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(Case {
        settings,
        sizes,
        room,
        bytes,
    }) = Case::read(input)
    {
        let text: String = bytes
            .iter()
            .map(|&byte| PIECES[usize::from(byte) % PIECES.len()])
            .collect();
        let bytes = model::encode(model::units_of(&text, settings.encoding), settings.encoding);
        drive::assert_converts(
            &bytes,
            Settings {
                csv: true,
                ..settings
            },
            &sizes,
            room,
        );
    }
});
