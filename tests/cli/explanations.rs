//! How much a run says, and how `-v` explains what it did not do.

use crate::support::{Tree, utf16le};

#[test]
fn each_cause_gets_one_note_and_a_passing_check_only_its_summary() {
    let mut tree = Tree::new()
        .with_git_dirs(".git")
        .with(".gitattributes", "*.dat -text\n");
    for at in 0..50 {
        tree = tree
            .with_each(
                &format!("{at}/run.bat {at}/own.dat {at}/fixtures/f {at}/signed"),
                "a\r\n",
            )
            .with(format!("{at}/signed.sig"), "")
            .with(format!("{at}/log"), "a\rb\n");
    }
    let passing = tree.eol("--check .").exits(0).err();
    assert_eq!(passing.matches("note:").count(), 0, "{passing}");
    let converting = tree
        .eol(".")
        .exits(0)
        .says("0/run.bat and 49 more files")
        .does_not_say("-text")
        .err();
    assert_eq!(converting.matches("note:").count(), 4, "{converting}");

    let tree = tree.with_each("a b", utf16le("text\r\n"));
    tree.eol("--check .")
        .exits(0)
        .says("a and 1 more file: left alone: it looks like UTF-16LE");
}

#[test]
fn verbose_says_why_each_path_was_passed_over() {
    let tree = Tree::new()
        .with(".gitignore", "# local\n.env\ndist/\n")
        .with(".eolignore", "hidden\n")
        .with_each(
            ".env dist/run hidden a.log nested/f fixtures/d/f tests/in.txt tests/a_crlf.py",
            "a\r\n",
        );
    let Some(tree) = tree.in_git("git init -q nested; ln -s hidden link; mkfifo fifo") else {
        return;
    };
    tree.eol("--check --exclude *.log .")
        .exits(0)
        .says("3 ignored paths not read");
    let mut run = tree.eol("--check --exclude *.log -v .").exits(0);
    for reason in [
        ".env: passed over: it is ignored by .gitignore:2: .env",
        "dist: passed over: it is ignored by .gitignore:3: dist/",
        "hidden: passed over: it is ignored by .eolignore:1: hidden",
        "a.log: passed over: --exclude matches it",
        "link: passed over: it is a symbolic link",
        "fifo: passed over: it is not a regular file",
        "nested: left alone: it is a repository of its own",
        "fixtures/d/f: left alone: as test data, because of the name fixtures",
        "tests/in.txt: left alone: as test data, because of the name tests",
        "tests/a_crlf.py: left alone: as test data, because of the name a_crlf.py",
    ] {
        run = run.says(reason);
    }
    tree.eol("--check --no-ignore .").exits(1);
}

#[test]
fn a_conversion_says_when_crlf_from_git_was_accepted() {
    if let Some(tree) = Tree::new().with_each("a b", "a\n").with_clones() {
        tree.eol_in("home/true", "--check .")
            .exits(0)
            .does_not_say("note");
        tree.eol_in("home/true", ".")
            .exits(0)
            .says("kept the CRLF that core.autocrlf=true gives 2 files; --to lf");
        tree.eol_in("home/true", "--check --to lf .").exits(1);
    }
}

#[test]
fn a_rule_that_cannot_work_gets_one_warning_with_its_line() {
    for (name, text, warning) in [
        (
            ".gitattributes",
            "# ours\nvendor/ -text\nlib/ -text\n",
            ":2: vendor/ -text (and 1 more):",
        ),
        (".gitattributes", "vendor binary\n", "end it in /**"),
        (
            ".gitattributes",
            "*.bat eol=CRLF\n",
            ":1: *.bat eol=CRLF: git knows only",
        ),
        (".gitattributes", "*.bat text eol = crlf\n", "no blank"),
        (".gitattributes", "*.{bat,cmd} eol=crlf\n", "braces"),
        (".gitattributes", "* text=lf\n", "eol="),
        (
            ".editorconfig",
            "[*]\nend_of_line = windows\n",
            ":2: end_of_line = windows:",
        ),
        (
            ".editorconfig",
            "[vendor/]\nend_of_line = crlf\n",
            "end it in /**",
        ),
    ] {
        let tree = Tree::new().with(name, text).with("vendor/f", "a\n");
        assert_eq!(
            tree.eol("--check .")
                .exits(0)
                .says(warning)
                .err()
                .matches("note:")
                .count(),
            1
        );
    }
    let sound = Tree::new()
        .with(
            ".gitattributes",
            "docs/ export-ignore\n* text=auto eol=lf\n",
        )
        .with(".editorconfig", "[*]\nend_of_line = LF\n");
    sound.eol("--check .").exits(0).does_not_say("note");
}

#[test]
fn a_missing_final_newline_names_what_asks_for_it() {
    let tree = Tree::new()
        .with(".editorconfig", "[*]\ninsert_final_newline = true\n")
        .with("f", "a");
    tree.eol("--check f").prints("f:1: no final newline, which the rule .editorconfig:1: [*] insert_final_newline = true asks for\n");
    tree.eol("--check --final-newline f")
        .prints("f:1: no final newline, which --final-newline asks for\n");
}

#[test]
fn a_named_table_says_how_many_breaks_its_cells_keep() {
    let tree = Tree::new().with("a.tsv", "\"a\r\nb\r\nc\"\r\n");
    for _ in 0..2 {
        tree.eol("a.tsv")
            .exits(0)
            .says("kept 2 line breaks inside quoted cells; --no-csv");
    }
    tree.eol("--no-csv a.tsv").does_not_say("cells");
    tree.holds("a.tsv", "\"a\nb\nc\"\n");
}
