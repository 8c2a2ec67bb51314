//! What `--explain` tells of a file beyond its cause: the trouble that no conversion mends.

use anyhow::Result;
use eol::{Encoding, Ending, LoneCr, Options};

use super::Sides;
use super::{FileCopy, TextFile, kind};
use crate::classify::Treatment;
use crate::classify::{Protection, signs};
use crate::model::{EndingRule, Extent, FileKind, Location, Note, Oddity, Status, TextAttribute};

pub(super) fn notes(sides: &Sides) -> Result<Vec<Note>> {
    let Some(FileCopy { context, facts }) = sides.working.or(sides.staged) else {
        return Ok(Vec::new());
    };
    let mut notes = Vec::new();
    // As long as one copy is intact, the file can be mended.
    let mut copies = sides.working.iter().chain(&sides.staged);
    if copies.all(|copy| copy.facts.class().is_converted_png) {
        let committed = sides.staged.and_then(|_| sides.stored.committed());
        if committed.is_none_or(signs::is_converted_png) {
            notes.push(Note::ConvertedPng {
                is_committed: committed.is_some(),
            });
        }
    }
    let (git, survey) = (&context.rule().git, facts.survey());
    if let Some((ending, attribute)) = git.eol
        && let Some((EndingRule::Ending(other), section)) = context.rule().by_editor
        && ending != other
        && survey.is_text()
    {
        // An exception for a script or a batch file is meant.
        let is_exception = !attribute.is_catch_all() && section.is_catch_all();
        if !(is_exception && facts.class().protections.iter().any(Protection::is_format)) {
            notes.push(Note::RulesDisagree(attribute, section));
        }
    }
    if let Some((EndingRule::LeaveAlone | EndingRule::Unset, line)) = context.rule().ending_rule()
        && survey.is_text()
        && survey.counts.crlf > 0
        && facts.class().is_script
        && kind::classify(context, facts)? == FileKind::LeftAlone
    {
        notes.push(Note::ExemptScript(line));
    }
    let is_guessed = git.left_alone.is_none() && git.conversion() != Some(TextAttribute::Set);
    if survey.counts.cr > 0
        && is_guessed
        && !facts.class().holds_crs_beside_lf
        && facts
            .location()
            .is_some_and(|location| location.is_in_repository)
        && !matches!(
            kind::classify(context, facts)?,
            FileKind::Binary | FileKind::Exact | FileKind::TestData
        )
    {
        notes.push(Note::BinaryByLoneCr);
    }
    Ok(notes)
}

/// What else than its endings may be the trouble with a file that has `status`. A repository has
/// chosen its encodings, so there this is told only of a named file.
pub(super) fn oddities(copy: FileCopy, status: &Status) -> Result<Vec<Oddity>> {
    let FileCopy { context, facts } = copy;
    let is_walked_in_repository =
        |location: &Location| location.is_in_repository && location.named_len.is_some();
    if facts.location().is_some_and(is_walked_in_repository) {
        return Ok(Vec::new());
    }
    let survey = facts.survey();
    match status {
        Status::Skipped(skip) if skip.is_binary() => {
            let is_plainly_text = facts
                .class()
                .not_text
                .as_ref()
                .is_some_and(|not_text| not_text.is_plainly_text);
            return Ok(vec![Oddity::NotRead {
                skip: skip.clone(),
                is_plainly_text,
            }]);
        }
        _ if !survey.is_text() => return Ok(Vec::new()),
        _ => {}
    }
    let mut oddities = Vec::new();
    // What protects the file would be broken by any of the commands.
    let file = TextFile::counted(context, facts)?;
    if context.has_protections() && file.class.is_treated_as(Treatment::LeftAlone) {
        return Ok(oddities);
    }
    if survey.encoding.unit_len() > 1 {
        oddities.push(Oddity::Wide(survey.encoding));
    } else if survey.has_bom {
        oddities.push(Oddity::Utf8Bom);
    }
    if survey.encoding != Encoding::Legacy {
        let options = Options::new(Ending::Lf)
            .encoding(survey.encoding)
            .unicode_breaks(true);
        if let count @ 1.. = facts.try_converting(options, Extent::Whole)?.unicode_breaks {
            oddities.push(Oddity::UnicodeBreaks(count));
        }
    } else if survey.counts.total() == 0 && facts.head().contains(&0x85) {
        oddities.push(Oddity::LegacyNels);
    }
    // In a script, a log or an ignore file they are known to be data.
    let is_known = file.class.holds_lone_crs || file.class.holds_crs_beside_lf;
    if let count @ 1.. = file.endings.breaks(LoneCr::Detect).cr
        && file.endings.lfs() > 0
        && !is_known
    {
        oddities.push(Oddity::LoneCrs(count));
    }
    Ok(oddities)
}
