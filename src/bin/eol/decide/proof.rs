//! When a protected file gets the endings that git has stored: on proof, or when the user asks.
//!
//! The proof is that git can write the present bytes again, so that nothing is lost. No size or time
//! is evidence. Without proof the file is left as it is, and the user is asked which bytes are right.

use eol::Ending;

use super::{File, Stored, Version, conversion, digest, restore};
use crate::model::git_conversion::with_crlf;
use crate::model::{Cause, Edit, FileKind, GitStats, Note, Plan, Protected, Skip, Status};

/// What is known of whether a file may get its stored endings.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// The file is in `HEAD`, is not changed in the index, and is what a checkout writes.
    Proof,
    Missing,
    /// Its format needs the CRLF, or it is sealed and no recorded hash matches the result.
    Against,
}

/// The plan that a walk would make for the named `file`, if a checkout may have given that its CRLF
/// and the run tells of causes.
pub(super) fn as_walked(file: &File) -> Option<Plan> {
    let walked = file.as_walked.as_ref()?;
    let (working, restored) = (walked.working.as_ref()?, walked.restored.as_ref()?);
    let plan = undo_checkout(working, restored, &walked.stored);
    (working.context.request().wants_causes && plan.cause.is_some()).then_some(plan)
}

/// Decides on the `working` file, whose CRLF may be a checkout's, and which is `restored` without that.
pub(super) fn undo_checkout(working: &Version, restored: &Version, stored: &Stored) -> Plan {
    let (context, git, kind) = (&working.context, working.git(), working.kind());
    let (Some(before), Some(after)) = (working.bytes.as_deref(), restored.bytes.as_deref()) else {
        unreachable!("tracing the CRLF took the bytes of both");
    };
    let stats = GitStats::from_bytes(after, working.git_stats.is_binary);
    let evidence = weigh(working, Some(after), !stats.has_crlf, stored);
    let cause = match evidence {
        Evidence::Proof if git.adds_cr(stats) => Cause::Checkout(git.source()),
        Evidence::Proof => Cause::EarlierCheckout,
        Evidence::Missing | Evidence::Against => ambiguous(working),
    };
    // The CRLF of any other kind of file may well be harmless, and fails no check.
    let is_finding = matches!(kind, FileKind::Exact | FileKind::Binary);
    // `--index` restores on proof. Otherwise only `--to committed` does.
    let is_exempt = git.left_alone.is_some_and(|line| !line.is_catch_all());
    let should_restore = (context.config.takes_both_copies() && evidence == Evidence::Proof)
        || context.is_named_under_to_committed()
        || (is_finding
            && !is_exempt
            && stored.committed.is_some()
            && is_asked_for(working, evidence));
    if !should_restore && !is_finding {
        let mut plan = decide_within_proof(working, stored);
        let is_told = kind == FileKind::TestData || evidence == Evidence::Against;
        if is_told && !matches!(plan.status, Status::Differs(_)) {
            plan.cause = Some(cause);
            plan.crlf_accepted_for = None;
            plan.notes
                .retain(|note| !matches!(note, Note::GitWouldChange(_)));
        }
        return plan;
    }
    // The stored bytes may need converting too, as their staged copy does.
    let mut plan = decide_unless_undo_only(restored);
    // They are the committed endings themselves, whatever a checkout would make of those.
    if context.gets_committed_endings() && stored.unchanged_blob().is_some() {
        plan.edit = None;
    }
    let result = match plan
        .edit
        .map_or_else(|| Ok(after.clone()), |edit| edit.apply(after))
    {
        Ok(result) => result,
        Err(error) => return Status::Failed(error.to_string()).into(),
    };
    match restore::first_difference(before, &result) {
        Some((change, wanted)) => Plan {
            target: Some(wanted),
            edit: should_restore.then_some(Edit::Restore(result)),
            cause: Some(cause),
            ..Status::Differs(change).into()
        },
        None => Plan {
            target: plan.target,
            ..Status::Unchanged.into()
        },
    }
}

/// Whether `--to committed` has lifted a protection of `file` that only proof can set aside.
pub(super) fn needs_proof(file: &Version) -> bool {
    file.context.has_rules()
        && file.context.gets_committed_endings()
        && (file.is_sealed() || matches!(file.kind(), FileKind::Exact | FileKind::TestData))
}

/// Decides on any other version, as `conversion.rs` does. But `--to committed` lifts the protections of a walk, within the limits of proof.
pub(super) fn decide_within_proof(file: &Version, stored: &Stored) -> Plan {
    let context = &file.context;
    let mut plan = decide_unless_undo_only(file);
    let edit = match &plan.edit {
        Some(edit) if context.gets_committed_endings() => edit,
        _ => return plan,
    };
    let loses_crlf = file.survey.counts.crlf > 0 && plan.target != Some(Ending::Crlf);
    if file.kind() == FileKind::KeepsCrlf
        && loses_crlf
        && let Some(format) = file.crlf_format()
    {
        if !context.is_named_under_to_committed() {
            let protected = Protected {
                why: format.reason.clone(),
                holds_when_named: false,
                levels_up: 0,
            };
            return Status::Skipped(Skip::Protected(Box::new(protected))).into();
        }
        plan.cause = Some(ambiguous(file));
        return plan;
    }
    if !needs_proof(file) {
        return plan;
    }
    let result = match &file.bytes {
        Some(bytes) if file.is_sealed() && file.len <= restore::MAX_BYTES => edit.apply(bytes).ok(),
        _ => None,
    };
    let evidence = weigh(file, result.as_deref(), loses_crlf, stored);
    if evidence != Evidence::Proof {
        plan.cause = Some(ambiguous(file));
        if !context.is_named_under_to_committed() && !is_asked_for(file, evidence) {
            plan.edit = None;
        }
    }
    plan
}

fn decide_unless_undo_only(file: &Version) -> Plan {
    if file.context.may_only_undo_checkout() {
        return Status::Unchanged.into();
    }
    conversion::decide_version(file)
}

/// Whether the run asks for the stored endings without proof. `--index` never does.
fn is_asked_for(file: &Version, evidence: Evidence) -> bool {
    let config = file.context.config;
    config.is_restoring() && !config.takes_both_copies() && evidence != Evidence::Against
}

fn ambiguous(file: &Version) -> Cause {
    Cause::Ambiguous {
        is_exempt: file.git().left_alone.is_some(),
    }
}

/// Weighs replacing the bytes of `file` with `result`, which must be known if the file is sealed.
fn weigh(file: &Version, result: Option<&[u8]>, loses_crlf: bool, stored: &Stored) -> Evidence {
    let hash = file
        .location
        .as_ref()
        .and_then(|location| location.seal.as_ref()?.hash.as_ref());
    let matches_hash = hash
        .zip(result)
        .is_some_and(|(hash, result)| digest::matches(hash, result));
    let breaks_format =
        loses_crlf && file.kind() != FileKind::TestData && file.crlf_format().is_some();
    if breaks_format || (file.is_sealed() && !matches_hash) {
        return Evidence::Against;
    }
    let (Some(blob), Some(bytes)) = (stored.unchanged_blob(), file.bytes.as_deref()) else {
        return Evidence::Missing;
    };
    if file.context.is_index_blob {
        return Evidence::Proof;
    }
    // The clean-up has just replaced the attributes that the file was checked out under.
    let git = stored.earlier_rule.as_ref().unwrap_or(file.git());
    let is_as_checked_out = if git.adds_cr(GitStats::from_bytes(blob, file.git_stats.is_binary)) {
        *bytes == with_crlf(blob)
    } else {
        bytes == blob
    };
    if is_as_checked_out {
        Evidence::Proof
    } else {
        Evidence::Missing
    }
}
