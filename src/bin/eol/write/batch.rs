//! Many pending files, one flush.
//!
//! A flush costs milliseconds however little it writes. So a tree's files wait, in bounded numbers,
//! for one `syncfs`, and are renamed after it.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use super::PendingWrite;
use super::flush::flush;
use crate::model::WriteOptions;
use crate::sys::{self, Storage};

/// Up to this many files are flushed one by one, since `syncfs` would wait for other programs'
/// writes too.
const MAX_FLUSHED_SINGLY: usize = 32;
/// The limit on tmpfs, where `syncfs` has nothing to wait for.
const MAX_FLUSHED_SINGLY_IN_MEMORY: usize = 4;
/// How many files a thread has open beside those that wait in its batch.
const OTHERS_OPEN: usize = 5;

/// How many files, and how many bytes, fill a batch.
fn capacity(storage: Storage) -> (usize, u64) {
    match storage {
        Storage::Disk => (1024, 64 * 1024 * 1024),
        // This flush is free, while each file that waits holds memory that the next could reuse.
        Storage::Memory => (32, 1024 * 1024),
    }
}

/// Flushes the closed files at `paths`, which lie on one file system.
pub(super) fn flush_files(paths: &[PathBuf]) -> io::Result<()> {
    for path in paths {
        // Windows flushes only what is open for writing.
        let file = match File::options().read(true).append(cfg!(windows)).open(path) {
            // A read-only file was there before this run.
            Err(error) if cfg!(windows) && error.kind() == ErrorKind::PermissionDenied => continue,
            file => file?,
        };
        if paths.len() > MAX_FLUSHED_SINGLY && sys::storage(&file).is_some() {
            return sys::flush_all(&file);
        }
        flush(&file)?;
    }
    Ok(())
}

/// What became of a pending file.
pub enum WriteResult {
    Done,
    Failed(anyhow::Error),
    /// The shared flush failed, which does not say for which file. The original is as it was.
    NeedsRetry,
}

/// The pending writes on one file system, each with a tag of the caller's.
pub struct Batch<T> {
    may_share: bool,
    /// How many files may wait with a descriptor of their own, to be flushed through that.
    most_open: usize,
    waiting: Vec<(T, PendingWrite)>,
    bytes: u64,
    /// The file system last seen, and its storage if one flush reaches all of its files.
    device: Option<(u64, Option<Storage>)>,
}

impl<T> Batch<T> {
    /// Unless `may_share`, each file is persisted as it is added. Each of the `threads` has a
    /// batch, and they share the limit on open files.
    pub fn new(may_share: bool, threads: usize) -> Batch<T> {
        let most_open = if may_share {
            sys::open_files_each(threads)
                .saturating_sub(OTHERS_OPEN)
                .max(1)
        } else {
            0
        };
        Batch {
            may_share,
            most_open,
            waiting: Vec::new(),
            bytes: 0,
            device: None,
        }
    }

    /// Adds a file, and returns any that are now persisted.
    pub fn add(
        &mut self,
        tag: T,
        mut pending: PendingWrite,
        write_options: &WriteOptions,
    ) -> Vec<(T, WriteResult)> {
        let mut results = Vec::new();
        let device = if self.may_share { pending.device } else { None };
        if device != self.device.map(|(device, _)| device) {
            results = self.persist(write_options);
            self.device = device.zip(pending.file.as_ref().map(sys::storage));
        }
        let Some((_, Some(storage))) = self.device else {
            results.push((tag, pending.persist(write_options).into()));
            return results;
        };

        if self.waiting.len() >= self.most_flushed_singly()
            && let Err(error) = pending.close()
        {
            results.push((tag, WriteResult::Failed(error)));
            return results;
        }
        self.bytes += pending.len;
        self.waiting.push((tag, pending));
        let (most_files, most_bytes) = capacity(storage);
        if self.waiting.len() >= most_files || self.bytes >= most_bytes {
            results.extend(self.persist(write_options));
        }
        results
    }

    fn most_flushed_singly(&self) -> usize {
        let is_in_memory = matches!(self.device, Some((_, Some(Storage::Memory))));
        self.most_open.min(if is_in_memory {
            MAX_FLUSHED_SINGLY_IN_MEMORY
        } else {
            MAX_FLUSHED_SINGLY
        })
    }

    /// Persists every file that waits.
    pub fn persist(&mut self, write_options: &WriteOptions) -> Vec<(T, WriteResult)> {
        self.bytes = 0;
        // Through the file that was opened first: `syncfs` reports the errors since then.
        let first = self
            .waiting
            .first()
            .and_then(|(_, pending)| pending.file.as_ref());
        let shared = match first {
            Some(file) if self.waiting.len() > self.most_flushed_singly() => {
                Some(sys::flush_all(file))
            }
            _ => None,
        };
        let persist_one = |(tag, pending): (T, PendingWrite)| match shared {
            None => (tag, pending.persist(write_options).into()),
            Some(Ok(())) => (tag, pending.persist_flushed(write_options).into()),
            Some(Err(_)) => (tag, WriteResult::NeedsRetry),
        };
        self.waiting.drain(..).map(persist_one).collect()
    }
}

impl From<anyhow::Result<()>> for WriteResult {
    fn from(result: anyhow::Result<()>) -> WriteResult {
        result.map_or_else(WriteResult::Failed, |()| WriteResult::Done)
    }
}
