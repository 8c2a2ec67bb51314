//! What is special about an input that is converted as it comes, so that nothing can be taken back.

use anyhow::Result;
use eol::internal::{self, Tally};
use eol::{Binary, Bom, Encoding, Ending, Options};

use super::Facts;
use super::{FileContext, conversion, lone_cr, options};
use crate::model::{Skip, Target};

/// The options for converting a stream as it comes, unless all of it must be seen first: for the
/// dominant ending; for a BOM, which may be added only if all that follows is Unicode; and to tell
/// whether what is named like CSV is that.
pub fn live_options(context: &FileContext) -> Option<Options> {
    let request = context.request();
    let Target::Ending(to) = request.target.unwrap_or(Target::Ending(Ending::Lf)) else {
        return None;
    };
    if request.bom == Bom::Add || (context.is_csv() && request.csv.is_none()) {
        return None;
    }
    let options = options::requested(request, to, context.encoding())
        .lone_cr(request.lone_cr.unwrap_or(lone_cr::BY_CONTENT));
    Some(
        options
            .final_newline(context.wants_final_newline())
            .csv(context.is_csv()),
    )
}

/// The failure of a stream that was changed, as `tally` says, before it proved not to be what it
/// seemed. A file would have been seen whole first.
pub fn failure(context: &FileContext, facts: &dyn Facts, tally: &Tally) -> Result<Option<String>> {
    let survey = facts.survey();
    if tally.first_change.is_none() {
        return Ok(None);
    }
    if !context.request().force
        && let Some((why, offset)) = survey.binary.zip(internal::binary_from(survey))
    {
        let advice = match conversion::why_not_read(context, facts) {
            Some(Skip::Binary(Binary::Format(_)) | Skip::KnownBinary(_) | Skip::TwoEncodings) => "",
            _ => "; if it is text, --force converts all of it",
        };
        return Ok(Some(format!(
            "not text after all: {why}; only the first {offset} bytes are converted, and the rest \
             passes through unchanged{advice}"
        )));
    }
    if tally.unicode_breaks > 0 && survey.encoding == Encoding::Legacy {
        let message = "not Unicode after all, yet bytes before that were taken for Unicode breaks; \
                       leave out --unicode-breaks";
        return Ok(Some(message.to_owned()));
    }
    Ok(None)
}
