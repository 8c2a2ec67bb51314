//! A file in a repository, described in a few words and examined in memory.

use std::path::Path;
use std::sync::Arc;

use eol::Ending;

use crate::decide::{FileContext, Version};
use crate::input::{self, Content};
use crate::model::{
    Answer, Config, Copies, EolSettings, Extent, GitRule, Handling, Location, Mode, Request, Rule,
    RuleLine, Seal, Target, TextAttribute,
};
use crate::run::examine::Source;
use crate::tracked::{self, FileCopy, Tracked, Verdict};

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
    answer: Option<Answer>,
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

    /// Under the line `* text=auto eol=crlf`.
    pub fn under_crlf_rule(mut self) -> Case {
        self.git.eol = Some((Ending::Crlf, catch_all()));
        self.under(TextAttribute::Auto)
    }

    pub fn answered(self, answer: Answer) -> Case {
        Case {
            answer: Some(answer),
            ..self
        }
    }

    /// What `--check` finds, and what `--fix` does.
    pub fn verdicts(&self) -> [Verdict; 2] {
        [Mode::Check, Mode::InPlace].map(|mode| {
            let is_fix = mode == Mode::InPlace;
            self.verdict(&Config {
                mode,
                judged: Copies::Working,
                updates_index: is_fix,
                writes_lines: is_fix,
                answer: self.answer.filter(|_| is_fix),
                ..Request {
                    target: self.target,
                    ..Request::default()
                }
                .into()
            })
        })
    }

    pub fn working_and_staged(&self) -> [Option<&'static str>; 2] {
        [Some(self.working), self.staged]
    }

    fn verdict(&self, config: &Config) -> Verdict {
        let texts = self.working_and_staged();
        let versions = texts.map(|text| Some(self.examined(text?, config)));
        let trials = texts.map(|text| {
            move |options, extent: Extent| {
                let mut content = Content::of_bytes(text.unwrap().as_bytes());
                Ok(
                    input::try_converting(&mut content, options, &mut [0; 4096], extent)?
                        .first_change,
                )
            }
        });
        let bytes = |text: &str| Arc::new(text.as_bytes().to_vec());
        let [working, staged] = [0, 1].map(|at| {
            let (text, version) = texts[at].zip(versions[at].as_ref())?;
            Some(FileCopy {
                text: version,
                git: self.git,
                stats: input::git_stats(&mut Content::of_bytes(text.as_bytes()), &version.survey)
                    .unwrap(),
                bytes: self.staged.map(|_| bytes(text)),
                trial: &trials[at],
            })
        });
        let file = Tracked {
            working,
            staged,
            head: self.committed.map(bytes),
            is_new: self.staged.is_none(),
            top_len: 1,
            ..Tracked::default()
        };
        tracked::repair(&file).unwrap()
    }

    fn examined<'a>(&self, text: &str, config: &'a Config) -> Version<'a> {
        let context = FileContext {
            project_rule: Some(Rule {
                git: self.git,
                ..Rule::default()
            }),
            ..FileContext::plain(config, Handling::Careful, Path::new(self.path))
        };
        let mut source = Source {
            content: Content::of_bytes(text.as_bytes()),
            file: None,
        };
        let mut version = Version::surveyed(context.clone(), source.survey(&context).unwrap());
        version.location = Some(Location {
            path: format!("/{}", self.path).into(),
            top_len: 1,
            is_in_repository: true,
            seal: self.seal.clone(),
            ..Location::default()
        });
        source.examine(&mut version, &mut [0; 4096]).unwrap();
        version
    }
}
