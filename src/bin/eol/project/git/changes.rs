//! `--since`: asking git which files have changed since a merge base.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::{Case, EntryKind, Git, ObjectId, Repository, merge_base, records};
use crate::model::git_conversion;
use crate::sys::{self, threads};

/// What is compared with the merge base.
#[derive(Clone, Copy)]
pub struct Compared {
    pub index: bool,
    /// The working tree, with its untracked files.
    pub working_tree: bool,
    /// The untracked files that git ignores count too.
    pub ignored: bool,
}

/// What has changed since a merge base. Paths lead from the top of the repository.
#[derive(Default)]
pub struct Changes {
    pub top: PathBuf,
    /// The merge base, unless there is no commit yet.
    pub(super) base: Option<ObjectId>,
    /// The files that were added, changed or renamed: the [key](Case::key) and the path of each.
    pub changed: BTreeSet<(Vec<u8>, Vec<u8>)>,
    case: Case,
    /// The files that are gone or have changed, with the blobs that they had.
    pub replaced_files: Vec<(Vec<u8>, ObjectId)>,
}

impl Changes {
    /// The tree of the merge base, unless there is no commit yet.
    pub fn base_tree(&self, repository: &Repository) -> Result<Option<ObjectId>> {
        self.base
            .map(|base| repository.objects()?.tree_of_commit(base))
            .transpose()
    }

    /// The changes since the merge base of `revision` and `HEAD`.
    pub fn since(repository: &Repository, revision: &str, compared: Compared) -> Result<Changes> {
        let git = repository.git()?;
        // Each of the three reads the whole index, which takes most of the time.
        let tracked = || Changes::of_tracked_files(repository, &git, revision, compared);
        let index = || repository.index().map(drop);
        let untracked = || {
            git.require_version()
                .and_then(|()| untracked(&git, compared))
        };
        let (changes, (index, untracked)) =
            threads::in_pool(3, || rayon::join(tracked, || rayon::join(index, untracked)));
        index?;
        let untracked = untracked?;
        let mut changes = changes?;
        records(&untracked).for_each(|path| changes.insert(path.to_vec()));
        Ok(changes)
    }

    fn of_tracked_files(
        repository: &Repository,
        git: &Git,
        revision: &str,
        compared: Compared,
    ) -> Result<Changes> {
        let base = merge_base::find(git, revision)?;
        let mut changes = Changes {
            top: repository.top().to_owned(),
            base,
            case: repository.case(),
            ..Changes::default()
        };
        let base = base.unwrap_or_else(|| repository.empty_tree()).to_string();
        for (is_wanted, side) in [
            (compared.index, &["--cached"][..]),
            (compared.working_tree, &[]),
        ] {
            if !is_wanted {
                continue;
            }
            let diff = |format| {
                let arguments = [
                    "diff-index",
                    format,
                    "-z",
                    "--no-renames",
                    "--ignore-submodules",
                ];
                git.run(&[&arguments, side, &[&base, "--"]].concat(), b"")
            };
            // To count lines, git fetches the blobs that a partial clone lacks, all at once.
            if repository.is_partial_clone() {
                diff("--shortstat")?;
            }
            let doubtful = changes
                .add(repository, &diff("--raw")?)
                .context("cannot read what git diff-index printed")?;
            changed_among(git, doubtful)?
                .into_iter()
                .for_each(|path| changes.insert(path));
        }
        Ok(changes)
    }

    fn insert(&mut self, path: Vec<u8>) {
        self.changed
            .insert((self.case.key(&path).into_owned(), path));
    }

    /// Adds the records of a raw diff: `:MODE MODE ID ID STATUS`, and then a path. Returns the
    /// files of which only git can tell whether they have changed, with their old blobs.
    fn add(&mut self, repository: &Repository, diff: &[u8]) -> Option<Vec<(Vec<u8>, ObjectId)>> {
        let mut doubtful = Vec::new();
        let mut records = records(diff);
        while let Some(header) = records.next() {
            let path = records.next()?.to_vec();
            let fields: Vec<&[u8]> = header.split(|&byte| byte == b' ').collect();
            let [old_mode, _, old, new, status] = fields[..] else {
                return None;
            };
            let old_id = ObjectId::from_hex(old)?;
            // Git gives no id for a working file that it has not read since it was written.
            let is_unread = new.iter().all(|&digit| digit == b'0');
            let is_touched = if status == b"M" && is_unread {
                is_only_touched(repository, &path, old_id)
            } else {
                None
            };
            if old_mode.starts_with(b":100") && old != new && is_touched != Some(true) {
                self.replaced_files.push((path.clone(), old_id));
            }
            match status {
                // A file system that tells letter case apart may have it under another spelling.
                b"D" if self.case.is_ignored() && repository.index().ok()?.get(&path).is_some() => {
                    self.insert(path)
                }
                b"D" => {}
                b"M" if old == new => {}
                b"M" if is_unread => match is_touched {
                    Some(true) => {}
                    Some(false) => doubtful.push((path, old_id)),
                    None => self.insert(path),
                },
                _ => self.insert(path),
            }
        }
        Some(doubtful)
    }
}

/// Those of the working `files` that git would not store as their old blobs. It undoes `ident`,
/// filters and encodings for that.
fn changed_among(git: &Git, files: Vec<(Vec<u8>, ObjectId)>) -> Result<Vec<Vec<u8>>> {
    if files.is_empty() {
        return Ok(Vec::new());
    }
    let quoted = |path: &[u8]| {
        path.iter()
            .map(|byte| format!("\\{byte:03o}"))
            .collect::<String>()
    };
    let paths: String = files
        .iter()
        .map(|(path, _)| format!("\"{}\"\n", quoted(path)))
        .collect();
    let printed = git
        .output(&["hash-object", "--stdin-paths"], paths.as_bytes())?
        .stdout;
    let mut ids = printed.split(|&byte| byte == b'\n').map(ObjectId::from_hex);
    let changed = files
        .into_iter()
        .filter(|(_, old)| ids.next() != Some(Some(*old)));
    Ok(changed.map(|(path, _)| path).collect())
}

fn untracked(git: &Git, compared: Compared) -> Result<Vec<u8>> {
    match (compared.working_tree, compared.ignored) {
        (false, _) => Ok(Vec::new()),
        (true, true) => git.run(&["ls-files", "-z", "--others"], b""),
        (true, false) => git.run(&["ls-files", "-z", "--others", "--exclude-standard"], b""),
    }
}

/// Whether the working file at `path` is still the blob `id`, as stored or as it was checked out.
/// `None` if its size or its staged copy shows that it is not.
/// `git diff` would tell that too, but it writes the index.
fn is_only_touched(repository: &Repository, path: &[u8], id: ObjectId) -> Option<bool> {
    let file = repository.top().join(sys::path_from_bytes(path));
    let meta = fs::symlink_metadata(&file)
        .ok()
        .filter(fs::Metadata::is_file)?;
    let objects = repository.objects().ok()?;
    let entry = repository.index().ok()?.get(path)?;
    // With another staged copy, git may store even the same bytes otherwise.
    if entry.kind != EntryKind::File(id) {
        return None;
    }
    let is_as_checked_out = entry.recorded_size == meta.len() as u32;
    if !is_as_checked_out && objects.len(id).ok()? != meta.len() {
        return None;
    }
    let blob = objects.read(id).ok()?;
    let working = fs::read(&file).ok()?;
    if !is_as_checked_out {
        return (working == blob).then_some(true);
    }
    Some(working == blob || working == git_conversion::with_crlf(&blob))
}
