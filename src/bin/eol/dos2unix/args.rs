//! dos2unix's command line. An option applies to the files that follow it, which clap has no way
//! to say, and neither has it for `-437` or `-ic0`.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use eol::Encoding;

use super::{Tool, help, info};
use crate::escape;

#[derive(Clone, Copy)]
pub struct Settings {
    pub to_unix: bool,
    pub is_mac: bool,
    pub characters: Characters,
    pub keep_utf16: bool,
    pub keep_bom: bool,
    pub add_bom: bool,
    pub twice: bool,
    pub add_eol: bool,
    pub force: bool,
    /// `None` leaves it an error for standard input alone.
    pub binary_is_error: Option<bool>,
    pub keep_date: bool,
    pub allow_chown: bool,
    pub links: Links,
    pub is_quiet: bool,
    pub is_verbose: bool,
    pub info: Option<info::Flags>,
}

/// What becomes of text without a BOM. Each choice takes back the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Characters {
    AsTheyAre,
    SevenBit,
    CodePage(u16),
    Assume(Encoding),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Skip,
    Follow,
    Replace,
}

pub enum Action<'a> {
    InPlace(&'a Path),
    NewFile(&'a Path, &'a Path),
    ToStdout(&'a Path),
    Info(&'a Path),
    Stdin,
    /// Something to say unless quiet.
    Remark(&'static str),
    /// Text for standard output, which ends the run.
    Print(String),
    /// An option is unknown.
    Usage,
    Wrong(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    OldFile,
    NewFile,
    /// `-n` has had its input, and waits for its output.
    HalfPair,
    Stdout,
}

pub struct Parser<'a> {
    pub settings: Settings,
    tool: Tool,
    arguments: &'a [OsString],
    next: usize,
    mode: Mode,
    has_options: bool,
    wants_stdin: bool,
}

impl<'a> Parser<'a> {
    pub fn new(tool: Tool, arguments: &'a [OsString]) -> Parser<'a> {
        let to_unix = tool.0.ends_with("unix");
        let settings = Settings {
            to_unix,
            is_mac: tool.0.contains("mac"),
            characters: Characters::AsTheyAre,
            keep_utf16: false,
            keep_bom: !to_unix,
            add_bom: false,
            twice: false,
            add_eol: false,
            force: false,
            binary_is_error: None,
            keep_date: false,
            allow_chown: false,
            links: Links::Skip,
            is_quiet: false,
            is_verbose: false,
            info: None,
        };
        Parser { settings, tool, arguments, next: 0, mode: Mode::OldFile, has_options: true, wants_stdin: true }
    }

    /// Reads options up to the next thing to do.
    pub fn next_action(&mut self) -> Option<Action<'a>> {
        while let Some(argument) = self.take() {
            let action = if self.has_options && crate::args::starts_with_dash(argument) {
                argument.to_str().map_or(Some(Action::Usage), |option| self.option(option))
            } else {
                self.file(argument.as_ref())
            };
            if action.is_some() {
                return action;
            }
        }
        match self.mode {
            Mode::HalfPair => Some(self.no_target(1)),
            _ => std::mem::take(&mut self.wants_stdin).then_some(Action::Stdin),
        }
    }

    fn take(&mut self) -> Option<&'a OsStr> {
        let argument = self.arguments.get(self.next)?;
        self.next += 1;
        Some(argument)
    }

    fn no_target(&self, back: usize) -> Action<'a> {
        let name = escape::name(&self.arguments[self.next - back]);
        Action::Wrong(format!("target of file {name} not specified in new-file mode"))
    }

    fn file(&mut self, path: &'a Path) -> Option<Action<'a>> {
        self.wants_stdin = false;
        match self.mode {
            Mode::NewFile => {
                self.mode = Mode::HalfPair;
                None
            }
            Mode::HalfPair => {
                self.mode = Mode::NewFile;
                Some(Action::NewFile(self.arguments[self.next - 2].as_ref(), path))
            }
            _ if self.settings.info.is_some() => Some(Action::Info(path)),
            Mode::OldFile => Some(Action::InPlace(path)),
            Mode::Stdout => Some(Action::ToStdout(path)),
        }
    }

    fn option(&mut self, option: &str) -> Option<Action<'a>> {
        let settings = &mut self.settings;
        match option {
            "--" => self.has_options = false,
            "-o" | "--oldfile" => return self.switch(Mode::OldFile),
            "-n" | "--newfile" => return self.switch(Mode::NewFile),
            "-O" | "--to-stdout" => return self.switch(Mode::Stdout),
            "-ascii" => return self.conversion_mode("ascii"),
            "-7" => return self.conversion_mode("7bit"),
            "-iso" => return self.conversion_mode("iso"),
            "-c" | "--convmode" => {
                return match self.take() {
                    Some(mode) => self.conversion_mode(&escape::name(mode)),
                    None => Some(Action::Wrong(format!("option '{option}' requires an argument"))),
                };
            }
            "-437" | "-850" | "-860" | "-863" | "-865" | "-1252" => {
                settings.characters = Characters::CodePage(option[1..].parse().ok()?);
            }
            "-ul" | "--assume-utf16le" => settings.characters = Characters::Assume(Encoding::Utf16Le),
            "-ub" | "--assume-utf16be" => settings.characters = Characters::Assume(Encoding::Utf16Be),
            "-u" | "--keep-utf16" => settings.keep_utf16 = true,
            "-b" | "--keep-bom" => settings.keep_bom = true,
            "-m" | "--add-bom" => settings.add_bom = true,
            "-r" | "--remove-bom" => (settings.keep_bom, settings.add_bom) = (false, false),
            "-l" | "--newline" => settings.twice = true,
            "-e" | "--add-eol" => settings.add_eol = true,
            "--no-add-eol" => settings.add_eol = false,
            "-f" | "--force" => settings.force = true,
            "-s" | "--safe" => settings.force = false,
            "--error-binary" => settings.binary_is_error = Some(true),
            "--no-error-binary" => settings.binary_is_error = Some(false),
            "-k" | "--keepdate" => settings.keep_date = true,
            "--allow-chown" => settings.allow_chown = true,
            "--no-allow-chown" => settings.allow_chown = false,
            "-F" | "--follow-symlink" => settings.links = Links::Follow,
            "-R" | "--replace-symlink" => settings.links = Links::Replace,
            "-S" | "--skip-symlink" => settings.links = Links::Skip,
            "-q" | "--quiet" => (settings.is_quiet, settings.is_verbose) = (true, false),
            "-v" | "--verbose" => (settings.is_quiet, settings.is_verbose) = (false, true),
            "-h" | "--help" => return Some(Action::Print(help::usage(self.tool))),
            "-V" | "--version" => return Some(Action::Print(help::version(self.tool))),
            "-L" | "--license" => return Some(Action::Print(help::LICENSE.to_owned())),
            _ => {
                let letters = if option == "--info" {
                    Some("")
                } else {
                    option.strip_prefix("--info=").or(option.strip_prefix("-i"))
                };
                let Some(letters) = letters else { return Some(Action::Usage) };
                if let Err(letter) = settings.info.get_or_insert_default().add(letters) {
                    let letter = escape::text(&letter.to_string());
                    return Some(Action::Wrong(format!("wrong flag '{letter}' for option -i or --info")));
                }
            }
        }
        None
    }

    fn switch(&mut self, mode: Mode) -> Option<Action<'a>> {
        if self.mode == Mode::HalfPair {
            return Some(self.no_target(2));
        }
        (self.mode, self.settings.info) = (mode, None);
        None
    }

    fn conversion_mode(&mut self, mode: &str) -> Option<Action<'a>> {
        let settings = &mut self.settings;
        match mode.to_ascii_lowercase().as_str() {
            "ascii" => (settings.characters, settings.keep_utf16) = (Characters::AsTheyAre, false),
            "7bit" => settings.characters = Characters::SevenBit,
            "mac" => settings.is_mac = true,
            "iso" => {
                settings.characters = Characters::CodePage(437);
                return Some(Action::Remark("active code page: 0"));
            }
            _ => return Some(Action::Wrong(format!("invalid {mode} conversion mode specified"))),
        }
        None
    }
}
