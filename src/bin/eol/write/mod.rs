//! Writing results: over the original, to another file, or to standard output.

mod advice;
mod backup;
mod batch;
mod flush;
mod guard;
pub mod index;
mod original;
pub mod output;
mod replace;
mod temp;
mod through;

pub use batch::{Batch, WriteResult};
pub use flush::flush_note;
pub use original::{Fill, Original};
pub use replace::{PendingWrite, prepare_new_file, prepare_replacement};
pub use temp::watch_signals;
