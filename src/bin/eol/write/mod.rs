//! Writing results: over the original, to another file, or to standard output.

mod backup;
mod batch;
pub mod output;
mod overlap;
mod replace;
mod temp;
mod through;

pub use batch::{Batch, Committed};
pub use replace::{Fill, Original, Staged, stage_new, stage_over};
