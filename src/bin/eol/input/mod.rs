//! Reading a file or a stream, and passing it through the surveyor and the converter.

pub mod chunks;
mod content;
mod conversion;
pub mod line_ranges;
mod pump;
mod survey;

pub use content::{Buffers, Content, End, read, spool};
pub use conversion::{Conversion, Out, copy, write, write_edited};
pub use pump::{OnBinary, Pumped, pump};
pub use survey::{contains_any, count_endings, git_stats, survey, try_converting};
