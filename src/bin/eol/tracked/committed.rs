//! `--to committed`: the endings that each copy of a file gets back.

use std::borrow::Cow;

use anyhow::Result;
use eol::{Bom, Ending, LoneCr};

use super::{Base, FileCopy, Tracked, align, kind, restore};
use crate::classify::Treatment;
use crate::decide::{self, Goal, Version};
use crate::model::git_conversion::{with_crlf, without_crlf};
use crate::model::{Plan, Protected, Skip, Status, TextAttribute};

/// It may end a DOS file, and is then no line.
const CTRL_Z: u8 = 0x1A;

pub(super) fn plan_working(file: &Tracked, working: &FileCopy) -> Result<Plan> {
    let Some(base) = base(file) else {
        return working.decide(goal_of_new_file(working.text));
    };
    let ending = if is_checked_out_with_crlf(file, working, base) {
        Some(Ending::Crlf)
    } else {
        one_ending(base)
    };
    give_back(file, working, base, ending)
}

pub(super) fn plan_staged(file: &Tracked, staged: &FileCopy) -> Result<Plan> {
    let base = base(file);
    // Under `text=auto`, git keeps the CRLF of a file that it has stored with CRLF before. Under
    // `text` it does so only until the file is added again.
    let keeps_crlf = base.is_some_and(|base| base.stats.has_crlf)
        && (staged.git.conversion() == Some(TextAttribute::Auto) || staged.stats.has_crlf);
    match (base, staged.line_for_lf().filter(|_| !keeps_crlf)) {
        (_, Some(line)) => staged.decide(Goal::Required(Ending::Lf, Some(line))),
        (Some(base), None) => give_back(file, staged, base, one_ending(base)),
        (None, None) => staged.decide(goal_of_new_file(staged.text)),
    }
}

/// What the file was committed as, unless that has no ending to go by, or a clean-up has stored the
/// file with LF since. That is no damage if git's attributes ask for it, and either they are a part
/// of the change, or nothing else in the file is.
fn base<'a>(file: &'a Tracked) -> Option<&'a Base> {
    let base = file
        .base
        .as_ref()
        .filter(|base| base.survey.is_text() && base.endings.counts.total() > 0)?;
    let is_cleaned_up = |(has_new_attributes, staged): (bool, &FileCopy)| {
        staged.git.text.is_some()
            && base.stats.has_crlf
            && !staged.stats.has_crlf
            && (has_new_attributes || file.staged_bytes() == Some(&without_crlf(&base.bytes)))
    };
    (!base
        .has_new_attributes
        .zip(file.staged.as_ref())
        .is_some_and(is_cleaned_up))
    .then_some(base)
}

/// With no rule, any one ending is right that the format of a new file works with.
fn goal_of_new_file(text: &Version) -> Goal {
    let default = if text.needs_lf() {
        Ending::Lf
    } else {
        decide::dominant_ending(text)
    };
    Goal::Asked { default }
}

/// The ending of `base`, unless it has several.
fn one_ending(base: &Base) -> Option<Ending> {
    let lone_cr = if base.endings.lfs() == 0 {
        LoneCr::Convert
    } else {
        LoneCr::Keep
    };
    let breaks = base.endings.breaks(lone_cr);
    breaks.dominant().filter(|_| !breaks.is_mixed())
}

/// Whether the `working` file is to have the CRLF that a checkout adds to `base`.
fn is_checked_out_with_crlf(file: &Tracked, working: &FileCopy, base: &Base) -> bool {
    let (config, git, counts) = (file.config(), &working.git, working.text.endings.counts);
    // While the staged copy has CRLF, git would store that of the working file too.
    let would_be_stored = git.conversion() == Some(TextAttribute::Auto)
        && !config.updates_index
        && file
            .staged
            .as_ref()
            .is_some_and(|staged| staged.stats.has_crlf);
    // A setting's CRLF is right only where the file has it, and breaks a script or a protected
    // file with mixed endings. But what a checkout did is no part of a branch's change.
    let breaks_script = working.text.needs_lf() && (counts.lf > 0 || !config.judges_change_only());
    let prefers_lf = git.is_crlf_by_settings()
        && (file.working_bytes() == Some(&base.bytes)
            || (base.stats.has_crlf && file.kind().is_protected())
            || (!base.stats.has_crlf && (counts.crlf == 0 || breaks_script)));
    base.survey.encoding.unit_len() == 1
        && git.adds_cr(base.stats)
        && !would_be_stored
        && !prefers_lf
}

/// Gives `copy` the `ending`, or with `None` gives each of its lines the ending that it has in `base`.
fn give_back(file: &Tracked, copy: &FileCopy, base: &Base, ending: Option<Ending>) -> Result<Plan> {
    let plan = match ending {
        None if copy.text.why_not_read().is_none() => line_by_line(copy, base)?,
        None => copy.decide(Goal::ASKED)?,
        Some(ending) => {
            with_cells_restored(copy, base, ending, copy.decide(Goal::Earlier(ending))?)?
        }
    };
    let loses_crlf = plan.edit.is_some()
        && copy.text.survey.counts.crlf > 0
        && plan.target != Some(Ending::Crlf);
    let is_named = copy.text.context.is_argument && file.answer().is_some();
    Ok(match kind::crlf_format(copy.text) {
        Some(format)
            if loses_crlf && !is_named && format.treatment == Treatment::NeverLosesCrlf =>
        {
            let protected = Protected {
                why: format.reason.clone(),
                holds_when_named: false,
                levels_up: 0,
            };
            Status::Skipped(Skip::Protected(Box::new(protected))).into()
        }
        _ => plan,
    })
}

/// `plan`, which gives the records of a table this `ending`, and which then gives each unchanged line in
/// its cells the ending that it has in `base`.
fn with_cells_restored(copy: &FileCopy, base: &Base, ending: Ending, plan: Plan) -> Result<Plan> {
    let has_breaks_in_cells = base.survey.counts.lf + base.survey.counts.crlf != base.endings.lfs();
    let is_restorable = matches!(plan.status, Status::Unchanged | Status::Differs(_))
        && copy.text.is_narrow_text()
        && copy.text.len.max(base.bytes.len() as u64) <= restore::MAX_BYTES
        && decide::barrier(copy.text, Goal::Earlier(ending), Some(ending)).is_none();
    let Some(bytes) = copy
        .bytes
        .as_deref()
        .filter(|_| has_breaks_in_cells && is_restorable)
    else {
        return Ok(plan);
    };
    // The records have another ending than in `base` only if a checkout gives that to the cells too.
    let old = if one_ending(base) == Some(ending) {
        Cow::from(&base.bytes[..])
    } else {
        with_crlf(&base.bytes).into()
    };
    let converted = plan
        .edit
        .as_ref()
        .map_or(Ok(bytes.clone()), |edit| edit.apply(bytes))?;
    Ok(match restore::endings_of_kept_lines(&old, &converted) {
        Some(restored) if restored != converted => restore::plan(bytes, restored),
        _ => plan,
    })
}

/// Gives each line its committed ending back, if that makes git's diff shorter.
fn line_by_line(copy: &FileCopy, base: &Base) -> Result<Plan> {
    let (text, old) = (copy.text, &base.bytes[..]);
    let counts = text.survey.counts;
    let is_restorable = text.survey.encoding.unit_len() == 1
        && base.survey.encoding.unit_len() == 1
        && !text.decoding.is_needed()
        && (counts.cr == 0 || counts.cr < counts.total())
        && text.len.max(old.len() as u64) <= restore::MAX_BYTES;
    let Some(new) = copy.bytes.as_deref().filter(|_| is_restorable) else {
        return Ok(Status::Skipped(Skip::CommittedMixed).into());
    };
    let mut result = None;
    // Under `text`, git takes every CRLF out before it compares.
    if copy.git.conversion() != Some(TextAttribute::Set) && new != old {
        let Some(restored) = restore::endings_of(old, new) else {
            return Ok(Status::Skipped(Skip::CommittedMixed).into());
        };
        result =
            (restored != *new && restore::shortens_diff(old, new, &restored)).then_some(restored);
    }
    let result = with_other_changes(text, result.as_ref().unwrap_or(new))?.or(result);
    let plan = result.map_or(Status::Unchanged.into(), |result| {
        restore::plan(new, result)
    });
    Ok(
        match decide::barrier(text, Goal::Earlier(Ending::Lf), None) {
            Some(skip) if plan.edit.is_some() => Status::Skipped(skip).into(),
            _ => plan,
        },
    )
}

/// `bytes` with what the flags ask for beyond endings, such as a BOM, if they ask for anything. Each
/// line keeps its ending.
fn with_other_changes(text: &Version, bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    let (request, bom) = (text.context.request(), text.bom());
    let lone_cr = request.lone_cr.unwrap_or(LoneCr::Keep);
    let final_newline = text.context.wants_final_newline();
    if matches!(bom, None | Some(Bom::Keep))
        && !final_newline
        && !request.unicode_breaks
        && lone_cr == LoneCr::Keep
    {
        return Ok(None);
    }
    let mut result = Vec::with_capacity(bytes.len());
    let mut ending = Ending::Lf;
    for line in align::lines(bytes) {
        ending = restore::ending_of(line).unwrap_or(ending);
        let options = decide::requested_options(request, bom, ending, text.survey.encoding)
            .lone_cr(lone_cr)
            .final_newline(final_newline && line.iter().any(|&byte| byte != CTRL_Z));
        if result.is_empty() {
            result.extend_from_slice(&options.convert(line)?);
        } else {
            // After another byte, nothing in the line is taken for a BOM.
            let padded = [b" ", line].concat();
            result.extend_from_slice(&options.bom(Bom::Keep).convert(&padded[..])?[1..]);
        }
    }
    Ok(Some(result))
}
