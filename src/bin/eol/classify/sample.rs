//! What a file is known by: its name, its place and its first bytes.

use std::borrow::Cow;
use std::path::Path;

use eol::{Encoding, Survey};

use crate::model::test_directories::is_one_of;
use crate::model::{Config, Handling, Location, Request};
use crate::sys;

/// How many of an input's first bytes are looked at.
pub const HEAD_LEN: usize = 8 * 1024;

/// An input that has been surveyed.
pub struct Subject<'a> {
    pub name: Name<'a>,
    /// Where it lies, if that has been looked up. A stream lies nowhere.
    pub location: Option<&'a Location>,
    pub survey: &'a Survey,
    /// The first [`HEAD_LEN`] bytes.
    pub head: &'a [u8],
    pub handling: Handling,
    pub config: &'a Config,
}

/// What a format may be known by.
pub(super) struct Sample<'a> {
    pub(super) name: Name<'a>,
    pub(super) location: Option<&'a Location>,
    /// The first of the text, without a BOM and with one byte for each code unit.
    pub(super) head: &'a [u8],
    pub(super) has_crlf: bool,
    /// Whether it holds, anywhere, one of the phrases that its start calls for.
    pub(super) has_phrase: bool,
}

/// What an input is called.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    /// The path that it was reached by.
    pub path: &'a Path,
    /// The path of the file itself, if `path` is a link.
    pub real_path: &'a Path,
}

impl<'a> Name<'a> {
    /// The name of an input that is no link.
    pub fn new(path: &'a Path) -> Name<'a> {
        Name {
            path,
            real_path: path,
        }
    }

    /// The file's name in its own directory.
    pub(super) fn last(self) -> &'a [u8] {
        sys::last_name(self.real_path).as_encoded_bytes()
    }

    /// The extension of the name that the file was reached by, and that of its own if it has another.
    pub(super) fn extensions(self) -> [Option<&'a [u8]>; 2] {
        let extension = |path| {
            let name = sys::last_name(path).as_encoded_bytes();
            let dot = name.iter().rposition(|&byte| byte == b'.')?;
            (dot > 0).then(|| &name[dot + 1..])
        };
        let is_link = !std::ptr::eq(self.path, self.real_path);
        [
            extension(self.path),
            if is_link {
                extension(self.real_path)
            } else {
                None
            },
        ]
    }

    /// Whether the file's name, or that of the link to it, ends in one of `extensions`.
    pub fn has_extension(self, extensions: &[&str]) -> bool {
        self.extensions()
            .iter()
            .flatten()
            .any(|own| is_one_of(own, extensions))
    }

    /// Whether a flag or this name says that breaks inside quoted fields are data.
    pub fn is_csv(self, request: &Request) -> bool {
        request
            .csv
            .unwrap_or_else(|| self.has_extension(&["csv", "tsv"]))
    }
}

/// `bytes` with one byte for each code unit, so that ASCII can be looked for in any encoding.
pub(super) fn narrowed(bytes: &[u8], encoding: Encoding) -> Cow<'_, [u8]> {
    if encoding.unit_len() == 1 {
        return bytes.into();
    }
    units(bytes, encoding)
        .map(|unit| unit.min(0x80) as u8)
        .collect()
}

/// The code units of `bytes`.
pub(super) fn units(bytes: &[u8], encoding: Encoding) -> impl Iterator<Item = u32> {
    let is_big_endian = matches!(encoding, Encoding::Utf16Be | Encoding::Utf32Be);
    bytes.chunks_exact(encoding.unit_len()).map(move |unit| {
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if is_big_endian {
            unit.iter().fold(0, append)
        } else {
            unit.iter().rev().fold(0, append)
        }
    })
}
