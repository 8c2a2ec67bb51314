//! The one repository that `--index` and `--since` work in.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use crate::model::{Config, Copies, RepositoryState, Selection};
use crate::project::{Changes, Compared, Directories, Directory, Git, Project};
use crate::sys::{self, escape};
use crate::write::index;

/// The project of a run: under `--since`, with only the files that have changed.
pub(super) fn limited_to_changes(project: Project, selection: &Selection) -> Result<Project> {
    let revision = match &selection.since {
        Some(revision) if !selection.named.is_empty() => revision,
        _ => return Ok(project),
    };
    let flag = || format!("--since {}", escape::text(revision));
    let top = common_top(selection, &project.working).with_context(flag)?;
    let repository = top.repository().expect("a top has a repository");
    let compared = Compared {
        index: selection.copies != Copies::Working,
        working_tree: selection.copies != Copies::Staged,
        ignored: !selection.use_ignore_files,
    };
    Ok(project.with_changes(Changes::since(repository, revision, compared).with_context(flag)?))
}

/// Git for the repository at `top`. Fails if the run could not update the index.
pub(super) fn prepare_git(top: &Directory, config: &Config) -> Result<Git> {
    let git = top
        .repository()
        .context("--index needs a git repository; leave it out, or run git init")?
        .git()?;
    git.require_version()?;
    top.warn_of_jujutsu();
    if config.mode.writes() {
        index::ensure_writable(&git)?;
    }
    top.require_index()?;
    Ok(git)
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
    let mut policy = git.map_or(
        ".gitattributes has no * rule".to_owned(),
        ToString::to_string,
    );
    policy.extend(rule.by_editor.map(|(_, line)| format!("; {line}")));
    let from_here = sys::relative_to_current(top.path());
    let private = repository.info_attributes_path();
    let private_attributes = match private.strip_prefix(top.path()) {
        Ok(below) if from_here == Path::new(".") => below.to_owned(),
        Ok(below) => from_here.join(below),
        Err(_) => private.clone(),
    };
    Some(RepositoryState {
        is_busy: repository.operation_under_way().is_some(),
        is_jujutsu: top.is_jujutsu_top(),
        setting: repository.eol_setting(),
        policy,
        is_native: rule.git.text.is_some() && rule.git.eol.is_none(),
        private_attributes,
        top: from_here,
        real_top: top.path().to_owned(),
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
