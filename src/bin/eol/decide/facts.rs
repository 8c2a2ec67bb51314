//! What a decision may ask about the bytes of one input.

use anyhow::Result;
use eol::internal::Tally;
use eol::{Options, Survey};

use crate::classify::Class;
use crate::model::{Decision, Extent, GitStats, Location};

/// The facts about one input. Only the survey is made beforehand: every other fact is gathered when
/// it is asked for, so none can be missing and most files need no other.
pub trait Facts {
    fn survey(&self) -> &Survey;

    /// How many bytes the input has.
    fn size(&self) -> Result<u64>;

    /// The first few thousand bytes.
    fn head(&self) -> &[u8];

    fn class(&self) -> &Class;

    /// Up to `len` bytes from the offset `start`.
    fn range(&self, start: u64, len: usize) -> Result<Vec<u8>>;

    /// What the converter meets in the input under `options`. Its output is thrown away.
    fn try_converting(&self, options: Options, extent: Extent) -> Result<Tally>;

    /// What git sees in the bytes.
    fn git_stats(&self) -> Result<GitStats>;

    /// Whether the copy in git's index has CRLF.
    fn is_stored_with_crlf(&self) -> bool;

    /// Whether the file only holds the target of what git tracks as a symbolic link.
    fn stands_in_for_link(&self) -> bool;

    /// Whether the file lies in a git directory, and is no hook.
    fn is_gits_own(&self) -> bool;

    /// Where the file lies and what seals it. A stream lies nowhere.
    fn location(&self) -> Option<&Location>;

    /// What `judge` would decide if the input held `bytes`, and those bytes after that decision.
    fn judge_instead(
        &self,
        bytes: &[u8],
        judge: &dyn Fn(&dyn Facts) -> Result<Decision>,
    ) -> Result<(Decision, Vec<u8>)>;
}
