//! The two output streams: buffered, kept in order with each other, and coloured if wanted.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style as Paint};

use super::progress;
use crate::model::{Color, Style};
use crate::sys::escape;

/// How long a line may be, apart from the paths in it.
pub const MAX_LINE_LEN: usize = 100;

pub const ERROR: Paint = AnsiColor::Red.on_default().bold();
pub const NOTE: Paint = AnsiColor::Yellow.on_default();
pub const REMOVED: Paint = AnsiColor::Red.on_default();
pub const ADDED: Paint = AnsiColor::Green.on_default();
pub const PATH: Paint = AnsiColor::Magenta.on_default();

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stream {
    Out,
    Err,
}

pub struct Console {
    findings: Stream,
    color: Color,
    /// Whether each stream is coloured, once that has been asked.
    is_colored: [Option<bool>; 2],
    buffer: Vec<u8>,
    buffered_for: Stream,
    /// Why findings could not be written.
    error: Option<io::Error>,
}

impl Console {
    pub fn new(style: &Style) -> Console {
        Console {
            findings: if style.is_stdout_taken {
                Stream::Err
            } else {
                Stream::Out
            },
            color: style.color,
            is_colored: [None; 2],
            buffer: Vec::new(),
            buffered_for: Stream::Err,
            error: None,
        }
    }

    /// Prints a line where findings go.
    pub fn finding(&mut self, line: &str) {
        self.push(self.findings, &[line.as_bytes(), b"\n"]);
    }

    /// Prints exactly `bytes` where findings go.
    pub fn finding_bytes(&mut self, bytes: &[u8]) {
        self.push(self.findings, &[bytes]);
    }

    /// Prints `eol: line` to standard error.
    pub fn message(&mut self, line: &str) {
        self.push(Stream::Err, &[b"eol: ", line.as_bytes(), b"\n"]);
    }

    /// `text` in colour, if findings are coloured.
    pub fn paint_finding(&mut self, paint: Paint, text: &str) -> String {
        self.paint(self.findings, paint, text)
    }

    /// `text` in colour, if standard error is coloured.
    pub fn paint_message(&mut self, paint: Paint, text: &str) -> String {
        self.paint(Stream::Err, paint, text)
    }

    pub fn flush(&mut self) {
        if self.buffer.is_empty() {
            return;
        }
        let is_colored = self.is_colored[self.buffered_for as usize] == Some(true);
        let result = progress::hidden(|| match (self.buffered_for, is_colored) {
            // anstream makes the colours work on Windows consoles.
            (Stream::Out, true) => write_out(AutoStream::always(io::stdout()), &self.buffer),
            (Stream::Err, true) => write_out(AutoStream::always(io::stderr()), &self.buffer),
            (Stream::Out, false) => write_out(io::stdout(), &self.buffer),
            (Stream::Err, false) => write_out(io::stderr(), &self.buffer),
        });
        // A report that nobody reads is no reason to stop: the exit status must still be true.
        if self.buffered_for == Stream::Out && self.error.is_none() {
            self.error = result.err();
        }
        self.buffer.clear();
    }

    /// Why findings could not be written, if they could not.
    pub fn into_error(self) -> Option<io::Error> {
        self.error
    }

    fn push(&mut self, stream: Stream, parts: &[&[u8]]) {
        if stream != self.buffered_for || self.buffer.len() > 32 * 1024 {
            self.flush();
        }
        self.buffered_for = stream;
        parts
            .iter()
            .for_each(|part| self.buffer.extend_from_slice(part));
    }

    fn paint(&mut self, stream: Stream, paint: Paint, text: &str) -> String {
        let is_colored =
            *self.is_colored[stream as usize].get_or_insert_with(|| match (self.color, stream) {
                (Color::Auto, Stream::Out) => {
                    AutoStream::choice(&io::stdout()) != ColorChoice::Never
                }
                (Color::Auto, Stream::Err) => {
                    AutoStream::choice(&io::stderr()) != ColorChoice::Never
                }
                (choice, _) => choice == Color::Always,
            });
        if is_colored {
            format!("{paint}{text}{paint:#}")
        } else {
            text.to_owned()
        }
    }
}

fn write_out(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    stream.write_all(bytes)?;
    stream.flush()
}

#[derive(Clone, Copy)]
pub enum Label {
    Error,
    Note,
}

/// Prints `eol: note: name: message`, or `eol: error: name: message`.
pub fn labelled(console: &mut Console, label: Label, name: &str, message: &str) {
    let name = console.paint_message(PATH, name);
    print_labelled(console, label, &format!("{name}: "), message);
}

/// Prints `eol: note: message`, or `eol: error: message`.
pub fn unnamed(console: &mut Console, label: Label, message: &str) {
    print_labelled(console, label, "", message);
}

fn print_labelled(console: &mut Console, label: Label, subject: &str, message: &str) {
    let label = match label {
        Label::Error => console.paint_message(ERROR, "error"),
        Label::Note => console.paint_message(NOTE, "note"),
    };
    let mut start = format!("{label}: {subject}");
    for line in lines_of(message) {
        console.message(&format!("{}{line}", std::mem::take(&mut start)));
    }
}

/// The harmless lines of a message of the form `what is wrong: why; what to do`. If it is too long for
/// one, it is broken between its clauses, and the last is the hint.
pub fn lines_of(message: &str) -> Vec<String> {
    let fits = |text: &str| "eol: error: : ".len() + text.chars().count() <= MAX_LINE_LEN;
    let message = escape::text(message);
    if fits(&message) {
        return vec![message];
    }
    // A command stays whole, whatever the names in it hold.
    let (words, command) = message.split_at(message.find(", run: ").unwrap_or(message.len()));
    let (what, hint) = words
        .rsplit_once("; ")
        .map_or((words, None), |(what, hint)| (what, Some(hint)));
    let mut lines = vec![String::new()];
    for clause in what
        .split_inclusive("; ")
        .flat_map(|part| part.split_inclusive(": "))
    {
        match lines.last_mut() {
            Some(line) if line.is_empty() || fits(format!("{line}{clause}").trim_end()) => {
                *line += clause
            }
            _ => lines.push(format!("  {clause}")),
        }
    }
    lines.extend(hint.map(|hint| format!("hint: {hint}")));
    lines
        .iter_mut()
        .for_each(|line| line.truncate(line.trim_end().len()));
    *lines.last_mut().expect("there is one") += command;
    lines
}
