//! One input that a run is to handle.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::model::{Handling, Location, Outcome, PassedOver, Skip, Status};
use crate::project::{self, Directories, Directory, ObjectId};
use crate::sys;

pub struct Candidate {
    /// As it is reported.
    pub path: PathBuf,
    pub handling: Handling,
    /// Which of the named paths led here.
    pub argument: u32,
    pub input: Input,
}

pub enum Input {
    File(RegularFile),
    /// A file whose staged copy is part of the run.
    Tracked(Box<TrackedFile>),
    Stdin,
    /// Standard input, which is judged as a walk would judge this file. The file need not exist.
    StdinAs(RegularFile),
    /// A named pipe or a device.
    Special,
    /// A file or directory that is no part of the run. Only `-v` and the summary tell of it.
    PassedOver(PassedOver),
    /// Nothing is left to do but report this.
    Decided(Box<Status>),
    /// Its job has run during the walk. The outcome waits here for its turn in the report.
    Handled(Box<Mutex<Option<Outcome>>>),
}

impl Input {
    /// Where it is, if it is a file that is to be read.
    pub fn file(&self) -> Option<&RegularFile> {
        match self {
            Input::File(file) | Input::StdinAs(file) => Some(file),
            Input::Tracked(tracked) => Some(&tracked.staged),
            Input::Stdin
            | Input::Special
            | Input::PassedOver(_)
            | Input::Decided(_)
            | Input::Handled(_) => None,
        }
    }

    /// An input that is not to be read, because its status is known already.
    pub fn decided(status: impl Into<Status>) -> Input {
        Input::Decided(Box::new(status.into()))
    }

    /// An input that is left alone unread.
    pub(super) fn skipped(skip: Skip) -> Input {
        Input::decided(Status::Skipped(skip))
    }

    /// What a walk makes of the regular file at `path`, which nothing ignores.
    pub(super) fn walked(path: &Path, file: RegularFile) -> Input {
        let name = file.name(path);
        if file.directory.is_version_control() || project::is_version_control(name) {
            return Input::skipped(Skip::PassedOver(PassedOver::VersionControl));
        }
        match sys::temporary_suffix(name) {
            Some(b"") => return Input::skipped(Skip::Leftover),
            Some(suffix) if suffix == sys::COPY_SUFFIX.as_bytes() => {
                return Input::skipped(Skip::WriteThroughCopy);
            }
            _ => {}
        }
        Input::File(file)
    }
}

/// A file of git's index, with each of its copies that the run takes.
pub struct TrackedFile {
    /// Where it lies in the index.
    pub staged: RegularFile,
    /// Its blob there, unless it has a merge conflict.
    pub blob: Option<ObjectId>,
    /// The working file, if the run takes both copies and the working tree has the file.
    pub working: Option<RegularFile>,
}

/// Where a regular file really is.
#[derive(Clone)]
pub struct RegularFile {
    pub directory: Arc<Directory>,
    /// The file itself, if the candidate's path is a symbolic link to it or spells it otherwise.
    pub resolved_path: Option<Box<Path>>,
    /// The named directory whose walk found it.
    pub walk_root: Option<Arc<Directory>>,
    /// Why a walk would not take the file, if it comes from the index or is read by `--explain`.
    pub passed_over: Option<PassedOver>,
    /// Its directory in the view of the other copy, if the run takes both. What protects either copy
    /// protects both.
    pub other_view: Option<Arc<Directory>>,
}

impl RegularFile {
    /// A file in `directory`, reached by its own name.
    pub(super) fn within(directory: Arc<Directory>) -> RegularFile {
        RegularFile {
            directory,
            resolved_path: None,
            walk_root: None,
            passed_over: None,
            other_view: None,
        }
    }

    /// The target of the link `path`.
    pub(super) fn through_link(path: &Path, directories: &Directories) -> io::Result<RegularFile> {
        let target = sys::real_path(path)?;
        Ok(RegularFile {
            directory: directories.at(sys::parent_of(&target)),
            resolved_path: Some(target.into()),
            walk_root: None,
            passed_over: None,
            other_view: None,
        })
    }

    /// A path to the file that is reached by `path`, whose last part is no link.
    pub fn real_path<'a>(&'a self, path: &'a Path) -> &'a Path {
        self.resolved_path.as_deref().unwrap_or(path)
    }

    /// Whether the file that git knows as `path` is a regular file in the working tree. A directory
    /// that has become a link leads to another file.
    pub fn is_on_disk(&self, path: &Path) -> bool {
        let directory = self.directory.path();
        self.real_path(path)
            .symlink_metadata()
            .is_ok_and(|meta| meta.is_file())
            && sys::real_path(directory).is_ok_and(|real| real == directory)
    }

    /// Where the file that is reached by `path` lies, and what seals it.
    pub fn location(&self, path: &Path) -> Location {
        let in_view = |directory: &Directory| {
            directory.location_of(self.name(path), self.walk_root.as_deref())
        };
        let mut location = in_view(&self.directory);
        location.seal = location
            .seal
            .or_else(|| in_view(self.other_view.as_ref()?).seal);
        location
    }

    /// The path from the top of its repository of the file that is reached by `path`.
    pub fn path_in_repository(&self, path: &Path) -> Vec<u8> {
        self.directory.path_in_repository(self.name(path))
    }

    /// The name that the file which is reached by `path` has in its own directory.
    pub fn name<'a>(&'a self, path: &'a Path) -> &'a OsStr {
        sys::last_name(self.real_path(path))
    }
}
