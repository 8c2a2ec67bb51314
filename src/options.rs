//! What a conversion is to do.

use crate::kernel::Kernel;
use crate::{Encoding, Ending};

/// What to make of a CR that no LF follows.
///
/// | mode | `a\rb\r\nc\r\r\n` to LF |
/// | --- | --- |
/// | `Convert` | `a\nb\nc\n\n` |
/// | `Keep` | `a\rb\nc\r\r\n` |
/// | `Merge` | `a\nb\nc\n` |
/// | `MergeOrKeep` | `a\rb\nc\n` |
/// | `Detect` | `a\nb\nc\n` |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LoneCr {
    /// CRLF, CR and LF are each one break.
    #[default]
    Convert,
    /// A lone CR is data. Two or more CRs before an LF stay, with that LF.
    Keep,
    /// A run of CRs that touches an LF, on either side, belongs to it. Other CRs are breaks.
    Merge,
    /// A run of CRs that touches an LF belongs to it. Other CRs are data.
    MergeOrKeep,
    /// `Merge`, until the text shows that it holds CRs as data, and from there on `MergeOrKeep`.
    ///
    /// A script that starts with `#!` shows that by ending its first line in LF or CRLF, and so does
    /// [CSV](Options::csv) with its first record. A terminal log shows it by an ESC. But while every
    /// line has ended in a lone CR, the text is taken for classic Mac text, in which each CR is a
    /// break, unless its first ESC comes right after a CR.
    Detect,
}

impl LoneCr {
    /// Whether CRs that touch an LF belong to it.
    pub(crate) fn merges(self) -> bool {
        !matches!(self, LoneCr::Convert | LoneCr::Keep)
    }

    /// Whether a CR that touches no LF is data, as far as is known at the start of a text.
    pub(crate) fn keeps(self) -> bool {
        matches!(self, LoneCr::Keep | LoneCr::MergeOrKeep)
    }
}

/// What to do about the byte order mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bom {
    /// Write one if the input has one.
    #[default]
    Keep,
    /// Write one, unless the encoding is [`Legacy`](Encoding::Legacy).
    Add,
    /// Write none, except to UTF-16 or UTF-32 that has one: nothing else identifies it.
    Remove,
}

/// What a conversion is to do. An [`Ending`] alone converts into the defaults.
///
/// ```
/// use eol::{Bom, Ending, Options};
///
/// let options = Options::new(Ending::Crlf).bom(Bom::Remove).final_newline(true);
/// assert_eq!(options.convert("\u{FEFF}a\nb")?, "a\r\nb\r\n");
/// # Ok::<(), eol::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) to: Ending,
    pub(crate) lone_cr: LoneCr,
    pub(crate) unicode_breaks: bool,
    pub(crate) final_newline: bool,
    pub(crate) bom: Bom,
    pub(crate) encoding: Encoding,
    pub(crate) to_utf8: bool,
    /// Whether UTF-8 that is made from UTF-16 or UTF-32 gets a BOM, whatever `bom` says.
    pub(crate) bom_when_decoding: Option<bool>,
    pub(crate) csv: bool,
    pub(crate) kernel: Option<Kernel>,
}

impl Options {
    /// Turns every CRLF, CR and LF into `to`, and changes nothing else.
    pub const fn new(to: Ending) -> Options {
        Options {
            to,
            lone_cr: LoneCr::Convert,
            unicode_breaks: false,
            final_newline: false,
            bom: Bom::Keep,
            encoding: Encoding::Utf8,
            to_utf8: false,
            bom_when_decoding: None,
            csv: false,
            kernel: None,
        }
    }

    /// Sets what to make of a CR that no LF follows.
    pub const fn lone_cr(self, mode: LoneCr) -> Options {
        Options {
            lone_cr: mode,
            ..self
        }
    }

    /// Takes NEL, U+2028 and U+2029 as line breaks too.
    ///
    /// In bytes, that lasts only until the first one that is not valid UTF-8. Under
    /// [`LoneCr::Keep`] or [`LoneCr::MergeOrKeep`] such a break stays if it follows a CR, which it
    /// would turn into a CRLF.
    pub const fn unicode_breaks(self, yes: bool) -> Options {
        Options {
            unicode_breaks: yes,
            ..self
        }
    }

    /// Ends an unterminated last line. Empty text, a BOM alone and text that ends in CR get none.
    /// The Ctrl-Z that ends a DOS file is no part of a line, and stays last.
    pub const fn final_newline(self, yes: bool) -> Options {
        Options {
            final_newline: yes,
            ..self
        }
    }

    /// Sets what to do about the byte order mark.
    pub const fn bom(self, bom: Bom) -> Options {
        Options { bom, ..self }
    }

    /// Sets how to read input that has no BOM. The default, UTF-8, also converts legacy code pages
    /// right; name [`Encoding::Legacy`] to keep BOMs and Unicode breaks away from them.
    pub const fn encoding(self, encoding: Encoding) -> Options {
        Options { encoding, ..self }
    }

    /// Writes UTF-16 and UTF-32 input as UTF-8. Input that is malformed is an
    /// [`Error`](crate::Error).
    pub const fn to_utf8(self, yes: bool) -> Options {
        Options {
            to_utf8: yes,
            ..self
        }
    }

    /// Leaves breaks inside quoted CSV fields as they are.
    ///
    /// A quote opens a field only at the start of a line or after `,` `;` `|` or a tab, and `""`
    /// inside one is a quote. A field that never closes is an [`Error`](crate::Error) at the end.
    pub const fn csv(self, yes: bool) -> Options {
        Options { csv: yes, ..self }
    }
}

#[cfg(feature = "__internal")]
impl Options {
    /// Whether `survey` alone proves that these options leave its text as it is. `false` proves
    /// nothing.
    pub(crate) fn leave_unchanged(&self, survey: &crate::Survey) -> bool {
        survey.counts.get(self.to) == survey.counts.total()
            && (survey.final_ending.is_some() || !self.final_newline)
            && (!self.to_utf8 || survey.encoding.unit_len() == 1)
            && (self.bom == Bom::Keep || (self.bom == Bom::Add) == survey.has_bom)
            && !self.unicode_breaks
    }
}

impl From<Ending> for Options {
    fn from(to: Ending) -> Options {
        Options::new(to)
    }
}
