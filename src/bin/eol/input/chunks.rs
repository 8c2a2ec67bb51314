//! Reading a stream once, chunk by chunk.
//!
//! Where the stream is a large file, two threads take turns, and one reads while the other
//! converts: the system's copy takes about as long as surveying and converting do.

use std::sync::Mutex;
use std::thread;

use anyhow::Result;

use super::content::{self, PAGE};
use crate::sys::Pipe;

/// Below this, a thread costs more than it saves.
const LARGE: u64 = 8 * 1024 * 1024;
/// How much a thread reads in its turn: enough to pay for waking the other.
const TURN: usize = 1024 * 1024;

/// Hands all of `input` to `take`, in chunks no longer than `buffer`.
pub fn each(
    mut input: Pipe,
    buffer: &mut [u8],
    mut take: impl FnMut(&[u8]) -> Result<()> + Send,
) -> Result<()> {
    if is_worth_a_thread(&input) {
        return take_turns(input, |bytes| {
            bytes.chunks(buffer.len()).try_for_each(&mut take)
        });
    }
    while let len @ 1.. = content::read(&mut input, buffer)? {
        take(&buffer[..len])?;
    }
    Ok(())
}

fn is_worth_a_thread(input: &Pipe) -> bool {
    input.file_len().is_some_and(|len| len >= LARGE)
        && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

/// Each thread takes what it read itself, so the bytes need not move between the cores' caches.
fn take_turns(input: Pipe, take: impl FnMut(&[u8]) -> Result<()> + Send) -> Result<()> {
    const SOUND: &str = "the other thread has not panicked";
    let (reading, taking) = (Mutex::new(input), Mutex::new((take, None)));
    let work = || {
        let mut memory = vec![0; PAGE + TURN];
        let buffer = &mut content::from_page_start(&mut memory)[..TURN];
        loop {
            let mut input = reading.lock().expect(SOUND);
            let read = content::read(&mut *input, buffer);
            // The next read waits until this one has its turn, which keeps them in order.
            let (take, end) = &mut *taking.lock().expect(SOUND);
            drop(input);
            if end.is_some() {
                return;
            }
            *end = match read {
                Ok(0) => Some(Ok(())),
                read => read.and_then(|len| take(&buffer[..len])).err().map(Err),
            };
        }
    };
    thread::scope(|scope| {
        // If the system has no thread to give, this one takes every turn.
        let _ = thread::Builder::new().spawn_scoped(scope, work);
        work();
    });
    taking
        .into_inner()
        .expect(SOUND)
        .1
        .expect("the work stops only at an end")
}
