//! Finding the CRLF in a protected working file that git's copy of the file lacks.
//!
//! The bytes cannot say whether a checkout added it or the file's author wrote it. They say only
//! whether a checkout could have. What may be done then is for [`proof`](super::proof) to decide.

use super::{Stored, Version, restore};
use crate::classify::{Certainty, signs};
use crate::model::git_conversion::{self, with_crlf, without_crlf};
use crate::model::{FileKind, GitStats};

/// Where the CRLF of a tracked, protected working file may come from, which its blob lacks.
pub enum CrlfOrigin {
    /// A checkout may have added it. This is the file with the stored endings and the user's edits.
    MaybeCheckout(Vec<u8>),
    /// The file was written so. Its blob is older, or has lost the CRs to `git add`.
    Own,
}

/// Whether the first bytes of a file allow that a checkout has given it CRs, or that `text=auto`
/// takes them out.
pub fn may_differ_by_crlf(working: &Version) -> bool {
    if working.is_narrow_text() {
        working.survey.counts.crlf > 0
    } else {
        !working.head.contains(&0) || !git_conversion::has_lone_lf(&working.head)
    }
}

/// Whether [`trace_crlf`] can find anything in the bytes of `working` and of its blobs.
pub(super) fn is_worth_tracing(working: &Version, stored: &Stored) -> bool {
    // A blob that is missing, or very large, is left to `--index`.
    let (Some(size_in_index), Some(len)) = (stored.size_in_index, stored.len) else {
        return false;
    };
    (len != working.len || size_in_index != len as u32)
        && (len <= restore::MAX_BYTES || working.context.config.takes_both_copies())
        && working.git().stores_working_bytes()
        && may_differ_by_crlf(working)
        && working.kind().is_protected()
}

/// Traces the CRLF of a working file, unless the file is untracked or unprotected, or is right as
/// it is.
pub fn trace_crlf(working: &Version, stored: &Stored) -> Option<CrlfOrigin> {
    let (bytes, staged) = (working.bytes.as_deref()?, stored.staged.as_deref()?);
    if !is_worth_tracing(working, stored) || bytes == staged {
        return None;
    }
    let (git, kind, stats) = (working.git(), working.kind(), working.git_stats);
    let committed = stored.committed.as_deref().map(Vec::as_slice);
    let Some(restored) = as_stored(bytes, staged, committed, kind) else {
        let is_own = stats.has_crlf && !GitStats::from_bytes(staged, false).has_crlf;
        return is_own.then_some(CrlfOrigin::Own);
    };
    let restored_stats = GitStats::from_bytes(&restored, stats.is_binary);
    if kind == FileKind::KeepsCrlf
        && !restored_stats.has_crlf
        && let Some(format) = working.crlf_format()
        && (format.needs_crlf == Certainty::Certainly || committed.is_none())
    {
        return committed.is_none().then_some(CrlfOrigin::Own);
    }
    let is_right_with_crlf = match kind {
        FileKind::Binary => false,
        FileKind::KeepsCrlf if !working.context.config.is_restoring() => true,
        // An `eol` attribute is the project's choice, and the same in every clone.
        _ => git.eol.is_some(),
    };
    let is_as_chosen = is_right_with_crlf && !stats.has_lone_lf && git.adds_cr(restored_stats);
    if is_as_chosen || restored == *bytes {
        return None;
    }
    Some(CrlfOrigin::MaybeCheckout(restored))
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
