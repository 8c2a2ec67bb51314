//! Following a file through a rename, to the blob that it was committed as.

use std::ffi::OsStr;

use anyhow::{Result, anyhow};

use super::Directory;
use super::git::{ObjectId, ReplacedFiles};

impl Directory {
    /// The blob that the file `name` was committed as: under that name, or else under another.
    /// `read` gives its text, unless that is too large.
    pub fn committed_as(
        &self,
        name: &OsStr,
        read: impl FnOnce() -> Result<Option<Vec<u8>>>,
    ) -> Result<Option<ObjectId>> {
        let (own, repository) = (self.committed(name)?, self.repository());
        let (None, Some(repository)) = (own, repository) else {
            return Ok(own);
        };
        let Some(text) = read()?.filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        let top = self
            .ancestors()
            .find(|directory| directory.own_repository().is_some())
            .unwrap_or(self);
        let find = || {
            ReplacedFiles::find(repository, top.changes(), top.view())
                .map(Box::new)
                .map_err(|error| error.to_string().into())
        };
        let replaced_files = top
            .replaced_files
            .get_or_init(find)
            .as_ref()
            .map_err(|why| anyhow!("{why}"))?;
        // Equal bytes come first, as in git.
        let ids = [
            self.staged_blob(name),
            Some(repository.objects()?.id_of(&text)?),
        ];
        match ids
            .into_iter()
            .flatten()
            .find(|id| replaced_files.contains(*id))
        {
            Some(id) => Ok(Some(id)),
            None => {
                replaced_files.most_like(repository, self.view(), name.as_encoded_bytes(), &text)
            }
        }
    }
}
