//! The plan for a file while it is made, and what a run gets of it.

use eol::Ending;
use eol::internal::{Change, Found};

use crate::model::{AttributeLine, Cause, Edit, Plan, Repair, Setting, Status};

/// All that would mend a file, whichever command is running.
pub(super) struct Draft {
    /// The status of the file, and the edit of the working file.
    pub(super) plan: Plan,
    pub(super) staged: Option<Edit>,
    pub(super) line: Option<AttributeLine>,
    pub(super) cause: Option<Cause>,
    /// The file fails the check.
    pub(super) is_finding: bool,
    /// The edit gives a protected file the endings of git's copy.
    pub(super) restores_protected: bool,
    pub(super) is_question: bool,
}

/// What this run does to a file, and tells of it.
pub struct Verdict {
    pub plan: Plan,
    pub repair: Option<Repair>,
    /// The file's CRLF is right only because this setting of git's gave it that.
    pub crlf_accepted_for: Option<Setting>,
}

impl From<Plan> for Draft {
    fn from(plan: Plan) -> Draft {
        Draft {
            plan,
            staged: None,
            line: None,
            cause: None,
            is_finding: false,
            restores_protected: false,
            is_question: false,
        }
    }
}

impl Draft {
    /// Makes a finding of a file that is right so far, and that `has_crlf` or not.
    pub(super) fn find(&mut self, cause: Cause, has_crlf: bool) {
        if self.plan.change().is_none() {
            let found = Found::Ending(if has_crlf { Ending::Crlf } else { Ending::Lf });
            self.plan = Status::Differs(Change { line: 1, found }).into();
            self.cause = Some(cause);
        }
        self.is_finding = true;
    }
}
