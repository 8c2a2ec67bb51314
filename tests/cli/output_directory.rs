//! `-o DIRECTORY`: the converted tree arrives whole, and the input stays as it is.

use crate::support::{Tree, utf16le};

fn incoming() -> Tree {
    Tree::new()
        .with_each("in/a in/deep/b in/run.bat in/fixtures/c", "a\r\n")
        .with("in/lf", "a\n")
        .with("in/deep/p.png", "\0\r\n")
}

#[test]
fn every_file_arrives_converted_or_not() {
    for (directory, arguments) in [
        ("", "in -o out/"),
        ("", "./in/ -o out/"),
        ("in", ". -o ../out/"),
    ] {
        let tree = incoming().with("out/a", "old").with("out/mine", "mine");
        tree.eol_in(directory, arguments)
            .exits(0)
            .says("2 files converted");
        tree.each_holds("out/a out/deep/b out/lf", "a\n")
            .each_holds("out/run.bat out/fixtures/c in/a in/deep/b", "a\r\n")
            .holds("out/deep/p.png", "\0\r\n")
            .holds("out/mine", "mine");
    }
}

#[test]
fn a_named_file_arrives_by_its_name_in_a_directory_that_exists() {
    let tree = incoming().with("out/mine", "");
    tree.eol("in/deep/b in/a -o out").exits(0);
    tree.each_holds("out/a out/b", "a\n");
    tree.eol("in -o new").exits(2).says("end it in /");
}

#[test]
fn a_clash_is_refused_before_anything_is_written() {
    for (arguments, reason) in [
        ("in other -o out/", "would both be written"),
        ("in/a other/a -o out/", "would both be written"),
        ("in third -o out/", "needs as a directory"),
        ("in -o in/out/", "lies inside the input"),
        ("in -o out/../in/out/", "lies inside the input"),
        (". -o out/", "lies inside the input"),
        ("in -o in", "lies inside the input"),
        ("in/a -o in/", "would be overwritten"),
        ("- -o out/", "a stream has no name"),
    ] {
        let tree = incoming().with_each("other/a third/deep", "b\r\n");
        tree.eol(arguments).exits(2).says(reason);
        assert_eq!(
            tree.holds("in/a", "a\r\n").names(),
            ["in", "other", "third"],
            "{arguments}"
        );
        assert!(!tree.path("in/out").exists());
    }
}

#[test]
fn modes_arrive_and_no_link_leads_back_into_the_input() {
    if !crate::support::requires_unix("modes and links") {
        return;
    }
    let tree = incoming();
    tree.sh(
        "chmod 775 in/a; chmod 400 in/lf; mkdir out; ln -s ../in/a out/a; umask 077
        eol -q in -o out; stat -c %a out/a out/lf",
    )
    .prints("775\n400\n");
    tree.sh("rm -r out/deep; ln -s ../in/deep out/deep; eol in -o out")
        .exits(2)
        .says("lies inside the input");
    tree.each_holds("in/a in/deep/b", "a\r\n");
}

#[test]
fn a_file_arrives_by_every_path_that_is_followed() {
    if !crate::support::requires_unix("links") {
        return;
    }
    let tree = incoming().with("other/c", "a\r\n");
    tree.sh("ln -s deep in/again; ln -s deep/b in/also; ln -s ../other in/far")
        .exits(0);
    tree.eol("in -o plain/").exits(0).says("3 paths not copied");
    tree.eol("--follow in other -o out/").exits(0);
    tree.each_holds("out/deep/b out/again/b out/also out/far/c out/c", "a\n");
    tree.write("in/c", "mine");
    tree.eol("--follow in -o other")
        .exits(2)
        .says("would be overwritten");
    tree.holds("other/c", "a\r\n");
}

#[test]
fn a_private_directory_stays_private() {
    if !crate::support::requires_unix("modes") {
        return;
    }
    let tree = incoming().with("in/deep/er/d", "a\n");
    tree.sh(
        "umask 022; chmod 750 in; chmod 700 in/deep; chmod 555 in/deep/er
        eol -q in -o out/; (cd in; eol -q . -o ../again/); chmod 755 in/deep/er
        stat -c %a out out/deep out/deep/er again",
    )
    .prints("750\n700\n755\n750\n");
}

#[test]
fn text_that_cannot_be_read_does_not_arrive_unless_it_is_protected() {
    let bare = utf16le("one\r\ntwo\r\n");
    let tree = incoming().with_each("in/bare in/fixtures/bare", &bare);
    tree.eol("-q in -o out/")
        .exits(2)
        .says("in/bare: not converted")
        .does_not_say("fixtures");
    assert!(!tree.path("out/bare").exists());
    tree.holds("out/fixtures/bare", &bare).holds("out/a", "a\n");
    tree.eol("-q --encoding utf-16le in -o wide/")
        .exits(2)
        .says("in/a: not converted");
}

#[test]
fn a_second_run_writes_only_what_differs() {
    let tree = incoming().with_each("in/longer in/shorter in/other", "a\r\n");
    tree.eol("-n in -o out/")
        .exits(0)
        .says("5 files would change");
    assert_eq!(tree.names(), ["in"]);
    tree.eol("in -o out/").exits(0);
    for (name, text) in [("longer", "a\nb"), ("shorter", "a"), ("other", "b\n")] {
        tree.write(format!("out/{name}"), text);
    }
    let kept = ["out/a", "out/lf", "out/deep/p.png"].map(|path| (path, tree.age(path)));
    tree.write("out/deep/.eol-tmp-12345678", "");
    for mode in ["--dry-run", ""] {
        tree.eol(&format!("{mode} --list in -o out/"))
            .exits(0)
            .prints("in/longer\nin/other\nin/shorter\n")
            .says("a killed run left 1 temporary file");
    }
    tree.each_holds("out/longer out/shorter out/other", "a\n");
    for (path, time) in kept {
        assert_eq!(tree.meta(path).modified().unwrap(), time, "{path}");
    }
    if crate::support::requires_unix("modes") {
        tree.sh("chmod 600 in/lf; eol -q in -o out; stat -c %a out/lf")
            .prints("600\n");
    }
}
