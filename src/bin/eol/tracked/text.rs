//! The rows for ordinary text: which ending each copy should have, and the cause if one has another.

use anyhow::Result;
use eol::Ending;
use eol::internal::Found;

use super::draft::Draft;
use super::{FileCopy, Tracked, committed};
use crate::decide::Goal;
use crate::model::{Cause, Copies, Handling, Plan, Skip, Status, TextAttribute};

/// Decides on each copy, and joins the two plans.
pub(super) fn repair(file: &Tracked) -> Result<Draft> {
    let in_index = file
        .staged
        .as_ref()
        .map(|staged| plan_staged(file, staged))
        .transpose()?;
    let Some(working) = &file.working else {
        let in_index = in_index.expect("a file has a copy");
        return Ok(if in_index.edit.is_some() {
            stored(file, in_index, None)
        } else {
            in_index.into()
        });
    };
    let on_disk = plan_working(file, working)?;
    let judged = file.config().judged;
    Ok(match in_index {
        // What protects either copy protects both, unless the check has only seen the other.
        Some(in_index) if judged != Copies::Working && bars(&in_index, &on_disk) => in_index.into(),
        Some(in_index) if in_index.edit.is_some() && !bars(&on_disk, &in_index) => {
            if judged != Copies::Working
                || on_disk.edit.is_some()
                || survives_git_add(file, working, &on_disk)
            {
                stored(file, in_index, Some(on_disk))
            } else {
                on_disk.into()
            }
        }
        in_index if judged == Copies::Staged => in_index.unwrap_or(Status::Unchanged.into()).into(),
        _ if on_disk.edit.is_none() => on_disk.into(),
        _ => Draft {
            cause: Some(cause_on_disk(file, working, &on_disk)),
            is_finding: true,
            ..on_disk.into()
        },
    })
}

fn plan_working(file: &Tracked, working: &FileCopy) -> Result<Plan> {
    if file.config().is_restoring() {
        return committed::plan_working(file, working);
    }
    let default = if has_crlf_by_setting(file) {
        Ending::Crlf
    } else {
        Ending::Lf
    };
    working.decide(Goal::Asked { default })
}

fn plan_staged(file: &Tracked, staged: &FileCopy) -> Result<Plan> {
    if file.config().is_restoring() {
        return committed::plan_staged(file, staged);
    }
    // Where git would store the working file with LF, the blob is not to blame for that LF.
    let is_lf_by_setting =
        file.config().judged == Copies::Working && staged.is_converted() && !staged.stats.has_crlf;
    staged.decide(match staged.line_for_lf() {
        Some(line) => Goal::Required(Ending::Lf, Some(line)),
        None if is_lf_by_setting => Goal::Required(Ending::Lf, None),
        None => Goal::ASKED,
    })
}

/// Whether the working file has the CRLF that git's settings give it, which is right where nothing
/// names an ending.
pub(super) fn has_crlf_by_setting(file: &Tracked) -> bool {
    file.working.as_ref().is_some_and(|working| {
        let (text, counts) = (working.text, working.text.endings.counts);
        text.context.handling == Handling::Careful
            && counts.crlf > 0
            && counts.lf == 0
            && working.git.is_crlf_by_settings()
            && working.is_converted()
            && !text.needs_lf()
            && file
                .staged
                .as_ref()
                .is_none_or(|staged| !staged.stats.has_crlf)
    })
}

/// Whether the copy with the plan `own` is binary or protected, so that the `other` is not converted.
fn bars(own: &Plan, other: &Plan) -> bool {
    match &own.status {
        // A format may bar one ending and allow another.
        Status::Skipped(Skip::Protected(_)) => own.target == other.target,
        Status::Skipped(skip) => skip.is_binary(),
        Status::Failed(_) => true,
        _ => false,
    }
}

/// Whether a wrong staged copy shows in the working tree, though the `working` file is right.
fn survives_git_add(file: &Tracked, working: &FileCopy, on_disk: &Plan) -> bool {
    let (Some(staged), Status::Unchanged, true) =
        (&file.staged, &on_disk.status, working.text.has_crlf())
    else {
        return false;
    };
    match (working.git.conversion(), &file.base) {
        // `git status` lists such a file in every clone.
        (Some(TextAttribute::Set), _) => staged.stats.has_crlf && !file.config().is_restoring(),
        // Git keeps a working file's CRLF for just as long as the staged copy has some.
        (Some(TextAttribute::Auto), Some(base)) => {
            working.is_converted() && staged.stats.has_crlf != base.stats.has_crlf
        }
        _ => false,
    }
}

/// The repair of a file whose staged copy changes. It tells of the working file, if that changes too.
fn stored(file: &Tracked, mut in_index: Plan, on_disk: Option<Plan>) -> Draft {
    let is_crlf = in_index
        .change()
        .is_some_and(|change| change.found == Found::Ending(Ending::Crlf));
    let cause = Cause::Stored(
        file.staged
            .as_ref()
            .and_then(FileCopy::line_for_lf)
            .filter(|_| is_crlf),
    );
    let staged = in_index.edit.take();
    Draft {
        staged,
        cause: Some(cause),
        is_finding: true,
        ..on_disk
            .filter(|plan| plan.edit.is_some())
            .unwrap_or(in_index)
            .into()
    }
}

/// Why the `working` file is wrong, though git's copy is right.
fn cause_on_disk(file: &Tracked, working: &FileCopy, on_disk: &Plan) -> Cause {
    // No checkout has written a file that was never committed, and none mixes its endings.
    let (Some(staged), Some(_), false) = (
        &file.staged,
        &file.head,
        working.text.endings.counts.is_mixed(),
    ) else {
        return Cause::Saved;
    };
    let is_as_checked_out = match on_disk.change().map(|change| change.found) {
        Some(Found::Ending(Ending::Crlf)) => working.git.adds_cr(staged.stats),
        Some(Found::Ending(Ending::Lf)) => {
            staged.stats.has_lone_lf && !working.git.adds_cr(staged.stats)
        }
        _ => false,
    };
    if is_as_checked_out {
        Cause::Checkout(working.git.source())
    } else {
        Cause::Saved
    }
}
