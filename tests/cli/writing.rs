//! How and where results are written.

use std::fs;

use crate::support::Tree;

#[test]
fn a_file_that_needs_no_change_is_not_written() {
    let tree = Tree::new().with("f", "a\n");
    let time = tree.age("f");
    tree.eol("--backup f").exits(0).says_nothing();
    tree.eol("f -o f").exits(0);
    assert_eq!(
        (tree.meta("f").modified().unwrap(), tree.names()),
        (time, vec!["f".to_owned()])
    );
}

#[test]
fn the_modification_time_is_kept_only_on_request() {
    for flags in ["", "--write-through"] {
        let tree = Tree::new().with_each("kept moved", "a\r\n");
        let (time, _) = (tree.age("kept"), tree.age("moved"));
        tree.eol(&format!("{flags} --keep-mtime kept")).exits(0);
        tree.eol(&format!("{flags} moved")).exits(0);
        tree.each_holds("kept moved", "a\n");
        assert_eq!(tree.meta("kept").modified().unwrap(), time);
        assert!(tree.meta("moved").modified().unwrap() > time);
    }
}

#[test]
fn a_backup_is_never_overwritten_or_walked() {
    for flags in ["", "--write-through"] {
        let tree = Tree::new().with("f", "a\r\n");
        let time = tree.age("f");
        tree.eol(&format!("{flags} --backup .")).exits(0);
        tree.holds("f", "a\n")
            .holds("f.bak", "a\r\n")
            .eol("--check .")
            .exits(0);
        assert_eq!(tree.meta("f.bak").modified().unwrap(), time);

        tree.eol(&format!("{flags} --backup --to crlf f"))
            .exits(2)
            .says("f.bak: it exists already");
        tree.holds("f", "a\n")
            .eol(&format!("{flags} --backup=~ --to crlf ."))
            .exits(0);
        tree.eol("--backup=~ --to crlf --check .").exits(0);
        assert_eq!(tree.holds("f~", "a\n").names(), ["f", "f.bak", "f~"]);
    }
}

#[test]
fn hard_links_fail_unless_they_are_split_or_written_through() {
    let linked = || {
        let tree = Tree::new().with("a", "x\ny\n");
        fs::hard_link(tree.path("a"), tree.path("b")).unwrap();
        tree
    };
    let tree = linked();
    tree.eol("--to lf a").exits(0).says_nothing();
    for arguments in ["a", ".", "--backup a", "a -o b"] {
        tree.eol(&format!("--to crlf {arguments}"))
            .exits(2)
            .says("1 other hard link")
            .says("--write-through")
            .says("--split-links");
        assert_eq!(tree.each_holds("a b", "x\ny\n").names(), ["a", "b"]);
    }
    tree.eol("--to crlf --split-links a").exits(0);
    tree.holds("a", "x\r\ny\r\n").holds("b", "x\ny\n");

    let tree = linked();
    tree.eol("--as unix2dos a").exits(0);
    tree.holds("a", "x\r\ny\r\n").holds("b", "x\ny\n");

    let tree = linked();
    tree.eol("--to crlf --write-through .")
        .exits(0)
        .does_not_say("hard link");
    tree.each_holds("a b", "x\r\ny\r\n")
        .eol("--write-through b")
        .exits(0);
    assert_eq!(tree.each_holds("a b", "x\ny\n").names(), ["a", "b"]);
}

#[test]
fn names_of_one_file_that_threads_take_at_once_are_all_converted() {
    let tree = Tree::new().with("0", "x\r\n");
    (1..200).for_each(|name| fs::hard_link(tree.path("0"), tree.path(name.to_string())).unwrap());
    tree.eol("--threads 4 --no-sync --split-links .")
        .exits(0)
        .says("200 files converted");
    tree.each_holds(&tree.names().join(" "), "x\n");
}

#[test]
fn a_read_only_file_is_converted_and_stays_read_only() {
    for flags in ["", "--write-through"] {
        let tree = Tree::new().with("f", "a\r\n");
        let mut permissions = tree.meta("f").permissions();
        permissions.set_readonly(true);
        fs::set_permissions(tree.path("f"), permissions).unwrap();
        tree.eol(&format!("{flags} f")).exits(0);
        assert!(tree.holds("f", "a\n").meta("f").permissions().readonly());
    }
}

#[test]
fn stdout_takes_the_files_in_order() {
    let tree = Tree::new()
        .with("z", "z\r\n")
        .with("a", "a\n")
        .with("bin", "\0\r\n")
        .with("d/1", "1\r\n")
        .with("d/bin", "\0");
    tree.eol("--stdout z a")
        .exits(0)
        .prints("z\na\n")
        .says_nothing();
    tree.eol("--stdout z a z d/1 d")
        .exits(0)
        .prints("z\na\nz\n1\n1\n");
    tree.pipe("--stdout z - d bin", "in\r\n")
        .exits(0)
        .prints("z\nin\n1\n\0\r\n")
        .says("bin: passed through unchanged");
    tree.holds("z", "z\r\n");
}

#[test]
fn output_to_a_new_file_an_old_one_or_the_input() {
    let tree = Tree::new()
        .with("in", "a\r\n")
        .with("old", "old")
        .with("bin", "\r\n\0");
    tree.eol("in -o new").exits(0);
    tree.eol("new -o old").exits(0);
    tree.each_holds("new old", "a\n")
        .holds("in", "a\r\n")
        .eol("in -o -")
        .prints("a\n");
    tree.eol("in --output in").exits(0);
    tree.holds("in", "a\n")
        .pipe("-o piped --to crlf", "b\n")
        .exits(0)
        .prints("");
    tree.holds("piped", "b\r\n")
        .pipe("-o piped", "\r\n\0")
        .exits(0)
        .says("passed through");
    tree.holds("piped", "\r\n\0")
        .eol("in bin -o x")
        .exits(2)
        .says("one input");
    tree.eol("in -o missing/x")
        .exits(2)
        .says("cannot write missing/x");
}

#[cfg(unix)]
#[test]
fn output_goes_through_a_link_and_into_a_pipe() {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt};
    let tree = Tree::new().with("in", "a\r\n");
    tree.sh("chmod 750 in; umask 022; ln -s target link; eol in -o link")
        .exits(0);
    assert!(tree.holds("target", "a\n").meta("link").is_symlink());
    assert_eq!(tree.meta("target").permissions().mode() & 0o777, 0o750);

    tree.sh("mkfifo pipe; eol in -o pipe & cat pipe; wait $!")
        .exits(0)
        .prints("a\n");
    assert!(tree.meta("pipe").file_type().is_fifo());
    tree.sh("echo first >log; eol in -o /dev/stdout >>log")
        .exits(0);
    tree.holds("log", "first\na\n");
}

#[cfg(unix)]
#[test]
fn input_that_is_also_the_output_is_refused() {
    let tree = Tree::new().with("f", "a\r\n");
    tree.sh("eol --stdout f >>f")
        .exits(2)
        .says("f: it is also standard output");
    tree.sh("eol <f >>f")
        .exits(2)
        .says("it is also standard output");
    tree.holds("f", "a\r\n");
}

#[test]
fn output_says_when_it_replaces_another_file() {
    let tree = Tree::new().with("a", "a\r\n").with("b", "b\r\n");
    tree.eol("b -o a")
        .exits(0)
        .says("replaced the existing file a");
    tree.holds("a", "b\n")
        .eol("-o new b")
        .exits(0)
        .says_nothing();
    tree.eol("-o b b").exits(0).says_nothing();
}

#[test]
fn the_o_of_dos2unix_does_not_replace_the_first_of_two_files() {
    for (flags, first, second) in [("", "a\r\n", "b\r\n"), ("--to crlf", "a\n", "b\r\n")] {
        let tree = Tree::new().with("a", first).with("b", second);
        tree.eol(&format!("{flags} -o a b"))
            .exits(2)
            .says("put -o last");
        tree.holds("a", first).holds("b", second);
        // What a command has written itself, it may write again.
        for arguments in ["b -o a", "-o a b", "-o b b"] {
            tree.eol(&format!("{flags} {arguments}")).exits(0);
        }
        tree.holds("a", tree.read("b"));
    }
}
