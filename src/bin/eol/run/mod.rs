//! A whole run. This layer joins the steps, which do not know each other, and hands each one's
//! value to the next.

mod ahead;
mod context;
mod decoding;
mod destination;
mod diff;
mod dispatch;
mod examine;
mod explain;
mod file;
mod init;
mod job;
mod needs;
mod output_directory;
mod repository;
mod stored;
mod stream;
#[cfg(test)]
mod tests;
mod threads;

use anyhow::{Context, Result, bail};

use crate::model::{BomChoice, Config, Exit, Mode, Origin, RunNote};
use crate::project::{self, Git, Project};
use crate::report::{ProgressLine, Reporter};
use crate::select::{self, Candidate, Selected};
use crate::sys::escape;
use crate::write::{self, index::EntryChange};
pub use examine::dominant_ending;
pub use init::init;

/// Selects the files, handles each, and reports.
pub fn run(config: &Config) -> Result<Exit> {
    let named = &config.selection.named;
    if matches!(config.mode, Mode::Output(_)) && (named.len() != 1 || named[0].is_dir()) {
        bail!(
            "--output takes one input, and no directory, unless it names a directory; end it in / for that"
        );
    }
    let project = Project::new();
    let mut git = None;
    if config.updates_index && !config.selection.named.is_empty() {
        let top = repository::common_top(&config.selection, &project.working).context("--index")?;
        git = Some(repository::prepare_git(&top, config)?);
    }
    let project = repository::limited_to_changes(project, &config.selection)?;
    let reporter = handle_files(config, &project, git.as_ref(), Vec::new())?;
    Ok(reporter.finish(notes(), || repository::state(&config.selection, &project)))
}

/// The steps of every run, up to the end of the report. With `git`, the index then gets the
/// `entries` and those of the files.
fn handle_files<'a>(
    config: &'a Config,
    project: &Project,
    git: Option<&Git>,
    mut entries: Vec<EntryChange>,
) -> Result<Reporter<'a>> {
    let _progress_line = ProgressLine::start(config);
    let Selected {
        candidates,
        passed_over,
    } = select::select(&config.selection, project)?;
    if config.is_restoring() {
        require_history(&candidates, "--to committed")?;
    } else if config.request.bom == Some(BomChoice::Committed) {
        require_history(&candidates, "--bom committed")?;
    }
    let reporter = Reporter::new(config);
    if let Some(output) = &config.output_directory {
        reporter.add_leftovers(&output_directory::prepare(&candidates, output, config)?);
    }
    if let Some(warning) = select::warning(&config.selection)? {
        reporter.note(&warning);
    }
    reporter.add_passed_over(passed_over);
    entries.extend(threads::work_through(
        &candidates,
        config,
        project,
        &reporter,
    ));
    if let Some(git) = git {
        drop(candidates);
        write::index::update(git, entries, &config.write_options)?;
    }
    Ok(reporter)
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
        origin,
        input,
        ..
    } in candidates
    {
        let directory = input.file().map(|file| &file.directory);
        if *origin == Origin::Stream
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
