//! Gathering what each file needs of `--init`: every file of the index as git stores it, and the
//! untracked files that `git add` would find.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use rayon::prelude::*;

use super::context::is_backup;
use super::copies::{Blob, bytes_if_stored_as, with_copies};
use super::examine::Source;
use crate::decide::{FileContext, Version};
use crate::input::{self, Buffers, Content, End};
use crate::model::failure::Cannot;
use crate::model::{
    Config, Copies, GitRule, GitStats, Handling, PassedOver, Request, Selection, Status,
};
use crate::project::{self, Directory, ObjectId, Project, Proposal};
use crate::select::{self, Candidate, Input, RegularFile};
use crate::sys;
use crate::tracked;
use crate::tracked::policy::{Need, Resolver};

const FILES_AT_A_TIME: usize = 8192;
/// A thread takes at least this many files for each set of buffers that it makes.
const FILES_FOR_A_BUFFER: usize = 64;

/// The files that the needs are of, in their order.
pub(super) struct Files {
    top: Arc<Directory>,
    names: Vec<(Arc<Directory>, OsString)>,
}

/// The needs of the tree at `top`. A policy that overlooked a file could make git damage it, so a
/// file that cannot be read fails the whole.
pub(super) fn gather(
    top: &Arc<Directory>,
    project: &Project,
    config: &Config,
) -> Result<(Vec<Need>, Files)> {
    let selection = Selection {
        named: vec![top.path().to_owned()],
        use_ignore_files: config.selection.use_ignore_files,
        ..Selection::default()
    };
    // The directories of this walk are freed with it.
    let untracked = untracked_files(top, &selection, &project.as_in_every_clone())?;

    let (mut needs, mut names) = (Vec::new(), Vec::new());
    let mut add_needs = |part: &[Candidate]| {
        let find = |buffers: &mut Buffers, candidate: &Candidate| {
            need_of(candidate, top, project, config, buffers)
                .with_context(|| project::shown(&candidate.path))
        };
        let found: Vec<_> = sys::threads::in_pool(sys::threads::count(), || {
            part.par_iter()
                .with_min_len(FILES_FOR_A_BUFFER)
                .map_init(Buffers::new, find)
                .collect()
        });
        for (candidate, need) in part.iter().zip(found) {
            if let (Some(need), Some(file)) = (need?, candidate.input.file()) {
                needs.push(need);
                names.push((
                    Arc::clone(&file.directory),
                    file.name(&candidate.path).to_owned(),
                ));
            }
        }
        anyhow::Ok(())
    };
    if top.repository().is_some() {
        let staged = Selection {
            copies: Copies::Staged,
            lists_passed_over: true,
            ..selection
        };
        let mut part = Vec::new();
        select::each_staged(&staged, project, &mut |candidate| {
            part.push(candidate);
            if part.len() == FILES_AT_A_TIME {
                add_needs(&std::mem::take(&mut part))?;
            }
            Ok(())
        })?;
        add_needs(&part)?;
    }
    add_needs(&untracked)?;
    for name in top.names_in_rules()? {
        let name = OsString::from(name);
        needs.push(Need::placeholder(
            &top.rule_for(&name)?,
            &top.location_of(&name, Some(top)),
            top.key().len(),
        ));
        names.push((Arc::clone(top), name));
    }
    Ok((
        needs,
        Files {
            top: Arc::clone(top),
            names,
        },
    ))
}

/// What a walk of `top` finds, less the files that git tracks and those of other repositories.
fn untracked_files(
    top: &Directory,
    selection: &Selection,
    project: &Project,
) -> Result<Vec<Candidate>> {
    let is_untracked = |candidate: &Candidate| {
        candidate.input.file().is_none_or(|file| {
            file.directory.git_top() == top.git_top()
                && !file.directory.has_blob(file.name(&candidate.path))
        })
    };
    let sift = |found| Some(found).filter(is_untracked);
    Ok(select::select(selection, project, Some(&sift))?.candidates)
}

fn need_of(
    candidate: &Candidate,
    top: &Arc<Directory>,
    project: &Project,
    config: &Config,
    buffers: &mut Buffers,
) -> Result<Option<Need>> {
    let path = &candidate.path;
    let (file, blob) = match &candidate.input {
        Input::File(file) => (file, None),
        Input::Tracked(file) => (
            &file.staged,
            Some(
                file.blob
                    .context("it has a merge conflict; resolve that first")?,
            ),
        ),
        Input::Decided(status) => match &**status {
            Status::Failed(message) => bail!("{message}"),
            Status::Blocked(problem) => bail!("{problem}"),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    let name = file.name(path);
    let mut passed_over = file.passed_over;
    if blob.is_none() && config.selection.use_ignore_files {
        passed_over = file
            .directory
            .hiding_line(name, Some(top))?
            .map(PassedOver::Ignored);
    }
    let exists = |path: &Path| path.exists() || file.directory.tracks(sys::last_name(path), false);
    if is_backup(path, &config.write_options, exists) {
        passed_over = Some(PassedOver::Backup);
    }
    let rule = file.directory.rule_for(name)?;
    let defaults = Config::from(Request::default());
    let context = |rule| FileContext {
        project_rule: Some(rule),
        passed_over,
        ..FileContext::plain(&defaults, Handling::Careful, path)
    };
    let (buffer, scratch) = buffers.split();
    let top_len = top.key().len();
    let mut staged = None;
    if let Some(id) = blob {
        let unchanged = unchanged_bytes(path, file, id, buffer);
        let is_unchanged = unchanged.is_some();
        let bytes = unchanged.map_or_else(|| file.directory.read_blob(id), Ok)?;
        let blob = staged.insert(Blob::of(context(rule.for_blob()), id, bytes)?);
        blob.examine(file, scratch)?;
        // Only a protected file may have CRLF of its own, which is yet to be stored.
        let is_protected = tracked::kind(&blob.text).is_protected();
        if !is_protected || is_unchanged || !file.is_on_disk(path) {
            let survey = &blob.text.survey;
            let stats = if is_protected {
                input::git_stats(&mut Content::of_bytes(&blob.bytes), survey)?
            } else {
                GitStats::from_survey(survey)
            };
            let mut need = Need::of_text(&blob.text, stats, top_len);
            need.is_unchanged = is_unchanged;
            return Ok(Some(need));
        }
    }
    let opened = sys::open_for_reading(path).context(Cannot::Read)?;
    let mut source = Source {
        content: Content::new(&opened, End::Unknown, buffer),
        file: Some(file),
    };
    let mut working = Version::surveyed(context(rule), source.survey(&context(rule))?);
    working.location = Some(file.location(path));
    source.examine(&mut working, scratch)?;
    with_copies(
        project,
        file,
        Some((&working, &mut source.content)),
        staged.as_ref(),
        scratch,
        |file| Ok(Some(Need::of(file, top_len))),
    )
}

/// The bytes of the working `file` at `path`, if it is there and equals the blob `id`.
fn unchanged_bytes(
    path: &Path,
    file: &RegularFile,
    id: ObjectId,
    buffer: &mut [u8],
) -> Option<Vec<u8>> {
    path.symlink_metadata().ok().filter(|meta| meta.is_file())?;
    let opened = sys::open_for_reading(path).ok()?;
    bytes_if_stored_as(id, file, &mut Content::new(&opened, End::Unknown, buffer)).ok()?
}

impl Resolver for Files {
    fn rule_for_name(&self, text: &[u8], name: &str) -> GitRule {
        Proposal::new(&self.top, text).rule_for(&self.top, name.as_ref(), false)
    }

    fn rules_under(&self, text: &[u8]) -> Box<dyn Fn(usize, bool) -> GitRule + '_> {
        let proposal = Proposal::new(&self.top, text);
        Box::new(move |at, ignores_case| {
            proposal.rule_for(&self.names[at].0, &self.names[at].1, ignores_case)
        })
    }
}
