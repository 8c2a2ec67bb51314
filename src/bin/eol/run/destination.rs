//! Writing the result for a working file or a stream to where the mode sends it.

use std::fs::File;
use std::path::Path;

use anyhow::Result;

use super::ahead::Ahead;
use super::examine::Examined;
use super::job::{Destination, Job, Readable};
use crate::decide::FileContext;
use crate::input::Out;
use crate::model::{Edit, Mode, Note, Origin, Status};
use crate::sys::{self, Pipe};
use crate::write::{self, Original, PendingWrite, output};

impl<'a> Job<'a> {
    pub(super) fn destination(
        &self,
        context: &FileContext,
        input: &File,
    ) -> Result<Destination<'a>> {
        let is_stream = self.outcome.origin == Origin::Stream;
        Ok(match &self.config.mode {
            Mode::Check | Mode::DryRun | Mode::Info | Mode::Explain => Destination::Nowhere,
            Mode::InPlace if !is_stream => Destination::InPlace,
            Mode::InPlace | Mode::Stdout => Destination::Stream(output::stdout_for(input)?),
            Mode::Output(path) if output::is_device(path) => {
                Destination::Stream(output::device(path)?)
            }
            Mode::Output(path)
                if !is_stream && output::is_same_name(context.name.real_path, path) =>
            {
                Destination::InPlace
            }
            Mode::Output(path) => Destination::File(path),
        })
    }

    /// Writes the decided result. A new file is returned for the caller to put in place.
    pub(super) fn write(
        &mut self,
        working: Readable,
        facts: &Examined,
        original: Option<Original>,
        ahead: Option<Ahead>,
    ) -> Result<Option<PendingWrite>> {
        match working.destination {
            Destination::Nowhere => Ok(None),
            Destination::Stream(out) => self.write_to_stream(facts, out),
            Destination::InPlace => {
                self.write_in_place(working.context.name.real_path, facts, original, ahead)
            }
            Destination::File(_) if matches!(self.outcome.status(), Status::Failed(_)) => Ok(None),
            Destination::File(path) => {
                self.write_to_file(path, facts, &working.opened.file, original)
            }
        }
    }

    fn write_to_stream(&mut self, facts: &Examined, mut out: Pipe) -> Result<Option<PendingWrite>> {
        // Nobody wants a binary file that a walk came upon on standard output.
        let is_binary = matches!(self.outcome.status(), Status::Skipped(skip) if skip.is_binary());
        if !(is_binary && self.outcome.origin == Origin::Walked) {
            facts.write_to(&mut out, self.outcome.decision.edit.as_ref())?;
        }
        self.outcome.mark_converted();
        Ok(None)
    }

    fn write_in_place(
        &self,
        path: &Path,
        facts: &Examined,
        original: Option<Original>,
        ahead: Option<Ahead>,
    ) -> Result<Option<PendingWrite>> {
        let (Some(original), Some(edit)) = (original, &self.outcome.decision.edit) else {
            return Ok(None);
        };
        if let Some(ahead) = ahead
            && *edit == Edit::Convert(ahead.options)
        {
            return Ok(Some(ahead.pending));
        }
        let mut fill = |out: Out| facts.write_to(out, Some(edit));
        write::prepare_replacement(path, &original, &self.config.write_options, &mut fill).map(Some)
    }

    fn write_to_file(
        &mut self,
        path: &Path,
        facts: &Examined,
        input: &File,
        original: Option<Original>,
    ) -> Result<Option<PendingWrite>> {
        let decision = &mut self.outcome.decision;
        if path.exists() && !output::is_input(path, input) {
            decision.notes.push(Note::Replaced(sys::escape::name(path)));
        }
        let mut fill = |out: Out| facts.write_to(out, decision.edit.as_ref());
        output::prepare(
            path,
            original.as_ref(),
            &self.config.write_options,
            &mut fill,
        )
        .map(Some)
    }
}
