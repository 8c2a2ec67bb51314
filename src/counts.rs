//! How many of each ending a text has.

use crate::{Ending, Survey};

/// How many of each ending a text has. A CRLF counts as neither a CR nor an LF.
///
/// ```
/// let counts = eol::Counts::of("a\r\nb\nc\n");
/// assert_eq!((counts.lf, counts.crlf, counts.cr), (2, 1, 0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Counts {
    /// LFs that follow no CR.
    pub lf: u64,
    /// CRLFs.
    pub crlf: u64,
    /// CRs that no LF follows.
    pub cr: u64,
}

impl Counts {
    /// Counts the endings of a whole text. For one in pieces, use a [`Surveyor`](crate::Surveyor).
    pub fn of(text: impl AsRef<[u8]>) -> Counts {
        Survey::of(text).counts
    }

    /// The count of one ending.
    pub fn get(self, ending: Ending) -> u64 {
        match ending {
            Ending::Lf => self.lf,
            Ending::Crlf => self.crlf,
            Ending::Cr => self.cr,
        }
    }

    /// The count of all endings.
    pub fn total(self) -> u64 {
        self.lf.saturating_add(self.crlf).saturating_add(self.cr)
    }

    /// Whether there is more than one kind of ending.
    pub fn is_mixed(self) -> bool {
        self.dominant()
            .is_some_and(|ending| self.get(ending) < self.total())
    }

    /// The most frequent ending, if there is any. A tie goes to CRLF, then LF.
    pub fn dominant(self) -> Option<Ending> {
        // Of equal elements, `max_by_key` gives the last.
        let most = [Ending::Cr, Ending::Lf, Ending::Crlf]
            .into_iter()
            .max_by_key(|&ending| self.get(ending));
        most.filter(|&ending| self.get(ending) > 0)
    }
}
