//! What kind of file a text is, as far as git's conversion can harm it.

use crate::classify::{Protection, Treatment};
use crate::decide::Version;
use crate::model::{EndingRule, FileKind};

pub fn kind(text: &Version) -> FileKind {
    let rule = text.context.rule().ending_rule();
    let is_ruled =
        matches!(rule, Some((EndingRule::Ending(_), line)) if text.is_singled_out_by(line));
    let in_force = || {
        protections(text)
            .iter()
            .filter(|own| own.is_seal() || !is_ruled)
    };
    let has = |treatment| in_force().any(|own| own.treatment == treatment);
    let is_left_by_rule = matches!(rule, Some((EndingRule::LeaveAlone | EndingRule::Unset, _)))
        && !text.is_script_under_catch_all();
    if in_force().any(|own| own.fails_no_check) {
        FileKind::TestData
    } else if is_binary(text) {
        FileKind::Binary
    } else if text.context.passed_over.is_some() {
        FileKind::KeepsCrlf
    } else if has(Treatment::KeepsExactBytes) {
        FileKind::Exact
    } else if has(Treatment::NeverLosesCrlf) || is_left_by_rule || has_endings_as_data(text) {
        FileKind::KeepsCrlf
    } else if text.needs_lf() {
        FileKind::NeedsLf
    } else {
        FileKind::Text
    }
}

/// Whether git cannot convert `text` without damage, as it cannot UTF-16 that it does not decode.
pub(super) fn is_binary(text: &Version) -> bool {
    let is_wide = text.survey.encoding.unit_len() > 1 && text.context.rule().git.encoding.is_none();
    !text.survey.is_text() || is_wide || text.is_taken_for_key()
}

/// Whether a walk keeps some endings of `text` that git would convert: breaks in CSV cells, or CRs
/// before an LF, of which git takes one off at each `git add`.
pub(super) fn has_endings_as_data(text: &Version) -> bool {
    let all = text.survey.counts;
    (text.endings.cr_cr_lf > 0 && text.class.holds_crs_beside_lf)
        || all.lf + all.crlf != text.endings.lfs()
}

/// The format of `text`, if that needs CRLF whatever git stores.
pub(super) fn crlf_format<'a>(text: &'a Version) -> Option<&'a Protection> {
    let counts = |_: &_| text.context.has_rules() && kind(text) != FileKind::TestData;
    text.class.crlf_format().filter(counts)
}

/// Whether a signature or a checksum records the exact bytes of `text`.
pub(super) fn is_sealed(text: &Version) -> bool {
    protections(text).iter().any(Protection::is_seal)
}

/// All that would protect `text` in a walk, strongest first.
fn protections<'a>(text: &'a Version) -> &'a [Protection] {
    if text.context.has_rules() {
        &text.class.protections
    } else {
        &[]
    }
}
