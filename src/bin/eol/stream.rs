//! Converting input that can be read only once, as it comes.
//!
//! The survey runs just ahead of the converter, which gets only what is known to be text. So the
//! place where conversion stops depends on the bytes alone, and not on where reads split them.

use anyhow::{Result, bail};
use eol::{Bom, Encoding, Ending, LoneCr, Survey, Surveyor, internal};

use crate::content::Buffers;
use crate::conversion::{Conversion, Out};
use crate::outcome::{Note, Outcome, Status};
use crate::plan::{self, GUESS_LEN, Request, Target};
use crate::{chunks, sys};

/// The ending to write, if the request can be met without seeing everything first.
///
/// A BOM comes first in the output, and may be added only if all that follows is Unicode.
pub fn live_target(request: &Request) -> Option<Ending> {
    match request.target {
        _ if request.bom == Bom::Add => None,
        Some(Target::Dominant) => None,
        Some(Target::Ending(ending)) => Some(ending),
        None => Some(Ending::Lf),
    }
}

/// Converts `input` to `to`, or with no `out` finds what would change, and fills in `outcome`.
/// Returns whether there was any input.
pub fn convert(
    request: &Request,
    to: Ending,
    input: sys::Pipe,
    out: Option<Out>,
    buffers: &mut Buffers,
    outcome: &mut Outcome,
) -> Result<bool> {
    let (buffer, scratch) = buffers.for_stream();
    let encoding = request.encoding.unwrap_or_default();
    let options = request.options(to, request.lone_cr.unwrap_or(LoneCr::Convert), encoding);
    let (is_writing, mut nowhere) = (out.is_some(), std::io::sink());
    let out: Out = match out {
        Some(out) => out,
        None => &mut nowhere,
    };
    let mut conversion = Conversion::new(options.csv(request.csv == Some(true)), scratch, out);
    let mut pump = Pump::new(Surveyor::with_encoding(encoding), !request.force, &mut conversion);
    let mut head = Vec::new();
    chunks::each(input, buffer, |bytes| {
        head.extend_from_slice(&bytes[..bytes.len().min(GUESS_LEN - head.len())]);
        pump.push(bytes)
    })?;
    let survey = pump.finish()?;
    let tally = conversion.tally();
    outcome.survey = Some(survey);

    if !request.force
        && let (Some(flaw), Some(why)) = (internal::flaw(&survey), survey.binary)
        && let Some(skip) = plan::not_text(&survey, &head)
    {
        if is_writing && tally.first_change.is_some() {
            bail!(
                "not text after all: {why}; the first {} bytes were converted and the rest passed through unchanged; \
                 --force converts all of it",
                flaw.offset
            );
        }
        outcome.status = Status::Skipped(skip);
        return Ok(true);
    }
    if is_writing && tally.unicode_breaks > 0 && survey.encoding == Encoding::Legacy {
        bail!("not Unicode after all, yet bytes before that were taken for Unicode breaks; leave out --unicode-breaks");
    }

    outcome.target = Some(to);
    outcome.status = tally.first_change.map_or(Status::Unchanged, Status::Differs);
    outcome.notes.extend(request.refusals(&survey));
    if request.lone_cr.is_none() && internal::cr_cr_lf(&survey) > 0 {
        outcome.notes.push(Note::CouldMerge);
    }
    if is_writing && !request.force && !survey.is_text() && tally.first_change.is_some() {
        outcome.notes.push(Note::Garbled);
    }
    Ok(!head.is_empty())
}

/// Surveys and converts a stream. If `is_guarded`, the first flaw and all after it pass through as
/// they are.
pub struct Pump<'a, 'b> {
    surveyor: Surveyor,
    is_guarded: bool,
    conversion: &'a mut Conversion<'b>,
    /// How many bytes the converter has had.
    fed: u64,
    /// The few after them that are surveyed but undecided.
    waiting: Vec<u8>,
    is_cut: bool,
}

impl<'a, 'b> Pump<'a, 'b> {
    pub fn new(surveyor: Surveyor, is_guarded: bool, conversion: &'a mut Conversion<'b>) -> Pump<'a, 'b> {
        Pump { surveyor, is_guarded, conversion, fed: 0, waiting: Vec::new(), is_cut: false }
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.surveyor.push(bytes);
        if self.is_cut {
            return self.conversion.pass(bytes);
        }
        if !self.is_guarded {
            return self.conversion.feed(bytes);
        }
        self.feed_up_to(internal::sound_len(&self.surveyor), bytes)?;
        if self.surveyor.is_binary() {
            self.cut()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Survey> {
        let survey = std::mem::take(&mut self.surveyor).finish();
        match internal::flaw(&survey).filter(|_| self.is_guarded) {
            _ if self.is_cut => {}
            Some(flaw) => {
                self.feed_up_to(flaw.offset, &[])?;
                self.cut()?;
            }
            None => {
                self.conversion.feed(&self.waiting)?;
                self.conversion.finish()?;
            }
        }
        Ok(survey)
    }

    /// Converts what waits, and then `next`, as far as the stream's `offset`. The rest waits.
    fn feed_up_to(&mut self, offset: u64, next: &[u8]) -> Result<()> {
        let len = (offset - self.fed) as usize;
        let waited = len.min(self.waiting.len());
        let (sound, undecided) = next.split_at(len - waited);
        self.conversion.feed(self.waiting.drain(..waited).as_slice())?;
        self.conversion.feed(sound)?;
        self.waiting.extend_from_slice(undecided);
        self.fed = offset;
        Ok(())
    }

    fn cut(&mut self) -> Result<()> {
        self.is_cut = true;
        self.conversion.cut_short()?;
        self.conversion.pass(&self.waiting)
    }
}
