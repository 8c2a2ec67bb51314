//! The committed version of a file: in `HEAD`, or under `--since` in the merge base.

use std::ffi::OsStr;
use std::sync::Arc;

use anyhow::{Result, anyhow};

use super::Directory;
use super::git::{Changes, CommittedTree, Entries, EntryKind, ObjectId, Repository};
use crate::model::rule_files::GITATTRIBUTES;
use crate::sys;

impl Directory {
    /// The committed blob of the file `name`, unless that name is new.
    pub fn committed(&self, name: &OsStr) -> Result<Option<ObjectId>> {
        if self.changes().is_none() {
            return self.in_head(name);
        }
        let entries = self.inherited(
            |directory| &directory.merge_base,
            |directory, above| directory.find_committed(above, directory.changes()),
        );
        self.blob_among(entries, name)
    }

    /// The blob that `HEAD` has for the file `name`, also under `--since`.
    pub fn in_head(&self, name: &OsStr) -> Result<Option<ObjectId>> {
        let entries = self.inherited(
            |directory| &directory.head,
            |directory, above| directory.find_committed(above, None),
        );
        self.blob_among(entries, name)
    }

    /// Whether `git status` would list no change of the file `name`, going by its size and its times.
    pub fn is_as_committed(&self, name: &OsStr) -> bool {
        let index = self.repository().and_then(Repository::index_if_readable);
        let (path, file) = (self.path_in_repository(name), self.path().join(name));
        index.is_some_and(|index| index.is_up_to_date(&path, &file))
            && self
                .in_head(name)
                .is_ok_and(|id| id.is_some() && id == self.staged_blob(name))
    }

    fn blob_among(&self, entries: &CommittedTree, name: &OsStr) -> Result<Option<ObjectId>> {
        let entries = entries.as_ref().map_err(|why| anyhow!("{why}"))?;
        Ok(entries
            .named(&self.as_git_spells(name))
            .find_map(|kind| match kind {
                EntryKind::File(id) => Some(id),
                _ => None,
            }))
    }

    /// Under `--since`, whether the `.gitattributes` at the top is among the changes.
    pub fn has_changed_attributes(&self) -> Option<bool> {
        let path = GITATTRIBUTES.as_bytes().to_vec();
        Some(self.changes()?.changed.contains(&(path.clone(), path)))
    }

    /// Fails if the repository's `HEAD` cannot be read.
    pub fn require_head(&self) -> Result<()> {
        self.repository()
            .map_or(Ok(None), |repository| {
                committed_tree(repository, self.changes())
            })
            .map(drop)
    }

    fn find_committed(
        &self,
        above: Option<&CommittedTree>,
        changes: Option<&Changes>,
    ) -> CommittedTree {
        let Some(repository) = self.repository() else {
            return Ok(Arc::default());
        };
        let read = || {
            let trees = match (self.own_repository(), above) {
                (None, Some(above)) => {
                    let above = above.as_ref().map_err(|why| anyhow!("{why}"))?;
                    let trees = above
                        .named(sys::directory_name(self.key()))
                        .filter_map(|kind| match kind {
                            EntryKind::Tree(id) => Some(id),
                            _ => None,
                        });
                    trees.collect()
                }
                _ => Vec::from_iter(committed_tree(repository, changes)?),
            };
            Entries::read(repository, trees)
        };
        read()
            .map(Arc::new)
            .map_err(|error| error.to_string().into())
    }
}

/// The tree of the merge base of `changes`, or else of `HEAD`, unless there is no commit yet.
fn committed_tree(repository: &Repository, changes: Option<&Changes>) -> Result<Option<ObjectId>> {
    match changes {
        Some(changes) => changes.base_tree(repository),
        None => repository.head_tree(),
    }
}
