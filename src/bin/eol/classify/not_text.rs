//! Whether the input is text at all, and if not, what to tell the user.

use anyhow::Result;
use eol::{Binary, Counts, Encoding, Ending, LoneCr, Options, Survey, Surveyor, internal};

use super::sample::{narrowed, units};
use super::wide_text::{self, GUESS_LEN, ends_as_bytes, has_utf16_appended, reads_well};
use super::{NotText, Subject, binary_formats, signs};
use crate::input::{self, Content};
use crate::model::git_conversion::has_crlf;
use crate::model::{Extent, Handling, Skip};

/// How many bytes [`is_plainly_text`] looks at on either side of a flaw, and at the end.
const SAMPLE_LEN: usize = 32 * 1024;
/// Such a script finds its data by an offset, so not even its own lines can be converted.
const SCRIPT_WITH_PAYLOAD: &str = "a script with binary data, like a self-extracting installer";

/// Why `subject`, whose `content` starts with `head`, is not text, if it is not.
pub(super) fn find(
    subject: &Subject,
    head: &[u8],
    content: &mut Content,
    scratch: &mut [u8],
) -> Result<Option<NotText>> {
    let survey = subject.survey;
    let mut as_bytes = *survey;
    if survey.encoding.unit_len() > 1 && !survey.has_bom {
        // Any even number of bytes passes for UTF-16, and `--to-utf8` would turn ordinary files
        // into noise. Real UTF-16 has a zero byte in every line ending.
        as_bytes = input::survey(content, Surveyor::new(), false)?;
        // A stream with no line ending either way is read as asked.
        let is_stream = subject.handling == Handling::Stream;
        let is_doubtful = survey.counts.total() == 0 && (!is_stream || as_bytes.counts.total() > 0);
        if is_doubtful && as_bytes.is_text() && !head.is_empty() {
            return Ok(Some(NotText {
                skip: Skip::NotWide(survey.encoding),
                is_plainly_text: true,
                // A stream has been converted as wide text by now.
                as_bytes: if is_stream {
                    None
                } else {
                    Some((
                        as_bytes.encoding,
                        breaks_as_bytes(subject, as_bytes.counts, content, scratch)?,
                    ))
                },
            }));
        }
        let is_wide_text =
            || !head.is_empty() && (survey.is_text() || wide_text::guess(head).is_some());
        if subject.config.request.lacks_byte_order && is_wide_text() {
            return Ok(Some(NotText {
                skip: Skip::NoByteOrder,
                is_plainly_text: true,
                as_bytes: None,
            }));
        }
    }
    let skip = match why_binary(subject, &as_bytes, head, content)? {
        skip @ (None | Some(Skip::Malformed(..))) => why_not_as_named(subject, head).or(skip),
        skip => skip,
    };
    let Some(skip) = skip else {
        return Ok(None);
    };
    // That takes more reads, and a walk is expected to pass over such files.
    let may_be_meant = subject.handling != Handling::Careful
        || subject.config.request.explains
        || subject.config.promises_all_text();
    Ok(Some(NotText {
        is_plainly_text: may_be_meant && is_plainly_text(subject, &skip, head, content)?,
        skip,
        as_bytes: None,
    }))
}

/// Why `subject` is not in the UTF-16 or UTF-32 that a flag or a rule has named, if it is not.
fn why_not_as_named(subject: &Subject, head: &[u8]) -> Option<Skip> {
    let encoding = subject.survey.encoding;
    let units = || units(&head[..head.len().min(GUESS_LEN)], encoding);
    if encoding.unit_len() == 1 || subject.survey.has_bom || reads_well(units()) {
        return None;
    }
    // The flag reaches every file of a walk, and sound or numbers may pass for UTF-16 too. Text in a
    // rare script still has spaces and digits.
    let is_swept_up =
        subject.handling == Handling::Careful && subject.config.request.encoding.is_some();
    let ascii = units().filter(|unit| (0x20..0x7F).contains(unit)).count();
    let may_be_data = is_swept_up && subject.survey.is_text() && 20 * ascii < units().count();
    wide_text::guess(head)
        .map(Skip::LooksWide)
        .or(may_be_data.then_some(Skip::MayBeData(encoding)))
}

/// `as_bytes` is the survey that `subject` gets if no encoding is assumed.
fn why_binary(
    subject: &Subject,
    as_bytes: &Survey,
    head: &[u8],
    content: &mut Content,
) -> Result<Option<Skip>> {
    let survey = subject.survey;
    if let Some(why @ Binary::Format(_)) = survey.binary {
        return Ok(Some(Skip::Binary(why)));
    }
    if survey.is_text() && survey.encoding == Encoding::Utf16Le && ends_as_bytes(&content.tail(3)?)
    {
        return Ok(Some(Skip::TwoEncodings));
    }
    if survey.is_text() && as_bytes.is_text() {
        return Ok(None);
    }
    let kind = known_kind(subject, head);
    // A message may have a part in UTF-16.
    let is_message =
        || subject.name.has_extension(&["eml", "mht", "mhtml"]) || signs::is_multipart(head);
    let around_flaw = match internal::binary_from(as_bytes) {
        Some(flaw) if !survey.has_bom && kind.is_none() => {
            content.range(flaw.saturating_sub(GUESS_LEN as u64), 2 * GUESS_LEN)?
        }
        _ => Vec::new(),
    };
    if has_utf16_appended(&around_flaw) && !is_message() {
        return Ok(Some(Skip::TwoEncodings));
    }
    let Some(why) = survey.binary else {
        return Ok(None);
    };
    let guess = if survey.has_bom {
        None
    } else {
        wide_text::guess(head)
    };
    Ok(Some(match (guess, kind) {
        (None, Some(kind)) if !survey.has_bom => Skip::KnownBinary(kind),
        _ if survey.encoding.unit_len() > 1 => Skip::Malformed(survey.encoding, why),
        (Some(encoding), _) => Skip::LooksWide(encoding),
        (None, _) if signs::has_shebang(head) || has_archive_appended(&around_flaw) => {
            Skip::KnownBinary(SCRIPT_WITH_PAYLOAD)
        }
        (None, _) => Skip::Binary(why),
    }))
}

/// Whether `bytes` are lines of text, and then a line starts like an archive.
fn has_archive_appended(bytes: &[u8]) -> bool {
    let starts: [&[u8]; 4] = [b"\n\x1F\x8B\x08", b"\nPK\x03\x04", b"\n\xFD7zXZ", b"\nBZh"];
    let text = &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())];
    starts
        .iter()
        .any(|start| memchr::memmem::find(text, start).is_some())
}

/// Whether `subject` passes for text in a code page only because it is short. One in five random files
/// of 16 bytes has no control byte, and three in a million of 128 bytes.
pub(super) fn may_be_key(subject: &Subject) -> bool {
    let Subject { survey, head, .. } = subject;
    survey.encoding == Encoding::Legacy
        && survey.is_text()
        && !survey.has_bom
        && subject.config.request.code_page.is_none()
        && head.len() <= 128
        && !looks_like_lines(head)
}

/// Whether `bytes` have the endings of lines, or are mostly ASCII words. Few random bytes do either.
fn looks_like_lines(bytes: &[u8]) -> bool {
    let is_in_words =
        |byte: &&u8| byte.is_ascii_alphanumeric() || b" \t\r\n.,;:-_'\"!?=".contains(byte);
    let has_several_lines = bytes
        .strip_suffix(b"\n")
        .is_some_and(|rest| rest.contains(&b'\n'));
    has_crlf(bytes)
        || has_several_lines
        || 4 * bytes.iter().filter(is_in_words).count() >= 3 * bytes.len()
}

/// The kind of binary file that the input's name or first bytes show, if it is binary at all.
fn known_kind(subject: &Subject, head: &[u8]) -> Option<&'static str> {
    binary_formats::kind(head, subject.name)
}

/// Whether an input that is binary for the reason `skip` is plainly text.
fn is_plainly_text(
    subject: &Subject,
    skip: &Skip,
    head: &[u8],
    content: &mut Content,
) -> Result<bool> {
    Ok(match skip {
        // A few bytes with one stray NUL may look so by chance.
        Skip::LooksWide(encoding) => {
            let is_sure = head.len() >= 16 || memchr::memchr_iter(0, head).count() > 1;
            is_sure
                && known_kind(subject, head).is_none()
                && content.size()? % encoding.unit_len() as u64 == 0
        }
        // With LF the script runs as it is, so there is no job to be done.
        Skip::KnownBinary(SCRIPT_WITH_PAYLOAD) if !signs::starts_with_crlf(head) => false,
        Skip::Binary(Binary::Nul | Binary::Controls) | Skip::KnownBinary(SCRIPT_WITH_PAYLOAD) => {
            let flaw = internal::binary_from(subject.survey).unwrap_or_default();
            let around_flaw =
                content.range(flaw.saturating_sub(SAMPLE_LEN as u64), 2 * SAMPLE_LEN)?;
            let mut sample = [around_flaw, content.tail(SAMPLE_LEN)?].concat();
            // Exported tables have these between their fields.
            if !sample.contains(&0) {
                sample.retain(|byte| !matches!(byte, 0x01 | 0x1C..=0x1F));
            }
            // A few random bytes have few flaws too.
            let without_nuls = || Vec::from_iter(head.iter().copied().filter(|&byte| byte != 0));
            (has_few_flaws(&sample) || has_only_crlf(head))
                && (head.len() > 256 || looks_like_lines(&without_nuls()))
        }
        // Any file may start like the BOM of UTF-16.
        Skip::Malformed(encoding, _) => {
            let head = narrowed(head, *encoding);
            has_few_flaws(&head)
                && 2 * head.iter().filter(|unit| unit.is_ascii()).count() > head.len()
        }
        Skip::Binary(Binary::Format("EBCDIC")) | Skip::TwoEncodings => true,
        _ => false,
    })
}

/// The line breaks among the `counts` that the input has if it is read as bytes.
fn breaks_as_bytes(
    subject: &Subject,
    counts: Counts,
    content: &mut Content,
    scratch: &mut [u8],
) -> Result<Counts> {
    let default = if counts.cr == counts.total() {
        LoneCr::Detect
    } else {
        LoneCr::MergeOrKeep
    };
    let options =
        Options::new(Ending::Lf).lone_cr(subject.config.request.lone_cr.unwrap_or(default));
    let mut count = |options| input::try_converting(content, options, scratch, Extent::Whole);
    // A quote that never closes makes it plain text.
    let tally = count(options.csv(subject.name.is_csv(&subject.config.request)))
        .or_else(|_| count(options))?;
    Ok(tally.breaks)
}

/// Whether `bytes` are lines of text, but for runs of NULs, as a crash leaves them in a log, and for
/// the odd control byte. One in ten bytes of compressed data is a control byte.
fn has_few_flaws(bytes: &[u8]) -> bool {
    let count = |test: fn(&u8) -> bool| bytes.iter().filter(|byte| test(byte)).count();
    let lines = count(|&byte| byte == b'\n').max(count(|&byte| byte == b'\r'));
    // Tables are padded with 0xFF, which no text has twice in a row.
    let flaws = count(|byte| matches!(byte, 0x01..=0x06 | 0x0E..=0x19 | 0x1C..=0x1F | 0x7F))
        + memchr::memmem::find_iter(bytes, b"\xFF\xFF").count();
    let text = count(|&byte| byte != 0);
    let nul_runs = bytes
        .chunk_by(|a, b| (*a == 0) == (*b == 0))
        .filter(|run| run[0] == 0)
        .count();
    text < 2000 * lines && nul_runs <= lines && text >= 8 * nul_runs && text >= 32 * flaws
}

/// Whether `bytes` have several CRLFs, and no other CR or LF. Binary data has hundreds of each for one CRLF.
fn has_only_crlf(bytes: &[u8]) -> bool {
    let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    let crlfs = memchr::memmem::find_iter(bytes, b"\r\n").count();
    crlfs >= 8 && memchr::memchr2_iter(b'\r', b'\n', bytes).count() == 2 * crlfs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hardly_any_random_key_passes_for_lines_of_text() {
        let mut random = fastrand::Rng::with_seed(43);
        for len in [16, 24, 32, 64] {
            let mut key = vec![0; len];
            let is_converted = |_: &u32| {
                random.fill(&mut key);
                let survey = Survey::of(&key);
                survey.is_text()
                    && survey.counts.total() > 0
                    && (survey.encoding != Encoding::Legacy || looks_like_lines(&key))
            };
            let converted = (0..500_000).filter(is_converted).count();
            assert!(converted < 100, "{converted} keys of {len} bytes");
        }
    }
}
