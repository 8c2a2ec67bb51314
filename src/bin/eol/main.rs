//! The `eol` program: it picks a front end, and exits with what that returns.
//!
//! ```text
//! arguments → select → examine → decide → write → report
//! ```
//!
//! The directories are layers, listed here from the top. Each imports only from the lines below its
//! own, and tests/cli/layers.rs holds it to that.
//!
//! ```text
//! cli  dos2unix                   two front ends
//! run                             the job for one file, for a stream, and the threads
//! tracked                         what to do with a file in a git repository
//! select  decide  write  report   which files; what to do; writing; printing
//! classify                        what a file is: binary, a script, a patch, test data
//! project  input                  git, EditorConfig and ignore files; reading
//! model                           the plain values that the steps hand on
//! sys                             system calls, and escaping for a terminal
//! ```

mod classify;
mod cli;
mod decide;
mod dos2unix;
mod input;
mod model;
mod project;
mod report;
mod run;
mod select;
mod sys;
mod tracked;
mod write;

use std::ffi::OsString;
use std::process::ExitCode;

fn main() -> ExitCode {
    sys::prepare();
    sys::silence_panics();
    pin_kernel();
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let code = sys::catch_panic(|| match dos2unix::invoked_as(&arguments) {
        Some((tool, arguments)) => dos2unix::main(tool, arguments),
        None => cli::main(arguments) as u8,
    });
    let code = code.unwrap_or_else(|error| report::fatal(&error.into()) as u8);
    sys::die_if_signalled();
    ExitCode::from(code)
}

/// `EOL_KERNEL=AVX2` lets a benchmark judge that kernel on a machine that has a faster one.
fn pin_kernel() {
    if let Some(name) = std::env::var_os("EOL_KERNEL") {
        let mut kernels = eol::internal::Kernel::available();
        kernels
            .find(|kernel| name.eq_ignore_ascii_case(kernel.name()))
            .inspect(|kernel| kernel.pin());
    }
}
