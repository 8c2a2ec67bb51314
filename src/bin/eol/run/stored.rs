//! Completing a [`File`] with what git has of it. A blob is read only where it can matter.

use std::sync::Arc;

use anyhow::{Context, Result};
use eol::internal::Found;
use eol::{Counts, Ending, Survey};

use super::examine::{self, Source};
use crate::decide::{
    self, CrlfOrigin, File, FileContext, MAX_RESTORED_BYTES, Stored, Version, Wanted,
};
use crate::model::{CommittedEndings, Origin, TextAttribute};
use crate::project::{Directory, ObjectId, Project};
use crate::select::RegularFile;
use crate::sys;

/// Reads what git has of one file.
pub(super) struct Reader<'a> {
    pub(super) project: &'a Project,
    /// Where the working file lies, or else the staged copy.
    pub(super) place: &'a RegularFile,
}

impl Reader<'_> {
    /// Completes `file`, whose versions have been examined. `source` is that of its working version.
    pub(super) fn complete(
        &self,
        file: &mut File,
        mut source: Option<&mut Source>,
        scratch: &mut [u8],
    ) -> Result<()> {
        let context = file.main_version().context.clone();
        if context.project_rule.is_none() || examine::is_plainly_binary(file.main_version()) {
            return Ok(());
        }
        if let (Origin::Named, Some(working), Some(source)) =
            (context.origin, &file.working, &mut source)
        {
            let mut walked = Version {
                context: context.as_walked(),
                ..working.clone()
            };
            if context.gets_committed_endings() {
                walked.class.protections.clear();
            }
            source.try_conversion(&mut walked, scratch)?;
            let mut walked = File::from(walked);
            self.complete(&mut walked, Some(source), scratch)?;
            file.as_walked = Some(Box::new(walked));
        }
        if let (Some(working), Some(source)) = (&mut file.working, &mut source)
            && context.request().target.is_none()
            && context.rule().ending_rule().is_none()
            && decide::is_crlf_accepted(working)
            && file
                .staged
                .as_ref()
                .map(|staged| staged.survey)
                .or_else(|| self.stored_survey(working, &Stored::default()))
                .is_some_and(|blob| blob.counts.crlf > 0)
        {
            working.is_stored_with_crlf = true;
            source.try_conversion(working, scratch)?;
        }
        file.stored = self.look_up(file);
        let File {
            working,
            staged,
            stored,
            ..
        } = &*file;
        if working
            .iter()
            .chain(staged)
            .any(|version| decide::compares_bytes(version, stored))
        {
            self.read_bytes(file, source)?;
        }
        trace_checkout(file, scratch)?;
        let Some(working) = &file.working else {
            return Ok(());
        };
        if may_change(working) {
            file.stored.survey = self.stored_survey(working, &file.stored);
            if context.request().wants_causes && file.stored.survey.is_some() {
                file.stored.is_newly_staged = matches!(
                    self.directory().in_head(self.place.name(context.name.path)),
                    Ok(None)
                );
            }
        }
        if file.stored.has_crlf_against_attribute {
            file.stored.keeps_crlf = self.keeps_crlf(working, &file.stored, scratch)?;
        }
        Ok(())
    }

    fn directory(&self) -> &Directory {
        &self.place.directory
    }

    fn blob(&self, context: &FileContext) -> Option<ObjectId> {
        self.directory()
            .staged_blob(self.place.name(context.name.path))
    }

    /// The bytes of the staged blob, unless that is missing or damaged.
    fn staged_bytes(&self, context: &FileContext, stored: &Stored) -> Option<Arc<Vec<u8>>> {
        let read = || {
            self.directory()
                .read_blob(self.blob(context)?)
                .ok()
                .map(Arc::new)
        };
        stored.staged.clone().or_else(read)
    }

    /// What the index says of `file`, and the size of its blob.
    fn look_up(&self, file: &File) -> Stored {
        let (version, directory) = (file.main_version(), self.directory());
        let (context, path) = (&version.context, version.context.name.path);
        let name = self.place.name(path);
        let is_link = self.place.resolved_path.is_some() && path.is_symlink();
        let mut stored = Stored {
            size_in_index: directory.size_in_index(name),
            is_known_modified: directory.is_known_modified(name),
            is_new: directory.is_new(name),
            can_be_staged: directory.git_top().is_some()
                && !is_link
                && !directory.is_unmerged(name)
                && !directory.has_case_twins(name),
            staged: file.staged.as_ref().and_then(|staged| staged.bytes.clone()),
            ..Stored::default()
        };
        let conversion = version.git().conversion();
        let is_protected = version.kind().is_protected();
        if let Some(blob) = &stored.staged {
            stored.len = Some(blob.len() as u64);
        } else if conversion.is_none()
            || is_protected
            || may_change(version)
            || context.request().explains
        {
            stored.len = self
                .blob(context)
                .and_then(|id| directory.blob_len(id).ok());
        }
        let is_surely_converted = may_change(version)
            && !is_protected
            && version.class.protections.is_empty()
            && version.survey.counts.cr == 0;
        if file.working.is_none() {
            if Wanted::settle(version).to == Ending::Crlf {
                stored.working_rule = self.project.working_rule_for(directory, name);
            }
        } else if conversion == Some(TextAttribute::Set)
            && version.has_crlf()
            && !is_surely_converted
        {
            stored.has_crlf_against_attribute = directory.is_stored_with_crlf(name, version.len);
        }
        stored
    }

    /// Reads the working file and the blobs in the index and in `HEAD`.
    fn read_bytes(&self, file: &mut File, source: Option<&mut Source>) -> Result<()> {
        let context = &file.main_version().context;
        let (directory, name) = (self.directory(), self.place.name(context.name.path));
        // A named file shares all that was read to judge it as a walk would.
        let walked = file.as_walked.as_deref();
        let working_bytes = walked.and_then(|walked| walked.main_version().bytes.clone());
        let (staged, committed) = match walked {
            Some(File { stored, .. }) if working_bytes.is_some() => {
                (stored.staged.clone(), stored.committed.clone())
            }
            _ => {
                let staged = self.staged_bytes(context, &file.stored);
                let committed = match directory.in_head(name) {
                    Ok(Some(id)) if Some(id) == self.blob(context) => staged.clone(),
                    Ok(Some(id)) => directory.read_blob(id).ok().map(Arc::new),
                    _ => None,
                };
                (staged, committed)
            }
        };
        file.stored.committed = committed;
        file.stored.earlier_rule = self.project.earlier_rule_for(directory, name);
        if let (Some(working), Some(source)) = (&mut file.working, source) {
            // A checkout doubles the size of a blob at most.
            let most = (2 * staged.as_deref().map_or(0, Vec::len)).max(MAX_RESTORED_BYTES as usize);
            // The file, its restored form, and what a checkout or a conversion makes of that.
            sys::require_memory(4 * working.len.min(most as u64))
                .context("cannot compare it with git's copy")?;
            working.bytes = match working_bytes {
                None => Some(source.content.range(0, most + 1)?.into()),
                shared => shared,
            };
            source.read_git_stats(working)?;
        }
        file.stored.staged = staged;
        Ok(())
    }

    /// The survey of the staged blob of `working`, unless that blob is missing or very large.
    fn stored_survey(&self, working: &Version, stored: &Stored) -> Option<Survey> {
        let context = &working.context;
        let len = stored
            .len
            .or_else(|| self.directory().blob_len(self.blob(context)?).ok())?;
        // Git records a size above the blob's only for a file that it has converted, and so stores with
        // LF. If only CRLF is at issue, that saves reading each blob of a clone on Windows.
        let size_in_index = self
            .directory()
            .size_in_index(self.place.name(context.name.path))?;
        let mut survey = working.survey;
        if survey.counts.crlf > 0
            && size_in_index == working.len as u32
            && len + survey.counts.crlf == working.len
            && working
                .first_change
                .is_none_or(|change| change.found == Found::Ending(Ending::Crlf))
        {
            survey.counts.lf += std::mem::take(&mut survey.counts.crlf);
            return Some(survey);
        }
        if len > MAX_RESTORED_BYTES {
            return None;
        }
        Some(Survey::of(&*self.staged_bytes(context, stored)?))
    }

    /// Whether `--index` would leave CRLF in the staged blob of the `working` file.
    fn keeps_crlf(&self, working: &Version, stored: &Stored, scratch: &mut [u8]) -> Result<bool> {
        let context = &working.context;
        let is_small = self.blob(context).is_some_and(|id| {
            self.directory()
                .blob_len(id)
                .is_ok_and(|len| len <= MAX_RESTORED_BYTES)
        });
        if !is_small {
            return Ok(false);
        }
        let Some(bytes) = self.staged_bytes(context, stored) else {
            return Ok(false);
        };
        let context = FileContext {
            is_index_blob: true,
            ..context.clone()
        };
        let blob = examine::in_memory(
            context,
            working.location.clone(),
            Arc::clone(&bytes),
            scratch,
        )?;
        Ok(match decide::decide_version(&blob).edit {
            Some(edit) => Counts::of(&edit.apply(&bytes)?).crlf > 0,
            None => true,
        })
    }
}

/// Finds where the CRLF of the working version of `file` may come from, if the run looks for that.
pub(super) fn trace_checkout(file: &mut File, scratch: &mut [u8]) -> Result<()> {
    let working = match &file.working {
        Some(working) if working.context.looks_for_checkout() => working,
        _ => return Ok(()),
    };
    match decide::trace_crlf(working, &file.stored) {
        Some(CrlfOrigin::MaybeCheckout(bytes)) => {
            let restored = examine::in_memory(
                working.context.clone(),
                working.location.clone(),
                bytes.into(),
                scratch,
            )?;
            file.restored = Some(Box::new(restored));
        }
        Some(CrlfOrigin::Own) => file.has_own_crlf = true,
        None => {}
    }
    Ok(())
}

/// Whether a conversion would change `version`, or giving each line its committed ending might.
fn may_change(version: &Version) -> bool {
    version.first_change.is_some() || version.context.committed.endings == CommittedEndings::Mixed
}
