//! What `--explain` tells of a tracked file beyond its cause: the trouble that no conversion mends.

use eol::Ending;

use super::{FileCopy, Tracked, Verdict, kind};
use crate::classify::{Protection, signs};
use crate::model::git_conversion::{has_crlf, without_crlf};
use crate::model::{EndingRule, FileKind, RuleLine, Skip, Status, TextAttribute, Trouble};

/// The line by which git changes a file that a walk leaves alone, unless the `verdict` has a cause for it.
fn damaging_line(file: &Tracked, verdict: &Verdict) -> Option<&'static RuleLine> {
    let copy @ FileCopy { git, stats, .. } = file.main();
    let is_at_risk = match &verdict.plan.status {
        // Git may store a batch file with LF, as long as it checks it out with CRLF.
        Status::Skipped(Skip::Protected(_)) => {
            !matches!(git.eol, Some((Ending::Crlf, line)) if !line.is_catch_all())
        }
        Status::Skipped(skip) => skip.is_binary(),
        _ => false,
    };
    let (_, line) = git.text?;
    (is_at_risk && verdict.repair.is_none() && !copy.is_named() && git.may_change(*stats))
        .then_some(line)
}

/// The ending that only the staged copy of `file` has, unless git's rule has given it that.
fn staged_flip(file: &Tracked) -> Option<Ending> {
    let (working, staged) = (file.working.as_ref()?, file.staged.as_ref()?);
    let had_crlf = has_crlf(file.head_bytes()?);
    if working.stats.has_crlf != had_crlf || staged.stats.has_crlf == had_crlf {
        return None;
    }
    match had_crlf {
        false => Some(Ending::Crlf),
        true => (staged.stats.has_lone_lf && !staged.is_converted()).then_some(Ending::Lf),
    }
}

/// `has_stale_entry` says that git has recorded another size for the file.
pub fn troubles(file: &Tracked, verdict: &Verdict, has_stale_entry: bool) -> Vec<Trouble> {
    let copy @ FileCopy { text, git, .. } = file.main();
    let (rule, class) = (text.context.rule(), &text.class);
    let mut found = Vec::from_iter(damaging_line(file, verdict).map(Trouble::GitWouldChange));
    // As long as one copy is intact, the file can be mended.
    let mut blobs = file.staged_bytes().into_iter().chain(file.head_bytes());
    if class.is_converted_png && blobs.all(signs::is_converted_png) {
        found.push(Trouble::ConvertedPng {
            is_committed: file.head.is_some(),
        });
    }
    if let (true, Some(bytes), Some(staged)) =
        (has_stale_entry, file.working_bytes(), file.staged_bytes())
        && (bytes == staged || (copy.is_converted() && without_crlf(bytes) == staged))
    {
        found.push(Trouble::StaleEntry);
    }
    if kind::is_binary(text) {
        return found;
    }
    if verdict.repair.is_none() {
        found.extend(staged_flip(file).map(Trouble::StagedFlip));
    }
    if let Some((ending, attribute)) = git.eol
        && let Some((EndingRule::Ending(other), section)) = rule.by_editor
        && ending != other
    {
        // An exception for a script or a batch file is meant.
        let is_exception = !attribute.is_catch_all() && section.is_catch_all();
        if !(is_exception && class.protections.iter().any(Protection::is_format)) {
            found.push(Trouble::RulesDisagree(attribute, section));
        }
    }
    if matches!(file.kind(), FileKind::Exact | FileKind::TestData) {
        return found;
    }
    if let Some((EndingRule::LeaveAlone | EndingRule::Unset, line)) = rule.ending_rule()
        && text.has_crlf()
        && class.is_script
        && !text.is_script_under_catch_all()
    {
        found.push(Trouble::ExemptScript(line));
    }
    let is_guessed = git.left_alone.is_none() && git.conversion() != Some(TextAttribute::Set);
    if text.survey.counts.cr > 0 && is_guessed && !class.holds_crs_beside_lf && file.top_len > 0 {
        found.push(Trouble::BinaryByLoneCr);
    }
    found
}
