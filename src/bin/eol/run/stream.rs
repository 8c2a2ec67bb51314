//! The job for an input that can be read only once.
//!
//! Where it can, it converts the input as it comes, and decides afterwards from what it met. A mode
//! that writes nothing converts too and throws the output away, so it foresees the real run
//! exactly.

use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail};
use eol::{Options, Surveyor};

use super::examine;
use super::job::{Destination, Job, Readable};

use crate::classify::HEAD_LEN;
use crate::decide::{FileContext, Goal, decide, stream};
use crate::input::{self, Buffers, Conversion, OnBinary, Out, Pumped};
use crate::model::failure::Cannot;
use crate::model::{Format, Handling, Mode, STDIN, Status};
use crate::select::RegularFile;
use crate::sys::{self, Pipe, escape, shell};
use crate::write::PendingWrite;

impl Job<'_> {
    /// Handles the stream `input`, which is called `path`.
    pub(super) fn stream(
        &mut self,
        path: &Path,
        input: File,
        buffers: &mut Buffers,
    ) -> Result<Option<PendingWrite>> {
        let context = FileContext::plain(self.config, Handling::Stream, path);
        let pumped = match (
            stream::live_options(&context),
            self.destination(&context, &input)?,
        ) {
            (Some(options), Destination::Stream(mut out)) => {
                self.convert_live(&context, options, input, &mut out, buffers)?
            }
            (Some(options), Destination::Nowhere)
                if !self.lists_line_ranges() && self.config.style.format != Format::Diff =>
            {
                self.convert_live(&context, options, input, &mut io::sink(), buffers)?
            }
            // The whole stream must be seen first. A file, for one, gets all of a result or none.
            (_, destination) => {
                let is_device = sys::is_device(&input);
                let file = input::spool(input, buffers.split().1)?;
                let has_input = file.metadata().context(Cannot::Read)?.len() > 0;
                self.require_input(has_input)?;
                if is_device && !has_input {
                    self.refuse_to_empty_output()?;
                }
                let input = Readable {
                    context: &context,
                    file: None,
                    opened: &file,
                    destination,
                };
                return self.process(input, None, buffers);
            }
        };
        self.require_input(!pumped.head.is_empty())?;
        self.decide_afterwards(&context, &pumped)?;
        Ok(None)
    }

    /// Handles standard input as the content of `file`. A protection may depend on all of it.
    pub(super) fn stdin_as(
        &mut self,
        context: &FileContext,
        file: &RegularFile,
        buffers: &mut Buffers,
    ) -> Result<Option<PendingWrite>> {
        self.outcome.handling = Handling::Stream;
        let stdin = sys::stdin().context(Cannot::Read)?;
        let destination = self.destination(context, &stdin)?;
        let is_device = sys::is_device(&stdin);
        let spooled = input::spool(stdin, buffers.split().1)?;
        if is_device && spooled.metadata().context(Cannot::Read)?.len() == 0 {
            self.refuse_to_empty_output()?;
        }
        let input = Readable {
            context,
            file: Some(file),
            opened: &spooled,
            destination,
        };
        self.process(input, None, buffers)
    }

    fn convert_live(
        &mut self,
        context: &FileContext,
        options: Options,
        input: File,
        out: Out,
        buffers: &mut Buffers,
    ) -> Result<Pumped> {
        let (buffer, scratch) = buffers.for_stream();
        let surveyor = Surveyor::with_encoding(context.encoding());
        let conversion = Conversion::new(options, scratch, out);
        // A live stream may never end, so the user is told as soon as it proves binary.
        let mut tell = |so_far: Pumped| {
            if self.config.mode.writes() {
                self.decide_afterwards(context, &so_far)?;
                self.reporter.tell_early(self.outcome);
            }
            Ok(())
        };
        let on_binary: Option<OnBinary> = if context.request().force {
            None
        } else {
            Some(&mut tell)
        };
        input::pump(
            Pipe::new(input),
            buffer,
            surveyor,
            conversion,
            on_binary,
            HEAD_LEN,
        )
    }

    fn decide_afterwards(&mut self, context: &FileContext, pumped: &Pumped) -> Result<()> {
        let version = examine::live_stream(context.clone(), pumped)?;
        self.outcome.survey = Some(pumped.survey);
        self.record(match stream::failure(&version, &pumped.tally) {
            // `--info` describes the bytes, and foresees no run.
            Some(message) if self.config.mode != Mode::Info => Status::Failed(message).into(),
            _ => decide(&version, Goal::ASKED, &|_, _| Ok(pumped.tally.first_change))?,
        });
        if self.config.mode.writes() {
            self.outcome.mark_converted();
        }
        Ok(())
    }

    /// Fails if `--output` names a file with content, when standard input is `/dev/null` or closed.
    fn refuse_to_empty_output(&self) -> Result<()> {
        if let Mode::Output(path) = &self.config.mode
            && self.config.selection.named == [Path::new(STDIN)]
            && path
                .metadata()
                .is_ok_and(|meta| meta.is_file() && meta.len() > 0)
        {
            bail!(
                "there is no input, so --output would empty {}; to convert that file, run: eol {}",
                escape::name(path),
                shell::path(path)
            );
        }
        Ok(())
    }

    fn require_input(&self, has_input: bool) -> Result<()> {
        if !has_input && self.config.is_stdin_implied && self.config.mode == Mode::Check {
            bail!(
                "there is no PATH and no input, so nothing was checked; \
                 to check this directory: eol --check ."
            );
        }
        Ok(())
    }
}
