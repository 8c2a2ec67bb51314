//! `--include` and `--exclude`.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::sys;

/// `--include` and `--exclude`, which are written like lines of a `.gitignore`.
#[derive(Clone)]
pub(super) struct Globs {
    include: Gitignore,
    exclude: Gitignore,
}

impl Globs {
    /// Compiles the globs, or fails naming the flag whose glob is wrong.
    pub(super) fn new(include: &[String], exclude: &[String]) -> Result<Globs> {
        let set = |flag: &str, globs: &[String]| {
            let mut builder = GitignoreBuilder::new(".");
            builder.allow_unclosed_class(false);
            for glob in globs {
                let glob = glob
                    .strip_prefix('.')
                    .filter(|rest| rest.starts_with('/'))
                    .unwrap_or(glob);
                // A leading `#` would make the line a comment.
                let line = if glob.starts_with('#') {
                    format!("\\{glob}")
                } else {
                    glob.to_owned()
                };
                builder
                    .add_line(None, &line)
                    .with_context(|| flag.to_owned())?;
            }
            builder.build().with_context(|| flag.to_owned())
        };
        Ok(Globs {
            include: set("--include", include)?,
            exclude: set("--exclude", exclude)?,
        })
    }

    fn is_empty(&self) -> bool {
        self.include.is_empty() && self.exclude.is_empty()
    }

    /// Whether a walk of `root` lets its entry `path` in.
    pub(super) fn admit(&self, path: &Path, root: &Start, is_dir: bool) -> bool {
        if self.is_empty() {
            return true;
        }
        let spellings = root.spellings(path);
        !spellings
            .iter()
            .any(|path| self.exclude.matched(path, is_dir).is_ignore())
            && (is_dir || self.includes(&spellings))
    }

    /// The same for a file under `root` that no walk led to, so that its folders have not been
    /// asked about. Naming a folder outranks a glob that excludes it.
    pub(super) fn admit_below(&self, path: &Path, root: &Start) -> bool {
        let folders = || {
            path.ancestors()
                .skip(1)
                .take_while(|folder| *folder != root.named)
        };
        self.is_empty()
            || (self.admit(path, root, false)
                && folders().all(|folder| self.admit(folder, root, true)))
    }

    /// The same for a named file, which lies in the git repository at `top` if in any.
    ///
    /// Its path is taken from the current folder, however it was spelled. If it lies elsewhere it
    /// is taken from the top, and else only its name counts: the folders above a project say
    /// nothing.
    pub(super) fn admit_named(&self, path: &Path, top: Option<&Path>) -> bool {
        if self.is_empty() {
            return true;
        }
        let is_plain = path
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        let within = |start: Option<&Path>| sys::path_within(start?, path);
        let spelled = is_plain
            .then(|| without_dot(path).to_owned())
            .or_else(|| within(sys::current_folder()))
            .or_else(|| within(top));
        let path = spelled.unwrap_or_else(|| path.file_name().unwrap_or_default().into());
        !covers(&self.exclude, &path) && self.includes(&[path])
    }

    fn includes(&self, spellings: &[PathBuf]) -> bool {
        self.include.is_empty() || spellings.iter().any(|path| covers(&self.include, path))
    }
}

/// A folder that was named. A glob may be written from there, or from the current folder.
pub(super) struct Start {
    named: PathBuf,
    /// The way to it from the current folder, unless it was named by an absolute path to elsewhere.
    from_here: Option<PathBuf>,
}

impl Start {
    /// The folder that was named `named`.
    pub(super) fn new(named: &Path) -> Start {
        let within = || sys::path_within(sys::current_folder()?, named);
        let from_here = if named.has_root() {
            within()
        } else {
            Some(named.to_owned())
        };
        Start {
            named: named.to_owned(),
            from_here,
        }
    }

    /// The ways to write `path`, which lies under it.
    fn spellings(&self, path: &Path) -> Vec<PathBuf> {
        let below = without_dot(path)
            .strip_prefix(without_dot(&self.named))
            .unwrap_or(without_dot(path));
        let from_here = self
            .from_here
            .iter()
            .map(|start| without_dot(&start.join(below)).to_owned());
        from_here
            .chain([below.to_owned()])
            .filter(|path| !path.has_root())
            .collect()
    }
}

/// Whether `globs` match the file at the relative `path`, or a folder above it.
fn covers(globs: &Gitignore, path: &Path) -> bool {
    globs.matched_path_or_any_parents(path, false).is_ignore()
}

/// `path` without a leading `./`, unless that is all of it.
pub(super) fn without_dot(path: &Path) -> &Path {
    // A walk does this for every file, and taking a path apart is slow.
    #[cfg(unix)]
    if let [b'.', b'/', rest @ ..] = path.as_os_str().as_encoded_bytes()
        && !matches!(rest, [] | [b'/' | b'.', ..])
    {
        return Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(rest));
    }
    path.strip_prefix(".")
        .ok()
        .filter(|rest| !rest.as_os_str().is_empty())
        .unwrap_or(path)
}
