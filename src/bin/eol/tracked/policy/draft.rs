//! The text of a `.gitattributes` while lines are added to it.

use std::collections::HashSet;

use eol::{Counts, Encoding, Ending};

pub(super) struct Draft {
    ending: &'static [u8],
    lines: Vec<Line>,
    /// How many lines come before the exceptions that the user's own lines are to outrank.
    after_catch_alls: usize,
}

struct Line {
    /// With its ending, if it has one.
    text: Vec<u8>,
    is_new: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    AfterCatchAlls,
    Last,
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// The attribute that `word` sets, unsets or resets.
fn attribute(word: &[u8]) -> &[u8] {
    let word = word
        .strip_prefix(b"-")
        .or(word.strip_prefix(b"!"))
        .unwrap_or(word);
    word.split(|&byte| byte == b'=').next().unwrap_or(word)
}

impl Line {
    fn is_for_all_files(&self) -> bool {
        matches!(
            words(&self.text).next(),
            Some(b"*" | b"**" | b"**/*" | b"/**")
        )
    }

    fn is_catch_all(&self) -> bool {
        self.is_for_all_files() || matches!(words(&self.text).next(), Some(b"*.*" | b"**/*.*"))
    }

    fn speaks_of_endings(&self) -> bool {
        words(&self.text)
            .skip(1)
            .any(|word| matches!(attribute(word), b"text" | b"crlf" | b"eol"))
    }
}

impl Draft {
    pub(super) fn new(text: &[u8]) -> Draft {
        let body = text.strip_prefix(Encoding::Utf8.bom()).unwrap_or(text);
        let mut lines: Vec<_> = body
            .split_inclusive(|&byte| byte == b'\n')
            .map(|text| Line {
                text: text.to_vec(),
                is_new: false,
            })
            .collect();
        // A checkout reads the file from the index, and there git takes a BOM for a part of the
        // first pattern. So the BOM goes, which amends that line.
        if let Some(first) = lines.first_mut() {
            first.is_new = body.len() < text.len() && first.speaks_of_endings();
        }
        Draft {
            ending: if Counts::of(body).dominant() == Some(Ending::Crlf) {
                b"\r\n"
            } else {
                b"\n"
            },
            after_catch_alls: lines
                .iter()
                .rposition(Line::is_catch_all)
                .map_or(0, |at| at + 1),
            lines,
        }
    }

    /// Gives all files `ending`, or none: by amending the last line for all files that speaks of endings, or
    /// else by a new first line. `has_text` says that the catch-alls mark files as text already.
    pub(super) fn set_catch_all(&mut self, ending: Option<Ending>, has_text: bool) {
        let eol = ending.map_or(String::new(), |ending| {
            format!(" eol={}", ending.to_string().to_lowercase())
        });
        let Some(at) = self
            .lines
            .iter()
            .rposition(|line| line.is_for_all_files() && line.speaks_of_endings())
        else {
            self.after_catch_alls += 1;
            return self.insert(0, &format!("* text=auto{eol}"));
        };
        let line = &mut self.lines[at];
        let is_replaced = |word: &[u8]| {
            attribute(word) == b"eol" || (!has_text && matches!(attribute(word), b"text" | b"crlf"))
        };
        let mut text = line.text.trim_ascii_end().to_vec();
        if words(&text).any(is_replaced) {
            text = words(&text)
                .filter(|word| !is_replaced(word))
                .collect::<Vec<_>>()
                .join(&b' ');
        }
        let marker = if has_text { "" } else { " text=auto" };
        line.text = [&text, marker.as_bytes(), eol.as_bytes(), self.ending].concat();
        line.is_new = true;
    }

    pub(super) fn add(&mut self, position: Position, line: &str) {
        if position == Position::Last {
            return self.insert(self.lines.len(), line);
        }
        self.insert(self.after_catch_alls, line);
        self.after_catch_alls += 1;
    }

    /// Adds a line for each of the `patterns`, in place of any new `text=auto` line for it that comes earlier.
    pub(super) fn replace(&mut self, position: Position, patterns: &[String], attributes: &str) {
        let replaced = HashSet::<&[u8]>::from_iter(patterns.iter().map(String::as_bytes));
        let is_superseded = |line: &mut Line| {
            let pattern =
                memchr::memmem::rfind(&line.text, b" text=auto ").map(|end| &line.text[..end]);
            line.is_new && !line.is_catch_all() && pattern.is_some_and(|own| replaced.contains(own))
        };
        self.after_catch_alls -= self
            .lines
            .extract_if(..self.after_catch_alls, is_superseded)
            .count();
        for pattern in patterns {
            self.add(position, &format!("{pattern} {attributes}"));
        }
    }

    fn insert(&mut self, at: usize, text: &str) {
        if let Some(before) = self.lines[..at].last_mut()
            && !before.text.ends_with(b"\n")
        {
            before.text.extend_from_slice(self.ending);
        }
        self.lines.insert(
            at,
            Line {
                text: [text.as_bytes(), self.ending].concat(),
                is_new: true,
            },
        );
    }

    pub(super) fn text(&self) -> Vec<u8> {
        self.lines
            .iter()
            .flat_map(|line| &line.text)
            .copied()
            .collect()
    }

    /// The text with one more `line` at `position`.
    pub(super) fn text_with(&self, position: Position, line: &str) -> Vec<u8> {
        let mut trial = Draft::new(&self.text());
        trial.after_catch_alls = self.after_catch_alls;
        trial.add(position, line);
        trial.text()
    }

    pub(super) fn new_lines(&self) -> Vec<String> {
        let new = self.lines.iter().filter(|line| line.is_new);
        new.map(|line| {
            crate::sys::escape::text(
                &String::from_utf8_lossy(line.text.trim_ascii_end()).replace('\t', " "),
            )
        })
        .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_catch_all_is_amended_and_new_lines_end_as_the_old_do() {
        for (old, has_text, expected) in [
            ("", false, "* text=auto eol=lf\nB\nC\n"),
            (
                "\u{FEFF}*  text=auto\r\n3",
                true,
                "*  text=auto eol=lf\r\nB\r\n3\r\nC\r\n",
            ),
            (
                "* text=auto !eol -diff\n",
                true,
                "* text=auto -diff eol=lf\nB\nC\n",
            ),
            ("* !text\n", false, "* text=auto eol=lf\nB\nC\n"),
            ("* -diff", false, "* text=auto eol=lf\n* -diff\nB\nC\n"),
        ] {
            let mut draft = Draft::new(old.as_bytes());
            draft.set_catch_all(Some(Ending::Lf), has_text);
            draft.add(Position::Last, "C");
            draft.add(Position::AfterCatchAlls, "B");
            assert_eq!(String::from_utf8(draft.text()).unwrap(), expected);
        }
    }
}
