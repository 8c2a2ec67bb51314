//! The command that marks some files `-text` in a file of attributes which `--init` does not write.

use std::collections::BTreeSet;
use std::path::Path;

use crate::sys::{self, shell};

/// Past this many names, files are exempted by their extensions.
const MAX_NAMES: usize = 10;

/// A pattern for the last name of `path`. `?` matches any byte, and needs no escape in a pattern or a
/// shell's quotes.
pub fn name_pattern(path: &Path) -> String {
    let plain = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || b"._-".contains(&byte) {
            char::from(byte)
        } else {
            '?'
        }
    };
    sys::last_name(path)
        .as_encoded_bytes()
        .iter()
        .map(plain)
        .collect()
}

#[derive(Default)]
pub struct Exemptions {
    names: BTreeSet<String>,
    extensions: BTreeSet<String>,
}

impl Exemptions {
    pub fn add(&mut self, path: &Path) {
        let name = name_pattern(path);
        self.extensions.insert(
            name.rfind('.')
                .map_or(name.clone(), |dot| format!("*{}", &name[dot..])),
        );
        if self.names.len() <= MAX_NAMES {
            self.names.insert(name);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn appended_to(&self, file: &Path) -> String {
        let patterns = if self.names.len() > MAX_NAMES {
            &self.extensions
        } else {
            &self.names
        };
        shell::appending(
            file,
            patterns.iter().map(|pattern| format!("{pattern} -text")),
        )
    }
}
