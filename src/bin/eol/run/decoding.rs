//! `--to-utf8`: whether a text has to be decoded from a code page, and whether it can be.

use anyhow::Result;
use eol::Encoding;

use crate::decide::{Decoding, Version};
use crate::input::{self, Content};
use crate::model::code_page::{CodePage, Decoder};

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
        Some(code_page) if is_legacy => try_decoding(code_page, content)?,
        // This encoding has only seven bits, and so is valid as UTF-8 too.
        Some(code_page @ CodePage::Web(encoding))
            if encoding == encoding_rs::ISO_2022_JP
                && !survey.has_bom
                && input::contains_any(content, &["\x1B$"])? =>
        {
            try_decoding(code_page, content)?
        }
        _ => Decoding::NotNeeded,
    })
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
