//! The one cause of what is wrong with a file, from its copies, its rules and git's settings.

use anyhow::Result;
use eol::internal::{Change, Found};
use eol::{Counts, Ending, Survey};

use super::Facts;
use super::Sides;
use super::checkout::{Crlf, trace_crlf};
use super::{FileContext, FileCopy, TextFile, damage, decide, git, kind, plan, proof, restore};
use crate::classify::test_data;
use crate::model::{
    Cause, CommittedEndings, Decision, Diagnosis, FileKind, GitRule, GitStats, Naming, Origin,
    Remedy, Skip, Source, Status, Stored, Target,
};

/// Gives `decision` its cause. If git has broken the file or is about to, it becomes a finding too.
pub(super) fn diagnose(decision: &mut Decision, sides: &Sides, mut crlf: Crlf) -> Result<()> {
    let Sides {
        working,
        staged,
        stored,
    } = *sides;
    let Some(FileCopy { context, facts }) = working.or(staged) else {
        return Ok(());
    };
    if decision.is_ambiguous() {
        return Ok(());
    }
    let differs = matches!(decision.status, Status::Differs(_));
    let rule = match context.project_rule {
        Some(rule) if !context.request().restores_only => rule,
        _ if !differs || !context.request().wants_causes => {
            decision.diagnosis = None;
            return Ok(());
        }
        _ => {
            let (cause, remedy) = if context.is_index_blob {
                (Cause::Stored, Remedy::Index)
            } else {
                (Cause::Saved, Remedy::Convert)
            };
            decision.diagnosis = Some(Diagnosis::new(cause, remedy, FileKind::Text));
            return Ok(());
        }
    };
    // A suggested command may have `--index`, and then takes a named file as a walk would.
    let (as_walked, protected);
    let careful = if context.origin == Origin::Named {
        as_walked = context.as_walked();
        crlf = trace_crlf(&as_walked, facts, stored)?;
        &as_walked
    } else if context.has_rules() {
        protected = context.with_protections();
        &protected
    } else {
        context
    };
    let copy = FileCopy {
        context: careful,
        facts,
    };
    let mut is_from_checkout = false;
    if let Crlf::MaybeCheckout(restored) = &crlf
        && context.origin == Origin::Named
        && context.request().wants_causes
    {
        let as_walked = proof::undo_checkout(copy, restored, stored)?;
        if differs && as_walked.is_ambiguous() {
            decision.diagnosis = as_walked.diagnosis;
            return Ok(());
        }
        // A signed script is not converted when it is named, and yet the checkout has broken it.
        if matches!(decision.status, Status::Skipped(Skip::Protected(_)))
            && as_walked.diagnosis.is_some()
        {
            *decision = as_walked;
            return Ok(());
        }
        is_from_checkout = as_walked.diagnosis.is_some();
    }

    let damage = if context.has_rules() && decision.staged_edit.is_none() {
        damage::find_cause(copy, stored, &crlf)?
    } else {
        None
    };
    let found = match (damage, &decision.status, staged) {
        (Some(found), ..) => Some(found),
        // Undoing a checkout has found the cause already.
        _ if decision.diagnosis.is_some() => None,
        (_, &Status::Differs(change), Some(staged))
            if decision.edit.is_none() && decision.staged_edit.is_some() =>
        {
            Some(of_staged_change(staged, stored, decision.target, change)?)
        }
        (_, &Status::Differs(change), _) => Some(of_working_change(
            copy, stored, &rule.git, decision, change,
        )?),
        // A rule that set `--to` aside would keep the suggested command from the file too.
        (_, Status::Skipped(Skip::OtherEnding(_)), _) => None,
        _ if context.has_rules() && working.is_some() => damage::in_git_status(copy, stored)?,
        _ => None,
    };
    let (cause, remedy) = match (found, decision.diagnosis) {
        (Some(found), _) => found,
        (None, Some(known)) if differs => (known.cause, known.remedy),
        _ => return Ok(()),
    };
    // Once such a file is converted, there is nothing more to tell of it.
    if (cause, remedy) == (Cause::Saved, Remedy::Convert) && !context.request().wants_causes {
        return Ok(());
    }
    let mut diagnosis = Diagnosis::new(cause, remedy, kind::classify(careful, facts)?);
    if let Cause::Damaging(Source::Rule(line)) | Cause::Checkout(Source::Rule(line)) = cause
        && diagnosis.kind != FileKind::Text
        && facts
            .location()
            .is_some_and(|location| damage::outranks_policy(line, location))
    {
        diagnosis.out_of_reach = Some(line);
        diagnosis.remedy = Remedy::Index;
    }
    if !differs && cause != Cause::StaleIndexEntry {
        let counts = Counts::of(facts.head());
        let found = Found::Ending(if counts.crlf > 0 {
            Ending::Crlf
        } else {
            Ending::Lf
        });
        decision.status = Status::Differs(Change { line: 1, found });
        decision.notes.clear();
    }
    if context.request().wants_causes {
        add_naming(
            &mut diagnosis,
            context,
            copy,
            stored,
            is_from_checkout,
            decision,
        )?;
    }
    decision.diagnosis = Some(diagnosis);
    Ok(())
}

/// Works out how a command must name the file, to change it as `decision` says.
fn add_naming(
    diagnosis: &mut Diagnosis,
    context: &FileContext,
    careful: FileCopy,
    stored: &dyn Stored,
    is_from_checkout: bool,
    decision: &Decision,
) -> Result<()> {
    if careful.facts.location().is_some_and(test_data::is_lifted) {
        diagnosis.naming = Naming::ByDirectory;
    }
    if careful.context.rule().git.filter.is_some() || !stored.can_be_staged() {
        diagnosis.naming = Naming::WithoutIndex;
        diagnosis.remedy = diagnosis.remedy.min(Remedy::Convert);
        return Ok(());
    }
    if context.origin != Origin::Named || decision.edit.is_none() {
        return Ok(());
    }
    if is_from_checkout {
        diagnosis.remedy = diagnosis.remedy.max(Remedy::Index);
        return Ok(());
    }
    let as_walked = decide(careful.context, careful.facts)?;
    // Where only the default asks for a change, the policy that keeps the file's bytes ends it too.
    let is_protected = matches!(
        as_walked.status,
        Status::Skipped(Skip::Protected(_)) | Status::Unchanged
    ) && context.request().target.is_none()
        && diagnosis.kind != FileKind::Text
        && !diagnosis.cause.is_local()
        && !careful.facts.git_stats()?.is_binary;
    if is_protected {
        diagnosis.remedy = Remedy::NeedPolicy;
    } else if as_walked.edit != decision.edit {
        diagnosis.naming = Naming::WithoutIndex;
        if as_walked.crlf_accepted_for.is_some() {
            diagnosis.remedy = diagnosis.remedy.max(Remedy::PreferPolicy);
        }
    }
    Ok(())
}

/// The cause of a change to the staged copy alone.
fn of_staged_change(
    staged: FileCopy,
    stored: &dyn Stored,
    want: Option<Ending>,
    change: Change,
) -> Result<(Cause, Remedy)> {
    let FileCopy { context, facts } = staged;
    let git = &context.rule().git;
    let file = plan::text_file(context, facts)?;
    if context.gets_committed_endings() {
        return Ok((Cause::StagedFlip, Remedy::Index));
    }
    if want == Some(Ending::Crlf) {
        // `git add` goes by the attributes of the working tree, though they are not staged.
        let working = stored.working_rule().unwrap_or(*git);
        if working.conversion().is_some() {
            return Ok((Cause::Normalised(working.source()), Remedy::NeedPolicy));
        }
    }
    let is_protected = || anyhow::Ok(kind::classify(context, facts)? == FileKind::LeftAlone);
    let remedy = if survives_checkout(&file, git, want)? && !is_protected()? {
        Remedy::Index
    } else {
        Remedy::PreferPolicy
    };
    Ok(match git::must_be_stored_with_lf(&file)? {
        Some(line) if change.found == Found::Ending(Ending::Crlf) => {
            (Cause::StoredAgainstAttribute(line), remedy)
        }
        _ => (Cause::Stored, remedy),
    })
}

/// The cause of a change to the working file.
fn of_working_change(
    working: FileCopy,
    stored: &dyn Stored,
    git: &GitRule,
    decision: &Decision,
    change: Change,
) -> Result<(Cause, Remedy)> {
    let FileCopy { context, facts } = working;
    if context.committed.is_flipped_in_index {
        return Ok((Cause::StagedFlip, Remedy::Index));
    }
    if decision.edit.is_none() {
        return Ok((Cause::Saved, Remedy::ByHand));
    }
    let tracked = |size_in_index| Some((size_in_index, stored_endings(facts, stored)?));
    let Some((size_in_index, (size, blob))) = stored.size_in_index().and_then(tracked) else {
        return Ok((Cause::Saved, Remedy::Convert));
    };
    let want = decision.target.unwrap_or(Ending::Lf);
    let file = plan::text_file(context, facts)?;
    let converts = git::is_converted(&file, git)?;
    let remedy = if survives_checkout(&file, git, Some(want))? {
        Remedy::Index
    } else {
        Remedy::PreferPolicy
    };
    let is_as_committed = context.gets_committed_endings();

    let is_stored_so = match (change.found, want) {
        _ if context.committed.endings == CommittedEndings::Mixed => false,
        (Found::Ending(Ending::Crlf), Ending::Lf) => blob.crlf > 0,
        (Found::Ending(Ending::Lf), Ending::Crlf) => blob.lf > 0 && (!converts || blob.crlf > 0),
        _ => size == facts.size()?,
    };
    if is_stored_so {
        return Ok(match git.text {
            _ if is_as_committed => (Cause::StagedFlip, remedy),
            Some((_, line)) if converts && blob.crlf > 0 => {
                (Cause::StoredAgainstAttribute(line), remedy)
            }
            _ => (Cause::Stored, remedy),
        });
    }
    let stats = GitStats {
        is_binary: blob.cr > 0,
        has_crlf: blob.crlf > 0,
        has_lone_lf: blob.lf > 0,
    };
    let is_uniform = !file.endings.counts.is_mixed();
    let is_as_checked_out = match change.found {
        Found::Ending(Ending::Crlf) => converts && git.adds_cr(stats),
        Found::Ending(Ending::Lf) => converts && !git.checks_out_crlf() && !stats.has_crlf,
        _ => false,
    };
    let is_by_checkout = match context.committed.endings {
        CommittedEndings::Nothing => {
            remedy == Remedy::PreferPolicy || (is_as_checked_out && is_uniform)
        }
        CommittedEndings::Ending(Ending::Crlf) => {
            want == Ending::Lf && is_as_checked_out && is_uniform
        }
        _ => false,
    };
    if is_by_checkout {
        return Ok((Cause::Checkout(git.source()), Remedy::PreferPolicy));
    }

    // Git takes a file for modified, without reading it, if it has recorded another size.
    let [with_lf, with_crlf] = [size, size + blob.lf].map(|size| size as u32);
    let (right, other) =
        if want == Ending::Crlf && context.committed.endings != CommittedEndings::Mixed {
            (with_crlf, with_lf)
        } else {
            (with_lf, with_crlf)
        };
    Ok(if size_in_index == right {
        (Cause::Saved, Remedy::Convert)
    } else if is_uniform && (size_in_index == other || stored.is_known_modified()) {
        (Cause::EarlierCheckout, Remedy::Index)
    } else {
        (Cause::Saved, Remedy::Index)
    })
}

/// The size and the endings of the blob. Those of an unedited file follow from its size, so the
/// blob need not be read. A blob that is missing or very large is not known.
fn stored_endings(facts: &dyn Facts, stored: &dyn Stored) -> Option<(u64, Counts)> {
    let (size, working_size) = (stored.size().ok()?, facts.size().ok()?);
    let mut counts = facts.survey().counts;
    if stored.size_in_index() == Some(working_size as u32) {
        if size == working_size {
            return Some((size, counts));
        }
        if size + counts.crlf == working_size {
            counts.lf += std::mem::take(&mut counts.crlf);
            return Some((size, counts));
        }
    }
    (size <= restore::MAX_BYTES).then(|| Some((size, Survey::of(stored.bytes().ok()?).counts)))?
}

/// Whether `file` would be right in a fresh checkout, once git stores it as it should.
fn survives_checkout(file: &TextFile, git: &GitRule, want: Option<Ending>) -> Result<bool> {
    let context = file.context;
    let is_own_ending = matches!(
        context.request().target,
        Some(Target::Committed | Target::Dominant)
    );
    if is_own_ending || !git::is_converted(file, git)? {
        return Ok(true);
    }
    let named = context
        .target()
        .map(|_| want)
        .or(context.rule().ending_rule().map(|_| None));
    Ok(match want {
        // A rule for CRLF on disk is met by a blob with LF.
        Some(Ending::Lf) if context.is_index_blob && git.eol.is_some() => {
            !(git.checks_out_crlf() && file.class.is_script)
        }
        Some(Ending::Lf) => !git.checks_out_crlf() || (named.is_none() && !file.needs_lf()),
        Some(Ending::Crlf) => git.checks_out_crlf(),
        _ => true,
    })
}
