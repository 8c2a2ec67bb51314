//! What a walk knows of a file's surroundings, and why it protects the file.

use std::sync::Arc;

use crate::sys;

/// Where a walked file lies. It is looked up only for a file that would otherwise change.
#[derive(Clone, Default)]
pub struct Location {
    /// Its real path from the root of the file system, with `/` between the names.
    pub path: Vec<u8>,
    /// How much of that lies above the directories that count: the repository's top, else the
    /// directory that was named, else the current one.
    pub top_len: usize,
    /// How much of it is the directory that the user named, if a walk of one led here.
    pub named_len: Option<usize>,
    pub is_in_repository: bool,
    /// It is marked executable, on disk or in git. This is looked up only if its name has no dot.
    pub is_executable: bool,
    /// What records its exact bytes, if any file beside or above it does.
    pub seal: Option<Seal>,
}

impl Location {
    pub fn name(&self) -> &[u8] {
        sys::file_name(&self.path)
    }

    /// How many directories lie between the one that `len` bytes of the path name, and the file.
    pub fn depth_below(&self, len: usize) -> usize {
        self.path[len..]
            .iter()
            .filter(|&&byte| byte == b'/')
            .count()
    }
}

/// Another file that records a file's exact bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Seal {
    /// The sealing file, as the user is shown it.
    pub file: Arc<str>,
    /// The hash that it records, as it spells that. A signature records none.
    pub hash: Option<Arc<[u8]>>,
    /// Why the sealing file cannot be read. It may then list any file under its directory.
    pub trouble: Option<Arc<str>>,
    /// How much of [`Location::path`] is the directory that it speaks of.
    pub directory_len: usize,
}

/// Why a file is left alone that would otherwise change.
#[derive(Clone, Debug, PartialEq)]
pub struct Protected {
    pub why: ProtectionReason,
    /// Naming the file is not enough to convert it.
    pub holds_when_named: bool,
    /// How far above the file's own directory the one is that it is reported under.
    pub levels_up: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ProtectionReason {
    /// It holds a signature of its own bytes.
    Signed,
    Sealed(Seal),
    /// A built-in format: the kind of file and how it is treated, both as parts of a message.
    Format(&'static str, &'static str),
    /// `is_lifted_by_directory` says that naming the directory which it is reported under converts
    /// it.
    TestData {
        is_lifted_by_directory: bool,
        /// The name of the directory or the file that makes it test data.
        name: String,
    },
}

impl Protected {
    /// Like [`Protected::explained`] for one file, with what is particular to that file.
    pub fn explained_in_full(&self) -> String {
        match &self.why {
            ProtectionReason::TestData { name, .. } => {
                format!(
                    "as test data, because of the name {name}; {}",
                    self.by_name("it")
                )
            }
            _ => self.explained(1),
        }
    }

    fn by_name(&self, them: &str) -> String {
        let flag = if self.holds_when_named {
            " with --no-rules"
        } else {
            ""
        };
        format!("name {them}{flag} to convert {them}")
    }

    /// The words that follow "left alone", with the way to override that for `count` files.
    pub fn explained(&self, count: u64) -> String {
        let them = if count == 1 { "it" } else { "them" };
        let by_name = self.by_name(them);
        match &self.why {
            ProtectionReason::Signed => {
                format!("because converting would void the Authenticode signature; {by_name}")
            }
            ProtectionReason::Sealed(Seal {
                file,
                trouble: None,
                ..
            }) => format!("because {file} records the exact bytes; {by_name}"),
            ProtectionReason::Sealed(Seal {
                file,
                trouble: Some(trouble),
                ..
            }) => {
                format!(
                    "because {file} may record the exact bytes, and cannot be read; {trouble}; {by_name}"
                )
            }
            ProtectionReason::Format(what, treatment) => {
                format!("because {what} {treatment}; {by_name}")
            }
            ProtectionReason::TestData {
                is_lifted_by_directory: true,
                ..
            } => format!("as test data; name {them} or the directory to convert {them}"),
            ProtectionReason::TestData {
                is_lifted_by_directory: false,
                ..
            } => format!("as test data; {by_name}"),
        }
    }
}
