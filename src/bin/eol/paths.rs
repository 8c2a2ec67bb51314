//! From the paths that were named to the jobs: each file once, in a fixed order.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use crate::content::CANNOT_READ;
use crate::outcome::{Origin, Skip, Status};
use crate::project::{Folder, Folders, GitIgnores};
use crate::walk::{self, Globs, Root};
use crate::{replace, sys};

/// The PATH that means standard input.
pub const STDIN: &str = "-";

/// Which files the user wants.
pub struct Selection {
    pub named: Vec<PathBuf>,
    pub globs: Globs,
    pub use_ignore_files: bool,
    pub follow: bool,
    pub careful: bool,
    pub threads: Option<usize>,
    /// Take the paths in the order they were named, and sort only within a folder.
    pub keep_order: bool,
}

impl Selection {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get());
        // A thread holds up to eight files open.
        self.threads.unwrap_or_else(cores).min(sys::open_file_limit().saturating_sub(16) / 8).clamp(1, 256)
    }
}

pub struct Job {
    /// As it is reported.
    pub path: PathBuf,
    pub origin: Origin,
    /// Which of the named paths led here.
    pub argument: u32,
    pub input: Input,
}

pub enum Input {
    File(Located),
    Stdin,
    /// A named pipe or a device.
    Special,
    /// Nothing is left to do but report this.
    Settled(Box<Status>),
}

impl Input {
    pub fn settled(status: impl Into<Status>) -> Input {
        Input::Settled(Box::new(status.into()))
    }

    pub fn skipped(skip: Skip) -> Input {
        Input::settled(Status::Skipped(skip))
    }
}

/// Where a regular file really is.
pub struct Located {
    pub folder: Arc<Folder>,
    /// The file itself, if the job's path is a symbolic link to it.
    pub target: Option<Box<Path>>,
}

impl Located {
    /// The target of the link `path`.
    pub fn through_link(path: &Path, folders: &Folders) -> io::Result<Located> {
        let target = path.canonicalize()?;
        Ok(Located { folder: folders.at(replace::folder_of(&target)), target: Some(target.into()) })
    }

    /// A path to the file whose last part is no link.
    pub fn real_path<'a>(&'a self, path: &'a Path) -> &'a Path {
        self.target.as_deref().unwrap_or(path)
    }
}

pub fn expand(selection: &Selection) -> Vec<Job> {
    let mut named = Named { selection, folders: Arc::default(), parents: HashMap::new() };
    let (mut jobs, mut roots) = (Vec::new(), Vec::<Root>::new());
    for (argument, path) in (0..).zip(&selection.named) {
        let origin = if selection.careful { Origin::Walked } else { Origin::Named };
        let (path, origin, input) = match named.classify(path).context(CANNOT_READ) {
            Ok(Class::Passed) => continue,
            Ok(Class::Folder(folder)) => {
                roots.push(Root { path: path.clone(), folder, argument });
                continue;
            }
            Ok(Class::Input(Input::Stdin)) => ("<stdin>".into(), Origin::Stream, Input::Stdin),
            Ok(Class::Input(Input::Special)) => (path.clone(), Origin::Stream, Input::Special),
            Ok(Class::Input(input)) => (path.clone(), origin, input),
            Err(error) => (path.clone(), origin, Input::settled(error)),
        };
        jobs.push(Job { path, origin, argument, input });
    }

    // Walks do not overlap, so only names and links can reach a file twice.
    let may_repeat = !jobs.is_empty() || selection.follow;
    if !roots.is_empty() {
        jobs = walk::walk(roots, jobs, selection, named.folders);
    }
    if may_repeat {
        drop_repeats(&mut jobs, selection.keep_order);
    }
    jobs.sort_unstable_by(|a, b| order(a, selection.keep_order).cmp(&order(b, selection.keep_order)));
    jobs
}

fn order(job: &Job, keep_order: bool) -> (u32, &[u8]) {
    (if keep_order { job.argument } else { 0 }, job.path.as_os_str().as_encoded_bytes())
}

/// Keeps one job for each file: a named one before a walked one, and its own name before a link.
fn drop_repeats(jobs: &mut Vec<Job>, keep_order: bool) {
    fn identity(job: &Job) -> (*const Folder, &std::ffi::OsStr) {
        match &job.input {
            Input::File(file) => (Arc::as_ptr(&file.folder), file.real_path(&job.path).file_name().unwrap_or_default()),
            _ => (std::ptr::null(), job.path.as_os_str()),
        }
    }
    let rank = |job: &Job| (job.origin, matches!(job.input, Input::File(Located { target: Some(_), .. })));
    jobs.sort_unstable_by(|a, b| {
        (identity(a).cmp(&identity(b)))
            .then_with(|| (rank(a), order(a, keep_order)).cmp(&(rank(b), order(b, keep_order))))
    });
    jobs.dedup_by(|a, b| identity(a) == identity(b));
}

enum Class {
    Input(Input),
    Folder(Arc<Folder>),
    /// Under `--careful`, a walk would have passed it without a word.
    Passed,
}

struct Named<'a> {
    selection: &'a Selection,
    folders: Arc<Folders>,
    /// The folders of named files, by the names they were given.
    parents: HashMap<&'a Path, Arc<Folder>>,
}

impl<'a> Named<'a> {
    fn classify(&mut self, path: &'a Path) -> io::Result<Class> {
        if path.as_os_str() == STDIN {
            return Ok(Class::Input(Input::Stdin));
        }
        if sys::is_device_name(path) {
            return Ok(Class::Input(Input::Special));
        }
        let Selection { careful, follow, .. } = *self.selection;
        let own = fs::symlink_metadata(path)?.file_type();
        if own.is_symlink() && careful && !follow {
            return Ok(Class::Input(Input::skipped(Skip::Link)));
        }
        let kind = if own.is_symlink() { fs::metadata(path)?.file_type() } else { own };

        if kind.is_dir() {
            let folder = self.folders.at(&path.canonicalize()?);
            let holds_us = || Path::new(".").canonicalize().is_ok_and(|here| here.starts_with(folder.path()));
            return Ok(if folder.is_version_control() {
                Class::Input(Input::skipped(Skip::VersionControl))
            } else if careful && folder.is_nested_repository() && !holds_us() {
                Class::Input(Input::skipped(Skip::Repository))
            } else {
                Class::Folder(folder)
            });
        }
        if !kind.is_file() {
            return Ok(if careful { Class::Passed } else { Class::Input(Input::Special) });
        }

        let file = if own.is_symlink() {
            match Located::through_link(path, &self.folders) {
                Ok(file) => file,
                // `/dev/stdin` and its like may lead to a file that has no name.
                Err(_) => return Ok(Class::Input(Input::Special)),
            }
        } else {
            Located { folder: self.parent(path)?, target: None }
        };
        Ok(if careful { self.as_if_walked(path, file) } else { Class::Input(Input::File(file)) })
    }

    fn parent(&mut self, path: &'a Path) -> io::Result<Arc<Folder>> {
        let parent = replace::folder_of(path);
        if let Some(folder) = self.parents.get(parent) {
            return Ok(Arc::clone(folder));
        }
        let folder = self.folders.at(&parent.canonicalize()?);
        self.parents.insert(parent, Arc::clone(&folder));
        Ok(folder)
    }

    /// Git's ignore files are left out: `git ls-files` and pre-commit name tracked files, to which
    /// they do not apply.
    fn as_if_walked(&self, path: &Path, file: Located) -> Class {
        let name = file.real_path(path).file_name().unwrap_or_default();
        if !self.selection.globs.admit_named(path) {
            return Class::Passed;
        }
        if self.selection.use_ignore_files {
            match file.folder.ignores_within(name, GitIgnores::Disregarded) {
                Ok(true) => return Class::Passed,
                Ok(false) => {}
                Err(problem) => return Class::Input(Input::settled(Status::Blocked(problem))),
            }
        }
        Class::Input(walk::vet(path, file))
    }
}

/// The paths in the file `list`, which NULs separate if `null`, and else LFs or CRLFs.
pub fn read_list(list: &Path, null: bool) -> Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let file = if list.as_os_str() == STDIN { sys::stdin() } else { fs::File::open(list) };
    file.and_then(|file| sys::Pipe::new(file).read_to_end(&mut bytes)).context(CANNOT_READ)?;
    if !null {
        // PowerShell's `>` writes UTF-16, and Notepad may add a BOM.
        let plain = eol::Options::new(eol::Ending::Lf).lone_cr(eol::LoneCr::Keep).to_utf8(true).bom(eol::Bom::Remove);
        bytes = plain.convert(&bytes)?.into_owned();
        if bytes.contains(&0) {
            bail!("it holds a NUL; if NULs separate its paths, add --null");
        }
    }
    let separator = if null { 0 } else { b'\n' };
    let names = bytes.split(|&byte| byte == separator).filter(|name| !name.is_empty());
    // In a list, `-` is a file like any other.
    Ok(names.map(|name| if name == STDIN.as_bytes() { "./-".into() } else { sys::path_from_bytes(name) }).collect())
}
