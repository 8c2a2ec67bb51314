//! One input, from opening it to a result that is written or ready to be renamed into place.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};
use eol::Options;

use crate::config::{Config, Mode};
use crate::content::{self, Buffers, CANNOT_READ, Content};
use crate::conversion::{self, Conversion, Out};
use crate::outcome::{Note, Origin, Outcome, Skip, Status};
use crate::paths::{Input, Job};
use crate::replace::{self, Original, Staged};
use crate::report::Verbosity;
use crate::rule::{Rule, has_extension};
use crate::{output, plan, runs, stream, sys};

/// Handles `job` and fills in `outcome`. A file that is to be replaced is returned for committing.
pub fn handle(job: &Job, config: &Config, buffers: &mut Buffers, outcome: &mut Outcome) -> Result<Option<Staged>> {
    let mut handling = Handling { config, buffers, outcome };
    match &job.input {
        Input::Settled(status) => {
            handling.outcome.status = Status::clone(status);
            Ok(None)
        }
        Input::File(located) => match Rule::of(&job.path, located, job.origin, config) {
            Ok(rule) => handling.file(located.real_path(&job.path), &rule),
            Err(problem) => {
                handling.outcome.status = Status::Blocked(problem);
                Ok(None)
            }
        },
        Input::Special if config.mode == Mode::InPlace => {
            bail!("it is not a regular file, so it cannot be rewritten; --stdout converts what can be read from it")
        }
        Input::Special => handling.stream(File::open(&job.path).context(CANNOT_READ)?),
        Input::Stdin => handling.stream(sys::stdin().context(CANNOT_READ)?),
    }
}

struct Handling<'a> {
    config: &'a Config,
    buffers: &'a mut Buffers,
    outcome: &'a mut Outcome,
}

impl Handling<'_> {
    fn stream(&mut self, input: File) -> Result<Option<Staged>> {
        let Config { mode, request, style, .. } = self.config;
        let rule = Rule { is_csv: has_extension(&self.outcome.path, &["csv"]), ..Rule::default() };
        let reads_twice = match mode {
            Mode::Info => style.verbosity == Verbosity::Verbose,
            // A file gets all of a result or none of it.
            Mode::Output(path) => !output::is_device(path),
            _ => false,
        };
        let live = stream::live_target(request).filter(|_| !reads_twice && (!rule.is_csv || request.csv.is_some()));
        let mut out = self.open_output(&input)?;
        let Some(to) = live else {
            let spool = content::spool(input, self.buffers.split().1)?;
            self.require_input(spool.metadata().context(CANNOT_READ)?.len() > 0)?;
            return self.survey_and_write(&spool, None, &rule, out.as_mut());
        };

        let sink = out.as_mut().map(|out| out as Out);
        let had_input = stream::convert(request, to, sys::Pipe::new(input), sink, self.buffers, self.outcome)?;
        self.require_input(had_input)?;
        if mode.writes() {
            self.outcome.mark_converted();
        }
        Ok(None)
    }

    fn file(&mut self, path: &Path, rule: &Rule) -> Result<Option<Staged>> {
        let file = sys::open_for_reading(path).context(CANNOT_READ)?;
        let mut out = self.open_output(&file)?;
        self.survey_and_write(&file, Some(path), rule, out.as_mut())
    }

    /// Standard output or the device, if that is where this input's result goes.
    fn open_output(&self, input: &File) -> Result<Option<sys::Pipe>> {
        match &self.config.mode {
            Mode::InPlace if self.outcome.origin != Origin::Stream => Ok(None),
            Mode::InPlace | Mode::Stdout => output::stdout_for(input).map(Some),
            Mode::Output(path) if output::is_device(path) => output::device(path).map(Some),
            _ => Ok(None),
        }
    }

    fn require_input(&self, had_input: bool) -> Result<()> {
        if !had_input && self.config.is_stdin_implied && self.config.mode == Mode::Check {
            bail!("there is no PATH and no input, so nothing was checked; to check this folder: eol --check .");
        }
        Ok(())
    }

    /// Takes a file that can be read more than once; `path` is where it is, unless it is a stream.
    fn survey_and_write(
        &mut self,
        file: &File,
        path: Option<&Path>,
        rule: &Rule,
        out: Option<&mut sys::Pipe>,
    ) -> Result<Option<Staged>> {
        let Config { mode, request, policy, style, .. } = self.config;
        // Taken before the first read, so that any later write shows as a difference.
        let original = path.filter(|_| mode.writes()).map(|_| Original::of(file)).transpose()?;
        let (buffer, scratch) = self.buffers.split();
        let mut content = Content::new(file, original.as_ref().map(Original::len), buffer);
        let options = plan::decide(request, rule, &mut content, scratch, self.outcome)?;

        if *mode == Mode::Info
            && style.verbosity == Verbosity::Verbose
            && let Some(survey) = self.outcome.survey.filter(|survey| survey.is_text() && survey.counts.is_mixed())
        {
            self.outcome.runs = Some(runs::describe(&mut content, survey.encoding)?);
        }

        let mut fill = |out: Out| write_result(&mut content, options, scratch, out);
        if let Some(out) = out {
            let is_walked_binary = self.outcome.origin == Origin::Walked
                && matches!(
                    self.outcome.status,
                    Status::Skipped(Skip::Binary(_) | Skip::Malformed(..) | Skip::LooksWide(_))
                );
            if !is_walked_binary {
                fill(out)?;
            }
            self.outcome.mark_converted();
            return Ok(None);
        }

        let staged = match (mode, path.zip(original.as_ref())) {
            (Mode::Output(destination), input)
                if !input.is_some_and(|(path, _)| output::is_same_name(path, destination)) =>
            {
                output::stage(destination, original.as_ref(), policy, &mut fill)?
            }
            (_, Some((path, original))) if options.is_some() => replace::stage_over(path, original, policy, &mut fill)?,
            _ => return Ok(None),
        };
        self.outcome.notes.extend(staged.names_left_behind().map(Note::HardLinks));
        Ok(Some(staged))
    }
}

/// Writes `content` converted, or with no `options` as it is.
fn write_result(content: &mut Content, options: Option<Options>, scratch: &mut [u8], out: Out) -> Result<()> {
    match options {
        Some(options) => Conversion::new(options, scratch, out).all_of(content).map(drop),
        None => conversion::copy(content, out),
    }
}
