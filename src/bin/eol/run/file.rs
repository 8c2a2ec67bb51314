//! The job for one file: examine it, decide, and write the result.

use std::path::Path;

use anyhow::Result;

use super::ahead;
use super::examine::Examined;
use super::forms;
use super::job::{Destination, Job, Readable};
use super::stored::StoredBlob;
use crate::decide::{Facts, FileContext, FileCopy, Sides, decide_file};
use crate::input::{Buffers, Content, End};
use crate::model::{Mode, Origin, Status, Stored, Verbosity};
use crate::project::ObjectId;
use crate::select::RegularFile;
use crate::sys::Opened;
use crate::write::index::EntryChange;
use crate::write::{Original, PendingWrite};

/// The staged copy of a file.
#[derive(Clone, Copy)]
pub(super) struct StagedCopy<'a> {
    pub(super) context: &'a FileContext<'a>,
    pub(super) file: &'a RegularFile,
    pub(super) blob: ObjectId,
}

impl<'a> Job<'a> {
    /// Examines, decides and writes the copies of one file.
    pub(super) fn process(
        &mut self,
        working: Option<Readable>,
        staged: Option<StagedCopy>,
        buffers: &mut Buffers,
    ) -> Result<Option<PendingWrite>> {
        // Taken before the first read, so that any later write shows as a difference.
        let original = match &working {
            Some(working) if self.config.mode.writes() && self.outcome.origin != Origin::Stream => {
                Some(Original::stat(&working.opened.file)?)
            }
            _ => None,
        };
        let ahead = match (&original, &working) {
            (
                Some(original),
                Some(
                    working @ Readable {
                        destination: Destination::InPlace,
                        ..
                    },
                ),
            ) => ahead::convert(
                working.context,
                working.file,
                original,
                &self.config.write_options,
                buffers,
            )?,
            _ => None,
        };
        let file = working
            .as_ref()
            .and_then(|working| Some((working.file?, working.context.name.path)));
        let file = file.or(staged.map(|staged| (staged.file, staged.context.name.path)));
        let stored = StoredBlob::new(file, staged.map(|staged| staged.blob));

        let (buffer, scratch, blob_scratch) = buffers.for_two_copies();
        let mut working_facts = match &working {
            Some(working) => {
                let end = end_of(working.opened, original.as_ref());
                let survey = ahead.as_ref().map(|ahead| ahead.survey);
                let content = Content::new(&working.opened.file, end, buffer);
                Some(Examined::surveyed(
                    working.context,
                    working.file,
                    content,
                    scratch,
                    survey,
                )?)
            }
            None => None,
        };
        let mut staged_facts = match staged {
            Some(StagedCopy { context, file, .. }) => {
                let content = Content::of_bytes(stored.bytes()?);
                Some(Examined::surveyed(
                    context,
                    Some(file),
                    content,
                    blob_scratch,
                    None,
                )?)
            }
            None => None,
        };
        // The diagnosis of a staged copy goes by the class of its working file.
        let mut is_plain = true;
        if let Some((staged, facts)) = staged.zip(staged_facts.as_mut())
            && !staged.context.is_plainly_right(facts.survey())
        {
            is_plain = false;
            facts.classify(staged.context)?;
        }
        if let Some((working, facts)) = working.as_ref().zip(working_facts.as_mut())
            && !(is_plain && working.context.is_plainly_right(facts.survey()))
        {
            facts.classify(working.context)?;
        }
        self.decide(
            working
                .as_ref()
                .map(|working| working.context)
                .zip(working_facts.as_ref()),
            staged
                .map(|staged| staged.context)
                .zip(staged_facts.as_ref()),
            file,
            &stored,
        )?;
        if let Some((staged, facts)) = staged.zip(staged_facts.as_ref())
            && self.config.updates_index
            && self.config.mode.writes()
        {
            self.prepare_entry(staged, facts, original.as_ref(), &stored)?;
        }

        let Some((working, facts)) = working.zip(working_facts.as_ref()) else {
            return Ok(None);
        };
        self.write(working, facts, original, ahead)
    }

    /// Records the decision in the outcome, with what else the report needs.
    fn decide(
        &mut self,
        working: Option<(&FileContext, &Examined)>,
        staged: Option<(&FileContext, &Examined)>,
        file: Option<(&RegularFile, &Path)>,
        stored: &dyn Stored,
    ) -> Result<()> {
        let [on_disk, in_index] = [
            working.map(|(context, facts)| FileCopy { context, facts }),
            staged.map(|(context, facts)| FileCopy { context, facts }),
        ];
        let decision = decide_file(&Sides {
            working: on_disk,
            staged: in_index,
            stored,
        })?;
        if let Some((file, path)) =
            file.filter(|(file, _)| self.config.request.explains && file.walk_root.is_none())
        {
            self.outcome.forms = Some(Box::new(forms::read(
                file, path, on_disk, in_index, stored,
            )?));
        }
        let is_staged_only = decision.edit.is_none() && decision.staged_edit.is_some();
        self.outcome.decision = decision;
        let reported = if is_staged_only {
            in_index
        } else {
            on_disk.or(in_index)
        };
        self.outcome.survey = reported.map(|copy| *copy.facts.survey());
        if self.lists_line_ranges()
            && self
                .outcome
                .survey
                .is_some_and(|survey| survey.is_text() && survey.counts.is_mixed())
        {
            self.outcome.line_ranges = match working {
                Some((_, facts)) => Some(facts.line_ranges()?),
                None => staged.map(|(_, facts)| facts.line_ranges()).transpose()?,
            };
        }
        Ok(())
    }

    /// Stores the new blob, if there is one. An entry is also made anew if the working file changes
    /// its size, since git takes such a file for modified without reading it.
    fn prepare_entry(
        &mut self,
        staged: StagedCopy,
        facts: &Examined,
        working: Option<&Original>,
        stored: &dyn Stored,
    ) -> Result<()> {
        let decision = &self.outcome.decision;
        // An edited file keeps its entry, whose size tells later runs what the checkout wrote.
        let is_stale = |working: &Original| {
            let has_other_size = stored
                .size_in_index()
                .is_some_and(|size| size != 0 && size != working.len() as u32);
            has_other_size
                && (decision.status == Status::Unchanged
                    || stored.size().is_ok_and(|size| size == working.len()))
        };
        let new = match &decision.staged_edit {
            Some(edit) => staged
                .file
                .directory
                .write_blob(&facts.edited(Some(edit))?)?,
            None if decision.edit.is_some() || working.is_some_and(is_stale) => staged.blob,
            None => return Ok(()),
        };
        self.entry = Some(EntryChange {
            path: staged.file.path_in_repository(staged.context.name.path),
            old: Some(staged.blob),
            new,
        });
        if decision.edit.is_none() {
            self.outcome.mark_converted();
        }
        Ok(())
    }

    pub(super) fn lists_line_ranges(&self) -> bool {
        self.config.mode == Mode::Info && self.config.style.verbosity == Verbosity::Verbose
    }
}

fn end_of(input: &Opened, original: Option<&Original>) -> End {
    match original {
        Some(original) => End::At(original.len()),
        None if input.ends_at_short_read => End::AtShortRead,
        None => End::Unknown,
    }
}
