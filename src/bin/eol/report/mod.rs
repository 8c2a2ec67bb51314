//! Printing outcomes, in the order of the files however the threads finish them.
//!
//! Findings go to standard output. Changes, notes, errors and the summary go to standard error.

mod advice;
mod console;
mod diff;
mod documents;
mod explain;
mod finding;
mod github;
mod grouped;
mod info;
mod init;
mod json;
mod leftovers;
mod progress;
mod repeats;
mod summary;
mod text;

use std::collections::VecDeque;
use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::model::{
    Config, Exit, Format, Mode, Outcome, PassedOver, RepositoryState, RunNote, Skip, Status,
    Verbosity, failure,
};
use crate::sys::escape;
use console::{Console, Label, labelled, unnamed};
use finding::Finding;
pub use init::{NextSteps, StagedChanges, policy};
pub use progress::ProgressLine;
pub use summary::OnlyCounted;
use summary::{Summary, is_only_counted};

/// Prints an error that ends the run before it has begun.
pub fn fatal(error: &anyhow::Error) -> Exit {
    if failure::is_closed_pipe(error) {
        return Exit::Done;
    }
    let message = console::lines_of(&failure::describe(error)).join("\neol: ");
    let _ = writeln!(std::io::stderr(), "eol: error: {message}");
    Exit::Failed
}

/// Takes outcomes from any thread, and prints them in order.
pub struct Reporter<'a> {
    config: &'a Config,
    has_stopped: AtomicBool,
    state: Mutex<State>,
}

struct State {
    /// The position of the next file to print, and the files from there on.
    next: usize,
    waiting: VecDeque<Slot>,
    console: Console,
    summary: Summary,
    messages: text::Messages,
    explanation: explain::Explanation,
    has_header: bool,
    document: documents::Document,
    told_early: Option<(PathBuf, Status)>,
}

enum Slot {
    Pending,
    /// There is nothing to print, so the outcome need not be kept while it waits its turn.
    Unremarkable,
    Ready(Box<Outcome>),
}

impl<'a> Reporter<'a> {
    pub fn new(config: &'a Config) -> Reporter<'a> {
        let state = State {
            next: 0,
            waiting: VecDeque::new(),
            console: Console::new(&config.style),
            summary: Summary::default(),
            messages: text::Messages::default(),
            explanation: explain::Explanation::default(),
            has_header: false,
            document: documents::Document::default(),
            told_early: None,
        };
        Reporter {
            config,
            has_stopped: AtomicBool::new(false),
            state: Mutex::new(state),
        }
    }

    /// Whether any file has changed, or would.
    pub fn has_changed_files(&self) -> bool {
        self.lock().summary.changed > 0
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the run early, because no more converted text can be written.
    pub fn stop(&self) {
        self.has_stopped.store(true, Ordering::Relaxed);
    }

    pub fn has_stopped(&self) -> bool {
        self.has_stopped.load(Ordering::Relaxed)
    }

    /// Prints a note about the whole run at once.
    pub fn note(&self, note: &str) {
        if self.config.style.verbosity != Verbosity::Quiet {
            let console = &mut self.lock().console;
            unnamed(console, Label::Note, note);
            console.flush();
        }
    }

    /// Takes the paths that are no part of the run. `-v` names each, and the summary counts the
    /// ignored.
    pub fn add_passed_over(&self, paths: Vec<(PathBuf, PassedOver)>) {
        let state = &mut *self.lock();
        for (path, why) in paths {
            state.summary.ignored += u64::from(matches!(why, PassedOver::Ignored(_)));
            // Whoever takes the output for the whole tree must hear of these.
            if self.config.output_directory.is_some() {
                state.summary.not_copied +=
                    u64::from(matches!(why, PassedOver::Link | PassedOver::Special));
            }
            let is_asked_for =
                self.config.mode == Mode::Explain && self.config.selection.named.contains(&path);
            if self.config.style.verbosity == Verbosity::Verbose || is_asked_for {
                let message = format!("passed over: {}", Skip::PassedOver(why));
                labelled(
                    &mut state.console,
                    Label::Note,
                    &escape::name(path),
                    &message,
                );
            }
        }
    }

    /// Takes the temporary files of a killed run that lie where no walk comes to them.
    pub fn add_leftovers(&self, paths: &[PathBuf]) {
        if self.config.style.verbosity != Verbosity::Quiet {
            let leftovers = &mut self.lock().messages.leftovers;
            paths.iter().for_each(|path| leftovers.add(path));
        }
    }

    /// Prints the message for an input that is still being read. It is not repeated at the end.
    pub fn tell_early(&self, outcome: &Outcome) {
        let state = &mut *self.lock();
        state
            .messages
            .print(outcome, self.config, &mut state.console);
        state.console.flush();
        state.told_early = Some((outcome.path.clone(), outcome.status().clone()));
    }

    /// Takes outcomes with the positions of their files, and prints those whose turn has come.
    pub fn add_outcomes(&self, outcomes: impl Iterator<Item = (usize, Outcome)>) {
        let state = &mut *self.lock();
        for (position, outcome) in outcomes {
            state.summary.count(&outcome);
            let at = position - state.next;
            if state.waiting.len() <= at {
                state.waiting.resize_with(at + 1, || Slot::Pending);
            }
            let is_unremarkable = !self.config.lists_every_file() && is_only_counted(&outcome);
            state.waiting[at] = if is_unremarkable {
                Slot::Unremarkable
            } else {
                Slot::Ready(Box::new(outcome))
            };
        }
        while let Some(slot) = state
            .waiting
            .pop_front_if(|slot| !matches!(slot, Slot::Pending))
        {
            state.next += 1;
            state.print(slot, self.config);
        }
        state.console.flush();
    }

    /// Takes the files that were handled during a walk, and get no line.
    pub fn add_counted(&self, counted: &OnlyCounted) {
        self.lock().summary.add_counted(counted);
    }

    /// Ends the dry run that comes before a clean-up, and prints only the question, if one is open.
    pub fn finish_with_question(self) -> Exit {
        let State {
            mut console,
            summary,
            ..
        } = self
            .state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        let question = summary.advice.question(self.config);
        let exit = match (summary.failed, question.len()) {
            (0, 0) => return Exit::Done,
            (0, _) => Exit::WouldChange,
            _ => Exit::Failed,
        };
        console.message(match exit {
            Exit::Failed => "nothing was written, because of that error",
            _ => "nothing was written, because the clean-up needs your answer first",
        });
        question.iter().for_each(|line| console.message(line));
        close(console, exit)
    }

    /// Prints the project's `notes` and the summary, and returns the exit status. `repository` finds
    /// the one that all the files lie in.
    pub fn finish(
        self,
        notes: impl IntoIterator<Item = RunNote>,
        repository: impl FnOnce() -> Option<RepositoryState>,
    ) -> Exit {
        let has_stopped = self.has_stopped();
        let mut state = self
            .state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        while let Some(slot) = state.waiting.pop_front() {
            state.print(slot, self.config);
        }
        state
            .document
            .finish(self.config.style.format, &mut state.console);
        let mut exit = state.summary.exit(self.config);
        exit = exit.max(print_notes(notes, self.config, &mut state.console));
        if let Some((path, skip)) = state.summary.unchecked(&self.config.mode) {
            let message = format!("not checked, so the check fails: {skip}");
            labelled(
                &mut state.console,
                Label::Error,
                &escape::name(path),
                &message,
            );
        }
        if !has_stopped {
            state.messages.finish(self.config, &mut state.console);
            if self.config.mode == Mode::Explain {
                state.explanation.print(
                    &state.summary,
                    self.config,
                    repository().as_ref(),
                    &mut state.console,
                );
            } else if self.config.request.restores_only {
                state
                    .summary
                    .print_question(self.config, &mut state.console);
            } else {
                state.summary.print(self.config, &mut state.console);
            }
        }
        close(state.console, exit)
    }
}

/// Prints the `notes` of a run that has handled no files.
pub fn notes(notes: impl IntoIterator<Item = RunNote>, config: &Config) -> Exit {
    let mut console = Console::new(&config.style);
    let exit = print_notes(notes, config, &mut console);
    close(console, exit)
}

fn print_notes(
    notes: impl IntoIterator<Item = RunNote>,
    config: &Config,
    console: &mut Console,
) -> Exit {
    let mut exit = Exit::Done;
    for note in notes {
        match note {
            RunNote::Note(_) if config.style.verbosity == Verbosity::Quiet => {}
            RunNote::Note(note) => unnamed(console, Label::Note, &note),
            RunNote::Error(error) => {
                unnamed(console, Label::Error, &error);
                exit = Exit::Failed;
            }
        }
    }
    exit
}

/// Writes what `console` still holds, and returns `exit` unless the report could not be written.
fn close(mut console: Console, exit: Exit) -> Exit {
    console.flush();
    match console.into_error() {
        Some(error) => exit.max(fatal(
            &anyhow::Error::new(error).context("cannot write the report"),
        )),
        None => exit,
    }
}

impl State {
    fn print(&mut self, slot: Slot, config: &Config) {
        let Slot::Ready(outcome) = slot else { return };
        let Config { mode, style, .. } = config;

        let console = &mut self.console;
        match style.format {
            Format::List { .. } if mode.writes() && outcome.needs_other_command() => {}
            Format::List { null } => list(&outcome, null, console),
            Format::Json => json::print(&outcome, console),
            Format::Diff => diff::print(&outcome, style.is_stdout_terminal, console),
            Format::Text | Format::Github if *mode == Mode::Info => {
                info::print(&outcome, &mut self.has_header, console)
            }
            Format::Github | Format::Sarif | Format::Gitlab => {
                match Finding::from_outcome(&outcome, config) {
                    _ if self.messages.is_repeat(&outcome) => {}
                    Some(finding) if style.format == Format::Github => {
                        github::print(&finding, &outcome.path, console)
                    }
                    Some(finding) => self.document.add(&finding, style.format, console),
                    None => {}
                }
            }
            Format::Text if *mode == Mode::Explain => {
                self.explanation.add(&outcome, config, console)
            }
            Format::Text => {}
        }
        let is_told = |(path, status): &mut (PathBuf, Status)| {
            *path == outcome.path && status == outcome.status()
        };
        if self.told_early.take_if(is_told).is_none() {
            self.messages.print(&outcome, config, console);
        }
        self.summary.advice.add(&outcome, config);
    }
}

/// Prints the path of a file that changed, or would.
fn list(outcome: &Outcome, null: bool, console: &mut Console) {
    if outcome.change().is_none() {
        return;
    }
    if null {
        console.finding_bytes(&[outcome.path.as_os_str().as_encoded_bytes(), b"\0"].concat());
    } else {
        console.finding(&escape::leading_name(&outcome.path));
    }
}
