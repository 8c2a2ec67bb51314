//! What the ignore files in and above a directory say of its entries.

use std::ffi::OsStr;
use std::sync::Arc;

use super::file::{Links, RuleFileKind};
use super::git::Repository;
use super::ignore_file::IgnoreFile;
use super::{Directory, Loaded, View};
use crate::model::RuleLine;
use crate::model::rule_files::{GITIGNORE, OWN_IGNORE_FILES};

/// Whose ignore files hide an entry.
#[derive(Clone, Copy)]
pub enum Ignored {
    No,
    /// A line of git's, which does not hide what git tracks.
    ByGit(&'static RuleLine),
    /// A line of `.ignore` or `.eolignore`.
    ByOwn(&'static RuleLine),
}

impl Directory {
    /// Whether the entry `name` of this directory is ignored, in a walk that began at `root`.
    ///
    /// `.eolignore` and `.ignore` outrank git's files. Outside a repository, those of git's that
    /// lie above `root` do not count: a `.gitignore` in a home directory is not about all that lies
    /// below.
    pub fn ignores(&self, name: &OsStr, is_dir: bool, root: &Directory) -> Loaded<Ignored> {
        // These hide a file from `eol` alone, and git would still add it.
        let own = if self.view() == View::Shared {
            &[]
        } else {
            self.own_ignores()?
        };
        let gits = self.git_ignores()?;
        if own.is_empty() && gits.is_empty() {
            return Ok(Ignored::No);
        }
        let entry = self.entry(name, is_dir);
        let floor = if self.repository().is_some() {
            0
        } else {
            root.key().len()
        };
        if let Some(verdict) = own.iter().rev().find_map(|file| file.verdict(&entry)) {
            return Ok(verdict.map_or(Ignored::No, Ignored::ByOwn));
        }
        let mut gits = gits.iter().rev().take_while(|file| file.base >= floor);
        Ok(gits
            .find_map(|file| file.verdict(&entry))
            .flatten()
            .map_or(Ignored::No, Ignored::ByGit))
    }

    /// The line of `.ignore` or `.eolignore` that hides the file `name`, or a directory above it
    /// and below `root`.
    pub fn hiding_line(
        &self,
        name: &OsStr,
        root: Option<&Directory>,
    ) -> Loaded<Option<&'static RuleLine>> {
        let mut name = name;
        let mut is_dir = false;
        for directory in self.ancestors() {
            let own = directory.own_ignores()?;
            if own.is_empty() {
                break;
            }
            let entry = directory.entry(name, is_dir);
            if let Some(Some(line)) = own.iter().rev().find_map(|file| file.verdict(&entry)) {
                return Ok(Some(line));
            }
            if directory.own_repository().is_some()
                || root.is_some_and(|root| std::ptr::eq(root, directory))
            {
                break;
            }
            name = directory.path().file_name().unwrap_or_default();
            is_dir = true;
        }
        Ok(None)
    }

    fn git_ignores(&self) -> Loaded<&[Arc<IgnoreFile>]> {
        self.inherited_files(
            |directory| &directory.git_ignores,
            |directory, above| {
                let mut files = directory
                    .own_repository()
                    .map_or(above, Repository::excludes)?;
                files.extend(directory.ignore_file(GITIGNORE, Links::PassedOver)?);
                Ok(files)
            },
        )
    }

    fn own_ignores(&self) -> Loaded<&[Arc<IgnoreFile>]> {
        self.inherited_files(
            |directory| &directory.own_ignores,
            |directory, above| {
                let mut files = above?;
                for name in OWN_IGNORE_FILES {
                    files.extend(directory.ignore_file(name, Links::Followed)?);
                }
                Ok(files)
            },
        )
    }

    fn ignore_file(&self, name: &str, links: Links) -> Loaded<Option<Arc<IgnoreFile>>> {
        let file = self.rule_file(name, RuleFileKind::Ignore, links)?;
        Ok(file.map(|(path, text)| IgnoreFile::parse(&path, text, self.key().len())))
    }
}
