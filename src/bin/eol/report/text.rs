//! What is said of each file in words.

use std::collections::HashSet;

use eol::internal::Found;

use super::console::{Console, Label, PATH, labelled};
use super::grouped::{GroupedNotes, Topic};
use super::leftovers::Leftovers;
use super::repeats::Repeats;
use crate::model::rule_files::GITATTRIBUTES;
use crate::model::{
    Config, Copies, Edit, Format, Handling, LinePlace, Mode, Outcome, PassedOver, Skip, Status,
    Verbosity,
};
use crate::sys::{self, escape};

/// What has been said so far, so that it is not said too often.
#[derive(Default)]
pub struct Messages {
    grouped: GroupedNotes,
    pub leftovers: Leftovers,
    repeats: Repeats,
    /// The rule files that have been reported as unreadable.
    problems: HashSet<String>,
    /// The first changes of a clean-up, which are listed only if they are all.
    few_changes: Vec<String>,
    /// Under `--index`, a protected file was left alone though it was named.
    has_named_protected: bool,
}

/// A clean-up lists this many files and this many notes, so that all that it prints fits in 30 lines.
const MAX_IN_CLEAN_UP: usize = 3;

fn is_brief(config: &Config) -> bool {
    config.is_init && config.style.verbosity != Verbosity::Verbose
}

impl Messages {
    /// Whether `outcome` is down to a rule file that has been reported already.
    pub fn is_repeat(&self, outcome: &Outcome) -> bool {
        matches!(outcome.status(), Status::Blocked(problem) if self.problems.contains(&problem.file))
    }

    /// Prints what is to be said of one file.
    pub fn print(&mut self, outcome: &Outcome, config: &Config, console: &mut Console) {
        let name = escape::name(&outcome.path);
        match outcome.status() {
            Status::Failed(message) if self.repeats.holds_back(outcome, message, config) => return,
            Status::Failed(message) => return labelled(console, Label::Error, &name, message),
            Status::Blocked(problem) => {
                if self.problems.insert(problem.file.clone()) {
                    labelled(console, Label::Error, &problem.file, &problem.message);
                }
                return;
            }
            _ => {}
        }
        // The table has said it all, but for how to read what it calls binary.
        let is_about_encoding = matches!(
            outcome.status(),
            Status::Skipped(
                Skip::LooksWide(_) | Skip::Malformed(..) | Skip::TwoEncodings | Skip::NotWide(_)
            )
        );
        if config.style.verbosity == Verbosity::Quiet
            || config.mode == Mode::Explain
            || (config.mode == Mode::Info && !is_about_encoding)
        {
            return;
        }

        match outcome.status() {
            Status::Skipped(_) if config.request.restores_only => {}
            // `--explain` tells of it.
            Status::Skipped(_)
                if outcome.cause().is_some() && config.style.verbosity != Verbosity::Verbose => {}
            Status::Skipped(skip) => self.print_skip(outcome, skip, config, console),
            _ if outcome
                .finding()
                .is_some_and(|finding| self.repeats.holds_back(outcome, &finding, config)) => {}
            _ => match result_line(outcome, config, console) {
                Some(_) if self.few_changes.len() > MAX_IN_CLEAN_UP => {}
                Some(line) if is_brief(config) => self.few_changes.push(line),
                Some(line) => console.message(&line),
                None => {}
            },
        }
        if let Some(repair) = &outcome.repair {
            if config.style.verbosity == Verbosity::Verbose {
                labelled(console, Label::Note, &name, &repair.cause.to_string());
            } else if repair.needs_fix && config.mode.writes() {
                let still_wrong = outcome.finding().filter(|_| outcome.needs_other_command());
                let words = still_wrong.unwrap_or("git will undo this conversion".to_owned());
                self.grouped.add(outcome, Topic::NeedsFix(words));
            }
        }
        for note in &outcome.plan.notes {
            if is_told_singly(outcome, config) {
                labelled(console, Label::Note, &name, &note.to_string());
            } else {
                self.grouped.add(outcome, Topic::Note(note.clone()));
            }
        }
    }

    /// Prints the notes that were held back.
    pub fn finish(&self, config: &Config, console: &mut Console) {
        self.repeats.print(console);
        if self.few_changes.len() <= MAX_IN_CLEAN_UP {
            self.few_changes
                .iter()
                .for_each(|line| console.message(line));
        } else if config.request.restores_only {
            console
                .message("protected files get back the endings that git has stored; -v lists them");
        }
        let most = if is_brief(config) {
            MAX_IN_CLEAN_UP
        } else {
            usize::MAX
        };
        // A check and its fix are not asked to convert a protected file, so need not say why they do not.
        let only_warnings = config.mode == Mode::Check || config.writes_lines;
        self.grouped.print(only_warnings, most, console);
        if self.has_named_protected {
            let message = "a named file keeps its protection too; add --no-rules to convert it";
            labelled(console, Label::Note, "--index", message);
        }
        self.leftovers.print(console);
    }

    fn print_skip(
        &mut self,
        outcome: &Outcome,
        skip: &Skip,
        config: &Config,
        console: &mut Console,
    ) {
        if *skip == Skip::Leftover {
            self.leftovers.add(&outcome.path);
        }
        if config.judged == Copies::Both
            && !self.has_named_protected
            && matches!(skip, Skip::Protected(_))
        {
            self.has_named_protected = config.selection.named.contains(&outcome.path);
        }
        let is_verbose = config.style.verbosity == Verbosity::Verbose;
        let gets_no_line = match skip {
            Skip::Binary(_)
            | Skip::KnownBinary(_)
            | Skip::NotWide(_)
            | Skip::Rule(_)
            | Skip::PassedOver(PassedOver::Backup | PassedOver::Ignored(_) | PassedOver::Link)
            | Skip::Leftover
            | Skip::Repository => true,
            // `--cached` passes over what is stored through a filter, as it does over links.
            Skip::Filtered => config.judged == Copies::Staged,
            _ => false,
        };
        if gets_no_line && outcome.handling == Handling::Careful && !is_verbose {
            return;
        }
        let is_copied = match outcome.handling {
            Handling::Stream => config.mode.writes(),
            Handling::AsAsked => config.mode.writes() && config.mode != Mode::InPlace,
            Handling::Careful => false,
        };
        if !is_copied && !is_told_singly(outcome, config) {
            return self.grouped.add(outcome, Topic::LeftAlone(skip.clone()));
        }
        let what = if is_copied {
            "passed through unchanged"
        } else {
            "left alone"
        };
        labelled(
            console,
            Label::Note,
            &escape::name(&outcome.path),
            &format!("{what}: {skip}"),
        );
    }
}

/// Whether the notes on a file are printed at once, and not with others of the same cause.
fn is_told_singly(outcome: &Outcome, config: &Config) -> bool {
    config.style.verbosity == Verbosity::Verbose || outcome.handling == Handling::Stream
}

/// The message for a text that was converted, would be, or needs no change. A finding is printed
/// instead.
fn result_line(outcome: &Outcome, config: &Config, console: &mut Console) -> Option<String> {
    let Config { mode, style, .. } = config;
    let is_verbose = style.verbosity == Verbosity::Verbose;
    let rule = if is_verbose {
        deciding_rule(outcome, config)
    } else {
        String::new()
    };
    let target = outcome
        .plan
        .target
        .map(|ending| ending.to_string())
        .unwrap_or_default();
    let Some(change) = outcome.change() else {
        if is_verbose {
            let reason = if target.is_empty() {
                target
            } else {
                format!(" for {target}{rule}")
            };
            return Some(plain(console, outcome, &format!("needs no change{reason}")));
        }
        return None;
    };

    let is_text = style.format == Format::Text;
    if *mode == Mode::Check {
        if is_text {
            let name = console.paint_finding(PATH, &escape::leading_name(&outcome.path));
            let finding = outcome.finding().unwrap_or_default();
            console.finding(&format!("{name}:{}: {finding}{rule}", change.line));
        }
        return None;
    }
    if outcome.needs_other_command() {
        return None;
    }
    let is_rewritten = *mode == Mode::InPlace && outcome.handling != Handling::Stream;
    if is_verbose || (is_text && (is_rewritten || *mode == Mode::DryRun)) {
        let tense = if *mode == Mode::DryRun {
            "would be "
        } else {
            ""
        };
        let conversion = || result(change.found, &target, keeps_endings(outcome));
        let done = match (&outcome.plan.edit, outcome.staged_edit()) {
            (Some(Edit::Restore(_)), _) => Some("restored to git's line endings".to_owned()),
            (None, Some(Edit::Restore(_))) if !config.is_restoring() || config.answer.is_some() => {
                Some("staged with its exact bytes".to_owned())
            }
            (None, Some(_)) => Some(conversion() + " (staged copy only)"),
            (Some(_), Some(_)) => Some(conversion() + " (staged copy too)"),
            (Some(_), None) => Some(conversion()),
            (None, None) => None,
        };
        let line = outcome.line().map(|line| {
            let file = match &line.place {
                LinePlace::Private => ".git/info/attributes".to_owned(),
                LinePlace::Project(directory) => {
                    escape::name(sys::path_from_bytes(directory).join(GITATTRIBUTES))
                }
            };
            let staged = if line.place == LinePlace::Private {
                ""
            } else {
                " (staged)"
            };
            format!("given a line in {file}{staged}: {}", line.text)
        });
        let done = Vec::from_iter(done.into_iter().chain(line)).join(", and ");
        return Some(plain(console, outcome, &format!("{tense}{done}{rule}")));
    }
    None
}

fn deciding_rule(outcome: &Outcome, config: &Config) -> String {
    if let Some(setting) = outcome.crlf_accepted_for {
        return format!(" (from {setting})");
    }
    match (&outcome.plan.rule_line, config.request.target) {
        (Some(source), _) => format!(" (by the rule {source})"),
        (None, Some(_)) => " (as asked)".to_owned(),
        (None, None) => " (by default)".to_owned(),
    }
}

/// Whether the file has no other ending than its target, and is not UTF-16 or UTF-32.
fn keeps_endings(outcome: &Outcome) -> bool {
    outcome
        .survey
        .zip(outcome.plan.target)
        .is_some_and(|(survey, target)| {
            survey.encoding.unit_len() == 1 && survey.counts.get(target) == survey.counts.total()
        })
}

/// What a conversion to `target` comes to, given its first change.
fn result(first: Found, target: &str, keeps_endings: bool) -> String {
    match first {
        Found::Bom if keeps_endings => "stripped of its BOM".to_owned(),
        Found::NoBom if keeps_endings => "given a BOM".to_owned(),
        Found::Ending(_) | Found::ExtraCr | Found::UnicodeBreak => format!("converted to {target}"),
        Found::NoEnding => format!("given a final {target}"),
        Found::Bom => format!("converted to {target} without a BOM"),
        Found::NoBom => format!("converted to {target} with a BOM"),
        Found::WideEncoding => format!("converted to UTF-8 with {target}"),
    }
}

fn plain(console: &mut Console, outcome: &Outcome, message: &str) -> String {
    let name = console.paint_message(PATH, &escape::name(&outcome.path));
    format!("{name}: {message}")
}
