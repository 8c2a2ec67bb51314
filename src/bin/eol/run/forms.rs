//! For `--explain`: the endings that a named file has in each of its forms.

use std::path::Path;

use anyhow::Result;
use eol::{Counts, Survey};

use crate::decide::FileCopy;
use crate::model::{Forms, Source, Stored, git_conversion};
use crate::select::RegularFile;

pub(super) fn read(
    file: &RegularFile,
    path: &Path,
    working: Option<FileCopy>,
    staged: Option<FileCopy>,
    stored: &dyn Stored,
) -> Result<Forms> {
    let counts = |bytes: &[u8]| -> Counts { Survey::of(bytes).counts };
    let rule = file.directory.rule_for(file.name(path))?;
    let committed = file.directory.committed(file.name(path))?;
    let checked_out = staged.map(|staged| {
        let adds_cr = rule.git.adds_cr(staged.facts.git_stats()?);
        anyhow::Ok(if adds_cr {
            counts(&git_conversion::with_crlf(stored.bytes()?))
        } else {
            staged.facts.survey().counts
        })
    });
    let by_git = rule.git.conversion().map(|_| rule.git.source());
    Ok(Forms {
        is_in_repository: file.directory.git_top().is_some(),
        committed: committed
            .map(|id| file.directory.read_blob(id))
            .transpose()?
            .as_deref()
            .map(counts),
        staged: staged.map(|staged| staged.facts.survey().counts),
        working: working.map(|working| working.facts.survey().counts),
        checked_out: checked_out.transpose()?,
        source: rule
            .ending_rule()
            .map(|(_, line)| Source::Rule(line))
            .or(rule.git.text.map(|(_, line)| Source::Rule(line)))
            .or(by_git),
    })
}
