//! What keeps a text from being converted: the project's rules, and the built-in ones.

use eol::{Bom, Encoding, Ending};

use super::Case;
use super::plan::Plan;
use crate::model::{BuiltIn, Facts, Skip, Verdict};

const PATCH: BuiltIn = BuiltIn("*.patch, *.diff and *.rej stay as they are");
const NEEDS_CRLF: BuiltIn = BuiltIn("*.bat, *.cmd, *.ics, *.vcf and *.eml never lose CRLF");
const SCRIPT: BuiltIn = BuiltIn("a file that starts with #! never gains CR or a BOM");
const RULE_FILE: BuiltIn = BuiltIn("ignore and rule files never get CR endings");

/// Why the text may not be converted as planned.
pub(super) fn why_left_alone(case: &Case, facts: &Facts, plan: &Plan) -> Option<Skip> {
    if case.is_backup {
        return Some(Skip::Backup);
    }
    if let Some((verdict, source)) = &case.rule.verdict
        && *verdict != Verdict::Ending(plan.to)
    {
        return Some(Skip::Rule(source.clone()));
    }
    case.has_protections
        .then(|| built_in(case, facts, plan.to))
        .flatten()
        .map(Skip::BuiltIn)
}

fn built_in(case: &Case, facts: &Facts, to: Ending) -> Option<BuiltIn> {
    let head = &facts.head[..];
    let has_no_rule = case.rule.verdict.is_none();
    let is_script = head
        .strip_prefix(Encoding::Utf8.bom())
        .unwrap_or(head)
        .starts_with(b"#!");
    let loses_crlf = to != Ending::Crlf && facts.survey.counts.crlf > 0;
    let rule_files = [
        ".gitignore",
        ".ignore",
        ".eolignore",
        ".gitattributes",
        ".editorconfig",
    ];
    let rows = [
        (
            PATCH,
            has_no_rule && case.has_extension(&["patch", "diff", "rej"]),
        ),
        (
            NEEDS_CRLF,
            has_no_rule && loses_crlf && case.has_extension(&["bat", "cmd", "ics", "vcf", "eml"]),
        ),
        (SCRIPT, has_no_rule && to != Ending::Lf && is_script),
        (
            SCRIPT,
            case.request.bom == Bom::Add && head.starts_with(b"#!"),
        ),
        (
            RULE_FILE,
            to == Ending::Cr && rule_files.iter().any(|name| case.real_path.ends_with(name)),
        ),
    ];
    rows.into_iter()
        .find_map(|(rule, applies)| applies.then_some(rule))
}
