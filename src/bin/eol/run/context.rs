//! Putting together all that is known of a file before it is read: its rule, and the endings that
//! it was committed with.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use eol::{Bom, Counts, Survey, Surveyor};

use crate::classify::Name;

use crate::decide::{self, CommittedVersion, FileContext};
use crate::input::{self, Buffers, Content};
use crate::model::failure::Cannot;
use crate::model::{
    BomChoice, Charset, CommittedEndings, Config, Copies, GitRule, GitStats, Mode, Origin,
    PassedOver, Request, Rule, Skip, Status, TextAttribute, WriteOptions, git_conversion,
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
    buffers: &mut Buffers,
) -> Result<FileContext<'a>, Status> {
    let is_index_blob = blob.is_some();
    let is_walked = candidate.origin == Origin::Walked;
    let is_restoring = config.is_restoring();
    let needs_entry = is_restoring || config.selection.copies != Copies::Working;
    if needs_entry && file.directory.has_case_twins(file.name(&candidate.path)) {
        return Err(Status::Skipped(Skip::CaseTwins));
    }
    let has_rules = config.applies_rules(candidate.origin);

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
        rule = rule.for_blob();
    }
    let project_rule = if has_rules || is_restoring {
        Some(rule)
    } else if config.request.wants_causes {
        file.directory.rule_for(file.name(&candidate.path)).ok()
    } else {
        None
    };
    let committed = if is_restoring {
        committed_version(candidate, file, blob, rule, config, buffers)?
    } else {
        CommittedVersion::default()
    };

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
        origin: candidate.origin,
        project_rule,
        is_index_blob,
        bom,
        is_argument: file.walk_root.is_none() && !matches!(candidate.input, Input::StdinAs(_)),
        is_in_place,
        passed_over: if is_walked && is_backup(real_path, &config.write_options, exists) {
            Some(PassedOver::Backup)
        } else {
            file.passed_over
        },
        committed,
    })
}

fn committed_version(
    candidate: &Candidate,
    file: &RegularFile,
    staged: Option<ObjectId>,
    rule: Rule,
    config: &Config,
    buffers: &mut Buffers,
) -> Result<CommittedVersion> {
    let Some(id) = committed_blob(candidate, file, staged)? else {
        return Ok(CommittedVersion::default());
    };
    if rule.git.filter.is_some() {
        return Ok(CommittedVersion {
            endings: CommittedEndings::Filtered,
            ..CommittedVersion::default()
        });
    }
    let blob = file.directory.read_blob(id)?;
    if is_normalised(file, file.name(&candidate.path), id, &blob, &rule.git)? {
        return Ok(CommittedVersion::default());
    }
    let mut content = Content::of_bytes(&blob);
    let encoding = config
        .request
        .encoding
        .or(rule.for_blob().encoding)
        .unwrap_or_default();
    let survey = input::survey(&mut content, Surveyor::with_encoding(encoding), false)?;
    let stats = if rule.git.conversion().is_some() {
        input::git_stats(&mut content, &survey)?
    } else {
        GitStats::from_survey(&survey)
    };
    // What is staged is compared with the blob as it is, and a working file with its checkout.
    let mut git = if staged.is_some() {
        GitRule::default()
    } else {
        rule.git
    };
    // Under `text=auto`, git keeps a working file's CRLF only while the staged copy has some.
    let mut is_flipped_in_index = false;
    if !config.updates_index
        && git.conversion() == Some(TextAttribute::Auto)
        && let Some(staged) = file.directory.staged_blob(file.name(&candidate.path))
        && staged != id
    {
        let staged_has_crlf =
            || anyhow::Ok(Counts::of(&file.directory.read_blob(staged)?).crlf > 0);

        is_flipped_in_index = git.strips_cr(stats) && !staged_has_crlf()?;
        if git.adds_cr(stats) && staged_has_crlf()? {
            // Git would store the CRLF of a checkout, so the working file needs the blob's own LF.
            git = GitRule::default();
        }
    }
    let mut endings = CommittedEndings::Nothing;
    if survey.is_text() {
        let is_csv = config.request.csv != Some(false)
            && Name::new(&candidate.path).is_csv(&Request::default());
        let (counted, _) =
            input::count_endings(&mut content, &survey, is_csv, false, buffers.split().1)?;
        endings = decide::committed_endings(&git, &survey, counted, stats);
    }
    let is_restored_by_line = endings == CommittedEndings::Mixed
        && blob.len() as u64 <= decide::MAX_RESTORED_BYTES
        && survey.encoding.unit_len() == 1;
    Ok(CommittedVersion {
        endings,
        text: is_restored_by_line.then(|| Arc::new(blob)),
        has_lf_alone: survey.counts.total() == survey.counts.lf,
        is_flipped_in_index,
    })
}

/// What gives `file` the BOM of UTF-8 that it was committed with, or lacked. A blob in another
/// encoding than the working file's says nothing of that.
fn committed_bom(
    candidate: &Candidate,
    file: &RegularFile,
    staged: Option<ObjectId>,
) -> Result<Option<Bom>> {
    let Some(id) = committed_blob(candidate, file, staged)? else {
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

/// Whether a clean-up has stored the file `name` with LF since the merge base, where it was the `blob`
/// with this `id`. That is no damage: git's attributes ask for it, and either they are a part of the
/// change, or nothing else in the file is.
fn is_normalised(
    file: &RegularFile,
    name: &OsStr,
    id: ObjectId,
    blob: &[u8],
    git: &GitRule,
) -> Result<bool> {
    let (Some(has_new_attributes), Some(staged)) = (
        file.directory.has_changed_attributes(),
        file.directory.staged_blob(name),
    ) else {
        return Ok(false);
    };
    if git.text.is_none() || staged == id || !blob.contains(&b'\r') {
        return Ok(false);
    }
    let staged = file.directory.read_blob(staged)?;
    Ok(Counts::of(&staged).crlf == 0
        && (has_new_attributes || git_conversion::without_crlf(blob) == staged))
}

/// The blob that `file` was committed as, under its own name or the one that it was renamed from.
fn committed_blob(
    candidate: &Candidate,
    file: &RegularFile,
    staged: Option<ObjectId>,
) -> Result<Option<ObjectId>> {
    let name = file.name(&candidate.path);
    if let Some(id) = staged {
        let read = || {
            Ok(Some(file.directory.read_blob(id)?)
                .filter(|text| text.len() as u64 <= MAX_RENAMED_BYTES))
        };
        return file.directory.committed_as(name, staged, 0, read);
    }
    if matches!(candidate.input, Input::StdinAs(_)) {
        return file.directory.committed(name);
    }
    let len = file
        .real_path(&candidate.path)
        .metadata()
        .context(Cannot::Read)?
        .len();
    let read = || {
        if len > MAX_RENAMED_BYTES {
            return Ok(None);
        }
        fs::read(file.real_path(&candidate.path))
            .map(Some)
            .context(Cannot::Read)
    };
    file.directory
        .committed_as(name, file.directory.staged_blob(name), len, read)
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
