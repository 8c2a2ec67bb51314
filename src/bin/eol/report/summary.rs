//! The last lines of a run: how many files, what was left alone and why, and what fixes a check.

use std::collections::BTreeMap;
use std::path::PathBuf;

use eol::Ending;

use super::advice::Advice;
use super::console::{Console, MAX_LINE_LEN};
use crate::model::{
    Cause, Config, Exit, Handling, Mode, Outcome, PassedOver, ProtectionReason, Setting, Skip,
    Status, Verbosity, counted,
};
use crate::sys::escape;

#[derive(Default)]
pub struct Summary {
    pub changed: u64,
    unchanged: u64,
    pub failed: u64,
    /// How many of the changed files this run cannot change by itself.
    left_wrong: u64,
    /// By the reason's words.
    skipped: BTreeMap<&'static str, u64>,
    /// How many of the skipped files were not read as text.
    pub not_text: u64,
    has_mixed: bool,
    /// The target of the last named file that needed no change.
    already: Option<Ending>,
    /// How many files and directories an ignore file hides.
    pub ignored: u64,
    /// How many of the skipped files an ignore file hides.
    pub ignored_and_read: u64,
    /// Under `--explain`, how many files git stores through a filter.
    pub filtered: u64,
    /// How many links and special files are missing from an output directory.
    pub not_copied: u64,
    /// How many files are right only because this setting of git's gave them their CRLF.
    pub crlf_by_git: (u64, Setting),
    /// Git has a part in some finding, of which `--explain` can tell more.
    has_cause_in_git: bool,
    /// How many files get stored endings back.
    restored: u64,
    /// How many staged copies change.
    staged: u64,
    /// The least path of a file that escaped the check, with the reason.
    unchecked: Option<(PathBuf, Skip)>,
    pub has_walked: bool,
    pub advice: Advice,
}

/// Whether the file gets no line of its own in the report, unless that lists every file.
pub(super) fn is_only_counted(outcome: &Outcome) -> bool {
    let is_ordinary = match outcome.status() {
        Status::Unchanged => true,
        Status::Skipped(Skip::Binary(_) | Skip::KnownBinary(_)) => {
            outcome.handling == Handling::Careful
        }
        _ => false,
    };
    is_ordinary
        && outcome.plan.notes.is_empty()
        && outcome.troubles.is_empty()
        && !outcome.plan.escapes_check
        && outcome.cause().is_none()
        && !outcome.leaves_stale_entry
        && outcome.forms.is_none()
}

/// How many walked files one thread has met that get no line.
#[derive(Default)]
pub struct OnlyCounted {
    unchanged: u64,
    binary: u64,
}

impl OnlyCounted {
    /// Counts `outcome` if it is such a file, and returns whether it is.
    pub fn take(&mut self, outcome: &Outcome) -> bool {
        if !is_only_counted(outcome) {
            return false;
        }
        match outcome.status() {
            Status::Unchanged => self.unchanged += 1,
            _ => self.binary += 1,
        }
        true
    }

    pub fn total(&self) -> u64 {
        self.unchanged + self.binary
    }
}

impl Summary {
    pub fn add_counted(&mut self, counted: &OnlyCounted) {
        self.has_walked |= counted.total() > 0;
        self.unchanged += counted.unchanged;
        self.not_text += counted.binary;
        if counted.binary > 0 {
            *self.skipped.entry("binary").or_default() += counted.binary;
        }
    }

    /// Takes outcomes in any order.
    pub fn count(&mut self, outcome: &Outcome) {
        if let Status::Skipped(Skip::PassedOver(PassedOver::Ignored(_))) = outcome.status() {
            self.ignored_and_read += 1;
        }
        self.filtered += u64::from(outcome.filter.is_some());
        self.staged += u64::from(outcome.staged_edit().is_some());
        self.restored += u64::from(outcome.is_restored());
        self.left_wrong += u64::from(outcome.needs_other_command());
        self.not_text +=
            u64::from(matches!(outcome.status(), Status::Skipped(skip) if skip.is_binary()));
        self.has_walked |= outcome.handling == Handling::Careful;
        if let Status::Skipped(skip) = outcome.status()
            && outcome.plan.escapes_check
            && outcome.handling == Handling::Careful
            && self
                .unchecked
                .as_ref()
                .is_none_or(|(path, _)| outcome.path < *path)
        {
            self.unchecked = Some((outcome.path.clone(), skip.clone()));
        }
        self.has_cause_in_git |= outcome.change().is_some()
            && outcome
                .repair
                .as_ref()
                .is_some_and(|repair| repair.has_staged_copy || repair.cause != Cause::Saved);
        if let Some(settings) = outcome.crlf_accepted_for {
            self.crlf_by_git = (self.crlf_by_git.0 + 1, settings);
        }
        self.has_mixed |= outcome
            .survey
            .is_some_and(|survey| survey.is_text() && survey.counts.is_mixed());
        if outcome.handling == Handling::AsAsked && *outcome.status() == Status::Unchanged {
            self.already = outcome.plan.target;
        }
        *match outcome.status() {
            Status::Converted(_) | Status::Differs(_) => &mut self.changed,
            Status::Unchanged => &mut self.unchanged,
            Status::Failed(_) | Status::Blocked(_) => &mut self.failed,
            Status::Skipped(skip) => self.skipped.entry(reason(skip)).or_default(),
        } += 1;
    }

    /// The file that keeps a check from passing even once its findings are mended, and why it was not checked.
    pub fn unchecked(&self, mode: &Mode) -> Option<&(PathBuf, Skip)> {
        match mode {
            Mode::Check | Mode::Explain => self.unchecked.as_ref(),
            _ => None,
        }
    }

    pub fn exit(&self, config: &Config) -> Exit {
        let mode = &config.mode;
        if self.failed > 0 || (self.unchecked.is_some() && *mode == Mode::Check) {
            return Exit::Failed;
        }
        let awaits_answer = config.writes_lines && mode.writes() && self.advice.asked_count > 0;
        if (self.changed > 0 && *mode == Mode::Check) || awaits_answer {
            Exit::WouldChange
        } else {
            Exit::Done
        }
    }

    pub fn total(&self) -> u64 {
        self.changed + self.unchanged + self.failed + self.left_alone()
    }

    pub fn left_alone(&self) -> u64 {
        self.skipped.values().sum()
    }

    pub fn print(&self, config: &Config, console: &mut Console) {
        let Config {
            mode,
            style,
            selection,
            ..
        } = config;
        let total = self.total();
        if style.verbosity == Verbosity::Quiet {
            return;
        }
        if total == 0
            && let Some(revision) = &selection.since
        {
            return console.message(&format!(
                "nothing to do: no file here has changed since {}",
                escape::text(revision)
            ));
        }
        if *mode == Mode::Info
            && self.has_mixed
            && style.is_interactive
            && style.verbosity != Verbosity::Verbose
        {
            console.message("-v shows which lines of a mixed file have which ending");
        }
        if style.is_stdout_taken || *mode == Mode::Info {
            return;
        }
        if total == 0 && self.ignored == 0 && !selection.careful && !selection.named.is_empty() {
            return console.message(
                "note: found no files; an ignore file, --include or --exclude may hide them",
            );
        }

        if total > 1 || self.has_walked || (self.ignored > 0 && !selection.careful) {
            let is_conversion = *mode != Mode::Check && !config.updates_index;
            if let (count @ 1.., Setting { value, .. }) = self.crlf_by_git
                && (is_conversion || style.verbosity == Verbosity::Verbose)
            {
                let files = counted(count, "file");
                console.message(&format!(
                    "note: kept the CRLF that {value} gives {files}; --to lf converts that too"
                ));
            }
            console.message(&self.counts_line(config));
            for line in self.left_alone_lines(config) {
                console.message(&line);
            }
        } else if let Some(ending) = self.already
            && style.is_interactive
            && style.verbosity != Verbosity::Verbose
            && !matches!(mode, Mode::Output(_) | Mode::OutputDirectory)
        {
            console.message(&format!(
                "{}: already right for {ending}, so nothing changes",
                escape::name(&selection.named[0])
            ));
        }
        self.print_question(config, console);
        if let (None, Some(line)) = (self.unchecked(mode), self.advice.fix(config)) {
            console.message(&line);
        }
    }

    pub fn print_question(&self, config: &Config, console: &mut Console) {
        if config.style.verbosity != Verbosity::Quiet {
            for line in self.advice.question(config) {
                console.message(&line);
            }
        }
    }

    fn counts_line(&self, config: &Config) -> String {
        let verb = if config.mode.writes() {
            "converted"
        } else {
            "would change"
        };
        let left_wrong = if config.mode.writes() {
            self.left_wrong
        } else {
            0
        };
        let mut line = format!("{} {verb}", counted(self.changed - left_wrong, "file"));
        if config.updates_index {
            line += &format!(" ({} in the index)", self.staged);
        }
        if config.is_init && self.restored > 0 {
            line += &format!(", {} of them restored", self.restored);
        }
        line += &format!(", {} unchanged", self.unchanged);
        if left_wrong > 0 {
            line += &format!(", {left_wrong} still wrong");
        }
        if self.failed > 0 {
            line += &format!(", {} failed", self.failed);
        }
        // With other flags, `--explain` would be about another check.
        let is_plain = config
            .style
            .flags_to_repeat
            .as_ref()
            .is_some_and(Vec::is_empty);
        if config.mode == Mode::Check && self.has_cause_in_git && is_plain {
            line += "; eol --explain says why";
        }
        line
    }

    /// What was left alone or not read, in as many lines as that takes.
    fn left_alone_lines(&self, config: &Config) -> Vec<String> {
        // Each part comes with what joins it to the one before.
        let mut parts = Vec::new();
        for (reason, count) in &self.skipped {
            parts.push(match parts.is_empty() {
                true => (
                    "",
                    format!("{} left alone: {count} {reason}", self.left_alone()),
                ),
                false => (",", format!("{count} {reason}")),
            });
        }
        if self.ignored > 0 {
            parts.push((
                ";",
                format!("{} not read", counted(self.ignored, "ignored path")),
            ));
        }
        if self.not_copied > 0 {
            parts.push((
                ";",
                format!(
                    "{} not copied (links or special files)",
                    counted(self.not_copied, "path")
                ),
            ));
        }
        if !parts.is_empty() && config.style.verbosity != Verbosity::Verbose {
            parts.push((";", "-v lists them".to_owned()));
        }
        let mut lines: Vec<String> = Vec::new();
        for (joint, part) in parts {
            match lines.last_mut() {
                Some(line)
                    if "eol: ".len() + line.len() + part.len() + ", ,".len() <= MAX_LINE_LEN =>
                {
                    *line += &format!("{joint} {part}");
                }
                Some(line) => {
                    *line += joint;
                    lines.push(format!("  {part}"));
                }
                None => lines.push(part),
            }
        }
        lines
    }
}

/// Words that follow a number.
fn reason(skip: &Skip) -> &'static str {
    match skip {
        Skip::Binary(_) | Skip::KnownBinary(_) | Skip::Malformed(..) => "binary",
        Skip::LooksWide(_) | Skip::NoByteOrder => "in UTF-16 or UTF-32",
        Skip::TwoEncodings => "in two encodings",
        Skip::NotWide(_) => "not in that encoding",
        Skip::MayBeKey | Skip::MayBeData(_) => "that may be binary",
        Skip::Rule(_) => "by the project's rules",
        Skip::OtherEnding(_) => "by a rule for another ending",
        Skip::OtherCharset(_) => "by a rule for another charset",
        Skip::DeclaresEncoding(_) => "declaring another encoding",
        Skip::Protected(protected) => match protected.why {
            ProtectionReason::Signed | ProtectionReason::Sealed(_) => "signed or checksummed",
            ProtectionReason::Format(..) => "by built-in rules",
            ProtectionReason::TestData { .. } => "as test data",
        },
        Skip::KeptCrs => "with lone CRs",
        Skip::BinaryToGit(..) => "in UTF-16",
        Skip::EncodedForGit(_) => "with a working-tree-encoding",
        Skip::LinkStandIn => "standing in for a link",
        Skip::CommittedMixed => "committed mixed",
        Skip::Filtered => "stored through a filter",
        Skip::CaseTwins => "differing only in letter case",
        Skip::NamedLink => "linked",
        Skip::Unmerged => "in conflict",
        Skip::PassedOver(PassedOver::Ignored(_)) => "ignored",
        Skip::PassedOver(PassedOver::Backup) => "kept as backup",
        Skip::Leftover | Skip::WriteThroughCopy => "temporary",
        Skip::PassedOver(PassedOver::Link) => "linked",
        Skip::PassedOver(PassedOver::Globs) => "excluded",
        Skip::PassedOver(PassedOver::Special) => "not regular",
        Skip::Repository => "holding another repository",
        Skip::GitsOwn | Skip::PassedOver(PassedOver::VersionControl) => {
            "belonging to version control"
        }
    }
}
