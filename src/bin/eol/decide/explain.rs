//! What `--explain` tells of a file beyond its cause: the trouble that no conversion mends.

use super::File;
use crate::classify::{Protection, signs};
use crate::model::{EndingRule, FileKind, Note, TextAttribute};

pub(super) fn notes(file: &File) -> Vec<Note> {
    let version = file.main_version();
    let (rule, git, class) = (version.context.rule(), version.git(), &version.class);
    let mut notes = Vec::new();
    // As long as one copy is intact, the file can be mended.
    let committed = file.stored.committed.as_deref();
    let mut blobs = file.stored.staged.as_deref().into_iter().chain(committed);
    if class.is_converted_png && blobs.all(|blob| signs::is_converted_png(blob)) {
        notes.push(Note::ConvertedPng {
            is_committed: committed.is_some(),
        });
    }
    if !version.survey.is_text() {
        return notes;
    }
    if let Some((ending, attribute)) = git.eol
        && let Some((EndingRule::Ending(other), section)) = rule.by_editor
        && ending != other
    {
        // An exception for a script or a batch file is meant.
        let is_exception = !attribute.is_catch_all() && section.is_catch_all();
        if !(is_exception && class.protections.iter().any(Protection::is_format)) {
            notes.push(Note::RulesDisagree(attribute, section));
        }
    }
    let kind = version.kind_in_force();
    if let Some((EndingRule::LeaveAlone | EndingRule::Unset, line)) = rule.ending_rule()
        && version.survey.counts.crlf > 0
        && class.is_script
        && kind == FileKind::KeepsCrlf
    {
        notes.push(Note::ExemptScript(line));
    }
    let is_guessed = git.left_alone.is_none() && git.conversion() != Some(TextAttribute::Set);
    if version.survey.counts.cr > 0
        && is_guessed
        && !class.holds_crs_beside_lf
        && version
            .location
            .as_ref()
            .is_some_and(|location| location.is_in_repository)
        && !matches!(
            kind,
            FileKind::Binary | FileKind::Exact | FileKind::TestData
        )
    {
        notes.push(Note::BinaryByLoneCr);
    }
    notes
}
