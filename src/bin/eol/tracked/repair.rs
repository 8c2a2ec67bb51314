//! `repair`: the one plan for a file, and which of its actions this command carries out.

use anyhow::Result;
use eol::internal::Found;

use super::draft::{Draft, Verdict};
use super::protected::{self, Crlf};
use super::{Tracked, lines, text};
use crate::model::git_conversion::has_crlf;
use crate::model::{
    Copies, Edit, FileKind, Format, LinePlace, Plan, Repair, Status, TextAttribute,
};

pub fn repair(file: &Tracked) -> Result<Verdict> {
    let mut draft = text::repair(file)?;
    if matches!(draft.plan.status, Status::Failed(_)) {
        return Ok(carried_out(file, draft, None));
    }
    // If nothing is done after all, this is why the file is left alone.
    let status_as_text = (!draft.is_finding).then(|| draft.plan.status.clone());
    match file.kind() {
        FileKind::Text => {}
        FileKind::NeedsLf => lines::keep_script_working(file, &mut draft),
        _ if is_converted_as_named(file) => {}
        _ => draft = of_protected(file, draft)?,
    }
    Ok(carried_out(file, draft, status_as_text))
}

/// Whether the file is converted as asked, whatever would protect it in a walk.
fn is_converted_as_named(file: &Tracked) -> bool {
    let config = file.config();
    let involves_git = config.updates_index
        || config.is_restoring()
        || (config.only_finds() && config.style.format != Format::Diff);
    !file.main().text.context.has_rules() || (file.main().is_named() && !involves_git)
}

/// The repair of a protected file, which would be `as_text` if it were ordinary text.
fn of_protected(file: &Tracked, as_text: Draft) -> Result<Draft> {
    let config = file.config();
    let keeps_exact_bytes = matches!(file.kind(), FileKind::Exact | FileKind::TestData);
    // Naming a file lifts its protection, but `--fix` is pasted from a check, and must not break it.
    let is_named_in_check = config.writes_lines
        && file.main().is_named()
        && keeps_exact_bytes
        && !config.is_restoring();
    let changes_endings = as_text.plan.change().is_some_and(|change| {
        !matches!(
            change.found,
            Found::Bom | Found::NoBom | Found::WideEncoding
        )
    });
    let is_wrong_in_git = as_text.staged.is_some();
    // What a checkout did is no part of a branch's change.
    let minds_checkout =
        !config.judges_change_only() || config.judged == Copies::Both || file.answer().is_some();

    let crlf = protected::trace(file);
    let has_own_crlf = match &crlf {
        Crlf::Right => false,
        // `HEAD` has mixed endings, and `git add` has taken the CRs out.
        Crlf::MaybeCheckout(restored) => {
            has_crlf(restored) && !file.staged_bytes().is_some_and(has_crlf)
        }
        Crlf::Own => true,
    };
    let mut draft = match crlf {
        Crlf::MaybeCheckout(restored) if minds_checkout => {
            let mut draft = protected::undo_checkout(file, restored, as_text);
            if is_named_in_check && is_wrong_in_git && !draft.is_question {
                draft.line = lines::exemption(file);
            }
            draft
        }
        _ if keeps_exact_bytes && config.is_restoring() && as_text.is_finding => {
            protected::ask(file, as_text)
        }
        _ if is_named_in_check && changes_endings && file.staged.is_some() => Draft {
            plan: Plan {
                edit: None,
                ..as_text.plan
            },
            staged: None,
            line: lines::exemption(file),
            ..as_text
        },
        _ => as_text,
    };
    if config.judged == Copies::Staged && draft.restores_protected && !is_wrong_in_git {
        draft.is_finding = false;
    }
    if draft.is_question {
        return Ok(draft);
    }
    // A line is no way to give a file its committed endings.
    if !config.is_restoring() {
        lines::keep_bytes(file, has_own_crlf, &mut draft)?;
    }
    if draft.staged.is_none() && (draft.is_finding || config.judged == Copies::Both) {
        lines::restage(file, &mut draft);
    }
    Ok(draft)
}

/// Keeps the actions of `draft` that this command carries out. A check keeps those of `--fix`.
fn carried_out(file: &Tracked, draft: Draft, status_as_text: Option<Status>) -> Verdict {
    let (config, kind) = (file.config(), file.kind());
    let Draft {
        mut plan,
        mut staged,
        mut line,
        cause,
        is_finding,
        restores_protected,
        is_question,
    } = draft;
    let endings = match plan.change().map(|change| change.found) {
        Some(Found::Ending(found)) => plan.target.map(|wanted| (found, wanted)),
        _ => None,
    };
    let takes_git = config.updates_index || config.is_init;
    // Test data fails no check, and is restored along the way.
    let is_taken = is_finding
        || (takes_git
            && (kind == FileKind::TestData
                || config.judged == Copies::Both
                || config.answer.is_some()))
        || file.answer().is_some();
    if restores_protected && (!is_taken || (is_question && !is_finding)) {
        plan = status_as_text.unwrap_or(Status::Unchanged).into();
        (staged, line) = (None, None);
    }
    let mut needs_fix = false;
    if !config.only_finds() {
        if restores_protected && !takes_git && !config.is_restoring() {
            plan.edit = None;
        }
        if config.request.restores_only
            && !matches!(plan.edit, Some(Edit::Restore(_)))
            && !is_question
        {
            plan = Status::Unchanged.into();
        }
        staged = staged.filter(|_| config.updates_index);
        let unwritten = line.take_if(|_| !config.writes_lines);
        let has_no_action = plan.edit.is_none() && staged.is_none() && line.is_none();
        needs_fix = plan.change().is_some()
            && !is_question
            && (has_no_action || unwritten.is_some_and(|line| line.place != LinePlace::Private));
    }
    let is_by_default =
        config.request.target.is_none() && plan.rule_line.is_none() && cause.is_none();
    let is_accepted =
        plan.status == Status::Unchanged && is_by_default && text::has_crlf_by_setting(file);
    Verdict {
        crlf_accepted_for: is_accepted.then_some(file.main().git.setting),
        repair: cause.map(|cause| Repair {
            cause,
            kind,
            has_staged_copy: file.staged.is_some(),
            is_always_converted: file.main().git.conversion() == Some(TextAttribute::Set),
            staged,
            line,
            is_question,
            endings,
            needs_fix,
        }),
        plan,
    }
}
