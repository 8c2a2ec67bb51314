//! The `eol` program.
//!
//! ```text
//! arguments → paths → rule → survey → decision → convert → replace → report
//! ```
//!
//! Each step hands a plain value to the next. [`dos2unix`] is a second argument parser and
//! reporter over the same survey, conversion and replacement.

mod args;
mod chunks;
mod config;
mod content;
mod conversion;
mod dos2unix;
mod escape;
mod failure;
mod handle;
mod manual;
mod outcome;
mod output;
mod paths;
mod plan;
mod project;
mod replace;
mod report;
mod rule;
mod run;
mod runs;
mod stream;
mod sys;
mod walk;

use std::ffi::OsString;
use std::process::ExitCode;

use args::Parsed;
use outcome::Exit;

fn main() -> ExitCode {
    sys::prepare();
    let arguments: Vec<OsString> = wild::args_os().collect();
    let code = match dos2unix::invoked_as(&arguments) {
        Some((tool, arguments)) => dos2unix::main(tool, arguments),
        None => eol(&arguments).unwrap_or_else(|error| report::fatal(&error)) as u8,
    };
    sys::die_if_signalled();
    ExitCode::from(code)
}

fn eol(arguments: &[OsString]) -> anyhow::Result<Exit> {
    match args::parse(arguments) {
        Parsed { args: args::Args { generate: Some(what), .. }, .. } => manual::print(what),
        parsed => run::run(&config::resolve(parsed)?),
    }
}
