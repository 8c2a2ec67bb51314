//! What `--explain` tells of a file beyond its cause: the trouble that no conversion mends.

use anyhow::Result;

use super::copies::Sides;
use super::{FileCopy, TextFile, kind, signs};
use crate::model::{EndingRule, FileKind, Note, TextAttribute};

pub(super) fn notes(sides: &Sides) -> Result<Vec<Note>> {
    let Some(FileCopy { context, facts }) = sides.working.or(sides.staged) else {
        return Ok(Vec::new());
    };
    let mut notes = Vec::new();
    // As long as one copy is intact, the file can be mended.
    let mut copies = sides.working.iter().chain(&sides.staged);
    if copies.all(|copy| signs::is_converted_png(copy.facts.head())) {
        let committed = sides.staged.and_then(|_| sides.stored.committed());
        if committed.is_none_or(signs::is_converted_png) {
            notes.push(Note::ConvertedPng {
                is_committed: committed.is_some(),
            });
        }
    }
    let (git, survey) = (&context.rule.git, facts.survey());
    if let Some((ending, attribute)) = git.eol
        && let Some((EndingRule::Ending(other), section)) = context.rule.by_editor
        && ending != other
        && survey.is_text()
    {
        // An exception for a script or a batch file is meant.
        let is_exception = !attribute.is_catch_all() && section.is_catch_all();
        if !(is_exception && TextFile::new(context, facts)?.has_format()) {
            notes.push(Note::RulesDisagree(attribute, section));
        }
    }
    if let Some((EndingRule::LeaveAlone | EndingRule::Unset, line)) = context.rule.ending_rule()
        && survey.is_text()
        && survey.counts.crlf > 0
        && TextFile::new(context, facts)?.is_script()
        && kind::of(context, facts)? == FileKind::LeftAlone
    {
        notes.push(Note::ExemptScript(line));
    }
    let is_guessed = git.left_alone.is_none() && git.conversion() != Some(TextAttribute::Set);
    if survey.counts.cr > 0
        && is_guessed
        && facts
            .location()
            .is_some_and(|location| location.is_in_repository)
        && !matches!(
            kind::of(context, facts)?,
            FileKind::Binary | FileKind::Exact | FileKind::TestData
        )
    {
        notes.push(Note::BinaryByLoneCr);
    }
    Ok(notes)
}
