//! What the fuzz targets share: the tests' own model and drivers, and how an input is read.

#[path = "../library/drive.rs"]
pub mod drive;
#[path = "../library/model.rs"]
pub mod model;

use model::Settings;

/// The first bytes of an input choose the settings and the cuts; the rest is the text.
pub struct Case<'a> {
    pub settings: Settings,
    pub sizes: [usize; 2],
    pub room: usize,
    pub bytes: &'a [u8],
}

impl Case<'_> {
    pub fn read(input: &[u8]) -> Option<Case<'_>> {
        let (settings, rest) = input.split_first_chunk()?;
        let (lengths, bytes) = rest.split_first_chunk::<3>()?;
        // Squared, so that both single bytes and many blocks are within reach.
        let [first, second, room] = lengths.map(|byte| 1 + usize::from(byte).pow(2) / 16);
        Some(Case {
            settings: Settings::from_bytes(*settings),
            sizes: [first, second],
            room,
            bytes,
        })
    }
}
