//! Printing outcomes, in the order of the jobs however the threads finish them.
//!
//! Findings go to standard output. Changes, notes, errors and the summary go to standard error.

mod console;
mod github;
mod info;
mod json;
pub mod progress;
mod summary;
mod text;

use std::collections::VecDeque;
use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::config::{Config, Mode, Usage};
use crate::outcome::{Exit, Outcome, Skip, Status};
use crate::{escape, failure};
use console::Console;
pub use summary::Fix;
use summary::Summary;

/// How to report.
pub struct Style {
    pub format: Format,
    pub verbosity: Verbosity,
    pub color: clap::ColorChoice,
    /// Converted text goes to standard output, so findings cannot.
    pub is_stdout_taken: bool,
    pub fix: Option<Fix>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    List { null: bool },
    Github,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

/// Prints an error that ends the run before it has begun.
pub fn fatal(error: &anyhow::Error) -> Exit {
    let _ = match error.downcast_ref::<Usage>() {
        _ if failure::kind(error) == Some(ErrorKind::BrokenPipe) => return Exit::Done,
        Some(usage) => writeln!(std::io::stderr(), "{usage}"),
        None => writeln!(std::io::stderr(), "eol: error: {}", escape::text(&failure::describe(error))),
    };
    Exit::Failed
}

pub struct Reporter<'a> {
    config: &'a Config,
    has_stopped: AtomicBool,
    state: Mutex<State>,
}

struct State {
    /// The index of the next job to print, and the jobs from there on.
    next: usize,
    waiting: VecDeque<Slot>,
    console: Console,
    summary: Summary,
    messages: text::Messages,
    has_header: bool,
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
            has_header: false,
        };
        Reporter { config, has_stopped: AtomicBool::new(false), state: Mutex::new(state) }
    }

    /// Ends the run early, because nothing more can be written.
    pub fn stop(&self) {
        self.has_stopped.store(true, Ordering::Relaxed);
    }

    pub fn has_stopped(&self) -> bool {
        self.has_stopped.load(Ordering::Relaxed)
    }

    /// Takes outcomes with the indices of their jobs, and prints those whose turn has come.
    pub fn take(&self, outcomes: impl Iterator<Item = (usize, Outcome)>) {
        let Config { mode, style, .. } = self.config;
        let lists_all = *mode == Mode::Info || style.format == Format::Json || style.verbosity == Verbosity::Verbose;
        let state = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        for (index, outcome) in outcomes {
            state.summary.count(&outcome);
            let at = index - state.next;
            if state.waiting.len() <= at {
                state.waiting.resize_with(at + 1, || Slot::Pending);
            }
            let is_unremarkable = !lists_all && matches!(outcome.status, Status::Unchanged) && outcome.notes.is_empty();
            state.waiting[at] = if is_unremarkable { Slot::Unremarkable } else { Slot::Ready(Box::new(outcome)) };
        }
        while let Some(slot) = state.waiting.pop_front_if(|slot| !matches!(slot, Slot::Pending)) {
            state.next += 1;
            state.print(slot, self.config);
        }
        state.console.flush();
        if state.console.error().is_some() {
            self.stop();
        }
    }

    /// Prints the summary, and returns the exit status.
    pub fn finish(self) -> Exit {
        let has_stopped = self.has_stopped();
        let mut state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        while let Some(slot) = state.waiting.pop_front() {
            state.print(slot, self.config);
        }
        if !has_stopped {
            state.summary.print(self.config, &mut state.console);
        }
        state.console.flush();

        let exit = state.summary.exit(&self.config.mode);
        match state.console.into_error() {
            Some(error) => exit.max(fatal(&anyhow::Error::new(error).context("cannot write the report"))),
            None => exit,
        }
    }
}

impl State {
    fn print(&mut self, slot: Slot, config: &Config) {
        let Slot::Ready(outcome) = slot else { return };
        let Config { mode, style, .. } = config;
        let is_file = !matches!(outcome.status, Status::Skipped(Skip::Repository));
        let console = &mut self.console;
        match style.format {
            Format::List { .. } if outcome.change().is_none() => {}
            Format::List { null: true } => {
                console.finding_bytes(&[outcome.path.as_os_str().as_encoded_bytes(), b"\0"].concat())
            }
            Format::List { null: false } => console.finding(&escape::leading_name(&outcome.path)),
            Format::Json if is_file => console.finding(&json::line(&outcome)),
            Format::Json => {}
            Format::Text | Format::Github if *mode == Mode::Info => {
                info::print(&outcome, &mut self.has_header, console)
            }
            Format::Github => github::print(&outcome, mode, self.messages.is_repeat(&outcome), console),
            Format::Text => {}
        }
        self.messages.print(&outcome, config, console);
        self.summary.remember(&outcome);
    }
}
