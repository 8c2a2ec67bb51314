//! Why a file is left alone, and what overrides that.

use std::fmt;

use eol::{Binary, Encoding};

use super::{EndingRule, Protected, RuleLine};

#[derive(Clone, Debug, PartialEq)]
pub enum Skip {
    Binary(Binary),
    /// It is binary, and of a kind that converting would destroy, such as "a picture".
    KnownBinary(&'static str),
    /// It is UTF-16 or UTF-32 by its BOM or by request, and is not valid as such.
    Malformed(Encoding, Binary),
    /// It is binary, but would be text in this encoding.
    LooksWide(Encoding),
    /// The file was to be read in this encoding, but is ordinary text.
    NotWide(Encoding),
    /// It was to be read as UTF-16, and neither a BOM nor the user says in which byte order.
    NoByteOrder,
    /// It starts as UTF-8 or the like, and goes on as UTF-16.
    TwoEncodings,
    /// It is short, is not UTF-8, and does not look like text.
    MayBeKey,
    /// This rule says to leave it alone.
    Rule(&'static RuleLine),
    /// This rule names another ending than the one that was asked for.
    OtherEnding(&'static RuleLine),
    /// A walk was to read it in this encoding, in which it spells no words.
    MayBeData(Encoding),
    /// This rule names another encoding than UTF-8, which was asked for.
    OtherCharset(&'static RuleLine),
    /// It would become UTF-8, and says itself that it has this encoding.
    DeclaresEncoding(String),
    Protected(Box<Protected>),
    /// The target is CR, and it has CRs to keep.
    KeptCrs,
    /// It is UTF-16 or UTF-32, which this `text=auto` does not reach.
    BinaryToGit(Encoding, &'static RuleLine),
    /// Its encoding or its BOM would change, and git decodes it as this line says.
    EncodedForGit(&'static RuleLine),
    /// It holds the target of what git tracks as a symbolic link.
    LinkStandIn,
    /// It is one of git's own files, and would gain CR.
    GitsOwn,
    CommittedMixed,
    /// It is stored through a filter, so git's copy of it is not its text.
    Filtered,
    Unmerged,
    /// Git's index has several entries for it, which differ only in letter case.
    CaseTwins,
    /// It is a symbolic link that was named under `--index`.
    NamedLink,
    PassedOver(PassedOver),
    /// It is a temporary file that a killed run left behind.
    Leftover,
    /// It is the finished copy of a `--write-through` that did not complete.
    WriteThroughCopy,
    /// A directory: a submodule, or a repository nested in another.
    Repository,
}

/// Why a walk does not take a file, whatever the file holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PassedOver {
    Backup,
    /// This line of an ignore file matches it, or a directory above it.
    Ignored(&'static RuleLine),
    VersionControl,
    /// `--exclude` matches it, or `--include` does not.
    Globs,
    Link,
    /// It is a FIFO, a socket or a device.
    Special,
}

impl Skip {
    /// The reason for a file that the `rule` in `line` keeps from its target.
    pub fn by_rule(rule: EndingRule, line: &'static RuleLine) -> Skip {
        match rule {
            EndingRule::Ending(_) => Skip::OtherEnding(line),
            EndingRule::LeaveAlone | EndingRule::Unset => Skip::Rule(line),
        }
    }

    /// Whether the file cannot be read as text.
    pub fn is_binary(&self) -> bool {
        matches!(
            self,
            Skip::Binary(_)
                | Skip::KnownBinary(_)
                | Skip::Malformed(..)
                | Skip::LooksWide(_)
                | Skip::NoByteOrder
                | Skip::TwoEncodings
        )
    }
}

/// Writes the reason, and what overrides it.
impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Skip::Binary(Binary::Format("EBCDIC")) => f.write_str(
                "binary: it looks like EBCDIC; iconv -f IBM037 -t UTF-8 makes text of it",
            ),
            Skip::Binary(why @ Binary::Format(_)) => write!(f, "binary: {why}"),
            Skip::KnownBinary(kind) => write!(f, "binary: it is {kind}"),
            Skip::Binary(why) => write!(f, "binary: {why}; if it is text, name it with --force"),
            Skip::Malformed(encoding, why) => {
                write!(f, "malformed {encoding}: {why}; --force converts it")
            }
            Skip::LooksWide(encoding) => {
                let name = encoding.to_string().to_lowercase();
                write!(
                    f,
                    "it looks like {encoding} without a BOM; --encoding {name} reads it"
                )
            }
            Skip::NotWide(encoding) => write!(
                f,
                "it has no zero byte, so it is not {encoding}; to convert it as ordinary text, name it and leave out --encoding"
            ),
            Skip::NoByteOrder => f.write_str(
                "it has no BOM to tell its byte order; pass --encoding utf-16le or --encoding utf-16be",
            ),
            Skip::TwoEncodings => f.write_str(
                "it is partly UTF-16 and partly ordinary text; appending with >> does that, so retype the appended lines in an editor",
            ),
            Skip::MayBeKey => f.write_str(
                "it is short and not UTF-8, so it may be a binary key; if it is text, name it to convert it",
            ),
            Skip::MayBeData(encoding) => write!(f, "it has no words in {encoding}, so it may be binary; if it is text, name it to convert it"),
            Skip::Rule(line) => write!(
                f,
                "by the rule {line}; name it with --to to convert it"
            ),
            Skip::OtherEnding(line) | Skip::OtherCharset(line) => write!(f, "by the rule {line}; --overrule converts it"),
            Skip::DeclaresEncoding(name) => write!(
                f,
                "it declares the encoding {name}; change that declaration to UTF-8 first, or its readers would misread it"
            ),
            Skip::Protected(protected) => f.write_str(&protected.explained_in_full()),
            Skip::KeptCrs => f.write_str(
                "its lone CRs could not be told from CR endings; --lone-cr merge converts it",
            ),
            Skip::BinaryToGit(encoding, source) => write!(
                f,
                "git takes {encoding} for binary; so it is not reached by {source}; name it to convert it"
            ),
            Skip::EncodedForGit(line) => write!(
                f,
                "git decodes it; see {line}; remove that working-tree-encoding first, or git would store other characters"
            ),
            Skip::LinkStandIn => f.write_str(
                "git tracks it as a symbolic link, and it holds the target; --no-rules converts it",
            ),
            Skip::CommittedMixed => f.write_str(
                "it was committed with mixed endings; those cannot be restored in UTF-16, with CR endings, or in a very large file or edit; --to dominant gives it one ending",
            ),
            Skip::GitsOwn => {
                f.write_str("it is one of git's own files, which git cannot read with CR in them")
            }
            Skip::Filtered => f.write_str(
                "git stores it through a filter; a run that takes only the working file reads it",
            ),
            Skip::Unmerged => {
                f.write_str("it has a merge conflict; stage it once that is resolved")
            }
            Skip::PassedOver(PassedOver::Ignored(line)) => {
                write!(f, "it is ignored by {line}; --no-ignore takes it")
            }
            Skip::PassedOver(PassedOver::Backup) => {
                f.write_str("it is a backup; name it to convert it")
            }
            Skip::Leftover => f.write_str(
                "it is a temporary file of eol; delete it if no other run is going on",
            ),
            Skip::WriteThroughCopy => f.write_str(
                "it is the whole result of an interrupted --write-through; check the file that it \
                 was made from before you delete it",
            ),
            Skip::PassedOver(PassedOver::Globs) => {
                f.write_str("--exclude matches it, or --include does not")
            }
            Skip::PassedOver(PassedOver::Special) => f.write_str("it is not a regular file"),
            Skip::PassedOver(PassedOver::Link) => {
                f.write_str("it is a symbolic link; --follow converts its target")
            }
            Skip::CaseTwins => f.write_str(
                "git tracks several files whose names differ only in letter case; the disk holds only one, so rename the others with git mv",
            ),
            Skip::NamedLink => {
                f.write_str("it is a symbolic link, which --index does not follow; name its target")
            }
            Skip::Repository => f.write_str("it is a repository of its own; run eol inside it"),
            Skip::PassedOver(PassedOver::VersionControl) => {
                f.write_str("it belongs to version control; name a file in it to convert that")
            }
        }
    }
}
