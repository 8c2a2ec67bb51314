//! One repository: where its files are, as gitrepository-layout(5) has them. Each is read when it
//! is first needed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result, anyhow, bail};
use gix_discover::path::{RepositoryKind, repository_kind};

use super::index::Index;
use super::objects::Objects;
use super::settings::Settings;
use super::{Case, Git, ObjectId, describe, environment, layout, locations};
use crate::model::{RuleFileError, Setting};
use crate::project::attributes::AttributeFile;
use crate::project::file::{self, Links, RuleFileKind};
use crate::project::ignore_file::IgnoreFile;
use crate::project::shown;
use crate::project::{Loaded, notes};

pub struct Repository {
    top: PathBuf,
    /// The length of the key of its top directory.
    base: usize,
    /// The git directory of this worktree.
    git_dir: PathBuf,
    /// The git directory that all its worktrees share.
    common_dir: PathBuf,
    is_submodule: bool,
    settings: OnceLock<Settings>,
    info_attributes: OnceLock<Loaded<Option<Arc<AttributeFile>>>>,
    /// A run reads the index only before it changes that.
    index: OnceLock<Result<Index, String>>,
    objects: OnceLock<Result<Objects, String>>,
}

/// The repositories that a run has come to, by their tops.
#[derive(Default)]
pub struct Repositories(Mutex<BTreeMap<PathBuf, Arc<Repository>>>);

impl Repositories {
    /// The repository whose working tree starts at `top`, if one does: that which the environment
    /// names, or else that of a `.git` there. `base` is the length of the key of `top`.
    pub fn at(
        &self,
        top: &Path,
        base: usize,
        holds_dot_git: impl FnOnce() -> bool,
    ) -> Option<Arc<Repository>> {
        let named = locations::named_repository().filter(|(named_top, _)| named_top == top);
        let git_dir = match named {
            Some((_, git_dir)) => git_dir.clone(),
            None if holds_dot_git() => layout::git_dir_of(top)?,
            None => return None,
        };
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let repository = known
            .entry(top.to_owned())
            .or_insert_with(|| Arc::new(Repository::new(top, base, git_dir)));
        Some(Arc::clone(repository))
    }
}

impl Repository {
    fn new(top: &Path, base: usize, git_dir: PathBuf) -> Repository {
        let is_submodule = !git_dir.starts_with(top.join(".git"))
            && repository_kind(&git_dir) == Some(RepositoryKind::Submodule);
        Repository {
            top: top.to_owned(),
            base,
            common_dir: locations::location("GIT_COMMON_DIR", top)
                .unwrap_or_else(|| layout::common_dir(&git_dir)),
            git_dir,
            is_submodule,
            settings: OnceLock::new(),
            info_attributes: OnceLock::new(),
            index: OnceLock::new(),
            objects: OnceLock::new(),
        }
    }

    /// The top of its working tree.
    pub fn top(&self) -> &Path {
        &self.top
    }

    /// The length of the key of its top directory.
    pub fn base(&self) -> usize {
        self.base
    }

    /// Whether it is another repository's submodule.
    pub fn is_submodule(&self) -> bool {
        self.is_submodule
    }

    /// Whether its paths and patterns tell letter case apart.
    pub fn case(&self) -> Case {
        if self.settings().ignores_case {
            Case::Ignored
        } else {
            Case::Sensitive
        }
    }

    pub fn precomposes(&self) -> bool {
        self.settings().precomposes
    }

    pub fn eol_setting(&self) -> Setting {
        self.settings().eol
    }

    /// Whether git trusts the executable bit of a working file.
    pub fn has_modes(&self) -> bool {
        self.settings().has_modes
    }

    /// Whether git checks a symbolic link out as one, and not as a file that holds its target.
    pub fn has_symlinks(&self) -> bool {
        self.settings().has_symlinks
    }

    /// The ignore files that rank below every `.gitignore`, weakest first.
    pub fn excludes(&self) -> Loaded<Vec<Arc<IgnoreFile>>> {
        let parse = |path: &Path, read| {
            let text = RuleFileKind::Ignore.text(path, read)?;
            Loaded::Ok(text.map(|text| IgnoreFile::parse(path, text, self.base)))
        };
        // Like git, go on without a file of the user's that cannot be read: under sudo none can.
        let users = self
            .settings()
            .excludes_file
            .as_ref()
            .map(|path| self.top.join(path));
        let users = users.and_then(|path| parse(&path, Ok(file::read_if_possible(&path))).ok()?);
        let path = self.common_dir.join("info").join("exclude");
        let info = parse(&path, file::read(&path, Links::Followed));
        Ok(users.into_iter().chain(info?).collect())
    }

    /// The attribute files that rank below every `.gitattributes`, weakest first.
    pub fn users_attributes(&self) -> Vec<Arc<AttributeFile>> {
        let system = (!environment::is_set("GIT_ATTR_NOSYSTEM"))
            .then(|| environment::system_config().with_file_name("gitattributes"));
        let paths = system
            .iter()
            .filter(|path| path.is_absolute())
            .chain(&self.settings().attributes_file);
        paths
            .map(|path| self.top.join(path))
            .filter_map(|path| {
                self.attribute_file(&path, Ok(file::read_if_possible(&path)))
                    .ok()?
            })
            .collect()
    }

    /// The attribute file that outranks all others.
    pub fn info_attributes(&self) -> Loaded<Option<&AttributeFile>> {
        let read = || {
            let path = self.info_attributes_path();
            self.attribute_file(&path, file::read(&path, Links::Followed))
        };
        self.info_attributes
            .get_or_init(read)
            .as_ref()
            .map(Option::as_deref)
            .map_err(Arc::clone)
    }

    /// Warns if this clone's own attributes exempt files, which a clean-up then leaves as they are.
    pub fn warn_of_private_exemptions(&self) {
        let path = self.info_attributes_path();
        let text = file::read_if_possible(&path).unwrap_or_default();
        if memchr::memmem::find(&text, b" -text").is_some() {
            notes::add(format!(
                "{}: its -text lines hold for this clone alone, and keep their files out of the \
                 clean-up; remove them, and run again",
                shown(&path)
            ));
        }
    }

    pub fn info_attributes_path(&self) -> PathBuf {
        self.common_dir.join("info").join("attributes")
    }

    /// The index, for callers that cannot do without it.
    pub fn index(&self) -> Result<&Index> {
        self.read_index()
            .as_ref()
            .map_err(|why| anyhow!("{why}; git status shows what git makes of it"))
    }

    /// The index. If it cannot be read, this adds a note and returns `None`.
    pub fn index_if_readable(&self) -> Option<&Index> {
        let note = |why: &String| {
            notes::add(format!(
                "{why}; what git tracks is not known; git status shows what git makes of it"
            ))
        };
        self.read_index().as_ref().map_err(note).ok()
    }

    pub fn objects(&self) -> Result<&Objects> {
        let open = || {
            Objects::open(
                &self.objects_path(),
                locations::alternates(&self.top),
                self.settings(),
                self.replacements(),
            )
        };
        let objects = self.objects.get_or_init(open).as_ref();
        objects.map_err(|why| {
            anyhow!("cannot read git's objects ({why}); git fsck shows what is damaged")
        })
    }

    fn objects_path(&self) -> PathBuf {
        locations::location("GIT_OBJECT_DIRECTORY", &self.top)
            .unwrap_or_else(|| self.common_dir.join("objects"))
    }

    /// The git program, set up for this repository.
    pub fn git(&self) -> Result<Git> {
        let objects_to_flush = self.settings().flushes_objects.then(|| self.objects_path());
        Git::new(&self.top, &self.index_path(), objects_to_flush)
    }

    pub(super) fn is_partial_clone(&self) -> bool {
        self.settings().is_partial_clone
    }

    pub(super) fn empty_tree(&self) -> ObjectId {
        ObjectId(gix_hash::ObjectId::empty_tree(self.settings().hash))
    }

    fn references(&self) -> gix_ref::file::Store {
        gix_ref::file::Store::for_linked_worktree(
            self.git_dir.clone(),
            self.common_dir.clone(),
            self.settings().hash,
        )
    }

    /// Each object that `git replace` has replaced, with its replacement.
    fn replacements(&self) -> Vec<(gix_hash::ObjectId, gix_hash::ObjectId)> {
        if !self.settings().uses_replacements {
            return Vec::new();
        }
        let base = std::env::var("GIT_REPLACE_REF_BASE").unwrap_or("refs/replace/".to_owned());
        let pair = |name: &[u8], new| {
            Some((
                ObjectId::from_hex(name.strip_prefix(base.as_bytes())?)?.0,
                new,
            ))
        };
        let find = || {
            if self.settings().has_reftable {
                let arguments = ["for-each-ref", "--format=%(objectname) %(refname)", &base];
                let printed = self.git().ok()?.run(&arguments, b"").ok()?;
                let pairs = str::from_utf8(&printed).ok()?.lines().filter_map(|line| {
                    let (new, name) = line.split_once(' ')?;
                    pair(name.as_bytes(), ObjectId::from_hex(new.as_bytes())?.0)
                });
                return Some(pairs.collect());
            }
            let references = self.references();
            let platform = references.iter().ok()?;
            let found = platform
                .prefixed(base.as_str().try_into().ok()?)
                .ok()?
                .flatten();
            let pairs = found.filter_map(|reference| {
                pair(
                    reference.name.as_bstr(),
                    reference.target.try_id()?.to_owned(),
                )
            });
            Some(pairs.collect())
        };
        find().unwrap_or_default()
    }

    /// Fails if git takes its attributes from a tree, where they are not read.
    pub fn require_plain_attributes(&self) -> Loaded<()> {
        let Some(setting) = self.settings().attribute_source else {
            return Ok(());
        };
        Err(Arc::new(RuleFileError {
            file: setting.to_owned(),
            message: "it makes git read .gitattributes from a tree, which eol cannot follow; the files are left alone; unset it, or disregard all rules with --no-rules"
                .to_owned(),
        }))
    }

    /// The tree of `HEAD`, unless there is no commit yet.
    pub fn head_tree(&self) -> Result<Option<ObjectId>> {
        if self.settings().has_reftable {
            // Only git can read a reftable. Before the first commit it prints nothing.
            let arguments = ["rev-parse", "--revs-only", "HEAD^{tree}"];
            let printed = self.git()?.run(&arguments, b"");
            let printed = printed.context("cannot read HEAD from the reftable")?;
            return Ok(ObjectId::from_hex(printed.trim_ascii()));
        }
        let references = self.references();
        let unreadable = |error| {
            anyhow!(
                "cannot read HEAD ({}); git status shows what git makes of it",
                describe(&error)
            )
        };
        let mut target = references.find("HEAD").map_err(unreadable)?.target;
        // Git follows as many symbolic references.
        for _ in 0..5 {
            target = match target {
                gix_ref::Target::Object(id) => {
                    return self.objects()?.tree_of_commit(ObjectId(id)).map(Some);
                }
                gix_ref::Target::Symbolic(name) => {
                    match references.try_find(&name).map_err(unreadable)? {
                        Some(reference) => reference.target,
                        None => return Ok(None),
                    }
                }
            };
        }
        bail!("HEAD leads to no commit; git status shows what git makes of it")
    }

    pub(super) fn index_path(&self) -> PathBuf {
        locations::location("GIT_INDEX_FILE", &self.top)
            .unwrap_or_else(|| self.git_dir.join("index"))
    }

    /// The git command that has stopped halfway, if one has.
    pub fn operation_under_way(&self) -> Option<&'static str> {
        let markers = [
            ("rebase-merge", "rebase"),
            ("rebase-apply", "rebase"),
            ("MERGE_HEAD", "merge"),
            ("CHERRY_PICK_HEAD", "cherry-pick"),
            ("REVERT_HEAD", "revert"),
        ];
        // A reftable holds the last two, which are references.
        let is_in_reftable = |name: &str| {
            self.settings().has_reftable
                && matches!(name, "CHERRY_PICK_HEAD" | "REVERT_HEAD")
                && self.git().is_ok_and(|git| {
                    git.run(&["rev-parse", "--quiet", "--verify", name], b"")
                        .is_ok()
                })
        };
        markers
            .into_iter()
            .find(|(name, _)| self.git_dir.join(name).exists() || is_in_reftable(name))
            .map(|(_, command)| command)
    }

    fn read_index(&self) -> &Result<Index, String> {
        self.index.get_or_init(|| {
            if !layout::is_git_dir(&self.git_dir) {
                let git_dir = shown(&self.git_dir);
                return Err(format!(
                    "git's directory {git_dir} is gone or unreadable; that happens when a worktree is mounted without its repository"
                ));
            }
            let path = self.index_path();
            Index::read(&path, self.settings().hash, self.case())
                .map_err(|why| format!("cannot read git's index {}: {why}", shown(&path)))
        })
    }

    fn attribute_file(&self, path: &Path, read: file::Read) -> Loaded<Option<Arc<AttributeFile>>> {
        let text = RuleFileKind::Rules.text(path, read)?;
        Ok(text.map(|text| AttributeFile::parse(path, &text, self.base, true)))
    }

    fn settings(&self) -> &Settings {
        let branch = || {
            let git = Git::new(&self.top, &self.index_path(), None);
            git.and_then(|git| git.run(&["symbolic-ref", "--quiet", "HEAD"], b""))
                .unwrap_or_default()
        };
        self.settings
            .get_or_init(|| Settings::read(&self.top, &self.git_dir, &self.common_dir, branch))
    }
}
