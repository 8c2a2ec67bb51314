//! Running a command to its end. One that hangs fails its test, with where it was waiting.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Far beyond the slowest honest run, which takes minutes.
const LIMIT: Duration = Duration::from_secs(900);
/// How much later assert_cmd kills the command, for systems without /proc.
const LAST_LOOK: Duration = Duration::from_secs(5);

pub fn output(command: Command, input: &[u8]) -> Output {
    within(LIMIT, command, input).unwrap_or_else(|hang| panic!("{hang}"))
}

fn within(limit: Duration, command: Command, input: &[u8]) -> Result<Output, String> {
    let words: Vec<_> = [command.get_program()].into_iter().chain(command.get_args()).map(ToOwned::to_owned).collect();
    let thread = fs::canonicalize("/proc/thread-self");
    let (running, ended) = mpsc::channel::<()>();
    let watch = std::thread::spawn(move || {
        let is_late = ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
        is_late.then(|| thread.map(|thread| describe_and_kill(&descendants(&thread))).unwrap_or_default())
    });
    let output = assert_cmd::Command::from_std(command).write_stdin(input).timeout(limit + LAST_LOOK).output().unwrap();
    drop(running);
    match watch.join().unwrap() {
        None => Ok(output),
        Some(state) => Err(format!(
            "{words:?} was still running after {limit:?}\n{state}standard error:\n{}",
            String::from_utf8_lossy(&output.stderr)
        )),
    }
}

/// The folder in Linux's /proc of each thread of all that `thread` started.
fn descendants(thread: &Path) -> Vec<PathBuf> {
    let children = fs::read_to_string(thread.join("children")).unwrap_or_default();
    let folders = children.split_whitespace().flat_map(|child| fs::read_dir(format!("/proc/{child}/task")));
    folders.flatten().flatten().flat_map(|thread| [vec![thread.path()], descendants(&thread.path())].concat()).collect()
}

/// Returns each one's state, system call and kernel stack. All must die: assert_cmd waits without a
/// limit for any that holds one of its pipes.
fn describe_and_kill(threads: &[PathBuf]) -> String {
    let files = threads.iter().flat_map(|thread| ["stat", "syscall", "stack"].map(|file| thread.join(file)));
    let text = files.flat_map(fs::read_to_string).collect();
    let ids = threads.iter().filter_map(|thread| thread.file_name());
    Command::new("sh").args(["-c", r#"kill -KILL "$@""#, "sh"]).args(ids).output().unwrap();
    text
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_is_a_failure_that_names_the_process() {
    use crate::support::{requires, requires_native};

    if requires_native() && requires("a list of children in /proc", Path::new("/proc/thread-self/children").exists()) {
        // The second is under a shell, and leaves more input unread than a pipe holds.
        for (words, unread) in [(&["sleep", "600"][..], 0), (&["sh", "-c", "sleep 1d; exit"], 4 << 20)] {
            let mut command = Command::new(words[0]);
            command.args(&words[1..]);
            let hang = within(Duration::from_secs(3), command, &vec![0; unread]).unwrap_err();
            assert!(hang.starts_with(&format!("{words:?} was still running after 3s")), "{hang}");
            assert!(hang.contains("(sleep) "), "{hang}");
        }
    }
}
