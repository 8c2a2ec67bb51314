//! A whole run. This layer joins the steps, which do not know each other, and hands each one's
//! value to the next.

mod ahead;
mod context;
mod copies;
mod decoding;
mod describe;
mod destination;
mod diff;
mod dispatch;
mod examine;
mod explain;
mod file;
mod flip;
mod init;
mod job;
mod needs;
mod output_directory;
mod plain;
mod repair;
mod repository;
mod sieve;
mod staging;
mod stream;
#[cfg(test)]
mod tests;
mod threads;

use anyhow::{Context, Result, bail};

use crate::model::{BomChoice, Config, Copies, Exit, Format, Handling, Mode, RunNote, Verbosity};
use crate::project::{self, Project};
use crate::report::{self, ProgressLine, Reporter};
use crate::select::{self, Candidate, Selected};
use crate::sys::escape;
use crate::write;
pub use examine::dominant_ending;
pub use init::init;
use sieve::Sieve;
use staging::Staging;

/// Selects the files, handles each, and reports.
pub fn run(config: &Config) -> Result<Exit> {
    let named = &config.selection.named;
    if matches!(config.mode, Mode::Output(_)) && (named.len() != 1 || named[0].is_dir()) {
        bail!(
            "--output takes one input, and no directory, unless it names a directory; end it in / for that"
        );
    }
    let project = Project::new();
    let mut repositories = Vec::new();
    if config.updates_index && config.judged != Copies::Working && !named.is_empty() {
        let top = repository::common_top(&config.selection, &project.working).context("--index")?;
        repositories.push(Staging::open(top, config)?);
    }
    let project = repository::limited_to_changes(project, config)?;
    let progress_line = ProgressLine::start(config);
    let reporter = Reporter::new(config);
    let selected = match Sieve::new(config, &project, &reporter) {
        Some(sieve) => {
            let selected = select::select(
                &config.selection,
                &project,
                Some(&|found| sieve.sift(found)),
            )?;
            sieve.finish();
            selected
        }
        None => select::select(&config.selection, &project, None)?,
    };
    if config.updates_index && config.judged == Copies::Working {
        repositories = repository::open_each(&selected.candidates, &project, config)?;
    }
    handle_files(selected, config, &project, &reporter, &mut repositories)?;
    drop(progress_line);
    let exit = reporter.finish(notes(), || repository::state(&config.selection, &project));
    if exit == Exit::Done
        && config.writes_lines
        && config.mode.writes()
        && config.judged != Copies::Both
    {
        return confirm_fix(config);
    }
    Ok(exit)
}

/// Runs the check that `--fix` is to satisfy, so that status 0 means that it passes.
fn confirm_fix(fix: &Config) -> Result<Exit> {
    let mut check = Config {
        mode: Mode::Check,
        updates_index: false,
        writes_lines: false,
        answer: None,
        ..fix.clone()
    };
    (check.selection.copies, check.selection.lists_passed_over) = (fix.judged, false);
    (check.style.format, check.style.verbosity) = (Format::Text, Verbosity::Quiet);
    let exit = run(&check)?;
    if exit == Exit::WouldChange {
        let note =
            "the check still fails; if you have edited a rule file, stage that and run again";
        report::notes([RunNote::Note(note.to_owned())], fix);
    }
    Ok(exit)
}

/// The steps of every run, up to the end of the report. The `repositories` then get their lines of
/// attributes and their new entries.
fn handle_files(
    selected: Selected,
    config: &Config,
    project: &Project,
    reporter: &Reporter,
    repositories: &mut [Staging],
) -> Result<()> {
    let Selected {
        candidates,
        passed_over,
    } = selected;
    if config.is_restoring() {
        require_history(&candidates, "--to committed")?;
    } else if config.request.bom == Some(BomChoice::Committed) {
        require_history(&candidates, "--bom committed")?;
    }
    if let Some(output) = &config.output_directory {
        reporter.add_leftovers(&output_directory::prepare(&candidates, output, config)?);
    }
    if let Some(warning) = select::warning(&config.selection)? {
        reporter.note(&warning);
    }
    reporter.add_passed_over(passed_over);
    for change in threads::work_through(&candidates, config, project, reporter) {
        let is_own = |own: &&mut Staging| own.top.git_top() == change.directory.git_top();
        if let Some(repository) = repositories.iter_mut().find(is_own) {
            repository.add(change);
        }
    }
    drop(candidates);
    for repository in repositories {
        repository.finish(project, config)?;
    }
    Ok(())
}

/// The notes that are about the run as a whole.
fn notes() -> impl Iterator<Item = RunNote> {
    project::take_notes()
        .into_iter()
        .chain(write::flush_note().map(RunNote::Note))
}

/// Fails before any file is touched, unless every one has a `HEAD` to be compared with.
fn require_history(candidates: &[Candidate], flag: &str) -> Result<()> {
    let mut last_top = None;
    for Candidate {
        path,
        handling,
        input,
        ..
    } in candidates
    {
        let directory = input.file().map(|file| &file.directory);
        if *handling == Handling::Stream
            || directory.is_some_and(|directory| directory.git_top().is_none())
        {
            let name = escape::name(path);
            bail!(
                "{flag} takes files in a git repository, and {name} is none; say what you want instead"
            );
        }
        if let Some(directory) = directory.filter(|directory| directory.git_top() != last_top) {
            directory.require_head()?;
            last_top = directory.git_top();
        }
    }
    Ok(())
}
