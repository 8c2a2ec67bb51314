//! The state of the job for one input. The other files of this directory hold its steps.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::staging::GitChange;
use crate::decide::FileContext;
use crate::model::{Cause, Config, FileKind, Outcome, Plan, Repair};
use crate::project::{ObjectId, Project};
use crate::report::Reporter;
use crate::select::RegularFile;
use crate::sys::Pipe;

pub(super) struct Job<'a> {
    pub(super) config: &'a Config,
    pub(super) project: &'a Project,
    pub(super) reporter: &'a Reporter<'a>,
    /// Filled in as the steps go, so that a failure is reported with what was known by then.
    pub(super) outcome: &'a mut Outcome,
    /// What is to be done in the file's repository, but only if the whole job succeeds.
    pub(super) git_change: Option<GitChange>,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        config: &'a Config,
        project: &'a Project,
        reporter: &'a Reporter<'a>,
        outcome: &'a mut Outcome,
    ) -> Job<'a> {
        Job {
            config,
            project,
            reporter,
            outcome,
            git_change: None,
        }
    }

    /// Records the `plan` for a text that git has no copy of.
    pub(super) fn record(&mut self, plan: Plan) {
        let has_cause = plan.change().is_some() && self.config.request.wants_causes;
        self.outcome.repair = has_cause.then(|| Repair::new(Cause::Saved, FileKind::Text));
        self.outcome.plan = plan;
    }
}

/// The staged copy of a file, under `--cached` and `--index`.
#[derive(Clone, Copy)]
pub(super) struct StagedCopy<'a> {
    pub(super) context: &'a FileContext<'a>,
    pub(super) file: &'a RegularFile,
    pub(super) blob: ObjectId,
}

/// The working file or a spooled stream, ready to be read.
pub(super) struct Readable<'a> {
    pub(super) context: &'a FileContext<'a>,
    pub(super) file: Option<&'a RegularFile>,
    pub(super) opened: &'a File,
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
