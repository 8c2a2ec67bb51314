//! What one file needs of `.gitattributes`, if git is to treat it as `eol` does.

use eol::Ending;

use crate::classify::{Certainty, Protection, Treatment, source_code, test_data};
use crate::decide::Version;
use crate::model::test_directories::DirectoryKinds;
use crate::model::{
    EndingRule, GitRule, GitStats, Location, ProtectionReason, Rule, RuleLine, TextAttribute,
};
use crate::tracked::patterns::Pattern;
use crate::tracked::protected::{self, Crlf};
use crate::tracked::{Tracked, kind};

/// What a line must make git do to one file, and how far that line may reach.
pub struct Need {
    /// The file's path from the top.
    pub(super) path: Vec<u8>,
    pub(super) goal: Goal,
    /// The pattern for the file's like in the whole tree, if its name is the reason for the goal.
    by_name: Option<Box<Pattern>>,
    /// How much of the path is the outermost directory that a line for the file may be about.
    scope_len: usize,
    /// That directory is one of test data, which a line may cover whole.
    is_in_data_directory: bool,
    naming: Naming,
    /// It stands for the files that a rule names, such as `*.sln`, and is no file itself.
    pub(super) is_placeholder: bool,
    /// What protects it, in the plural, if anything does.
    pub(super) protected_as: Option<&'static str>,
    /// The working file is known to have the very bytes of the staged copy.
    pub is_unchanged: bool,
}

/// What git must do to a file.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// Give it the ending of the catch-all.
    CatchAll,
    /// Do what this line says.
    Line(Line),
    /// Keep the bytes, in which git sees these stats.
    KeepBytes(GitStats),
    /// Keep the bytes of a binary file. It is not safe under `text`, whatever it holds today.
    KeepBinary(GitStats),
}

/// The kinds of line, in the order in which they are written. A later one outranks an earlier one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Line {
    Ending(Reason, Ending),
    /// Git leaves the file alone, and `eol` enforces its CRLF.
    EnforcedCrlf,
    Exempt,
}

/// What asks for an ending.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    EditorConfig,
    Format,
    Attribute,
}

/// A line that names a file's ending lifts its protections, which a catch-all does not.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Either,
    /// A rule has lifted them, so the line must do that too.
    Required,
    Forbidden,
    /// The file's directory must be exempt, for the test data that will be added there.
    Exempted,
}

impl Line {
    pub(super) fn all() -> impl Iterator<Item = Line> {
        let reasons = [Reason::EditorConfig, Reason::Format, Reason::Attribute];
        let endings = reasons
            .into_iter()
            .flat_map(|reason| [Ending::Crlf, Ending::Lf].map(|own| Line::Ending(reason, own)));
        endings.chain([Line::EnforcedCrlf, Line::Exempt])
    }

    /// Under `text=auto`, git leaves alone a binary file that the line covers tomorrow.
    pub(super) fn attributes(self) -> &'static str {
        match self {
            Line::Ending(_, Ending::Lf) => "text=auto eol=lf",
            Line::Ending(..) => "text=auto eol=crlf",
            Line::EnforcedCrlf => "-text eol=crlf",
            Line::Exempt => "-text",
        }
    }
}

impl Goal {
    /// The line that meets the goal, unless the catch-all does.
    pub(super) fn line(self) -> Option<Line> {
        match self {
            Goal::CatchAll => None,
            Goal::Line(line) => Some(line),
            Goal::KeepBytes(_) | Goal::KeepBinary(_) => Some(Line::Exempt),
        }
    }

    /// Whether git meets the goal under `git`, whatever its settings.
    pub(super) fn is_met_by(self, git: &GitRule) -> bool {
        let is_marked_text = git.conversion() == Some(TextAttribute::Set);
        match self {
            Goal::Line(Line::Ending(_, ending)) => git.eol.is_some_and(|(own, _)| own == ending),
            Goal::Line(Line::EnforcedCrlf) => {
                git.left_alone.is_some() && git.enforced != Some(Ending::Lf)
            }
            _ if git.enforced.is_some() => false,
            Goal::Line(Line::Exempt) => git.left_alone.is_some(),
            Goal::CatchAll => true,
            // `text` also lifts the protection of a file whose lone CRs git would not touch.
            Goal::KeepBytes(stats) => {
                !(git.may_change(stats) || (is_marked_text && stats.is_binary))
            }
            Goal::KeepBinary(stats) => !git.may_change(stats) && !is_marked_text,
        }
    }
}

impl Need {
    /// The need of `file`, in a tree whose top is `top_len` bytes of its path. That goes by the file as
    /// git stores it, unless it is untracked or has protected CRLF of its own that is yet to be stored.
    pub fn of(file: &Tracked, top_len: usize) -> Need {
        let copy = match &file.staged {
            Some(staged) if !matches!(protected::trace(file), Crlf::Own) => staged,
            _ => file.main(),
        };
        Need::of_text(copy.text, copy.stats, top_len)
    }

    /// The need of a file with this `text`, in which git sees these `stats`.
    pub fn of_text(text: &Version, stats: GitStats, top_len: usize) -> Need {
        let (rule, location) = (
            text.context.rule(),
            text.location.as_ref().expect("a file lies somewhere"),
        );
        let mut need = Need::by_rule(rule, location, top_len);
        if rule.git.left_alone.is_some() || matches!(need.goal, Goal::Line(Line::Exempt)) {
            return need;
        }
        let mut protections = Vec::from_iter(&text.class.protections);
        if rule
            .ending_rule()
            .is_some_and(|(_, line)| text.is_singled_out_by(line))
            && !protections.is_empty()
        {
            // An editor's rule for CRLF is no reason to store such a format with LF.
            let wants_crlf = matches!(
                need.goal,
                Goal::Line(Line::Ending(Reason::EditorConfig, Ending::Crlf))
            );
            protections.retain(|own| {
                own.is_seal() || (wants_crlf && own.treatment == Treatment::NeverLosesCrlf)
            });
            if protections.is_empty() {
                need.naming = Naming::Required;
            }
        }
        let exact = protections
            .iter()
            .find(|own| own.is_test_data())
            .or(protections
                .iter()
                .find(|own| own.treatment == Treatment::KeepsExactBytes));
        if let Some(protection) = exact {
            need.protect(protection, location, top_len);
        }
        if kind::is_binary(text) {
            // Git converts what a filter has made, and a cipher does not survive that.
            need.goal = if rule.git.filter.is_some() {
                Goal::Line(Line::Exempt)
            } else {
                Goal::KeepBinary(stats)
            };
            // What one `*.txt` holds says nothing of the next.
            let is_by_extension = !text.survey.is_text()
                && !text.context.name.has_extension(&["txt"])
                && !source_code::is_code_or_project_file(location.name(), b"");
            need.by_name = Pattern::extension(location.name())
                .filter(|_| is_by_extension)
                .map(Box::new);
        } else if exact.is_some() || text.context.passed_over.is_some() {
            need.goal = keeping(stats, &rule.git);
        } else if kind::has_endings_as_data(text) {
            (need.goal, need.by_name) = (Goal::KeepBytes(stats_of_data(text, stats)), None);
        } else {
            need.add_format(text, stats, &protections);
        }
        need
    }

    /// The need of the files that a rule names as `location` does, such as `*.sln`.
    pub fn placeholder(rule: &Rule, location: &Location, top_len: usize) -> Need {
        Need {
            is_placeholder: true,
            ..Need::by_rule(rule, location, top_len)
        }
    }

    /// What follows from the project's rules alone.
    fn by_rule(rule: &Rule, location: &Location, top_len: usize) -> Need {
        // A line in a subdirectory's own file outranks every line of the top's.
        let is_own = |line: &RuleLine| !line.is_catch_all() || line.directory_len > top_len;
        let found = match (rule.git.left_alone, rule.git.eol, rule.by_editor) {
            (Some(line), ..) => Some(match rule.git.enforced {
                None => (Goal::Line(Line::Exempt), line),
                Some(Ending::Crlf) => (Goal::Line(Line::EnforcedCrlf), line),
                Some(ending) => (Goal::Line(Line::Ending(Reason::Attribute, ending)), line),
            }),
            (_, Some((ending, line)), _) if is_own(line) => {
                Some((Goal::Line(Line::Ending(Reason::Attribute, ending)), line))
            }
            (.., Some((rule, line)))
                if is_own(line) && !test_data::is_in_editorconfig_fixture(line, location) =>
            {
                Some(match rule {
                    EndingRule::Ending(ending @ (Ending::Lf | Ending::Crlf)) => {
                        (Goal::Line(Line::Ending(Reason::EditorConfig, ending)), line)
                    }
                    // Git can give no file CR endings, so the most that it can do is to leave them.
                    _ => (Goal::Line(Line::Exempt), line),
                })
            }
            _ => None,
        };
        let mut need = Need {
            path: location.path[top_len..].to_vec(),
            goal: found.map_or(Goal::CatchAll, |(goal, _)| goal),
            by_name: None,
            scope_len: 0,
            is_in_data_directory: false,
            naming: Naming::Either,
            is_placeholder: false,
            protected_as: None,
            is_unchanged: false,
        };
        if let Some((_, line)) = found {
            let literal = line
                .pattern
                .trim_start_matches('/')
                .split(['*', '?', '[', '{'])
                .next()
                .unwrap_or_default();
            need.scope_len = line.directory_len.saturating_sub(top_len)
                + literal.rfind('/').map_or(0, |at| at + 1);
            if need.scope_len == 0 && !line.pattern.contains('/') {
                let (name, has_wildcard) = (location.name(), line.pattern.contains('*'));
                need.by_name = if has_wildcard {
                    Pattern::extension(name)
                } else {
                    Some(Pattern::Name(name.to_vec()))
                }
                .map(Box::new);
            }
        }
        need
    }

    /// Records that the file must keep its bytes for `protection`.
    fn protect(&mut self, protection: &Protection, location: &Location, top_len: usize) {
        self.protected_as = Some(protection.files());
        self.by_name = by_name(protection, location.name());
        if !protection.is_seal() {
            self.naming = Naming::Forbidden;
        }
        if let ProtectionReason::TestData {
            is_lifted_by_directory,
            ..
        } = protection.reason
        {
            self.scope_len = protection
                .directory_len
                .unwrap_or_default()
                .saturating_sub(top_len);
            self.is_in_data_directory = is_lifted_by_directory;
            if DirectoryKinds::along(&location.path, top_len, location.path.len())
                .data
                .is_some()
            {
                self.naming = Naming::Exempted;
            }
        }
    }

    /// Sets the goal of the format that speaks of the endings of `text`, unless the catch-all will do.
    fn add_format(&mut self, text: &Version, stats: GitStats, protections: &[&Protection]) {
        let (rule, counts) = (text.context.rule(), text.survey.counts);
        let with = |treatment| protections.iter().find(|own| own.treatment == treatment);
        let keeps_crlf = with(Treatment::NeverLosesCrlf);
        self.protected_as = keeps_crlf.map(|own| own.files());
        let is_asked_for = matches!(
            self.goal,
            Goal::Line(Line::Ending(Reason::EditorConfig, Ending::Crlf))
        );
        let (format, goal) = match (keeps_crlf, with(Treatment::NeverGainsCr)) {
            (Some(format), _) if counts.crlf > 0 => {
                match counts.lf == 0 && (is_asked_for || format.needs_crlf != Certainty::Probably) {
                    true => (format, Goal::Line(Line::EnforcedCrlf)),
                    false => (format, Goal::KeepBytes(stats)),
                }
            }
            // The project's own CRLF yields only where that is certain to break the file.
            (_, Some(format)) => match matches!(rule.git.eol, Some((Ending::Crlf, _)))
                && text.class.needs_lf != Certainty::Certainly
            {
                true => (
                    format,
                    Goal::Line(Line::Ending(Reason::Attribute, Ending::Crlf)),
                ),
                false => (format, Goal::Line(Line::Ending(Reason::Format, Ending::Lf))),
            },
            (Some(format), _) if format.needs_crlf == Certainty::Certainly => (
                format,
                Goal::Line(Line::Ending(Reason::Format, Ending::Crlf)),
            ),
            _ => return,
        };
        let name = crate::sys::file_name(&self.path);
        let by_extension = || {
            Pattern::extension(name)
                .filter(|_| format.treatment == Treatment::NeverLosesCrlf)
                .map(Box::new)
        };
        (self.goal, self.by_name, self.scope_len) =
            (goal, by_name(format, name).or_else(by_extension), 0);
    }

    /// The file's path from the top, if it is protected and may differ from git's copy.
    pub fn into_path_in_doubt(self) -> Option<Vec<u8>> {
        let keeps_bytes = matches!(self.goal.line(), Some(Line::EnforcedCrlf | Line::Exempt));
        let is_protected = keeps_bytes || self.protected_as.is_some();
        (is_protected && !self.is_unchanged).then_some(self.path)
    }

    /// The patterns that a line for the file may have, best first. Its own path comes after them.
    pub(super) fn patterns(&self) -> impl Iterator<Item = Pattern> {
        let is_whole = self.is_in_data_directory && self.goal.line() == Some(Line::Exempt);
        let directories =
            Pattern::directories(&self.path, self.scope_len).filter(move |_| is_whole);
        let by_name = self.by_name.as_deref().cloned();
        directories
            .chain(by_name)
            .chain(Pattern::kinds_in_directories(&self.path, self.scope_len))
    }

    pub(super) fn is_met_by(&self, git: &GitRule) -> bool {
        let is_named = git.eol.is_some_and(|(_, line)| !line.is_catch_all());
        let has_naming = match (self.naming, self.goal.line()) {
            (Naming::Required, Some(Line::Ending(Reason::EditorConfig, _))) => is_named,
            (Naming::Forbidden, Some(Line::Exempt)) => !is_named,
            (Naming::Exempted, Some(Line::Exempt)) => git.left_alone.is_some(),
            _ => true,
        };
        // The project's own `-text eol=lf` stays as it is.
        let is_enforced = matches!(self.goal, Goal::Line(Line::Ending(_, ending)) if git.enforced == Some(ending));
        (self.goal.is_met_by(git) && has_naming) || is_enforced
    }

    /// Whether `line` may cover the file: it suits the file, or a later line can make an exception.
    pub(super) fn tolerates(&self, line: Line) -> bool {
        match (self.goal.line(), line) {
            _ if self.is_placeholder => true,
            (None, _) => line == Line::Exempt && self.protected_as.is_some(),
            (Some(Line::Ending(why, own)), Line::Ending(reason, ending)) => {
                own == ending || why > reason
            }
            (Some(Line::Ending(..)), _) => false,
            (Some(Line::EnforcedCrlf | Line::Exempt), _) => true,
        }
    }
}

/// The goal of a text that must stay as it is stored, and as the project has chosen to check it out.
fn keeping(stats: GitStats, git: &GitRule) -> Goal {
    if git.eol.is_some() && git.adds_cr(stats) && !stats.has_crlf && !stats.is_binary {
        Goal::Line(Line::Ending(Reason::Attribute, Ending::Crlf))
    } else {
        Goal::KeepBytes(stats)
    }
}

/// What git sees in the endings of `text` that are data.
fn stats_of_data(text: &Version, stats: GitStats) -> GitStats {
    if text.endings.cr_cr_lf > 0 && text.class.holds_crs_beside_lf {
        return stats;
    }
    let (all, breaks) = (text.survey.counts, text.endings.counts);
    GitStats {
        has_crlf: all.crlf > breaks.crlf,
        has_lone_lf: all.lf > breaks.lf,
        ..stats
    }
}

/// The pattern by which `protection` knows the file `name`, if it goes by its name.
fn by_name(protection: &Protection, name: &[u8]) -> Option<Box<Pattern>> {
    Some(Box::new(match protection.name_pattern?.strip_prefix('*') {
        Some(end) => Pattern::End(name[name.len() - end.len()..].to_vec()),
        None => Pattern::Name(name.to_vec()),
    }))
}
