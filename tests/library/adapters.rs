//! The adapters, around readers and writers that misbehave at every position.

use std::io::{self, ErrorKind, Read, Write};

use eol::{Ending, LoneCr, Options, Reader, Writer};

const INPUT: &[u8] = b"\xEF\xBB\xBFa\r\nb\n\r\r\nc\r\rd\r";

/// Options with the output that each gives. The last two hold a CR back at the end.
const CASES: [(Options, &[u8]); 4] = [
    (Options::new(Ending::Lf), b"\xEF\xBB\xBFa\nb\n\n\nc\n\nd\n"),
    (
        Options::new(Ending::Crlf),
        b"\xEF\xBB\xBFa\r\nb\r\n\r\n\r\nc\r\n\r\nd\r\n",
    ),
    (
        Options::new(Ending::Lf).lone_cr(LoneCr::Keep),
        b"\xEF\xBB\xBFa\nb\n\r\r\nc\r\rd\r",
    ),
    (
        Options::new(Ending::Crlf).lone_cr(LoneCr::Merge),
        b"\xEF\xBB\xBFa\r\nb\r\n\r\nc\r\n\r\nd\r\n",
    ),
];

/// Moves one byte a call, and fails with `fault` on call number `at`.
#[derive(Debug)]
struct Trickle {
    bytes: Vec<u8>,
    fault: ErrorKind,
    at: usize,
}

impl Trickle {
    /// One for each kind of passing fault at each position.
    fn each(bytes: &[u8]) -> impl Iterator<Item = Trickle> {
        let faults = [ErrorKind::Interrupted, ErrorKind::WouldBlock].into_iter();
        faults
            .flat_map(|fault| (0..2 * INPUT.len()).map(move |at| (fault, at)))
            .map(|(fault, at)| Trickle {
                bytes: bytes.to_vec(),
                fault,
                at,
            })
    }

    /// One whose write of the last byte of `output` fails.
    fn full_at_end_of(output: &[u8]) -> Trickle {
        Trickle {
            bytes: Vec::new(),
            fault: ErrorKind::StorageFull,
            at: output.len() - 1,
        }
    }

    fn call(&mut self) -> io::Result<()> {
        self.at = self.at.wrapping_sub(1);
        if self.at == usize::MAX {
            Err(self.fault.into())
        } else {
            Ok(())
        }
    }
}

impl Read for Trickle {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.call()?;
        let len = self.bytes.len().min(1);
        out[..len].copy_from_slice(self.bytes.drain(..len).as_slice());
        Ok(len)
    }
}

impl Write for Trickle {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call()?;
        self.bytes.push(bytes[0]);
        Ok(1)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call()
    }
}

/// Calls again for as long as the answer is "not yet".
fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            result => return result,
        }
    }
}

/// Reads to the end, a byte at a time.
fn read_all(mut read: impl FnMut(&mut [u8]) -> io::Result<usize>) -> Vec<u8> {
    let mut byte = [0];
    std::iter::from_fn(|| (patiently(|| read(&mut byte)).unwrap() == 1).then_some(byte[0]))
        .collect()
}

#[test]
fn reading_survives_faults_everywhere() {
    for (options, expected) in CASES {
        for source in Trickle::each(INPUT) {
            let mut reader = Reader::new(source, options);
            assert_eq!(reader.read(&mut []).unwrap(), 0);
            assert_eq!(read_all(|byte| reader.read(byte)), expected);
        }
    }
}

#[test]
fn writing_survives_faults_everywhere() {
    for (options, expected) in CASES {
        for sink in Trickle::each(b"") {
            let fault = sink.fault;
            let mut writer = Writer::new(sink, options);
            for byte in INPUT.chunks(1) {
                assert_eq!(patiently(|| writer.write(byte)).unwrap(), 1);
                patiently(|| writer.flush()).unwrap();
            }
            // `finish` takes the writer, so it can only report that the inner one would block.
            match writer.finish() {
                Ok(sink) => assert_eq!(sink.bytes, expected),
                Err(error) => assert_eq!(
                    (error.kind(), fault),
                    (ErrorKind::WouldBlock, ErrorKind::WouldBlock)
                ),
            }
        }
    }
}

#[test]
fn more_than_a_buffer_goes_through() {
    let (input, expected) = (b"line\n".repeat(50_000), b"line\r\n".repeat(50_000));
    let mut writer = Writer::new(Vec::new(), Ending::Crlf);
    writer.write_all(&input).unwrap();
    assert!(writer.finish().unwrap() == expected);
    assert!(
        io::read_to_string(Reader::new(&input[..], Ending::Crlf))
            .unwrap()
            .as_bytes()
            == expected
    );
}

#[test]
fn a_dropped_writer_loses_no_held_cr() {
    for (options, expected) in CASES {
        let mut out = Vec::new();
        Writer::new(&mut out, options).write_all(INPUT).unwrap();
        assert_eq!(out, expected);
    }
}

#[test]
fn the_error_of_the_last_write_is_reported() {
    for (options, expected) in CASES {
        let mut writer = Writer::new(Trickle::full_at_end_of(expected), options);
        writer.write_all(INPUT).unwrap();
        assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::StorageFull);
    }
}

#[test]
fn a_conversion_error_comes_after_the_text_before_it() {
    let mut reader = Reader::new(
        &b"\xFF\xFEa\0\0\xDCb\0"[..],
        Options::new(Ending::Lf).to_utf8(true),
    );
    let mut read = Vec::new();
    let error = reader.read_to_end(&mut read).unwrap_err();
    assert_eq!(read, b"\xEF\xBB\xBFa");
    assert!(matches!(
        error.downcast(),
        Ok(eol::Error::Malformed { line: 1, .. })
    ));
}

#[test]
fn lines_survive_faults_everywhere() {
    for source in Trickle::each(INPUT) {
        let lines = eol::read_lines(io::BufReader::new(source)).filter_map(Result::ok);
        assert!(
            lines
                .map(|line| (line.text, line.ending))
                .eq(eol::lines(INPUT).map(|line| (line.text.to_vec(), line.ending)))
        );
    }
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
mod asynchronous {
    use std::pin::Pin;
    use std::task::{Context, Poll, Waker};

    use eol::{AsyncReader, AsyncWriter};

    use super::*;

    fn to_poll<T>(result: io::Result<T>) -> Poll<io::Result<T>> {
        match result {
            Err(error) if error.kind() == ErrorKind::WouldBlock => Poll::Pending,
            result => Poll::Ready(result),
        }
    }

    /// Polls until ready.
    fn wait<T>(mut poll: impl FnMut(&mut Context<'_>) -> Poll<io::Result<T>>) -> io::Result<T> {
        loop {
            if let Poll::Ready(result) = poll(&mut Context::from_waker(Waker::noop())) {
                return result;
            }
        }
    }

    macro_rules! writer_tests {
        ($poll_close:ident) => {
            impl AsyncWrite for Trickle {
                fn poll_write(
                    self: Pin<&mut Self>,
                    _: &mut Context<'_>,
                    bytes: &[u8],
                ) -> Poll<io::Result<usize>> {
                    to_poll(self.get_mut().write(bytes))
                }

                fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
                    to_poll(self.get_mut().flush())
                }

                fn $poll_close(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
                    self.poll_flush(cx)
                }
            }

            #[test]
            fn writing_survives_faults_everywhere() {
                for (options, expected) in CASES {
                    for (sink, flushes) in Trickle::each(b"")
                        .map(|sink| (sink, true))
                        .chain(Trickle::each(b"").map(|sink| (sink, false)))
                    {
                        let mut writer = AsyncWriter::new(sink, options);
                        for byte in INPUT.chunks(1) {
                            assert_eq!(
                                wait(|cx| Pin::new(&mut writer).poll_write(cx, byte)).unwrap(),
                                1
                            );
                            if flushes {
                                wait(|cx| Pin::new(&mut writer).poll_flush(cx)).unwrap();
                            }
                        }
                        wait(|cx| Pin::new(&mut writer).$poll_close(cx)).unwrap();
                        assert_eq!(writer.into_inner().bytes, expected);
                    }
                }
            }

            #[test]
            fn the_error_of_the_last_write_is_reported() {
                for (options, expected) in CASES {
                    let mut writer = AsyncWriter::new(Trickle::full_at_end_of(expected), options);
                    assert_eq!(
                        wait(|cx| Pin::new(&mut writer).poll_write(cx, INPUT)).unwrap(),
                        INPUT.len()
                    );
                    let closed = wait(|cx| Pin::new(&mut writer).$poll_close(cx));
                    assert_eq!(closed.unwrap_err().kind(), ErrorKind::StorageFull);
                }
            }
        };
    }

    #[cfg(feature = "tokio")]
    mod with_tokio {
        use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

        use super::*;

        writer_tests!(poll_shutdown);

        impl AsyncRead for Trickle {
            fn poll_read(
                self: Pin<&mut Self>,
                _: &mut Context<'_>,
                out: &mut ReadBuf<'_>,
            ) -> Poll<io::Result<()>> {
                to_poll(self.get_mut().read(out.initialize_unfilled()))
                    .map_ok(|len| out.advance(len))
            }
        }

        #[test]
        fn reading_survives_faults_everywhere() {
            for (options, expected) in CASES {
                for source in Trickle::each(INPUT) {
                    let mut reader = AsyncReader::new(source, options);
                    let read = read_all(|byte| {
                        let mut byte = ReadBuf::new(byte);
                        wait(|cx| Pin::new(&mut reader).poll_read(cx, &mut byte))
                            .map(|()| byte.filled().len())
                    });
                    assert_eq!(read, expected);
                }
            }
        }
    }

    #[cfg(feature = "futures-io")]
    mod with_futures_io {
        use futures_io::{AsyncRead, AsyncWrite};

        use super::*;

        writer_tests!(poll_close);

        impl AsyncRead for Trickle {
            fn poll_read(
                self: Pin<&mut Self>,
                _: &mut Context<'_>,
                out: &mut [u8],
            ) -> Poll<io::Result<usize>> {
                to_poll(self.get_mut().read(out))
            }
        }

        #[test]
        fn reading_survives_faults_everywhere() {
            for (options, expected) in CASES {
                for source in Trickle::each(INPUT) {
                    let mut reader = AsyncReader::new(source, options);
                    assert_eq!(
                        read_all(|byte| wait(|cx| Pin::new(&mut reader).poll_read(cx, byte))),
                        expected
                    );
                }
            }
        }
    }
}
