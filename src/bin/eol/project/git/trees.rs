//! What a commit has in one directory.

use std::sync::Arc;

use anyhow::Result;

use super::{Case, EntryKind, ObjectId, Repository};

/// A directory's committed entries, or why they cannot be read.
pub type CommittedTree = Result<Arc<Entries>, Arc<str>>;

/// Names in the order of `case`. Where that is ignored, several trees may make one directory.
#[derive(Default)]
pub struct Entries {
    case: Case,
    sorted: Vec<(Vec<u8>, EntryKind)>,
}

impl Entries {
    /// The entries of all the `trees` of `repository`.
    pub fn read(repository: &Repository, trees: Vec<ObjectId>) -> Result<Entries> {
        let (case, mut sorted) = (repository.case(), Vec::new());
        for id in trees {
            sorted.extend(repository.objects()?.tree(id)?);
        }
        sorted.sort_by(|a, b| case.compare(&a.0, &b.0));
        Ok(Entries { case, sorted })
    }

    pub fn named(&self, name: &[u8]) -> impl Iterator<Item = EntryKind> {
        let first = self
            .sorted
            .partition_point(|(own, _)| self.case.compare(own, name).is_lt());
        let equal = self.sorted[first..]
            .iter()
            .take_while(move |(own, _)| self.case.compare(own, name).is_eq());
        equal.map(|(_, kind)| *kind)
    }
}
