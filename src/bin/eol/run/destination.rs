//! Writing the result for a working file or a stream to where the mode sends it.

use std::fs::File;

use anyhow::Result;

use super::ahead::Ahead;

use super::job::{Destination, Job, Readable};
use crate::decide::FileContext;
use crate::input::{self, Content, Out};
use crate::model::{Edit, Mode, Note, Origin, Plan, Status};
use crate::sys;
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
            Mode::OutputDirectory(_) => unreachable!("only a candidate has a place in a directory"),
        })
    }

    /// Writes the decided result of `content`. A new file is returned for the caller to put in place.
    pub(super) fn write(
        &mut self,
        working: Readable,
        content: &mut Content,
        scratch: &mut [u8],
        original: Option<Original>,
        ahead: Option<Ahead>,
    ) -> Result<Option<PendingWrite>> {
        let options = &self.config.write_options;
        let Plan {
            status,
            edit,
            notes,
            ..
        } = &mut self.outcome.plan;
        let mut fill = |out: Out| input::write_edited(content, edit.as_ref(), scratch, out);
        match working.destination {
            Destination::Nowhere => Ok(None),
            Destination::Stream(mut out) => {
                // Nobody wants a binary file that a walk came upon on standard output.
                let is_binary = matches!(status, Status::Skipped(skip) if skip.is_binary());
                if !(is_binary && self.outcome.origin == Origin::Walked) {
                    fill(&mut out)?;
                }
                self.outcome.mark_converted();
                Ok(None)
            }
            Destination::InPlace => match (original, &*edit, ahead) {
                (_, Some(edit), Some(ahead)) if *edit == Edit::Convert(ahead.options, None) => {
                    Ok(Some(ahead.pending))
                }
                (Some(original), Some(_), ahead) => {
                    drop(ahead);
                    write::prepare_replacement(
                        working.context.name.real_path,
                        &original,
                        options,
                        &mut fill,
                    )
                    .map(Some)
                }
                _ => Ok(None),
            },
            Destination::File(_) | Destination::Copy(_) if matches!(status, Status::Failed(_)) => {
                Ok(None)
            }
            Destination::Copy(path) => original
                .map(|original| output::prepare_copy(&path, &original, options, &mut fill))
                .transpose(),
            Destination::File(path) => {
                if path.exists() && !output::is_input(path, &working.opened.file) {
                    notes.push(Note::Replaced(sys::escape::name(path)));
                }
                output::prepare(path, original.as_ref(), options, &mut fill).map(Some)
            }
        }
    }
}
