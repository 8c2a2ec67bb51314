//! Reading the seals of a directory. It is looked into once, and only when a file under it would change.

use std::path::Path;

use eol::{Bom, Ending, LoneCr, Options};

use super::file::ReadError;
use super::seal_lists::{self, Entry, ListKind};
use super::seals::{Sealer, Seals, may_seal, sealer};
use super::{Directory, notes, shown};
use crate::model::{Seal, failure};

/// Looks into `directory`, and reads its lists. Most directories have no seal.
pub(super) fn read(directory: &Directory) -> Option<Box<Seals>> {
    if directory.lacks_seals() {
        return None;
    }
    let mut seals = Seals::default();
    let seal = |path: &Path| Seal {
        file: shown(&directory.path().join(path)).into(),
        hash: None,
        trouble: None,
        directory_len: directory.key().len(),
    };
    let names = directory.entries_that(may_seal).unwrap_or_else(|error| {
        seals.add_list(seal("*".as_ref()), Err(failure::strerror(&error)));
        Vec::new()
    });
    for name in names {
        match sealer(&directory.as_git_spells(&name)) {
            Some(Sealer::Neighbour(sealed)) => seals.add_neighbour(seal(name.as_ref()), sealed),
            Some(Sealer::MaybeList(neighbour)) => {
                let mut entries =
                    read_list(directory, name.as_ref(), ListKind::Beside).unwrap_or_default();
                if let Some(sealed) = neighbour {
                    seals.add_neighbour(seal(name.as_ref()), sealed);
                    // A lone hash is the neighbour's, whatever path it was made under.
                    if let [Entry { hash, .. }] = &entries[..] {
                        entries.push(Entry {
                            path: sealed.to_vec(),
                            hash: hash.clone(),
                        });
                    }
                }
                seals.add_list(seal(name.as_ref()), Ok(entries));
            }
            Some(Sealer::List(kind)) => {
                let path = match kind {
                    ListKind::Record => Path::new(&name).join("RECORD"),
                    _ => name.into(),
                };
                seals.add_list(seal(&path), read_list(directory, &path, kind));
            }
            None => {}
        }
    }
    (!seals.is_empty()).then(|| Box::new(seals))
}

fn read_list(directory: &Directory, path: &Path, kind: ListKind) -> Result<Vec<Entry>, String> {
    let bytes = match directory.read_seal(path) {
        Ok(Some(bytes)) => bytes,
        Ok(None) | Err(ReadError::Directory) => return Ok(Vec::new()),
        Err(trouble) => {
            if let ReadError::System(error) = &trouble {
                notes::fail_if_faulty(&directory.path().join(path), error);
            }
            return Err(trouble.cause());
        }
    };
    // PowerShell's `>` writes UTF-16.
    let plain = Options::new(Ending::Lf)
        .lone_cr(LoneCr::Keep)
        .to_utf8(true)
        .bom(Bom::Remove);
    seal_lists::entries(
        kind,
        &plain.convert(&bytes).map_err(|error| error.to_string())?,
    )
}
