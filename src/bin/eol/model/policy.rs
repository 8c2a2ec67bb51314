//! What `--init` has planned, and the state of a repository that advice depends on.

use std::collections::BTreeMap;
use std::path::PathBuf;

use eol::Ending;

use super::{RuleLine, Setting};

pub struct Policy {
    /// The whole new text of `.gitattributes`.
    pub text: Vec<u8>,
    /// The lines that are new or amended, in order.
    pub new_lines: Vec<String>,
    /// The files that git will change all the same, each with the line in another directory that no
    /// line at the top can outrank.
    pub out_of_reach: Vec<(Vec<u8>, &'static RuleLine)>,
    /// How many files each protection covers, by their description.
    pub protected: BTreeMap<&'static str, u64>,
    /// The ending that the catch-all now names, where it left that to each system before.
    pub new_checkout: Option<Ending>,
}

/// What is said where `.gitattributes` or the index is advised or written, in a checkout of Jujutsu's.
pub const JUJUTSU_NOTE: &str = "Jujutsu reads neither .gitattributes nor git's index; to give it the right endings, convert the working files with eol .";

/// The one repository that all the files of a run lie in.
pub struct RepositoryState {
    /// Relative if the current directory lies inside it.
    pub top: PathBuf,
    pub is_jujutsu: bool,
    pub setting: Setting,
    /// The lines of `.gitattributes` and of `.editorconfig` that speak of all files.
    pub catch_alls: [Option<&'static RuleLine>; 2],
    /// Those lines mark files as text, and leave their ending to each system.
    pub is_native: bool,
}
