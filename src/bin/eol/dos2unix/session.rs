//! Carrying out dos2unix's actions, one after the other.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use eol::internal::dos2unix::{Filter, Summary, Tool};

use super::args::{Action, Links, Settings};
use super::messages::Messages;
use super::text::{Mark, Text};
use super::{help, info};
use crate::input::{self, Buffers, Content, End, Out, chunks};
use crate::model::WriteOptions;
use crate::model::failure::{self, Cannot};
use crate::sys::{self, escape};
use crate::write::{self, Batch, Original, PendingWrite, WriteResult, output};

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

/// One run of one of the four tools.
pub struct Session {
    tool: Tool,
    messages: Messages,
    buffers: Buffers,
    /// Files converted in place share a flush.
    batch: Batch<(PathBuf, Settings)>,
    /// The real paths of those in the batch, which must be in place before they are read again.
    waiting: HashSet<PathBuf>,
    has_header: bool,
}

const WRITE_OPTIONS: WriteOptions = WriteOptions {
    backup: None,
    keep_mtime: false,
    sync: true,
    write_through: false,
    split_links: true,
    allow_new_owner: false,
};

impl Session {
    /// A run that has done nothing yet.
    pub fn new(tool: Tool) -> Session {
        let messages = Messages::new(tool);
        let batch = Batch::new(true, 1);
        Session {
            tool,
            messages,
            buffers: Buffers::new(),
            batch,
            waiting: HashSet::new(),
            has_header: false,
        }
    }

    /// Returns whether to go on.
    pub fn act(&mut self, action: Action, settings: &Settings) -> bool {
        if !matches!(action, Action::InPlace(_)) {
            self.persist();
        }
        let (path, output, result) = match action {
            Action::InPlace(path) => (path, None, self.in_place(path, settings)),
            Action::NewFile(path, output) => {
                (path, Some(output), self.new_file(path, output, settings))
            }
            Action::ToStdout(path) if self.is_regular(path, settings) => (
                path,
                None,
                self.convert(path, Destination::Stdout, settings).map(drop),
            ),
            Action::Info(path) if self.is_regular(path, settings) => {
                (path, None, self.info(path, settings))
            }
            Action::ToStdout(_) | Action::Info(_) => return true,
            Action::Stdin => (Path::new("stdin"), None, self.stdin(settings)),
            Action::NameCodePage => {
                self.messages.say(settings, "active code page: 0");
                return true;
            }
            Action::Print(text) => (Path::new("stdout"), None, print(text.as_bytes())),
            Action::Usage => {
                self.messages.exit_code = 1;
                (
                    Path::new("stdout"),
                    None,
                    print(help::usage(self.tool).as_bytes()),
                )
            }
            Action::Wrong(message) => {
                self.messages.always(message);
                self.messages.exit_code = 1;
                return false;
            }
        };
        match result {
            Err(error) if failure::is_closed_pipe(&error) => return false,
            Err(error) => self
                .messages
                .problem(settings, &escape::name(path), output, &error),
            Ok(()) => {}
        }
        true
    }

    /// Persists the files that wait, and returns the exit code.
    pub fn finish(mut self) -> u8 {
        self.persist();
        self.messages.exit_code
    }

    fn in_place(&mut self, path: &Path, settings: &Settings) -> Result<()> {
        if settings.links == Links::Skip && path.is_symlink() {
            self.messages.say(
                settings,
                format_args!("Skipping symbolic link {}.", escape::name(path)),
            );
            return Ok(());
        }
        if !self.is_regular(path, settings) {
            return Ok(());
        }
        let real = sys::real_path(path).unwrap_or_default();
        if self.waiting.contains(&real) {
            self.persist();
        }
        let pending = match self.convert(path, Destination::InPlace, settings) {
            // The batch's temporary files may hold the space.
            Err(error)
                if !self.waiting.is_empty()
                    && failure::cause(&error).is_some_and(failure::is_out_of_space) =>
            {
                self.persist();
                self.convert(path, Destination::InPlace, settings)
            }
            pending => pending,
        };
        if let Some(pending) = pending? {
            self.waiting.insert(real);
            let results = self
                .batch
                .add((path.to_owned(), *settings), pending, &WRITE_OPTIONS);
            self.record(results);
        }
        Ok(())
    }

    fn new_file(&mut self, path: &Path, output: &Path, settings: &Settings) -> Result<()> {
        let (name, output_name) = (escape::name(path), escape::name(output));
        if output.is_symlink() && settings.links == Links::Skip {
            self.messages.say(
                settings,
                format_args!("Skipping {name}, output file {output_name} is a symbolic link."),
            );
            return Ok(());
        }
        if !self.is_regular(path, settings) {
            return Ok(());
        }
        if output.is_symlink() && settings.links == Links::Follow && !output.is_file() {
            // The one error that counts even under `-q`.
            self.messages.exit_code = 1;
            if let Err(error) = fs::metadata(output) {
                self.messages.system_error(settings, output, &error);
            }
            let message = format!(
                "Skipping {name}, target of symbolic link {output_name} is not a regular file."
            );
            self.messages.say(settings, message);
            return Ok(());
        }
        self.convert(path, Destination::NewFile(output), settings)?
            .map_or(Ok(()), |pending| pending.persist(&WRITE_OPTIONS))
    }

    /// Whether `path` leads to a regular file. If not, says so.
    fn is_regular(&mut self, path: &Path, settings: &Settings) -> bool {
        match fs::metadata(path) {
            Ok(meta) if meta.is_file() => return true,
            Ok(_) => {}
            Err(error) => self.messages.system_error(settings, path, &error),
        }
        let name = escape::name(path);
        match path.is_symlink() {
            true => self.messages.say(
                settings,
                format_args!("Skipping symbolic link {name}, target is not a regular file."),
            ),
            false => self.messages.say(
                settings,
                format_args!("Skipping {name}, not a regular file."),
            ),
        }
        false
    }

    /// Converts the regular file at `path`. Like dos2unix, it writes even what does not change.
    fn convert(
        &mut self,
        path: &Path,
        destination: Destination,
        settings: &Settings,
    ) -> Result<Option<PendingWrite>> {
        let name = escape::name(path);
        let file = sys::open_for_reading(&sys::spelled_as_on_disk(path)).context(Cannot::Read)?;
        let original = Original::stat(&file)?;
        let mut content = Content::new(&file, End::At(original.len()), self.buffers.split().0);
        let text = read_mark(&mut content, settings)?;

        // dos2unix opens its output before it looks at the input, and its errors come in that
        // order.
        let messages = &mut self.messages;
        let mut fill = |out: Out| {
            messages.introduce(&text, &name);
            if let Some(flaw) = summary_of(&text, &mut content, text.checker(), false)?.flaw {
                messages.skip(&text, &name, flaw, false);
                if let Destination::Stdout = destination {
                    input::copy(&mut content, out)?;
                }
                return Err(anyhow::Error::msg(Skipped));
            }
            let mut writer = text.start(out)?;
            let mut skipped = text.mark_len();
            content.all(|bytes| writer.push(&bytes[std::mem::take(&mut skipped)..]))?;
            messages.count(settings, &writer.finish()?);
            Ok(())
        };
        let write_options = WriteOptions {
            keep_mtime: settings.keep_date,
            allow_new_owner: settings.allow_chown,
            ..WRITE_OPTIONS
        };
        let followed = |path: &Path| match settings.links {
            Links::Follow if path.is_symlink() => sys::real_path(path).context(Cannot::Read),
            _ => Ok(sys::spelled_as_on_disk(path)),
        };
        let pending = match destination {
            Destination::Stdout => fill(&mut output::stdout_for(&file)?).map(|()| None),
            Destination::NewFile(output) if !output.is_symlink() && output::is_stream(output) => {
                fill(&mut output::stream(output, &file)?).map(|()| None)
            }
            Destination::NewFile(output) => write::prepare_new_file(
                &followed(output)?,
                Some(&original),
                &write_options,
                &mut fill,
            )
            .map(Some),
            Destination::InPlace => {
                let path = followed(path)?;
                let original = if path.is_symlink() {
                    original.behind_link(&path)?
                } else {
                    original
                };
                write::prepare_replacement(&path, &original, &write_options, &mut fill).map(Some)
            }
        };
        match (&pending, destination) {
            (Err(error), _) if error.is::<Skipped>() => return Ok(None),
            (Err(_), _) => {}
            (Ok(_), Destination::NewFile(output)) => {
                self.messages.converting(&text, &name, Some(output))
            }
            (Ok(_), _) => self.messages.converting(&text, &name, None),
        }
        pending
    }

    fn info(&mut self, path: &Path, settings: &Settings) -> Result<()> {
        let file = sys::open_for_reading(&sys::spelled_as_on_disk(path)).context(Cannot::Read)?;
        let mut content = Content::new(&file, End::Unknown, self.buffers.split().0);
        let text = read_mark(&mut content, settings)?;
        self.messages.assume(settings);
        let summary = summary_of(&text, &mut content, text.describer(), true)?;
        print(&info::describe(
            &text,
            &summary,
            Some(path),
            &mut self.has_header,
        ))
    }

    fn stdin(&mut self, settings: &Settings) -> Result<()> {
        let stdin = sys::stdin().context(Cannot::Read)?;
        let mut out = output::stdout_for(&stdin)?;
        let (head, rest) = split_mark(stdin)?;
        let text = Text::new(settings, &head);
        let head = &head[text.mark_len()..];
        let buffer = self.buffers.for_stream().0;

        if settings.info.is_some() {
            self.messages.assume(settings);
            let mut filter = text.describer();
            filter.push(head);
            chunks::each(
                rest,
                buffer,
                |_| (),
                |bytes, ()| {
                    filter.push(bytes);
                    Ok(())
                },
            )?;
            filter.finish();
            return print(&info::describe(
                &text,
                &filter.summary(),
                None,
                &mut self.has_header,
            ));
        }

        self.messages.introduce(&text, "stdin");
        let mut writer = text.start(&mut out)?;
        writer.push(head)?;
        chunks::each(rest, buffer, |_| (), |bytes, ()| writer.push(bytes))?;
        let summary = writer.finish()?;
        match summary.flaw {
            Some(flaw) => self.messages.skip(&text, "stdin", flaw, true),
            None => self.messages.count(settings, &summary),
        }
        Ok(())
    }

    fn persist(&mut self) {
        let results = self.batch.persist(&WRITE_OPTIONS);
        self.waiting.clear();
        self.record(results);
    }

    fn record(&mut self, results: Vec<((PathBuf, Settings), WriteResult)>) {
        for ((path, settings), written) in results {
            let result = match written {
                WriteResult::Done => Ok(()),
                WriteResult::Failed(error) => Err(error),
                WriteResult::NeedsRetry => {
                    let again = self.convert(
                        &path,
                        Destination::InPlace,
                        &Settings {
                            is_quiet: true,
                            is_verbose: false,
                            ..settings
                        },
                    );
                    again.and_then(|pending| {
                        pending.map_or(Ok(()), |pending| pending.persist(&WRITE_OPTIONS))
                    })
                }
            };
            if let Err(error) = result {
                self.messages
                    .problem(&settings, &escape::name(&path), None, &error);
            }
        }
    }
}

/// Looks at how `content` starts.
fn read_mark<'a>(content: &mut Content, settings: &'a Settings) -> Result<Text<'a>> {
    Ok(Text::new(settings, content.start()?))
}

/// Reads `content` through `filter`, which converts nothing: to its end, or else to a flaw.
fn summary_of(
    text: &Text,
    content: &mut Content,
    mut filter: Filter,
    to_the_end: bool,
) -> Result<Summary> {
    let mut skipped = text.mark_len();
    content.each(|bytes| {
        filter.push(&bytes[std::mem::take(&mut skipped)..]);
        Ok(to_the_end || filter.summary().flaw.is_none())
    })?;
    filter.finish();
    Ok(filter.summary())
}

/// Reads from a stream until its mark is known.
fn split_mark(stream: File) -> Result<(Vec<u8>, sys::Pipe)> {
    let mut stream = sys::Pipe::new(stream);
    let mut head = Vec::new();
    let mut page = [0; 4096];
    while Mark::may_start(&head)
        && let len @ 1.. = input::read(&mut stream, &mut page)?
    {
        head.extend_from_slice(&page[..len]);
    }
    Ok((head, stream))
}

fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = std::io::stdout();
    input::write(&mut stdout, bytes)?;
    stdout.flush().context(Cannot::Write)
}
