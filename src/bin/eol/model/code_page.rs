//! Turning text in a legacy code page into UTF-8.

use anyhow::{Result, bail};
use encoding_rs::{DecoderResult, Encoding};

pub type CodePage = &'static Encoding;

/// Decodes a text that comes in pieces.
pub struct Decoder {
    inner: encoding_rs::Decoder,
    out: String,
    /// How many LFs and CRs there have been.
    breaks: [usize; 2],
}

impl Decoder {
    pub fn new(code_page: CodePage) -> Decoder {
        Decoder {
            inner: code_page.new_decoder_without_bom_handling(),
            out: String::new(),
            breaks: [0; 2],
        }
    }

    /// The UTF-8 for the next piece. Fails at a byte that the code page lacks.
    pub fn decode(&mut self, bytes: &[u8], is_last: bool) -> Result<&[u8]> {
        let name = self.inner.encoding().name();
        self.out.clear();
        self.out.reserve(
            self.inner
                .max_utf8_buffer_length_without_replacement(bytes.len())
                .expect("a piece fits in memory"),
        );
        let (result, _) =
            self.inner
                .decode_to_string_without_replacement(bytes, &mut self.out, is_last);
        // The web's tables fill the gaps in the code pages of Windows with control characters.
        let is_gap =
            |&at: &usize| name.starts_with("windows-") && self.out.as_bytes()[at + 1] < 0xA0;
        let gap = memchr::memchr_iter(0xC2, self.out.as_bytes()).find(is_gap);
        let decoded = &self.out.as_bytes()[..gap.unwrap_or(self.out.len())];
        let [lfs, crs] = &mut self.breaks;
        *lfs += memchr::memchr_iter(b'\n', decoded).count();
        *crs += memchr::memchr_iter(b'\r', decoded).count();
        if gap.is_some() || result != DecoderResult::InputEmpty {
            bail!(
                "line {} has a byte that {name} lacks, so it was not converted; name its real encoding with --encoding",
                1 + if *lfs > 0 { *lfs } else { *crs }
            );
        }
        Ok(self.out.as_bytes())
    }
}
