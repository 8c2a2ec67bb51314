//! What git would do under a `.gitattributes` that has not been written.

use std::ffi::OsStr;
use std::sync::Arc;

use super::attributes::{self, AttributeFile};
use super::file::{self, Links, RuleFileKind};
use super::git::Case;
use super::glob::MatchPath;
use super::{Directory, Loaded};
use crate::model::GitRule;
use crate::model::rule_files::GITATTRIBUTES;

/// A text for the `.gitattributes` at the top, parsed.
pub struct Proposal(Arc<AttributeFile>);

impl Proposal {
    pub fn new(top: &Directory, text: &[u8]) -> Proposal {
        let path = top.path().join(GITATTRIBUTES);
        Proposal(
            top.shared
                .parse_attributes(&path, file::cut_at_nuls(text), top.key().len(), true),
        )
    }

    /// What the proposal and the subdirectories' own files say of the file `name` in `directory`.
    pub fn rule_for(&self, directory: &Directory, name: &OsStr, ignores_case: bool) -> GitRule {
        // The files were all read when the needs were gathered.
        let files = directory.attribute_files().unwrap_or_default();
        let nested = files
            .iter()
            .rev()
            .take_while(|file| file.base() > self.0.base());
        let path = MatchPath::new(
            directory.key(),
            &directory.as_git_spells(name),
            false,
            if ignores_case {
                Case::Ignored
            } else {
                Case::Sensitive
            },
        );
        attributes::resolve(nested.chain([&self.0]).map(Arc::as_ref), &path).0
    }
}

impl Directory {
    /// The bytes of the directory's own `.gitattributes`, or none if it has no such file.
    pub fn own_attributes(&self) -> Loaded<Vec<u8>> {
        self.attribute_files()?;
        let path = self.path().join(GITATTRIBUTES);
        let read = self.read_rule_file(GITATTRIBUTES, Links::PassedOver);
        Ok(read
            .map_err(|error| RuleFileKind::Rules.problem(&path, &error))?
            .unwrap_or_default())
    }

    /// The plain names, such as `*.sln` and `Makefile`, that the rules which hold here speak of.
    pub fn names_in_rules(&self) -> Loaded<Vec<String>> {
        let mut names: Vec<String> = self
            .editorconfigs()?
            .iter()
            .flat_map(|file| file.names())
            .collect();
        names.extend(
            self.attribute_files()?
                .iter()
                .flat_map(|file| file.patterns())
                .map(str::to_owned),
        );
        names.retain(|name| {
            let name = name.strip_prefix("*.").unwrap_or(name);
            !name.is_empty()
                && name
                    .chars()
                    .all(|c| c.is_alphanumeric() || "._-+".contains(c))
        });
        Ok(names)
    }
}
