//! `--explain`: git's settings, the files by cause with the commands that mend them, and the trouble
//! that fails no check. With nothing to report, it says what it looked at.

mod forms;
mod sections;

use eol::Ending;
use eol::internal::Found;

use super::advice;
use super::console::{Console, lines_of};
use super::summary::Summary;
use crate::model::{
    Cause, Config, FileKind, JUJUTSU_NOTE, Outcome, Repair, RepositoryState, Source, Trouble,
    counted,
};
use crate::sys::shell;
use sections::Sections;

#[derive(Default)]
pub struct Explanation {
    /// The files that fail a check.
    findings: Sections,
    /// The files that `--fix` restores, though they fail no check.
    harmless: Sections,
    troubles: Sections,
    /// The protected files whose right endings only the user knows.
    asked: Sections,
    /// Git would bring some file's trouble back, or give it to every other clone.
    concerns_every_clone: bool,
    /// The fix gives a staged copy other endings.
    needs_commit: bool,
}

impl Explanation {
    /// Takes outcomes in the order of the report, and prints the forms of a named file.
    pub fn add(&mut self, outcome: &Outcome, config: &Config, console: &mut Console) {
        if let Some(forms) = &outcome.forms {
            forms::print(outcome, forms, console);
        }
        for trouble in &outcome.troubles {
            // The count of the files that were not read says enough of a picture in a walk.
            let is_picture = matches!(
                trouble,
                Trouble::NotRead {
                    is_plainly_text: false,
                    ..
                }
            );
            if !is_picture || outcome.forms.is_some() {
                let file = (&*outcome.path, trouble.detail());
                self.troubles
                    .add(trouble.heading(), trouble.hint(), file, config);
            }
        }
        let Some(repair) = &outcome.repair else {
            return;
        };
        if repair.is_question {
            let heading =
                "The exact bytes of {files} matter, and only you know which endings are right:";
            let file = (&*outcome.path, advice::describe_difference(repair.endings));
            return self.asked.add(heading, None, file, config);
        }
        self.concerns_every_clone |=
            matches!(repair.cause, Cause::Checkout(_) | Cause::DamagingRule(_));
        self.needs_commit |= matches!(repair.cause, Cause::Stored(_));
        let sections = match outcome.change() {
            Some(_) => &mut self.findings,
            None => &mut self.harmless,
        };
        sections.add(
            heading(outcome, repair),
            None,
            (&outcome.path, detail(outcome, repair)),
            config,
        );
    }

    pub fn print(
        &self,
        summary: &Summary,
        config: &Config,
        repository: Option<&RepositoryState>,
        console: &mut Console,
    ) {
        let needs_fix = !self.findings.is_empty() || !self.harmless.is_empty();
        let needs_answer = !self.asked.is_empty();
        if let Some(repository) = repository.filter(|_| needs_fix || needs_answer) {
            print_settings(repository, console);
        }
        self.troubles.print(config, console);
        if needs_answer {
            self.asked.print(config, console);
            for (effect, flag) in advice::ANSWERS {
                if let Some(line) = advice::suggestion(&format!("To {effect}"), flag, config) {
                    console.finding(&line);
                }
            }
            console.finding("");
        }
        if needs_fix {
            self.findings.print(config, console);
            self.harmless.print(config, console);
            console.finding("");
            self.print_commands(config, repository, console);
        }
        if !needs_fix && !needs_answer && self.troubles.is_empty() && summary.failed == 0 {
            print_scope(summary, config, repository.is_some(), console);
        }
    }

    fn print_commands(
        &self,
        config: &Config,
        repository: Option<&RepositoryState>,
        console: &mut Console,
    ) {
        let purpose = if repository.is_some() {
            "To fix this clone"
        } else {
            "To fix that"
        };
        if let Some(line) = advice::suggestion(purpose, "--fix", config) {
            console.finding(&line);
        }
        if self.needs_commit {
            console.finding("That converts what git stores, so the diff may show every line. Commit it by itself.");
        }
        let Some(repository) = repository.filter(|_| self.concerns_every_clone) else {
            return;
        };
        let mut line =
            "To fix every clone, if the project is yours, run: eol --init --index".to_owned();
        if repository.is_native {
            line += " --to native";
        }
        if repository.top.is_absolute() {
            line += &format!(" {}", shell::path(&repository.top));
        }
        console.finding(&line);
        if repository.is_jujutsu {
            lines_of(JUJUTSU_NOTE)
                .iter()
                .for_each(|line| console.finding(line));
        }
    }
}

fn print_settings(repository: &RepositoryState, console: &mut Console) {
    let setting = repository.setting;
    console.finding(&match repository.catch_alls {
        [None, _] => format!("Git has {setting}, and .gitattributes has no * rule."),
        _ => format!("Git has {setting}."),
    });
    for line in repository.catch_alls.iter().flatten() {
        console.finding(&format!("A rule for all files is in {line}"));
    }
    console.finding("");
}

/// The heading of the files that share the cause of `repair`.
fn heading(outcome: &Outcome, repair: &Repair) -> &'static str {
    let Some(change) = outcome.change() else {
        return match repair.cause {
            Cause::Checkout(_) => {
                "Git's checkout added CRLF to {files}, which may do harm though eol --check allows it:"
            }
            _ => {
                "The line endings of {files} differ from git's copy, though eol --check allows that:"
            }
        };
    };
    let is_crlf = change.found == Found::Ending(Ending::Crlf);
    match repair.cause {
        Cause::Checkout(_) if is_crlf && outcome.harm.is_some() => {
            "Git's checkout added CRLF to {files} that it breaks:"
        }
        Cause::Checkout(_) => "Git's checkout gave {files} other line endings than are wanted:",
        Cause::Stored(Some(_)) if repair.is_always_converted => {
            "Git stores {files} with CRLF, but .gitattributes wants LF, so git status is never clean:"
        }
        Cause::Stored(_) if is_crlf => "Git stores {files} with CRLF:",
        Cause::Stored(_) => "Git's own copy of {files} is wrong:",
        Cause::DamagingRule(_) if outcome.has_damaged_staged_copy() => {
            "git add has damaged the staged copy of {files}, so do not commit yet:"
        }
        Cause::DamagingRule(_) => "Git will damage {files} by converting the line endings:",
        Cause::Saved if repair.has_staged_copy => {
            "An editor, or a checkout under other settings, gave {files} the wrong line endings:"
        }
        Cause::Saved | Cause::Ambiguous => "Found {files} with the wrong line endings:",
    }
}

/// What is said beside the name of a file that has a cause.
fn detail(outcome: &Outcome, repair: &Repair) -> String {
    let change = outcome.change();
    let is_crlf = change.is_none_or(|change| change.found == Found::Ending(Ending::Crlf));
    let what = match (repair.cause, outcome.harm, change) {
        _ if outcome.has_damaged_staged_copy() => Some("the file on disk is intact".to_owned()),
        (Cause::DamagingRule(_), Some(harm), _) => Some(harm.to_owned()),
        (_, Some(harm), _) if is_crlf && repair.kind != FileKind::KeepsCrlf => {
            Some(harm.to_owned())
        }
        (Cause::Stored(_), ..) if is_crlf => None,
        (Cause::DamagingRule(_), ..) | (_, _, None) => None,
        (_, _, Some(change)) => outcome
            .finding()
            .map(|finding| format!("line {}: {finding}", change.line)),
    };
    // The rules for all files are printed at the top.
    let rule = match repair.cause {
        Cause::Checkout(Source::Rule(line))
        | Cause::DamagingRule(Source::Rule(line))
        | Cause::Stored(Some(line)) => Some(line),
        _ => outcome.plan.rule_line,
    };
    let rule = rule
        .filter(|line| !line.is_catch_all())
        .map(|line| format!("see {}:{}", line.file, line.line));
    Vec::from_iter(what.into_iter().chain(rule)).join("; ")
}

/// Says what a run that has found nothing has read and looked for, and what it has not.
fn print_scope(summary: &Summary, config: &Config, is_in_repository: bool, console: &mut Console) {
    let read = summary.total() - summary.not_text;
    console.finding(&format!(
        "Read {}, and found nothing to report.",
        counted(read, "file")
    ));
    let mut row = |label: &str, words: &str| console.finding(&format!("  {label:<13}{words}"));
    row(
        "looked for:",
        "wrong and mixed line endings, and rules that disagree",
    );
    if is_in_repository {
        row(
            "",
            "endings that differ from HEAD, and files that git's conversion damages",
        );
    }
    if is_in_repository && summary.has_walked {
        row(
            "not checked:",
            "a file's BOM, encoding and format; for those, run: eol --explain FILE",
        );
    } else {
        row(
            "",
            "a BOM, UTF-16, a CR inside a line, and what else trips a reader",
        );
    }
    let unread = [
        (summary.not_text, "binary file"),
        (summary.ignored, "ignored directory"),
    ];
    let unread = Vec::from_iter(
        unread
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(*count, noun)),
    );
    if !unread.is_empty() {
        row("not read:", &unread.join(", "));
    }
    if summary.filtered > 0 {
        let files = counted(summary.filtered, "file");
        row(
            "not read:",
            &format!("git's copy of {files}, whose content a filter holds"),
        );
    }
    if let count @ 1.. = summary.left_alone() - summary.not_text - summary.ignored_and_read {
        let lists = advice::suggestion("to see why", "--check -v", config).unwrap_or_default();
        row(
            "left alone:",
            &format!(
                "{} with other line endings; {lists}",
                counted(count, "file")
            ),
        );
    }
    if let (count @ 1.., setting) = summary.crlf_by_git {
        row(
            "accepted:",
            &format!(
                "the CRLF that {} gives {}, since git stores LF",
                setting.value,
                counted(count, "file")
            ),
        );
    }
}
