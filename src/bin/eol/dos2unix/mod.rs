//! Standing in for dos2unix, unix2dos, mac2unix and unix2mac: their arguments, defaults, messages
//! and exit codes, over eol's reading and replacement. The conversions themselves are
//! in the library's own `dos2unix` module.
//!
//! docs/dos2unix.md lists every known difference.

mod args;
mod code_page;
mod help;
mod info;
mod info_flags;
mod messages;
mod session;
mod text;

use std::ffi::{OsStr, OsString};
use std::path::Path;

use eol::internal::dos2unix::Tool;

use args::{Action, Parser};
use session::Session;

use crate::sys;

fn tool_named(name: &OsStr) -> Option<Tool> {
    Tool::ALL
        .into_iter()
        .find(|tool| name.eq_ignore_ascii_case(tool.name()))
}

/// The tool that the program was started as, if any, and its arguments.
pub fn invoked_as(arguments: &[OsString]) -> Option<(Tool, &[OsString])> {
    let (program, rest) = arguments.split_first()?;
    let program = Path::new(program);
    let is_exe = program
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("exe"));
    if let Some(tool) = tool_named(if is_exe {
        program.file_stem()?
    } else {
        program.file_name()?
    }) {
        return Some((tool, rest));
    }
    let (flag, rest) = rest.split_first()?;
    if flag == "--as" {
        let (name, rest) = rest.split_first()?;
        return Some((tool_named(name)?, rest));
    }
    Some((
        tool_named(flag.to_str()?.strip_prefix("--as=")?.as_ref())?,
        rest,
    ))
}

/// Acts on each argument as it comes to it, and returns the exit code.
pub fn main(tool: Tool, arguments: &[OsString]) -> u8 {
    let expand = |word: &OsString| {
        if sys::starts_with_dash(word) {
            vec![word.clone()]
        } else {
            sys::expand_wildcards(word.clone())
        }
    };
    let arguments: Vec<OsString> = arguments.iter().flat_map(expand).collect();
    let mut parser = Parser::new(tool, &arguments);
    let mut session = Session::new(tool);
    while let Some(action) = parser.next_action() {
        let is_last = matches!(action, Action::Print(_) | Action::Usage | Action::Wrong(_));
        if !session.act(action, &parser.settings) || is_last {
            break;
        }
    }
    session.finish()
}
