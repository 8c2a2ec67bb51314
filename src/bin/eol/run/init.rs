//! `--init`: planning a tree's policy, writing it into the `.gitattributes` at its top, and undoing
//! what git's checkout did to the files that the policy protects.

use std::path::Path;

use anyhow::{Context, Result, bail};
use eol::Ending;

use super::{examine, needs, repository};
use crate::decide::{
    FileContext, decide_version,
    policy::{self, Resolver},
};
use crate::input::{self, Buffers, Out};
use crate::model::rule_files::GITATTRIBUTES;
use crate::model::{Config, Copies, EndingRule, Exit, Origin, Target};
use crate::project::{self, Directory, Git, Project};
use crate::report::{self, IGNORED_COMMITS, NextSteps, StagedChanges};
use crate::sys::{self, Stamp, escape};
use crate::write::index::EntryChange;
use crate::write::output;

/// Writes the policy of the repository that holds the named directory, or else of that directory.
pub fn init(config: &Config) -> Result<Exit> {
    sys::release_large_blocks();
    let named = &config.selection.named[0];
    let real = sys::real_path(named).with_context(|| format!("--init {}", escape::name(named)))?;
    let shared = Project::new().as_in_every_clone();
    let top = shared
        .staged
        .at(shared.staged.at(&real).git_top().unwrap_or(&real));
    let git = if config.updates_index {
        Some(repository::prepare_git(&top, config)?)
    } else {
        None
    };
    if let Some(command) = top
        .repository()
        .and_then(|repository| repository.operation_under_way())
    {
        bail!(
            "a {command} is under way, so nothing was written; finish or abort it, and run again"
        );
    }
    top.require_index()?;
    top.warn_of_jujutsu();
    top.repository()
        .inspect(|repository| repository.warn_of_private_exemptions());

    let path = top.path().join(GITATTRIBUTES);
    let as_read = Stamp::at(&path).ok();
    let old_text = top.own_attributes()?;
    let ending = if config.request.is_native {
        None
    } else {
        Some(catch_all_ending(config, &top)?)
    };
    let (needs, files) = needs::gather(&top, &shared, config)?;
    let policy = policy::plan(&old_text, &needs, ending, &files);
    // The staged copy gets the ending that the working file now names.
    let ending = ending.map(|ending| {
        files
            .catch_alls(&policy.text)
            .eol
            .map_or(ending, |(own, _)| own)
    });
    drop((needs, files));
    let mut staged_text = policy.text.clone();
    if git.is_some()
        && let Some(text) = staged_if_edited(&top, &old_text)?
    {
        // The user's edit is to stay unstaged, so the staged copy needs a policy of its own.
        let project = shared.as_in_every_clone_under(top.path(), text.clone());
        let (needs, files) = needs::gather(&project.staged.at(top.path()), &project, config)?;
        staged_text = policy::plan(&text, &needs, ending, &files).text;
    }
    let keeps_edit = !has_same_lines(&staged_text, &policy.text);
    let project = shared.with_attributes(
        top.path(),
        old_text,
        policy.text.clone(),
        staged_text.clone(),
    );
    drop(shared);
    sys::release_freed_memory();
    let list_rule = project
        .working
        .at(top.path())
        .rule_for(IGNORED_COMMITS.as_ref())?;
    let mut next = NextSteps {
        top: sys::relative_to_current(top.path()),
        is_in_repository: top.repository().is_some(),
        had_staged_edits: git.as_ref().is_some_and(has_staged_edits),
        staged: StagedChanges::Nothing,
        list_needs_crlf: matches!(
            list_rule.ending_rule(),
            Some((EndingRule::Ending(Ending::Crlf), _))
        ),
        git_dir: top
            .repository()
            .and_then(|repository| sys::real_path(repository.common_dir()).ok())
            .unwrap_or_default(),
    };
    if config.mode.writes() && !policy.new_lines.is_empty() {
        write_attributes(&path, as_read, &policy.text, config)?;
    }
    let mut exit = report::policy(&policy, &project::shown(&path), keeps_edit, config);

    let mut has_written = config.updates_index || !policy.new_lines.is_empty();
    if next.is_in_repository {
        // The `*` line now records `--to`. Without the flag, each file follows its own rule.
        let mut config = config.clone();
        config.request.target = None;
        config.request.restores_only = git.is_none();
        config.selection.named = vec![next.top.clone()];
        config.selection.copies = Copies::Both;
        let mut entries = Vec::new();
        if git.is_some() && config.mode.writes() {
            entries.push(attributes_entry(
                &project.staged.at(top.path()),
                staged_text,
                &config,
            )?);
        }
        let reporter = super::handle_files(&config, &project, git.as_ref(), entries)?;
        has_written |= reporter.has_changed_files();
        exit = exit.max(reporter.finish(super::notes(), || None));
        next.staged = git
            .as_ref()
            .map_or(StagedChanges::Nothing, staged_since_head);
    } else {
        exit = exit.max(report::notes(super::notes(), config));
    }
    if exit == Exit::Done && config.mode.writes() && has_written {
        next.print(config);
    }
    Ok(exit)
}

/// The ending of `--to`, else the one that `.editorconfig` gives every file, else LF.
fn catch_all_ending(config: &Config, top: &Directory) -> Result<Ending> {
    let ending = match (
        config.request.target,
        top.rule_for("*.*".as_ref())?.by_editor,
    ) {
        (Some(Target::Ending(ending)), _) | (None, Some((EndingRule::Ending(ending), _))) => {
            Some(ending)
        }
        (Some(_), _) => None,
        (None, _) => Some(Ending::Lf),
    };
    ending
        .filter(|&ending| ending != Ending::Cr)
        .context("git can check files out with LF or CRLF only; give --init one of them with --to")
}

/// Replaces the file at `path`, unless it has changed since it was stamped `as_read`.
fn write_attributes(
    path: &Path,
    as_read: Option<Stamp>,
    text: &[u8],
    config: &Config,
) -> Result<()> {
    if path.is_symlink() {
        bail!(
            "{}: git follows no link to it; put a file in its place",
            project::shown(path)
        );
    }
    let mut fill = |out: Out| input::write(out, text);
    let pending = output::prepare(path, None, &config.write_options, &mut fill)?;
    // From here on, the pending write notices a change by itself.
    if !sys::is_unchanged_since(path, as_read) {
        bail!(
            "{}: another program changed it meanwhile, so nothing was written; run again",
            project::shown(path)
        );
    }
    pending
        .persist(&config.write_options)
        .with_context(|| project::shown(path))
}

/// Writes the blob for the new `.gitattributes`, with the endings that its own rules ask for.
fn attributes_entry(top: &Directory, text: Vec<u8>, config: &Config) -> Result<EntryChange> {
    let context = FileContext {
        project_rule: Some(top.rule_for(GITATTRIBUTES.as_ref())?),
        is_index_blob: true,
        ..FileContext::plain(config, Origin::Walked, GITATTRIBUTES.as_ref())
    };
    let blob = examine::in_memory(context, None, text.clone().into(), Buffers::new().split().1)?;
    let bytes = match decide_version(&blob).edit {
        Some(edit) => edit.apply(&text)?,
        None => text,
    };
    Ok(EntryChange {
        path: GITATTRIBUTES.into(),
        old: None,
        new: top.write_blob(&bytes)?,
    })
}

/// The staged copy of the `.gitattributes` at `top`, if that differs from its `working` text. An
/// untracked one has an empty copy.
fn staged_if_edited(top: &Directory, working: &[u8]) -> Result<Option<Vec<u8>>> {
    let staged = top
        .staged_blob(GITATTRIBUTES.as_ref())
        .map(|id| top.read_blob(id))
        .transpose()?
        .unwrap_or_default();
    Ok((!has_same_lines(&staged, working)).then_some(staged))
}

fn has_same_lines(one: &[u8], other: &[u8]) -> bool {
    eol::convert(one, Ending::Lf) == eol::convert(other, Ending::Lf)
}

/// Whether the user has staged more than line endings and attributes. The commit would hold that
/// too.
fn has_staged_edits(git: &Git) -> bool {
    #[rustfmt::skip]
    let arguments = [
        "diff-index", "--cached", "--ita-invisible-in-index", "--ignore-cr-at-eol", "--raw", "--numstat",
        "-z", "HEAD", "--",
    ];
    let diff = git.run(&arguments, b"").unwrap_or_default();
    let mut records = project::records(&diff);
    while let Some(record) = records.next() {
        let (is_edit, path) = if record.starts_with(b":") {
            // `:OLD_MODE NEW_MODE ...`, and then a path. A missing file's mode is 000000.
            let has_new_mode = record.get(1..7) != record.get(8..14);
            (has_new_mode, records.next().unwrap_or_default())
        } else {
            // `ADDED\tDELETED\tPATH`.
            (!record.starts_with(b"0\t0\t"), record)
        };
        if is_edit && !path.ends_with(GITATTRIBUTES.as_bytes()) {
            return true;
        }
    }
    false
}

fn staged_since_head(git: &Git) -> StagedChanges {
    // Before the first commit this fails, and no stored file can have changed.
    let Ok(diff) = git.run(
        &[
            "diff-index",
            "--cached",
            "--name-status",
            "-z",
            "HEAD",
            "--",
        ],
        b"",
    ) else {
        return StagedChanges::PolicyOnly;
    };
    let records: Vec<_> = project::records(&diff).collect();
    match records
        .chunks(2)
        .any(|change| change[0] == b"M" && change.get(1) != Some(&GITATTRIBUTES.as_bytes()))
    {
        true => StagedChanges::NewEndings,
        false if records.is_empty() => StagedChanges::Nothing,
        false => StagedChanges::PolicyOnly,
    }
}
