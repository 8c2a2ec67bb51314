//! The job's steps for a file in a git repository: reading its copies, and preparing its new entry.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::copies::{Blob, bytes_if_stored_as, git_rule, with_copies};
use super::examine::Source;
use super::job::{Job, StagedCopy};
use super::plain;
use super::staging::{self, GitChange};
use crate::decide::{FileContext, Version};
use crate::input::Content;
use crate::model::git_conversion::{has_lone_lf, without_crlf};
use crate::model::{Cause, Copies, FileKind, Outcome, TextAttribute};
use crate::select::RegularFile;
use crate::tracked::{self, Tracked, Verdict, restore};
use crate::write::index::EntryChange;

impl Job<'_> {
    /// Whether git has a say in the surveyed working file.
    pub(super) fn involves_git(&self, version: &Version, source: &Source) -> Result<bool> {
        let context = &version.context;
        let Some(place) = source
            .file
            .filter(|_| context.project_rule.is_some() || self.config.updates_index)
        else {
            return Ok(false);
        };
        if self.config.request.explains {
            return Ok(true);
        }
        if place.directory.repository().is_none() {
            return Ok(false);
        }
        let conversion = git_rule(context).conversion();
        if version.survey.is_text()
            || self.config.request.force
            || conversion == Some(TextAttribute::Set)
        {
            return Ok(true);
        }
        // Most binary files show in their first bytes that git has not converted them, and will not.
        let head = source.content.head();
        let (has_nul, size) = (head.contains(&0), source.content.size()?);
        let is_intact = has_nul && has_lone_lf(head) && self.config.judged == Copies::Working;
        Ok(
            match place.directory.staged_blob(place.name(context.name.path)) {
                // Any conversion changes the size.
                Some(id) => !is_intact && place.directory.blob_len(id).is_ok_and(|len| len != size),
                None => conversion.is_some() && !has_nul,
            },
        )
    }

    /// Decides on the surveyed `working` file, together with git's copies of it.
    pub(super) fn repair<'c>(
        &mut self,
        working: &mut Version<'c>,
        source: &mut Source,
        staged: Option<StagedCopy<'c>>,
        scratch: &mut [u8],
    ) -> Result<()> {
        let place = source.file.expect("git has a say only in a file");
        let path = working.context.name.path;
        let read = |own: StagedCopy<'c>| match bytes_if_stored_as(
            own.blob,
            own.file,
            &mut source.content,
        )? {
            Some(bytes) => Blob::of(own.context.clone(), own.blob, bytes),
            None => Blob::read(own.context.clone(), own.file, own.blob),
        };
        let mut blob = staged.map(read).transpose()?;
        let is_right = |text: &Version| plain::is_right_by_survey(&text.context, &text.survey);
        if is_right(working) && blob.as_ref().is_none_or(|blob| is_right(&blob.text)) {
            self.record(source.decide(working, scratch)?);
            return Ok(());
        }
        working.location = Some(place.location(path));
        source.examine(working, scratch)?;
        let (explains, name) = (self.config.request.explains, place.name(path));
        let judge = |file: &Tracked, outcome: &mut Outcome| {
            let verdict = tracked::repair(file)?;
            if explains {
                let has_stale_entry = place.directory.has_other_size(name, file.main().text.len);
                outcome.troubles = tracked::troubles(file, &verdict, has_stale_entry);
                outcome.is_as_committed |= file.head.is_some() && file.head == file.main().bytes;
            }
            Ok(verdict)
        };
        if self.config.judged == Copies::Working {
            self.outcome.is_as_committed = explains && place.directory.is_as_committed(name);
            // Most files are right, and their blobs need not be unpacked to show that.
            if self.is_known_to_match_blob(working, place, &mut source.content)? {
                let copy = Some((&*working, &mut source.content));
                let judge = |file: &Tracked| judge(file, self.outcome);
                let verdict = with_copies(self.project, place, copy, None, scratch, judge)?;
                if verdict.repair.is_none() {
                    return self.accept(verdict, place, path, None);
                }
            }
            blob = self.own_blob(working, place, &mut source.content)?;
        }
        if let Some(blob) = &mut blob {
            if staged.is_none() {
                blob.text.location.clone_from(&working.location);
            }
            blob.examine(staged.map_or(place, |own| own.file), scratch)?;
        }
        let copy = Some((&*working, &mut source.content));
        let judge = |file: &Tracked| judge(file, self.outcome);
        let verdict = with_copies(self.project, place, copy, blob.as_ref(), scratch, judge)?;
        self.accept(
            verdict,
            staged.map_or(place, |own| own.file),
            path,
            blob.as_ref(),
        )
    }

    /// Decides on a `staged` copy that has no working file, or whose working file the run does not take.
    pub(super) fn process_staged(&mut self, staged: StagedCopy, scratch: &mut [u8]) -> Result<()> {
        let mut blob = Blob::read(staged.context.clone(), staged.file, staged.blob)?;
        self.outcome.survey = Some(blob.text.survey);
        let bytes = Arc::clone(&blob.bytes);
        let mut source = Source {
            content: Content::of_bytes(&bytes),
            file: None,
        };
        if plain::is_right_by_survey(staged.context, &blob.text.survey) {
            self.record(source.decide(&blob.text, scratch)?);
        } else {
            blob.examine(staged.file, scratch)?;
            let verdict = with_copies(
                self.project,
                staged.file,
                None,
                Some(&blob),
                scratch,
                tracked::repair,
            )?;
            self.accept(verdict, staged.file, staged.context.name.path, Some(&blob))?;
        }
        self.describe(&blob.text, &mut source, scratch)
    }

    /// Whether the `working` file is known to be what git makes of a blob that is binary or has no CRLF.
    fn is_known_to_match_blob(
        &self,
        working: &Version,
        place: &RegularFile,
        content: &mut Content,
    ) -> Result<bool> {
        let (context, counts) = (&working.context, working.survey.counts);
        let (directory, name) = (&place.directory, place.name(context.name.path));
        if self.outcome.is_as_committed {
            // No checkout takes a CR out, and any conversion changes the size.
            let has_len = |id| directory.blob_len(id).is_ok_and(|len| len == working.len);
            if !working.survey.is_text() {
                return Ok(!working.class.is_converted_png
                    && directory.staged_blob(name).is_some_and(has_len));
            }
            if working.is_narrow_text() && counts.lf == counts.total() {
                return Ok(true);
            }
        } else if context.request().explains {
            return Ok(false);
        }
        // That leaves the ordinary text of a clone on Windows.
        let is_likely = git_rule(context).checks_out_crlf()
            && counts.lf == 0
            && working.len <= restore::MAX_BYTES
            && context.request().target.is_none()
            && tracked::kind(working) == FileKind::Text;
        let Some(id) = is_likely.then(|| directory.staged_blob(name)).flatten() else {
            return Ok(false);
        };
        // Under `text=auto`, git converts no file whose blob has CRLF, in either direction. So if the
        // blob is shorter than the file that git last saw, it has none.
        let is_converted = git_rule(context).conversion() == Some(TextAttribute::Auto)
            && directory.recorded_size(name).map(u64::from) == Some(working.len)
            && directory.blob_len(id).ok() == Some(working.len - counts.crlf);
        Ok(is_converted || id.is_of(&without_crlf(&content.range(0, working.len as usize)?)))
    }

    /// The staged copy of `working`, for a run that selects working files. It does without a blob that
    /// is missing or very large.
    fn own_blob<'c>(
        &self,
        working: &Version<'c>,
        place: &RegularFile,
        content: &mut Content,
    ) -> Result<Option<Blob<'c>>> {
        let (context, directory) = (&working.context, &place.directory);
        let name = place.name(context.name.path);
        let rule = context.project_rule.unwrap_or_default();
        let Some(id) = directory
            .staged_blob(name)
            .filter(|_| rule.git.filter.is_none() && !directory.has_case_twins(name))
        else {
            return Ok(None);
        };
        let context = FileContext {
            project_rule: context.project_rule.map(|rule| rule.for_blob()),
            ..context.clone()
        };
        if let Some(bytes) = bytes_if_stored_as(id, place, content)? {
            return Blob::of(context, id, bytes).map(Some);
        }
        if self.config.is_restoring() {
            return Blob::read(context, place, id).map(Some);
        }
        let is_small = directory
            .blob_len(id)
            .is_ok_and(|len| len <= restore::MAX_BYTES);
        Ok(is_small
            .then(|| Blob::read(context, place, id).ok())
            .flatten())
    }

    /// Records the `verdict` on the file at `place`, stores its new blob, and prepares its entry and its line.
    fn accept(
        &mut self,
        verdict: Verdict,
        place: &RegularFile,
        path: &Path,
        blob: Option<&Blob>,
    ) -> Result<()> {
        let outcome = &mut *self.outcome;
        (outcome.plan, outcome.repair, outcome.crlf_accepted_for) =
            (verdict.plan, verdict.repair, verdict.crlf_accepted_for);
        if let Some(line) = outcome.line().filter(|_| self.config.writes_lines) {
            staging::require_place_for(line, &place.directory, self.project)?;
        }
        let staged = blob.zip(outcome.staged_edit());
        if !self.config.mode.writes() || (staged.is_none() && outcome.line().is_none()) {
            return Ok(());
        }
        let mut entry = None;
        if let Some((blob, edit)) = staged {
            let new = place.directory.write_blob(&edit.apply(&blob.bytes)?)?;
            entry = Some(EntryChange {
                path: place.path_in_repository(path),
                old: Some(blob.id),
                new,
            });
        }
        self.git_change = Some(GitChange {
            directory: Arc::clone(&place.directory),
            entry,
            line: outcome.line().cloned(),
        });
        if outcome.plan.edit.is_none() {
            outcome.mark_converted();
        }
        Ok(())
    }

    /// Has git look again at the working file, which has `len` bytes before any edit. Git takes a file
    /// for modified, without reading it, if it has recorded another size.
    pub(super) fn refresh_entry(&mut self, place: &RegularFile, path: &Path, len: u64) {
        let (directory, name) = (&place.directory, place.name(path));
        let is_edited = self.outcome.plan.edit.is_some();
        if !self.config.updates_index {
            let is_as_stored = !matches!(self.outcome.cause(), None | Some(Cause::Stored(_)));
            self.outcome.leaves_stale_entry = is_edited
                && is_as_stored
                && directory.staged_blob(name).is_some()
                && !directory.has_other_size(name, len);
            return;
        }
        let is_stale =
            is_edited || self.git_change.is_some() || directory.has_other_size(name, len);
        if let Some(id) = directory
            .staged_blob(name)
            .filter(|_| is_stale && !directory.has_case_twins(name))
        {
            let change = self.git_change.get_or_insert_with(|| GitChange {
                directory: Arc::clone(directory),
                entry: None,
                line: None,
            });
            change.entry.get_or_insert(EntryChange {
                path: place.path_in_repository(path),
                old: Some(id),
                new: id,
            });
        }
    }
}
