//! The plan for one text, or for a stream, by its own bytes and rules.
//!
//! Whether and where it changes is never worked out a second way. The converter is tried on it.

use anyhow::Result;
use eol::internal::{self, Change, Found};
use eol::{Ending, Options};

use super::wanted::Wanted;
use super::{Decoding, Goal, Version, notes, protections, rules, unread};
use crate::model::{Charset, Edit, EndingRule, Extent, Handling, Plan, Skip, Status, Target};

/// Converts a text with these options, throws the output away, and returns the first change.
pub type Trial<'a> = &'a dyn Fn(Options, Extent) -> Result<Option<Change>>;

/// The plan that gives `file` the ending of `goal`. Fails if the conversion would.
pub fn decide(file: &Version, goal: Goal, trial: Trial) -> Result<Plan> {
    let context = &file.context;
    let mut plan = match file.why_not_read() {
        Some(skip) => Status::Skipped(skip.clone()).into(),
        None => decide_on_text(file, goal, trial)?,
    };
    let is_exempt = matches!(
        context.rule().ending_rule(),
        Some((EndingRule::LeaveAlone, _))
    );
    if let Status::Skipped(skip) = &plan.status
        && !is_exempt
    {
        let is_undone = unread::must_be_read(file, skip) && unread::leaves_job_undone(file);
        if is_undone && !context.request().only_describes {
            return Ok(Status::Failed(format!("not converted or checked: {skip}")).into());
        }
        plan.escapes_check = is_undone || escapes_check(file, skip);
    }
    Ok(plan)
}

/// Whether a check that left the walked file alone for `skip` has missed what it was asked to check.
fn escapes_check(file: &Version, skip: &Skip) -> bool {
    match skip {
        Skip::NotWide(_) | Skip::NoByteOrder => unread::leaves_job_undone(file),
        Skip::OtherCharset(line) => line.is_catch_all() && !file.is_singled_out_by(line),
        Skip::OtherEnding(line) => {
            matches!(
                file.context.request().target,
                Some(Target::Ending(_) | Target::Dominant)
            ) && line.is_catch_all()
                && !file.is_singled_out_by(line)
        }
        _ => false,
    }
}

fn decide_on_text(file: &Version, goal: Goal, trial: Trial) -> Result<Plan> {
    let context = &file.context;
    let mut wanted = Wanted::settle(file, goal);
    let barrier = rules::barrier(file, goal, Some(wanted.to));
    let is_barred = barrier.is_some();
    let status = match (first_change(file, &wanted, trial)?, barrier) {
        (None, _) => Status::Unchanged,
        // `--overrule` would not lift a protection, so that is the reason to give.
        (Some(change), Some(skip @ Skip::OtherEnding(_))) => {
            match status_of_change(file, &mut wanted, change) {
                Status::Differs(_) => Status::Skipped(skip),
                protected => protected,
            }
        }
        (Some(_), Some(skip)) => Status::Skipped(skip),
        (Some(change), None) => status_of_change(file, &mut wanted, change),
    };
    let mut plan = Plan::from(status);
    plan.target = Some(wanted.to);
    plan.rule_line = rules::deciding_rule(file, goal).map(|(_, line)| line);
    if context.request().final_newline.is_none() {
        plan.final_newline_rule = context.rule().final_newline;
    }
    match plan.status {
        Status::Differs(_) => {
            plan.edit = Some(Edit::Convert(wanted.options(file), file.code_page()));
            plan.notes = notes::gather(file, &wanted, true);
        }
        Status::Unchanged if !is_barred => plan.notes = notes::gather(file, &wanted, false),
        _ => {}
    }
    Ok(plan)
}

fn first_change(file: &Version, wanted: &Wanted, trial: Trial) -> Result<Option<Change>> {
    let (request, options) = (file.context.request(), wanted.options(file));
    // Counting may have found the quotes balanced, but a Unicode break after a kept CR starts no field.
    let may_fail = (request.to_utf8 && !file.survey.is_text())
        || (file.context.is_csv() && request.unicode_breaks)
        || (request.csv.is_some() && file.unclosed_quote.is_some());
    let mut change = None;
    if may_fail {
        change = trial(options, Extent::Whole)?;
    } else if !file.decoding.is_needed() && !internal::leaves_unchanged(&options, &file.survey) {
        change = trial(options, Extent::ToFirstChange)?;
    }
    let decoding = Change {
        line: 1,
        found: Found::WideEncoding,
    };
    Ok(file.decoding.is_needed().then_some(decoding).or(change))
}

/// Whether `change` is made. A protection may also take the final newline out of what is `wanted`.
fn status_of_change(file: &Version, wanted: &mut Wanted, change: Change) -> Status {
    let (context, request) = (&file.context, file.context.request());
    if file.is_taken_for_key() {
        return Status::Skipped(Skip::MayBeKey);
    }
    if let (Some(line), Found::Bom | Found::NoBom | Found::WideEncoding) =
        (context.rule().fixing_encoding(), change.found)
        && context.is_in_place
    {
        return Status::Skipped(Skip::EncodedForGit(line));
    }
    let effect = protections::weigh(file, wanted, change);
    if let Some(protected) = effect.protected {
        return Status::Skipped(Skip::Protected(Box::new(protected)));
    }
    let is_left_to_rules = context.handling == Handling::Careful
        && wanted.goal.target(request).is_none()
        && !request.to_utf8;
    if let Some(line) = context.rule().only_for_narrow_text()
        && is_left_to_rules
        && file.survey.encoding.unit_len() > 1
    {
        return Status::Skipped(Skip::BinaryToGit(file.survey.encoding, line));
    }
    // Once it has CR endings, the lone CRs that are its data could not be told from those.
    let keeps_crs = file.endings.kept_crs(wanted.lone_cr) > 0;
    if file.context.handling == Handling::Careful && wanted.to == Ending::Cr && keeps_crs {
        return Status::Skipped(Skip::KeptCrs);
    }
    if let Some(status) = kept_from_utf8(file) {
        return status;
    }
    if let Decoding::Impossible(why) = &file.decoding {
        return Status::Failed(why.clone());
    }
    wanted.final_newline &= !effect.bars_final_newline;
    Status::Differs(change)
}

/// The status of a walked `file` that `--to-utf8` would give another encoding than a rule or the file
/// itself names.
fn kept_from_utf8(file: &Version) -> Option<Status> {
    let context = &file.context;
    if context.handling != Handling::Careful || !file.becomes_utf8() {
        return None;
    }
    if let Some(name) = &file.class.declared_encoding {
        let skip = Skip::DeclaresEncoding(name.clone());
        // `--no-rules` asks for every file, but this one cannot be converted without harm.
        return Some(match context.has_rules() {
            true => Status::Skipped(skip),
            false => Status::Failed(format!("not converted or checked: {skip}")),
        });
    }
    match context.rule().charset? {
        (Charset::Wide(_) | Charset::Latin1, line) if !context.request().overrule => {
            Some(Status::Skipped(Skip::OtherCharset(line)))
        }
        _ => None,
    }
}
