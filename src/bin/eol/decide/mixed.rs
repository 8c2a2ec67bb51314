//! `--to committed` for a file that was committed with mixed endings.

use std::borrow::Cow;

use eol::{Bom, Ending, LoneCr};

use super::restore::{self, MAX_BYTES};
use super::{Version, align, options, rules};
use crate::model::{Edit, Plan, Skip, Status, TextAttribute};

/// It may end a DOS file, and is then no line.
const CTRL_Z: u8 = 0x1A;

/// Gives each line its committed ending back, if that makes git's diff shorter.
pub(super) fn decide(file: &Version) -> Plan {
    let Version {
        context, survey, ..
    } = file;
    let is_classic_mac = survey.counts.cr > 0 && survey.counts.cr == survey.counts.total();
    let is_restorable = survey.encoding.unit_len() == 1
        && !file.decoding.is_needed()
        && !is_classic_mac
        && file.len <= MAX_BYTES;
    let (Some(old), Some(new), true) = (
        context.committed.text.as_deref(),
        file.bytes.as_deref(),
        is_restorable,
    ) else {
        return Status::Skipped(Skip::CommittedMixed).into();
    };
    let mut restored = Cow::from(new);
    // Under `text`, git takes every CRLF out before it compares.
    if file.git().conversion() != Some(TextAttribute::Set) && new != old {
        let Some(text) = restore::endings_of(old, new) else {
            return Status::Skipped(Skip::CommittedMixed).into();
        };
        if text != *new && restore::shortens_diff(old, new, &text) {
            restored = text.into();
        }
    }
    let result = match with_other_changes(file, restored) {
        Ok(result) => result,
        Err(error) => return Status::Failed(error.to_string()).into(),
    };
    let Some((change, wanted)) = restore::first_difference(new, &result) else {
        return Status::Unchanged.into();
    };
    if let Some(why) = context.passed_over {
        return Status::Skipped(Skip::PassedOver(why)).into();
    }
    if let Some((rule, line)) = rules::deciding_rule(file) {
        return Status::Skipped(Skip::by_rule(rule, line)).into();
    }
    Plan {
        target: Some(wanted),
        edit: Some(Edit::Restore(result.into_owned())),
        ..Status::Differs(change).into()
    }
}

/// `text` with what the flags ask for beyond endings, such as a BOM. Each line keeps its ending.
fn with_other_changes<'a>(
    file: &Version,
    text: Cow<'a, [u8]>,
) -> Result<Cow<'a, [u8]>, eol::Error> {
    let (context, bom, encoding) = (&file.context, file.bom(), file.survey.encoding);
    let request = context.request();
    let lone_cr = request.lone_cr.unwrap_or(LoneCr::Keep);
    let final_newline = context.wants_final_newline();
    if matches!(bom, None | Some(Bom::Keep))
        && !final_newline
        && !request.unicode_breaks
        && lone_cr == LoneCr::Keep
    {
        return Ok(text);
    }
    let mut result = Vec::with_capacity(text.len());
    let mut ending = Ending::Lf;
    for line in align::lines(&text) {
        ending = restore::ending_of(line).unwrap_or(ending);
        let options = options::requested(request, bom, ending, encoding)
            .lone_cr(lone_cr)
            .final_newline(final_newline && line.iter().any(|&byte| byte != CTRL_Z));
        if result.is_empty() {
            result.extend_from_slice(&options.convert(line)?);
        } else {
            // After another byte, nothing in the line is taken for a BOM.
            let padded = [b" ", line].concat();
            result.extend_from_slice(&options.bom(Bom::Keep).convert(&padded[..])?[1..]);
        }
    }
    Ok(result.into())
}
