//! Pipelines.

use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

use crate::deadline::spawn;
use crate::support::{Run, Tree, utf16le};

/// Gives `input` a byte at a time, with pauses, so that each is a read of its own.
fn trickle(arguments: &str, input: &[u8]) -> Run {
    let tree = Tree::new();
    let mut running = spawn(
        tree.eol_command(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped()),
    );
    let mut stdin = running.child.stdin.take().unwrap();
    std::thread::sleep(Duration::from_millis(30));
    for byte in input.chunks(1) {
        stdin.write_all(byte).unwrap();
        std::thread::sleep(Duration::from_millis(2));
    }
    drop(stdin);
    Run(running.finish())
}

#[test]
fn a_pipeline_that_went_well_says_nothing() {
    let tree = Tree::new();
    tree.pipe("--to crlf", "a\nb")
        .exits(0)
        .prints("a\r\nb")
        .says_nothing();
    tree.pipe("-", "a\r\r\nb\n\r")
        .exits(0)
        .prints("a\nb\n")
        .says_nothing();
    tree.pipe("--to dominant", "a\nb\r\nc\r\n")
        .exits(0)
        .prints("a\r\nb\r\nc\r\n")
        .says_nothing();
    tree.pipe("", "").exits(0).prints("").says_nothing();
}

#[test]
fn output_keeps_up_with_input() {
    let tree = Tree::new();
    let mut running = spawn(
        tree.eol_command("--to lf")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped()),
    );
    let child = &mut running.child;
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for (input, expected) in [("a\r\n", "a\n"), ("b\r", "b\n"), ("\nc", "c")] {
        stdin.write_all(input.as_bytes()).unwrap();
        let mut output = vec![0; expected.len()];
        stdout.read_exact(&mut output).unwrap();
        assert_eq!(output, expected.as_bytes());
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn nothing_depends_on_where_reads_split_the_text() {
    let wide = utf16le("\u{FEFF}😀\r\nč\r");
    let unpaired = [&wide[..], b"\x3D\xD8a\0\r\0\n\0"].concat();
    let inputs: [&[u8]; 7] = [
        &wide,
        &unpaired,
        &wide[..13],
        b"%PDF-1\r\n",
        b"%PD\r\n",
        b"a\r\0\r\n",
        "\u{FEFF}a\u{2028}b\r\r\n".as_bytes(),
    ];
    for input in inputs {
        assert_eq!(
            trickle("--unicode-breaks", input).0,
            Tree::new().pipe("--unicode-breaks", input).0
        );
    }
}

#[test]
fn binary_before_any_change_passes_through() {
    for input in [
        &b"a\n\0b\r\n"[..],
        b"%PDF-1.4\r\n",
        b"\x89PNG\r\n\x1A\n\0\0",
    ] {
        Tree::new()
            .pipe("--final-newline", input)
            .exits(0)
            .prints(input)
            .says("passed through unchanged");
    }
    // Text passes through too, but then the job is not done.
    let late = ["a\n".repeat(200_000).as_bytes(), b"\0\r\n"].concat();
    for (input, way_out) in [(late, "--force"), (utf16le("a\r\n"), "--encoding utf-16le")] {
        Tree::new()
            .pipe("", &input)
            .exits(2)
            .prints(&input)
            .says(way_out);
    }
}

#[test]
fn a_nul_after_a_change_fails_and_cuts_nothing_short() {
    let tree = Tree::new();
    tree.pipe("--final-newline", "a\r\nb\0c\r\nd")
        .exits(2)
        .prints("a\nb\0c\r\nd")
        .says("--force");
    tree.pipe("--force", "a\r\nb\0c\r\nd")
        .exits(0)
        .prints("a\nb\0c\nd")
        .says_nothing();
}

/// Two threads may take turns at such a file.
#[cfg(unix)]
#[test]
fn a_large_file_as_standard_input_keeps_its_order() {
    let lines = |ending| {
        (0..1_300_000)
            .map(|number| format!("{number}{ending}"))
            .collect::<String>()
    };
    let (crlf, lf) = (lines("\r\n"), lines("\n"));
    let tree = Tree::new()
        .with("text", &crlf)
        .with("late", format!("{crlf}\0{crlf}"));
    tree.sh("eol <text").exits(0).prints(&lf);
    tree.sh("eol --as dos2unix <text").exits(0).prints(&lf);
    tree.sh("{ read -r; eol; } <text").exits(0).prints(&lf[2..]);
    tree.sh("eol <late")
        .exits(2)
        .prints(format!("{lf}\0{crlf}"))
        .says(&format!("first {} bytes", crlf.len()));
}

#[test]
fn unicode_breaks_stop_at_what_is_not_unicode() {
    let tree = Tree::new();
    tree.pipe("--unicode-breaks", b"\xE9 \xC2\x85\r\n")
        .exits(0)
        .prints(b"\xE9 \xC2\x85\n")
        .says("not Unicode");
    tree.pipe("--unicode-breaks", b"\xC2\x85 \xE9")
        .exits(2)
        .says("leave out --unicode-breaks");
}

#[test]
fn a_check_of_nothing_does_not_pass() {
    let tree = Tree::new();
    tree.eol("--check").exits(2).says("eol --check .");
    tree.eol("--check --to dominant")
        .exits(2)
        .says("eol --check .");
    tree.eol("--check -").exits(0);
    tree.pipe("--check", "a\nb\r\n")
        .exits(1)
        .prints("<stdin>:2: CRLF line ending, want LF\n");
}

#[test]
fn findings_make_way_for_the_text() {
    Tree::new()
        .pipe("--format json", "a\r\n")
        .exits(0)
        .prints("a\n")
        .says(r#""status":"converted""#);
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let tree = Tree::new().with("big", "a\r\n".repeat(4_000_000));
    for command in ["eol <big", "eol --stdout big", "eol --as dos2unix <big"] {
        tree.sh(&format!("{command} | head -n 1; exit ${{PIPESTATUS[0]}}"))
            .exits(0)
            .prints("a\n")
            .says_nothing();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn any_other_write_error_fails() {
    let tree = Tree::new().with("f", "a\r\n");
    tree.sh("eol <f >/dev/full")
        .exits(2)
        .says("cannot write the result: No space left");
    tree.sh("eol --check f >/dev/full")
        .exits(2)
        .says("cannot write the report");
}

#[test]
fn a_live_stream_reports_a_nul_before_it_ends() {
    use std::io::{BufRead, BufReader};
    for (input, message, code) in [
        ("a\r\nb\0", "not text after all", 2),
        ("ab\ncd\0", "passed through", 0),
    ] {
        let tree = Tree::new();
        let mut running = spawn(
            tree.eol_command("")
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::piped()),
        );
        let mut stdin = running.child.stdin.take().unwrap();
        let mut messages = BufReader::new(running.child.stderr.take().unwrap()).lines();
        stdin.write_all(input.as_bytes()).unwrap();
        assert!(messages.next().unwrap().unwrap().contains(message));
        drop(stdin);
        assert!(messages.all(|line| !line.unwrap().contains(message)));
        assert_eq!(running.child.wait().unwrap().code(), Some(code));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn one_thread_is_all_that_a_large_stream_gets_under_j_1() {
    use crate::strace::{requires_strace, traced};

    if requires_strace() {
        let tree = Tree::new().with("big", "a\r\n".repeat(4_000_000));
        let (run, trace) = traced(&tree, "-e trace=clone,clone3", "-j 1 <big");
        run.exits(0).prints("a\n".repeat(4_000_000));
        assert_eq!(trace, "");
    }
}

#[test]
fn a_file_name_gives_standard_input_its_rules_and_protections() {
    let tree = Tree::new()
        .with(".gitattributes", "*.sln eol=crlf\n*.dat -text\n")
        .with(
            ".editorconfig",
            "root = true\n[*.md]\ninsert_final_newline = true\n",
        )
        .with(".eolignore", "hidden/\n");
    for (name, input, expected) in [
        ("new/dir/a.sln", "a\n", "a\r\n"),
        ("a.c", "a\r\n", "a\n"),
        ("a.md", "a", "a\n"),
        ("a.csv", "\"a\r\nb\"\r\n", "\"a\r\nb\"\n"),
        ("a.dat", "a\r\n", "a\r\n"),
        ("a.bat", "a\r\n", "a\r\n"),
        ("tests/data/a", "a\r\n", "a\r\n"),
        ("hidden/a.c", "a\r\n", "a\r\n"),
        ("a.c", "a\r\n\0", "a\r\n\0"),
        ("run --to crlf", "#!/bin/sh\n", "#!/bin/sh\n"),
    ] {
        tree.pipe(&format!("--stdin-filename {name}"), input)
            .exits(0)
            .prints(expected);
        tree.pipe(&format!("--check --stdin-filename {name} -"), input)
            .exits(i32::from(input != expected));
    }
    tree.pipe("--check --stdin-filename a.c", "a\r\n")
        .prints("a.c:1: CRLF line ending, want LF\n");
    assert_eq!(
        tree.names(),
        [".editorconfig", ".eolignore", ".gitattributes"]
    );
}

/// It takes a shell to close standard input.
#[cfg(unix)]
#[test]
fn output_without_any_input_empties_no_file() {
    let tree = Tree::new().with("a.txt", "a\r\n").with("empty", "");
    for rest in [
        "</dev/null",
        "<&-",
        "- </dev/null",
        "--stdin-filename a.txt </dev/null",
    ] {
        tree.sh(&format!("eol -o a.txt {rest}"))
            .exits(2)
            .says("run: eol a.txt");
    }
    tree.holds("a.txt", "a\r\n").pipe("-o a.txt", "").exits(0);
    tree.holds("a.txt", "").write("a.txt", "a");
    tree.eol("-o a.txt empty").exits(0);
    tree.holds("a.txt", "");
}
