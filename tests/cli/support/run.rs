//! A finished command, and checks on what it printed.

use std::process::{Command, Output};

use serde_json::Value;

use super::is_windows;

#[track_caller]
pub(super) fn assert_bytes(actual: &[u8], expected: &[u8], what: &str) {
    let show = |bytes: &[u8]| {
        format!(
            "{} ({} bytes)",
            bytes[..bytes.len().min(400)].escape_ascii(),
            bytes.len()
        )
    };
    assert!(
        actual == expected,
        "{what}\n      is {}\nexpected {}",
        show(actual),
        show(expected)
    );
}

pub struct Run(pub Output);

impl Run {
    pub fn of(command: Command, input: impl AsRef<[u8]>) -> Run {
        let run = Run(crate::deadline::output(command, input.as_ref()));
        // A command is never broken, and that for a fix is as long as the user's own.
        let is_message = |line: &&str| {
            line.starts_with("eol: ")
                && !line.contains(", run: eol --fix")
                && !line.contains(", run: powershell")
        };
        for line in run.err().lines().filter(is_message) {
            assert!(
                length_without_paths(line) <= 100,
                "this message is too long: {line}"
            );
        }
        run
    }

    pub fn out(&self) -> String {
        with_slashes(&self.0.stdout)
    }

    pub fn err(&self) -> String {
        with_slashes(&self.0.stderr)
    }

    pub fn json(&self) -> Vec<Value> {
        str::from_utf8(&self.0.stdout)
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    /// The paths in JSON output.
    pub fn paths(&self) -> Vec<String> {
        self.json()
            .iter()
            .map(|file| with_slashes(file["path"].as_str().unwrap().as_bytes()))
            .collect()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(
            self.0.status.code(),
            Some(code),
            "standard error:\n{}",
            self.err()
        );
        self
    }

    #[track_caller]
    pub fn prints(self, expected: impl AsRef<[u8]>) -> Run {
        // Paths are printed with the system's separator.
        let as_on_unix = |&byte: &u8| {
            if byte == b'\\' && is_windows() {
                b'/'
            } else {
                byte
            }
        };
        assert_bytes(
            &Vec::from_iter(self.0.stdout.iter().map(as_on_unix)),
            &Vec::from_iter(expected.as_ref().iter().map(as_on_unix)),
            &format!("standard output (error: {})", self.err()),
        );
        self
    }

    /// Standard error holds `part`.
    #[track_caller]
    pub fn says(self, part: &str) -> Run {
        assert!(
            self.err().contains(part),
            "no {part:?} in standard error:\n{}",
            self.err()
        );
        self
    }

    #[track_caller]
    pub fn does_not_say(self, part: &str) -> Run {
        assert!(
            !self.err().contains(part),
            "{part:?} in standard error:\n{}",
            self.err()
        );
        self
    }

    #[track_caller]
    pub fn says_nothing(self) -> Run {
        assert_eq!(self.err(), "");
        self
    }
}

fn with_slashes(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    if is_windows() {
        text.replace('\\', "/")
    } else {
        text.into_owned()
    }
}

/// How long a message is, apart from the file that it is about and the words that look like paths.
fn length_without_paths(line: &str) -> usize {
    let subject = line
        .split(": ")
        .find(|part| !["eol", "error", "note"].contains(part));
    let subject = subject
        .filter(|subject| *subject != "hint" && !line.ends_with(subject))
        .unwrap_or_default();
    let is_path = |word: &&str| word.trim_end_matches('.').contains(['/', '.']);
    let rest = line.replacen(subject, "", 1);
    rest.chars().count()
        - rest
            .split(' ')
            .filter(is_path)
            .map(|word| word.chars().count())
            .sum::<usize>()
}
