//! The one rule for a CR that no LF follows, which is what `--lone-cr auto` means.

use eol::{Ending, LoneCr};

use super::{Goal, Version};
use crate::model::Handling;

/// The mode for a stream, which has no name and cannot be looked through first. A named file of no
/// known kind gets it too, and so comes out the same.
pub(super) const BY_CONTENT: LoneCr = LoneCr::Detect;

/// The mode for `file`: the one that was asked for, or else the rule's.
pub(super) fn mode(file: &Version, goal: Goal) -> LoneCr {
    let Version {
        context, endings, ..
    } = file;
    if let Some(mode) = context.request().lone_cr {
        return mode;
    }
    if let Goal::Earlier(Ending::Cr) = goal {
        return LoneCr::Convert;
    }
    if context.handling == Handling::Stream || endings.counts.cr == 0 || endings.lfs() == 0 {
        return BY_CONTENT;
    }
    // Giving a file its endings back must not touch the lone CRs that it had then, unless
    // it has been converted twice since.
    let is_restored = goal.is_earlier();
    if file.class.holds_crs_beside_lf || (is_restored && endings.cr_cr_lf < endings.lfs()) {
        return LoneCr::Keep;
    }
    if context.handling == Handling::Careful || is_restored || file.class.holds_lone_crs {
        return LoneCr::MergeOrKeep;
    }
    BY_CONTENT
}
