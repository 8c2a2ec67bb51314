//! Telling the user which flag a mistaken argument was meant to be.

use std::path::Path;

use anyhow::{Result, bail};
use clap::ValueEnum;
use clap::error::{ContextKind, ErrorKind};
use eol::internal::dos2unix::Tool;

use super::values::To;
use crate::sys::escape;

/// The flags that choose what a run does.
const MODES: &[&str] = &[
    "check", "fix", "diff", "dry-run", "info", "explain", "stdout", "init", "index", "cached",
    "list", "help", "version",
];

/// Flags that other tools have, or that people guess, each with what to do here.
#[rustfmt::skip]
const GUESSES: &[(&[&str], &str)] = &[
    (&["write", "in-place", "inplace", "apply", "w"], "files are converted in place unless you pass --check or --dry-run, so leave it out"),
    (&["preview", "what-if", "whatif"], "--dry-run names the files that would change, and --diff shows how"),
    (&["staged", "cache"], "--check --cached checks what is staged, and --index converts it"),
    (&["changed", "base", "diff-base"], "use --since REV"),
    (&["json"], "use --format json"),
    (&["output-format", "reporter"], "use --format"),
    (&["silent"], "use --quiet"),
    (&["k", "keepdate"], "use --keep-mtime"),
    (&["m", "add-bom"], "use --bom add"),
    (&["remove-bom", "no-bom", "strip-bom"], "use --bom remove"),
    (&["b", "keep-bom", "u", "keep-utf16"], "a BOM and UTF-16 are kept anyway, so leave it out"),
    (&["e", "add-eol"], "use --final-newline"),
    (&["newfile"], "use --output FILE"),
    (&["github"], "use --format github"),
    (&["sarif"], "use --format sarif"),
    (&["gitlab"], "use --format gitlab"),
    (&["utf8", "utf-8"], "use --to-utf8"),
    (&["glob", "ext", "extension", "type"], "use --include GLOB"),
    (&["ignore"], "use --exclude GLOB"),
    (&["hidden", "all"], "a walk takes hidden files already, and --no-ignore takes ignored ones too"),
    (&["eol", "ending", "line-ending", "end-of-line"], "use --to ENDING"),
];

/// A message for `error` that knows better than clap's nearest spelling, if there is one.
pub fn for_usage_error(error: &clap::Error) -> Option<String> {
    let context = |kind| {
        error
            .get(kind)
            .map(|value| escape::text(&value.to_string()))
    };
    let argument = context(ContextKind::InvalidArg)?;
    if error.kind() == ErrorKind::UnknownArgument {
        let word = argument.trim_start_matches('-').to_lowercase();
        let guess = GUESSES
            .iter()
            .find(|(words, _)| words.contains(&word.as_str()));
        let tip = match guess {
            Some((_, tip)) => (*tip).to_owned(),
            None => format!("use {}", flag_spelled_by(&word)?),
        };
        return Some(format!("there is no flag {argument}; {tip}"));
    }
    let value = context(ContextKind::InvalidValue)?.to_lowercase();
    (argument.starts_with("--to ") && value.starts_with("utf"))
        .then(|| "--to names a line ending; to write UTF-16 as UTF-8, use --to-utf8".to_owned())
}

/// Fails if `path` does not exist and spells a mode or an ending. Going on would rewrite the other
/// paths in a way that the user did not ask for.
pub fn refuse_flag_as_path(path: &Path) -> Result<()> {
    let Some(flag) = path.to_str().and_then(flag_spelled_by) else {
        return Ok(());
    };
    if path.symlink_metadata().is_err() {
        bail!(
            "{}: there is no such file, so nothing was done; did you mean {flag}?",
            escape::name(path)
        );
    }
    Ok(())
}

fn flag_spelled_by(word: &str) -> Option<String> {
    // Word processors turn `--` into a dash, and flags on Windows often start with a slash.
    let word = word
        .trim_start_matches(['-', '–', '—', '/'])
        .to_lowercase()
        .replace('_', "-");
    let word = match word.as_str() {
        "dryrun" | "preview" => "dry-run",
        "verify" | "validate" | "lint" => "check",
        "status" => "info",
        word => word,
    };
    if MODES.contains(&word) {
        return Some(format!("--{word}"));
    }
    if Tool::ALL.map(Tool::name).contains(&word) {
        return Some(format!("--as {word}"));
    }
    let ending = word
        .strip_prefix("to")
        .map_or(word, |rest| rest.trim_start_matches(['-', '=']));
    let to = To::from_str(ending, true).ok()?.to_possible_value()?;
    Some(format!("--to {}", to.get_name()))
}
