//! The table of a named file's endings: in `HEAD`, in the index, on disk and in a fresh checkout.

use eol::{Counts, Encoding, Survey};

use crate::model::{Forms, Outcome, Skip, Status, Trouble};
use crate::report::console::Console;
use crate::sys::escape;

pub(super) fn print(outcome: &Outcome, forms: &Forms, console: &mut Console) {
    let skip = match outcome.status() {
        Status::Skipped(skip) => Some(skip),
        _ => None,
    };
    // The CRs and LFs among the bytes of a binary file are no endings.
    let is_text =
        !skip.is_some_and(Skip::is_binary) && !outcome.troubles.contains(&Trouble::LfsPointer);
    if !is_text && outcome.filter.is_none() {
        return;
    }
    console.finding(&escape::leading_name(&outcome.path));
    let mut row = |label: &str, value: String| console.finding(&format!("  {label:<16}{value}"));
    if let Some(line) = outcome.filter {
        row(
            "in git:",
            "a filter holds the content, so its line endings are not known".to_owned(),
        );
        row("", format!("see {line}"));
    }
    if !is_text {
        return console.finding("");
    }
    let has_blobs = forms.is_in_repository && outcome.filter.is_none();
    if has_blobs {
        row("in HEAD:", endings(forms.committed));
        row("in the index:", endings(forms.staged));
    }
    row("on disk:", endings(forms.working));
    if has_blobs {
        row("fresh checkout:", endings(forms.checked_out));
    }
    let source = forms.source.map(|source| source.to_string());
    row("rule:", source.unwrap_or("none".to_owned()));
    if let Some(survey) = outcome.survey.filter(Survey::is_text) {
        row("encoding:", encoding(&survey));
    }
    if let Some(skip) = skip {
        for (part, label) in skip.to_string().split("; ").zip(["left alone:", ""]) {
            row(label, escape::text(part));
        }
    }
    console.finding("");
}

fn encoding(survey: &Survey) -> String {
    let bom = if survey.has_bom { ", with a BOM" } else { "" };
    match survey.encoding {
        Encoding::Legacy => format!("not UTF-8, so some legacy code page{bom}"),
        encoding => format!("{encoding}{bom}"),
    }
}

fn endings(counts: Option<Counts>) -> String {
    let Some(Counts { lf, crlf, cr, .. }) = counts else {
        return "absent".to_owned();
    };
    let found = [(lf, "LF"), (crlf, "CRLF"), (cr, "CR")]
        .into_iter()
        .filter(|(count, _)| *count > 0);
    match &Vec::from_iter(found)[..] {
        [] => "no line ending".to_owned(),
        [(_, ending)] => (*ending).to_owned(),
        mixed => {
            let parts: Vec<_> = mixed
                .iter()
                .map(|(count, ending)| format!("{count} {ending}"))
                .collect();
            format!("mixed: {}", parts.join(", "))
        }
    }
}
