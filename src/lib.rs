//! Convert, count and split line endings, in strings, bytes and streams.
//!
//! This is the core of the `eol` program. It knows bytes and nothing of files, and runs on the
//! widest vector instructions that the processor has. Depend on it without the program:
//!
//! ```toml
//! eolconv = { version = "0.5", default-features = false }
//! ```
//!
//! # Text in memory
//!
//! These take `&str` and `&[u8]` alike.
//!
//! ```
//! use eol::{Counts, Ending};
//!
//! let text = "one\r\ntwo\nthree\r\n";
//! assert_eq!(eol::convert(text, Ending::Lf), "one\ntwo\nthree\n");
//!
//! let counts = Counts::of(text);
//! assert!(counts.is_mixed());
//! assert_eq!(counts.dominant(), Some(Ending::Crlf));
//!
//! let last = eol::lines(text).next_back().unwrap();
//! assert_eq!((last.text, last.ending), ("three", Some(Ending::Crlf)));
//! ```
//!
//! # Streams
//!
//! [`Reader`] and [`Writer`] convert what passes through them, and [`read_lines`] splits a
//! `BufRead`. The features `tokio` and `futures-io` add `AsyncReader` and `AsyncWriter`. Beneath
//! them all is the [`Converter`], whose output does not depend on how its input is cut.
//!
//! # Files as people save them
//!
//! Conversion follows a UTF-16 or UTF-32 BOM, and leaves every other byte as it is, so UTF-8 and
//! the legacy code pages need nothing more. [`Options`] deals with lone CRs, Unicode breaks, BOMs
//! and CSV cells. Nothing here refuses binary data: ask a [`Survey`] first.
//!
//! ```
//! use eol::{Ending, LoneCr, Options, Survey};
//!
//! let bytes = b"id,note\r\n1,\"two\r\nlines\"\r\n";
//! assert!(Survey::of(bytes).is_text());
//!
//! let options = Options::new(Ending::Lf).csv(true).lone_cr(LoneCr::Keep);
//! assert_eq!(*options.convert(bytes)?, *b"id,note\n1,\"two\r\nlines\"\n");
//! # Ok::<(), eol::Error>(())
//! ```

#![cfg_attr(not(feature = "__internal"), allow(dead_code))]

mod adapters;
mod converter;
mod counts;
#[cfg(feature = "__internal")]
mod dos2unix;
mod ebcdic;
mod encoding;
mod ending;
mod error;
#[cfg(feature = "__internal")]
#[doc(hidden)]
pub mod internal;
mod kernel;
mod lines;
mod options;
mod signature;
mod survey;
mod tally;
mod text;
mod whole;

#[cfg(any(feature = "tokio", feature = "futures-io"))]
pub use adapters::asynchronous::{AsyncReader, AsyncWriter};
pub use adapters::blocking::{Reader, Writer};
pub use converter::{Converter, Progress};
pub use counts::Counts;
pub use encoding::Encoding;
pub use ending::{Ending, ParseEndingError};
pub use error::Error;
pub use lines::{Line, Lines, ReadLines, Split, lines, read_lines};
pub use options::{Bom, LoneCr, Options};
pub use survey::{Binary, Survey, Surveyor};
pub use text::{Buffer, Text};
pub use whole::{convert, convert_in_place, convert_into};
