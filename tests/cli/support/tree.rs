//! A scratch directory to run the real binary in.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::environment::{bash, binary, is_windows, program, requires_command};
use super::run::{Run, assert_bytes};

pub struct Tree(tempfile::TempDir);

impl Tree {
    pub fn new() -> Tree {
        Tree::inside(std::env::temp_dir())
    }

    pub fn inside(directory: impl AsRef<Path>) -> Tree {
        Tree(tempfile::tempdir_in(directory).unwrap())
    }

    pub fn with(self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Tree {
        self.write(path, bytes);
        self
    }

    /// Adds each of `paths` with the same content.
    pub fn with_each(self, paths: &str, bytes: impl AsRef<[u8]>) -> Tree {
        paths
            .split_whitespace()
            .fold(self, |tree, path| tree.with(path, &bytes))
    }

    /// Makes each of `paths` the least that git takes for a git directory.
    pub fn with_git_dirs(self, paths: &str) -> Tree {
        for path in paths.split_whitespace() {
            self.write(format!("{path}/HEAD"), "ref: refs/heads/main\n");
            for name in ["objects", "refs"] {
                fs::create_dir_all(self.path(path).join(name)).unwrap();
            }
        }
        self
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let mut file = fs::File::create(&path).unwrap();
        file.write_all(bytes.as_ref()).unwrap();
        close_everywhere(file, &path);
    }

    pub fn read(&self, path: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(path)).unwrap()
    }

    pub fn meta(&self, path: impl AsRef<Path>) -> fs::Metadata {
        fs::symlink_metadata(self.path(path)).unwrap()
    }

    /// Sets the modification time of `path` to one long ago, and returns that.
    pub fn age(&self, path: &str) -> std::time::SystemTime {
        let time = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
        let path = self.path(path);
        let file = fs::File::options().write(true).open(&path).unwrap();
        file.set_modified(time).unwrap();
        close_everywhere(file, &path);
        time
    }

    /// The names in the top directory, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    #[track_caller]
    pub fn holds(&self, path: impl AsRef<Path>, expected: impl AsRef<[u8]>) -> &Tree {
        assert_bytes(
            &self.read(&path),
            expected.as_ref(),
            &path.as_ref().display().to_string(),
        );
        self
    }

    #[track_caller]
    pub fn each_holds(&self, paths: &str, expected: impl AsRef<[u8]>) -> &Tree {
        for path in paths.split_whitespace() {
            self.holds(path, &expected);
        }
        self
    }

    /// Any program, started in the tree and out of reach of the user's own settings.
    pub fn command(&self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut words = words.into_iter();
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(self.0.path());
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"GIT_"))
        {
            command.env_remove(name);
        }
        for name in [
            "GITHUB_WORKSPACE",
            "CI_PROJECT_DIR",
            "XDG_CONFIG_HOME",
            "NO_COLOR",
            "CLICOLOR",
            "CLICOLOR_FORCE",
            "LANGUAGE",
        ] {
            command.env_remove(name);
        }
        if let Some(format) = std::env::var_os("EOL_TEST_REF_FORMAT") {
            command.env("GIT_DEFAULT_REF_FORMAT", format);
        }
        // Wine does not hand HOME on.
        if is_windows() {
            command
                .env("GIT_CONFIG_GLOBAL", self.path("home/.gitconfig"))
                .env("XDG_CONFIG_HOME", self.path("home"));
        }
        command
            .env("HOME", self.path("home"))
            // Printed commands are pasted into bash.
            .env("MSYSTEM", "MINGW64")
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("LC_ALL", "C.UTF-8");
        command
    }

    /// `eol` with `arguments`, which are split at spaces.
    pub fn eol_command(&self, arguments: &str) -> Command {
        self.command(
            program()
                .into_iter()
                .chain(arguments.split_whitespace().map(OsString::from)),
        )
    }

    pub fn eol(&self, arguments: &str) -> Run {
        self.pipe(arguments, "")
    }

    pub fn eol_in(&self, directory: &str, arguments: &str) -> Run {
        let mut command = self.eol_command(arguments);
        command.current_dir(self.path(directory));
        Run::of(command, "")
    }

    pub fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        Run::of(self.eol_command(arguments), input)
    }

    /// Runs a bash script, in which `eol` is the binary, as is `$EOL` for `exec` and the like.
    pub fn sh(&self, script: &str) -> Run {
        let mut command = self.command([
            &bash().expect("requires_command has found bash"),
            "-c",
            &format!("eol() {{ $EOL_TEST_RUNNER \"$EOL\" \"$@\"; }}\n{script}"),
        ]);
        command.env("EOL", binary());
        Run::of(command, "")
    }

    /// Makes the tree a git repository and runs `script` in it, in which `commit` commits all there
    /// is. `None` if there is no git.
    pub fn in_git(self, script: &str) -> Option<Tree> {
        requires_command("git", "git --version").then(|| {
            self.git(&format!(
                "git init -q; echo /home >>.git/info/exclude; {script}"
            ))
            .exits(0);
            self
        })
    }

    /// Runs a bash script that stops at its first failure, in which `commit` commits all there is.
    /// The date of commits is fixed, so that git's objects are the same in every run.
    pub fn git(&self, script: &str) -> Run {
        self.sh(&format!(
            "set -eo pipefail
            export GIT_{{AUTHOR,COMMITTER}}_{{NAME=test,EMAIL=test@localhost,DATE='1700000000 +0000'}}
            commit() {{ git add --all 2>/dev/null; git commit -q --allow-empty -m change; }}
            {script}"
        ))
    }

    /// Commits the tree as it is, and clones it into `home/false`, `home/true` and `home/input`
    /// with that `core.autocrlf`. `None` if there is no git.
    pub fn with_clones(self) -> Option<Tree> {
        self.in_git(
            "printf '* -text -filter\\n' >.git/info/attributes; commit; rm .git/info/attributes
            for value in false true input; do git clone -q -c core.autocrlf=$value . home/$value; \
             done",
        )
    }

    /// The files that `arguments` reach.
    pub fn reached(&self, arguments: &str) -> Vec<String> {
        self.eol(&format!("--dry-run --format json {arguments}"))
            .exits(0)
            .paths()
    }
}

/// Closes `file`, and waits for the copies of its descriptor. A child that another test has just
/// forked holds one until it starts its program, and `eol` would take that child for a writer.
fn close_everywhere(file: fs::File, path: &Path) {
    if cfg!(unix) && file.lock().is_ok() {
        drop(file);
        fs::File::open(path).unwrap().lock_shared().unwrap();
    }
}
