//! What a decision may ask about the bytes of one input.

use anyhow::Result;
use eol::internal::{self, Tally};
use eol::{Counts, LoneCr, Survey};

use super::GitRule;

/// What git's index has for a working file. Nothing is looked up or read until it is asked for.
pub trait Stored {
    /// The size that the working file had when git last looked, less any multiple of 4 GiB, or 0.
    /// An untracked file has none.
    fn size_in_index(&self) -> Option<u32>;

    /// Whether git has struck that size out, because it found that the untouched file no longer
    /// matches its blob.
    fn is_known_modified(&self) -> bool;

    /// Whether the file is untracked, in a repository that tracks others.
    fn is_new(&self) -> bool;

    /// Whether `--index` would take the file: it is reached by no link and has no merge conflict.
    fn can_be_staged(&self) -> bool;

    /// What the working tree's attributes say of a staged copy.
    fn working_rule(&self) -> Option<GitRule>;

    /// The size of the blob.
    fn size(&self) -> Result<u64>;

    fn bytes(&self) -> Result<&[u8]>;

    /// The blob that `HEAD` has under the file's name, if it has one that can be read.
    fn committed(&self) -> Option<&[u8]>;

    /// What git did to the file before the attributes that are being written, if any are.
    fn earlier_rule(&self) -> Option<GitRule>;
}

/// How much of the input a trial conversion must cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    ToFirstChange,
    Whole,
}

/// The endings of a text, in enough detail to tell what each lone-CR mode makes of them.
#[derive(Clone, Copy, Default)]
pub struct Endings {
    pub counts: Counts,
    /// The CRLFs that follow a CR.
    pub cr_cr_lf: u64,
    /// The lone CRs in runs that touch an LF.
    touching_crs: u64,
    /// The other lone CRs that [`LoneCr::Detect`] finds to be data.
    detected_crs: u64,
}

impl Endings {
    /// The endings that `survey` counted. It knows no CSV cells, nor which CRs touch an LF.
    pub fn in_survey(survey: &Survey) -> Endings {
        Endings {
            counts: survey.counts,
            cr_cr_lf: internal::cr_cr_lf(survey),
            touching_crs: 0,
            detected_crs: 0,
        }
    }

    /// The endings that a conversion met. Only one under [`LoneCr::Detect`] tells all the
    /// kinds of lone CR apart.
    pub fn met_by(tally: &Tally) -> Endings {
        let mut counts = tally.breaks;
        counts.cr += tally.merged_crs + tally.kept_crs;
        Endings {
            counts,
            cr_cr_lf: tally.cr_cr_lf,
            touching_crs: tally.merged_crs,
            detected_crs: tally.kept_crs,
        }
    }

    /// How many LFs there are, alone or after a CR.
    pub fn lfs(&self) -> u64 {
        self.counts.lf + self.counts.crlf
    }

    /// How many lone CRs stay as data under `mode`.
    pub fn kept_crs(&self, mode: LoneCr) -> u64 {
        match mode {
            LoneCr::Keep => self.counts.cr,
            LoneCr::MergeOrKeep => self.counts.cr - self.touching_crs,
            LoneCr::Detect => self.detected_crs,
            _ => 0,
        }
    }

    /// The endings that are line breaks under `mode`.
    pub fn breaks(&self, mode: LoneCr) -> Counts {
        let mut breaks = self.counts;
        breaks.cr -= self.kept_crs(mode);
        match mode {
            LoneCr::Convert => {}
            LoneCr::Keep => breaks.crlf -= self.cr_cr_lf,
            _ => breaks.cr -= self.touching_crs,
        }
        breaks
    }
}
