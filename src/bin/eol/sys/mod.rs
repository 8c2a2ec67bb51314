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
