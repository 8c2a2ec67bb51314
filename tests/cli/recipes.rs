//! The commands of docs/recipes.md, run as they are printed.

use crate::support::{EOL, Run, Tree};

/// Runs the shell commands under `heading`, with `eol` on the PATH.
fn follow(tree: &Tree, heading: &str, then: &str) -> Run {
    let section = include_str!("../../docs/recipes.md")
        .split("\n## ")
        .find(|section| section.starts_with(heading));
    let commands = section
        .unwrap()
        .split("```sh\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    tree.write(
        "home/bin/eol",
        format!("#!/bin/sh\nexec $EOL_TEST_RUNNER '{EOL}' \"$@\"\n"),
    );
    tree.git(&format!(
        "chmod +x home/bin/eol; PATH=$PWD/home/bin:$PATH\n{commands}\n{then}"
    ))
}

#[test]
fn cleaning_a_repository() {
    let tree = Tree::new()
        .with_each("a.c run.bat tests/data/f", "a\r\n")
        .with(".gitattributes", "*.bin -text\n")
        .with("a.bin", "\r\n");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    follow(
        &tree,
        "Clean a repository",
        "git clone -q . home/clone; cd home/clone; eol --check .",
    )
    .exits(0);
    tree.holds("home/clone/a.c", "a\n")
        .each_holds("home/clone/run.bat home/clone/tests/data/f", "a\r\n");
    tree.holds("home/clone/a.bin", "\r\n");
}

#[test]
fn the_hook_sees_what_each_kind_of_commit_would_hold() {
    let Some(tree) = Tree::new().with("f", "a\n").in_git("commit") else {
        return;
    };
    tree.write("f", "b\r\n");
    // `--all` and a path each make git hand the hook an index of their own.
    for how in ["--all", "f"] {
        follow(&tree, "A git hook", &format!("git commit -qm change {how}"))
            .exits(1)
            .says("f:1: CRLF");
    }
    follow(
        &tree,
        "A git hook",
        "git add f; eol f; git commit -qm change",
    )
    .exits(1);
    follow(&tree, "A git hook", "git commit -qam change").exits(0);
}

#[test]
fn only_the_files_of_a_branch() {
    let script = r"git checkout -qb main; commit; git checkout -qb topic; rm gone; printf 'a\r\n' | tee new >new.bat; commit";
    if let Some(tree) = Tree::new().with_each("old gone", "a\r\n").in_git(script) {
        follow(&tree, "Only the files", "")
            .exits(1)
            .prints("new:1: CRLF line ending, want LF\n");
    }
}

#[test]
fn undoing_a_flip() {
    if let Some(tree) = Tree::new().with("f", "a\r\nb\r\n").in_git("commit") {
        tree.write("f", "a\nc\n");
        follow(&tree, "Undo an editor", "git diff --numstat")
            .exits(0)
            .prints("1\t1\tf\n");
    }
}

#[test]
fn editing_a_crlf_file() {
    let tree = Tree::new().with("app.ini", "a=off\r\n");
    follow(&tree, "Edit a CRLF file", "").exits(0);
    tree.holds("app.ini", "a=on\r\n");
}
