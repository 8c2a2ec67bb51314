//! What git's index has for one file, looked up and read only when a decision asks for it.

use std::cell::OnceCell;
use std::path::Path;

use anyhow::{Context, Result};

use crate::model::{GitRule, Stored};
use crate::project::ObjectId;
use crate::select::RegularFile;

pub(super) struct StoredBlob<'a> {
    /// The file and the path that it was reached by. A stream has neither.
    file: Option<(&'a RegularFile, &'a Path)>,
    /// The blob, if selection has found it already.
    id: Option<ObjectId>,
    bytes: OnceCell<Vec<u8>>,
    /// The blob in `HEAD`, if that is another than the staged one.
    committed: OnceCell<Vec<u8>>,
}

impl<'a> StoredBlob<'a> {
    pub(super) fn new(file: Option<(&'a RegularFile, &'a Path)>, id: Option<ObjectId>) -> Self {
        StoredBlob {
            file,
            id,
            bytes: OnceCell::new(),
            committed: OnceCell::new(),
        }
    }

    fn find(&self) -> Result<(&RegularFile, ObjectId)> {
        let find = || {
            let (file, path) = self.file?;
            Some((
                file,
                self.id
                    .or_else(|| file.directory.staged_blob(file.name(path)))?,
            ))
        };
        find().context("it is not in git's index")
    }
}

impl Stored for StoredBlob<'_> {
    fn size_in_index(&self) -> Option<u32> {
        let (file, path) = self.file?;
        file.directory.size_in_index(file.name(path))
    }

    fn is_known_modified(&self) -> bool {
        self.file
            .is_some_and(|(file, path)| file.directory.is_known_modified(file.name(path)))
    }

    fn is_new(&self) -> bool {
        self.file
            .is_some_and(|(file, path)| file.directory.is_new(file.name(path)))
    }

    fn can_be_staged(&self) -> bool {
        self.file.is_some_and(|(file, path)| {
            let (directory, name) = (&file.directory, file.name(path));
            let is_link = file.resolved_path.is_some() && path.is_symlink();
            directory.git_top().is_some()
                && !is_link
                && !directory.is_unmerged(name)
                && !directory.has_case_twins(name)
        })
    }

    fn working_rule(&self) -> Option<GitRule> {
        let (file, path) = self.file?;
        file.directory.working_rule_for(file.name(path))
    }

    fn size(&self) -> Result<u64> {
        if let Some(bytes) = self.bytes.get() {
            return Ok(bytes.len() as u64);
        }
        let (file, id) = self.find()?;
        file.directory.blob_len(id)
    }

    fn bytes(&self) -> Result<&[u8]> {
        if let Some(bytes) = self.bytes.get() {
            return Ok(bytes);
        }
        let (file, id) = self.find()?;
        let bytes = file.directory.read_blob(id)?;
        Ok(self.bytes.get_or_init(|| bytes))
    }

    fn committed(&self) -> Option<&[u8]> {
        let (file, path) = self.file?;
        let id = file.directory.in_head(file.name(path)).ok()??;
        if self.find().is_ok_and(|(_, staged)| staged == id) {
            return self.bytes().ok();
        }
        if self.committed.get().is_none() {
            let _ = self.committed.set(file.directory.read_blob(id).ok()?);
        }
        self.committed.get().map(Vec::as_slice)
    }

    fn earlier_rule(&self) -> Option<GitRule> {
        let (file, path) = self.file?;
        file.directory.earlier_rule_for(file.name(path))
    }
}
