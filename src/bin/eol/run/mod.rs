//! A whole run. This layer joins the steps, which do not know each other, and hands each one's
//! value to the next.

mod examine;
mod file;
mod stream;
mod threads;

use anyhow::{Result, bail};

use crate::model::{Config, Exit, Mode, progress};
use crate::report::{ProgressLine, Reporter};
use crate::select;
pub use examine::dominant_ending;

/// Selects the files, takes each through its chain, and reports.
pub fn run(config: &Config) -> Result<Exit> {
    let named = &config.selection.named;
    if matches!(config.mode, Mode::Output(_)) && (named.len() != 1 || named[0].is_dir()) {
        bail!("--output takes one input, and no folder; for several, use --stdout");
    }
    let progress_line = ProgressLine::start(config);
    let candidates = select::candidates(&config.selection)?;
    progress::TOTAL.add(candidates.len());

    let reporter = Reporter::new(config);
    threads::work_through(&candidates, config, &reporter);
    drop(progress_line);
    let exit = reporter.finish();
    // Freeing every path one by one would only delay the exit.
    std::mem::forget(candidates);
    Ok(exit)
}
