//! Converting input that can be read only once, as it comes.
//!
//! The survey runs just ahead of the converter, which gets only what is known to be text. So the
//! place where conversion stops depends on the bytes alone, and not on where reads split them.

use anyhow::Result;
use eol::internal::{self, Tally};
use eol::{Survey, Surveyor};

use super::Conversion;

/// Surveys and converts a stream.
pub struct Pump<'a> {
    surveyor: Surveyor,
    conversion: Conversion<'a>,
    stops_at_binary: bool,
    /// How many bytes the converter has had.
    fed: u64,
    /// The few after them that are surveyed but undecided.
    waiting: Vec<u8>,
    has_stopped: bool,
}

impl<'a> Pump<'a> {
    /// If `stops_at_binary`, all from the place that proves the stream binary passes through as it is.
    pub fn new(surveyor: Surveyor, conversion: Conversion<'a>, stops_at_binary: bool) -> Pump<'a> {
        Pump {
            surveyor,
            conversion,
            stops_at_binary,
            fed: 0,
            waiting: Vec::new(),
            has_stopped: false,
        }
    }

    /// Takes the next piece, and writes all that can be written.
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.surveyor.push(bytes);
        if self.has_stopped {
            return self.conversion.pass(bytes);
        }
        if !self.stops_at_binary {
            return self.conversion.feed(bytes);
        }
        self.feed_up_to(internal::sound_len(&self.surveyor), bytes)?;
        if self.surveyor.is_binary() {
            self.stop()?;
        }
        Ok(())
    }

    /// Ends the stream, and returns its survey and what the converter met.
    pub fn finish(mut self) -> Result<(Survey, Tally)> {
        let survey = std::mem::take(&mut self.surveyor).finish();
        if self.has_stopped {
            return Ok((survey, *self.conversion.tally()));
        }
        if let Some(offset) = internal::binary_from(&survey).filter(|_| self.stops_at_binary) {
            self.feed_up_to(offset, &[])?;
            self.stop()?;
        } else {
            self.conversion.feed(&self.waiting)?;
            self.conversion.finish()?;
        }
        Ok((survey, *self.conversion.tally()))
    }

    /// Converts what waits, and then `next`, as far as the stream's `offset`. The rest waits.
    fn feed_up_to(&mut self, offset: u64, next: &[u8]) -> Result<()> {
        let len = (offset - self.fed) as usize;
        let waited = len.min(self.waiting.len());
        let (sound, undecided) = next.split_at(len - waited);
        self.conversion
            .feed(self.waiting.drain(..waited).as_slice())?;
        self.conversion.feed(sound)?;
        self.waiting.extend_from_slice(undecided);
        self.fed = offset;
        Ok(())
    }

    fn stop(&mut self) -> Result<()> {
        self.has_stopped = true;
        self.conversion.cut_short()?;
        self.conversion.pass(&self.waiting)
    }
}
