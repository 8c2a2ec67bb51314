//! The one note on temporary files that a killed run has left behind.

use std::path::{Path, PathBuf};

use super::console::Console;
use crate::model::counted;
use crate::sys::{self, escape, shell};

#[derive(Default)]
pub struct Leftovers {
    count: u64,
    /// The deepest directory that holds them all.
    directory: PathBuf,
}

impl Leftovers {
    pub fn add(&mut self, path: &Path) {
        let parent = path.parent().unwrap_or(path);
        if self.count == 0 {
            self.directory = parent.to_owned();
        }
        let shared = self
            .directory
            .components()
            .zip(parent.components())
            .take_while(|(a, b)| a == b);
        self.directory = shared.map(|(part, _)| part).collect();
        self.count += 1;
    }

    pub fn print(&self, console: &mut Console) {
        if self.count == 0 {
            return;
        }
        let files = counted(self.count, "temporary file");
        console.message(&format!(
            "note: a killed run left {files} behind, which can go once no other eol is running"
        ));
        console.message(&format!(
            "to delete such files, run: {}",
            self.removing_command()
        ));
    }

    fn removing_command(&self) -> String {
        // The leading `./` keeps a name from being taken for a flag.
        let directory = Path::new(".").join(&self.directory);
        let pattern = format!(
            "{}{}",
            sys::TEMPORARY_PREFIX,
            "?".repeat(sys::TEMPORARY_RANDOM_LEN)
        );
        if cfg!(windows) {
            // Written so, it runs from cmd, PowerShell and Git Bash alike.
            let directory = escape::name(directory)
                .replace('\\', "/")
                .replace('\'', "''");
            return format!(
                "powershell -Command \"Get-ChildItem -LiteralPath '{directory}' -Recurse -Force -File | \
                 Where-Object Name -Like '{pattern}' | Remove-Item -Force\""
            );
        }
        format!(
            "find -H {} -type f -name '{pattern}' -delete",
            shell::path(directory)
        )
    }
}
