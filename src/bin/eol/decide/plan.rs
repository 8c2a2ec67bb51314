//! How a text would be converted, if nothing protects it.

use anyhow::Result;
use eol::internal::{self, Change};
use eol::{Ending, LoneCr, Options};

use super::Facts;
use super::{FileContext, TextFile, git, lone_cr, options, rules};
use crate::model::{EndingRule, Extent, Target};

pub(super) struct Plan {
    pub(super) to: Ending,
    pub(super) lone_cr: LoneCr,
    pub(super) final_newline: bool,
}

/// The text to plan for. It is [counted](TextFile::counted) closely only where that can matter.
pub(super) fn text_file<'a>(
    context: &'a FileContext,
    facts: &'a dyn Facts,
) -> Result<TextFile<'a>> {
    let file = TextFile::surveyed(context, facts);
    // The cells of a file that has nothing to convert make no difference.
    let cells_matter = context.is_csv()
        && (context.request().csv.is_some()
            || !internal::leaves_unchanged(&Plan::settle(&file)?.options(&file), file.survey));
    if cells_matter || file.survey.counts.cr > 0 {
        return TextFile::counted(context, facts);
    }
    Ok(file)
}

impl Plan {
    /// Settles what the request leaves to the rules and to the text.
    pub(super) fn settle(file: &TextFile) -> Result<Plan> {
        let context = file.context;
        let lone_cr = lone_cr::mode(file);
        Ok(Plan {
            to: wanted_ending(file, lone_cr)?,
            lone_cr,
            final_newline: context.wants_final_newline(),
        })
    }

    pub(super) fn options(&self, file: &TextFile) -> Options {
        // With no lone CR the modes agree, and the kernels are fastest at this one.
        let lone_cr = if file.survey.counts.cr == 0 {
            LoneCr::Convert
        } else {
            self.lone_cr
        };
        options::requested(file.context.request(), self.to, file.survey.encoding)
            .lone_cr(lone_cr)
            .final_newline(self.final_newline)
            .csv(file.is_csv())
    }

    /// The first change that the plan makes to `file`. Fails if the conversion would.
    pub(super) fn first_change(&self, file: &TextFile) -> Result<Option<Change>> {
        let request = file.context.request();
        let may_be_malformed = request.to_utf8 && !file.survey.is_text();
        // Counting found the quotes balanced, but a Unicode break after a kept CR starts no field.
        let may_be_unclosed = request.unicode_breaks && file.context.is_csv();
        let extent = if may_be_malformed || may_be_unclosed {
            Extent::Whole
        } else {
            Extent::ToFirstChange
        };
        Ok(file
            .facts
            .try_converting(self.options(file), extent)?
            .first_change)
    }
}

/// The ending that git stores, else the one that was asked for, else the rules', else the one that
/// git checked out, else LF.
fn wanted_ending(file: &TextFile, lone_cr: LoneCr) -> Result<Ending> {
    if git::must_be_stored_with_lf(file)?.is_some()
        || git::is_as_stored(file)
        || rules::outranks_catch_all(file)
    {
        return Ok(Ending::Lf);
    }
    let dominant = || {
        file.endings
            .breaks(lone_cr)
            .dominant()
            .unwrap_or(Ending::Lf)
    };
    Ok(
        match (file.context.target(), file.context.rule().ending_rule()) {
            (Some(Target::Ending(ending)), _) | (None, Some((EndingRule::Ending(ending), _))) => {
                ending
            }
            (Some(Target::Dominant | Target::Committed), _) => dominant(),
            (None, None) if file.context.config.judges_change_only() && !file.needs_lf() => {
                dominant()
            }
            (None, None) if git::is_crlf_accepted(file)? => Ending::Crlf,
            (None, _) => Ending::Lf,
        },
    )
}
