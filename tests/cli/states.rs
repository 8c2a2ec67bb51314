//! Seeded states of a clone, beside real git: after one paste of what `eol` prints, all is right,
//! but for the protected files that it asks about. Those keep their bytes until the user answers.
//!
//! `EOL_TEST_STATES` says how many states to try. `EOL_TEST_PROGRAM` can name another release.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::{EVERYONE, NOT_MINE, Tree, command_for, pick, rounds};

const ATTRIBUTES: &[&str] = &[
    "",
    "",
    "* text=auto\n",
    "* text=auto eol=lf\n",
    "* text=auto eol=crlf\n",
    "* text\n",
    "* -text\n",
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
    has_info_directory: bool,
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
            has_info_directory: random.bool(),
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
        if !self.has_info_directory {
            tree.git("rm -r .git/info").exits(0);
        }
        Some(tree)
    }

    /// What is untrue in the causes of `eol --check .`, going by what git says of each file.
    fn false_causes(&self, tree: &Tree) -> Vec<String> {
        let files = tree.eol("--check --format json .").json();
        let is_false = |file: &&File| {
            let Some(found) = files
                .iter()
                .find(|found| found["path"].as_str().unwrap().replace('\\', "/") == file.path)
            else {
                return true;
            };
            let blob = |flag| {
                tree.git(&format!("git cat-file {flag} :{}", file.path))
                    .0
                    .stdout
            };
            let wrong_ending = |bytes: Vec<u8>| {
                let counts = eol::Counts::of(bytes);
                if found["target"] == "crlf" {
                    counts.lf > 0
                } else {
                    counts.crlf > 0
                }
            };
            match found["cause"].as_str() {
                Some("stored") => !wrong_ending(blob("blob")),
                Some("stored-against-attribute") => !blob("blob").contains(&b'\r'),
                Some("checkout") if found["status"] == "differs" => {
                    !wrong_ending(blob("--filters"))
                }
                // With no rule, CRLF that git stores must fail in every clone.
                None if file.kind == Kind::Source
                    && self.attributes.is_empty()
                    && self.editorconfig.is_empty() =>
                {
                    blob("blob").contains(&b'\r') && tree.read(&file.path).contains(&b'\r')
                }
                _ => false,
            }
        };
        self.files
            .iter()
            .filter(is_false)
            .map(|file| format!("{} has a false cause in {files:?}\n", file.path))
            .collect()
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
        // The owner's command is offered only where git would bring the trouble back.
        let command_in = |said: &[u8]| {
            let for_owner = command_for(EVERYONE, said).filter(|_| whom == Some("everyone"));
            for_owner
                .or(command_for("to fix", said))
                .or(command_for("this clone alone", said))
        };
        let command = command_in(&said);
        let is_policy = command
            .as_ref()
            .is_some_and(|command| command.contains("--init"));
        let is_alone = !is_policy && command_for("this clone alone", &said).is_some();
        let listed = |script: &str| -> BTreeSet<String> {
            tree.git(script).out().lines().map(str::to_owned).collect()
        };
        let staged_before = listed("git diff --cached --name-only");
        let findings = run(&format!(
            "eol {} --list || true",
            whom.map_or(&self.form[..], |_| "--check .")
        ))
        .out();
        let findings = BTreeSet::from_iter(
            findings
                .lines()
                .map(|path| format!("{}{path}", self.directory)),
        );
        let is_asked = command_for(NOT_MINE, &said).is_some();
        let said = String::from_utf8_lossy(&said);

        let mut faults = self.false_causes(tree);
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
        require(
            whom.is_none()
                || said.contains("All is well") == run("eol --check .").0.status.success(),
            "the explanation and the check disagree",
        );
        if let Some(command) = &command {
            require(run(command).0.status.success(), "the command fails");
            require(command.len() <= 800, "the command is long");
            let snapshot = || {
                tree.git("git ls-files -s; git ls-files -coz | xargs -0 cksum; cat .git/info/attributes || true").out()
            };
            let once = snapshot();
            require(
                run(command).0.status.success() && snapshot() == once,
                "a second paste changes something",
            );
            let is_asked_for =
                |path: &String| staged_before.contains(path) || findings.contains(path);
            require(
                is_policy
                    || listed("git diff --cached --name-only")
                        .iter()
                        .all(is_asked_for),
                "the fix stages a file that is no finding",
            );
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
            if let Some(command) = command_in(&say(form).1) {
                require(run(&command).0.status.success(), "the next command fails");
            }
        }
        let check = whom.map_or(&self.form[..], |_| "--check .");
        require(
            run(&format!("eol {check}")).0.status.success(),
            "the check still fails",
        );

        let with_staged_edit = listed("git grep -l --cached mine || true");
        let staged = listed("git diff --cached --name-only");
        let modified =
            listed("git ls-files -z | xargs -0 touch; git status --porcelain | sed -n 's/^.M //p'");
        let changed_by_add = listed("git add --all; git diff --cached --name-only");
        let has_judged_all = check == "--check .";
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
            if !(has_judged_all || is_named) || (file.kind == Kind::TestData && !is_policy) {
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
                    || tree
                        .git(&format!(
                            "mine() {{ true; }}; export -f mine; bash {}",
                            file.path
                        ))
                        .0
                        .status
                        .success(),
                "cannot run",
            );
            if is_protected {
                let has_crlf_by_choice = self.attributes.contains("auto eol=crlf")
                    && file.kind != Kind::Binary
                    && !is_stored_with_cr;
                require(
                    text.starts_with(&file.stored)
                        || has_crlf_by_choice
                        || (is_edited && is_stored_with_cr),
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
