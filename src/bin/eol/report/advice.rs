//! The commands that a run suggests at its end. Each is one `eol` command with the user's own arguments.

use std::path::{Path, PathBuf};

use eol::Ending;

use crate::model::{Config, Mode, Outcome, STDIN, counted};
use crate::sys::{escape, shell, starts_with_dash};

/// How many files the question names.
const MAX_NAMED: usize = 3;

/// The two answers to the question about a protected file: what each does, and its flag.
pub(super) const ANSWERS: [(&str, &str); 2] = [
    ("take git's endings and keep your edits", "--fix=git"),
    ("keep the endings on disk", "--fix=disk"),
];

#[derive(Default)]
pub struct Advice {
    /// Some file needs an action that this run has not carried out.
    pub needs_fix: bool,
    has_stale_entries: bool,
    /// The first few files whose right bytes only the user knows, and how many there are.
    asked: Vec<PathBuf>,
    pub asked_count: u64,
    /// The ending on disk and that in git, if these are the same for all of those files.
    asked_endings: Option<(Ending, Ending)>,
}

impl Advice {
    /// Takes outcomes in the order of the report.
    pub fn add(&mut self, outcome: &Outcome, config: &Config) {
        self.has_stale_entries |= outcome.leaves_stale_entry;
        let Some(repair) = &outcome.repair else {
            return;
        };
        self.needs_fix |= repair.needs_fix || (config.only_finds() && outcome.change().is_some());
        if repair.is_question {
            let agrees = self.asked_count == 0 || self.asked_endings == repair.endings;
            self.asked_endings = repair.endings.filter(|_| agrees);
            self.asked_count += 1;
            self.asked
                .extend((self.asked.len() < MAX_NAMED).then(|| outcome.path.clone()));
        }
    }

    /// The question about protected files, with the command for each answer, if one is open.
    pub fn question(&self, config: &Config) -> Vec<String> {
        if self.asked_count == 0 {
            return Vec::new();
        }
        let mut subject = Vec::from_iter(self.asked.iter().map(escape::name)).join(", ");
        if let more @ 1.. = self.asked_count - self.asked.len() as u64 {
            subject += &format!(" and {}", counted(more, "more file"));
        }
        let difference = describe_difference(self.asked_endings);
        let mut lines = vec![format!("{subject}: {difference}; which endings are right?")];
        for (effect, flag) in ANSWERS {
            lines.extend(suggestion(&format!("to {effect}"), flag, config));
        }
        lines
    }

    /// The line with the command that finishes the job, if it is unfinished.
    pub fn fix(&self, config: &Config) -> Option<String> {
        if self.needs_fix && config.mode != Mode::DryRun {
            suggestion("to fix", "--fix", config)
        } else if self.has_stale_entries {
            suggestion(
                "if git status lists a file with an empty diff",
                "--fix",
                config,
            )
        } else {
            None
        }
    }
}

/// How a file differs from git's copy, given the `endings` that each has.
pub(super) fn describe_difference(endings: Option<(Ending, Ending)>) -> String {
    match endings {
        Some((on_disk, in_git)) => format!("{on_disk} on disk, but {in_git} in git"),
        None => "other line endings on disk than in git".to_owned(),
    }
}

/// `purpose`, and the user's own command with `flag` in place of its mode. A stream has no such command.
pub(super) fn suggestion(purpose: &str, flag: &str, config: &Config) -> Option<String> {
    let style = &config.style;
    let mut words = vec![format!("eol {flag}")];
    words.extend_from_slice(style.flags_to_repeat.as_ref()?);
    // In a hook, the user pastes the command where they ran git.
    let is_elsewhere = !style.from_user_directory.as_os_str().is_empty();
    // With no path, a check reads standard input.
    if !style.is_path_implied || (is_elsewhere && !config.is_init) || flag.starts_with("--check") {
        let named = &config.selection.named;
        words.extend(named.iter().any(starts_with_dash).then(|| "--".to_owned()));
        words.extend(
            named
                .iter()
                .map(|path| match style.from_user_directory.join(path) {
                    // Even after `--`, a lone dash is standard input.
                    path if path.as_os_str() == STDIN => shell::path(Path::new(".").join(path)),
                    path => shell::path(path),
                }),
        );
    }
    Some(match shell::line(&words) {
        Some(command) => format!("{purpose}, run: {command}"),
        None => format!("{purpose}, run the same command with {flag}, and without --check"),
    })
}
