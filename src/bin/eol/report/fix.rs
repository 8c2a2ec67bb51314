//! The command that a run suggests at its end. It follows from the causes of the findings.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::PathBuf;

use eol::Ending;

use super::arguments::path_arguments;
use super::exemptions::Exemptions;
use super::question::Question;
use crate::model::rule_files::GITATTRIBUTES;
use crate::model::{
    Cause, Config, Copies, Diagnosis, FileKind, Mode, Naming, Origin, Outcome, Remedy,
    RepositoryState, Target,
};
use crate::sys::{escape, shell};

/// The most paths that a command spells out in place of the directories that were named.
const MAX_PATHS: usize = 50;

/// What the command depends on.
#[derive(Default)]
pub struct Fix {
    pub has_walked: bool,
    has_named: bool,
    /// Some file passes with git's CRLF, though `--index` might change what git stores of it.
    has_crlf_from_git: bool,
    /// The strongest remedy of all the files.
    remedy: Option<Remedy>,
    /// Some file is wrong in a way that a command mends.
    has_findings: bool,
    /// This run has left such a file wrong.
    has_files_left: bool,
    /// Git may list a file that this run converts as modified, with an empty diff.
    leaves_stale_entries: bool,
    /// Some file must be reached by the directory that was named.
    needs_directory: bool,
    /// The clean-up may pass over some file, as it does over a named one that git ignores.
    has_files_beyond_policy: bool,
    /// Only an ending for all files lets some file pass in every clone.
    needs_ending_for_all: bool,
    /// The first files that `--index` can take, and the first that it cannot.
    paths: Vec<PathBuf>,
    paths_without_index: Vec<PathBuf>,
    /// The files that git is about to damage.
    endangered: Exemptions,
    /// By the file of attributes that only a line of its own can outrank.
    exemptions: BTreeMap<&'static str, Exemptions>,
    /// The files that the command must leave alone, because only the user knows what is right.
    pub question: Question,
}

impl Fix {
    /// Takes outcomes in any order.
    pub fn count(&mut self, outcome: &Outcome) {
        self.has_named |= outcome.origin == Origin::Named;
        self.has_walked |= outcome.origin == Origin::Walked;
        self.has_crlf_from_git |= outcome.plan.crlf_accepted_for.is_some();
    }

    /// Takes outcomes in the order of the report.
    pub fn remember(&mut self, outcome: &Outcome, config: &Config) {
        self.question.add(outcome, config);
        let Some(Diagnosis {
            cause,
            mut remedy,
            naming,
            out_of_reach,
            kind,
        }) = outcome.diagnosis
        else {
            return;
        };
        if remedy == Remedy::ByHand {
            return;
        }
        if outcome.change().is_none() {
            // Test data is no reason for a policy, but it is restored along with the findings.
            remedy = remedy.min(Remedy::Index);
        }
        self.remedy = self.remedy.max(Some(remedy));
        self.has_findings |= outcome.change().is_some() || config.mode == Mode::Explain;
        // No run advises itself.
        self.has_files_left |= outcome.needs_other_command()
            && (!config.updates_index || remedy == Remedy::NeedPolicy || out_of_reach.is_some());
        self.leaves_stale_entries |= outcome.plan.edit.is_some()
            && remedy > Remedy::Convert
            && !matches!(cause, Cause::Stored | Cause::StoredAgainstAttribute(_));
        self.has_files_beyond_policy |= remedy < Remedy::PreferPolicy
            && (naming != Naming::Any
                || (outcome.origin == Origin::Named && cause == Cause::Saved));
        // Without `--to`, a walk leaves UTF-16 alone under the policy.
        self.has_files_beyond_policy |= kind == FileKind::Binary
            && config.request.target.is_some()
            && !outcome.is_restored()
            && !matches!(cause, Cause::Damaging(_));
        self.needs_ending_for_all |=
            remedy >= Remedy::PreferPolicy && matches!(kind, FileKind::Text | FileKind::KeepsCrlf);
        self.needs_directory |= naming == Naming::ByDirectory;
        if let Some(line) = out_of_reach {
            // The new lines may have another ending than the others, so that file is converted too.
            if !self.exemptions.contains_key(&line.file[..]) && line.file.ends_with(GITATTRIBUTES) {
                self.paths.push(line.file.clone().into());
            }
            self.exemptions
                .entry(&line.file)
                .or_default()
                .add(&outcome.path);
        } else if matches!(cause, Cause::Damaging(_)) {
            self.endangered.add(&outcome.path);
        }
        let paths = if naming == Naming::WithoutIndex {
            &mut self.paths_without_index
        } else {
            &mut self.paths
        };
        if paths.len() <= MAX_PATHS.max(config.selection.named.len()) {
            paths.push(outcome.path.clone());
        }
    }

    pub fn has_exemptions(&self) -> bool {
        !self.exemptions.is_empty()
    }

    /// Whether the command depends on the repository that the files lie in.
    pub fn involves_git(&self) -> bool {
        self.remedy > Some(Remedy::Convert)
    }

    /// The line that suggests the command, if the run calls for one.
    pub fn suggestion(
        &self,
        config: &Config,
        repository: Option<&RepositoryState>,
    ) -> Option<String> {
        let words = Words {
            config,
            flags: config.style.flags_to_repeat.as_ref()?,
            fix: self,
        };
        let is_left = self.has_files_left && repository.is_some() && !config.is_init;
        if self.has_findings && (config.mode == Mode::Check || is_left) {
            return Some(match self.command(config, repository) {
                Some(command) => format!("to fix, run: {command}"),
                None => "to fix, run the same command without --check".to_owned(),
            });
        }
        if config.mode != Mode::InPlace || config.updates_index || !self.leaves_stale_entries {
            return None;
        }
        repository?;
        let (paths, caveat) = if self.paths.len() > MAX_PATHS || self.needs_directory {
            (
                &config.selection.named,
                ", and to stage new endings for any other file that git stores wrongly",
            )
        } else {
            (&self.paths, "")
        };
        let command = words.eol("--index", paths);
        Some(format!(
            "git status may now list a converted file with an empty diff; to clear that{caveat}, \
             run: {command}"
        ))
    }

    /// The one line that mends all the findings, unless it would be too long for a shell.
    pub fn command(&self, config: &Config, repository: Option<&RepositoryState>) -> Option<String> {
        let words = Words {
            config,
            flags: config.style.flags_to_repeat.as_ref()?,
            fix: self,
        };
        if !self.has_findings {
            return None;
        }
        let repository = match repository {
            Some(repository) if self.involves_git() => repository,
            _ => return shell::line(&[words.converting()]),
        };
        // `--init` refuses to run in a merge, whose commit must not hold a damaged file.
        let exempts_here = repository.is_busy && !self.endangered.is_empty();
        let mut commands = Vec::new();
        // Once a file is exempt, nothing proves that a checkout gave it its CRLF.
        if self.has_exemptions() || exempts_here {
            commands.push(words.staging());
        }
        for (file, exemptions) in &self.exemptions {
            commands.push(exemptions.appended_to(file.as_ref()));
            if config.selection.copies == Copies::Staged {
                commands.push(format!("git add {}", shell::path(file)));
            }
        }
        let ending = if repository.is_busy {
            None
        } else {
            self.ending_for_policy(config)
        };
        if exempts_here {
            commands.push(self.endangered.appended_to(&repository.private_attributes));
        }
        let writes_policy = (self.remedy == Some(Remedy::NeedPolicy) && !exempts_here)
            || (self.remedy == Some(Remedy::PreferPolicy) && ending.is_some());
        if writes_policy {
            commands.push(self.init_command(repository, ending.flatten()));
        }
        // The clean-up converts every file of a walk, but knows none of the flags of this run.
        let is_done = writes_policy && ending.is_some();
        if !is_done && !self.paths.is_empty() {
            commands.push(words.staging());
        }
        let needs_plain = if is_done {
            self.has_files_beyond_policy
        } else {
            !self.paths_without_index.is_empty()
        };
        if needs_plain {
            commands.push(words.converting());
        }
        shell::line(&commands)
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
    pub fn init_command(&self, repository: &RepositoryState, ending: Option<Ending>) -> String {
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

    /// The command that converts both copies. On a directory, `--index` may stage more than a check
    /// of the working files has reported, so it gets the files themselves where it can.
    fn staging(&self) -> String {
        let Words { config, fix, .. } = self;
        let selection = &config.selection;
        let is_whole_index = selection.copies == Copies::Staged
            && selection.since.is_none()
            && selection.named.len() <= MAX_PATHS;
        if is_whole_index || fix.needs_directory {
            self.eol("--index", &selection.named)
        } else if fix.paths.len() <= MAX_PATHS.max(selection.named.len()) {
            self.eol("--index", &fix.paths)
        } else if fix.has_crlf_from_git && selection.copies == Copies::Working {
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
        if mode == "--index"
            && request.target == Some(Target::Committed)
            && request.trusts_names
            && self.fix.has_walked
            && paths.iter().any(|path| !path.is_dir())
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
