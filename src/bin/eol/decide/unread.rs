//! Whether it is a failure to skip an input that cannot be read as text.

use eol::Encoding;

use super::{Goal, Version};
use crate::classify::Treatment;
use crate::model::{EndingRule, Handling, Skip, Target};

/// Whether it is a failure to leave `file` alone for `skip`, if that is plainly text. A walk may
/// usually pass over what it cannot read.
pub(super) fn must_be_read(file: &Version, skip: &Skip) -> bool {
    let context = &file.context;
    if context.handling != Handling::Careful {
        return true;
    }
    let is_protected = context.has_protections()
        && [Treatment::KeepsExactBytes, Treatment::NeverLosesCrlf]
            .into_iter()
            .any(|treatment| file.class.is_treated_as(treatment));
    // What `--encoding` does not fit may be UTF-8 already, and can then stay where it is.
    let is_utf8 = matches!(skip, Skip::NotWide(_)) && !is_legacy_as_bytes(file);
    let may_stay = is_protected || (is_utf8 && context.config.output_directory.is_none());
    context.config.promises_all_text() && !may_stay && context.passed_over.is_none()
}

/// Whether `file` was to be read as UTF-16 or UTF-32, and is text in a code page.
fn is_legacy_as_bytes(file: &Version) -> bool {
    let as_bytes = file.class.not_text.as_ref().and_then(|own| own.as_bytes);
    as_bytes.is_some_and(|(encoding, _)| encoding == Encoding::Legacy)
}

/// Whether the input is skipped though it is plainly text, and may have the wrong endings.
pub(super) fn leaves_job_undone(file: &Version) -> bool {
    let (Some(_), Some(not_text)) = (file.why_not_read(), &file.class.not_text) else {
        return false;
    };
    let Some((_, counts)) = not_text.as_bytes else {
        return not_text.is_plainly_text;
    };
    if file.context.request().to_utf8 && is_legacy_as_bytes(file) {
        return true;
    }
    match (
        Goal::ASKED.target(file.context.request()),
        file.context.rule().ending_rule(),
    ) {
        (Some(Target::Ending(to)), _) | (None, Some((EndingRule::Ending(to), _))) => {
            counts.get(to) < counts.total()
        }
        (Some(_), _) => counts.is_mixed(),
        (None, _) => counts.lf < counts.total(),
    }
}
