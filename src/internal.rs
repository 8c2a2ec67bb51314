//! What the `eol` program, its tests and its benchmarks need beyond the public API.
//!
//! None of this is covered by semver: it changes with the program.

pub use crate::kernel::Kernel;
pub use crate::kernel::rewrite::Breaks;
pub use crate::kernel::scan::{Controls, Flaw, FlawKind, Watch};
pub use crate::tally::{Change, Found, Tally};
use crate::{Converter, Options, Survey, Surveyor};

/// Converts on `kernel`, in place of the best one.
pub fn converting_on(kernel: Kernel, options: Options) -> Options {
    Options { kernel: Some(kernel), ..options }
}

/// Surveys on `kernel`, in place of the best one.
pub fn surveying_on(kernel: Kernel, mut surveyor: Surveyor) -> Surveyor {
    surveyor.kernel = kernel;
    surveyor
}

/// Converts as dos2unix does: text whose BOM the caller has taken off, at `breaks` alone, and with
/// two endings for one if `twice`.
pub fn converting_as_dos2unix(breaks: Breaks, twice: bool, options: Options) -> Options {
    Options { breaks, twice, past_bom: true, ..options }
}

/// Surveys as dos2unix does: text whose BOM the caller has taken off, for the flaws in `watch` alone.
pub fn surveying_as_dos2unix(watch: Watch, mut surveyor: Surveyor) -> Surveyor {
    (surveyor.watch, surveyor.past_bom) = (watch, true);
    surveyor
}

/// What `converter` has met so far.
pub fn tally(converter: &Converter) -> &Tally {
    converter.stages.tally()
}

/// Makes `finish` write what is held back and no more, because the text goes on elsewhere.
pub fn cut_short(converter: &mut Converter) {
    converter.stages.is_cut_short = true;
}

/// How many bytes from the start are known to come before any flaw.
pub fn sound_len(surveyor: &Surveyor) -> u64 {
    surveyor.sound_len()
}

/// The first place that cannot be text.
pub fn flaw(survey: &Survey) -> Option<Flaw> {
    survey.flaw
}

/// How many LFs follow two CRs.
pub fn cr_cr_lf(survey: &Survey) -> u64 {
    survey.cr_cr_lf
}

/// Whether there are control characters that terminals and old editors do not put in text.
pub fn has_controls(survey: &Survey) -> bool {
    survey.has_controls
}
