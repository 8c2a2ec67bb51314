//! When a protected file gets the endings that git has stored: on proof, or when the user asks.
//!
//! The proof is that git can write the present bytes again, so that nothing is lost. No size or time
//! is evidence. Without proof the file is left as it is, and the user is asked which bytes are right.

use anyhow::Result;
use eol::Ending;

use super::Facts;
use super::protections;
use super::{FileContext, FileCopy, decide, digest, kind, restore};
use crate::classify::Protection;
use crate::model::git_conversion::with_crlf;
use crate::model::{
    Cause, Decision, Diagnosis, Edit, FileKind, GitRule, GitStats, Note, PassedOver, Protected,
    Remedy, Skip, Status, Stored,
};

/// What is known of whether a file may get its stored endings.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// The file is in `HEAD`, is not changed in the index, and is what a checkout writes.
    Proof,
    Missing,
    /// Its format needs the CRLF, or it is sealed and no recorded hash matches the result.
    Against,
}

/// Decides on the working file `copy`, whose CRLF may be a checkout's, and which is `restored`
/// without that.
pub(super) fn undo_checkout(
    copy: FileCopy,
    restored: &[u8],
    stored: &dyn Stored,
) -> Result<Decision> {
    let FileCopy { context, facts } = copy;
    let git = &context.rule().git;
    let protected = context.with_protections();
    let kind = kind::classify(&protected, facts)?;
    let evidence = weigh(
        FileCopy {
            context: &protected,
            facts,
        },
        Some(restored),
        !GitStats::from_bytes(restored, false).has_crlf,
        stored,
    )?;
    let stats = facts.git_stats()?;
    let diagnosis = match evidence {
        Evidence::Proof if git.adds_cr(GitStats::from_bytes(restored, stats.is_binary)) => {
            Diagnosis::new(Cause::Checkout(git.source()), Remedy::PreferPolicy, kind)
        }
        Evidence::Proof => Diagnosis::new(Cause::EarlierCheckout, Remedy::Index, kind),
        Evidence::Missing | Evidence::Against => ambiguous(git, kind),
    };
    // The CRLF of any other kind of file may well be harmless, and fails no check.
    let is_finding = matches!(kind, FileKind::Exact | FileKind::Binary);
    let is_restored = if context.config.takes_both_copies() && evidence == Evidence::Proof {
        !(kind == FileKind::LeftAlone && context.request().explains)
    } else {
        let is_exempt = git.left_alone.is_some_and(|line| !line.is_catch_all());
        let is_new = stored.committed().is_none();
        context.is_restored_by_name()
            || (is_finding && !is_exempt && !is_new && is_asked_for(copy, evidence))
    };
    if !is_restored && !is_finding {
        let mut decision = convert(copy, stored)?;
        let is_told = kind == FileKind::TestData || evidence == Evidence::Against;
        if is_told && !matches!(decision.status, Status::Differs(_)) {
            decision.diagnosis = Some(diagnosis);
            decision.crlf_accepted_for = None;
            decision
                .notes
                .retain(|note| !matches!(note, Note::GitWouldChange(_)));
        }
        return Ok(decision);
    }

    // The stored bytes may need converting too, as their staged copy does.
    let (decision, result) =
        facts.judge_instead(restored, &|facts| decide_unless_hidden(context, facts))?;
    let before = facts.range(0, 2 * restored.len() + 1)?;
    Ok(match restore::first_difference(&before, &result) {
        Some((change, wanted)) => Decision {
            target: Some(wanted),
            edit: is_restored.then_some(Edit::Restore(result)),
            diagnosis: Some(diagnosis),
            ..Status::Differs(change).into()
        },
        None => Decision {
            target: decision.target,
            ..Status::Unchanged.into()
        },
    })
}

/// Decides on `copy`. `--to committed` lifts the protections of a walk, within the limits of proof.
pub(super) fn convert(copy: FileCopy, stored: &dyn Stored) -> Result<Decision> {
    let FileCopy { context, facts } = copy;
    let mut decision = decide_unless_hidden(context, facts)?;
    let is_lifted = context.has_rules() && context.gets_committed_endings();
    let edit = match &decision.edit {
        Some(edit) if is_lifted => edit,
        _ => return Ok(decision),
    };
    let protected = context.with_protections();
    let protected = FileCopy {
        context: &protected,
        facts,
    };
    let kind = kind::classify(protected.context, facts)?;
    let loses_crlf = facts.survey().counts.crlf > 0 && decision.target != Some(Ending::Crlf);
    if kind == FileKind::LeftAlone
        && loses_crlf
        && let Some(format) = protections::crlf_format(protected.context, facts)
    {
        if !context.is_restored_by_name() {
            let protected = Protected {
                why: format.reason.clone(),
                holds_when_named: false,
                levels_up: 0,
            };
            return Ok(Status::Skipped(Skip::Protected(Box::new(protected))).into());
        }
        decision.diagnosis = Some(ambiguous(&context.rule().git, kind));
        return Ok(decision);
    }
    let is_sealed = is_sealed(protected)?;
    if !is_sealed && !matches!(kind, FileKind::Exact | FileKind::TestData) {
        return Ok(decision);
    }
    let result = match edit {
        _ if !is_sealed || facts.size()? > restore::MAX_BYTES => None,
        Edit::Convert(options) => {
            let bytes = facts.range(0, facts.size()? as usize)?;
            Some(options.convert(&bytes[..])?.into_owned())
        }
        Edit::Restore(bytes) => Some(bytes.clone()),
    };
    let evidence = weigh(protected, result.as_deref(), loses_crlf, stored)?;
    if evidence != Evidence::Proof {
        decision.diagnosis = Some(ambiguous(&context.rule().git, kind));
        if !context.is_restored_by_name() && !is_asked_for(copy, evidence) {
            decision.edit = None;
        }
    }
    Ok(decision)
}

fn decide_unless_hidden(context: &FileContext, facts: &dyn Facts) -> Result<Decision> {
    // Such a tracked file is here only to get its stored endings back.
    let is_hidden = matches!(
        context.passed_over,
        Some(PassedOver::Ignored(_) | PassedOver::VersionControl)
    ) && context.config.takes_both_copies();
    if is_hidden || context.request().restores_only {
        return Ok(Status::Unchanged.into());
    }
    decide(context, facts)
}

/// Whether the run asks for the stored endings without proof. `--index` never does.
fn is_asked_for(FileCopy { context, .. }: FileCopy, evidence: Evidence) -> bool {
    context.config.is_restoring()
        && !context.config.takes_both_copies()
        && evidence != Evidence::Against
}

fn ambiguous(git: &GitRule, kind: FileKind) -> Diagnosis {
    let is_exempt = git.left_alone.is_some();
    Diagnosis::new(Cause::Ambiguous { is_exempt }, Remedy::ByHand, kind)
}

/// Weighs replacing the bytes of `copy` with `result`, which must be known if the file is sealed.
fn weigh(
    copy: FileCopy,
    result: Option<&[u8]>,
    loses_crlf: bool,
    stored: &dyn Stored,
) -> Result<Evidence> {
    let FileCopy { context, facts } = copy;
    let hash = facts
        .location()
        .and_then(|location| location.seal.as_ref()?.hash.as_ref());
    let matches_hash = hash
        .zip(result)
        .is_some_and(|(hash, result)| digest::matches(hash, result));
    let breaks_format = loses_crlf
        && kind::classify(context, facts)? != FileKind::TestData
        && protections::crlf_format(context, facts).is_some();
    if breaks_format || (is_sealed(copy)? && !matches_hash) {
        return Ok(Evidence::Against);
    }
    let Some(blob) = stored
        .committed()
        .filter(|&blob| stored.bytes().is_ok_and(|staged| staged == blob))
    else {
        return Ok(Evidence::Missing);
    };
    if context.is_index_blob {
        return Ok(Evidence::Proof);
    }
    // The clean-up has just replaced the attributes that the file was checked out under.
    let git = stored.earlier_rule().unwrap_or(context.rule().git);
    let working = facts.range(0, 2 * blob.len() + 1)?;
    let is_as_checked_out = if git.adds_cr(GitStats::from_bytes(blob, facts.git_stats()?.is_binary))
    {
        working == with_crlf(blob)
    } else {
        working == blob
    };
    Ok(if is_as_checked_out {
        Evidence::Proof
    } else {
        Evidence::Missing
    })
}

fn is_sealed(FileCopy { context, facts }: FileCopy) -> Result<bool> {
    Ok(facts
        .location()
        .is_some_and(|location| location.seal.is_some())
        || protections::of_file(context, facts)
            .iter()
            .any(Protection::is_seal))
}
