//! What one file needs of `.gitattributes`, if git is to treat it as `eol` does.

use eol::Ending;

use crate::classify::{Certainty, Protection, Treatment, source_code, test_data};
use crate::decide::Version;
use crate::model::{
    EndingRule, GitRule, GitStats, Location, PassedOver, ProtectionReason, Rule, RuleLine,
    TextAttribute,
};
use crate::sys;
use crate::tracked::patterns::Pattern;
use crate::tracked::protected::{self, Crlf};
use crate::tracked::{Tracked, kind};

/// What a line must make git do to one file, and the patterns that such a line may have.
pub struct Need {
    /// The file's path from the top.
    pub(super) path: Vec<u8>,
    pub(super) goal: Goal,
    /// The patterns that a line for the file should have if they fit, best first.
    pub(super) patterns: Vec<Pattern>,
    /// It stands for the files that a rule names, such as `*.sln`, and is no file itself.
    pub(super) is_placeholder: bool,
    /// A specific rule lifts a protection of the file, which a catch-all would not do.
    lifts_protection: bool,
    /// What protects it, in the plural, if anything does.
    pub(super) protected_as: Option<&'static str>,
}

/// What git must do to a file.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// Give it the ending of the catch-all.
    CatchAll,
    /// Check it out with this ending.
    Ending(Ending, Reason),
    /// Leave it alone, with this ending named for `eol` to enforce where few lines can say that.
    Enforced(Ending),
    /// Keep the bytes, in which git sees these stats.
    KeepBytes(GitStats),
    /// Keep the bytes of a binary file. It is not safe under `text`, whatever it holds today.
    KeepBinary(GitStats),
    /// Leave it alone, whatever it comes to hold.
    Exempt,
}

/// What asks for an ending. A later one outranks an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    EditorConfig,
    Format,
    Attribute,
}

impl Goal {
    /// The attributes that meet the goal, unless the catch-all does.
    pub(super) fn attributes(self) -> Option<&'static str> {
        match self {
            Goal::CatchAll => None,
            Goal::Ending(Ending::Lf, _) => Some("text eol=lf"),
            Goal::Ending(..) => Some("text eol=crlf"),
            Goal::Enforced(Ending::Crlf) => Some("-text eol=crlf"),
            _ => Some("-text"),
        }
    }

    /// Whether git meets the goal under `git`, whatever its settings.
    fn is_met_by(self, git: &GitRule) -> bool {
        let is_marked_text = git.conversion() == Some(TextAttribute::Set);
        match self {
            Goal::Enforced(ending) => {
                git.left_alone.is_some() && git.enforced.is_none_or(|own| own == ending)
            }
            Goal::CatchAll | Goal::KeepBytes(_) | Goal::KeepBinary(_) | Goal::Exempt
                if git.enforced.is_some() =>
            {
                false
            }
            Goal::CatchAll => true,
            Goal::Ending(ending, _) => git.eol.is_some_and(|(own, _)| own == ending),
            // `text` also lifts the protection of a file whose lone CRs git would not touch.
            Goal::KeepBytes(stats) => {
                !(git.may_change(stats) || (is_marked_text && stats.is_binary))
            }
            Goal::KeepBinary(stats) => !git.may_change(stats) && !is_marked_text,
            Goal::Exempt => git.left_alone.is_some(),
        }
    }

    pub(super) fn keeps_bytes(self) -> bool {
        matches!(
            self,
            Goal::Enforced(_) | Goal::KeepBytes(_) | Goal::KeepBinary(_) | Goal::Exempt
        )
    }
}

fn attribute_line(file: &Version, stats: GitStats, top_len: usize) -> Need {
    let context = &file.context;
    let location = file.location.as_ref().expect("a file lies somewhere");
    let mut need = Need::by_rule(context.rule(), location, top_len);
    if need.goal.keeps_bytes() {
        return need;
    }

    let git = &context.rule().git;
    if let Some(PassedOver::Ignored(line)) = context.passed_over {
        need.patterns = patterns_like(line, location, top_len);
    }
    if kind::is_binary(file) {
        need.set_binary(file, stats, location, top_len);
        return need;
    }
    if context.passed_over.is_some() {
        need.goal = keeping(stats, git);
        return need;
    }

    let mut protections = file.class.protections.clone();
    if context
        .rule()
        .ending_rule()
        .is_some_and(|(_, line)| file.is_singled_out_by(line))
    {
        need.lifts_protection = !protections.is_empty();
        // An editor's rule for CRLF is no reason to store such a format with LF.
        let agrees = |protection: &Protection| {
            protection.treatment == Treatment::NeverLosesCrlf
                && matches!(need.goal, Goal::Ending(Ending::Crlf, Reason::EditorConfig))
        };
        protections.retain(|protection| protection.is_seal() || agrees(protection));
    }
    if let Some(protection) = protections
        .iter()
        .find(|protection| protection.treatment == Treatment::KeepsExactBytes)
    {
        need.goal = keeping(stats, git);
        need.protected_as = Some(protection.files());
        need.patterns = patterns_for(protection, location, top_len);
    } else if kind::has_endings_as_data(file) {
        need.goal = Goal::KeepBytes(stats_of_data(file, stats));
        need.patterns.clear();
    } else if let Some((protection, goal)) = goal_by_format(file, stats, &protections) {
        let is_kept = protection.treatment == Treatment::NeverLosesCrlf;
        need.protected_as = is_kept.then(|| protection.files());
        if let Some(goal) = goal {
            need.goal = goal;
            need.patterns = patterns_for(protection, location, top_len);
        }
        if is_kept && need.patterns.is_empty() {
            need.patterns.extend(Pattern::extension(location.name()));
        }
    }
    need
}

/// What git sees in the endings of `file` that are data.
fn stats_of_data(file: &Version, stats: GitStats) -> GitStats {
    let (all, breaks) = (file.survey.counts, file.endings.counts);
    if file.endings.cr_cr_lf > 0 && file.class.holds_crs_beside_lf {
        return stats;
    }
    GitStats {
        has_crlf: all.crlf > breaks.crlf,
        has_lone_lf: all.lf > breaks.lf,
        ..stats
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
        attribute_line(text, stats, top_len)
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
        let (goal, line) = match (rule.git.left_alone, rule.git.eol, rule.by_editor) {
            (Some(line), ..) => (
                rule.git.enforced.map_or(Goal::Exempt, Goal::Enforced),
                Some(line),
            ),
            (_, Some((ending, line)), _) if is_own(line) => {
                (Goal::Ending(ending, Reason::Attribute), Some(line))
            }
            (.., Some((rule, line)))
                if is_own(line) && !test_data::is_in_editorconfig_fixture(line, location) =>
            {
                match rule {
                    EndingRule::Ending(ending @ (Ending::Lf | Ending::Crlf)) => {
                        (Goal::Ending(ending, Reason::EditorConfig), Some(line))
                    }
                    // Git can give no file CR endings, so the most that it can do is to leave them.
                    _ => (Goal::Exempt, Some(line)),
                }
            }
            _ => (Goal::CatchAll, None),
        };
        Need {
            path: location.path[top_len..].to_vec(),
            goal,
            patterns: line
                .map(|line| patterns_like(line, location, top_len))
                .unwrap_or_default(),
            is_placeholder: false,
            lifts_protection: false,
            protected_as: None,
        }
    }

    fn set_binary(&mut self, file: &Version, stats: GitStats, location: &Location, top_len: usize) {
        // Git converts what a filter has made, and a cipher does not survive that.
        if let Some(line) = file.context.rule().git.filter {
            self.goal = Goal::Exempt;
            self.patterns = patterns_like(line, location, top_len);
            return;
        }
        self.goal = Goal::KeepBinary(stats);
        // What one `*.txt` holds says nothing of the next.
        let is_by_extension = !file.survey.is_text()
            && !file.context.name.has_extension(&["txt"])
            && !self.is_source_code();
        self.patterns = Vec::from_iter(Pattern::extension(location.name()));
        if !is_by_extension {
            self.patterns.clear();
        }
    }

    pub(super) fn is_met_by(&self, git: &GitRule) -> bool {
        let lacks_own_line = self.lifts_protection
            && matches!(self.goal, Goal::Ending(_, Reason::EditorConfig))
            && git.eol.is_some_and(|(_, line)| line.is_catch_all());
        self.goal.is_met_by(git) && !lacks_own_line
    }

    pub(super) fn extension(&self) -> Option<Pattern> {
        Pattern::extension(sys::file_name(&self.path))
    }

    pub(super) fn is_source_code(&self) -> bool {
        source_code::is_code_or_project_file(sys::file_name(&self.path), b"")
    }
}

/// The goal of a text that must stay as it is stored, and as the project has chosen to check it out.
fn keeping(stats: GitStats, git: &GitRule) -> Goal {
    let has_crlf_by_choice =
        git.eol.is_some() && git.adds_cr(stats) && !stats.has_crlf && !stats.is_binary;
    if has_crlf_by_choice {
        Goal::Ending(Ending::Crlf, Reason::Attribute)
    } else {
        Goal::KeepBytes(stats)
    }
}

/// The format that speaks of the file's endings, with its goal unless the catch-all will do.
fn goal_by_format<'a>(
    file: &Version,
    stats: GitStats,
    protections: &'a [Protection],
) -> Option<(&'a Protection, Option<Goal>)> {
    let counts = file.survey.counts;
    for protection in protections {
        let goal = match protection.treatment {
            Treatment::NeverGainsCr
                if matches!(file.context.rule().git.eol, Some((Ending::Crlf, _)))
                    && file.class.needs_lf != Certainty::Certainly =>
            {
                Some(Goal::Ending(Ending::Crlf, Reason::Attribute))
            }
            Treatment::NeverGainsCr => Some(Goal::Ending(Ending::Lf, Reason::Format)),
            Treatment::NeverLosesCrlf if counts.crlf > 0 && counts.lf == 0 => {
                Some(Goal::Enforced(Ending::Crlf))
            }
            Treatment::NeverLosesCrlf if counts.crlf > 0 => Some(Goal::KeepBytes(stats)),
            Treatment::NeverLosesCrlf => {
                let is_asked_for = file.context.rule().by_editor.is_some_and(|(rule, line)| {
                    rule == EndingRule::Ending(Ending::Crlf) && !line.is_catch_all()
                });
                (is_asked_for || protection.needs_crlf == Certainty::Certainly)
                    .then_some(Goal::Ending(Ending::Crlf, Reason::Format))
            }
            _ => continue,
        };
        return Some((protection, goal));
    }
    None
}

/// The patterns that cover the file at `location` as the rule in `line` does.
fn patterns_like(line: &RuleLine, location: &Location, top_len: usize) -> Vec<Pattern> {
    let name = location.name();
    let is_by_name = line.directory_len <= top_len && !line.pattern.contains('/');
    if is_by_name && line.pattern.as_bytes() == name && !name.starts_with(b"*") {
        return vec![Pattern::Name(name.to_vec())];
    }
    if is_by_name && line.pattern.contains('*') {
        return Vec::from_iter(Pattern::extension(name));
    }
    if is_by_name && line.pattern.starts_with('{') {
        return vec![Pattern::Name(name.to_vec())];
    }
    Pattern::directories(
        &location.path[top_len..],
        line.directory_len.saturating_sub(top_len),
    )
    .collect()
}

/// The patterns that cover the file at `location` and only its like.
fn patterns_for(protection: &Protection, location: &Location, top_len: usize) -> Vec<Pattern> {
    let name = location.name();
    if let Some(pattern) = protection.name_pattern {
        return vec![match pattern.strip_prefix('*') {
            Some(end) => Pattern::End(name[name.len() - end.len()..].to_vec()),
            None => Pattern::Name(name.to_vec()),
        }];
    }
    let is_by_own_name = matches!(
        protection.reason,
        ProtectionReason::TestData {
            is_lifted_by_directory: false,
            ..
        }
    );
    let Some(directory_len) = protection.directory_len else {
        return Vec::new();
    };
    if is_by_own_name {
        return Vec::new();
    }
    Pattern::directories(
        &location.path[top_len..],
        directory_len.saturating_sub(top_len),
    )
    .collect()
}
