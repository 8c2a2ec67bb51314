//! What is special about an input that is converted as it comes, so that nothing can be taken back.

use eol::internal::{self, Tally};
use eol::{Binary, Bom, Encoding, Ending, Options};

use super::{Decoding, FileContext, Version, lone_cr, options};
use crate::model::{Skip, Target};

/// The options for converting a stream as it comes, unless all of it must be seen first: for the
/// dominant ending; for a BOM, which may be added only if all that follows is Unicode; and to tell
/// whether what is named like CSV is that, or what is said to be in a code page is UTF-8 already.
pub fn live_options(context: &FileContext) -> Option<Options> {
    let request = context.request();
    let Target::Ending(to) = request.target.unwrap_or(Target::Ending(Ending::Lf)) else {
        return None;
    };
    if context.bom == Some(Bom::Add)
        || request.lacks_byte_order
        || (request.to_utf8 && request.code_page.is_some())
        || (context.is_csv() && request.csv.is_none())
    {
        return None;
    }
    let options = options::requested(request, context.bom, to, context.encoding())
        .lone_cr(request.lone_cr.unwrap_or(lone_cr::BY_CONTENT));
    Some(
        options
            .final_newline(context.wants_final_newline())
            .csv(context.is_csv()),
    )
}

/// The failure of a stream that was changed, as `tally` says, before it proved not to be what it
/// seemed. A file would have been seen whole first.
pub fn failure(stream: &Version, tally: &Tally) -> Option<String> {
    let survey = &stream.survey;
    let is_text = stream.why_not_read().is_none();
    if stream.context.request().to_utf8 && is_text && survey.encoding == Encoding::Legacy {
        return Some(Decoding::NO_CODE_PAGE.to_owned());
    }
    tally.first_change?;
    if !stream.context.request().force
        && let Some((why, offset)) = survey.binary.zip(internal::binary_from(survey))
    {
        let advice = match stream.why_not_read() {
            Some(Skip::Binary(Binary::Format(_)) | Skip::KnownBinary(_) | Skip::TwoEncodings) => "",
            _ => "; if it is text, --force converts all of it",
        };
        return Some(format!(
            "not text after all: {why}; only the first {offset} bytes are converted, and the rest \
             passes through unchanged{advice}"
        ));
    }
    if tally.unicode_breaks > 0 && survey.encoding == Encoding::Legacy {
        let message = "not Unicode after all, yet bytes before that were taken for Unicode breaks; \
                       leave out --unicode-breaks";
        return Some(message.to_owned());
    }
    None
}
