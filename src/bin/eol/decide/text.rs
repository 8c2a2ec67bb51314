//! Whether the input is text at all, and if not, what to tell the user.

use std::borrow::Cow;

use eol::{Binary, Encoding};

use super::Case;
use crate::model::{Facts, Skip};

/// How many bytes [`wide_guess`] looks at.
const GUESS_LEN: usize = 1024;

/// Why the input is skipped as not being text, if it is.
pub(super) fn why_not_text(case: &Case, facts: &Facts) -> Option<Skip> {
    let survey = &facts.survey;
    if facts.is_text_as_bytes && !facts.head.is_empty() {
        return Some(Skip::NotWide(survey.encoding));
    }
    let why = survey.binary.filter(|_| !case.request.force)?;
    if matches!(why, Binary::Format(_)) {
        return Some(Skip::Binary(why));
    }
    if survey.encoding.unit_len() > 1 {
        return Some(Skip::Malformed(survey.encoding, why));
    }
    Some(wide_guess(&facts.head).map_or(Skip::Binary(why), Skip::LooksWide))
}

/// The encoding in which `head` is clean text with a line ending, or mostly ASCII.
fn wide_guess(head: &[u8]) -> Option<Encoding> {
    let head = &head[..head.len().min(GUESS_LEN)];
    let encodings = [
        Encoding::Utf32Le,
        Encoding::Utf32Be,
        Encoding::Utf16Le,
        Encoding::Utf16Be,
    ];
    encodings
        .into_iter()
        .find(|&encoding| reads_well(units(head, encoding)))
}

/// `bytes` with one byte for each code unit, so that ASCII can be looked for in any encoding.
pub(super) fn narrowed(bytes: &[u8], encoding: Encoding) -> Cow<'_, [u8]> {
    if encoding.unit_len() == 1 {
        return bytes.into();
    }
    units(bytes, encoding)
        .map(|unit| unit.min(0x80) as u8)
        .collect()
}

/// The start of the text in that form, without its BOM.
pub(super) fn narrowed_head(facts: &Facts) -> Cow<'_, [u8]> {
    let encoding = facts.survey.encoding;
    // Legacy bytes may follow the BOM of UTF-8.
    let bom = if encoding == Encoding::Legacy {
        Encoding::Utf8.bom()
    } else {
        encoding.bom()
    };
    narrowed(
        facts.head.strip_prefix(bom).unwrap_or(&facts.head),
        encoding,
    )
}

/// The code units of `bytes`.
fn units(bytes: &[u8], encoding: Encoding) -> impl Iterator<Item = u32> {
    let is_big_endian = matches!(encoding, Encoding::Utf16Be | Encoding::Utf32Be);
    bytes.chunks_exact(encoding.unit_len()).map(move |unit| {
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if is_big_endian {
            unit.iter().fold(0, append)
        } else {
            unit.iter().rev().fold(0, append)
        }
    })
}

fn reads_well(units: impl Iterator<Item = u32>) -> bool {
    let (mut all, mut ascii, mut endings, mut is_after_high) = (0, 0, 0, false);
    for unit in units {
        let is_control = matches!(unit, ..0x07 | 0x0E..0x1A | 0x1C..0x20 | 0x7F);
        if is_control || unit > 0x10_FFFF || is_after_high != matches!(unit, 0xDC00..0xE000) {
            return false;
        }
        is_after_high = matches!(unit, 0xD800..0xDC00);
        all += 1;
        ascii += usize::from(unit < 0x80);
        endings += usize::from(unit == 0x0A || unit == 0x0D);
    }
    all > 1 && (endings > 0 || 2 * ascii > all)
}
