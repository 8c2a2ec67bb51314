//! Writing the result for a working file or a stream to where the mode sends it.

use std::fs::File;
use std::path::Path;

use anyhow::{Result, bail};

use super::ahead::Ahead;
use super::examine::Source;
use super::job::{Destination, Job, Readable};
use crate::decide::FileContext;
use crate::input::{self, Buffers, Content, End, Out};
use crate::model::{Edit, Handling, Mode, Note, Plan, Status};
use crate::select::RegularFile;
use crate::sys;
use crate::write::{self, Original, PendingWrite, output};

impl<'a> Job<'a> {
    pub(super) fn destination(
        &self,
        context: &FileContext,
        input: &File,
    ) -> Result<Destination<'a>> {
        let is_stream = self.outcome.handling == Handling::Stream;
        Ok(match &self.config.mode {
            Mode::Check | Mode::DryRun | Mode::Info | Mode::Explain => Destination::Nowhere,
            Mode::InPlace if !is_stream => Destination::InPlace,
            Mode::InPlace | Mode::Stdout => Destination::Stream(output::stdout_for(input)?),
            Mode::Output(path) if output::is_stream(path) => {
                Destination::Stream(output::stream(path, input)?)
            }
            Mode::Output(path)
                if !is_stream && output::is_same_name(context.name.real_path, path) =>
            {
                Destination::InPlace
            }
            Mode::Output(path) => Destination::File(path),
            Mode::OutputDirectory => unreachable!("only a candidate has a place in a directory"),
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
                if !(is_binary && self.outcome.handling == Handling::Careful) {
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
            Destination::Copy(path) => {
                let original = original.expect("only a file has a place in a directory");
                let mut pending = None;
                if output::is_up_to_date(&path, &original, options, &mut fill) {
                    if let Status::Differs(_) = status {
                        *status = Status::Unchanged;
                    }
                    notes.clear();
                } else if self.config.mode.writes() {
                    pending = Some(output::prepare_copy(&path, &original, options, &mut fill)?);
                }
                output::require_complete(&original, working.context.name.real_path)?;
                Ok(pending)
            }
            Destination::File(path) => {
                let is_input = output::is_input(path, working.opened);
                if path.exists() && !is_input {
                    if self.config.is_output_named_first && working.file.is_some() {
                        refuse_second_input(path, working.context, working.file)?;
                    }
                    notes.push(Note::Replaced(sys::escape::name(path)));
                }
                let pending = output::prepare(path, original.as_ref(), options, &mut fill)?;
                // The user has asked for any other file to be overwritten.
                Ok(Some(if is_input {
                    pending
                } else {
                    pending.unguarded()
                }))
            }
        }
    }
}

/// Fails if the file at `output` would itself be converted, were it the input. It is then no earlier
/// result of this command, and the user may have meant the `-o` of dos2unix, as in `eol -o *.txt`.
fn refuse_second_input(
    output: &Path,
    context: &FileContext,
    input: Option<&RegularFile>,
) -> Result<()> {
    let Ok(file) = sys::open_for_reading(output) else {
        return Ok(());
    };
    let mut buffers = Buffers::new();
    let (buffer, scratch) = buffers.split();
    let mut source = Source {
        content: Content::new(&file, End::Unknown, buffer),
        file: input,
    };
    let status = source
        .plan(context.clone(), scratch)
        .map(|plan| plan.status);
    if !matches!(status, Ok(Status::Unchanged | Status::Skipped(_))) {
        bail!(
            "its result would replace {}, which needs converting too, so nothing was written; to convert both in place leave out -o, and to replace that file put -o last",
            sys::escape::name(output)
        );
    }
    Ok(())
}
