//! Making man/eol.1. This runs as a test, so the shipped program holds only the result.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;

use super::roff;
use crate::cli::args::{Args, USES};

/// The pages of docs/ that the man page holds.
const PAGES: [&str; 8] = [
    include_str!("../../../../../docs/troubleshooting.md"),
    include_str!("../../../../../docs/recipes.md"),
    include_str!("../../../../../docs/converting.md"),
    include_str!("../../../../../docs/walk.md"),
    include_str!("../../../../../docs/protections.md"),
    include_str!("../../../../../docs/git.md"),
    include_str!("../../../../../docs/guarantees.md"),
    include_str!("../../../../../docs/output.md"),
];

/// The options come from clap, and the rest from docs/.
fn man(out: &mut Vec<u8>) -> Result<()> {
    let version = env!("CARGO_PKG_VERSION");
    writeln!(out, ".TH EOL 1 \"\" \"eol {version}\" \"User Commands\"")?;
    let start = format!(
        "# Name\n\neol - convert, check and report line endings\n\n\
         # Synopsis\n\n`eol` [*OPTIONS*] [*PATH*]...\n\n```\n{USES}\n```"
    );
    // The line after NAME is read by mandb, which expects no paragraph there.
    out.extend(roff::from_markdown(&start).replacen(".PP\n", "", 1).bytes());
    // clap_mangen leaves out the text of an option that `-h` does not show.
    let command = Args::command().mut_args(|arg| arg.help_heading(None).hide_short_help(false));
    clap_mangen::Man::new(command).render_options_section(out)?;
    for page in PAGES {
        out.extend(roff::from_markdown(page).bytes());
    }
    Ok(())
}

#[test]
fn the_man_page_is_not_stale() -> Result<()> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/man/eol.1");
    let mut page = Vec::new();
    man(&mut page)?;
    if std::env::var_os("EOL_WRITE_MAN_PAGE").is_some() {
        std::fs::write(path, &page)?;
    }
    assert!(
        std::fs::read(path)? == page,
        "man/eol.1 is stale: run .ci/generate"
    );
    Ok(())
}
