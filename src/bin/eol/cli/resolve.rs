//! From the flags as typed to a [`Config`]. Nothing past this file sees a flag.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use eol::{Bom, Encoding, Ending, LoneCr};

use super::args::{Args, Parsed};
use super::values::{BomMode, EncodingName, FormatName, LoneCrMode, RightCopy, To};
use crate::model::{
    Answer, BomChoice, Color, Config, Copies, Format, Mode, Request, STDIN, Selection, Style,
    Target, Verbosity, WriteOptions,
};
use crate::sys::{self, escape};
use crate::{run, select, write};

/// Settles every default, and reads the files that flags name.
pub fn resolve(
    Parsed {
        args,
        mut flags_to_repeat,
        is_output_named_first,
    }: Parsed,
) -> Result<Config> {
    if args.as_tool.is_some() {
        bail!("--as must be the first argument, as in: eol --as dos2unix -k file.txt");
    }
    // Under --cached a path may be in the index alone, and nothing is written.
    if !args.cached {
        for path in &args.paths {
            super::tips::refuse_flag_as_path(path)?;
        }
    }
    if let Some(threads) = args.threads {
        sys::threads::set_count(threads.get());
    }
    // `git commit -a` gives its hook a temporary index, which is gone when the user runs the fix.
    if std::env::var_os("GIT_INDEX_FILE")
        .is_some_and(|path| path.as_encoded_bytes().ends_with(b".lock"))
    {
        flags_to_repeat.retain(|flag| flag != "--cached");
    }
    let has_stdin = |paths: &[PathBuf]| paths.iter().any(|path| path.as_os_str() == STDIN);
    if has_stdin(&args.paths) && has_stdin(&args.files_from) {
        bail!("standard input cannot be both a PATH and the list for --files-from");
    }

    let mut mode = mode(&args);
    let output_directory = args
        .output
        .clone()
        .filter(|_| mode == Mode::OutputDirectory);
    if args.dry_run && args.output.is_some() {
        if output_directory.is_none() {
            bail!("--dry-run goes with --output only if that is a directory; leave out --output");
        }
        mode = Mode::DryRun;
    }
    let format = format(&args);
    let fixes = args.fix.is_some();
    if args.cached && ((mode.writes() && !fixes) || has_stdin(&args.paths)) {
        bail!(
            "--cached takes no stream, and goes with --check, --fix, --dry-run or --info; to convert all that is staged, use --index"
        );
    }
    if (args.index || args.since.is_some()) && has_stdin(&args.paths) {
        bail!("--index and --since take files in a git repository, and no stream");
    }
    if fixes && has_stdin(&args.paths) {
        bail!("--fix takes files and directories; leave it out to convert a stream");
    }
    if fixes && args.init && !args.index {
        bail!("--fix answers the question of the whole clean-up; add --index");
    }
    if args.init && (args.paths.len() > 1 || !args.paths.iter().all(|path| path.is_dir())) {
        bail!("--init takes one directory at most; run it in the repository with no PATH");
    }
    if args.stdin_filename.is_some() && args.paths.iter().any(|path| path.as_os_str() != STDIN) {
        bail!("--stdin-filename is for standard input, so it takes no other PATH");
    }
    if args.explain && has_stdin(&args.paths) {
        bail!("--explain takes files and directories; --info describes a stream");
    }
    let request = request(&args, &mode, format)?;
    let judged = match (args.cached, args.index) {
        (true, _) => Copies::Staged,
        (_, true) => Copies::Both,
        _ => Copies::Working,
    };
    let is_stdin_implied = args.is_stdin_implied();
    let reads_stdin = is_stdin_implied || has_stdin(&args.paths);
    if request.bom == Some(BomChoice::Rules)
        && (args.no_rules || (reads_stdin && args.stdin_filename.is_none()))
    {
        bail!(
            "--bom rules goes by a file's .editorconfig; leave out --no-rules, and give a stream a name with --stdin-filename"
        );
    }
    Ok(Config {
        style: Style {
            format,
            verbosity: match (args.quiet, args.verbose) {
                (true, _) => Verbosity::Quiet,
                (_, true) => Verbosity::Verbose,
                _ => Verbosity::Normal,
            },
            color: match args.color {
                clap::ColorChoice::Auto => Color::Auto,
                clap::ColorChoice::Always => Color::Always,
                clap::ColorChoice::Never => Color::Never,
            },
            workspace: workspace(format),
            from_user_directory: std::env::var_os("GIT_PREFIX")
                .map(|below| Path::new(&below).iter().map(|_| "..").collect())
                .unwrap_or_default(),
            is_interactive: std::io::stderr().is_terminal(),
            is_stdout_terminal: std::io::stdout().is_terminal(),
            is_stdout_taken: mode == Mode::Stdout || (mode == Mode::InPlace && reads_stdin),
            is_path_implied: args.names_nothing(),
            flags_to_repeat: (!reads_stdin).then_some(flags_to_repeat),
        },
        is_stdin_implied: is_stdin_implied && args.stdin_filename.is_none(),
        is_output_named_first,
        selection: Selection {
            named: named_paths(&args)?,
            stdin_name: args.stdin_filename,
            include: args.include,
            exclude: args.exclude,
            use_ignore_files: !args.no_ignore,
            follow: args.follow,
            copies: if fixes && args.cached {
                Copies::Both
            } else {
                judged
            },
            lists_passed_over: args.index || args.init,
            takes_ignored_files: args.explain,
            careful: args.careful || args.since.is_some(),
            since: args.since,
            keep_order: mode == Mode::Stdout,
            takes_every_path: output_directory.is_some(),
        },
        write_options: WriteOptions {
            backup: args.backup,
            keep_mtime: args.keep_mtime,
            sync: !args.no_sync,
            write_through: args.write_through,
            split_links: args.split_links,
            allow_new_owner: false,
        },
        use_rules: !args.no_rules,
        judged,
        updates_index: args.index || fixes,
        writes_lines: fixes || (args.init && args.index),
        answer: args.fix.flatten().map(|right| match right {
            RightCopy::Git => Answer::Git,
            RightCopy::Disk => Answer::Disk,
        }),
        is_init: args.init,
        request,
        output_directory,
        mode,
    })
}

fn mode(args: &Args) -> Mode {
    if let Some(path) = &args.output {
        let is_stdout = path.as_os_str() == STDIN || write::output::descriptor(path) == Some(1);
        let last = path.as_os_str().as_encoded_bytes().last();
        return if is_stdout {
            Mode::Stdout
        } else if path.is_dir() || last.is_some_and(|&byte| std::path::is_separator(byte.into())) {
            Mode::OutputDirectory
        } else {
            Mode::Output(path.clone())
        };
    }
    if args.check || args.diff {
        Mode::Check
    } else if args.dry_run {
        Mode::DryRun
    } else if args.info {
        Mode::Info
    } else if args.explain {
        Mode::Explain
    } else if args.stdout {
        Mode::Stdout
    } else {
        Mode::InPlace
    }
}

fn format(args: &Args) -> Format {
    if args.diff {
        return Format::Diff;
    }
    if args.list {
        return Format::List { null: args.null };
    }
    match args.format {
        FormatName::Text => Format::Text,
        FormatName::Github => Format::Github,
        FormatName::Json => Format::Json,
        FormatName::Sarif => Format::Sarif,
        FormatName::Gitlab => Format::Gitlab,
    }
}

/// The top of the checkout, as the CI system that reads `format` gives it.
fn workspace(format: Format) -> Option<PathBuf> {
    let variable = match format {
        Format::Github | Format::Sarif => "GITHUB_WORKSPACE",
        Format::Gitlab => "CI_PROJECT_DIR",
        Format::Text | Format::Diff | Format::List { .. } | Format::Json => return None,
    };
    sys::real_path(std::env::var_os(variable)?.as_ref()).ok()
}

fn request(args: &Args, mode: &Mode, format: Format) -> Result<Request> {
    let mut request = Request {
        target: args.to.map(|to| match to {
            To::Lf => Target::Ending(Ending::Lf),
            To::Crlf => Target::Ending(Ending::Crlf),
            To::Cr => Target::Ending(Ending::Cr),
            To::Native => Target::Ending(Ending::NATIVE),
            To::Dominant => Target::Dominant,
            To::Committed => Target::Committed,
        }),
        is_native: args.to == Some(To::Native),
        lone_cr: match args.lone_cr {
            LoneCrMode::Auto => None,
            LoneCrMode::Convert => Some(LoneCr::Convert),
            LoneCrMode::Keep => Some(LoneCr::Keep),
            LoneCrMode::Merge => Some(LoneCr::Merge),
        },
        bom: args.bom.map(|mode| match mode {
            BomMode::Keep => BomChoice::Fixed(Bom::Keep),
            BomMode::Add => BomChoice::Fixed(Bom::Add),
            BomMode::Remove => BomChoice::Fixed(Bom::Remove),
            BomMode::Rules => BomChoice::Rules,
            BomMode::Committed => BomChoice::Committed,
        }),
        encoding: match args.encoding {
            Some(EncodingName::Wide(encoding)) => Some(encoding),
            Some(EncodingName::Utf16) => Some(Encoding::Utf16Le),
            _ => None,
        },
        lacks_byte_order: matches!(args.encoding, Some(EncodingName::Utf16)),
        code_page: match args.encoding {
            Some(EncodingName::Legacy(code_page)) => Some(code_page),
            _ => None,
        },
        unicode_breaks: args.unicode_breaks,
        final_newline: (args.final_newline || args.no_final_newline).then_some(args.final_newline),
        to_utf8: args.to_utf8,
        csv: (args.csv || args.no_csv).then_some(args.csv),
        force: args.force,
        overrule: args.overrule,
        are_names_chosen: !args.careful,
        wants_counts: *mode == Mode::Info || format == Format::Json,
        restores_only: false,
        wants_causes: matches!(mode, Mode::Check | Mode::DryRun | Mode::Explain)
            || format == Format::Json,
        only_describes: args.info || args.explain,
        explains: args.explain,
    };
    if let Some(path) = &args.reference {
        let ending = run::dominant_ending(path, &request);
        let ending = ending.with_context(|| format!("--reference {}", escape::name(path)))?;
        request.target = Some(Target::Ending(ending));
    }
    Ok(request)
}

fn named_paths(args: &Args) -> Result<Vec<PathBuf>> {
    if args.names_nothing() {
        return Ok(vec![
            if args.is_stdin_implied() { STDIN } else { "." }.into(),
        ]);
    }
    let mut named = args.paths.clone();
    for list in &args.files_from {
        let paths = select::read_list(list, args.null);
        named.extend(paths.with_context(|| format!("--files-from {}", escape::name(list)))?);
    }
    Ok(named)
}
