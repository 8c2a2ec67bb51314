//! `--to-utf8`: whether a text has to be decoded from a code page, and whether it can be.

use anyhow::Result;
use encoding_rs::{IBM866, ISO_2022_JP, UTF_8, WINDOWS_874};
use eol::Encoding;

use crate::decide::{Decoding, Version};
use crate::input::{self, Content};
use crate::model::code_page::{CodePage, Decoder, LineCounter};

/// What `--to-utf8` must do to `version`, which holds `content`.
pub(super) fn find(version: &Version, content: &mut Content) -> Result<Decoding> {
    let (request, survey) = (version.context.request(), &version.survey);
    if !request.to_utf8 || survey.encoding.unit_len() > 1 || version.why_not_read().is_some() {
        return Ok(Decoding::NotNeeded);
    }
    let is_legacy = survey.encoding == Encoding::Legacy;
    Ok(match request.code_page {
        None if is_legacy && !request.only_describes => {
            Decoding::Impossible(Decoding::NO_CODE_PAGE.to_owned())
        }
        Some(code_page) if is_legacy && survey.has_bom => Decoding::Impossible(format!(
            "it starts with the BOM of UTF-8 but is not UTF-8, so it was not converted; if all of \
             it is {code_page}, first take the BOM off with --bom remove"
        )),
        Some(code_page) if is_legacy => match Utf8Share::of(content)? {
            share if share.is_most_for(code_page) && !request.force => {
                Decoding::Impossible(format!(
                    "much of it is UTF-8, which decoding it as {code_page} would garble; the first other byte is in line {}; mend those bytes, or decode all of it with --force",
                    share.lines.line()
                ))
            }
            _ => try_decoding(code_page, content)?,
        },
        // This encoding has only seven bits, and so is valid as UTF-8 too.
        Some(code_page @ CodePage::Web(encoding))
            if encoding == ISO_2022_JP
                && !survey.has_bom
                && input::contains_any(content, &["\x1B$"])? =>
        {
            try_decoding(code_page, content)?
        }
        Some(code_page)
            if code_page != CodePage::Web(UTF_8) && !survey.has_bom && !is_ascii(content)? =>
        {
            Decoding::AlreadyUtf8(code_page)
        }
        _ => Decoding::NotNeeded,
    })
}

fn is_ascii(content: &mut Content) -> Result<bool> {
    let mut is_ascii = true;
    content.each(|bytes| {
        is_ascii = bytes.is_ascii();
        Ok(is_ascii)
    })?;
    Ok(is_ascii)
}

/// Only decoding all of a text shows that it can be decoded.
fn try_decoding(code_page: CodePage, content: &mut Content) -> Result<Decoding> {
    let mut decoder = Decoder::new(code_page);
    let mut failure = None;
    content.each(|bytes| {
        failure = decoder.decode(bytes, false).err();
        Ok(failure.is_none())
    })?;
    Ok(match failure.or_else(|| decoder.decode(&[], true).err()) {
        Some(error) => Decoding::Impossible(error.to_string()),
        None => Decoding::From(code_page),
    })
}

/// How many of the bytes of a text that are not ASCII are valid UTF-8.
#[derive(Default)]
struct Utf8Share {
    valid: usize,
    invalid: usize,
    /// The lines before the first invalid byte.
    lines: LineCounter,
}

impl Utf8Share {
    fn of(content: &mut Content) -> Result<Utf8Share> {
        let mut share = Utf8Share::default();
        let mut waiting = Vec::new();
        content.all(|bytes| {
            waiting.extend_from_slice(bytes);
            // The last character may go on in the next piece.
            let near_end = waiting.len().saturating_sub(3)..waiting.len();
            let last_start = near_end.rev().find(|&at| waiting[at] >= 0xC0);
            share.add(
                waiting
                    .drain(..last_start.unwrap_or(waiting.len()))
                    .as_slice(),
            );
            Ok(())
        })?;
        // A last character that is cut off speaks for UTF-8, if others do.
        let is_cut_off = str::from_utf8(&waiting).is_err_and(|error| error.error_len().is_none());
        if !(is_cut_off && share.valid > 0) {
            share.add(&waiting);
        }
        Ok(share)
    }

    fn add(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            if self.invalid == 0 {
                self.lines.add(chunk.valid().as_bytes());
            }
            self.valid += chunk
                .valid()
                .bytes()
                .filter(|byte| !byte.is_ascii())
                .count();
            self.invalid += chunk.invalid().len();
        }
    }

    /// Whether so much is valid that the text is damaged UTF-8, and not in `code_page`.
    fn is_most_for(&self, code_page: CodePage) -> bool {
        match code_page {
            CodePage::Web(encoding) if encoding == UTF_8 => false,
            // Text in these often forms valid UTF-8 by chance.
            CodePage::Web(encoding)
                if !encoding.is_single_byte() || [IBM866, WINDOWS_874].contains(&encoding) =>
            {
                self.valid >= 9 * self.invalid
            }
            // In the others that is rare, so a file with many such characters has parts in both.
            _ => self.valid > self.invalid || (self.valid >= 32 && 4 * self.valid >= self.invalid),
        }
    }
}
