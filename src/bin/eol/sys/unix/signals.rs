//! Dying by a signal only after the temporary files are gone.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, c_int};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::sys::CleanUp;

/// Set once signals are watched, to where the handler records the one that came.
static RECEIVED: OnceLock<Option<Arc<AtomicUsize>>> = OnceLock::new();
static CLEAN_UP: OnceLock<CleanUp> = OnceLock::new();

/// Ignores two signals that would kill the process. A write past `ulimit -f` is then an error like
/// any other, and a program that opens a file while we hold a lease on it only waits.
pub fn prepare() {
    for signal in [libc::SIGXFSZ, libc::SIGIO] {
        // SAFETY: ignoring a signal installs no code of ours.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// Starts the watch, the first time that there is something to clean up. If the system has no
/// thread for it, a signal leaves the temporary files behind, as SIGKILL does.
pub fn watch_signals(clean_up: CleanUp) {
    CLEAN_UP.get_or_init(|| clean_up);
    RECEIVED.get_or_init(|| start().ok());
}

/// Under nohup or in a background job some are ignored, and must stay so.
fn catchable() -> Vec<c_int> {
    [SIGINT, SIGTERM, SIGHUP, SIGQUIT]
        .into_iter()
        .filter(|&signal| !is_ignored(signal))
        .collect()
}

fn start() -> io::Result<Arc<AtomicUsize>> {
    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || signals.forever().for_each(die))?;

    let received = Arc::new(AtomicUsize::new(0));
    for signal in catchable() {
        handle.add_signal(signal)?;
        signal_hook::flag::register_usize(signal, Arc::clone(&received), signal as usize)?;
    }
    Ok(received)
}

/// Makes sure that a signal which came at the last moment is still what the shell sees.
pub fn die_if_signalled() {
    if let Some(Some(received)) = RECEIVED.get()
        && let signal @ 1.. = received.load(Ordering::SeqCst)
    {
        die(signal as c_int);
    }
}

fn die(signal: c_int) {
    let end_process = || drop(emulate_default_handler(signal));
    match CLEAN_UP.get() {
        Some(clean_up) => clean_up(&end_process),
        None => end_process(),
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with a null new action the call only fills in
    // the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
