//! How a text would be converted, if nothing protects it.

use anyhow::Result;
use eol::internal::{self, Change};
use eol::{Bom, Encoding, Ending, LoneCr, Options};

use super::{TextFile, git, lone_cr};
use crate::model::{EndingRule, Extent, Request, Target};

pub(super) struct Plan {
    pub(super) to: Ending,
    pub(super) lone_cr: LoneCr,
    pub(super) final_newline: bool,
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
        options(file.context.request, self.to, file.survey.encoding)
            .lone_cr(lone_cr)
            .final_newline(self.final_newline)
            .csv(file.is_csv())
    }

    /// The first change that the plan makes to `file`. Fails if the conversion would.
    pub(super) fn first_change(&self, file: &TextFile) -> Result<Option<Change>> {
        let request = file.context.request;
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

/// The options that follow from `request` alone, for text in `encoding`.
pub(super) fn options(request: &Request, to: Ending, encoding: Encoding) -> Options {
    // A legacy code page is converted like UTF-8, except under `--bom add` or `--unicode-breaks`.
    // Calling it UTF-8 lets these options equal those that `run::ahead` guessed from the first lines.
    let is_like_utf8 =
        encoding == Encoding::Legacy && request.bom != Bom::Add && !request.unicode_breaks;
    let options = Options::new(to)
        .encoding(if is_like_utf8 {
            Encoding::Utf8
        } else {
            encoding
        })
        .unicode_breaks(request.unicode_breaks && encoding != Encoding::Legacy)
        .bom(request.bom)
        .to_utf8(request.to_utf8);
    // As in dos2unix and unix2dos: a BOM trips Unix tools, and tells Windows programs that it is UTF-8.
    let has_bom = (!request.is_bom_chosen).then_some(to != Ending::Lf);
    internal::bom_when_decoding(options, has_bom)
}

/// The ending that git stores, else the one that was asked for, else the rules', else the one that
/// git checked out, else LF.
fn wanted_ending(file: &TextFile, lone_cr: LoneCr) -> Result<Ending> {
    if git::must_be_stored_with_lf(file)?.is_some()
        || git::is_as_stored(file)
        || file.outranks_catch_all()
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
        match (file.context.target(), file.context.rule.ending_rule()) {
            (Some(Target::Ending(ending)), _) | (None, Some((EndingRule::Ending(ending), _))) => {
                ending
            }
            (Some(Target::Dominant | Target::Committed), _) => dominant(),
            (None, None) if file.context.judges_change_only && !file.never_gains_cr() => dominant(),
            (None, None) if git::is_crlf_accepted(file)? => Ending::Crlf,
            (None, _) => Ending::Lf,
        },
    )
}
