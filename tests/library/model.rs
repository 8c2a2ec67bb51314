//! The naive model that the library is tested and fuzzed against: whole texts, a unit at a time,
//! straight from the manual.

use eol::{Binary, Bom, Encoding, Ending, LoneCr, Options};

pub const ENDINGS: [Ending; 3] = [Ending::Lf, Ending::Crlf, Ending::Cr];
pub const MODES: [LoneCr; 5] = [
    LoneCr::Convert,
    LoneCr::Keep,
    LoneCr::Merge,
    LoneCr::MergeOrKeep,
    LoneCr::Detect,
];
pub const ENCODINGS: [Encoding; 5] = [
    Encoding::Utf8,
    Encoding::Utf32Le,
    Encoding::Utf16Le,
    Encoding::Utf16Be,
    Encoding::Utf32Be,
];

const CR: u32 = 0x0D;
const LF: u32 = 0x0A;

/// [`Options`] with its fields in view.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub to: Ending,
    pub mode: LoneCr,
    pub encoding: Encoding,
    pub bom: Bom,
    pub unicode_breaks: bool,
    pub final_newline: bool,
    pub to_utf8: bool,
    pub csv: bool,
}

impl Settings {
    /// Any settings, from four arbitrary bytes.
    pub fn from_bytes([a, b, c, flags]: [u8; 4]) -> Settings {
        Settings {
            to: ENDINGS[usize::from(a % 3)],
            mode: MODES[usize::from(a / 3 % 5)],
            encoding: *ENCODINGS.get(usize::from(b % 8)).unwrap_or(&Encoding::Utf8),
            bom: [Bom::Keep, Bom::Add, Bom::Remove][usize::from(c % 3)],
            unicode_breaks: flags & 1 != 0,
            final_newline: flags & 2 != 0,
            to_utf8: flags & 4 != 0,
            csv: flags & 8 != 0,
        }
    }

    pub fn options(self) -> Options {
        Options::new(self.to)
            .lone_cr(self.mode)
            .encoding(self.encoding)
            .bom(self.bom)
            .unicode_breaks(self.unicode_breaks)
            .final_newline(self.final_newline)
            .to_utf8(self.to_utf8)
            .csv(self.csv)
    }
}

pub fn encode(units: impl IntoIterator<Item = u32>, encoding: Encoding) -> Vec<u8> {
    let len = encoding.unit_len();
    let bytes = |unit: u32| match encoding {
        Encoding::Utf16Be | Encoding::Utf32Be => unit.to_be_bytes()[4 - len..].to_vec(),
        _ => unit.to_le_bytes()[..len].to_vec(),
    };
    units.into_iter().flat_map(bytes).collect()
}

pub fn units_of(text: &str, encoding: Encoding) -> Vec<u32> {
    match encoding.unit_len() {
        1 => text.bytes().map(u32::from).collect(),
        2 => text.encode_utf16().map(u32::from).collect(),
        _ => text.chars().map(u32::from).collect(),
    }
}

/// A text taken apart.
struct Parts<'a> {
    encoding: Encoding,
    has_bom: bool,
    units: Vec<u32>,
    odd_bytes: &'a [u8],
}

fn parts(bytes: &[u8], assumed: Encoding) -> Parts<'_> {
    let marked = ENCODINGS
        .into_iter()
        .find(|encoding| bytes.starts_with(encoding.bom()));
    let encoding = marked.unwrap_or(assumed);
    let chunks = bytes[marked.map_or(0, |encoding| encoding.bom().len())..]
        .chunks_exact(encoding.unit_len());
    let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let unit = |bytes: &[u8]| match encoding {
        Encoding::Utf16Be | Encoding::Utf32Be => bytes.iter().fold(0, push),
        _ => bytes.iter().rev().fold(0, push),
    };
    Parts {
        encoding,
        has_bom: marked.is_some(),
        odd_bytes: chunks.remainder(),
        units: chunks.map(unit).collect(),
    }
}

/// The characters of UTF-16 or UTF-32 units, with `None` for each unit that is no part of one.
fn characters(units: &[u32], encoding: Encoding) -> Vec<Option<char>> {
    match encoding.unit_len() {
        2 => char::decode_utf16(units.iter().map(|&unit| unit as u16))
            .map(Result::ok)
            .collect(),
        _ => units.iter().map(|&unit| char::from_u32(unit)).collect(),
    }
}

/// The converted text, or `None` where conversion must fail.
pub fn convert(bytes: &[u8], settings: Settings) -> Option<Vec<u8>> {
    let Parts {
        mut encoding,
        has_bom,
        mut units,
        odd_bytes,
    } = parts(bytes, settings.encoding);
    if settings.to_utf8 && encoding.unit_len() > 1 {
        let text: Option<String> = characters(&units, encoding).into_iter().collect();
        encoding = Encoding::Utf8;
        units = units_of(&text.filter(|_| odd_bytes.is_empty())?, encoding);
    }
    let mark = units_of("\u{FEFF}", encoding);
    let is_removing = settings.bom == Bom::Remove && encoding == Encoding::Utf8;
    while has_bom && is_removing && units.starts_with(&mark) {
        units.drain(..mark.len());
    }

    let ctrl_zs = units.iter().rev().take_while(|&&unit| unit == 0x1A).count();
    let end = units.split_off(units.len() - ctrl_zs);
    let (mut out, is_open) = convert_units(&units, encoding, settings)?;
    if settings.final_newline && is_open && odd_bytes.is_empty() {
        out.extend(units_of(settings.to.as_str(), encoding));
    }
    out.extend(end);
    let mark = if settings.bom == Bom::Add || (has_bom && !is_removing) {
        mark
    } else {
        Vec::new()
    };
    Some([&encode(mark.into_iter().chain(out), encoding), odd_bytes].concat())
}

/// The converted units, and whether their last line has no ending.
fn convert_units(
    units: &[u32],
    encoding: Encoding,
    settings: Settings,
) -> Option<(Vec<u32>, bool)> {
    let ending = units_of(settings.to.as_str(), encoding);
    let unicode = ["\u{85}", "\u{2028}", "\u{2029}"].map(|text| units_of(text, encoding));
    let is_unicode_up_to = |at: usize| {
        encoding.unit_len() > 1 || str::from_utf8(&encode(units[..at].to_vec(), encoding)).is_ok()
    };
    let is_cr = |unit: &&u32| **unit == CR;

    let (mut out, mut at, mut is_field_start, mut is_open) = (Vec::new(), 0, true, false);
    let starts_with = |text: &str| units.starts_with(&units_of(text, encoding));
    let holds_crs = settings.csv || (starts_with("#!") && !starts_with("#!["));
    let (mut mode, mut has_lf, mut has_cr_break, mut has_escape) =
        (settings.mode, false, false, false);
    // Whether CRs that come next belong to the break before them.
    let mut takes_crs = false;
    while at < units.len() {
        let (before, rest) = units.split_at(at);
        let crs = rest.iter().take_while(is_cr).count();
        let is_before_lf = rest.get(crs) == Some(&LF);
        let unicode = unicode.iter().find(|units| {
            settings.unicode_breaks && rest.starts_with(units) && is_unicode_up_to(at)
        });

        // How many units are taken, and what they become if they do not stay.
        let (len, new): (usize, Option<&[u32]>) = match (mode, unicode) {
            _ if settings.csv && is_field_start && rest[0] == u32::from(b'"') => {
                (quoted_len(rest)?, None)
            }
            (LoneCr::Keep, Some(units)) if before.last() == Some(&CR) => (units.len(), None),
            (LoneCr::MergeOrKeep, Some(units))
                if before.last() == Some(&CR) && !takes_crs && settings.to != Ending::Cr =>
            {
                (units.len(), None)
            }
            (_, Some(units)) => (units.len(), Some(&ending)),
            _ if is_before_lf && crs < 2 => (crs + 1, Some(&ending)),
            _ if crs == 0 => (1, None),
            (LoneCr::Keep, _) => (crs + usize::from(is_before_lf), None),
            (LoneCr::Convert, _) => (1, Some(&ending)),
            _ if is_before_lf || takes_crs => (1, Some(&[])),
            (LoneCr::MergeOrKeep, _) => (1, None),
            _ => (1, Some(&ending)),
        };
        out.extend(new.unwrap_or(&rest[..len]));
        let last = char::from_u32(rest[len - 1]).unwrap_or('?');
        is_open = unicode.is_none() && !"\r\n".contains(last);
        is_field_start = new.is_some() || "\r\n,;\t|".contains(last);
        if rest[0] != CR || last == '\n' {
            takes_crs = last == '\n' || (mode == LoneCr::MergeOrKeep && new.is_some());
        }
        has_lf |= last == '\n';
        has_cr_break |= last == '\r' && new == Some(&ending);
        let first_escape = rest[..len]
            .iter()
            .position(|&unit| unit == 0x1B)
            .filter(|_| !has_escape);
        if mode == LoneCr::Detect
            && first_escape.is_some_and(|offset| units[..at + offset].ends_with(&[CR]))
        {
            mode = LoneCr::MergeOrKeep;
        }
        has_escape |= first_escape.is_some();
        if mode == LoneCr::Detect
            && ((has_escape && (has_lf || !has_cr_break)) || (holds_crs && has_lf && !has_cr_break))
        {
            mode = LoneCr::MergeOrKeep;
        }
        at += len;
    }
    Some((out, is_open))
}

/// The length of the quoted field that `units` starts with, if it closes.
fn quoted_len(units: &[u32]) -> Option<usize> {
    let is_quote = |at: usize| units.get(at) == Some(&u32::from(b'"'));
    let mut at = 1;
    while at < units.len() {
        match (is_quote(at), is_quote(at + 1)) {
            (true, true) => at += 2,
            (true, false) => return Some(at + 1),
            (false, _) => at += 1,
        }
    }
    None
}

/// What a survey must find, signatures aside.
#[derive(Debug, PartialEq)]
pub struct Facts {
    pub lf_crlf_cr: [u64; 3],
    pub encoding: Encoding,
    pub has_bom: bool,
    pub final_ending: Option<Ending>,
    pub is_text: bool,
}

impl From<eol::Survey> for Facts {
    fn from(survey: eol::Survey) -> Facts {
        let eol::Survey {
            counts,
            encoding,
            has_bom,
            final_ending,
            ..
        } = survey;
        Facts {
            lf_crlf_cr: [counts.lf, counts.crlf, counts.cr],
            encoding,
            has_bom,
            final_ending,
            is_text: survey.is_text(),
        }
    }
}

/// Asserts that `survey` is right about `bytes`.
pub fn assert_survey(survey: eol::Survey, bytes: &[u8], assumed: Encoding) {
    let Parts {
        encoding,
        has_bom,
        units,
        odd_bytes,
    } = parts(bytes, assumed);
    let crlf = units.windows(2).filter(|pair| pair == &[CR, LF]).count() as u64;
    let count = |wanted| units.iter().filter(|&&unit| unit == wanted).count() as u64 - crlf;
    let is_legacy = encoding.unit_len() == 1 && str::from_utf8(bytes).is_err();
    let is_control =
        |byte: &u8| byte.is_ascii_control() && !b"\x07\x08\t\n\x0B\x0C\r\x1A\x1B".contains(byte);
    let is_malformed = encoding.unit_len() > 1
        && (!odd_bytes.is_empty() || characters(&units, encoding).contains(&None));
    let has_signature = matches!(survey.binary, Some(Binary::Format(_)));

    let expected = Facts {
        lf_crlf_cr: [count(LF), crlf, count(CR)],
        encoding: if is_legacy {
            Encoding::Legacy
        } else {
            encoding
        },
        has_bom,
        final_ending: [Ending::Crlf, Ending::Lf, Ending::Cr]
            .into_iter()
            .find(|ending| {
                odd_bytes.is_empty() && units.ends_with(&units_of(ending.as_str(), encoding))
            }),
        is_text: !(has_signature
            || units.contains(&0)
            || is_malformed
            || (is_legacy && bytes.iter().any(is_control))),
    };
    assert_eq!(
        Facts::from(survey),
        expected,
        "survey of {}",
        bytes.escape_ascii()
    );
}
