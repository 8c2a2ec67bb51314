//! What the system alone takes for a job on a tree: two threads that make only the calls which the
//! job needs. They list each directory, but know its files beforehand.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use rustix::fs::{AtFlags, Mode, OFlags, RawDir};

use crate::inputs::files_under;

/// How much of a binary file shows that it is one.
const GLANCE: usize = 4096;
const CHUNK: usize = 128 * 1024;

struct Entry {
    name: CString,
    /// How many bytes must be read of it.
    len: usize,
    is_to_rewrite: bool,
}

/// The files of a tree, directory by directory.
pub struct Listing(Vec<(PathBuf, Vec<Entry>)>);

impl Listing {
    pub fn of(top: &str) -> Listing {
        let mut paths = files_under(top.as_ref());
        paths.retain(|path| !path.starts_with(Path::new(top).join(".git")));
        paths.sort_by(|a, b| a.parent().cmp(&b.parent()));
        let entry = |path: &PathBuf| {
            let bytes = fs::read(path).unwrap();
            let survey = eol::Survey::of(&bytes);
            Entry {
                name: CString::new(path.file_name().unwrap().as_bytes()).unwrap(),
                len: if survey.is_text() {
                    bytes.len()
                } else {
                    bytes.len().min(GLANCE)
                },
                is_to_rewrite: survey.is_text() && survey.counts.crlf > 0,
            }
        };
        let directories = paths.chunk_by(|a, b| a.parent() == b.parent());
        let relative = |path: &Path| path.parent().unwrap().strip_prefix(top).unwrap().to_owned();
        Listing(
            directories
                .map(|paths| (relative(&paths[0]), paths.iter().map(entry).collect()))
                .collect(),
        )
    }

    /// Reads each file of the copy at `top`, and searches it for CR and NUL.
    pub fn read(&self, top: &str) {
        self.on_two_threads(top, |directory, entry, buffer| {
            each_chunk(&open(directory, entry), entry.len, buffer, |bytes| {
                std::hint::black_box(memchr::memchr2(b'\r', 0, bytes));
            });
        });
    }

    /// Reads each file, and replaces each file that has CRLF by a copy with its metadata. Unlike `eol`,
    /// it does not ask whether another program is writing the file.
    pub fn rewrite(&self, top: &str) {
        self.on_two_threads(top, |directory, entry, buffer| {
            let file = open(directory, entry);
            let mode = Mode::from_raw_mode(rustix::fs::fstat(&file).unwrap().st_mode);
            if !entry.is_to_rewrite {
                return each_chunk(&file, entry.len, buffer, |_| {});
            }
            let flags = OFlags::RDWR | OFlags::CREATE | OFlags::EXCL;
            let mut copy = File::from(
                rustix::fs::openat(directory, c".floor", flags, Mode::RUSR | Mode::WUSR).unwrap(),
            );
            rustix::fs::fstat(&copy).unwrap();
            each_chunk(&file, entry.len, buffer, |bytes| {
                copy.write_all(bytes).unwrap()
            });
            for either in [&file, &copy] {
                rustix::fs::flistxattr(either, &mut [0_u8; 256]).unwrap();
            }
            rustix::fs::fchmod(&copy, mode).unwrap();
            drop((file, copy));
            rustix::fs::statat(directory, &entry.name, AtFlags::SYMLINK_NOFOLLOW).unwrap();
            rustix::fs::renameat(directory, c".floor", directory, &entry.name).unwrap();
        });
    }

    fn on_two_threads(&self, top: &str, work: impl Fn(&File, &Entry, &mut [u8]) + Sync) {
        let next = AtomicUsize::new(0);
        let take_directories = || {
            let mut memory = vec![0; CHUNK + 4096];
            let start = memory.as_ptr().align_offset(4096);
            while let Some((path, entries)) = self.0.get(next.fetch_add(1, Ordering::Relaxed)) {
                let directory = File::open(Path::new(top).join(path)).unwrap();
                let mut names = [MaybeUninit::uninit(); 32 * 1024];
                let mut listing = RawDir::new(&directory, &mut names);
                while listing.next().is_some() {}
                entries
                    .iter()
                    .for_each(|entry| work(&directory, entry, &mut memory[start..][..CHUNK]));
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(take_directories);
            take_directories();
        });
    }
}

fn open(directory: &File, entry: &Entry) -> File {
    rustix::fs::openat(directory, &entry.name, OFlags::RDONLY, Mode::empty())
        .unwrap()
        .into()
}

fn each_chunk(mut file: &File, len: usize, buffer: &mut [u8], mut take: impl FnMut(&[u8])) {
    for start in (0..len).step_by(CHUNK) {
        let chunk = &mut buffer[..CHUNK.min(len - start)];
        file.read_exact(chunk).unwrap();
        take(chunk);
    }
}
