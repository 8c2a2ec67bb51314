//! The decision for one version of a file, or for a stream, by its own bytes and rules.
//!
//! Whether and where it changes is never worked out a second way. The converter has been tried on it.

use eol::internal::{Change, Found};
use eol::{Encoding, Ending};

use super::{Decoding, Version, Wanted, git, mixed, notes, protections, rules};
use crate::classify::Treatment;
use crate::model::{
    Charset, CommittedEndings, Edit, EndingRule, Origin, Plan, Skip, Status, Target,
};

/// The plan for `file` by itself, whatever git stores of it.
pub fn decide_version(file: &Version) -> Plan {
    let context = &file.context;
    let mut plan = match (file.why_not_read(), context.committed.endings) {
        (Some(skip), _) => Status::Skipped(skip.clone()).into(),
        (None, CommittedEndings::Filtered) => Status::Skipped(Skip::Filtered).into(),
        (None, CommittedEndings::Mixed) => mixed::decide(file),
        (None, CommittedEndings::Nothing | CommittedEndings::Ending(_)) => decide_on_text(file),
    };
    if let Status::Skipped(skip) = &plan.status {
        let is_exempt = matches!(
            context.rule().ending_rule(),
            Some((EndingRule::LeaveAlone, _))
        );
        let is_undone = !is_exempt && must_be_read(file, skip) && leaves_job_undone(file);
        if is_undone && !context.request().only_describes {
            return Status::Failed(format!("not converted or checked: {skip}")).into();
        }
        plan.escapes_check = is_undone || (!is_exempt && escapes_check(file, skip));
        plan.notes.extend(git::note_on_damage(file, skip));
    }
    // The staged copy has lost its committed CRLF, and no change to the working file mends that.
    if context.committed.is_flipped_in_index
        && plan.status == Status::Unchanged
        && file.survey.counts.total() > 0
    {
        plan.status = Status::Differs(Change {
            line: 1,
            found: Found::Ending(Ending::Lf),
        });
        plan.target = Some(Ending::Crlf);
    }
    plan
}

/// Whether it is a failure to leave `file` alone for `skip`, if that is plainly text. A walk may
/// usually pass over what it cannot read.
fn must_be_read(file: &Version, skip: &Skip) -> bool {
    let context = &file.context;
    if context.origin != Origin::Walked {
        return true;
    }
    let is_protected = context.has_protections()
        && [Treatment::KeepsExactBytes, Treatment::NeverLosesCrlf]
            .into_iter()
            .any(|treatment| file.class.is_treated_as(treatment));
    // What `--encoding` does not fit may be UTF-8 already, and can then stay where it is.
    let is_utf8 = matches!(skip, Skip::NotWide(_)) && !is_legacy_as_bytes(file);
    let may_stay = is_protected || (is_utf8 && context.config.output_directory.is_none());
    context.config.promises_all_text() && !may_stay && context.passed_over.is_none()
}

/// Whether `file` was to be read as UTF-16 or UTF-32, and is text in a code page.
fn is_legacy_as_bytes(file: &Version) -> bool {
    let as_bytes = file.class.not_text.as_ref().and_then(|own| own.as_bytes);
    as_bytes.is_some_and(|(encoding, _)| encoding == Encoding::Legacy)
}

/// Whether a check that left the walked file alone for `skip` has missed what it was asked to check.
fn escapes_check(file: &Version, skip: &Skip) -> bool {
    match skip {
        Skip::NotWide(_) | Skip::NoByteOrder => leaves_job_undone(file),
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

/// Whether the input is skipped though it is plainly text, and may have the wrong endings.
fn leaves_job_undone(file: &Version) -> bool {
    let (Some(_), Some(not_text)) = (file.why_not_read(), &file.class.not_text) else {
        return false;
    };
    let Some((_, counts)) = not_text.as_bytes else {
        return not_text.is_plainly_text;
    };
    if file.context.request().to_utf8 && is_legacy_as_bytes(file) {
        return true;
    }
    match (file.context.target(), file.context.rule().ending_rule()) {
        (Some(Target::Ending(to)), _) | (None, Some((EndingRule::Ending(to), _))) => {
            counts.get(to) < counts.total()
        }
        (Some(_), _) => counts.is_mixed(),
        (None, _) => counts.lf < counts.total(),
    }
}

fn decide_on_text(file: &Version) -> Plan {
    let context = &file.context;
    let mut wanted = Wanted::settle(file);
    let rule = rules::deciding_rule(file);
    let barrier = match (context.passed_over, rule) {
        (Some(why), _) => Some(Skip::PassedOver(why)),
        (_, Some((rule, line))) if rule != EndingRule::Ending(wanted.to) => {
            Some(Skip::by_rule(rule, line))
        }
        _ => None,
    };
    let is_barred = barrier.is_some();
    let status = match (file.first_change, barrier) {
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
    plan.rule_line = rule.map(|(_, line)| line);
    if context.request().final_newline.is_none() {
        plan.final_newline_rule = context.rule().final_newline;
    }
    match plan.status {
        Status::Differs(_) => {
            plan.edit = Some(Edit::Convert(wanted.options(file), file.code_page()));
            plan.notes = notes::gather(file, &wanted, true);
        }
        Status::Unchanged if !is_barred => {
            plan.notes = notes::gather(file, &wanted, false);
            let is_by_default = context.request().target.is_none() && rule.is_none();
            if is_by_default && wanted.to == Ending::Crlf {
                plan.crlf_accepted_for = Some(file.git().setting);
            }
        }
        _ => {}
    }
    plan
}

/// Whether `change` is made. A protection may also take the final newline out of what is `wanted`.
fn status_of_change(file: &Version, wanted: &mut Wanted, change: Change) -> Status {
    if let Some(skip) = &file.breaks_git {
        return Status::Skipped(skip.clone());
    }
    if file.is_taken_for_key() {
        return Status::Skipped(Skip::MayBeKey);
    }
    if let (Some(line), Found::Bom | Found::NoBom | Found::WideEncoding) =
        (file.git().encoding, change.found)
        && (file.context.is_in_place || file.context.is_index_blob)
    {
        return Status::Skipped(Skip::EncodedForGit(line));
    }
    let effect = protections::weigh(file, wanted, change);
    if let Some(protected) = effect.protected {
        return Status::Skipped(Skip::Protected(Box::new(protected)));
    }
    if let Some(line) = git::missed_by_auto(file) {
        return Status::Skipped(Skip::BinaryToGit(file.survey.encoding, line));
    }
    // Once it has CR endings, the lone CRs that are its data could not be told from those.
    let keeps_crs = file.endings.kept_crs(wanted.lone_cr) > 0;
    if file.context.origin == Origin::Walked && wanted.to == Ending::Cr && keeps_crs {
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
    if context.origin != Origin::Walked || !file.becomes_utf8() {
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
