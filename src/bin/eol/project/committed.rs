//! The committed version of a file: in `HEAD`, or under `--since` in the merge base.

use std::ffi::OsStr;
use std::sync::Arc;

use anyhow::{Result, anyhow};

use super::Directory;
use super::git::{Case, Changes, EntryKind, ObjectId, Repository};
use crate::sys;

/// A directory's committed entries, or why they cannot be read.
pub(super) type CommittedTree = Result<Arc<Entries>, Arc<str>>;

/// Names in the order of `case`. Where that is ignored, several trees may make one directory.
#[derive(Default)]
pub(super) struct Entries {
    case: Case,
    sorted: Vec<(Vec<u8>, EntryKind)>,
}

impl Entries {
    fn named(&self, name: &[u8]) -> impl Iterator<Item = EntryKind> {
        let first = self
            .sorted
            .partition_point(|(own, _)| self.case.compare(own, name).is_lt());
        let equal = self.sorted[first..]
            .iter()
            .take_while(move |(own, _)| self.case.compare(own, name).is_eq());
        equal.map(|(_, kind)| *kind)
    }
}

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

    fn blob_among(&self, entries: &CommittedTree, name: &OsStr) -> Result<Option<ObjectId>> {
        let entries = entries.as_ref().map_err(|why| anyhow!("{why}"))?;
        Ok(entries
            .named(&self.as_git_spells(name))
            .find_map(|kind| match kind {
                EntryKind::File(id) => Some(id),
                _ => None,
            }))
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
            let (case, mut sorted) = (repository.case(), Vec::new());
            for id in trees {
                sorted.extend(repository.objects()?.tree(id)?);
            }
            sorted.sort_by(|a, b| case.compare(&a.0, &b.0));
            anyhow::Ok(Entries { case, sorted })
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
