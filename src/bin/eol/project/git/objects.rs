//! The object store: blobs and trees, loose or packed, for any number of threads.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result, anyhow, bail};
use gix_fs::SharedPermissions;
use gix_object::tree;
use gix_object::{CommitRefIter, Exists, Find, FindHeader, Kind, TreeRefIter, Write};
use gix_pack::cache::lru::MemoryCappedHashmap;
use sha2::Digest;

use super::settings::Settings;
use super::{describe, fail_if_faulty};
use crate::sys::{self, threads::PerThread};

/// An object is unpacked whole, so this bounds a thread's memory.
const MAX_BYTES: usize = 1 << 30;
/// How much of its unpacked delta bases a thread keeps.
const CACHE_BYTES: usize = 2 * 1024 * 1024;

/// After unpacking this many bytes, a thread maps the packs anew. That hands back the pages that it
/// has read, which would otherwise stay in its memory to the end.
const REMAP_AFTER_BYTES: usize = 8 * 1024 * 1024;
/// What reading a header counts as, since the system maps the pages around it too.
const BYTES_FOR_HEADER: usize = 16 * 1024;

/// The name of a blob or of a tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ObjectId(pub(super) gix_hash::ObjectId);

impl ObjectId {
    /// Whether it is the id of a blob with these `bytes`. Gitoxide's own hash looks for forged
    /// collisions too, which is several times as slow.
    pub fn is_of(&self, bytes: &[u8]) -> bool {
        fn has_hash<D: Digest>(id: &[u8], bytes: &[u8]) -> bool {
            let hasher = D::new_with_prefix(format!("blob {}\0", bytes.len()));
            hasher.chain_update(bytes).finalize()[..] == *id
        }
        match self.0.as_slice() {
            id if id.len() == 20 => has_hash::<sha1::Sha1>(id, bytes),
            id => has_hash::<sha2::Sha256>(id, bytes),
        }
    }

    pub fn from_hex(hex: &[u8]) -> Option<ObjectId> {
        gix_hash::ObjectId::from_hex(hex).ok().map(ObjectId)
    }

    /// Where the object lies if it is loose in the directory `objects`.
    pub(super) fn loose_path(self, objects: &Path) -> PathBuf {
        let hex = self.to_string();
        objects.join(&hex[..2]).join(&hex[2..])
    }
}

impl std::fmt::Display for ObjectId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// What a commit would hold for a path.
#[derive(Clone, Copy, PartialEq)]
pub enum EntryKind {
    File(ObjectId),
    /// A symbolic link, whose blob is its target.
    Link(ObjectId),
    /// A directory that a sparse index keeps as one entry, with its tree.
    Tree(ObjectId),
    /// A file with a merge conflict, and its blob on our side if it has one.
    Unmerged(Option<ObjectId>),
    /// A submodule, or a file of which only the name is staged.
    Nothing,
}

/// The entries of one tree, by name.
pub type Tree = BTreeMap<Vec<u8>, EntryKind>;

pub struct Objects {
    directory: PathBuf,
    /// The further directories of objects that the environment names.
    alternates: Vec<PathBuf>,
    hash: gix_hash::Kind,
    shared: SharedPermissions,
    replacements: Vec<(gix_hash::ObjectId, gix_hash::ObjectId)>,
    /// A reader serves one thread at a time, and waits here in between.
    idle: Box<PerThread<Mutex<Vec<Reader>>>>,
}

struct Reader {
    /// That of the repository's own objects, and then those of the alternates.
    handles: Vec<gix_odb::HandleArc>,
    unpacked_bytes: usize,
}

impl Reader {
    /// The handle that has the object, or else the last.
    fn handle_for(&self, id: ObjectId) -> &gix_odb::HandleArc {
        let (last, others) = self.handles.split_last().expect("a repository has objects");
        others
            .iter()
            .find(|handle| handle.exists(&id.0))
            .unwrap_or(last)
    }
}

impl Objects {
    pub(super) fn open(
        directory: &Path,
        alternates: Vec<PathBuf>,
        settings: &Settings,
        replacements: Vec<(gix_hash::ObjectId, gix_hash::ObjectId)>,
    ) -> Result<Objects, String> {
        let objects = Objects {
            directory: directory.to_owned(),
            alternates,
            hash: settings.hash,
            shared: settings.shared,
            replacements,
            idle: Box::default(),
        };
        objects
            .with_reader(|_| ())
            .map_err(|error| error.to_string())?;
        Ok(objects)
    }

    fn new_reader(&self) -> Result<Reader> {
        let directories = [&self.directory].into_iter().chain(&self.alternates);
        Ok(Reader {
            handles: directories
                .map(|directory| self.new_handle(directory))
                .collect::<Result<_>>()?,
            unpacked_bytes: 0,
        })
    }

    fn new_handle(&self, directory: &Path) -> Result<gix_odb::HandleArc> {
        let options = gix_odb::store::init::Options {
            alloc_limit_bytes: Some(MAX_BYTES),
            shared_repository_permissions: self.shared,
            ..Default::default()
        };
        let store = gix_odb::Store::at_opts(
            directory.to_owned(),
            self.hash,
            &mut self.replacements.iter().copied(),
            options,
        );
        let store = Arc::new(store.map_err(|error| anyhow!(describe(&error)))?);
        let cache = || Box::new(MemoryCappedHashmap::new(CACHE_BYTES)) as _;
        Ok(store.to_cache_arc().with_pack_cache(cache))
    }

    /// How many bytes the object has.
    pub fn len(&self, id: ObjectId) -> Result<u64> {
        let header = self
            .with_reader(|reader| {
                reader.unpacked_bytes += BYTES_FOR_HEADER;
                reader.handle_for(id).try_header(&id.0)
            })?
            .inspect_err(|error| fail_if_faulty(&self.directory, error))
            .map_err(|error| damaged(&error))?;
        Ok(header.with_context(|| missing(id))?.size)
    }

    /// Unpacks the object.
    pub fn read(&self, id: ObjectId) -> Result<Vec<u8>> {
        if sys::has_memory_limit()
            && let Ok(len) = self.len(id)
        {
            // The object, and what is made of it.
            sys::require_memory(len * 5 / 2).context("cannot hold git's copy of it in memory")?;
        }
        let mut buffer = Vec::new();
        let found = self.with_reader(|reader| {
            let found = reader
                .handle_for(id)
                .try_find(&id.0, &mut buffer)
                .map(|object| object.map(|object| object.data.len()));
            reader.unpacked_bytes += buffer.len();
            found
        })?;
        let error = match found {
            Ok(len) => {
                // The object fills the buffer from its start.
                buffer.truncate(len.with_context(|| missing(id))?);
                return Ok(buffer);
            }
            Err(error) => {
                fail_if_faulty(&self.directory, &error);
                damaged(&error)
            }
        };
        if self.len(id).is_ok_and(|len| len > MAX_BYTES as u64) {
            bail!("git's copy of it is larger than 1 GiB; leave it out with --exclude");
        }
        Err(error)
    }

    /// The name that a blob with `bytes` has.
    pub fn id_of(&self, bytes: &[u8]) -> Result<ObjectId> {
        let id = gix_object::compute_hash(self.hash, Kind::Blob, bytes);
        Ok(ObjectId(id.map_err(|error| damaged(&error))?))
    }

    /// Stores `bytes` as a loose blob.
    pub fn write_blob(&self, bytes: &[u8]) -> Result<ObjectId> {
        let failed = |error| {
            anyhow!(
                "cannot store the result in git ({}); check the space and permissions of .git",
                describe(&error)
            )
        };
        let ObjectId(id) = self.id_of(bytes)?;
        // Writing over a loose object is harmless, and keeps `git gc` from taking it for an old
        // one.
        self.with_reader(|reader| {
            reader.handles[0].write_buf_with_known_id(Kind::Blob, bytes, id)
        })?
        .map_err(failed)?;
        Ok(ObjectId(id))
    }

    /// The entries of the tree `id`.
    pub fn tree(&self, id: ObjectId) -> Result<Tree> {
        let bytes = self.read(id)?;
        let entries = TreeRefIter::from_bytes(&bytes, id.0.kind()).map(|entry| {
            let entry = entry.map_err(|error| damaged(&error))?;
            let id = ObjectId(entry.oid.to_owned());
            let kind = match entry.mode.kind() {
                tree::EntryKind::Blob | tree::EntryKind::BlobExecutable => EntryKind::File(id),
                tree::EntryKind::Link => EntryKind::Link(id),
                tree::EntryKind::Tree => EntryKind::Tree(id),
                tree::EntryKind::Commit => EntryKind::Nothing,
            };
            Ok((entry.filename.to_vec(), kind))
        });
        entries.collect()
    }

    /// The tree of the commit `id`.
    pub(super) fn tree_of_commit(&self, id: ObjectId) -> Result<ObjectId> {
        let tree = CommitRefIter::from_bytes(&self.read(id)?, id.0.kind()).tree_id();
        Ok(ObjectId(tree.map_err(|error| damaged(&error))?))
    }

    fn with_reader<T>(&self, work: impl FnOnce(&mut Reader) -> T) -> Result<T> {
        let idle = || {
            self.idle
                .own()
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let waiting = idle().pop();
        let mut reader = waiting.map_or_else(|| self.new_reader(), Ok)?;
        let result = work(&mut reader);
        if reader.unpacked_bytes < REMAP_AFTER_BYTES {
            idle().push(reader);
        }
        Ok(result)
    }
}

fn missing(ObjectId(id): ObjectId) -> String {
    format!(
        "git's object {id} is missing; that happens in a partial clone; \
         git cat-file -t {id} fetches it"
    )
}

fn damaged(error: &(dyn std::error::Error + 'static)) -> anyhow::Error {
    anyhow!(
        "cannot read git's copy of it ({}); git fsck shows what is damaged",
        describe(error)
    )
}
