//! The endings of a text, counted closely.

use eol::internal::{self, Tally};
use eol::{Counts, LoneCr, Survey};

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

/// How much of the input a trial conversion must cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    ToFirstChange,
    Whole,
}
