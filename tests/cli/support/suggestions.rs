//! Finding the commands that a run suggests.

use super::{Run, Tree};

/// The command that `run` gives to fix its findings, or else the last that it tells the user to run.
pub fn command_in(run: &Run) -> String {
    let said = String::from_utf8_lossy(&run.0.stderr);
    let split = said
        .split_once("to fix, run: ")
        .or(said.rsplit_once(", run: "));
    let (_, rest) = split.unwrap_or_else(|| panic!("no command in {}", run.err()));
    rest.split_inclusive('\n').next().unwrap().to_owned()
}

/// The condition of the command for the project's owner.
pub const EVERYONE: &str = "every clone";
/// The conditions of the two commands for files whose right bytes only the user knows.
pub const NOT_MINE: &str = "to take git's endings and keep your edits";
pub const MINE: &str = "to keep the endings on disk";

/// The command that follows `condition` in what a run has `said`, if that has one.
pub fn command_for(condition: &str, said: &[u8]) -> Option<String> {
    let said = String::from_utf8_lossy(said);
    let line = said
        .lines()
        .find(|line| line.contains(condition) && line.contains(", run: "))?;
    Some(line.split_once(", run: ")?.1.to_owned())
}

/// Runs the check `script`, and returns the command that it gives for `condition`.
#[track_caller]
pub fn answer(tree: &Tree, script: &str, condition: &str) -> String {
    let run = tree.git(script);
    command_for(condition, &run.0.stderr)
        .unwrap_or_else(|| panic!("no {condition:?} in {}", run.err()))
}
