//! `--format sarif` and `--format gitlab`: one JSON document for the whole run.

use std::path::Path;

use serde_json::{Value, json};

use super::console::Console;
use super::finding::{Finding, Level};
use super::json;
use crate::model::{Format, counted};

/// The id and the description of each rule: that for findings, and that for files which failed.
const RULES: [(&str, &str); 2] = [
    (
        "line-endings",
        "The file has other line endings than it should have.",
    ),
    ("failure", "The file could not be checked or converted."),
];

/// GitHub rejects a SARIF run with more than 25,000 results.
const MAX_SARIF_RESULTS: u64 = 24_999;

/// The document of a run, which is printed as its findings come.
#[derive(Default)]
pub struct Document {
    findings: u64,
}

impl Document {
    pub fn add(&mut self, finding: &Finding, format: Format, console: &mut Console) {
        self.findings += 1;
        let item = match format {
            Format::Sarif if self.findings > MAX_SARIF_RESULTS => return,
            Format::Sarif => sarif_result(finding),
            _ => code_quality_issue(finding),
        };
        let before = if self.findings == 1 {
            start(format)
        } else {
            ","
        };
        console.finding_bytes(format!("{before}{}", json::harmless(&item.to_string())).as_bytes());
    }

    /// Ends the document, if `format` is one.
    pub fn finish(&self, format: Format, console: &mut Console) {
        let start = if self.findings == 0 {
            start(format)
        } else {
            ""
        };
        match format {
            Format::Gitlab => console.finding(&format!("{start}]")),
            Format::Sarif => {
                let warning = self.warning();
                console.finding(&format!("{start}{}", sarif_end(warning.as_deref())));
                if let Some(warning) = warning {
                    console.message(&format!("note: {warning}"));
                }
            }
            _ => {}
        }
    }

    fn warning(&self) -> Option<String> {
        let left_out = self
            .findings
            .checked_sub(MAX_SARIF_RESULTS)
            .filter(|&count| count > 0)?;
        Some(format!(
            "the SARIF log leaves out {}, since GitHub takes 25,000 at most; JSON has all",
            counted(left_out, "finding")
        ))
    }
}

/// What comes before the first finding.
fn start(format: Format) -> &'static str {
    match format {
        Format::Sarif => {
            r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"results":["#
        }
        _ => "[",
    }
}

fn rule_id(finding: &Finding) -> &'static str {
    RULES[usize::from(finding.line.is_none())].0
}

/// What comes after the last result.
fn sarif_end(warning: Option<&str>) -> String {
    let rules = RULES.map(|(id, text)| {
json!({
            "id": id,
            "shortDescription": { "text": text },
            "fullDescription": { "text": text },
            "help": { "text": "Run eol on your own machine, which prints the command that fixes this." },
        })
});
    let tool = json!({ "driver": { "name": "eol", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
    let invocations = warning.map(|text| {
        let notification = json!({ "level": "warning", "message": { "text": text } });
        let invocation =
            json!({ "executionSuccessful": true, "toolExecutionNotifications": [notification] });
        format!(r#","invocations":[{invocation}]"#)
    });
    format!(r#"],"tool":{tool}{}}}]}}"#, invocations.unwrap_or_default())
}

fn sarif_result(finding: &Finding) -> Value {
    let level = match finding.level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Notice => "note",
    };
    // In a SARIF message, braces make placeholders and brackets make links.
    let text = [("{", "{{"), ("}", "}}"), ("[", "\\["), ("]", "\\]")]
        .iter()
        .fold(finding.reason.clone(), |text, (special, escaped)| {
            text.replace(special, escaped)
        });
    json!({
        "ruleId": rule_id(finding),
        "level": level,
        "message": { "text": text },
        "locations": [{ "physicalLocation": {
            "artifactLocation": { "uri": uri(&finding.path) },
            "region": { "startLine": finding.line.unwrap_or(1) },
        } }],
    })
}

fn code_quality_issue(finding: &Finding) -> Value {
    let severity = match finding.level {
        Level::Error => "major",
        Level::Warning => "minor",
        Level::Notice => "info",
    };
    json!({
        "description": finding.reason,
        "check_name": rule_id(finding),
        // A file has one finding, which stays the same one when its line moves.
        "fingerprint": format!("eol:{}:{}", rule_id(finding), uri(&finding.path)),
        "severity": severity,
        "location": {
            "path": json::path(&finding.path).replace(std::path::MAIN_SEPARATOR, "/"),
            "lines": { "begin": finding.line.unwrap_or(1) },
        },
    })
}

/// `path` as a URI reference, with every byte that is not plain in percent-encoding.
fn uri(path: &Path) -> String {
    let mut uri = String::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        match char::from(byte) {
            separator if std::path::is_separator(separator) => uri.push('/'),
            plain @ ('0'..='9' | 'A'..='Z' | 'a'..='z' | '-' | '.' | '_' | '~') => uri.push(plain),
            ':' if path.is_absolute() => uri.push(':'),
            _ => uri += &format!("%{byte:02X}"),
        }
    }
    if path.is_absolute() {
        format!("file:///{}", uri.trim_start_matches('/'))
    } else {
        uri
    }
}
