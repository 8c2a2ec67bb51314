//! The repositories that `--fix`, `--index` and `--since` work in.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::staging::Staging;
use crate::model::{Config, Copies, RepositoryState, Selection};
use crate::project::{Changes, Compared, Directories, Directory, Project};
use crate::select::Candidate;
use crate::sys::{self, escape};

/// The project of a run: under `--since`, with only the files that have changed.
pub(super) fn limited_to_changes(project: Project, config: &Config) -> Result<Project> {
    let selection = &config.selection;
    let revision = match &selection.since {
        Some(revision) if !selection.named.is_empty() => revision,
        _ => return Ok(project),
    };
    let flag = || format!("--since {}", escape::text(revision));
    let top = common_top(selection, &project.working).with_context(flag)?;
    let repository = top.repository().expect("a top has a repository");
    let compared = Compared {
        index: config.judged != Copies::Working,
        working_tree: config.judged != Copies::Staged,
        ignored: !selection.use_ignore_files,
    };
    Ok(project.with_changes(Changes::since(repository, revision, compared).with_context(flag)?))
}

/// Opens each repository that one of the `candidates` lies in.
pub(super) fn open_each(
    candidates: &[Candidate],
    project: &Project,
    config: &Config,
) -> Result<Vec<Staging>> {
    let tops: BTreeSet<_> = candidates
        .iter()
        .filter_map(|candidate| candidate.input.file()?.directory.git_top())
        .collect();
    tops.into_iter()
        .map(|top| Staging::open(project.working.at(top), config))
        .collect()
}

/// The state of the repository that all the named paths lie in, if they lie in one.
pub(super) fn state(selection: &Selection, project: &Project) -> Option<RepositoryState> {
    if selection.follow {
        return None;
    }
    let top = common_top(selection, &project.working).ok()?;
    let repository = top.repository()?;
    // Only a pattern with no literal part matches this name.
    let rule = top.rule_for("*.*".as_ref()).unwrap_or_default();
    let git = rule
        .git
        .left_alone
        .or(rule.git.eol.map(|(_, line)| line))
        .or(rule.git.text.map(|(_, line)| line));
    Some(RepositoryState {
        is_jujutsu: top.is_jujutsu_top(),
        setting: repository.eol_setting(),
        catch_alls: [git, rule.by_editor.map(|(_, line)| line)],
        is_native: rule.git.text.is_some() && rule.git.eol.is_none(),
        top: sys::relative_to_current(top.path()),
    })
}

/// The top of the repository that all the named paths lie in.
pub(super) fn common_top(
    selection: &Selection,
    directories: &Directories,
) -> Result<Arc<Directory>> {
    let mut common: Option<Arc<Directory>> = None;
    let parents: HashSet<_> = selection
        .named
        .iter()
        .map(|path| {
            path.ancestors()
                .find(|start| start.is_dir() && !(start == path && path.is_symlink()))
                .unwrap_or(".".as_ref())
        })
        .collect();
    for parent in parents {
        let directory = directories.at(&sys::real_path(parent)?);
        let Some(top) = directory.git_top() else {
            bail!(
                "{} is not in a git repository; run eol inside one",
                escape::name(parent)
            );
        };
        if common.as_ref().is_some_and(|common| common.path() != top) {
            bail!("the paths lie in several repositories; run eol in each");
        }
        common = Some(directories.at(top));
    }
    common.context("no path is named")
}
