//! Splitting text into lines.

use std::io::{self, BufRead};
use std::iter::FusedIterator;

use memchr::{memchr2, memmem, memrchr2};

use crate::text::private::Slice;
use crate::{Ending, Text};

/// A line, and the ending that it had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Line<T> {
    /// The line without its ending.
    pub text: T,
    /// `None` for an unterminated last line.
    pub ending: Option<Ending>,
}

/// The lines of `text`, over any mix of LF, CRLF and CR, from either end.
///
/// Each line followed by its ending gives `text` back exactly. Empty text has no lines, `"a\n"`
/// has one, and an unterminated last line is a line. Bytes are taken as UTF-8 or a legacy code
/// page, not as UTF-16 or UTF-32.
///
/// ```
/// use eol::Ending::{Cr, Crlf};
///
/// let lines: Vec<_> = eol::lines("a\r\nb\rc").map(|line| (line.text, line.ending)).collect();
/// assert_eq!(lines, [("a", Some(Crlf)), ("b", Some(Cr)), ("c", None)]);
/// ```
pub fn lines<T: Text + ?Sized>(text: &T) -> Lines<'_, T::Slice> {
    Lines {
        rest: text.as_text(),
    }
}

/// The iterator that [`lines`] returns.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Lines<'a, T: ?Sized> {
    rest: &'a T,
}

impl<T: ?Sized> Clone for Lines<'_, T> {
    fn clone(&self) -> Self {
        Lines { rest: self.rest }
    }
}

impl<'a, T: Slice + ?Sized> Iterator for Lines<'a, T> {
    type Item = Line<&'a T>;

    fn next(&mut self) -> Option<Line<&'a T>> {
        let bytes = self.rest.as_ref();
        let end = memchr2(b'\r', b'\n', bytes).unwrap_or(bytes.len());
        let ending = match bytes[end..] {
            [b'\r', b'\n', ..] => Some(Ending::Crlf),
            [b'\r', ..] => Some(Ending::Cr),
            [_, ..] => Some(Ending::Lf),
            [] if bytes.is_empty() => return None,
            [] => None,
        };
        let text = self.rest.part(0..end);
        self.rest = self.rest.part(end + len_of(ending)..bytes.len());
        Some(Line { text, ending })
    }
}

impl<T: Slice + ?Sized> DoubleEndedIterator for Lines<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let bytes = self.rest.as_ref();
        let ending = match bytes {
            [] => return None,
            [.., b'\r', b'\n'] => Some(Ending::Crlf),
            [.., b'\n'] => Some(Ending::Lf),
            [.., b'\r'] => Some(Ending::Cr),
            _ => None,
        };
        let end = bytes.len() - len_of(ending);
        let start = memrchr2(b'\r', b'\n', &bytes[..end]).map_or(0, |at| at + 1);
        let text = self.rest.part(start..end);
        self.rest = self.rest.part(0..start);
        Some(Line { text, ending })
    }
}

impl<T: Slice + ?Sized> FusedIterator for Lines<'_, T> {}

fn len_of(ending: Option<Ending>) -> usize {
    ending.map_or(0, |ending| ending.as_bytes().len())
}

/// The iterator that [`Ending::split`] returns.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Split<'a, T: ?Sized> {
    rest: Option<&'a T>,
    ending: Ending,
}

impl<'a, T: Slice + ?Sized> Split<'a, T> {
    /// Splits `text` at `ending` alone.
    pub(crate) fn new(text: &'a T, ending: Ending) -> Self {
        Split {
            rest: Some(text),
            ending,
        }
    }

    /// What lies before and after the ending at `at`.
    fn around(&self, text: &'a T, at: usize) -> (&'a T, &'a T) {
        (
            text.part(0..at),
            text.part(at + self.ending.as_bytes().len()..text.as_ref().len()),
        )
    }
}

impl<T: ?Sized> Clone for Split<'_, T> {
    fn clone(&self) -> Self {
        Split {
            rest: self.rest,
            ending: self.ending,
        }
    }
}

impl<'a, T: Slice + ?Sized> Iterator for Split<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        let text = self.rest.take()?;
        let Some(at) = memmem::find(text.as_ref(), self.ending.as_bytes()) else {
            return Some(text);
        };
        let (piece, rest) = self.around(text, at);
        self.rest = Some(rest);
        Some(piece)
    }
}

impl<T: Slice + ?Sized> DoubleEndedIterator for Split<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let text = self.rest.take()?;
        let Some(at) = memmem::rfind(text.as_ref(), self.ending.as_bytes()) else {
            return Some(text);
        };
        let (rest, piece) = self.around(text, at);
        self.rest = Some(rest);
        Some(piece)
    }
}

impl<T: Slice + ?Sized> FusedIterator for Split<'_, T> {}

/// The lines of `reader`, as [`lines`] would give them. Each is held in memory whole.
///
/// ```
/// let mut lines = eol::read_lines(&b"caf\xE9\r\n"[..]);
/// assert_eq!(lines.next().unwrap()?.text, b"caf\xE9");
///
/// let mut lines = eol::read_lines(&b"a\rb"[..]).strings();
/// assert_eq!(lines.next().unwrap()?.text, "a");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn read_lines<R: BufRead>(reader: R) -> ReadLines<R> {
    ReadLines {
        reader,
        text: Vec::new(),
        after_cr: false,
    }
}

/// The iterator that [`read_lines`] returns. After an error it goes on where it stopped.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct ReadLines<R> {
    reader: R,
    text: Vec<u8>,
    after_cr: bool,
}

impl<R: BufRead> ReadLines<R> {
    /// Gives strings in place of bytes. A line that is not UTF-8 is an error of kind `InvalidData`.
    pub fn strings(self) -> impl Iterator<Item = io::Result<Line<String>>> {
        self.map(|line| {
            let Line { text, ending } = line?;
            let text = String::from_utf8(text)
                .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
            Ok(Line { text, ending })
        })
    }
}

impl<R: BufRead> Iterator for ReadLines<R> {
    type Item = io::Result<Line<Vec<u8>>>;

    fn next(&mut self) -> Option<Self::Item> {
        let ending = loop {
            let bytes = match self.reader.fill_buf() {
                Ok(bytes) => bytes,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Some(Err(error)),
            };
            match (self.after_cr, bytes.first()) {
                (after_cr, Some(b'\n')) => {
                    self.reader.consume(1);
                    break Some(if after_cr { Ending::Crlf } else { Ending::Lf });
                }
                (true, _) => break Some(Ending::Cr),
                (false, None) if self.text.is_empty() => return None,
                (false, None) => break None,
                (false, Some(_)) => {
                    let end = memchr2(b'\r', b'\n', bytes).unwrap_or(bytes.len());
                    self.text.extend_from_slice(&bytes[..end]);
                    self.after_cr = bytes.get(end) == Some(&b'\r');
                    self.reader.consume(end + usize::from(self.after_cr));
                }
            }
        };
        self.after_cr = false;
        Some(Ok(Line {
            text: std::mem::take(&mut self.text),
            ending,
        }))
    }
}
