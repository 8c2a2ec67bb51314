//! The plain values that the steps of a run hand to each other. Nothing here reads or writes.

mod checksums;
pub mod code_page;
mod config;
mod endings;
pub mod failure;
pub mod git_conversion;
mod hash;
mod note;
mod outcome;
mod plan;
mod policy;
pub mod progress;
mod protection;
mod repair;
mod rule;
pub mod rule_files;
mod rule_line;
mod skip;
pub mod test_directories;
mod trouble;

pub use checksums::ChecksumName;
pub use config::{
    Answer, BomChoice, Color, Config, Copies, Format, Mode, Request, STDIN, Selection, Style,
    Target, Verbosity, WriteOptions,
};
pub use endings::{Endings, Extent};
pub use git_conversion::{EolSettings, GitRule, GitStats, Setting, Source, TextAttribute};
pub use hash::hash;
pub use note::{Note, RunNote, counted};
pub use outcome::{Exit, Forms, Handling, Outcome};
pub use plan::{Edit, Plan, Status};
pub use policy::{JUJUTSU_NOTE, Policy, RepositoryState};
pub use protection::{Location, Protected, ProtectionReason, Seal};
pub use repair::{AttributeLine, Cause, FileKind, LinePlace, Repair};
pub use rule::{Charset, EndingRule, Rule, RuleFileError};
pub use rule_line::RuleLine;
pub use skip::{PassedOver, Skip};
pub use trouble::{Hint, Trouble};
