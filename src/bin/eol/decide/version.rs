//! One text that has been examined: a file, a stream, or another version of a file.

use eol::{Binary, Bom, Encoding, Survey};

use super::FileContext;
use crate::classify::{Certainty, Class, Treatment, test_data};
use crate::model::code_page::CodePage;
use crate::model::test_directories::DirectoryKinds;
use crate::model::{BomChoice, Endings, Handling, Location, RuleLine, Skip};

/// All that was found in one version of a file.
#[derive(Clone)]
pub struct Version<'a> {
    pub context: FileContext<'a>,
    pub survey: Survey,
    pub class: Class,
    pub decoding: Decoding,
    /// Where it lies and what seals it. A stream lies nowhere.
    pub location: Option<Location>,
    pub len: u64,
    /// The first few thousand bytes.
    pub head: Vec<u8>,
    /// The endings outside CSV cells.
    pub endings: Endings,
    /// The line of a quote that never closes, in a file that was to be read as CSV.
    pub unclosed_quote: Option<u64>,
}

/// What `--to-utf8` must do to a text, before its endings are converted.
#[derive(Clone)]
pub enum Decoding {
    /// It is Unicode already, or may stay as it is.
    NotNeeded,
    /// This code page was named, but the text is valid UTF-8, and more than ASCII.
    AlreadyUtf8(CodePage),
    From(CodePage),
    /// It cannot be made UTF-8, for this reason.
    Impossible(String),
}

impl Decoding {
    pub const NO_CODE_PAGE: &str = "it is not UTF-8, and --to-utf8 cannot know its code page; name \
        that, as in --encoding windows-1252";

    pub fn is_needed(&self) -> bool {
        matches!(self, Decoding::From(_) | Decoding::Impossible(_))
    }
}

impl<'a> Version<'a> {
    /// A version of which only the survey is known. That is enough for most, which are
    /// [plain LF](FileContext::accepts_plain_lf) or binary.
    pub fn surveyed(context: FileContext<'a>, survey: Survey) -> Version<'a> {
        Version {
            context,
            survey,
            class: Class::default(),
            decoding: Decoding::NotNeeded,
            location: None,
            len: 0,
            head: Vec::new(),
            endings: Endings::in_survey(&survey),
            unclosed_quote: None,
        }
    }

    /// Why it is not read as text, if it is not. `--force` converts all that is named, and in a walk
    /// all that is not known to be binary.
    pub fn why_not_read(&self) -> Option<&Skip> {
        let skip = &self.class.not_text.as_ref()?.skip;
        let yields_to_force = match skip {
            Skip::NotWide(_) | Skip::NoByteOrder => false,
            Skip::Binary(Binary::Format(_)) | Skip::KnownBinary(_) | Skip::TwoEncodings => {
                self.context.handling != Handling::Careful
            }
            _ => true,
        };
        if self.context.request().force && yields_to_force {
            return None;
        }
        Some(skip)
    }

    /// Whether it may be a short binary file, and nobody has said that it is text. To ask `--explain`
    /// about a file does not say that.
    pub fn is_taken_for_key(&self) -> bool {
        self.class.may_be_key
            && (self.context.handling == Handling::Careful || self.context.request().explains)
            && !self.context.request().force
    }

    /// Whether it is text whose CR and LF are single bytes, as most tools expect.
    pub fn is_narrow_text(&self) -> bool {
        self.survey.is_text() && self.survey.encoding.unit_len() == 1
    }

    /// Whether it is such text, and has CRLF.
    pub fn has_crlf(&self) -> bool {
        self.is_narrow_text() && self.survey.counts.crlf > 0
    }

    /// Whether breaks inside quoted fields are data. If only its name said CSV, a quote that never
    /// closes makes it plain text.
    pub fn is_csv(&self) -> bool {
        self.context.is_csv()
            && (self.unclosed_quote.is_none() || self.context.request().csv.is_some())
    }

    /// Whether `--to-utf8` asks for another encoding than it has.
    pub(super) fn becomes_utf8(&self) -> bool {
        self.decoding.is_needed()
            || (self.context.request().to_utf8 && self.survey.encoding.unit_len() > 1)
    }

    /// What it is to be decoded from.
    pub fn code_page(&self) -> Option<CodePage> {
        match self.decoding {
            Decoding::From(code_page) => Some(code_page),
            _ => None,
        }
    }

    /// The encoding that the converter gets it in.
    pub(super) fn encoding(&self) -> Encoding {
        if self.code_page().is_some() {
            Encoding::Utf8
        } else {
            self.survey.encoding
        }
    }

    /// What is to become of its BOM. No rule gives one to a file that it would break, such as a script.
    pub fn bom(&self) -> Option<Bom> {
        let is_broken = self.class.is_treated_as(Treatment::NeverGainsBom);
        match (self.context.request().bom, self.context.bom) {
            (Some(BomChoice::Rules), Some(Bom::Add)) if is_broken || self.len == 0 => None,
            (_, bom) => bom,
        }
    }

    /// Whether it is of a format that cannot work with CR, such as a script.
    pub fn needs_lf(&self) -> bool {
        self.class.needs_lf != Certainty::No
    }

    /// Whether it is a script, and the rule that speaks of its endings is one for all files.
    pub fn is_script_under_catch_all(&self) -> bool {
        let is_general =
            |(_, line): (_, &RuleLine)| line.is_catch_all() && !self.is_singled_out_by(line);
        self.class.is_script && self.context.rule().ending_rule().is_some_and(is_general)
    }

    /// Whether `line` names files like this one, and is no catch-all.
    pub fn is_singled_out_by(&self, line: &RuleLine) -> bool {
        let Some(location) = &self.location else {
            return false;
        };
        let kinds = DirectoryKinds::along(&location.path, location.top_len, line.directory_len);
        // `*.cs` is about source code, and not about `Api.approved.cs`.
        let is_about_other_files = test_data::expected_output_marker(location.name())
            .is_some_and(|marker| memchr::memmem::find(line.pattern.as_bytes(), marker).is_none());
        !is_about_other_files
            && !test_data::is_in_editorconfig_fixture(line, location)
            && (!line.is_catch_all() || kinds.test.is_some() || kinds.data.is_some())
    }
}
