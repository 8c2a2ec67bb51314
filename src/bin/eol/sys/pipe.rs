//! Unbuffered standard input or output, or any other file that may be a pipe.

use std::fs::File;
use std::io::{self, Read, Write};
use std::time::Duration;

/// After this many bytes the stream counts as large. Pipe memory is rationed by user, so a small
/// one does not take any.
const LARGE: usize = 256 * 1024;

/// A file that is read or written as a stream.
pub struct Pipe {
    file: File,
    moved: usize,
}

impl Pipe {
    /// Wraps `file`, which need not be a pipe.
    pub fn new(file: File) -> Pipe {
        Pipe { file, moved: 0 }
    }

    /// Its length, if it is a regular file after all.
    pub fn file_len(&self) -> Option<u64> {
        self.file
            .metadata()
            .ok()
            .filter(|meta| meta.is_file())
            .map(|meta| meta.len())
    }

    fn transfer(&mut self, mut call: impl FnMut(&File) -> io::Result<usize>) -> io::Result<usize> {
        let len = loop {
            match call(&self.file) {
                // A parent that shares the pipe may have made it non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(1))
                }
                result => break result?,
            }
        };
        if self.moved < LARGE {
            self.moved += len;
            if self.moved >= LARGE {
                self.grow();
            }
        }
        Ok(len)
    }

    /// Between pipes the cost is waking the neighbours, and a larger pipe wakes them less often.
    /// This fails on what is not a pipe, or past the user's ration, and nothing is lost then.
    fn grow(&self) {
        #[cfg(target_os = "linux")]
        if rustix::pipe::fcntl_getpipe_size(&self.file).is_ok_and(|size| size < 1024 * 1024) {
            let _ = rustix::pipe::fcntl_setpipe_size(&self.file, 1024 * 1024);
        }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transfer(|mut file| file.read(buffer))
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transfer(|mut file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
