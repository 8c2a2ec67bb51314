//! Which of the project's rules decides a file's endings, and how much that rule weighs.

use eol::Ending;

use super::{Version, git};
use crate::model::{EndingRule, Origin, RuleLine, Target};

/// Whether `file` is a script, which gets LF though a catch-all asks for CRLF or says to leave it alone.
pub(super) fn outranks_catch_all(file: &Version) -> bool {
    let context = &file.context;
    let is_in_the_way = match (context.rule().ending_rule(), context.target()) {
        // A walked script that has LF already is left alone by its protection.
        (Some((EndingRule::Ending(Ending::Crlf), _)), None) => {
            context.origin == Origin::Named || file.survey.counts.crlf > 0
        }
        (
            Some((EndingRule::LeaveAlone | EndingRule::Unset, _)),
            None | Some(Target::Ending(Ending::Lf)),
        ) => !context.gets_committed_endings(),
        _ => false,
    };
    is_in_the_way && file.is_script_under_catch_all()
}

/// The project's rule that decides the file's endings, if one does.
pub(super) fn deciding_rule(file: &Version) -> Option<(EndingRule, &'static RuleLine)> {
    if let Some(line) = git::must_be_stored_with_lf(file) {
        return Some((EndingRule::Ending(Ending::Lf), line));
    }
    let context = &file.context;
    let (rule, line) = context.rule().ending_rule()?;
    if outranks_catch_all(file) {
        return None;
    }
    let yields_to_target = match (rule, context.target()) {
        (EndingRule::Unset, Some(_)) => true,
        (EndingRule::Ending(ending), Some(target)) => {
            context.request().overrule && target != Target::Ending(ending)
        }
        _ => false,
    };
    // A file's own history says more of it than a rule for all files does. A clone exempts a file
    // for itself so as to have it as it was committed.
    let is_exempt_here = rule == EndingRule::LeaveAlone && line.is_private();
    let yields_to_history = context.gets_committed_endings()
        && (line.is_catch_all() || is_exempt_here || context.origin == Origin::Named);
    (!yields_to_target && !yields_to_history).then_some((rule, line))
}
