//! Finding the CRLF in a protected working file that git's copy of the file lacks.
//!
//! The bytes cannot say whether a checkout added it or the file's author wrote it. They say only
//! whether a checkout could have. What may be done then is for [`proof`](super::proof) to decide.

use anyhow::Result;

use super::Facts;
use super::{FileContext, kind, protections, restore};
use crate::classify::{Certainty, signs};
use crate::model::git_conversion::{with_crlf, without_crlf};
use crate::model::{FileKind, GitStats, Stored};

/// Where the CRLF of a tracked, protected working file may come from, if its blob lacks that.
pub enum Crlf {
    /// The file is untracked or unprotected, or is right as it is.
    NothingToUndo,
    /// A checkout may have added it. This is the file with the stored endings and the user's edits.
    MaybeCheckout(Vec<u8>),
    /// The file was written so. Its blob is older, or has lost the CRs to `git add`.
    Own,
}

/// Traces the CRLFs of a working file, unless a conversion may take them out.
pub fn trace_crlf(context: &FileContext, facts: &dyn Facts, stored: &dyn Stored) -> Result<Crlf> {
    let git = &context.rule().git;
    // What git stores of a file with a filter or another encoding is not the working file.
    if git.filter.is_some() || git.is_reencoded || !may_differ_by_crlf(facts) {
        return Ok(Crlf::NothingToUndo);
    }
    let Some(size_in_index) = stored.size_in_index() else {
        return Ok(Crlf::NothingToUndo);
    };
    let kind = kind::classify(context, facts)?;
    let is_right_with_crlf = match kind {
        FileKind::NeedsLf | FileKind::Text => return Ok(Crlf::NothingToUndo),
        FileKind::Binary => false,
        // An `eol` attribute is the project's choice, and the same in every clone.
        FileKind::Exact | FileKind::TestData => git.eol.is_some(),
        FileKind::LeftAlone => git.eol.is_some() || !context.config.is_restoring(),
    };
    // A blob that is missing, or very large, is left to `--index`.
    let working_size = facts.size()?;
    let is_worth_reading = stored.size().is_ok_and(|size| {
        (size != working_size || size_in_index != size as u32)
            && (size <= restore::MAX_BYTES || context.config.takes_both_copies())
    });
    if !is_worth_reading {
        return Ok(Crlf::NothingToUndo);
    }
    let Ok(staged) = stored.bytes() else {
        return Ok(Crlf::NothingToUndo);
    };
    let stats = facts.git_stats()?;
    let working = facts.range(0, (2 * staged.len()).max(restore::MAX_BYTES as usize) + 1)?;
    if working == staged {
        return Ok(Crlf::NothingToUndo);
    }
    let committed = stored.committed();
    let Some(restored) = as_stored(&working, staged, committed, kind) else {
        let is_own = stats.has_crlf && !GitStats::from_bytes(staged, false).has_crlf;
        return Ok(if is_own {
            Crlf::Own
        } else {
            Crlf::NothingToUndo
        });
    };
    let restored_stats = GitStats::from_bytes(&restored, stats.is_binary);
    if kind == FileKind::LeftAlone
        && !restored_stats.has_crlf
        && let Some(format) = protections::crlf_format(context, facts)
        && (format.needs_crlf == Certainty::Certainly || committed.is_none())
    {
        return Ok(committed.map_or(Crlf::Own, |_| Crlf::NothingToUndo));
    }
    let is_as_chosen = is_right_with_crlf && !stats.has_lone_lf && git.adds_cr(restored_stats);
    Ok(if is_as_chosen || restored == working {
        Crlf::NothingToUndo
    } else {
        Crlf::MaybeCheckout(restored)
    })
}

/// Whether the first facts about a file allow that a checkout has given it CRs, or that
/// `text=auto` takes them out.
fn may_differ_by_crlf(facts: &dyn Facts) -> bool {
    let survey = facts.survey();
    if survey.is_text() && survey.encoding.unit_len() == 1 {
        survey.counts.crlf > 0
    } else {
        !facts.head().contains(&0) || !GitStats::from_bytes(facts.head(), true).has_lone_lf
    }
}

/// `working` with the endings that git stores, unless its bytes show that its CRLF is its own.
fn as_stored(
    working: &[u8],
    staged: &[u8],
    committed: Option<&[u8]>,
    kind: FileKind,
) -> Option<Vec<u8>> {
    if committed == Some(working) {
        return None;
    }
    let mut blobs = committed.into_iter().chain([staged]);
    if let Some(blob) = blobs.find(|blob| with_crlf(blob) == working) {
        return Some(blob.to_vec());
    }
    // An edit of a binary file replaces it.
    let blob = committed.unwrap_or(staged);
    if kind == FileKind::Binary || blob.len().max(working.len()) as u64 > restore::MAX_BYTES {
        return None;
    }
    // A program that wrote the file anew, such as diff, starts it with LF.
    let has_crlf = |text| GitStats::from_bytes(text, false).has_crlf;
    let may_be_edited = signs::starts_with_crlf(working) && !has_crlf(blob) && !has_crlf(staged);
    let has_only_other_endings =
        committed == Some(staged) && without_crlf(working) == without_crlf(blob);
    if may_be_edited || has_only_other_endings {
        restore::endings_of(blob, working)
    } else {
        None
    }
}
