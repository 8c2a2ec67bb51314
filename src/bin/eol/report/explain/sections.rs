//! The files that have one trouble, under one heading and with one hint.

use std::path::{Path, PathBuf};

use crate::model::{Config, Hint, Verbosity, counted};
use crate::report::advice;
use crate::report::console::Console;
use crate::sys::{escape, shell, starts_with_dash};

/// How many files a section names, but for under `-v`.
const MAX_NAMED: usize = 5;
/// Details are aligned after names of up to this length.
const MAX_PADDING: usize = 30;

/// In the order in which they came up.
#[derive(Default)]
pub(super) struct Sections(Vec<Section>);

struct Section {
    /// `{files}` stands for the number of files.
    heading: &'static str,
    hint: Option<Hint>,
    /// The first files, each with what is said beside its name.
    named: Vec<(PathBuf, String)>,
    count: u64,
}

impl Sections {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn add(
        &mut self,
        heading: &'static str,
        hint: Option<Hint>,
        file: (&Path, String),
        config: &Config,
    ) {
        let known = self
            .0
            .iter()
            .position(|own| own.heading == heading && own.hint == hint);
        let at = known.unwrap_or_else(|| {
            self.0.push(Section {
                heading,
                hint,
                named: Vec::new(),
                count: 0,
            });
            self.0.len() - 1
        });
        let section = &mut self.0[at];
        section.count += 1;
        if section.named.len() < MAX_NAMED || config.style.verbosity == Verbosity::Verbose {
            section.named.push((file.0.to_owned(), file.1));
        }
    }

    pub(super) fn print(&self, config: &Config, console: &mut Console) {
        for section in &self.0 {
            section.print(config, console);
        }
    }
}

impl Section {
    fn print(&self, config: &Config, console: &mut Console) {
        console.finding(
            &self
                .heading
                .replace("{files}", &counted(self.count, "file")),
        );
        let names = Vec::from_iter(
            self.named
                .iter()
                .map(|(path, _)| escape::leading_name(path)),
        );
        let width = names
            .iter()
            .map(|name| name.chars().count())
            .max()
            .unwrap_or(0)
            .min(MAX_PADDING);
        for (name, (_, detail)) in names.iter().zip(&self.named) {
            console.finding(&match escape::text(detail) {
                detail if detail.is_empty() => format!("  {name}"),
                detail => format!("  {name:<width$}  {detail}"),
            });
        }
        if let more @ 1.. = self.count - self.named.len() as u64 {
            console.finding(&format!("  and {more} more, which -v lists"));
        }
        if let Some(hint) = self
            .hint
            .as_ref()
            .and_then(|hint| self.words_of(hint, config))
        {
            console.finding(&hint);
            console.finding("");
        }
    }

    fn words_of(&self, hint: &Hint, config: &Config) -> Option<String> {
        // With `./`, no program takes a name for a flag.
        let paths =
            Vec::from_iter(
                self.named
                    .iter()
                    .map(|(path, _)| match starts_with_dash(path) {
                        true => shell::path(Path::new(".").join(path)),
                        false => shell::path(path),
                    }),
            );
        Some(match hint {
            Hint::OnFiles(purpose, flags) => {
                format!("{purpose}, run: eol {flags} {}", paths.join(" "))
            }
            Hint::OnSamePaths(purpose, flags) => advice::suggestion(purpose, flags, config)?,
            Hint::Piped(purpose, command, flags) => {
                format!("{purpose}, run: {command} {} | eol {flags}", paths[0])
            }
            Hint::Words(words) => (*words).to_owned(),
        })
    }
}
