//! Converting a large file while it is surveyed, so that it is read once.
//!
//! The decision needs the whole survey, so the conversion starts on a guess: the decision for the
//! file's first lines. The result counts only if the real decision agrees with the guess.
//! Otherwise, and after any failure, it is thrown away, and the file takes the usual way.
//!
//! This second way through stays because it saves a quarter of the time of converting a large file in
//! place, on tmpfs. With a flush to disk it saves 6%.

use std::io::Seek;

use anyhow::{Context, Result, anyhow};
use eol::{Options, Survey, Surveyor};

use super::examine::Source;
use crate::decide::FileContext;
use crate::input::{self, Buffers, Content, Conversion, End, Out};
use crate::model::failure::Cannot;
use crate::model::{Edit, WriteOptions};
use crate::select::RegularFile;
use crate::sys::Pipe;
use crate::write::{self, Original, PendingWrite};

/// A file that is surveyed and converted, before anything is decided.
pub(super) struct Ahead {
    pub(super) survey: Survey,
    pub(super) options: Options,
    pub(super) pending: PendingWrite,
}

/// Converts `original` on a guess, if it is large and its first lines would change. Its cursor is
/// at its start afterwards.
pub(super) fn convert(
    context: &FileContext,
    file: Option<&RegularFile>,
    original: &Original,
    write_options: &WriteOptions,
    buffers: &mut Buffers,
) -> Result<Option<Ahead>> {
    if original.len() < input::chunks::LARGE {
        return Ok(None);
    }
    let ahead = attempt(context, file, original, write_options, buffers);
    original.file().rewind().context(Cannot::Read)?;
    Ok(ahead)
}

fn attempt(
    context: &FileContext,
    file: Option<&RegularFile>,
    original: &Original,
    write_options: &WriteOptions,
    buffers: &mut Buffers,
) -> Option<Ahead> {
    let (buffer, scratch) = buffers.split();
    let mut content = Content::new(original.file(), End::Unknown, buffer);
    let start = content.start().ok()?;
    let first_lines = &start[..=memchr::memrchr(b'\n', start)?];
    let mut source = Source {
        content: Content::of_bytes(first_lines),
        file,
    };
    let Edit::Convert(options, None) = source.plan(context.clone(), scratch).ok()?.edit? else {
        return None;
    };

    let mut survey = None;
    let mut fill = |out: Out| {
        let (buffer, scratch) = buffers.for_stream();
        let mut reader = original.file().try_clone()?;
        reader.rewind()?;
        let surveyor = Surveyor::with_encoding(context.encoding());
        let conversion = Conversion::new(options, scratch, out);
        let mut give_up = |_| Err(anyhow!("it is binary"));
        let on_binary = (!context.request().force).then_some(&mut give_up as input::OnBinary);
        survey = Some(
            input::pump(
                Pipe::new(reader),
                buffer,
                surveyor,
                conversion,
                on_binary,
                0,
            )?
            .survey,
        );
        Ok(())
    };
    let pending =
        write::prepare_replacement(context.name.real_path, original, write_options, &mut fill)
            .ok()?;
    Some(Ahead {
        survey: survey?,
        options,
        pending,
    })
}
