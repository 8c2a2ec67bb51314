//! Putting together all that a project says of one file.

use std::ffi::OsStr;
use std::sync::Arc;

use super::attributes::{self, AttributeFile};
use super::editorconfig::{self, EditorConfig};
use super::file::{Kind, Links};
use super::repository::Repository;
use super::seals::Seals;
use super::{Folder, Loaded};
use crate::model::{Place, Rule, Verdict};
use crate::sys;

impl Folder {
    /// What `.gitattributes` and `.editorconfig` say of the file `name`.
    pub fn rule_for(&self, name: &OsStr) -> Loaded<Rule> {
        let (attribute_files, editorconfigs) = (self.attribute_files()?, self.editorconfigs()?);
        let info = self
            .repository()
            .map(Repository::info_attributes)
            .transpose()?
            .flatten();
        if attribute_files.is_empty() && info.is_none() && editorconfigs.is_empty() {
            return Ok(Rule::default());
        }
        let entry = self.entry(name, false);
        let by_precedence = info
            .into_iter()
            .chain(attribute_files.iter().rev().map(Arc::as_ref));
        let attributes = attributes::resolve(by_precedence, &entry);
        let editor = editorconfig::resolve(editorconfigs, &entry);

        let left_alone = attributes
            .not_text
            .map(|source| (Verdict::LeaveAlone, source));
        let named = attributes.git.eol.clone().or(editor.ending);
        Ok(Rule {
            verdict: left_alone.or(named.map(|(ending, source)| (Verdict::Ending(ending), source))),
            encoding: attributes.encoding,
            final_newline: editor.final_newline,
            git: attributes.git,
        })
    }

    /// Where the file `name` lies, and what seals it. A walk of `named` led to it, if any did.
    pub fn place_of(&self, name: &OsStr, named: Option<&Folder>) -> Place {
        let path = [self.key(), name.as_encoded_bytes()].concat();
        // A link may have led the walk out of the folder that was named.
        let named_len = named
            .filter(|named| path.starts_with(named.key()))
            .map(|named| named.key().len());
        let shared_with_current = || {
            let holds_current = |folder: &&Folder| {
                sys::current_folder().is_some_and(|here| here.starts_with(folder.path()))
            };
            self.ancestors()
                .find(holds_current)
                .unwrap_or(self)
                .key()
                .len()
        };
        let mut folders = self
            .ancestors()
            .take_while(|folder| Some(folder.key().len()) >= self.top_len());
        let seal = folders.find_map(|folder| {
            let seals = folder.seals.get_or_init(|| Seals::of(folder));
            seals.of_file(&path[folder.key().len()..]).cloned()
        });
        Place {
            top_len: self
                .top_len()
                .or(named_len)
                .unwrap_or_else(shared_with_current),
            named_len,
            is_in_repository: self.top_len().is_some(),
            seal,
            path,
        }
    }

    fn attribute_files(&self) -> Loaded<&[Arc<AttributeFile>]> {
        self.inherited_files(
            |folder| &folder.attributes,
            |folder, above| {
                let mut files = folder
                    .own_repository()
                    .map_or(above, |git| Ok(git.users_attributes()))?;
                // Git takes macros from the top of a repository alone.
                let is_top = folder.own_repository().is_some()
                    || (folder.repository().is_none() && files.is_empty());
                if let Some((path, text)) =
                    folder.rule_file(".gitattributes", Kind::Rules, Links::PassedOver)?
                {
                    files.push(AttributeFile::parse(
                        &path,
                        &text,
                        folder.key().len(),
                        is_top,
                    ));
                }
                Ok(files)
            },
        )
    }

    fn editorconfigs(&self) -> Loaded<&[Arc<EditorConfig>]> {
        self.inherited_files(
            |folder| &folder.editorconfigs,
            |folder, above| {
                let Some((path, text)) =
                    folder.rule_file(".editorconfig", Kind::Rules, Links::Followed)?
                else {
                    return above;
                };
                let own = EditorConfig::parse(&path, &text, folder.key().len())?;
                let mut files = if own.is_root { Vec::new() } else { above? };
                files.push(own);
                Ok(files)
            },
        )
    }
}
