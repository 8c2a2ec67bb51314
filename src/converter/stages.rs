//! A text from start to end: its BOM, its body, and its last line.

use super::body::Body;
use super::queue::Queue;
use super::transcode::{self, Decoded};
use super::{Progress, Step};
use crate::encoding::Start;
use crate::tally::{Found, Tally};
use crate::{Bom, Encoding, Error, Options};

/// Bytes of UTF-16 or UTF-32 that have become UTF-8 and wait for the body.
const DECODED: usize = 16 * 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Bom,
    /// A BOM was removed. Any that follow go too, or the result would start with one.
    MoreBoms,
    Body,
    Done,
}

/// How far one text has come.
#[derive(Clone)]
pub(crate) struct Stages {
    pub(crate) options: Options,
    stage: Stage,
    source: Encoding,
    decoded: Option<Box<Queue<DECODED>>>,
    body: Body,
    /// The input stops short of the text's end, so its last line is not the text's.
    pub(crate) is_cut_short: bool,
}

impl Stages {
    /// The state before the first byte.
    pub(super) fn new(options: Options) -> Stages {
        let body = Body::new(&options, options.encoding, Tally::default());
        Stages {
            options,
            stage: Stage::Bom,
            source: options.encoding,
            decoded: None,
            body,
            is_cut_short: false,
        }
    }

    /// What has been met so far.
    pub(crate) fn tally(&self) -> &Tally {
        self.body.tally()
    }

    /// Whether the text has ended, and all of it is written.
    pub(super) fn is_done(&self) -> bool {
        self.stage == Stage::Done
    }

    /// The most that `input_len` bytes and all that is held back can become.
    pub(super) fn max_output_len(&self, input_len: usize) -> usize {
        // Two bytes of UTF-16 can make three of UTF-8.
        let decoded = if self.options.to_utf8 {
            input_len.saturating_add(input_len / 2)
        } else {
            input_len
        };
        let waiting = self.decoded.as_ref().map_or(0, |queue| queue.len());
        let bom_and_last_ending = 4 + 8;
        self.body
            .max_output_len(decoded.saturating_add(waiting))
            .saturating_add(bom_and_last_ending)
    }

    /// Does a little work. `out` must have [`ROOM`](super::ROOM); `is_last` says that no more
    /// input will come. An error changes nothing.
    pub(super) fn step(
        &mut self,
        input: &[u8],
        out: &mut [u8],
        is_last: bool,
    ) -> Result<Step, Error> {
        match self.stage {
            Stage::Bom => Ok(self.bom(input, out, is_last)),
            Stage::MoreBoms => {
                let bom = self.source.bom();
                if input.starts_with(bom) {
                    return Ok(Some(Progress {
                        read: bom.len(),
                        written: 0,
                    }));
                }
                if !is_last && bom.starts_with(input) {
                    return Ok(None);
                }
                self.stage = Stage::Body;
                Ok(Some(Progress::default()))
            }
            Stage::Body => match self.body(input, out, is_last)? {
                None if is_last => self.end(input, out).map(Some),
                step => Ok(step),
            },
            Stage::Done => Ok(None),
        }
    }

    fn bom(&mut self, input: &[u8], out: &mut [u8], is_last: bool) -> Step {
        let options = &self.options;
        let (source, had_bom) = match Encoding::of_start(input, is_last) {
            Start::Undecided => return None,
            Start::Bom(encoding) => (encoding, true),
            Start::NoBom => (options.encoding, false),
        };
        let is_decoding = options.to_utf8 && source.unit_len() > 1;
        let target = if is_decoding { Encoding::Utf8 } else { source };
        let has_bom = match options.bom {
            _ if is_decoding && let Some(has_bom) = options.bom_when_decoding => {
                has_bom && !input.is_empty()
            }
            Bom::Keep => had_bom,
            Bom::Add => target != Encoding::Legacy,
            Bom::Remove => had_bom && target != Encoding::Utf8,
        };

        let mut tally = Tally::default();
        if is_decoding && !input.is_empty() {
            tally.note(Found::WideEncoding);
        } else if has_bom != had_bom {
            tally.note(if had_bom { Found::Bom } else { Found::NoBom });
        }
        self.body = Body::new(options, target, tally);
        self.source = source;
        self.decoded = is_decoding.then(|| Box::new(Queue::new()));
        self.stage = if had_bom && !has_bom {
            Stage::MoreBoms
        } else {
            Stage::Body
        };

        let bom = if has_bom { target.bom() } else { &[] };
        out[..bom.len()].copy_from_slice(bom);
        Some(Progress {
            read: if had_bom { source.bom().len() } else { 0 },
            written: bom.len(),
        })
    }

    fn body(&mut self, input: &[u8], out: &mut [u8], is_last: bool) -> Result<Step, Error> {
        let Some(decoded) = &mut self.decoded else {
            return Ok(self.body.step(input, out, is_last));
        };

        // The queue holds whole characters, so the body never waits for the rest of one.
        if let Some(step) = self
            .body
            .step(decoded.as_slice(), out, is_last && input.is_empty())
        {
            decoded.consume(step.read);
            return Ok(Some(Progress {
                read: 0,
                written: step.written,
            }));
        }
        match transcode::to_utf8(self.source, input, decoded.room()) {
            Decoded::Some(Progress { read, written }) => {
                decoded.filled(written);
                Ok(Some(Progress { read, written: 0 }))
            }
            Decoded::TooShort if !is_last || input.is_empty() => Ok(None),
            // Held CRs come before the error, and count towards its line.
            Decoded::TooShort | Decoded::Malformed => match self.body.step(&[], out, true) {
                None => Err(Error::Malformed {
                    line: self.tally().lines + 1,
                }),
                step => Ok(step),
            },
        }
    }

    /// Takes `rest`, which is less than a unit, or else ends the last line.
    fn end(&mut self, rest: &[u8], out: &mut [u8]) -> Result<Progress, Error> {
        if !rest.is_empty() {
            // An ending behind half a unit would not be one.
            self.body.forgo_final_newline();
            if self.body.holds_ctrl_zs() {
                return Ok(self.body.release_ctrl_z(out));
            }
            out[..rest.len()].copy_from_slice(rest);
            return Ok(Progress {
                read: rest.len(),
                written: rest.len(),
            });
        }
        let mut written = 0;
        if !self.is_cut_short {
            if let Some(line) = self.body.open_quote() {
                return Err(Error::UnclosedQuote { line });
            }
            if self.options.final_newline {
                written = self.body.end_last_line(out);
            }
        }
        if !self.body.holds_ctrl_zs() {
            self.stage = Stage::Done;
        } else if written == 0 {
            return Ok(self.body.release_ctrl_z(out));
        }
        Ok(Progress { read: 0, written })
    }
}
