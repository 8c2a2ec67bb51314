//! Large inputs under small limits. `ulimit -d` caps all the memory that a process may write to.

use crate::support::{Tree, requires_native};

/// Converts what `make` prints, as a file and as a stream, within 16 MiB; `expect` prints the
/// result.
fn within_16_mib(flags: &str, make: &str, expect: &str) {
    if requires_native() {
        let script = format!(
            "set -e; ({make}) >f
            (ulimit -d 16384; eol {flags} <f) | cmp - <({expect})
            (ulimit -d 16384; eol --no-sync {flags} f; eol --check {flags} f)
            cmp f <({expect})"
        );
        Tree::new().sh(&script).exits(0);
    }
}

fn repeated(character: &str, count: &str) -> String {
    format!(r"head -c {count} /dev/zero | tr '\0' '{character}'")
}

#[test]
fn one_long_run_of_crs() {
    let crs = repeated(r"\r", "40M");
    within_16_mib("--lone-cr merge", &format!("{crs}; echo"), "echo");
    within_16_mib(
        "--lone-cr merge",
        &format!("{crs}; printf x"),
        &format!("{}; printf x", repeated(r"\n", "40M")),
    );
    within_16_mib(
        "--lone-cr keep --to dominant",
        &format!("{crs}; echo"),
        &format!("{crs}; echo"),
    );
}

#[test]
#[ignore = "takes a gigabyte of disk: .ci/run runs it"]
fn large_a_line_of_one_gigabyte() {
    let line = repeated("x", "1G");
    within_16_mib(
        "--to crlf",
        &format!("{line}; echo"),
        &format!(r"{line}; printf '\r\n'"),
    );
}

#[test]
#[ignore = "takes 10 GB of disk: .ci/soak runs it"]
fn soak_a_file_of_five_gigabytes() {
    let lines = "head -n 180000000";
    within_16_mib(
        "--to lf",
        &format!(r"yes $'a line of twenty-eight bytes\r' | {lines}"),
        &format!("yes 'a line of twenty-eight bytes' | {lines}"),
    );
}

#[test]
#[ignore = "takes a minute: .ci/run runs it"]
fn large_200_000_files_with_256_descriptors() {
    let name = |number: usize| format!("{}/{number}", number % 500);
    let tree = (0..200_000).fold(Tree::new(), |tree, number| tree.with(name(number), "a\r\n"));
    tree.sh("ulimit -n 256; eol -j 200 . 2>&1 | tail -n 1")
        .prints("eol: 200000 files converted, 0 unchanged\n");
    (0..200_000).for_each(|number| _ = tree.holds(name(number), "a\n"));
}

#[test]
fn a_file_that_does_not_fit_in_memory_is_refused_whole() {
    let text = "a line of text\r\n".repeat(2_500_000);
    if crate::support::requires_native()
        && crate::support::requires_unix("ulimit")
        && let Some(tree) = Tree::new()
            .with("f", &text)
            .in_git("git -c core.compression=1 add f")
    {
        for flags in ["--index", "--init --index", "--diff f"] {
            tree.sh(&format!("ulimit -v 100000; eol {flags}"))
                .exits(2)
                .says("raise the limit on memory");
        }
        assert_eq!(tree.holds("f", &text).names(), [".git", "f"]);
    }
}

#[test]
fn fewer_threads_are_used_where_memory_or_threads_are_short() {
    if !crate::strace::requires_strace() {
        return;
    }
    let no_threads = "strace -f -o /dev/null -e inject=clone,clone3:error=EAGAIN";
    for limit in ["ulimit -v 200000;", "ulimit -d 40000;", no_threads] {
        let tree = (0..2000).fold(Tree::new(), |tree, number| {
            tree.with(format!("{}/{number}", number % 20), "a\r\n")
        });
        tree.sh(&format!(
            r#"{limit} "$EOL" -j 16 . 2>&1 | tail -n 1; find . -name '.eol-*'"#
        ))
        .prints("eol: 2000 files converted, 0 unchanged\n");
    }
}
