//! What records a file's exact bytes: a neighbour, or a list in a directory above it.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::sync::Arc;

use super::seal_lists::{Entry, ListKind};
use crate::model::{ChecksumName, Seal};

/// What follows `NAME` in the name of a neighbour that signs or indexes it.
const NEIGHBOURS: &[&str] = &["sig", "asc", "minisig", "sigstore", "p7s", "gpg", "fai"];

/// The seals that one directory holds. Names and paths are kept in lower case.
#[derive(Default)]
pub(super) struct Seals {
    /// For the path of each sealed file from this directory, its neighbour or else the first list
    /// that names it, with the first hash that any of them records.
    by_path: HashMap<Vec<u8>, Seal>,
    /// The first list that could not be read, and so may name any file.
    unreadable: Option<Seal>,
}

pub(super) enum Sealer<'a> {
    /// It seals the file with this name.
    Neighbour(&'a [u8]),
    List(ListKind),
    /// It may be a list of checksums, and seals the neighbour with this name if there is one.
    MaybeList(Option<&'a [u8]>),
}

pub(super) fn sealer(name: &[u8]) -> Option<Sealer<'_>> {
    let is = |text: &[u8], words: &[&str]| {
        words
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    };
    match ChecksumName::parse(name) {
        Some(ChecksumName::List) => return Some(Sealer::List(ListKind::Sums)),
        Some(ChecksumName::MaybeList) => return Some(Sealer::MaybeList(None)),
        Some(ChecksumName::Beside(sealed)) => return Some(Sealer::MaybeList(Some(sealed))),
        None => {}
    }
    if is(name, &[".cargo-checksum.json"]) {
        return Some(Sealer::List(ListKind::Cargo));
    }
    if is(name, &["blazor.boot.json"]) {
        return Some(Sealer::List(ListKind::Blazor));
    }
    let dot = name.iter().rposition(|&byte| byte == b'.')?;
    let stem = &name[..dot];
    let extension = &name[dot + 1..];
    if is(extension, &["dist-info"]) {
        return Some(Sealer::List(ListKind::Record));
    }
    is(extension, NEIGHBOURS).then_some(Sealer::Neighbour(stem))
}

/// Whether an entry called `name` may seal another.
pub(super) fn may_seal(name: &OsStr) -> bool {
    sealer(name.as_encoded_bytes()).is_some()
}

impl Seals {
    pub(super) fn is_empty(&self) -> bool {
        self.by_path.is_empty() && self.unreadable.is_none()
    }

    pub(super) fn add_neighbour(&mut self, seal: Seal, sealed: &[u8]) {
        let path = sealed.to_ascii_lowercase();
        let hash = self.by_path.remove(&path).and_then(|listed| listed.hash);
        self.by_path.insert(path, Seal { hash, ..seal });
    }

    /// Adds a list with its `entries`, or with the reason why it could not be read.
    pub(super) fn add_list(&mut self, seal: Seal, entries: Result<Vec<Entry>, String>) {
        match entries {
            Ok(entries) => {
                for Entry { path, hash } in entries {
                    // A list that was made on Windows may have backslashes for slashes.
                    for separators in [&b"/"[..], b"/\\"] {
                        let known = self.by_path.entry(plain_path(&path, separators));
                        let known = known.or_insert_with(|| seal.clone());
                        known.hash.get_or_insert_with(|| hash[..].into());
                    }
                }
            }
            Err(trouble) => {
                let trouble = Some(Arc::from(trouble));
                self.unreadable.get_or_insert(Seal { trouble, ..seal });
            }
        }
    }

    /// What here seals the file that lies at `path` from this directory.
    pub(super) fn of_file(&self, path: &[u8]) -> Option<&Seal> {
        self.by_path
            .get(&path.to_ascii_lowercase())
            .or(self.unreadable.as_ref())
    }
}

/// `path` in lower case, with one slash between its names, and no `.` among them.
fn plain_path(path: &[u8], separators: &[u8]) -> Vec<u8> {
    let names = path
        .split(|byte| separators.contains(byte))
        .filter(|name| !matches!(name, [] | [b'.']));
    names.collect::<Vec<_>>().join(&b'/').to_ascii_lowercase()
}
