//! Binary formats that give themselves away before their first NUL, or have none.

/// The most bytes that [`recognise`] needs.
const HEAD: usize = 32;

/// What the first bytes of a text say about its format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signature {
    Of(&'static str),
    None,
    /// It takes more bytes to tell.
    Undecided,
}

const MAGIC: &[(&[u8], &str)] = &[
    // These may be all ASCII, and hold byte offsets.
    (b"%PDF-", "PDF"),
    (b"!<arch>\n", "ar"),
    (b"!<thin>\n", "ar"),
    (b"P7\nWIDTH ", "PNM"),
    // These may have a CR or LF before their first NUL, which a stream would have converted by
    // then.
    (b"\x89PNG\r\n\x1A\n", "PNG"),
    (b"\x89HDF\r\n\x1A\n", "HDF5"),
    (b"\xFF\xD8\xFF", "JPEG"),
    (b"PK\x03\x04", "zip"),
    (b"\x1F\x8B\x08", "gzip"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"BZh91AY&SY", "bzip2"),
];

/// Looks at the first bytes of a text; `is_all` says that no more will come.
pub(crate) fn recognise(head: &[u8], is_all: bool) -> Signature {
    let head = &head[..head.len().min(HEAD)];
    let mut found = pnm(head);
    for &(magic, name) in MAGIC {
        if head.starts_with(magic) {
            return Signature::Of(name);
        }
        if magic.starts_with(head) {
            found = Signature::Undecided;
        }
    }
    if found == Signature::Undecided && (is_all || head.len() >= HEAD) {
        Signature::None
    } else {
        found
    }
}

/// `P4`, `P5` or `P6`, then a comment, or a width and a height: "P5 is urgent" is text.
fn pnm(head: &[u8]) -> Signature {
    let mut rest = match head {
        [b'P', b'4'..=b'6', rest @ ..] => rest,
        [] | [b'P'] => return Signature::Undecided,
        _ => return Signature::None,
    };
    let space_then_number = [u8::is_ascii_whitespace, u8::is_ascii_digit];
    for (index, class) in space_then_number.into_iter().cycle().take(4).enumerate() {
        match rest.first() {
            None => return Signature::Undecided,
            Some(b'#') if index == 1 => break,
            Some(byte) if !class(byte) => return Signature::None,
            Some(_) => rest = &rest[rest.iter().take_while(|byte| class(byte)).count()..],
        }
    }
    Signature::Of("PNM")
}
