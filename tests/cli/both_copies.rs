//! Under `--index`, the working file and the staged copy are one job.

use crate::support::Tree;

#[test]
fn what_protects_either_copy_protects_both() {
    for (protection, text) in [
        ("d/.eolignore", "f\n"),
        (".eolignore", "d/\n"),
        ("d/.gitattributes", "f -text\n"),
        ("d/.editorconfig", "[f]\nend_of_line = unset\n"),
        ("d/f.sig", "x"),
        ("SHA256SUMS", "0123456789abcdef0123456789abcdef  d/f\n"),
    ] {
        for state in ["", "rm d/f", "commit; rm $PROTECTION"] {
            let tree = Tree::new().with_each("d/f other", "a\r\n");
            let Some(tree) = tree.in_git("commit") else {
                return;
            };
            tree.write(protection, text);
            tree.git(&format!("PROTECTION={protection}; {state}"))
                .exits(0);
            if state.is_empty() {
                tree.eol("--check --cached --list").prints("d/f\nother\n");
            }
            tree.git("eol --index; git show :d/f :other")
                .exits(0)
                .prints("a\r\na\n");
            if tree.path("d/f").exists() {
                tree.holds("d/f", "a\r\n");
            }
        }
    }
}

#[test]
fn a_signature_in_either_copy_protects_both() {
    let signed = "a\r\n# SIG # Begin signature block\r\n# SIG # End signature block\r\n";
    for (staged, working) in [(signed, "a\r\n"), ("a\r\n", signed)] {
        if let Some(tree) = Tree::new().with("f.ps1", staged).in_git("commit") {
            tree.write("f.ps1", working);
            tree.git("eol --index; git show :f.ps1")
                .exits(0)
                .prints(staged);
            tree.holds("f.ps1", working);
        }
    }
}

#[test]
fn the_two_copies_succeed_or_fail_together() {
    let tree = Tree::new()
        .with_each("a.c filtered conflict", "a\r\n")
        .with(".gitattributes", "filtered filter=none\n");
    let script = r"commit; git checkout -qb other; printf 'b\r\n' >conflict; commit; git checkout -q -
        printf 'c\r\n' >conflict; commit; ! git merge -q other; touch a.c.bak";
    let Some(tree) = tree.in_git(script) else {
        return;
    };
    let conflict = tree.read("conflict");
    tree.eol("--index --backup")
        .exits(2)
        .says("a.c.bak: it exists already")
        .says("filtered: left alone")
        .says("conflict: left alone: it has a merge conflict");
    tree.each_holds("a.c filtered", "a\r\n")
        .holds("conflict", conflict);
    tree.git("git show :a.c :filtered").prints("a\r\na\r\n");
}

#[test]
fn a_named_link_is_not_followed() {
    if !crate::support::requires_unix("symbolic links") {
        return;
    }
    let tree = Tree::new().with_each("f home/outside", "a\r\n");
    if let Some(tree) = tree.in_git("ln -s f near; ln -s home/outside far; commit; ln -s f new") {
        for link in ["near", "far", "new"] {
            tree.eol(&format!("--index {link}"))
                .exits(0)
                .says("name its target");
        }
        tree.each_holds("f home/outside", "a\r\n");
    }
}

#[test]
fn a_protected_file_gets_back_the_endings_that_a_checkout_changed() {
    let tree = Tree::new().with_each("x.patch edited.patch tests/golden/a run.bat", "a\nb\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    tree.git(r"cd home/true; printf 'c\r\n' >>edited.patch; eol --index; git status --porcelain")
        .exits(0)
        .says("edited.patch: CRLF on disk, but LF in git")
        .prints(" M edited.patch\n");
    tree.each_holds("home/true/x.patch home/true/tests/golden/a", "a\nb\n")
        .holds("home/true/edited.patch", "a\r\nb\r\nc\r\n")
        .holds("home/true/run.bat", "a\r\nb\r\n");
}

#[test]
fn a_deliberate_flip_of_test_data_survives_every_run() {
    let tree = Tree::new()
        .with("tests/golden/a", "a\n")
        .with(".gitattributes", "tests/** -text\n");
    if let Some(tree) = tree.in_git("commit") {
        tree.write("tests/golden/a", "a\r\n");
        tree.git("git config core.autocrlf true; eol --index; eol --index")
            .exits(0);
        tree.holds("tests/golden/a", "a\r\n");
    }
}

#[test]
fn a_check_and_a_dry_run_agree_on_a_flip_that_is_only_staged() {
    let Some(tree) = Tree::new().with("f", "a\r\n").with_clones() else {
        return;
    };
    tree.git(r"cd home/true; echo b >f; git add f; printf 'b\r\n' >f")
        .exits(0);
    for (mode, code) in [("--check", 1), ("--dry-run", 0), ("", 0)] {
        let run = tree.eol_in(
            "home/true",
            &format!("{mode} --format json --to committed --since HEAD"),
        );
        assert_eq!(
            run.exits(code)
                .says(if mode == "--dry-run" {
                    "1 file"
                } else {
                    "--fix"
                })
                .json()[0]["status"],
            "differs"
        );
    }
}

#[test]
fn attributes_that_are_not_staged_yet_say_how_a_file_is_stored() {
    let tree = Tree::new()
        .with(".editorconfig", "[*.dat]\nend_of_line = crlf\n")
        .with("a.dat", "a\r\n");
    if let Some(tree) = tree.in_git("commit; eol --init") {
        for _ in 0..2 {
            tree.eol("--index").exits(0).does_not_say("eol --index");
        }
        tree.holds("a.dat", "a\r\n")
            .git("git show :a.dat")
            .prints("a\n");
    }
}

#[test]
fn an_empty_list_is_nothing_to_do_and_a_missing_file_is_called_that() {
    if let Some(tree) = Tree::new()
        .with("f", "a\r\n")
        .with("list", "")
        .in_git("commit")
    {
        tree.eol("--index --files-from list")
            .exits(0)
            .says("nothing to do");
        tree.eol("--index nope")
            .exits(2)
            .says("nope: cannot read it")
            .does_not_say("--cached");
        tree.holds("f", "a\r\n");
    }
}
