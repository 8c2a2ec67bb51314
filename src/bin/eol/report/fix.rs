//! The commands that a run suggests at its end. They follow from the causes of the findings.
//!
//! The fix is no wider than the findings: it names their files, and stages no other. Where git would
//! bring the trouble back, the policy of `--init` is a second command, for the project's owner.

use std::ffi::OsStr;
use std::path::PathBuf;

use eol::Ending;

use super::arguments::path_arguments;
use super::attributes::NewLines;
use super::question::Question;
use crate::model::{
    Cause, Config, Copies, Diagnosis, FileKind, JUJUTSU_NOTE, Mode, Naming, Origin, Outcome,
    Remedy, RepositoryState, Source, Target,
};
use crate::sys::{escape, shell};

/// How many bytes of paths a command spells out, unless the user has named as many.
const MAX_PATH_BYTES: usize = 300;
/// How long the command for lines of attributes may be. Past that, the policy takes its place.
const MAX_COMMAND_BYTES: usize = 700;
/// No shell takes a command for more files.
const MAX_PATHS: usize = 20_000;

/// What the commands depend on.
#[derive(Default)]
pub struct Fix {
    pub has_walked: bool,
    has_named: bool,
    /// The strongest remedy of all the files.
    remedy: Option<Remedy>,
    /// Some file is wrong in a way that a command mends.
    has_findings: bool,
    /// This run has left such a file wrong.
    has_files_left: bool,
    /// Git's own copy of some file is wrong, or will be under a line of the project's.
    is_stored: bool,
    /// Git may list a file that this run converts as modified, with an empty diff.
    leaves_stale_entries: bool,
    /// Some file must be reached by the directory that was named.
    needs_directory: bool,
    /// The clean-up may pass over some file, as it does over a named one that git ignores.
    has_files_beyond_policy: bool,
    /// Some cause is a line that outranks the policy.
    has_lines_beyond_policy: bool,
    /// Only an ending for all files lets some file pass in every clone.
    needs_ending_for_all: bool,
    /// The files that `--index` can take, and those that it cannot.
    paths: Vec<PathBuf>,
    paths_without_index: Vec<PathBuf>,
    /// Those of the latter that git would list as modified once they are converted.
    stale_paths: Vec<PathBuf>,
    /// The files that need a line of attributes, each with those, and with whether only this clone
    /// needs it.
    lines: Vec<(PathBuf, &'static str, bool)>,
    /// Those of them that must get their stored bytes back first.
    paths_to_restore: Vec<PathBuf>,
    /// The files that the command must leave alone, because only the user knows what is right.
    pub question: Question,
}

impl Fix {
    /// Takes outcomes in any order.
    pub fn count(&mut self, outcome: &Outcome) {
        self.has_named |= outcome.origin == Origin::Named;
        self.has_walked |= outcome.origin == Origin::Walked;
    }

    /// Takes outcomes in the order of the report.
    pub fn remember(&mut self, outcome: &Outcome, config: &Config) {
        self.question.add(outcome, config);
        let Some(Diagnosis {
            cause,
            remedy,
            naming,
            is_beyond_policy,
            needs_restoring,
            kind,
        }) = outcome.diagnosis
        else {
            return;
        };
        // Test data that a checkout has changed is no finding.
        if remedy == Remedy::ByHand || outcome.change().is_none() {
            return;
        }
        self.remedy = self.remedy.max(Some(remedy));
        self.has_findings = true;
        self.is_stored |= cause.is_stored();
        // No run advises itself.
        self.has_files_left |= outcome.needs_other_command()
            && (!config.updates_index || remedy > Remedy::IndexUntilCheckout);
        self.leaves_stale_entries |=
            outcome.plan.edit.is_some() && remedy > Remedy::Convert && !cause.is_stored();
        self.has_files_beyond_policy |= remedy <= Remedy::Index
            && (naming != Naming::Any
                || (outcome.origin == Origin::Named && cause == Cause::Saved));
        // Without `--to`, a walk leaves UTF-16 alone under the policy.
        self.has_files_beyond_policy |= kind == FileKind::Binary
            && config.request.target.is_some()
            && !outcome.is_restored()
            && !matches!(cause, Cause::Damaging(_));
        self.has_lines_beyond_policy |= remedy > Remedy::Index && is_beyond_policy;
        self.needs_ending_for_all |=
            remedy > Remedy::Index && matches!(kind, FileKind::Text | FileKind::KeepsCrlf);
        self.needs_directory |= naming == Naming::ByDirectory;
        if self.paths.len() + self.paths_without_index.len()
            > MAX_PATHS.max(config.selection.named.len())
        {
            return;
        }
        if let Remedy::Attributes(attributes) = remedy {
            let is_for_clone = match cause.source() {
                Some(Source::Rule(line)) => line.is_private(),
                Some(Source::Setting(_)) => true,
                None => false,
            };
            self.lines
                .push((outcome.path.clone(), attributes, is_for_clone));
            if needs_restoring {
                self.paths_to_restore.push(outcome.path.clone());
            }
        }
        if naming == Naming::WithoutIndex
            && remedy >= Remedy::Index
            && !cause.is_stored()
            && !kind.is_protected()
        {
            self.stale_paths.push(outcome.path.clone());
        }
        let paths = if naming == Naming::WithoutIndex {
            &mut self.paths_without_index
        } else {
            &mut self.paths
        };
        paths.push(outcome.path.clone());
    }

    /// Whether the commands depend on the repository that the files lie in.
    pub fn involves_git(&self) -> bool {
        self.remedy > Some(Remedy::Convert)
    }

    /// The lines that suggest commands, if the run calls for any.
    pub fn suggestions(
        &self,
        config: &Config,
        repository: Option<&RepositoryState>,
    ) -> Vec<String> {
        let Some(flags) = &config.style.flags_to_repeat else {
            return Vec::new();
        };
        let words = Words {
            config,
            flags,
            fix: self,
        };
        let is_left = self.has_files_left && repository.is_some() && !config.is_init;
        if self.has_findings && (matches!(config.mode, Mode::Check | Mode::Explain) || is_left) {
            let fix = self.fix_line(&words, repository);
            let policy = match repository {
                Some(repository) if !fix.contains(" --init ") => {
                    self.policy_line(config, repository)
                }
                _ => None,
            };
            let is_for_git =
                self.involves_git() && repository.is_some_and(|repository| repository.is_jujutsu);
            let note = is_for_git.then(|| format!("note: {JUJUTSU_NOTE}"));
            return [fix].into_iter().chain(policy).chain(note).collect();
        }
        let mut lines = Vec::new();
        if let Some(repository) = repository
            && config.mode == Mode::InPlace
            && !config.is_init
            && !config.updates_index
        {
            if self.leaves_stale_entries {
                let (paths, caveat) = if words.has_short_paths() && !self.needs_directory {
                    (&self.paths, "")
                } else {
                    (
                        &config.selection.named,
                        ", and to stage new endings for any other file that git stores wrongly",
                    )
                };
                let command = words.eol("--index", paths);
                lines.push(format!("git status may now list a converted file with an empty diff; to clear that{caveat}, run: {command}"));
            }
            if self.policy_line(config, repository).is_some() {
                let command = self.init_command(repository, None);
                lines.insert(0, format!("git may undo that when it next checks the files out; the project's owner can stop it with {command}"));
            }
        }
        lines
    }

    /// The line with the one command that mends all the findings.
    fn fix_line(&self, words: &Words, repository: Option<&RepositoryState>) -> String {
        let config = words.config;
        let commands = match repository {
            Some(repository) if self.involves_git() => {
                // Whoever asks for an explanation sits at the clone, and may not own the project.
                let is_alone = config.mode == Mode::Explain && !self.is_stored;
                let commands = self.narrow_commands(words, repository, is_alone);
                let is_short = self.lines.is_empty()
                    || commands.iter().map(String::len).sum::<usize>() <= MAX_COMMAND_BYTES;
                if !is_short && !repository.is_busy && !self.has_lines_beyond_policy {
                    self.clean_up_commands(words, repository)
                } else if let (true, Some(line)) = (is_alone, shell::line(&commands)) {
                    return format!(
                        "to repair this clone alone, with nothing to commit, run: {line}"
                    );
                } else {
                    commands
                }
            }
            _ => vec![words.converting()],
        };
        match shell::line(&commands) {
            Some(line) => format!("to fix, run: {line}"),
            None => "to fix, run the same command without --check".to_owned(),
        }
    }

    /// The commands that change the findings and nothing else. If `is_alone`, no file of the project
    /// gets a line.
    fn narrow_commands(
        &self,
        words: &Words,
        repository: &RepositoryState,
        is_alone: bool,
    ) -> Vec<String> {
        let config = words.config;
        let mut lines = NewLines::default();
        for (path, attributes, is_for_clone) in &self.lines {
            // To stage a line of the project's would stage the user's other edits of that file too.
            if is_alone || *is_for_clone || config.selection.copies == Copies::Staged {
                lines.add_to_clone(path, attributes, repository);
            } else {
                lines.add_beside(path, attributes);
            }
        }
        let mut commands = Vec::new();
        // Once a file is exempt, nothing proves that a checkout gave it its CRLF.
        if !self.paths_to_restore.is_empty() {
            let paths = path_arguments(&self.paths_to_restore, config).join(" ");
            commands.push(format!("eol --index --careful --to committed {paths}"));
        }
        commands.extend(lines.commands(config));
        // The new lines may have another ending than the project wants.
        let mut paths = lines.project_files();
        if words.has_short_paths() && !self.needs_directory {
            paths.extend_from_slice(&self.paths);
        } else {
            commands.push(words.staging());
            // With their lines, these are no longer among the findings that it lists.
            paths.extend(self.lines.iter().map(|(path, ..)| path.clone()));
        }
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        paths.dedup();
        if !paths.is_empty() {
            commands.push(words.eol("--index", &paths));
        }
        if !self.paths_without_index.is_empty() {
            commands.push(words.converting());
        }
        if !self.stale_paths.is_empty() {
            commands.push(words.eol("--index", &self.stale_paths));
        }
        commands
    }

    /// The clean-up, which converts every file of a walk but knows none of the flags of this run.
    fn clean_up_commands(&self, words: &Words, repository: &RepositoryState) -> Vec<String> {
        let ending = self.ending_for_policy(words.config);
        let mut commands = vec![self.init_command(repository, ending.flatten())];
        if ending.is_none() {
            commands.push(words.staging());
        }
        if !self.paths_without_index.is_empty()
            || (ending.is_some() && self.has_files_beyond_policy)
        {
            commands.push(words.converting());
        }
        commands
    }

    /// The line for the project's owner, if git would bring some finding back in this clone or another.
    fn policy_line(&self, config: &Config, repository: &RepositoryState) -> Option<String> {
        if self.remedy <= Some(Remedy::Index)
            || self.has_lines_beyond_policy
            || config.is_restoring()
        {
            return None;
        }
        let when = if repository.is_busy {
            "once the merge or rebase is finished"
        } else {
            "with one commit afterwards"
        };
        let command = self.init_command(repository, self.ending_for_policy(config).flatten());
        Some(format!(
            "if the project is yours, to keep git from doing this again for everyone, {when}, run: {command}"
        ))
    }

    /// The `--to` for `--init`, if the clean-up would do all that this run asks and little more.
    fn ending_for_policy(&self, config: &Config) -> Option<Option<Ending>> {
        if !config.style.has_default_flags || (self.has_named && config.request.target.is_some()) {
            return None;
        }
        match config.request.target {
            None => Some(None),
            Some(Target::Ending(ending @ (Ending::Lf | Ending::Crlf))) => Some(Some(ending)),
            Some(_) => None,
        }
    }

    /// The clean-up of `repository`. It keeps a policy that leaves the ending to each system, if
    /// that will do.
    fn init_command(&self, repository: &RepositoryState, ending: Option<Ending>) -> String {
        let mut command = "eol --init --index".to_owned();
        if let Some(ending) = ending {
            command += &format!(" --to {}", ending.to_string().to_lowercase());
        } else if repository.is_native && !self.needs_ending_for_all {
            command += " --to native";
        }
        if repository.top.is_absolute() {
            command += &format!(" {}", shell::path(&repository.top));
        }
        command
    }
}

/// Spells commands that repeat the flags of the run.
struct Words<'a> {
    config: &'a Config,
    flags: &'a [String],
    fix: &'a Fix,
}

impl Words<'_> {
    /// The command that converts the working files.
    fn converting(&self) -> String {
        let Words { config, fix, .. } = self;
        let named = &config.selection.named;
        // A walked file would be converted less carefully if it were named.
        let is_walk =
            fix.has_walked && (!config.selection.careful || named.iter().any(|path| path.is_dir()));
        let mut paths = [&fix.paths[..], &fix.paths_without_index].concat();
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        // Such a walk would also restore the files that the user is asked about.
        let is_too_wide =
            config.request.target == Some(Target::Committed) && !fix.question.is_empty();
        self.eol(
            "",
            if is_walk && !is_too_wide {
                named
            } else {
                &paths
            },
        )
    }

    fn has_short_paths(&self) -> bool {
        let bytes = |paths: &[PathBuf]| {
            paths
                .iter()
                .map(|path| path.as_os_str().len() + 1)
                .sum::<usize>()
        };
        bytes(&self.fix.paths) <= MAX_PATH_BYTES.max(bytes(&self.config.selection.named))
    }

    /// The command that converts both copies. On a directory, `--index` may stage more than a check
    /// of the working files has reported, so it gets the files themselves.
    fn staging(&self) -> String {
        let Words { config, fix, .. } = self;
        let selection = &config.selection;
        if fix.needs_directory {
            self.eol("--index", &selection.named)
        } else if self.has_short_paths() {
            self.eol("--index", &fix.paths)
        } else if selection.copies == Copies::Working {
            let list = self.eol("--quiet --dry-run --list", &selection.named);
            format!("{list} | {}", self.eol("--index --files-from -", &[]))
        } else {
            self.eol("--index", &selection.named)
        }
    }

    fn eol(&self, mode: &str, mut paths: &[PathBuf]) -> String {
        let mut words = vec![format!("eol {mode}").trim_end().to_owned()];
        let from_user_directory = &self.config.style.from_user_directory;
        let needs_no_path = mode == "--index" || self.config.selection.since.is_some();
        if needs_no_path
            && paths == [PathBuf::from(".")]
            && from_user_directory.as_os_str().is_empty()
        {
            paths = &[];
        }
        // Under `--to committed`, naming a protected file would restore it without proof.
        let Config { request, .. } = self.config;
        if mode.starts_with("--index")
            && request.target == Some(Target::Committed)
            && request.trusts_names
            && self.fix.has_walked
            && (mode != "--index" || paths.iter().any(|path| !path.is_dir()))
        {
            words.push("--careful".to_owned());
        }
        words.extend(self.backups_left_out());
        words.extend_from_slice(self.flags);
        words.extend(path_arguments(paths, self.config));
        words.join(" ")
    }

    /// The flags that keep a walk off the backups which the check passed over. `--backup` itself
    /// would do that too, but would fail each file that has a backup already.
    fn backups_left_out(&self) -> Vec<String> {
        let suffix = match &self.config.write_options.backup {
            Some(suffix) if self.fix.has_walked => suffix,
            _ => return Vec::new(),
        };
        let glob = format!("*{}", escape::glob(suffix));
        let is_named_so = |name: &OsStr| name.as_encoded_bytes().ends_with(suffix.as_bytes());
        let paths = [&self.fix.paths[..], &self.fix.paths_without_index].concat();
        let needs_directories = paths.len() > MAX_PATHS || paths.iter().flatten().any(is_named_so);
        let globs = [
            Some(glob.clone()),
            needs_directories.then(|| format!("!{glob}/")),
        ];
        globs
            .into_iter()
            .flatten()
            .map(|glob| format!("--exclude {}", shell::word(glob)))
            .collect()
    }
}
