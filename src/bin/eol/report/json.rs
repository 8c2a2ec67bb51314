//! `--format json`: an object a line, always with every key.

use std::fmt::Write;
use std::path::Path;

use eol::Survey;
use serde_json::{Value, json};

use super::console::Console;
use crate::model::{Cause, Note, Outcome, Skip, Status};
use crate::sys::escape;

/// Prints the object for `outcome`, unless that is about a directory.
pub fn print(outcome: &Outcome, console: &mut Console) {
    if *outcome.status() != Status::Skipped(Skip::Repository) {
        console.finding(&line(outcome));
    }
}

fn line(outcome: &Outcome) -> String {
    let status = match outcome.status() {
        Status::Converted(_) => "converted",
        Status::Differs(_) => "differs",
        Status::Unchanged => "unchanged",
        Status::Skipped(_) => "skipped",
        Status::Blocked(_) | Status::Failed(_) => "failed",
    };
    // The key `cr` gives that count already.
    let notes = outcome
        .plan
        .notes
        .iter()
        .filter(|note| !matches!(note, Note::ConvertedCrs(_)));
    // The finding itself says how the file is saved or stored.
    let by_git = outcome
        .cause()
        .filter(|cause| !matches!(cause, Cause::Saved | Cause::Stored(_)));
    let reasons: Vec<String> = outcome
        .reason()
        .into_iter()
        .chain(by_git.map(|cause| cause.to_string()))
        .chain(notes.map(ToString::to_string))
        .collect();
    let survey = outcome.survey.as_ref();
    let fields: [(&str, Value); 12] = [
        ("path", json!(path(&outcome.path))),
        ("status", json!(status)),
        ("lf", json!(survey.map(|survey| survey.counts.lf))),
        ("crlf", json!(survey.map(|survey| survey.counts.crlf))),
        ("cr", json!(survey.map(|survey| survey.counts.cr))),
        ("encoding", json!(survey.and_then(encoding))),
        ("bom", json!(survey.map(|survey| survey.has_bom))),
        (
            "final_newline",
            json!(survey.map(|survey| survey.final_ending.is_some())),
        ),
        (
            "target",
            json!(
                outcome
                    .plan
                    .target
                    .map(|ending| ending.to_string().to_lowercase())
            ),
        ),
        ("line", json!(outcome.change().map(|change| change.line))),
        (
            "reason",
            json!((!reasons.is_empty()).then(|| reasons.join("; "))),
        ),
        ("cause", json!(outcome.cause().map(Cause::key))),
    ];
    let fields = fields.map(|(key, value)| format!("\"{key}\":{value}"));
    harmless(&format!("{{{}}}", fields.join(",")))
}

/// The encoding's name, unless the file is binary and nothing named one.
pub fn encoding(survey: &Survey) -> Option<String> {
    (survey.is_text() || survey.has_bom).then(|| survey.encoding.to_string().to_lowercase())
}

/// JSON has no place for bytes that are not UTF-8. In a name that has any, each is written `\xE9`
/// and each backslash is doubled, so that the bytes can be had back.
pub fn path(path: &Path) -> String {
    path.to_str().map_or_else(
        || escape::spelled_out(path.as_os_str(), |valid| valid.replace('\\', r"\\")),
        str::to_owned,
    )
}

/// Escapes what JSON would allow as it is, and a terminal or a CI log would act on.
pub fn harmless(json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    for (at, character) in json.char_indices() {
        if escape::is_hazard(character)
            || (character == '#' && escape::completes_log_command(&json[at + 1..]))
        {
            let _ = write!(out, "\\u{:04x}", u32::from(character));
        } else {
            out.push(character);
        }
    }
    out
}
