//! A file in a repository, as a plain value: all that the decision can know.

use std::sync::Arc;

use anyhow::Result;
use eol::Survey;

use super::kind;
use crate::decide::{self, Goal, Trial, Version};
use crate::model::{
    Answer, Config, Copies, Endings, FileKind, GitRule, GitStats, Handling, Plan, RuleLine,
};

pub type Bytes = Arc<Vec<u8>>;

#[derive(Default)]
pub struct Tracked<'a> {
    /// The file on disk, unless that is missing or the run takes the index alone.
    pub working: Option<FileCopy<'a>>,
    /// Its blob in git's index, unless there is none that can be compared with the file.
    pub staged: Option<FileCopy<'a>>,
    /// Its blob in `HEAD`.
    pub head: Option<Bytes>,
    /// Under `--to committed`, what it was committed as.
    pub base: Option<Base>,
    /// Under `--init`, what git did to the file before the attributes that are being written.
    pub earlier_git: Option<GitRule>,
    /// The file is untracked, in a repository that tracks others.
    pub is_new: bool,
    /// How much of its path is the top of the repository, or 0 outside one.
    pub top_len: usize,
}

/// The working file, or the staged copy.
pub struct FileCopy<'a> {
    pub text: &'a Version<'a>,
    /// What git does to it.
    pub git: GitRule,
    pub stats: GitStats,
    /// The working file is in memory only if git has a copy to compare it with.
    pub bytes: Option<Bytes>,
    pub trial: Trial<'a>,
}

/// The blob that a file has in `HEAD`, or with `--since` in the merge base, under any name.
pub struct Base {
    pub bytes: Bytes,
    pub survey: Survey,
    /// The endings outside CSV cells.
    pub endings: Endings,
    pub stats: GitStats,
    /// Under `--since`, whether `.gitattributes` has changed too.
    pub has_new_attributes: Option<bool>,
}

impl<'a> Tracked<'a> {
    /// The working file, or else the staged copy.
    pub fn main(&self) -> &FileCopy<'a> {
        self.working
            .as_ref()
            .or(self.staged.as_ref())
            .expect("a file has a copy")
    }

    /// The copy that the check is about.
    pub(super) fn judged(&self) -> &FileCopy<'a> {
        match &self.staged {
            Some(staged) if self.config().judged == Copies::Staged => staged,
            _ => self.main(),
        }
    }

    pub(super) fn config(&self) -> &'a Config {
        self.main().text.context.config
    }

    pub fn kind(&self) -> FileKind {
        kind::kind(self.main().text)
    }

    pub(super) fn working_bytes(&self) -> Option<&[u8]> {
        Some(self.working.as_ref()?.bytes.as_ref()?)
    }

    pub(super) fn staged_bytes(&self) -> Option<&[u8]> {
        Some(self.staged.as_ref()?.bytes.as_ref()?)
    }

    pub(super) fn head_bytes(&self) -> Option<&[u8]> {
        Some(self.head.as_ref()?)
    }

    /// Whether the file is in `HEAD`, and is not changed in the index.
    pub(super) fn is_staged_as_committed(&self) -> bool {
        self.head.is_some() && self.head_bytes() == self.staged_bytes()
    }

    /// Which bytes the user says are right. To name a file under `--to committed` is an answer.
    pub(super) fn answer(&self) -> Option<Answer> {
        let config = self.config();
        let is_named = self.main().text.context.is_argument
            && config.request.are_names_chosen
            && config.judged != Copies::Staged;
        config
            .answer
            .or((is_named && config.is_restoring()).then_some(Answer::Git))
    }
}

impl FileCopy<'_> {
    /// Whether naming the file has lifted most of its protections.
    pub(super) fn is_named(&self) -> bool {
        self.text.context.handling == Handling::AsAsked
    }

    pub(super) fn decide(&self, goal: Goal) -> Result<Plan> {
        decide::decide(self.text, goal, self.trial)
    }

    /// The line of attributes by which git stores this text with LF, if there is one.
    pub(super) fn line_for_lf(&self) -> Option<&'static RuleLine> {
        let (_, text_line) = self.git.text.filter(|_| self.is_converted())?;
        // `*.bat eol=crlf` speaks of the file, though `* text=auto` is what makes it text.
        Some(match self.git.eol {
            Some((_, eol_line)) if !eol_line.is_catch_all() => eol_line,
            _ => text_line,
        })
    }

    /// Whether git converts the endings of this copy.
    pub(super) fn is_converted(&self) -> bool {
        // Git looks for the bytes CR LF, which UTF-16 does not have until it is made UTF-8.
        (self.text.survey.encoding.unit_len() == 1 || self.git.encoding.is_some())
            && self.git.converts(self.stats)
    }
}
