//! What `--init` says: the lines that it added, and the commands to run next.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::console::{Console, Label, labelled};
use crate::model::{Config, Exit, Policy, Verbosity, counted};
use crate::sys::{self, escape, shell};

/// The clean-up shows this many lines of the policy, so that all that it prints fits in 30.
const MAX_POLICY_LINES: usize = 8;

/// Reports the `policy` for the file that is shown as `file`. `keeps_edit` says that the file
/// has an edit which stays unstaged.
pub fn policy(policy: &Policy, file: &str, keeps_edit: bool, config: &Config) -> Exit {
    if config.style.verbosity == Verbosity::Quiet {
        return Exit::Done;
    }
    let mut console = Console::new(&config.style);
    let is_brief = config.updates_index && config.style.verbosity != Verbosity::Verbose;
    let shown = if is_brief {
        MAX_POLICY_LINES
    } else {
        usize::MAX
    };
    for line in policy.new_lines.iter().take(shown) {
        console.finding(line);
    }
    if let Some(ending) = policy.new_checkout
        && config.request.target.is_none()
    {
        let message = format!(
            "every checkout now gets {ending}, where Windows had CRLF and other systems LF; to keep that, use eol --init --to native"
        );
        labelled(&mut console, Label::Note, file, &message);
    }
    print_out_of_reach(policy, is_brief, &mut console);
    if keeps_edit {
        labelled(
            &mut console,
            Label::Note,
            file,
            "only the new lines are staged, and your own changes to it are not",
        );
    }
    let mut lines = counted(policy.new_lines.len() as u64, "line");
    if policy.new_lines.len() > shown {
        lines += &format!(" (the first {shown} are above)");
    }
    console.message(&if policy.new_lines.is_empty() {
        format!("{file} needs no new line")
    } else if config.mode.writes() {
        format!("wrote {lines} to {file}")
    } else {
        format!("would write {lines} to {file}")
    });
    if config.style.verbosity == Verbosity::Verbose {
        for (what, count) in &policy.protected {
            console.message(&format!("kept as git stores them: {what} ({count})"));
        }
    }
    super::close(console, Exit::Done)
}

/// Prints a note for each line in a subdirectory's own file that makes git change what must stay.
fn print_out_of_reach(policy: &Policy, is_brief: bool, console: &mut Console) {
    let mut by_line: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (path, line) in &policy.out_of_reach {
        by_line
            .entry(line.to_string())
            .or_default()
            .push(escape::name(sys::path_from_bytes(path)));
    }
    let most = if is_brief { 2 } else { usize::MAX };
    for (line, mut paths) in by_line.into_iter().take(most) {
        if paths.len() > most {
            let more = paths.split_off(most).len();
            paths.push(format!("and {more} more (-v)"));
        }
        let message = format!(
            "no line at the top can outrank this one; git will change {}; mark those files -text below it",
            paths.join(", ")
        );
        labelled(console, Label::Note, &line, &message);
    }
}

/// What the user is to do after `--init`.
pub struct NextSteps {
    /// The top of the tree, from the current directory.
    pub top: PathBuf,
    pub is_in_repository: bool,
    /// The user had staged edits of their own.
    pub had_staged_edits: bool,
    /// What the index now has that `HEAD` lacks.
    pub staged: StagedChanges,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StagedChanges {
    Nothing,
    /// No file that was committed before has other endings.
    PolicyOnly,
    NewEndings,
}

impl NextSteps {
    pub fn print(&self, config: &Config) {
        if config.style.verbosity == Verbosity::Quiet {
            return;
        }
        let mut console = Console::new(&config.style);
        let top = shell::path(&self.top);
        let is_inside = self.top.is_relative();
        if !self.is_in_repository {
            console.message(&format!("next, run: eol {top}"));
        } else if !config.updates_index {
            let path = if is_inside {
                String::new()
            } else {
                format!(" {top}")
            };
            let to = if config.request.is_native {
                " --to native"
            } else {
                ""
            };
            console.message(&format!("next, run: eol --init --index{to}{path}"));
        } else if self.had_staged_edits {
            console.message("the clean-up is staged, and so are edits of your own, which a commit would hold too");
        } else if self.staged != StagedChanges::Nothing {
            let subject = match self.staged {
                StagedChanges::PolicyOnly => "Set the line endings in .gitattributes",
                _ => "Normalise line endings",
            };
            console.message(&format!(
                "next, run: {} commit -m \"{subject}\"",
                self.git()
            ));
        }
        if self.staged == StagedChanges::NewEndings {
            console.message(
                "then see \"Hide a clean-up from git blame\" in the manual's recipes (man eol)",
            );
        }
        console.flush();
    }

    fn git(&self) -> String {
        if self.top == Path::new(".") {
            "git".to_owned()
        } else {
            format!("git -C {}", shell::path(&self.top))
        }
    }
}
