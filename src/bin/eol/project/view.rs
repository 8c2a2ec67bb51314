//! Which of a project's files a directory goes by.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::attributes::AttributeFile;
use super::git::{Changes, Repositories};

/// Which of a project's files count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// Those on the disk.
    WorkingTree,
    /// Those in git's index.
    Index,
    /// Those that reach every clone, on the disk or else in the index: not the user's own
    /// attributes or settings. A walk in this view finds what `git add` would.
    Shared,
}

/// What all the directories of one [`Project`](super::Project) go by.
#[derive(Clone, Default)]
pub(super) struct SharedState {
    pub(super) repositories: Arc<Repositories>,
    /// What `--since` limits the run to. Their merge base stands in for `HEAD`.
    pub(super) changes: Option<Arc<Changes>>,
    /// A directory, and a text that stands in for its `.gitattributes`.
    pub(super) attributes: Option<(PathBuf, Vec<u8>)>,
    /// The latest text of each `.gitattributes`. Most views have the same, and parse it only once.
    pub(super) parsed: Arc<Mutex<HashMap<PathBuf, ParsedText>>>,
}

pub(super) struct ParsedText {
    text: Vec<u8>,
    has_macros: bool,
    file: Arc<AttributeFile>,
}

impl SharedState {
    /// Like [`AttributeFile::parse`].
    pub(super) fn parse_attributes(
        &self,
        path: &Path,
        text: Vec<u8>,
        base: usize,
        has_macros: bool,
    ) -> Arc<AttributeFile> {
        let parsed = || self.parsed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = parsed().get(path)
            && (&known.text, known.has_macros, known.file.base()) == (&text, has_macros, base)
        {
            return Arc::clone(&known.file);
        }
        let file = AttributeFile::parse(path, &text, base, has_macros);
        let known = ParsedText {
            text,
            has_macros,
            file: Arc::clone(&file),
        };
        parsed().insert(path.to_owned(), known);
        file
    }
}
