//! An input that is to be treated as text, with its endings counted.

use std::borrow::Cow;

use anyhow::Result;
use eol::{Encoding, Ending, LoneCr, Survey, internal};

use super::formats::{self, Format, Sample, Treatment};
use super::plan::{self, Plan};
use super::{FileContext, git, not_text, protections, signs};
use crate::model::{
    CommittedEndings, EndingRule, Endings, Extent, Facts, Origin, RuleLine, Target,
};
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
    /// Takes the endings from the survey, unless CSV cells or lone CRs call for a closer count.
    pub(super) fn new(context: &'a FileContext, facts: &'a dyn Facts) -> Result<TextFile<'a>> {
        let mut file = TextFile::surveyed(context, facts);
        // The cells of a file that has nothing to convert make no difference.
        let cells_matter = context.is_csv()
            && (context.request.csv.is_some()
                || !internal::leaves_unchanged(&Plan::settle(&file)?.options(&file), file.survey));
        if cells_matter || file.survey.counts.cr > 0 {
            file.count_endings()?;
        }
        Ok(file)
    }

    /// Like [`TextFile::new`], but tells cells from breaks whether or not the file would change.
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
        let options = plan::options(self.context.request, Ending::Lf, self.survey.encoding)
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

    /// Whether this is a script, which gets LF though a catch-all asks for CRLF. A walked one that has LF
    /// already is left alone by its protection, and a named one yields only to git's own rule.
    pub(super) fn outranks_catch_all(&self) -> bool {
        let context = self.context;
        let Some((EndingRule::Ending(Ending::Crlf), line)) = context.rule.ending_rule() else {
            return false;
        };
        let is_at_risk = match context.origin {
            Origin::Named => context.rule.git.eol.is_some(),
            _ => self.survey.counts.crlf > 0,
        };
        let is_general = |location| !protections::is_specific(line, location);
        line.is_catch_all()
            && context.target().is_none()
            && is_at_risk
            && self.is_script()
            && self.facts.location().is_some_and(is_general)
    }

    /// The project's rule that decides the file's endings, if one does.
    pub(super) fn deciding_rule(&self) -> Result<Option<(EndingRule, &'static RuleLine)>> {
        if let Some(line) = git::must_be_stored_with_lf(self)? {
            return Ok(Some((EndingRule::Ending(Ending::Lf), line)));
        }
        let context = self.context;
        let Some((rule, line)) = context
            .rule
            .ending_rule()
            .filter(|_| !self.outranks_catch_all())
        else {
            return Ok(None);
        };
        let yields_to_target = match (rule, context.target()) {
            (EndingRule::Unset, Some(_)) => true,
            (EndingRule::Ending(ending), Some(target)) => {
                context.request.overrule && target != Target::Ending(ending)
            }
            _ => false,
        };
        // A file's own history says more of it than a rule for all files does. A clone exempts a file
        // for itself so as to have it as it was committed.
        let is_exempt_here = rule == EndingRule::LeaveAlone && line.is_private();
        let yields_to_history = context.committed.endings != CommittedEndings::Nothing
            && (line.is_catch_all() || is_exempt_here || context.origin == Origin::Named);
        Ok((!yields_to_target && !yields_to_history).then_some((rule, line)))
    }
}
