//! Ignore files, read as git reads them, and what they say of a folder's entries.

use std::ffi::OsStr;
use std::sync::Arc;

use super::file::{Kind, Links};
use super::glob::{Entry, Glob};
use super::repository::Repository;
use super::{Folder, Loaded};

/// Whether git's ignore files count.
#[derive(Clone, Copy)]
pub enum GitIgnores<'a> {
    Disregarded,
    /// They do. Outside a repository, those above this folder, where the walk began, do not: a
    /// `.gitignore` in a home folder is not about all that lies below.
    From(&'a Folder),
}

/// One ignore file, parsed.
pub(super) struct IgnoreFile {
    /// The length of the key of the folder that its patterns start from.
    base: usize,
    globs: Vec<Glob>,
}

impl IgnoreFile {
    /// Parses `text`, whose patterns start from the folder with a key of `base` bytes.
    pub(super) fn parse(mut text: Vec<u8>, base: usize) -> Arc<IgnoreFile> {
        // Git does the same, so the CR of a last line with no LF goes too.
        text.push(b'\n');
        let globs = gix_ignore::parse(&text, false)
            .map(|(pattern, ..)| Glob::new(pattern))
            .collect();
        Arc::new(IgnoreFile { base, globs })
    }

    /// What the last pattern that matches says, if any does.
    fn ignores(&self, entry: &Entry) -> Option<bool> {
        let last = self
            .globs
            .iter()
            .rev()
            .find(|glob| glob.matches(entry, self.base));
        last.map(|glob| !glob.pattern.is_negative())
    }
}

impl Folder {
    /// Whether the entry `name` of this folder is ignored. `.eolignore` and `.ignore` outrank git.
    pub fn ignores(&self, name: &OsStr, is_dir: bool, git: GitIgnores) -> Loaded<bool> {
        let own = self.own_ignores()?;
        let (gits, floor) = match git {
            GitIgnores::Disregarded => (&[][..], 0),
            GitIgnores::From(root) => (
                self.git_ignores()?,
                if self.repository().is_some() {
                    0
                } else {
                    root.key().len()
                },
            ),
        };
        if own.is_empty() && gits.is_empty() {
            return Ok(false);
        }
        let entry = self.entry(name, is_dir);
        let gits = gits.iter().rev().take_while(|file| file.base >= floor);
        Ok(own
            .iter()
            .rev()
            .chain(gits)
            .find_map(|file| file.ignores(&entry))
            .unwrap_or(false))
    }

    /// Whether the file `name` is ignored, or any folder above it.
    pub fn ignores_within(&self, name: &OsStr, git: GitIgnores) -> Loaded<bool> {
        let (mut name, mut is_dir) = (name, false);
        for folder in self.ancestors() {
            if folder.ignores(name, is_dir, git)? {
                return Ok(true);
            }
            if folder.own_repository().is_some() {
                break;
            }
            (name, is_dir) = (folder.path().file_name().unwrap_or_default(), true);
        }
        Ok(false)
    }

    fn git_ignores(&self) -> Loaded<&[Arc<IgnoreFile>]> {
        self.inherited_files(
            |folder| &folder.git_ignores,
            |folder, above| {
                let mut files = folder
                    .own_repository()
                    .map_or(above, Repository::excludes)?;
                files.extend(folder.ignore_file(".gitignore", Links::PassedOver)?);
                Ok(files)
            },
        )
    }

    fn own_ignores(&self) -> Loaded<&[Arc<IgnoreFile>]> {
        self.inherited_files(
            |folder| &folder.own_ignores,
            |folder, above| {
                let mut files = above?;
                for name in [".ignore", ".eolignore"] {
                    files.extend(folder.ignore_file(name, Links::Followed)?);
                }
                Ok(files)
            },
        )
    }

    fn ignore_file(&self, name: &str, links: Links) -> Loaded<Option<Arc<IgnoreFile>>> {
        let file = self.rule_file(name, Kind::Ignore, links)?;
        Ok(file.map(|(_, text)| IgnoreFile::parse(text, self.key().len())))
    }
}
