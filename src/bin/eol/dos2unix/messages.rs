//! dos2unix's messages, in the words that scripts look for, and its exit code.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use eol::internal::dos2unix::{Flaw, FlawKind, Summary, Tool};
use eol::{Counts, Ending};

use super::args::{Characters, Settings};
use super::text::Text;
use crate::model::failure::{self, Cannot};
use crate::sys::escape;

/// Prints under the tool's name, and keeps the exit code that its errors make.
pub struct Messages {
    tool: Tool,
    pub exit_code: u8,
}

impl Messages {
    /// Starts with an exit code of 0.
    pub fn new(tool: Tool) -> Messages {
        Messages { tool, exit_code: 0 }
    }

    /// Prints `message`, even under `-q`.
    pub fn always(&self, message: impl Display) {
        // One write, so that lines of parallel runs do not mix.
        let _ = io::stderr().write_all(format!("{}: {message}\n", self.tool.name()).as_bytes());
    }

    /// Prints `message`, unless under `-q`.
    pub fn say(&self, settings: &Settings, message: impl Display) {
        if !settings.is_quiet {
            self.always(message);
        }
    }

    /// Says `message`, and makes `code` the exit code. Under `-q` an error is none.
    fn fail(&mut self, settings: &Settings, code: u8, message: impl Display) {
        self.say(settings, message);
        if !settings.is_quiet {
            self.exit_code = code;
        }
    }

    /// Reports what the system said of `path`.
    pub fn system_error(&mut self, settings: &Settings, path: &Path, error: &io::Error) {
        self.fail(
            settings,
            code_of(error),
            format_args!("{}: {}", escape::name(path), failure::strerror(error)),
        );
    }

    /// Reports that `input` could not be converted, into `output` if that is another file.
    pub fn problem(
        &mut self,
        settings: &Settings,
        input: &str,
        output: Option<&Path>,
        error: &anyhow::Error,
    ) {
        let what = match Cannot::named_by(error) {
            Some(Cannot::CreateTemporary) => "Failed to open temporary output file".to_owned(),
            Some(Cannot::KeepOwner) => {
                "Failed to change the owner and group of temporary output file".to_owned()
            }
            Some(Cannot::Read) => input.to_owned(),
            _ => format!("{input}: {error}"),
        };
        let cause = failure::cause(error);
        let why = cause.map_or(String::new(), |cause| {
            format!(": {}", failure::strerror(cause))
        });
        self.fail(
            settings,
            cause.map_or(1, code_of),
            format_args!("{what}{why}"),
        );
        let to = output.map_or(String::new(), |output| {
            format!(" to file {}", escape::name(output))
        });
        self.say(
            settings,
            format_args!("problems converting file {input}{to}"),
        );
    }

    /// What comes before anything is done with a text.
    pub fn assume(&self, settings: &Settings) {
        if let Characters::Assume(encoding) = settings.characters
            && settings.is_verbose
        {
            self.always(format_args!("Assuming {encoding} encoding."));
        }
    }

    /// What comes before a conversion.
    pub fn introduce(&self, text: &Text, name: &str) {
        let settings = text.settings;
        self.assume(settings);
        if settings.is_verbose
            && let Some(mark) = text.mark
        {
            self.always(format_args!("Input file {name} has {} BOM.", mark.name()));
        }
        if text.writes_mark() && settings.is_verbose {
            self.always(format_args!("Writing {} BOM.", text.written_as().name()));
        }
        if let Characters::CodePage(page) = settings.characters
            && !text.is_utf16()
        {
            self.say(settings, format_args!("using code page {}.", page as u16));
        }
    }

    /// Says why a text is not converted.
    pub fn skip(&mut self, text: &Text, name: &str, flaw: Flaw, is_stdin: bool) {
        let settings = text.settings;
        let line = 1 + lines(settings, flaw.before);
        let is_error = if let FlawKind::Control(symbol) = flaw.kind {
            let digits = if text.is_utf16() { 4 } else { 2 };
            self.say(
                settings,
                format_args!("Binary symbol 0x{symbol:0digits$X} found at line {line}"),
            );
            self.say(settings, format_args!("Skipping binary file {name}"));
            settings.binary_is_error.unwrap_or(is_stdin)
        } else {
            self.always(match flaw.kind {
                FlawKind::LoneHigh => "error: Invalid surrogate pair. Missing low surrogate.",
                FlawKind::LoneLow => "error: Invalid surrogate pair. Missing high surrogate.",
                _ => "error: The input ends within a character.",
            });
            self.say(
                settings,
                format_args!(
                    "Skipping UTF-16 file {name}, an UTF-16 conversion error occurred on line \
                     {line}."
                ),
            );
            // dos2unix drops half a character at the end, and exits with 0.
            !is_stdin && flaw.kind != FlawKind::Truncated
        };
        if is_error && !settings.is_quiet && self.exit_code == 0 {
            self.exit_code = 1;
        }
    }

    /// Under `-v`, says how many breaks were converted, and whether one was added.
    pub fn count(&self, settings: &Settings, summary: &Summary) {
        if settings.is_verbose && summary.has_added_eol {
            self.always("Added line break to last line.");
        }
        if settings.is_verbose {
            self.always(format_args!(
                "Converted {} out of {} line breaks.",
                summary.converted,
                lines(settings, summary.counts)
            ));
        }
    }

    /// Says that a file is converted, into `output` if that is another file.
    pub fn converting(&self, text: &Text, name: &str, output: Option<&Path>) {
        let (from, to) = match text.read_as {
            Some(mark) if text.is_utf16() => (
                format!("{} ", mark.name()),
                format!("{} ", text.written_as().name()),
            ),
            _ => Default::default(),
        };
        let file = output.map_or(String::new(), |output| {
            format!("file {} in ", escape::name(output))
        });
        let format = match text.settings.tool.target() {
            Ending::Lf => "Unix",
            Ending::Crlf => "DOS",
            Ending::Cr => "Mac",
        };
        self.say(
            text.settings,
            format_args!("converting {from}file {name} to {to}{file}{format} format..."),
        );
    }
}

/// A lone CR ends a line only in Mac mode.
fn lines(settings: &Settings, counts: Counts) -> u64 {
    if settings.tool.is_mac() {
        counts.total()
    } else {
        counts.lf + counts.crlf
    }
}

/// dos2unix exits with the system's error number.
fn code_of(error: &io::Error) -> u8 {
    error
        .raw_os_error()
        .and_then(|code| u8::try_from(code).ok())
        .filter(|&code| code != 0)
        .unwrap_or(1)
}
