//! The command line as typed. The help, the man page's options and the completions come from here.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::parser::ValueSource;
use clap::{ArgAction, ArgGroup, ArgMatches, CommandFactory, FromArgMatches, Parser, ValueHint};
use eol::internal::dos2unix::Tool;

use super::values::{BomMode, EncodingName, FormatName, Generate, LoneCrMode, RightCopy, To};
use crate::model::WriteOptions;
use crate::sys::{self, escape, shell, starts_with_dash};

/// The four uses, for the help and the short usage.
pub const USES: &str = "  eol --to lf file.txt        one file, in place
  eol --to lf .               a repository
  ... | eol --to crlf | ...   a pipeline
  eol --check .               CI: exit 1 if anything would change";

const WRITE: &str = "What to write";
const DO: &str = "What to do";
const FILES: &str = "Which files";
const OVERRIDES: &str = "Overrides";
const SAFETY: &str = "How files are written";
const REPORTS: &str = "Reports";

/// Convert, check and report line endings
#[derive(Parser)]
#[command(
    name = "eol",
    bin_name = "eol",
    version,
    args_override_self = true,
    disable_help_flag = true,
    disable_version_flag = true,
    max_term_width = 100,
    group = ArgGroup::new("asked_for").args(["to", "reference", "to_utf8"]).multiple(true),
    help_template = format!("{{about}}\n\n{USES}\n\n{{usage-heading}} {{usage}}\n\n{{all-args}}{{after-help}}"),
    after_long_help = "Exit status: 0 done; 1 --check found a file that would change; 2 bad usage, or a file failed.
\
                       The whole manual: man eol, or eol --generate man | man -l -"
)]
pub struct Args {
    /// Files and directories; with none, standard input
    ///
    /// Files are converted in place, and directories are walked. With no PATH, or with -, standard
    /// input goes to standard output.
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,

    /// The ending to write
    ///
    /// Without it the project's rules decide, and else it is LF. A named file is converted as
    /// asked, whatever the rules say, except under --careful, --index and --since, or where its own
    /// bytes show that this would break it.
    #[arg(short, long, value_name = "ENDING", group = "target", ignore_case = true, help_heading = WRITE)]
    pub to: Option<To>,
    /// Write the dominant ending of FILE
    #[arg(long, value_name = "FILE", group = "target", value_hint = ValueHint::FilePath, help_heading = WRITE, hide_short_help = true)]
    pub reference: Option<PathBuf>,

    /// What to make of a CR that no LF follows
    #[arg(long, value_name = "MODE", default_value = "auto", ignore_case = true, help_heading = WRITE, hide_short_help = true)]
    pub lone_cr: LoneCrMode,
    /// Take NEL, U+2028 and U+2029 as line breaks too, in Unicode text
    #[arg(long, help_heading = WRITE, hide_short_help = true)]
    pub unicode_breaks: bool,
    /// End an unterminated last line
    #[arg(long, overrides_with = "no_final_newline", help_heading = WRITE, hide_short_help = true)]
    pub final_newline: bool,
    /// Add no final newline, whatever .editorconfig asks
    #[arg(long, help_heading = WRITE, hide_short_help = true)]
    pub no_final_newline: bool,
    /// Keep, add or remove the byte order mark
    ///
    /// The default is keep, but for --to-utf8.
    #[arg(long, value_name = "MODE", ignore_case = true, help_heading = WRITE)]
    pub bom: Option<BomMode>,
    /// How to read input that has no BOM
    ///
    /// NAME is utf-16le, utf-16be, utf-32le or utf-32be, or for --to-utf8 a legacy code page such as
    /// windows-1252 or shift_jis. Text that is valid UTF-8 already is not decoded from a code page.
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other, help_heading = WRITE)]
    pub encoding: Option<EncodingName>,
    /// Write UTF-8, from UTF-16 or from --encoding
    #[arg(long, help_heading = WRITE)]
    pub to_utf8: bool,
    /// Leave breaks inside quoted fields as they are (the default for *.csv and *.tsv)
    #[arg(long, overrides_with = "no_csv", help_heading = WRITE, hide_short_help = true)]
    pub csv: bool,
    /// Convert *.csv and *.tsv as plain text
    #[arg(long, help_heading = WRITE, hide_short_help = true)]
    pub no_csv: bool,

    /// Write nothing; exit 1 if a file would change
    ///
    /// It prints path:line for each such file, and the command that fixes them.
    #[arg(short, long, group = "mode", help_heading = DO)]
    pub check: bool,
    /// Fix what --check finds
    ///
    /// It changes git's index and attributes too. Your edits stay as they are, staged or not. With no PATH it takes the current directory. If it
    /// asks about a protected file, --fix=git or --fix=disk says which copy has the right endings.
    #[arg(long, value_name = "RIGHT", num_args = 0..=1, require_equals = true, ignore_case = true, conflicts_with_all = ["mode", "stdin_filename"], help_heading = DO)]
    pub fix: Option<Option<RightCopy>>,
    /// Write nothing; say what would be converted
    #[arg(short = 'n', long, conflicts_with_all = ["check", "diff", "info", "explain", "stdout"], help_heading = DO, hide_short_help = true)]
    pub dry_run: bool,
    /// Write nothing; print the change as a patch
    ///
    /// Piped, it is a patch for git apply. Where git converts what it writes, as under
    /// core.autocrlf=true, use patch --binary -p1. On a terminal it shows the endings as marks.
    #[arg(long, group = "mode", conflicts_with_all = ["list", "format", "index", "init"], help_heading = DO)]
    pub diff: bool,
    /// Write nothing; show endings, encoding and BOM
    #[arg(short, long, group = "mode", help_heading = DO)]
    pub info: bool,
    /// Write nothing; name the cause, and the fix
    ///
    /// For a directory it shows git's settings and the files by cause. For a file it also shows the endings in
    /// HEAD, in the index, on disk and in a fresh checkout. With no PATH it takes the current directory.
    #[arg(long, group = "mode", help_heading = DO, conflicts_with_all = [
    "index", "init", "cached", "since", "list", "format", "follow", "stdin_filename",
])]
    pub explain: bool,

    /// Write the converted files, in order, to standard output
    #[arg(long, group = "mode", help_heading = DO, hide_short_help = true)]
    pub stdout: bool,
    /// Write to OUT, and leave the input alone
    ///
    /// OUT is a directory if it exists as one, or ends in a separator. Every file that a walk finds then
    /// arrives there, converted or not. Otherwise it is a file, for one input.
    #[arg(short, long, value_name = "OUT", group = "mode", value_hint = ValueHint::AnyPath, help_heading = DO)]
    pub output: Option<PathBuf>,
    /// Convert in git's index too, staging only endings
    ///
    /// With no PATH it takes the current directory. It needs git.
    #[arg(long, conflicts_with_all = ["check", "info", "stdout", "output", "cached", "follow"], help_heading = DO, hide_short_help = true)]
    pub index: bool,
    /// Write a .gitattributes that keeps endings right
    ///
    /// With --index, this is the whole clean-up of a repository, and you only commit. A PATH only
    /// says which repository.
    #[arg(long, help_heading = DO, conflicts_with_all = [
        "check", "info", "stdout", "output", "cached", "list", "format", "files_from", "careful",
        "no_rules", "follow", "include", "exclude", "lone_cr", "bom", "encoding", "to_utf8",
        "unicode_breaks", "final_newline", "csv", "no_csv", "force",
    ])]
    pub init: bool,
    /// As the first argument: take that tool's arguments and defaults
    #[arg(long = "as", value_name = "NAME", value_parser = Tool::ALL.map(Tool::name), help_heading = DO, hide_short_help = true)]
    pub as_tool: Option<String>,

    /// Check git's index, not the working tree
    ///
    /// It goes with --check, --fix, --dry-run and --info. With no PATH it takes the current directory.
    #[arg(long, conflicts_with_all = ["stdout", "output", "follow"], help_heading = FILES, hide_short_help = true)]
    pub cached: bool,
    /// Take only the files changed since REV
    ///
    /// These are the files that were added, changed or renamed since the merge base of REV and
    /// HEAD, committed or not. Rules and protections apply to them as in a walk. It needs git.
    #[arg(long, value_name = "REV", value_hint = ValueHint::Other, conflicts_with_all = ["output", "follow", "init"], help_heading = FILES, hide_short_help = true)]
    pub since: Option<String>,

    /// Accepted out of habit: a directory is always walked
    #[arg(short, long, help_heading = FILES, hide_short_help = true)]
    pub recursive: bool,
    /// Walk only the files that match; repeatable
    #[arg(long, value_name = "GLOB", value_hint = ValueHint::Other, help_heading = FILES, hide_short_help = true)]
    pub include: Vec<String>,
    /// Do not walk what matches; repeatable
    #[arg(long, value_name = "GLOB", value_hint = ValueHint::Other, help_heading = FILES)]
    pub exclude: Vec<String>,
    /// Follow symbolic links in a walk
    #[arg(long, help_heading = FILES, hide_short_help = true)]
    pub follow: bool,
    /// Read more paths from FILE, one a line; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = FILES, hide_short_help = true)]
    pub files_from: Vec<PathBuf>,
    /// NUL separates the paths in --files-from and --list
    #[arg(short = '0', long, help_heading = FILES, hide_short_help = true)]
    pub null: bool,
    /// Apply the rules and protections of PATH to standard input
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath, conflicts_with_all = ["cached", "index", "init", "since", "files_from"], help_heading = FILES, hide_short_help = true)]
    pub stdin_filename: Option<PathBuf>,

    /// For pre-commit: file names end the command line, so take none of them for a flag
    #[arg(long, help_heading = FILES, hide_short_help = true)]
    pub hook: bool,
    /// How many threads to use; the default is the machine's cores
    #[arg(short = 'j', long, value_name = "N", value_hint = ValueHint::Other, help_heading = FILES, hide_short_help = true)]
    pub threads: Option<NonZeroUsize>,

    /// Convert a file that eol takes for binary
    ///
    /// Use it for text with a stray NUL or control byte. A walk still leaves pictures, archives and programs.
    #[arg(short, long, help_heading = OVERRIDES, hide_short_help = true)]
    pub force: bool,
    /// Let --to or --to-utf8 win over a rule of the project
    ///
    /// Use it when .gitattributes or .editorconfig names another ending or charset than you want. Files that
    /// are marked -text or protected stay as they are.
    #[arg(long, requires = "asked_for", conflicts_with = "init", help_heading = OVERRIDES, hide_short_help = true)]
    pub overrule: bool,
    /// Disregard .gitattributes, .editorconfig and every protection
    ///
    /// Use it to convert a patch, a batch file or test data that eol has left alone.
    #[arg(long, help_heading = OVERRIDES, hide_short_help = true)]
    pub no_rules: bool,
    /// Also take the files that .gitignore, .ignore or .eolignore hide
    ///
    /// Use it to convert or check build output.
    #[arg(long, help_heading = OVERRIDES, hide_short_help = true)]
    pub no_ignore: bool,
    /// Treat named files with all the care of a walk
    ///
    /// Use it when a hook or a script names the files, and nobody has looked at them. Rules, protections,
    /// .eolignore, --include and --exclude then apply.
    #[arg(long, help_heading = OVERRIDES, hide_short_help = true)]
    pub careful: bool,

    /// Keep each changed file's original as NAME.bak, or with this SUFFIX
    #[arg(
        long, value_name = "SUFFIX", num_args = 0..=1, require_equals = true, value_parser = suffix,
        default_missing_value = WriteOptions::BACKUP_SUFFIX, value_hint = ValueHint::Other, help_heading = SAFETY, hide_short_help = true
    )]
    pub backup: Option<String>,
    /// Keep the modification time
    #[arg(long, help_heading = SAFETY, hide_short_help = true)]
    pub keep_mtime: bool,
    /// Skip the flush to disk
    #[arg(long, help_heading = SAFETY, hide_short_help = true)]
    pub no_sync: bool,
    /// Overwrite the same inode from a finished copy; not atomic
    #[arg(long, help_heading = SAFETY, hide_short_help = true)]
    pub write_through: bool,
    /// Replace a file that has other hard links; they keep the old content
    #[arg(long, conflicts_with = "write_through", help_heading = SAFETY, hide_short_help = true)]
    pub split_links: bool,

    /// Print only the paths of the files that change; it still converts them, unless you pass
    /// --check or --dry-run
    #[arg(short, long, conflicts_with_all = ["format", "info"], help_heading = REPORTS, hide_short_help = true)]
    pub list: bool,
    /// How to print findings
    #[arg(long, value_name = "FORMAT", default_value = "text", ignore_case = true, help_heading = REPORTS, hide_short_help = true)]
    pub format: FormatName,
    /// Print errors only
    #[arg(short, long, overrides_with = "verbose", help_heading = REPORTS, hide_short_help = true)]
    pub quiet: bool,
    /// Say why each file is converted or not
    #[arg(short, long, help_heading = REPORTS)]
    pub verbose: bool,
    /// When to use colour; auto honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value = "auto", ignore_case = true, help_heading = REPORTS, hide_short_help = true)]
    pub color: clap::ColorChoice,
    /// Print the man page or a shell's completions
    #[arg(long, value_name = "WHAT", ignore_case = true, exclusive = true, help_heading = REPORTS, hide_short_help = true)]
    pub generate: Option<Generate>,

    /// Print the common options; --help prints all
    #[arg(short = 'h', action = ArgAction::HelpShort, help_heading = REPORTS)]
    short_help: (),

    /// Print every option
    #[arg(long, action = ArgAction::HelpLong, help_heading = REPORTS, hide_short_help = true)]
    help: (),

    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version, help_heading = REPORTS, hide_short_help = true)]
    version: (),
}

impl Args {
    /// Whether standard input is read for want of a PATH.
    pub fn is_stdin_implied(&self) -> bool {
        self.names_nothing()
            && !self.cached
            && !self.init
            && !self.index
            && self.fix.is_none()
            && !self.explain
            && self.since.is_none()
    }

    /// Whether there is neither a PATH nor a list of them.
    pub fn names_nothing(&self) -> bool {
        self.paths.is_empty() && self.files_from.is_empty()
    }
}

fn suffix(text: &str) -> Result<String, &'static str> {
    if text.is_empty() || text.contains(std::path::is_separator) {
        return Err("a suffix is the end of a file name, such as .orig");
    }
    Ok(text.to_owned())
}

pub struct Parsed {
    pub args: Args,
    /// The flags that decide what would change, ready for a shell.
    pub flags_to_repeat: Vec<String>,
    /// `--output` comes before the first PATH.
    pub is_output_named_first: bool,
}

/// Parses the command line. The help, the version and most usage errors are printed here, and exit.
pub fn parse(arguments: &[OsString]) -> Result<Parsed> {
    let mut parsed = parse_with_clap(arguments)?;
    // Only paths are expanded: the wildcards in `--exclude *.bat` are for eol.
    let expanded = parsed
        .args
        .paths
        .into_iter()
        .flat_map(|path| sys::expand_wildcards(path.into()));
    parsed.args.paths = expanded.map(PathBuf::from).collect();
    Ok(parsed)
}

fn parse_with_clap(arguments: &[OsString]) -> Result<Parsed> {
    let mut command = Args::command();
    let mut matches = match command.try_get_matches_from_mut(arguments) {
        Ok(matches) => matches,
        Err(error) => {
            if let Some(message) = super::tips::for_usage_error(&error) {
                bail!(message);
            }
            // The message quotes an argument, which a wildcard may have made of any file's name.
            let harmless = arguments.iter().map(escape::name);
            Args::command()
                .try_get_matches_from(harmless)
                .err()
                .unwrap_or(error)
                .exit()
        }
    };
    let flags_to_repeat = flags_to_repeat(&command, &matches);
    let positions = matches.index_of("output").zip(matches.index_of("paths"));
    let args = Args::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit());
    Ok(Parsed {
        args,
        flags_to_repeat,
        is_output_named_first: positions.is_some_and(|(output, input)| output < input),
    })
}

/// The flags that a suggested command repeats, so that it takes the same files in the same way.
#[rustfmt::skip]
const FLAGS_TO_REPEAT: &[&str] = &[
    "to", "reference", "overrule", "lone_cr", "unicode_breaks", "final_newline", "no_final_newline", "bom",
    "encoding", "to_utf8", "csv", "no_csv", "force", "recursive", "include", "exclude", "no_ignore",
    "follow", "careful", "no_rules", "threads", "since", "cached", "index", "init", "backup", "keep_mtime",
    "no_sync", "write_through", "split_links",
];

fn flags_to_repeat(command: &clap::Command, matches: &ArgMatches) -> Vec<String> {
    let mut words = Vec::new();
    for arg in command.get_arguments() {
        let id = arg.get_id().as_str();
        if !FLAGS_TO_REPEAT.contains(&id)
            || matches.value_source(id) != Some(ValueSource::CommandLine)
        {
            continue;
        }
        let flag = format!("--{}", arg.get_long().unwrap_or(id));
        for value in matches.get_raw(id).into_iter().flatten() {
            let joint = if starts_with_dash(value) || arg.is_require_equals_set() {
                '='
            } else {
                ' '
            };
            let with_value = || {
                format!(
                    "{flag}{joint}{}",
                    if id == "reference" {
                        shell::path(value)
                    } else {
                        shell::word(value)
                    }
                )
            };
            words.push(if arg.get_action().takes_values() {
                with_value()
            } else {
                flag.clone()
            });
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flag_to_repeat_exists() {
        let command = Args::command();
        for id in FLAGS_TO_REPEAT {
            assert!(
                command.get_arguments().any(|arg| arg.get_id() == id),
                "{id}"
            );
        }
    }
}
