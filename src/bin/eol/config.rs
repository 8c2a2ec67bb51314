//! What a run is to do: the flags, resolved once. Nothing past this file sees one.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use eol::{Bom, Encoding, Ending, LoneCr};

use crate::args::{BomMode, FormatName, LoneCrMode, Parsed, To, USES, Wide};
use crate::paths::{STDIN, Selection};
use crate::plan::{self, Request, Target};
use crate::replace::Policy;
use crate::report::{Fix, Format, Style, Verbosity};
use crate::walk::Globs;
use crate::{escape, paths};

pub struct Config {
    pub mode: Mode,
    pub request: Request,
    pub selection: Selection,
    pub use_rules: bool,
    pub policy: Policy,
    pub style: Style,
    /// There is no PATH, and standard input is read for want of one.
    pub is_stdin_implied: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Mode {
    InPlace,
    Check,
    DryRun,
    Info,
    Stdout,
    Output(PathBuf),
}

impl Mode {
    pub fn writes(&self) -> bool {
        matches!(self, Mode::InPlace | Mode::Stdout | Mode::Output(_))
    }
}

pub fn resolve(Parsed { args, deciding_flags }: Parsed) -> Result<Config> {
    if args.as_tool.is_some() {
        bail!("--as must be the first argument, as in: eol --as dos2unix -k file.txt");
    }
    let is_stdin_implied = args.paths.is_empty() && args.files_from.is_empty();
    if is_stdin_implied && std::io::stdin().is_terminal() {
        return Err(Usage.into());
    }
    let stdin_readers = [&args.paths, &args.files_from].map(|paths| paths.iter().any(|path| path.as_os_str() == STDIN));
    if stdin_readers == [true, true] {
        bail!("standard input cannot be both a PATH and the list for --files-from");
    }

    let mode = match args.output {
        Some(path) if path.as_os_str() == STDIN || crate::output::is_stdout(&path) => Mode::Stdout,
        Some(path) => Mode::Output(path),
        None if args.check => Mode::Check,
        None if args.dry_run => Mode::DryRun,
        None if args.info => Mode::Info,
        None if args.stdout => Mode::Stdout,
        None => Mode::InPlace,
    };
    let format = match args.format {
        _ if args.list => Format::List { null: args.null },
        FormatName::Text => Format::Text,
        FormatName::Github => Format::Github,
        FormatName::Json => Format::Json,
    };

    let mut request = Request {
        target: args.to.map(|to| match to {
            To::Lf => Target::Ending(Ending::Lf),
            To::Crlf => Target::Ending(Ending::Crlf),
            To::Cr => Target::Ending(Ending::Cr),
            To::Native => Target::Ending(Ending::NATIVE),
            To::Dominant => Target::Dominant,
        }),
        lone_cr: match args.lone_cr {
            LoneCrMode::Auto => None,
            LoneCrMode::Convert => Some(LoneCr::Convert),
            LoneCrMode::Keep => Some(LoneCr::Keep),
            LoneCrMode::Merge => Some(LoneCr::Merge),
        },
        bom: match args.bom {
            BomMode::Keep => Bom::Keep,
            BomMode::Add => Bom::Add,
            BomMode::Remove => Bom::Remove,
        },
        encoding: args.encoding.map(|wide| match wide {
            Wide::Utf16Le => Encoding::Utf16Le,
            Wide::Utf16Be => Encoding::Utf16Be,
            Wide::Utf32Le => Encoding::Utf32Le,
            Wide::Utf32Be => Encoding::Utf32Be,
        }),
        unicode_breaks: args.unicode_breaks,
        final_newline: args.final_newline,
        to_utf8: args.to_utf8,
        csv: (args.csv || args.no_csv).then_some(args.csv),
        force: args.force,
        wants_counts: mode == Mode::Info || format == Format::Json,
    };
    if let Some(path) = &args.reference {
        let ending =
            plan::dominant_ending(path, &request).with_context(|| format!("--reference {}", escape::name(path)))?;
        request.target = Some(Target::Ending(ending));
    }

    let mut named = if is_stdin_implied { vec![STDIN.into()] } else { args.paths };
    for list in &args.files_from {
        named
            .extend(paths::read_list(list, args.null).with_context(|| format!("--files-from {}", escape::name(list)))?);
    }
    let reads_stdin = is_stdin_implied || stdin_readers[0];

    Ok(Config {
        style: Style {
            format,
            verbosity: match (args.quiet, args.verbose) {
                (true, _) => Verbosity::Quiet,
                (_, true) => Verbosity::Verbose,
                _ => Verbosity::Normal,
            },
            color: args.color,
            is_stdout_taken: mode == Mode::Stdout || (mode == Mode::InPlace && reads_stdin),
            fix: (mode == Mode::Check && !reads_stdin).then(|| Fix::new(deciding_flags, &named)),
        },
        selection: Selection {
            named,
            globs: Globs::new(&args.include, &args.exclude)?,
            use_ignore_files: !args.no_ignore,
            follow: args.follow,
            careful: args.careful,
            threads: args.threads.map(NonZeroUsize::get),
            keep_order: mode == Mode::Stdout,
        },
        policy: Policy {
            backup: args.backup,
            keep_mtime: args.keep_mtime,
            sync: !args.no_sync,
            write_through: args.write_through,
            allow_new_owner: false,
        },
        use_rules: !args.no_rules,
        is_stdin_implied,
        request,
        mode,
    })
}

/// `eol` was typed alone.
#[derive(Debug)]
pub struct Usage;

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Usage: eol [OPTIONS] [PATH]...\n\n{USES}\n\nFor every option: eol --help")
    }
}

impl std::error::Error for Usage {}
