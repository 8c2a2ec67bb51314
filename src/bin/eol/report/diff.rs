//! `--diff`: a patch that `git apply` takes, or on a terminal its lines with visible endings.

use std::path::{Path, PathBuf};

use super::console::{ADDED, Console, Label, REMOVED, labelled};
use crate::model::{Outcome, counted};
use crate::sys::{self, escape};

/// How many lines of a run of removed or added ones a terminal shows.
const MAX_RUN: usize = 3;
/// How many bytes of a line it shows. Text with CR endings is all one line.
const MAX_LINE: usize = 300;

pub fn print(outcome: &Outcome, is_terminal: bool, console: &mut Console) {
    let Some(change) = outcome.change() else {
        return;
    };
    let Some(hunks) = &outcome.hunks else {
        // Whatever reads a patch passes over such a line.
        let (name, finding) = (
            escape::name(&outcome.path),
            outcome.finding().unwrap_or_default(),
        );
        let encoding = match outcome.survey {
            Some(survey) if survey.encoding.unit_len() > 1 => {
                format!(" ({}, which a patch cannot hold)", survey.encoding)
            }
            _ => String::new(),
        };
        return console.finding(&format!("# {name}:{}: {finding}{encoding}", change.line));
    };
    let within = path_from_here(&outcome.path);
    if within.is_none() && !is_terminal {
        let message = "it lies outside the current directory, where git apply does not reach; make the patch in a directory above it";
        labelled(console, Label::Note, &escape::name(&outcome.path), message);
    }
    let path = path_in_patch(within.as_deref().unwrap_or(&outcome.path));
    console.finding(&format!("--- {}", quoted(b"a/", &path)));
    console.finding(&format!("+++ {}", quoted(b"b/", &path)));
    if is_terminal {
        print_with_marks(hunks, console);
    } else {
        // In pieces, so that the console holds no second copy.
        hunks
            .chunks(64 * 1024)
            .for_each(|piece| console.finding_bytes(piece));
    }
}

/// The way from the current directory to the file at `path`, if it lies there. No patch reaches a
/// file through a link.
fn path_from_here(path: &Path) -> Option<PathBuf> {
    let target = sys::real_path(path).unwrap_or_else(|_| path.to_owned());
    sys::path_within(sys::current_directory()?, &target)
}

/// `path` with slashes between its names.
fn path_in_patch(path: &Path) -> Vec<u8> {
    let names = path
        .components()
        .filter(|part| *part != std::path::Component::RootDir);
    Vec::from_iter(names.map(|name| name.as_os_str().as_encoded_bytes())).join(&b'/')
}

/// The name of a side of the patch, in C's quotes where git would not read it otherwise.
fn quoted(side: &[u8], path: &[u8]) -> String {
    let name = [side, path].concat();
    match str::from_utf8(&name) {
        Ok(text) if !text.contains([' ', '"', '\\']) && escape::text(text) == text => {
            text.to_owned()
        }
        _ => format!("\"{}\"", escape::octal(&name)),
    }
}

fn print_with_marks(hunks: &[u8], console: &mut Console) {
    let mut lines = hunks.split_inclusive(|&byte| byte == b'\n').peekable();
    let (mut sign, mut run) = (b'@', 0);
    while let Some(line) = lines.next() {
        let is_open = lines.next_if(|next| next.starts_with(b"\\")).is_some();
        run = if line[0] == sign { run + 1 } else { 1 };
        sign = line[0];
        if sign == b'@' || sign == b' ' || run <= MAX_RUN {
            let shown = with_marks(&line[..line.len() - 1], sign != b'@' && !is_open);
            let shown = match sign {
                b'-' => console.paint_finding(REMOVED, &shown),
                b'+' => console.paint_finding(ADDED, &shown),
                _ => shown,
            };
            console.finding(&shown);
        } else if lines.peek().is_none_or(|next| next[0] != sign) {
            let more = counted((run - MAX_RUN) as u64, "more line");
            console.finding(&format!("{}... and {more}", char::from(sign)));
        }
    }
}

/// `line`, which has lost its LF, with a mark for each CR and BOM, and for the LF if it `has_lf`.
fn with_marks(line: &[u8], has_lf: bool) -> String {
    let mark = |bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes)
            .replace('\r', "␍")
            .replace('\u{FEFF}', "<BOM>");
        Vec::from_iter(text.split('\t').map(escape::text)).join("\t")
    };
    let shown = if line.len() > MAX_LINE {
        format!(
            "{} ... {}",
            mark(&line[..MAX_LINE - 20]),
            mark(&line[line.len() - 20..])
        )
    } else {
        mark(line)
    };
    shown + if has_lf { "␊" } else { "" }
}
