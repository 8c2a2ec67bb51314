//! `--include` and `--exclude`.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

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

    /// A glob may be written from the current folder, or from the one that is walked.
    pub(super) fn admit(&self, path: &Path, root: &Path, is_dir: bool) -> bool {
        if self.include.is_empty() && self.exclude.is_empty() {
            return true;
        }
        let spellings = [Some(without_dot(path)), path.strip_prefix(root).ok()];
        let mut spellings = spellings
            .into_iter()
            .flatten()
            .filter(|path| !path.has_root());
        !spellings
            .clone()
            .any(|path| self.exclude.matched(path, is_dir).is_ignore())
            && (is_dir
                || self.include.is_empty()
                || spellings.any(|path| covers(&self.include, path)))
    }

    /// The same for a file that no walk led to, so that its folders have not been asked about.
    pub(super) fn admit_unwalked(&self, path: &Path, root: &Path) -> bool {
        if self.include.is_empty() && self.exclude.is_empty() {
            return true;
        }
        let is_name = |part: &Component| matches!(part, Component::Normal(_));
        let names = |path: &Path| path.components().filter(is_name).collect::<PathBuf>();
        let spellings = [names(path), names(path.strip_prefix(root).unwrap_or(path))];
        let is_covered_by = |globs| spellings.iter().any(|path| covers(globs, path));
        !is_covered_by(&self.exclude) && (self.include.is_empty() || is_covered_by(&self.include))
    }
}

/// Whether `globs` match the file at the relative `path`, or a folder above it.
fn covers(globs: &Gitignore, path: &Path) -> bool {
    globs.matched_path_or_any_parents(path, false).is_ignore()
}

/// `path` without a leading `./`, unless that is all of it.
pub(super) fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".")
        .ok()
        .filter(|rest| !rest.as_os_str().is_empty())
        .unwrap_or(path)
}
