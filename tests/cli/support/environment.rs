//! The binary under test, and what a test needs of the machine.

use std::ffi::OsString;
use std::io::Write;
use std::process::Command;

use super::Run;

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
pub(super) fn bash() -> Option<String> {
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
