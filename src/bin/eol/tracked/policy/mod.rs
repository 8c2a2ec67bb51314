//! `--init`: the lines that make git enforce what `eol` would do to a tree, and no more.
//!
//! Each file has a [`Goal`]. The plan is a draft of `.gitattributes`, and it is proved: the
//! attributes of every file are resolved under the draft, and lines are added for the goals that
//! are not met. A later line outranks an earlier one, so the endings come first and the exemptions
//! after them.

mod cover;
mod draft;
mod need;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use eol::Ending;

use super::patterns::Pattern;
use crate::model::{GitRule, Policy, RuleLine};
use cover::Tolerance;
use draft::{Draft, Position};
pub use need::Need;
use need::{Goal, Reason};

/// Says what git would do under a text for the `.gitattributes` at the top.
pub trait Resolver {
    /// What the catch-alls of `text` say by themselves.
    fn catch_alls(&self, text: &[u8]) -> GitRule;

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

/// More lines than this are not spent on naming the ending of files that plain `-text` protects too.
const MAX_ENFORCING_LINES: usize = 3;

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
    let catch_alls = resolver.catch_alls(text);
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
    planner.find_unmet();
    // The user's own lines keep their force where they can. The rest of the lines must outrank
    // them.
    for position in [Position::AfterCatchAlls, Position::Last] {
        planner.add_endings(position, Reason::EditorConfig);
        planner.add_crlf_formats(position);
        planner.add_ending(position, Reason::Format, Ending::Lf);
        planner.add_endings(position, Reason::Attribute);
        planner.add_exemptions(position);
    }

    let harmed = planner.unmet.iter().filter(|(at, _)| {
        (needs[*at].goal.keeps_bytes()
            || matches!(needs[*at].goal, Goal::Ending(Ending::Lf, Reason::Format)))
            && !needs[*at].is_placeholder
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
        out_of_reach: harmed
            .filter_map(|(at, line)| Some((needs[*at].path.clone(), (*line)?)))
            .collect(),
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
    /// The needs that the draft does not meet, by index, each with the deepest line that converts it.
    unmet: Vec<(usize, Option<&'static RuleLine>)>,
}

impl<'a> Planner<'a> {
    fn find_unmet(&mut self) {
        self.unmet = self.unmet_under(&self.draft.text(), None);
    }

    /// The needs that `text` does not meet: of those at the indices `among`, or else of all.
    fn unmet_under(
        &self,
        text: &[u8],
        among: Option<&[usize]>,
    ) -> Vec<(usize, Option<&'static RuleLine>)> {
        let rule_of = self.resolver.rules_under(text);
        let has_capitals = text.iter().any(u8::is_ascii_uppercase);
        let unmet = |at: usize| {
            // Some clones ignore letter case, and the policy must hold in all.
            let need = &self.needs[at];
            let case_matters = has_capitals || need.path.iter().any(u8::is_ascii_uppercase);
            let mut git = rule_of(at, false);
            if case_matters && need.is_met_by(&git) {
                git = rule_of(at, true);
            }
            (!need.is_met_by(&git)).then(|| {
                (
                    at,
                    git.eol
                        .map(|(_, line)| line)
                        .filter(|line| {
                            git.text
                                .is_none_or(|(_, text)| text.directory_len <= line.directory_len)
                        })
                        .or(git.text.map(|(_, line)| line)),
                )
            })
        };
        match among {
            Some(among) => among.iter().copied().filter_map(unmet).collect(),
            None => (0..self.needs.len()).filter_map(unmet).collect(),
        }
    }

    fn add_endings(&mut self, position: Position, reason: Reason) {
        for ending in [Ending::Lf, Ending::Crlf] {
            self.add_ending(position, reason, ending);
        }
    }

    fn add_ending(&mut self, position: Position, reason: Reason, ending: Ending) {
        let attributes = Goal::Ending(ending, reason)
            .attributes()
            .expect("an ending takes a line");
        // The files that a rule such as `*.bat` names may be stored with CRLF, and get a line for that.
        let enforced: HashSet<_> = self
            .needs
            .iter()
            .filter(|need| matches!(need.goal, Goal::Enforced(_)) && !need.is_placeholder)
            .filter_map(Need::extension)
            .collect();
        let is_wanted = |need: &Need| {
            matches!(need.goal, Goal::Ending(own, why) if own == ending && why == reason)
                && !(need.is_placeholder
                    && need
                        .extension()
                        .is_some_and(|extension| enforced.contains(&extension)))
        };
        let wanting = self.wanting(position, attributes, is_wanted);
        let patterns = cover::patterns(&wanting, self.needs, true, |need| match need.goal {
            Goal::CatchAll => Tolerance::Harmed,
            Goal::Ending(own, why) if own != ending && why <= reason => Tolerance::Harmed,
            Goal::Ending(own, Reason::Format) if own != ending => Tolerance::Harmed,
            Goal::Enforced(_) if reason == Reason::Attribute => Tolerance::Harmed,
            // A later line makes an exception for any other.
            _ => Tolerance::Harmless,
        });
        self.add_lines(position, &patterns, attributes);
    }

    /// Adds the lines for formats that need CRLF. Each extension gets the line that most of its files
    /// need, and the other files get exceptions.
    fn add_crlf_formats(&mut self, position: Position) {
        let is_stored_with_lf: fn(Goal) -> bool =
            |goal| matches!(goal, Goal::Ending(Ending::Crlf, Reason::Format));
        let is_stored_with_crlf: fn(Goal) -> bool =
            |goal| matches!(goal, Goal::Enforced(Ending::Crlf));
        let kinds = [
            (
                "text eol=crlf",
                is_stored_with_lf,
                is_stored_with_crlf,
                usize::MAX,
            ),
            (
                "-text eol=crlf",
                is_stored_with_crlf,
                is_stored_with_lf,
                MAX_ENFORCING_LINES,
            ),
        ];
        let mut extensions = BTreeMap::new();
        for is_by_extension in [true, false] {
            for (attributes, is_wanted, is_other, most) in kinds {
                let wanting = self.wanting(position, attributes, |need| is_wanted(need.goal));
                let mut patterns =
                    cover::patterns(&wanting, self.needs, false, |need| match need.goal {
                        goal if is_other(goal) && is_by_extension => Tolerance::Exception,
                        goal if is_wanted(goal) => Tolerance::Harmless,
                        Goal::CatchAll | Goal::Enforced(_) => Tolerance::Harmed,
                        Goal::Ending(Ending::Lf, Reason::Format) => Tolerance::Exception,
                        Goal::Ending(..) => Tolerance::Harmed,
                        _ => Tolerance::Harmless,
                    });
                if is_by_extension {
                    patterns.retain(|pattern| {
                        matches!(pattern, Pattern::End(_))
                            && *extensions.entry(pattern.folded()).or_insert(attributes)
                                == attributes
                    });
                }
                if is_by_extension || patterns.len() <= most {
                    self.add_lines(position, &patterns, attributes);
                }
            }
        }
    }

    fn add_exemptions(&mut self, position: Position) {
        let wanting = self.wanting(position, "-text", |need| need.goal.keeps_bytes());
        let patterns = cover::patterns(&wanting, self.needs, true, |need| match need.goal {
            Goal::CatchAll if need.protected_as.is_some() => Tolerance::Harmless,
            Goal::CatchAll if !need.is_source_code() => Tolerance::Bystander,
            Goal::CatchAll | Goal::Ending(..) => Tolerance::Harmed,
            _ => Tolerance::Harmless,
        });
        self.add_lines(position, &patterns, "-text");
    }

    /// The wanted needs that are not met, and that a line with `attributes` at `position` can meet.
    fn wanting(
        &self,
        position: Position,
        attributes: &str,
        is_wanted: impl Fn(&Need) -> bool,
    ) -> Vec<&'a Need> {
        let mut wanting: Vec<usize> = self
            .unmet
            .iter()
            .map(|(at, _)| *at)
            .filter(|&at| is_wanted(&self.needs[at]))
            .collect();
        if !wanting.is_empty() {
            // `?*` matches every file, and is no catch-all.
            let outranked = self.unmet_under(
                &self.draft.text_with(position, &format!("?* {attributes}")),
                Some(&wanting),
            );
            wanting.retain(|at| outranked.binary_search_by_key(at, |(own, _)| *own).is_err());
        }
        wanting.iter().map(|&at| &self.needs[at]).collect()
    }

    fn add_lines(&mut self, position: Position, patterns: &BTreeSet<Pattern>, attributes: &str) {
        for pattern in patterns {
            self.draft.add(position, &format!("{pattern} {attributes}"));
        }
        if !patterns.is_empty() {
            self.find_unmet();
        }
    }
}
