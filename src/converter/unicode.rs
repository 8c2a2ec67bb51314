//! Finding NEL, U+2028 and U+2029. They are rare and up to three bytes long, so they are taken
//! between the pieces that the kernels get.

use crate::Encoding;
use crate::kernel::Kernel;
use crate::kernel::scan::Scan;

const BREAKS: [&str; 3] = ["\u{85}", "\u{2028}", "\u{2029}"];

/// What a piece starts with, and its length in bytes.
pub(super) enum Span {
    /// Text with no Unicode break. It is empty if the piece may be the start of one.
    Text(usize),
    Break(usize),
}

/// Finds the Unicode breaks of one text.
#[derive(Clone)]
pub(super) struct UnicodeBreaks {
    encoding: Encoding,
    kernel: Kernel,
    /// In a legacy code page the same bytes are letters, so it matters whether the text is UTF-8.
    so_far: Scan,
}

impl UnicodeBreaks {
    /// Starts a text in `encoding`.
    pub(super) fn new(encoding: Encoding, kernel: Kernel) -> UnicodeBreaks {
        let so_far = Scan::new(encoding);
        UnicodeBreaks {
            encoding,
            kernel,
            so_far,
        }
    }

    /// Records a piece that the kernels have had.
    pub(super) fn note_read(&mut self, piece: &[u8]) {
        if self.encoding == Encoding::Utf8 {
            self.so_far.push(self.kernel, piece);
        }
    }

    /// Tells what `piece` starts with; `is_last` says that nothing follows it.
    pub(super) fn next(&self, piece: &[u8], is_last: bool) -> Span {
        let unit_len = self.encoding.unit_len();
        if unit_len > 1 {
            let is_break = |unit| matches!(self.encoding.unit(unit), 0x85 | 0x2028 | 0x2029);
            return match piece.chunks_exact(unit_len).position(is_break) {
                Some(0) => Span::Break(unit_len),
                at => Span::Text(at.map_or(piece.len(), |at| at * unit_len)),
            };
        }

        for at in memchr::memchr2_iter(0xC2, 0xE2, piece) {
            for bytes in BREAKS.map(str::as_bytes) {
                if piece[at..].starts_with(bytes) {
                    return match at {
                        0 if self.so_far.is_utf8() => Span::Break(bytes.len()),
                        0 => Span::Text(bytes.len()),
                        _ => Span::Text(at),
                    };
                }
                if bytes.starts_with(&piece[at..]) && (at > 0 || !is_last) {
                    return Span::Text(at);
                }
            }
        }
        Span::Text(piece.len())
    }
}
