//! The commands that give single files a line of attributes, which no other line outranks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::model::rule_files::GITATTRIBUTES;
use crate::model::{Config, RepositoryState};
use crate::sys::{self, shell};

/// New lines, by the file that they go into.
#[derive(Default)]
pub struct NewLines(BTreeMap<PathBuf, Vec<String>>);

impl NewLines {
    /// Gives the file at `path` its `attributes` in the `.gitattributes` of its own directory.
    pub fn add_beside(&mut self, path: &Path, attributes: &str) {
        self.add(
            path.with_file_name(GITATTRIBUTES),
            sys::last_name(path).as_ref(),
            attributes,
        );
    }

    /// Gives the file at `path` its `attributes` in this clone alone.
    pub fn add_to_clone(&mut self, path: &Path, attributes: &str, repository: &RepositoryState) {
        let from_top =
            sys::path_within(&repository.real_top, path).unwrap_or_else(|| path.to_owned());
        self.add(repository.private_attributes.clone(), &from_top, attributes);
    }

    fn add(&mut self, file: PathBuf, path: &Path, attributes: &str) {
        let mut line = String::new();
        for name in path {
            line.push('/');
            line += &pattern(name.as_encoded_bytes());
        }
        self.0
            .entry(file)
            .or_default()
            .push(format!("{line} {attributes}"));
    }

    /// The files of the project that get lines.
    pub fn project_files(&self) -> Vec<PathBuf> {
        self.0
            .keys()
            .filter(|file| file.ends_with(GITATTRIBUTES))
            .cloned()
            .collect()
    }

    pub fn commands(&self, config: &Config) -> Vec<String> {
        let from_user_directory = &config.style.from_user_directory;
        self.0
            .iter()
            .map(|(file, lines)| shell::appending(&from_user_directory.join(file), lines))
            .collect()
    }
}

/// A pattern for `name` that needs no escape, even in a shell's quotes. `?` matches any byte. The shells
/// of Windows may write other letters than ASCII's in a code page.
fn pattern(name: &[u8]) -> String {
    let mut pattern = String::new();
    for chunk in name.utf8_chunks() {
        for letter in chunk.valid().chars() {
            if (letter.is_alphanumeric() && (letter.is_ascii() || !cfg!(windows)))
                || "._-".contains(letter)
            {
                pattern.push(letter);
            } else {
                pattern += &"?".repeat(letter.len_utf8());
            }
        }
        pattern += &"?".repeat(chunk.invalid().len());
    }
    pattern
}
