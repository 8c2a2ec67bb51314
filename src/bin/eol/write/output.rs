//! Writing somewhere other than over the input: standard output, a device, or `--output FILE`.

use std::fs::{self, File};
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::{Fill, Original, PendingWrite, replace};
use crate::model::WriteOptions;
use crate::sys::{self, escape};

/// Standard output, unless it is `input` itself.
pub fn stdout_for(input: &File) -> Result<sys::Pipe> {
    apart_from(input, sys::stdout().context("cannot open standard output")?)
}

/// `output`, unless it is the file `input`: that would grow for ever, or is empty already.
fn apart_from(input: &File, output: File) -> Result<sys::Pipe> {
    if output.metadata().is_ok_and(|meta| meta.is_file()) && sys::is_same_file(input, &output) {
        bail!(
            "it is also standard output; to convert it in place, name it with no redirection and \
             no --stdout"
        );
    }
    Ok(sys::Pipe::new(output))
}

/// The number of the open file that `path` leads to, as `/dev/stderr` and `/dev/fd/3` do.
pub fn descriptor(path: &Path) -> Option<i32> {
    let descriptors = ["/dev/fd", "/proc/self/fd"].map(|path| Path::new(path).canonicalize().ok());
    link_chain(path).find_map(|path| {
        let number = path.file_name()?.to_str()?.parse().ok()?;
        let directory = sys::parent_of(&path).canonicalize().ok()?;
        descriptors.contains(&Some(directory)).then_some(number)
    })
}

/// Whether `path` is something to write into and never to replace: a device such as `/dev/null`, a
/// pipe, or a file that the caller has opened for us.
pub fn is_stream(path: &Path) -> bool {
    sys::is_device_name(path)
        || fs::metadata(path).is_ok_and(|meta| !meta.is_file() && !meta.is_dir())
        || descriptor(path).is_some()
}

/// Opens such a `path` for the result of `input`.
pub fn stream(path: &Path, input: &File) -> Result<sys::Pipe> {
    let file = match descriptor(path) {
        Some(number) => sys::inherited(number),
        None => File::options().write(true).open(path),
    };
    apart_from(input, file.with_context(|| cannot_write(path))?)
}

/// Whether two paths lead to the same name in the same directory.
pub fn is_same_name(one: &Path, other: &Path) -> bool {
    matches!((sys::real_path(one), sys::real_path(other)), (Ok(one), Ok(other)) if one == other)
}

/// Whether the file at `path` is the open file `input`.
pub fn is_input(path: &Path, input: &File) -> bool {
    sys::open_for_reading(path).is_ok_and(|file| sys::is_same_file(&file, input))
}

/// Prepares the result for `destination`. A file that is there keeps its metadata; a new one gets
/// the input's permissions, as from `cp`.
pub fn prepare(
    destination: &Path,
    input: Option<&Original>,
    write_options: &WriteOptions,
    fill: Fill,
) -> Result<PendingWrite> {
    let mut pending = || {
        let path = link_target(destination)?;
        match sys::open_for_reading(&path) {
            Ok(existing) => {
                let mut existing = Original::stat(&existing)?;
                existing.modified = input.and_then(|input| input.modified);
                replace::prepare_replacement(&path, &existing, write_options, fill)
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                replace::prepare_new_file(&path, input, write_options, fill)
            }
            Err(error) => Err(error.into()),
        }
    };
    pending().with_context(|| cannot_write(destination))
}

/// Prepares the result for `destination` in an output directory, with the permissions of `input`. It
/// takes the place of whatever is there, even of a link.
pub fn prepare_copy(
    destination: &Path,
    input: &Original,
    write_options: &WriteOptions,
    fill: Fill,
) -> Result<PendingWrite> {
    replace::prepare_new_file(destination, Some(input), write_options, fill)
        .and_then(|pending| pending.with_permissions_of(input))
        .with_context(|| cannot_write(destination))
}

/// Fails if the `input` at `path`, which has been read, may be only a part of what is being written to it.
pub fn require_complete(input: &Original, path: &Path) -> Result<()> {
    if sys::Lease::take(path).is_none() || !sys::is_unchanged_since(path, Some(input.stamp)) {
        bail!(
            "another program is still writing it, so it was not copied; run again later, or take \
             what it has so far with -o FILE"
        );
    }
    Ok(())
}

/// Whether the file at `destination` is already all that [`prepare_copy`] would make it.
pub fn is_up_to_date(
    destination: &Path,
    input: &Original,
    write_options: &WriteOptions,
    fill: Fill,
) -> bool {
    let has_metadata = |meta: fs::Metadata| {
        meta.is_file()
            && sys::plain_permissions(&meta) == sys::plain_permissions(&input.meta)
            && input
                .time_to_keep(write_options)
                .is_none_or(|time| meta.modified().ok() == Some(time))
    };
    let has_content = |file: File| {
        let mut rest = Comparison(io::BufReader::with_capacity(64 * 1024, file));
        fill(&mut rest).is_ok() && rest.0.fill_buf().is_ok_and(<[u8]>::is_empty)
    };
    fs::symlink_metadata(destination).is_ok_and(has_metadata)
        && sys::open_for_reading(destination).is_ok_and(has_content)
}

/// Fails a write unless the file has the same bytes next.
struct Comparison(io::BufReader<File>);

impl io::Write for Comparison {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let own = self.0.fill_buf()?;
        let len = own.len().min(bytes.len());
        if own[..len] != bytes[..len] {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.0.consume(len);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes `directory` unless it is there. As from `cp -r`, it is open to no more users than its `original`.
pub fn create_directory(directory: &Path, original: Option<&Path>) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    builder.recursive(true);
    if let Some(original) = original {
        sys::limit_access(&mut builder, &fs::metadata(original)?);
    }
    builder.create(directory)
}

/// `path`, and then what each link leads to. Linux follows 40 links at most.
fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |path: &PathBuf| Some(sys::parent_of(path).join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40)
}

/// Where `path` leads, though nothing may be there yet.
fn link_target(path: &Path) -> Result<PathBuf> {
    let target = link_chain(path).last().filter(|last| !last.is_symlink());
    let target = target.context("it is a loop of symbolic links; mend or remove the link")?;
    Ok(sys::spelled_as_on_disk(&target))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", escape::name(path))
}
