//! Putting together all that a project says of one file.

use std::ffi::OsStr;
use std::sync::Arc;

use super::attributes::{self, AttributeFile};
use super::editorconfig::{self, EditorConfig};
use super::file::{Links, RuleFileKind};
use super::git::Repository;

use super::{Directory, Loaded, View, mistakes, seal_files};
use crate::model::rule_files::{EDITORCONFIG, GITATTRIBUTES};
use crate::model::test_directories::DirectoryKinds;
use crate::model::{Charset, Location, Rule};
use crate::sys;

impl Directory {
    /// What `.gitattributes` and `.editorconfig` say of the file `name`.
    pub fn rule_for(&self, name: &OsStr) -> Loaded<Rule> {
        self.rule_with(
            name,
            self.repository().filter(|_| self.view() != View::Shared),
        )
    }

    /// The same without this clone's settings and its `info/attributes`.
    pub fn rule_in_other_clones(&self, name: &OsStr) -> Loaded<Rule> {
        self.rule_with(name, None)
    }

    fn rule_with(&self, name: &OsStr, private: Option<&Repository>) -> Loaded<Rule> {
        let attribute_files = self.attribute_files()?;
        let editorconfigs = self.editorconfigs()?;
        let info = private
            .map(Repository::info_attributes)
            .transpose()?
            .flatten();
        let mut rule = Rule::default();
        if !attribute_files.is_empty() || info.is_some() || !editorconfigs.is_empty() {
            let entry = self.entry(name, false);
            let by_precedence = info
                .into_iter()
                .chain(attribute_files.iter().rev().map(Arc::as_ref));
            let (git, encoding) = attributes::resolve(by_precedence, &entry);
            let editor = editorconfig::resolve(editorconfigs, &entry);
            let encoding = match editor.charset {
                Some((Charset::Wide(wide), _)) if git.encoding.is_none() => Some(wide),
                _ => encoding,
            };
            rule = Rule {
                git,
                by_editor: editor.ending,
                encoding,
                charset: editor.charset,
                final_newline: editor.final_newline,
            };
        }

        rule.git.setting = private.map(Repository::eol_setting).unwrap_or_default();
        Ok(rule)
    }

    /// Where the file `name` lies, and what seals it. A walk of `named` led to it, if any did.
    pub fn location_of(&self, name: &OsStr, named: Option<&Directory>) -> Location {
        let path = [self.key(), &self.as_git_spells(name)].concat();
        // A link may have led the walk out of the directory that was named.
        let named_len = named
            .filter(|named| path.starts_with(named.key()))
            .map(|named| named.key().len());
        let mut directories = self
            .ancestors()
            .take_while(|directory| Some(directory.key().len()) >= self.top_len());
        let seal = directories.find_map(|directory| {
            let seals = directory
                .seals
                .get_or_init(|| seal_files::read(directory))
                .as_ref()?;
            seals.of_file(&path[directory.key().len()..]).cloned()
        });
        Location {
            top_len: self
                .top_len()
                .or(named_len)
                .unwrap_or_else(|| self.len_shared_with_current()),
            named_len,
            is_in_repository: self.top_len().is_some(),
            is_executable: !name.as_encoded_bytes().contains(&b'.') && self.is_executable(name),
            seal,
            path,
        }
    }

    fn is_executable(&self, name: &OsStr) -> bool {
        // On a Windows drive, Linux shows every file as executable, and git disregards that.
        let has_modes =
            self.view() != View::Index && self.repository().is_none_or(Repository::has_modes);
        let on_disk = || self.path().join(name).metadata();
        self.tracked(name).is_some_and(|entry| entry.is_executable)
            || (has_modes && on_disk().is_ok_and(|meta| sys::mode(&meta) & 0o100 != 0))
    }

    pub(super) fn attribute_files(&self) -> Loaded<&[Arc<AttributeFile>]> {
        self.inherited_files(
            |directory| &directory.attributes,
            |directory, above| {
                let mut files = directory.own_repository().map_or(above, |git| {
                    git.require_plain_attributes()?;
                    Ok(if directory.view() == View::Shared {
                        Vec::new()
                    } else {
                        git.users_attributes()
                    })
                })?;
                // A ceiling has cut the directory off from the repository above it.
                if directory.repository().is_none()
                    && directory
                        .ancestors()
                        .nth(1)
                        .is_some_and(|parent| parent.repository().is_some())
                {
                    files.clear();
                }
                // Git takes macros from the top of a repository alone.
                let is_top = directory.own_repository().is_some()
                    || (directory.repository().is_none() && files.is_empty());
                if let Some((path, text)) =
                    directory.rule_file(GITATTRIBUTES, RuleFileKind::Rules, Links::PassedOver)?
                {
                    if directory.is_worth_warnings() {
                        mistakes::warn_of_attributes(&path, &text);
                    }
                    files.push(directory.shared.parse_attributes(
                        &path,
                        text,
                        directory.key().len(),
                        is_top,
                    ));
                }
                Ok(files)
            },
        )
    }

    fn own_editorconfig(&self) -> Loaded<Option<Arc<EditorConfig>>> {
        let Some((path, text)) =
            self.rule_file(EDITORCONFIG, RuleFileKind::Rules, Links::Followed)?
        else {
            return Ok(None);
        };
        if self.is_worth_warnings() {
            EditorConfig::warn_of_mistakes(&path, &text);
        }
        EditorConfig::parse(&path, &text, self.key().len()).map(Some)
    }

    /// Whether its rule files are the project's own, as the user will find them.
    fn is_worth_warnings(&self) -> bool {
        !self.may_hold_test_data() && self.proposed_attributes().is_none()
    }

    /// Whether this is a data directory, or lies inside a test directory.
    fn may_hold_test_data(&self) -> bool {
        let start = self
            .top_len()
            .unwrap_or_else(|| self.len_shared_with_current());
        let kinds = DirectoryKinds::along(self.key(), start, self.key().len());
        kinds.data.is_some() || kinds.inside_test.is_some()
    }

    /// The length of the key of the nearest directory, from here up, that holds the current one.
    fn len_shared_with_current(&self) -> usize {
        let holds_current = |directory: &&Directory| {
            sys::current_directory().is_some_and(|here| here.starts_with(directory.path()))
        };
        self.ancestors()
            .find(holds_current)
            .unwrap_or(self)
            .key()
            .len()
    }

    pub(super) fn editorconfigs(&self) -> Loaded<&[Arc<EditorConfig>]> {
        self.inherited_files(
            |directory| &directory.editorconfigs,
            |directory, above| {
                let own = match directory.own_editorconfig() {
                    Ok(Some(own)) => own,
                    Ok(None) => return above,
                    // A parser's tests hold broken ones on purpose.
                    Err(_) if directory.may_hold_test_data() => return above,
                    Err(error) => return Err(error),
                };
                let mut files = if own.is_root { Vec::new() } else { above? };
                files.push(own);
                Ok(files)
            },
        )
    }
}
