//! The one model of what git does to line endings, when it stores a file and when it checks it out.
//!
//! It follows gitattributes(5), and tests/cli/cached.rs and tests/cli/cleanup.rs hold it to git.

use std::fmt;

use eol::{Ending, Survey};

use super::RuleLine;

/// What git's attributes and settings say of one file's endings.
#[derive(Clone, Copy, Default)]
pub struct GitRule {
    /// The line that makes the file `-text`, or gives it an encoding whose endings are other bytes.
    pub left_alone: Option<&'static RuleLine>,
    /// The ending that this same line names. Git disregards it, and `eol` enforces it.
    pub enforced: Option<Ending>,
    /// The `text` attribute, and the line that sets or implies it.
    pub text: Option<(TextAttribute, &'static RuleLine)>,
    /// The `eol` attribute, and the line that sets it.
    pub eol: Option<(Ending, &'static RuleLine)>,
    /// The line that stores the file through a filter, such as that of LFS or git-crypt.
    pub filter: Option<&'static RuleLine>,
    /// The line that gives the file a `working-tree-encoding`.
    pub encoding: Option<&'static RuleLine>,
    pub setting: Setting,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextAttribute {
    /// `text`, or `eol=` alone: git converts whatever the file holds.
    Set,
    /// `text=auto`: git converts the file if it takes it for text.
    Auto,
}

/// What makes git convert a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Rule(&'static RuleLine),
    Setting(Setting),
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Source::Rule(line) => line.fmt(f),
            Source::Setting(setting) => setting.fmt(f),
        }
    }
}

/// Git's setting for line endings, and where it is made.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Setting {
    pub value: EolSettings,
    /// The file that holds it, as the user is shown that, unless it is git's default.
    pub origin: Option<&'static String>,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin {
            Some(origin) => write!(f, "{} in {origin}", self.value),
            None => write!(f, "{}, git's default", self.value),
        }
    }
}

/// What `core.autocrlf` and `core.eol` come to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EolSettings {
    /// Text is checked out with LF.
    #[default]
    Lf,
    AutoCrlf,
    AutoCrlfInput,
    CoreEolCrlf,
    /// Nothing is set, and the system is Windows.
    NativeCrlf,
}

impl EolSettings {
    /// Whether git checks text out with CRLF, where no attribute names an ending.
    pub fn gives_crlf(self) -> bool {
        !matches!(self, EolSettings::Lf | EolSettings::AutoCrlfInput)
    }
}

impl fmt::Display for EolSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            EolSettings::Lf => "core.autocrlf=false",
            EolSettings::AutoCrlf => "core.autocrlf=true",
            EolSettings::AutoCrlfInput => "core.autocrlf=input",
            EolSettings::CoreEolCrlf => "core.eol=crlf",
            EolSettings::NativeCrlf => "core.eol=native",
        })
    }
}

/// What git looks for in a file's bytes, whatever their encoding.
#[derive(Clone, Copy, Default)]
pub struct GitStats {
    /// The bytes have a NUL, a lone CR, or more than one control byte for every 128 others.
    pub is_binary: bool,
    pub has_crlf: bool,
    pub has_lone_lf: bool,
}

impl GitRule {
    /// How git treats the file, unless it converts nothing. `core.autocrlf` stands in for
    /// `text=auto`.
    pub fn conversion(&self) -> Option<TextAttribute> {
        if self.left_alone.is_some() {
            return None;
        }
        match (self.text, self.setting.value) {
            (Some((text, _)), _) => Some(text),
            (None, EolSettings::AutoCrlf | EolSettings::AutoCrlfInput) => Some(TextAttribute::Auto),
            (None, _) => None,
        }
    }

    /// Whether git stores the working file's own bytes, but for their endings. It does not if the file
    /// has a filter or another encoding.
    pub fn stores_working_bytes(&self) -> bool {
        self.filter.is_none() && self.encoding.is_none()
    }

    /// Whether git's settings, and no attribute, make it check the file out with CRLF.
    pub fn is_crlf_by_settings(&self) -> bool {
        self.eol.is_none() && self.setting.value.gives_crlf() && self.conversion().is_some()
    }

    /// What decides the ending that git gives the file, if it converts it.
    pub fn source(&self) -> Source {
        match (self.eol, self.text) {
            (Some((_, line)), _) => Source::Rule(line),
            (None, Some((_, line))) if self.setting.value == EolSettings::Lf => Source::Rule(line),
            _ => Source::Setting(self.setting),
        }
    }

    /// Whether git checks the file out with CRLF, if it converts it at all.
    pub fn checks_out_crlf(&self) -> bool {
        matches!(self.eol, Some((Ending::Crlf, _))) || self.is_crlf_by_settings()
    }

    /// Whether git converts a file with these `stats`.
    pub fn converts(&self, stats: GitStats) -> bool {
        match self.conversion() {
            Some(TextAttribute::Set) => true,
            Some(TextAttribute::Auto) => !stats.is_binary,
            None => false,
        }
    }

    /// Whether `git add --renormalize` takes CRs out of a file with these `stats`.
    pub fn strips_cr(&self, stats: GitStats) -> bool {
        stats.has_crlf && self.converts(stats)
    }

    /// Whether a checkout adds CRs to a blob with these `stats`.
    pub fn adds_cr(&self, stats: GitStats) -> bool {
        // Under `text=auto` git leaves a blob alone that has CRLF already.
        let is_spared = stats.has_crlf && self.conversion() == Some(TextAttribute::Auto);
        stats.has_lone_lf && !is_spared && self.checks_out_crlf() && self.converts(stats)
    }
}

impl GitStats {
    /// What git sees in a file, as far as its `survey` shows that. It has not counted the control bytes.
    pub fn from_survey(survey: &Survey) -> GitStats {
        GitStats {
            is_binary: !survey.is_text() || survey.encoding.unit_len() > 1 || survey.counts.cr > 0,
            has_crlf: survey.counts.crlf > 0,
            has_lone_lf: survey.counts.lf > 0,
        }
    }

    /// What git sees in `bytes`, with `is_binary` as it is known from elsewhere.
    pub fn from_bytes(bytes: &[u8], is_binary: bool) -> GitStats {
        GitStats {
            is_binary,
            has_crlf: has_crlf(bytes),
            has_lone_lf: has_lone_lf(bytes),
        }
    }
}

impl GitRule {
    /// Whether git changes a file with these `stats` under some setting, when it stores the file or
    /// checks it out.
    pub fn may_change(&self, stats: GitStats) -> bool {
        // `core.autocrlf=true` converts all that any other setting does, in both directions.
        let rule = GitRule {
            setting: Setting {
                value: EolSettings::AutoCrlf,
                origin: None,
            },
            ..*self
        };
        rule.strips_cr(stats) || rule.adds_cr(stats)
    }
}

pub fn has_crlf(bytes: &[u8]) -> bool {
    memchr::memmem::find(bytes, b"\r\n").is_some()
}

/// Whether `bytes` have an LF that follows no CR.
pub fn has_lone_lf(bytes: &[u8]) -> bool {
    memchr::memchr_iter(b'\n', bytes).any(|at| !bytes[..at].ends_with(b"\r"))
}

/// `text` as `git add` stores it, if that converts it.
pub fn without_crlf(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    let mut start = 0;
    for at in memchr::memmem::find_iter(text, b"\r\n") {
        out.extend_from_slice(&text[start..at]);
        start = at + 1;
    }
    out.extend_from_slice(&text[start..]);
    out
}

/// `blob` as a checkout with CRLF writes it.
pub fn with_crlf(blob: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(blob.len() + memchr::memchr_iter(b'\n', blob).count());
    let mut start = 0;
    for at in memchr::memchr_iter(b'\n', blob).filter(|&at| !blob[..at].ends_with(b"\r")) {
        out.extend_from_slice(&blob[start..at]);
        out.push(b'\r');
        start = at;
    }
    out.extend_from_slice(&blob[start..]);
    out
}
