//! Choosing few patterns that cover the files which need a line, and no file that the line would
//! harm.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::need::Need;
use crate::tracked::patterns::Pattern;

/// A pattern that no rule or protection suggests must stand for this many files.
const MIN_FOR_GROUP: usize = 3;
/// A pattern that also covers bystanders must stand for this many files.
const MIN_WITH_BYSTANDERS: usize = 10;

/// What a line would mean for a file that does not need it.
pub(super) enum Tolerance {
    Harmless,
    /// It is no source code, so the line may cover it if that saves many lines.
    Bystander,
    /// A later line must make an exception for it, which pays only for a minority.
    Exception,
    Harmed,
}

#[derive(Default)]
struct Coverage {
    wanted: usize,
    bystanders: usize,
    exceptions: usize,
    is_harmful: bool,
}

impl Coverage {
    fn is_allowed(&self) -> bool {
        let is_worth_bystanders =
            self.wanted >= MIN_WITH_BYSTANDERS && self.wanted > 2 * self.bystanders;
        !self.is_harmful
            && self.exceptions <= self.wanted
            && (self.bystanders == 0 || is_worth_bystanders)
    }
}

/// Patterns that cover each of `wanting`, and of `all` the files only those that tolerate it.
/// Unless `may_widen`, none is for all that a directory holds.
pub(super) fn patterns(
    wanting: &[&Need],
    all: &[Need],
    may_widen: bool,
    tolerance: impl Fn(&Need) -> Tolerance,
) -> BTreeSet<Pattern> {
    if wanting.is_empty() {
        return BTreeSet::new();
    }
    let mut coverage: HashMap<Pattern, Coverage> = HashMap::new();
    for need in wanting {
        let candidates: HashSet<_> = need
            .patterns
            .iter()
            .chain(&Pattern::groups(&need.path))
            .map(Pattern::folded)
            .collect();
        for pattern in candidates {
            coverage.entry(pattern).or_default().wanted += 1;
        }
    }
    let wanted_paths: HashSet<_> = wanting.iter().map(|need| &need.path).collect();
    for need in all
        .iter()
        .filter(|need| !need.is_placeholder && !wanted_paths.contains(&need.path))
    {
        for pattern in Pattern::covering(&need.path.to_ascii_lowercase()) {
            if let Some(coverage) = coverage.get_mut(&pattern)
                && !coverage.is_harmful
            {
                match tolerance(need) {
                    Tolerance::Harmless => {}
                    Tolerance::Bystander => coverage.bystanders += 1,
                    Tolerance::Exception => coverage.exceptions += 1,
                    Tolerance::Harmed => coverage.is_harmful = true,
                }
            }
        }
    }

    let of = |pattern: &Pattern| &coverage[&pattern.folded()];
    let best = |need: &Need| {
        let own = need
            .patterns
            .iter()
            .find(|pattern| of(pattern).is_allowed())
            .cloned();
        if need.is_placeholder || matches!(own, Some(Pattern::End(_) | Pattern::Name(_))) {
            return own;
        }
        // A group must save lines over the file's own pattern. Of equal ones, the first is
        // narrowest.
        let least = own
            .as_ref()
            .map_or(MIN_FOR_GROUP, |own| of(own).wanted + MIN_FOR_GROUP);
        let groups = Pattern::groups(&need.path)
            .into_iter()
            .filter(|pattern| may_widen || !matches!(pattern, Pattern::Directory(_)))
            .filter(|pattern| of(pattern).is_allowed() && of(pattern).wanted >= least);
        groups
            .min_by_key(|pattern| std::cmp::Reverse(of(pattern).wanted))
            .or(own)
            .or(Some(Pattern::File(need.path.clone())))
    };
    // The broadest come first, and a file that one of them covers needs no other.
    let mut choices: Vec<_> = wanting
        .iter()
        .filter_map(|need| Some((best(need)?, need)))
        .collect();
    choices.sort_by_cached_key(|(pattern, _)| {
        (
            std::cmp::Reverse(coverage.get(&pattern.folded()).map_or(0, |own| own.wanted)),
            pattern.clone(),
        )
    });
    let mut chosen = BTreeSet::new();
    for (pattern, need) in choices {
        if !Pattern::covering(&need.path)
            .iter()
            .any(|own| chosen.contains(own))
        {
            chosen.insert(pattern);
        }
    }
    chosen
}
