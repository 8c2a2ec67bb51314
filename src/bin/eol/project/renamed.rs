//! Following a file through a rename, to the blob that it was committed as.

use std::ffi::OsStr;

use anyhow::{Result, anyhow};
use eol::Counts;

use super::git::{ObjectId, ReplacedFiles, are_similar};
use super::{Directory, View};

impl Directory {
    /// The blob that the file `name` was committed as, under that name or another. Its staged copy
    /// is `staged`. `read` gives its text, unless that is too large.
    pub fn committed_as(
        &self,
        name: &OsStr,
        staged: Option<ObjectId>,
        read: impl FnOnce() -> Result<Option<Vec<u8>>>,
    ) -> Result<Option<ObjectId>> {
        let own = self.committed(name)?;
        let Some(repository) = self.repository() else {
            return Ok(own);
        };
        if own.is_some() && own == staged && self.view() == View::Index {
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
            ReplacedFiles::find(repository, top.changes(), top.view())
                .map(Box::new)
                .map_err(|error| error.to_string().into())
        };
        let replaced_files = top
            .replaced_files
            .get_or_init(find)
            .as_ref()
            .map_err(|why| anyhow!("{why}"))?;
        if !replaced_files.has_others_than(own) {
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
            .find(|id| replaced_files.contains(*id))
        {
            return Ok(Some(id));
        }
        if own_text.is_some_and(|old| are_similar(&old, &text)) {
            return Ok(own);
        }
        let source =
            replaced_files.most_like(repository, self.view(), name.as_encoded_bytes(), &text)?;
        Ok(source.or(own))
    }
}
