//! Having git update its index, so that the index is all old or all new whatever happens.
//!
//! It takes several git commands to change entries and keep their flags. They work on a copy of the
//! index, which is then renamed over it under git's lock.

use std::collections::HashMap;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::batch::flush_files;
use super::flush::flush;
use super::temp::{self, TempFile};
use crate::model::{WriteOptions, counted};
use crate::project::{self, Git, ObjectId};
use crate::sys::{self, Stamp, escape};

/// A new blob for one path. If it is the old blob, git only looks at the working file again.
pub struct EntryChange {
    /// From the top of the repository.
    pub path: Vec<u8>,
    /// The blob that the entry must still have, or `None` to stage the path in any case.
    pub old: Option<ObjectId>,
    pub new: ObjectId,
}

/// Fails unless git runs, accepts the repository, and could write its index now.
pub fn ensure_writable(git: &Git) -> Result<()> {
    git.run(&["rev-parse", "--git-dir"], b"")?;
    while_locked(git.index(), || Ok(()))
}

/// Makes the `changes`. Of two for one path, the earlier counts.
pub fn update(git: &Git, mut changes: Vec<EntryChange>, options: &WriteOptions) -> Result<()> {
    changes.sort_by(|a, b| a.path.cmp(&b.path));
    changes.dedup_by(|later, first| later.path == first.path);
    let restaged = update_each(git, &changes, options)
        .context("the working files are converted, but updating the index failed")?;
    if let Some(first) = restaged.first() {
        bail!(
            "another program staged {} meanwhile, starting with {}; what it staged was not converted; run again",
            counted(restaged.len() as u64, "file"),
            escape::name(sys::path_from_bytes(first))
        );
    }
    Ok(())
}

/// Returns the paths that did not get their new blob because another program has staged them
/// meanwhile.
fn update_each(git: &Git, changes: &[EntryChange], options: &WriteOptions) -> Result<Vec<Vec<u8>>> {
    if changes.is_empty() {
        return Ok(Vec::new());
    }
    if options.sync {
        let new = changes
            .iter()
            .filter(|change| change.old != Some(change.new));
        let files: Vec<_> = new
            .filter_map(|change| git.file_to_flush(change.new))
            .collect();
        flush_files(&files).context("cannot flush the new blobs to disk")?;
    }
    let restaged = update_one(git, changes, options)?;
    // `git commit PATH` hands its hook a temporary index, and holds the real one's next state in
    // the lock.
    let name = git.index().file_name().unwrap_or_default();
    let real = git.index().with_file_name("index.lock");
    if name.as_encoded_bytes().starts_with(b"next-index-") && real.is_file() {
        update_one(&git.with_index(&real), changes, options)?;
    }
    Ok(restaged)
}

fn update_one(git: &Git, changes: &[EntryChange], options: &WriteOptions) -> Result<Vec<Vec<u8>>> {
    // An editor that sees files change may run `git status`, which writes the index too.
    let mut attempts_left = 5;
    loop {
        attempts_left -= 1;
        let before = Stamp::at(git.index()).ok();
        let mut copy = copy_of(git.index()).context("cannot copy git's index")?;
        let restaged = apply(&git.with_index(copy.path()), changes)?;
        if options.sync {
            flush(&fs::File::options().append(true).open(copy.path())?)
                .context("cannot flush git's index")?;
        }
        match replace(git.index(), before, &mut copy) {
            Err(_) if attempts_left > 0 => {
                std::thread::sleep(std::time::Duration::from_millis(200))
            }
            result => return result.map(|()| restaged),
        }
    }
}

fn copy_of(index: &Path) -> io::Result<TempFile> {
    let (copy, mut file) = TempFile::create(sys::parent_of(index), 0o666)?;
    match fs::File::open(index) {
        Ok(mut original) => {
            // Git distrusts the entries that are as new as the index, so the copy must be no newer.
            let modified = original.metadata()?.modified()?;
            io::copy(&mut original, &mut file)?;
            file.set_modified(modified)?;
        }
        // Git takes a missing index for an empty one, but not a file of no bytes.
        Err(error) if error.kind() == ErrorKind::NotFound => {
            drop(file);
            sys::remove(copy.path())?;
        }
        Err(error) => return Err(error),
    }
    Ok(copy)
}

fn apply(git: &Git, changes: &[EntryChange]) -> Result<Vec<Vec<u8>>> {
    let entries = entries_for(git, changes)?;
    let mut info = Vec::new();
    let mut skip_worktree = Vec::new();
    let mut assume_unchanged = Vec::new();
    let mut restaged = Vec::new();
    for change in changes {
        let path = &change.path;
        let entry = entries.get(&path[..]);
        if change.old.is_some() && change.old != entry.map(|entry| entry.id) {
            if change.old != Some(change.new) && entry.is_some_and(|entry| entry.id != change.new) {
                restaged.push(path.clone());
            }
            continue;
        }
        let terminated = [path, &b"\0"[..]].concat();
        write!(
            info,
            "{:o} {}\t",
            entry.map_or(0o100644, |entry| entry.mode),
            change.new
        )?;
        info.extend_from_slice(&terminated);
        let tag = entry.map_or(b'H', |entry| entry.tag);
        if tag.eq_ignore_ascii_case(&b'S') {
            skip_worktree.extend_from_slice(&terminated);
        }
        if tag.is_ascii_lowercase() {
            assume_unchanged.extend_from_slice(&terminated);
        }
    }
    // This drops the flags of an entry, and what git has recorded of its working file.
    git.run(&["update-index", "-z", "--index-info"], &info)?;
    for (flag, paths) in [
        ("--skip-worktree", skip_worktree),
        ("--assume-unchanged", assume_unchanged),
    ] {
        if !paths.is_empty() {
            git.run(&["update-index", "-z", flag, "--stdin"], &paths)?;
        }
    }
    git.run(
        &[
            "update-index",
            "-q",
            "--unmerged",
            "--ignore-missing",
            "--ignore-submodules",
            "--refresh",
        ],
        b"",
    )?;
    // Git passes over a path that it takes for unsafe, and still succeeds.
    let staged = entries_for(git, changes)?;
    let is_lost = |change: &&EntryChange| {
        let entry = staged.get(&change.path[..]);
        change.old != Some(change.new)
            && entry.is_some_and(|entry| entry.id != change.new)
            && restaged.binary_search(&change.path).is_err()
    };
    if let Some(change) = changes.iter().find(is_lost) {
        bail!(
            "git refuses the path {}, so nothing was staged; leave it out with --exclude",
            escape::name(sys::path_from_bytes(&change.path))
        );
    }
    Ok(restaged)
}

/// What the index has for the paths of the sorted `changes`.
fn entries_for<'a>(
    git: &Git,
    changes: &'a [EntryChange],
) -> Result<HashMap<&'a [u8], ListedEntry>> {
    let listing = git.run(&["ls-files", "--stage", "-v", "-z"], b"")?;
    let changed = project::records(&listing)
        .filter_map(ListedEntry::parse)
        .filter_map(|(path, entry)| {
            let at = changes
                .binary_search_by_key(&path, |change| &change.path)
                .ok()?;
            Some((&changes[at].path[..], entry))
        });
    Ok(changed.collect())
}

/// One record of `git ls-files --stage -v`.
struct ListedEntry {
    /// `S` for skip-worktree, and in lower case for assume-unchanged.
    tag: u8,
    mode: u32,
    id: ObjectId,
}

impl ListedEntry {
    /// The path and the entry, unless it is one side of a conflict.
    fn parse(record: &[u8]) -> Option<(&[u8], ListedEntry)> {
        let tab = memchr::memchr(b'\t', record)?;
        let fields: Vec<&str> = str::from_utf8(&record[..tab]).ok()?.split(' ').collect();
        let [_, mode, id, "0"] = fields[..] else {
            return None;
        };
        Some((
            &record[tab + 1..],
            ListedEntry {
                tag: record[0],
                mode: u32::from_str_radix(mode, 8).ok()?,
                id: ObjectId::from_hex(id.as_bytes())?,
            },
        ))
    }
}

/// Renames `copy` over `index`, unless that has changed since it was seen as `before`.
fn replace(index: &Path, before: Option<Stamp>, copy: &mut TempFile) -> Result<()> {
    while_locked(index, || {
        if !sys::is_unchanged_since(index, before) {
            bail!("another program keeps changing git's index, so nothing was staged; run again");
        }
        temp::retry_while_held(|| Ok(copy.rename_over(index)?))
            .context("cannot replace git's index")
    })
}

/// Does `work` under git's lock on `index`. A signal waits until the lock is gone again.
fn while_locked(index: &Path, work: impl FnOnce() -> Result<()>) -> Result<()> {
    temp::watch_signals();
    let _no_signal = temp::hold_off_signals();
    let mut lock = index.as_os_str().to_owned();
    lock.push(".lock");
    let lock = Path::new(&lock);
    drop(sys::create_new(lock, 0o666).map_err(|error| cannot_lock(lock, error))?);
    let result = work();
    sys::remove(lock)
        .or_else(|_| sys::remove(lock))
        .with_context(|| format!("cannot remove {}, so delete it", project::shown(lock)))?;
    result
}

fn cannot_lock(lock: &Path, error: io::Error) -> anyhow::Error {
    let lock = project::shown(lock);
    match error.kind() {
        ErrorKind::AlreadyExists => anyhow!(
            "git's index is locked; wait for the other git command, or if none is running delete \
             {lock}"
        ),
        _ => anyhow::Error::new(error).context(format!("cannot create {lock}")),
    }
}
