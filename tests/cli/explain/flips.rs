//! How `--explain` finds line endings that differ from those in `HEAD`.

use crate::support::{Tree, command_for, requires_unix};

#[test]
fn a_flip_is_found_and_its_command_comes_first() {
    for (saved, words, restored) in [
        ("a\nb\nc\n", "every line now ends in LF", "a\r\nb\r\nc\r\n"),
        ("a\r\nB\n", "line 2 now ends in LF", "a\r\nB\r\n"),
    ] {
        for staging in ["true", "git add f"] {
            let Some(tree) = Tree::new()
                .with("f", "a\r\nb\r\n")
                .with("g", "a\n")
                .in_git("commit")
            else {
                return;
            };
            tree.write("f", saved);
            tree.write("g", "edited\n");
            let run = tree.git(&format!("{staging}; eol --explain")).exits(0);
            assert!(
                run.out().contains(&format!(
                    "of 1 file differ from those in HEAD:\n  f  {words}"
                )),
                "{}",
                run.out()
            );
            let command = command_for(", run: ", &run.0.stdout).unwrap();
            assert_eq!(command, "eol --fix --to committed");
            assert!(
                !tree
                    .git(&format!("{command}; eol --explain"))
                    .exits(0)
                    .out()
                    .contains("in HEAD")
            );
            tree.holds("f", restored);
        }
    }
}

#[test]
fn a_flip_is_found_in_a_file_that_has_kept_its_size_and_its_time() {
    let tree = Tree::new().with("f", "a\r\nb\r\n");
    let modified = tree.age("f");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    // Windows records no time of the last change, and there git itself misses such an edit.
    if requires_unix("the time of a file's last change") {
        tree.write("f", "a\nb\nc\n");
        let file = std::fs::File::options().write(true).open(tree.path("f"));
        file.unwrap().set_modified(modified).unwrap();
        let run = tree.eol("--explain").exits(0);
        assert!(
            run.out().contains("differ from those in HEAD"),
            "{}",
            run.out()
        );
    }
}

#[test]
fn no_command_is_offered_that_breaks_a_mended_file_again() {
    let tree = Tree::new()
        .with("run.sh", "#!/bin/sh\r\n")
        .with("a.bat", "echo\n");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    tree.git("eol --fix; eol --to crlf a.bat").exits(0);
    tree.holds("run.sh", "#!/bin/sh\n")
        .holds("a.bat", "echo\r\n");
    for paths in [".", "run.sh", "a.bat"] {
        let said = tree.eol(&format!("--explain {paths}")).exits(0).out();
        assert!(!said.contains("--to committed"), "{said}");
    }
}

#[test]
fn a_patch_or_test_data_that_is_staged_with_new_crlf_is_a_flip() {
    for name in ["a.patch", "tests/data/a"] {
        let Some(tree) = Tree::new().with(name, "-a\n+b\n").in_git("commit") else {
            return;
        };
        tree.write(name, "-a\r\n+b\r\n");
        let said = tree
            .git("git config core.autocrlf false; git add .; eol --explain")
            .exits(0)
            .out();
        assert!(said.contains("differ from those in HEAD"), "{said}");
    }
}

#[test]
fn a_flip_that_is_only_staged_is_found() {
    for (name, committed, staged) in [
        ("a.c", "a\n", "a\r\n"),
        ("a.sh", "a\n", "a\r\n"),
        ("a.bat", "a\r\n", "a\n"),
    ] {
        let Some(tree) = Tree::new().with(name, committed).in_git("commit") else {
            return;
        };
        tree.write(name, staged);
        tree.git("git -c core.autocrlf=false add .").exits(0);
        tree.write(name, committed);
        let run = tree
            .git("git config core.autocrlf false; eol --explain")
            .exits(0);
        let command = command_for("To undo that", &run.0.stdout).expect(name);
        tree.git(&format!("{command}; git status --porcelain"))
            .exits(0)
            .prints("");
    }
}

#[test]
fn a_file_that_git_was_told_to_normalise_is_no_flip_after_the_fix() {
    let script =
        "commit; echo 'f text' >.gitattributes; git add .gitattributes; git commit -qm rule";
    if let Some(tree) = Tree::new().with("f", "a\r\n").in_git(script) {
        assert!(tree.eol("--explain").out().contains("Commit it by itself."));
        assert!(
            tree.git("eol --fix; eol --explain")
                .out()
                .contains("nothing to report")
        );
    }
}
