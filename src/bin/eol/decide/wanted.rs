//! How a text would be converted, if nothing protects it.

use eol::{Ending, LoneCr, Options};

use super::{Goal, Version, lone_cr, options, rules};
use crate::model::{EndingRule, Target};

/// The conversion that the request and the rules ask for.
pub(super) struct Wanted {
    pub(super) goal: Goal,
    pub(super) to: Ending,
    pub(super) lone_cr: LoneCr,
    pub(super) final_newline: bool,
}

impl Wanted {
    /// Settles what `goal` and the request leave to the rules and to the text.
    pub(super) fn settle(text: &Version, goal: Goal) -> Wanted {
        Wanted {
            goal,
            to: wanted_ending(text, goal),
            lone_cr: lone_cr::mode(text, goal),
            final_newline: text.context.wants_final_newline(),
        }
    }

    pub(super) fn options(&self, text: &Version) -> Options {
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

fn wanted_ending(text: &Version, goal: Goal) -> Ending {
    let default = match goal {
        Goal::Required(ending, _) | Goal::Earlier(ending) => return ending,
        Goal::Asked { .. } if rules::outranks_catch_all(text, goal) => return Ending::Lf,
        Goal::Asked { default } => default,
    };
    let context = &text.context;
    match (goal.target(context.request()), context.rule().ending_rule()) {
        (Some(Target::Ending(ending)), _) | (None, Some((EndingRule::Ending(ending), _))) => ending,
        (Some(_), _) => dominant_ending(text),
        (None, Some(_)) => Ending::Lf,
        (None, None) => default,
    }
}

/// The most frequent line break of `text`, or LF if it has none.
pub fn dominant_ending(text: &Version) -> Ending {
    let breaks = text.endings.breaks(lone_cr::mode(text, Goal::ASKED));
    breaks.dominant().unwrap_or(Ending::Lf)
}
