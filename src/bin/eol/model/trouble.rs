//! What only `--explain` tells: trouble with a file that fails no check.

use eol::{Binary, Encoding, Ending};

use super::{RuleLine, Skip, counted};

#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    /// It has the ending `found` where `HEAD` has another: from this line on, or with `None` in all.
    Flip {
        found: Ending,
        line: Option<u64>,
    },
    /// Its staged copy has this ending, which neither `HEAD` nor the working file has.
    StagedFlip(Ending),
    /// An ignore file hides it from a walk, and it has CRLF that does it this harm.
    IgnoredWithCrlf(&'static str),
    /// It is not read as text. `is_plainly_text` says that a person would call it text.
    NotRead {
        skip: Skip,
        is_plainly_text: bool,
    },
    /// It is the pointer that Git LFS stores, and not the content.
    LfsPointer,
    /// It is UTF-16 or UTF-32. `is_declared` says that its own text names that encoding, as XML may.
    Wide {
        encoding: Encoding,
        is_declared: bool,
    },
    Utf8Bom,
    BomBeforeShebang,
    /// It has this many NELs, U+2028s and U+2029s.
    UnicodeBreaks(u64),
    /// It is in a legacy code page, and has no CR or LF but the byte that Latin-1 has for NEL.
    LegacyNels,
    /// It has this many CRs within lines.
    LoneCrs(u64),
    /// A format that needs CRLF has LF. This is what the files of that format are called.
    LacksCrlf(&'static str),
    /// A private key has no last newline.
    OpenKey,
    /// A record of a CSV file has a CR inside it, first in this line.
    CrInRecord(u64),
    /// This many breaks in CSV cells have a CR, where the records end in LF.
    CrInCells(u64),
    /// Git takes the text for binary, because it has a lone CR.
    BinaryByLoneCr,
    /// `eol` leaves the file alone, but this line makes git change it.
    GitWouldChange(&'static RuleLine),
    /// A script has CRLF, and this line says to leave it alone.
    ExemptScript(&'static RuleLine),
    /// This line of `.gitattributes` and this section of `.editorconfig` name different endings.
    RulesDisagree(&'static RuleLine, &'static RuleLine),
    /// The file equals git's copy, and git has recorded another size for it.
    StaleEntry,
    /// The signature of this PNG shows that its bytes were converted.
    ConvertedPng {
        is_committed: bool,
    },
}

/// What the user can do about a trouble. Each starts with the words that come before the command.
#[derive(Clone, Debug, PartialEq)]
pub enum Hint {
    /// Run `eol` with these flags on the files.
    OnFiles(&'static str, String),
    /// Run the user's own command with these flags in place of `--explain`.
    OnSamePaths(&'static str, &'static str),
    /// Run the first command on one file, and pipe the result into `eol` with these flags.
    Piped(&'static str, String, &'static str),
    /// A whole sentence.
    Words(&'static str),
}

impl Trouble {
    /// The heading of the files that have it, in which `{files}` stands for their number.
    pub fn heading(&self) -> &'static str {
        match self {
            Trouble::Flip { .. } => "The line endings of {files} differ from those in HEAD:",
            Trouble::StagedFlip(_) => "The next commit would change the line endings of {files}:",
            Trouble::IgnoredWithCrlf(_) => {
                "CRLF breaks {files} that eol --check skips because of an ignore file:"
            }
            Trouble::NotRead {
                is_plainly_text: true,
                ..
            } => "Found {files} of text that grep, git and eol take for binary:",
            Trouble::NotRead { .. } | Trouble::LfsPointer => {
                "Did not look at the line endings of {files}:"
            }
            Trouble::Wide { .. } => {
                "Found {files} that grep, git and most Unix tools take for binary:"
            }
            Trouble::Utf8Bom => {
                "Found {files} with a BOM, which many programs take for a part of the first line:"
            }
            Trouble::BomBeforeShebang => {
                "The system cannot run {files}, because a BOM comes before the #! line:"
            }
            Trouble::UnicodeBreaks(_) | Trouble::LegacyNels => {
                "Found {files} with Unicode line breaks, at which most tools start no new line:"
            }
            Trouble::LoneCrs(_) => {
                "Found {files} with a CR inside a line, which shows as ^M or hides the text before it:"
            }
            Trouble::LacksCrlf(_) => "Found {files} with LF in a format that needs CRLF:",
            Trouble::OpenKey => {
                "Found {files} with a private key and no last newline, which ssh refuses:"
            }
            Trouble::CrInRecord(_) => {
                "Found {files} with a CR inside a CSV record, where many readers split the record:"
            }
            Trouble::CrInCells(_) => {
                "Found {files} with a CR inside quoted CSV cells, which readers keep in the value:"
            }
            Trouble::BinaryByLoneCr => {
                "Git treats {files} as binary, because of a CR inside a line:"
            }
            Trouble::GitWouldChange(_) => "Git may change {files} whose exact bytes matter:",
            Trouble::ExemptScript(_) => {
                "A rule keeps the CRLF in {files}, though a script with CRLF does not run:"
            }
            Trouble::RulesDisagree(..) => {
                "Two rules give {files} different line endings, so editors undo what git does:"
            }
            Trouble::StaleEntry => "git status lists {files} whose diff is empty:",
            Trouble::ConvertedPng { .. } => "A conversion of line endings has destroyed {files}:",
        }
    }

    /// What is said beside the name of one file.
    pub fn detail(&self) -> String {
        match self {
            Trouble::Flip { found, line: None } => {
                format!("every line now ends in {found}, so git diff shows them all")
            }
            Trouble::Flip {
                found,
                line: Some(line),
            } => format!("line {line} now ends in {found}"),
            Trouble::StagedFlip(found) => {
                format!("it is staged with {found}, unlike the file on disk")
            }
            Trouble::NotRead { skip, .. } => {
                // What follows the last semicolon is advice, which `hint` gives as a command.
                let reason = skip.to_string();
                reason
                    .rsplit_once("; ")
                    .map_or(&*reason, |(why, _)| why)
                    .to_owned()
            }
            Trouble::IgnoredWithCrlf(harm) => (*harm).to_owned(),
            Trouble::LfsPointer => "a pointer; the filter of Git LFS holds the content".to_owned(),
            Trouble::Wide { encoding, .. } => format!("it is {encoding}"),
            Trouble::UnicodeBreaks(count) => format!("{count} of NEL, U+2028 or U+2029"),
            Trouble::LegacyNels => "the byte 0x85, which is NEL in Latin-1".to_owned(),
            Trouble::LoneCrs(count) | Trouble::CrInCells(count) => counted(*count, "CR"),
            Trouble::LacksCrlf(files) => format!("{files} may be misread if they have LF"),
            Trouble::CrInRecord(line) => {
                format!("line {line}; if the CR is a stray one, delete it in an editor")
            }
            Trouble::GitWouldChange(line) | Trouble::ExemptScript(line) => {
                format!("because of {line}")
            }
            Trouble::RulesDisagree(attribute, section) => format!("{attribute}, and {section}"),
            Trouble::ConvertedPng { is_committed: true } => {
                "a PNG, damaged before it was committed".to_owned()
            }
            Trouble::ConvertedPng { .. } => "a PNG".to_owned(),
            Trouble::Utf8Bom
            | Trouble::OpenKey
            | Trouble::BomBeforeShebang
            | Trouble::BinaryByLoneCr
            | Trouble::StaleEntry => String::new(),
        }
    }

    pub fn hint(&self) -> Option<Hint> {
        let on_files = |purpose, flags: &str| Hint::OnFiles(purpose, flags.to_owned());
        let if_breaks = "If they are meant as line breaks";
        Some(match self {
            Trouble::Flip { .. } => Hint::OnSamePaths(
                "If you meant that, commit it. If not",
                "--fix --to committed",
            ),
            Trouble::StagedFlip(_) => {
                Hint::OnSamePaths("To undo that", "--fix --cached --to committed")
            }
            Trouble::NotRead {
                skip,
                is_plainly_text,
            } => return hint_for_unread(skip, *is_plainly_text),
            Trouble::IgnoredWithCrlf(_) => on_files("To fix that", "--to lf"),
            Trouble::LfsPointer => Hint::Words("To fetch the content, run: git lfs pull"),
            Trouble::Wide {
                is_declared: true, ..
            } => Hint::Words(
                "Its text declares that encoding, so change the declaration if you make it UTF-8.",
            ),
            Trouble::Wide { .. } => on_files("If such a tool is to read it", "--to-utf8"),
            Trouble::Utf8Bom => on_files("If such a program is to read it", "--bom remove"),
            Trouble::BomBeforeShebang => on_files("To fix that", "--bom remove"),
            Trouble::UnicodeBreaks(_) => on_files(if_breaks, "--unicode-breaks"),
            Trouble::LegacyNels => Hint::Piped(
                if_breaks,
                "iconv -f ISO-8859-1 -t UTF-8".to_owned(),
                "--unicode-breaks",
            ),
            Trouble::LoneCrs(_) => on_files(if_breaks, "--lone-cr merge"),
            Trouble::BinaryByLoneCr => {
                Hint::Words("Remove the CR, or mark the file as text in .gitattributes.")
            }
            Trouble::GitWouldChange(_) => {
                Hint::Words("To stop that, mark such files -text in .gitattributes.")
            }
            Trouble::LacksCrlf(_) => on_files("To fix that", "--to crlf"),
            Trouble::OpenKey => on_files("To fix that", "--to lf --final-newline"),
            Trouble::CrInRecord(_) => {
                on_files("If it is meant to end the record", "--lone-cr merge")
            }
            Trouble::CrInCells(_) => on_files("If the values should have LF", "--to lf --no-csv"),
            Trouble::ExemptScript(_) => on_files("To convert in spite of the rule", "--to lf"),
            Trouble::RulesDisagree(..) => Hint::Words("Change one of the two rules."),
            Trouble::StaleEntry => Hint::OnSamePaths("To clear that", "--fix"),
            Trouble::ConvertedPng { .. } => Hint::Words("Only an intact copy can replace it."),
        })
    }
}

/// How to get at the lines of a file that is not read as text, for the reason `skip`.
fn hint_for_unread(skip: &Skip, is_plainly_text: bool) -> Option<Hint> {
    let unpacking = |command| Hint::Piped("To see the line endings inside", command, "--info");
    Some(match skip {
        Skip::Binary(Binary::Format(format @ ("gzip" | "bzip2" | "zstd"))) => {
            unpacking(format!("{format} -dc"))
        }
        Skip::Binary(Binary::Format("zip")) => unpacking("unzip -p".to_owned()),
        Skip::Binary(Binary::Format("EBCDIC")) => Hint::Piped(
            "To read it",
            "iconv -f IBM037 -t UTF-8".to_owned(),
            "--unicode-breaks",
        ),
        Skip::Binary(Binary::Format(_)) => return None,
        Skip::TwoEncodings => Hint::Words("Retype the appended lines in an editor."),
        Skip::LooksWide(encoding) if is_plainly_text => {
            let name = encoding.to_string().to_lowercase();
            Hint::OnFiles(
                "To make it UTF-8 with LF",
                format!("--encoding {name} --to-utf8"),
            )
        }
        Skip::Binary(_) | Skip::Malformed(..) if is_plainly_text => {
            Hint::OnFiles("To convert it all the same", "--force".to_owned())
        }
        _ => return None,
    })
}
