//! Reading a stream once, chunk by chunk.
//!
//! A chunk goes through three stages: it is read, looked at, and taken. Where the stream is a large
//! file, two threads each carry a chunk through them, one behind the other, since the system's copy
//! takes about as long as the other two stages together.

use std::sync::{Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::content::{self, PAGE};
use crate::model::progress;
use crate::sys::{self, Pipe};

/// Below this, a thread costs more than it saves.
pub const LARGE: u64 = 8 * 1024 * 1024;
/// How long a thread stays awake for its turn. A turn is shorter than waking a thread takes.
const SPIN_TIME: Duration = Duration::from_micros(200);
const NO_PANIC: &str = "the other thread has not panicked";

/// Hands all of `input`, in chunks no longer than `buffer`, first to `look` and then with what that
/// has found to `take`.
pub fn each<T>(
    mut input: Pipe,
    buffer: &mut [u8],
    mut look: impl FnMut(&[u8]) -> T + Send,
    mut take: impl FnMut(&[u8], T) -> Result<()> + Send,
) -> Result<()> {
    if is_worth_a_thread(&input) {
        return take_turns(input, buffer.len(), look, take);
    }
    while let len @ 1.. = content::read(&mut input, buffer)? {
        take(&buffer[..len], look(&buffer[..len]))?;
    }
    Ok(())
}

fn is_worth_a_thread(input: &Pipe) -> bool {
    input.file_len().is_some_and(|len| len >= LARGE) && sys::threads::count() > 1
}

/// Each thread takes what it read itself, so the bytes need not move between the cores' caches.
fn take_turns<T>(
    input: Pipe,
    chunk_len: usize,
    look: impl FnMut(&[u8]) -> T + Send,
    take: impl FnMut(&[u8], T) -> Result<()> + Send,
) -> Result<()> {
    let reading = Mutex::new(Some(input));
    let looking = Mutex::new(look);
    let taking = Mutex::new((take, None));
    let work = || {
        let mut memory = vec![0; PAGE + chunk_len];
        let buffer = &mut content::from_page_start(&mut memory)[..chunk_len];
        loop {
            // A thread enters the next stage before it leaves the last, which keeps the chunks in
            // order.
            let mut input = wait_for(&reading);
            let Some(read) = input.as_mut().map(|input| content::read(input, buffer)) else {
                return;
            };
            input.take_if(|_| !matches!(read, Ok(1..)));
            let mut look = wait_for(&looking);
            drop(input);
            let found = read
                .inspect(|&len| progress::BYTES.add(len))
                .map(|len| (len, look(&buffer[..len])));
            let (take, end) = &mut *wait_for(&taking);
            drop(look);
            if end.is_some() {
                return;
            }
            *end = match found {
                Ok((0, _)) => Some(Ok(())),
                found => found
                    .and_then(|(len, found)| take(&buffer[..len], found))
                    .err()
                    .map(Err),
            };
        }
    };
    thread::scope(|scope| {
        // If the system has no thread to give, this one takes every turn.
        let second = thread::Builder::new().spawn_scoped(scope, work);
        work();
        if let Ok(second) = second {
            second.join().expect(NO_PANIC);
        }
    });
    taking
        .into_inner()
        .expect(NO_PANIC)
        .1
        .expect("the work stops only at an end")
}

fn wait_for<T>(stage: &Mutex<T>) -> MutexGuard<'_, T> {
    let start = Instant::now();
    while start.elapsed() < SPIN_TIME {
        if let Ok(entered) = stage.try_lock() {
            return entered;
        }
        thread::yield_now();
    }
    stage.lock().expect(NO_PANIC)
}
