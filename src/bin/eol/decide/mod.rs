//! The one decision: what is to be done with a file or a stream.
//!
//! A [`FileContext`] and the [`Facts`] go in and a [`Decision`] comes out, in every mode and for
//! every kind of input, so converting, `--check`, `--dry-run` and `--info` cannot disagree. Nothing
//! here reads or writes: all that is known of the bytes is asked of the facts.

mod align;
mod cause;
mod checkout;
mod context;
mod conversion;
mod copies;
mod damage;
mod digest;
mod explain;
mod facts;
mod git;
mod kind;
mod line_match;
mod lone_cr;
mod mixed;
mod notes;
mod options;
mod plan;
pub mod policy;
mod proof;
mod protections;
mod restage;
mod restore;
mod rules;
pub mod stream;
mod text_file;

pub use checkout::{Crlf, trace_crlf};
pub use context::{CommittedVersion, FileContext, FileCopy, Sides};
pub use conversion::decide;
pub use copies::decide_file;
pub use facts::Facts;
pub use git::committed_endings;
pub use restore::MAX_BYTES as MAX_RESTORED_BYTES;
use text_file::TextFile;
