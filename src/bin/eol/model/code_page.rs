//! Turning text in a legacy code page into UTF-8.

use std::fmt;

use anyhow::{Result, bail};
use encoding_rs::{DecoderResult, Encoding};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

#[derive(Clone, Copy, PartialEq)]
pub enum CodePage {
    /// One of the WHATWG Encoding Standard.
    Web(&'static Encoding),
    /// One of DOS that the standard lacks, by its number.
    Dos(u16),
}

impl CodePage {
    /// The code page that the web, Windows or iconv calls `name`.
    pub fn named(name: &str) -> Option<CodePage> {
        let by_label = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let bare = match bare.as_str() {
            "uhc" => "cp949",
            "euccn" => "cp936",
            "maccyrillic" => "cp10007",
            "ucs2le" => "cp1200",
            "ucs2be" => "cp1201",
            other => other,
        };
        let number = ["cp", "ibm", "windows", "win", "ms", ""]
            .iter()
            .find_map(|prefix| bare.strip_prefix(prefix)?.parse().ok());
        // People leave dashes out, as in `eucjp`, and the web has `l9` for `latin9`.
        let with_dash = |(at, _)| by_label(&format!("{}-{}", &bare[..at], &bare[at..]));
        by_label(name)
            .or_else(|| by_label(&bare.replace("latin", "l")))
            .or_else(|| bare.char_indices().find_map(with_dash))
            .or_else(|| codepage::to_encoding_no_replacement(number?))
            .map(CodePage::Web)
            .or(number
                .filter(|number| DECODING_TABLE_CP_MAP.contains_key(number))
                .map(CodePage::Dos))
    }
}

impl fmt::Display for CodePage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CodePage::Web(encoding) => f.write_str(encoding.name()),
            CodePage::Dos(number) => write!(f, "cp{number}"),
        }
    }
}

/// Counts the lines of a text that comes in pieces.
#[derive(Default)]
pub struct LineCounter {
    lfs: usize,
    crs: usize,
}

impl LineCounter {
    pub fn add(&mut self, bytes: &[u8]) {
        self.lfs += memchr::memchr_iter(b'\n', bytes).count();
        self.crs += memchr::memchr_iter(b'\r', bytes).count();
    }

    /// The number of the line that the next byte is in.
    pub fn line(&self) -> usize {
        1 + if self.lfs > 0 { self.lfs } else { self.crs }
    }
}

/// Decodes a text that comes in pieces.
pub struct Decoder {
    code_page: CodePage,
    /// The state between two pieces, which a code page of DOS does not have.
    state: Option<encoding_rs::Decoder>,
    out: String,
    lines: LineCounter,
}

impl Decoder {
    pub fn new(code_page: CodePage) -> Decoder {
        Decoder {
            code_page,
            state: None,
            out: String::new(),
            lines: LineCounter::default(),
        }
    }

    /// The UTF-8 for the next piece. Fails at a byte that the code page lacks.
    pub fn decode(&mut self, bytes: &[u8], is_last: bool) -> Result<&[u8]> {
        self.out.clear();
        let is_whole = match self.code_page {
            CodePage::Web(encoding) => self.decode_web(encoding, bytes, is_last),
            CodePage::Dos(number) => {
                let table = &DECODING_TABLE_CP_MAP[&number];
                let decode = |&byte: &u8| {
                    table
                        .decode_char_checked(byte)
                        .map(|own| self.out.push(own))
                };
                bytes.iter().try_for_each(decode).is_some()
            }
        };
        self.lines.add(self.out.as_bytes());
        if !is_whole {
            bail!(
                "line {} has a byte that {} lacks, so it was not converted; name its real encoding with --encoding",
                self.lines.line(),
                self.code_page
            );
        }
        Ok(self.out.as_bytes())
    }

    /// Decodes as far as the first byte that `encoding` lacks, and returns whether there is none.
    fn decode_web(&mut self, encoding: &'static Encoding, bytes: &[u8], is_last: bool) -> bool {
        let state = self
            .state
            .get_or_insert_with(|| encoding.new_decoder_without_bom_handling());
        let room = state.max_utf8_buffer_length_without_replacement(bytes.len());
        self.out.reserve(room.expect("a piece fits in memory"));
        let (result, _) = state.decode_to_string_without_replacement(bytes, &mut self.out, is_last);
        // The web's tables fill the gaps in the code pages of Windows with control characters.
        let is_gap = |&at: &usize| {
            encoding.name().starts_with("windows-") && self.out.as_bytes()[at + 1] < 0xA0
        };
        let gap = memchr::memchr_iter(0xC2, self.out.as_bytes()).find(is_gap);
        self.out.truncate(gap.unwrap_or(self.out.len()));
        gap.is_none() && result == DecoderResult::InputEmpty
    }
}
