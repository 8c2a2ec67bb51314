//! What git's environment variables, and the place where git is installed, say of its files.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::{program, records};
use crate::sys;

/// The value of a variable, unless it is empty.
pub(super) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// Whether a variable is true, as git spells that.
pub(super) fn is_set(name: &str) -> bool {
    env::var_os(name)
        .and_then(|value| gix_config::Boolean::try_from(value).ok())
        .is_some_and(|value| value.0)
}

/// The home directory. On Windows git makes it up if `HOME` is not set.
pub(super) fn home() -> Option<PathBuf> {
    let on_drive = || {
        let mut path = variable("HOMEDRIVE")?.into_os_string();
        path.push(variable("HOMEPATH")?);
        // A share may be disconnected, and a service gets the system's own directory.
        let is_system = |path: &Path| {
            path.file_name()
                .is_some_and(|name| name.eq_ignore_ascii_case("system32"))
        };
        Some(PathBuf::from(path)).filter(|path| path.is_dir() && !is_system(path))
    };
    match variable("HOME") {
        None if cfg!(windows) => on_drive().or_else(|| variable("USERPROFILE")),
        home => home,
    }
}

/// The file `name` among the user's files for git.
pub(super) fn users_file(name: &str) -> Option<PathBuf> {
    if let Some(directory) = variable("XDG_CONFIG_HOME") {
        return Some(directory.join("git").join(name));
    }
    // Git for Windows prefers this place.
    let roaming = variable("APPDATA").map(|directory| directory.join("Git").join(name));
    roaming
        .filter(|path| cfg!(windows) && path.exists())
        .or_else(|| Some(home()?.join(".config").join("git").join(name)))
}

/// The system's file of settings, in which Git for Windows keeps its `core.autocrlf`.
pub(super) fn system_config() -> &'static Path {
    static PATH: OnceLock<PathBuf> = OnceLock::new();
    PATH.get_or_init(|| match (program::path(), variable("ProgramFiles")) {
        (Some(git), _) if cfg!(windows) => config_beside(git)
            .or_else(config_by_asking)
            .unwrap_or_default(),
        (None, Some(programs)) if cfg!(windows) => programs.join(r"Git\etc\gitconfig"),
        (git, _) => git
            .and_then(config_beside)
            .unwrap_or("/etc/gitconfig".into()),
    })
}

/// The system's settings of the program `git`, if it is installed in a usual way.
fn config_beside(git: &Path) -> Option<PathBuf> {
    let directory = git.parent()?;
    // A hook finds git among its helpers, in `libexec/git-core`.
    let prefix = directory
        .ancestors()
        .nth(if directory.ends_with("git-core") {
            2
        } else {
            1
        })?;
    // Git for Windows has its prefix one level down, as in `mingw64`, and launchers in `cmd` and `bin`.
    let has_launchers = || {
        ["mingw64", "clangarm64", "mingw32", "ucrt64"]
            .iter()
            .any(|name| prefix.join(name).is_dir())
    };
    let root = if cfg!(windows) && !has_launchers() {
        prefix.parent()?
    } else {
        prefix
    };
    let is_usual = ["bin", "cmd", "git-core"]
        .iter()
        .any(|name| directory.ends_with(name));
    Some(root.join("etc").join("gitconfig")).filter(|path| is_usual && path.is_file())
}

/// Asks git, which a package manager may have put behind a launcher of its own.
fn config_by_asking() -> Option<PathBuf> {
    let mut git = program::command()?;
    git.args(["config", "--system", "--list", "--show-origin", "-z"])
        .current_dir(program::path()?.parent()?);
    let printed = git.env_remove("GIT_CONFIG_SYSTEM").output().ok()?.stdout;
    Some(sys::path_from_bytes(
        records(&printed).next()?.strip_prefix(b"file:")?,
    ))
}

/// `git_dir` by way of `$PWD`, which may hold symbolic links, if the shell is at the top of its
/// working tree.
pub(super) fn as_the_shell_spells(git_dir: &Path) -> PathBuf {
    if let Some(shown) = variable("PWD")
        && let Ok(real) = sys::real_path(&shown)
        && git_dir == real.join(".git")
    {
        return shown.join(".git");
    }
    sys::without_verbatim_prefix(git_dir)
}

/// Whether `GIT_CEILING_DIRECTORIES` keeps git from going up into the real `directory`.
pub fn is_ceiling(directory: &Path) -> bool {
    static CEILINGS: OnceLock<Vec<PathBuf>> = OnceLock::new();
    let ceilings = CEILINGS.get_or_init(|| {
        let list = env::var_os("GIT_CEILING_DIRECTORIES").unwrap_or_default();
        let absolute = env::split_paths(&list).filter(|path| path.is_absolute());
        absolute
            .filter_map(|path| sys::real_path(&path).ok())
            .collect()
    });
    ceilings.iter().any(|ceiling| ceiling == directory)
}
