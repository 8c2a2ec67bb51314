//! Seeded states of a clone, beside real git: after one paste of what `eol` prints, all is right,
//! but for the protected files that it asks about. Those keep their bytes until the user answers.
//!
//! `EOL_TEST_STATES` says how many states to try. `EOL_TEST_PROGRAM` can name another release.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::{NOT_MINE, Tree, command_for, pick, rounds};

const ATTRIBUTES: &[&str] = &[
    "",
    "",
    "* text=auto\n",
    "* text=auto eol=lf\n",
    "* text=auto eol=crlf\n",
    "* text\n",
    "* text eol=lf\n",
    "*.c text\n*.bat text eol=crlf\n",
    "* text=auto eol=lf\n*.patch -text\n*.png binary\n",
];
const EDITORCONFIG: &[&str] = &[
    "",
    "",
    "",
    "[*]\nend_of_line = lf\n",
    "[*.c]\nend_of_line = crlf\n",
];
const AUTOCRLF: &[&str] = &["true", "true", "false", "input"];
const STORED: &[[&str; 2]] = &[
    ["\n", "\n"],
    ["\n", "\n"],
    ["\n", "\n"],
    ["\r\n", "\r\n"],
    ["\n", "\r\n"],
];
const FORMS: &[&str] = &[
    "--check .",
    "--check .",
    "--check .",
    "--check FILE",
    "--check --cached",
    "--check --since HEAD",
    "--check --to committed .",
    "--explain alone",
    "--explain everyone",
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Source,
    Script,
    Batch,
    Exact,
    TestData,
    Binary,
}

impl Kind {
    fn is_protected(self) -> bool {
        matches!(self, Kind::Exact | Kind::TestData | Kind::Binary)
    }
}

/// Each file's name, its kind, and its first two lines.
const FILES: &[(&str, Kind, [&str; 2])] = &[
    ("a.c", Kind::Source, ["int a;", "int b;"]),
    ("deep/b.c", Kind::Source, ["int c;", "int d;"]),
    ("run", Kind::Script, ["#!/bin/sh", "true"]),
    ("deep/go.sh", Kind::Script, ["set -e", "true"]),
    ("make.bat", Kind::Batch, ["@echo off", "exit /b"]),
    ("fix.patch", Kind::Exact, ["-a", "+b"]),
    ("sealed.txt", Kind::Exact, ["one", "two"]),
    (
        "signed.ps1",
        Kind::Exact,
        [
            "# SIG # Begin signature block",
            "# SIG # End signature block",
        ],
    ),
    ("tests/data/in.txt", Kind::TestData, ["in", "out"]),
    ("logo.png", Kind::Binary, ["\0picture", "more"]),
];

#[derive(Debug)]
struct File {
    path: String,
    kind: Kind,
    stored: String,
    edit: &'static str,
}

#[derive(Debug)]
struct State {
    attributes: &'static str,
    editorconfig: &'static str,
    autocrlf: [&'static str; 2],
    /// Whether git trusts the times in its index, as it does some seconds after a checkout.
    is_settled: bool,
    form: String,
    /// Where the commands are run.
    directory: &'static str,
    files: Vec<File>,
    /// Whether `sealed.txt` has a signature beside it, or else a checksum.
    is_signed: bool,
}

impl State {
    fn new(random: &mut Rng) -> State {
        let mut files = Vec::new();
        for (at, &(name, kind, lines)) in FILES.iter().enumerate() {
            let endings = STORED[random.usize(..STORED.len())];
            let edits: &[_] = match kind {
                Kind::Source | Kind::Script => &["", "", "", "unstaged", "staged", "flipped"],
                _ if name == "fix.patch" => &["", "", "", "unstaged"],
                _ => &[""],
            };
            if at == 0 || random.bool() {
                files.push(File {
                    path: format!("sub/{name}"),
                    kind,
                    stored: [lines[0], endings[0], lines[1], endings[1]].concat(),
                    edit: pick(random, edits),
                });
            }
        }
        let directory = pick(random, &["", "", "sub/"]);
        let named = &files[random.usize(..files.len())].path[directory.len()..];
        State {
            attributes: pick(random, ATTRIBUTES),
            editorconfig: pick(random, EDITORCONFIG),
            autocrlf: [pick(random, AUTOCRLF), pick(random, AUTOCRLF)],
            is_settled: random.bool(),
            form: pick(random, FORMS).replace("FILE", named),
            directory,
            files,
            is_signed: random.bool(),
        }
    }

    fn build(&self) -> Option<Tree> {
        let mut tree = Tree::new();
        for (path, text) in [
            (".gitattributes", self.attributes),
            (".editorconfig", self.editorconfig),
        ] {
            if !text.is_empty() {
                tree = tree.with(path, text);
            }
        }
        self.files
            .iter()
            .for_each(|file| tree.write(&file.path, &file.stored));
        let [then, now] = self.autocrlf;
        let seal = if self.is_signed {
            r"printf '\0' >sealed.txt.sig"
        } else {
            "sha256sum sealed.txt >SHA256SUMS"
        };
        let settle = "git ls-files -z | xargs -0 touch -t 200101010000; git update-index -q --refresh || true";
        let tree = tree.in_git(&format!(
            "(cd sub; [[ ! -e sealed.txt ]] || {seal})
            echo '* -text' >.git/info/attributes; commit; rm .git/info/attributes
            git config core.autocrlf {then}; git ls-files -z | xargs -0 rm; git checkout -q .
            {}
            git config core.autocrlf {now}",
            if self.is_settled { settle } else { "" }
        ))?;
        for file in self.files.iter().filter(|file| !file.edit.is_empty()) {
            let text = String::from_utf8(tree.read(&file.path)).unwrap();
            let [own, other] = if text.ends_with("\r\n") {
                ["\r\n", "\n"]
            } else {
                ["\n", "\r\n"]
            };
            let edited = format!("{text}mine{own}");
            match file.edit {
                "flipped" => tree.write(
                    &file.path,
                    edited.replace("\r\n", "\n").replace('\n', other),
                ),
                _ => tree.write(&file.path, edited),
            }
            if file.edit == "staged" {
                tree.git(&format!("git add {}", file.path)).exits(0);
            }
        }
        Some(tree)
    }

    /// Whether git writes the present bytes of a protected file again from `HEAD`, and no signature
    /// stands in the way.
    fn has_proof(&self, file: &File, tree: &Tree) -> bool {
        let is_signed =
            (self.is_signed && file.path.ends_with("sealed.txt")) || file.path.ends_with(".ps1");
        let checked_out = || tree.git(&format!("git cat-file --filters HEAD:{}", file.path));
        file.kind.is_protected() && !is_signed && checked_out().0.stdout == tree.read(&file.path)
    }

    /// Pastes what the form prints, and returns what is wrong afterwards.
    fn faults(&self, tree: &Tree) -> Vec<String> {
        let run = |script: &str| tree.git(&format!("cd ./{}; {script}", self.directory));
        let whom = self.form.strip_prefix("--explain ");
        let before = Vec::from_iter(self.files.iter().map(|file| tree.read(&file.path)));
        let has_proof = Vec::from_iter(self.files.iter().map(|file| self.has_proof(file, tree)));
        let say = |form: &str| {
            let output = run(&format!("eol {form}")).0;
            let said = [output.stdout, output.stderr].concat();
            (output.status.code(), said)
        };
        let form = whom.map_or(&self.form[..], |_| "--explain");
        let (status, said) = say(form);
        let command = command_for(whom.unwrap_or("to fix"), &said);
        let is_asked = command_for(NOT_MINE, &said).is_some();
        let said = String::from_utf8_lossy(&said);

        let mut faults = Vec::new();
        let mut require = |holds: bool, what: &str| {
            faults.extend((!holds).then(|| format!("{what}, after: {command:?}\n{said}")))
        };
        // A question about test data alone fails no check.
        let has_finding = command.is_some() || said.contains("its exact bytes matter");
        require(
            status == Some(i32::from(whom.is_none() && has_finding)),
            "the exit status is wrong",
        );
        require(
            whom.is_none() || said.lines().count() <= 30,
            "the explanation is too long",
        );
        if let Some(command) = &command {
            require(run(command).0.status.success(), "the command fails");
        }
        for (at, file) in self.files.iter().enumerate() {
            let is_kept = tree.read(&file.path) == before[at];
            let may_change = match file.kind {
                Kind::Source | Kind::Script => true,
                Kind::Batch => tree.read(&file.path).contains(&b'\r'),
                Kind::Exact | Kind::TestData | Kind::Binary => has_proof[at],
            };
            require(
                is_kept || may_change,
                &format!("{} is overwritten without proof", file.path),
            );
        }
        // No protected file of any state has CRLF of its own that git lacks.
        let answer = command_for(NOT_MINE, &say(form).1);
        require(
            answer.is_none() || is_asked || command.is_some(),
            "a question comes only later",
        );
        if let Some(answer) = &answer {
            require(run(answer).0.status.success(), "the answer fails");
            // A rule may be about to damage what has been restored.
            if let Some(command) = command_for(whom.unwrap_or("to fix"), &say(form).1) {
                require(run(&command).0.status.success(), "the next command fails");
            }
        }
        let check = match whom {
            Some("everyone") if command.is_some() => Some("--check ."),
            Some(_) => None,
            None => Some(&self.form[..]),
        };
        require(
            check.is_none_or(|check| run(&format!("eol {check}")).0.status.success()),
            "the check still fails",
        );

        let listed = |script: &str| -> BTreeSet<String> {
            tree.git(script).out().lines().map(str::to_owned).collect()
        };
        let with_staged_edit = listed("git grep -l --cached mine || true");
        let staged = listed("git diff --cached --name-only");
        let modified =
            listed("git ls-files -z | xargs -0 touch; git status --porcelain | sed -n 's/^.M //p'");
        let changed_by_add = listed("git add --all; git diff --cached --name-only");
        let is_alone = whom == Some("alone") && command.is_some();
        let has_judged_all = check == Some("--check .") || is_alone;
        for file in &self.files {
            let mut require =
                |holds: bool, what: &str| require(holds, &format!("{} {what}", file.path));
            let text = String::from_utf8(tree.read(&file.path)).unwrap();
            let is_edited = !file.edit.is_empty();
            require(text.contains("mine") == is_edited, "has lost its edit");
            require(
                with_staged_edit.contains(&file.path) == (file.edit == "staged"),
                "has its edit staged otherwise",
            );
            let is_protected = file.kind.is_protected();
            require(
                !staged.contains(&file.path)
                    || file.edit == "staged"
                    || !(is_protected || is_alone),
                "is staged",
            );
            let is_named = self.form.ends_with(&file.path[4..]) && file.kind != Kind::TestData;
            // Test data that a checkout has changed is a note.
            if !(has_judged_all || is_named) || (file.kind == Kind::TestData && command.is_none()) {
                continue;
            }
            let is_stored_with_cr = file.stored.contains('\r');
            // A batch file keeps the CRLF of an earlier checkout, which git may take for an edit.
            require(
                is_edited || file.kind == Kind::Batch || !modified.contains(&file.path),
                "is listed as modified",
            );
            require(
                file.kind != Kind::Script
                    || !text.contains('\r')
                    || (is_alone && is_stored_with_cr),
                "cannot run",
            );
            if is_protected {
                let has_crlf_by_choice = self.attributes.contains("auto eol=crlf")
                    && file.kind != Kind::Binary
                    && !is_stored_with_cr;
                require(
                    text.starts_with(&file.stored) || has_crlf_by_choice,
                    "lacks its stored bytes",
                );
                require(
                    is_edited || !changed_by_add.contains(&file.path),
                    "is damaged by git add",
                );
            }
        }
        faults
    }
}

#[test]
fn one_paste_puts_every_state_right() {
    let count =
        std::env::var("EOL_TEST_STATES").map_or(rounds(200), |count| count.parse().unwrap());
    let mut wrong = Vec::new();
    for seed in 0..u64::from(count) {
        let state = State::new(&mut Rng::with_seed(seed));
        let Some(tree) = state.build() else { return };
        if let Some(fault) = state.faults(&tree).first() {
            wrong.push(format!("seed {seed}: {fault}{state:?}\n"));
        }
    }
    assert!(
        wrong.is_empty(),
        "{} of {count} states are wrong:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
}
