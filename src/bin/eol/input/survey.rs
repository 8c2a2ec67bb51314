//! The passes that only look at a file: its survey, and trials of the converter.

use std::io;

use anyhow::Result;
use eol::internal::Tally;
use eol::{Options, Survey, Surveyor};

use super::{Content, Conversion};

/// Most binary files show it within so many bytes, and they are the slowest to scan.
const GLANCE: usize = 256;

/// Surveys `content`: to its end if `in_full`, and else until it proves binary.
pub fn survey(content: &mut Content, mut surveyor: Surveyor, in_full: bool) -> Result<Survey> {
    content.each(|bytes| {
        let (start, rest) = bytes.split_at(bytes.len().min(GLANCE));
        Ok([start, rest].into_iter().all(|piece| {
            surveyor.push(piece);
            in_full || !surveyor.is_binary()
        }))
    })?;
    Ok(surveyor.finish())
}

/// Converts `content` into nothing: to its end, or else to its first change.
pub fn try_out(
    content: &mut Content,
    options: Options,
    scratch: &mut [u8],
    to_the_end: bool,
) -> Result<Tally> {
    let mut nowhere = io::sink();
    let mut conversion = Conversion::new(options, scratch, &mut nowhere);
    let is_done =
        |conversion: &Conversion| !to_the_end && conversion.tally().first_change.is_some();
    // The first change is usually on the first line, so the steps start small.
    let mut step = 256;
    content.each(|mut bytes| {
        while !bytes.is_empty() && !is_done(&conversion) {
            let (piece, rest) = bytes.split_at(step.min(bytes.len()));
            conversion.feed(piece)?;
            (bytes, step) = (rest, step.saturating_mul(4));
        }
        Ok(!is_done(&conversion))
    })?;
    if !is_done(&conversion) {
        conversion.finish()?;
    }
    Ok(*conversion.tally())
}

/// Whether `content` holds one of `phrases` anywhere.
pub fn holds_any(content: &mut Content, phrases: &[&str]) -> Result<bool> {
    let Some(longest) = phrases.iter().map(|phrase| phrase.len()).max() else {
        return Ok(false);
    };
    let (mut window, mut is_found) = (Vec::new(), false);
    content.each(|bytes| {
        // The end of the last chunk stays, for a phrase that lies across two.
        window.drain(..window.len().saturating_sub(longest));
        window.extend_from_slice(bytes);
        is_found = phrases
            .iter()
            .any(|phrase| memchr::memmem::find(&window, phrase.as_bytes()).is_some());
        Ok(!is_found)
    })?;
    Ok(is_found)
}
