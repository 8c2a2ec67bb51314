//! The verdict and the cause that a check gives a file, and how often it says so.

use crate::support::Tree;

#[test]
fn json_has_the_cause_of_each_finding() {
    let tree = Tree::new()
        .with(".gitattributes", "against text\n*.png text\n")
        .with_each("saved earlier checkout.sh", "a\n")
        .with_each("stored.sh against", "a\r\n")
        .with("damaged.png", "\0\r\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    tree.write("home/false/saved", "b\r\n");
    let cause = |clone: &str, name: &str| {
        let run = tree.eol_in(clone, &format!("--check --format json {name}"));
        run.exits(1).json()[0]["cause"].clone()
    };
    assert_eq!(cause("home/false", "saved"), "saved");
    assert_eq!(cause("home/false", "stored.sh"), "stored");
    assert_eq!(cause("home/false", "against"), "stored");
    assert_eq!(cause("home/false", "damaged.png"), "damaging-rule");
    assert_eq!(cause("home/true", "checkout.sh"), "checkout");
    tree.git("git -C home/true config core.autocrlf false")
        .exits(0);
    assert_eq!(cause("home/true", "earlier"), "saved");
}

#[test]
fn crlf_that_git_stores_gets_one_verdict_in_every_clone() {
    let tree = Tree::new().with_each("a.bat a.c", "a\r\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    for clone in ["home/true", "home/false", "home/input"] {
        let files = tree
            .eol_in(clone, "--check --format json .")
            .exits(1)
            .json();
        assert_eq!(
            [&files[0]["status"], &files[1]["cause"]],
            ["skipped", "stored"],
            "{clone}"
        );
    }
}

#[test]
fn only_a_rule_that_names_a_script_exempts_it() {
    for (file, rule, status) in [
        (".gitattributes", "* -text\n", 1),
        (".gitattributes", "* binary\n", 1),
        (".editorconfig", "[*]\nend_of_line = unset\n", 1),
        (".editorconfig", "[*]\nend_of_line = crlf\r\n", 1),
        (".gitattributes", "* -text\n*.sh -text\n", 0),
    ] {
        for path in ["--include *.sh .", "a.sh"] {
            let tree = Tree::new().with(file, rule).with("a.sh", "#!/bin/sh\r\n");
            tree.eol(&format!("--check {path}")).exits(status);
            tree.eol(path).exits(0);
            tree.holds(
                "a.sh",
                if status == 1 {
                    "#!/bin/sh\n"
                } else {
                    "#!/bin/sh\r\n"
                },
            );
        }
    }
}

#[test]
fn a_line_that_repeats_is_printed_for_twenty_files() {
    let names: String = (0..30).map(|number| format!("{number}.c ")).collect();
    let tree = Tree::new().with_each(&names, "a\r\n");
    assert_eq!(tree.eol("--check .").exits(1).out().lines().count(), 30);
    assert_eq!(
        tree.eol("-v --dry-run .")
            .err()
            .matches("would be converted")
            .count(),
        30
    );
    let run = tree
        .eol(".")
        .says("10 more files converted for the same reason");
    assert_eq!(run.err().matches("converted to LF").count(), 20);
}

#[test]
fn no_checkout_is_blamed_for_a_file_that_is_only_staged() {
    for setting in [
        "git config core.autocrlf input",
        "echo '* text=auto eol=crlf' >.git/info/attributes",
    ] {
        if let Some(tree) = Tree::new()
            .with("n.sh", "true\r\n")
            .in_git(&format!("{setting}; git add n.sh"))
        {
            assert_eq!(
                tree.eol("--check --format json .").exits(1).json()[0]["cause"],
                "saved"
            );
        }
    }
}

#[test]
fn equal_sizes_are_not_taken_for_equal_content() {
    if let Some(tree) = Tree::new()
        .with("f", "ab\ncd\n")
        .in_git(r"commit; printf 'a\r\nb\r\n' >f")
    {
        assert_eq!(
            tree.eol("--check --format json .").exits(1).json()[0]["cause"],
            "saved"
        );
        assert_eq!(
            tree.eol("--check --format json f").exits(1).json()[0]["cause"],
            "saved"
        );
    }
}
