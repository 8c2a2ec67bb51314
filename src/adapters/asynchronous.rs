//! The adapters for tokio's and futures-io's traits.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::{Engine, uninterrupted};
use crate::Options;

/// Converts what is read through it: a [`Reader`](crate::Reader) for the `AsyncRead` of tokio or
/// futures-io, as the features say.
///
/// The inner reader must be `Unpin`; `Box::pin` makes any so.
#[derive(Debug)]
pub struct AsyncReader<R> {
    inner: R,
    engine: Engine,
}

impl<R> AsyncReader<R> {
    /// Wraps `inner`, with [`Options`] or just an [`Ending`](crate::Ending).
    pub fn new(inner: R, options: impl Into<Options>) -> AsyncReader<R> {
        AsyncReader {
            inner,
            engine: Engine::new(options.into()),
        }
    }

    /// Gives the inner reader back. What was read from it and not yet from this one is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

/// Converts what is written through it: a [`Writer`](crate::Writer) for the `AsyncWrite` of tokio
/// or futures-io, as the features say.
///
/// End with `shutdown` (tokio) or `close` (futures-io), which writes what is held back and reports
/// any error. A drop cannot wait, so it writes nothing. The inner writer must be `Unpin`.
#[derive(Debug)]
pub struct AsyncWriter<W> {
    inner: W,
    engine: Engine,
}

impl<W> AsyncWriter<W> {
    /// Wraps `inner`, with [`Options`] or just an [`Ending`](crate::Ending).
    pub fn new(inner: W, options: impl Into<Options>) -> AsyncWriter<W> {
        AsyncWriter {
            inner,
            engine: Engine::new(options.into()),
        }
    }

    /// Gives the inner writer back. What has not been flushed is lost.
    pub fn into_inner(self) -> W {
        self.inner
    }
}

#[cfg(feature = "tokio")]
impl<R: tokio::io::AsyncRead + Unpin> tokio::io::AsyncRead for AsyncReader<R> {
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        out: &mut tokio::io::ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let AsyncReader { inner, engine } = self.get_mut();
        // No more than one buffer can give, so that a huge `out` is not zeroed for a short read.
        let room = out.initialize_unfilled_to(out.remaining().min(2 * super::CAPACITY));
        let len = ready!(engine.read(room, |buffer| {
            let mut buffer = tokio::io::ReadBuf::new(buffer);
            Pin::new(&mut *inner)
                .poll_read(cx, &mut buffer)
                .map_ok(|()| buffer.filled().len())
        }))?;
        out.advance(len);
        Poll::Ready(Ok(()))
    }
}

#[cfg(feature = "futures-io")]
impl<R: futures_io::AsyncRead + Unpin> futures_io::AsyncRead for AsyncReader<R> {
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        out: &mut [u8],
    ) -> Poll<io::Result<usize>> {
        let AsyncReader { inner, engine } = self.get_mut();
        engine.read(out, |buffer| Pin::new(&mut *inner).poll_read(cx, buffer))
    }
}

/// The two `AsyncWrite` traits differ only in the name of their last method.
macro_rules! async_write {
    ($async_write:path, $poll_close:ident) => {
        impl<W: $async_write + Unpin> $async_write for AsyncWriter<W> {
            fn poll_write(
                self: Pin<&mut Self>,
                cx: &mut Context<'_>,
                input: &[u8],
            ) -> Poll<io::Result<usize>> {
                let AsyncWriter { inner, engine } = self.get_mut();
                engine.write(input, |bytes| Pin::new(&mut *inner).poll_write(cx, bytes))
            }

            fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
                let AsyncWriter { inner, engine } = self.get_mut();
                ready!(engine.flush(false, |bytes| Pin::new(&mut *inner).poll_write(cx, bytes)))?;
                uninterrupted(|| Pin::new(&mut *inner).poll_flush(cx))
            }

            fn $poll_close(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
                let AsyncWriter { inner, engine } = self.get_mut();
                ready!(engine.flush(true, |bytes| Pin::new(&mut *inner).poll_write(cx, bytes)))?;
                uninterrupted(|| Pin::new(&mut *inner).$poll_close(cx))
            }
        }
    };
}

#[cfg(feature = "tokio")]
async_write!(tokio::io::AsyncWrite, poll_shutdown);
#[cfg(feature = "futures-io")]
async_write!(futures_io::AsyncWrite, poll_close);
