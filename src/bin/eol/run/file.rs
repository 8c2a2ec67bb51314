//! The chain for one file: from opening it to a result that is written, or ready to be renamed into
//! place.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::examine::examine;
use crate::decide::{Case, decide};
use crate::input::{self, Buffers, Content, Conversion, Out, line_ranges};
use crate::model::failure::Cannot;
use crate::model::{Config, Mode, Note, Origin, Outcome, Policy, Rule, Skip, Status, Verbosity};
use crate::select::{Candidate, Input, RegularFile};
use crate::sys;
use crate::write::{self, Original, Staged, output};

/// One input on its way through the steps.
pub(super) struct Chain<'a> {
    pub(super) config: &'a Config,
    pub(super) buffers: &'a mut Buffers,
    /// Filled in as the steps go, so that a failure is reported with what was known by then.
    pub(super) outcome: &'a mut Outcome,
}

impl Chain<'_> {
    /// Takes `candidate` through. A file that is to be replaced is returned for committing.
    pub(super) fn run(&mut self, candidate: &Candidate) -> Result<Option<Staged>> {
        let path = &candidate.path;
        match &candidate.input {
            Input::Decided(status) => {
                self.outcome.decision = Status::clone(status).into();
                Ok(None)
            }
            Input::File(file) => self.file(candidate, file),
            Input::Stdin => self.stream(path, sys::stdin().context(Cannot::Read)?),
            Input::Special => {
                if self.config.mode == Mode::InPlace {
                    bail!(
                        "it is not a regular file, so it cannot be rewritten; \
                         --stdout converts what can be read from it"
                    );
                }
                self.stream(path, File::open(path).context(Cannot::Read)?)
            }
        }
    }

    fn file(&mut self, candidate: &Candidate, file: &RegularFile) -> Result<Option<Staged>> {
        let Config {
            request,
            policy,
            use_rules,
            ..
        } = self.config;
        let real_path = file.real_path(&candidate.path);
        let is_walked = candidate.origin == Origin::Walked;
        let mut rule = Rule::default();
        if *use_rules && (is_walked || request.target.is_none()) {
            match file
                .folder
                .rule_for(real_path.file_name().unwrap_or_default())
            {
                Ok(found) => rule = found,
                Err(problem) => {
                    self.outcome.decision = Status::Blocked(problem).into();
                    return Ok(None);
                }
            }
        }
        let case = Case {
            real_path,
            has_protections: is_walked && *use_rules,
            is_backup: is_walked && is_backup(real_path, policy),
            ..Case::plain(request, &rule, candidate.origin, &candidate.path)
        };

        let opened = sys::open_for_reading(real_path).context(Cannot::Read)?;
        let out = self.open_output(&opened)?;
        self.decide_and_write(&case, Some(file), &opened, out)
    }

    /// Standard output or the device, if that is where this input's result goes.
    pub(super) fn open_output(&self, input: &File) -> Result<Option<sys::Pipe>> {
        let is_stream = self.outcome.origin == Origin::Stream;
        match &self.config.mode {
            Mode::Check | Mode::DryRun | Mode::Info => Ok(None),
            Mode::InPlace => is_stream.then(|| output::stdout_for(input)).transpose(),
            Mode::Stdout => output::stdout_for(input).map(Some),
            Mode::Output(path) => output::is_device(path)
                .then(|| output::device(path))
                .transpose(),
        }
    }

    /// Takes an input that can be read more than once. With no `out`, a result goes to a file.
    pub(super) fn decide_and_write(
        &mut self,
        case: &Case,
        file: Option<&RegularFile>,
        opened: &File,
        out: Option<sys::Pipe>,
    ) -> Result<Option<Staged>> {
        let Config {
            mode,
            policy,
            style,
            ..
        } = self.config;
        // Taken before the first read, so that any later write shows as a difference.
        let has_original = mode.writes() && case.origin != Origin::Stream;
        let original = has_original.then(|| Original::of(opened)).transpose()?;
        let (buffer, scratch) = self.buffers.split();
        let mut content = Content::new(opened, original.as_ref().map(Original::len), buffer);

        let facts = examine(case, file, &mut content, scratch)?;
        let survey = facts.survey;
        (self.outcome.survey, self.outcome.decision) = (Some(survey), decide(case, &facts));
        let is_detailed = *mode == Mode::Info && style.verbosity == Verbosity::Verbose;
        if is_detailed && survey.is_text() && survey.counts.is_mixed() {
            self.outcome.line_ranges = Some(line_ranges::describe(&mut content, survey.encoding)?);
        }

        let conversion = self.outcome.decision.conversion;
        let mut fill = |out: Out| match conversion {
            Some(options) => Conversion::new(options, scratch, out).all_of(&mut content),
            None => input::copy(&mut content, out),
        };
        if let Some(mut out) = out {
            if !is_walked_binary(self.outcome) {
                fill(&mut out)?;
            }
            self.outcome.mark_converted();
            return Ok(None);
        }

        let is_elsewhere = |destination: &&Path| {
            !has_original || !output::is_same_name(case.real_path, destination)
        };
        let staged = match (
            mode.output_path().filter(is_elsewhere),
            &original,
            conversion,
        ) {
            (Some(destination), _, _) => {
                output::stage(destination, original.as_ref(), policy, &mut fill)?
            }
            (None, Some(original), Some(_)) => {
                write::stage_over(case.real_path, original, policy, &mut fill)?
            }
            (None, _, _) => return Ok(None),
        };
        self.outcome
            .decision
            .notes
            .extend(staged.names_left_behind().map(Note::HardLinks));
        Ok(Some(staged))
    }
}

/// Whether a walk came upon it and it is binary, which nobody wants on standard output.
fn is_walked_binary(outcome: &Outcome) -> bool {
    let is_binary = matches!(
        outcome.status(),
        Status::Skipped(Skip::Binary(_) | Skip::Malformed(..) | Skip::LooksWide(_))
    );
    outcome.origin == Origin::Walked && is_binary
}

/// Whether `path` ends in this run's backup suffix, or is `NAME.bak` beside a `NAME`.
fn is_backup(path: &Path, policy: &Policy) -> bool {
    let ends_with = |suffix: &str| {
        path.as_os_str()
            .as_encoded_bytes()
            .ends_with(suffix.as_bytes())
    };
    let has_original = || path.extension().is_some() && path.with_extension("").exists();
    policy.backup.as_deref().is_some_and(ends_with)
        || (ends_with(Policy::BACKUP_SUFFIX) && has_original())
}
