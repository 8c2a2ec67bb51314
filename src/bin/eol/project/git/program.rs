//! Finding the git program, so that no file of a repository is ever taken for it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::sys;

/// The entries of `PATH` that do not depend on the current directory, as `.` and an empty one do.
fn search_path() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path)
        .filter(|directory| directory.has_root())
        .filter_map(|directory| std::path::absolute(directory).ok())
        .collect()
}

/// The absolute path of git, if it is installed.
pub(super) fn path() -> Option<&'static Path> {
    static PATH: OnceLock<Option<PathBuf>> = OnceLock::new();
    let find = || {
        let name = format!("git{}", env::consts::EXE_SUFFIX);
        let mut paths = search_path()
            .into_iter()
            .map(|directory| directory.join(&name));
        paths.find(|path| {
            path.metadata().is_ok_and(|meta| {
                meta.is_file() && (cfg!(windows) || sys::mode(&meta) & 0o111 != 0)
            })
        })
    };
    PATH.get_or_init(find).as_deref()
}

/// A command that starts git. Git looks for its helpers and filters in the same directories.
pub(super) fn command() -> Option<Command> {
    let mut command = Command::new(path()?);
    command.env("PATH", env::join_paths(search_path()).ok()?);
    Some(command)
}

/// The records in the `output` of a git command that was run with `-z`.
pub fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output
        .split(|&byte| byte == 0)
        .filter(|record| !record.is_empty())
}
