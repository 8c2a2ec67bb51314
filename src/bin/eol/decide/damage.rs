//! What is wrong with a file that needs no converting: git is about to damage it, or lists it as
//! modified though nobody has edited it.

use anyhow::Result;
use eol::{Counts, Ending};

use super::checkout::Crlf;
use super::{FileContext, FileCopy, decide, kind, restore};
use crate::model::{Cause, FileKind, Location, Remedy, RuleLine, Source, Stored, TextAttribute};

/// The cause, if `git add` or a checkout changes bytes of `copy` that must stay.
pub(super) fn find_cause(
    copy: FileCopy,
    stored: &dyn Stored,
    crlf: &Crlf,
) -> Result<Option<(Cause, Remedy)>> {
    let FileCopy { context, facts } = copy;
    let git = &context.rule().git;
    let Some(conversion) = git.conversion() else {
        return Ok(None);
    };
    // What git converts of a file with a filter or another encoding is not these bytes. And a policy
    // is no way to give a file its committed endings.
    if git.filter.is_some() || git.is_reencoded || context.config.is_restoring() {
        return Ok(None);
    }
    let survey = facts.survey();
    let is_text = survey.is_text() && survey.encoding.unit_len() == 1;
    let is_forced = conversion == TextAttribute::Set;
    // Under `text=auto`, git spares a file with a NUL, and one that it has stored with CRLF.
    let has_new_crlf = || matches!(crlf, Crlf::Own) || (!context.is_index_blob && stored.is_new());
    if (is_text && survey.counts.crlf == 0)
        || !(is_forced || (!facts.head().contains(&0) && has_new_crlf()))
    {
        return Ok(None);
    }
    let is_stored_with_crlf = || context.is_index_blob || facts.is_stored_with_crlf();
    let is_damaged = match kind::classify(context, facts)? {
        FileKind::Binary if is_forced => {
            git.may_change(facts.git_stats()?) || facts.class().is_converted_png
        }
        FileKind::Binary => git.strips_cr(facts.git_stats()?),
        FileKind::Exact if has_new_crlf() => {
            let gets_crlf_back =
                matches!(git.eol, Some((Ending::Crlf, _))) && survey.counts.lf == 0;
            !gets_crlf_back && git.strips_cr(facts.git_stats()?)
        }
        FileKind::Exact | FileKind::TestData | FileKind::LeftAlone => {
            is_forced && is_stored_with_crlf()
        }
        FileKind::NeedsLf | FileKind::Text => false,
    };
    let source = git
        .text
        .map_or(Source::Setting(git.setting), |(_, line)| Source::Rule(line));
    let is_in_repository = facts
        .location()
        .is_some_and(|location| location.is_in_repository);
    Ok((is_damaged && is_in_repository).then_some((Cause::Damaging(source), Remedy::NeedPolicy)))
}

/// Whether `line` outranks all that `--init` can write at the top of the repository.
pub(super) fn outranks_policy(line: &RuleLine, location: &Location) -> bool {
    line.directory_len > location.top_len || line.is_private()
}

/// The cause, if `git status` lists a working file that is right as it is, and has no edit.
pub(super) fn in_git_status(
    working: FileCopy,
    stored: &dyn Stored,
) -> Result<Option<(Cause, Remedy)>> {
    let FileCopy { context, facts } = working;
    let git = &context.rule().git;
    let survey = facts.survey();
    let has_crlf = survey.is_text() && survey.encoding.unit_len() == 1 && survey.counts.crlf > 0;
    if !(has_crlf || context.request().explains)
        || git.filter.is_some()
        || context.passed_over.is_some()
    {
        return Ok(None);
    }
    if let Some((TextAttribute::Set, line)) = git.text
        && !context.config.is_restoring()
        && has_crlf
        && facts.is_stored_with_crlf()
    {
        return Ok(Some((
            Cause::StoredAgainstAttribute(line),
            remedy_for_stored_crlf(working, stored)?,
        )));
    }
    let may_differ = context.request().explains || git.conversion().is_none();
    if !may_differ {
        return Ok(None);
    }
    let Some(size_in_index) = stored.size_in_index() else {
        return Ok(None);
    };
    let size = facts.size()?;
    let is_untouched = size_in_index == size as u32 || stored.is_known_modified();
    let is_stored_with_lf = || {
        has_crlf
            && stored
                .size()
                .is_ok_and(|stored| stored + survey.counts.crlf == size)
    };
    if is_untouched {
        let is_listed = git.conversion().is_none()
            && is_stored_with_lf()
            && kind::classify(context, facts)? == FileKind::Text;
        return Ok(is_listed.then_some((Cause::EarlierCheckout, Remedy::Index)));
    }
    let is_as_stored = || {
        stored.size().is_ok_and(|stored| stored == size)
            || (git.conversion().is_some() && is_stored_with_lf())
    };
    let is_stale = context.request().explains && size_in_index != 0 && is_as_stored();
    Ok(is_stale.then_some((Cause::StaleIndexEntry, Remedy::Index)))
}

/// `--index`, if that would leave no CRLF in the blob.
fn remedy_for_stored_crlf(working: FileCopy, stored: &dyn Stored) -> Result<Remedy> {
    if !stored.size().is_ok_and(|size| size <= restore::MAX_BYTES) {
        return Ok(Remedy::Index);
    }
    let context = FileContext {
        is_index_blob: true,
        ..working.context.clone()
    };
    let (_, blob) = working
        .facts
        .judge_instead(stored.bytes()?, &|facts| decide(&context, facts))?;
    Ok(if Counts::of(&blob).crlf == 0 {
        Remedy::Index
    } else {
        Remedy::NeedPolicy
    })
}
