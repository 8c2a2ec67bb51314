//! Spelling paths as the last arguments of a suggested command.

use std::path::{Path, PathBuf};

use crate::model::{Config, STDIN};
use crate::sys::{shell, starts_with_dash};

/// The command that stages `paths` with this `flag`. `core.safecrlf` would refuse a file with LF.
pub fn git_add(flag: &str, paths: &[PathBuf], config: &Config) -> String {
    format!(
        "git -c core.safecrlf=false --literal-pathspecs add {flag} {}",
        path_arguments(paths, config).join(" ")
    )
}

/// The words for `paths`, as seen from where the user will paste them.
pub fn path_arguments(paths: &[PathBuf], config: &Config) -> Vec<String> {
    let mut words = Vec::new();
    if paths.iter().any(starts_with_dash) {
        words.push("--".to_owned());
    }
    for path in paths {
        let mut path = config.style.from_user_directory.join(path);
        // Even after `--`, a lone dash is standard input.
        if path.as_os_str() == STDIN {
            path = Path::new(".").join(path);
        }
        words.push(shell::path(path));
    }
    words
}
