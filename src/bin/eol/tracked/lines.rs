//! The rows for a file that git's conversion breaks: a script, or a protected file. Each gets a line
//! of attributes for its exact path.

use anyhow::Result;
use eol::Ending;

use super::draft::Draft;
use super::patterns::Pattern;
use super::{FileCopy, Tracked, kind, restore};
use crate::model::git_conversion::{has_crlf, without_crlf};
use crate::model::{
    AttributeLine, Cause, Copies, Edit, FileKind, GitStats, LinePlace, Plan, RuleLine, Source,
    Status, TextAttribute,
};

/// Adds the line for a script that a checkout would give CRLF.
pub(super) fn keep_script_working(file: &Tracked, draft: &mut Draft) {
    let FileCopy {
        text, git, stats, ..
    } = file.judged();
    let with_lf = GitStats {
        has_crlf: false,
        has_lone_lf: text.survey.counts.total() > 0,
        ..*stats
    };
    if !git.adds_cr(with_lf) {
        return;
    }
    let place = match git.eol {
        // The project's own rule breaks it in every clone, so it is a finding even while it is right.
        Some((_, rule)) if !rule.is_private() => {
            if file.config().request.target.is_some() || !text.is_script_under_catch_all() {
                return;
            }
            draft.find(Cause::DamagingRule(Source::Rule(rule)), false);
            place_after(file, Some(rule))
        }
        _ if draft.is_finding && file.staged.is_some() && draft.plan.target == Some(Ending::Lf) => {
            LinePlace::Private
        }
        _ => return,
    };
    draft.line = line(file, place, "text=auto eol=lf");
}

/// Adds the line for a protected file whose bytes git changes. `has_own_crlf` says that the working
/// file has CRLF which no checkout gave it, and which git's copy lacks.
pub(super) fn keep_bytes(file: &Tracked, has_own_crlf: bool, draft: &mut Draft) -> Result<()> {
    let judged = file.judged();
    let has_own_crlf = has_own_crlf && file.config().judged != Copies::Staged;
    let (git, text) = (&judged.git, &judged.text);
    let is_forced = git.conversion() == Some(TextAttribute::Set);
    let stats = match &draft.plan.edit {
        Some(Edit::Restore(bytes)) if file.config().judged != Copies::Staged => {
            GitStats::from_bytes(bytes, judged.stats.is_binary)
        }
        _ => judged.stats,
    };
    let loses_own_crlf = has_own_crlf && git.strips_cr(stats);
    let is_damaged = if kind::is_binary(text) {
        loses_own_crlf || (is_forced && (git.may_change(stats) || text.class.is_converted_png))
    } else {
        let gets_crlf_back = matches!(git.eol, Some((Ending::Crlf, _))) && !stats.has_lone_lf;
        let gains_crlf = draft.plan.edit.is_some() && draft.plan.target == Some(Ending::Crlf);
        (file.kind() == FileKind::Exact && loses_own_crlf && !gets_crlf_back)
            || (is_forced && (stats.has_crlf || gains_crlf) && stays_staged_with_crlf(file, draft)?)
    };
    if !is_damaged || !git.stores_working_bytes() || file.top_len == 0 {
        return Ok(());
    }
    // Once it is exempt, nothing converts it.
    if !draft.restores_protected && file.config().writes_lines {
        *draft = Plan::from(Status::Unchanged).into();
    }
    let source = git
        .text
        .map_or(Source::Setting(git.setting), |(_, line)| Source::Rule(line));
    draft.find(Cause::DamagingRule(source), stats.has_crlf);
    if !draft.restores_protected {
        draft.cause = Some(Cause::DamagingRule(source));
    }
    draft.line = exemption(file);
    Ok(())
}

fn stays_staged_with_crlf(file: &Tracked, draft: &Draft) -> Result<bool> {
    Ok(match (file.staged_bytes(), &draft.staged) {
        (Some(bytes), Some(edit)) => GitStats::from_bytes(&edit.apply(bytes)?, false).has_crlf,
        _ => file
            .staged
            .as_ref()
            .is_some_and(|staged| staged.stats.has_crlf),
    })
}

/// Gives the staged copy of a protected file back the CRs that `git add` took out, if git will keep them now.
pub(super) fn restage(file: &Tracked, draft: &mut Draft) {
    let (Some(working), Some(bytes), Some(staged)) =
        (&file.working, file.working_bytes(), file.staged_bytes())
    else {
        return;
    };
    let intact = match &draft.plan.edit {
        Some(Edit::Restore(restored)) => restored,
        Some(Edit::Convert(..)) => return,
        None => bytes,
    };
    // An editor may have changed the endings of a committed text, but not those of a binary file.
    let may_be_edit = file.is_staged_as_committed() && !kind::is_binary(working.text);
    let is_kept = (draft.line.is_some()
        && (file.config().writes_lines || file.config().only_finds()))
        || !working.git.converts(working.stats);
    // Under a later edit, only git's rule and `HEAD` show that the staged copy has lost CRs.
    let has_lost_crs = without_crlf(intact) == staged
        || (file
            .earlier_git
            .unwrap_or(working.git)
            .strips_cr(working.stats)
            && !kind::is_binary(working.text)
            && !has_crlf(staged)
            && file.head_bytes().is_none_or(has_crlf));
    if is_kept
        && !may_be_edit
        && has_lost_crs
        && working.git.stores_working_bytes()
        && let Some(edit) = with_endings_of(intact, file)
    {
        draft.staged = Some(edit);
        draft.find(Cause::DamagingRule(working.git.source()), true);
    }
}

/// The edit that gives the staged copy the endings of `working`, and none of its unstaged edits.
pub(super) fn with_endings_of(working: &[u8], file: &Tracked) -> Option<Edit> {
    let staged = file.staged_bytes()?;
    let new = match without_crlf(working) == without_crlf(staged) {
        true => working.to_vec(),
        false => restore::endings_of(working, staged)?,
    };
    (new != staged).then_some(Edit::Restore(new))
}

/// The line that keeps git from converting the file, unless it has one of its own already.
pub(super) fn exemption(file: &Tracked) -> Option<AttributeLine> {
    let git = &file.main().git;
    if git.left_alone.is_some_and(|line| !line.is_catch_all()) {
        return None;
    }
    line(
        file,
        place_after(file, git.text.map(|(_, line)| line).or(git.left_alone)),
        "-text",
    )
}

/// Where a line must go to outrank `rule`.
fn place_after(file: &Tracked, rule: Option<&RuleLine>) -> LinePlace {
    match (rule, &file.main().text.location) {
        (Some(rule), _) if rule.is_private() => LinePlace::Private,
        (Some(rule), Some(location)) if rule.directory_len > file.top_len => {
            LinePlace::Project(location.path[file.top_len..rule.directory_len].to_vec())
        }
        _ => LinePlace::Project(Vec::new()),
    }
}

fn line(file: &Tracked, place: LinePlace, attributes: &str) -> Option<AttributeLine> {
    let path = &file.main().text.location.as_ref()?.path[file.top_len..];
    let below = match &place {
        LinePlace::Private => path,
        LinePlace::Project(directory) => &path[directory.len()..],
    };
    Some(AttributeLine {
        text: format!("{} {attributes}", Pattern::File(below.to_vec())),
        place,
    })
}
