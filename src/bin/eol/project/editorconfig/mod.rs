//! `.editorconfig`: the three properties that bear on line endings.

mod glob;
mod lines;

use std::path::Path;
use std::sync::Arc;

use eol::{Bom, Encoding, Ending};

use super::file::{ReadError, RuleFile, RuleFileKind};
use super::glob::MatchPath;
use super::pattern_index::PatternIndex;
use super::{Loaded, mistakes};
use crate::model::{Charset, EndingRule, RuleLine};
use glob::SectionGlob;
use lines::Line;

pub(super) struct EditorConfig {
    pub(super) is_root: bool,
    /// The length of the key of its directory.
    base: usize,
    /// The sections that set one of the three, in order.
    sections: Vec<Section>,
    index: PatternIndex,
}

struct Section {
    header: Vec<u8>,
    /// `None` for `[*]`, which matches every file.
    glob: Option<SectionGlob>,
    settings: Settings,
}

/// What some sections set. An unknown value is `Some(None)`: it takes back what came before.
#[derive(Clone, Copy, Default)]
struct Settings {
    ending: Option<Option<(EndingRule, &'static RuleLine)>>,
    final_newline: Option<Option<&'static RuleLine>>,
    charset: Option<Option<(Charset, &'static RuleLine)>>,
}

/// What `.editorconfig` says of one file.
#[derive(Default)]
pub(super) struct Properties {
    pub(super) ending: Option<(EndingRule, &'static RuleLine)>,
    pub(super) final_newline: Option<&'static RuleLine>,
    pub(super) charset: Option<(Charset, &'static RuleLine)>,
}

impl EditorConfig {
    /// Parses `text`, which lies at `path` in the directory with a key of `base` bytes.
    pub(super) fn parse(path: &Path, text: &[u8], base: usize) -> Loaded<Arc<EditorConfig>> {
        let rule_file = RuleFile::new(path, base);
        let mut is_root = false;
        let mut sections: Vec<(usize, &[u8], Settings)> = Vec::new();
        for (number, line) in lines::lines(text) {
            match (line, sections.last_mut()) {
                (Line::Invalid, _) => {
                    return Err(RuleFileKind::Rules.problem(path, &ReadError::BadLine(number)));
                }
                (Line::Header(header), _) => sections.push((number, header, Settings::default())),
                (Line::Pair { key, value }, None) => {
                    is_root |=
                        key.eq_ignore_ascii_case(b"root") && value.eq_ignore_ascii_case(b"true");
                }
                (Line::Pair { key, value }, Some((number, header, settings))) => {
                    let [key, value] =
                        [key, value].map(|word| String::from_utf8_lossy(word).to_ascii_lowercase());
                    settings.set(&key, &value, || {
                        let header = String::from_utf8_lossy(header);
                        rule_file.source(
                            *number,
                            header.to_string(),
                            &format!("[{header}] {key} = {value}"),
                        )
                    });
                }
            }
        }
        let relevant = sections
            .into_iter()
            .filter(|(.., settings)| settings.adds_to(&Settings::default()));
        let sections = relevant.map(|(_, header, settings)| Section {
            header: header.to_vec(),
            glob: (header != b"*").then(|| SectionGlob::new(header)),
            settings,
        });
        let sections: Vec<_> = sections.collect();
        let index = PatternIndex::new(sections.iter().map(|section| &section.header[..]));
        Ok(Arc::new(EditorConfig {
            is_root,
            base,
            sections,
            index,
        }))
    }

    /// Warns of the settings in `text` that can have no effect.
    pub(super) fn warn_of_mistakes(path: &Path, text: &[u8]) {
        let mut header = &[][..];
        let problems = lines::lines(text).filter_map(|(number, line)| {
            match line {
                Line::Header(own) => header = own,
                Line::Pair { key, value } => {
                    let [key, value] =
                        [key, value].map(|word| String::from_utf8_lossy(word).to_ascii_lowercase());
                    let problem = mistakes::editorconfig_problem(header, &key, &value)?;
                    return Some((number, format!("{key} = {value}"), problem));
                }
                Line::Invalid => {}
            }
            None
        });
        mistakes::warn(path, problems);
    }

    /// The names, such as `*.sln` and `Makefile`, that its headers give an ending to.
    pub(super) fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for section in self
            .sections
            .iter()
            .filter(|section| section.settings.ending.is_some())
        {
            let header = String::from_utf8_lossy(&section.header);
            let (start, choices) = header
                .strip_suffix('}')
                .and_then(|rest| rest.split_once('{'))
                .unwrap_or(("", &header));
            names.extend(choices.split(',').map(|choice| format!("{start}{choice}")));
        }
        names
    }
}

impl Settings {
    fn set(&mut self, key: &str, value: &str, source: impl Fn() -> &'static RuleLine) {
        match key {
            "end_of_line" => {
                let verdict = match value {
                    "lf" => Some(EndingRule::Ending(Ending::Lf)),
                    "crlf" => Some(EndingRule::Ending(Ending::Crlf)),
                    "cr" => Some(EndingRule::Ending(Ending::Cr)),
                    "unset" => Some(EndingRule::Unset),
                    _ => None,
                };
                self.ending = Some(verdict.map(|verdict| (verdict, source())));
            }
            "insert_final_newline" => self.final_newline = Some((value == "true").then(source)),
            "charset" => {
                let charset = match value {
                    "utf-16le" => Some(Charset::Wide(Encoding::Utf16Le)),
                    "utf-16be" => Some(Charset::Wide(Encoding::Utf16Be)),
                    "utf-8" => Some(Charset::Utf8(Bom::Remove)),
                    "utf-8-bom" => Some(Charset::Utf8(Bom::Add)),
                    "latin1" => Some(Charset::Latin1),
                    _ => None,
                };
                self.charset = Some(charset.map(|charset| (charset, source())));
            }
            _ => {}
        }
    }

    /// Whether these set something that `known` does not.
    fn adds_to(&self, known: &Settings) -> bool {
        (self.ending.is_some() && known.ending.is_none())
            || (self.final_newline.is_some() && known.final_newline.is_none())
            || (self.charset.is_some() && known.charset.is_none())
    }
}

/// Looks `entry` up in `files`, which come outermost first.
pub(super) fn resolve(files: &[Arc<EditorConfig>], entry: &MatchPath) -> Properties {
    // The last word counts, so everything is read backwards and the first is kept.
    let mut known = Settings::default();
    for file in files.iter().rev() {
        let path = entry.below(file.base - 1);
        for Section { glob, settings, .. } in
            file.index.candidates(path).map(|at| &file.sections[at])
        {
            if settings.adds_to(&known) && glob.as_ref().is_none_or(|glob| glob.matches(path)) {
                known.ending = known.ending.or(settings.ending);
                known.final_newline = known.final_newline.or(settings.final_newline);
                known.charset = known.charset.or(settings.charset);
            }
        }
    }
    Properties {
        ending: known.ending.flatten(),
        final_newline: known.final_newline.flatten(),
        charset: known.charset.flatten(),
    }
}
