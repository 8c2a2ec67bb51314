//! How a text would be converted, if nothing protects it.

use eol::{Ending, LoneCr, Options};

use super::{Version, git, lone_cr, options, rules};
use crate::model::{EndingRule, Target};

/// The conversion that the request and the rules ask for.
pub struct Wanted {
    pub to: Ending,
    pub(super) lone_cr: LoneCr,
    pub(super) final_newline: bool,
}

impl Wanted {
    /// Settles what the request leaves to the rules and to the text.
    pub fn settle(text: &Version) -> Wanted {
        let lone_cr = lone_cr::mode(text);
        Wanted {
            to: wanted_ending(text, lone_cr),
            lone_cr,
            final_newline: text.context.wants_final_newline(),
        }
    }

    pub fn options(&self, text: &Version) -> Options {
        // With no lone CR the modes agree, and the kernels are fastest at this one.
        let lone_cr = if text.survey.counts.cr == 0 {
            LoneCr::Convert
        } else {
            self.lone_cr
        };
        options::requested(text.context.request(), text.bom(), self.to, text.encoding())
            .lone_cr(lone_cr)
            .final_newline(self.final_newline)
            .csv(text.is_csv())
    }
}

/// The ending that git stores, else the one that was asked for, else the rules', else the one that
/// git checked out, else LF.
fn wanted_ending(text: &Version, lone_cr: LoneCr) -> Ending {
    if git::must_be_stored_with_lf(text).is_some()
        || git::is_as_stored(text)
        || rules::outranks_catch_all(text)
    {
        return Ending::Lf;
    }
    let context = &text.context;
    let dominant = || {
        text.endings
            .breaks(lone_cr)
            .dominant()
            .unwrap_or(Ending::Lf)
    };
    match (context.target(), context.rule().ending_rule()) {
        (Some(Target::Ending(ending)), _) | (None, Some((EndingRule::Ending(ending), _))) => ending,
        (Some(Target::Dominant | Target::Committed), _) => dominant(),
        (None, None) if context.config.is_restoring() && !text.needs_lf() => dominant(),
        (None, None) if git::is_crlf_accepted(text) => Ending::Crlf,
        (None, _) => Ending::Lf,
    }
}
