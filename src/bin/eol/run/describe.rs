//! Adding to an outcome what only `--explain`, `--diff` and `--info` tell.

use anyhow::Result;

use super::examine::Source;
use super::job::Job;
use super::{diff, explain};
use crate::decide::Version;
use crate::input;
use crate::model::{Copies, Format, Mode, Verbosity};

impl Job<'_> {
    pub(super) fn describe(
        &mut self,
        version: &Version,
        source: &mut Source,
        scratch: &mut [u8],
    ) -> Result<()> {
        let (content, survey) = (&mut source.content, &version.survey);
        if self.config.request.explains {
            let found = explain::troubles(version, &self.outcome.plan, content, scratch)?;
            self.outcome.troubles.extend(found);
            self.outcome.filter = version
                .context
                .project_rule
                .and_then(|rule| rule.git.filter);
            self.outcome.harm = explain::harm(version);
            if let Some(place) = source.file.filter(|place| place.walk_root.is_none()) {
                self.outcome.forms = Some(Box::new(explain::forms(version, place)?));
            }
        }
        let edit = match self.config.judged {
            Copies::Staged => self.outcome.staged_edit(),
            _ => self.outcome.plan.edit.as_ref(),
        };
        if let (Format::Diff, Some(edit), 1) =
            (self.config.style.format, edit, survey.encoding.unit_len())
        {
            self.outcome.hunks = Some(diff::hunks(content, edit)?);
        }
        if self.lists_line_ranges() && survey.is_text() && survey.counts.is_mixed() {
            self.outcome.line_ranges =
                Some(input::line_ranges::describe(content, survey.encoding)?);
        }
        Ok(())
    }

    pub(super) fn lists_line_ranges(&self) -> bool {
        self.config.mode == Mode::Info && self.config.style.verbosity == Verbosity::Verbose
    }
}
