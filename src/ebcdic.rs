//! Telling EBCDIC from text that is built on ASCII.
//!
//! EBCDIC may hold neither a NUL nor a control byte, and it shares its CR with ASCII, so it would
//! pass for a classic Mac file in a legacy code page. But its space is 0x40 and its LF 0x25, and it
//! has no use for the bytes of ASCII's space, digits and LF, while any other text soon shows one.

use crate::signature::Signature;

/// The most bytes that [`recognise`] needs.
pub(crate) const HEAD: usize = 256;

const SPACE: u8 = 0x40;
const CR: u8 = 0x0D;
const LF: u8 = 0x25;
/// NL, which ends lines on IBM's own systems.
const NEW_LINE: u8 = 0x15;

/// Whether EBCDIC's code pages share `byte` as a letter, a digit, punctuation, a tab or an ending.
fn is_common(byte: u8) -> bool {
    let is_letter = matches!(byte | 0x40, 0xC1..=0xC9 | 0xD1..=0xD9 | 0xE2..=0xE9);
    let is_punctuation = matches!(byte, 0x4A..=0x50 | 0x5A..=0x61 | 0x6B..=0x6F | 0x79..=0x7F);
    let is_bracket = matches!(byte, 0xAD | 0xBA | 0xBB | 0xBD | 0xC0 | 0xD0 | 0xE0);
    is_letter
        || is_punctuation
        || is_bracket
        || matches!(byte, 0xF0..=0xF9 | SPACE | CR | LF | NEW_LINE | 0x05 | 0x0C)
}

/// Looks at the first bytes of a text; `is_all` says that no more will come.
pub(crate) fn recognise(head: &[u8], is_all: bool) -> Signature {
    let mut rare = 0;
    for (at, &byte) in head
        .iter()
        .enumerate()
        .filter(|(_, byte)| !is_common(**byte))
    {
        rare += 1;
        // Accented letters are rare, and all below the space are controls. Ruling those out as they
        // come lets a live stream of any other text start at once.
        if byte < SPACE || at == 0 || rare > 2 + at / 4 {
            return Signature::None;
        }
    }
    if !is_all && head.len() < HEAD {
        return Signature::Undecided;
    }

    let count = |wanted: u8| head.iter().filter(|&&byte| byte == wanted).count();
    let has_crlf = head
        .windows(2)
        .any(|pair| pair == [CR, LF] || pair == [CR, NEW_LINE]);
    // Without that pair it takes words between spaces, or short lines, and few rare bytes.
    let has_words =
        head.len() >= 6 && 10 * rare <= head.len() && 24 * (count(SPACE) + count(LF)) >= head.len();
    let is_utf8 =
        str::from_utf8(head).map_or_else(|error| !is_all && error.error_len().is_none(), |_| true);
    if (has_crlf || has_words) && !is_utf8 {
        Signature::Of("EBCDIC")
    } else {
        Signature::None
    }
}
