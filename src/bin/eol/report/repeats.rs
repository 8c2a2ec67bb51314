//! Holding back the lines that say the same of one file after another.

use std::collections::BTreeMap;

use super::console::Console;
use crate::model::{Config, Format, Mode, Outcome, Status, Verbosity, counted};

/// For how many files the same words are printed.
const MAX_SHOWN: u64 = 20;

/// How many files there have been, by what became of them and by the words about them.
#[derive(Default)]
pub struct Repeats(BTreeMap<(&'static str, String), u64>);

impl Repeats {
    /// Counts `outcome`, of which `words` are to be said, and returns whether its line is left out.
    pub fn holds_back(&mut self, outcome: &Outcome, words: &str, config: &Config) -> bool {
        let style = &config.style;
        let what = match outcome.status() {
            _ if style.verbosity == Verbosity::Verbose => return false,
            Status::Failed(_) => "failed",
            _ if style.format != Format::Text || config.is_init => return false,
            Status::Converted(_) => "converted",
            _ if config.mode == Mode::DryRun => "would change",
            // A program that reads the findings needs them all.
            _ if config.mode == Mode::Check && style.is_stdout_terminal => "would change",
            _ => return false,
        };
        let words = words.to_owned();
        let count = self.0.entry((what, words)).or_default();
        *count += 1;
        *count > MAX_SHOWN
    }

    pub fn print(&self, console: &mut Console) {
        for ((what, _), count) in &self.0 {
            if *count > MAX_SHOWN {
                let files = counted(count - MAX_SHOWN, "more file");
                console.message(&format!(
                    "{files} {what} for the same reason, which -v lists"
                ));
            }
        }
    }
}
