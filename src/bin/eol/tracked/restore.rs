//! Giving a text the endings of an earlier version, line by line.

use eol::internal::{Change, Found};
use eol::{Encoding, Ending};

use super::align::{MAX_EDITED_LINES, Step, align, lines};
use crate::model::{Edit, Plan, Status};

/// The largest text that is restored line by line. Both versions are held in memory.
pub const MAX_BYTES: u64 = 64 * 1024 * 1024;

pub(super) fn ending_of(line: &[u8]) -> Option<Ending> {
    match line {
        [.., b'\r', b'\n'] => Some(Ending::Crlf),
        [.., b'\n'] => Some(Ending::Lf),
        _ => None,
    }
}

/// `line` without its ending.
pub(super) fn content(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r\n")
        .or(line.strip_suffix(b"\n"))
        .unwrap_or(line)
}

/// `new`, in which each line that `old` has too ends as it does there. A changed line takes the
/// ending of the line it replaces, and an added one its neighbour's. `None` if too many are edited.
pub(super) fn endings_of(old: &[u8], new: &[u8]) -> Option<Vec<u8>> {
    restored(old, new, true)
}

/// Like [`endings_of`], but a changed or added line stays as it is.
pub(super) fn endings_of_kept_lines(old: &[u8], new: &[u8]) -> Option<Vec<u8>> {
    restored(old, new, false)
}

fn restored(old: &[u8], new: &[u8], takes_edited_lines: bool) -> Option<Vec<u8>> {
    let mut out = Vec::with_capacity(new.len().max(old.len()) + 2);
    let mut push = |line: &[u8], ending: Option<Ending>| {
        let text = content(line);
        match ending {
            // A CR that ends the content would join a new LF, and the line would change.
            Some(ending) if text.len() < line.len() && !text.ends_with(b"\r") => {
                out.extend_from_slice(text);
                out.extend_from_slice(Encoding::Utf8.ending(ending));
            }
            _ => out.extend_from_slice(line),
        }
    };
    // That of the last old line so far. An open last line would end as the line before it does.
    let mut ending = lines(old).next().and_then(ending_of);
    align(old, new, content, MAX_EDITED_LINES, |step| match step {
        Step::Kept(old, new) => {
            ending = ending_of(old).or(ending);
            push(new, ending);
        }
        Step::Replaced(old, new) => {
            let mut replaced = lines(old);
            for line in lines(new) {
                ending = replaced.next().and_then(ending_of).or(ending);
                push(line, ending.filter(|_| takes_edited_lines));
            }
        }
    })?;
    Some(out)
}

/// Whether a diff from `old`, endings and all, is shorter to `restored` than to `new`.
pub(super) fn shortens_diff(old: &[u8], new: &[u8], restored: &[u8]) -> bool {
    let edited_lines = |text, most| align(old, text, |line| line, most, |_| {});
    // After a flip, the second diff ends as soon as it is the longer one.
    edited_lines(restored, MAX_EDITED_LINES).is_none_or(|after| edited_lines(new, after).is_none())
}

/// The plan that makes `result` of `text`, which differ only in endings or a BOM.
pub(super) fn plan(text: &[u8], result: Vec<u8>) -> Plan {
    match first_difference(text, &result) {
        Some((change, wanted)) => Plan {
            target: Some(wanted),
            edit: Some(Edit::Restore(result)),
            ..Status::Differs(change).into()
        },
        None => Status::Unchanged.into(),
    }
}

/// The first line that differs between `text` and `result`, with the ending that it gets.
fn first_difference(text: &[u8], result: &[u8]) -> Option<(Change, Ending)> {
    let (line, (old, new)) = (1..)
        .zip(lines(text).zip(lines(result)))
        .find(|(_, (old, new))| old != new)?;
    let has_bom = |line: &[u8]| line.starts_with(Encoding::Utf8.bom());
    let found = match ending_of(old) {
        _ if has_bom(old) && !has_bom(new) => Found::Bom,
        _ if has_bom(new) && !has_bom(old) => Found::NoBom,
        _ if content(old) != content(new) && content(old).contains(&b'\r') => {
            Found::Ending(Ending::Cr)
        }
        _ if content(old) != content(new) => Found::UnicodeBreak,
        Some(ending) => Found::Ending(ending),
        None => Found::NoEnding,
    };
    Some((Change { line, found }, ending_of(new).unwrap_or(Ending::Lf)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kept_changed_and_added_lines() {
        for (old, new, expected) in [
            (
                "a\r\nb\nc\r\nd\n",
                "a\r\nb\r\nC\r\nd\r\n",
                "a\r\nb\nC\r\nd\n",
            ),
            ("a\r\nb\n", "0\na\n1\nb\n2\r\n3", "0\r\na\r\n1\r\nb\n2\n3"),
            (
                "a\nb\r\nc\nd\r\n",
                "a\nX\nY\r\nZ\r\nd\n",
                "a\nX\r\nY\nZ\nd\r\n",
            ),
            ("a\nb\r\nc", "a\nb\nc\nd\n", "a\nb\r\nc\r\nd\r\n"),
        ] {
            let restored = endings_of(old.as_bytes(), new.as_bytes());
            assert_eq!(String::from_utf8(restored.unwrap()).unwrap(), expected);
        }
    }
}
