//! What a CI system is told of one file.

use std::path::PathBuf;

use crate::model::{Config, Handling, Mode, Outcome, Status};
use crate::sys;

pub struct Finding {
    /// From the top of the CI system's checkout, where that is known.
    pub path: PathBuf,
    /// The first line that changes. A failure has none.
    pub line: Option<u64>,
    pub level: Level,
    pub reason: String,
}

#[derive(Clone, Copy)]
pub enum Level {
    Error,
    Warning,
    Notice,
}

impl Finding {
    pub fn from_outcome(outcome: &Outcome, config: &Config) -> Option<Finding> {
        let level = match outcome.status() {
            Status::Failed(_) | Status::Blocked(_) => Level::Error,
            Status::Differs(_) if config.mode == Mode::Check => Level::Error,
            Status::Differs(_) => Level::Warning,
            Status::Converted(_) => Level::Notice,
            Status::Unchanged | Status::Skipped(_) => return None,
        };
        let placed = match &config.style.workspace {
            Some(workspace) if outcome.handling != Handling::Stream => {
                sys::path_within(workspace, &outcome.path)
            }
            _ => None,
        };
        Some(Finding {
            path: placed.unwrap_or_else(|| {
                outcome
                    .path
                    .strip_prefix(".")
                    .unwrap_or(&outcome.path)
                    .to_owned()
            }),
            line: outcome.change().map(|change| change.line),
            level,
            reason: outcome.reason()?,
        })
    }
}
