//! [`LoneCr::Detect`](crate::LoneCr::Detect): finding the place from which a text's CRs are data.
//!
//! That place is just behind the first LF or the first ESC. So each piece is cut there, and the
//! kernels never change their rules within one.

use crate::{Counts, Encoding};

const ESC: u8 = 0x1B;

/// What the start of one text has shown.
#[derive(Clone)]
pub(super) struct Detector {
    encoding: Encoding,
    is_csv: bool,
    /// Its first units, and how many of them have come.
    start: ([u32; 3], usize),
    has_lf: bool,
    has_escape: bool,
    last_unit: Option<u32>,
}

impl Detector {
    /// Starts a text in `encoding`.
    pub(super) fn new(encoding: Encoding, is_csv: bool) -> Detector {
        Detector {
            encoding,
            is_csv,
            start: ([0; 3], 0),
            has_lf: false,
            has_escape: false,
            last_unit: None,
        }
    }

    /// `piece`, as far as the first unit that may show what the text is.
    pub(super) fn cut<'a>(&self, mut piece: &'a [u8]) -> &'a [u8] {
        for (ascii, is_seen) in [(b'\n', self.has_lf), (ESC, self.has_escape)] {
            if !is_seen && let Some(end) = self.end_of_first(ascii, piece) {
                piece = &piece[..end];
            }
        }
        piece
    }

    /// Takes a piece that has been cut and converted, after which the text has had these `breaks`.
    /// Returns whether CRs are data from here on.
    pub(super) fn shows_data(&mut self, piece: &[u8], breaks: Counts) -> bool {
        let mut units = piece
            .chunks_exact(self.encoding.unit_len())
            .map(|unit| self.encoding.unit(unit));
        let mut backwards = units.clone().rev().chain(self.last_unit);
        self.last_unit = backwards.next();
        let is_first_escape = !self.has_escape && self.last_unit == Some(ESC.into());
        // That is how a progress bar clears its line.
        if is_first_escape && backwards.next() == Some(b'\r'.into()) {
            return true;
        }
        self.has_escape |= is_first_escape;
        let (start, len) = &mut self.start;
        while *len < start.len()
            && let Some(unit) = units.next()
        {
            start[*len] = unit;
            *len += 1;
        }
        self.has_lf = breaks.lf + breaks.crlf > 0;
        // `#![` opens an attribute in Rust.
        let is_script = start[..2] == [b'#', b'!'].map(u32::from) && start[2] != u32::from(b'[');
        let first_line_ends_in_lf = self.has_lf && breaks.cr == 0;
        let is_classic_mac = !self.has_lf && breaks.cr > 0;
        (self.has_escape && !is_classic_mac)
            || (first_line_ends_in_lf && (is_script || self.is_csv))
    }

    /// The offset behind the first unit of `piece` that is the character `ascii`.
    fn end_of_first(&self, ascii: u8, piece: &[u8]) -> Option<usize> {
        let unit_len = self.encoding.unit_len();
        memchr::memchr_iter(ascii, piece)
            .map(|at| at - at % unit_len)
            .find(|&at| self.encoding.unit(&piece[at..at + unit_len]) == u32::from(ascii))
            .map(|at| at + unit_len)
    }
}
