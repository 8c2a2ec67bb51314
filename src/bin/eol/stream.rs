//! Converting input that can be read only once, as it comes.
//!
//! The survey runs just ahead of the converter, which gets only what is known to be text. So the
//! place where conversion stops depends on the bytes alone, and not on where reads split them.

use std::io::{Read, Write};

use anyhow::{Result, bail};
use eol::{Bom, Encoding, Ending, LoneCr, Survey, Surveyor, internal};

use crate::content::{self, Buffers};
use crate::conversion::Conversion;
use crate::outcome::{Note, Outcome, Status};
use crate::plan::{self, GUESS_LEN, Request, Target};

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
    input: &mut impl Read,
    out: Option<&mut dyn Write>,
    buffers: &mut Buffers,
    outcome: &mut Outcome,
) -> Result<bool> {
    let (buffer, scratch) = buffers.for_stream();
    let encoding = request.encoding.unwrap_or_default();
    let options = request.options(to, request.lone_cr.unwrap_or(LoneCr::Convert), encoding);
    let (is_writing, mut nowhere) = (out.is_some(), std::io::sink());
    let out: &mut dyn Write = match out {
        Some(out) => out,
        None => &mut nowhere,
    };
    let mut conversion = Conversion::new(options.csv(request.csv == Some(true)), scratch, out);
    let mut input = Headed { input, head: Vec::new() };
    let survey = pump(&mut input, Surveyor::with_encoding(encoding), !request.force, &mut conversion, buffer)?;
    let tally = conversion.tally();
    outcome.survey = Some(survey);

    if !request.force
        && let (Some(flaw), Some(why)) = (internal::flaw(&survey), survey.binary)
        && let Some(skip) = plan::not_text(&survey, &input.head)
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
    Ok(!input.head.is_empty())
}

/// Surveys and converts all of `input`. If `is_guarded`, the first flaw and all after it pass
/// through as they are.
pub fn pump(
    input: &mut impl Read,
    mut surveyor: Surveyor,
    is_guarded: bool,
    conversion: &mut Conversion,
    buffer: &mut [u8],
) -> Result<Survey> {
    // The first `waiting` bytes of the buffer are surveyed but undecided; `fed` came before them.
    let (mut waiting, mut fed, mut is_cut) = (0, 0, false);
    while let len @ 1.. = content::read(input, &mut buffer[waiting..])? {
        let end = waiting + len;
        surveyor.push(&buffer[waiting..end]);
        if is_cut {
            conversion.pass(&buffer[..end])?;
            continue;
        }
        let sound = if is_guarded { (internal::sound_len(&surveyor) - fed) as usize } else { end };
        conversion.feed(&buffer[..sound])?;
        fed += sound as u64;
        buffer.copy_within(sound..end, 0);
        waiting = end - sound;
        if is_guarded && surveyor.is_binary() {
            conversion.cut_short()?;
            conversion.pass(&buffer[..waiting])?;
            (waiting, is_cut) = (0, true);
        }
    }

    let survey = surveyor.finish();
    match internal::flaw(&survey).filter(|_| is_guarded) {
        _ if is_cut => {}
        Some(flaw) => {
            let (sound, rest) = buffer[..waiting].split_at((flaw.offset - fed) as usize);
            conversion.feed(sound)?;
            conversion.cut_short()?;
            conversion.pass(rest)?;
        }
        None => {
            conversion.feed(&buffer[..waiting])?;
            conversion.finish()?;
        }
    }
    Ok(survey)
}

/// A reader that remembers how its input started.
struct Headed<'a, R> {
    input: &'a mut R,
    head: Vec<u8>,
}

impl<R: Read> Read for Headed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.head.extend_from_slice(&buffer[..len.min(GUESS_LEN - self.head.len())]);
        Ok(len)
    }
}
