//! How a real path is shown to the user.

use std::path::Path;

use crate::sys::{self, escape};

/// The real `path` for a message: from the current directory, if it lies below.
pub fn shown(path: &Path) -> String {
    escape::name(sys::without_verbatim_prefix(
        sys::current_directory()
            .and_then(|here| path.strip_prefix(here).ok())
            .map_or(path, |below| {
                if below.as_os_str().is_empty() {
                    Path::new(".")
                } else {
                    below
                }
            }),
    ))
}
