//! The findings that come from git's own conversion: git is about to damage a file, or lists it as
//! modified though nobody has edited it.

use eol::internal::{Change, Found};
use eol::{Counts, Ending};

use super::{File, Stored, Version, proof, restore};
use crate::model::git_conversion::without_crlf;
use crate::model::{Cause, FileKind, Plan, Skip, Source, Status, TextAttribute};

/// Makes `plan` a finding if git has broken `file` or is about to. It plans no edit for that.
pub(super) fn add(plan: &mut Plan, file: &File) {
    let context = &file.main_version().context;
    if plan.is_ambiguous() || context.request().restores_only {
        return;
    }
    let differs = matches!(plan.status, Status::Differs(_));
    match proof::as_walked(file) {
        Some(as_walked) if differs && as_walked.is_ambiguous() => {
            return plan.cause = as_walked.cause;
        }
        // A signed script is not converted when it is named, and yet the checkout has broken it.
        Some(as_walked) if matches!(plan.status, Status::Skipped(Skip::Protected(_))) => {
            return *plan = as_walked;
        }
        _ => {}
    }
    if !context.has_rules() || plan.staged_edit.is_some() {
        return;
    }
    let walked = file.walked();
    let mut cause = by_conversion(walked);
    // A rule that set `--to` aside would keep the suggested command from the file too.
    let is_set_aside = matches!(plan.status, Status::Skipped(Skip::OtherEnding(_)));
    if let (None, None, Some(working)) = (cause, plan.cause, &walked.working)
        && !differs
        && !is_set_aside
    {
        cause = in_git_status(working, &walked.stored);
    }
    let Some(cause) = cause else { return };
    plan.cause = Some(cause);
    if !differs && cause != Cause::StaleIndexEntry {
        let has_crlf = Counts::of(&file.main_version().head).crlf > 0;
        let found = Found::Ending(if has_crlf { Ending::Crlf } else { Ending::Lf });
        plan.status = Status::Differs(Change { line: 1, found });
        plan.notes.clear();
    }
}

/// The cause, if `git add` or a checkout changes bytes of `file` that must stay.
fn by_conversion(file: &File) -> Option<Cause> {
    let (version, stored) = (file.main_version(), &file.stored);
    let (context, git, stats) = (&version.context, version.git(), version.git_stats);
    let is_forced = git.conversion()? == TextAttribute::Set;
    // A policy is no way to give a file its committed endings.
    if !git.stores_working_bytes()
        || context.config.is_restoring()
        || (version.is_narrow_text() && !version.has_crlf())
    {
        return None;
    }
    // Under `text=auto`, git spares a file with a NUL, and one that it has stored with CRLF.
    let has_new_crlf = file.has_own_crlf || (!context.is_index_blob && stored.is_new);
    if !is_forced && (!has_new_crlf || version.head.contains(&0)) {
        return None;
    }
    let is_damaged = match version.kind() {
        FileKind::Binary if is_forced => git.may_change(stats) || version.class.is_converted_png,
        FileKind::Binary => git.strips_cr(stats),
        FileKind::Exact if has_new_crlf => {
            let gets_crlf_back =
                matches!(git.eol, Some((Ending::Crlf, _))) && version.survey.counts.lf == 0;
            !gets_crlf_back && git.strips_cr(stats)
        }
        FileKind::Exact | FileKind::TestData | FileKind::KeepsCrlf => {
            is_forced && (context.is_index_blob || stored.has_crlf_against_attribute)
        }
        FileKind::NeedsLf | FileKind::Text => false,
    };
    let source = git
        .text
        .map_or(Source::Setting(git.setting), |(_, line)| Source::Rule(line));
    (is_damaged && version.location.as_ref()?.is_in_repository).then_some(Cause::Damaging(source))
}

/// The cause, if `git status` lists a working file that is right as it is, and has no edit.
fn in_git_status(working: &Version, stored: &Stored) -> Option<Cause> {
    let (context, git) = (&working.context, working.git());
    if git.filter.is_some() || context.passed_over.is_some() {
        return None;
    }
    if let Some((_, line)) = git.text
        && stored.has_crlf_against_attribute
        && !context.config.is_restoring()
    {
        return Some(Cause::StoredAgainstAttribute(line));
    }
    let len = stored.size_in_index.and(stored.len)?;
    let is_stored_with_lf = working.has_crlf() && len + working.survey.counts.crlf == working.len;
    if stored.is_made_from(working.len) {
        let is_listed =
            git.conversion().is_none() && is_stored_with_lf && working.kind() == FileKind::Text;
        return is_listed.then_some(Cause::EarlierCheckout);
    }
    let (bytes, blob) = (working.bytes.as_deref()?, stored.staged.as_deref()?);
    let is_as_stored =
        bytes == blob || (git.converts(working.git_stats) && without_crlf(bytes) == *blob);
    (may_be_stale(working, stored) && is_as_stored).then_some(Cause::StaleIndexEntry)
}

/// Whether `--explain` must compare `working` with its blob, because git has recorded another size for
/// a file that may be unedited.
pub(super) fn may_be_stale(working: &Version, stored: &Stored) -> bool {
    let has_blobs_size =
        |len| working.len == len || working.len == len + working.survey.counts.crlf;
    working.context.request().explains
        && stored.size_in_index.is_some_and(|size| size != 0)
        && !stored.is_made_from(working.len)
        && stored
            .len
            .is_some_and(|len| len <= restore::MAX_BYTES && has_blobs_size(len))
}
