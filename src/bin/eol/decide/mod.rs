//! The one decision: what is to be done with a file or a stream.
//!
//! A [`File`] goes in and a [`Decision`](crate::model::Decision) comes out, in every mode and for every kind of input, so
//! converting, `--check`, `--dry-run` and `--info` cannot disagree. Nothing here reads or writes.

mod align;
mod cause;
mod checkout;
mod context;
mod conversion;
mod copies;
mod damage;
mod digest;
mod explain;
mod file;
mod git;

mod line_match;
mod lone_cr;
mod mixed;
mod notes;
mod options;

pub mod policy;
mod proof;
mod protections;
mod restage;
mod restore;
mod rules;
pub mod stream;
mod version;
mod wanted;

pub use checkout::{CrlfOrigin, may_differ_by_crlf, trace_crlf};
pub use context::{CommittedVersion, FileContext};
pub use conversion::decide;
pub use copies::{compares_bytes, decide_file};
pub use file::{File, Stored};
pub use git::committed_endings;
pub use restore::MAX_BYTES as MAX_RESTORED_BYTES;
pub use version::Version;
pub use wanted::Wanted;
