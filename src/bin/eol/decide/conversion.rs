//! The decision for one copy of a file, or for a stream, by its own bytes and rules.
//!
//! Whether and where it changes is never worked out a second way. The converter is tried on it.

use anyhow::Result;
use eol::internal::Change;
use eol::{Binary, Ending};

use super::Facts;
use super::plan::{self, Plan};
use super::{FileContext, TextFile, git, mixed, notes, protections, rules};
use crate::model::{CommittedEndings, Decision, Edit, EndingRule, Origin, Skip, Status, Target};

pub fn decide(context: &FileContext, facts: &dyn Facts) -> Result<Decision> {
    let mut decision = decide_on_conversion(context, facts)?;
    if let Status::Skipped(skip) = &decision.status {
        let is_exempt = matches!(
            context.rule().ending_rule(),
            Some((EndingRule::LeaveAlone, _))
        );
        if context.origin != Origin::Walked
            && !context.request().only_describes
            && !is_exempt
            && leaves_job_undone(context, facts)
        {
            return Ok(Status::Failed(format!("not converted or checked: {skip}")).into());
        }
        decision.escapes_check = !is_exempt && escapes_check(context, facts, skip);
        decision
            .notes
            .extend(git::note_on_damage(context, facts, skip)?);
    }
    if context.committed.is_flipped_in_index {
        git::add_flip_in_index(&mut decision, facts);
    }
    Ok(decision)
}

/// Whether a check that left the walked file alone for `skip` has missed what it was asked to check.
fn escapes_check(context: &FileContext, facts: &dyn Facts, skip: &Skip) -> bool {
    match skip {
        Skip::NotWide(_) => leaves_job_undone(context, facts),
        Skip::OtherEnding(line) => {
            let is_catch_all = |location| !rules::is_specific(line, location);
            matches!(
                context.request().target,
                Some(Target::Ending(_) | Target::Dominant)
            ) && line.is_catch_all()
                && facts.location().is_some_and(is_catch_all)
        }
        _ => false,
    }
}

/// Why the input is skipped as not being text, if it is. `--force` converts all that is named, and
/// in a walk all that is not known to be binary.
pub(super) fn why_not_read<'a>(context: &FileContext, facts: &'a dyn Facts) -> Option<&'a Skip> {
    let skip = &facts.class().not_text.as_ref()?.skip;
    let yields_to_force = match skip {
        Skip::NotWide(_) => false,
        Skip::Binary(Binary::Format(_)) | Skip::KnownBinary(_) | Skip::TwoEncodings => {
            context.origin != Origin::Walked
        }
        _ => true,
    };
    if context.request().force && yields_to_force {
        return None;
    }
    Some(skip)
}

/// Whether the input is skipped though it is plainly text, and may have the wrong endings.
fn leaves_job_undone(context: &FileContext, facts: &dyn Facts) -> bool {
    let (Some(_), Some(not_text)) = (why_not_read(context, facts), &facts.class().not_text) else {
        return false;
    };
    let Some(counts) = not_text.breaks_as_bytes else {
        return not_text.is_plainly_text;
    };
    match (context.target(), context.rule().ending_rule()) {
        (Some(Target::Ending(to)), _) | (None, Some((EndingRule::Ending(to), _))) => {
            counts.get(to) < counts.total()
        }
        (Some(_), _) => counts.is_mixed(),
        (None, _) => counts.lf < counts.total(),
    }
}

fn decide_on_conversion(context: &FileContext, facts: &dyn Facts) -> Result<Decision> {
    if let Some(skip) = why_not_read(context, facts) {
        return Ok(Status::Skipped(skip.clone()).into());
    }
    match context.committed.endings {
        CommittedEndings::Mixed => return mixed::decide(context, facts),
        CommittedEndings::Filtered => return Ok(Status::Skipped(Skip::Filtered).into()),
        CommittedEndings::Nothing | CommittedEndings::Ending(_) => {}
    }
    let file = plan::text_file(context, facts)?;
    let mut plan = Plan::settle(&file)?;
    let rule = rules::deciding_rule(&file)?;
    let barrier = match (context.passed_over, rule) {
        (Some(why), _) => Some(Skip::PassedOver(why)),
        (_, Some((rule, line))) if rule != EndingRule::Ending(plan.to) => {
            Some(Skip::by_rule(rule, line))
        }
        _ => None,
    };
    let is_barred = barrier.is_some();
    let status = match (plan.first_change(&file)?, barrier) {
        (None, _) => Status::Unchanged,
        // `--overrule` would not lift a protection, so that is the reason to give.
        (Some(change), Some(skip @ Skip::OtherEnding(_))) => {
            match status_of_change(&file, &mut plan, change)? {
                Status::Differs(_) => Status::Skipped(skip),
                protected => protected,
            }
        }
        (Some(_), Some(skip)) => Status::Skipped(skip),
        (Some(change), None) => status_of_change(&file, &mut plan, change)?,
    };

    let mut decision = Decision::from(status);
    decision.target = Some(plan.to);
    decision.rule_line = rule.map(|(_, line)| line);
    if context.request().final_newline.is_none() {
        decision.final_newline_rule = context.rule().final_newline;
    }
    match decision.status {
        Status::Differs(_) => {
            decision.edit = Some(Edit::Convert(plan.options(&file)));
            decision.notes = notes::gather(&file, &plan, true)?;
        }
        Status::Unchanged if !is_barred => {
            decision.notes = notes::gather(&file, &plan, false)?;
            let is_by_default = context.request().target.is_none() && rule.is_none();
            if is_by_default && plan.to == Ending::Crlf {
                decision.crlf_accepted_for = Some(context.rule().git.setting);
            }
        }
        _ => {}
    }
    Ok(decision)
}

/// Whether `change` is made. A protection may also take the final newline out of the plan.
fn status_of_change(file: &TextFile, plan: &mut Plan, change: Change) -> Result<Status> {
    if stands_in_for_link(file) {
        return Ok(Status::Skipped(Skip::LinkStandIn));
    }
    // A shell's `*` in a bare repository names `HEAD` and `packed-refs`.
    if plan.to != Ending::Lf && !file.context.request().force && file.facts.is_gits_own() {
        return Ok(Status::Skipped(Skip::GitsOwn));
    }
    let effect = protections::weigh(file, plan, change)?;
    if let Some(protected) = effect.protected {
        return Ok(Status::Skipped(Skip::Protected(Box::new(protected))));
    }
    if let Some(line) = git::missed_by_auto(file) {
        return Ok(Status::Skipped(Skip::BinaryToGit(
            file.survey.encoding,
            line,
        )));
    }
    if would_hide_kept_crs(file, plan) {
        return Ok(Status::Skipped(Skip::KeptCrs));
    }
    plan.final_newline &= !effect.bars_final_newline;
    Ok(Status::Differs(change))
}

/// Whether git has checked a symbolic link out as this plain file. For a named file under `--to`,
/// the index is read only if the file has no line ending, as is true of such a stand-in.
fn stands_in_for_link(file: &TextFile) -> bool {
    let may_be_one = file.context.has_rules() || file.survey.counts.total() == 0;
    file.context.config.use_rules
        && !file.context.is_index_blob
        && may_be_one
        && file.facts.stands_in_for_link()
}

/// Whether a walk would give CR endings to a file whose own lone CRs are data.
fn would_hide_kept_crs(file: &TextFile, plan: &Plan) -> bool {
    let keeps_crs = file.endings.kept_crs(plan.lone_cr) > 0;
    file.context.origin == Origin::Walked && plan.to == Ending::Cr && keeps_crs
}
