//! Following a file through a rename, to the blob that it was committed as.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use eol::Counts;

use super::git::{EntryKind, ObjectId, RenameSources, Repository, are_similar};
use super::{Directory, View};
use crate::sys;

/// A larger file is not followed through a rename.
pub const MAX_RENAMED_BYTES: u64 = 64 * 1024 * 1024;

/// The committed files that are gone, or whose names now hold other content.
pub(super) struct ReplacedFiles {
    /// Their paths from the top, and their committed blobs.
    files: Vec<(Vec<u8>, ObjectId)>,
    blobs: HashSet<ObjectId>,
    /// Made when the first file is met that equals none of them.
    sources: OnceLock<Result<RenameSources, String>>,
}

impl Directory {
    /// The blob that the file `name` was committed as, under that name or another. Its staged copy
    /// is `staged` and its size `len`. `read` gives its text, unless that is too large.
    pub fn committed_as(
        &self,
        name: &OsStr,
        staged: Option<ObjectId>,
        len: u64,
        read: impl FnOnce() -> Result<Option<Vec<u8>>>,
    ) -> Result<Option<ObjectId>> {
        let own = self.committed(name)?;
        let Some(repository) = self.repository() else {
            return Ok(own);
        };
        let is_untouched =
            self.view() == View::Index || self.size_in_index(name) == Some(len as u32);
        if own.is_some() && own == staged && is_untouched {
            return Ok(own);
        }
        let Some(text) = read()?.filter(|text| !text.is_empty()) else {
            return Ok(own);
        };
        let own_text = own.and_then(|id| self.read_blob(id).ok());
        let kinds = |text: &[u8]| {
            let counts = Counts::of(text);
            [counts.lf > 0, counts.crlf > 0, counts.cr > 0]
        };
        if own.is_some()
            && own_text
                .as_ref()
                .is_none_or(|old| kinds(old) == kinds(&text))
        {
            return Ok(own);
        }

        let top = self
            .ancestors()
            .find(|directory| directory.own_repository().is_some())
            .unwrap_or(self);
        let find = || {
            ReplacedFiles::find(repository, top)
                .map(Box::new)
                .map_err(|error| error.to_string().into())
        };
        let replaced_files = top
            .replaced_files
            .get_or_init(find)
            .as_ref()
            .map_err(|why| anyhow!("{why}"))?;
        if replaced_files.files.iter().all(|(_, id)| Some(*id) == own) {
            return Ok(own);
        }
        // Equal bytes come first, as in git.
        let exact = [
            if staged == own { None } else { staged },
            Some(repository.objects()?.id_of(&text)?),
        ];
        if let Some(id) = exact
            .into_iter()
            .flatten()
            .find(|id| replaced_files.blobs.contains(id))
        {
            return Ok(Some(id));
        }
        if own_text.is_some_and(|old| are_similar(&old, &text)) {
            return Ok(own);
        }
        let summarise = || {
            replaced_files
                .summarise(repository, self.view())
                .map_err(|error| error.to_string())
        };
        let sources = replaced_files
            .sources
            .get_or_init(summarise)
            .as_ref()
            .map_err(|why| anyhow!("{why}"))?;
        let source = sources.most_like(name.as_encoded_bytes(), &text);
        Ok(source.or(own))
    }
}

impl ReplacedFiles {
    fn find(repository: &Repository, top: &Directory) -> Result<ReplacedFiles> {
        let files = match top.changes() {
            Some(changes) => changes.replaced_files.clone(),
            None => replaced_since_head(repository, top.view())?,
        };
        Ok(ReplacedFiles {
            blobs: files.iter().map(|(_, id)| *id).collect(),
            files,
            sources: OnceLock::new(),
        })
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
                || on_disk().is_ok_and(|meta| meta.len() as u32 == entry.size_in_index);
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
