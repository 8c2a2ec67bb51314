//! The passes that only look at a file: its survey, and trials of the converter.

use std::io;

use anyhow::Result;
use eol::internal::Tally;
use eol::{Ending, LoneCr, Options, Survey, Surveyor};

use super::{Content, Conversion};
use crate::model::{Endings, Extent, GitStats};

/// Most binary files show it within their first bytes, so those are surveyed by themselves.
const FIRST_PIECE: usize = 256;

/// Surveys `content`: to its end if `in_full`, and else until it proves binary.
pub fn survey(content: &mut Content, mut surveyor: Surveyor, in_full: bool) -> Result<Survey> {
    content.each(|bytes| {
        let (start, rest) = bytes.split_at(bytes.len().min(FIRST_PIECE));
        Ok([start, rest].into_iter().all(|piece| {
            surveyor.push(piece);
            in_full || !surveyor.is_binary()
        }))
    })?;
    Ok(surveyor.finish())
}

/// Converts `content`, and throws the output away.
pub fn try_converting(
    content: &mut Content,
    options: Options,
    scratch: &mut [u8],
    extent: Extent,
) -> Result<Tally> {
    let mut nowhere = io::sink();
    let mut conversion = Conversion::new(options, scratch, &mut nowhere);
    let is_done = |conversion: &Conversion| {
        extent == Extent::ToFirstChange && conversion.tally().first_change.is_some()
    };
    // The first change is usually on the first line, so the steps start small.
    let mut step = 256;
    content.each(|mut bytes| {
        while !bytes.is_empty() && !is_done(&conversion) {
            let (piece, rest) = bytes.split_at(step.min(bytes.len()));
            conversion.feed(piece)?;
            bytes = rest;
            step = step.saturating_mul(4);
        }
        Ok(!is_done(&conversion))
    })?;
    if !is_done(&conversion) {
        conversion.finish()?;
    }
    Ok(*conversion.tally())
}

/// Counts the endings of the text with this `survey`, less those in the cells if it `is_csv`. A quote
/// that never closes makes it plain text, and then the line of that quote is returned too.
pub fn count_endings(
    content: &mut Content,
    survey: &Survey,
    is_csv: bool,
    has_unicode_breaks: bool,
    scratch: &mut [u8],
) -> Result<(Endings, Option<u64>)> {
    if !is_csv && survey.counts.cr == 0 {
        return Ok((Endings::in_survey(survey), None));
    }
    let options = Options::new(Ending::Lf)
        .encoding(survey.encoding)
        .unicode_breaks(has_unicode_breaks && survey.encoding != eol::Encoding::Legacy)
        .lone_cr(LoneCr::Detect)
        .csv(is_csv);
    let error = match try_converting(content, options, scratch, Extent::Whole) {
        Ok(tally) => return Ok((Endings::met_by(&tally), None)),
        Err(error) => error,
    };
    let Some(&eol::Error::UnclosedQuote { line, .. }) = error.downcast_ref() else {
        return Err(error);
    };
    let (endings, _) = count_endings(content, survey, false, has_unicode_breaks, scratch)?;
    Ok((endings, Some(line)))
}

/// Whether `content` holds one of `phrases` anywhere.
pub fn contains_any(content: &mut Content, phrases: &[&str]) -> Result<bool> {
    let Some(longest) = phrases.iter().map(|phrase| phrase.len()).max() else {
        return Ok(false);
    };
    let mut window = Vec::new();
    let mut is_found = false;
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

/// What git sees in `content`, which has this `survey`.
pub fn git_stats(content: &mut Content, survey: &Survey) -> Result<GitStats> {
    // The survey of a binary file has stopped short, and one of UTF-16 did not count bytes.
    let mut stats = if survey.is_text() && survey.encoding.unit_len() == 1 {
        GitStats::from_survey(survey)
    } else {
        scan_endings(content)?
    };
    stats.is_binary = stats.is_binary || has_too_many_controls(content)?;
    Ok(stats)
}

fn scan_endings(content: &mut Content) -> Result<GitStats> {
    let mut stats = GitStats::default();
    let mut is_after_cr = false;
    content.each(|bytes| {
        stats.is_binary |= memchr::memchr(0, bytes).is_some() || (is_after_cr && bytes[0] != b'\n');
        for at in memchr::memchr2_iter(b'\r', b'\n', bytes) {
            let follows_cr = if at == 0 {
                is_after_cr
            } else {
                bytes[at - 1] == b'\r'
            };
            match bytes[at] {
                b'\r' => stats.is_binary |= bytes.get(at + 1).is_some_and(|&next| next != b'\n'),
                _ if follows_cr => stats.has_crlf = true,
                _ => stats.has_lone_lf = true,
            }
        }
        is_after_cr = bytes.last() == Some(&b'\r');
        Ok(!(stats.is_binary && stats.has_crlf && stats.has_lone_lf))
    })?;
    stats.is_binary |= is_after_cr;
    Ok(stats)
}

/// Git allows one control byte for every 128 printable ones, and forgives a last Ctrl-Z.
fn has_too_many_controls(content: &mut Content) -> Result<bool> {
    let controls = count(
        content,
        |byte| matches!(byte, ..0x08 | 0x0B | 0x0E..=0x1A | 0x1C..=0x1F | 0x7F),
    )?;
    if controls == 0 {
        return Ok(false);
    }
    let printable = content
        .size()?
        .saturating_sub(controls + count(content, |byte| byte == b'\r' || byte == b'\n')?);
    Ok(printable / 128 < controls - u64::from(content.tail(1)? == [0x1A]))
}

fn count(content: &mut Content, test: impl Fn(u8) -> bool) -> Result<u64> {
    let mut total = 0;
    content.all(|bytes| {
        // Runs this short let the sums be bytes, which the compiler turns into vector code.
        let in_run = |run: &[u8]| run.iter().map(|&byte| u8::from(test(byte))).sum::<u8>();
        total += bytes
            .chunks(128)
            .map(|run| u64::from(in_run(run)))
            .sum::<u64>();
        Ok(())
    })?;
    Ok(total)
}
