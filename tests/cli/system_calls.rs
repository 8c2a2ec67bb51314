//! Which system calls a run makes, and in what order.

use crate::strace::{RENAME, calls, requires_strace, traced};
use crate::support::{Tree, requires_command};

#[test]
fn content_is_on_disk_before_its_rename() {
    if !requires_strace() {
        return;
    }
    let options = format!("-e trace=write,fsync,fdatasync,syncfs,sync,{RENAME}");
    let tree = Tree::new().with("f", "\r\n");
    assert_eq!(
        calls(&traced(&tree, &options, "-q f").1),
        ["write", "fsync", "rename"]
    );
    assert_eq!(
        calls(&traced(&tree, &options, "-q --no-sync --to crlf f").1),
        ["write", "rename"]
    );
}

#[test]
fn a_batch_is_flushed_before_its_renames() {
    if !requires_strace() {
        return;
    }
    let options = format!("-e trace=write,fsync,fdatasync,syncfs,sync,{RENAME}");
    for (directory, kinds, sizes) in [
        ("/var/tmp", "ext|xfs|btrfs", [1024, 76]),
        ("/dev/shm", "tmpfs", [32, 9]),
    ] {
        if requires_command(
            &format!("{kinds} at {directory}"),
            &format!("stat -f -c %T '{directory}' | grep -E '{kinds}'"),
        ) {
            let names = 0..sizes.iter().sum::<usize>();
            let tree = names.fold(Tree::inside(directory), |tree, number| {
                tree.with(number.to_string(), "\r\n")
            });
            let trace = traced(&tree, &options, "-q -j1 .").1;
            let runs: Vec<_> = calls(&trace)
                .chunk_by(|a, b| a == b)
                .map(|run| (run[0], run.len()))
                .collect();
            assert_eq!(
                runs,
                sizes
                    .map(|size| [("write", size), ("syncfs", 1), ("rename", size)])
                    .concat()
            );
        }
    }
}

#[test]
fn a_clean_file_costs_an_open_its_reads_and_a_close() {
    if requires_strace() {
        // On some file systems a short read is not the last, unless the size says so.
        for (mode, expected) in [
            ("--check", "openat read read close"),
            ("--to lf", "openat statx read close"),
        ] {
            let tree = Tree::new().with_each("clean.txt other", "a\n");
            let options = "-e trace=!fcntl,getdents64";
            // Debug builds of the standard library check a descriptor with `fcntl` before closing
            // it.
            let trace = traced(&tree, options, &format!("-q {mode} .")).1;
            let own: Vec<_> = trace
                .lines()
                .filter(|line| line.contains("clean.txt") && !line.contains("resumed"))
                .collect();
            assert_eq!(calls(&own.join("\n")).join(" "), expected);
            assert!(own[0].contains("O_RDONLY"), "{}", own[0]);
        }
    }
}

#[test]
fn a_list_of_seals_is_read_once_and_only_for_a_file_that_would_change() {
    if requires_strace() {
        let tree = Tree::new()
            .with("p/.cargo-checksum.json", r#"{"files":{}}"#)
            .with_each("p/a p/b p/src/c", "\n");
        for (to, opens) in [("lf", 0), ("crlf", 1)] {
            let trace = traced(
                &tree,
                "-e trace=openat",
                &format!("-n --to {to} --exclude '*.json' ."),
            )
            .1;
            let is_open = |line: &&str| line.contains("checksum.json\"");
            assert_eq!(trace.lines().filter(is_open).count(), opens, "{trace}");
        }
    }
}
