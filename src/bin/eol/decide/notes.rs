//! What the user is told about a text that is converted, or needs no converting.

use eol::{Bom, Encoding, Ending, LoneCr};

use super::Case;
use super::plan::Plan;
use crate::model::{Facts, Note, Origin};

/// Every note for a text that nothing protects.
pub(super) fn of(case: &Case, facts: &Facts, plan: &Plan) -> Vec<Note> {
    let mut notes = refusals(case, facts);
    notes.extend(
        facts
            .unclosed_quote
            .map(|line| Note::UnclosedQuote { line }),
    );
    if case.request.lone_cr.is_none() {
        notes.extend(about_lone_crs(case, facts, plan));
    }
    notes
}

/// What was asked and cannot be done to this text.
fn refusals(case: &Case, facts: &Facts) -> Vec<Note> {
    let (request, survey) = (case.request, &facts.survey);
    let is_legacy = survey.encoding == Encoding::Legacy;
    let needs_bom = survey.has_bom && survey.encoding.unit_len() > 1 && !request.to_utf8;
    let notes = [
        (request.bom == Bom::Add && is_legacy && !survey.has_bom).then_some(Note::BomNotAdded),
        (request.bom == Bom::Remove && needs_bom).then_some(Note::BomNotRemoved(survey.encoding)),
        (request.unicode_breaks && is_legacy).then_some(Note::NoUnicodeBreaks),
    ];
    notes.into_iter().flatten().collect()
}

/// What `--lone-cr auto` chose, where another mode would have given another result.
fn about_lone_crs(case: &Case, facts: &Facts, plan: &Plan) -> Option<Note> {
    let endings = &facts.endings;
    if endings.counts.cr == 0 {
        return None;
    }
    match plan.lone_cr {
        LoneCr::Keep => (plan.to != Ending::Cr).then_some(Note::KeptCrs(endings.counts.cr)),
        LoneCr::Merge => Some(Note::Merged),
        _ => (case.origin == Origin::Stream && endings.cr_cr_lf > 0).then_some(Note::CouldMerge),
    }
}
