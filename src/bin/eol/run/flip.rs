//! For `--explain`: finding a file whose endings differ from those in `HEAD`. It is the check of the
//! command that is then offered, so the two cannot disagree.

use eol::Ending;
use eol::internal::Found;

use super::context;
use super::job::Job;
use crate::input::Buffers;
use crate::model::{Config, FileKind, Mode, Outcome, Skip, Status, Target, TextAttribute, Trouble};
use crate::select::Candidate;

/// The run of `--check --to committed` that goes with `config`, if that explains and names no ending.
pub(super) fn check_for(config: &Config) -> Option<Config> {
    (config.request.explains && config.request.target.is_none()).then(|| {
        let mut check = config.clone();
        (check.mode, check.request.explains) = (Mode::Check, false);
        check.request.target = Some(Target::Committed);
        check
    })
}

impl Job<'_> {
    /// Runs `check` on the `candidate` that this job has handled, and records a flip that `--fix` would not undo.
    pub(super) fn look_for_flip(
        &mut self,
        check: &Config,
        candidate: &Candidate,
        buffers: &mut Buffers,
    ) {
        let Some(file) = candidate
            .input
            .file()
            .filter(|file| file.directory.git_top().is_some() && file.passed_over.is_none())
        else {
            return;
        };
        if self.outcome.is_as_committed {
            return;
        }
        let mut checked = Outcome::new(candidate.path.clone(), candidate.handling);
        let mut job = Job::new(check, self.project, self.reporter, &mut checked);
        // A file that cannot be compared has no flip to tell of.
        let Some(change) = job.run(candidate, buffers).ok().and(checked.change()) else {
            return;
        };
        let own = &self.outcome;
        let is_told = own.repair.as_ref().is_some_and(|repair| {
            repair.kind.is_protected()
                || (own.plan.target == checked.plan.target && !checked.is_restored())
        });
        // Git stores such a file with LF whatever it has, so no conversion brings its CRLF back.
        let is_normalised = || {
            let rule = file.directory.rule_for(file.name(&candidate.path));
            rule.is_ok_and(|rule| rule.git.conversion() == Some(TextAttribute::Set))
        };
        // Whoever gives a script LF, or a batch file CRLF, has mended it.
        let is_mended = match change.found {
            Found::Ending(Ending::Crlf) => {
                own.harm.is_none() && matches!(own.status(), Status::Skipped(Skip::Protected(_)))
            }
            _ => checked
                .repair
                .as_ref()
                .is_some_and(|repair| repair.kind == FileKind::NeedsLf),
        };
        if let (Found::Ending(found), false) =
            (change.found, is_told || is_mended || is_normalised())
            && let Ok(Some(_)) = context::committed_blob(file, &candidate.path, None)
        {
            let is_mixed = checked
                .survey
                .is_some_and(|survey| survey.counts.is_mixed());
            let line = (is_mixed || checked.is_restored()).then_some(change.line);
            self.outcome
                .troubles
                .insert(0, Trouble::Flip { found, line });
        }
    }
}
