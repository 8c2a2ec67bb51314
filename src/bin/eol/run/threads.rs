//! Sharing the files out among threads, and putting the files that each has written into place.

use std::io::ErrorKind;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::flip;
use super::job::Job;
use super::staging::GitChange;
use crate::input::Buffers;
use crate::model::failure::{self, Cannot};
use crate::model::{Config, Format, Mode, Outcome, progress};
use crate::project::Project;
use crate::report::Reporter;
use crate::select::Candidate;
use crate::sys;
use crate::write::{Batch, WriteResult};

/// Handles every candidate, and gives each outcome to `reporter`. Returns what the files that
/// succeeded leave to be done in git.
pub(super) fn work_through(
    candidates: &[Candidate],
    config: &Config,
    project: &Project,
    reporter: &Reporter,
) -> Vec<GitChange> {
    progress::TOTAL.add(candidates.len());
    // Standard output takes files in order, and two names of one inode must not be written at once.
    // A diff is printed before the next is made, so that only one is in memory.
    let is_serial = candidates.len() < 2
        || config.style.format == Format::Diff
        || config.style.is_stdout_taken
        || config.write_options.write_through;
    let threads = if is_serial {
        1
    } else {
        sys::threads::count().min(candidates.len())
    };
    if threads > 1 && config.mode.writes() {
        crate::write::watch_signals();
    }
    let queue = Queue::new(candidates, threads);
    let work = |_: rayon::BroadcastContext| {
        Worker::new(config, project, reporter, candidates.len() > 1, threads).drain(&queue)
    };
    let (again, git_changes): (Vec<_>, Vec<_>) =
        sys::threads::in_pool(threads, || rayon::broadcast(work))
            .into_iter()
            .unzip();
    let mut git_changes: Vec<_> = git_changes.into_iter().flatten().collect();
    let mut again = again.concat();
    again.sort_unstable();
    for position in again {
        let mut worker = Worker::new(config, project, reporter, false, 1);
        worker.process(position, &candidates[position]);
        worker.report();
        git_changes.append(&mut worker.git_changes);
    }
    git_changes
}

/// The candidates, which the threads take in order so that few outcomes wait for their turn in the report.
struct Queue<'a> {
    candidates: &'a [Candidate],
    next: AtomicUsize,
    /// Files are taken several at a time, which also keeps threads out of each other's directories.
    share: usize,
}

impl<'a> Queue<'a> {
    fn new(candidates: &'a [Candidate], threads: usize) -> Queue<'a> {
        Queue {
            candidates,
            next: AtomicUsize::new(0),
            share: (candidates.len() / (8 * threads)).clamp(1, 64),
        }
    }

    /// The next few candidates, and the position of the first.
    fn next_share(&self) -> Option<(usize, &'a [Candidate])> {
        let first = self.next.fetch_add(self.share, Ordering::Relaxed);
        Some((
            first,
            self.candidates.get(first..)?.chunks(self.share).next()?,
        ))
    }
}

/// A file whose job has run, and whose new content may still wait to be put in place.
struct Handled {
    position: usize,
    outcome: Outcome,
    git_change: Option<GitChange>,
}

struct Worker<'a, 'b> {
    config: &'a Config,
    project: &'a Project,
    reporter: &'a Reporter<'b>,
    /// Under `--explain`, the check that finds flips.
    flip_check: Option<Config>,
    buffers: Buffers,
    batch: Batch<Handled>,
    may_retry: bool,
    done: Vec<(usize, Outcome)>,
    git_changes: Vec<GitChange>,
    /// Files that may have failed only because of the others. They are done again at the end,
    /// alone.
    again: Vec<usize>,
}

impl<'a, 'b> Worker<'a, 'b> {
    /// `is_multi_file` says that other files are under way, which may share a flush or be in the
    /// way.
    fn new(
        config: &'a Config,
        project: &'a Project,
        reporter: &'a Reporter<'b>,
        is_multi_file: bool,
        threads: usize,
    ) -> Self {
        let batch = Batch::new(
            is_multi_file && config.write_options.sync && !config.write_options.write_through,
            threads,
        );
        let may_retry = is_multi_file
            && !config.style.is_stdout_taken
            && matches!(config.mode, Mode::InPlace | Mode::OutputDirectory);
        Worker {
            config,
            project,
            reporter,
            flip_check: flip::check_for(config),
            buffers: Buffers::new(),
            batch,
            may_retry,
            done: Vec::new(),
            git_changes: Vec::new(),
            again: Vec::new(),
        }
    }

    /// Returns the files to do again, and what is left to be done in git.
    fn drain(mut self, queue: &Queue) -> (Vec<usize>, Vec<GitChange>) {
        while !self.reporter.has_stopped()
            && let Some((first, candidates)) = queue.next_share()
        {
            for (position, candidate) in (first..).zip(candidates) {
                self.process(position, candidate);
                if self.config.style.format == Format::Diff {
                    self.report();
                }
            }
            self.report();
        }
        let results = self.batch.persist(&self.config.write_options);
        self.record(results);
        self.report();
        (self.again, self.git_changes)
    }

    fn process(&mut self, position: usize, candidate: &Candidate) {
        if self.reporter.has_stopped() {
            return;
        }
        let mut outcome = Outcome::new(candidate.path.clone(), candidate.handling);
        let mut job = Job::new(self.config, self.project, self.reporter, &mut outcome);
        let run = || {
            let result = job.run(candidate, &mut self.buffers);
            if let (Ok(_), Some(check)) = (&result, &self.flip_check) {
                job.look_for_flip(check, candidate, &mut self.buffers);
            }
            result
        };
        let result = sys::catch_panic(run).unwrap_or_else(|error| Err(error.into()));
        let git_change = job.git_change;
        outcome.drop_content();
        let file = Handled {
            position,
            outcome,
            git_change,
        };
        match result {
            Ok(Some(pending)) => {
                let results = self.batch.add(file, pending, &self.config.write_options);
                self.record(results);
            }
            Ok(None) => self.succeed(file),
            Err(error) => self.fail(file, error),
        }
    }

    fn record(&mut self, results: Vec<(Handled, WriteResult)>) {
        for (mut file, result) in results {
            match result {
                WriteResult::Done => {
                    file.outcome.mark_converted();
                    self.succeed(file);
                }
                WriteResult::Failed(error) => self.fail(file, error),
                WriteResult::NeedsRetry => self.again.push(file.position),
            }
        }
    }

    fn succeed(&mut self, file: Handled) {
        self.git_changes.extend(file.git_change);
        self.done.push((file.position, file.outcome));
    }

    fn fail(&mut self, file: Handled, error: anyhow::Error) {
        let Handled {
            position,
            mut outcome,
            ..
        } = file;
        if failure::is_closed_pipe(&error) {
            return self.reporter.stop();
        }
        if self.may_retry && may_be_caused_by_another_file(&error) {
            return self.again.push(position);
        }
        // The files that follow would be joined to a part of this one.
        if self.config.mode == Mode::Stdout && Cannot::named_by(&error) == Some(Cannot::Write) {
            self.reporter.stop();
        }
        outcome.fail(error);
        self.done.push((position, outcome));
    }

    fn report(&mut self) {
        progress::FILES.add(self.done.len());
        self.reporter.add_outcomes(self.done.drain(..));
    }
}

/// Whether a retry on one thread might succeed. Other temporary files may have filled the disk. On
/// Windows another thread may have had a hard link to the file open, which can show as a plain
/// "access denied", or pass for a program that writes the file.
fn may_be_caused_by_another_file(error: &anyhow::Error) -> bool {
    if Cannot::named_by(error) == Some(Cannot::ReplaceInUse) {
        return cfg!(windows);
    }
    failure::cause(error).is_some_and(|cause| {
        let is_denied = cfg!(windows) && cause.kind() == ErrorKind::PermissionDenied;
        is_denied || failure::is_out_of_space(cause) || sys::is_held_open(cause)
    })
}
