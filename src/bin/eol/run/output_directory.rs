//! `--output DIRECTORY`: where each file goes, and what is refused before anything is written.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::model::{Config, Handling};
use crate::select::{Candidate, Input, without_dot};
use crate::sys::{self, escape};
use crate::write;

/// Where `candidate` goes in `output`: a walked file by its path below the named directory, and a named
/// file by its name.
pub(super) fn destination(candidate: &Candidate, output: &Path, config: &Config) -> PathBuf {
    let path = &candidate.path;
    let named = without_dot(&config.selection.named[candidate.argument as usize]);
    match without_dot(path).strip_prefix(named) {
        Ok(below) if below.as_os_str().is_empty() => output.join(sys::last_name(path)),
        Ok(below) => output.join(below),
        // The named directory is the current one.
        Err(_) => output.join(path),
    }
}

/// Makes the directories that the `candidates` go into, unless a result could take the place of an
/// input or of another result. Returns the temporary files that a killed run has left in them.
pub(super) fn prepare(
    candidates: &[Candidate],
    output: &Path,
    config: &Config,
) -> Result<Vec<PathBuf>> {
    if config.write_options.backup.is_some() {
        bail!("--backup does not go with an output directory, which leaves each input as it is");
    }
    let mut sources: HashMap<PathBuf, &Path> = HashMap::new();
    // Each with the directory that it is a copy of.
    let mut directories = BTreeMap::from([(output.to_owned(), None)]);
    // The real paths of the files that may lie outside the named directories.
    let mut other_inputs = Vec::new();
    for candidate in candidates {
        if candidate.handling == Handling::Stream || matches!(candidate.input, Input::StdinAs(_)) {
            bail!("a stream has no name in an output directory; give --output a file for it");
        }
        let Input::File(file) = &candidate.input else {
            continue;
        };
        let destination = destination(candidate, output, config);
        let parent = sys::parent_of(&destination);
        if file.walk_root.is_some() && directories.get(parent).is_none_or(Option::is_none) {
            let pairs = destination
                .ancestors()
                .zip(candidate.path.ancestors())
                .skip(1);
            for (directory, original) in pairs.take_while(|(above, _)| above.starts_with(output)) {
                directories.insert(directory.to_owned(), Some(original));
            }
        }
        if let Some(other) = sources.insert(folded(&destination), &candidate.path) {
            let [one, other, destination] =
                [other, &candidate.path, &destination].map(escape::name);
            bail!(
                "{one} and {other} would both be written to {destination}, so nothing was written; give each its own --output"
            );
        }
        if file.walk_root.is_none() || config.selection.follow {
            other_inputs.push(file.directory.path().join(file.name(&candidate.path)));
        }
    }
    if let Some((directory, file)) = directories
        .keys()
        .find_map(|directory| Some((directory, sources.get(&folded(directory))?)))
    {
        let [file, directory] = [file, directory.as_path()].map(escape::name);
        bail!(
            "{file} would be written to {directory}, which another input needs as a directory; nothing was written; give each its own --output"
        );
    }
    refuse_inputs(&directories, &other_inputs, &sources, config)?;
    let mut leftovers = Vec::new();
    for (directory, original) in &directories {
        if let Ok(entries) = directory.read_dir() {
            let is_temporary =
                |entry: &DirEntry| sys::temporary_suffix(&entry.file_name()) == Some(b"");
            leftovers.extend(
                entries
                    .flatten()
                    .filter(is_temporary)
                    .map(|entry| entry.path()),
            );
            continue;
        }
        if !config.mode.writes() {
            continue;
        }
        let original = original.map(|original| Path::new(".").join(original));
        write::output::create_directory(directory, original.as_deref())
            .with_context(|| format!("cannot create {}", escape::name(directory)))?;
    }
    Ok(leftovers)
}

/// Fails if one of the `directories` lies in a named one, or a destination is one of the `other_inputs`.
fn refuse_inputs(
    directories: &BTreeMap<PathBuf, Option<&Path>>,
    other_inputs: &[PathBuf],
    destinations: &HashMap<PathBuf, &Path>,
    config: &Config,
) -> Result<()> {
    let named = &config.selection.named;
    let inputs: HashSet<_> = named
        .iter()
        .filter(|path| path.is_dir())
        .filter_map(|path| sys::real_path(path).ok())
        .collect();
    let mut real_directories: HashMap<&Path, PathBuf> = HashMap::new();
    for directory in directories.keys() {
        // One that is not there yet lies where its parent does, and the parent has come before it.
        let real = match (
            directory.symlink_metadata(),
            directory
                .parent()
                .and_then(|parent| real_directories.get(parent)),
        ) {
            (Err(_), Some(parent)) if directory.file_name().is_some() => {
                parent.join(directory.file_name().unwrap_or_default())
            }
            _ => real_place(directory),
        };
        if let Some(input) = real.ancestors().find(|above| inputs.contains(*above)) {
            let [directory, input] =
                [directory, input].map(|path| escape::name(sys::without_verbatim_prefix(path)));
            bail!(
                "the output {directory} lies inside the input {input}, so nothing was written; name a directory beside it"
            );
        }
        real_directories.insert(directory.as_path(), real);
    }
    let by_real_path: HashMap<_, _> = real_directories
        .iter()
        .map(|(path, real)| (real.as_path(), *path))
        .collect();
    for file in other_inputs {
        if let Some(directory) = by_real_path.get(sys::parent_of(file))
            && destinations.contains_key(&folded(&directory.join(sys::last_name(file))))
        {
            let file = escape::name(directory.join(sys::last_name(file)));
            bail!(
                "the input {file} would be overwritten, so nothing was written; name another directory, or leave out --output"
            );
        }
    }
    Ok(())
}

/// The real path that `directory` has, or will have once it is made.
fn real_place(directory: &Path) -> PathBuf {
    let mut real = sys::current_directory().unwrap_or(Path::new("")).to_owned();
    for part in directory.components() {
        if part == std::path::Component::ParentDir {
            real.pop();
        } else {
            real.push(part);
        }
        real = sys::real_path(&real).unwrap_or(real);
    }
    real
}

/// A form of `path` that is equal for the paths which this system usually takes for one.
fn folded(path: &Path) -> PathBuf {
    if cfg!(any(windows, target_os = "macos")) {
        path.to_string_lossy().to_lowercase().into()
    } else {
        path.to_owned()
    }
}
