//! What a conversion has met so far.

use crate::{Counts, Ending};

/// What a conversion has met so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The endings that were line breaks: not those in CSV cells, nor kept or merged CRs.
    pub breaks: Counts,
    /// The LFs outside CSV cells that follow two CRs.
    pub cr_cr_lf: u64,
    /// The lone CRs that were merged into the LF which they touch.
    pub merged_crs: u64,
    /// The lone CRs that were kept as data, while others were merged.
    pub kept_crs: u64,
    /// Unicode breaks that were converted.
    pub unicode_breaks: u64,
    /// Lines ended, those within CSV cells too.
    pub lines: u64,
    /// The first place where the output differs from the input.
    pub first_change: Option<Change>,
}

impl Tally {
    /// Records a change on the current line.
    pub(crate) fn note(&mut self, found: Found) {
        self.first_change.get_or_insert(Change {
            line: self.lines + 1,
            found,
        });
    }
}

/// A place where the output differs from the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// Its line, from 1.
    pub line: u64,
    /// What the input has there.
    pub found: Found,
}

/// What the input has where it is changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// Another ending.
    Ending(Ending),
    /// A CR that is merged into the LF beside it.
    ExtraCr,
    /// NEL, U+2028 or U+2029.
    UnicodeBreak,
    /// A last line with no ending.
    NoEnding,
    /// A BOM.
    Bom,
    /// No BOM.
    NoBom,
    /// UTF-16 or UTF-32.
    WideEncoding,
}
