//! Which of the project's rules decides a file's endings, and how much that rule weighs.

use eol::Ending;

use super::{Goal, Version};
use crate::model::{EndingRule, Handling, RuleLine, Skip, Target};

/// Why `file` may not be given the ending `to`, or with `None` a mix of endings, whatever it holds.
pub fn barrier(file: &Version, goal: Goal, to: Option<Ending>) -> Option<Skip> {
    match (file.context.passed_over, deciding_rule(file, goal)) {
        (Some(why), _) => Some(Skip::PassedOver(why)),
        (_, Some((rule, line))) if Some(rule) != to.map(EndingRule::Ending) => {
            Some(Skip::by_rule(rule, line))
        }
        _ => None,
    }
}

/// Whether `file` is a script, which gets LF though a catch-all asks for CRLF or says to leave it alone.
pub(super) fn outranks_catch_all(file: &Version, goal: Goal) -> bool {
    let context = &file.context;
    let is_in_the_way = match (context.rule().ending_rule(), goal.target(context.request())) {
        // A walked script that has LF already is left alone by its protection.
        (Some((EndingRule::Ending(Ending::Crlf), _)), None) => {
            context.handling == Handling::AsAsked || file.survey.counts.crlf > 0
        }
        (
            Some((EndingRule::LeaveAlone | EndingRule::Unset, _)),
            None | Some(Target::Ending(Ending::Lf)),
        ) => !goal.is_earlier(),
        _ => false,
    };
    is_in_the_way && file.is_script_under_catch_all()
}

/// The project's rule that decides the file's endings, if one does.
pub(super) fn deciding_rule(file: &Version, goal: Goal) -> Option<(EndingRule, &'static RuleLine)> {
    if let Goal::Required(ending, line) = goal {
        return Some((EndingRule::Ending(ending), line?));
    }
    let context = &file.context;
    let (rule, line) = context.rule().ending_rule()?;
    if outranks_catch_all(file, goal) {
        return None;
    }
    let yields_to_target = match (rule, goal.target(context.request())) {
        (EndingRule::Unset, Some(_)) => true,
        (EndingRule::Ending(ending), Some(target)) => {
            context.request().overrule && target != Target::Ending(ending)
        }
        _ => false,
    };
    // A file's own history says more of it than a rule for all files does, or one for this clone alone.
    let yields_to_history = goal.is_earlier()
        && (line.is_catch_all() || line.is_private() || context.handling == Handling::AsAsked);
    (!yields_to_target && !yields_to_history).then_some((rule, line))
}
