//! What a run is to do, with every default settled.

use std::path::PathBuf;

use eol::{Bom, Encoding, Ending, LoneCr};

use super::Handling;
use super::code_page::CodePage;

/// The PATH that means standard input.
pub const STDIN: &str = "-";

#[derive(Clone)]
pub struct Config {
    pub mode: Mode,
    /// The directory that `--output` names.
    pub output_directory: Option<PathBuf>,
    pub request: Request,
    pub selection: Selection,
    /// Whether the project's rules and the built-in ones count.
    pub use_rules: bool,
    /// The copies of a tracked file that must be right.
    pub judged: Copies,
    /// Convert the staged copies too, as `--index` and `--fix` ask.
    pub updates_index: bool,
    /// Write lines of attributes too, as `--fix` and the clean-up do.
    pub writes_lines: bool,
    /// Which bytes are right, of a protected file that differs from git's copy.
    pub answer: Option<Answer>,
    /// The run is that of `--init`, which prints its own next steps.
    pub is_init: bool,
    pub write_options: WriteOptions,
    pub style: Style,
    /// There is no PATH, and standard input is read for want of one.
    pub is_stdin_implied: bool,
    /// `--output` comes before the input, as the `-o` of dos2unix would.
    pub is_output_named_first: bool,
}

/// A run that converts in place as `request` says, with every other default.
impl From<Request> for Config {
    fn from(request: Request) -> Config {
        Config {
            mode: Mode::InPlace,
            output_directory: None,
            request,
            selection: Selection::default(),
            use_rules: true,
            judged: Copies::Working,
            updates_index: false,
            writes_lines: false,
            answer: None,
            is_init: false,
            write_options: WriteOptions {
                sync: true,
                ..WriteOptions::default()
            },
            style: Style::default(),
            is_stdin_implied: false,
            is_output_named_first: false,
        }
    }
}

impl Config {
    /// Whether files are to get the endings that they were committed with.
    pub fn is_restoring(&self) -> bool {
        self.request.target == Some(Target::Committed)
    }

    /// Whether the report tells of each file, even of one that needs no change.
    pub fn lists_every_file(&self) -> bool {
        self.mode == Mode::Info
            || self.style.format == Format::Json
            || self.style.verbosity == Verbosity::Verbose
    }

    /// Whether even a walk must fail on text that it cannot read, since the run promises that all
    /// text is UTF-8 afterwards, or that all text in its output directory is converted.
    pub fn promises_all_text(&self) -> bool {
        self.request.to_utf8 || self.output_directory.is_some()
    }

    /// Whether the run tells what `--fix` would do, and does nothing itself.
    pub fn only_finds(&self) -> bool {
        matches!(self.mode, Mode::Check | Mode::Explain)
    }

    /// Whether only what a change did is wrong, and not what a checkout did.
    pub fn judges_change_only(&self) -> bool {
        self.is_restoring() && self.selection.since.is_some()
    }

    /// Whether the project's rules count for a file. A named file with a target is converted as
    /// asked.
    pub fn applies_rules(&self, handling: Handling) -> bool {
        let has_target = !matches!(self.request.target, None | Some(Target::Committed));
        self.use_rules && (handling == Handling::Careful || !has_target)
    }
}

/// The value of `--fix`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    /// Git's copy has the right endings.
    Git,
    /// The working file has them.
    Disk,
}

/// What becomes of a file that would change.
#[derive(Clone, PartialEq, Eq)]
pub enum Mode {
    InPlace,
    Check,
    DryRun,
    Info,
    Explain,
    Stdout,
    Output(PathBuf),
    /// Every file goes into [`Config::output_directory`], converted or not.
    OutputDirectory,
}

impl Mode {
    /// Whether converted text is written anywhere.
    pub fn writes(&self) -> bool {
        matches!(
            self,
            Mode::InPlace | Mode::Stdout | Mode::Output(_) | Mode::OutputDirectory
        )
    }
}

/// What the user asked to have written.
#[derive(Clone, Default)]
pub struct Request {
    /// `None` leaves it to the rules.
    pub target: Option<Target>,
    /// The target was given as `native`, which `--init` leaves to each system.
    pub is_native: bool,
    /// `None` is `auto`.
    pub lone_cr: Option<LoneCr>,
    pub unicode_breaks: bool,
    /// `None` leaves it to the rules.
    pub final_newline: Option<bool>,
    /// `None` keeps it, but in what `to_utf8` decodes from UTF-16 or UTF-32.
    pub bom: Option<BomChoice>,
    /// How to read input that has no BOM.
    pub encoding: Option<Encoding>,
    /// That is UTF-16 in a byte order which only a BOM may tell.
    pub lacks_byte_order: bool,
    /// The code page of text that is not Unicode, which `to_utf8` decodes it from.
    pub code_page: Option<CodePage>,
    pub to_utf8: bool,
    /// `None` goes by the file's name.
    pub csv: Option<bool>,
    pub force: bool,
    /// The target outranks a rule that names another ending.
    pub overrule: bool,
    /// A person has chosen the named files. Under `--careful`, a hook or a script has.
    pub are_names_chosen: bool,
    /// Read binary files to their end, because their counts are reported.
    pub wants_counts: bool,
    /// Convert nothing, and only undo what git's checkout did to protected files, as `--init` does.
    pub restores_only: bool,
    /// Find the cause of every change, because that is reported or chooses a suggested command.
    pub wants_causes: bool,
    /// The run describes its inputs, so one that cannot be converted is no failure.
    pub only_describes: bool,
    /// Look for the trouble that fails no check too.
    pub explains: bool,
}

/// The ending that was asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Ending(Ending),
    /// Each file's most frequent one.
    Dominant,
    /// The one that each file has in `HEAD`.
    Committed,
}

/// What was asked of the BOM.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BomChoice {
    Fixed(Bom),
    /// What `charset` says in `.editorconfig`.
    Rules,
    /// What each file has in `HEAD`.
    Committed,
}

/// Which files the user wants.
#[derive(Clone, Default)]
pub struct Selection {
    pub named: Vec<PathBuf>,
    /// The path whose rules and protections hold for standard input.
    pub stdin_name: Option<PathBuf>,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub use_ignore_files: bool,
    pub follow: bool,
    pub copies: Copies,
    /// Take only the files that have changed since the merge base of this revision and `HEAD`.
    pub since: Option<String>,
    /// List the files of the index that a walk would pass over too, since git does not.
    pub lists_passed_over: bool,
    /// Take an ignored file too, marked as such, though no ignored directory is entered.
    pub takes_ignored_files: bool,
    /// Treat named files as a walk would.
    pub careful: bool,
    /// Take the paths in the order they were named, and sort only within a directory.
    pub keep_order: bool,
    /// Take a file once for each path that leads to it, since each has a result of its own.
    pub takes_every_path: bool,
}

/// Which copies of a tracked file a run takes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Copies {
    #[default]
    Working,
    /// The staged copy alone, under the rule files of the index.
    Staged,
    Both,
}

/// How files are written.
#[derive(Clone, Default)]
pub struct WriteOptions {
    /// The suffix to keep originals under.
    pub backup: Option<String>,
    pub keep_mtime: bool,
    /// Flush each file to disk before it replaces the original.
    pub sync: bool,
    pub write_through: bool,
    /// Replace a file that has other hard links, which then keep the old content.
    pub split_links: bool,
    /// Go on where the owner cannot be kept, as dos2unix's `--allow-chown` does.
    pub allow_new_owner: bool,
}

impl WriteOptions {
    /// The suffix of a backup, unless another is given.
    pub const BACKUP_SUFFIX: &str = ".bak";
}

/// How to report.
#[derive(Clone, Default)]
pub struct Style {
    pub format: Format,
    pub verbosity: Verbosity,
    pub color: Color,
    /// The real directory that the CI system takes paths from, where that is known.
    pub workspace: Option<PathBuf>,
    /// The relative path from where the user ran git to the current directory, which in a hook is
    /// the top of the repository.
    pub from_user_directory: PathBuf,
    /// Standard error is a terminal, where silence would leave a person guessing.
    pub is_interactive: bool,
    pub is_stdout_terminal: bool,
    /// Converted text goes to standard output, so findings cannot.
    pub is_stdout_taken: bool,
    /// The user's own flags for a suggested command, ready for a shell. A stream has no such command.
    pub flags_to_repeat: Option<Vec<String>>,
    /// The user gave no PATH, so the run takes the current directory.
    pub is_path_implied: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    Diff,
    List {
        null: bool,
    },
    Github,
    Json,
    Sarif,
    Gitlab,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Verbosity {
    Quiet,
    #[default]
    Normal,
    Verbose,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Color {
    #[default]
    Auto,
    Always,
    Never,
}
