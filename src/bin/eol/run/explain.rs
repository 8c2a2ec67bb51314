//! What only `--explain` reads: the endings of each form of a named file, and its troubles.

use anyhow::Result;
use eol::{Counts, Encoding, Ending, LoneCr, Options, Survey};

use super::examine;
use crate::classify::{Treatment, signs};
use crate::decide::{FileContext, Version};
use crate::input::{self, Buffers, Content, End};
use crate::model::{
    Extent, FileKind, Forms, Location, Note, Plan, Source, Status, Trouble, git_conversion,
};
use crate::select::RegularFile;
use crate::sys;
use crate::tracked;

/// The forms of `file`, which lies at `place`.
pub(super) fn forms(file: &Version, place: &RegularFile) -> Result<Forms> {
    let counts = |bytes: &[u8]| -> Counts { Survey::of(bytes).counts };
    let (directory, name) = (&place.directory, place.name(file.context.name.path));
    let rule = directory.rule_for(name)?;
    // A filter's blob is a pointer or ciphertext, and not the text.
    let read = |id: Option<_>| {
        id.filter(|_| rule.git.filter.is_none())
            .map(|id| directory.read_blob(id))
            .transpose()
    };
    let (committed, staged) = (
        read(directory.committed(name)?)?,
        read(directory.staged_blob(name))?,
    );
    let mut checked_out = staged.as_deref().map(counts);
    if let Some(blob) = &staged
        && rule.git.adds_cr(input::git_stats(
            &mut Content::of_bytes(blob),
            &Survey::of(blob),
        )?)
    {
        checked_out = Some(counts(&git_conversion::with_crlf(blob)));
    }
    let by_git = rule.git.conversion().map(|_| rule.git.source());
    Ok(Forms {
        is_in_repository: directory.git_top().is_some(),
        committed: committed.as_deref().map(counts),
        staged: staged.as_deref().map(counts),
        working: Some(file.survey.counts),
        checked_out,
        source: rule
            .ending_rule()
            .map(|(_, line)| Source::Rule(line))
            .or(rule.git.text.map(|(_, line)| Source::Rule(line)))
            .or(by_git),
    })
}

/// The trouble of an ignored `file`, if it needs LF and has CRLF.
pub(super) fn of_ignored(
    context: &FileContext,
    file: &RegularFile,
    buffers: &mut Buffers,
) -> Result<Option<Trouble>> {
    let opened = sys::open_for_reading(context.name.real_path)?;
    let (buffer, scratch) = buffers.split();
    let content = Content::new(&opened, End::Unknown, buffer);
    let version = examine::Source {
        content,
        file: Some(file),
    }
    .version(context.clone(), scratch)?;
    let harm = version.class.protections.iter().find_map(|own| own.harm);
    let is_broken = version.needs_lf()
        && version.has_crlf()
        && !version.class.is_treated_as(Treatment::KeepsExactBytes);
    Ok(harm.filter(|_| is_broken).map(Trouble::IgnoredWithCrlf))
}

/// What kind of file `version` is and what CRLF does to it, unless it is ordinary text.
pub(super) fn harm(version: &Version) -> Option<&'static str> {
    match (version.class.protections.first(), tracked::kind(version)) {
        (_, FileKind::Binary)
            if version.survey.is_text() && version.survey.encoding.unit_len() > 1 =>
        {
            Some("UTF-16 or UTF-32, which git's conversion garbles")
        }
        (_, FileKind::Binary) => Some("a binary file, which is then damaged"),
        (_, FileKind::Text) | (None, _) => None,
        (Some(protection), _) => protection.harm,
    }
}

/// What else than its endings may be the trouble with a `version` that has this `plan`. A repository has
/// chosen its encodings, so there this is told only of a named file.
pub(super) fn troubles(
    version: &Version,
    plan: &Plan,
    content: &mut Content,
    scratch: &mut [u8],
) -> Result<Vec<Trouble>> {
    let Version {
        survey,
        class,
        endings,
        ..
    } = version;
    if version
        .head
        .starts_with(b"version https://git-lfs.github.com/spec/")
    {
        return Ok(vec![Trouble::LfsPointer]);
    }
    if plan.notes.contains(&Note::BomBeforeShebang) {
        return Ok(vec![Trouble::BomBeforeShebang]);
    }
    let is_walked_in_repository =
        |location: &Location| location.is_in_repository && location.named_len.is_some();
    if version
        .location
        .as_ref()
        .is_some_and(is_walked_in_repository)
    {
        return Ok(Vec::new());
    }
    if let Status::Skipped(skip) = &plan.status
        && skip.is_binary()
    {
        let is_plainly_text = class
            .not_text
            .as_ref()
            .is_some_and(|not_text| not_text.is_plainly_text);
        return Ok(vec![Trouble::NotRead {
            skip: skip.clone(),
            is_plainly_text,
        }]);
    }
    let mut troubles = Vec::new();
    // What protects the file would be broken by any of the commands.
    if !survey.is_text()
        || (version.context.has_rules() && class.is_treated_as(Treatment::KeepsExactBytes))
    {
        return Ok(troubles);
    }
    if survey.encoding.unit_len() > 1 {
        troubles.push(Trouble::Wide {
            encoding: survey.encoding,
            is_declared: class.declared_encoding.is_some(),
        });
    } else if survey.has_bom {
        troubles.push(Trouble::Utf8Bom);
    }
    if survey.encoding != Encoding::Legacy {
        let options = Options::new(Ending::Lf)
            .encoding(survey.encoding)
            .unicode_breaks(true);
        if let count @ 1.. =
            input::try_converting(content, options, scratch, Extent::Whole)?.unicode_breaks
        {
            troubles.push(Trouble::UnicodeBreaks(count));
        }
    } else if survey.counts.total() == 0 && version.head.contains(&0x85) {
        troubles.push(Trouble::LegacyNels);
    }
    // In a script, a log or an ignore file they are known to be data.
    let is_known = class.holds_lone_crs || class.holds_crs_beside_lf;
    if version.is_csv() {
        troubles.extend(in_table(version, content, scratch)?);
    } else if let count @ 1.. = endings.breaks(LoneCr::Detect).cr
        && endings.lfs() > 0
        && !is_known
    {
        troubles.push(Trouble::LoneCrs(count));
    }
    if let Some(format) = class
        .crlf_format()
        .filter(|_| survey.counts.lf > 0 && plan.target != Some(Ending::Crlf))
    {
        troubles.push(Trouble::LacksCrlf(format.files()));
    }
    if signs::is_private_key(&version.head) && survey.final_ending.is_none() {
        troubles.push(Trouble::OpenKey);
    }
    Ok(troubles)
}

/// The CRs of a CSV file that no conversion takes out unless it is asked to.
fn in_table(table: &Version, content: &mut Content, scratch: &mut [u8]) -> Result<Vec<Trouble>> {
    let (all, records) = (table.survey.counts, table.endings.counts);
    let mut troubles = Vec::new();
    if table.endings.kept_crs(LoneCr::MergeOrKeep) > 0 && table.endings.lfs() > 0 {
        let ending = if records.crlf > records.lf {
            Ending::Crlf
        } else {
            Ending::Lf
        };
        let options = Options::new(ending)
            .encoding(table.survey.encoding)
            .csv(true)
            .lone_cr(LoneCr::Merge);
        let change =
            input::try_converting(content, options, scratch, Extent::ToFirstChange)?.first_change;
        troubles.extend(change.map(|change| Trouble::CrInRecord(change.line)));
    }
    if let (count @ 1.., 0) = (
        (all.crlf + all.cr).saturating_sub(records.crlf + records.cr),
        records.crlf,
    ) {
        troubles.push(Trouble::CrInCells(count));
    }
    Ok(troubles)
}
