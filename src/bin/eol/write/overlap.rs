//! Writing a large result on a second thread.
//!
//! Filling fresh pages of a file takes longer than reading and converting together, so those two
//! are done in the meantime.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use anyhow::Result;

use super::Fill;
use crate::input;

/// Below this, a thread costs more than it saves.
const LARGE: u64 = 8 * 1024 * 1024;
/// The most writes that may wait their turn, which bounds the memory.
const WAITING: usize = 8;

/// Lets `fill` write about `len` bytes to `file`.
pub(super) fn fill(mut file: &File, len: u64, fill: Fill) -> Result<()> {
    if len < LARGE {
        return fill(&mut file);
    }
    let (full, to_write) = mpsc::sync_channel::<Vec<u8>>(WAITING);
    let (written, empty) = mpsc::channel();
    thread::scope(|scope| {
        let write_all = move || {
            to_write.into_iter().try_for_each(|bytes| {
                input::write(&mut file, &bytes)?;
                let _ = written.send(bytes);
                Ok(())
            })
        };
        let Ok(writer) = thread::Builder::new().spawn_scoped(scope, write_all) else {
            return fill(&mut file);
        };
        let filled = fill(&mut Handover { full, empty });
        // If the writer failed, its error is why `fill` did.
        let written: Result<()> = writer
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.and(filled)
    })
}

struct Handover {
    full: SyncSender<Vec<u8>>,
    empty: Receiver<Vec<u8>>,
}

impl Write for Handover {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut buffer = self.empty.try_recv().unwrap_or_default();
        bytes.clone_into(&mut buffer);
        self.full
            .send(buffer)
            .map_err(|_| io::Error::other("the writing thread has stopped"))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
