//! The decision for a file with all its copies: the working file, the staged copy, or both.

use anyhow::Result;

use super::checkout::{Crlf, trace_crlf};
use super::{FileCopy, Sides, cause, explain, proof, restage};
use crate::model::{Decision, Edit, Skip, Status};

/// What happens to each copy, and why.
pub fn decide_file(sides: &Sides) -> Result<Decision> {
    let crlf = match sides.working {
        Some(FileCopy { context, facts }) if context.looks_for_checkout() => {
            trace_crlf(&context.with_protections(), facts, sides.stored)?
        }
        _ => Crlf::NothingToUndo,
    };
    let on_disk = sides
        .working
        .map(|working| match &crlf {
            Crlf::MaybeCheckout(restored) => proof::undo_checkout(working, restored, sides.stored),
            Crlf::Own | Crlf::NothingToUndo => proof::convert(working, sides.stored),
        })
        .transpose()?;
    let in_index = sides
        .staged
        .map(|staged| proof::convert(staged, sides.stored))
        .transpose()?
        .map(|decision| Decision {
            edit: None,
            staged_edit: decision.edit,
            ..decision
        });
    let mut decision = match (on_disk, in_index) {
        (Some(on_disk), Some(in_index)) => joined(on_disk, in_index),
        (one, other) => one.or(other).unwrap_or(Status::Unchanged.into()),
    };
    if let (Some(working), Some(_)) = (sides.working, sides.staged)
        && !working.context.request().restores_only
        && working.context.has_rules()
        && (decision.edit.is_some() || !matches!(crlf, Crlf::MaybeCheckout(_)))
    {
        restage::add(&mut decision, working, sides.stored)?;
    }
    cause::diagnose(&mut decision, sides, crlf)?;
    if let Some(copy) = sides.working.or(sides.staged)
        && copy.context.request().explains
    {
        decision.notes.extend(explain::notes(sides)?);
        decision.oddities = explain::oddities(copy, &decision.status)?;
    }
    Ok(decision)
}

/// One decision from those for both copies. It tells of the working file, unless only the staged
/// copy changes.
fn joined(mut on_disk: Decision, in_index: Decision) -> Decision {
    let protects = |own: &Decision, other: &Decision| match &own.status {
        // A format may bar one ending and allow another.
        Status::Skipped(Skip::Protected(_)) => own.target == other.target,
        Status::Skipped(skip) => skip.is_binary(),
        _ => false,
    };
    if on_disk.awaits_answer() {
        return on_disk;
    }
    if in_index.awaits_answer()
        || (protects(&in_index, &on_disk) && matches!(on_disk.edit, Some(Edit::Convert(_))))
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
