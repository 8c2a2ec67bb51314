//! The survey and the decision. Converting, `--check`, `--dry-run` and `--info` all come through
//! here, so they cannot disagree.
//!
//! Whether and where a file changes is never worked out a second way: the converter is tried on it.

use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail};
use eol::internal::{self, Tally};
use eol::{Binary, Bom, Counts, Encoding, Ending, LoneCr, Options, Survey, Surveyor};

use crate::content::{self, Buffers, CANNOT_READ, Content};
use crate::conversion::Conversion;
use crate::outcome::{Note, Origin, Outcome, Skip, Status};
use crate::rule::{Rule, Verdict, has_extension};

/// What the user asked to have written.
#[derive(Clone)]
pub struct Request {
    /// `None` leaves it to the rules.
    pub target: Option<Target>,
    /// `None` is `auto`.
    pub lone_cr: Option<LoneCr>,
    pub unicode_breaks: bool,
    pub final_newline: bool,
    pub bom: Bom,
    pub encoding: Option<Encoding>,
    pub to_utf8: bool,
    /// `None` goes by the file's name.
    pub csv: Option<bool>,
    pub force: bool,
    /// Read binary files to their end, because their counts are reported.
    pub wants_counts: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Ending(Ending),
    Dominant,
}

impl Request {
    /// The options for text in `encoding`, but for CSV.
    pub fn options(&self, to: Ending, mode: LoneCr, encoding: Encoding) -> Options {
        let is_unicode = encoding != Encoding::Legacy;
        Options::new(to)
            .lone_cr(mode)
            .encoding(encoding)
            .unicode_breaks(self.unicode_breaks && is_unicode)
            .final_newline(self.final_newline)
            .bom(self.bom)
            .to_utf8(self.to_utf8)
    }

    /// What was asked and cannot be done to this text.
    pub fn refusals(&self, survey: &Survey) -> impl Iterator<Item = Note> {
        let is_legacy = survey.encoding == Encoding::Legacy;
        let needs_bom = survey.has_bom && survey.encoding.unit_len() > 1 && !self.to_utf8;
        [
            (self.bom == Bom::Add && is_legacy && !survey.has_bom).then_some(Note::BomNotAdded),
            (self.bom == Bom::Remove && needs_bom).then_some(Note::BomNotRemoved(survey.encoding)),
            (self.unicode_breaks && is_legacy).then_some(Note::NoUnicodeBreaks),
        ]
        .into_iter()
        .flatten()
    }
}

/// Fills in `outcome`, and returns how to convert the file if it is to change.
pub fn decide(
    request: &Request,
    rule: &Rule,
    content: &mut Content,
    scratch: &mut [u8],
    outcome: &mut Outcome,
) -> Result<Option<Options>> {
    let origin = outcome.origin;
    let assumed = request.encoding.or(rule.encoding);
    let survey =
        survey(content, Surveyor::with_encoding(assumed.unwrap_or_default()), request.wants_counts || request.force)?;
    outcome.survey = Some(survey);
    let not_wide = if assumed.is_some() && origin != Origin::Stream { not_wide(content, &survey)? } else { None };
    if let Some(skip) = not_wide.or_else(|| not_text(&survey, content.head()).filter(|_| !request.force)) {
        outcome.status = Status::Skipped(skip);
        return Ok(None);
    }

    let wanted = match (request.target, &rule.verdict) {
        (Some(target), _) => target,
        (None, Verdict::Ending(ending, _)) => Target::Ending(*ending),
        (None, _) => Target::Ending(Ending::Lf),
    };
    let final_newline = request.final_newline || (request.target.is_none() && rule.final_newline);
    let mode = request.lone_cr.unwrap_or_else(|| auto_lone_cr(&survey, origin));
    // With no lone CR the modes agree, and this is the one that the kernels are fastest at.
    let mode_in_effect = if survey.counts.cr == 0 { LoneCr::Convert } else { mode };
    let options = |to| request.options(to, mode_in_effect, survey.encoding).final_newline(final_newline);
    let is_settled = |to| is_plainly_unchanged(request, &survey, to, final_newline);
    let mut notes: Vec<Note> = request.refusals(&survey).collect();

    // Which endings are line breaks. The survey knows, unless some lie in cells or are lone CRs.
    let mut csv = request.csv.unwrap_or(rule.is_csv);
    let mut met = Tally::default();
    if request.csv.is_none() && matches!(wanted, Target::Ending(to) if is_settled(to)) {
        csv = false;
    }
    if csv {
        match try_out(content, options(Ending::Lf).csv(true), scratch, false) {
            Ok(tally) => met = tally,
            Err(error) => match error.downcast_ref() {
                Some(&eol::Error::UnclosedQuote { line, .. }) if request.csv.is_none() => {
                    notes.push(Note::UnclosedQuote { line });
                    csv = false;
                }
                _ => return Err(error),
            },
        }
    }
    if !csv {
        met = match mode_in_effect {
            LoneCr::Convert => Tally { breaks: survey.counts, ..met },
            _ => try_out(content, options(Ending::Lf), scratch, false)?,
        };
    }
    let to = match wanted {
        Target::Ending(ending) => ending,
        Target::Dominant => met.breaks.dominant().unwrap_or(Ending::Lf),
    };

    let options = options(to).csv(csv);
    let change = if is_settled(to) { None } else { try_out(content, options, scratch, true)?.first_change };
    let protection = rule.protection(to, request.bom, &survey, content.head());
    let keeps_crs = origin == Origin::Walked && met.kept_crs > 0;
    outcome.target = Some(to);
    outcome.rule = rule.verdict.source();
    outcome.status = match (change, protection) {
        (None, Some(_)) => return Ok(None),
        (None, None) => Status::Unchanged,
        (Some(_), Some(skip)) => Status::Skipped(skip),
        (Some(_), None) if keeps_crs && to == Ending::Cr => Status::Skipped(Skip::KeptCrs),
        (Some(change), None) => Status::Differs(change),
    };
    if matches!(outcome.status, Status::Skipped(_)) {
        return Ok(None);
    }

    if request.lone_cr.is_none() {
        notes.extend(match mode {
            LoneCr::Keep => (keeps_crs && to != Ending::Cr).then_some(Note::KeptCrs(met.kept_crs)),
            LoneCr::Merge => (met.breaks.crlf > 0).then_some(Note::Merged),
            _ => (origin == Origin::Stream && internal::cr_cr_lf(&survey) > 0).then_some(Note::CouldMerge),
        });
    }
    outcome.notes = notes;
    Ok(change.map(|_| options))
}

/// The ending that `--to dominant` would give the named file at `path`.
pub fn dominant_ending(path: &Path, request: &Request) -> Result<Ending> {
    let mut buffers = Buffers::new();
    let (buffer, scratch) = buffers.split();
    let file = content::spool(File::open(path).context(CANNOT_READ)?, scratch)?;
    let request = Request { target: Some(Target::Dominant), csv: None, ..request.clone() };
    let rule = Rule { is_csv: has_extension(path, &["csv"]), ..Rule::default() };
    let mut outcome = Outcome::new(path.to_owned(), Origin::Named, Status::Unchanged);
    decide(&request, &rule, &mut Content::new(&file, None, buffer), scratch, &mut outcome)?;
    match outcome.target {
        Some(ending) => Ok(ending),
        None => bail!("it has no line ending to go by: {}", outcome.reason().unwrap_or_default()),
    }
}

/// Surveys `content`: to its end if `in_full`, and else until it proves binary.
pub fn survey(content: &mut Content, mut surveyor: Surveyor, in_full: bool) -> Result<Survey> {
    content.each(|bytes| {
        if in_full {
            surveyor.push(bytes);
        }
        Ok(in_full || is_text_so_far(&mut surveyor, bytes, GUESS_LEN))
    })?;
    Ok(surveyor.finish())
}

/// Surveys `bytes`, unless their first `glance` prove binary: most binary files show it at once, and
/// they are the slowest to scan.
fn is_text_so_far(surveyor: &mut Surveyor, bytes: &[u8], glance: usize) -> bool {
    let (start, rest) = bytes.split_at(bytes.len().min(glance));
    [start, rest].into_iter().all(|piece| {
        surveyor.push(piece);
        !surveyor.is_binary()
    })
}

/// Converts `content` into nothing: to its end, or to its first change.
fn try_out(content: &mut Content, options: Options, scratch: &mut [u8], only_first: bool) -> Result<Tally> {
    let mut nowhere = io::sink();
    let mut conversion = Conversion::new(options, scratch, &mut nowhere);
    let is_found = |conversion: &Conversion| only_first && conversion.tally().first_change.is_some();
    // The first change is usually on the first line, so the steps start small.
    let mut step = 256;
    content.each(|mut bytes| {
        while !bytes.is_empty() && !is_found(&conversion) {
            let (piece, rest) = bytes.split_at(step.min(bytes.len()));
            conversion.feed(piece)?;
            (bytes, step) = (rest, step.saturating_mul(4));
        }
        Ok(!is_found(&conversion))
    })?;
    if !is_found(&conversion) {
        conversion.finish()?;
    }
    Ok(*conversion.tally())
}

/// Whether the survey alone shows that nothing changes, which spares a clean file a second pass.
fn is_plainly_unchanged(request: &Request, survey: &Survey, to: Ending, final_newline: bool) -> bool {
    survey.counts.get(to) == survey.counts.total()
        && (!final_newline || survey.final_ending.is_some())
        && (!request.to_utf8 || survey.encoding.unit_len() == 1)
        && (request.bom == Bom::Keep || (request.bom == Bom::Add) == survey.has_bom)
        && !request.unicode_breaks
}

fn auto_lone_cr(survey: &Survey, origin: Origin) -> LoneCr {
    let Counts { lf, crlf, .. } = survey.counts;
    match origin {
        Origin::Stream => LoneCr::Convert,
        _ if lf + crlf == 0 => LoneCr::Convert,
        _ if lf + crlf == internal::cr_cr_lf(survey) => LoneCr::Merge,
        Origin::Named => LoneCr::Convert,
        Origin::Walked => LoneCr::Keep,
    }
}

/// Why text that starts with `head` is skipped, if it is binary.
pub fn not_text(survey: &Survey, head: &[u8]) -> Option<Skip> {
    Some(match survey.binary? {
        why @ Binary::Format(_) => Skip::Binary(why),
        why if survey.encoding.unit_len() > 1 => Skip::Malformed(survey.encoding, why),
        why => wide_guess(head).map_or(Skip::Binary(why), Skip::LooksWide),
    })
}

/// The bytes that [`not_text`] looks at.
pub const GUESS_LEN: usize = 1024;

/// The encoding in which `head` is clean text with a line ending, or mostly ASCII.
fn wide_guess(head: &[u8]) -> Option<Encoding> {
    let head = &head[..head.len().min(GUESS_LEN)];
    [Encoding::Utf32Le, Encoding::Utf32Be, Encoding::Utf16Le, Encoding::Utf16Be].into_iter().find(|&encoding| {
        let mut surveyor = Surveyor::with_encoding(encoding);
        if !is_text_so_far(&mut surveyor, head, 16) {
            return false;
        }
        let is_cut = head.len() == GUESS_LEN;
        let survey = surveyor.finish();
        let low = encoding.ending(Ending::Lf).iter().position(|&byte| byte != 0).unwrap_or(0);
        let is_ascii =
            |unit: &&[u8]| unit.iter().enumerate().all(|(at, &byte)| if at == low { byte < 0x80 } else { byte == 0 });
        let units = head.chunks_exact(encoding.unit_len());
        units.len() > 1
            && (survey.is_text() || is_cut)
            && !internal::has_controls(&survey)
            && (survey.counts.total() > 0 || 2 * units.clone().filter(is_ascii).count() > units.len())
    })
}

/// Guards text that was only assumed to be UTF-16 or UTF-32. Any even number of bytes passes for
/// UTF-16, and `--to-utf8` would turn a tree's ordinary files, or its own results, into noise. Real
/// UTF-16 has a zero byte in every line ending and ASCII character.
fn not_wide(content: &mut Content, wide: &Survey) -> Result<Option<Skip>> {
    if wide.has_bom || wide.counts.total() > 0 || content.head().is_empty() {
        return Ok(None);
    }
    Ok(survey(content, Surveyor::new(), false)?.is_text().then_some(Skip::NotWide(wide.encoding)))
}
