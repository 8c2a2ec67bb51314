//! The decision about a file in a git repository. This is the only place that compares a file with
//! git's copies of it.
//!
//! [`repair`] is a pure function of the file's class, git's rule and its copies. It makes one plan
//! of up to three actions: for the working file, for the staged copy, and a line of attributes.
//! `--check`, `--fix`, `--index` and `--init` differ only in which of these they carry out.
//! docs/git.md has its table.
//!
//! - `text.rs` tells `decide` which ending each copy should have, and `committed.rs` does so under
//!   `--to committed`.
//! - `protected.rs` restores a protected file on proof, and otherwise asks.
//! - `lines.rs` finds the line for a file that git's conversion breaks.
//! - `policy/` plans the lines of `--init`, for all the files of a tree.

pub mod align;
mod committed;
mod digest;
mod draft;
mod file;
mod kind;
mod line_match;
mod lines;
mod patterns;
pub mod policy;
mod protected;
mod repair;
pub mod restore;
mod text;
mod troubles;

pub use draft::Verdict;
pub use file::{Base, Bytes, FileCopy, Tracked};
pub use kind::kind;
pub use repair::repair;
pub use troubles::troubles;
