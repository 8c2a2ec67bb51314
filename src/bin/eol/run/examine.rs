//! Examining one version of a file: from its bytes to the plain value that a decision takes.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use eol::internal::{Change, Found};
use eol::{Ending, Survey, Surveyor, internal};

use super::decoding;
use crate::classify::{self, HEAD_LEN, Subject};
use crate::decide::{self, FileContext, Version, Wanted};
use crate::input::{self, Buffers, Content, End, Extent, Pumped};
use crate::model::failure::Cannot;
use crate::model::{
    CommittedEndings, Config, Edit, Endings, Location, Origin, Request, Skip, Status, Target,
    TextAttribute,
};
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
        let is_settled = is_plainly_binary(version);
        let Version {
            context, survey, ..
        } = &*version;
        // Finding a file's seals means listing directories, which a named file can do without.
        let needs_location = context.project_rule.is_some()
            || context.request().wants_causes
            || survey.counts.cr > 0;
        if let Some(file) = self.file
            && needs_location
            && !is_settled
        {
            version.location = Some(file.location(context.name.path));
        }
        self.classify(version, scratch)?;
        if is_settled {
            return Ok(());
        }
        version.len = self.content.size()?;
        if may_be_converted_by_git(version) {
            self.read_git_stats(version)?;
        }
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
        self.try_conversion(version, scratch)
    }

    fn classify(&mut self, version: &mut Version, scratch: &mut [u8]) -> Result<()> {
        let subject = Subject {
            name: version.context.name,
            location: version.location.as_ref(),
            survey: &version.survey,
            head: &version.head,
            origin: version.context.origin,
            config: version.context.config,
        };
        version.class = classify::classify(&subject, &mut self.content, scratch)?;
        Ok(())
    }

    /// Finds what git sees in the bytes, which may take another pass over all of them.
    pub(super) fn read_git_stats(&mut self, version: &mut Version) -> Result<()> {
        version.git_stats = input::git_stats(&mut self.content, &version.survey)?;
        Ok(())
    }

    /// Tries the wanted conversion, to find its first change. Fails if the conversion would.
    pub(super) fn try_conversion(
        &mut self,
        version: &mut Version,
        scratch: &mut [u8],
    ) -> Result<()> {
        let Version {
            context, survey, ..
        } = &*version;
        let request = context.request();
        let has_one_ending = matches!(
            context.committed.endings,
            CommittedEndings::Nothing | CommittedEndings::Ending(_)
        );
        let mut first_change = None;
        let wanted = Wanted::settle(version);
        if version.why_not_read().is_none() && has_one_ending && !context.may_only_undo_checkout() {
            let options = wanted.options(version);
            // Counting may have found the quotes balanced, but a Unicode break after a kept CR starts no field.
            let may_fail = (request.to_utf8 && !survey.is_text())
                || (context.is_csv() && request.unicode_breaks)
                || (request.csv.is_some() && version.unclosed_quote.is_some());
            if version.decoding.is_needed() {
                if may_fail && version.code_page().is_some() {
                    let edit = Edit::Convert(options, version.code_page());
                    input::write_edited(
                        &mut self.content,
                        Some(&edit),
                        scratch,
                        &mut std::io::sink(),
                    )?;
                }
                first_change = Some(Change {
                    line: 1,
                    found: Found::WideEncoding,
                });
            } else if may_fail || !internal::leaves_unchanged(&options, survey) {
                let extent = if may_fail {
                    Extent::Whole
                } else {
                    Extent::ToFirstChange
                };
                first_change = input::try_converting(&mut self.content, options, scratch, extent)?
                    .first_change;
            }
        }
        version.first_change = first_change;
        if let (Some(_), Some(file)) = (first_change, self.file) {
            version.breaks_git = breaks_git(version, file, wanted.to);
        }
        Ok(())
    }
}

/// Whether `version` is binary, and nothing that git does or the run asks could matter to it.
pub(super) fn is_plainly_binary(version: &Version) -> bool {
    let context = &version.context;
    let request = context.request();
    !version.survey.is_text()
        && !request.force
        && !request.explains
        && !request.lacks_byte_order
        && !context.config.promises_all_text()
        && !context.config.takes_both_copies()
        && !may_be_converted_by_git(version)
        && !decide::may_differ_by_crlf(version)
}

fn may_be_converted_by_git(version: &Version) -> bool {
    match version
        .context
        .project_rule
        .and_then(|rule| rule.git.conversion())
    {
        Some(TextAttribute::Set) => true,
        Some(TextAttribute::Auto) => version.is_narrow_text() || !version.head.contains(&0),
        None => false,
    }
}

/// Why git itself would be hurt if `version`, which is of `file`, were given the ending `to`.
fn breaks_git(version: &Version, file: &RegularFile, to: Ending) -> Option<Skip> {
    let (context, directory) = (&version.context, &file.directory);
    // For a named file under `--to`, the index is read only if the file has no line ending, as is
    // true of the plain file that git checks a symbolic link out as.
    let may_be_link = context.has_rules() || version.survey.counts.total() == 0;
    if context.config.use_rules
        && !context.is_index_blob
        && may_be_link
        && directory.stands_in_for_link(file.name(context.name.path))
    {
        return Some(Skip::LinkStandIn);
    }
    // A shell's `*` in a bare repository names `HEAD` and `packed-refs`.
    let is_gits_own = || directory.is_version_control() && !directory.path().ends_with("hooks");
    (to != Ending::Lf && !context.request().force && is_gits_own()).then_some(Skip::GitsOwn)
}

/// Examines a version that is held in memory, of the file at `location`.
pub(super) fn in_memory<'c>(
    context: FileContext<'c>,
    location: Option<Location>,
    bytes: Arc<Vec<u8>>,
    scratch: &mut [u8],
) -> Result<Version<'c>> {
    let mut source = Source {
        content: Content::of_bytes(&bytes),
        file: None,
    };
    let survey = source.survey(&context)?;
    let mut version = Version {
        location,
        ..Version::surveyed(context, survey)
    };
    source.examine(&mut version, scratch)?;
    version.bytes = Some(bytes);
    Ok(version)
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
    version.first_change = stream.tally.first_change;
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
    let version = source.version(FileContext::plain(&config, Origin::Named, path), scratch)?;
    let plan = decide::decide_version(&version);
    if let Status::Skipped(skip) = plan.status {
        bail!("it has no line ending to go by: {skip}");
    }
    plan.target.context("it has no line ending to go by")
}
