//! `--init`: the lines that make git enforce what `eol` would do to a tree, and no more.
//!
//! Each file has a [`Need`]. The plan is a draft of `.gitattributes`, and it is proved: the
//! attributes of every file are resolved under the draft, and lines are added for the needs that
//! are not met. A later line outranks an earlier one, so the endings come first and the exemptions
//! after them.

mod cover;
mod draft;
mod need;

use std::collections::BTreeMap;

use eol::Ending;

use crate::model::{GitRule, Policy};
use draft::{Draft, Position};
pub use need::Need;
use need::{Line, Reason};

/// Says what git would do under a text for the `.gitattributes` at the top.
pub trait Resolver {
    /// What `text` says of a file at the top that is called `name`. Only a catch-all matches the name `*`.
    fn rule_for_name(&self, text: &[u8], name: &str) -> GitRule;

    /// A function from the index of a need, and whether letter case is ignored, to its rule under `text`.
    fn rules_under(&self, text: &[u8]) -> Box<dyn Fn(usize, bool) -> GitRule + '_>;
}

/// `text` with these `lines` at its end.
pub fn with_lines(text: &[u8], lines: &[String]) -> Vec<u8> {
    let mut draft = Draft::new(text);
    lines
        .iter()
        .for_each(|line| draft.add(Position::Last, line));
    draft.text()
}

/// Extends `text` for files with these `needs`. `ending` is for the catch-all, unless that names
/// one. With no `ending`, the catch-all names none, so each system gets its own.
pub fn plan(
    text: &[u8],
    needs: &[Need],
    ending: Option<Ending>,
    resolver: &dyn Resolver,
) -> Policy {
    let mut planner = Planner {
        draft: Draft::new(text),
        needs,
        resolver,
        unmet: Vec::new(),
    };
    let catch_alls = resolver.rule_for_name(text, "*");
    let is_set = if ending.is_some() {
        catch_alls.eol.is_some()
    } else {
        catch_alls.eol.is_none() && catch_alls.text.is_some()
    };
    // `eol=` alone makes text of a file too, but no longer once it is taken out.
    let has_text = catch_alls
        .text
        .is_some_and(|(_, line)| ending.is_some() || line.words.contains("text"));
    let sets_catch_all = !is_set && catch_alls.left_alone.is_none();
    if sets_catch_all {
        planner.draft.set_catch_all(ending, has_text);
    }
    planner.add_lines_for_future_files();
    planner.unmet = planner.unmet_under(&planner.draft.text(), 0..needs.len());
    // The user's own lines keep their force where they can. The rest of the lines must outrank
    // them.
    for position in [Position::AfterCatchAlls, Position::Last] {
        Line::all().for_each(|line| planner.add_lines(position, line));
    }

    let rule_of = resolver.rules_under(&planner.draft.text());
    let out_of_reach = planner.unmet.iter().filter_map(|&at| {
        let (need, git) = (&needs[at], rule_of(at, false));
        // A script gets a line in that subdirectory's own file from the clean-up.
        let is_harmed = matches!(need.goal.line()?, Line::EnforcedCrlf | Line::Exempt)
            && !need.goal.is_met_by(&git)
            && !need.is_placeholder;
        let lines = git
            .eol
            .map(|(_, line)| line)
            .into_iter()
            .chain(git.text.map(|(_, line)| line));
        Some((
            need.path.clone(),
            lines
                .rev()
                .max_by_key(|line| line.directory_len)
                .filter(|_| is_harmed)?,
        ))
    });
    let new_lines = planner.draft.new_lines();
    let mut protected = BTreeMap::new();
    for what in needs.iter().filter_map(|need| need.protected_as) {
        *protected.entry(what).or_default() += 1;
    }
    Policy {
        protected,
        new_checkout: if sets_catch_all && catch_alls.text.is_some() {
            ending
        } else {
            None
        },
        out_of_reach: out_of_reach.collect(),
        text: if new_lines.is_empty() {
            text.to_vec()
        } else {
            planner.draft.text()
        },
        new_lines,
    }
}

struct Planner<'a> {
    draft: Draft,
    needs: &'a [Need],
    resolver: &'a dyn Resolver,
    /// The indices of the needs that the draft does not meet.
    unmet: Vec<usize>,
}

impl Planner<'_> {
    /// Gives the batch files and shell scripts that will be added their ending, unless the project
    /// speaks of them itself.
    fn add_lines_for_future_files(&mut self) {
        for (pattern, ending) in [
            ("*.bat", Ending::Crlf),
            ("*.cmd", Ending::Crlf),
            ("*.sh", Ending::Lf),
        ] {
            let git = self.resolver.rule_for_name(&self.draft.text(), pattern);
            let is_covered = git.eol.is_some_and(|(own, line)| {
                !line.is_catch_all() || (own, ending) == (Ending::Lf, Ending::Lf)
            });
            let is_ruled = self
                .needs
                .iter()
                .any(|need| need.path == pattern.as_bytes() && need.goal.line().is_some());
            if !is_covered && !is_ruled && git.left_alone.is_none() {
                self.draft.add(
                    Position::AfterCatchAlls,
                    &format!(
                        "{pattern} {}",
                        Line::Ending(Reason::Format, ending).attributes()
                    ),
                );
            }
        }
    }

    /// Adds `line` for the needs that want it, are not met, and that it can meet at `position`.
    fn add_lines(&mut self, position: Position, line: Line) {
        let wants_it = |&at: &usize| self.needs[at].goal.line() == Some(line);
        let wanting = Vec::from_iter(self.unmet.iter().copied().filter(wants_it));
        if wanting.is_empty() {
            return;
        }
        // `?*` matches every file, and is no catch-all.
        let trial = self
            .draft
            .text_with(position, &format!("?* {}", line.attributes()));
        let outranked = self.unmet_under(&trial, wanting.iter().copied());
        let within_reach = wanting
            .iter()
            .filter(|at| outranked.binary_search(at).is_err());
        let patterns = cover::patterns(
            line,
            &Vec::from_iter(within_reach.map(|&at| &self.needs[at])),
            self.needs,
        );
        let patterns = Vec::from_iter(patterns.iter().map(ToString::to_string));
        self.draft.replace(position, &patterns, line.attributes());
        if !patterns.is_empty() {
            self.unmet = self.unmet_under(&self.draft.text(), 0..self.needs.len());
        }
    }

    /// Those of the needs at these `indices` that `text` does not meet.
    fn unmet_under(&self, text: &[u8], indices: impl Iterator<Item = usize>) -> Vec<usize> {
        let rule_of = self.resolver.rules_under(text);
        let has_capitals = text.iter().any(u8::is_ascii_uppercase);
        let is_met = |&at: &usize| {
            // Some clones ignore letter case, and the policy must hold in all.
            let need = &self.needs[at];
            let case_matters = has_capitals || need.path.iter().any(u8::is_ascii_uppercase);
            need.is_met_by(&rule_of(at, false))
                && (!case_matters || need.is_met_by(&rule_of(at, true)))
        };
        indices.filter(|at| !is_met(at)).collect()
    }
}
