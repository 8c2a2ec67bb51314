//! Running git itself, for what needs it: `--index`, `--since`, and the references in a reftable.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Output, Stdio};

use anyhow::{Context, Result, bail};

use super::{ObjectId, environment, locations, program};
use crate::sys::{self, escape};

const MISSING: &str =
    "--index, --since and reftables need git, which is not on the PATH; install it";

/// The oldest git that has been tested.
const OLDEST: (u32, u32) = (2, 25);

/// Git, set up for one repository and one index.
#[derive(Clone)]
pub struct Git {
    top: PathBuf,
    /// The git directory, if the environment names it. Otherwise git finds it, and checks its
    /// owner.
    git_dir: Option<PathBuf>,
    index: PathBuf,
    objects_to_flush: Option<PathBuf>,
    /// The variables that are about another repository.
    foreign_variables: Vec<&'static str>,
}

impl Git {
    /// Git for the working tree at `top`. New loose objects in `objects_to_flush` are to be flushed.
    pub(super) fn new(top: &Path, index: &Path, objects_to_flush: Option<PathBuf>) -> Result<Git> {
        let named = locations::named_repository().filter(|(named, _)| named == top);
        // Git trusts any directory that GIT_DIR names. So if only GIT_WORK_TREE is set, git must first
        // accept the directory that it finds by itself.
        if named.is_some() && environment::variable("GIT_DIR").is_none() {
            let mut command = program::command().context(MISSING)?;
            succeeded(
                "rev-parse",
                command
                    .args(["rev-parse", "--git-dir"])
                    .output()
                    .context("cannot run git")?,
            )?;
        }
        Ok(Git {
            top: sys::without_verbatim_prefix(top),
            git_dir: named.map(|(_, git_dir)| sys::without_verbatim_prefix(git_dir)),
            index: sys::without_verbatim_prefix(index),
            objects_to_flush,
            foreign_variables: locations::LOCATIONS
                .into_iter()
                .filter(|name| locations::location(name, top).is_none())
                .collect(),
        })
    }

    /// Fails if git is too old.
    pub fn require_version(&self) -> Result<()> {
        let printed = self.run(&["version"], b"")?;
        let printed = String::from_utf8_lossy(printed.trim_ascii());
        let mut numbers = printed
            .trim_start_matches("git version ")
            .split('.')
            .map_while(|number| number.parse().ok());
        if numbers
            .next()
            .zip(numbers.next())
            .is_some_and(|version| version < OLDEST)
        {
            let (major, minor) = OLDEST;
            bail!(
                "--index and --since need git {major}.{minor} or later, and this is {}; install a \
                 newer one",
                escape::text(&printed)
            );
        }
        Ok(())
    }

    pub fn index(&self) -> &Path {
        &self.index
    }

    /// The file of the new loose object `id`, unless `core.fsync` says not to flush it.
    pub fn file_to_flush(&self, id: ObjectId) -> Option<PathBuf> {
        Some(id.loose_path(self.objects_to_flush.as_ref()?))
    }

    pub fn with_index(&self, index: &Path) -> Git {
        Git {
            index: index.to_owned(),
            ..self.clone()
        }
    }

    /// Runs git at the top of the working tree, and returns what it printed. It must succeed.
    pub fn run(&self, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>> {
        succeeded(arguments[0], self.output(arguments, input)?)
    }

    /// Runs git, whose exit status is for the caller to judge.
    pub fn output(&self, arguments: &[&str], input: &[u8]) -> Result<Output> {
        let mut command = program::command().context(MISSING)?;
        // In a sparse index, `update-index` would put a file's entry beside that of its directory.
        command
            .args(["--literal-pathspecs", "-c", "index.sparse=false"])
            .args(arguments)
            .current_dir(&self.top)
            .env("GIT_INDEX_FILE", &self.index);
        for name in [
            "GIT_GLOB_PATHSPECS",
            "GIT_ICASE_PATHSPECS",
            "GIT_DIR",
            "GIT_WORK_TREE",
        ]
        .iter()
        .chain(&self.foreign_variables)
        {
            command.env_remove(name);
        }
        if let Some(git_dir) = &self.git_dir {
            command
                .env("GIT_DIR", git_dir)
                .env("GIT_WORK_TREE", &self.top);
        }
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().context("cannot start git")?;
        let mut stdin = child.stdin.take().expect("standard input is piped");
        std::thread::scope(|scope| {
            let mut writer = None;
            if input.is_empty() {
                drop(stdin);
            } else {
                // Git may print while it reads. If it stops reading, its exit status says why.
                let write = move || drop(stdin.write_all(input));
                writer = Some(std::thread::Builder::new().spawn_scoped(scope, write)?);
            }
            let output = sys::catch_panic(|| child.wait_with_output());
            if let Some(writer) = writer {
                writer.join().expect("writing to a pipe does not panic");
            }
            output?
        })
        .context("cannot run git")
    }
}

/// What git's `subcommand` printed, or its complaint.
fn succeeded(subcommand: &str, output: Output) -> Result<Vec<u8>> {
    if !output.status.success() {
        let words = String::from_utf8_lossy(&output.stderr);
        bail!(
            "git {subcommand} failed: {}",
            escape::text(&words.split_whitespace().collect::<Vec<_>>().join(" "))
        );
    }
    Ok(output.stdout)
}
