//! Putting together all that is known of a file before it is read.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use eol::{Bom, Survey};

use crate::classify::Name;
use crate::decide::FileContext;
use crate::model::failure::Cannot;
use crate::model::{
    BomChoice, Charset, Config, Copies, Handling, Mode, PassedOver, Rule, Skip, Status,
    WriteOptions,
};
use crate::project::{Directory, MAX_RENAMED_BYTES, ObjectId};
use crate::select::{Candidate, Input, RegularFile};
use crate::write::output;

/// The context of `file`, or else the status of a file that is not to be read. With `blob`, it is
/// that of the staged copy.
pub(super) fn gather<'a>(
    candidate: &'a Candidate,
    file: &'a RegularFile,
    blob: Option<ObjectId>,
    config: &'a Config,
) -> Result<FileContext<'a>, Status> {
    let is_index_blob = blob.is_some();
    let is_walked = candidate.handling == Handling::Careful;
    let is_restoring = config.is_restoring();
    let needs_entry = is_restoring || config.selection.copies != Copies::Working;
    if needs_entry && file.directory.has_case_twins(file.name(&candidate.path)) {
        return Err(Status::Skipped(Skip::CaseTwins));
    }
    let has_rules = config.applies_rules(candidate.handling);

    // Even under --no-rules, git's attributes say how a committed file is checked out.
    let mut rule = Rule::default();
    if has_rules || is_restoring {
        let rule_in = |directory: &Directory| {
            directory
                .rule_for(file.name(&candidate.path))
                .map_err(Status::Blocked)
        };
        rule = rule_in(&file.directory)?;
        if let Some(other) = &file.other_view {
            rule = rule.joined_with_other_copy(rule_in(other)?, is_index_blob);
        }
    }
    if is_index_blob {
        if rule.git.filter.is_some() {
            // LFS marks its files `-text`, so they need no note.
            return Err(Status::Skipped(match rule.git.left_alone {
                Some(line) if config.selection.copies == Copies::Both => Skip::Rule(line),
                _ => Skip::Filtered,
            }));
        }
        // A line for this clone alone must not hide what the project's rule does to all the others.
        if rule.git.eol.is_some_and(|(_, line)| line.is_private()) {
            let name = file.name(&candidate.path);
            let shared = file
                .directory
                .rule_in_other_clones(name)
                .map_err(Status::Blocked)?;
            if shared.git.checks_out_crlf() {
                rule = shared;
            }
        }
        rule = rule.for_blob();
    }
    let project_rule = if has_rules || is_restoring {
        Some(rule)
    } else if config.request.wants_causes || config.writes_lines {
        file.directory.rule_for(file.name(&candidate.path)).ok()
    } else {
        None
    };
    let is_committed = || {
        file.directory
            .committed(file.name(&candidate.path))
            .is_ok_and(|id| id.is_some())
    };
    if is_restoring && rule.git.filter.is_some() && is_committed() {
        return Err(Status::Skipped(Skip::Filtered));
    }

    let bom = match config.request.bom {
        None => None,
        Some(BomChoice::Fixed(bom)) => Some(bom),
        Some(BomChoice::Rules) => {
            let rule = file.directory.rule_for(file.name(&candidate.path));
            match rule.map_err(Status::Blocked)?.charset {
                Some((Charset::Utf8(bom), _)) => Some(bom),
                _ => None,
            }
        }
        Some(BomChoice::Committed) => committed_bom(candidate, file, blob)?,
    };
    let real_path = file.real_path(&candidate.path);
    let exists = |path: &Path| {
        if is_index_blob {
            file.directory
                .tracks(path.file_name().unwrap_or_default(), false)
        } else {
            path.exists()
        }
    };
    let is_in_place = match &config.mode {
        Mode::Stdout => false,
        Mode::Output(output) => output::is_same_name(real_path, output),
        _ => config.output_directory.is_none(),
    };
    Ok(FileContext {
        config,
        name: Name {
            path: &candidate.path,
            real_path,
        },
        handling: candidate.handling,
        project_rule,
        bom,
        is_argument: file.walk_root.is_none() && !matches!(candidate.input, Input::StdinAs(_)),
        is_in_place,
        passed_over: if is_walked && is_backup(real_path, &config.write_options, exists) {
            Some(PassedOver::Backup)
        } else {
            file.passed_over
        },
    })
}

/// What gives `file` the BOM of UTF-8 that it was committed with, or lacked. A blob in another
/// encoding than the working file's says nothing of that.
fn committed_bom(
    candidate: &Candidate,
    file: &RegularFile,
    staged: Option<ObjectId>,
) -> Result<Option<Bom>> {
    let Some(id) = committed_blob(file, &candidate.path, staged)? else {
        return Ok(None);
    };
    let blob = file.directory.read_blob(id)?;
    let survey = Survey::of(&blob[..blob.len().min(4)]);
    let git = file.directory.rule_for(file.name(&candidate.path))?.git;
    if blob.is_empty() || survey.encoding.unit_len() > 1 || !git.stores_working_bytes() {
        return Ok(None);
    }
    Ok(Some(if survey.has_bom {
        Bom::Add
    } else {
        Bom::Remove
    }))
}

/// The blob that the `file` at `path` was committed as, under its own name or the one that it was
/// renamed from. With `staged`, that blob is what is followed through a rename.
pub(super) fn committed_blob(
    file: &RegularFile,
    path: &Path,
    staged: Option<ObjectId>,
) -> Result<Option<ObjectId>> {
    let (directory, name, real_path) = (&file.directory, file.name(path), file.real_path(path));
    let read = || match staged {
        Some(id) => Ok(
            Some(directory.read_blob(id)?).filter(|text| text.len() as u64 <= MAX_RENAMED_BYTES)
        ),
        None if real_path
            .metadata()
            .is_ok_and(|meta| meta.len() <= MAX_RENAMED_BYTES) =>
        {
            fs::read(real_path).map(Some).context(Cannot::Read)
        }
        None => Ok(None),
    };
    directory.committed_as(name, read)
}

/// Whether `path` ends in this run's backup suffix, or is `NAME.bak` beside a `NAME`.
pub(super) fn is_backup(
    path: &Path,
    options: &WriteOptions,
    exists: impl Fn(&Path) -> bool,
) -> bool {
    let ends_with = |suffix: &str| {
        path.as_os_str()
            .as_encoded_bytes()
            .ends_with(suffix.as_bytes())
    };
    let has_original = || path.extension().is_some() && exists(&path.with_extension(""));
    options.backup.as_deref().is_some_and(ends_with)
        || (ends_with(WriteOptions::BACKUP_SUFFIX) && has_original())
}
