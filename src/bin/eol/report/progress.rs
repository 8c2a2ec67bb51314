//! Progress on a terminal, once a run has taken a second.
//!
//! It is one line, drawn by hand: indicatif links libm, and loading that is a tenth of start-up.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::Verbosity;
use crate::config::Config;

static TOTAL: AtomicU64 = AtomicU64::new(0);
static FILES: AtomicU64 = AtomicU64::new(0);
static BYTES: AtomicU64 = AtomicU64::new(0);
/// The length of the line that is on the screen.
static SHOWN: Mutex<usize> = Mutex::new(0);

pub fn set_total(files: usize) {
    TOTAL.store(files as u64, Relaxed);
}

pub fn add_files(files: usize) {
    FILES.fetch_add(files as u64, Relaxed);
}

/// For large files, which would otherwise seem to hang.
pub fn add_bytes(bytes: usize) {
    BYTES.fetch_add(bytes as u64, Relaxed);
}

/// Calls `print` with the progress line off the screen.
pub fn hidden<T>(print: impl FnOnce() -> T) -> T {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    draw(&mut shown, "");
    print()
}

/// Overwrites the line with spaces and CRs alone, which every terminal understands.
fn draw(shown: &mut usize, line: &str) {
    if *shown > 0 || !line.is_empty() {
        let _ = std::io::stderr().write_all(format!("\r{line:<width$}\r{line}", width = *shown).as_bytes());
    }
    *shown = line.len();
}

/// Shows progress until it is dropped.
pub struct Display(Option<(Sender<()>, JoinHandle<()>)>);

impl Display {
    pub fn start(config: &Config) -> Display {
        let style = &config.style;
        // A pipeline may rightly run for days, and its output may share the terminal.
        let is_pipeline = style.is_stdout_taken || config.is_stdin_implied;
        if is_pipeline || style.verbosity == Verbosity::Quiet || !std::io::stderr().is_terminal() {
            return Display(None);
        }
        let (stop, stopped) = mpsc::channel();
        let tick = move || {
            let mut wait = Duration::from_secs(1);
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                draw(&mut SHOWN.lock().unwrap_or_else(PoisonError::into_inner), &message());
                wait = Duration::from_millis(100);
            }
            hidden(|| ());
        };
        Display(thread::Builder::new().spawn(tick).ok().map(|thread| (stop, thread)))
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}

fn message() -> String {
    match (FILES.load(Relaxed), TOTAL.load(Relaxed), BYTES.load(Relaxed) / 1_000_000) {
        (_, 0, _) => "looking for files".to_owned(),
        (files, total, 0) => format!("{files} of {total} files"),
        (files, total, megabytes) => format!("{files} of {total} files, {megabytes} MB read"),
    }
}
