//! What a run does in a repository once its working files are written: the lines of attributes, and
//! then the index.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use anyhow::{Context, Result, bail};

use super::examine::Source;
use crate::decide::FileContext;
use crate::input::{self, Buffers, Content, Out};
use crate::model::failure::Cannot;
use crate::model::rule_files::GITATTRIBUTES;
use crate::model::{AttributeLine, Config, Handling, LinePlace, Request};
use crate::project::{self, Directory, Git, Project};
use crate::sys::{self, Stamp};
use crate::tracked::policy;
use crate::write::index::{self, EntryChange};
use crate::write::output;

/// What the job for a file in `directory` leaves to be done in its repository.
pub(super) struct GitChange {
    pub(super) directory: Arc<Directory>,
    pub(super) entry: Option<EntryChange>,
    pub(super) line: Option<AttributeLine>,
}

/// The changes to one repository.
pub(super) struct Staging {
    pub(super) top: Arc<Directory>,
    pub(super) git: Git,
    entries: Vec<EntryChange>,
    lines: BTreeMap<LinePlace, Vec<String>>,
}

impl Staging {
    /// Fails if the run could not update the index of the repository at `top`.
    pub(super) fn open(top: Arc<Directory>, config: &Config) -> Result<Staging> {
        let repository = top
            .repository()
            .context("--index needs a git repository; leave it out, or run git init")?;
        let git = repository.git()?;
        git.require_version()?;
        top.warn_of_jujutsu();
        if config.mode.writes() {
            index::ensure_writable(&git)?;
        }
        top.require_index()?;
        Ok(Staging {
            top,
            git,
            entries: Vec::new(),
            lines: BTreeMap::new(),
        })
    }

    pub(super) fn add(&mut self, change: GitChange) {
        self.entries.extend(change.entry);
        if let Some(line) = change.line {
            self.lines.entry(line.place).or_default().push(line.text);
        }
    }

    /// Stages `text` as the `.gitattributes` of `directory`.
    pub(super) fn stage_attributes(&mut self, directory: &Directory, text: &[u8]) -> Result<()> {
        let path = directory.path_in_repository(GITATTRIBUTES.as_ref());
        let new = directory.write_blob(text)?;
        // Of two changes for one path, the earlier counts.
        self.entries.insert(
            0,
            EntryChange {
                path,
                old: None,
                new,
            },
        );
        Ok(())
    }

    /// Writes the lines, and updates the index. Git goes by the new lines when it looks at the files again.
    pub(super) fn finish(&mut self, project: &Project, config: &Config) -> Result<()> {
        for (place, mut lines) in std::mem::take(&mut self.lines) {
            lines.sort_unstable();
            match place {
                LinePlace::Private => {
                    let path = self
                        .top
                        .repository()
                        .expect("it is a repository")
                        .info_attributes_path();
                    fs::create_dir_all(sys::parent_of(&path))
                        .with_context(|| project::shown(&path))?;
                    append(&sys::real_path(&path).unwrap_or(path), &lines, None, config)?;
                }
                LinePlace::Project(below) => {
                    let directory = directory_below(self.top.path(), &below, project);
                    let path = directory.path().join(GITATTRIBUTES);
                    append(&path, &lines, Some(&directory), config)?;
                    let staged = self.staged_attributes(&directory)?;
                    let mut text = policy::with_lines(&staged, &lines);
                    if staged.is_empty() {
                        text = with_wanted_endings(&directory, text, true)?;
                    }
                    self.stage_attributes(&directory, &text)?;
                }
            }
        }
        index::update(
            &self.git,
            std::mem::take(&mut self.entries),
            &config.write_options,
        )
    }

    /// What this run leaves staged as the `.gitattributes` of `directory`, so far.
    fn staged_attributes(&self, directory: &Directory) -> Result<Vec<u8>> {
        let name = OsStr::new(GITATTRIBUTES);
        let path = directory.path_in_repository(name);
        let pending = self.entries.iter().find(|entry| entry.path == path);
        let id = pending
            .map(|entry| entry.new)
            .or(directory.staged_blob(name));
        id.map_or(Ok(Vec::new()), |id| directory.read_blob(id))
    }
}

/// Fails if `line`, which is for a file in `directory`, cannot be staged.
pub(super) fn require_place_for(
    line: &AttributeLine,
    directory: &Directory,
    project: &Project,
) -> Result<()> {
    let (LinePlace::Project(below), Some(top)) = (&line.place, directory.git_top()) else {
        return Ok(());
    };
    let directory = directory_below(top, below, project);
    if directory.is_unmerged(GITATTRIBUTES.as_ref()) {
        let path = project::shown(&directory.path().join(GITATTRIBUTES));
        bail!("it needs a line in {path}, which has a merge conflict; resolve that, and run again");
    }
    Ok(())
}

fn directory_below(top: &Path, below: &[u8], project: &Project) -> Arc<Directory> {
    let path: PathBuf = top.iter().chain(&sys::path_from_bytes(below)).collect();
    project.working.at(&path)
}

/// Adds `lines` to the file of attributes at `path`, which is the project's if it has a `directory`.
fn append(
    path: &Path,
    lines: &[String],
    directory: Option<&Directory>,
    config: &Config,
) -> Result<()> {
    let as_read = Stamp::at(path).ok();
    let text = match (fs::read(path), directory) {
        (Ok(old), _) => policy::with_lines(&old, lines),
        (Err(error), Some(directory)) if error.kind() == io::ErrorKind::NotFound => {
            // The user has deleted it, and git reads its staged copy in its place.
            if directory.has_blob(GITATTRIBUTES.as_ref()) {
                return Ok(());
            }
            with_wanted_endings(directory, policy::with_lines(b"", lines), false)?
        }
        (Err(error), None) if error.kind() == io::ErrorKind::NotFound => {
            policy::with_lines(b"", lines)
        }
        (Err(error), _) => {
            return Err(error)
                .context(Cannot::Read)
                .with_context(|| project::shown(path));
        }
    };
    write_attributes(path, as_read, &text, config)
}

/// Replaces the file at `path`, unless it has changed since it was stamped `as_read`.
pub(super) fn write_attributes(
    path: &Path,
    as_read: Option<Stamp>,
    text: &[u8],
    config: &Config,
) -> Result<()> {
    if path.is_symlink() {
        bail!(
            "{}: git follows no link to it; put a file in its place",
            project::shown(path)
        );
    }
    let mut fill = |out: Out| input::write(out, text);
    let pending = output::prepare(path, None, &config.write_options, &mut fill)?;
    // From here on, the pending write notices a change by itself.
    if !sys::is_unchanged_since(path, as_read) {
        bail!(
            "{}: another program changed it meanwhile, so nothing was written; run again",
            project::shown(path)
        );
    }
    pending
        .persist(&config.write_options)
        .with_context(|| project::shown(path))
}

/// `text` with the endings that the rules want for the `.gitattributes` of `directory`.
pub(super) fn with_wanted_endings(
    directory: &Directory,
    text: Vec<u8>,
    is_staged: bool,
) -> Result<Vec<u8>> {
    let config = Config::from(Request::default());
    let rule = directory.rule_for(GITATTRIBUTES.as_ref())?;
    let context = FileContext {
        project_rule: Some(rule),
        ..FileContext::plain(&config, Handling::Careful, GITATTRIBUTES.as_ref())
    };
    if is_staged && rule.git.text.is_some() {
        return Ok(eol::convert(&text, eol::Ending::Lf).into_owned());
    }
    let mut source = Source {
        content: Content::of_bytes(&text),
        file: None,
    };
    match source.plan(context, Buffers::new().split().1)?.edit {
        Some(edit) => edit.apply(&text),
        None => Ok(text),
    }
}
