//! The streaming converter.
//!
//! Three layers, each with its own part of "the output does not depend on where the input is
//! cut". This one lets the caller's buffers be any size. [`stages`] takes the BOM, the change of
//! encoding and the last line. [`body`] feeds the kernels.

mod body;
mod detect;
mod queue;
mod stages;
pub(crate) mod transcode;
mod unicode;

use std::fmt;

use crate::kernel::rewrite::SLACK;
use crate::{Error, Options};
use queue::Queue;
use stages::Stages;

/// The least output that one step may be given.
const ROOM: usize = SLACK + 256;

/// What one step did, or `None` if it can do nothing without more input than it was given.
type Step = Option<Progress>;

/// How far one call to [`Converter::convert`] came.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes taken from the input.
    pub read: usize,
    /// Bytes put at the start of the output.
    pub written: usize,
}

/// Converts a text that comes in chunks, into buffers of the caller's.
///
/// The output is the same however the input is cut, and whatever size the buffers have. The
/// converter's own memory is fixed, and it allocates nothing per chunk.
///
/// ```
/// use eol::{Converter, Ending};
///
/// let mut converter = Converter::new(Ending::Lf);
/// let (mut buffer, mut all) = ([0; 4096], Vec::new());
/// for mut chunk in [&b"a\r"[..], b"\nb\r"] {
///     while !chunk.is_empty() {
///         let progress = converter.convert(chunk, &mut buffer)?;
///         all.extend_from_slice(&buffer[..progress.written]);
///         chunk = &chunk[progress.read..];
///     }
/// }
/// while let written @ 1.. = converter.finish(&mut buffer)? {
///     all.extend_from_slice(&buffer[..written]);
/// }
/// assert_eq!(all, b"a\nb\n");
/// # Ok::<(), eol::Error>(())
/// ```
#[derive(Clone)]
pub struct Converter {
    pub(crate) stages: Stages,
    /// Input that means nothing yet: a part of a BOM, a unit or a character.
    carry: Queue<16>,
    /// Output that the caller had no room for.
    spill: Queue<ROOM>,
}

impl Converter {
    /// A converter at the start of a text, from [`Options`] or just an [`Ending`](crate::Ending).
    pub fn new(options: impl Into<Options>) -> Converter {
        Converter {
            stages: Stages::new(options.into()),
            carry: Queue::new(),
            spill: Queue::new(),
        }
    }

    /// Converts until `input` is used up or `output` is full. Bytes of `output` past those written
    /// may be overwritten too.
    ///
    /// Call again with what was not read. If `output` was filled, more may be waiting: the next
    /// call gives it, even with no input. An error comes only after all the output before it.
    pub fn convert(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress, Error> {
        if !input.is_empty() && self.stages.is_done() && self.spill.is_empty() {
            *self = Converter::new(self.stages.options);
        }
        self.drive(input, output, false)
    }

    /// Ends the text, and writes what was held back. Call it with a buffer that is not empty until
    /// it returns 0. After that, more input starts a new text.
    pub fn finish(&mut self, output: &mut [u8]) -> Result<usize, Error> {
        Ok(self.drive(&[], output, true)?.written)
    }

    /// A size of buffer with which [`convert`](Self::convert) takes `input_len` bytes in one call,
    /// and leaves room for [`finish`](Self::finish).
    ///
    /// It counts what is held back, which under [`LoneCr::Merge`](crate::LoneCr::Merge) may be a
    /// run of CRs of any length. A smaller buffer only means more calls.
    pub fn max_output_len(&self, input_len: usize) -> usize {
        self.stages
            .max_output_len(input_len.saturating_add(self.carry.len()))
            .saturating_add(self.spill.len())
    }

    /// Whether the output differs from the input. A CR at the end of a chunk is judged with the
    /// next, so the answer is final only after [`finish`](Self::finish).
    pub fn has_changed(&self) -> bool {
        self.stages.tally().first_change.is_some()
    }

    fn drive(&mut self, input: &[u8], output: &mut [u8], is_last: bool) -> Result<Progress, Error> {
        let mut done = Progress::default();
        loop {
            done.written += self.spill.drain_into(&mut output[done.written..]);
            if !self.spill.is_empty() {
                return Ok(done);
            }

            let rest = &input[done.read..];
            let carried = self.carry.len();
            let mut joined = self.carry.clone();
            let text = if carried == 0 {
                rest
            } else {
                joined.top_up(rest)
            };

            let is_direct = output.len() - done.written >= ROOM;
            let room = if is_direct {
                &mut output[done.written..]
            } else {
                self.spill.room()
            };
            let step = match self.stages.step(text, room, is_last) {
                Ok(Some(step)) => step,
                Ok(None) => {
                    self.carry.top_up(rest);
                    return Ok(Progress {
                        read: input.len(),
                        ..done
                    });
                }
                Err(error) if done.written == 0 => return Err(error),
                // The step changed nothing, so the next call meets the error again.
                Err(_) => return Ok(done),
            };

            self.carry.consume(step.read.min(carried));
            done.read += step.read.saturating_sub(carried);
            if is_direct {
                done.written += step.written;
            } else {
                self.spill.filled(step.written);
            }
        }
    }
}

impl fmt::Debug for Converter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Converter")
            .field("options", &self.stages.options)
            .finish_non_exhaustive()
    }
}
