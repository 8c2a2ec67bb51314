//! The files that a git repository keeps outside its working tree, as gitrepository-layout(5) has
//! them. Git itself is not needed.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::Loaded;
use super::attributes::AttributeFile;
use super::file::{self, Kind, Links};
use super::gitconfig::{self, Core};
use super::glob::Case;
use super::ignores::IgnoreFile;
use crate::sys;

/// One git repository.
pub(super) struct Repository {
    top: PathBuf,
    /// The length of the key of its top folder.
    base: usize,
    /// The git folder that all its worktrees share.
    common: PathBuf,
    is_submodule: bool,
    core: OnceLock<Core>,
    info_attributes: OnceLock<Loaded<Option<Arc<AttributeFile>>>>,
}

impl Repository {
    /// The repository whose working tree starts at `top`.
    pub(super) fn open(top: &Path, base: usize) -> Repository {
        // In a linked worktree or a submodule, `.git` is a file that names the git folder.
        let linked = named_in(&top.join(".git"), b"gitdir:");
        let is_submodule = linked.as_ref().is_some_and(|own| {
            own.iter()
                .zip(own.iter().skip(1))
                .any(|(outer, inner)| outer == ".git" && inner == "modules")
        });
        let own = top.join(linked.unwrap_or_else(|| ".git".into()));
        let common =
            named_in(&own.join("commondir"), b"").map_or(own.clone(), |common| own.join(common));
        Repository {
            top: top.to_owned(),
            base,
            common,
            is_submodule,
            core: OnceLock::new(),
            info_attributes: OnceLock::new(),
        }
    }

    /// Whether it is another repository's submodule.
    pub(super) fn is_submodule(&self) -> bool {
        self.is_submodule
    }

    /// Whether its patterns tell letter case apart.
    pub(super) fn case(&self) -> Case {
        if self.core().ignore_case {
            Case::Fold
        } else {
            Case::Sensitive
        }
    }

    /// The ignore files that rank below every `.gitignore`, weakest first.
    pub(super) fn excludes(&self) -> Loaded<Vec<Arc<IgnoreFile>>> {
        // Like git, go on without a file of the user's that cannot be read: under sudo none can.
        let users = self.core().excludes_file.as_ref();
        let users = users.and_then(|path| self.ignore_file(&self.top.join(path)).ok()?);
        let info = self.ignore_file(&self.common.join("info").join("exclude"))?;
        Ok(users.into_iter().chain(info).collect())
    }

    /// The attribute files that rank below every `.gitattributes`, weakest first.
    pub(super) fn users_attributes(&self) -> Vec<Arc<AttributeFile>> {
        let paths = [
            gitconfig::system_attributes(),
            self.core().attributes_file.clone(),
        ];
        let read = |path: PathBuf| self.attribute_file(&self.top.join(path)).ok()?;
        paths.into_iter().flatten().filter_map(read).collect()
    }

    /// The attribute file that outranks all others.
    pub(super) fn info_attributes(&self) -> Loaded<Option<&AttributeFile>> {
        let read = || self.attribute_file(&self.common.join("info").join("attributes"));
        self.info_attributes
            .get_or_init(read)
            .as_ref()
            .map(Option::as_deref)
            .map_err(Arc::clone)
    }

    fn ignore_file(&self, path: &Path) -> Loaded<Option<Arc<IgnoreFile>>> {
        let text = Kind::Ignore.text(path, file::read(path, Links::Followed))?;
        Ok(text.map(|text| IgnoreFile::parse(text, self.base)))
    }

    fn attribute_file(&self, path: &Path) -> Loaded<Option<Arc<AttributeFile>>> {
        let text = Kind::Rules.text(path, file::read(path, Links::Followed))?;
        Ok(text.map(|text| AttributeFile::parse(path, &text, self.base, true)))
    }

    fn core(&self) -> &Core {
        self.core
            .get_or_init(|| Core::of(&self.common.join("config")))
    }
}

/// The path that the small file at `path` holds, behind `prefix`.
fn named_in(path: &Path, prefix: &[u8]) -> Option<PathBuf> {
    fs::metadata(path)
        .ok()
        .filter(|meta| meta.is_file() && meta.len() < 64 * 1024)?;
    Some(sys::path_from_bytes(
        fs::read(path).ok()?.strip_prefix(prefix)?.trim_ascii(),
    ))
}
