//! Binary formats that converting is sure to destroy, so that `--force` is never the answer.
//!
//! These tables are consulted only for input that the survey has found binary.

use super::Name;
use crate::model::test_directories::is_one_of;

/// The offset and the bytes of a magic number.
type Magic = (usize, &'static [u8]);
#[rustfmt::skip]
const MAGIC: &[(&str, &[Magic])] = &[
    ("a picture", &[
        (0, b"GIF8"), (0, b"II*\0"), (0, b"MM\0*"), (0, b"\0\0\x01\0"), (0, b"8BPS"), (0, b"icns"),
        (0, b"DDS "), (0, b"qoif"), (0, b"v/1\x01"), (0, b"gimp xcf"),
    ]),
    ("a media file", &[
        (0, b"RIFF"), (4, b"ftyp"), (0, b"OggS"), (0, b"fLaC"), (0, b"ID3"), (0, b"MThd"),
        (0, b"\x1A\x45\xDF\xA3"), (0, b"glTF"),
    ]),
    ("an archive", &[
        (0, b"PK\x05\x06"), (0, b"7z\xBC\xAF"), (0, b"\xFD7zXZ"), (0, b"Rar!"), (257, b"ustar"),
        (0, b"MSCF"), (0, b"BZh"), (0, b"\x04\x22\x4D\x18"), (0, b"\x1F\x9D"), (0, b"LZIP"),
        (0, b"07070"), (0, b"\xED\xAB\xEE\xDB"), (0, b"hsqs"), (0, b"PACK\0"),
        (0, b"\x78\x01"), (0, b"\x78\x9C"), (0, b"\x78\xDA"),
    ]),
    ("a program", &[
        (0, b"\x7FELF"), (0, b"MZ"), (0, b"\xCA\xFE\xBA\xBE"), (1, b"\xFA\xED\xFE"),
        (0, b"\xFE\xED\xFA"), (0, b"\0asm"), (0, b"dex\n"), (0, b"BC\xC0\xDE"),
        (0, b"Microsoft C/C++"),
    ]),
    ("a font", &[
        (0, b"wOFF"), (0, b"wOF2"), (0, b"OTTO"), (0, b"ttcf"), (0, b"\0\x01\0\0"),
        (0, b"\x80\x01"),
    ]),
    ("a document or database", &[
        (0, b"\xD0\xCF\x11\xE0"), (0, b"SQLite format 3"), (0, b"PAR1"), (0, b"bplist"),
        (0, b"\x93NUMPY"), (0, b"ITSF"),
    ]),
];

/// Extensions, for formats whose magic number is weak, late or missing.
#[rustfmt::skip]
const EXTENSIONS: &[(&str, &[&str])] = &[
    ("a picture", &[
        "png", "jpg", "jpeg", "gif", "bmp", "ico", "cur", "tga", "pcx", "tif", "tiff", "webp",
        "jp2", "jxl", "wmf", "emf",
    ]),
    ("a media file", &["mp3", "mp4", "mov", "wav", "aac", "wma", "wmv", "swf"]),
    ("an archive", &["zip", "jar", "tar", "gz", "br", "lzma", "iso", "dmg"]),
    ("a program", &["exe", "dll", "so", "o", "obj", "lib", "pyc", "pyo", "class", "beam", "mo"]),
    ("a font", &["ttf", "otf", "eot", "pfb", "fon"]),
    ("a document or database", &["pdf", "doc", "xls", "db", "dbf", "pkl", "pickle"]),
    ("a key or certificate", &["snk", "pfx", "p12", "der", "cer", "jks", "keystore", "gpg"]),
];

/// What kind of file starts with `head`, or has that `name`.
pub(super) fn kind(head: &[u8], name: Name) -> Option<&'static str> {
    let is_in_head = |&(offset, magic): &Magic| {
        head.get(offset) == magic.first() && head[offset..].starts_with(magic)
    };
    if let Some((kind, _)) = MAGIC
        .iter()
        .find(|(_, numbers)| numbers.iter().any(is_in_head))
    {
        return Some(kind);
    }
    let own = name.extensions();
    let fits = |extensions: &[&str]| own.iter().flatten().any(|own| is_one_of(own, extensions));
    let (kind, _) = EXTENSIONS.iter().find(|(_, extensions)| fits(extensions))?;
    Some(kind)
}
