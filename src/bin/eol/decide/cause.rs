//! The one cause of what is wrong with a file, from its copies, its rules and git's settings.

use eol::internal::{Change, Found};
use eol::{Counts, Ending};

use super::{File, Stored, Version, conversion, damage, git, proof};
use crate::classify::test_data;
use crate::model::{
    Cause, CommittedEndings, Decision, Diagnosis, FileKind, GitRule, GitStats, Naming, Remedy,
    Skip, Source, Status, Target,
};

/// Gives `decision` its cause. If git has broken the file or is about to, it becomes a finding too.
pub(super) fn diagnose(decision: &mut Decision, file: &File) {
    let context = &file.main_version().context;
    let request = context.request();
    if decision.is_ambiguous() {
        return;
    }
    let differs = matches!(decision.status, Status::Differs(_));
    let rule = match &context.project_rule {
        Some(rule) if !request.restores_only => rule,
        _ if !differs || !request.wants_causes => {
            decision.diagnosis = None;
            return;
        }
        _ => {
            let (cause, remedy) = if context.is_index_blob {
                (Cause::Stored, Remedy::Index)
            } else {
                (Cause::Saved, Remedy::Convert)
            };
            decision.diagnosis = Some(Diagnosis::new(cause, remedy, FileKind::Text));
            return;
        }
    };
    let walked = file.as_walked.as_deref().unwrap_or(file);
    let (version, stored) = (walked.main_version(), &walked.stored);
    let mut is_from_checkout = false;
    if file.as_walked.is_some()
        && walked.restored.is_some()
        && request.wants_causes
        && let Some(as_walked) = proof::decide_on_working_file(walked)
    {
        if differs && as_walked.is_ambiguous() {
            decision.diagnosis = as_walked.diagnosis;
            return;
        }
        // A signed script is not converted when it is named, and yet the checkout has broken it.
        if matches!(decision.status, Status::Skipped(Skip::Protected(_)))
            && as_walked.diagnosis.is_some()
        {
            *decision = as_walked;
            return;
        }
        is_from_checkout = as_walked.diagnosis.is_some();
    }
    let damage = if context.has_rules() && decision.staged_edit.is_none() {
        damage::by_conversion(walked)
    } else {
        None
    };
    let found = match (damage, &decision.status, &file.staged) {
        (Some(cause), ..) => Some((cause, Remedy::NeedPolicy)),
        // Undoing a checkout has found the cause already.
        _ if decision.diagnosis.is_some() => None,
        (_, &Status::Differs(change), Some(staged))
            if decision.edit.is_none() && decision.staged_edit.is_some() =>
        {
            Some(of_staged_change(staged, stored, decision.target, change))
        }
        (_, &Status::Differs(change), _) => Some(of_working_change(
            version,
            &file.stored,
            &rule.git,
            decision,
            change,
        )),
        // A rule that set `--to` aside would keep the suggested command from the file too.
        (_, Status::Skipped(Skip::OtherEnding(_)), _) => None,
        _ if context.has_rules() && file.working.is_some() => {
            damage::in_git_status(version, stored).map(|cause| match cause {
                Cause::StoredAgainstAttribute(_) if stored.keeps_crlf => {
                    (cause, Remedy::NeedPolicy)
                }
                _ => (cause, Remedy::Index),
            })
        }
        _ => None,
    };
    let (cause, remedy) = match (found, decision.diagnosis) {
        (Some(found), _) => found,
        (None, Some(known)) if differs => (known.cause, known.remedy),
        _ => return,
    };
    // Once such a file is converted, there is nothing more to tell of it.
    if (cause, remedy) == (Cause::Saved, Remedy::Convert) && !request.wants_causes {
        return;
    }
    let mut diagnosis = Diagnosis::new(cause, remedy, version.kind());
    if let Cause::Damaging(Source::Rule(line)) | Cause::Checkout(Source::Rule(line)) = cause
        && diagnosis.kind != FileKind::Text
        && let Some(location) = &version.location
        // Such a line outranks all that `--init` can write at the top of the repository.
        && (line.directory_len > location.top_len || line.is_private())
    {
        diagnosis.out_of_reach = Some(line);
        diagnosis.remedy = Remedy::Index;
    }
    if !differs && cause != Cause::StaleIndexEntry {
        let found = Found::Ending(if Counts::of(&version.head).crlf > 0 {
            Ending::Crlf
        } else {
            Ending::Lf
        });
        decision.status = Status::Differs(Change { line: 1, found });
        decision.notes.clear();
    }
    if request.wants_causes {
        add_naming(&mut diagnosis, file, is_from_checkout, decision);
    }
    decision.diagnosis = Some(diagnosis);
}

/// Works out how a command must name `file`, to change it as `decision` says.
fn add_naming(diagnosis: &mut Diagnosis, file: &File, is_from_checkout: bool, decision: &Decision) {
    let version = file.as_walked.as_deref().unwrap_or(file).main_version();
    if version.location.as_ref().is_some_and(test_data::is_lifted) {
        diagnosis.naming = Naming::ByDirectory;
    }
    if version.git().filter.is_some() || !file.stored.can_be_staged {
        diagnosis.naming = Naming::WithoutIndex;
        diagnosis.remedy = diagnosis.remedy.min(Remedy::Convert);
        return;
    }
    if file.as_walked.is_none() || decision.edit.is_none() {
        return;
    }
    if is_from_checkout {
        diagnosis.remedy = diagnosis.remedy.max(Remedy::Index);
        return;
    }
    let as_walked = conversion::decide(version);
    // Where only the default asks for a change, the policy that keeps the file's bytes ends it too.
    let is_protected = matches!(
        as_walked.status,
        Status::Skipped(Skip::Protected(_)) | Status::Unchanged
    ) && version.context.request().target.is_none()
        && diagnosis.kind != FileKind::Text
        && !diagnosis.cause.is_local()
        && !version.git_stats.is_binary;
    if is_protected {
        diagnosis.remedy = Remedy::NeedPolicy;
    } else if as_walked.edit != decision.edit {
        diagnosis.naming = Naming::WithoutIndex;
        if as_walked.crlf_accepted_for.is_some() {
            diagnosis.remedy = diagnosis.remedy.max(Remedy::PreferPolicy);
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
        return (Cause::Normalised(working.source()), Remedy::NeedPolicy);
    }
    let remedy = if survives_checkout(staged, git, want) && staged.kind() != FileKind::LeftAlone {
        Remedy::Index
    } else {
        Remedy::PreferPolicy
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
    decision: &Decision,
    change: Change,
) -> (Cause, Remedy) {
    let committed = &working.context.committed;
    if committed.is_flipped_in_index {
        return (Cause::StagedFlip, Remedy::Index);
    }
    if decision.edit.is_none() {
        return (Cause::Saved, Remedy::ByHand);
    }
    let (Some(size_in_index), Some(size), Some(blob)) =
        (stored.size_in_index, stored.len, stored.counts)
    else {
        return (Cause::Saved, Remedy::Convert);
    };
    let want = decision.target.unwrap_or(Ending::Lf);
    let converts = git::is_converted(working, git);
    let remedy = if survives_checkout(working, git, Some(want)) {
        Remedy::Index
    } else {
        Remedy::PreferPolicy
    };
    let is_stored_so = match (change.found, want) {
        _ if committed.endings == CommittedEndings::Mixed => false,
        (Found::Ending(Ending::Crlf), Ending::Lf) => blob.crlf > 0,
        (Found::Ending(Ending::Lf), Ending::Crlf) => blob.lf > 0 && (!converts || blob.crlf > 0),
        _ => size == working.len,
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
            remedy == Remedy::PreferPolicy || (is_as_checked_out && is_uniform)
        }
        CommittedEndings::Ending(Ending::Crlf) => {
            want == Ending::Lf && is_as_checked_out && is_uniform
        }
        _ => false,
    };
    if is_by_checkout {
        return (Cause::Checkout(git.source()), Remedy::PreferPolicy);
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
    } else if is_uniform && (size_in_index == other || stored.is_known_modified) {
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
