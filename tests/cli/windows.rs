//! What only Windows asks for.

use std::fs::File;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};

use crate::support::Tree;

#[test]
fn wildcards_are_expanded() {
    let tree = Tree::new().with_each("a.txt b.txt c.md", "\r\n");
    tree.eol("*.txt").exits(0);
    tree.each_holds("a.txt b.txt", "\n")
        .holds("c.md", "\r\n")
        .eol("--as dos2unix *.md")
        .exits(0);
    tree.holds("c.md", "\n");
}

#[test]
fn wildcards_in_an_options_value_are_not() {
    let tree = Tree::new().with_each("a.x b.x sub/c.x [d].txt", "\r\n");
    tree.eol("--exclude *.x [d]*.txt sub").exits(0);
    tree.each_holds("a.x b.x sub/c.x", "\r\n")
        .holds("[d].txt", "\n");
}

#[test]
fn streams_are_binary_and_native_is_crlf() {
    let tree = Tree::new();
    tree.pipe("--to lf", "a\r\n\x1Ab\n")
        .exits(0)
        .prints("a\n\x1Ab\n");
    tree.pipe("--to native", "a\n").exits(0).prints("a\r\n");
    tree.pipe("-o NUL", "a\n").exits(0).prints("");
}

#[test]
fn attributes_are_kept() {
    const READ_ONLY_HIDDEN_SYSTEM: u32 = 1 | 2 | 4;
    let tree = Tree::new().with("f", "\r\n");
    // Wine's attrib takes one change a call, and Windows' none once a file is hidden or system.
    for changes in [&["+r", "+h", "+s"][..], &["+h"], &["+r"]] {
        crate::support::Run::of(tree.command([&["attrib"], changes, &["f"]].concat()), "");
    }
    assert_eq!(
        tree.meta("f").file_attributes() & READ_ONLY_HIDDEN_SYSTEM,
        READ_ONLY_HIDDEN_SYSTEM
    );
    tree.eol("f").exits(0);
    assert_eq!(
        tree.holds("f", "\n").meta("f").file_attributes() & READ_ONLY_HIDDEN_SYSTEM,
        READ_ONLY_HIDDEN_SYSTEM
    );
}

#[test]
fn a_file_that_another_program_holds_open_fails_clearly() {
    const SHARE_READ: u32 = 1;
    for share in [0, SHARE_READ] {
        let tree = Tree::new().with_each("held other", "\r\n");
        let held = File::options()
            .read(true)
            .share_mode(share)
            .open(tree.path("held"))
            .unwrap();
        tree.eol(".")
            .exits(2)
            .says("held: cannot")
            .says("another program holds it open");
        drop(held);
        assert_eq!(
            tree.holds("held", "\r\n").holds("other", "\n").names(),
            ["held", "other"]
        );
    }
}

#[test]
fn a_file_that_a_scanner_holds_for_a_moment_is_converted() {
    const SHARE_READ: u32 = 1;
    let tree = Tree::new().with("f", "\r\n");
    let held = File::options()
        .read(true)
        .share_mode(SHARE_READ)
        .open(tree.path("f"))
        .unwrap();
    std::thread::scope(|scope| {
        let run = scope.spawn(|| tree.eol("f"));
        // The scanner lets go a little after the result has been written.
        while tree.names().len() == 1 && !run.is_finished() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(50));
        drop(held);
        run.join().unwrap().exits(0);
    });
    tree.holds("f", "\n");
}

#[test]
fn what_is_written_between_two_attempts_at_the_rename_is_not_lost() {
    const SHARE_READ_AND_WRITE: u32 = 3;
    let tree = Tree::new().with("f", "a\r\n");
    let held = File::options()
        .read(true)
        .share_mode(SHARE_READ_AND_WRITE)
        .open(tree.path("f"))
        .unwrap();
    std::thread::scope(|scope| {
        let run = scope.spawn(|| tree.eol("f"));
        while tree.names().len() == 1 && !run.is_finished() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(200));
        // The run itself opens the file for an instant, and shares no writing.
        while std::fs::write(tree.path("f"), "a\r\nmore\r\n").is_err() {}
        drop(held);
        run.join().unwrap().exits(2);
    });
    tree.holds("f", "a\r\nmore\r\n");
}

#[test]
fn a_file_that_is_open_for_writing_fails_though_its_writer_shares_everything() {
    for flags in ["", "--write-through"] {
        let tree = Tree::new().with("log", "a\r\n");
        let writer = File::options().append(true).open(tree.path("log")).unwrap();
        tree.eol(&format!("{flags} log"))
            .exits(2)
            .says("open for writing")
            .says("-o FILE");
        tree.eol("log -o copy").exits(0);
        drop(writer);
        tree.holds("log", "a\r\n").holds("copy", "a\n");
    }
}

#[test]
fn a_file_keeps_its_name_however_it_is_spelled() {
    let tree = Tree::new().with("README.md", "a\r\n");
    tree.eol("--list readme.md Readme.MD")
        .exits(0)
        .prints("Readme.MD\n");
    assert_eq!(tree.holds("README.md", "a\n").names(), ["README.md"]);
}
