//! A scratch directory to run the real binary in, and checks on what it did.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub const EOL: &str = env!("CARGO_BIN_EXE_eol");

/// The binary under test, which may be another platform's.
pub fn binary() -> String {
    std::env::var("EOL_TEST_PROGRAM").unwrap_or(EOL.to_owned())
}

/// Whether the binary is that for Windows.
pub fn is_windows() -> bool {
    binary().ends_with(".exe")
}

/// For a test that needs `feature`, which Windows lacks, or the git.exe under Wine does.
pub fn requires_unix(feature: &str) -> bool {
    if is_windows() {
        say_left_out(feature);
    }
    !is_windows()
}

/// For a test of the Windows binary that bash or PowerShell drives.
pub fn requires_windows() -> bool {
    if !is_windows() {
        say_left_out("the Windows program");
    }
    is_windows()
}

/// The bash for scripts. On Windows `EOL_TEST_BASH` must name that of Git for Windows.
fn bash() -> Option<String> {
    std::env::var("EOL_TEST_BASH")
        .ok()
        .or(cfg!(unix).then(|| "bash".to_owned()))
}

/// The words that start the binary: under an emulator, that comes first.
pub fn program() -> Vec<OsString> {
    let runner = std::env::var("EOL_TEST_RUNNER").unwrap_or_default();
    runner
        .split_whitespace()
        .chain([binary().as_str()])
        .map(OsString::from)
        .collect()
}

/// Whether the binary is started through an emulator.
fn is_emulated() -> bool {
    program().len() > 1
}

/// How many rounds a seeded test makes. QEMU and Wine take many times as long to start a program,
/// so Windows and emulated runs make a tenth of the `native` number.
pub fn rounds(native: u32) -> u32 {
    if cfg!(windows) || is_emulated() {
        native.div_ceil(10)
    } else {
        native
    }
}

/// Returns `is_met`. If it is not, says that the test is left out, or fails under `EOL_TEST_ALL`.
pub fn requires(what: &str, is_met: bool) -> bool {
    if !is_met {
        assert!(
            std::env::var_os("EOL_TEST_ALL").is_none(),
            "this test needs {what}"
        );
        say_left_out(what);
    }
    is_met
}

/// Whether the shell command `probe` succeeds, as [`requires`] reports it.
pub fn requires_command(what: &str, probe: &str) -> bool {
    let Some(bash) = bash() else {
        return requires("EOL_TEST_BASH", false);
    };
    let mut command = Command::new(bash);
    command.args(["-c", probe]);
    requires(what, Run::of(command, "").0.status.success())
}

/// The directory of the programs that Debian 12 lacks: dos2unix 7.5, a git with reftables, and
/// PowerShell. `.ci/run` takes them from conda-forge where it can, so their tests are never a must.
pub fn newer_tools() -> Option<String> {
    let directory = std::env::var("EOL_TEST_NEWER_TOOLS").ok();
    if directory.is_none() {
        say_left_out("EOL_TEST_NEWER_TOOLS");
    }
    directory
}

fn say_left_out(what: &str) {
    let thread = std::thread::current();
    let message = format!(
        "left out: {}, which needs {what}\n",
        thread.name().unwrap_or("a test")
    );
    // Not `eprintln!`, which the test harness would swallow.
    std::io::stderr().write_all(message.as_bytes()).unwrap();
}

/// For tests of system calls and limits, which under an emulator would be the emulator's.
#[cfg(unix)]
pub fn requires_native() -> bool {
    requires("a native run", !is_emulated())
}

#[cfg(target_os = "linux")]
pub fn requires_root() -> bool {
    requires_native() && requires_command("root", "[ $(id -u) = 0 ]")
}

pub fn utf16le(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn utf16be(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

pub fn pick<'a>(random: &mut fastrand::Rng, items: &[&'a str]) -> &'a str {
    items[random.usize(..items.len())]
}

/// Up to `most` of `pieces`, joined.
pub fn random_text(random: &mut fastrand::Rng, pieces: &[&str], most: usize) -> String {
    (0..random.usize(..=most))
        .map(|_| pick(random, pieces))
        .collect()
}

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

#[track_caller]
fn assert_bytes(actual: &[u8], expected: &[u8], what: &str) {
    let show = |bytes: &[u8]| {
        format!(
            "{} ({} bytes)",
            bytes[..bytes.len().min(400)].escape_ascii(),
            bytes.len()
        )
    };
    assert!(
        actual == expected,
        "{what}\n      is {}\nexpected {}",
        show(actual),
        show(expected)
    );
}

pub struct Run(pub Output);

impl Run {
    pub fn of(command: Command, input: impl AsRef<[u8]>) -> Run {
        Run(crate::deadline::output(command, input.as_ref()))
    }

    pub fn out(&self) -> String {
        with_slashes(&self.0.stdout)
    }

    pub fn err(&self) -> String {
        with_slashes(&self.0.stderr)
    }

    pub fn json(&self) -> Vec<Value> {
        str::from_utf8(&self.0.stdout)
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    /// The paths in JSON output.
    pub fn paths(&self) -> Vec<String> {
        self.json()
            .iter()
            .map(|file| with_slashes(file["path"].as_str().unwrap().as_bytes()))
            .collect()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(
            self.0.status.code(),
            Some(code),
            "standard error:\n{}",
            self.err()
        );
        self
    }

    #[track_caller]
    pub fn prints(self, expected: impl AsRef<[u8]>) -> Run {
        // Paths are printed with the system's separator.
        let as_on_unix = |&byte: &u8| {
            if byte == b'\\' && is_windows() {
                b'/'
            } else {
                byte
            }
        };
        assert_bytes(
            &Vec::from_iter(self.0.stdout.iter().map(as_on_unix)),
            &Vec::from_iter(expected.as_ref().iter().map(as_on_unix)),
            &format!("standard output (error: {})", self.err()),
        );
        self
    }

    /// Standard error holds `part`.
    #[track_caller]
    pub fn says(self, part: &str) -> Run {
        assert!(
            self.err().contains(part),
            "no {part:?} in standard error:\n{}",
            self.err()
        );
        self
    }

    #[track_caller]
    pub fn does_not_say(self, part: &str) -> Run {
        assert!(
            !self.err().contains(part),
            "{part:?} in standard error:\n{}",
            self.err()
        );
        self
    }

    #[track_caller]
    pub fn says_nothing(self) -> Run {
        assert_eq!(self.err(), "");
        self
    }
}

fn with_slashes(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    if is_windows() {
        text.replace('\\', "/")
    } else {
        text.into_owned()
    }
}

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
pub const EVERYONE: &str = "for everyone";
/// The conditions of the two commands for files whose right bytes only the user knows.
pub const NOT_MINE: &str = "if you did not write these yourself";
pub const MINE: &str = "if you did,";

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
