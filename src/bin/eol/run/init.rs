//! `--init`: planning a tree's policy, writing it into the `.gitattributes` at its top, and undoing
//! what git's checkout did to the files that the policy protects.

use std::collections::HashSet;

use anyhow::{Context, Result, bail};
use eol::Ending;

use super::staging::{Staging, with_wanted_endings, write_attributes};
use super::{needs, threads};
use crate::model::rule_files::GITATTRIBUTES;
use crate::model::{Config, Copies, EndingRule, Exit, Mode, RunNote, Target, Verbosity};
use crate::project::{self, Directory, Git, Project};
use crate::report::{self, NextSteps, ProgressLine, Reporter, StagedChanges};
use crate::select::{self, Candidate};
use crate::sys::{self, Stamp, escape};
use crate::tracked::policy::{self, Need, Resolver};

/// Writes the policy of the repository that holds the named directory, or else of that directory.
pub fn init(config: &Config) -> Result<Exit> {
    let named = &config.selection.named[0];
    let real = sys::real_path(named).with_context(|| format!("--init {}", escape::name(named)))?;
    let shared = Project::new().as_in_every_clone();
    let top = shared
        .staged
        .at(shared.staged.at(&real).git_top().unwrap_or(&real));
    let mut staging = config
        .updates_index
        .then(|| Staging::open(top.clone(), config))
        .transpose()?;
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
            .rule_for_name(&policy.text, "*")
            .eol
            .map_or(ending, |(own, _)| own)
    });
    let in_doubt: HashSet<_> = needs
        .into_iter()
        .filter_map(Need::into_path_in_doubt)
        .collect();
    drop(files);
    let mut staged_text = policy.text.clone();
    if staging.is_some()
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
    let mut next = NextSteps {
        top: sys::relative_to_current(top.path()),
        is_in_repository: top.repository().is_some(),
        had_staged_edits: staging
            .as_ref()
            .is_some_and(|own| has_staged_edits(&own.git)),
        staged: StagedChanges::Nothing,
    };
    // The `*` line now records `--to`. Without the flag, each file follows its own rule.
    let mut converting = config.clone();
    converting.request.target = None;
    converting.request.restores_only = staging.is_none();
    converting.selection.named = vec![next.top.clone()];
    (converting.selection.copies, converting.judged) = (Copies::Both, Copies::Both);
    let mut selected = next
        .is_in_repository
        .then(|| select::select(&converting.selection, &project, None))
        .transpose()?;
    if let (Some(selected), Some(_)) = (&mut selected, &staging)
        && let exit @ (Exit::WouldChange | Exit::Failed) =
            ask(&mut selected.candidates, &in_doubt, &project, &converting)
    {
        return Ok(exit);
    }
    if config.mode.writes() && !policy.new_lines.is_empty() {
        let text = match staging {
            Some(_) if as_read.is_none() => {
                with_wanted_endings(&project.working.at(top.path()), policy.text.clone(), false)?
            }
            _ => policy.text.clone(),
        };
        write_attributes(&path, as_read, &text, config)?;
    }
    let mut exit = report::policy(&policy, &project::shown(&path), keeps_edit, config);

    let mut has_written = config.updates_index || !policy.new_lines.is_empty();
    if let Some(selected) = selected {
        if let Some(staging) = staging.as_mut().filter(|_| config.mode.writes()) {
            let top = project.staged.at(top.path());
            staging.stage_attributes(&top, &with_wanted_endings(&top, staged_text, true)?)?;
        }
        let progress_line = ProgressLine::start(config);
        let reporter = Reporter::new(&converting);
        super::handle_files(
            selected,
            &converting,
            &project,
            &reporter,
            staging.as_mut_slice(),
        )?;
        drop(progress_line);
        has_written |= reporter.has_changed_files();
        exit = exit.max(reporter.finish(super::notes(), || None));
        if exit == Exit::Failed && staging.is_some() && config.mode.writes() {
            let error =
                "the clean-up is unfinished, so do not commit it; run it again until no file fails";
            report::notes([RunNote::Error(error.to_owned())], config);
        }
        next.staged = staging.map_or(StagedChanges::Nothing, |own| staged_since_head(&own.git));
    } else {
        exit = exit.max(report::notes(super::notes(), config));
    }
    if exit == Exit::Done && config.mode.writes() && has_written {
        next.print(config);
    }
    Ok(exit)
}

/// Makes a dry run of the `candidates` whose paths are `in_doubt`, and prints the question if one needs
/// the user's answer. The clean-up is whole or does nothing, so this comes before anything is written.
fn ask(
    candidates: &mut Vec<Candidate>,
    in_doubt: &HashSet<Vec<u8>>,
    project: &Project,
    config: &Config,
) -> Exit {
    let is_in_doubt = |candidate: &mut Candidate| {
        let path = candidate
            .input
            .file()
            .map(|file| file.path_in_repository(&candidate.path));
        path.is_some_and(|path| in_doubt.contains(&path))
    };
    let mut own = Vec::from_iter(candidates.extract_if(.., is_in_doubt));
    let mut dry_run = Config {
        mode: Mode::DryRun,
        ..config.clone()
    };
    dry_run.style.verbosity = Verbosity::Quiet;
    let reporter = Reporter::new(&dry_run);
    threads::work_through(&own, &dry_run, project, &reporter);
    candidates.append(&mut own);
    candidates.sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
    reporter.finish_with_question()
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
        .chunks_exact(2)
        .any(|change| change[0] == b"M" && !change[1].ends_with(GITATTRIBUTES.as_bytes()))
    {
        true => StagedChanges::NewEndings,
        false if records.is_empty() => StagedChanges::Nothing,
        false => StagedChanges::PolicyOnly,
    }
}
