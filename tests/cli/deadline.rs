//! Running a command to its end. One that hangs fails its test, with where it was waiting.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Far beyond the slowest honest run, which takes minutes.
const LIMIT: Duration = Duration::from_secs(900);
/// The time to look at a hung command before it is killed.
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
        is_late.then(|| thread.map(|thread| descendants(&thread)).unwrap_or_default())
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

/// The state, system call and kernel stack of all that `thread` started, as far as Linux's /proc tells.
fn descendants(thread: &Path) -> String {
    let read = |thread: &Path, file| fs::read_to_string(thread.join(file)).unwrap_or_default();
    let mut text = String::new();
    for child in read(thread, "children").split_whitespace() {
        for thread in fs::read_dir(format!("/proc/{child}/task")).into_iter().flatten().flatten() {
            text.extend(["stat", "syscall", "stack"].map(|file| read(&thread.path(), file)));
            text += &descendants(&thread.path());
        }
    }
    text
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_is_a_failure_that_names_the_process() {
    use crate::support::{requires, requires_native};

    if requires_native() && requires("a list of children in /proc", Path::new("/proc/thread-self/children").exists()) {
        let mut command = Command::new("sleep");
        command.arg("600");
        let hang = within(Duration::from_secs(3), command, b"").unwrap_err();
        assert!(hang.starts_with(r#"["sleep", "600"] was still running after 3s"#), "{hang}");
        assert!(hang.contains("(sleep) "), "{hang}");
    }
}
