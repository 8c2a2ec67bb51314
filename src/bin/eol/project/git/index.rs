//! The index: which files git tracks, and what a commit would hold for each.

use std::collections::HashSet;
use std::path::Path;
use std::sync::OnceLock;

use gix_index::entry::{Flags, Mode, Stage, Stat, stat};
use gix_index::fs::Metadata;

use super::{Case, EntryKind, ObjectId, describe, fail_if_faulty};
use crate::model::rule_files;

/// What the index has for one path.
#[derive(Clone, Copy)]
pub struct IndexEntry {
    pub kind: EntryKind,
    pub is_executable: bool,
    /// The length that the working file had when git last looked at it, less any multiple of 4 GiB.
    pub recorded_size: u32,
    /// A sparse checkout keeps it out of the working tree.
    pub is_sparse: bool,
}

pub struct Index {
    state: gix_index::State,
    case: Case,
    /// Where letter case is ignored, the positions of the entries in that order.
    folded_order: OnceLock<Vec<u32>>,
    /// The paths of the directories that have a rule file in the index.
    ruled_directories: HashSet<Vec<u8>>,
}

impl Index {
    /// Reads the index at `path`. Before anything is staged there is none, which is an empty one.
    pub(super) fn read(path: &Path, hash: gix_hash::Kind, case: Case) -> Result<Index, String> {
        if path.metadata().is_ok_and(|meta| !meta.is_file()) {
            return Err("it is not a regular file".to_owned());
        }
        // Git does not verify the checksum either, but in `git fsck`.
        let file = gix_index::File::at_or_default(path, hash, true, Default::default());
        let mut state: gix_index::State = file
            .map_err(|error| {
                fail_if_faulty(path, &error);
                describe(&error)
            })?
            .into();
        // The cached trees are of no use here, and take a sixth of the memory.
        state.remove_tree();
        let paths = state.entries().iter().map(|entry| entry.path(&state));
        let mut ruled_directories = HashSet::new();
        for path in paths {
            let name_at = memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1);
            if path.get(name_at) == Some(&b'.') && rule_files::includes(&path[name_at..]) {
                ruled_directories.insert(case.key(&path[..name_at]).into_owned());
            }
        }
        Ok(Index {
            state,
            case,
            folded_order: OnceLock::new(),
            ruled_directories,
        })
    }

    /// Whether the directory at `path` has a rule file in the index.
    pub fn may_have_rules(&self, path: &[u8]) -> bool {
        self.ruled_directories.contains(&*self.case.key(path))
    }

    pub fn is_empty(&self) -> bool {
        self.state.entries().is_empty()
    }

    /// What it has for the path `path` from the top.
    pub fn get(&self, path: &[u8]) -> Option<IndexEntry> {
        Some(self.find(path)?.1)
    }

    /// Like [`Index::get`], with the path as the index spells it.
    pub fn find(&self, path: &[u8]) -> Option<(&[u8], IndexEntry)> {
        let entries = self.state.entries();
        let at = entries.partition_point(|entry| self.path(entry) < path);
        if entries
            .get(at)
            .is_some_and(|entry| self.path(entry) == path)
        {
            return Some(self.entry_at(at));
        }
        if !self.case.is_ignored() {
            return None;
        }
        self.starting_with(path)
            .next()
            .filter(|(own, _)| own.len() == path.len())
    }

    /// Whether `git status` takes the working `file` of the entry `path` for unchanged without reading it.
    pub fn is_up_to_date(&self, path: &[u8], file: &Path) -> bool {
        let options = stat::Options {
            use_nsec: true,
            ..Default::default()
        };
        let now = Metadata::from_path_no_follow(file).ok();
        let now = now.and_then(|meta| Stat::from_fs(&meta).ok());
        let entry = self.state.entry_by_path(path.into());
        entry.zip(now).is_some_and(|(entry, now)| {
            entry.stat.matches(&now, options)
                && !entry.stat.is_racy(self.state.timestamp(), options)
        })
    }

    /// Whether several entries differ from `path` only in letter case, where that is ignored.
    pub fn has_case_twins(&self, path: &[u8]) -> bool {
        self.case.is_ignored()
            && self
                .starting_with(path)
                .nth(1)
                .is_some_and(|(own, _)| own.len() == path.len())
    }

    /// The names of the files and directories in `directory`, which is empty or ends in a slash.
    pub fn names_in(&self, directory: &[u8]) -> Vec<Vec<u8>> {
        let mut names = Vec::new();
        let mut start = directory.to_vec();
        while let Some((path, _)) = self
            .sorted_from(&start)
            .next()
            .filter(|(path, _)| self.case.starts_with(path, directory))
        {
            let below = &path[directory.len()..];
            let slash = memchr::memchr(b'/', below);
            let name = &below[..slash.unwrap_or(below.len())];
            names.push(name.to_vec());
            // `0` is the byte after `/`, so this passes over all that a subdirectory holds.
            start = [directory, name, if slash.is_some() { b"0" } else { b"\0" }].concat();
        }
        names
    }

    /// Every path that starts with `start`, once.
    pub fn starting_with(&self, start: &[u8]) -> impl Iterator<Item = (&[u8], IndexEntry)> {
        self.sorted_from(start)
            .take_while(move |(path, _)| self.case.starts_with(path, start))
    }

    /// Every path that sorts at or after `start`, once and in order.
    fn sorted_from<'a>(
        &'a self,
        start: &[u8],
    ) -> impl Iterator<Item = (&'a [u8], IndexEntry)> + use<'a> {
        let entries = self.state.entries();
        let is_before =
            |entry: &gix_index::Entry| self.case.compare(self.path(entry), start).is_lt();
        let order = self.case.is_ignored().then(|| self.folded_order());
        let first = match order {
            Some(order) => order.partition_point(|&at| is_before(&entries[at as usize])),
            None => entries.partition_point(is_before),
        };
        let is_first_stage = move |&at: &usize| {
            entries[at].stage() == Stage::Unconflicted
                || at == 0
                || self.path(&entries[at - 1]) != self.path(&entries[at])
        };
        (first..entries.len())
            .map(move |rank| order.map_or(rank, |order| order[rank] as usize))
            .filter(is_first_stage)
            .map(|at| self.entry_at(at))
    }

    fn folded_order(&self) -> &[u32] {
        self.folded_order.get_or_init(|| {
            let path = |at: u32| self.path(&self.state.entries()[at as usize]);
            let mut order: Vec<u32> = (0..self.state.entries().len() as u32).collect();
            order.sort_by(|&a, &b| self.case.compare(path(a), path(b)));
            order
        })
    }

    fn path(&self, entry: &gix_index::Entry) -> &[u8] {
        entry.path(&self.state)
    }

    /// The path whose first entry is at `at`, and what its entries say.
    fn entry_at(&self, at: usize) -> (&[u8], IndexEntry) {
        let rest = &self.state.entries()[at..];
        let path = self.path(&rest[0]);
        let is_other_stage = |entry: &&gix_index::Entry| {
            entry.stage() != Stage::Unconflicted && self.path(entry) == path
        };
        let others = rest[1..].iter().take_while(is_other_stage).count();
        (path, tracked(&rest[..=others]))
    }
}

/// What the entries of one path say: there is one, or in a conflict one for each side.
fn tracked(stages: &[gix_index::Entry]) -> IndexEntry {
    let entry = &stages[0];
    let id = ObjectId(entry.id);
    let mut kind = match entry.mode {
        Mode::SYMLINK => EntryKind::Link(id),
        Mode::DIR => EntryKind::Tree(id),
        Mode::COMMIT => EntryKind::Nothing,
        _ => EntryKind::File(id),
    };
    if entry.flags.contains(Flags::INTENT_TO_ADD) {
        kind = EntryKind::Nothing;
    }
    if entry.stage() != Stage::Unconflicted && matches!(kind, EntryKind::File(_)) {
        let ours = stages.iter().find(|entry| entry.stage() == Stage::Ours);
        kind = EntryKind::Unmerged(ours.map(|entry| ObjectId(entry.id)));
    }
    IndexEntry {
        kind,
        is_executable: entry.mode == Mode::FILE_EXECUTABLE,
        recorded_size: entry.stat.size,
        is_sparse: entry.flags.contains(Flags::SKIP_WORKTREE),
    }
}
