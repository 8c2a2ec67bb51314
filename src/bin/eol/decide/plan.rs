//! `decide`: the plan for a file with all its versions.

use super::{File, Stored, Version, checkout, damage, explain, proof, restage};
use crate::model::{CommittedEndings, Edit, Plan, Skip, Status};

/// What happens to the working file and to the staged copy.
pub fn decide(file: &File) -> Plan {
    let on_disk = file.working.as_ref().map(|working| match &file.restored {
        Some(restored) => proof::undo_checkout(working, restored, &file.stored),
        None => proof::decide_within_proof(working, &file.stored),
    });
    let in_index = file.staged.as_ref().map(|staged| {
        let plan = proof::decide_within_proof(staged, &file.stored);
        Plan {
            edit: None,
            staged_edit: plan.edit,
            ..plan
        }
    });
    let mut plan = match (on_disk, in_index) {
        (Some(on_disk), Some(in_index)) => joined(on_disk, in_index),
        (one, other) => one.or(other).unwrap_or(Status::Unchanged.into()),
    };
    if let (Some(working), Some(_)) = (&file.working, &file.staged)
        && (plan.edit.is_some() || file.restored.is_none())
    {
        restage::add(&mut plan, working, &file.stored);
    }
    damage::add(&mut plan, file);
    if file.main_version().context.request().explains {
        plan.notes.extend(explain::notes(file));
    }
    plan
}

/// One plan from those for both copies. It tells of the working file, unless only the staged
/// copy changes. If either copy awaits an answer, or is binary or protected, the other is not converted.
fn joined(mut on_disk: Plan, in_index: Plan) -> Plan {
    let protects = |own: &Plan, other: &Plan| match &own.status {
        // A format may bar one ending and allow another.
        Status::Skipped(Skip::Protected(_)) => own.target == other.target,
        Status::Skipped(skip) => skip.is_binary(),
        _ => false,
    };
    if on_disk.awaits_answer() {
        return on_disk;
    }
    if in_index.awaits_answer()
        || (protects(&in_index, &on_disk) && matches!(on_disk.edit, Some(Edit::Convert(..))))
    {
        return in_index;
    }
    // The CRLF that a staged copy keeps does not come from a setting.
    if matches!(in_index.status, Status::Skipped(_)) {
        on_disk.crlf_accepted_for = None;
    }
    if in_index.staged_edit.is_none() || protects(&on_disk, &in_index) {
        return on_disk;
    }
    if on_disk.edit.is_none() {
        return in_index;
    }
    on_disk.staged_edit = in_index.staged_edit;
    on_disk
}

/// Whether the decision needs the bytes of `version` and of its blobs, which for most files it does not.
pub fn compares_bytes(version: &Version, stored: &Stored) -> bool {
    let context = &version.context;
    let is_working = !context.is_index_blob;
    context.committed.endings == CommittedEndings::Mixed
        || (version.first_change.is_some() && proof::needs_proof(version))
        || (context.request().explains && version.class.is_converted_png)
        || (is_working && checkout::is_worth_tracing(version, stored))
        || (is_working && damage::may_be_stale(version, stored))
        || (is_working && restage::is_worth_trying(version, stored))
}
