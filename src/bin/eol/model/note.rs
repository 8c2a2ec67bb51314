//! What the user should know about a file that did not fail.

use std::fmt;

use eol::Encoding;

use super::RuleLine;

#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    /// The file is left alone, but this line makes git change it.
    GitWouldChange(&'static RuleLine),
    /// Lone CRs stayed as data.
    KeptCrs(LoneCrs),
    /// Lone CRs became line breaks, in a file whose lines end in LF.
    ConvertedCrs(LoneCrs),
    /// A BOM comes before `#!`.
    BomBeforeShebang,
    /// The `#!` line ends in CR CR LF, and other lone CRs keep a walk from merging that.
    ExtraCrAfterShebang,
    /// A script has CRLF, and this line says to leave it alone.
    ExemptScript(&'static RuleLine),
    /// This line of `.gitattributes` and this section of `.editorconfig` name different endings.
    RulesDisagree(&'static RuleLine, &'static RuleLine),
    /// Git takes the text for binary, because it has a lone CR.
    BinaryByLoneCr,
    /// The signature of this PNG shows that its bytes were converted.
    ConvertedPng {
        is_committed: bool,
    },
    /// Every line ended in CR CR LF.
    Merged,
    /// CR CR LF was taken as two breaks.
    CouldMerge,
    UnclosedQuote {
        line: u64,
    },
    /// This many breaks in CSV cells keep another ending than the target.
    KeptCellBreaks(u64),
    BomNotAdded,
    BomNotRemoved(Encoding),
    NoUnicodeBreaks,
    /// UTF-8 was asked for, and the text is in a code page that cannot be known.
    StillLegacy,
    /// `--output` named this file, which was there already.
    Replaced(String),
}

/// What is said of a run as a whole.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum RunNote {
    Note(String),
    /// A file that the run goes by could not be read, so the run fails.
    Error(String),
}

/// The lone CRs of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoneCrs {
    pub count: u64,
    /// Every one of them touches an LF, so they are most likely debris of a conversion.
    pub all_touch_lf: bool,
}

impl LoneCrs {
    /// The advice to merge them if they all touch an LF, and else the `other` advice.
    fn merge_advice_or(&self, other: &'static str) -> &'static str {
        if self.all_touch_lf {
            "--lone-cr merge takes each as part of the ending beside it"
        } else {
            other
        }
    }
}

impl Note {
    /// Whether it tells of trouble that converting the endings does not mend.
    pub fn is_beyond_conversion(&self) -> bool {
        matches!(
            self,
            Note::RulesDisagree(..)
                | Note::BinaryByLoneCr
                | Note::ConvertedPng { .. }
                | Note::BomBeforeShebang
                | Note::ExtraCrAfterShebang
                | Note::ExemptScript(_)
        )
    }

    /// Makes this note speak for another file too, whose note is `other`.
    pub fn add(&mut self, other: &Note) {
        match (self, other) {
            (Note::KeptCrs(own), Note::KeptCrs(other))
            | (Note::ConvertedCrs(own), Note::ConvertedCrs(other)) => own.count += other.count,
            (Note::KeptCellBreaks(own), Note::KeptCellBreaks(other)) => *own += other,
            _ => {}
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Note::KeptCrs(crs) => {
                let advice = crs.merge_advice_or("--lone-cr convert makes each a line break");
                write!(f, "kept {}; {advice}", counted(crs.count, "lone CR"))
            }
            Note::ConvertedCrs(crs) => {
                let advice = crs.merge_advice_or("--lone-cr keep takes each as data");
                let breaks = if crs.count == 1 {
                    "becomes a line break"
                } else {
                    "become line breaks"
                };
                write!(f, "{} {breaks}; {advice}", counted(crs.count, "lone CR"))
            }
            Note::ExtraCrAfterShebang => f.write_str(
                "its #! line ends in CR CR LF, so the system will not run it; --lone-cr merge \
                 repairs that, and makes its other lone CRs line breaks",
            ),
            Note::BomBeforeShebang => f.write_str(
                "a BOM comes before #!, so the system will not run it; --bom remove takes that off",
            ),
            Note::ExemptScript(line) => write!(
                f,
                "a script with CRLF fails with \"bad interpreter\", and {line} says to leave it \
                 alone; eol --to lf FILE converts it all the same"
            ),
            Note::GitWouldChange(line) => write!(
                f,
                "git would change such a file's bytes when it adds it or checks it out, because \
                 of {line}; eol --init exempts them"
            ),
            Note::RulesDisagree(attribute, section) => write!(
                f,
                "the rules disagree, so editors undo what git does; change {attribute} or \
                 {section}"
            ),
            Note::BinaryByLoneCr => f.write_str(
                "a lone CR makes git take such a text file for binary, so text=auto and \
                 core.autocrlf pass over it; remove the CR, or mark the file text",
            ),
            Note::ConvertedPng { is_committed } => write!(
                f,
                "the signature of this PNG shows that it was converted as text{}, which no \
                 conversion undoes; replace it with an intact copy",
                if *is_committed {
                    " before it was committed"
                } else {
                    ""
                }
            ),
            Note::Merged => f.write_str(
                "its lines end in CR CR LF, as if converted twice; each is merged into one ending",
            ),
            Note::CouldMerge => {
                f.write_str("CR CR LF is taken as two line breaks; --lone-cr merge takes it as one")
            }
            Note::UnclosedQuote { line } => write!(
                f,
                "the quote on line {line} never closes, so this is plain text, not CSV"
            ),
            Note::KeptCellBreaks(count) => write!(
                f,
                "kept {} inside quoted cells; --no-csv converts those too",
                counted(*count, "line break")
            ),
            Note::BomNotAdded => f.write_str("no BOM is added, because the text is not Unicode"),
            Note::BomNotRemoved(encoding) => write!(
                f,
                "the BOM stays, because it identifies {encoding}; with --to-utf8 it can go"
            ),
            Note::NoUnicodeBreaks => {
                f.write_str("--unicode-breaks does not apply, because the text is not Unicode")
            }
            Note::Replaced(file) => write!(
                f,
                "its result replaced the existing file {file}; -o names the output, so to convert \
                 both files in place leave it out"
            ),
            Note::StillLegacy => f.write_str(
                "it is not UTF-8 and does not say what it is, so its characters keep their bytes; \
                 iconv -f CP1252 -t UTF-8 converts them, with its own code page for CP1252",
            ),
        }
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
