//! The front end for eol's own command line: it parses the arguments into a
//! [`Config`](crate::model::Config), and runs the command.

mod args;
mod hook;
mod manual;
mod resolve;
mod tips;
mod values;

use std::ffi::OsString;
use std::io::{IsTerminal, Write};

use anyhow::Result;

use crate::model::Exit;
use crate::{report, run};

pub fn main(mut arguments: Vec<OsString>) -> Exit {
    hook::shield_names(&mut arguments, |path| path.symlink_metadata().is_ok());
    dispatch(&arguments).unwrap_or_else(|error| report::fatal(&error))
}

fn dispatch(arguments: &[OsString]) -> Result<Exit> {
    let parsed = args::parse(arguments)?;
    if let Some(what) = parsed.args.generate {
        return manual::print(what);
    }
    if parsed.args.is_stdin_implied() && std::io::stdin().is_terminal() {
        let uses = args::USES;
        let usage =
            format!("Usage: eol [OPTIONS] [PATH]...\n\n{uses}\n\nFor every option: eol --help\n");
        let _ = std::io::stderr().write_all(usage.as_bytes());
        return Ok(Exit::Failed);
    }
    let work = if parsed.args.init {
        run::init
    } else {
        run::run
    };
    work(&resolve::resolve(parsed)?)
}
