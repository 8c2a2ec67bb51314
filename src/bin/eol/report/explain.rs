//! `--explain`: the settings, the files by cause, and the commands that end it.

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::path::{Path, PathBuf};

use eol::internal::Found;
use eol::{Counts, Encoding, Survey};

use super::console::Console;

use super::summary::Summary;
use crate::model::{
    Cause, Config, FileKind, Forms, JUJUTSU_NOTE, Note, Oddity, Outcome, Repair, RepositoryState,
    Skip, Status, counted,
};
use crate::sys::{escape, shell, starts_with_dash};

/// Each takes two lines, so that the whole fits in 30.
const MAX_GROUPS: usize = 8;

#[derive(Default)]
pub struct Explanation {
    /// By the kind of file and the cause's name, so that the worst come first.
    causes: BTreeMap<(FileKind, &'static str), CauseGroup>,
    /// The causes of the files that fail no check.
    harmless: Vec<Group<Cause>>,
    /// Some text is skipped in a way that fails the check.
    has_skipped_text: bool,
    notes: Vec<Group<Note>>,
    /// Those of the files that a walk found.
    oddities: Vec<Group<Oddity>>,
    /// Those of a named file have been printed with it.
    has_named_oddity: bool,
}

struct Group<T> {
    /// That of the first file.
    what: T,
    example: PathBuf,
    count: u64,
}

/// Files with one cause, and what was found in the first of them.
type CauseGroup = Group<(Cause, Option<Found>)>;

impl<T> Group<T> {
    fn new(what: T, example: &Path) -> Group<T> {
        Group {
            what,
            example: example.to_owned(),
            count: 0,
        }
    }

    fn subject(&self, kind: FileKind) -> String {
        let (one, several) = match kind {
            FileKind::Binary => (
                "file that git takes for binary",
                "files that git takes for binary",
            ),
            FileKind::Exact => (
                "file that must keep its bytes",
                "files that must keep their bytes",
            ),
            FileKind::NeedsLf => ("file that needs LF", "files that need LF"),
            FileKind::KeepsCrlf => ("protected file", "protected files"),
            FileKind::Text => ("file", "files"),
            FileKind::TestData => ("file of test data", "files of test data"),
        };
        let example = escape::name(&self.example);
        match self.count {
            1 => format!("1 {one}, {example}"),
            count => format!("{count} {several}, such as {example}"),
        }
    }
}

/// Counts the file at `path` in the group that `is_like` `what`.
fn count_in<T: Clone>(
    groups: &mut Vec<Group<T>>,
    what: &T,
    path: &Path,
    is_like: impl Fn(&T) -> bool,
) {
    let known = groups.iter().position(|group| is_like(&group.what));
    let at = known.unwrap_or_else(|| {
        groups.push(Group::new(what.clone(), path));
        groups.len() - 1
    });
    groups[at].count += 1;
}

impl Explanation {
    /// Takes outcomes in the order of the report, and prints the forms of a named file.
    pub fn add(&mut self, outcome: &Outcome, console: &mut Console) {
        if let Some(forms) = &outcome.forms {
            print_forms(outcome, forms, console);
        }
        for note in outcome
            .plan
            .notes
            .iter()
            .filter(|note| note.is_beyond_conversion())
        {
            let is_like = |other: &Note| discriminant(other) == discriminant(note);
            count_in(&mut self.notes, note, &outcome.path, is_like);
        }
        self.has_skipped_text |= outcome.plan.escapes_check;
        for oddity in &outcome.oddities {
            match oddity {
                _ if outcome.forms.is_some() => self.has_named_oddity = true,
                // The count of the files that were not read says enough of a picture.
                Oddity::NotRead {
                    is_plainly_text: false,
                    ..
                } => {}
                Oddity::NotRead { .. } | Oddity::Wide(_) => {
                    count_in(&mut self.oddities, oddity, &outcome.path, |other| {
                        other == oddity
                    })
                }
                _ => {
                    let is_like = |other: &Oddity| discriminant(other) == discriminant(oddity);
                    count_in(&mut self.oddities, oddity, &outcome.path, is_like)
                }
            }
        }
        let Some(Repair {
            cause,
            kind,
            is_question,
            ..
        }) = outcome.repair
        else {
            return;
        };
        if outcome.change().is_none() {
            return count_in(&mut self.harmless, &cause, &outcome.path, |other| {
                other.key() == cause.key()
            });
        }
        if is_question {
            return;
        }
        self.causes
            .entry((kind, cause.key()))
            .or_insert_with(|| {
                Group::new(
                    (cause, outcome.change().map(|change| change.found)),
                    &outcome.path,
                )
            })
            .count += 1;
    }

    pub fn print(
        &self,
        summary: &Summary,
        config: &Config,
        repository: Option<&RepositoryState>,
        console: &mut Console,
    ) {
        for group in &self.oddities {
            console.finding(&format!(
                "{}: {}",
                group.subject(FileKind::Text),
                group.what
            ));
            if let Some(remedy) = remedy(&group.what, &group.example) {
                console.finding(&format!("    {remedy}"));
            }
        }
        if summary.not_text > 0 && summary.total() > 1 {
            let files = counted(summary.not_text, "file");
            console.finding(&format!(
                "Not looked at: {files} that eol takes for binary; eol --explain FILE says why."
            ));
        }
        if summary.changed > 0 {
            self.print_findings(summary, config, repository, console);
        } else if summary.failed == 0 && !self.has_skipped_text {
            self.print_pass(summary, console);
        }
        self.print_advice(console);
    }

    /// Says that the check passes. All is well only if nothing else may be the trouble.
    fn print_pass(&self, summary: &Summary, console: &mut Console) {
        let examined = counted(summary.total() - summary.not_text, "file");
        if summary.total() == 0 {
            console.finding("No file was looked at.");
        } else if summary.total() == summary.not_text {
            return;
        } else if self.oddities.is_empty() && !self.has_named_oddity {
            console.finding(&format!("All is well with the line endings of {examined}."));
        } else {
            console.finding(&format!(
                "Apart from that, the line endings of {examined} pass eol --check."
            ));
        }
        if let (count @ 1.., setting) = summary.crlf_by_git {
            console.finding(&format!(
                "The CRLF in {} comes from {setting}, and git takes it out again when it stores them.",
                counted(count, "file")
            ));
        }
    }

    /// Tells of the trouble that fails no check.
    fn print_advice(&self, console: &mut Console) {
        let causes = self
            .harmless
            .iter()
            .map(|group| (group.subject(FileKind::Text), group.what.to_string()));
        let notes = self
            .notes
            .iter()
            .map(|group| (group.subject(FileKind::Text), group.what.to_string()));
        for (subject, words) in causes.chain(notes) {
            console.finding(&format!("advice, which no check needs: {subject}: {words}"));
        }
    }

    fn print_findings(
        &self,
        summary: &Summary,
        config: &Config,
        repository: Option<&RepositoryState>,
        console: &mut Console,
    ) {
        match repository {
            Some(repository) => {
                console.finding(&format!("setting: {}", repository.setting));
                console.finding(&format!("policy:  {}", repository.policy));
            }
            None => console.finding("setting: none, outside a git repository"),
        }
        console.finding("");
        let shown = MAX_GROUPS.saturating_sub((self.notes.len() + self.harmless.len()).div_ceil(2));
        for (&(kind, _), group) in self.causes.iter().take(shown) {
            let (cause, found) = group.what;
            let ending = match found {
                Some(Found::Ending(ending))
                    if kind != FileKind::Binary
                        && !matches!(cause, Cause::DamagingRule(_) | Cause::Stored(Some(_))) =>
                {
                    format!(", with {ending}")
                }
                Some(Found::NoEnding) => ", with no final newline".to_owned(),
                Some(Found::Bom) => ", with a BOM".to_owned(),
                Some(Found::NoBom) => ", with no BOM".to_owned(),
                _ => String::new(),
            };
            console.finding(&format!("{}{ending}: {cause}", group.subject(kind)));
            if !matches!(found, Some(Found::Bom | Found::NoBom)) {
                console.finding(&format!("    {}", effect(cause, kind)));
            }
        }
        if let count @ 1.. = self
            .causes
            .values()
            .skip(shown)
            .map(|group| group.count)
            .sum()
        {
            console.finding(&format!(
                "{} with other causes, which eol --check lists",
                counted(count, "more file")
            ));
        }
        console.finding("");
        let advice = &summary.advice;
        for line in advice
            .question(config)
            .into_iter()
            .chain(advice.fix(config))
        {
            console.finding(&line);
        }
        let comes_back = |group: &CauseGroup| {
            matches!(group.what.0, Cause::Checkout(_) | Cause::DamagingRule(_))
        };
        if let Some(repository) = repository.filter(|_| self.causes.values().any(comes_back)) {
            let to = if repository.is_native {
                " --to native"
            } else {
                ""
            };
            let path = if repository.top.is_absolute() {
                format!(" {}", shell::path(&repository.top))
            } else {
                String::new()
            };
            console.finding(&format!(
                "if the project is yours, to end this for everyone with one commit, run: eol --init --index{to}{path}"
            ));
            if repository.is_jujutsu {
                console.finding(&format!("note: {JUJUTSU_NOTE}"));
            }
        }
    }
}

/// What `cause` does to the user, for a file of this `kind`.
fn effect(cause: Cause, kind: FileKind) -> &'static str {
    match (cause, kind) {
        (Cause::DamagingRule(_), _) => {
            "git add would store other bytes, or a checkout write them, and the file would be \
             damaged."
        }
        (_, FileKind::NeedsLf) => {
            "A CR breaks such a file, as it makes a script fail with \"bad interpreter\"."
        }
        (Cause::Stored(Some(_)), _) => {
            "The next git add converts it, and until then git status may list it in every clone."
        }
        (Cause::Ambiguous, _) => "Only you know which bytes are right.",
        (Cause::Checkout(_), FileKind::Binary) => {
            "Such a file is damaged on this disk, and intact in git."
        }
        (_, FileKind::Exact) => {
            "A patch does not apply, and a signature or a checksum does not match."
        }
        (_, FileKind::TestData) => {
            "This may be harmless, but a test that compares bytes fails on this machine alone."
        }
        (Cause::Checkout(_), _) => {
            "The endings differ from what the project asks, and come back with every checkout."
        }
        (Cause::Stored(None), _) => {
            "If an editor changes these endings, every line shows in the diff."
        }
        (Cause::Saved, _) => {
            "eol --check fails, and git diff may show ^M or every line as changed."
        }
    }
}

/// The line with the command for the file at `path`, if there is one for its `oddity`.
fn remedy(oddity: &Oddity, path: &Path) -> Option<String> {
    // With `./`, no program takes the name for a flag.
    let path = if starts_with_dash(path) {
        Path::new(".").join(path)
    } else {
        path.to_owned()
    };
    let (purpose, command) = oddity.remedy(&shell::path(path))?;
    Some(format!("{purpose}, run: {command}"))
}

fn print_forms(outcome: &Outcome, forms: &Forms, console: &mut Console) {
    console.finding(&escape::leading_name(&outcome.path));
    let mut row = |label: &str, value: String| console.finding(&format!("    {label:<16}{value}"));
    let skip = match outcome.status() {
        Status::Skipped(skip) => Some(skip),
        _ => None,
    };
    // The CRs and LFs among the bytes of a binary file are no endings.
    if !skip.is_some_and(Skip::is_binary) {
        if forms.is_in_repository {
            row("in HEAD:", endings(forms.committed));
            row("in the index:", endings(forms.staged));
        }
        row("on disk:", endings(forms.working));
        if forms.is_in_repository {
            row("fresh checkout:", endings(forms.checked_out));
        }
        let source = forms.source.map(|source| source.to_string());
        row(
            "decided by:",
            source.unwrap_or("no rule, so LF is wanted".to_owned()),
        );
        if let Some(survey) = outcome.survey.filter(Survey::is_text) {
            row("encoding:", encoding(&survey));
        }
        if let Some(skip) = skip {
            row("left alone:", skip.to_string());
        }
    }
    for oddity in &outcome.oddities {
        row("note:", oddity.to_string());
        if let Some(remedy) = remedy(oddity, &outcome.path) {
            row("", remedy);
        }
    }
}

fn encoding(survey: &Survey) -> String {
    let bom = if survey.has_bom { ", with a BOM" } else { "" };
    match survey.encoding {
        Encoding::Legacy => format!("not UTF-8, so some legacy code page{bom}"),
        encoding => format!("{encoding}{bom}"),
    }
}

fn endings(counts: Option<Counts>) -> String {
    let Some(Counts { lf, crlf, cr, .. }) = counts else {
        return "absent".to_owned();
    };
    let found = [(lf, "LF"), (crlf, "CRLF"), (cr, "CR")]
        .into_iter()
        .filter(|(count, _)| *count > 0);
    match &Vec::from_iter(found)[..] {
        [] => "no line ending".to_owned(),
        [(_, ending)] => (*ending).to_owned(),
        mixed => {
            let parts: Vec<_> = mixed
                .iter()
                .map(|(count, ending)| format!("{count} {ending}"))
                .collect();
            format!("mixed: {}", parts.join(", "))
        }
    }
}
