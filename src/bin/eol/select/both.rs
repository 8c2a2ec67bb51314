//! `--index`: pairing the working files with their staged copies.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::{Candidate, Input, RegularFile, TrackedFile, without_dot};
use crate::model::{Handling, PassedOver, Selection, Status, hash};
use crate::project::Directories;
use crate::sys;

/// The working files of a run, while their staged copies are added.
pub(super) struct Pairing<'a> {
    candidates: Vec<Candidate>,
    /// For each working file, the hash of its path in the repository and its position, sorted.
    sorted: Vec<(u64, usize)>,
    /// The arguments that have led to a staged copy.
    tracked_arguments: HashSet<u32>,
    selection: &'a Selection,
    directories: &'a Directories,
}

impl<'a> Pairing<'a> {
    pub(super) fn new(
        mut working: Vec<Candidate>,
        selection: &'a Selection,
        directories: &'a Directories,
    ) -> Self {
        let mut paths = Vec::new();
        for (candidate, at) in working.iter_mut().zip(0..) {
            candidate.path = without_dot(&candidate.path).to_owned();
            if let Input::File(file) = &candidate.input {
                // The staged copy is judged as a walk would judge it, and the two must agree.
                candidate.handling = Handling::Careful;
                paths.push((hash(file.path_in_repository(&candidate.path)), at));
            }
        }
        paths.sort_unstable();
        Pairing {
            candidates: working,
            sorted: paths,
            tracked_arguments: HashSet::new(),
            selection,
            directories,
        }
    }

    /// Joins `staged` to its working file, or adds it if no walk has come to that.
    pub(super) fn add(&mut self, mut staged: Candidate) -> Result<()> {
        let mut file = match staged.input {
            Input::Tracked(file) => file,
            Input::Decided(ref status) if let Status::Blocked(problem) = &**status => {
                bail!("{problem}")
            }
            // The list of working files tells of the rest.
            _ => return Ok(()),
        };
        self.tracked_arguments.insert(staged.argument);
        let path = file.staged.path_in_repository(&staged.path);
        let wanted = hash(&path);
        let first = self.sorted.partition_point(|(own, _)| *own < wanted);
        for (_, at) in self.sorted[first..]
            .iter()
            .take_while(|(own, _)| *own == wanted)
        {
            let candidate = &mut self.candidates[*at];
            match &candidate.input {
                Input::File(working) if working.path_in_repository(&candidate.path) == path => {
                    join(&mut file, working.clone(), true);
                    candidate.input = Input::Tracked(file);
                    return Ok(());
                }
                // Two arguments have led to it.
                Input::Tracked(known)
                    if known.staged.path_in_repository(&candidate.path) == path =>
                {
                    return Ok(());
                }
                _ => {}
            }
        }
        add_unwalked(&mut file, &staged.path, self.selection, self.directories)?;
        staged.input = Input::Tracked(file);
        self.candidates.push(staged);
        Ok(())
    }

    /// One candidate for each file.
    pub(super) fn finish(mut self) -> Vec<Candidate> {
        // A named file that is deleted, or outside a sparse checkout, still has its staged copy.
        self.candidates.retain(|candidate| {
            !matches!(candidate.input, Input::Decided(_))
                || !self.tracked_arguments.contains(&candidate.argument)
                || candidate.path.symlink_metadata().is_ok()
        });
        self.candidates
    }
}

/// Finds the place in the working tree of a tracked file that no walk has come to.
fn add_unwalked(
    file: &mut TrackedFile,
    path: &Path,
    selection: &Selection,
    directories: &Directories,
) -> Result<()> {
    let mut working = file.staged.clone();
    let mut real = working.directory.path().join(working.name(path));
    if let Some(top) = working.directory.git_top()
        && working.directory.ignores_case()
    {
        real = top.join(sys::in_case_of_disk(top, real.strip_prefix(top)?));
    }
    let directory = directories.at(sys::parent_of(&real));
    // A repository that is nested there has other rules.
    if directory.git_top() == working.directory.git_top() {
        working = RegularFile {
            directory,
            resolved_path: Some(real.into()),
            walk_root: working.walk_root.map(|root| directories.at(root.path())),
            ..working
        };
    }
    if selection.use_ignore_files && (working.walk_root.is_some() || selection.careful) {
        let line = working
            .directory
            .hiding_line(working.name(path), working.walk_root.as_deref())?;
        working.passed_over = working.passed_over.or(line.map(PassedOver::Ignored));
    }
    let is_on_disk = working.passed_over.is_some() && working.is_on_disk(path);
    join(file, working, is_on_disk);
    Ok(())
}

/// Makes each copy of `file` known to the other.
fn join(file: &mut TrackedFile, mut working: RegularFile, is_on_disk: bool) {
    working.passed_over = working.passed_over.or(file.staged.passed_over);
    file.staged.passed_over = working.passed_over;
    working.other_view = Some(Arc::clone(&file.staged.directory));
    file.staged.other_view = Some(Arc::clone(&working.directory));
    file.working = is_on_disk.then_some(working);
}
