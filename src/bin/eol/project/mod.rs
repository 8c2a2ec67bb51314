//! What a project says about its files: ignore files, `.gitattributes` and `.editorconfig`.
//!
//! There is one [`Folder`] for each real folder. It reads its own files when first asked, and takes
//! the rest from its parent, so each file is parsed once a run.

mod attributes;
mod editorconfig;
mod file;
mod gitconfig;
mod glob;
mod ignores;
mod repository;

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use attributes::AttributeFile;
use editorconfig::EditorConfig;
use glob::{Candidate, Case};
use ignores::IgnoreFile;
use repository::Repository;

use crate::model::{Problem, Rule, Verdict};

type Loaded<T> = Result<T, Arc<Problem>>;

/// Whether `name` is that of the folder of git, Mercurial, Subversion or Jujutsu.
pub fn is_version_control(name: &OsStr) -> bool {
    [".git", ".hg", ".svn", ".jj"]
        .iter()
        .any(|folder| name.eq_ignore_ascii_case(folder))
}

/// Whether a file system that folds case could take `name` for a file of rules.
pub fn may_hold_rules(name: &OsStr) -> bool {
    [".gitattributes", ".editorconfig"]
        .iter()
        .any(|file| name.eq_ignore_ascii_case(file))
}

/// The folders that the run has come to, by their real paths.
#[derive(Default)]
pub struct Folders(Mutex<HashMap<OsString, Arc<Folder>>>);

impl Folders {
    /// `real` must be absolute, with no link in it.
    pub fn at(&self, real: &Path) -> Arc<Folder> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut new = Vec::new();
        let mut parent = None;
        for path in real.ancestors() {
            parent = known.get(path.as_os_str()).cloned();
            if parent.is_some() {
                break;
            }
            new.push(path);
        }
        for path in new.into_iter().rev() {
            let folder = Arc::new(Folder::new(path, parent));
            known.insert(path.into(), Arc::clone(&folder));
            parent = Some(folder);
        }
        parent.unwrap_or_else(|| Arc::new(Folder::new(real, None)))
    }
}

/// Whether git's ignore files count.
#[derive(Clone, Copy)]
pub enum GitIgnores<'a> {
    Disregarded,
    /// They do. Outside a repository, those above this folder, where the walk began, do not: a
    /// `.gitignore` in a home folder is not about all that lies below.
    From(&'a Folder),
}

/// One real folder, and the rules that hold in it.
pub struct Folder {
    path: PathBuf,
    /// The path as patterns see it: with `/` between its names, and after the last.
    key: Vec<u8>,
    parent: Option<Arc<Folder>>,
    is_version_control: bool,
    /// A walk has listed it whole and seen no `.gitattributes` or `.editorconfig`, which saves
    /// looking for them.
    is_without_rules: AtomicBool,
    place: OnceLock<Place>,
    git_ignores: OnceLock<Loaded<Vec<Arc<IgnoreFile>>>>,
    own_ignores: OnceLock<Loaded<Vec<Arc<IgnoreFile>>>>,
    attributes: OnceLock<Loaded<Vec<Arc<AttributeFile>>>>,
    editorconfigs: OnceLock<Loaded<Vec<Arc<EditorConfig>>>>,
}

/// Where a folder stands among repositories.
struct Place {
    /// The nearest git repository at or above it.
    git: Option<Arc<Repository>>,
    is_git_top: bool,
    is_in_any: bool,
    is_nested: bool,
}

impl Folder {
    fn new(path: &Path, parent: Option<Arc<Folder>>) -> Folder {
        let name = path.file_name().unwrap_or_default();
        let above = parent.as_ref().map_or(&[][..], |parent| &parent.key);
        Folder {
            path: path.to_owned(),
            key: [above, name.as_encoded_bytes(), b"/"].concat(),
            is_version_control: is_version_control(name)
                || parent
                    .as_ref()
                    .is_some_and(|parent| parent.is_version_control),
            parent,
            is_without_rules: AtomicBool::new(false),
            place: OnceLock::new(),
            git_ignores: OnceLock::new(),
            own_ignores: OnceLock::new(),
            attributes: OnceLock::new(),
            editorconfigs: OnceLock::new(),
        }
    }

    /// Its real path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Records whether a walk has seen that it holds no rule file.
    pub fn set_without_rules(&self, yes: bool) {
        self.is_without_rules.store(yes, Ordering::Relaxed);
    }

    /// Whether it is `.git` or the like, or lies in one.
    pub fn is_version_control(&self) -> bool {
        self.is_version_control
    }

    /// Whether it is a submodule, a repository within another, or a bare repository.
    pub fn is_nested_repository(&self) -> bool {
        self.place().is_nested
    }

    /// Whether the entry `name` of this folder is ignored. `.eolignore` and `.ignore` outrank git.
    pub fn ignores(&self, name: &OsStr, is_dir: bool, git: GitIgnores) -> Loaded<bool> {
        let own = self.own_ignores()?;
        let (gits, floor) = match git {
            GitIgnores::Disregarded => (&[][..], 0),
            GitIgnores::From(root) => (
                self.git_ignores()?,
                if self.place().git.is_some() {
                    0
                } else {
                    root.key.len()
                },
            ),
        };
        if own.is_empty() && gits.is_empty() {
            return Ok(false);
        }
        let candidate = self.candidate(name, is_dir);
        let gits = gits.iter().rev().take_while(|file| file.base() >= floor);
        Ok(own
            .iter()
            .rev()
            .chain(gits)
            .find_map(|file| file.ignores(&candidate))
            .unwrap_or(false))
    }

    /// Whether the file `name` is ignored, or any folder above it.
    pub fn ignores_within(&self, name: &OsStr, git: GitIgnores) -> Loaded<bool> {
        let mut is_ignored = self.ignores(name, false, git)?;
        let mut folder = self;
        while let Some(parent) = folder
            .parent
            .as_deref()
            .filter(|_| !is_ignored && !folder.place().is_git_top)
        {
            is_ignored = parent.ignores(folder.path.file_name().unwrap_or_default(), true, git)?;
            folder = parent;
        }
        Ok(is_ignored)
    }

    /// What `.gitattributes` and `.editorconfig` say of the file `name`.
    pub fn rule_for(&self, name: &OsStr) -> Loaded<Rule> {
        let (attribute_files, editorconfigs) = (self.attribute_files()?, self.editorconfigs()?);
        let info = self
            .place()
            .git
            .as_ref()
            .map(|git| git.info_attributes())
            .transpose()?
            .flatten();
        if attribute_files.is_empty() && info.is_none() && editorconfigs.is_empty() {
            return Ok(Default::default());
        }
        let candidate = self.candidate(name, false);
        let by_precedence = info
            .into_iter()
            .chain(attribute_files.iter().rev().map(Arc::as_ref));
        let git = attributes::resolve(by_precedence, &candidate);
        let editor = editorconfig::resolve(editorconfigs, &candidate);
        let left_alone = git.not_text.map(|source| (Verdict::LeaveAlone, source));
        let named = git
            .ending
            .or(editor.ending)
            .map(|(ending, source)| (Verdict::Ending(ending), source));
        Ok(Rule {
            verdict: left_alone.or(named),
            encoding: git.encoding,
            final_newline: editor.final_newline,
        })
    }

    fn candidate(&self, name: &OsStr, is_dir: bool) -> Candidate {
        let case = self
            .place()
            .git
            .as_ref()
            .map_or(Case::Sensitive, |git| git.case());
        Candidate::new(&self.key, name, is_dir, case)
    }

    /// The value of `cell`. Those of the folders above are made first, from the top down, because
    /// recursion would not survive every depth of folders.
    fn inherited<T>(
        &self,
        cell: fn(&Folder) -> &OnceLock<T>,
        make: fn(&Folder, Option<&T>) -> T,
    ) -> &T {
        let parents =
            std::iter::successors(self.parent.as_deref(), |folder| folder.parent.as_deref());
        let made = |folder: &Folder| {
            make(
                folder,
                folder
                    .parent
                    .as_deref()
                    .and_then(|parent| cell(parent).get()),
            )
        };
        cell(self).get_or_init(|| {
            let missing: Vec<_> = parents
                .take_while(|folder| cell(folder).get().is_none())
                .collect();
            for folder in missing.into_iter().rev() {
                cell(folder).get_or_init(|| made(folder));
            }
            made(self)
        })
    }

    fn place(&self) -> &Place {
        self.inherited(
            |folder| &folder.place,
            |folder, above| {
                let holds = |name| fs::symlink_metadata(folder.path.join(name)).is_ok();
                let own = holds(".git")
                    .then(|| Arc::new(Repository::open(&folder.path, folder.key.len())));
                let is_top = own.is_some() || holds(".hg") || holds(".jj");
                let is_inside = above.is_some_and(|above| above.is_in_any);
                let is_bare = folder.key.ends_with(b".git/") && holds("HEAD") && holds("objects");
                Place {
                    is_git_top: own.is_some(),
                    is_in_any: is_top || is_inside,
                    is_nested: (is_top && is_inside)
                        || is_bare
                        || own.as_ref().is_some_and(|git| git.is_submodule()),
                    git: own.or_else(|| above.and_then(|above| above.git.clone())),
                }
            },
        )
    }

    /// Where its rule file `name` is, unless it is known to have none.
    fn rule_file(&self, name: &str) -> Option<PathBuf> {
        (!self.is_without_rules.load(Ordering::Relaxed)).then(|| self.path.join(name))
    }

    /// The repository whose top this is. Nothing of git's reaches past that.
    fn own_repository(&self) -> Option<&Repository> {
        self.place()
            .git
            .as_deref()
            .filter(|_| self.place().is_git_top)
    }

    fn git_ignores(&self) -> Loaded<&[Arc<IgnoreFile>]> {
        borrowed(self.inherited(
            |folder| &folder.git_ignores,
            |folder, above| {
                let mut files = match folder.own_repository() {
                    Some(git) => git.excludes()?,
                    None => from_above(above)?,
                };
                files.extend(IgnoreFile::read(
                    &folder.path.join(".gitignore"),
                    folder.key.len(),
                    file::IN_GIT,
                )?);
                Ok(files)
            },
        ))
    }

    fn own_ignores(&self) -> Loaded<&[Arc<IgnoreFile>]> {
        borrowed(self.inherited(
            |folder| &folder.own_ignores,
            |folder, above| {
                let mut files = from_above(above)?;
                for name in [".ignore", ".eolignore"] {
                    files.extend(IgnoreFile::read(
                        &folder.path.join(name),
                        folder.key.len(),
                        file::ELSEWHERE,
                    )?);
                }
                Ok(files)
            },
        ))
    }

    fn attribute_files(&self) -> Loaded<&[Arc<AttributeFile>]> {
        borrowed(self.inherited(
            |folder| &folder.attributes,
            |folder, above| {
                let mut files = match folder.own_repository() {
                    Some(git) => git.users_attributes(),
                    None => from_above(above)?,
                };
                // Git takes macros from the top of a repository alone.
                let is_top =
                    folder.place().is_git_top || (folder.place().git.is_none() && files.is_empty());
                if let Some(path) = folder.rule_file(".gitattributes") {
                    files.extend(AttributeFile::read(
                        &path,
                        folder.key.len(),
                        is_top,
                        file::IN_GIT,
                    )?);
                }
                Ok(files)
            },
        ))
    }

    fn editorconfigs(&self) -> Loaded<&[Arc<EditorConfig>]> {
        borrowed(self.inherited(
            |folder| &folder.editorconfigs,
            |folder, above| {
                let read = |path: PathBuf| EditorConfig::read(&path, folder.key.len());
                let own = folder.rule_file(".editorconfig").map_or(Ok(None), read)?;
                let mut files = if own.as_ref().is_some_and(|own| own.is_root) {
                    Vec::new()
                } else {
                    from_above(above)?
                };
                files.extend(own);
                Ok(files)
            },
        ))
    }
}

fn from_above<T: Clone>(above: Option<&Loaded<Vec<T>>>) -> Loaded<Vec<T>> {
    above.cloned().unwrap_or(Ok(Vec::new()))
}

fn borrowed<T>(files: &Loaded<Vec<T>>) -> Loaded<&[T]> {
    files.as_deref().map_err(Arc::clone)
}
