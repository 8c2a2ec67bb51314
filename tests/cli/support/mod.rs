//! What the tests of the program share.

mod environment;
mod run;
mod suggestions;
mod text;
mod tree;

pub use environment::*;
pub use run::*;
pub use suggestions::*;
pub use text::*;
pub use tree::*;
