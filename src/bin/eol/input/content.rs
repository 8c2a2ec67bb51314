//! Reading a file as often as the decision needs, in fixed memory.
//!
//! The first megabyte is kept, so a small file is read once however many passes it takes. There is
//! no mmap: a file may shrink while it is read.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use anyhow::{Context, Result};

use crate::model::failure::Cannot;
use crate::model::progress;
use crate::sys;

const KEPT: usize = 1024 * 1024;
/// Most binary files show it early, so the first read is short.
const FIRST_READ: usize = 16 * 1024;
/// Small enough that a chunk and its output stay in the processor's cache.
const CHUNK: usize = 128 * 1024;
const OUTPUT: usize = 2 * CHUNK + PAGE;
/// The system copies a file's pages much faster to a buffer that is aligned as they are.
pub(super) const PAGE: usize = 4096;

/// One thread's memory. Pages that are never used are never paid for.
pub struct Buffers {
    memory: Vec<u8>,
}

impl Buffers {
    /// Asks for the memory, without touching it.
    pub fn new() -> Buffers {
        Buffers {
            memory: vec![0; PAGE + KEPT + CHUNK + OUTPUT],
        }
    }

    /// Room for a [`Content`], and for the output of one chunk.
    pub fn split(&mut self) -> (&mut [u8], &mut [u8]) {
        let (content, output) = from_page_start(&mut self.memory).split_at_mut(KEPT + CHUNK);
        (content, &mut output[..OUTPUT])
    }

    /// Room for one chunk of a stream, and for its output.
    pub fn for_stream(&mut self) -> (&mut [u8], &mut [u8]) {
        let (content, output) = self.split();
        (&mut content[KEPT..], output)
    }
}

/// `memory` from its first page boundary on, which leaves out a [`PAGE`] at most.
pub(super) fn from_page_start(memory: &mut [u8]) -> &mut [u8] {
    let start = memory.as_ptr().align_offset(PAGE).min(PAGE);
    &mut memory[start..]
}

/// What is known of where a file ends. It saves the read that would find the end.
#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Unknown,
    /// It is this long.
    At(u64),
}

/// Bytes that can be read from their start again and again.
pub struct Content<'a>(Backing<'a>);

enum Backing<'a> {
    File(Rereader<'a>),
    Memory(&'a [u8]),
}

impl<'a> Content<'a> {
    /// The content of `file`, which must be at its start.
    /// `buffer` must come from [`Buffers::split`].
    pub fn new(file: &'a File, end: End, buffer: &'a mut [u8]) -> Content<'a> {
        Content(Backing::File(Rereader {
            file,
            buffer,
            kept: 0,
            is_all_kept: false,
            position: 0,
            end,
        }))
    }

    pub fn of_bytes(bytes: &'a [u8]) -> Content<'a> {
        Content(Backing::Memory(bytes))
    }

    /// The first bytes, as far as they have been read.
    pub fn head(&self) -> &[u8] {
        match &self.0 {
            Backing::File(file) => file.head(),
            Backing::Memory(bytes) => bytes,
        }
    }

    /// The first bytes, of which some are read if none have been.
    pub fn start(&mut self) -> Result<&[u8]> {
        self.each(|_| Ok(false))?;
        Ok(self.head())
    }

    /// Hands all the bytes to `take`.
    pub fn all(&mut self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.each(|bytes| take(bytes).map(|()| true))
    }

    /// How many bytes it has.
    pub fn size(&self) -> Result<u64> {
        match &self.0 {
            Backing::File(file) if !file.is_all_kept => {
                Ok(file.file.metadata().context(Cannot::Read)?.len())
            }
            _ => Ok(self.head().len() as u64),
        }
    }

    /// The last `len` bytes, of content that has been read to its end.
    pub fn tail(&mut self, len: usize) -> Result<Vec<u8>> {
        if let Backing::File(file) = &mut self.0
            && !file.is_all_kept
        {
            return file.tail(len);
        }
        let all = self.head();
        Ok(all[all.len().saturating_sub(len)..].to_vec())
    }

    /// Up to `len` bytes from the offset `start`.
    pub fn range(&mut self, start: u64, len: usize) -> Result<Vec<u8>> {
        if let Backing::File(file) = &mut self.0
            && !file.is_all_kept
        {
            return file.range(start, len);
        }
        let rest = self.head().get(start as usize..).unwrap_or_default();
        Ok(rest[..rest.len().min(len)].to_vec())
    }

    /// Hands the bytes to `take` from their start, for as long as that returns `true`.
    pub fn each(&mut self, mut take: impl FnMut(&[u8]) -> Result<bool>) -> Result<()> {
        let bytes = match &mut self.0 {
            Backing::File(file) => return file.each(take),
            Backing::Memory(bytes) => bytes,
        };
        for chunk in bytes.chunks(CHUNK) {
            if !take(chunk)? {
                break;
            }
        }
        Ok(())
    }
}

/// A file whose start is kept in memory.
struct Rereader<'a> {
    file: &'a File,
    buffer: &'a mut [u8],
    kept: usize,
    is_all_kept: bool,
    /// Where the file's cursor is.
    position: u64,
    end: End,
}

impl Rereader<'_> {
    fn head(&self) -> &[u8] {
        &self.buffer[..self.kept]
    }

    fn tail(&mut self, len: usize) -> Result<Vec<u8>> {
        let end = self.file.seek(SeekFrom::End(0)).context(Cannot::Read)?;
        self.range(end.saturating_sub(len as u64), len)
    }

    fn range(&mut self, start: u64, len: usize) -> Result<Vec<u8>> {
        let size = self.file.metadata().context(Cannot::Read)?.len();
        let mut bytes = Vec::with_capacity(len.min(size.saturating_sub(start) as usize));
        self.file
            .seek(SeekFrom::Start(start))
            .context(Cannot::Read)?;
        self.file
            .take(len as u64)
            .read_to_end(&mut bytes)
            .context(Cannot::Read)?;
        self.position = start + bytes.len() as u64;
        Ok(bytes)
    }

    fn each(&mut self, mut take: impl FnMut(&[u8]) -> Result<bool>) -> Result<()> {
        if self.kept > 0 && !take(self.head())? {
            return Ok(());
        }
        while !self.is_all_kept && self.kept < KEPT {
            let start = self.kept;
            if self.position != start as u64 {
                self.position = self
                    .file
                    .seek(SeekFrom::Start(start as u64))
                    .context(Cannot::Read)?;
            }
            let room = &mut self.buffer
                [start..KEPT.min(start + if start == 0 { FIRST_READ } else { CHUNK })];
            let len = read(&mut self.file, room)?;
            self.kept += len;
            self.position = self.kept as u64;
            self.is_all_kept = len == 0 || (len < room.len() && self.end == End::At(self.position));
            if len > 0 && !take(&self.buffer[start..self.kept])? {
                return Ok(());
            }
        }
        if self.is_all_kept {
            return Ok(());
        }

        if self.position != KEPT as u64 {
            self.position = self
                .file
                .seek(SeekFrom::Start(KEPT as u64))
                .context(Cannot::Read)?;
        }
        loop {
            let len = read(&mut self.file, &mut self.buffer[KEPT..])?;
            self.position += len as u64;
            progress::BYTES.add(len);
            if len == 0 || !take(&self.buffer[KEPT..][..len])? {
                return Ok(());
            }
        }
    }
}

/// One read, repeated if a signal interrupts it.
pub fn read(from: &mut impl Read, into: &mut [u8]) -> Result<usize> {
    loop {
        match from.read(into) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.context(Cannot::Read),
        }
    }
}

/// Makes a stream readable more than once: as it is if it is a file at its start, and else through
/// a temporary file that has no name.
pub fn spool(mut stream: File, buffer: &mut [u8]) -> Result<File> {
    if stream.metadata().is_ok_and(|meta| meta.is_file())
        && stream.stream_position().is_ok_and(|at| at == 0)
    {
        return Ok(stream);
    }
    let cannot_spool = || Cannot::Spool.advising("set TMPDIR to a directory that has room for it");
    // Some file systems refuse a file that never has a name.
    let briefly_named = |_| tempfile::NamedTempFile::new().map(|named| named.into_file());
    let mut spool = tempfile::tempfile()
        .or_else(briefly_named)
        .with_context(cannot_spool)?;
    let mut stream = sys::Pipe::new(stream);
    while let len @ 1.. = read(&mut stream, buffer)? {
        spool.write_all(&buffer[..len]).with_context(cannot_spool)?;
    }
    spool.rewind().with_context(cannot_spool)?;
    Ok(spool)
}
