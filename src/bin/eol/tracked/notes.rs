//! What is told of a file beyond its cause: the trouble that no conversion mends.

use eol::Ending;

use super::{FileCopy, Tracked, kind};
use crate::classify::{Protection, signs};
use crate::model::git_conversion::without_crlf;
use crate::model::{EndingRule, FileKind, Note, Plan, Skip, Status, TextAttribute};

/// Adds the note for a file that a walk leaves alone, if git's attributes change it and no cause says so.
pub(super) fn add_damage(file: &Tracked, plan: &mut Plan, has_cause: bool) {
    let copy @ FileCopy { git, stats, .. } = file.main();
    let is_at_risk = match &plan.status {
        // Git may store a batch file with LF, as long as it checks it out with CRLF.
        Status::Skipped(Skip::Protected(_)) => {
            !matches!(git.eol, Some((Ending::Crlf, line)) if !line.is_catch_all())
        }
        Status::Skipped(skip) => skip.is_binary(),
        _ => false,
    };
    if let Some((_, line)) = git.text
        && is_at_risk
        && !has_cause
        && !copy.is_named()
        && git.may_change(*stats)
    {
        plan.notes.push(Note::GitWouldChange(line));
    }
}

/// The notes of `--explain`. `has_stale_entry` says that git has recorded another size for the file.
pub fn for_explain(file: &Tracked, has_stale_entry: bool) -> Vec<Note> {
    let copy @ FileCopy { text, git, .. } = file.main();
    let (rule, class) = (text.context.rule(), &text.class);
    let mut notes = Vec::new();
    // As long as one copy is intact, the file can be mended.
    let mut blobs = file.staged_bytes().into_iter().chain(file.head_bytes());
    if class.is_converted_png && blobs.all(signs::is_converted_png) {
        notes.push(Note::ConvertedPng {
            is_committed: file.head.is_some(),
        });
    }
    if let (true, Some(bytes), Some(staged)) =
        (has_stale_entry, file.working_bytes(), file.staged_bytes())
        && (bytes == staged || (copy.is_converted() && without_crlf(bytes) == staged))
    {
        notes.push(Note::StaleEntry);
    }
    if kind::is_binary(text) {
        return notes;
    }
    if let Some((ending, attribute)) = git.eol
        && let Some((EndingRule::Ending(other), section)) = rule.by_editor
        && ending != other
    {
        // An exception for a script or a batch file is meant.
        let is_exception = !attribute.is_catch_all() && section.is_catch_all();
        if !(is_exception && class.protections.iter().any(Protection::is_format)) {
            notes.push(Note::RulesDisagree(attribute, section));
        }
    }
    if matches!(file.kind(), FileKind::Exact | FileKind::TestData) {
        return notes;
    }
    if let Some((EndingRule::LeaveAlone | EndingRule::Unset, line)) = rule.ending_rule()
        && text.has_crlf()
        && class.is_script
        && !text.is_script_under_catch_all()
    {
        notes.push(Note::ExemptScript(line));
    }
    let is_guessed = git.left_alone.is_none() && git.conversion() != Some(TextAttribute::Set);
    if text.survey.counts.cr > 0 && is_guessed && !class.holds_crs_beside_lf && file.top_len > 0 {
        notes.push(Note::BinaryByLoneCr);
    }
    notes
}
