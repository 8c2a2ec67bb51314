//! dos2unix's command line. An option applies to the files that follow it, which clap has no way
//! to say, and neither has it for `-437` or `-ic0`.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use eol::Encoding;
use eol::internal::dos2unix::Tool;

use super::code_page::CodePage;
use super::{help, info_flags};
use crate::sys::{self, escape};

/// What the options so far ask for.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The tool whose conversion is made, which `-c mac` changes.
    pub tool: Tool,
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
    pub info: Option<info_flags::Flags>,
}

/// What becomes of text without a BOM. Each choice takes back the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Characters {
    AsTheyAre,
    SevenBit,
    CodePage(CodePage),
    Assume(Encoding),
}

/// What is done where a name is a symbolic link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Skip,
    Follow,
    Replace,
}

/// The next thing to do.
#[derive(Debug)]
pub enum Action<'a> {
    InPlace(&'a Path),
    NewFile(&'a Path, &'a Path),
    ToStdout(&'a Path),
    Info(&'a Path),
    Stdin,
    /// `-iso` was given, which dos2unix answers with the system's code page.
    NameCodePage,
    /// Text for standard output, which ends the run.
    Print(String),
    /// An option is unknown.
    Usage,
    Wrong(String),
}

/// The values of `--convmode`.
#[derive(Clone, Copy)]
enum ConvMode {
    Ascii,
    SevenBit,
    Iso,
    Mac,
}

/// Where the results of the files that follow go.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    OldFile,
    NewFile,
    /// `-n` has had its input, and waits for its output.
    HalfPair,
    Stdout,
}

/// Reads the arguments one at a time.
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
    /// Starts with the defaults of `tool`.
    pub fn new(tool: Tool, arguments: &'a [OsString]) -> Parser<'a> {
        let settings = Settings {
            tool,
            characters: Characters::AsTheyAre,
            keep_utf16: false,
            keep_bom: tool.target() != eol::Ending::Lf,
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
        Parser {
            settings,
            tool,
            arguments,
            next: 0,
            mode: Mode::OldFile,
            has_options: true,
            wants_stdin: true,
        }
    }

    /// Reads options up to the next thing to do.
    pub fn next_action(&mut self) -> Option<Action<'a>> {
        while let Some(argument) = self.take() {
            let action = if self.has_options && sys::starts_with_dash(argument) {
                argument
                    .to_str()
                    .map_or(Some(Action::Usage), |option| self.option(option))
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
        Action::Wrong(format!(
            "target of file {name} not specified in new-file mode"
        ))
    }

    fn file(&mut self, path: &'a Path) -> Option<Action<'a>> {
        self.wants_stdin = false;
        if self.settings.info.is_some() && matches!(self.mode, Mode::OldFile | Mode::Stdout) {
            return Some(Action::Info(path));
        }
        match self.mode {
            Mode::NewFile => {
                self.mode = Mode::HalfPair;
                None
            }
            Mode::HalfPair => {
                self.mode = Mode::NewFile;
                Some(Action::NewFile(
                    self.arguments[self.next - 2].as_ref(),
                    path,
                ))
            }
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
            "-ascii" => return self.convert_as(ConvMode::Ascii),
            "-7" => return self.convert_as(ConvMode::SevenBit),
            "-iso" => return self.convert_as(ConvMode::Iso),
            "-c" | "--convmode" => return self.convmode_option(option),
            "-437" => settings.characters = Characters::CodePage(CodePage::UnitedStates),
            "-850" => settings.characters = Characters::CodePage(CodePage::WesternEurope),
            "-860" => settings.characters = Characters::CodePage(CodePage::Portuguese),
            "-863" => settings.characters = Characters::CodePage(CodePage::FrenchCanadian),
            "-865" => settings.characters = Characters::CodePage(CodePage::Nordic),
            "-1252" => settings.characters = Characters::CodePage(CodePage::Windows),
            "-ul" | "--assume-utf16le" => {
                settings.characters = Characters::Assume(Encoding::Utf16Le)
            }
            "-ub" | "--assume-utf16be" => {
                settings.characters = Characters::Assume(Encoding::Utf16Be)
            }
            "-u" | "--keep-utf16" => settings.keep_utf16 = true,
            "-b" | "--keep-bom" => settings.keep_bom = true,
            "-m" | "--add-bom" => settings.add_bom = true,
            "-r" | "--remove-bom" => {
                settings.keep_bom = false;
                settings.add_bom = false;
            }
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
            "-q" | "--quiet" => {
                settings.is_quiet = true;
                settings.is_verbose = false;
            }
            "-v" | "--verbose" => {
                settings.is_quiet = false;
                settings.is_verbose = true;
            }
            "-h" | "--help" => return Some(Action::Print(help::usage(self.tool))),
            "-V" | "--version" => return Some(Action::Print(help::version(self.tool))),
            "-L" | "--license" => return Some(Action::Print(help::LICENSE.to_owned())),
            "--info" => return self.info_option(""),
            _ => {
                let letters = option.strip_prefix("--info=").or(option.strip_prefix("-i"));
                return letters.map_or(Some(Action::Usage), |letters| self.info_option(letters));
            }
        }
        None
    }

    fn info_option(&mut self, letters: &str) -> Option<Action<'a>> {
        let wrong = self
            .settings
            .info
            .get_or_insert_default()
            .add(letters)
            .err()?;
        let wrong = escape::text(&wrong.to_string());
        Some(Action::Wrong(format!(
            "wrong flag '{wrong}' for option -i or --info"
        )))
    }

    fn switch(&mut self, mode: Mode) -> Option<Action<'a>> {
        if self.mode == Mode::HalfPair {
            return Some(self.no_target(2));
        }
        if mode != Mode::Stdout {
            self.settings.info = None;
        }
        self.mode = mode;
        None
    }

    fn convmode_option(&mut self, option: &str) -> Option<Action<'a>> {
        let Some(name) = self.take() else {
            return Some(Action::Wrong(format!(
                "option '{option}' requires an argument"
            )));
        };
        let modes = [
            ("ascii", ConvMode::Ascii),
            ("7bit", ConvMode::SevenBit),
            ("iso", ConvMode::Iso),
            ("mac", ConvMode::Mac),
        ];
        match modes
            .into_iter()
            .find(|(own, _)| name.eq_ignore_ascii_case(own))
        {
            Some((_, mode)) => self.convert_as(mode),
            None => Some(Action::Wrong(format!(
                "invalid {} conversion mode specified",
                escape::name(name)
            ))),
        }
    }

    fn convert_as(&mut self, mode: ConvMode) -> Option<Action<'a>> {
        let settings = &mut self.settings;
        match mode {
            ConvMode::Ascii => {
                (settings.characters, settings.keep_utf16) = (Characters::AsTheyAre, false)
            }
            ConvMode::SevenBit => settings.characters = Characters::SevenBit,
            ConvMode::Mac => {
                settings.tool = match settings.tool {
                    Tool::Dos2unix | Tool::Mac2unix => Tool::Mac2unix,
                    Tool::Unix2dos | Tool::Unix2mac => Tool::Unix2mac,
                }
            }
            ConvMode::Iso => {
                settings.characters = Characters::CodePage(CodePage::UnitedStates);
                return Some(Action::NameCodePage);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each action of `line`, with the settings that hold for it.
    fn parsed(tool: Tool, line: &str) -> Vec<(String, Settings)> {
        let arguments: Vec<OsString> = line.split_whitespace().map(OsString::from).collect();
        let mut parser = Parser::new(tool, &arguments);
        let mut actions = Vec::new();
        while let Some(action) = parser.next_action() {
            actions.push((format!("{action:?}"), parser.settings));
            if matches!(action, Action::Wrong(_) | Action::Usage) {
                break;
            }
        }
        actions
    }

    fn actions(line: &str) -> Vec<String> {
        parsed(Tool::Dos2unix, line)
            .into_iter()
            .map(|(action, _)| action)
            .collect()
    }

    #[test]
    fn a_mode_holds_until_the_next() {
        assert_eq!(actions("-k"), ["Stdin"]);
        assert_eq!(
            actions("a -n b c -O d -i e -o -- -f"),
            [
                r#"InPlace("a")"#,
                r#"NewFile("b", "c")"#,
                r#"ToStdout("d")"#,
                r#"Info("e")"#,
                r#"InPlace("-f")"#
            ]
        );
    }

    #[test]
    fn an_option_applies_only_to_the_files_after_it() {
        let parsed = parsed(Tool::Unix2dos, "a -c MAC -850 b -ascii c");
        let settings: Vec<_> = parsed
            .iter()
            .map(|(_, settings)| (settings.tool, settings.characters))
            .collect();
        let page = Characters::CodePage(CodePage::WesternEurope);
        assert_eq!(
            settings,
            [
                (Tool::Unix2dos, Characters::AsTheyAre),
                (Tool::Unix2mac, page),
                (Tool::Unix2mac, Characters::AsTheyAre)
            ]
        );
    }

    #[test]
    fn each_mistake_is_named() {
        assert_eq!(actions("-z a"), ["Usage"]);
        for (line, message) in [
            ("-n a", "target of file a"),
            ("-n a -o", "target of file a"),
            ("-c", "requires an argument"),
            ("-c odd", "invalid odd"),
            ("-idx", "wrong flag 'x'"),
        ] {
            assert!(actions(line)[0].contains(message), "{line}");
        }
    }
}
