//! What the `eol` program, its tests and its benchmarks need beyond the public API.
//!
//! None of this is covered by semver: it changes with the program.

pub use crate::kernel::Kernel;
pub use crate::tally::{Change, Found, Tally};
use crate::{Converter, Options, Survey, Surveyor, signature};

/// The conversions of dos2unix, unix2dos, mac2unix and unix2mac.
pub mod dos2unix {
    pub use crate::dos2unix::{Controls, Filter, Flaw, FlawKind, Output, Rules, Summary, Tool};
}

/// Converts on `kernel`, in place of the best one.
pub fn converting_on(kernel: Kernel, options: Options) -> Options {
    Options {
        kernel: Some(kernel),
        ..options
    }
}

/// Sets whether UTF-8 that is made from UTF-16 or UTF-32 gets a BOM. Other text follows
/// [`Options::bom`].
pub fn bom_when_decoding(options: Options, has_bom: Option<bool>) -> Options {
    Options {
        bom_when_decoding: has_bom,
        ..options
    }
}

/// Surveys on `kernel`, in place of the best one.
pub fn surveying_on(kernel: Kernel, mut surveyor: Surveyor) -> Surveyor {
    surveyor.kernel = kernel;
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

/// How many bytes from the start are known to come before anything that proves the text binary.
pub fn text_len(surveyor: &Surveyor) -> u64 {
    surveyor.text_len()
}

/// The offset at which the text proves binary, if it does.
pub fn binary_from(survey: &Survey) -> Option<u64> {
    survey.binary_from
}

/// How many LFs follow two CRs.
pub fn cr_cr_lf(survey: &Survey) -> u64 {
    survey.cr_cr_lf
}

/// Whether `survey` alone proves that `options` change nothing, which spares a second pass.
pub fn leaves_unchanged(options: &Options, survey: &Survey) -> bool {
    options.leave_unchanged(survey)
}

/// Whether a text that starts with `head` may be of a format that [`Survey`] takes for binary.
pub fn may_have_signature(head: &[u8]) -> bool {
    signature::recognise(&head[..head.len().min(signature::HEAD)], true)
        != signature::Signature::None
}
