//! The state of the job for one input. The other files of this directory hold its steps.

use std::path::{Path, PathBuf};

use crate::decide::FileContext;
use crate::model::{Config, Outcome};
use crate::project::Project;
use crate::report::Reporter;
use crate::select::RegularFile;
use crate::sys::{Opened, Pipe};
use crate::write::index::EntryChange;

pub(super) struct Job<'a> {
    pub(super) config: &'a Config,
    pub(super) project: &'a Project,
    pub(super) reporter: &'a Reporter<'a>,
    /// Filled in as the steps go, so that a failure is reported with what was known by then.
    pub(super) outcome: &'a mut Outcome,
    /// The file's new entry for git's index, which is to be made only if the whole job succeeds.
    pub(super) entry: Option<EntryChange>,
}

/// The working file or a spooled stream, ready to be read.
pub(super) struct Readable<'a> {
    pub(super) context: &'a FileContext<'a>,
    pub(super) file: Option<&'a RegularFile>,
    pub(super) opened: &'a Opened,
    pub(super) destination: Destination<'a>,
}

/// Where the result for one input goes.
pub(super) enum Destination<'a> {
    Nowhere,
    /// Standard output or a device.
    Stream(Pipe),
    /// Over the input itself, if it changes.
    InPlace,
    /// The file that `--output` names.
    File(&'a Path),
    /// This path in an output directory.
    Copy(PathBuf),
}
