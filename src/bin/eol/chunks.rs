//! Reading a stream once, chunk by chunk.
//!
//! Where the stream is a large file, a second thread reads ahead: the system's copy takes about as
//! long as surveying and converting do.

use std::sync::mpsc;
use std::thread;

use anyhow::Result;
use eol::internal::Kernel;

use crate::content::{self, PAGE};
use crate::sys::Pipe;

/// Below this, a thread costs more than it saves.
const LARGE: u64 = 8 * 1024 * 1024;
/// How much the thread reads at once, and how many such reads may wait their turn.
const READ: usize = 512 * 1024;
const READS: usize = 4;

/// Hands all of `input` to `take`, in chunks no longer than `buffer`.
pub fn each(mut input: Pipe, buffer: &mut [u8], mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    if is_worth_a_thread(&input)
        && let Some(result) = read_ahead(&mut input, |bytes| bytes.chunks(buffer.len()).try_for_each(&mut take))
    {
        return result;
    }
    while let len @ 1.. = content::read(&mut input, buffer)? {
        take(&buffer[..len])?;
    }
    Ok(())
}

/// AVX-512 converts in less time than the copy takes, which leaves a thread little to hide.
fn is_worth_a_thread(input: &Pipe) -> bool {
    input.file_len().is_some_and(|len| len >= LARGE)
        && Kernel::available().all(|kernel| kernel.name() != "AVX-512")
        && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

/// `None`, with nothing read, if the system has no thread to give.
fn read_ahead(input: &mut Pipe, mut take: impl FnMut(&[u8]) -> Result<()>) -> Option<Result<()>> {
    let mut memory = vec![0; PAGE + READS * READ];
    let buffers = content::from_page_start(&mut memory).chunks_exact_mut(READ);
    thread::scope(|scope| {
        let (filled, to_take) = mpsc::channel();
        let (taken, to_fill) = mpsc::channel();
        let read_all = move || -> Result<()> {
            for buffer in buffers.chain(to_fill) {
                let len = content::read(input, buffer)?;
                if len == 0 || filled.send((buffer, len)).is_err() {
                    break;
                }
            }
            Ok(())
        };
        let reader = thread::Builder::new().spawn_scoped(scope, read_all).ok()?;
        // However this ends, it drops its ends of both channels, and that stops the reader.
        let took: Result<()> = to_take.into_iter().try_for_each(move |(buffer, len)| {
            take(&buffer[..len])?;
            let _ = taken.send(buffer);
            Ok(())
        });
        Some(took.and(reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })
}
