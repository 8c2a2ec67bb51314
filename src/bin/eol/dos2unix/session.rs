//! Carrying out dos2unix's actions, one after the other.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use eol::internal;

use super::args::{Action, Links, Settings};
use super::say::Voice;
use super::text::{Mark, Text};
use super::{Tool, help, info};
use crate::content::{self, Buffers, CANNOT_READ, Content};
use crate::replace::{self, Batch, Committed, Original, Policy, Staged};
use crate::{chunks, conversion, escape, failure, output, plan, stream, sys};

/// Where one file's result goes.
#[derive(Clone, Copy)]
enum Destination<'a> {
    InPlace,
    NewFile(&'a Path),
    Stdout,
}

/// Calls off the writing of a file that proves not to be text. The user has been told.
#[derive(Debug)]
struct Skipped;

impl std::fmt::Display for Skipped {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("skipped")
    }
}

pub struct Session {
    tool: Tool,
    voice: Voice,
    buffers: Buffers,
    /// Files converted in place share a flush.
    batch: Batch<(PathBuf, Settings)>,
    /// The real paths of those in the batch, which must be in place before they are read again.
    waiting: HashSet<PathBuf>,
    has_header: bool,
}

const POLICY: Policy =
    Policy { backup: None, keep_mtime: false, sync: true, write_through: false, allow_new_owner: false };

impl Session {
    pub fn new(tool: Tool) -> Session {
        let (voice, batch) = (Voice::new(tool), Batch::new(true));
        Session { tool, voice, buffers: Buffers::new(), batch, waiting: HashSet::new(), has_header: false }
    }

    /// Returns whether to go on.
    pub fn act(&mut self, action: Action, settings: &Settings) -> bool {
        if !matches!(action, Action::InPlace(_)) {
            self.commit();
        }
        let (path, output, result) = match action {
            Action::InPlace(path) => (path, None, self.in_place(path, settings)),
            Action::NewFile(path, output) => (path, Some(output), self.new_file(path, output, settings)),
            Action::ToStdout(path) if self.is_regular(path, settings) => {
                (path, None, self.convert(path, Destination::Stdout, settings).map(drop))
            }
            Action::Info(path) if self.is_regular(path, settings) => (path, None, self.info(path, settings)),
            Action::ToStdout(_) | Action::Info(_) => return true,
            Action::Stdin => (Path::new("stdin"), None, self.stdin(settings)),
            Action::Remark(remark) => {
                self.voice.say(settings, remark);
                return true;
            }
            Action::Print(text) => (Path::new("stdout"), None, print(text.as_bytes())),
            Action::Usage => {
                self.voice.exit_code = 1;
                (Path::new("stdout"), None, print(help::usage(self.tool).as_bytes()))
            }
            Action::Wrong(message) => {
                self.voice.always(message);
                self.voice.exit_code = 1;
                return false;
            }
        };
        match result {
            Err(error) if failure::kind(&error) == Some(ErrorKind::BrokenPipe) => return false,
            Err(error) => self.voice.problem(settings, &escape::name(path), output, &error),
            Ok(()) => {}
        }
        true
    }

    pub fn finish(mut self) -> u8 {
        self.commit();
        self.voice.exit_code
    }

    fn in_place(&mut self, path: &Path, settings: &Settings) -> Result<()> {
        if settings.links == Links::Skip && path.is_symlink() {
            self.voice.say(settings, format_args!("Skipping symbolic link {}.", escape::name(path)));
            return Ok(());
        }
        if !self.is_regular(path, settings) {
            return Ok(());
        }
        let real = path.canonicalize().unwrap_or_default();
        if self.waiting.contains(&real) {
            self.commit();
        }
        let staged = match self.convert(path, Destination::InPlace, settings) {
            // The batch's temporary files may hold the space.
            Err(error) if !self.waiting.is_empty() && failure::cause(&error).is_some_and(failure::is_out_of_space) => {
                self.commit();
                self.convert(path, Destination::InPlace, settings)
            }
            staged => staged,
        };
        if let Some(staged) = staged? {
            self.waiting.insert(real);
            let settled = self.batch.add((path.to_owned(), *settings), staged, &POLICY);
            self.settle(settled);
        }
        Ok(())
    }

    fn new_file(&mut self, path: &Path, output: &Path, settings: &Settings) -> Result<()> {
        let (name, output_name) = (escape::name(path), escape::name(output));
        if output.is_symlink() && settings.links == Links::Skip {
            self.voice.say(settings, format_args!("Skipping {name}, output file {output_name} is a symbolic link."));
            return Ok(());
        }
        if !self.is_regular(path, settings) {
            return Ok(());
        }
        if output.is_symlink() && settings.links == Links::Follow && !output.is_file() {
            // The one error that counts even under `-q`.
            self.voice.exit_code = 1;
            if let Err(error) = fs::metadata(output) {
                self.voice.system_error(settings, output, &error);
            }
            let message = format!("Skipping {name}, target of symbolic link {output_name} is not a regular file.");
            self.voice.say(settings, message);
            return Ok(());
        }
        self.convert(path, Destination::NewFile(output), settings)?.map_or(Ok(()), |staged| staged.commit(&POLICY))
    }

    /// Whether `path` leads to a regular file. If not, says so.
    fn is_regular(&mut self, path: &Path, settings: &Settings) -> bool {
        match fs::metadata(path) {
            Ok(meta) if meta.is_file() => return true,
            Ok(_) => {}
            Err(error) => self.voice.system_error(settings, path, &error),
        }
        let name = escape::name(path);
        match path.is_symlink() {
            true => {
                self.voice.say(settings, format_args!("Skipping symbolic link {name}, target is not a regular file."))
            }
            false => self.voice.say(settings, format_args!("Skipping {name}, not a regular file.")),
        }
        false
    }

    /// Converts the regular file at `path`. Like dos2unix, it writes even what does not change.
    fn convert(&mut self, path: &Path, destination: Destination, settings: &Settings) -> Result<Option<Staged>> {
        let name = escape::name(path);
        let file = sys::open_for_reading(path).context(CANNOT_READ)?;
        let original = Original::of(&file)?;
        let (buffer, scratch) = self.buffers.split();
        let mut content = Content::new(&file, Some(original.len()), buffer);
        let text = read_mark(&mut content, settings)?;

        // dos2unix opens its output before it looks at the input, and its errors come in that order.
        let voice = &mut self.voice;
        let mut fill = |out: conversion::Out| {
            voice.introduce(&text, &name);
            let survey = plan::survey(&mut content, text.surveyor(), false)?;
            if let Some(flaw) = internal::flaw(&survey) {
                voice.skip(&text, &name, flaw, false);
                if let Destination::Stdout = destination {
                    content.skip(0);
                    conversion::copy(&mut content, out)?;
                }
                return Err(anyhow::Error::msg(Skipped));
            }
            let tally = text.start(scratch, out)?.all_of(&mut content)?;
            voice.count(settings, &tally, &survey);
            Ok(())
        };
        let policy = Policy { keep_mtime: settings.keep_date, allow_new_owner: settings.allow_chown, ..POLICY };
        let followed = |path: &Path| match settings.links {
            Links::Follow if path.is_symlink() => path.canonicalize().context(CANNOT_READ),
            _ => Ok(path.to_owned()),
        };
        let staged = match destination {
            Destination::Stdout => fill(&mut output::stdout_for(&file)?).map(|()| None),
            Destination::NewFile(output) if !output.is_symlink() && output::is_device(output) => {
                fill(&mut output::device(output)?).map(|()| None)
            }
            Destination::NewFile(output) => {
                replace::stage_new(&followed(output)?, Some(&original), &policy, &mut fill).map(Some)
            }
            Destination::InPlace => {
                let path = followed(path)?;
                let original = if path.is_symlink() { original.behind_link(&path)? } else { original };
                replace::stage_over(&path, &original, &policy, &mut fill).map(Some)
            }
        };
        match (&staged, destination) {
            (Err(error), _) if error.is::<Skipped>() => return Ok(None),
            (Err(_), _) => {}
            (Ok(_), Destination::NewFile(output)) => self.voice.converting(&text, &name, Some(output)),
            (Ok(_), _) => self.voice.converting(&text, &name, None),
        }
        staged
    }

    fn info(&mut self, path: &Path, settings: &Settings) -> Result<()> {
        let file = sys::open_for_reading(path).context(CANNOT_READ)?;
        let mut content = Content::new(&file, None, self.buffers.split().0);
        let text = read_mark(&mut content, settings)?;
        self.voice.assume(settings);
        let survey = plan::survey(&mut content, text.info_surveyor(), true)?;
        let is_empty = content.head().len() == text.mark_len();
        print(&info::describe(&text, &survey, is_empty, Some(path), &mut self.has_header))
    }

    fn stdin(&mut self, settings: &Settings) -> Result<()> {
        let stdin = sys::stdin().context(CANNOT_READ)?;
        let mut out = output::stdout_for(&stdin)?;
        let (head, rest) = split_mark(stdin)?;
        let text = Text::new(settings, &head);
        let head = &head[text.mark_len()..];
        let (buffer, scratch) = self.buffers.for_stream();

        if settings.info.is_some() {
            self.voice.assume(settings);
            let (mut surveyor, mut is_empty) = (text.info_surveyor(), head.is_empty());
            surveyor.push(head);
            chunks::each(rest, buffer, |bytes| {
                surveyor.push(bytes);
                is_empty = false;
                Ok(())
            })?;
            return print(&info::describe(&text, &surveyor.finish(), is_empty, None, &mut self.has_header));
        }

        self.voice.introduce(&text, "stdin");
        let mut conversion = text.start(scratch, &mut out)?;
        let mut pump = stream::Pump::new(text.surveyor(), true, &mut conversion);
        pump.push(head)?;
        chunks::each(rest, buffer, |bytes| pump.push(bytes))?;
        let survey = pump.finish()?;
        match internal::flaw(&survey) {
            Some(flaw) => self.voice.skip(&text, "stdin", flaw, true),
            None => self.voice.count(settings, conversion.tally(), &survey),
        }
        Ok(())
    }

    fn commit(&mut self) {
        let settled = self.batch.commit(&POLICY);
        self.waiting.clear();
        self.settle(settled);
    }

    fn settle(&mut self, settled: Vec<((PathBuf, Settings), Committed)>) {
        for ((path, settings), committed) in settled {
            let result = match committed {
                Committed::Done => Ok(()),
                Committed::Failed(error) => Err(error),
                Committed::Dropped => {
                    let again = self.convert(
                        &path,
                        Destination::InPlace,
                        &Settings { is_quiet: true, is_verbose: false, ..settings },
                    );
                    again.and_then(|staged| staged.map_or(Ok(()), |staged| staged.commit(&POLICY)))
                }
            };
            if let Err(error) = result {
                self.voice.problem(&settings, &escape::name(&path), None, &error);
            }
        }
    }
}

/// Looks at how `content` starts, and makes it skip its mark.
fn read_mark<'a>(content: &mut Content, settings: &'a Settings) -> Result<Text<'a>> {
    content.each(|_| Ok(false))?;
    let text = Text::new(settings, content.head());
    content.skip(text.mark_len());
    Ok(text)
}

/// Reads from a stream until its mark is known.
fn split_mark(stream: File) -> Result<(Vec<u8>, sys::Pipe)> {
    let (mut stream, mut head, mut page) = (sys::Pipe::new(stream), Vec::new(), [0; content::PAGE]);
    while Mark::may_start(&head)
        && let len @ 1.. = content::read(&mut stream, &mut page)?
    {
        head.extend_from_slice(&page[..len]);
    }
    Ok((head, stream))
}

fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = std::io::stdout();
    conversion::write(&mut stdout, bytes)?;
    stdout.flush().context(conversion::CannotWrite)
}
