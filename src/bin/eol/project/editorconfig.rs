//! `.editorconfig`: the two properties that are about line endings.

use std::path::Path;
use std::sync::Arc;

use ec4rs::{ConfigParser, ParseError, Section};
use eol::Ending;

use super::Loaded;
use super::file::{Kind, Origin, Trouble};
use super::glob::Entry;
use crate::model::Source;

/// One `.editorconfig`, parsed.
pub(super) struct EditorConfig {
    pub(super) is_root: bool,
    base: usize,
    sections: Vec<Setting>,
}

/// A section that sets at least one of the two. An unknown value, like `unset`, takes back what
/// came before.
struct Setting {
    section: Section,
    reach: Reach,
    ending: Option<Option<(Ending, Arc<Source>)>>,
    final_newline: Option<Option<Arc<Source>>>,
}

/// What a section's header shows at a glance. ec4rs allocates for every match, and the usual
/// headers need none to be tried on most files.
enum Reach {
    All,
    /// At most the files whose names end in one of these.
    EndsIn(Vec<u8>),
    Unknown,
}

impl Reach {
    fn of(header: &str) -> Reach {
        let glob = header
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
            .unwrap_or_default();
        let choices = match glob
            .strip_prefix("*.{")
            .and_then(|rest| rest.strip_suffix('}'))
        {
            Some(choices) if choices.contains(',') && !choices.contains(['{', '}', '[', '\\']) => {
                choices.split(',').collect()
            }
            _ => vec![glob],
        };
        let last = |choice: &str| choice.bytes().next_back().filter(u8::is_ascii_alphabetic);
        match glob {
            "*" => Reach::All,
            _ => choices
                .into_iter()
                .map(last)
                .collect::<Option<_>>()
                .map_or(Reach::Unknown, Reach::EndsIn),
        }
    }
}

impl Setting {
    fn applies_to(&self, path: &[u8]) -> bool {
        match &self.reach {
            Reach::All => true,
            Reach::EndsIn(letters) if !path.last().is_some_and(|last| letters.contains(last)) => {
                false
            }
            _ => self.section.applies_to(&*String::from_utf8_lossy(path)),
        }
    }
}

/// What `.editorconfig` says of one file.
#[derive(Default)]
pub struct Properties {
    pub ending: Option<(Ending, Arc<Source>)>,
    pub final_newline: Option<Arc<Source>>,
}

impl EditorConfig {
    /// `base` is the length of the key of its folder.
    pub(super) fn parse(path: &Path, bytes: &[u8], base: usize) -> Loaded<Arc<EditorConfig>> {
        // ec4rs stumbles on a comment in a legacy code page, and on a BOM before a section.
        let text = String::from_utf8_lossy(bytes);
        let text = text.trim_start_matches('\u{FEFF}');
        let invalid = |line: usize| Kind::Rules.problem(path, &Trouble::BadLine(line));

        let mut parser = ConfigParser::new(text.as_bytes()).map_err(|_| {
            let is_invalid = |line: &str| ConfigParser::new(line.as_bytes()).is_err();
            invalid(1 + text.lines().position(is_invalid).unwrap_or(0))
        })?;
        let (lines, origin): (Vec<&str>, _) = (text.lines().collect(), Origin::new(path, base));
        let mut sections = Vec::new();
        loop {
            // The parser has read the header of the section that comes next.
            let header_line = parser.line_no();
            let section = match parser.read_section() {
                Ok(section) => section,
                Err(ParseError::Eof) => break,
                Err(_) => return Err(invalid(parser.line_no())),
            };
            let header = lines.get(header_line - 1).map_or("", |line| line.trim());
            let source = |key: &str, value: &str| {
                let pattern = header
                    .trim_start_matches('[')
                    .rsplit_once(']')
                    .unwrap_or_default()
                    .0;
                origin.source(
                    header_line,
                    pattern.to_owned(),
                    &format!("{header} {key} = {value}"),
                )
            };
            let ending = value(&section, "end_of_line").map(|value| {
                let ending = value
                    .parse()
                    .ok()
                    .filter(|_| ["lf", "crlf", "cr"].contains(&value.as_str()))?;
                Some((ending, source("end_of_line", &value)))
            });
            let final_newline = value(&section, "insert_final_newline")
                .map(|value| (value == "true").then(|| source("insert_final_newline", &value)));
            if ending.is_some() || final_newline.is_some() {
                sections.push(Setting {
                    section,
                    reach: Reach::of(header),
                    ending,
                    final_newline,
                });
            }
        }
        Ok(Arc::new(EditorConfig {
            is_root: parser.is_root,
            base,
            sections,
        }))
    }
}

/// The value of `key`, in lower case. A comment behind it was allowed before version 0.15 of the
/// specification, and is still written.
fn value(section: &Section, key: &str) -> Option<String> {
    let value = section.props().get_raw_for_key(key).into_option()?;
    Some(value.split(['#', ';']).next()?.trim().to_ascii_lowercase())
}

/// Looks `entry` up in `files`, which come outermost first.
pub(super) fn resolve(files: &[Arc<EditorConfig>], entry: &Entry) -> Properties {
    let (mut ending, mut final_newline) = (None, None);
    for file in files.iter().rev() {
        let path = entry.below(file.base);
        for setting in file.sections.iter().rev() {
            let has_news = (ending.is_none() && setting.ending.is_some())
                || (final_newline.is_none() && setting.final_newline.is_some());
            if has_news && setting.applies_to(path) {
                ending = ending.or(setting.ending.as_ref());
                final_newline = final_newline.or(setting.final_newline.as_ref());
            }
        }
    }
    Properties {
        ending: ending.cloned().flatten(),
        final_newline: final_newline.cloned().flatten(),
    }
}
