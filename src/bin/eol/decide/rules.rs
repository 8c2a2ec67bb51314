//! Which of the project's rules decides a file's endings, and how much that rule weighs.

use anyhow::Result;
use eol::Ending;

use super::{TextFile, git};
use crate::classify::test_data;
use crate::model::test_directories::DirectoryKinds;
use crate::model::{EndingRule, Location, Origin, RuleLine, Target, rule_files};

/// Whether a rule names files like the one at `location`, and is no catch-all.
pub(super) fn is_specific(line: &RuleLine, location: &Location) -> bool {
    let kinds = DirectoryKinds::along(&location.path, location.top_len, line.directory_len);
    // `*.cs` is about source code, and not about `Api.approved.cs`.
    let is_about_other_files = test_data::expected_output_marker(location.name())
        .is_some_and(|marker| memchr::memmem::find(line.pattern.as_bytes(), marker).is_none());
    !is_about_other_files
        && !is_test_data(line, location)
        && (!line.is_catch_all() || kinds.test.is_some() || kinds.data.is_some())
}

/// Whether `line` is of an `.editorconfig` in a data directory, which is test data itself. Git
/// obeys a `.gitattributes` there.
pub(super) fn is_test_data(line: &RuleLine, location: &Location) -> bool {
    line.file.ends_with(rule_files::EDITORCONFIG)
        && DirectoryKinds::along(&location.path, location.top_len, line.directory_len)
            .data
            .is_some()
}

/// Whether `file` is a script, which gets LF though a catch-all asks for CRLF. A walked one that has LF
/// already is left alone by its protection, and a named one yields only to git's own rule.
pub(super) fn outranks_catch_all(file: &TextFile) -> bool {
    let context = file.context;
    let Some((EndingRule::Ending(Ending::Crlf), line)) = context.rule().ending_rule() else {
        return false;
    };
    let is_at_risk = match context.origin {
        Origin::Named => context.rule().git.eol.is_some(),
        _ => file.survey.counts.crlf > 0,
    };
    let is_general = |location| !is_specific(line, location);
    line.is_catch_all()
        && context.target().is_none()
        && is_at_risk
        && file.class.is_script
        && file.facts.location().is_some_and(is_general)
}

/// The project's rule that decides the file's endings, if one does.
pub(super) fn deciding_rule(file: &TextFile) -> Result<Option<(EndingRule, &'static RuleLine)>> {
    if let Some(line) = git::must_be_stored_with_lf(file)? {
        return Ok(Some((EndingRule::Ending(Ending::Lf), line)));
    }
    let context = file.context;
    let Some((rule, line)) = context.rule().ending_rule() else {
        return Ok(None);
    };
    if outranks_catch_all(file) {
        return Ok(None);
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
    Ok((!yields_to_target && !yields_to_history).then_some((rule, line)))
}
