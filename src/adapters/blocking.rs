//! The adapters for `std::io`.

use std::io::{self, Read, Write};
use std::task::Poll;

use super::{Engine, uninterrupted};
use crate::Options;

/// Converts what is read through it. The first end of input ends the text.
///
/// ```
/// use eol::{Ending, Reader};
///
/// let text = std::io::read_to_string(Reader::new(&b"a\r\nb\r"[..], Ending::Lf))?;
/// assert_eq!(text, "a\nb\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<R> {
    inner: R,
    engine: Engine,
}

impl<R> Reader<R> {
    /// Wraps `inner`, with [`Options`] or just an [`Ending`](crate::Ending).
    pub fn new(inner: R, options: impl Into<Options>) -> Reader<R> {
        Reader {
            inner,
            engine: Engine::new(options.into()),
        }
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// Gives the inner reader back. What was read from it and not yet from this one is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        now(self
            .engine
            .read(out, |buffer| Poll::Ready(self.inner.read(buffer))))
    }
}

/// Converts what is written through it, with a buffer.
///
/// End with [`finish`](Self::finish). Dropping it writes the same bytes, but cannot report an
/// error. `flush` does not end the text, so it keeps a last CR whose meaning is not known yet.
///
/// ```
/// use std::io::Write;
/// use eol::{Ending, Writer};
///
/// let mut writer = Writer::new(Vec::new(), Ending::Crlf);
/// writeln!(writer, "a")?;
/// assert_eq!(writer.finish()?, b"a\r\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W: Write> {
    /// Taken only by `finish`, which consumes the writer.
    inner: Option<W>,
    engine: Engine,
}

impl<W: Write> Writer<W> {
    /// Wraps `inner`, with [`Options`] or just an [`Ending`](crate::Ending).
    pub fn new(inner: W, options: impl Into<Options>) -> Writer<W> {
        Writer {
            inner: Some(inner),
            engine: Engine::new(options.into()),
        }
    }

    /// Ends the text, writes and flushes all that is left, and gives the inner writer back.
    pub fn finish(mut self) -> io::Result<W> {
        let flushed = self.flush_inner(true);
        let inner = self.inner.take().ok_or(io::ErrorKind::NotConnected)?;
        flushed.map(|()| inner)
    }

    fn flush_inner(&mut self, is_last: bool) -> io::Result<()> {
        let Some(inner) = &mut self.inner else {
            return Ok(());
        };
        now(self
            .engine
            .flush(is_last, |bytes| Poll::Ready(inner.write(bytes))))?;
        now(uninterrupted(|| Poll::Ready(inner.flush())))
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        let inner = self.inner.as_mut().ok_or(io::ErrorKind::NotConnected)?;
        now(self
            .engine
            .write(input, |bytes| Poll::Ready(inner.write(bytes))))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.flush_inner(false)
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        // If it is the inner writer that panicked, calling it again could abort.
        if !std::thread::panicking() {
            let _ = self.flush_inner(true);
        }
    }
}

/// The result of an engine call whose source or sink is always ready.
fn now<T>(poll: Poll<io::Result<T>>) -> io::Result<T> {
    match poll {
        Poll::Ready(result) => result,
        Poll::Pending => Err(io::ErrorKind::WouldBlock.into()),
    }
}
