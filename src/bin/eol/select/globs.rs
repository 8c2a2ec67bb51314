//! `--include` and `--exclude`.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::model::Selection;
use crate::sys;

/// `--include` and `--exclude`, which are written like lines of a `.gitignore`.
pub(super) struct Globs {
    include: GlobSet,
    exclude: GlobSet,
}

impl Globs {
    /// Compiles the globs, or fails naming the flag whose glob is wrong.
    pub(super) fn new(selection: &Selection) -> Result<Globs> {
        Ok(Globs {
            include: GlobSet::new(&selection.include, &selection.named).context("--include")?,
            exclude: GlobSet::new(&selection.exclude, &selection.named).context("--exclude")?,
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
        !self.exclude.matches(&spellings, is_dir) && (is_dir || self.includes(&spellings))
    }

    /// Whether a walk of `root` would reach the file `path`: its directories must be admitted too.
    /// Naming a directory outranks a glob that excludes it.
    pub(super) fn admit_below(&self, path: &Path, root: &Start) -> bool {
        let mut directories = path
            .ancestors()
            .skip(1)
            .take_while(|directory| *directory != root.named);
        self.is_empty()
            || (self.admit(path, root, false)
                && directories.all(|directory| self.admit(directory, root, true)))
    }

    /// Whether the globs let in a named file, which lies in the git repository at `top` if in any.
    pub(super) fn admit_named(&self, path: &Path, top: Option<&Path>) -> bool {
        self.is_empty()
            || (!self.exclude_named(path, top, false)
                && self.includes(&Spellings::of_named(path, top)))
    }

    /// Whether `--exclude` matches a named path, or a directory above it.
    pub(super) fn exclude_named(&self, path: &Path, top: Option<&Path>, is_dir: bool) -> bool {
        !self.exclude.is_empty() && self.exclude.covers(&Spellings::of_named(path, top), is_dir)
    }

    fn includes(&self, spellings: &Spellings) -> bool {
        self.include.is_empty() || self.include.covers(spellings, false)
    }
}

/// The globs of one flag.
struct GlobSet {
    relative: Gitignore,
    /// The globs that are absolute paths, written from the root of the file system.
    absolute: Gitignore,
}

impl GlobSet {
    fn new(globs: &[String], named: &[PathBuf]) -> Result<GlobSet> {
        let mut relative = GitignoreBuilder::new(".");
        let mut absolute = GitignoreBuilder::new(".");
        relative.allow_unclosed_class(false);
        for glob in globs {
            if let Some(line) = absolute_line(glob, named) {
                absolute.add_line(None, &line)?;
                continue;
            }
            let glob = if glob.starts_with("./") {
                &glob[1..]
            } else {
                glob
            };
            // A leading `#` would make the line a comment.
            let escape = if glob.starts_with('#') { "\\" } else { "" };
            relative.add_line(None, &format!("{escape}{glob}"))?;
        }
        Ok(GlobSet {
            relative: relative.build()?,
            absolute: absolute.build()?,
        })
    }

    fn is_empty(&self) -> bool {
        self.relative.is_empty() && self.absolute.is_empty()
    }

    fn matches(&self, spellings: &Spellings, is_dir: bool) -> bool {
        self.any(spellings, |globs, path| {
            globs.matched(path, is_dir).is_ignore()
        })
    }

    /// Whether the globs match the path or a directory above it.
    fn covers(&self, spellings: &Spellings, is_dir: bool) -> bool {
        self.any(spellings, |globs, path| {
            globs.matched_path_or_any_parents(path, is_dir).is_ignore()
        })
    }

    fn any(&self, spellings: &Spellings, test: impl Fn(&Gitignore, &Path) -> bool) -> bool {
        spellings
            .relative
            .iter()
            .any(|path| test(&self.relative, path))
            || spellings
                .from_root
                .as_ref()
                .is_some_and(|path| test(&self.absolute, path))
    }
}

/// `glob` as a line for real paths, if it is an absolute path to something below the current
/// directory or a `named` one. Any other leading slash only anchors a glob, as in a `.gitignore`.
fn absolute_line(glob: &str, named: &[PathBuf]) -> Option<String> {
    let path = Path::new(glob);
    if !path.is_absolute() {
        return None;
    }
    // The part that exists is literal, whatever characters its names hold.
    let existing = path.ancestors().find(|start| start.exists())?;
    let real = sys::real_path(existing).ok()?;
    let rest = path.strip_prefix(existing).ok()?;
    let whole = real.join(rest);
    let starts = named
        .iter()
        .filter(|path| path.is_dir())
        .filter_map(|path| sys::real_path(path).ok());
    starts
        .chain(sys::current_directory().map(Path::to_owned))
        .find(|start| real.starts_with(start) && whole != *start)?;

    let mut line = String::new();
    for name in &without_root(&real) {
        line += &format!("/{}", sys::escape::glob(&name.to_string_lossy()));
    }
    for pattern in rest {
        line += &format!("/{}", pattern.to_string_lossy());
    }
    Some(line)
}

fn without_root(path: &Path) -> PathBuf {
    path.components()
        .filter(|part| matches!(part, Component::Normal(_)))
        .collect()
}

/// The ways in which a glob may write one path.
struct Spellings {
    relative: Vec<PathBuf>,
    from_root: Option<PathBuf>,
}

impl Spellings {
    /// A named path is taken from the current directory, however it was spelled. If it lies
    /// elsewhere it is taken from the repository's `top`, and else only its name counts: the
    /// directories above a project say nothing.
    fn of_named(path: &Path, top: Option<&Path>) -> Spellings {
        let within = |start: Option<&Path>| sys::path_within(start?, path);
        let relative = if path
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        {
            Some(
                path.components()
                    .filter(|part| *part != Component::CurDir)
                    .collect(),
            )
        } else {
            within(sys::current_directory()).or_else(|| within(top))
        };
        let relative = relative.unwrap_or_else(|| path.file_name().unwrap_or_default().into());
        Spellings {
            relative: Vec::from_iter(Some(relative).filter(|path| !path.as_os_str().is_empty())),
            from_root: within(Some(Path::new(""))).map(|real| without_root(&real)),
        }
    }
}

/// A directory that was named. A glob may be written from there, or from the current directory.
pub(super) struct Start {
    named: PathBuf,
    /// The way to it from the current directory, unless it was named by an absolute path to
    /// elsewhere.
    from_here: Option<PathBuf>,
    from_root: Option<PathBuf>,
}

impl Start {
    pub(super) fn new(named: &Path) -> Start {
        let from_here = if named.has_root() {
            sys::current_directory().and_then(|here| sys::path_within(here, named))
        } else {
            Some(named.to_owned())
        };
        let real = sys::path_within(Path::new(""), named);
        Start {
            named: named.to_owned(),
            from_here,
            from_root: real.map(|real| without_root(&real)),
        }
    }

    /// The ways to write `path`, which lies under this directory.
    fn spellings(&self, path: &Path) -> Spellings {
        let below = without_dot(path)
            .strip_prefix(without_dot(&self.named))
            .unwrap_or(without_dot(path));
        let from_here = self
            .from_here
            .iter()
            .map(|start| without_dot(&start.join(below)).to_owned());
        Spellings {
            relative: from_here
                .chain([below.to_owned()])
                .filter(|path| !path.has_root())
                .collect(),
            from_root: self.from_root.as_ref().map(|start| start.join(below)),
        }
    }
}

/// `path` without a leading `./`, unless that is all of it.
pub fn without_dot(path: &Path) -> &Path {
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
