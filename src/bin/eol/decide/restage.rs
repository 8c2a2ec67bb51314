//! Giving a protected file's staged copy back the CRs that `git add` took out.

use super::{Stored, Version, restore};
use crate::model::{Cause, Edit, FileKind, Plan, Status, git_conversion};

/// Whether the staged copy of `working` may have lost CRs that git would now keep.
pub(super) fn is_worth_trying(working: &Version, stored: &Stored) -> bool {
    let (context, git) = (&working.context, working.git());
    context.config.takes_both_copies()
        && context.has_rules()
        && !context.request().restores_only
        && stored.is_made_from(working.len)
        && stored
            .len
            .is_some_and(|len| (len + 1..=2 * len).contains(&working.len))
        && git.stores_working_bytes()
        && !git.converts(working.git_stats)
        && working.kind_in_force().is_protected()
}

/// Adds the repair of the staged copy to `plan`, if that copy needs one.
pub(super) fn add(plan: &mut Plan, working: &Version, stored: &Stored) {
    let (Some(bytes), Some(staged)) = (working.bytes.as_deref(), stored.staged.as_deref()) else {
        return;
    };

    // An editor may have changed the endings of a committed text, but not those of a binary file.
    let may_be_edit = working.kind() != FileKind::Binary && stored.unchanged_blob().is_some();
    if plan.staged_edit.is_some() || may_be_edit || !is_worth_trying(working, stored) {
        return;
    }
    let intact = match &plan.edit {
        Some(Edit::Convert(..)) => return,
        Some(Edit::Restore(restored)) => restored,
        None => bytes,
    };
    if let Some((change, wanted)) = restore::first_difference(staged, intact)
        && git_conversion::without_crlf(intact) == *staged
    {
        plan.staged_edit = Some(Edit::Restore(intact.clone()));
        if plan.edit.is_none() {
            plan.status = Status::Differs(change);
            plan.target = Some(wanted);
            plan.cause = Some(Cause::StagedDamage);
        }
    }
}
