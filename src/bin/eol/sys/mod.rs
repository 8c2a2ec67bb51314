//! What differs between systems. Each has a module with the same functions; Linux's extras have a
//! plain fallback for macOS and the BSDs.

mod pipe;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use pipe::Pipe;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

/// What a local file system keeps its files on.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux can flush a whole file system"))]
pub enum Storage {
    Disk,
    Memory,
}
