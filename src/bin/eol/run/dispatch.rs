//! Starting the job for one input: as a file with its copies, as a stream, or not at all.

use std::fs::File;

use anyhow::{Context, Result, bail};

use super::job::{Destination, Job, Readable, StagedCopy};
use super::{context, explain, output_directory};
use crate::input::Buffers;
use crate::model::failure::Cannot;
use crate::model::{Mode, Skip, Status};
use crate::select::{Candidate, Input};
use crate::sys;
use crate::write::PendingWrite;

impl Job<'_> {
    /// Handles `candidate`. A new file is returned for the caller to flush and rename into place.
    pub(super) fn run(
        &mut self,
        candidate: &Candidate,
        buffers: &mut Buffers,
    ) -> Result<Option<PendingWrite>> {
        let path = &candidate.path;
        let (working, staged) = match &candidate.input {
            Input::File(file) | Input::StdinAs(file) => (Some(file), None),
            Input::Tracked(file) => match file.blob {
                Some(blob) => (file.working.as_ref(), Some((&file.staged, blob))),
                None => return self.conclude(Status::Skipped(Skip::Unmerged)),
            },
            Input::Decided(status) => return self.conclude(Status::clone(status)),
            Input::PassedOver(why) => {
                return self.conclude(Status::Skipped(Skip::PassedOver(*why)));
            }
            Input::Handled(outcome) => {
                let outcome = outcome.lock().ok().and_then(|mut outcome| outcome.take());
                *self.outcome = outcome.expect("a run that writes nothing takes each file once");
                return Ok(None);
            }
            Input::Stdin => return self.stream(path, sys::stdin().context(Cannot::Read)?, buffers),
            Input::Special if self.config.mode == Mode::InPlace => bail!(
                "it is not a regular file, so it cannot be rewritten; \
                 --stdout converts what can be read from it"
            ),
            Input::Special => {
                return self.stream(path, File::open(path).context(Cannot::Read)?, buffers);
            }
        };
        let context_of = |file, blob| context::gather(candidate, file, blob, self.config);
        let contexts = (
            working.map(|file| context_of(file, None)).transpose(),
            staged
                .map(|(file, blob)| context_of(file, Some(blob)))
                .transpose(),
        );
        let (working_context, staged_context) = match contexts {
            (Ok(working), Ok(staged)) => (working, staged),
            (Err(status), _) | (_, Err(status)) => return self.conclude(status),
        };
        let staged = staged
            .zip(staged_context.as_ref())
            .map(|((file, blob), context)| StagedCopy {
                context,
                file,
                blob,
            });
        let Some((file, context)) = working.zip(working_context.as_ref()) else {
            let staged = staged.expect("a file has a copy");
            return self
                .process_staged(staged, buffers.split().1)
                .map(|()| None);
        };
        if matches!(candidate.input, Input::StdinAs(_)) {
            return self.stdin_as(context, file, buffers);
        }
        if let (Some(why), true) = (file.passed_over, self.config.request.explains) {
            // An ignored file that cannot be read is no failure.
            let trouble = explain::of_ignored(context, file, buffers);
            self.outcome.troubles.extend(trouble.ok().flatten());
            return self.conclude(Status::Skipped(Skip::PassedOver(why)));
        }
        let opened = sys::open_for_reading(context.name.real_path).context(Cannot::Read)?;
        let working = Readable {
            context,
            file: Some(file),
            destination: match &self.config.output_directory {
                Some(output) => Destination::Copy(output_directory::destination(
                    candidate,
                    output,
                    self.config,
                )),
                None => self.destination(context, &opened)?,
            },
            opened: &opened,
        };
        self.process(working, staged, buffers)
    }

    fn conclude(&mut self, status: Status) -> Result<Option<PendingWrite>> {
        self.outcome.plan = status.into();
        Ok(None)
    }
}
