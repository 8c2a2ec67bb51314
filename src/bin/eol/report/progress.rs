//! Progress on a terminal, once a run has taken a second.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{HumanBytes, ProgressBar};

use super::Verbosity;
use crate::config::Config;

static TOTAL: AtomicU64 = AtomicU64::new(0);
static FILES: AtomicU64 = AtomicU64::new(0);
static BYTES: AtomicU64 = AtomicU64::new(0);
static BAR: OnceLock<ProgressBar> = OnceLock::new();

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
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Shows progress until it is dropped.
pub struct Display(Option<(Sender<()>, JoinHandle<()>)>);

impl Display {
    pub fn start(config: &Config) -> Display {
        // A pipeline may rightly run for days, and its output may share the terminal.
        let is_wanted =
            !config.style.is_stdout_taken && !config.is_stdin_implied && config.style.verbosity > Verbosity::Quiet;
        if !is_wanted || !std::io::stderr().is_terminal() {
            return Display(None);
        }
        let (stop, stopped) = mpsc::channel();
        let draw = move || {
            let mut wait = Duration::from_secs(1);
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let bar = BAR.get_or_init(ProgressBar::new_spinner);
                bar.set_message(message());
                bar.tick();
                wait = Duration::from_millis(100);
            }
            BAR.get().map(ProgressBar::finish_and_clear);
        };
        Display(thread::Builder::new().spawn(draw).ok().map(|thread| (stop, thread)))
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
    match (FILES.load(Relaxed), TOTAL.load(Relaxed), BYTES.load(Relaxed)) {
        (_, 0, _) => "looking for files".to_owned(),
        (files, total, 0) => format!("{files} of {total} files"),
        (files, total, bytes) => format!("{files} of {total} files, {} read from large ones", HumanBytes(bytes)),
    }
}
