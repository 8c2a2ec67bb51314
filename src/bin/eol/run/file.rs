//! The job for one file: examine it, decide, and write the result.

use anyhow::{Result, bail};
use eol::Ending;

use super::examine::Source;
use super::job::{Destination, Job, Readable, StagedCopy};
use super::{ahead, plain};
use crate::decide::{Decoding, Version};
use crate::input::{Buffers, Content, End};
use crate::model::{Copies, Handling, Skip, Status};
use crate::select::RegularFile;
use crate::write::{Original, PendingWrite};

impl Job<'_> {
    /// Examines, decides and writes the `working` file. A new file is returned for the caller to put in place.
    pub(super) fn process(
        &mut self,
        working: Readable,
        staged: Option<StagedCopy>,
        buffers: &mut Buffers,
    ) -> Result<Option<PendingWrite>> {
        let Readable {
            context,
            file,
            opened,
            ..
        } = working;
        let is_written = !matches!(working.destination, Destination::Nowhere);
        let is_in_place = matches!(working.destination, Destination::InPlace);
        // Taken before the first read, so that any later write shows as a difference.
        let original = (is_written && self.outcome.handling != Handling::Stream)
            .then(|| Original::stat(opened))
            .transpose()?;
        let ahead = match &original {
            Some(original) if is_in_place => {
                ahead::convert(context, file, original, &self.config.write_options, buffers)?
            }
            _ => None,
        };
        let (buffer, scratch) = buffers.split();
        let end = original
            .as_ref()
            .map_or(End::Unknown, |original| End::At(original.len()));
        let mut source = Source {
            content: Content::new(opened, end, buffer),
            file,
        };
        // The outcome of such a file stays "unchanged", and the report only counts it.
        let is_only_counted = context.handling == Handling::Careful
            && (is_in_place || !is_written)
            && !self.config.lists_every_file()
            && !self.config.updates_index
            && staged.is_none();
        if is_only_counted
            && ahead.is_none()
            && plain::is_right_by_search(context, &mut source.content)?
        {
            return Ok(None);
        }
        let survey = match &ahead {
            Some(ahead) => source.content.start().map(|_| ahead.survey)?,
            None => source.survey(context)?,
        };
        let is_right = plain::is_right_by_survey(context, &survey);

        self.outcome.survey = Some(survey);
        let mut version = Version::surveyed(context.clone(), survey);
        if (!is_right || self.config.judged != Copies::Working)
            && self.involves_git(&version, &source)?
        {
            self.repair(&mut version, &mut source, staged, scratch)?;
        } else {
            if !is_right {
                source.examine(&mut version, scratch)?;
            }
            self.record(source.decide(&version, scratch)?);
        }
        // Nothing goes to a reader that was promised UTF-8.
        if let (Status::Failed(_), Decoding::Impossible(why)) =
            (self.outcome.status(), &version.decoding)
        {
            bail!("{why}");
        }
        if let Some(skip) = file.and_then(|file| self.harm_to_repository(&version, file)) {
            self.record(Status::Skipped(skip).into());
        }
        self.describe(&version, &mut source, scratch)?;
        if let (Some(file), Some(original), true) = (file, &original, is_in_place) {
            self.refresh_entry(file, context.name.path, original.len());
        }
        self.write(working, &mut source.content, scratch, original, ahead)
    }

    /// Why the planned edit of `file` would hurt its repository, if it would.
    fn harm_to_repository(&self, version: &Version, file: &RegularFile) -> Option<Skip> {
        let (context, directory) = (&version.context, &file.directory);
        self.outcome.plan.edit.as_ref()?;
        // For a named file under `--to`, the index is read only if the file has no line ending, as is
        // true of the plain file that git checks a symbolic link out as.
        let may_be_link = context.has_rules() || version.survey.counts.total() == 0;
        if self.config.use_rules
            && may_be_link
            && directory.stands_in_for_link(file.name(context.name.path))
        {
            return Some(Skip::LinkStandIn);
        }
        // A shell's `*` in a bare repository names `HEAD` and `packed-refs`.
        let is_gits_own = || directory.is_version_control() && !directory.path().ends_with("hooks");
        (self.outcome.plan.target != Some(Ending::Lf)
            && !self.config.request.force
            && is_gits_own())
        .then_some(Skip::GitsOwn)
    }
}
