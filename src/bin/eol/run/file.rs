//! The job for one file: examine it, decide, and write the result.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::examine::Source;
use super::job::{Destination, Job, Readable};
use super::{ahead, diff, explain, stored};
use crate::decide::{Decoding, File, FileContext, Version, decide, diagnose};
use crate::input::{self, Buffers, Content, End};
use crate::model::{Format, Mode, Origin, Status, Verbosity};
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
            Some(working)
                if !matches!(working.destination, Destination::Nowhere)
                    && self.outcome.origin != Origin::Stream =>
            {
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
        let (buffer, scratch) = buffers.split();
        let mut on_disk = None;
        let mut working_version = None;
        if let Some(Readable {
            context,
            file,
            opened,
            destination,
        }) = &working
        {
            let content = Content::new(&opened.file, end_of(opened, original.as_ref()), buffer);
            let source = on_disk.insert(Source {
                content,
                file: *file,
            });
            let survey = match &ahead {
                Some(ahead) => source.content.start().map(|_| ahead.survey)?,
                None => source.survey(context)?,
            };
            // The fast path, which most files of a walk take. Their outcome stays "unchanged".
            let is_only_counted = context.origin == Origin::Walked
                && matches!(destination, Destination::Nowhere | Destination::InPlace)
                && !self.config.lists_every_file();
            if is_only_counted && staged.is_none() && context.is_plainly_right(&survey) {
                return Ok(None);
            }
            working_version = Some(Version::surveyed((*context).clone(), survey));
        }
        let mut file = File {
            working: working_version,
            ..File::default()
        };
        let blob = staged
            .map(|staged| staged.file.directory.read_blob(staged.blob))
            .transpose()?
            .map(Arc::new);
        let mut in_index = None;
        if let (Some(staged), Some(blob)) = (staged, &blob) {
            let source = in_index.insert(Source {
                content: Content::of_bytes(blob),
                file: Some(staged.file),
            });
            let version = Version::surveyed(staged.context.clone(), source.survey(staged.context)?);
            file.staged = Some(Version {
                bytes: Some(Arc::clone(blob)),
                ..version
            });
        }
        let place = working
            .as_ref()
            .and_then(|working| working.file)
            .or(staged.map(|staged| staged.file));
        self.examine(
            &mut file,
            place,
            on_disk.as_mut(),
            in_index.as_mut(),
            scratch,
        )?;

        let plan = decide(&file);
        // Nothing goes to a reader that was promised UTF-8.
        if let (Status::Failed(_), Decoding::Impossible(why)) =
            (&plan.status, &file.main_version().decoding)
        {
            bail!("{why}");
        }
        self.outcome.diagnosis = diagnose(&file, &plan);
        let reported = match &file.staged {
            Some(staged) if plan.edit.is_none() && plan.staged_edit.is_some() => staged,
            _ => file.main_version(),
        };
        self.outcome.plan = plan;
        self.outcome.survey = Some(reported.survey);
        if let Some(source) = on_disk.as_mut().or(in_index.as_mut()) {
            self.describe(&file, place, &mut source.content, scratch)?;
        }

        if let (Some(staged), Some(blob)) = (staged, &blob)
            && self.config.updates_index
            && self.config.mode.writes()
        {
            self.prepare_entry(staged, blob, original.as_ref())?;
        }
        let (Some(working), Some(mut source)) = (working, on_disk) else {
            return Ok(None);
        };
        self.write(working, &mut source.content, scratch, original, ahead)
    }

    /// Completes the surveyed `file`, which lies at `place`, from the sources of its versions.
    fn examine(
        &self,
        file: &mut File,
        place: Option<&RegularFile>,
        mut on_disk: Option<&mut Source>,
        in_index: Option<&mut Source>,
        scratch: &mut [u8],
    ) -> Result<()> {
        let is_right = |version: &Version| version.context.is_plainly_right(&version.survey);
        if file.working.iter().chain(&file.staged).all(is_right) {
            return Ok(());
        }
        // The diagnosis of a staged copy goes by the class of its working file.
        if let (Some(version), Some(source)) = (&mut file.working, &mut on_disk) {
            source.examine(version, scratch)?;
        }
        if let (Some(version), Some(source)) = (&mut file.staged, in_index)
            && !is_right(version)
        {
            source.examine(version, scratch)?;
        }
        let Some(place) = place else { return Ok(()) };
        stored::Reader {
            project: self.project,
            place,
        }
        .complete(file, on_disk, scratch)
    }

    /// Adds to the outcome what only `--explain`, `--diff` and `--info` tell. `content` is that of the main version.
    fn describe(
        &mut self,
        file: &File,
        place: Option<&RegularFile>,
        content: &mut Content,
        scratch: &mut [u8],
    ) -> Result<()> {
        let version = file.main_version();
        if self.config.request.explains {
            self.outcome.oddities =
                explain::oddities(version, self.outcome.status(), content, scratch)?;
            if let Some(place) = place
                && place.walk_root.is_none()
            {
                self.outcome.forms = Some(Box::new(explain::forms(file, place)?));
            }
        }
        let plan = &self.outcome.plan;
        if let (Format::Diff, Some(edit)) = (
            self.config.style.format,
            plan.edit.as_ref().or(plan.staged_edit.as_ref()),
        ) && version.survey.encoding.unit_len() == 1
        {
            self.outcome.hunks = Some(diff::hunks(content, edit)?);
        }
        if self.lists_line_ranges() && version.survey.is_text() && version.survey.counts.is_mixed()
        {
            self.outcome.line_ranges = Some(input::line_ranges::describe(
                content,
                version.survey.encoding,
            )?);
        }
        Ok(())
    }

    /// Stores what the plan makes of the old `blob`, and prepares the entry for that. An entry is also made anew if the working file changes
    /// its size, since git takes such a file for modified without reading it.
    fn prepare_entry(
        &mut self,
        staged: StagedCopy,
        blob: &[u8],
        working: Option<&Original>,
    ) -> Result<()> {
        let plan = &self.outcome.plan;
        let (directory, path) = (&staged.file.directory, staged.context.name.path);
        // An edited file keeps its entry, whose size tells later runs what the checkout wrote.
        let is_stale = |working: &Original| {
            let size_in_index = directory.size_in_index(staged.file.name(path));
            size_in_index.is_some_and(|size| size != 0 && size != working.len() as u32)
                && (plan.status == Status::Unchanged || blob.len() as u64 == working.len())
        };
        let new = match &plan.staged_edit {
            Some(edit) => directory.write_blob(&edit.apply(blob)?)?,
            None if plan.edit.is_some() || working.is_some_and(is_stale) => staged.blob,
            None => return Ok(()),
        };
        self.entry = Some(EntryChange {
            path: staged.file.path_in_repository(path),
            old: Some(staged.blob),
            new,
        });
        if plan.edit.is_none() {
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
