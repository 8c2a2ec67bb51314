//! `--cached`, and the verdicts of a walk, against git itself.

use fastrand::Rng;

use crate::support::{Tree, pick, random_text, rounds};

const ATTRIBUTES: &[&str] = &[
    "",
    "",
    "text",
    "text=auto",
    "-text",
    "eol=lf",
    "eol=crlf",
    "text=auto eol=lf",
    "text=auto eol=crlf",
    "crlf=input",
];
const SETTINGS: &[&str] = &[
    "core.autocrlf=false",
    "core.autocrlf=true",
    "core.autocrlf=input",
    "core.eol=crlf",
    "core.eol=lf",
];

/// Sixty files of random content, committed as they are under random attributes. Each has one kind
/// of line ending unless `may_mix`.
fn repository(random: &mut Rng, may_mix: bool) -> Option<Tree> {
    let tree = Tree::new();
    let mut lines = format!("* {}\n", pick(random, ATTRIBUTES));
    for number in 0..60 {
        let ending = pick(random, &["\n", "\r\n"]);
        let long = "x".repeat(126);
        let pieces = [
            "a",
            "é",
            ending,
            ending,
            &long,
            if may_mix {
                pick(random, &["\n", "\r\n", "\r", "\x01", "\x1A", "\0"])
            } else {
                "\x07"
            },
        ];
        tree.write(format!("f{number}"), random_text(random, &pieces, 8));
        lines += &format!("f{number} {}\n", pick(random, ATTRIBUTES));
    }
    let tree = tree.in_git("commit")?;
    tree.write(".gitattributes", lines + ".gitattributes -text\n");
    tree.git("git add .gitattributes; git commit -qm attributes")
        .exits(0);
    Some(tree)
}

#[test]
fn what_is_stored_wrong_is_what_git_would_renormalise() {
    for seed in 0..u64::from(rounds(25)) {
        let mut random = Rng::with_seed(seed);
        let Some(tree) = repository(&mut random, true) else {
            return;
        };
        let files = tree.eol("--check --cached --format json").json();
        tree.git(&format!(
            "git config {}",
            pick(&mut random, SETTINGS).replace('=', " ")
        ))
        .exits(0);
        assert_eq!(
            tree.eol("--check --cached --format json").json(),
            files,
            "seed {seed}"
        );

        let stored = tree.git("git ls-files --eol").out();
        let changed = tree.git("git -c core.autocrlf=false add --renormalize . 2>/dev/null; git diff --cached --name-only").out();
        assert_eq!(files.len(), stored.lines().count());
        for (file, line) in files.iter().zip(stored.lines()) {
            let reason = file["reason"].as_str().unwrap_or_default();
            let is_changed = changed.lines().any(|path| file["path"] == path);
            assert!(
                is_changed || !reason.contains("tells git to store LF"),
                "seed {seed}: {file} {line}"
            );
            // Git damages a binary file that is marked as text, and a CR CR LF.
            if is_changed && file["cr"] == 0 && !file["encoding"].is_null() {
                assert!(
                    reason.contains("tells git to store LF"),
                    "seed {seed}: {file} {line}"
                );
            }
            let kind = match (file["lf"] == 0, file["crlf"] == 0) {
                (true, true) => "i/none",
                (false, true) => "i/lf",
                (true, false) => "i/crlf",
                (false, false) => "i/mixed",
            };
            assert!(
                line.starts_with(kind) || line.starts_with("i/-text"),
                "seed {seed}: {file} {line}"
            );
        }
    }
}

#[test]
fn a_walk_accepts_the_crlf_that_git_gives_and_committed_accepts_any_checkout() {
    for seed in 0..u64::from(rounds(25)) {
        let mut random = Rng::with_seed(seed);
        let Some(tree) = repository(&mut random, false) else {
            return;
        };
        let setting = pick(&mut random, SETTINGS);
        tree.git(&format!("git clone -q -c {setting} . home/clone"))
            .exits(0);
        tree.eol_in("home/clone", "--check --to committed .")
            .exits(0);

        let checked_out = tree.git("cd home/clone; git ls-files --eol").out();
        for (file, line) in tree
            .eol_in("home/clone", "--check --format json .")
            .json()
            .iter()
            .zip(checked_out.lines())
        {
            let before = tree.read(file["path"].as_str().unwrap());
            let is_gits_doing = file["crlf"] != 0 && !before.contains(&b'\r');
            let is_plain_crlf = line.contains("w/crlf")
                && line.contains("attr/ ")
                && setting != "core.autocrlf=true";
            assert!(
                !is_gits_doing || file["status"] == "unchanged",
                "seed {seed}, {setting}: {file} {line}"
            );
            assert!(
                !is_plain_crlf || file["status"] == "differs",
                "seed {seed}, {setting}: {file} {line}"
            );
        }
    }
}

#[test]
fn the_index_is_read_and_the_working_tree_is_not() {
    if !crate::support::requires_unix("symbolic links") {
        return;
    }
    let tree = Tree::new()
        .with_each(
            "staged gone/f d/e/f run.bat tests/data/f sealed hidden big.psd",
            "a\r\n",
        )
        .with_each("dos.txt clean sealed.sig", "a\n")
        .with(".editorconfig", "[*.txt]\nend_of_line = crlf\n")
        .with(".eolignore", "hidden\n")
        .with(".gitattributes", "*.psd filter=none\n");
    let script = "ln -s 'a\r' link; git add --all; eol -q --to lf staged; rm -r gone .editorconfig .eolignore sealed.sig; touch new; git add -N new";
    let Some(tree) = tree.in_git(script) else {
        return;
    };
    tree.write("clean", "a\r\n");
    tree.eol("--check --cached --list")
        .exits(1)
        .prints("d/e/f\ndos.txt\ngone/f\nstaged\n");
    tree.eol("--check --cached --list gone staged run.bat d/e/f d --exclude e")
        .prints("d/e/f\ngone/f\nstaged\n");
    tree.eol_in("d", "--check --cached --list").prints("e/f\n");
    tree.eol("--check --cached --list tests/data")
        .prints("tests/data/f\n");
    assert!(
        tree.eol("--info --cached staged")
            .exits(0)
            .out()
            .contains("0       1       0")
    );
    tree.eol("--check --cached missing")
        .exits(2)
        .says("not in git's index");
}

#[test]
fn it_is_bad_usage_with_a_mode_that_writes_or_outside_a_repository() {
    Tree::new()
        .eol("--check --cached")
        .exits(2)
        .says("not in a git repository");
    if let Some(tree) = Tree::new().in_git("") {
        for arguments in ["--cached", "--cached --stdout", "--cached --check -"] {
            tree.eol(arguments).exits(2).says("--cached");
        }
        tree.eol("--check --cached").exits(0).says("found no files");
    }
}

#[test]
fn every_kind_of_checkout_gives_the_same_findings() {
    let tree = Tree::new()
        .with_each("a in/b out/c out/deep/d", "a\r\n")
        .with("out/.gitattributes", "c -text\n");
    let Some(tree) = tree.in_git("commit; commit") else {
        return;
    };
    for make in [
        "git worktree add -q home/w",
        "git clone -q --depth 1 file://$PWD home/w",
        "git clone -q --shared . home/w",
        "git clone -q . home/w; git -C home/w sparse-checkout set --sparse-index in",
        "git clone -q . home/w; git -C home/w update-index --index-version 4 --split-index",
        "git init -q --object-format=sha256 home/w; cp -r a in out home/w; cd home/w; commit; git gc -q",
    ] {
        tree.git(&format!("rm -rf home/w; git worktree prune; {make}"))
            .exits(0);
        tree.eol_in("home/w", "--check --cached --list")
            .exits(1)
            .prints("a\nin/b\nout/deep/d\n");
        tree.eol_in("home/w", "--check --cached --list out/deep/d")
            .exits(1)
            .prints("out/deep/d\n");
        tree.write("home/w/in/b", "a\n");
        tree.eol_in("home/w", "--check --to committed --list .")
            .exits(1)
            .prints("in/b\n");
    }
}

#[test]
fn a_conflict_and_a_missing_blob_get_a_message_and_no_verdict() {
    let script = "commit; git checkout -qb other; echo b >f; commit; git checkout -q -; echo c >f; commit; ! git merge other";
    let Some(tree) = Tree::new()
        .with("f", "a\n")
        .with("g", "g\r\n")
        .in_git(script)
    else {
        return;
    };
    tree.eol("--check --cached --list")
        .exits(1)
        .prints("g\n")
        .says("f: left alone: it has a merge conflict");
    tree.eol("--check --list .").exits(1).prints("g\n");
    tree.git("id=$(git rev-parse :g); rm -f .git/objects/${id:0:2}/${id:2}")
        .exits(0);
    for arguments in ["--check --cached", "--to committed g"] {
        tree.eol(arguments)
            .exits(2)
            .says("g: git's object")
            .says("partial clone");
    }
}

#[test]
fn a_repository_that_is_gone_fails_the_check() {
    let script =
        "commit; git worktree add -q home/w; cp -r home/w home/alone; rm -r .git/worktrees";
    if let Some(tree) = Tree::new().with("f", "a\r\n").in_git(script) {
        tree.eol_in("home/alone", "--check --cached")
            .exits(2)
            .says("is gone");
        tree.sh("GIT_DIR=gone eol --check --cached")
            .exits(2)
            .says("is gone");
        tree.eol_in("home/alone", "--check --list .")
            .exits(1)
            .prints("f\n");
    }
}
