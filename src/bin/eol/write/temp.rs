//! Temporary files that are known by their name, and that no catchable signal leaves behind.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use crate::model::failure;
use crate::sys::{self, threads::PerThread};

/// What the thread that ends the process must know of another thread.
#[derive(Default)]
struct Register {
    /// The temporary files that the thread has made, and that exist.
    live: Mutex<BTreeSet<OsString>>,
    /// Read while a step must not be cut in two; written by the thread that ends the process.
    step: RwLock<()>,
}

static REGISTERS: LazyLock<PerThread<Register>> = LazyLock::new(PerThread::default);

impl Register {
    fn live(&self) -> MutexGuard<'_, BTreeSet<OsString>> {
        self.live.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Waits for the steps under way, removes every temporary file, and calls `die` before any other
/// step can start.
fn remove_all_and(die: &dyn Fn()) {
    let _no_more_steps: Vec<_> = REGISTERS
        .all()
        .map(|register| register.step.write())
        .collect();
    for register in REGISTERS.all() {
        for path in register.live().iter() {
            let _ = sys::remove(path.as_ref());
        }
    }
    die();
}

/// Makes a catchable signal remove the temporary files. This starts a thread, so a run calls it
/// before its workers take all the threads that the system allows.
pub fn watch_signals() {
    sys::watch_signals(remove_all_and);
}

/// Makes a signal wait until the guard is dropped. Guards must not nest.
pub(super) fn hold_off_signals() -> RwLockReadGuard<'static, ()> {
    REGISTERS
        .own()
        .step
        .read()
        .unwrap_or_else(PoisonError::into_inner)
}

/// A temporary file, which is removed when this is dropped.
pub(super) struct TempFile {
    register: &'static Register,
    path: PathBuf,
    on_drop: OnDrop,
}

#[derive(PartialEq, Eq)]
enum OnDrop {
    Remove,
    Renamed,
    Keep,
}

impl TempFile {
    /// A new file in `directory`, with `mode` less the umask.
    pub(super) fn create(directory: &Path, mode: u32) -> io::Result<(TempFile, File)> {
        TempFile::make(directory, "", |path| sys::create_new(path, mode))
    }

    /// A private file in `directory` for `--write-through` to overwrite from.
    pub(super) fn create_copy(directory: &Path) -> io::Result<(TempFile, File)> {
        TempFile::make(directory, sys::COPY_SUFFIX, |path| {
            sys::create_new(path, 0o600)
        })
    }

    /// A hard link beside `original`.
    pub(super) fn link_to(original: &Path) -> io::Result<TempFile> {
        Ok(TempFile::make(sys::parent_of(original), "", |path| {
            std::fs::hard_link(original, path)
        })?
        .0)
    }

    fn make<T>(
        directory: &Path,
        suffix: &str,
        make: impl Fn(&Path) -> io::Result<T>,
    ) -> io::Result<(TempFile, T)> {
        watch_signals();
        let _no_signal = hold_off_signals();
        // tempfile only finds a free name. It would make `directory` absolute, and the path as it
        // was given may be shorter, or be the only one that this user can follow.
        let mut builder = tempfile::Builder::new();
        let made = builder
            .prefix(sys::TEMPORARY_PREFIX)
            .rand_bytes(sys::TEMPORARY_RANDOM_LEN)
            .suffix(suffix)
            .disable_cleanup(true)
            .make_in("/", |proposed| {
                let path = directory.join(proposed.file_name().unwrap_or_default());
                Ok((make(&path)?, path))
            })?;
        let (file, path) = made.into_file();
        let register = REGISTERS.own();
        register.live().insert(path.clone().into());
        Ok((
            TempFile {
                register,
                path,
                on_drop: OnDrop::Remove,
            },
            file,
        ))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Renames the file to `destination`, replacing any file of that name.
    pub(super) fn rename_over(&mut self, destination: &Path) -> io::Result<()> {
        sys::rename_over(&self.path, destination)?;
        self.on_drop = OnDrop::Renamed;
        Ok(())
    }

    /// Renames the file to `destination`, unless that name is taken.
    pub(super) fn rename_to_new(&mut self, destination: &Path) -> io::Result<()> {
        let mut path = tempfile::TempPath::try_from_path(&self.path)?;
        path.disable_cleanup(true);
        let Err(tempfile::PathPersistError { error, .. }) = path.persist_noclobber(destination)
        else {
            self.on_drop = OnDrop::Renamed;
            return Ok(());
        };
        let is_refused = matches!(
            error.kind(),
            ErrorKind::PermissionDenied | ErrorKind::TooManyLinks | ErrorKind::CrossesDevices
        );
        if !is_refused && !sys::is_unsupported(&error) {
            return Err(error);
        }
        // The file system has neither a rename that refuses to replace, nor hard links. So the name
        // is claimed with an empty file, which fails if it is taken, and that file is replaced.
        drop(sys::create_new(destination, 0o600)?);
        self.rename_over(destination)
            .inspect_err(|_| drop(sys::remove(destination)))
    }

    /// Leaves the file on disk, because it is now the only whole copy.
    pub(super) fn keep(&mut self) {
        self.on_drop = OnDrop::Keep;
        self.register.live().remove(self.path.as_os_str());
    }

    /// Whether the file is to stay on disk.
    pub(super) fn is_kept(&self) -> bool {
        self.on_drop == OnDrop::Keep
    }
}

impl Drop for TempFile {
    fn drop(&mut self) {
        if self.on_drop == OnDrop::Remove {
            let _ = sys::remove(&self.path);
        }
        self.register.live().remove(self.path.as_os_str());
    }
}

/// Makes `attempt` again for most of a second while another program holds the file open, as git does.
/// On Windows a virus scanner or an indexer holds a file for a moment after it is written or read.
pub(super) fn retry_while_held(
    mut attempt: impl FnMut() -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    for milliseconds in [1, 10, 20, 40, 80, 160, 320] {
        match attempt() {
            Err(error) if failure::cause(&error).is_some_and(sys::is_held_open) => {
                std::thread::sleep(std::time::Duration::from_millis(milliseconds))
            }
            result => return result,
        }
    }
    attempt()
}
