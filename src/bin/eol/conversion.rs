//! The one conversion loop: a converter joined to somewhere to write.

use std::io::Write;

use anyhow::{Context, Result};
use eol::internal::{self, Tally};
use eol::{Converter, Options};

use crate::content::Content;
use crate::failure::Advised;

/// Somewhere to write, from whichever thread has its turn.
pub type Out<'a> = &'a mut (dyn Write + Send);

pub struct Conversion<'a> {
    converter: Converter,
    buffer: &'a mut [u8],
    out: Out<'a>,
    /// A code page to write the result in, for dos2unix.
    code_page: Option<&'a [u8; 256]>,
}

impl<'a> Conversion<'a> {
    pub fn new(options: Options, buffer: &'a mut [u8], out: Out<'a>) -> Conversion<'a> {
        Conversion { converter: Converter::new(options), buffer, out, code_page: None }
    }

    pub fn with_code_page(self, code_page: Option<&'a [u8; 256]>) -> Conversion<'a> {
        Conversion { code_page, ..self }
    }

    pub fn tally(&self) -> &Tally {
        internal::tally(&self.converter)
    }

    /// Converts a whole file.
    pub fn all_of(mut self, content: &mut Content) -> Result<Tally> {
        content.each(|bytes| self.feed(bytes).map(|()| true))?;
        self.finish()?;
        Ok(*self.tally())
    }

    /// Converts `input`, and writes all that can be written of it.
    pub fn feed(&mut self, mut input: &[u8]) -> Result<()> {
        loop {
            let progress = self.converter.convert(input, self.buffer).map_err(advised)?;
            input = &input[progress.read..];
            self.write(progress.written)?;
            if input.is_empty() && progress.written < self.buffer.len() {
                return Ok(());
            }
        }
    }

    pub fn finish(&mut self) -> Result<()> {
        while let written @ 1.. = self.converter.finish(self.buffer).map_err(advised)? {
            self.write(written)?;
        }
        Ok(())
    }

    /// Stops converting before the text's end. What follows goes through [`Self::pass`].
    pub fn cut_short(&mut self) -> Result<()> {
        internal::cut_short(&mut self.converter);
        self.finish()
    }

    /// Writes `bytes` as they are.
    pub fn pass(&mut self, bytes: &[u8]) -> Result<()> {
        write(self.out, bytes)
    }

    fn write(&mut self, len: usize) -> Result<()> {
        let bytes = &mut self.buffer[..len];
        if let Some(code_page) = self.code_page {
            bytes.iter_mut().for_each(|byte| *byte = code_page[usize::from(*byte)]);
        }
        write(self.out, bytes)
    }
}

/// Writes a whole file as it is.
pub fn copy(content: &mut Content, out: Out) -> Result<()> {
    content.each(|bytes| write(out, bytes).map(|()| true))
}

pub fn write(out: Out, bytes: &[u8]) -> Result<()> {
    out.write_all(bytes).context(CannotWrite)
}

/// Marks a failure of the output, as against one of the input.
#[derive(Debug)]
pub struct CannotWrite;

impl std::fmt::Display for CannotWrite {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("cannot write the result")
    }
}

fn advised(error: eol::Error) -> anyhow::Error {
    anyhow::Error::new(error).context(match error {
        eol::Error::UnclosedQuote { .. } => {
            Advised { what: "not valid CSV", advice: "close the quote, or use --no-csv" }
        }
        _ => Advised { what: "cannot write it as UTF-8", advice: "mend it, or leave out --to-utf8" },
    })
}
