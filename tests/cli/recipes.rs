//! The commands that the docs show, run as they are printed: in a repository with an uncommitted
//! edit, under each `core.autocrlf`.

use std::collections::BTreeSet;

use crate::support::{NOT_MINE, Run, Tree, command_for, command_in, requires_unix, utf16le};

const RECIPES: &str = include_str!("../../docs/recipes.md");

/// The blocks of commands under `heading`.
fn blocks(heading: &str) -> impl Iterator<Item = &'static str> {
    let section = RECIPES
        .split("\n## ")
        .find(|section| section.starts_with(heading));
    let blocks = section.unwrap().split("```sh\n").skip(1);
    blocks.map(|block| block.split("```").next().unwrap())
}

/// The first commands under `heading`.
fn recipe(heading: &str) -> &'static str {
    blocks(heading).next().unwrap()
}

/// The commit that the clean-up has printed in `run`, and then the recipe for blame that it names.
pub fn steps_after(run: Run) -> String {
    let heading = "Hide a clean-up from git blame";
    command_in(&run.exits(0).says(heading)) + recipe(heading)
}

/// A clone with an unstaged edit and an untracked file.
struct DirtyClone {
    tree: Tree,
    autocrlf: &'static str,
}

impl DirtyClone {
    /// One for each `core.autocrlf`, or none if there is no git.
    fn each() -> impl Iterator<Item = DirtyClone> {
        ["false", "true", "input"].into_iter().filter_map(|autocrlf| {
            let tree = Tree::new()
                .with_each("dos run.bat tests/data/dos", "a\r\nb\r\n")
                .with_each("unix edited f tests/data/unix", "a\nb\n")
                .with("app.ini", "a=off\r\n")
                .in_git("git checkout -qb main")?
                .with_clones()?;
            tree.write("home/bin/eol", "#!/bin/sh\nexec $EOL_TEST_RUNNER \"$EOL\" \"$@\"\n");
            let clone = DirtyClone { tree, autocrlf };
            clone.run("chmod +x ../bin/eol; sed -n 1s/a/mine/p edited >untracked; cat untracked >>edited").exits(0);
            Some(clone)
        })
    }

    /// Runs `script` in the clone, with `eol` on the PATH.
    fn run(&self, script: &str) -> Run {
        self.tree.git(&format!(
            "PATH=$PWD/home/bin:$PATH; cd home/{}\n{script}",
            self.autocrlf
        ))
    }

    /// Runs the recipe under `heading`, and then the script `then`.
    fn follow(&self, heading: &str, then: &str) -> Run {
        self.run(&format!("{}\n{then}", recipe(heading)))
    }

    fn write(&self, path: &str, bytes: impl AsRef<[u8]>) {
        self.tree
            .write(format!("home/{}/{path}", self.autocrlf), bytes);
    }

    /// Checks that the edit is still there and unstaged, and that git stores the fixtures as it
    /// did.
    fn is_unharmed(&self) {
        self.run("grep -q mine edited; git grep -l --cached mine || true; git show :tests/data/dos :tests/data/unix")
            .exits(0)
            .prints("a\r\nb\r\na\nb\n");
    }
}

#[test]
fn every_recipe_has_a_test_here() {
    for section in RECIPES.split("\n## ").skip(1) {
        let heading = section.split([',', '\n']).next().unwrap();
        assert!(
            include_str!("recipes.rs").contains(&format!("\"{heading}\"")),
            "{heading}"
        );
    }
}

#[test]
fn cleaning_a_repository_and_pulling_that() {
    for clone in DirtyClone::each() {
        clone
            .run("git clone -q -c core.autocrlf=$(git config core.autocrlf) . ../colleague")
            .exits(0);
        clone
            .follow(
                "Clean a repository once",
                &format!(
                    "{}git clone -q . ../fresh; cd ../fresh; eol --check .",
                    recipe("Hide a clean-up from git blame")
                ),
            )
            .exits(0);
        clone
            .run("git blame --porcelain dos | grep ^summary")
            .prints("summary change\n");
        clone.is_unharmed();
        let colleague = DirtyClone {
            autocrlf: "colleague",
            ..clone
        };
        colleague.run(r"printf 'c\r\n' >>dos").exits(0);
        colleague
            .follow("Pull a clean-up", "diff -r -x .git -x dos . ../fresh")
            .exits(0);
        colleague
            .run("git status --porcelain; cat dos")
            .prints(" M dos\na\nb\nc\n");
    }
}

#[test]
fn edits_that_a_pull_leaves_in_the_stash_come_back() {
    let Some(clone) = DirtyClone::each().find(|clone| clone.autocrlf == "true") else {
        return;
    };
    clone.write("tests/data/unix", "a\r\nb\r\nc\r\n");
    clone.write("dos", "a\r\nb\r\nc\r\n");
    clone
        .run("cd ../..; eol --init --index; touch .git-blame-ignore-revs; commit")
        .exits(0);
    let pull = clone
        .follow("Pull a clean-up", "")
        .exits(0)
        .says("changes are safe in the stash");
    let answer = command_for(NOT_MINE, &pull.0.stderr).unwrap();
    let pop = blocks("Pull a clean-up").nth(1).unwrap();
    clone.run(&format!("{answer}\n{pop}")).exits(0);
    clone.is_unharmed();
    clone
        .run("cat tests/data/unix dos")
        .prints("a\nb\nc\na\nb\nc\n");
}

#[test]
fn the_hook_sees_what_each_kind_of_commit_would_hold() {
    if !crate::support::requires_unix("sh, for a hook") {
        return;
    }
    for clone in DirtyClone::each() {
        clone.write("dos", "a\r\nc\r\n");
        // `--all` and a path each make git hand the hook an index of their own.
        for how in ["--all", "dos"] {
            clone
                .follow("A git hook", &format!("git commit -qm change {how}"))
                .exits(1)
                .says("dos:1: CRLF");
        }
        let run = clone
            .run("git add dos; eol dos; git commit -qm change")
            .exits(1);
        clone.run(&command_in(&run)).exits(0);
        clone.run("git commit -qm change").exits(0);
        clone.is_unharmed();
    }
}

#[test]
fn judging_a_branch() {
    for clone in DirtyClone::each() {
        clone
            .follow("Hold a branch to the project's rules", "")
            .exits(0);
        clone.write("dos", "a\r\nc\r\n");
        clone.follow("Fail only new damage", "").exits(0);
        clone.write("dos", "a\nc\r\n");
        clone
            .follow("Hold a branch to the project's rules", "")
            .exits(1)
            .prints("dos:2: CRLF line ending, want LF\n");
        clone
            .follow("Find files with mixed endings", "")
            .exits(1)
            .prints("dos:1: LF line ending, want CRLF\n");
        clone.write("dos", "a\nc\n");
        clone
            .follow("Fail only new damage", "")
            .exits(1)
            .prints("dos:1: LF line ending, want CRLF\n");
        clone
            .follow(
                "After each edit of an editor or a coding agent",
                "git diff --numstat dos",
            )
            .exits(0)
            .prints("1\t1\tdos\n");
        clone.is_unharmed();
    }
}

#[test]
fn a_legacy_branch_is_repaired_commit_by_commit() {
    if !requires_unix("sh, for a hook and for rebase --exec") {
        return;
    }
    for clone in DirtyClone::each() {
        let flips = r"printf 'a\nB\n' >dos; git commit -qm flip dos; printf 'a\nB\nc\n' >dos; git commit -qm more dos";
        clone.run(flips).exits(0);
        clone
            .follow(
                "Repair each commit of a branch",
                "git log --format= --numstat origin/main.. >../log",
            )
            .exits(0);
        clone
            .run("cat ../log; git show HEAD:dos")
            .prints("1\t0\tdos\n1\t1\tdos\na\r\nB\r\nc\r\n");
        clone.is_unharmed();

        clone.run("git reset -q --keep origin/main").exits(0);
        clone
            .follow("A hook that refuses only new damage", flips)
            .exits(1);
        let undo = "git commit -q --no-verify -m flip dos; eol --index --to committed --since origin/main; git commit -qm undo";
        clone.run(undo).exits(0);
    }
}

#[test]
fn the_hook_against_new_damage_lets_a_clean_up_through() {
    if !requires_unix("sh, for a hook") {
        return;
    }
    for clone in DirtyClone::each() {
        let clean_up =
            "eol -q --init --index; git commit -qm clean; echo c >>dos; git commit -qm more dos";
        clone
            .follow("A hook that refuses only new damage", clean_up)
            .exits(0);
        clone.follow("Fail only new damage", "").exits(0);
    }
}

#[test]
fn the_hook_after_an_edit_keeps_a_new_file_that_the_check_accepts() {
    for clone in DirtyClone::each() {
        clone.write("new", "fresh\r\n");
        clone.follow("Fail only new damage", "").exits(0);
        let hook = recipe("After each edit of an editor or a coding agent");
        clone.run(&format!("{hook}cat new")).prints("fresh\r\n");
    }
}

#[test]
fn the_hook_after_an_edit_keeps_a_cr_that_was_added_to_test_data() {
    for clone in DirtyClone::each() {
        clone.write("tests/data/unix", "a\nb\nc\r\n");
        let hook = recipe("After each edit of an editor or a coding agent");
        clone
            .run(&format!("{hook}cat tests/data/unix"))
            .prints("a\nb\nc\r\n");
    }
}

#[test]
fn files_from_other_people() {
    if !requires_unix("tar and mktemp") {
        return;
    }
    let tree = Tree::new().with_each("incoming/a.txt incoming/b.part incoming/run.sh", "a\r\n");
    tree.sh(&format!(
        "{}ls clean; cat clean/a.txt",
        recipe("Convert a drop folder on a schedule")
    ))
    .says_nothing()
    .prints("a.txt\nrun.sh\na\n");
    for (directory, status) in [("incoming", 1), ("clean", 0)] {
        tree.sh(&format!(
            "export TMPDIR=$PWD; tar -czf release.tar.gz {directory}; {}",
            recipe("Check a release archive")
        ))
        .exits(status);
    }
}

#[test]
fn hooks_around_a_build_and_an_edit() {
    for clone in DirtyClone::each() {
        clone.write("run.sh", "a\r\n");
        let fix = command_in(
            &clone
                .follow("Before a release or a Docker build", "")
                .exits(1),
        );
        clone.write("app.ini", "a=on\n");
        let heading = "After each edit of an editor or a coding agent";
        clone
            .run(&format!("{}cat app.ini", recipe(heading)))
            .exits(0)
            .prints("a=on\r\n");
        clone.run(&fix).exits(0);
        clone
            .follow("Before a release or a Docker build", "")
            .exits(0);
        clone.is_unharmed();
    }
}

#[test]
fn the_week_after_a_clean_up() {
    for clone in DirtyClone::each() {
        let run = |script: &str| clone.run(script).exits(0);
        run(r"git stash -q; git branch release
            git checkout -qb topic; printf 'c\r\n' | tee -a dos >added; git -c core.autocrlf=false add added
            git -c core.autocrlf=false commit -qm topic added; git commit -qm topic --amend dos; git branch rebased; git branch picked
            git checkout -q main");
        run(&steps_after(run("eol --init --index")));
        let blame = "git blame --porcelain app.ini | grep ^summary";
        run(blame).prints("summary change\n");
        run(&format!(
            "git worktree add -q ../old release; cd ../old; {blame}"
        ))
        .prints("summary change\n");

        run("git cherry-pick -X renormalize picked >&2; git show HEAD:dos; git reset -q --keep HEAD~").prints("a\nb\nc\n");
        run("git checkout -q rebased; git rebase -q -X renormalize main; git show HEAD:dos; git checkout -q main").prints("a\nb\nc\n");
        clone
            .follow("Bring in a branch from before the clean-up", "")
            .exits(0);
        run("git show HEAD:dos").prints("a\nb\nc\n");
        run("eol -q --index; git commit -qm endings; git show HEAD:added").prints("c\n");

        run("echo b=on >>app.ini; git commit -qm fix app.ini");
        // Without a setting, git refuses the pick, where it would flip the whole file.
        run("cd ../old; ! git cherry-pick main; git cherry-pick --abort");
        run(&format!(
            "cd ../old; {}",
            recipe("Pick a fix onto an older branch")
        ));
        run("git show release:app.ini").prints("a=off\r\nb=on\r\n");
    }
}

#[test]
fn converting_single_files() {
    for clone in DirtyClone::each() {
        clone.write("report.txt", utf16le("\u{FEFF}é\r\n"));
        clone
            .follow(
                "Turn what PowerShell wrote into plain UTF-8",
                "cat report.txt",
            )
            .exits(0)
            .prints("é\n");
        clone
            .follow("Edit a CRLF file with Unix tools", "cat app.ini")
            .exits(0)
            .prints("a=on\r\n");
    }
}

#[test]
fn no_command_of_the_readme_or_another_page_fails_or_does_harm() {
    let spans = include_str!("../../README.md")
        .split('`')
        .skip(1)
        .step_by(2);
    let snippets = include_str!("../../docs/ci.md").lines().map(|line| {
        line.trim()
            .trim_start_matches("- ")
            .trim_start_matches("run: ")
    });
    let pages = [
        include_str!("../../README.md"),
        include_str!("../../docs/troubleshooting.md"),
        include_str!("../../docs/converting.md"),
        include_str!("../../docs/walk.md"),
        include_str!("../../docs/protections.md"),
        include_str!("../../docs/git.md"),
        include_str!("../../docs/output.md"),
    ];
    let pages = pages
        .iter()
        .flat_map(|page| page.lines())
        .map(|line| line.trim_start_matches("$ "));
    let commands: BTreeSet<_> = spans
        .chain(snippets)
        .chain(pages)
        .filter(|text| text.starts_with("eol ") && !text.contains('\n'))
        .collect();
    assert!(commands.len() >= 8, "{commands:?}");
    for command in commands {
        for clone in DirtyClone::each() {
            let run = clone.run(&format!(
                "mkdir incoming; echo a | tee in file.txt notes.txt report.txt table.csv >incoming/a\n                RUNNER_TEMP=..; CI_MERGE_REQUEST_DIFF_BASE_SHA=HEAD; {command}"
            ));
            let most = i32::from(command.contains("--check") || command.contains("--diff"));
            assert!(
                run.0.status.code().is_some_and(|code| code <= most),
                "{command}: {}",
                run.err()
            );
            clone.is_unharmed();
        }
    }
}
