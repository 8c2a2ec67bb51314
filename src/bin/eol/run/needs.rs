//! Gathering what each file needs of `--init`: every file of the index as git stores it, and the
//! untracked files that `git add` would find.

use std::ffi::OsString;
use std::fs::Metadata;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use rayon::prelude::*;

use super::context::is_backup;
use super::examine::Source;
use super::stored;
use crate::decide::policy::{Need, Resolver, attribute_line};
use crate::decide::{File, FileContext, Version};
use crate::input::{Buffers, Content, End};
use crate::model::failure::Cannot;
use crate::model::{Config, Copies, GitRule, Origin, PassedOver, Request, Selection, Status};
use crate::project::{self, Directory, Project, Proposal};
use crate::select::{self, Candidate, Input};
use crate::sys;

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
    let mut walked = select::select(selection, project)?.candidates;
    walked.retain(|candidate| {
        candidate.input.file().is_none_or(|file| {
            file.directory.git_top() == top.git_top()
                && !file.directory.has_blob(file.name(&candidate.path))
        })
    });
    walked.shrink_to_fit();
    Ok(walked)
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
    let mut defaults = Config::from(Request {
        restores_only: true,
        ..Request::default()
    });
    defaults.selection.copies = Copies::Both;
    let context = FileContext {
        project_rule: Some(if blob.is_some() {
            rule.for_blob()
        } else {
            rule
        }),
        passed_over,
        ..FileContext::plain(&defaults, Origin::Walked, path)
    };

    let top_len = top.key().len();
    let (buffer, scratch) = buffers.split();
    let mut versions = File::default();
    if let Some(id) = blob {
        let bytes = Arc::new(file.directory.read_blob(id)?);
        let mut source = Source {
            content: Content::of_bytes(&bytes),
            file: Some(file),
        };
        let context = FileContext {
            is_index_blob: true,
            ..context.clone()
        };
        versions.staged = Some(Version {
            bytes: Some(Arc::clone(&bytes)),
            ..examined(&mut source, context, scratch)?
        });
        let need = attribute_line(&versions, top_len);
        let is_other_file = |meta: Metadata| meta.is_file() && meta.len() != bytes.len() as u64;
        if !(need.depends_on_bytes() && path.symlink_metadata().is_ok_and(is_other_file)) {
            return Ok(Some(need));
        }
    }
    let opened = sys::open_for_reading(path).context(Cannot::Read)?;
    let mut source = Source {
        content: Content::new(&opened, End::Unknown, buffer),
        file: Some(file),
    };
    versions.working = Some(examined(&mut source, context, scratch)?);
    if blob.is_some() {
        stored::Reader {
            project,
            place: file,
        }
        .complete(&mut versions, Some(&mut source), scratch)?;
    }
    Ok(Some(attribute_line(&versions, top_len)))
}

/// Examines a version, with what git would see in it under any attributes.
fn examined<'a>(
    source: &mut Source,
    context: FileContext<'a>,
    scratch: &mut [u8],
) -> Result<Version<'a>> {
    let mut version = source.version(context, scratch)?;
    if version.kind().is_protected() || !version.class.protections.is_empty() {
        source.read_git_stats(&mut version)?;
    }
    Ok(version)
}

impl Resolver for Files {
    fn catch_alls(&self, text: &[u8]) -> GitRule {
        // Only a pattern with no literal part matches a file that is called `*`.
        Proposal::new(&self.top, text).rule_for(&self.top, "*".as_ref(), false)
    }

    fn rules_under(&self, text: &[u8]) -> Box<dyn Fn(usize, bool) -> GitRule + '_> {
        let proposal = Proposal::new(&self.top, text);
        Box::new(move |at, ignores_case| {
            proposal.rule_for(&self.names[at].0, &self.names[at].1, ignores_case)
        })
    }
}
