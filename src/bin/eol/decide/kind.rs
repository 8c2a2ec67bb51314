//! Telling what kind of file it is, as far as the harm of a wrong ending goes.

use anyhow::Result;

use super::Facts;
use super::protections;
use super::{FileContext, TextFile, rules};
use crate::classify::Protection;
use crate::classify::Treatment;
use crate::model::{EndingRule, FileKind};

pub(super) fn classify(context: &FileContext, facts: &dyn Facts) -> Result<FileKind> {
    let survey = facts.survey();
    if !survey.is_text() || (survey.encoding.unit_len() > 1 && !context.rule().git.is_reencoded) {
        return Ok(FileKind::Binary);
    }
    if context.passed_over.is_some() {
        return Ok(FileKind::LeftAlone);
    }
    let file = TextFile::counted(context, facts)?;
    let by_protection = |protection: &Protection| match protection.treatment {
        _ if protection.is_test_data() => Some(FileKind::TestData),
        Treatment::LeftAlone => Some(FileKind::Exact),
        Treatment::NeverLosesCrlf => Some(FileKind::LeftAlone),
        _ => None,
    };
    let mut protections = protections::of_text(&file).to_vec();
    let rule = context.rule().ending_rule();
    if let Some((EndingRule::Ending(_), line)) = rule
        && facts
            .location()
            .is_some_and(|location| rules::is_specific(line, location))
    {
        protections.retain(Protection::is_seal);
    }
    // A patch among test data is still a patch.
    if let Some(kind) = protections
        .iter()
        .filter_map(by_protection)
        .min_by_key(|kind| *kind != FileKind::Exact)
    {
        return Ok(kind);
    }
    let is_left_by_rule = matches!(rule, Some((EndingRule::LeaveAlone | EndingRule::Unset, _)));
    Ok(
        if is_left_by_rule || file.endings_that_are_data()?.is_some() {
            FileKind::LeftAlone
        } else if file.needs_lf() {
            FileKind::NeedsLf
        } else {
            FileKind::Text
        },
    )
}
