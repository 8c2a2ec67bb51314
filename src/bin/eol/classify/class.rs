//! What a file is, as far as its line endings go.

use eol::{Counts, Encoding};

use crate::model::{ProtectionReason, Skip};

/// The default is ordinary text, which may have any ending.
#[derive(Clone, Default)]
pub struct Class {
    pub not_text: Option<NotText>,
    /// It passes for text in a code page, but is so short that it may as well be a binary key.
    pub may_be_key: bool,
    /// All that protects the file, strongest first.
    pub protections: Vec<Protection>,
    /// A makefile or a list of checksums may well be read by a tool that wants CRLF, so it only
    /// probably needs LF.
    pub needs_lf: Certainty,
    pub is_script: bool,
    /// Under `--to-utf8`, the other encoding that the text itself names.
    pub declared_encoding: Option<String>,
    /// A CR that touches no LF is data.
    pub holds_lone_crs: bool,
    /// Even a CR that touches an LF is data, as in the pattern `Icon\r`.
    pub holds_crs_beside_lf: bool,
    /// It starts with the signature of PNG, after the endings in that were converted.
    pub is_converted_png: bool,
}

/// Why a file is not read as text.
#[derive(Clone)]
pub struct NotText {
    pub skip: Skip,
    /// A person would call it text all the same, so to skip it leaves the job undone.
    pub is_plainly_text: bool,
    /// The encoding and the line breaks of an ordinary file that was to be read as UTF-16 or UTF-32.
    pub as_bytes: Option<(Encoding, Counts)>,
}

/// How sure it is that a file needs some ending.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    #[default]
    No,
    Probably,
    Certainly,
}

/// One thing that protects a file: a signature, a seal, being test data, or its format.
#[derive(Clone)]
pub struct Protection {
    pub reason: ProtectionReason,
    pub treatment: Treatment,
    pub when_named: WhenNamed,
    /// Whether the file keeps its CRLF whatever git stores.
    pub needs_crlf: Certainty,
    /// A checkout's CRLF seldom does harm, so it fails no check, as in test data.
    pub fails_no_check: bool,
    /// How much of the file's path is the directory that it is reported under, unless that is its
    /// own.
    pub directory_len: Option<usize>,
    /// The name that the format is known by, such as `*.patch`, if the file has one.
    pub name_pattern: Option<&'static str>,
    /// What one such file is, and what becomes of it if it gains CRLF, unless that does no harm.
    pub harm: Option<&'static str>,
}

/// What a walk must not do to a protected file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    KeepsExactBytes,
    NeverLosesCrlf,
    NeverGainsCr,
    NeverGainsBom,
    NeverGetsCrEndings,
}

/// Whether a protection holds for a named file too. A wildcard or xargs names files that nobody has
/// looked at, so it does where the file's name or content shows that the change would break it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenNamed {
    Yields,
    HoldsWithoutTarget,
    Holds,
}

impl Class {
    /// The format that needs CRLF, if it is of one.
    pub fn crlf_format(&self) -> Option<&Protection> {
        self.protections
            .iter()
            .find(|own| own.needs_crlf != Certainty::No)
    }

    pub fn is_treated_as(&self, treatment: Treatment) -> bool {
        self.protections
            .iter()
            .any(|protection| protection.treatment == treatment)
    }
}

impl Protection {
    pub(super) fn new(reason: ProtectionReason, treatment: Treatment) -> Protection {
        Protection {
            harm: match reason {
                ProtectionReason::Signed | ProtectionReason::Sealed(_) => {
                    Some("signed or checksummed, and then fails that check")
                }
                ProtectionReason::TestData { .. } => {
                    Some("test data, on which a test may then fail")
                }
                ProtectionReason::Format(..) => None,
            },
            reason,
            treatment,
            when_named: WhenNamed::Yields,
            needs_crlf: Certainty::No,
            fails_no_check: false,
            directory_len: None,
            name_pattern: None,
        }
    }

    /// Whether something records the file's exact bytes, which outranks every rule.
    pub fn is_seal(&self) -> bool {
        matches!(
            self.reason,
            ProtectionReason::Signed | ProtectionReason::Sealed(_)
        )
    }

    pub fn is_format(&self) -> bool {
        matches!(self.reason, ProtectionReason::Format(..))
    }

    pub fn is_test_data(&self) -> bool {
        matches!(self.reason, ProtectionReason::TestData { .. })
    }

    /// The files that have it, in the plural.
    pub fn files(&self) -> &'static str {
        match self.reason {
            ProtectionReason::Signed | ProtectionReason::Sealed(_) => "signed or checksummed files",
            ProtectionReason::Format(what, _) => what,
            ProtectionReason::TestData { .. } => "test data",
        }
    }
}

impl Treatment {
    /// What is said of the files, after their description.
    pub(super) fn words(self) -> &'static str {
        match self {
            Treatment::KeepsExactBytes => "stay as they are",
            Treatment::NeverLosesCrlf => "never lose CRLF",
            Treatment::NeverGainsCr => "never gain CR",
            Treatment::NeverGainsBom => "never gain a BOM",
            Treatment::NeverGetsCrEndings => "never get CR endings",
        }
    }
}
