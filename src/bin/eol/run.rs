//! A whole run: the jobs, the threads that take them, and the order in which they are reported.

use std::io::ErrorKind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::{Result, bail};

use crate::config::{Config, Mode};
use crate::content::Buffers;
use crate::conversion::CannotWrite;
use crate::outcome::{Exit, Outcome, Status};
use crate::paths::{self, Job};
use crate::replace::{Batch, Committed};
use crate::report::{Reporter, progress};
use crate::{failure, handle};

pub fn run(config: &Config) -> Result<Exit> {
    let named = &config.selection.named;
    if matches!(config.mode, Mode::Output(_)) && (named.len() != 1 || named[0].is_dir()) {
        bail!("--output takes one input, and no folder; for several, use --stdout");
    }
    let progress = progress::Display::start(config);
    let reporter = Reporter::new(config);
    let jobs = paths::expand(&config.selection);
    progress::set_total(jobs.len());

    // Standard output takes files in order, and two names of one inode must not be written at once.
    let is_serial = jobs.len() < 2 || config.style.is_stdout_taken || config.policy.write_through;
    let threads = if is_serial { 1 } else { config.selection.threads().min(jobs.len()) };
    let queue = Queue { jobs: &jobs, next: AtomicUsize::new(0), share: (jobs.len() / (8 * threads)).clamp(1, 64) };
    let work = || Worker::new(config, &reporter, jobs.len() > 1).drain(&queue);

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
        let mut worker = Worker::new(config, &reporter, false);
        worker.take(index, &jobs[index]);
        worker.report();
    }
    drop(progress);
    let exit = reporter.finish();
    // Freeing every path one by one would only delay the exit.
    std::mem::forget(jobs);
    Ok(exit)
}

struct Queue<'a> {
    jobs: &'a [Job],
    next: AtomicUsize,
    /// Jobs are taken several at a time, which also keeps threads out of each other's folders.
    share: usize,
}

struct Worker<'a> {
    config: &'a Config,
    reporter: &'a Reporter<'a>,
    buffers: Buffers,
    batch: Batch<(usize, Outcome)>,
    is_batching: bool,
    done: Vec<(usize, Outcome)>,
    /// Jobs that may have failed only for being in a batch. They are done again at the end, alone.
    again: Vec<usize>,
}

impl<'a> Worker<'a> {
    fn new(config: &'a Config, reporter: &'a Reporter<'a>, may_batch: bool) -> Worker<'a> {
        let is_batching = may_batch && config.policy.sync && !config.policy.write_through;
        let batch = Batch::new(is_batching);
        Worker { config, reporter, buffers: Buffers::new(), batch, is_batching, done: Vec::new(), again: Vec::new() }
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
                return self.settle(committed);
            }
            Ok(None) => {}
            Err(error) => match failure::kind(&error) {
                Some(ErrorKind::BrokenPipe) => return self.reporter.stop(),
                // The space may be held by temporary files that wait for their flush.
                Some(ErrorKind::StorageFull | ErrorKind::QuotaExceeded)
                    if self.is_batching && !self.config.style.is_stdout_taken =>
                {
                    return self.again.push(index);
                }
                _ => {
                    // The files that follow would be joined to a part of this one.
                    if self.config.mode == Mode::Stdout && error.is::<CannotWrite>() {
                        self.reporter.stop();
                    }
                    fail(&mut outcome, error);
                }
            },
        }
        self.done.push((index, outcome));
    }

    fn settle(&mut self, committed: Vec<((usize, Outcome), Committed)>) {
        for ((index, mut outcome), result) in committed {
            match result {
                Committed::Done => outcome.mark_converted(),
                Committed::Failed(error) => fail(&mut outcome, error),
                Committed::Dropped => {
                    self.again.push(index);
                    continue;
                }
            }
            self.done.push((index, outcome));
        }
    }

    fn report(&mut self) {
        progress::add_files(self.done.len());
        self.reporter.take(self.done.drain(..));
    }
}

fn fail(outcome: &mut Outcome, error: anyhow::Error) {
    outcome.status = error.into();
    outcome.notes.clear();
}
