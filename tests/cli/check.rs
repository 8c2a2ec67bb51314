//! `--check`, `--dry-run`, `--info` and `--list`: the modes that write nothing.

use crate::support::{Tree, utf16le};

#[test]
fn a_finding_says_where_what_and_how_to_fix() {
    let tree = Tree::new()
        .with("b", "1\n2\n3\r\n4\r\n")
        .with("a", "1\r")
        .with("clean", "1\n");
    tree.eol("-c --to lf --exclude *.x .")
        .exits(1)
        .prints("a:1: CR line ending, want LF\nb:3: CRLF line ending, want LF\n")
        .says("2 files would change, 1 unchanged")
        .says(if cfg!(windows) {
            "eol --fix --to lf --exclude \"*.x\" .\n"
        } else {
            "eol --fix --to lf --exclude '*.x' .\n"
        });
    tree.holds("a", "1\r")
        .eol("--check a clean")
        .exits(1)
        .says("to fix, run: eol --fix a clean\n");
    tree.eol("--check clean").exits(0).prints("").says_nothing();
    tree.eol("--check -q .").exits(1).prints("").says_nothing();
}

#[test]
fn each_kind_of_finding() {
    let cases = [
        (
            "--to crlf",
            "a\r\nb\n".into(),
            "f:2: LF line ending, want CRLF",
        ),
        (
            "--to cr",
            "a\rb\r\n".into(),
            "f:2: CRLF line ending, want CR",
        ),
        (
            "--final-newline",
            "a\nb".into(),
            "f:2: no final newline, which --final-newline asks for",
        ),
        (
            "--to crlf",
            "a\r\r\n".into(),
            "f:1: extra CR beside the line ending, want CRLF alone",
        ),
        (
            "--unicode-breaks",
            "\n\u{85}".into(),
            "f:2: Unicode line break, want LF",
        ),
        ("--bom add", "a\n".into(), "f:1: no BOM, want one"),
        ("--bom remove", "\u{FEFF}".into(), "f:1: a BOM, want none"),
        (
            "--to-utf8",
            utf16le("\u{FEFF}a"),
            "f:1: UTF-16LE text, want UTF-8",
        ),
        (
            "--csv",
            "\"a\r\nb\"\nc\r\n".into(),
            "f:3: CRLF line ending, want LF",
        ),
        (
            "",
            ("line\n".repeat(400_000) + "\r\n").into(),
            "f:400001: CRLF line ending, want LF",
        ),
    ];
    for (flags, bytes, finding) in cases {
        Tree::new()
            .with("f", bytes)
            .eol(&format!("--check {flags} f"))
            .exits(1)
            .prints(format!("{finding}\n"));
    }
}

#[test]
fn a_failure_outranks_a_finding() {
    Tree::new()
        .with("f", "\r\n")
        .eol("--check f missing")
        .exits(2)
        .prints("f:1: CRLF line ending, want LF\n");
}

#[test]
fn a_dry_run_writes_nothing_and_exits_0() {
    let tree = Tree::new().with("f", "a\r\n");
    tree.eol("--dry-run .")
        .exits(0)
        .prints("")
        .says("f: would be converted to LF");
    tree.holds("f", "a\r\n");
}

#[test]
fn the_info_table() {
    let mixed = "a\r\n".repeat(40) + "b\n" + &"c\r\n".repeat(49) + "d";
    let tree = Tree::new()
        .with("bin", "\0\n")
        .with("mixed", mixed)
        .with("wide", utf16le("\u{FEFF}č\r\n"))
        .with("old", b"\xE9\r");
    let table = "     LF    CRLF      CR  ENCODING  BOM  FINAL  TYPE    PATH
      1       0       0  -         no   yes    binary  bin
      1      89       0  utf-8     no   no     text    mixed
      0       0       1  legacy    no   yes    text    old
      0       1       0  utf-16le  yes  yes    text    wide
";
    tree.eol("--info .").exits(0).prints(table).says_nothing();
    assert!(
        tree.eol("--info -v mixed")
            .out()
            .ends_with("lines 1-40 CRLF, 41 LF, 42-90 CRLF\n")
    );
    assert!(
        tree.pipe("--info -v", "\n\r\n".repeat(500))
            .out()
            .ends_with("99 LF, 100 CRLF, ...\n")
    );
}

#[test]
fn a_list_holds_only_paths() {
    let tree = Tree::new().with_each("a c", "\r\n").with("b", "\n");
    tree.eol("--check --list .").exits(1).prints("a\nc\n");
    tree.eol("--list -0 .").exits(0).prints("a\0c\0");
    tree.each_holds("a b c", "\n");
}

#[test]
fn colour_only_when_asked_or_on_a_terminal() {
    let tree = Tree::new().with("f", "\r\n");
    tree.eol("--check --color always f")
        .prints("\x1B[35mf\x1B[0m:1: CRLF line ending, want LF\n");
    tree.eol("--check f")
        .prints("f:1: CRLF line ending, want LF\n");
}

#[test]
fn modes_exclude_each_other() {
    for flags in [
        "--check --stdout",
        "--info --dry-run",
        "--to lf --reference f",
        "--list --format json",
        "-j 0",
    ] {
        Tree::new()
            .with("f", "")
            .eol(&format!("{flags} f"))
            .exits(2)
            .prints("");
    }
}

#[cfg(unix)]
#[test]
fn a_report_that_nobody_reads_changes_neither_the_work_nor_the_status() {
    let name = |number: usize| format!("{number:0200}");
    let tree = (0..1500)
        .fold(Tree::new(), |tree, number| tree.with(name(number), "a\n"))
        .with("z", "a\r\n");
    let into_head = |arguments: &str| {
        tree.sh(&format!(
            "eol {arguments} | head -n 1; exit ${{PIPESTATUS[0]}}"
        ))
    };
    into_head("--check --format json .").exits(1);
    into_head("--no-sync --list --to crlf .")
        .exits(0)
        .says("1500 files converted");
    tree.eol("--check --to crlf .").exits(0);
}

#[test]
fn a_check_that_a_catch_all_sets_aside_does_not_pass() {
    let tree = Tree::new().with_git_dirs(".git").with("win/a", "a\n");
    for rules in [".gitattributes", "win/.gitattributes"] {
        tree.write(rules, "* text=auto eol=lf\n");
        tree.eol("-q --check --to crlf win")
            .exits(2)
            .says("--overrule");
        tree.eol("--check --to crlf --overrule win").exits(1);
    }
    // No fix of the finding would make this check pass.
    tree.write("win/.gitattributes", "b eol=crlf\n");
    tree.write("win/b", "b\n");
    tree.eol("--check --to crlf win")
        .exits(2)
        .prints("win/b:1: LF line ending, want CRLF\n")
        .says("--overrule")
        .does_not_say("to fix");
    let tree = Tree::new()
        .with_git_dirs(".git")
        .with(".gitattributes", "*.sln eol=crlf\n")
        .with_each("win/.gitattributes", "* eol=crlf\r\n")
        .with_each("a.sln win/a", "a\r\n");
    tree.eol("--check --to lf --exclude win .").exits(0);
}

#[test]
fn a_named_file_in_utf16_without_a_bom_does_not_pass_unread() {
    let wide = crate::support::utf16le("one\r\ntwo\r\n");
    let tree = Tree::new()
        .with("w.txt", &wide)
        .with("a.png", b"\x89PNG\r\n\x1A\n\0\0");
    tree.eol("-q --check w.txt")
        .exits(2)
        .says("--encoding utf-16le");
    tree.pipe("-q --check", &wide)
        .exits(2)
        .says("--encoding utf-16le");
    tree.eol("--check --encoding utf-16le w.txt").exits(1);
    for arguments in ["a.png", ".", "--careful w.txt"] {
        tree.eol(&format!("--check {arguments}")).exits(0);
    }
}

#[test]
fn files_that_are_checked_during_the_walk_are_counted_and_reported_in_order() {
    let names = |kind: &str, count| {
        String::from_iter((0..count).map(|at| format!("{}/{kind}{at} ", at % 7)))
    };
    let tree = Tree::new()
        .with_each(&names("wrong", 1100), "a\r\n")
        .with_each(&names("right", 300), "a\n")
        .with_each(&names("binary", 30), "\0\x01\x02\r\n");
    let run = tree
        .eol("--check --list .")
        .exits(1)
        .says("1100 files would change, 300 unchanged")
        .says("30 binary");
    let listed = run.out();
    assert!(
        listed.lines().is_sorted() && listed.lines().count() == 1100,
        "{listed}"
    );
}
