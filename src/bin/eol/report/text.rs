//! What is said of each file in words.

use std::collections::HashSet;

use eol::internal::Found;

use super::console::{Console, ERROR, NOTE, PATH};
use super::{Format, Verbosity};
use crate::config::{Config, Mode};
use crate::escape;
use crate::outcome::{Origin, Outcome, Skip, Status};

/// A walk names this many of the files that rules protect. The summary counts the rest.
const MOST_PROTECTED: usize = 10;

#[derive(Default)]
pub struct Messages {
    protected: usize,
    /// The rule files that have been reported as unreadable.
    problems: HashSet<String>,
}

impl Messages {
    /// Whether `outcome` is down to a rule file that has been reported already.
    pub fn is_repeat(&self, outcome: &Outcome) -> bool {
        matches!(&outcome.status, Status::Blocked(problem) if self.problems.contains(&problem.file))
    }

    pub fn print(&mut self, outcome: &Outcome, config: &Config, console: &mut Console) {
        let Config { mode, style, .. } = config;
        match &outcome.status {
            Status::Failed(message) => return labelled(console, "error", &escape::name(&outcome.path), message),
            Status::Blocked(problem) if self.problems.insert(problem.file.clone()) => {
                return labelled(console, "error", &problem.file, &problem.message);
            }
            Status::Blocked(_) => return,
            _ if style.verbosity == Verbosity::Quiet => return,
            // The table has said it all, but for how to read what it calls binary.
            Status::Skipped(Skip::LooksWide(_) | Skip::Malformed(..) | Skip::NotWide(_)) => {}
            _ if *mode == Mode::Info => return,
            _ => {}
        }

        let is_verbose = style.verbosity == Verbosity::Verbose;
        let name = escape::name(&outcome.path);
        let rule = match (&outcome.rule, config.request.target) {
            _ if !is_verbose => String::new(),
            (Some(source), _) => format!(" (by the rule {source})"),
            (None, Some(_)) => " (as asked)".to_owned(),
            (None, None) => " (by default)".to_owned(),
        };
        let target = outcome.target.map(|ending| ending.to_string()).unwrap_or_default();
        let is_plain = style.format == Format::Text;
        match &outcome.status {
            Status::Differs(change) if *mode == Mode::Check && is_plain => {
                let name = console.paint_finding(PATH, &escape::leading_name(&outcome.path));
                console.finding(&format!("{name}:{}: {}{rule}", change.line, outcome.finding().unwrap_or_default()));
            }
            Status::Differs(change) if *mode == Mode::DryRun && (is_plain || is_verbose) => {
                plain(console, &name, &format!("would be {}{rule}", result(change.found, &target)));
            }
            Status::Converted(change)
                if is_verbose || (is_plain && *mode == Mode::InPlace && outcome.origin != Origin::Stream) =>
            {
                plain(console, &name, &format!("{}{rule}", result(change.found, &target)));
            }
            Status::Unchanged if is_verbose => plain(console, &name, &format!("needs no change for {target}{rule}")),
            Status::Skipped(skip) if is_verbose || self.is_worth_naming(skip, outcome.origin) => {
                let is_copied = mode.writes()
                    && (outcome.origin == Origin::Stream
                        || (*mode != Mode::InPlace && outcome.origin == Origin::Named));
                let what = if is_copied { "passed through unchanged" } else { "left alone" };
                labelled(console, "note", &name, &format!("{what}: {skip}"));
            }
            _ => {}
        }
        for note in &outcome.notes {
            labelled(console, "note", &name, &note.to_string());
        }
    }

    fn is_worth_naming(&mut self, skip: &Skip, origin: Origin) -> bool {
        match skip {
            _ if origin != Origin::Walked => true,
            Skip::Binary(_) | Skip::NotWide(_) | Skip::Backup | Skip::Link | Skip::Repository => false,
            Skip::Rule(_) | Skip::BuiltIn(_) => {
                self.protected += 1;
                self.protected <= MOST_PROTECTED
            }
            _ => true,
        }
    }
}

/// What a conversion to `target` comes to, given its first change.
fn result(first: Found, target: &str) -> String {
    match first {
        Found::Ending(_) | Found::ExtraCr | Found::UnicodeBreak => format!("converted to {target}"),
        Found::NoEnding => format!("given a final {target}"),
        Found::Bom => format!("converted to {target} without a BOM"),
        Found::NoBom => format!("converted to {target} with a BOM"),
        Found::WideEncoding => format!("converted to UTF-8 with {target}"),
    }
}

fn plain(console: &mut Console, name: &str, message: &str) {
    let name = console.paint_message(PATH, name);
    console.message(&format!("{name}: {message}"));
}

fn labelled(console: &mut Console, label: &str, name: &str, message: &str) {
    let label = console.paint_message(if label == "error" { ERROR } else { NOTE }, label);
    let name = console.paint_message(PATH, name);
    console.message(&format!("{label}: {name}: {}", escape::text(message)));
}
