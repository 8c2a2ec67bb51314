//! The clean-up of a repository, `--init --index`, beside real git.

use fastrand::Rng;

use crate::support::{MINE, NOT_MINE, Tree, command_for, command_in, pick, random_text, rounds};

/// Names and starts of files that must come through the clean-up byte for byte.
const PROTECTED: &[(&str, &str)] = &[
    ("tests/data/#.txt", ""),
    ("tests/data/#.bat", ""),
    ("tests/fixtures/#.sh", ""),
    ("tests/mail#.txt", ""),
    ("fix#.patch", ""),
    ("doc/#.pdf", "%PDF-1.4"),
    ("img/#.png", "\0"),
    ("hidden/#.c", ""),
    ("old/#.keep", ""),
    ("remote.git/objects/#", ""),
];
const ORDINARY: &[&str] = &[
    "src/#.c",
    "tests/test_#.py",
    "#.md",
    "run#.bat",
    "run#.sh",
    "#.cmd",
    "win/#.c",
];
const ATTRIBUTES: &[&str] = &[
    "",
    "* text=auto\n",
    "* text\n",
    "* text=auto !eol\n",
    "*.c text\r\n",
    "* text=auto eol=crlf\n",
    "\u{FEFF}* text=auto\n",
    "\u{FEFF}* text=auto eol=lf\n",
];
const RELEASED_RECIPE: &str = "eol --init; eol .; git add --all; git add --renormalize .";

fn random_repository(random: &mut Rng) -> Option<(Tree, Vec<String>)> {
    let tree = Tree::new()
        .with(
            ".gitattributes",
            format!("{}*.keep -text\n", pick(random, ATTRIBUTES)),
        )
        .with(
            ".editorconfig",
            "root = true\n[win/**]\nend_of_line = crlf\n",
        )
        .with(".eolignore", "hidden/\n")
        .with("remote.git/HEAD", "ref: refs/heads/main\n");
    let mut protected = Vec::new();
    for number in 0..40 {
        let endings = [&["\n"][..], &["\r\n"], &["\n", "\r\n"]][random.usize(..3)];
        let text = random_text(random, &[&["a", "b"], endings].concat(), 8);
        if random.bool() {
            let (name, start) = PROTECTED[random.usize(..PROTECTED.len())];
            protected.push(name.replace('#', &number.to_string()));
            tree.write(&protected[protected.len() - 1], start.to_owned() + &text);
        } else {
            tree.write(
                pick(random, ORDINARY).replace('#', &number.to_string()),
                text,
            );
        }
    }
    Some((tree.with_clones()?, protected))
}

#[test]
fn every_checkout_commits_one_tree_and_no_protected_file_changes() {
    for seed in 0..u64::from(rounds(12)) {
        for recipe in ["eol --init --index", RELEASED_RECIPE] {
            let Some((tree, protected)) = random_repository(&mut Rng::with_seed(seed)) else {
                return;
            };
            let clean_up = |clone: &str| {
                let script = format!(
                    "cd home/{clone}; ({recipe}; git commit -qm clean; {recipe}) >&2
                    git status --porcelain; eol --check .; eol --check --cached; git rev-parse HEAD^{{tree}}"
                );
                tree.git(&script).exits(0).out()
            };
            let committed = clean_up("false");
            assert_eq!(committed.lines().count(), 1, "seed {seed}: {committed}");
            assert_eq!(clean_up("true"), committed, "seed {seed}: {recipe}");
            let changed = tree.git("git -C home/true diff --name-only HEAD~").out();
            assert!(
                changed
                    .lines()
                    .all(|path| !protected.iter().any(|own| own == path)),
                "seed {seed}: {changed}"
            );
            tree.git("for value in true false; do git clone -q -c core.autocrlf=$value home/true home/new-$value; done").exits(0);
            for clone in ["false", "true", "new-false", "new-true"] {
                for path in &protected {
                    let (stored, now) =
                        (tree.read(path), tree.read(format!("home/{clone}/{path}")));
                    // The project's own `eol=crlf` keeps giving a text the checkout that it had.
                    let is_chosen = tree
                        .read(".gitattributes")
                        .starts_with(b"* text=auto eol=crlf")
                        && !stored.contains(&b'\r');
                    let with_crlf = eol::convert(&stored, eol::Ending::Crlf);
                    assert!(
                        now == stored || (is_chosen && now == *with_crlf),
                        "seed {seed}: {clone}/{path}"
                    );
                }
                tree.git(&format!("diff -r -x .git home/new-false home/{clone}"))
                    .exits(0);
            }
        }
    }
}

fn small_repository() -> Option<Tree> {
    Tree::new()
        .with_each("dos.c other.c tests/data/dos", "a\r\nb\r\n")
        .with_each("unix.c tests/data/unix tests/data/edited run.bat", "a\nb\n")
        .with_clones()
}

#[test]
fn a_colleague_gets_a_fresh_clone_plus_their_edits() {
    let Some(tree) = small_repository() else {
        return;
    };
    tree.git(
        r"eol --init --index; git commit -qm clean; git clone -q . home/fresh; cd home/true
        printf 'c\r\n' | tee -a unix.c >>tests/data/edited; eol --index --to committed; git pull -q
        eol --index; eol --index --to committed tests/data/edited",
    )
    .exits(0);
    tree.git("cd home/true; git diff --numstat; git diff --cached; diff -r -x .git -x unix.c -x edited . ../fresh")
        .exits(0)
        .prints("1\t0\ttests/data/edited\n1\t0\tunix.c\n");
    tree.each_holds("home/true/unix.c home/true/tests/data/edited", "a\nb\nc\n");
    // From now on, CRLF in a fixture is the user's own.
    tree.git(
        r"cd home/true; commit; printf 'a\r\nb\r\n' | tee tests/data/unix >tests/data/edited; eol --index",
    )
    .exits(0);
    tree.each_holds(
        "home/true/tests/data/unix home/true/tests/data/edited",
        "a\r\nb\r\n",
    );
}

#[test]
fn the_printed_steps_hide_the_commit_and_let_a_branch_merge() {
    for (clone, before) in [
        ("false", ""),
        ("input", ""),
        ("true", "printf '# ours' >.git-blame-ignore-revs; commit"),
    ] {
        let Some(tree) = small_repository() else {
            return;
        };
        let in_clone = |script: &str| tree.git(&format!("cd home/{clone}; {script}")).exits(0);
        in_clone(&format!(
            r"{before}
            git checkout -qb topic; printf 'c\r\n' >>dos.c; commit; git checkout -q -; echo mine >>unix.c; echo new >untracked"
        ));
        let hint = in_clone("eol --init").err();
        let steps = crate::recipes::steps_after(in_clone(&format!(
            "cd tests; {}",
            hint.split("next, run: ").nth(1).unwrap()
        )));
        let (commit, recipe) = steps.split_once('\n').unwrap();
        in_clone(&format!("cd tests; {commit}; cd ..; {recipe}"));
        in_clone("git merge -q -X renormalize topic -m merge >&2; git status --porcelain; git blame --porcelain other.c | grep ^summary")
            .prints(" M unix.c\n?? untracked\nsummary change\n");
        tree.holds(format!("home/{clone}/dos.c"), "a\nb\nc\n");
    }
}

#[test]
fn lines_are_few_and_keep_what_the_project_had_said() {
    let many: String = (0..80)
        .map(|number| format!("tests/{number}.txt "))
        .collect();
    for (attributes, files, text, expected) in [
        (
            "*.bat -crlf\n",
            "a.bat",
            "a\r\n",
            "* text=auto eol=lf\n*.bat -text\n*.bat -crlf\n",
        ),
        ("* text=auto !eol\n", "a.c", "a\n", "* text=auto eol=lf\n"),
        (
            "\u{FEFF}* text=auto eol=lf\n",
            "a.c",
            "a\n",
            "* text=auto eol=lf\n",
        ),
        (
            "*.sln eol=crlf\n* text=auto\n",
            "a.c",
            "a\n",
            "*.sln eol=crlf\n* text=auto eol=lf\n*.sln text=auto eol=crlf\n",
        ),
        (
            "",
            "edit.cmd a.vcf a.cls",
            "open x\n",
            "* text=auto eol=lf\n",
        ),
        ("", "run.cmd", "@echo off\n", "* text=auto eol=lf\n"),
        (
            "",
            &format!("{many} tests/test_a.py"),
            "a\r\n",
            "* text=auto eol=lf\ntests/**/*.txt -text\n",
        ),
        (
            "* text\n",
            "a.png",
            "\0\r\n",
            "* text eol=lf\n*.png -text\n",
        ),
    ] {
        let Some(tree) = Tree::new()
            .with_each(files, text)
            .with(".gitattributes", attributes)
            .with_clones()
        else {
            return;
        };
        for _ in 0..2 {
            tree.eol_in("home/true", "--init --index").exits(0);
            tree.git(
                "git -C home/true show :.gitattributes | grep -v '^..\\(bat\\|cmd\\) text=auto'",
            )
            .prints(expected);
        }
    }
}

#[test]
fn a_cipher_is_never_converted() {
    let tree = Tree::new()
        .with(".gitattributes", "secret/** filter=git-crypt\n")
        .with("secret/env.bat", "\0GITCRYPT\0\r\n\n")
        .with("run.bat", "a\n");
    if let Some(tree) = tree.in_git("commit") {
        tree.eol("--init")
            .exits(0)
            .prints("* text=auto eol=lf\n*.bat text=auto eol=crlf\n*.cmd text=auto eol=crlf\nsecret/env.bat -text\n");
    }
}

#[test]
fn files_outside_a_sparse_checkout_are_planned_for_and_converted() {
    let tree = Tree::new()
        .with_each("in/a.c out/a.c out/signed.c out/signed.c.sig", "a\r\n")
        .with(".gitignore", ".gitattributes\n");
    if let Some(tree) = tree.in_git("commit; git sparse-checkout set --sparse-index in") {
        tree.git("eol -q --init --index; git status --porcelain; git ls-files -t out; git show :out/a.c :out/signed.c")
            .exits(0)
            .prints("A  .gitattributes\nM  in/a.c\nM  out/a.c\nM  out/signed.c.sig\nS out/a.c\nS out/signed.c\nS out/signed.c.sig\na\na\r\n");
    }
}

#[test]
fn nothing_is_written_during_a_merge_or_without_a_blob() {
    for (script, message) in [
        (
            "git checkout -qb other; echo b >g; commit; git checkout -q -; git merge -q --no-ff --no-commit other",
            "merge is under way",
        ),
        (
            "id=$(git rev-parse :f); rm -f .git/objects/${id:0:2}/${id:2}",
            "is missing",
        ),
    ] {
        if let Some(tree) = Tree::new()
            .with("f", "a\r\n")
            .in_git(&format!("commit; {script}"))
        {
            tree.eol("--init").exits(2).says(message);
            assert!(!tree.holds("f", "a\r\n").path(".gitattributes").exists());
        }
    }
}

#[test]
fn a_check_fails_when_git_would_damage_a_binary_file() {
    let tree = Tree::new()
        .with_each("a.png b.png", b"\x89PNG\r\n\x1A\n\0")
        .with(".gitattributes", "* text\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    for flags in [".", "--cached"] {
        tree.eol(&format!("--check --list {flags}"))
            .exits(1)
            .prints("a.png\nb.png\n")
            .says("run: eol --fix");
    }
    tree.git("eol -q --init --index; eol --check .; eol --check --cached")
        .exits(0)
        .does_not_say("--init");
}

#[test]
fn the_report_says_what_is_staged_beyond_the_working_files_endings() {
    let tree = Tree::new()
        .with(".gitattributes", "*.png binary\n")
        .with("gone", "a\r\n");
    if let Some(tree) = tree.in_git("commit; rm gone; echo '*.md -diff' >>.gitattributes") {
        tree.eol("--init --index")
            .exits(0)
            .says("your own changes to it are not")
            .says("gone: converted to LF (staged copy only)");
        tree.git("git show :.gitattributes; git diff -U0 .gitattributes | tail -n 1")
            .prints("* text=auto eol=lf\n*.bat text=auto eol=crlf\n*.cmd text=auto eol=crlf\n*.png binary\n+*.md -diff\n");
    }
}

#[test]
fn no_commit_is_suggested_that_would_hold_a_staged_change_of_the_users() {
    for (script, is_staged) in [
        ("echo b >>f; git add f", true),
        ("chmod +x f; git add --chmod +x f", true),
        ("touch new; git add new", true),
        ("git rm -q empty", true),
        ("echo b >>f; echo b >new; git add -N new", false),
    ] {
        let tree = Tree::new().with("f", "a\r\n").with("empty", "");
        if let Some(tree) = tree.in_git(&format!("commit; {script}")) {
            let said = tree.eol("--init --index").exits(0).err();
            assert_eq!(said.contains("edits of your own"), is_staged, "{script}");
            assert_eq!(said.contains("git commit"), !is_staged, "{script}");
        }
    }
}

#[test]
fn init_restores_what_its_lines_protect_and_names_the_next_step() {
    let Some(tree) = Tree::new().with("x.patch", "a\n").with_clones() else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
    let run = in_clone("eol --init").exits(0).says("x.patch: restored");
    in_clone(&command_in(&run)).exits(0);
    in_clone("git status --porcelain; cat x.patch").prints("A  .gitattributes\na\n");
    in_clone("eol --init").exits(0).does_not_say("next");
}

#[test]
fn a_question_stops_the_clean_up_and_one_answer_settles_it() {
    for (condition, stored) in [(NOT_MINE, "To: a\n"), (MINE, "To: a\r\n")] {
        let tree = Tree::new().with_each("a.c sample.eml tests/mail/a.eml", "To: a\n");
        let Some(tree) = tree.with_clones() else {
            return;
        };
        let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
        let run = in_clone("eol --init --index")
            .exits(1)
            .says("sample.eml: CRLF on disk, but LF in git");
        in_clone("git status --porcelain; cat a.c").prints("To: a\r\n");
        in_clone(&command_for(condition, &run.0.stderr).unwrap()).exits(0);
        in_clone("git commit -qm clean; git clone -q . ../new; diff -r -x .git . ../new; git status --porcelain; git show :sample.eml")
            .exits(0)
            .prints(stored);
        tree.holds("home/true/tests/mail/a.eml", "To: a\n");
    }
}

#[test]
fn a_clean_up_that_cannot_write_a_file_warns_of_the_commit_and_a_second_run_finishes_it() {
    let Some(tree) = Tree::new().with_each("a.c b.c", "a\r\n").with_clones() else {
        return;
    };
    std::fs::hard_link(tree.path("home/false/a.c"), tree.path("home/link")).unwrap();
    tree.eol_in("home/false", "--init --index")
        .exits(2)
        .says("do not commit")
        .does_not_say("git commit");
    tree.eol_in("home/false", "--init --index --split-links")
        .exits(0)
        .says("git commit");
    tree.git("cd home/false; git show :a.c; git show :b.c")
        .prints("a\na\n");
    tree.each_holds("home/false/a.c home/false/b.c", "a\n");
}

#[test]
fn a_script_under_a_subdirectorys_rule_is_mended_there_with_no_warning() {
    let tree = Tree::new()
        .with("d/.gitattributes", "* text eol=crlf\n")
        .with("d/a.sh", "#!/bin/sh\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    tree.eol_in("home/true", "--init --index")
        .exits(0)
        .does_not_say("note:")
        .does_not_say("blame");
    tree.holds("home/true/d/a.sh", "#!/bin/sh\n");
}
