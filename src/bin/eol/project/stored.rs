//! What git's index has of a directory's files.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path};

use anyhow::{Context, Result};

use super::Directory;
use super::file::{Links, MAX_BYTES, Read, ReadError};
use super::git::{EntryKind, IndexEntry, ObjectId, Objects, Repository};
use crate::sys;

/// A path from some directory on, and what the index has there.
type ListedPath<'a> = (Cow<'a, [u8]>, EntryKind);

impl Directory {
    /// The top of the git repository that it lies in.
    pub fn git_top(&self) -> Option<&Path> {
        self.repository().map(Repository::top)
    }

    /// Whether git tracks its entry `name`, or if that is a directory anything in it.
    pub fn tracks(&self, name: &OsStr, is_dir: bool) -> bool {
        let Some((repository, mut path)) = self.in_repository(&self.as_git_spells(name)) else {
            return false;
        };
        let Some(index) = repository.index_if_readable() else {
            return false;
        };
        if !is_dir {
            return index.get(&path).is_some();
        }
        path.push(b'/');
        index.starting_with(&path).next().is_some()
    }

    /// Whether its file `name` only holds the target of what git tracks as a symbolic link.
    pub fn stands_in_for_link(&self, name: &OsStr) -> bool {
        let has_stand_ins = self
            .repository()
            .is_some_and(|repository| !repository.has_symlinks());
        has_stand_ins
            && self
                .tracked(name)
                .is_some_and(|tracked| matches!(tracked.kind, EntryKind::Link(_)))
    }

    /// Every path that the index has at or below its entry `name`, or with none below itself, from
    /// this directory on. The directories of a sparse index are opened.
    pub fn staged_below(&self, name: Option<&OsStr>) -> Result<Vec<ListedPath<'_>>> {
        let (repository, own) = self
            .in_repository(b"")
            .context("it is not in a git repository")?;
        let wanted = [&own[..], &self.as_git_spells(name.unwrap_or_default())].concat();
        let is_wanted = |path: &[u8]| {
            repository.case().starts_with(path, &wanted)
                && (name.is_none() || matches!(path[wanted.len()..], [] | [b'/', ..]))
        };
        let index = repository.index()?;
        // A directory that the index keeps whole may lie above what is wanted.
        let above = (0..wanted.len()).filter(|&at| wanted[at] == b'/' && at + 1 < wanted.len());
        let above = above.filter_map(|at| index.find(&wanted[..=at]));
        let mut found: Vec<_> = above
            .chain(index.starting_with(&wanted))
            .map(|(path, tracked)| (Cow::from(path), tracked.kind))
            .collect();
        let mut next = 0;
        while let Some((path, kind)) = found.get(next).cloned() {
            next += 1;
            if let EntryKind::Tree(tree) = kind
                && (is_wanted(&path) || repository.case().starts_with(&wanted, &path))
            {
                for (name, kind) in repository.objects()?.tree(tree)? {
                    let slash: &[u8] = if matches!(kind, EntryKind::Tree(_)) {
                        b"/"
                    } else {
                        b""
                    };
                    found.push(([&path, &name[..], slash].concat().into(), kind));
                }
            }
        }
        found.retain(|(path, kind)| !matches!(kind, EntryKind::Tree(_)) && is_wanted(path));
        for (path, _) in &mut found {
            match path {
                Cow::Borrowed(path) => *path = &path[own.len()..],
                Cow::Owned(path) => drop(path.drain(..own.len())),
            }
        }
        found.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Ok(found)
    }

    /// Like [`Directory::staged_below`], but only the paths that the run is limited to. The kind of
    /// an untracked file is [`EntryKind::Nothing`].
    pub fn changed_below(&self, name: Option<&OsStr>) -> Result<Vec<ListedPath<'_>>> {
        let (repository, own) = self
            .in_repository(b"")
            .context("it is not in a git repository")?;
        let wanted = [&own[..], &self.as_git_spells(name.unwrap_or_default())].concat();
        let changes = self.changes().context("it lies in another repository")?;
        let mut found = Vec::new();
        let wanted = repository.case().key(&wanted).into_owned();
        for (key, path) in changes.changed.range((wanted.clone(), Vec::new())..) {
            let Some(rest) = key.strip_prefix(&wanted[..]) else {
                break;
            };
            if name.is_none() || matches!(rest, [] | [b'/', ..]) {
                let kind = staged_at(repository, path)?.unwrap_or(EntryKind::Nothing);
                found.push((path[own.len()..].into(), kind));
            }
        }
        Ok(found)
    }

    /// Fails if the repository's index cannot be read.
    pub fn require_index(&self) -> Result<()> {
        self.repository()
            .map(Repository::index)
            .transpose()
            .map(drop)
    }

    /// Unpacks a blob of the repository that it lies in.
    pub fn read_blob(&self, id: ObjectId) -> Result<Vec<u8>> {
        self.objects()?.read(id)
    }

    /// How many bytes a blob of the repository that it lies in has.
    pub fn blob_len(&self, id: ObjectId) -> Result<u64> {
        self.objects()?.len(id)
    }

    /// Stores `bytes` in the repository that it lies in.
    pub fn write_blob(&self, bytes: &[u8]) -> Result<ObjectId> {
        self.objects()?.write_blob(bytes)
    }

    fn objects(&self) -> Result<&Objects> {
        self.repository()
            .context("it is not in a git repository")?
            .objects()
    }

    /// The names that the index has in this directory, of files and directories alike.
    pub(super) fn staged_names(&self) -> Vec<OsString> {
        let list = || {
            let (repository, own) = self.in_repository(b"")?;
            match staged_at(repository, &own).ok()? {
                Some(EntryKind::Tree(tree)) => Some(
                    repository
                        .objects()
                        .ok()?
                        .tree(tree)
                        .ok()?
                        .into_keys()
                        .collect(),
                ),
                _ => Some(repository.index().ok()?.names_in(&own)),
            }
        };
        let names: Vec<Vec<u8>> = list().unwrap_or_default();
        names
            .iter()
            .map(|name| sys::path_from_bytes(name).into())
            .collect()
    }

    /// Whether the index has this directory where no walk would enter it: in the directory of a
    /// version control system, such as a bare repository among test fixtures.
    pub fn is_inside_vcs_directory(&self) -> bool {
        *self.inherited(
            |directory| &directory.is_inside_vcs_directory,
            |directory, above| {
                if directory.repository().is_none() || directory.own_repository().is_some() {
                    return false;
                }
                let is_bare = directory.tracks("HEAD".as_ref(), false)
                    && directory.tracks("objects".as_ref(), true);
                // What a clone holds cannot depend on a `.git` on this disk, but a clean-up here
                // must spare it.
                let is_nested = directory.view() == super::View::Shared
                    && super::git::is_git_dir(&directory.path().join(".git"));
                above == Some(&true)
                    || is_bare
                    || is_nested
                    || super::is_version_control(sys::last_name(directory.path()))
            },
        )
    }

    /// The blob that the index has for the regular file `name`.
    pub fn staged_blob(&self, name: &OsStr) -> Option<ObjectId> {
        match self.tracked(name)?.kind {
            EntryKind::File(id) => Some(id),
            _ => None,
        }
    }

    /// Whether the file `name` has a merge conflict.
    pub fn is_unmerged(&self, name: &OsStr) -> bool {
        self.tracked(name)
            .is_some_and(|entry| matches!(entry.kind, EntryKind::Unmerged(_)))
    }

    /// Whether the index has content for the file `name`.
    pub fn has_blob(&self, name: &OsStr) -> bool {
        self.tracked(name)
            .is_some_and(|entry| !matches!(entry.kind, EntryKind::Nothing))
    }

    /// The size that the working file `name` had when git last looked at it, less any multiple of 4 GiB.
    pub fn recorded_size(&self, name: &OsStr) -> Option<u32> {
        let entry = self.tracked(name).filter(|entry| !entry.is_sparse)?;
        Some(entry.recorded_size).filter(|&size| size > 0)
    }

    /// Whether git has recorded another size than `len`, and so lists the file as modified without reading it.
    pub fn has_other_size(&self, name: &OsStr, len: u64) -> bool {
        self.recorded_size(name)
            .is_some_and(|size| size != len as u32)
    }

    /// Whether the file `name` has no blob in an index that has others.
    pub fn is_new(&self, name: &OsStr) -> bool {
        let index = self.repository().and_then(Repository::index_if_readable);
        index.is_some_and(|index| !index.is_empty()) && !self.has_blob(name)
    }

    /// The path of the entry `name` from the top of its repository, as git spells it.
    pub fn path_in_repository(&self, name: &OsStr) -> Vec<u8> {
        let Some((repository, path)) = self.in_repository(&self.as_git_spells(name)) else {
            return Vec::new();
        };
        if let Some(index) = repository.index_if_readable()
            && repository.case().is_ignored()
            && let Some((spelled, _)) = index.find(&path)
        {
            return spelled.to_vec();
        }
        path
    }

    /// Whether the index has several entries for the file `name`, which differ only in letter case.
    pub fn has_case_twins(&self, name: &OsStr) -> bool {
        self.ignores_case()
            && self
                .in_repository(&self.as_git_spells(name))
                .is_some_and(|(repository, path)| {
                    repository
                        .index_if_readable()
                        .is_some_and(|index| index.has_case_twins(&path))
                })
    }

    /// Whether git ignores letter case here, so that its spelling of a path may not be the disk's.
    pub fn ignores_case(&self) -> bool {
        self.repository()
            .is_some_and(|repository| repository.case().is_ignored())
    }

    /// Reads from the index the file that lies at `path` from here.
    pub(super) fn read_staged(&self, path: &Path, links: Links) -> Read {
        let Some((repository, own)) = self.in_repository(b"") else {
            return Ok(None);
        };
        let mut path = joined(&own, path);
        // A few links are followed, as far as they stay in the repository.
        for _ in 0..8 {
            let Some(current) = path else { break };
            let (id, is_link) = match staged_at(repository, &current).map_err(ReadError::Git)? {
                Some(EntryKind::File(id) | EntryKind::Unmerged(Some(id))) => (id, false),
                Some(EntryKind::Link(id)) => (id, true),
                _ => break,
            };
            let bytes = read_small(repository, id)?;
            if !is_link || links == Links::PassedOver {
                return Ok((!is_link).then_some(bytes));
            }
            path = joined(
                &current,
                &Path::new("..").join(sys::path_from_bytes(&bytes)),
            );
        }
        Ok(None)
    }

    /// Reads from the index its rule file `name`, which the working tree lacks. Git does that for
    /// any `.gitattributes`. Any other counts only if a sparse checkout leaves it out.
    pub(super) fn read_in_place_of(&self, name: &str, links: Links) -> Read {
        let Some((repository, own)) = self.in_repository(b"") else {
            return Ok(None);
        };
        let counts =
            |entry: IndexEntry| entry.is_sparse || name == crate::model::rule_files::GITATTRIBUTES;
        let has_rules = repository
            .index_if_readable()
            .is_some_and(|index| index.may_have_rules(&own));
        if !has_rules || !self.tracked(name.as_ref()).is_some_and(counts) {
            return Ok(None);
        }
        self.read_staged(name.as_ref(), links)
    }

    /// The repository, and the path of the entry `name` from the top of the repository.
    fn in_repository(&self, name: &[u8]) -> Option<(&Repository, Vec<u8>)> {
        let repository = self.repository()?;
        Some((
            repository,
            [&self.key()[repository.base()..], name].concat(),
        ))
    }

    pub(super) fn tracked(&self, name: &OsStr) -> Option<IndexEntry> {
        let (repository, path) = self.in_repository(&self.as_git_spells(name))?;
        repository.index_if_readable()?.get(&path)
    }
}

/// What the index has at `path` from the top, be that inside a directory which it keeps whole.
fn staged_at(repository: &Repository, path: &[u8]) -> Result<Option<EntryKind>> {
    let index = repository.index()?;
    let mut directories = (0..path.len()).filter(|&at| path[at] == b'/');
    let Some((at, directory)) = directories.find_map(|at| Some((at, index.get(&path[..=at])?)))
    else {
        return Ok(index.get(path).map(|tracked| tracked.kind));
    };
    let mut kind = Some(directory.kind);
    for name in path[at + 1..]
        .split(|&byte| byte == b'/')
        .filter(|name| !name.is_empty())
    {
        let Some(EntryKind::Tree(tree)) = kind else {
            return Ok(None);
        };
        kind = repository.objects()?.tree(tree)?.remove(name);
    }
    Ok(kind)
}

fn read_small(repository: &Repository, id: ObjectId) -> Result<Vec<u8>, ReadError> {
    let objects = repository.objects().map_err(ReadError::Git)?;
    if objects.len(id).map_err(ReadError::Git)? > MAX_BYTES {
        return Err(ReadError::TooLarge);
    }
    objects.read(id).map_err(ReadError::Git)
}

/// The path from the top that `path` leads to from `start`, unless it leaves the repository.
fn joined(start: &[u8], path: &Path) -> Option<Vec<u8>> {
    let mut names: Vec<&[u8]> = start
        .split(|&byte| byte == b'/')
        .filter(|name| !name.is_empty())
        .collect();
    for part in path.components() {
        match part {
            Component::Normal(name) => names.push(name.as_encoded_bytes()),
            Component::ParentDir => _ = names.pop()?,
            Component::CurDir => {}
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(names.join(&b'/'))
}
