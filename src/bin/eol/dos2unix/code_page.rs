//! Byte tables between the DOS code pages and Latin-1, from the standards' mappings in oem_cp.

use std::array;

use oem_cp::code_table::{
    DECODING_TABLE_CP437, DECODING_TABLE_CP850, DECODING_TABLE_CP860, DECODING_TABLE_CP863,
    DECODING_TABLE_CP865,
};

/// A code page that dos2unix converts to and from Latin-1. Each value is the page's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodePage {
    UnitedStates = 437,
    WesternEurope = 850,
    Portuguese = 860,
    FrenchCanadian = 863,
    Nordic = 865,
    Windows = 1252,
}

/// For each byte, the byte that is written for it.
pub type Table = [u8; 256];

/// What a character becomes if the other side lacks it.
const MISSING: u8 = b'.';

/// Every byte past ASCII as a space.
pub fn seven_bit() -> Table {
    table(|_| Some(b' '))
}

/// The table from `page` to Latin-1.
pub fn to_latin1(page: CodePage) -> Table {
    table(|byte| match upper_half(page) {
        Some(characters) => u8::try_from(characters[usize::from(byte - 0x80)]).ok(),
        None => windows_1252(byte),
    })
}

/// The table from Latin-1 to `page`.
pub fn from_latin1(page: CodePage) -> Table {
    let find = |characters: &[char; 128], byte: u8| {
        (0x80..=0xFF)
            .zip(characters)
            .find(|(_, own)| **own == char::from(byte))
            .map(|(code, _)| code)
    };
    table(|byte| match upper_half(page) {
        // For a letter that 863 lacks, unix2dos writes the byte that it has in 437.
        Some(characters) if page == CodePage::FrenchCanadian => {
            find(characters, byte).or_else(|| find(&DECODING_TABLE_CP437, byte))
        }
        Some(characters) => find(characters, byte),
        None => windows_1252(byte),
    })
}

fn upper_half(page: CodePage) -> Option<&'static [char; 128]> {
    match page {
        CodePage::UnitedStates => Some(&DECODING_TABLE_CP437),
        CodePage::WesternEurope => Some(&DECODING_TABLE_CP850),
        CodePage::Portuguese => Some(&DECODING_TABLE_CP860),
        CodePage::FrenchCanadian => Some(&DECODING_TABLE_CP863),
        CodePage::Nordic => Some(&DECODING_TABLE_CP865),
        CodePage::Windows => None,
    }
}

/// Windows-1252 is Latin-1 from A0 on, and shares nothing with it from 80 to 9F.
fn windows_1252(byte: u8) -> Option<u8> {
    (byte >= 0xA0).then_some(byte)
}

fn table(upper: impl Fn(u8) -> Option<u8>) -> Table {
    array::from_fn(|index| match index as u8 {
        ascii @ ..0x80 => ascii,
        byte => upper(byte).unwrap_or(MISSING),
    })
}
