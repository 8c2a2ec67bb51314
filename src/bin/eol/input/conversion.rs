//! The one conversion loop: a converter joined to somewhere to write.

use std::io::Write;

use anyhow::{Context, Result};
use eol::internal::{self, Tally};
use eol::{Converter, Options};

use super::Content;
use crate::model::Edit;
use crate::model::code_page::Decoder;
use crate::model::failure::Cannot;

/// An output. It is `Send` because two threads may take turns at a large stream.
pub type Out<'a> = &'a mut (dyn Write + Send);

/// A converter joined to somewhere to write.
pub struct Conversion<'a> {
    converter: Converter,
    buffer: &'a mut [u8],
    out: Out<'a>,
}

impl<'a> Conversion<'a> {
    /// Starts a text. Output is made in `buffer`, and then written to `out`.
    pub fn new(options: Options, buffer: &'a mut [u8], out: Out<'a>) -> Conversion<'a> {
        Conversion {
            converter: Converter::new(options),
            buffer,
            out,
        }
    }

    /// What the converter has met so far.
    pub fn tally(&self) -> &Tally {
        internal::tally(&self.converter)
    }

    /// Converts a whole file.
    pub fn all_of(mut self, content: &mut Content) -> Result<()> {
        content.all(|bytes| self.feed(bytes))?;
        self.finish()
    }

    /// Converts `input`, and writes all that can be written of it.
    pub fn feed(&mut self, mut input: &[u8]) -> Result<()> {
        loop {
            let progress = self
                .converter
                .convert(input, self.buffer)
                .map_err(advised)?;
            input = &input[progress.read..];
            self.write(progress.written)?;
            if input.is_empty() && progress.written < self.buffer.len() {
                return Ok(());
            }
        }
    }

    /// Ends the text, and writes what was held back.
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
        write(self.out, &self.buffer[..len])
    }
}

/// Writes a whole file, with `edit` if there is one. `scratch` is room for the converter's output.
pub fn write_edited(
    content: &mut Content,
    edit: Option<&Edit>,
    scratch: &mut [u8],
    out: Out,
) -> Result<()> {
    match edit {
        Some(Edit::Convert(options, None)) => {
            Conversion::new(*options, scratch, out).all_of(content)
        }
        Some(Edit::Convert(options, Some(code_page))) => {
            let (mut decoder, mut conversion) = (
                Decoder::new(*code_page),
                Conversion::new(*options, scratch, out),
            );
            content.all(|bytes| conversion.feed(decoder.decode(bytes, false)?))?;
            conversion.feed(decoder.decode(&[], true)?)?;
            conversion.finish()
        }
        Some(Edit::Restore(bytes)) => write(out, bytes),
        None => copy(content, out),
    }
}

/// Writes a whole file as it is.
pub fn copy(content: &mut Content, out: Out) -> Result<()> {
    content.all(|bytes| write(out, bytes))
}

/// Writes all of `bytes`, and marks a failure as one of the output.
pub fn write(out: Out, bytes: &[u8]) -> Result<()> {
    out.write_all(bytes).context(Cannot::Write)
}

fn advised(error: eol::Error) -> anyhow::Error {
    anyhow::Error::new(error).context(match error {
        eol::Error::UnclosedQuote { .. } => {
            Cannot::ParseCsv.advising("close the quote, or use --no-csv")
        }
        _ => Cannot::WriteUtf8.advising("mend it, or leave out --to-utf8"),
    })
}
