//! Warning of lines in rule files that cannot mean what their author meant.

use std::collections::BTreeMap;
use std::path::Path;

use super::notes;
use super::shown;
use crate::sys::{self, escape};

/// Adds a note for each kind of mistake among the numbered `lines` of the file at `path`.
pub(super) fn warn(path: &Path, lines: impl Iterator<Item = (usize, String, &'static str)>) {
    let mut by_kind = BTreeMap::new();
    for (number, words, problem) in lines {
        by_kind.entry(problem).or_insert((number, words, 0)).2 += 1;
    }
    for (problem, (number, words, count)) in by_kind {
        let others = if count > 1 {
            format!(" (and {} more)", count - 1)
        } else {
            String::new()
        };
        notes::add(format!(
            "{}:{number}: {}{others}: {problem}",
            shown(path),
            escape::text(&words)
        ));
    }
}

/// Warns of the mistakes in the `.gitattributes` at `path`.
pub(super) fn warn_of_attributes(path: &Path, text: &[u8]) {
    let text = String::from_utf8_lossy(text);
    let lines = (1..)
        .zip(text.trim_start_matches('\u{FEFF}').lines())
        .filter_map(|(number, line)| {
            let words: Vec<&str> = line.split_whitespace().collect();
            let problem = attributes_problem(sys::parent_of(path), &words)?;
            Some((number, words.join(" "), problem))
        });
    warn(path, lines);
}

fn attributes_problem(directory: &Path, words: &[&str]) -> Option<&'static str> {
    let (pattern, attributes) = words.split_first()?;
    let is_about_endings = |word: &&str| {
        let name = word.trim_start_matches(['-', '!']).split('=').next();
        matches!(name, Some("text" | "eol" | "crlf" | "binary"))
    };
    if pattern.starts_with(['#', '"']) || !attributes.iter().any(is_about_endings) {
        return None;
    }
    let has = |start: &str, valid: &[&str]| {
        attributes
            .iter()
            .filter_map(|word| word.strip_prefix(start))
            .any(|value| !valid.contains(&value))
    };
    let names_directory = || {
        !pattern.contains(['*', '.']) && directory.join(pattern.trim_start_matches('/')).is_dir()
    };
    Some(if pattern.ends_with('/') || names_directory() {
        "in .gitattributes a directory's pattern does not reach its files; end it in /**"
    } else if pattern.starts_with('!') {
        "git ignores a pattern that starts with !; put a later line with the other attributes"
    } else if pattern.contains('{') && pattern.contains(',') {
        "git expands no braces; write a line for each choice"
    } else if attributes
        .iter()
        .any(|word| word.starts_with('=') || word.ends_with('='))
    {
        "git takes no blank beside =; take it out"
    } else if has("eol=", &["lf", "crlf"]) {
        "git knows only eol=lf and eol=crlf, in lower case"
    } else if has("text=", &["auto", "input"]) {
        "git knows only text, -text and text=auto; an ending is named with eol="
    } else {
        return None;
    })
}

/// What is wrong with a setting of `.editorconfig` in lower case, under `header`.
pub(super) fn editorconfig_problem(header: &[u8], key: &str, value: &str) -> Option<&'static str> {
    match key {
        "end_of_line" if !["lf", "crlf", "cr", "unset"].contains(&value) => {
            Some("EditorConfig knows only lf, crlf, cr and unset for it")
        }
        "insert_final_newline" if !["true", "false", "unset"].contains(&value) => {
            Some("EditorConfig knows only true, false and unset for it")
        }
        "end_of_line" | "insert_final_newline" if header.ends_with(b"/") => {
            Some("a header that ends in / matches no file; end it in /**")
        }
        "end-of-line" | "endofline" | "eol" | "line_ending" | "line_endings" => {
            Some("the key is end_of_line")
        }
        _ => None,
    }
}
