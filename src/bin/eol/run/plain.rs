//! The fast path, which most files take: a text with no CR is right where LF is wanted.

use anyhow::Result;
use eol::{Survey, internal};

use crate::decide::FileContext;
use crate::input::Content;
use crate::model::TextAttribute;

/// Whether one search for CR and NUL shows that `content` is right. If not, it may still be.
pub(super) fn is_right_by_search(context: &FileContext, content: &mut Content) -> Result<bool> {
    if !context.accepts_plain_lf(false) {
        return Ok(false);
    }
    // Some binary files have no NUL. That changes no verdict, unless a rule has git convert the file
    // whatever it holds. Then only ASCII with no signature is sure to be text.
    let is_forced = context.rule().git.conversion() == Some(TextAttribute::Set);
    let (mut is_plain, mut last) = (true, b'\n');
    content.each(|bytes| {
        is_plain = memchr::memchr2(b'\r', 0, bytes).is_none() && (!is_forced || bytes.is_ascii());
        last = bytes.last().copied().unwrap_or(last);
        Ok(is_plain)
    })?;
    let head = content.head();
    // Every BOM that has no NUL starts with one of these.
    let may_have_bom = matches!(head.first(), Some(0xEF | 0xFE | 0xFF));
    Ok(is_plain
        && !may_have_bom
        && !(is_forced && internal::may_have_signature(head))
        && context.accepts_plain_lf(last != b'\n'))
}

/// The same for a text whose `survey` is needed anyway.
pub(super) fn is_right_by_survey(context: &FileContext, survey: &Survey) -> bool {
    let is_plain = survey.is_text() && !survey.has_bom && survey.counts.lf == survey.counts.total();
    is_plain && context.accepts_plain_lf(survey.final_ending.is_none())
}
