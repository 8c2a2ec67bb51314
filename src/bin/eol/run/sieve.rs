//! Checking each file as soon as a walk finds it, and keeping only those that the report names.
//!
//! It runs the same job as `threads.rs`. A file that is only counted is then never stored, sorted or
//! queued, which saves a tenth of a check of a clean tree.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::job::Job;
use crate::input::Buffers;
use crate::model::{BomChoice, Config, Copies, Format, Mode, Outcome, progress};
use crate::project::Project;
use crate::report::{OnlyCounted, Reporter};
use crate::select::{Candidate, Input};
use crate::sys::{self, threads::PerThread};

/// How many outcomes are held until the walk ends. Further files take the usual way.
const MAX_HELD: usize = 1000;
/// The progress line hears of this many files at a time.
const PROGRESS_STEP: usize = 64;

pub(super) struct Sieve<'a> {
    project: &'a Project,
    reporter: &'a Reporter<'a>,
    config: &'a Config,
    held: AtomicUsize,
    threads: Box<PerThread<Mutex<Option<Thread>>>>,
}

struct Thread {
    buffers: Buffers,
    counted: OnlyCounted,
}

impl<'a> Sieve<'a> {
    /// The sieve for a run that writes nothing, and judges each working file by itself.
    pub(super) fn new(
        config: &'a Config,
        project: &'a Project,
        reporter: &'a Reporter<'a>,
    ) -> Option<Sieve<'a>> {
        let needs_history =
            config.is_restoring() || config.request.bom == Some(BomChoice::Committed);
        let fits = config.mode == Mode::Check
            && config.judged == Copies::Working
            && config.style.format != Format::Diff
            && !config.lists_every_file()
            && !needs_history;
        fits.then(|| Sieve {
            project,
            reporter,
            config,
            held: AtomicUsize::new(0),
            threads: Box::default(),
        })
    }

    /// Handles `candidate`, and returns it with its outcome unless it is only counted.
    pub(super) fn sift(&self, mut candidate: Candidate) -> Option<Candidate> {
        if self.held.load(Ordering::Relaxed) >= MAX_HELD {
            return Some(candidate);
        }
        let mut own = self
            .threads
            .own()
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let Thread { buffers, counted } = own.get_or_insert_with(|| Thread {
            buffers: Buffers::new(),
            counted: OnlyCounted::default(),
        });
        let mut outcome = Outcome::new(PathBuf::new(), candidate.handling);
        let mut job = Job::new(self.config, self.project, self.reporter, &mut outcome);
        let result = sys::catch_panic(|| job.run(&candidate, buffers));
        if let Err(error) = result.unwrap_or_else(|error| Err(error.into())) {
            outcome.fail(error);
        }
        if counted.take(&outcome) {
            if counted.total().is_multiple_of(PROGRESS_STEP as u64) {
                progress::TOTAL.add(PROGRESS_STEP);
                progress::FILES.add(PROGRESS_STEP);
            }
            return None;
        }
        self.held.fetch_add(1, Ordering::Relaxed);
        outcome.drop_content();
        outcome.path.clone_from(&candidate.path);
        candidate.input = Input::Handled(Box::new(Mutex::new(Some(outcome))));
        Some(candidate)
    }

    /// Hands the counts to the report.
    pub(super) fn finish(self) {
        for own in self.threads.all() {
            if let Some(thread) = own.lock().unwrap_or_else(PoisonError::into_inner).take() {
                self.reporter.add_counted(&thread.counted);
            }
        }
    }
}
