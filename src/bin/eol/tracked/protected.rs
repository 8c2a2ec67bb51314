//! The rows for a protected file whose endings differ from git's copy.
//!
//! Its bytes cannot say whether a checkout added their CRs or the file's author wrote them. So it is
//! written only on proof that nothing is lost, or on the user's answer. No size or time is evidence.

use eol::Ending;

use super::draft::Draft;
use super::{FileCopy, Tracked, digest, kind, lines, restore};
use crate::classify::{Certainty, signs};
use crate::model::git_conversion::{has_crlf, with_crlf, without_crlf};
use crate::model::{Answer, Cause, FileKind, GitStats};

/// Where the CRLF of a protected working file comes from.
pub(super) enum Crlf {
    /// It has none, git's copy has some too, or it is what git is meant to give the file.
    Right,
    /// A checkout may have added it. This is the file with git's endings and the user's edits.
    MaybeCheckout(Vec<u8>),
    /// The file was written so, and git's copy is older or has lost the CRs to `git add`.
    Own,
}

pub(super) fn trace(file: &Tracked) -> Crlf {
    let is_traced = |working: &&FileCopy| {
        working.stats.has_crlf && working.git.stores_working_bytes() && file.kind().is_protected()
    };
    let Some(working) = file.working.as_ref().filter(is_traced) else {
        return Crlf::Right;
    };
    let (Some(bytes), Some(staged)) = (file.working_bytes(), file.staged_bytes()) else {
        return if file.is_new { Crlf::Own } else { Crlf::Right };
    };
    if bytes == staged {
        return Crlf::Right;
    }
    let Some(restored) = with_endings_of_git(file, bytes, staged) else {
        return if has_crlf(staged) {
            Crlf::Right
        } else {
            Crlf::Own
        };
    };
    let stats = GitStats::from_bytes(&restored, working.stats.is_binary);
    if let Some(format) = kind::crlf_format(working.text)
        && file.kind() == FileKind::KeepsCrlf
        && !stats.has_crlf
    {
        match (&file.head, format.needs_crlf) {
            (None, _) => return Crlf::Own,
            (_, Certainty::Certainly) => return Crlf::Right,
            _ => {}
        }
    }
    // An `eol` attribute is the project's choice, and the same in every clone.
    let works_with_crlf = !kind::is_binary(working.text)
        && (working.git.eol.is_some()
            || (file.kind() == FileKind::KeepsCrlf && !file.config().is_restoring()));
    // A blob with CRLF is about to be exempted, and no checkout will add to that any more.
    let stays_converted =
        working.git.adds_cr(stats) && (!stats.has_crlf || file.config().is_restoring());
    if restored == bytes || (works_with_crlf && !working.stats.has_lone_lf && stays_converted) {
        return Crlf::Right;
    }
    Crlf::MaybeCheckout(restored)
}

/// The `working` bytes with the endings that git stores, unless they show that their CRLF is their own.
fn with_endings_of_git(file: &Tracked, working: &[u8], staged: &[u8]) -> Option<Vec<u8>> {
    let blob = file.head_bytes().unwrap_or(staged);
    if blob == working {
        return None;
    }
    // `--to committed` goes by `HEAD`, and the staged copy may have lost its CRs to `git add`.
    let is_stripped = file.config().is_restoring() && has_crlf(blob);
    let mut copies = [blob].into_iter().chain((!is_stripped).then_some(staged));
    if let Some(blob) = copies.find(|blob| with_crlf(blob) == working) {
        return Some(blob.to_vec());
    }
    // An edit of a binary file replaces it.
    if kind::is_binary(file.main().text)
        || blob.len().max(working.len()) as u64 > restore::MAX_BYTES
    {
        return None;
    }
    // A program that wrote the file anew, such as diff, starts it with LF.
    let may_be_edited = signs::starts_with_crlf(working) && !has_crlf(blob) && !has_crlf(staged);
    let has_only_other_endings =
        file.is_staged_as_committed() && without_crlf(working) == without_crlf(blob);
    (may_be_edited || has_only_other_endings).then(|| restore::endings_of(blob, working))?
}

/// The repair of a file that would be `restored` without the CRs that a checkout may have given it.
/// `as_text` is its repair as ordinary text, which stays if nobody need mind those CRs.
pub(super) fn undo_checkout(file: &Tracked, restored: Vec<u8>, as_text: Draft) -> Draft {
    let (working, kind) = (file.main(), file.kind());
    let git = file.earlier_git.unwrap_or(working.git);
    let breaks_format = kind::crlf_format(working.text).is_some() && !has_crlf(&restored);
    let is_as_checked_out = file
        .staged
        .as_ref()
        .is_some_and(|staged| git.adds_cr(staged.stats))
        && file.is_staged_as_committed()
        && file.staged_bytes().map(with_crlf).as_deref() == file.working_bytes();
    let has_proof = is_as_checked_out && !breaks_format && keeps_seal(working, &restored);
    // Only a clean-up must leave every file as a fresh clone has it.
    let is_harmless = kind == FileKind::KeepsCrlf && !file.config().is_init;
    let is_asked_for = as_text.plan.target == Some(Ending::Crlf);
    let is_listed_by_git = breaks_format && !is_asked_for && !working.git.strips_cr(working.stats);
    if is_harmless && !is_listed_by_git && !(has_proof && file.config().updates_index) {
        return as_text;
    }
    let is_flip = file.config().is_restoring() && as_text.is_finding;
    let draft = Draft {
        staged: as_text.staged.filter(|_| is_flip),
        cause: Some(Cause::Checkout(git.source())),
        is_finding: matches!(kind, FileKind::Exact | FileKind::Binary)
            || is_flip
            || (as_text.is_finding && working.is_named()),
        restores_protected: true,
        ..restore::plan(
            file.working_bytes().expect("it has been compared"),
            restored,
        )
        .into()
    };
    if has_proof { draft } else { ask(file, draft) }
}

/// Whether nothing seals the file, or the hash that is recorded for it is that of `restored`. A
/// signature is no proof.
fn keeps_seal(working: &FileCopy, restored: &[u8]) -> bool {
    let hash = || working.text.location.as_ref()?.seal.as_ref()?.hash.as_ref();
    !kind::is_sealed(working.text) || hash().is_some_and(|hash| digest::matches(hash, restored))
}

/// What becomes of the `draft` that gives a protected file the endings of git's copy, with no proof.
pub(super) fn ask(file: &Tracked, mut draft: Draft) -> Draft {
    draft.cause = Some(Cause::Ambiguous);
    draft.restores_protected = true;
    match file.answer() {
        Some(Answer::Git) => {}
        Some(Answer::Disk) => {
            draft.plan.edit = None;
            draft.staged = file
                .working_bytes()
                .and_then(|bytes| lines::with_endings_of(bytes, file));
            draft.line = lines::exemption(file);
        }
        None => {
            (draft.plan.edit, draft.staged) = (None, None);
            draft.is_question = true;
        }
    }
    draft
}
