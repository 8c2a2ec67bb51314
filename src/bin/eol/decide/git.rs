//! What git's conversion means for a decision. The conversion itself is [`GitRule`]'s to tell.

use eol::{Ending, LoneCr, Survey};

use super::Version;
use crate::model::{
    CommittedEndings, Endings, GitRule, GitStats, Note, Origin, RuleLine, Skip, TextAttribute,
};

/// Whether git converts the endings of `file` under `git`.
pub(super) fn is_converted(file: &Version, git: &GitRule) -> bool {
    // Git looks for the bytes CR LF, which UTF-16 does not have until it is made UTF-8.
    (file.survey.encoding.unit_len() == 1 || git.encoding.is_some()) && git.converts(file.git_stats)
}

/// The line that makes git store `file` with LF, if `file` is a blob in the index.
pub(super) fn must_be_stored_with_lf(file: &Version) -> Option<&'static RuleLine> {
    let git = file.git();
    let (text, text_line) = git.text?;
    // Under `text=auto`, git keeps the CRLF of a file that it has stored with CRLF before. Under
    // `text` it does so only until the file is added again, but `--to committed` keeps that CRLF too.
    let had_crlf = matches!(
        file.context.committed.endings,
        CommittedEndings::Mixed | CommittedEndings::Ending(Ending::Crlf)
    );
    if !file.context.is_index_blob
        || (had_crlf && (text == TextAttribute::Auto || file.survey.counts.crlf > 0))
        || !is_converted(file, git)
    {
        return None;
    }
    // `*.bat eol=crlf` speaks of the file, though `* text=auto` is what makes it text.
    Some(match git.eol {
        Some((_, eol_line)) if !eol_line.is_catch_all() => eol_line,
        _ => text_line,
    })
}

/// Whether CRLF is right for a walked file that nothing names an ending for, because git's settings
/// gave it that.
pub fn is_crlf_accepted(file: &Version) -> bool {
    let counts = file.endings.counts;
    file.context.origin == Origin::Walked
        && !file.context.is_index_blob
        && !file.is_stored_with_crlf
        && counts.crlf > 0
        && counts.lf == 0
        && file.git().is_crlf_by_settings()
        && is_converted(file, file.git())
        && !file.needs_lf()
}

/// The note for a file that a walk leaves alone for `skip`, if git's attributes change it.
pub(super) fn note_on_damage(file: &Version, skip: &Skip) -> Option<Note> {
    let git = file.git();
    let (_, line) = git.text?;
    let is_at_risk = match skip {
        // Git may store a batch file with LF, as long as it checks it out with CRLF.
        Skip::Protected(_) => {
            !git.checks_out_crlf() || git.eol.is_none_or(|(_, line)| line.is_catch_all())
        }
        _ => skip.is_binary(),
    };
    let is_changed =
        file.context.origin == Origin::Walked && is_at_risk && git.may_change(file.git_stats);
    is_changed.then_some(Note::GitWouldChange(line))
}

/// The `text=auto` that does not reach this walked text, because git takes its encoding for binary.
pub(super) fn missed_by_auto(file: &Version) -> Option<&'static RuleLine> {
    let context = &file.context;
    let Some((TextAttribute::Auto, line)) = file.git().text else {
        return None;
    };
    let is_left_to_rules = context.origin == Origin::Walked
        && context.target().is_none()
        && !context.request().to_utf8;
    let is_binary_to_git = file.survey.encoding.unit_len() > 1 && file.git().encoding.is_none();
    (is_left_to_rules && is_binary_to_git).then_some(line)
}

/// Whether the working `file` is to have the LF that git stores, where only a setting would give it
/// CRLF: because it has that, or is a script.
pub(super) fn is_as_stored(file: &Version) -> bool {
    let (context, counts) = (&file.context, file.endings.counts);
    // What a checkout did is no part of a branch's change.
    let is_judged = counts.lf > 0 || !context.config.judges_change_only();
    context.committed.has_lf_alone
        && file.git().is_crlf_by_settings()
        && (counts.crlf == 0 || (is_judged && file.needs_lf()))
}

/// The endings that a checkout under `git` gives a blob of text.
pub fn committed_endings(
    git: &GitRule,
    survey: &Survey,
    endings: Endings,
    stats: GitStats,
) -> CommittedEndings {
    if endings.counts.total() == 0 {
        return CommittedEndings::Nothing;
    }
    let breaks = endings.breaks(if endings.lfs() == 0 {
        LoneCr::Convert
    } else {
        LoneCr::Keep
    });
    let Some(dominant) = breaks.dominant() else {
        return CommittedEndings::Mixed;
    };
    if survey.encoding.unit_len() == 1 && git.adds_cr(stats) {
        CommittedEndings::Ending(Ending::Crlf)
    } else if breaks.is_mixed() {
        CommittedEndings::Mixed
    } else {
        CommittedEndings::Ending(dominant)
    }
}
