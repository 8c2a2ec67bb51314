//! A whole run: the jobs, the threads that take them, and the order in which they are reported.

use std::io::ErrorKind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, bail};

use crate::config::{Config, Mode};
use crate::content::Buffers;
use crate::conversion::CannotWrite;
use crate::outcome::{Exit, Outcome, Status};
use crate::paths::{self, Input, Job};
use crate::replace::{Batch, Committed};
use crate::report::{Reporter, progress};
use crate::{failure, handle, sys};

pub fn run(config: &Config) -> Result<Exit> {
    let named = &config.selection.named;
    if matches!(config.mode, Mode::Output(_)) && (named.len() != 1 || named[0].is_dir()) {
        bail!("--output takes one input, and no folder; for several, use --stdout");
    }
    let progress = progress::Display::start(config);
    let reporter = Reporter::new(config);
    let jobs = paths::expand(&config.selection);
    progress::set_total(jobs.len());

    match &jobs[..] {
        [job] if is_brief(job, config) => {
            let mut worker = Worker::new(config, &reporter, false);
            sys::with_signals_deferred(|| worker.take(0, job));
            worker.report();
        }
        jobs => share_out(jobs, config, &reporter),
    }
    drop(progress);
    let exit = reporter.finish();
    // Freeing every path one by one would only delay the exit.
    std::mem::forget(jobs);
    Ok(exit)
}

/// Whether `job` rewrites a file so small that a signal can wait for it.
fn is_brief(job: &Job, config: &Config) -> bool {
    let is_small = || job.path.metadata().is_ok_and(|meta| meta.len() < 1024 * 1024);
    config.mode == Mode::InPlace && matches!(job.input, Input::File(_)) && is_small()
}

fn share_out(jobs: &[Job], config: &Config, reporter: &Reporter) {
    // Standard output takes files in order, and two names of one inode must not be written at once.
    let is_serial = jobs.len() < 2 || config.style.is_stdout_taken || config.policy.write_through;
    let threads = if is_serial { 1 } else { config.selection.threads().min(jobs.len()) };
    let queue = Queue { jobs, next: AtomicUsize::new(0), share: (jobs.len() / (8 * threads)).clamp(1, 64) };
    let work = || Worker::new(config, reporter, jobs.len() > 1).drain(&queue);

    let mut again = thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the work.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let mut again = work();
        for other in others {
            again.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        again
    });

    again.sort_unstable();
    for index in again {
        let mut worker = Worker::new(config, reporter, false);
        worker.take(index, &jobs[index]);
        worker.report();
    }
}

struct Queue<'a> {
    jobs: &'a [Job],
    next: AtomicUsize,
    /// Jobs are taken several at a time, which also keeps threads out of each other's folders.
    share: usize,
}

struct Worker<'a, 'b> {
    config: &'a Config,
    reporter: &'a Reporter<'b>,
    buffers: Buffers,
    batch: Batch<(usize, Outcome)>,
    may_retry: bool,
    done: Vec<(usize, Outcome)>,
    /// Jobs that may have failed only because of the others. They are done again at the end, alone.
    again: Vec<usize>,
}

impl<'a, 'b> Worker<'a, 'b> {
    /// `has_company` says that other jobs are under way, which may share a flush or be in the way.
    fn new(config: &'a Config, reporter: &'a Reporter<'b>, has_company: bool) -> Self {
        let batch = Batch::new(has_company && config.policy.sync && !config.policy.write_through);
        let may_retry = has_company && !config.style.is_stdout_taken && config.mode == Mode::InPlace;
        Worker { config, reporter, buffers: Buffers::new(), batch, may_retry, done: Vec::new(), again: Vec::new() }
    }

    fn drain(mut self, queue: &Queue) -> Vec<usize> {
        while !self.reporter.has_stopped() {
            let first = queue.next.fetch_add(queue.share, Ordering::Relaxed);
            let Some(jobs) = queue.jobs.get(first..) else { break };
            for (index, job) in (first..).zip(jobs).take(queue.share) {
                self.take(index, job);
            }
            self.report();
        }
        let committed = self.batch.commit(&self.config.policy);
        self.settle(committed);
        self.report();
        self.again
    }

    fn take(&mut self, index: usize, job: &Job) {
        if self.reporter.has_stopped() {
            return;
        }
        let mut outcome = Outcome::new(job.path.clone(), job.origin, Status::Unchanged);
        match handle::handle(job, self.config, &mut self.buffers, &mut outcome) {
            Ok(Some(staged)) => {
                let committed = self.batch.add((index, outcome), staged, &self.config.policy);
                self.settle(committed);
            }
            Ok(None) => self.done.push((index, outcome)),
            Err(error) => self.fail(index, outcome, error),
        }
    }

    fn settle(&mut self, committed: Vec<((usize, Outcome), Committed)>) {
        for ((index, mut outcome), result) in committed {
            match result {
                Committed::Done => {
                    outcome.mark_converted();
                    self.done.push((index, outcome));
                }
                Committed::Failed(error) => self.fail(index, outcome, error),
                Committed::Dropped => self.again.push(index),
            }
        }
    }

    fn fail(&mut self, index: usize, mut outcome: Outcome, error: anyhow::Error) {
        if failure::kind(&error) == Some(ErrorKind::BrokenPipe) {
            return self.reporter.stop();
        }
        // Other jobs' temporary files may hold the space, and on Windows another job may hold the
        // file open under another of its names. If it lets go just after the rename has failed, all
        // that is known is "access denied".
        let may_pass = |cause: &std::io::Error| match cause.kind() {
            ErrorKind::PermissionDenied => cfg!(windows),
            _ => failure::is_out_of_space(cause) || sys::is_held_open(cause),
        };
        if self.may_retry && failure::cause(&error).is_some_and(may_pass) {
            return self.again.push(index);
        }
        // The files that follow would be joined to a part of this one.
        if self.config.mode == Mode::Stdout && error.is::<CannotWrite>() {
            self.reporter.stop();
        }
        outcome.status = error.into();
        outcome.notes.clear();
        self.done.push((index, outcome));
    }

    fn report(&mut self) {
        progress::add_files(self.done.len());
        self.reporter.take(self.done.drain(..));
    }
}
