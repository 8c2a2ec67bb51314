//! Giving a protected file's staged copy back the CRs that `git add` took out.

use anyhow::Result;

use super::{FileCopy, kind, restore};
use crate::model::{
    Cause, Decision, Diagnosis, Edit, FileKind, Remedy, Status, Stored, git_conversion,
};

/// Adds the repair of the staged copy to `decision`, if git would now keep those CRs.
pub(super) fn add(decision: &mut Decision, working: FileCopy, stored: &dyn Stored) -> Result<()> {
    let FileCopy { context, facts } = working;
    let git = &context.rule().git;
    let size = facts.size()?;
    // Git has recorded the size of the working file that it made the blob from.
    let may_have_lost_crs = (stored.size_in_index() == Some(size as u32)
        || stored.is_known_modified())
        && (stored.size()? + 1..=2 * stored.size()?).contains(&size);
    let is_converted = decision.staged_edit.is_some()
        || matches!(decision.edit, Some(Edit::Convert(_)))
        || git.filter.is_some()
        || git.is_reencoded;
    if is_converted || !may_have_lost_crs || git.converts(facts.git_stats()?) {
        return Ok(());
    }
    let kind = kind::classify(context, facts)?;
    let staged = stored.bytes()?;
    // An editor may have changed the endings of a committed text, but not those of a binary file.
    let may_be_edit = kind != FileKind::Binary && stored.committed() == Some(staged);
    if matches!(kind, FileKind::Text | FileKind::NeedsLf) || may_be_edit {
        return Ok(());
    }
    let intact = match &decision.edit {
        Some(Edit::Restore(bytes)) => bytes.clone(),
        _ => facts.range(0, size as usize)?,
    };
    if let Some((change, wanted)) = restore::first_difference(staged, &intact)
        && git_conversion::without_crlf(&intact) == staged
    {
        decision.staged_edit = Some(Edit::Restore(intact));
        if decision.edit.is_none() {
            decision.status = Status::Differs(change);
            decision.target = Some(wanted);
            decision.diagnosis = Some(Diagnosis::new(Cause::StagedDamage, Remedy::Index, kind));
        }
    }
    Ok(())
}
