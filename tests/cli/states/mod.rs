//! Seeded states of a clone, beside real git. What is right is taken from git and the shell.
//!
//! `EOL_TEST_STATES` says how many states to try. `EOL_TEST_PROGRAM` can name another build.

mod state;

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::{NOT_MINE, Run, Tree, command_for, rounds};
use state::{File, Kind, State};

/// A state that has been built, and what has been found wrong in it.
struct Trial<'a> {
    state: &'a State,
    tree: Tree,
    /// The bytes of each file at the start, and whether git could write those again from `HEAD`.
    before: Vec<(Vec<u8>, bool)>,
    log: String,
    faults: Vec<String>,
}

impl Trial<'_> {
    /// Runs `script` where the user is.
    fn run(&mut self, script: &str) -> Run {
        let run = self
            .tree
            .git(&format!("cd ./{}; {script}", self.state.directory));
        self.log += &format!("$ {script}\n{}{}", run.out(), run.err());
        run
    }

    fn status(&mut self, script: &str) -> i32 {
        self.run(script).0.status.code().unwrap()
    }

    fn require(&mut self, holds: bool, what: &str) {
        self.faults.extend((!holds).then(|| what.to_owned()));
    }

    fn listed(&self, script: &str) -> BTreeSet<String> {
        self.tree
            .git(script)
            .out()
            .lines()
            .map(str::to_owned)
            .collect()
    }

    fn snapshot(&self) -> String {
        let script =
            "git ls-files -s; git ls-files -coz | xargs -0 cksum; cat .git/info/attributes || true";
        self.tree.git(script).out()
    }

    fn require_true_causes(&mut self) {
        let files = self.tree.eol("--check --format json .").json();
        for file in &self.state.files {
            let found = files
                .iter()
                .find(|found| found["path"].as_str().unwrap().replace('\\', "/") == file.path)
                .unwrap();
            let blob = |flag| {
                self.tree
                    .git(&format!("git cat-file {flag} :{}", file.path))
                    .0
                    .stdout
            };
            let has_wrong_ending = |bytes: Vec<u8>| {
                let counts = eol::Counts::of(bytes);
                if found["target"] == "crlf" {
                    counts.lf > 0
                } else {
                    counts.crlf > 0
                }
            };
            let has_no_rule =
                self.state.attributes.is_empty() && self.state.editorconfig.is_empty();
            let is_true = match found["cause"].as_str() {
                Some("stored") => has_wrong_ending(blob("blob")) || blob("blob").contains(&b'\r'),
                Some("checkout") if found["status"] == "differs" => {
                    has_wrong_ending(blob("--filters"))
                }
                // With no rule, CRLF that git stores must fail in every clone.
                None if file.kind == Kind::Source && has_no_rule => {
                    !(blob("blob").contains(&b'\r') && self.tree.read(&file.path).contains(&b'\r'))
                }
                _ => true,
            };
            self.require(
                is_true,
                &format!("{} has a false cause: {found}", file.path),
            );
        }
    }

    /// Until the user answers, a protected file changes only on proof.
    fn require_proof(&mut self) {
        for (file, (before, has_proof)) in self.state.files.iter().zip(self.before.clone()) {
            let now = self.tree.read(&file.path);
            let may_change = match file.kind {
                Kind::Source | Kind::Script => true,
                Kind::Batch => now.contains(&b'\r'),
                Kind::Exact | Kind::TestData | Kind::Binary => has_proof,
            };
            self.require(
                now == before || may_change,
                &format!("{} is overwritten without proof", file.path),
            );
        }
    }

    fn require_edits(&mut self) {
        let with_staged_edit = self.listed("git grep -l --cached mine || true");
        for file in &self.state.files {
            let has_edit = String::from_utf8(self.tree.read(&file.path))
                .unwrap()
                .contains("mine");
            self.require(
                has_edit != file.edit.is_empty(),
                &format!("{} has lost its edit", file.path),
            );
            let is_staged = with_staged_edit.contains(&file.path);
            self.require(
                is_staged == (file.edit == "staged"),
                &format!("{} has its edit staged otherwise", file.path),
            );
            let is_as_stored = self.tree.git(&format!("git show :{}", file.path)).0.stdout
                == file.stored.as_bytes();
            self.require(
                is_as_stored || !file.kind.is_protected(),
                &format!("the blob of {} has changed", file.path),
            );
        }
    }

    /// What holds for a `file` that has been put right.
    fn require_sound(&mut self, file: &File, modified: &BTreeSet<String>) {
        let path = &file.path;
        // A batch file keeps the CRLF of an earlier checkout, which git may take for an edit.
        let may_be_listed = !file.edit.is_empty() || file.kind == Kind::Batch;
        self.require(
            may_be_listed || !modified.contains(path),
            &format!("{path} is listed as modified"),
        );
        if file.kind == Kind::Script {
            let run = self
                .tree
                .git(&format!("mine() {{ true; }}; export -f mine; bash {path}"));
            self.require(run.0.status.success(), &format!("{path} cannot run"));
        }
        let is_stored_with_cr = file.stored.contains('\r');
        let has_crlf_by_choice = self.state.attributes.contains("auto eol=crlf")
            && file.kind != Kind::Binary
            && !is_stored_with_cr;
        let has_bytes = self.tree.read(path).starts_with(file.stored.as_bytes())
            || has_crlf_by_choice
            || (!file.edit.is_empty() && is_stored_with_cr);
        self.require(
            has_bytes || !file.kind.is_protected(),
            &format!("{path} lacks its stored bytes"),
        );
    }

    /// Pastes what a check prints, and answers any question. No protected file of any state has CRLF of
    /// its own that git lacks.
    fn check_and_fix(&mut self) {
        let form = &self.state.form;
        self.require_true_causes();
        let staged_before = self.listed("git diff --cached --name-only");
        let check = self.run(&format!("eol --check --list {form}"));
        let fix = format!("eol --fix {form}");
        let is_printed = check
            .err()
            .ends_with(&format!("to fix, run: eol --fix {form}\n"));
        self.require(
            check.0.status.code() == Some(i32::from(is_printed)),
            "the check does not end with its fix",
        );

        let before = self.snapshot();
        self.status(&format!("{fix} --dry-run"));
        self.require(self.snapshot() == before, "a dry run changes something");
        let run = self.run(&fix);
        let answer = command_for(NOT_MINE, &run.0.stderr);
        self.require(
            run.0.status.code() == Some(i32::from(answer.is_some())),
            "the status of the fix is wrong",
        );
        let was_asked = command_for(NOT_MINE, &check.0.stderr).is_some();
        self.require(
            was_asked == answer.is_some() || form == "--cached",
            "only one of the two asks",
        );
        self.require_proof();
        if let Some(answer) = answer {
            let status = self.status(&answer);
            self.require(status == 0, "the answer fails");
        }
        let once = self.snapshot();
        let status = self.status(&format!("eol --check {form}; {fix}"));
        self.require(status == 0, "the check still fails");
        self.require(self.snapshot() == once, "a second fix changes something");
        self.require_edits();

        let findings = BTreeSet::from_iter(
            check
                .out()
                .lines()
                .map(|path| format!("{}{path}", self.state.directory)),
        );
        let is_asked_for = |path: &String| {
            staged_before.contains(path) || findings.contains(path) || path == ".gitattributes"
        };
        self.require(
            self.listed("git diff --cached --name-only")
                .iter()
                .all(is_asked_for),
            "a file is staged that is no finding",
        );
        let modified = self.listed("git status --porcelain | sed -n 's/^.M //p'");
        for file in &self.state.files {
            if form == "." || form.ends_with(&file.path[4..]) {
                self.require_sound(file, &modified);
            }
        }
        if form == "." {
            let changed = self.listed(
                "git ls-files -z | xargs -0 touch; git add --all; git diff --cached --name-only",
            );
            let is_damaged = |file: &File| {
                file.kind.is_protected() && file.edit.is_empty() && changed.contains(&file.path)
            };
            self.require(
                !self.state.files.iter().any(is_damaged),
                "git add damages a file",
            );
        }
    }

    fn clean_up(&mut self) {
        let before = self.snapshot();
        let run = self.run("eol --init --index");
        self.require_proof();
        if let Some(answer) = command_for(NOT_MINE, &run.0.stderr) {
            self.require(
                run.0.status.code() == Some(1),
                "an open question is no failure",
            );
            self.require(
                self.snapshot() == before,
                "the clean-up has written, though it asks",
            );
            let status = self.status(&answer);
            self.require(status == 0, "the answer fails");
        } else {
            self.require(run.0.status.success(), "the clean-up fails");
        }
        self.require_edits();
        let status = self
            .status("git commit -q --allow-empty -m clean; eol --check .; eol --check --cached");
        self.require(status == 0, "the check fails after the clean-up");
        let modified = self.listed("git status --porcelain | cut -c4-");
        self.tree
            .git("git checkout-index -a --prefix=.git/fresh/")
            .exits(0);
        for file in self
            .state
            .files
            .iter()
            .filter(|file| ["", "staged"].contains(&file.edit))
        {
            let is_fresh =
                self.tree.read(&file.path) == self.tree.read(format!(".git/fresh/{}", file.path));
            self.require(
                is_fresh && !modified.contains(&file.path),
                &format!("{} is not as in a fresh clone", file.path),
            );
            self.require_sound(file, &modified);
        }
    }
}

/// Whether git writes the present bytes of a protected file again from `HEAD`, and no signature
/// stands in the way.
fn has_proof(state: &State, file: &File, tree: &Tree) -> bool {
    let is_signed =
        (state.is_signed && file.path.ends_with("sealed.txt")) || file.path.ends_with(".ps1");
    let checked_out = || tree.git(&format!("git cat-file --filters HEAD:{}", file.path));
    file.kind.is_protected() && !is_signed && checked_out().0.stdout == tree.read(&file.path)
}

/// Has `act` try the states of these `seeds`.
fn try_states(seeds: impl Iterator<Item = u64>, act: impl Fn(&mut Trial)) {
    let mut wrong = Vec::new();
    for seed in seeds {
        let state = State::new(&mut Rng::with_seed(seed));
        let Some(tree) = state.build() else { return };
        let before = state
            .files
            .iter()
            .map(|file| (tree.read(&file.path), has_proof(&state, file, &tree)))
            .collect();
        let mut trial = Trial {
            state: &state,
            tree,
            before,
            log: String::new(),
            faults: Vec::new(),
        };
        act(&mut trial);
        if !trial.faults.is_empty() {
            wrong.push(format!(
                "seed {seed}: {:?}\n{}{state:?}\n",
                trial.faults, trial.log
            ));
        }
    }
    assert!(
        wrong.is_empty(),
        "{} states are wrong:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
}

fn count() -> u64 {
    std::env::var("EOL_TEST_STATES").map_or(rounds(200).into(), |count| count.parse().unwrap())
}

#[test]
fn the_fix_of_a_check_puts_every_state_right() {
    try_states(0..count(), |trial| trial.check_and_fix());
}

#[test]
fn the_clean_up_is_whole_or_does_nothing() {
    try_states(10_000..10_000 + count() / 2, |trial| trial.clean_up());
}
