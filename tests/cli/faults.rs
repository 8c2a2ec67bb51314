//! Failing system calls, full disks and limits on file size.

use crate::strace::{many_names, requires_strace, traced};
use crate::support::{Tree, requires_command, requires_native};

#[test]
fn a_failure_of_each_call_leaves_the_original_and_nothing_else() {
    if !requires_strace() {
        return;
    }
    // Larger than what is kept in memory, so that it is read again while it is written.
    let old = "a line\r\n".repeat(200_000);
    let faults = [
        "write:when=1",
        "write:when=3",
        "fchmod:when=1",
        "flistxattr:when=1",
        "fsync:when=1",
        "?rename,?renameat,renameat2:when=1",
    ]
    .map(|fault| format!("-e inject={fault}:error=EIO"));
    let reads = [1, 5, 13, 16].map(|nth| format!("-P a -e inject=read:when={nth}:error=EIO"));
    for options in faults.iter().chain(&reads) {
        for flags in ["", "--backup"] {
            let tree = Tree::new().with("a", &old).with("b", "\r\n");
            traced(&tree, options, &format!("-j1 {flags} a b"))
                .0
                .exits(2)
                .says("error: a: cannot")
                .says("Input/output error");
            tree.holds("a", &old).holds("b", "\n");
            assert_eq!(
                tree.names(),
                ["a", "b", "b.bak"][..if flags.is_empty() { 2 } else { 3 }],
                "{options}"
            );
        }
    }
}

#[test]
fn a_shared_flush_that_fails_is_done_again_file_by_file() {
    if requires_strace() {
        let names = &(many_names() + " f");
        let tree = Tree::inside("/dev/shm").with_each(names, "\r\n");
        traced(&tree, "-e inject=syncfs,fsync:error=EIO", "-j1 .")
            .0
            .exits(2)
            .says("41 failed")
            .says("21 more files failed for the same reason, which -v lists");
        assert_eq!(tree.each_holds(names, "\r\n").names().len(), 41);
        traced(&tree, "-e inject=syncfs:error=EIO", "-j1 .")
            .0
            .exits(0);
        tree.each_holds(names, "\n");
    }
}

#[test]
fn a_failed_write_through_keeps_the_whole_copy() {
    if requires_strace() {
        let tree = Tree::new().with("f", "a\r\nb\r\n");
        let run = traced(&tree, "-e inject=ftruncate:error=EIO", "--write-through f")
            .0
            .exits(2)
            .says("half written");
        let copy = tree.names().remove(0);
        run.says(&copy);
        tree.holds(copy, "a\nb\n");
    }
}

#[test]
fn the_backup_stays_once_a_write_through_has_overwritten_the_file() {
    if requires_strace() {
        // The first call sets the time of the backup.
        let tree = Tree::new().with("f", "a\r\n");
        let fault = "-e inject=utimensat:when=2:error=EPERM";
        let (run, _) = traced(&tree, fault, "--write-through --backup --keep-mtime f");
        run.exits(2).says("cannot keep its modification time");
        tree.holds("f", "a\n").holds("f.bak", "a\r\n");
    }
}

#[test]
fn a_failed_read_of_standard_input_is_not_its_end() {
    if requires_strace() {
        let tree = Tree::new().with("big", "a\r\n".repeat(4_000_000));
        let (run, _) = traced(
            &tree,
            "-P big -e inject=read:when=3:error=EIO",
            "<big >/dev/null",
        );
        run.exits(2).says("cannot read it: Input/output error");
    }
}

#[test]
fn a_full_disk_fails_only_the_file_that_does_not_fit() {
    if requires_native() && requires_command("mount namespaces", "unshare -rm true") {
        for flags in ["", "--write-through"] {
            let small: Vec<_> = (10..40).map(|number| format!("in/{number}")).collect();
            let tree = Tree::new()
                .with("in/big", "a\n".repeat(200_000))
                .with_each(&small.join(" "), "a\n".repeat(5000));
            let script = format!(
                r#"mount -t tmpfs -o size=1m none disk; cp in/* disk; "$EOL" {flags} --to crlf disk; s=$?; cp -r disk out; exit $s"#
            );
            tree.sh(&format!("mkdir disk; unshare -rm sh -c '{script}'"))
                .exits(2)
                .says("big: cannot write the result: No space left")
                .says("30 files converted");
            tree.holds("out/big", "a\n".repeat(200_000))
                .holds("out/39", "a\r\n".repeat(5000))
                .sh("ls -A out | wc -l")
                .prints("31\n");
        }
    }
}

#[test]
fn as_dos2unix_needs_room_for_one_copy_only() {
    if requires_native() && requires_command("mount namespaces", "unshare -rm true") {
        let names = |directory: &str| {
            (0..12)
                .map(|name| format!("{directory}/{name}"))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let tree = Tree::new().with_each(&names("in"), "abc\r\n".repeat(13_000));
        let script = r#"mount -t tmpfs -o size=1m none disk; cp in/* disk; "$EOL" --as dos2unix disk/* && cp -r disk out"#;
        tree.sh(&format!("mkdir disk; unshare -rm sh -c '{script}'"))
            .exits(0)
            .does_not_say("No space");
        tree.each_holds(&names("out"), "abc\n".repeat(13_000))
            .sh("ls -A out | wc -l")
            .prints("12\n");
    }
}

#[test]
fn a_limit_on_file_size_is_an_error_like_any_other() {
    let tree = Tree::new()
        .with("big", "a\n".repeat(5000))
        .with("small", "a\n");
    // A file this large is converted while it is surveyed.
    let large = Tree::new().with("f", "a\n".repeat(5_000_000));
    large
        .sh("ulimit -f 999; eol --to crlf f")
        .exits(2)
        .says("f: cannot write the result: File too large");
    assert_eq!(large.holds("f", "a\n".repeat(5_000_000)).names(), ["f"]);

    tree.sh("ulimit -f 4; eol --to crlf .")
        .exits(2)
        .says("big: cannot write the result: File too large\neol: hint: raise the limit");
    assert_eq!(
        tree.holds("big", "a\n".repeat(5000))
            .holds("small", "a\r\n")
            .names(),
        ["big", "small"]
    );
}
