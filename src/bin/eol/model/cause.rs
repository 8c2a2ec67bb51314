//! Why a file has the wrong endings, and what kind of command ends that.

use std::fmt;

use super::{RuleLine, Source};

/// The one cause of what is wrong with a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// An editor or another program saved it so.
    Saved,
    /// Every checkout gives it the wrong ending.
    Checkout(Source),
    /// It was checked out under a setting or a rule that has changed since.
    EarlierCheckout,
    /// It must keep its bytes, and they differ from git's in their endings. Nothing proves whether a
    /// checkout or the user made them so. `is_exempt` says that it is marked `-text`.
    Ambiguous { is_exempt: bool },
    /// Git stores it so.
    Stored,
    /// Git stores it with CRLF, though this line marks it as text.
    StoredAgainstAttribute(&'static RuleLine),
    /// Its staged copy has lost the endings that it was committed with.
    StagedFlip,
    /// It must keep its bytes, and `git add` has taken CRs out of its staged copy.
    StagedDamage,
    /// CRLF is wanted in the index, where git stores text with LF.
    Normalised(Source),
    /// Git changes its bytes, which must stay, when it adds it or checks it out.
    Damaging(Source),
    /// Its content is as git stores it, and git has recorded another size for it.
    StaleIndexEntry,
}

/// What it takes to put a file right. A later one does the work of the earlier ones too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remedy {
    /// The user must choose, and a note says between what.
    ByHand,
    /// Converting the working file.
    Convert,
    /// `--index`, which also changes or refreshes the entry in git's index.
    Index,
    /// `--index` mends it until the next checkout, and the policy of `--init` for good.
    IndexUntilCheckout,
    /// It needs a line with these attributes, and then `--index`.
    Attributes(&'static str),
}

/// What kind of file it is, as far as the harm of a wrong ending goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileKind {
    /// Git cannot convert it without damage.
    Binary,
    /// A signature, a checksum or its format depends on its exact bytes.
    Exact,
    /// It cannot work with CR, as a script cannot.
    NeedsLf,
    /// It works with CRLF, and no walk takes that out: a batch file, or one that the project says
    /// to leave alone.
    KeepsCrlf,
    Text,
    TestData,
}

impl FileKind {
    /// Whether some of its CRs or LFs must stay as they are.
    pub fn is_protected(self) -> bool {
        !matches!(self, FileKind::Text | FileKind::NeedsLf)
    }
}

/// How a suggested command must name a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    Any,
    /// By the directory that was named, which lifts its protection as test data.
    ByDirectory,
    /// Without `--index`, which would leave it alone or convert it otherwise.
    WithoutIndex,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Diagnosis {
    pub cause: Cause,
    pub remedy: Remedy,
    pub kind: FileKind,
    pub naming: Naming,
    /// The line that is the cause outranks all that `--init` can write at the top of the repository.
    pub is_beyond_policy: bool,
    /// It is protected, and has CRs that a checkout may have given it.
    pub needs_restoring: bool,
}

impl Diagnosis {
    /// The diagnosis of a file that a command may name in any way.
    pub fn new(cause: Cause, remedy: Remedy, kind: FileKind) -> Diagnosis {
        Diagnosis {
            cause,
            remedy,
            kind,
            naming: Naming::Any,
            is_beyond_policy: false,
            needs_restoring: false,
        }
    }
}

impl Cause {
    /// Its name in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Cause::Saved => "saved",
            Cause::Checkout(_) => "checkout",
            Cause::EarlierCheckout => "earlier-checkout",
            Cause::Ambiguous { .. } => "ambiguous",
            Cause::Stored => "stored",
            Cause::StoredAgainstAttribute(_) => "stored-against-attribute",
            Cause::StagedFlip => "staged-flip",
            Cause::StagedDamage => "staged-damage",
            Cause::Normalised(_) => "normalised",
            Cause::Damaging(_) => "damaging-rule",
            Cause::StaleIndexEntry => "stale-index-entry",
        }
    }

    /// Whether git's own copy is wrong, so that only a commit mends it.
    pub fn is_stored(self) -> bool {
        matches!(
            self,
            Cause::Stored | Cause::StoredAgainstAttribute(_) | Cause::Normalised(_)
        )
    }

    /// The line of attributes or the setting that makes git convert the file, if one is the cause.
    pub fn source(self) -> Option<Source> {
        match self {
            Cause::Checkout(source) | Cause::Normalised(source) | Cause::Damaging(source) => {
                Some(source)
            }
            Cause::StoredAgainstAttribute(line) => Some(Source::Rule(line)),
            _ => None,
        }
    }
}

/// Writes the cause for one file or several.
impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Saved => f.write_str("an editor or another program saved it like this"),
            Cause::Checkout(source) => {
                write!(f, "git's checkout writes it like this, because of {source}")
            }
            Cause::EarlierCheckout => f.write_str(
                "git stores other endings; it was added like this, or checked out under other settings or by another system's git"),
            Cause::Ambiguous { .. } => {
                f.write_str("changed by a checkout, or written so on purpose")
            }
            Cause::Stored => {
                f.write_str("the copy in git is like this too, so it reaches every clone")
            }
            Cause::StoredAgainstAttribute(line) => {
                write!(
                    f,
                    "git stores it with CRLF, though {line} tells git to store LF"
                )
            }
            Cause::StagedFlip => f.write_str("staged without the endings that were committed"),
            Cause::StagedDamage => f.write_str("staged without its CRs, which git add took out"),
            Cause::Normalised(source) => write!(
                f,
                ".editorconfig or --to wants CRLF, but git stores text with LF under {source}"
            ),
            Cause::Damaging(source) => write!(
                f,
                "git add or a checkout converts it as if it were ordinary text, because of {source}"
            ),
            Cause::StaleIndexEntry => f.write_str(
                "it equals what git stores, but was converted after git last looked at it",
            ),
        }
    }
}

/// Writes the cause, and what ends it where a plain conversion does not.
impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = self.cause;
        match (cause, self.kind) {
            (Cause::Checkout(_) | Cause::EarlierCheckout, FileKind::TestData) => write!(
                f,
                "test data: {cause}; if a test minds, eol --index restores it, and eol --init --index does so for good"
            ),
            (Cause::StaleIndexEntry, _) => write!(
                f,
                "{cause}, so git status lists it with an empty diff; eol --index clears that"
            ),
            (Cause::Ambiguous { .. }, FileKind::TestData) => write!(
                f,
                "test data {cause}; if a test minds, eol --check gives the commands"
            ),
            (Cause::StagedFlip, _) => {
                write!(f, "{cause}, which git add may not bring back; --index does")
            }
            _ => cause.fmt(f),
        }
    }
}
