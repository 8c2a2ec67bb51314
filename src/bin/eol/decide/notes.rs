//! What the user is told about a text that is converted, or needs no converting.

use eol::{Bom, Counts, Encoding, Ending, LoneCr, internal};

use super::wanted::Wanted;
use super::{Decoding, Version};
use crate::classify::{Treatment, signs};
use crate::model::{Handling, Note};

/// Every note for a text that nothing protects from `wanted`.
pub(super) fn gather(file: &Version, wanted: &Wanted, would_change: bool) -> Vec<Note> {
    let mut notes = refusals(file);
    // The cells of a file that has nothing to convert make no difference.
    if let Some(line) = file.unclosed_quote
        && (file.survey.counts.cr > 0
            || !internal::leaves_unchanged(&wanted.options(file), &file.survey))
    {
        notes.push(Note::UnclosedQuote { line });
    }
    if file.context.handling == Handling::AsAsked
        && file.context.request().csv.is_none()
        && file.is_csv()
    {
        let count = other_breaks_in_cells(file, wanted.to);
        notes.extend((count > 0).then_some(Note::KeptCellBreaks(count)));
    }
    if file.context.request().lone_cr.is_none() {
        add_lone_cr_notes(file, wanted, &mut notes);
    }
    if keeps_bom_before_shebang(file) {
        notes.push(Note::BomBeforeShebang);
    }
    if !would_change && !notes.is_empty() && is_never_touched(file) {
        notes.clear();
    }
    notes
}

/// How many breaks inside the cells of a CSV file are not the ending `to`.
fn other_breaks_in_cells(file: &Version, to: Ending) -> u64 {
    let others = |counts: Counts| match to {
        Ending::Lf => counts.crlf + counts.cr,
        Ending::Crlf => counts.lf + counts.cr,
        Ending::Cr => counts.lf + counts.crlf,
    };
    others(file.survey.counts).saturating_sub(others(file.endings.counts))
}

/// Whether a walk would leave the file alone under any flags, so that advice on it would not work.
fn is_never_touched(file: &Version) -> bool {
    file.context.has_protections() && file.class.is_treated_as(Treatment::KeepsExactBytes)
}

fn keeps_bom_before_shebang(file: &Version) -> bool {
    let is_removable = file.survey.encoding.unit_len() == 1 && file.bom() != Some(Bom::Remove);
    let after_bom = file.head.strip_prefix(Encoding::Utf8.bom());
    is_removable && after_bom.is_some_and(signs::has_shebang)
}

/// What was asked and cannot be done to this text.
fn refusals(file: &Version) -> Vec<Note> {
    let request = file.context.request();
    let survey = &file.survey;
    let is_legacy = file.encoding() == Encoding::Legacy;
    let mut notes = Vec::new();
    if file.bom() == Some(Bom::Add) && is_legacy && !survey.has_bom {
        notes.push(Note::BomNotAdded);
    }
    if file.bom() == Some(Bom::Remove)
        && survey.has_bom
        && survey.encoding.unit_len() > 1
        && !request.to_utf8
    {
        notes.push(Note::BomNotRemoved(survey.encoding));
    }
    if let Some(name) = file
        .class
        .declared_encoding
        .as_ref()
        .filter(|_| file.becomes_utf8())
    {
        notes.push(Note::StaleDeclaration(name.clone()));
    }
    if let Decoding::AlreadyUtf8(code_page) = file.decoding {
        notes.push(Note::NotDecoded(code_page.to_string()));
    }
    if request.unicode_breaks && is_legacy {
        notes.push(Note::NoUnicodeBreaks);
    }
    notes
}

/// Says what `--lone-cr auto` makes of the CRs that may be either data or line breaks.
fn add_lone_cr_notes(file: &Version, wanted: &Wanted, notes: &mut Vec<Note>) {
    // Under `Keep`, the rule is sure that they are data.
    if wanted.to == Ending::Cr || wanted.lone_cr == LoneCr::Keep {
        return;
    }
    let endings = &file.endings;
    let (kept, breaks) = (
        endings.kept_crs(wanted.lone_cr),
        endings.breaks(wanted.lone_cr).cr,
    );
    if breaks > 0 && endings.lfs() > 0 {
        notes.push(Note::ConvertedCrs(breaks));
    }
    if kept > 0 {
        notes.push(Note::KeptCrs(kept));
    }
}
