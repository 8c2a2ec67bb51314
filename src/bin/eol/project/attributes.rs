//! `.gitattributes`, as gitattributes(5) describes it.
//!
//! gix-attributes parses and matches. Its `Search` wants one mutable stack for one thread, so the
//! few lines that settle precedence and macros are here, over files that all threads share.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use eol::{Encoding, Ending};
use gix_attributes::{State, parse};

use super::encoding_names::{self, Family};
use super::file::RuleFile;
use super::glob::{Glob, MatchPath};
use super::pattern_index::PatternIndex;
use crate::model::{GitRule, RuleLine, TextAttribute};

/// Git passes over a line of this length or more.
const LONG_LINE: usize = 2048;

type Assignments = Vec<(String, State)>;

pub struct AttributeFile {
    base: usize,
    lines: Vec<(Glob, Assignments, &'static RuleLine)>,
    index: PatternIndex,
    macros: HashMap<String, Assignments>,
}

impl AttributeFile {
    /// Parses `bytes`, whose patterns start from the directory with a key of `base` bytes.
    pub(super) fn parse(
        path: &Path,
        bytes: &[u8],
        base: usize,
        has_macros: bool,
    ) -> Arc<AttributeFile> {
        let rule_file = RuleFile::new(path, base);
        let texts: Vec<&[u8]> = bytes
            .strip_prefix(Encoding::Utf8.bom())
            .unwrap_or(bytes)
            .split(|&byte| byte == b'\n')
            .collect();
        let mut lines: Vec<(Glob, _, _)> = Vec::new();
        let mut macros = HashMap::new();

        // Git warns of a line that it cannot parse, and goes on without it.
        for (kind, assignments, number) in parse(bytes).flatten() {
            let text = texts
                .get(number - 1)
                .copied()
                .unwrap_or_default()
                .trim_ascii_end();
            let assignments: Result<Assignments, _> = assignments
                .map(|each| each.map(|each| (each.name.as_str().to_owned(), each.state.to_owned())))
                .collect();
            let Ok(assignments) = assignments else {
                continue;
            };
            if text.len() >= LONG_LINE {
                continue;
            }
            match kind {
                parse::Kind::Macro(name) => {
                    macros.extend(has_macros.then(|| (name.as_str().to_owned(), assignments)))
                }
                parse::Kind::Pattern(pattern) => {
                    let words = String::from_utf8_lossy(text)
                        .split_whitespace()
                        .collect::<Vec<_>>()
                        .join(" ");
                    let source = rule_file.source(number, pattern.text.to_string(), &words);
                    lines.push((Glob::new(pattern), assignments, source));
                }
            }
        }
        let index = PatternIndex::new(lines.iter().map(|(glob, ..)| &glob.pattern.text[..]));
        Arc::new(AttributeFile {
            base,
            lines,
            index,
            macros,
        })
    }

    /// The length of the key of the directory that its patterns start from.
    pub(super) fn base(&self) -> usize {
        self.base
    }

    /// The patterns of its lines.
    pub(super) fn patterns(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().map(|(.., line)| line.pattern.as_str())
    }
}

/// Looks `entry` up in `files`, which come strongest first. Returns too how to read it, if
/// `working-tree-encoding` says that.
pub(super) fn resolve<'a>(
    files: impl Iterator<Item = &'a AttributeFile> + Clone,
    entry: &MatchPath,
) -> (GitRule, Option<Encoding>) {
    static UNSET: State = State::Unset;
    let mut decided: Vec<(&str, &State, &&'static RuleLine)> = Vec::new();
    let mut pending: Vec<(&str, &State)> = Vec::new();
    let borrowed = |assignments: &'a Assignments| {
        assignments
            .iter()
            .map(|(name, state)| (name.as_str(), state))
    };

    // The last word on an attribute counts, so everything is read backwards and the first is kept.
    for file in files.clone() {
        let candidates = file
            .index
            .candidates(entry.below(file.base))
            .map(|at| &file.lines[at]);
        for (_, assignments, source) in candidates.filter(|line| line.0.matches(entry, file.base)) {
            pending.extend(borrowed(assignments));
            while let Some((name, state)) = pending.pop() {
                if decided.iter().any(|earlier| earlier.0 == name) {
                    continue;
                }
                decided.push((name, state, source));
                if *state == State::Set {
                    match files.clone().find_map(|file| file.macros.get(name)) {
                        Some(assignments) => pending.extend(borrowed(assignments)),
                        None => pending.extend((name == "binary").then_some(("text", &UNSET))),
                    }
                }
            }
        }
    }

    let get = |name| {
        decided
            .iter()
            .find(|each| each.0 == name)
            .map(|&(_, state, source)| (state, source))
    };
    // Git stores UTF-8, so to it that is no encoding.
    let is_utf8 = |name: &[u8]| {
        ["", "utf-8", "utf8"]
            .iter()
            .any(|own| name.eq_ignore_ascii_case(own.as_bytes()))
    };
    let encoding = get("working-tree-encoding")
        .filter(|(state, _)| !value(state).is_some_and(is_utf8))
        .and_then(|(state, source)| Some((encoding_names::family(value(state)?), *source)));
    let mut git = GitRule {
        encoding: encoding.as_ref().map(|(_, line)| *line),
        filter: get("filter").and_then(|(state, line)| value(state).map(|_| *line)),
        ..GitRule::default()
    };
    let wide = match encoding {
        Some((Family::Foreign, source)) => {
            return (
                GitRule {
                    left_alone: Some(source),
                    ..git
                },
                None,
            );
        }
        Some((Family::Wide(encoding), _)) => Some(encoding),
        Some((Family::Plain, _)) | None => None,
    };

    // `crlf` is the old name of `text`, and counts only where that says nothing.
    let says_something = |(state, _): &(&State, _)| {
        matches!(state, State::Set | State::Unset)
            || matches!(value(state), Some(b"auto" | b"input"))
    };
    let text = get("text")
        .filter(says_something)
        .or(get("crlf").filter(says_something));
    let named = |found: Option<(&State, &&'static RuleLine)>, word: &[u8], ending| {
        found
            .filter(|(state, _)| value(state) == Some(word))
            .map(|(_, source)| (ending, *source))
    };
    let eol = named(get("eol"), b"lf", Ending::Lf)
        .or_else(|| named(get("eol"), b"crlf", Ending::Crlf))
        .or_else(|| named(text, b"input", Ending::Lf));
    if let Some((State::Unset, source)) = text {
        return (
            GitRule {
                left_alone: Some(source),
                enforced: eol
                    .filter(|(_, line)| std::ptr::eq(*line, *source))
                    .map(|(ending, _)| ending),
                ..git
            },
            wide,
        );
    }
    git.eol = eol;
    let by_text = text.map(|(state, source)| {
        let is_auto = value(state) == Some(b"auto");
        (
            if is_auto {
                TextAttribute::Auto
            } else {
                TextAttribute::Set
            },
            *source,
        )
    });
    git.text = by_text.or(git.eol.map(|(_, source)| (TextAttribute::Set, source)));
    (git, wide)
}

fn value(state: &State) -> Option<&[u8]> {
    match state {
        State::Value(value) => Some(value.as_ref().as_bstr()),
        _ => None,
    }
}
