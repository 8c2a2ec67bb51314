//! The tree of real directories, each of which knows its repository and can read its own files.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fs, io};

use super::attributes::AttributeFile;

use super::editorconfig::EditorConfig;
use super::file::{self, Links, Read, RuleFileKind};
use super::git::{self, Case, Changes, CommittedTree, ReplacedFiles, Repository};
use super::glob::MatchPath;
use super::ignore_file::IgnoreFile;

use super::seals::Seals;
use super::view::SharedState;
use super::{ListedNames, Loaded, View, is_version_control, notes};
use crate::model::JUJUTSU_NOTE;
use crate::model::rule_files::GITATTRIBUTES;
use crate::sys;

/// The files of one kind that hold in a directory, outermost first.
pub(super) type Files<T> = Loaded<Vec<Arc<T>>>;
/// Rule files, loaded on first use.
pub(super) type Inherited<T> = OnceLock<Files<T>>;

/// One real directory, and the rules that hold in it.
pub struct Directory {
    /// The table of directories shares it.
    pub(super) shared_path: Arc<OsStr>,
    /// The path that patterns are matched against, with `/` between its names, and after the last.
    key: Vec<u8>,
    parent: Option<Arc<Directory>>,
    view: View,
    pub(super) shared: Arc<SharedState>,
    /// What a walk has seen in it, once that has listed it whole.
    listed: OnceLock<ListedNames>,
    position: OnceLock<RepositoryPosition>,
    pub(super) git_ignores: Inherited<IgnoreFile>,
    pub(super) own_ignores: Inherited<IgnoreFile>,
    pub(super) attributes: Inherited<AttributeFile>,
    pub(super) editorconfigs: Inherited<EditorConfig>,
    pub(super) seals: OnceLock<Option<Box<Seals>>>,
    pub(super) head: OnceLock<CommittedTree>,
    pub(super) merge_base: OnceLock<CommittedTree>,
    pub(super) is_inside_vcs_directory: OnceLock<bool>,
    /// At the top of a repository, the committed files that are gone or have other content.
    pub(super) replaced_files: OnceLock<Result<Box<ReplacedFiles>, Box<str>>>,
}

/// Which repository a directory lies in, and whether it starts one.
struct RepositoryPosition {
    /// The nearest git repository at or above it.
    git: Option<Arc<Repository>>,
    is_git_top: bool,
    /// The length of the key of the top of the nearest repository of any kind.
    top_len: Option<usize>,
    is_nested: bool,
    /// It is a git directory under any name, or `.hg` or the like, or lies in one.
    is_version_control: bool,
}

impl Directory {
    pub(super) fn new(
        path: &Path,
        parent: Option<Arc<Directory>>,
        view: View,
        shared: Arc<SharedState>,
    ) -> Directory {
        let name = path.file_name().unwrap_or_default();
        let name = parent
            .as_ref()
            .map_or(name.as_encoded_bytes().into(), |parent| {
                parent.as_git_spells(name)
            });
        let above = parent.as_ref().map_or(&[][..], |parent| &parent.key);
        Directory {
            shared_path: path.as_os_str().into(),
            key: [above, &name, b"/"].concat(),
            parent,
            view,
            shared,
            listed: OnceLock::new(),
            position: OnceLock::new(),
            git_ignores: OnceLock::new(),
            own_ignores: OnceLock::new(),
            attributes: OnceLock::new(),
            editorconfigs: OnceLock::new(),
            seals: OnceLock::new(),
            head: OnceLock::new(),
            merge_base: OnceLock::new(),
            is_inside_vcs_directory: OnceLock::new(),
            replaced_files: OnceLock::new(),
        }
    }

    pub fn path(&self) -> &Path {
        Path::new(&*self.shared_path)
    }

    /// The directory's key: its path from the root, with `/` between the names and after the last.
    pub fn key(&self) -> &[u8] {
        &self.key
    }

    pub(super) fn view(&self) -> View {
        self.view
    }

    /// The text that stands in for its `.gitattributes`, if one does.
    pub(super) fn proposed_attributes(&self) -> Option<&[u8]> {
        let (directory, text) = self.shared.attributes.as_ref()?;
        (*directory == self.path()).then_some(text)
    }

    /// The changes that the run is limited to, if they are those of its repository.
    pub(super) fn changes(&self) -> Option<&Changes> {
        let changes = self.shared.changes.as_deref()?;
        (self.git_top() == Some(&changes.top)).then_some(changes)
    }

    /// Puts this directory, and those above it as far as `start`, into the repository of `start`.
    pub(super) fn join_repository_of(&self, start: &Directory) {
        let above = start.position();
        for own in self
            .ancestors()
            .take_while(|own| own.key.len() > start.key.len())
        {
            let _ = own.position.set(RepositoryPosition {
                git: above.git.clone(),
                is_git_top: false,
                top_len: above.top_len,
                is_nested: false,
                is_version_control: false,
            });
        }
    }

    /// Records what a walk has seen in it.
    pub fn set_listed(&self, listed: ListedNames) {
        let _ = self.listed.set(listed);
    }

    /// Whether it is known to hold nothing that seals a file.
    pub(super) fn lacks_seals(&self) -> bool {
        self.view == View::WorkingTree && self.listed.get().is_some_and(ListedNames::lacks_seals)
    }

    fn lacks(&self, name: &str) -> bool {
        self.listed.get().is_some_and(|listed| listed.lacks(name))
    }

    /// Whether it is `.git` or the like, or lies in one.
    pub fn is_version_control(&self) -> bool {
        self.position().is_version_control
    }

    /// Whether it is a submodule, a repository within another, or a bare repository.
    pub fn is_nested_repository(&self) -> bool {
        self.position().is_nested
    }

    /// Whether it is the top of a checkout of Jujutsu's.
    pub fn is_jujutsu_top(&self) -> bool {
        self.path().join(".jj").is_dir()
    }

    /// Says, if it is such a top, that Jujutsu will disregard what the run writes for git.
    pub fn warn_of_jujutsu(&self) {
        if self.is_jujutsu_top() {
            notes::add(JUJUTSU_NOTE.to_owned());
        }
    }

    /// The git repository that it lies in.
    pub fn repository(&self) -> Option<&Repository> {
        self.position().git.as_deref()
    }

    /// The git repository whose top this is. Nothing of git's reaches past that.
    pub(super) fn own_repository(&self) -> Option<&Repository> {
        if self.position().is_git_top {
            self.repository()
        } else {
            None
        }
    }

    /// The length of the key of the top of the repository that it lies in, of whatever kind.
    pub(super) fn top_len(&self) -> Option<usize> {
        self.position().top_len
    }

    /// This directory and those above it, from here up.
    pub(super) fn ancestors(&self) -> impl Iterator<Item = &Directory> {
        std::iter::successors(Some(self), |directory| directory.parent.as_deref())
    }

    /// The entry `name` as it is in git's index and patterns. macOS may give `é` as two characters.
    pub(super) fn as_git_spells<'a>(&self, name: &'a OsStr) -> Cow<'a, [u8]> {
        if !name.is_ascii()
            && let Some(text) = name.to_str()
            && let Cow::Owned(composed) = gix_utils::str::precompose(text.into())
            && self.repository().is_some_and(Repository::precomposes)
        {
            return composed.into_bytes().into();
        }
        name.as_encoded_bytes().into()
    }

    /// The path of the entry `name`, ready for matching.
    pub(super) fn entry(&self, name: &OsStr, is_dir: bool) -> MatchPath {
        MatchPath::new(
            &self.key,
            &self.as_git_spells(name),
            is_dir,
            self.repository().map_or(Case::Sensitive, Repository::case),
        )
    }

    /// The names of its entries that are `wanted`. A directory that may not be listed has none.
    pub(super) fn entries_that(&self, wanted: fn(&OsStr) -> bool) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        if self.view != View::WorkingTree {
            names = self.staged_names();
        }
        if self.view != View::Index {
            let list = || {
                fs::read_dir(self.path())?
                    .map(|entry| Ok(entry?.file_name()))
                    .collect::<io::Result<Vec<_>>>()
            };
            match sys::catch_panic(list).flatten() {
                Err(error) if notes::fail_if_faulty(self.path(), &error) => return Err(error),
                listed => names.extend(listed.unwrap_or_default()),
            }
        }
        names.retain(|name| wanted(name));
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }

    /// Reads a file that seals others. `--init` plans for the files outside a sparse checkout too.
    pub(super) fn read_seal(&self, path: &Path) -> Read {
        match self.read(path, Links::Followed) {
            Ok(None) if self.view == View::Shared => self.read_staged(path, Links::Followed),
            read => read,
        }
    }

    /// Reads the file that lies at `path` from here.
    pub(super) fn read(&self, path: &Path, links: Links) -> Read {
        match self.view {
            View::Index => self.read_staged(path, links),
            View::WorkingTree | View::Shared => file::read(&self.path().join(path), links),
        }
    }

    /// The path and the text of its rule file `name`, if it has that.
    pub(super) fn rule_file(
        &self,
        name: &str,
        kind: RuleFileKind,
        links: Links,
    ) -> Loaded<Option<(PathBuf, Vec<u8>)>> {
        let read = self.read_rule_file(name, links);
        if matches!(read, Ok(None)) {
            return Ok(None);
        }
        let path = self.path().join(name);
        Ok(kind.text(&path, read)?.map(|text| (path, text)))
    }

    pub(super) fn read_rule_file(&self, name: &str, links: Links) -> Read {
        if name == GITATTRIBUTES
            && let Some(text) = self.proposed_attributes()
        {
            return Ok(Some(text.to_vec()));
        }
        let read = if self.lacks(name) {
            Ok(None)
        } else {
            self.read(name.as_ref(), links)
        };
        match read {
            Ok(None) if self.view != View::Index => self.read_in_place_of(name, links),
            read => read,
        }
    }

    /// The files in `cell`, which `make` gives from those of the directory above.
    pub(super) fn inherited_files<T>(
        &self,
        cell: fn(&Directory) -> &Inherited<T>,
        make: fn(&Directory, Files<T>) -> Files<T>,
    ) -> Loaded<&[Arc<T>]> {
        let files = self.inherited(cell, |directory, above| {
            make(directory, above.cloned().unwrap_or(Ok(Vec::new())))
        });
        files.as_deref().map_err(Arc::clone)
    }

    /// The value of `cell`. Those of the directories above are made first, from the top down,
    /// because recursion would not survive every depth of directories.
    pub(super) fn inherited<T>(
        &self,
        cell: fn(&Directory) -> &OnceLock<T>,
        make: impl Fn(&Directory, Option<&T>) -> T,
    ) -> &T {
        let made = |directory: &Directory| {
            make(
                directory,
                directory
                    .parent
                    .as_deref()
                    .and_then(|parent| cell(parent).get()),
            )
        };
        cell(self).get_or_init(|| {
            let missing: Vec<_> = self
                .ancestors()
                .skip(1)
                .take_while(|directory| cell(directory).get().is_none())
                .collect();
            for directory in missing.into_iter().rev() {
                cell(directory).get_or_init(|| made(directory));
            }
            made(self)
        })
    }

    fn position(&self) -> &RepositoryPosition {
        self.inherited(|directory| &directory.position, Directory::find_position)
    }

    /// Whether git would not look above this directory for a repository. A ceiling is not in the
    /// way of a walk down from the current directory.
    fn is_below_ceiling(&self, above: Option<&RepositoryPosition>) -> bool {
        if !self
            .parent
            .as_ref()
            .is_some_and(|parent| git::is_ceiling(parent.path()))
        {
            return false;
        }
        let holds_us =
            |path: &Path| sys::current_directory().is_some_and(|here| here.starts_with(path));
        let outer = above.and_then(|above| above.git.as_ref());
        holds_us(self.path()) || !outer.is_some_and(|outer| holds_us(outer.top()))
    }

    fn find_position(&self, above: Option<&RepositoryPosition>) -> RepositoryPosition {
        let above = if self.is_below_ceiling(above) {
            None
        } else {
            above
        };
        let holds = |name| {
            let path = || self.path().join(name);
            !self.lacks(name) && notes::if_there(&path(), fs::symlink_metadata(path())).is_some()
        };
        let own = self
            .shared
            .repositories
            .at(self.path(), self.key.len(), || holds(".git"));
        let is_top = own.is_some() || holds(".hg") || holds(".jj");
        let outer_top_len = above.and_then(|above| above.top_len);
        // A bare repository that is checked in as a fixture loses `refs` if that is empty.
        let is_bare = !self.lacks("HEAD")
            && (git::is_git_dir(self.path())
                || (self.key.ends_with(b".git/") && holds("HEAD") && holds("objects")));
        // A worktree may lie inside its bare repository.
        let is_inside_version_control =
            own.is_none() && above.is_some_and(|above| above.is_version_control);
        let name = self.path().file_name().unwrap_or_default();
        let is_submodule = own.as_ref().is_some_and(|git| git.is_submodule());
        RepositoryPosition {
            is_version_control: is_bare || is_inside_version_control || is_version_control(name),
            is_git_top: own.is_some(),
            top_len: if is_top {
                Some(self.key.len())
            } else {
                outer_top_len
            },
            is_nested: (is_top && outer_top_len.is_some()) || is_bare || is_submodule,
            git: own.or_else(|| above?.git.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_meets_a_decomposed_name_where_git_composes_it() {
        for setting in [true, false] {
            let top = tempfile::tempdir().unwrap();
            for name in [".git/objects", ".git/refs"] {
                fs::create_dir_all(top.path().join(name)).unwrap();
            }
            for (name, text) in [
                (".git/HEAD", "ref: refs/heads/main\n"),
                (
                    ".git/config",
                    &format!("[core]\nprecomposeUnicode = {setting}\n"),
                ),
                (GITATTRIBUTES, "th\u{E9}/caf\u{E9}.txt -text\n"),
            ] {
                fs::write(top.path().join(name), text).unwrap();
            }
            let path = crate::sys::real_path(top.path())
                .unwrap()
                .join("the\u{301}");
            let rule = crate::project::Project::new()
                .working
                .at(&path)
                .rule_for("cafe\u{301}.txt".as_ref());
            assert_eq!(rule.unwrap().git.left_alone.is_some(), setting);
        }
    }
}
