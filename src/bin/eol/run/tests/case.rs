//! A file in a repository, described in a few words and examined in memory.

use std::path::Path;
use std::sync::Arc;

use eol::{Counts, Ending, Survey};

use crate::decide::{File, FileContext, Stored};
use crate::model::{
    Config, Copies, EolSettings, GitRule, Location, Origin, Request, Rule, RuleLine, Seal, Target,
    TextAttribute,
};
use crate::run::{examine, stored};

pub const PATCH: &str = "--- a/x\n+++ b/x\n@@ -1 +1 @@\n-a\n+b\n";
pub const CRLF_PATCH: &str = "--- a/x\r\n+++ b/x\r\n@@ -1 +1 @@\r\n-a\r\n+b\r\n";
/// A patch for a file with CRLF, as diff writes it.
pub const PATCH_OF_CRLF: &str = "--- a/x\n+++ b/x\n@@ -1 +1 @@\n-a\r\n+b\r\n";

#[derive(Clone, Default)]
pub struct Case {
    path: &'static str,
    working: &'static str,
    staged: Option<&'static str>,
    committed: Option<&'static str>,
    git: GitRule,
    seal: Option<Seal>,
    target: Option<Target>,
    copies: Copies,
}

/// An untracked file that a walk comes to.
pub fn file(path: &'static str, working: &'static str) -> Case {
    Case {
        path,
        working,
        ..Case::default()
    }
}

fn catch_all() -> &'static RuleLine {
    Box::leak(Box::new(RuleLine {
        pattern: "*".to_owned(),
        directory_len: 1,
        ..RuleLine::default()
    }))
}

impl Case {
    pub fn committed(self, blob: &'static str) -> Case {
        Case {
            committed: Some(blob),
            ..self.staged(blob)
        }
    }

    pub fn staged(self, blob: &'static str) -> Case {
        Case {
            staged: Some(blob),
            ..self
        }
    }

    pub fn under_autocrlf(mut self) -> Case {
        self.git.setting.value = EolSettings::AutoCrlf;
        self
    }

    /// Under the line `* text` or `* text=auto`.
    pub fn under(mut self, text: TextAttribute) -> Case {
        self.git.text = Some((text, catch_all()));
        self
    }

    /// A list of checksums has this hash for it.
    pub fn sealed(self, hash: &str) -> Case {
        let seal = Seal {
            file: "MD5SUMS".into(),
            hash: Some(hash.as_bytes().into()),
            trouble: None,
            directory_len: 1,
        };
        Case {
            seal: Some(seal),
            ..self
        }
    }

    pub fn to(self, ending: Ending) -> Case {
        Case {
            target: Some(Target::Ending(ending)),
            ..self
        }
    }

    /// Under `--index`.
    pub fn with_index(self) -> Case {
        Case {
            copies: Copies::Both,
            ..self
        }
    }

    /// Hands `judge` the value that a run would make of it. Git has last seen the working file as it is.
    pub fn examined<T>(&self, judge: impl FnOnce(&File) -> T) -> T {
        let mut config = Config::from(Request {
            target: self.target,
            wants_causes: true,
            ..Request::default()
        });
        config.selection.copies = self.copies;
        let bytes = |text: &str| Arc::new(text.as_bytes().to_vec());
        let version = |text, is_index_blob| {
            let context = FileContext {
                project_rule: Some(Rule {
                    git: self.git,
                    ..Rule::default()
                }),
                is_index_blob,
                ..FileContext::plain(&config, Origin::Walked, Path::new(self.path))
            };
            let location = Location {
                path: format!("/{}", self.path).into(),
                top_len: 1,
                is_in_repository: true,
                seal: self.seal.clone(),
                ..Location::default()
            };
            examine::in_memory(context, Some(location), bytes(text), &mut [0; 4096]).unwrap()
        };
        let counts = self.staged.map(Counts::of);
        let is_forced = self.git.conversion() == Some(TextAttribute::Set);
        let mut file = File {
            stored: Stored {
                size_in_index: self.staged.map(|_| self.working.len() as u32),
                is_new: self.staged.is_none(),
                can_be_staged: true,
                len: self.staged.map(|blob| blob.len() as u64),
                survey: self.staged.map(Survey::of),
                has_crlf_against_attribute: is_forced
                    && counts.is_some_and(|counts| counts.crlf > 0),
                staged: self.staged.map(bytes),
                committed: self.committed.map(bytes),
                ..Stored::default()
            },
            ..File::from(version(self.working, false))
        };
        if self.copies == Copies::Both {
            file.staged = self.staged.map(|blob| version(blob, true));
        }
        stored::trace_checkout(&mut file, &mut [0; 4096]).unwrap();
        judge(&file)
    }
}
