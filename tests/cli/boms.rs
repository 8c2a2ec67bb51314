//! Keeping, adding and removing the BOM.

use crate::support::{Tree, utf16be, utf16le};

#[test]
fn a_bom_is_kept_added_and_removed() {
    let tree = Tree::new()
        .with("plain", "a\r\n")
        .with("marked", "\u{FEFF}a\r\n");
    tree.eol(".").exits(0);
    tree.holds("plain", "a\n")
        .holds("marked", "\u{FEFF}a\n")
        .eol("--bom add .")
        .exits(0);
    tree.each_holds("plain marked", "\u{FEFF}a\n")
        .eol("--bom remove .")
        .exits(0);
    tree.each_holds("plain marked", "a\n");
}

#[test]
fn no_bom_is_added_to_legacy_text_or_taken_from_utf16() {
    let tree = Tree::new()
        .with("latin1", b"a\n\xE9\r\n")
        .with("wide", utf16be("\u{FEFF}a\n"));
    tree.pipe("--bom add", tree.read("latin1"))
        .exits(0)
        .prints(b"a\n\xE9\n")
        .says("not Unicode");
    tree.eol("--bom add latin1")
        .exits(0)
        .says("no BOM is added");
    tree.eol("--bom remove wide").exits(0).says("the BOM stays");
    tree.holds("latin1", b"a\n\xE9\n")
        .holds("wide", utf16be("\u{FEFF}a\n"));
    tree.eol("--bom remove --to-utf8 wide").exits(0);
    tree.holds("wide", "a\n");
}

#[test]
fn a_walk_gives_no_bom_to_a_file_that_it_would_break() {
    let names = "a.sh a.bat .env Makefile a.fai authorized_keys";
    for choice in ["add", "rules"] {
        let tree = Tree::new()
            .with(".editorconfig", "[*]\ncharset = utf-8-bom\n")
            .with("run", "#!/bin/sh\n")
            .with_each(names, "a\n")
            .with("text", "a\n");
        tree.eol(&format!("--bom {choice} .")).exits(0);
        tree.eol(&format!("--check --bom {choice} .")).exits(0);
        tree.holds("run", "#!/bin/sh\n")
            .each_holds(names, "a\n")
            .holds("text", "\u{FEFF}a\n");
    }
}

#[test]
fn utf8_from_utf16_has_a_bom_for_crlf_alone_unless_one_is_chosen() {
    let (marked, bare) = (utf16le("\u{FEFF}a\r\n"), utf16le("a\r\n"));
    for (flags, bytes, expected) in [
        ("", &marked[..], "a\n"),
        ("--to crlf", &marked, "\u{FEFF}a\r\n"),
        ("--to crlf --encoding utf-16le", &bare, "\u{FEFF}a\r\n"),
        ("--bom keep", &marked, "\u{FEFF}a\n"),
        ("--bom add", &marked, "\u{FEFF}a\n"),
        ("--to crlf --bom remove", &marked, "a\r\n"),
        ("", "\u{FEFF}a\r\n".as_bytes(), "\u{FEFF}a\n"),
        ("--to crlf", b"a\n", "a\r\n"),
    ] {
        let tree = Tree::new().with("f", bytes);
        tree.pipe(&format!("--to-utf8 {flags}"), bytes)
            .exits(0)
            .prints(expected);
        tree.eol(&format!("--to-utf8 {flags} f")).exits(0);
        tree.holds("f", expected)
            .eol(&format!("--check --to-utf8 {flags} f"))
            .exits(0);
    }
}

#[test]
fn the_bom_follows_editorconfig_only_when_asked() {
    let tree = Tree::new()
        .with(".editorconfig", "[*]\ncharset = utf-8\n[*.{cs,sh,bat}]\ncharset = utf-8-bom\n[*.old]\ncharset = latin1\n")
        .with_each("a.txt a.old", "\u{FEFF}a\n")
        .with_each("a.cs a.bat", "a\n")
        .with("a.sh", "a\r\n");
    tree.eol("--check --exclude a.sh .").exits(0);
    tree.eol("--check --bom rules --to lf a.cs a.txt")
        .exits(1)
        .prints("a.cs:1: no BOM, want one\na.txt:1: a BOM, want none\n");
    assert!(
        tree.eol("--explain --bom rules a.cs")
            .out()
            .contains("a.cs  line 1: no BOM, want one")
    );
    tree.eol("--bom rules .")
        .exits(0)
        .says("a.cs: given a BOM")
        .says("a.txt: stripped of its BOM");
    tree.each_holds("a.txt a.sh a.bat", "a\n")
        .each_holds("a.cs a.old", "\u{FEFF}a\n");
    tree.eol("--check --bom rules .").exits(0);
    tree.pipe("--bom rules --stdin-filename b.cs", "a\n")
        .prints("\u{FEFF}a\n");
    tree.pipe("--bom rules", "a\n")
        .exits(2)
        .says("--stdin-filename");
}

#[test]
fn a_file_gets_back_the_bom_that_it_was_committed_with() {
    let tree = Tree::new()
        .with_each("lost same", "\u{FEFF}a\r\n")
        .with("gained", "a\r\n");
    tree.eol("--bom committed .")
        .exits(2)
        .says("--bom committed takes files in a git repository");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    tree.write("lost", "a\nb\n");
    tree.write("gained", "\u{FEFF}a\r\n");
    tree.write("new", "\u{FEFF}c\n");
    let flags = "--to committed --bom committed --since HEAD";
    let fix = crate::support::command_in(&tree.eol(&format!("--check {flags}")).exits(1));
    tree.git(&format!("{fix} eol --check {flags}; git diff --numstat"))
        .exits(0)
        .prints("1\t0\tlost\n");
    tree.holds("lost", "\u{FEFF}a\r\nb\r\n")
        .holds("new", "\u{FEFF}c\n");
}

#[test]
fn no_checkout_is_blamed_for_a_lost_bom() {
    let script = "commit; git config core.autocrlf true; rm f; git checkout f";
    let Some(tree) = Tree::new().with("f", "\u{FEFF}a\n").in_git(script) else {
        return;
    };
    tree.write("f", "a\r\n");
    for flags in ["f", ".", "--to lf ."] {
        let run = tree
            .eol(&format!("--check --bom committed --format json {flags}"))
            .exits(1);
        assert_eq!(run.json()[0]["cause"], "saved", "{flags}");
    }
}
