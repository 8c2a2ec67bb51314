//! `--cached` and `--since`: the files under each named path that the index has, or that have
//! changed.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};

use super::globs::{Globs, Start, without_dot};
use super::{Candidate, Input, RegularFile, TrackedFile};
use crate::model::{Copies, Handling, PassedOver, Selection, Status};
use crate::project::{Directories, Directory, EntryKind};
use crate::sys::{self, escape};

pub(super) struct Lister<'a> {
    pub(super) selection: &'a Selection,
    pub(super) globs: &'a Globs,
    pub(super) directories: &'a Directories,
    /// List staged copies, and not working files.
    pub(super) lists_staged: bool,
}

impl Lister<'_> {
    pub(super) fn collect(&self) -> Result<Vec<Candidate>> {
        let mut candidates = Vec::new();
        self.each(&mut |candidate| {
            candidates.push(candidate);
            Ok(())
        })?;
        Ok(candidates)
    }

    /// Hands the candidates of all the named paths to `take`.
    pub(super) fn each(&self, take: &mut dyn FnMut(Candidate) -> Result<()>) -> Result<()> {
        (0..)
            .zip(&self.selection.named)
            .try_for_each(|(argument, path)| self.list(path, argument, take))
    }

    /// The candidates at or under `path`, which is the named path number `argument`. They are
    /// treated as a walk treats its files, but that git's ignore files hide nothing that is
    /// tracked.
    fn list(
        &self,
        path: &Path,
        argument: u32,
        take: &mut dyn FnMut(Candidate) -> Result<()>,
    ) -> Result<()> {
        let (directory, name) = self.locate(path)?;
        let own_name = name.as_deref().map(Path::as_os_str);
        let staged = match self.selection.since {
            Some(_) => directory.changed_below(own_name),
            None => directory.staged_below(own_name),
        };
        let mut staged = staged.with_context(|| escape::name(path))?;
        if !self.lists_staged && directory.ignores_case() {
            for (relative, _) in &mut staged {
                let on_disk = sys::in_case_of_disk(directory.path(), &native(relative));
                let names: Vec<_> = on_disk.iter().map(OsStr::as_encoded_bytes).collect();
                *relative = names.join(&b'/').into();
            }
            staged.dedup_by(|a, b| a.0 == b.0);
        }
        let candidate = |path: &Path, input| Candidate {
            path: without_dot(path).to_owned(),
            handling: Handling::Careful,
            argument,
            input,
        };
        if staged.is_empty()
            && name.is_some()
            && !self.selection.careful
            && self.selection.copies == Copies::Staged
        {
            let missing =
                anyhow!("it is not in git's index; stage it with git add, or leave out --cached");
            return take(candidate(path, Input::decided(missing)));
        }

        if self.selection.since.is_some()
            && staged.is_empty()
            && let Err(error) = path.symlink_metadata()
            && directory.staged_below(own_name)?.is_empty()
        {
            return take(candidate(path, super::named::unreadable(path, error)));
        }
        if self.selection.careful
            && self
                .globs
                .exclude_named(path, directory.git_top(), path.is_dir())
        {
            return Ok(());
        }
        let name_len = name.as_ref().map(|name| name.as_os_str().len());
        let root = name.as_ref().map_or(Arc::clone(&directory), |name| {
            self.directories.staged_below(&directory, name)
        });
        let start = Start::new(path);
        // The paths are sorted, so most share the directory of the one before.
        let mut last = (Vec::new(), Arc::clone(&directory));
        for (relative, staged) in staged {
            let name_at = relative
                .iter()
                .rposition(|&byte| byte == b'/')
                .map_or(0, |slash| slash + 1);
            if last.0 != relative[..name_at] {
                last = (
                    relative[..name_at].to_vec(),
                    self.directories
                        .staged_below(&directory, &native(&relative[..name_at])),
                );
            }
            let below = relative.get(name_len.map_or(0, |len| len + 1)..);
            let shown = below.map_or(path.to_owned(), |below| path.join(native(below)));
            let file = RegularFile {
                walk_root: below.map(|_| Arc::clone(&root)),
                ..RegularFile::within(Arc::clone(&last.1))
            };
            if let Some(input) = self.input(&shown, &start, file, staged) {
                take(candidate(&shown, input))?;
            }
        }
        Ok(())
    }

    /// What is made of the file that is shown as `path`, if it is a file.
    fn input(
        &self,
        path: &Path,
        start: &Start,
        mut file: RegularFile,
        staged: EntryKind,
    ) -> Option<Input> {
        let is_filtered = file.walk_root.is_some() || self.selection.careful;
        let is_admitted = match file.walk_root {
            Some(_) => self.globs.admit_below(path, start),
            None => !is_filtered || self.globs.admit_named(path, file.directory.git_top()),
        };
        if !is_admitted {
            return Some(Input::PassedOver(PassedOver::Globs));
        }
        if is_filtered && self.selection.use_ignore_files {
            match file
                .directory
                .hiding_line(file.name(path), file.walk_root.as_deref())
            {
                Ok(line) => file.passed_over = line.map(PassedOver::Ignored),
                Err(problem) => return Some(Input::decided(Status::Blocked(problem))),
            }
        }
        if file.directory.is_inside_vcs_directory() {
            file.passed_over = Some(PassedOver::VersionControl);
        }
        if let Some(why) = file.passed_over
            && !(self.lists_staged && self.selection.lists_passed_over)
        {
            return Some(Input::PassedOver(why));
        }
        if !self.lists_staged {
            return file.is_on_disk(path).then(|| Input::walked(path, file));
        }
        let blob = match staged {
            EntryKind::File(id) => Some(id),
            EntryKind::Unmerged(_) => None,
            EntryKind::Link(_) => return Some(Input::PassedOver(PassedOver::Link)),
            EntryKind::Tree(_) | EntryKind::Nothing => return None,
        };
        Some(Input::Tracked(Box::new(TrackedFile {
            staged: file,
            blob,
            working: None,
        })))
    }

    /// The directory that `path` is, or else the one that it lies in and its name there. Only the
    /// index may have it, so as much of it as is no directory on the disk is taken as it is
    /// spelled.
    fn locate(&self, path: &Path) -> Result<(Arc<Directory>, Option<PathBuf>)> {
        let here = sys::spelled_as_on_disk(&Path::new(".").join(path));
        let is_directory = |start: &&Path| start.is_dir() && (*start != here || !here.is_symlink());
        let on_disk = here
            .ancestors()
            .find(is_directory)
            .unwrap_or(Path::new("."));
        let directory = self
            .directories
            .at(&sys::real_path(on_disk).context("cannot find the current directory")?);
        let rest = here.strip_prefix(on_disk).unwrap_or(path).components();
        let mut names: Vec<&OsStr> = rest
            .filter(|part| matches!(part, Component::Normal(_)))
            .map(Component::as_os_str)
            .collect();
        let name = names.pop().map(PathBuf::from);
        Ok((
            self.directories
                .staged_below(&directory, &names.iter().collect::<PathBuf>()),
            name,
        ))
    }
}

/// One of git's paths, with this system's separators.
fn native(path: &[u8]) -> PathBuf {
    sys::path_from_bytes(path).components().collect()
}
