//! Telling UTF-16 and UTF-32 by what their units spell, where no BOM says so.

use eol::Encoding;

use super::sample::units;

/// How many bytes [`guess`] looks at.
pub(super) const GUESS_LEN: usize = 1024;

/// Whether the `tail` of a text in UTF-16LE is the end of an ordinary line, which is what the `>>` of
/// cmd or of a Unix shell appends. Its last unit would be a letter of Gurmukhi or Gujarati, but those
/// do not follow a unit of two ASCII characters, and U+0A0D is none.
pub(super) fn ends_as_bytes(tail: &[u8]) -> bool {
    match *tail {
        [.., b'\r', b'\n'] => true,
        [.., before, last, b'\n'] => before.is_ascii_graphic() && last != 0,
        _ => false,
    }
}

/// Whether `bytes` start as ordinary text and go on as UTF-16, which is what PowerShell's `>>`
/// makes of a UTF-8 file.
pub(super) fn has_utf16_appended(bytes: &[u8]) -> bool {
    let Some(nul) = memchr::memchr(0, bytes) else {
        return false;
    };
    let is_utf16_from = |at: usize| {
        let rest = &bytes[at..bytes.len().min(at + GUESS_LEN)];
        // Ordinary text may follow again, so the first line is enough.
        let line_len = memchr::memmem::find(rest, b"\n\0").map_or(rest.len(), |end| end + 2);
        rest[..line_len].contains(&0) && reads_well(units(&rest[..line_len], Encoding::Utf16Le))
    };
    let is_narrow = |text: &[u8]| {
        let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let is_mostly_ascii =
            4 * text.iter().filter(|byte| is_plain(byte)).count() >= 3 * text.len();
        let has_no_controls = text
            .iter()
            .all(|byte| is_plain(byte) || !byte.is_ascii() || *byte == 0x1B);
        has_no_controls && (is_mostly_ascii || str::from_utf8(text).is_ok())
    };
    // A character of UTF-16 may hold the byte of LF too, so the last few are tried.
    let mut line_starts = memchr::memrchr_iter(b'\n', &bytes[..nul])
        .map(|at| at + 1)
        .take(4);
    if line_starts.any(|at| is_narrow(&bytes[..at]) && is_utf16_from(at)) {
        return true;
    }
    // With no line ending between the two, the first part must end in a word. Chinese or Japanese in
    // UTF-16 may read as one by chance, but then more of it follows.
    let (before, rest) = bytes.split_at(nul.saturating_sub(1));
    let is_word = |end: &[u8; 3]| {
        end.iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b" ._-/*=".contains(byte))
    };
    let is_cjk = |unit| matches!(unit, 0x3000..=0x9FFF);
    let is_all_utf16 = before.len() % 2 == 0
        && units(before, Encoding::Utf16Le).all(is_cjk)
        && units(rest, Encoding::Utf16Le).any(is_cjk);
    // Kana read as a letter and `0` in turn, which is no word.
    let is_kana = [0, 1].iter().any(|&first| {
        before
            .iter()
            .skip(first)
            .step_by(2)
            .all(|&byte| byte == b'0')
    });
    before.last_chunk().is_some_and(is_word)
        && before[0] != b'\n'
        && !is_all_utf16
        && !is_kana
        && is_narrow(before)
        && is_utf16_from(before.len())
}

/// The encoding in which `head` is clean text with a line ending, or mostly ASCII.
pub(super) fn guess(head: &[u8]) -> Option<Encoding> {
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

/// Whether `units` are clean text: mostly ASCII, or else words of common scripts with a line
/// ending.
///
/// Any even number of bytes makes units, so it is what they spell that tells. Bytes of ordinary
/// text make units that are two ASCII characters side by side, and compressed data makes units from
/// all over Unicode.
pub(super) fn reads_well(units: impl Iterator<Item = u32>) -> bool {
    let mut ascii = 0;
    let mut others = 0;
    let mut endings = 0;
    let mut pairs = 0;
    let mut rare = 0;
    let mut is_after_high = false;
    for unit in units {
        let is_control =
            matches!(unit, 0..=0x06 | 0x0E..=0x19 | 0x1C..=0x1F | 0x7F..=0x84 | 0x86..=0x9F);
        if is_control || unit > 0x10_FFFF || is_after_high != matches!(unit, 0xDC00..0xE000) {
            return false;
        }
        is_after_high = matches!(unit, 0xD800..0xDC00);
        if unit < 0x80 {
            ascii += 1;
            endings += usize::from(unit == 0x0A || unit == 0x0D);
            continue;
        }
        // The units of kana are `0` and a letter, and are no sign of bytes.
        let is_pair = [unit >> 8, unit & 0xFF]
            .iter()
            .all(|byte| matches!(byte, 0x09 | 0x0A | 0x0D | 0x20..0x7F))
            && unit >> 8 != 0x30;
        others += 1;
        pairs += usize::from(is_pair);
        let is_two_endings = [unit >> 8, unit & 0xFF]
            .iter()
            .all(|byte| matches!(byte, 0x0A | 0x0D));
        rare += usize::from(is_two_endings || !is_of_common_script(unit));
    }
    let has_words = endings > 0 && 10 * rare <= others && 3 * pairs <= 2 * others;
    ascii + others > 1 && (ascii > others || has_words)
}

/// Whether a unit past ASCII is of an alphabet, a syllabary or a set of signs in everyday use.
fn is_of_common_script(unit: u32) -> bool {
    matches!(unit, 0x85..=0x06FF | 0x0900..=0x0EFF | 0x1E00..=0x27FF | 0x3000..=0x30FF | 0x4E00..=0x9FFF | 0xAC00..=0xDFFF | 0xFE0F | 0xFF00..=0xFFEF | 0x1_0000..)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_in_any_script_is_guessed() {
        for text in [
            "one\r\n",
            "Привет, мир\r\n",
            "こんにちは、世界。\r\n",
            "这是一个测试文件，没有标记。\n",
            "안녕하세요 세계\n",
            "あいう abc\r\n",
            "上海 is a city\r\n",
        ] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            assert_eq!(
                [guess(&little), guess(&big)],
                [Some(Encoding::Utf16Le), Some(Encoding::Utf16Be)],
                "{text}"
            );
            assert!(
                !has_utf16_appended(&little) && !has_utf16_appended(&big),
                "{text}"
            );
        }
    }

    #[test]
    fn a_table_with_a_chinese_or_japanese_header_is_one_encoding() {
        let mut random = fastrand::Rng::with_seed(43);
        for _ in 0..20_000 {
            let mut word =
                || String::from_iter((0..random.usize(2..5)).map(|_| random.char('一'..='龥')));
            let text = format!("{},{}\r\n1,2\r\n", word(), word());
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            assert!(!has_utf16_appended(&little), "{text}");
        }
    }

    #[test]
    fn a_stray_nul_anywhere_in_ordinary_text_is_no_utf16() {
        for text in [
            "one1\r\n\r\ntwo\r\n",
            "a line\nand more\n",
            "déjà vu, once more\r\n",
        ] {
            for at in 0..=text.len() {
                let bytes = [&text.as_bytes()[..at], b"\0", &text.as_bytes()[at..]].concat();
                assert_eq!(guess(&bytes), None, "{}", bytes.escape_ascii());
            }
        }
    }

    #[test]
    fn noise_is_no_utf16_though_it_holds_a_line_ending() {
        let mut random = fastrand::Rng::with_seed(13);
        for _ in 0..2000 {
            let noise = (0..2 * random.usize(16..600)).map(|_| random.u8(..));
            let bytes: Vec<u8> = b"\x78\x9C\n\0".iter().copied().chain(noise).collect();
            assert_eq!(guess(&bytes), None, "{}", bytes.escape_ascii());
        }
    }
}
