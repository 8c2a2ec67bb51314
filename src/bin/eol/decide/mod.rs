//! What is to be done with one text: [`decide`] gives the plan, in every mode and for every kind of
//! input. So converting, `--check`, `--dry-run` and `--info` cannot disagree.
//!
//! Nothing here reads or writes. The caller has examined the text, and lends a [`Trial`] of the
//! converter on it.
//!
//! 1. `wanted.rs` settles the ending and the other options, from the request and the project's rules.
//! 2. The trial finds the first change that these make, if there is one.
//! 3. `conversion.rs` plans that change, unless a rule or one of the `protections.rs` bars it.

mod context;
mod conversion;
mod goal;
mod lone_cr;
mod notes;
mod options;
mod protections;
mod rules;
pub mod stream;
mod unread;
mod version;
mod wanted;

pub use context::FileContext;
pub use conversion::{Trial, decide};
pub use goal::Goal;
pub use options::requested as requested_options;
pub use rules::barrier;
pub use version::{Decoding, Version};
pub use wanted::dominant_ending;
