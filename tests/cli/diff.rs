//! `--diff`, held to `git apply`.

use crate::support::{Tree, pick, random_text, requires_command, rounds, utf16le};

#[test]
fn git_applies_the_patch_and_takes_it_back() {
    if !requires_command("git", "git --version") {
        return;
    }
    for seed in 0..u64::from(rounds(60)) {
        let mut random = fastrand::Rng::with_seed(seed);
        let lines = "x\n".repeat(7);
        let pieces = [
            "a",
            "é",
            "\n",
            "\r\n",
            "\r",
            "\r\r\n",
            &lines,
            "--- a/f\n",
            "\\ No\n",
        ];
        let names = ["f", "sub/a b.txt", "é'.txt"];
        let texts = names.map(|_| format!("start{}", random_text(&mut random, &pieces, 30)));
        let flags = pick(
            &mut random,
            &[
                "",
                "--to crlf",
                "--to cr --lone-cr convert",
                "--final-newline",
                "--bom add",
            ],
        );
        let tree = || {
            names
                .iter()
                .zip(&texts)
                .fold(Tree::new(), |tree, (name, text)| {
                    tree.with(format!("w/{name}"), text)
                })
        };
        let (patched, converted) = (tree(), tree());
        let status = converted
            .eol_in("w", &format!("--check {flags} ."))
            .0
            .status
            .code()
            .unwrap();
        let patch = patched
            .eol_in("w", &format!("--diff {flags} ."))
            .exits(status)
            .0
            .stdout;
        assert_eq!(patch.is_empty(), status == 0, "seed {seed}");
        if status == 0 {
            continue;
        }
        converted.eol_in("w", &format!("{flags} .")).exits(0);
        patched.write("patch", patch);
        patched
            .git("cd w; git apply --whitespace=nowarn ../patch")
            .exits(0);
        for name in names.map(|name| format!("w/{name}")) {
            patched.holds(&name, converted.read(&name));
        }
        patched
            .git("cd w; git apply --whitespace=nowarn -R ../patch")
            .exits(0);
        for (name, text) in names.iter().zip(&texts) {
            patched.holds(format!("w/{name}"), text);
        }
    }
}

#[test]
fn a_stream_and_the_index_have_a_diff_and_utf16_has_one_line() {
    let tree = Tree::new()
        .with("f", "a\nb\r\n")
        .with("u", utf16le("\u{FEFF}a\r\n"));
    let hunk = "@@ -1,2 +1,2 @@\n a\n-b\r\n+b\n";
    tree.pipe("--diff", "a\nb\r\n")
        .exits(1)
        .prints(format!("--- a/<stdin>\n+++ b/<stdin>\n{hunk}"));
    tree.eol("--diff u")
        .exits(1)
        .prints("# u:1: CRLF line ending, want LF (UTF-16LE, which a patch cannot hold)\n");
    if let Some(tree) = tree.in_git("git add f; echo other >f") {
        tree.eol("--diff --cached")
            .exits(1)
            .prints(format!("--- a/f\n+++ b/f\n{hunk}"));
    }
}

#[test]
fn a_file_past_the_limit_fails() {
    let tree = Tree::new().with("f", [b"\r\n".to_vec(), vec![b'a'; 64 << 20]].concat());
    tree.eol("--diff f").exits(2).prints("").says("64 MiB");
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_marks_and_a_short_form() {
    if crate::support::requires_unix("a terminal") && requires_command("script", "script --version")
    {
        let tree = Tree::new().with("f", "\x1B\r\n".repeat(9) + "end");
        let run = tree.sh(r#"script -qec '$EOL_TEST_RUNNER "$EOL" -q --color never --diff f' /dev/null | tr -d '\r'"#);
        let [old, new] = ["-\\x1B␍␊\n", "+\\x1B␊\n"].map(|line| line.repeat(3));
        run.prints(format!("--- a/f\n+++ b/f\n@@ -1,10 +1,10 @@\n{old}-... and 6 more lines\n{new}+... and 6 more lines\n end\n"));
    }
}

#[test]
fn a_patch_names_the_target_of_a_link_and_tells_of_a_file_that_it_cannot_reach() {
    if !crate::support::requires_unix("links") {
        return;
    }
    let Some(tree) = Tree::new()
        .with_each("a sub/b", "a\r\n")
        .in_git("ln -s a link; ln -s sub other")
    else {
        return;
    };
    tree.eol_in("sub", "--diff ../a")
        .exits(1)
        .says("outside the current directory");
    tree.git("! eol --diff link other/b >p; git apply p")
        .exits(0)
        .does_not_say("outside");
    tree.each_holds("a sub/b", "a\n");
}

#[test]
fn a_diff_that_does_not_fit_in_memory_is_refused() {
    if crate::support::requires_command(
        "ulimit -v",
        "test -z \"$EOL_TEST_RUNNER\" && ulimit -v 300000",
    ) {
        let tree = Tree::new().with("f", "\n".repeat(30_000_000));
        tree.sh("ulimit -v 300000; eol --diff --to crlf f >/dev/null")
            .exits(2)
            .says("cannot hold its diff");
    }
}

#[test]
fn a_line_that_is_split_or_joined_leaves_its_neighbours_as_context() {
    let tree = Tree::new().with("f", "a\nb\rc\nd\ne\r\r\n\nf\n");
    tree.eol("--diff --lone-cr convert f")
        .prints("--- a/f\n+++ b/f\n@@ -1,6 +1,8 @@\n a\n-b\rc\n+b\n+c\n d\n-e\r\r\n+e\n \n+\n f\n");
}
