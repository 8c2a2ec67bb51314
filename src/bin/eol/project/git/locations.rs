//! Where git's environment variables say that the current repository and its parts are.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::environment::{is_ceiling, variable};
use super::{layout, settings};
use crate::sys;

/// The top of the working tree that holds the current directory, going by `.git` alone.
fn discovered_top() -> Option<&'static Path> {
    let here = sys::current_directory()?;
    here.ancestors()
        .take_while(|directory| *directory == here || !is_ceiling(directory))
        .find(|directory| layout::git_dir_of(directory).is_some())
}

/// The real top of a working tree and its git directory, if `GIT_DIR` or `GIT_WORK_TREE` name one.
pub(super) fn named_repository() -> Option<&'static (PathBuf, PathBuf)> {
    static NAMED: OnceLock<Option<(PathBuf, PathBuf)>> = OnceLock::new();
    let find = || {
        let git_dir = variable("GIT_DIR");
        let work_tree = variable("GIT_WORK_TREE");
        let discovered = || {
            work_tree.as_ref()?;
            layout::git_dir_of(discovered_top()?)
        };
        // A git directory that is gone still counts, so that reading its index fails.
        let git_dir = git_dir.or_else(discovered)?;
        let git_dir = sys::real_path(&git_dir).unwrap_or(git_dir);
        let top = work_tree.or_else(|| settings::work_tree_of(&git_dir))?;
        Some((sys::real_path(&top).ok()?, git_dir))
    };
    NAMED.get_or_init(find).as_ref()
}

/// The variables that say where the parts of the current repository are.
pub(super) const LOCATIONS: [&str; 3] = ["GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR", ALTERNATES];
const ALTERNATES: &str = "GIT_ALTERNATE_OBJECT_DIRECTORIES";

/// The further directories of objects that the environment gives the repository at `top`.
pub(super) fn alternates(top: &Path) -> Vec<PathBuf> {
    let Some(list) = location(ALTERNATES, top).and(variable(ALTERNATES)) else {
        return Vec::new();
    };
    let paths = std::env::split_paths(&list).filter(|path| !path.as_os_str().is_empty());
    paths
        .map(|path| top.join(path))
        .filter(|path| path.is_dir())
        .collect()
}

/// The path that the variable `name` gives, if git would use it for the repository at `top`. Hooks
/// get such variables, and they are not about any other repository that a walk comes to.
pub(super) fn location(name: &str, top: &Path) -> Option<PathBuf> {
    let path = variable(name)?;
    let current = named_repository()
        .map(|(top, _)| top.as_path())
        .or_else(discovered_top)?;
    (current == top).then(|| top.join(path))
}
