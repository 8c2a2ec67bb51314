//! Gathering the facts about one input, each when a decision asks for it.

use std::cell::{OnceCell, RefCell};
use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};
use eol::internal::{self, Tally};
use eol::{Encoding, Ending, Options, Survey, Surveyor};

use crate::classify::{self, Class, HEAD_LEN, Name, Subject};
use crate::decide::Facts;
use crate::decide::{FileContext, decide};
use crate::input::{self, Buffers, Content, Conversion, End, Out, Pumped};
use crate::model::failure::Cannot;
use crate::model::{
    Config, Decision, Edit, Extent, GitStats, Location, Origin, Request, Status, Target,
};
use crate::select::RegularFile;

/// An input that has been surveyed, and can be read again for further facts.
pub(super) struct Examined<'a> {
    survey: Survey,
    class: Class,
    name: Name<'a>,
    origin: Origin,
    request: &'a Request,
    /// How the input is read if it has no BOM.
    assumed: Encoding,
    content: RefCell<Content<'a>>,
    /// Room for the converter's output.
    scratch: RefCell<&'a mut [u8]>,
    /// The file and the path that it was reached by. A stream has neither.
    file: Option<(&'a RegularFile, &'a Path)>,
    /// What the converter met, if the input was converted as it came and only its head is left.
    live_tally: Option<Tally>,
    head: OnceCell<Vec<u8>>,
    git_stats: OnceCell<GitStats>,
    location: OnceCell<Location>,
}

impl<'a> Examined<'a> {
    /// Surveys `content`, unless its survey is `known`.
    pub(super) fn surveyed(
        context: &FileContext<'a>,
        file: Option<&'a RegularFile>,
        mut content: Content<'a>,
        scratch: &'a mut [u8],
        known: Option<Survey>,
    ) -> Result<Examined<'a>> {
        let survey = match known {
            Some(survey) => {
                content.start()?;
                survey
            }
            None => input::survey(
                &mut content,
                Surveyor::with_encoding(context.encoding()),
                context.needs_whole_survey(),
            )?,
        };
        Ok(Examined {
            survey,
            class: Class::default(),
            name: context.name,
            origin: context.origin,
            request: context.request(),
            assumed: context.encoding(),
            content: RefCell::new(content),
            scratch: RefCell::new(scratch),
            file: file.map(|file| (file, context.name.path)),
            live_tally: None,
            head: OnceCell::new(),
            git_stats: OnceCell::new(),
            location: OnceCell::new(),
        })
    }

    /// Surveys and classifies `content`.
    pub(super) fn new(
        context: &FileContext<'a>,
        file: Option<&'a RegularFile>,
        content: Content<'a>,
        scratch: &'a mut [u8],
        known: Option<Survey>,
    ) -> Result<Examined<'a>> {
        let mut facts = Examined::surveyed(context, file, content, scratch, known)?;
        facts.classify(context)?;
        Ok(facts)
    }

    pub(super) fn classify(&mut self, context: &FileContext) -> Result<()> {
        // Finding a file's seals means listing directories, which a named file can do without.
        let has_rules = context.project_rule.is_some() || context.request().wants_causes;
        self.classify_at(has_rules || self.survey.counts.cr > 0)
    }

    fn classify_at(&mut self, needs_location: bool) -> Result<()> {
        let is_text = self.survey.is_text() || self.request.force;
        let subject = Subject {
            name: self.name,
            location: if needs_location && is_text {
                self.location()
            } else {
                None
            },
            survey: &self.survey,
            origin: self.origin,
            request: self.request,
        };
        let class = classify::classify(
            &subject,
            &mut self.content.borrow_mut(),
            &mut self.scratch.borrow_mut(),
        )?;
        self.class = class;
        Ok(())
    }

    /// The facts of a stream that has been converted as it came.
    pub(super) fn of_live_stream(
        context: &FileContext<'a>,
        stream: &'a Pumped,
    ) -> Result<Examined<'a>> {
        let head = Content::of_bytes(&stream.head);
        Ok(Examined {
            live_tally: Some(stream.tally),
            ..Examined::new(context, None, head, &mut [], Some(stream.survey))?
        })
    }

    /// Writes the whole input to `out`, with `edit` if there is one.
    pub(super) fn write_to(&self, out: Out, edit: Option<&Edit>) -> Result<()> {
        let content = &mut *self.content.borrow_mut();
        match edit {
            Some(Edit::Convert(options)) => {
                Conversion::new(*options, &mut self.scratch.borrow_mut(), out).all_of(content)
            }
            Some(Edit::Restore(bytes)) => input::write(out, bytes),
            None => input::copy(content, out),
        }
    }

    /// The whole input, with `edit` if there is one.
    pub(super) fn edited(&self, edit: Option<&Edit>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes, edit)?;
        Ok(bytes)
    }

    /// Which lines have which ending.
    pub(super) fn line_ranges(&self) -> Result<String> {
        input::line_ranges::describe(&mut self.content.borrow_mut(), self.survey.encoding)
    }
}

impl Facts for Examined<'_> {
    fn survey(&self) -> &Survey {
        &self.survey
    }

    fn size(&self) -> Result<u64> {
        self.content.borrow().size()
    }

    fn head(&self) -> &[u8] {
        self.head.get_or_init(|| {
            let content = self.content.borrow();
            content.head()[..content.head().len().min(HEAD_LEN)].to_vec()
        })
    }

    fn class(&self) -> &Class {
        &self.class
    }

    fn range(&self, start: u64, len: usize) -> Result<Vec<u8>> {
        self.content.borrow_mut().range(start, len)
    }

    fn try_converting(&self, options: Options, extent: Extent) -> Result<Tally> {
        if let Some(tally) = self.live_tally {
            return Ok(tally);
        }
        if extent == Extent::ToFirstChange && internal::leaves_unchanged(&options, &self.survey) {
            return Ok(Tally::default());
        }
        input::try_converting(
            &mut self.content.borrow_mut(),
            options,
            &mut self.scratch.borrow_mut(),
            extent,
        )
    }

    fn git_stats(&self) -> Result<GitStats> {
        if let Some(stats) = self.git_stats.get() {
            return Ok(*stats);
        }
        let stats = input::git_stats(&mut self.content.borrow_mut(), &self.survey)?;
        Ok(*self.git_stats.get_or_init(|| stats))
    }

    fn is_stored_with_crlf(&self) -> bool {
        let len = self.size().unwrap_or_default();
        let has_crlf = self.survey.counts.crlf > 0;
        self.file.is_some_and(|(file, path)| {
            file.directory
                .is_stored_with_crlf(file.name(path), len, has_crlf)
        })
    }

    fn stands_in_for_link(&self) -> bool {
        self.file
            .is_some_and(|(file, path)| file.directory.stands_in_for_link(file.name(path)))
    }

    fn is_gits_own(&self) -> bool {
        self.file.is_some_and(|(file, _)| {
            file.directory.is_version_control() && !file.directory.path().ends_with("hooks")
        })
    }

    fn location(&self) -> Option<&Location> {
        let (file, path) = self.file?;
        Some(self.location.get_or_init(|| file.location(path)))
    }

    fn judge_instead(
        &self,
        bytes: &[u8],
        judge: &dyn Fn(&dyn Facts) -> Result<Decision>,
    ) -> Result<(Decision, Vec<u8>)> {
        let mut content = Content::of_bytes(bytes);
        let survey = input::survey(&mut content, Surveyor::with_encoding(self.assumed), true)?;
        let mut scratch = self.scratch.borrow_mut();
        let mut facts = Examined {
            survey,
            class: Class::default(),
            content: RefCell::new(content),
            scratch: RefCell::new(&mut scratch),
            head: OnceCell::new(),
            git_stats: OnceCell::new(),
            location: self.location.clone(),
            ..*self
        };
        facts.classify_at(true)?;
        let decision = judge(&facts)?;
        let result = facts.edited(decision.edit.as_ref())?;
        Ok((decision, result))
    }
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
    let context = FileContext::plain(&config, Origin::Named, path);
    let facts = Examined::new(
        &context,
        None,
        Content::new(&file, End::Unknown, buffer),
        scratch,
        None,
    )?;
    let decision = decide(&context, &facts)?;
    if let Status::Skipped(skip) = decision.status {
        bail!("it has no line ending to go by: {skip}");
    }
    decision.target.context("it has no line ending to go by")
}
