//! Reading git's copies of a file, to make the plain value that `tracked` decides on.

use std::sync::Arc;

use anyhow::{Context, Result};
use eol::Surveyor;

use super::context;
use super::examine::{Source, trial_on};
use crate::decide::{FileContext, Version};
use crate::input::{self, Content};
use crate::model::{Copies, FileKind, GitRule, GitStats};
use crate::project::{ObjectId, Project};
use crate::select::RegularFile;
use crate::sys;
use crate::tracked::{self, Base, Bytes, FileCopy, Tracked, restore};

/// The blob in the index, examined.
pub(super) struct Blob<'a> {
    pub(super) id: ObjectId,
    pub(super) text: Version<'a>,
    pub(super) bytes: Bytes,
}

impl<'a> Blob<'a> {
    /// Reads and surveys the staged copy of `file`.
    pub(super) fn read(
        context: FileContext<'a>,
        file: &RegularFile,
        id: ObjectId,
    ) -> Result<Blob<'a>> {
        Blob::of(context, id, file.directory.read_blob(id)?)
    }

    /// Surveys the blob `id`, which has these `bytes`.
    pub(super) fn of(context: FileContext<'a>, id: ObjectId, bytes: Vec<u8>) -> Result<Blob<'a>> {
        let bytes = Arc::new(bytes);
        let survey = Source {
            content: Content::of_bytes(&bytes),
            file: None,
        }
        .survey(&context)?;
        Ok(Blob {
            id,
            text: Version::surveyed(context, survey),
            bytes,
        })
    }

    /// Completes the surveyed text, which is that of `file`.
    pub(super) fn examine(&mut self, file: &RegularFile, scratch: &mut [u8]) -> Result<()> {
        self.text
            .location
            .get_or_insert_with(|| file.location(self.text.context.name.path));
        Source {
            content: Content::of_bytes(&self.bytes),
            file: Some(file),
        }
        .examine(&mut self.text, scratch)
    }
}

/// The bytes of the `working` file at `place`, if they are those of the blob `id`. Hashing a file is much
/// faster than unpacking its blob.
pub(super) fn bytes_if_stored_as(
    id: ObjectId,
    place: &RegularFile,
    working: &mut Content,
) -> Result<Option<Vec<u8>>> {
    let len = working.size()?;
    if len > restore::MAX_BYTES
        || place.directory.blob_len(id).ok() != Some(len)
        || sys::require_memory(3 * len).is_err()
    {
        return Ok(None);
    }
    let bytes = working.range(0, len as usize)?;
    Ok(id.is_of(&bytes).then_some(bytes))
}

/// Hands `judge` the file at `place`, with its examined `working` file and `staged` copy, and its
/// committed blobs.
pub(super) fn with_copies<T>(
    project: &Project,
    place: &RegularFile,
    working: Option<(&Version, &mut Content)>,
    staged: Option<&Blob>,
    scratch: &mut [u8],
    judge: impl FnOnce(&Tracked) -> Result<T>,
) -> Result<T> {
    let main = working
        .as_ref()
        .map(|(text, _)| *text)
        .or(staged.map(|blob| &blob.text));
    let context = &main.expect("a file has a copy").context;
    let (directory, name) = (&place.directory, place.name(context.name.path));
    let read = |id| match staged {
        Some(staged) if staged.id == id => Ok(Arc::clone(&staged.bytes)),
        _ => directory.read_blob(id).map(Arc::new),
    };
    let mut file = Tracked {
        head: staged.and_then(|_| read(directory.in_head(name).ok()??).ok()),
        earlier_git: project.earlier_rule_for(directory, name),
        is_new: directory.is_new(name),
        top_len: directory
            .repository()
            .map_or(0, |repository| repository.base()),
        ..Tracked::default()
    };
    let (own_scratch, other_scratch) = scratch.split_at_mut(scratch.len() / 2);
    if context.config.is_restoring() {
        let staged_id = staged
            .map(|blob| blob.id)
            .filter(|_| context.config.judged == Copies::Staged || working.is_none());
        if let Some(id) = context::committed_blob(place, context.name.path, staged_id)? {
            file.base = Some(base(
                context,
                read(id)?,
                directory.has_changed_attributes(),
                own_scratch,
            )?);
        }
    }
    let mut blob_content;
    let (working_trial, staged_trial);
    if let Some((text, content)) = working {
        let stats = git_stats(text, content)?;
        let compared = file
            .base
            .as_ref()
            .map(|base| &base.bytes)
            .or(staged.map(|blob| &blob.bytes));
        let bytes = compared
            .map(|blob| bytes_to_compare(text, content, blob))
            .transpose()?
            .flatten();
        working_trial = trial_on(content, own_scratch);
        file.working = Some(FileCopy {
            text,
            git: git_rule(&text.context),
            stats,
            bytes,
            trial: &working_trial,
        });
    }
    if let Some(Blob { text, bytes, .. }) = staged {
        blob_content = Content::of_bytes(bytes);
        let stats = git_stats(text, &mut blob_content)?;
        staged_trial = trial_on(&mut blob_content, other_scratch);
        let bytes = Some(Arc::clone(bytes));
        file.staged = Some(FileCopy {
            text,
            git: git_rule(&text.context),
            stats,
            bytes,
            trial: &staged_trial,
        });
    }
    judge(&file)
}

/// What git does to the file. Even under `--no-rules`, that says how a committed file is checked out.
pub(super) fn git_rule(context: &FileContext) -> GitRule {
    let counts = context.config.use_rules || context.config.is_restoring();
    context
        .project_rule
        .filter(|_| counts)
        .map(|rule| rule.git)
        .unwrap_or_default()
}

/// What git sees in `text`. That takes another pass, which ordinary text needs only if git converts it.
fn git_stats(text: &Version, content: &mut Content) -> Result<GitStats> {
    if git_rule(&text.context).conversion().is_none() && tracked::kind(text) == FileKind::Text {
        return Ok(GitStats::from_survey(&text.survey));
    }
    input::git_stats(content, &text.survey)
}

/// The bytes of the working file, unless it is too large to be what a checkout or an edit made of `blob`.
fn bytes_to_compare(text: &Version, content: &mut Content, blob: &[u8]) -> Result<Option<Bytes>> {
    // A checkout doubles the size of a blob at most.
    if text.len > restore::MAX_BYTES.max(2 * blob.len() as u64) {
        return Ok(None);
    }
    // The file, its restored form, and what a checkout or a conversion makes of that.
    sys::require_memory(4 * text.len).context("cannot compare it with git's copy")?;
    Ok(Some(Arc::new(content.range(0, text.len as usize)?)))
}

fn base(
    context: &FileContext,
    bytes: Bytes,
    has_new_attributes: Option<bool>,
    scratch: &mut [u8],
) -> Result<Base> {
    let mut content = Content::of_bytes(&bytes);
    let rule = context.project_rule.unwrap_or_default().for_blob();
    let encoding = context
        .request()
        .encoding
        .or(rule.encoding)
        .unwrap_or_default();
    let survey = input::survey(&mut content, Surveyor::with_encoding(encoding), false)?;
    let is_csv = context.is_csv();
    Ok(Base {
        endings: match survey.is_text() {
            true => input::count_endings(&mut content, &survey, is_csv, false, scratch)?.0,
            false => Default::default(),
        },
        stats: input::git_stats(&mut content, &survey)?,
        survey,
        has_new_attributes,
        bytes: Arc::clone(&bytes),
    })
}
