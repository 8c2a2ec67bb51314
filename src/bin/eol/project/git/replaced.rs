//! The committed files that a new file may have been renamed from.

use std::collections::HashSet;
use std::sync::OnceLock;

use anyhow::{Result, anyhow};

use super::renames::{RenameSources, are_similar};
use super::{Changes, EntryKind, ObjectId, Repository};
use crate::project::View;
use crate::sys;

/// A larger file is not followed through a rename.
pub const MAX_RENAMED_BYTES: u64 = 64 * 1024 * 1024;

/// The committed files that are gone, or whose names now hold other content.
pub struct ReplacedFiles {
    /// Their paths from the top, and their committed blobs.
    files: Vec<(Vec<u8>, ObjectId)>,
    blobs: HashSet<ObjectId>,
    /// Made when the first file is met that equals none of them.
    sources: OnceLock<Result<RenameSources, String>>,
}

impl ReplacedFiles {
    /// Those among `changes`, or else those that `view` has replaced since `HEAD`.
    pub fn find(
        repository: &Repository,
        changes: Option<&Changes>,
        view: View,
    ) -> Result<ReplacedFiles> {
        let files = match changes {
            Some(changes) => changes.replaced_files.clone(),
            None => replaced_since_head(repository, view)?,
        };
        Ok(ReplacedFiles {
            blobs: files.iter().map(|(_, id)| *id).collect(),
            files,
            sources: OnceLock::new(),
        })
    }

    pub fn contains(&self, blob: ObjectId) -> bool {
        self.blobs.contains(&blob)
    }

    /// The blob of the one that is most like the file `name` with `text`, if any is like it.
    pub fn most_like(
        &self,
        repository: &Repository,
        view: View,
        name: &[u8],
        text: &[u8],
    ) -> Result<Option<ObjectId>> {
        let summarise = || {
            self.summarise(repository, view)
                .map_err(|error| error.to_string())
        };
        let sources = self.sources.get_or_init(summarise).as_ref();
        Ok(sources
            .map_err(|why| anyhow!("{why}"))?
            .most_like(name, text))
    }

    fn summarise(&self, repository: &Repository, view: View) -> Result<RenameSources> {
        let objects = repository.objects()?;
        let mut sources = RenameSources::default();
        for (path, id) in &self.files {
            // A partial clone may lack the blob of a file that it never checked out.
            if !objects.len(*id).is_ok_and(|len| len <= MAX_RENAMED_BYTES) {
                continue;
            }
            let old = objects.read(*id)?;
            // A file that is only edited has not been renamed.
            if !text_at(repository, view, path).is_some_and(|new| are_similar(&old, &new)) {
                sources.add(sys::file_name(path), *id, &old);
            }
        }
        Ok(sources)
    }
}

/// What `view` has at `path` from the top, unless that is nothing or too large.
fn text_at(repository: &Repository, view: View, path: &[u8]) -> Option<Vec<u8>> {
    if view == View::Index {
        let EntryKind::File(id) = repository.index().ok()?.get(path)?.kind else {
            return None;
        };
        return repository.objects().ok()?.read(id).ok();
    }
    let file = repository.top().join(sys::path_from_bytes(path));
    file.metadata()
        .ok()
        .filter(|meta| meta.is_file() && meta.len() <= MAX_RENAMED_BYTES)?;
    std::fs::read(file).ok()
}

/// The files of `HEAD` that `view` lacks or has with other content, going by ids and sizes.
fn replaced_since_head(repository: &Repository, view: View) -> Result<Vec<(Vec<u8>, ObjectId)>> {
    let index = repository.index_if_readable();
    let entry = |path: &[u8]| index.and_then(|index| index.get(path));
    let is_in_place = |path: &[u8], id| {
        let on_disk = || repository.top().join(sys::path_from_bytes(path)).metadata();
        entry(path).is_some_and(|entry| {
            let has_its_size =
                || on_disk().is_ok_and(|meta| meta.len() as u32 == entry.recorded_size);
            entry.kind == EntryKind::File(id)
                && (view == View::Index || entry.is_sparse || has_its_size())
        })
    };
    let mut replaced_files = Vec::new();
    let mut pending = Vec::from_iter(repository.head_tree()?.map(|tree| (Vec::new(), tree)));
    while let Some((directory, tree)) = pending.pop() {
        // A sparse index keeps this directory whole, and out of the working tree.
        if entry(&directory).is_some() {
            continue;
        }
        for (name, kind) in repository.objects()?.tree(tree)? {
            let path = [&directory[..], &name].concat();
            match kind {
                EntryKind::Tree(tree) => pending.push(([&path[..], b"/"].concat(), tree)),
                EntryKind::File(id) if !is_in_place(&path, id) => replaced_files.push((path, id)),
                _ => {}
            }
        }
    }
    Ok(replaced_files)
}
