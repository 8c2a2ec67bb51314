//! Examining one text: from its bytes to the plain value that a decision takes.

use std::cell::RefCell;
use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};
use eol::internal::Change;
use eol::{Ending, Options, Survey, Surveyor};

use super::decoding;
use crate::classify::{self, HEAD_LEN, Subject};
use crate::decide::{FileContext, Goal, Version, decide};
use crate::input::{self, Buffers, Content, End, Pumped};
use crate::model::failure::Cannot;
use crate::model::{Config, Endings, Extent, Handling, Plan, Request, Status, Target};
use crate::select::RegularFile;

/// The bytes of one version, and where they come from.
pub(super) struct Source<'a> {
    pub(super) content: Content<'a>,
    /// A stream has none.
    pub(super) file: Option<&'a RegularFile>,
}

impl Source<'_> {
    /// Reads the version once, or until it proves binary.
    pub(super) fn survey(&mut self, context: &FileContext) -> Result<Survey> {
        let surveyor = Surveyor::with_encoding(context.encoding());
        input::survey(&mut self.content, surveyor, context.needs_whole_survey())
    }

    /// Surveys the version with this `context`, and examines it.
    pub(super) fn version<'c>(
        &mut self,
        context: FileContext<'c>,
        scratch: &mut [u8],
    ) -> Result<Version<'c>> {
        let survey = self.survey(&context)?;
        let mut version = Version::surveyed(context, survey);
        self.examine(&mut version, scratch)?;
        Ok(version)
    }

    /// Adds all else that a decision needs to the surveyed `version`. `scratch` is room for the
    /// converter's output.
    pub(super) fn examine(&mut self, version: &mut Version, scratch: &mut [u8]) -> Result<()> {
        let head = self.content.head();
        version.head = head[..head.len().min(HEAD_LEN)].to_vec();
        let Version {
            context, survey, ..
        } = &*version;
        let request = context.request();
        // Nothing more need be known of a binary file that is only passed over.
        let is_settled = !survey.is_text()
            && version.location.is_none()
            && !(request.force || request.lacks_byte_order || context.config.promises_all_text());
        // Finding a file's seals means listing directories, which a named file can do without.
        let needs_location = context.project_rule.is_some() || survey.counts.cr > 0;
        if let Some(file) = self.file
            && needs_location
            && !is_settled
        {
            version
                .location
                .get_or_insert_with(|| file.location(context.name.path));
        }
        self.classify(version, scratch)?;
        if is_settled {
            return Ok(());
        }
        version.len = self.content.size()?;
        if version.survey.is_text() || version.why_not_read().is_none() {
            let Version {
                context, survey, ..
            } = &*version;
            let has_unicode_breaks = context.request().unicode_breaks;
            (version.endings, version.unclosed_quote) = input::count_endings(
                &mut self.content,
                survey,
                context.is_csv(),
                has_unicode_breaks,
                scratch,
            )?;
        }
        version.decoding = decoding::find(version, &mut self.content)?;
        Ok(())
    }

    /// The plan for the examined `version`, by the request and the project's rules.
    pub(super) fn decide(&mut self, version: &Version, scratch: &mut [u8]) -> Result<Plan> {
        decide(version, Goal::ASKED, &trial_on(&mut self.content, scratch))
    }

    /// Surveys and examines the text with this `context`, and decides on it.
    pub(super) fn plan(&mut self, context: FileContext, scratch: &mut [u8]) -> Result<Plan> {
        let version = self.version(context, scratch)?;
        self.decide(&version, scratch)
    }

    fn classify(&mut self, version: &mut Version, scratch: &mut [u8]) -> Result<()> {
        let subject = Subject {
            name: version.context.name,
            location: version.location.as_ref(),
            survey: &version.survey,
            head: &version.head,
            handling: version.context.handling,
            config: version.context.config,
        };
        version.class = classify::classify(&subject, &mut self.content, scratch)?;
        Ok(())
    }
}

/// Lends the decision a trial of the converter on `content`.
pub(super) fn trial_on(
    content: &mut Content,
    scratch: &mut [u8],
) -> impl Fn(Options, Extent) -> Result<Option<Change>> {
    let lent = RefCell::new((content, scratch));
    move |options, extent| {
        let (content, scratch) = &mut *lent.borrow_mut();
        Ok(input::try_converting(content, options, scratch, extent)?.first_change)
    }
}

/// Examines a stream that has been converted as it came, and of which only the head is left.
pub(super) fn live_stream<'c>(context: FileContext<'c>, stream: &Pumped) -> Result<Version<'c>> {
    let mut version = Version {
        head: stream.head.clone(),
        ..Version::surveyed(context, stream.survey)
    };
    Source {
        content: Content::of_bytes(&stream.head),
        file: None,
    }
    .classify(&mut version, &mut [])?;
    if version.context.is_csv() || stream.survey.counts.cr > 0 {
        version.endings = Endings::met_by(&stream.tally);
    }
    Ok(version)
}

/// The ending that `--to dominant` would give the named file at `path`.
pub fn dominant_ending(path: &Path, request: &Request) -> Result<Ending> {
    let mut buffers = Buffers::new();
    let (buffer, scratch) = buffers.split();
    let file = input::spool(File::open(path).context(Cannot::Read)?, scratch)?;
    let config = Config::from(Request {
        target: Some(Target::Dominant),
        csv: None,
        only_describes: true,
        ..request.clone()
    });
    let mut source = Source {
        content: Content::new(&file, End::Unknown, buffer),
        file: None,
    };
    let plan = source.plan(
        FileContext::plain(&config, Handling::AsAsked, path),
        scratch,
    )?;
    if let Status::Skipped(skip) = plan.status {
        bail!("it has no line ending to go by: {skip}");
    }
    plan.target.context("it has no line ending to go by")
}
