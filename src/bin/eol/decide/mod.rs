//! What is to be done with a file, as three pure functions of a [`File`].
//!
//! - [`decide`] gives the plan, in every mode and for every kind of input. So converting, `--check`,
//!   `--dry-run` and `--info` cannot disagree.
//! - [`diagnose`] gives the cause of that plan, and cannot change it.
//! - [`attribute_line`](policy::attribute_line) gives what `--init` must write for the file.
//!
//! Nothing here reads or writes. The caller has examined each [`Version`], and has tried the
//! [`Wanted`] conversion on it.
//!
//! A plan is made in these steps:
//!
//! 1. `conversion.rs` decides on each version by itself. A change is made unless a rule or one of the
//!    `protections.rs` bars it, as the protection of a patch does.
//! 2. `proof.rs` gives a protected file the bytes that git has stored, if it is proved that a checkout
//!    changed them. `checkout.rs` has found whether one could have.
//! 3. `plan.rs` joins the two copies, and `restage.rs` gives a staged copy back the CRs that `git add`
//!    took out.
//! 4. `damage.rs` makes a finding of a file that git is about to damage.

pub mod align;

mod checkout;
mod context;
mod conversion;
mod damage;
mod diagnosis;
mod digest;
mod explain;
mod file;
mod git;
mod plan;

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
pub use conversion::decide_version;
pub use diagnosis::diagnose;
pub use file::{File, Stored};
pub use git::{committed_endings, is_crlf_accepted};
pub use plan::{compares_bytes, decide};
pub use restore::{MAX_BYTES as MAX_RESTORED_BYTES, content as line_content};
pub use version::{Decoding, Version};
pub use wanted::Wanted;
