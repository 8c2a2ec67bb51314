//! The one message about protected files whose right bytes only the user knows.

use std::path::PathBuf;

use super::arguments::{git_add, path_arguments};
use super::attributes::NewLines;
use crate::model::{Cause, Config, Mode, Outcome, counted};
use crate::sys::{escape, shell};

/// The commands name files until their paths take this many bytes, so that cmd can take each line.
const MAX_BYTES: usize = 1500;
/// How many files the message itself names.
const MAX_SHOWN: usize = 10;

#[derive(Default)]
pub struct Question {
    count: u64,
    paths: Vec<PathBuf>,
    bytes: usize,
    exemptions: NewLines,
}

impl Question {
    /// Takes outcomes in the order of the report.
    pub fn add(&mut self, outcome: &Outcome, config: &Config) {
        let Some(Cause::Ambiguous { is_exempt }) = outcome.cause() else {
            return;
        };
        // A file that the run was asked to restore leaves no question.
        let is_left = outcome.needs_other_command() || outcome.change().is_none();
        if !is_left && !matches!(config.mode, Mode::Check | Mode::Explain) {
            return;
        }
        self.count += 1;
        if self.bytes > MAX_BYTES {
            return;
        }
        let path = &outcome.path;
        self.bytes += path.as_os_str().len() + 3;
        self.paths.push(path.clone());
        if !is_exempt {
            self.exemptions.add_beside(path, "-text");
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The message, and the command for each answer.
    pub fn lines(&self, config: &Config) -> Vec<String> {
        if self.is_empty() {
            return Vec::new();
        }
        let shown = Vec::from_iter(self.paths.iter().take(MAX_SHOWN).map(escape::name));
        let mut subject = shown.join(", ");
        if let more @ 1.. = self.count - shown.len() as u64 {
            subject += &format!(" and {}", counted(more, "more file"));
        }
        let paths = path_arguments(&self.paths, config).join(" ");
        let since = match &config.selection.since {
            Some(revision) => format!(" --since={}", shell::word(revision)),
            None => String::new(),
        };
        let mut lines = vec![
            format!(
                "{subject}: the exact bytes matter, and the line endings differ from git's copy; only \
                 you know which bytes are right, so run one of these (your other \
                 edits stay either way)"
            ),
            format!(
                "if you did not write these yourself, run: eol --index --to committed{since} {paths}"
            ),
        ];
        lines.extend(shell::line(&self.keeping(config)).map(|command| {
            format!("if you did, and want the files staged with them and with .gitattributes, run: {command}")
        }));
        if self.count > self.paths.len() as u64 {
            let named = self.paths.len();
            lines.push(format!(
                "these commands take the first {named} files; check again for the rest"
            ));
        }
        lines
    }

    /// The commands that make git store the files byte for byte.
    fn keeping(&self, config: &Config) -> Vec<String> {
        let mut commands = self.exemptions.commands(config);
        let files = self.exemptions.project_files();
        if !files.is_empty() {
            // The new lines may have another ending than the project wants.
            commands.push(format!(
                "eol --quiet {}",
                path_arguments(&files, config).join(" ")
            ));
            commands.push(git_add("--force", &files, config));
        }
        commands.push(git_add("--renormalize", &self.paths, config));
        commands
    }
}
