//! Choosing the patterns for one kind of line.

use std::collections::{BTreeSet, HashMap};

use super::need::{Line, Need};
use crate::tracked::patterns::Pattern;

/// For each of the files `wanting` this `line`, its first pattern that harms none of `all` the files.
pub(super) fn patterns(line: Line, wanting: &[&Need], all: &[Need]) -> BTreeSet<Pattern> {
    // How many files want each pattern, or `None` once it is known to harm one.
    let mut wanted_by: HashMap<Pattern, Option<usize>> = HashMap::new();
    for pattern in wanting.iter().flat_map(|need| need.patterns()) {
        *wanted_by
            .entry(pattern.folded())
            .or_default()
            .get_or_insert(0) += 1;
    }
    for need in all.iter().filter(|need| !need.tolerates(line)) {
        for pattern in Pattern::covering(&need.path.to_ascii_lowercase()) {
            wanted_by.entry(pattern).and_modify(|count| *count = None);
        }
    }
    let is_fit = |pattern: &Pattern| match (pattern, wanted_by[&pattern.folded()]) {
        // One file says nothing of the others that will be added beside it.
        (Pattern::KindInDirectory(..), Some(count)) => count > 1,
        (_, count) => count.is_some(),
    };
    let own_path = |need: &Need| (!need.is_placeholder).then(|| Pattern::File(need.path.clone()));
    let mut choices: Vec<_> = wanting
        .iter()
        .filter_map(|need| {
            Some((
                need.patterns().find(is_fit).or_else(|| own_path(need))?,
                &need.path,
            ))
        })
        .collect();
    // The widest come first, and a file that one of them covers needs no other.
    choices.sort_unstable();
    let mut chosen = BTreeSet::new();
    for (pattern, path) in choices {
        if !Pattern::covering(path)
            .iter()
            .any(|own| chosen.contains(own))
        {
            chosen.insert(pattern);
        }
    }
    chosen
}
