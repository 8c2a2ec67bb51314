//! An input that is to be treated as text, with its endings counted.

use std::borrow::Cow;

use anyhow::Result;
use eol::{Encoding, Ending, LoneCr, Survey};

use super::formats::{self, Format, Sample, Treatment};
use super::{FileContext, not_text, options, signs};
use crate::model::{Endings, Extent, Facts, GitStats};
use crate::sys;

pub(super) struct TextFile<'a> {
    pub(super) context: &'a FileContext<'a>,
    pub(super) facts: &'a dyn Facts,
    pub(super) survey: &'a Survey,
    /// The endings outside CSV cells.
    pub(super) endings: Endings,
    /// The line of a quote that never closes, in a file that was taken for CSV by its name.
    pub(super) unclosed_quote: Option<u64>,
}

impl<'a> TextFile<'a> {
    /// Counts the endings closely if there are CSV cells or lone CRs to tell from line breaks.
    pub(super) fn counted(context: &'a FileContext, facts: &'a dyn Facts) -> Result<TextFile<'a>> {
        let mut file = TextFile::surveyed(context, facts);
        if context.is_csv() || file.survey.counts.cr > 0 {
            file.count_endings()?;
        }
        Ok(file)
    }

    /// Takes the endings from the survey alone.
    pub(super) fn surveyed(context: &'a FileContext, facts: &'a dyn Facts) -> TextFile<'a> {
        let survey = facts.survey();
        TextFile {
            context,
            facts,
            survey,
            endings: Endings::in_survey(survey),
            unclosed_quote: None,
        }
    }

    fn count_endings(&mut self) -> Result<()> {
        let options = options::requested(self.context.request, Ending::Lf, self.survey.encoding)
            .lone_cr(LoneCr::Detect)
            .csv(self.is_csv());
        match self.facts.try_converting(options, Extent::Whole) {
            Ok(tally) => self.endings = Endings::met_by(&tally),
            Err(error) => match error.downcast_ref() {
                // Only its name said CSV, so it is plain text after all.
                Some(&eol::Error::UnclosedQuote { line, .. })
                    if self.context.request.csv.is_none() =>
                {
                    self.unclosed_quote = Some(line);
                    self.count_endings()?;
                }
                _ => return Err(error),
            },
        }
        Ok(())
    }

    /// Whether breaks inside quoted fields are data.
    pub(super) fn is_csv(&self) -> bool {
        self.context.is_csv() && self.unclosed_quote.is_none()
    }

    /// The start of the text without its BOM, with one byte for each code unit.
    pub(super) fn narrowed_head(&self) -> Cow<'_, [u8]> {
        let encoding = self.survey.encoding;
        // Legacy bytes may follow the BOM of UTF-8.
        let bom = if encoding == Encoding::Legacy {
            Encoding::Utf8.bom()
        } else {
            encoding.bom()
        };
        let head = self.facts.head();
        not_text::narrowed(head.strip_prefix(bom).unwrap_or(head), encoding)
    }

    pub(super) fn is_treated_as(&self, treatment: Treatment) -> bool {
        self.is_of_format(|format, _| format.treatment == treatment)
    }

    /// Whether its name or its place says that its lone CRs are data.
    pub(super) fn holds_lone_crs(&self) -> bool {
        self.is_of_format(|format, _| format.holds_lone_crs())
    }

    /// Whether the text is of a format that cannot work with CR, such as a script.
    pub(super) fn never_gains_cr(&self) -> bool {
        self.is_treated_as(Treatment::NeverGainsCr)
    }

    pub(super) fn is_script(&self) -> bool {
        self.is_of_format(|format, _| format.is_script())
    }

    pub(super) fn is_broken_by_crlf(&self) -> bool {
        self.is_of_format(Format::is_broken_by_crlf)
    }

    /// Whether the text is sure to be of `format`, which needs CRLF. Other formats share extensions
    /// such as `.cmd` and `.vcf`.
    pub(super) fn is_sure_to_need_crlf(&self, format: &Format) -> bool {
        let head = self.narrowed_head();
        let is_batch = self.context.has_extension(&["bat"])
            || (self.context.has_extension(&["cmd", "btm"]) && signs::has_batch_command(&head));
        let shows_format =
            |own: &Format, sample: &Sample| own.what == format.what && own.fits_content(sample);
        !head.starts_with(b"#!") && (is_batch || self.is_of_format(shows_format))
    }

    pub(super) fn has_format(&self) -> bool {
        self.is_of_format(|format, _| format.treatment.protects())
    }

    fn is_of_format(&self, test: impl Fn(&Format, &Sample) -> bool) -> bool {
        let sample = Sample {
            name: sys::last_name(self.context.real_path).as_encoded_bytes(),
            location: self.facts.location(),
            head: &self.narrowed_head(),
            has_phrase: false,
        };
        formats::matching(&sample).any(|format| test(format, &sample))
    }

    /// What git sees in the endings that a walk keeps as data, if there are any.
    pub(super) fn endings_that_are_data(&self) -> Result<Option<GitStats>> {
        let all = self.survey.counts;
        let breaks = self.endings.counts;
        // Git would take one CR off a CR CR LF at each `git add`.
        if self.endings.cr_cr_lf > 0 && self.is_treated_as(Treatment::HoldsCrsBesideLf) {
            return self.facts.git_stats().map(Some);
        }
        if all.lf + all.crlf == breaks.lf + breaks.crlf {
            return Ok(None);
        }
        // Only the breaks in CSV cells must stay.
        Ok(Some(GitStats {
            has_crlf: all.crlf > breaks.crlf,
            has_lone_lf: all.lf > breaks.lf,
            ..self.facts.git_stats()?
        }))
    }
}
