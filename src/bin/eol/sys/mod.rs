//! System calls, and escaping for a terminal.
//!
//! `unix` and `windows` have the same functions, and so have `linux` and `not_linux`.

pub mod escape;
#[cfg(target_os = "linux")]
mod linux;
mod memory;
#[cfg(not(target_os = "linux"))]
mod not_linux;
mod panics;
mod paths;
mod pipe;
pub mod shell;
mod spelling;
mod stamp;
pub mod threads;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "linux")]
pub use linux::*;
pub use memory::{has_memory_limit, require_memory};
#[cfg(not(target_os = "linux"))]
pub use not_linux::*;
pub use panics::{catch_panic, silence_panics};
pub use paths::{
    COPY_SUFFIX, TEMPORARY_PREFIX, TEMPORARY_RANDOM_LEN, current_directory, directory_name,
    file_name, last_name, parent_of, path_within, relative_to_current, starts_with_dash,
    temporary_suffix, without_verbatim_prefix,
};
pub use pipe::Pipe;
pub use spelling::{in_case_of_disk, spelled_as_on_disk};
pub use stamp::{Stamp, is_unchanged_since};
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

/// What a local file system keeps its files on.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(target_os = "linux"),
    expect(dead_code, reason = "only Linux can flush a whole file system")
)]
pub enum Storage {
    Disk,
    Memory,
}

/// Removes what a signal must not leave behind, and then calls the function that ends the process.
pub type CleanUp = fn(&dyn Fn());

/// How many files each of `threads` threads may hold open.
pub fn open_files_each(threads: usize) -> usize {
    open_file_limit().saturating_sub(16) / threads
}

/// The permissions in `meta`, without the setuid, setgid and sticky bits.
pub fn plain_permissions(meta: &std::fs::Metadata) -> std::fs::Permissions {
    #[cfg(unix)]
    return std::os::unix::fs::PermissionsExt::from_mode(mode(meta) & 0o777);
    #[cfg(not(unix))]
    meta.permissions()
}
