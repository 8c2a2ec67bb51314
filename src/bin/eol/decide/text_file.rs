//! An input that is to be treated as text, with its endings counted.

use anyhow::Result;
use eol::{Ending, LoneCr, Survey};

use super::{Facts, FileContext, options};
use crate::classify::{Certainty, Class};
use crate::model::{Endings, Extent, GitStats};

pub(super) struct TextFile<'a> {
    pub(super) context: &'a FileContext<'a>,
    pub(super) facts: &'a dyn Facts,
    pub(super) survey: &'a Survey,
    pub(super) class: &'a Class,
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
            class: facts.class(),
            endings: Endings::in_survey(survey),
            unclosed_quote: None,
        }
    }

    fn count_endings(&mut self) -> Result<()> {
        let options = options::requested(self.context.request(), Ending::Lf, self.survey.encoding)
            .lone_cr(LoneCr::Detect)
            .csv(self.is_csv());
        match self.facts.try_converting(options, Extent::Whole) {
            Ok(tally) => self.endings = Endings::met_by(&tally),
            Err(error) => match error.downcast_ref() {
                // Only its name said CSV, so it is plain text after all.
                Some(&eol::Error::UnclosedQuote { line, .. })
                    if self.context.request().csv.is_none() =>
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

    /// Whether the text is of a format that cannot work with CR, such as a script.
    pub(super) fn needs_lf(&self) -> bool {
        self.class.needs_lf != Certainty::No
    }

    /// What git sees in the endings that a walk keeps as data, if there are any.
    pub(super) fn endings_that_are_data(&self) -> Result<Option<GitStats>> {
        let all = self.survey.counts;
        let breaks = self.endings.counts;
        // Git would take one CR off a CR CR LF at each `git add`.
        if self.endings.cr_cr_lf > 0 && self.class.holds_crs_beside_lf {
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
