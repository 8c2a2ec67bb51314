//! `diagnose`: the one cause of what is wrong with a file, and what kind of command ends it.

use eol::Ending;
use eol::internal::{Change, Found};

use super::{File, Stored, Version, conversion, git, proof};
use crate::classify::test_data;
use crate::model::{
    Cause, CommittedEndings, Diagnosis, FileKind, GitRule, GitStats, Naming, Plan, Remedy, Skip,
    Source, Status, Target,
};

/// The attributes that keep git from converting a file.
const EXEMPT: &str = "-text";

/// Why `file` has this `plan`, unless there is nothing to tell.
pub fn diagnose(file: &File, plan: &Plan) -> Option<Diagnosis> {
    let version = file.walked().main_version();
    let context = &version.context;
    let request = context.request();
    let change = match plan.status {
        Status::Differs(change) => Some(change),
        _ => None,
    };
    let (cause, remedy) = match (plan.cause, &context.project_rule, &file.staged) {
        (Some(cause @ Cause::Ambiguous { .. }), ..) => {
            return Some(Diagnosis::new(cause, Remedy::ByHand, version.kind()));
        }
        (_, rule, _) if rule.is_none() || request.restores_only => {
            let (cause, remedy) = if context.is_index_blob {
                (Cause::Stored, Remedy::Index)
            } else {
                (Cause::Saved, Remedy::Convert)
            };
            return (change.is_some() && request.wants_causes)
                .then(|| Diagnosis::new(cause, remedy, FileKind::Text));
        }
        (Some(cause), ..) => (cause, remedy_for(cause, &file.walked().stored)),
        (None, _, Some(staged)) if plan.edit.is_none() && plan.staged_edit.is_some() => {
            of_staged_change(staged, &file.stored, plan.target, change?)
        }
        (None, rule, _) => {
            of_working_change(version, &file.stored, &rule.as_ref()?.git, plan, change?)
        }
    };
    // Once such a file is converted, there is nothing more to tell of it.
    if (cause, remedy) == (Cause::Saved, Remedy::Convert) && !request.wants_causes {
        return None;
    }
    let mut diagnosis = Diagnosis::new(cause, remedy, version.kind());
    if change.is_none() && cause != Cause::StaleIndexEntry {
        return Some(diagnosis);
    }
    // A check of the index has not read the working file, so it goes by what a checkout would write.
    diagnosis.needs_restoring = match (&file.working, cause) {
        (None, Cause::Damaging(_)) => version.git().adds_cr(version.git_stats),
        _ => file.walked().restored.is_some(),
    };
    if let (Some(Source::Rule(line)), Some(location)) = (cause.source(), &version.location) {
        diagnosis.is_beyond_policy = line.directory_len > location.top_len || line.is_private();
        // The project's own line is the cause, so every clone needs another that outranks it.
        if matches!(cause, Cause::Checkout(_))
            && (request.target.is_none() || diagnosis.kind != FileKind::Text)
            && !context.config.is_restoring()
        {
            diagnosis.remedy = Remedy::Attributes(match plan.target {
                _ if diagnosis.kind.is_protected() && plan.cause.is_some() => EXEMPT,
                Some(Ending::Crlf) => "eol=crlf",
                _ => "eol=lf",
            });
        }
    }
    if request.wants_causes {
        add_naming(&mut diagnosis, file, plan);
    }
    Some(diagnosis)
}

/// The remedy for a cause that the plan was made for.
fn remedy_for(cause: Cause, stored: &Stored) -> Remedy {
    match cause {
        Cause::Checkout(_) => Remedy::IndexUntilCheckout,
        Cause::Damaging(_) => Remedy::Attributes(EXEMPT),
        Cause::StoredAgainstAttribute(_) if stored.keeps_crlf => Remedy::Attributes(EXEMPT),
        _ => Remedy::Index,
    }
}

/// Works out how a command must name `file`, to change it as `plan` says.
fn add_naming(diagnosis: &mut Diagnosis, file: &File, plan: &Plan) {
    let version = file.walked().main_version();
    if version.location.as_ref().is_some_and(test_data::is_lifted) {
        diagnosis.naming = Naming::ByDirectory;
    }
    if version.git().filter.is_some() || !file.stored.can_be_staged {
        diagnosis.naming = Naming::WithoutIndex;
        diagnosis.remedy = diagnosis.remedy.min(Remedy::Convert);
        return;
    }
    if file.as_walked.is_none() || plan.edit.is_none() {
        return;
    }
    if proof::as_walked(file).is_some() {
        diagnosis.remedy = diagnosis.remedy.max(Remedy::Index);
        return;
    }
    let as_walked = conversion::decide_version(version);
    // Where only the default asks for a change, the line that keeps the file's bytes ends it too.
    let is_protected = matches!(
        as_walked.status,
        Status::Skipped(Skip::Protected(_)) | Status::Unchanged
    ) && version.context.request().target.is_none()
        && diagnosis.kind != FileKind::Text
        && (diagnosis.cause.is_stored() || diagnosis.cause.source().is_some())
        && !version.git_stats.is_binary;
    if is_protected {
        diagnosis.remedy = Remedy::Attributes(EXEMPT);
    } else if as_walked.edit != plan.edit {
        diagnosis.naming = Naming::WithoutIndex;
        if as_walked.crlf_accepted_for.is_some() {
            diagnosis.remedy = diagnosis.remedy.max(Remedy::IndexUntilCheckout);
        }
    }
}

/// The cause of a change to the staged copy alone.
fn of_staged_change(
    staged: &Version,
    stored: &Stored,
    want: Option<Ending>,
    change: Change,
) -> (Cause, Remedy) {
    let git = staged.git();
    if staged.context.gets_committed_endings() {
        return (Cause::StagedFlip, Remedy::Index);
    }
    // `git add` goes by the attributes of the working tree, though they are not staged.
    let working = stored.working_rule.as_ref().unwrap_or(git);
    if want == Some(Ending::Crlf) && working.conversion().is_some() {
        // Git keeps CRLF that is staged already, unless an attribute marks the file as text.
        let remedy = if working.text.is_some() {
            Remedy::Attributes("eol=crlf")
        } else {
            Remedy::IndexUntilCheckout
        };
        return (Cause::Normalised(working.source()), remedy);
    }
    let remedy = if survives_checkout(staged, git, want) && staged.kind() != FileKind::KeepsCrlf {
        Remedy::Index
    } else {
        Remedy::IndexUntilCheckout
    };
    match git::must_be_stored_with_lf(staged) {
        Some(line) if change.found == Found::Ending(Ending::Crlf) => {
            (Cause::StoredAgainstAttribute(line), remedy)
        }
        _ => (Cause::Stored, remedy),
    }
}

/// The cause of a change to the working file.
fn of_working_change(
    working: &Version,
    stored: &Stored,
    git: &GitRule,
    plan: &Plan,
    change: Change,
) -> (Cause, Remedy) {
    let committed = &working.context.committed;
    if committed.is_flipped_in_index {
        return (Cause::StagedFlip, Remedy::Index);
    }
    if plan.edit.is_none() {
        return (Cause::Saved, Remedy::ByHand);
    }
    let (Some(size_in_index), Some(size), Some(survey)) =
        (stored.size_in_index, stored.len, stored.survey)
    else {
        return (Cause::Saved, Remedy::Convert);
    };
    let blob = survey.counts;
    let want = plan.target.unwrap_or(Ending::Lf);
    let converts = git::is_converted(working, git);
    let remedy = if survives_checkout(working, git, Some(want)) {
        Remedy::Index
    } else {
        Remedy::IndexUntilCheckout
    };
    let is_stored_so = match change.found {
        _ if committed.endings == CommittedEndings::Mixed => false,
        // A checkout may be what turns the blob's LF into CRLF.
        Found::Ending(Ending::Lf) if want == Ending::Crlf => {
            blob.lf > 0 && (!converts || blob.crlf > 0)
        }
        Found::Ending(found) => blob.get(found) > 0,
        Found::ExtraCr => blob.cr > 0,
        Found::NoEnding => size > 0 && survey.final_ending.is_none(),
        Found::Bom => survey.has_bom,
        Found::NoBom => !survey.has_bom,
        Found::WideEncoding => survey.encoding == working.survey.encoding,
        Found::UnicodeBreak => false,
    };
    if is_stored_so {
        return match git.text {
            _ if working.context.gets_committed_endings() => (Cause::StagedFlip, remedy),
            Some((_, line)) if converts && blob.crlf > 0 => {
                (Cause::StoredAgainstAttribute(line), remedy)
            }
            _ => (Cause::Stored, remedy),
        };
    }
    // No checkout adds or drops a BOM, or has written a file that was never committed.
    let can_be_from_git =
        !matches!(change.found, Found::Bom | Found::NoBom) && !stored.is_newly_staged;
    let stats = GitStats {
        is_binary: blob.cr > 0,
        has_crlf: blob.crlf > 0,
        has_lone_lf: blob.lf > 0,
    };
    let is_uniform = !working.endings.counts.is_mixed();
    let is_as_checked_out = match change.found {
        Found::Ending(Ending::Crlf) => converts && git.adds_cr(stats),
        Found::Ending(Ending::Lf) => converts && !git.checks_out_crlf() && !stats.has_crlf,
        _ => false,
    };
    let is_by_checkout = match committed.endings {
        CommittedEndings::Nothing => {
            remedy == Remedy::IndexUntilCheckout || (is_as_checked_out && is_uniform)
        }
        CommittedEndings::Ending(Ending::Crlf) => {
            want == Ending::Lf && is_as_checked_out && is_uniform
        }
        _ => false,
    };
    if is_by_checkout {
        let cause = if can_be_from_git {
            Cause::Checkout(git.source())
        } else {
            Cause::Saved
        };
        return (cause, Remedy::IndexUntilCheckout);
    }
    // Git takes a file for modified, without reading it, if it has recorded another size.
    let [with_lf, with_crlf] = [size, size + blob.lf].map(|size| size as u32);
    let (right, other) = if want == Ending::Crlf && committed.endings != CommittedEndings::Mixed {
        (with_crlf, with_lf)
    } else {
        (with_lf, with_crlf)
    };
    if size_in_index == right {
        (Cause::Saved, Remedy::Convert)
    } else if is_uniform && can_be_from_git && (size_in_index == other || stored.is_known_modified)
    {
        (Cause::EarlierCheckout, Remedy::Index)
    } else {
        (Cause::Saved, Remedy::Index)
    }
}

/// Whether `file` would be right in a fresh checkout, once git stores it as it should.
fn survives_checkout(file: &Version, git: &GitRule, want: Option<Ending>) -> bool {
    let context = &file.context;
    let is_own_ending = matches!(
        context.request().target,
        Some(Target::Committed | Target::Dominant)
    );
    if is_own_ending || !git::is_converted(file, git) {
        return true;
    }
    let is_by_default = context.target().is_none() && context.rule().ending_rule().is_none();
    match want {
        // A rule for CRLF on disk is met by a blob with LF.
        Some(Ending::Lf) if context.is_index_blob && git.eol.is_some() => {
            !(git.checks_out_crlf() && file.class.is_script)
        }
        Some(Ending::Lf) => !git.checks_out_crlf() || (is_by_default && !file.needs_lf()),
        Some(Ending::Crlf) => git.checks_out_crlf(),
        _ => true,
    }
}
