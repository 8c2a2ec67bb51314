//! What git's conversion means for a decision. The conversion itself is [`GitRule`]'s to tell.

use anyhow::Result;
use eol::internal::{Change, Found};
use eol::{Ending, LoneCr};

use super::Facts;
use super::{FileContext, TextFile};
use crate::model::{
    CommittedEndings, Decision, GitRule, Note, Origin, RuleLine, Skip, Status, TextAttribute,
};

/// Whether git converts the endings of `file` under `git`.
pub(super) fn is_converted(file: &TextFile, git: &GitRule) -> Result<bool> {
    // Git looks for the bytes CR LF, which UTF-16 does not have until it is made UTF-8.
    if file.survey.encoding.unit_len() > 1 && !git.is_reencoded {
        return Ok(false);
    }
    match git.conversion() {
        // Only `text=auto` needs the bytes to be looked at.
        Some(TextAttribute::Auto) => Ok(git.converts(file.facts.git_stats()?)),
        conversion => Ok(conversion.is_some()),
    }
}

/// The line that makes git store `file` with LF, if `file` is a blob in the index.
pub(super) fn must_be_stored_with_lf(file: &TextFile) -> Result<Option<&'static RuleLine>> {
    let git = &file.context.rule().git;
    let Some((text, text_line)) = git.text else {
        return Ok(None);
    };
    // Under `text=auto`, git keeps the CRLF of a file that it has stored with CRLF before. Under
    // `text` it does so only until the file is added again, but `--to committed` hastens nothing.
    let had_crlf = matches!(
        file.context.committed.endings,
        CommittedEndings::Mixed | CommittedEndings::Ending(Ending::Crlf)
    );
    if !file.context.is_index_blob
        || (had_crlf && (text == TextAttribute::Auto || file.survey.counts.crlf > 0))
        || !is_converted(file, git)?
    {
        return Ok(None);
    }
    // `*.bat eol=crlf` speaks of the file, though `* text=auto` is what makes it text.
    Ok(Some(match git.eol {
        Some((_, eol_line)) if !eol_line.is_catch_all() => eol_line,
        _ => text_line,
    }))
}

/// Whether git's settings gave this working file the CRLFs that it has.
pub(super) fn has_crlf_by_settings(file: &TextFile) -> Result<bool> {
    let context = file.context;
    let counts = file.endings.counts;

    let is_all_crlf = counts.crlf > 0 && counts.lf == 0;
    Ok(!context.is_index_blob
        && is_all_crlf
        && context.rule().git.is_crlf_by_settings()
        && is_converted(file, &context.rule().git)?)
}

/// Whether CRLF is right for a file that nothing names an ending for, because git gave it that.
pub(super) fn is_crlf_accepted(file: &TextFile) -> Result<bool> {
    Ok(file.context.origin == Origin::Walked && has_crlf_by_settings(file)? && !file.needs_lf())
}

/// The note for a file that a walk leaves alone for `skip`, if git's attributes change it.
pub(super) fn note_on_damage(
    context: &FileContext,
    facts: &dyn Facts,
    skip: &Skip,
) -> Result<Option<Note>> {
    let git = &context.rule().git;
    let Some((text, line)) = git.text else {
        return Ok(None);
    };
    let is_at_risk = match skip {
        // A binary file with a NUL, as nearly all have, is safe under `text=auto`.
        _ if skip.is_binary() => {
            text == TextAttribute::Set || facts.survey().binary != Some(eol::Binary::Nul)
        }
        // Git may store a batch file with LF, as long as it checks it out with CRLF.
        Skip::Protected(_) => {
            !git.checks_out_crlf() || git.eol.is_none_or(|(_, line)| line.is_catch_all())
        }
        _ => false,
    };
    let is_changed =
        context.origin == Origin::Walked && is_at_risk && git.may_change(facts.git_stats()?);
    Ok(is_changed.then_some(Note::GitWouldChange(line)))
}

/// Makes `decision` a finding if the staged copy has lost its committed CRLF. No change to the
/// working file mends that.
pub(super) fn add_flip_in_index(decision: &mut Decision, facts: &dyn Facts) {
    if facts.survey().counts.total() == 0 || matches!(decision.status, Status::Skipped(_)) {
        return;
    }

    if decision.status == Status::Unchanged {
        decision.status = Status::Differs(Change {
            line: 1,
            found: Found::Ending(Ending::Lf),
        });
        decision.target = Some(Ending::Crlf);
    }
}

/// The `text=auto` that does not reach this walked text, because git takes its encoding for binary.
pub(super) fn missed_by_auto(file: &TextFile) -> Option<&'static RuleLine> {
    let context = file.context;
    let Some((TextAttribute::Auto, line)) = context.rule().git.text else {
        return None;
    };
    let is_left_to_rules = context.origin == Origin::Walked
        && context.target().is_none()
        && !context.request().to_utf8;
    let is_binary_to_git = file.survey.encoding.unit_len() > 1 && !context.rule().git.is_reencoded;
    (is_left_to_rules && is_binary_to_git).then_some(line)
}

/// Whether the working `file` is to have the LF that git stores, where only a setting would give it
/// CRLF: because it has that, or is a script.
pub(super) fn is_as_stored(file: &TextFile) -> bool {
    let (context, counts) = (file.context, file.endings.counts);
    // What a checkout did is no part of a branch's change.
    let is_judged = counts.lf > 0 || !context.config.judges_change_only();
    context.committed.has_lf_alone
        && context.rule().git.is_crlf_by_settings()
        && (counts.crlf == 0 || (is_judged && file.needs_lf()))
}

/// The endings that a checkout under `git` gives the blob with these `facts`.
pub fn committed_endings(
    context: &FileContext,
    git: &GitRule,
    facts: &dyn Facts,
) -> Result<CommittedEndings> {
    if !facts.survey().is_text() {
        return Ok(CommittedEndings::Nothing);
    }
    let endings = TextFile::counted(context, facts)?.endings;
    if endings.counts.total() == 0 {
        return Ok(CommittedEndings::Nothing);
    }
    let breaks = endings.breaks(if endings.lfs() == 0 {
        LoneCr::Convert
    } else {
        LoneCr::Keep
    });
    let Some(dominant) = breaks.dominant() else {
        return Ok(CommittedEndings::Mixed);
    };
    let is_narrow = facts.survey().encoding.unit_len() == 1;
    Ok(
        if is_narrow && git.checks_out_crlf() && git.adds_cr(facts.git_stats()?) {
            CommittedEndings::Ending(Ending::Crlf)
        } else if breaks.is_mixed() {
            CommittedEndings::Mixed
        } else {
            CommittedEndings::Ending(dominant)
        },
    )
}
