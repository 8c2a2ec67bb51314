//! The rule for one file: what the project says of it, and else what is built in.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use eol::{Bom, Encoding, Ending, Survey};

use crate::config::Config;
use crate::outcome::{Origin, Skip};
use crate::paths::Located;
use crate::project::{self, Problem, Source};

pub const BACKUP_SUFFIX: &str = ".bak";

#[derive(Default)]
pub struct Rule {
    pub verdict: Verdict,
    /// How to read the file if it has no BOM.
    pub encoding: Option<Encoding>,
    pub final_newline: bool,
    pub is_csv: bool,
    pub is_backup: bool,
    /// It is walked, and rules are not disregarded.
    pub has_built_ins: bool,
    /// Git or eol would no longer understand it with CR endings.
    pub is_rule_file: bool,
}

/// What the first rule that speaks of a file says.
#[derive(Default)]
pub enum Verdict {
    #[default]
    Silent,
    LeaveAlone(Arc<Source>),
    Ending(Ending, Arc<Source>),
    BuiltIn(BuiltIn),
}

impl Verdict {
    pub fn source(&self) -> Option<Arc<Source>> {
        match self {
            Verdict::LeaveAlone(source) | Verdict::Ending(_, source) => Some(Arc::clone(source)),
            Verdict::Silent | Verdict::BuiltIn(_) => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BuiltIn {
    Patch,
    NeedsCrlf,
    /// Applies only if the file proves to start with `#!`.
    Script,
    RuleFile,
}

impl fmt::Display for BuiltIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            BuiltIn::Patch => "*.patch, *.diff and *.rej stay as they are",
            BuiltIn::NeedsCrlf => "*.bat, *.cmd, *.ics, *.vcf and *.eml never lose CRLF",
            BuiltIn::Script => "a file that starts with #! never gains CR or a BOM",
            BuiltIn::RuleFile => "ignore and rule files never get CR endings",
        })
    }
}

impl Rule {
    /// The rule for the file that is named `path` and lies at `file`.
    pub fn of(path: &Path, file: &Located, origin: Origin, config: &Config) -> Result<Rule, Arc<Problem>> {
        let real = file.real_path(path);
        let is_walked = origin == Origin::Walked;
        let mut rule = Rule {
            is_csv: has_extension(path, &["csv"]) || has_extension(real, &["csv"]),
            is_backup: is_walked && is_backup(real, config.policy.backup.as_deref()),
            ..Rule::default()
        };
        if !config.use_rules || (!is_walked && config.request.target.is_some()) {
            return Ok(rule);
        }

        let name = real.file_name().unwrap_or_default();
        let (git, editor) = file.folder.rules_for(name)?;
        rule.encoding = git.encoding;
        rule.final_newline = editor.final_newline;
        rule.has_built_ins = is_walked;
        rule.is_rule_file = project::is_rule_file(name);
        rule.verdict = match (git.not_text, git.ending.or(editor.ending)) {
            (Some(source), _) => Verdict::LeaveAlone(source),
            (None, Some((ending, source))) => Verdict::Ending(ending, source),
            _ if !is_walked => Verdict::Silent,
            _ if has_extension(real, &["patch", "diff", "rej"]) => Verdict::BuiltIn(BuiltIn::Patch),
            _ if has_extension(real, &["bat", "cmd", "ics", "vcf", "eml"]) => Verdict::BuiltIn(BuiltIn::NeedsCrlf),
            _ => Verdict::BuiltIn(BuiltIn::Script),
        };
        Ok(rule)
    }

    /// Why the file, which starts with `head`, may not be converted to `to`.
    pub fn protection(&self, to: Ending, bom: Bom, survey: &Survey, head: &[u8]) -> Option<Skip> {
        let is_script = || head.strip_prefix(Encoding::Utf8.bom()).unwrap_or(head).starts_with(b"#!");
        let built_in = match &self.verdict {
            _ if self.is_backup => return Some(Skip::Backup),
            Verdict::LeaveAlone(source) => return Some(Skip::Rule(Arc::clone(source))),
            Verdict::Ending(ending, source) if *ending != to => return Some(Skip::Rule(Arc::clone(source))),
            Verdict::BuiltIn(BuiltIn::Patch) => BuiltIn::Patch,
            Verdict::BuiltIn(BuiltIn::NeedsCrlf) if to != Ending::Crlf && survey.counts.crlf > 0 => BuiltIn::NeedsCrlf,
            Verdict::BuiltIn(_) if to != Ending::Lf && is_script() => BuiltIn::Script,
            _ if self.has_built_ins && bom == Bom::Add && head.starts_with(b"#!") => BuiltIn::Script,
            _ if self.has_built_ins && self.is_rule_file && to == Ending::Cr => BuiltIn::RuleFile,
            _ => return None,
        };
        Some(Skip::BuiltIn(built_in))
    }
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// Whether `path` ends in this run's backup suffix, or is `NAME.bak` beside a `NAME`.
fn is_backup(path: &Path, suffix: Option<&str>) -> bool {
    let ends_with = |suffix: &str| path.as_os_str().as_encoded_bytes().ends_with(suffix.as_bytes());
    suffix.is_some_and(ends_with)
        || (ends_with(BACKUP_SUFFIX) && path.extension().is_some() && path.with_extension("").exists())
}
