//! Which ending a caller wants for a text.

use eol::Ending;

use crate::model::{Request, RuleLine, Target};

#[derive(Clone, Copy)]
pub enum Goal {
    /// The ending of the request, else that of the project's rules, else this `default`.
    Asked { default: Ending },
    /// This ending, whatever is asked. A line of the project's rules may be the reason.
    Required(Ending, Option<&'static RuleLine>),
    /// The ending that the text had before. It outranks the protections, and a rule for all files.
    Earlier(Ending),
}

impl Goal {
    /// The goal of a text that nothing more is known of.
    pub const ASKED: Goal = Goal::Asked {
        default: Ending::Lf,
    };

    /// The target, or `None` if that is left to the rules.
    pub(super) fn target(self, request: &Request) -> Option<Target> {
        match self {
            Goal::Earlier(ending) => Some(Target::Ending(ending)),
            _ => request.target.filter(|&target| target != Target::Committed),
        }
    }

    pub(super) fn is_earlier(self) -> bool {
        matches!(self, Goal::Earlier(_))
    }
}
