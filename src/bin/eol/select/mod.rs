//! Which files: from the paths that were named to the candidates, each once and in a fixed order.

mod both;
mod candidate;
mod globs;
mod list;
mod listing;
mod named;
mod staged;
mod walk;

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use crate::model::{Copies, Handling, PassedOver, Selection};
use crate::project::{Directories, Directory, Project};
pub use candidate::{Candidate, Input, RegularFile, TrackedFile};
pub use globs::without_dot;
use globs::{Globs, Start};
pub use list::read_list;
use named::{Named, NamedPaths};
use walk::Root;

/// What a selection comes to, in the order of the report.
pub struct Selected {
    pub candidates: Vec<Candidate>,
    pub passed_over: Vec<(PathBuf, PassedOver)>,
}

/// Takes a file as soon as a walk has found it, and gives it back unless the run is done with it.
pub type Sift<'a> = &'a (dyn Fn(Candidate) -> Option<Candidate> + Sync);

/// Every input that `selection` reaches, but for those that `sift` keeps.
pub fn select(selection: &Selection, project: &Project, sift: Option<Sift>) -> Result<Selected> {
    let globs = Globs::new(selection)?;
    let keep_order = selection.keep_order;
    let lister = |directories, lists_staged| staged::Lister {
        selection,
        globs: &globs,
        directories,
        lists_staged,
    };
    // One walk comes to each file once, so only further names and links can reach one twice.
    let without_repeats = |mut candidates: Vec<Candidate>| {
        if selection.named.len() > 1 || selection.follow {
            drop_repeats(&mut candidates, selection);
        }
        candidates
    };
    let mut candidates = without_repeats(match (selection.copies, &selection.since) {
        (Copies::Staged, _) => lister(&project.staged, true).collect()?,
        (_, Some(_)) => lister(&project.working, false).collect()?,
        (_, None) => on_disk(selection, &globs, &project.working, sift),
    });
    if selection.copies == Copies::Both {
        let mut pairing = both::Pairing::new(candidates, selection, &project.working);
        lister(&project.staged, true).each(&mut |staged| pairing.add(staged))?;
        candidates = without_repeats(pairing.finish());
    }
    // Runs that are sorted already are only merged.
    candidates.sort_by(|a, b| order(a, keep_order).cmp(&order(b, keep_order)));

    let named: HashSet<&Path> = selection
        .named
        .iter()
        .map(|path| without_dot(path))
        .collect();
    let mut passed_over = Vec::new();
    candidates.retain_mut(|candidate| {
        let Input::PassedOver(why) = candidate.input else {
            return true;
        };
        // A walk may pass over a path that was named too, and so is taken after all.
        if selection.careful || !named.contains(&*candidate.path) {
            passed_over.push((std::mem::take(&mut candidate.path), why));
        }
        false
    });
    Ok(Selected {
        candidates,
        passed_over,
    })
}

/// Hands `take` each staged copy that `selection` reaches, without holding them all.
pub fn each_staged(
    selection: &Selection,
    project: &Project,
    take: &mut dyn FnMut(Candidate) -> Result<()>,
) -> Result<()> {
    let lister = staged::Lister {
        selection,
        globs: &Globs::new(selection)?,
        directories: &project.staged,
        lists_staged: true,
    };
    lister.each(take)
}

/// What the user should hear about `selection` before any file is written.
pub fn warning(selection: &Selection) -> Result<Option<String>> {
    if selection.named.is_empty() {
        return Ok(Some(
            "the list for --files-from is empty, so there is nothing to do".to_owned(),
        ));
    }
    if selection.careful || selection.exclude.is_empty() {
        return Ok(None);
    }
    let globs = Globs::new(selection)?;
    let mut excluded = selection
        .named
        .iter()
        .filter(|path| globs.exclude_named(path, None, path.is_dir()));
    let Some(first) = excluded.next() else {
        return Ok(None);
    };
    let others = match excluded.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    Ok(Some(format!(
        "--exclude matches {}{others}, but a named path is still taken; --careful applies it to \
         named paths too",
        crate::sys::escape::name(first)
    )))
}

fn on_disk(
    selection: &Selection,
    globs: &Globs,
    directories: &Directories,
    sift: Option<Sift>,
) -> Vec<Candidate> {
    let mut named = NamedPaths::new(selection, globs, directories);
    let mut candidates = Vec::new();
    let mut roots = Vec::new();
    for (argument, path) in (0..).zip(&selection.named) {
        let input = match named.classify(path) {
            Ok(Named::Directory(directory)) => {
                roots.push(Root {
                    path: path.clone(),
                    directory,
                    argument,
                    start: Start::new(path),
                });
                continue;
            }
            Ok(Named::Input(input)) => input,
            Err(error) => named::unreadable(path, error),
        };
        let file_handling = if selection.careful {
            Handling::Careful
        } else {
            Handling::AsAsked
        };
        let (path, handling) = match input {
            Input::Stdin => ("<stdin>".into(), Handling::Stream),
            Input::StdinAs(_) => (
                selection.stdin_name.clone().unwrap_or_default(),
                Handling::Careful,
            ),
            Input::Special => (path.clone(), Handling::Stream),
            _ => (path.clone(), file_handling),
        };
        candidates.push(Candidate {
            path,
            handling,
            argument,
            input,
        });
    }

    if roots.is_empty() {
        return candidates;
    }
    // A file that is named too, or is reached by a link, must wait until its repeats are dropped.
    let sift = sift.filter(|_| candidates.is_empty() && !selection.follow);
    let mut walked = walk::walk(roots, selection, globs, directories, sift);
    walked.append(&mut candidates);
    walked
}

fn order(candidate: &Candidate, keep_order: bool) -> (u32, &[u8]) {
    let argument = if keep_order { candidate.argument } else { 0 };
    (argument, candidate.path.as_os_str().as_encoded_bytes())
}

/// Keeps one candidate for each file: a named one before a walked one, and its own name before a
/// link.
fn drop_repeats(candidates: &mut Vec<Candidate>, selection: &Selection) {
    let keep_order = selection.keep_order;
    // In order, as `cat` does it, each named path gives its files again.
    let argument = |candidate: &Candidate| order(candidate, keep_order).0;
    fn identity<'a>(
        candidate: &'a Candidate,
        selection: &Selection,
    ) -> (*const Directory, &'a OsStr) {
        match candidate.input.file() {
            Some(file) if !selection.takes_every_path => {
                (Arc::as_ptr(&file.directory), file.name(&candidate.path))
            }
            _ => (std::ptr::null(), without_dot(&candidate.path).as_os_str()),
        }
    }
    let rank = |candidate: &Candidate| {
        let is_link = matches!(&candidate.input, Input::File(file) if file.resolved_path.is_some());
        (candidate.handling, is_link)
    };
    candidates.sort_unstable_by(|a, b| {
        let by_rank = || {
            (rank(a), order(a, keep_order), a.argument).cmp(&(
                rank(b),
                order(b, keep_order),
                b.argument,
            ))
        };
        (argument(a), identity(a, selection))
            .cmp(&(argument(b), identity(b, selection)))
            .then_with(by_rank)
    });
    candidates.dedup_by(|a, b| {
        (argument(a), identity(a, selection)) == (argument(b), identity(b, selection))
    });
}
