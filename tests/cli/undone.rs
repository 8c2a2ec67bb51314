//! A job that was not done is no success.

use crate::support::{Tree, utf16le};

#[test]
fn text_that_is_skipped_fails_when_named_or_piped_and_names_the_way_out() {
    let crashed = |lines: usize, nuls: usize| {
        let text = "a line of the log\r\n".repeat(lines);
        [text.as_bytes(), &vec![0; nuls], b"started again\r\n"].concat()
    };
    for (bytes, way_out) in [
        (utf16le("one\r\ntwo\r\n"), "--encoding utf-16le"),
        (
            [utf16le("\u{FEFF}one\r\ntwo\r\n"), vec![b'x']].concat(),
            "--force",
        ),
        (b"1\x01caf\xE9\r\n2\x01th\xE9\r\n".to_vec(), "--force"),
        (crashed(1, 3), "--force"),
        (crashed(0, 4096), "--force"),
        (crashed(10_000, 100_000), "--force"),
    ] {
        let tree = Tree::new().with("f", &bytes);
        for mode in ["", "-q", "--check", "-q --check", "--dry-run", "--stdout"] {
            tree.eol(&format!("{mode} f"))
                .exits(2)
                .says("f: ")
                .says(way_out);
            tree.pipe(mode, &bytes).exits(2).says(way_out);
        }
        tree.eol("f -o out").exits(2);
        assert_eq!(tree.names(), ["f"]);
        for passing in ["--info f", "--explain f", ".", "--check .", "--careful f"] {
            tree.eol(passing).exits(0);
        }
        tree.holds("f", &bytes)
            .eol(&format!("{way_out} f"))
            .exits(0);
        assert_ne!(tree.read("f"), bytes);
    }
}

#[test]
fn a_named_binary_or_exempt_file_is_no_failure() {
    let mut random = fastrand::Rng::with_seed(36);
    let mut tree = Tree::new()
        .with("a.png", b"\x89PNG\r\n\x1A\n\0\0")
        .with("a.gz", b"\x1F\x8B\x08\0a line of text\r\n")
        .with(
            "terminal",
            [
                &b"\x1A\x01\x18\0dumb|80-column tty\0\x07\0\r\0\x07\0\n\0"[..],
                &[0xFF; 200],
            ]
            .concat(),
        )
        .with("table", [&b"\0\r\n"[..], &[b'?'; 60_000]].concat())
        .with(".gitattributes", "exempt -text\n")
        .with("exempt", utf16le("one\r\ntwo\r\n"));
    for number in 0..100 {
        let noise = Vec::from_iter((0..200 + 50 * number).map(|_| random.u8(..)));
        let starts: [&[u8]; 3] = [b"", b"#!/bin/sh\ntail +3 $0\n", b"\xFF\xFE"];
        tree = tree.with(number.to_string(), [starts[number % 3], &noise].concat());
    }
    for mode in ["", "--check"] {
        tree.eol(&format!("{mode} {}", tree.names().join(" ")))
            .exits(0);
    }
}

#[test]
fn a_check_fails_if_an_encoding_kept_it_from_a_wrong_file() {
    let tree = Tree::new()
        .with("wide", utf16le("a\n"))
        .with("ordinary", "ab\r\n");
    for path in [".", "ordinary"] {
        tree.eol(&format!("--check --encoding utf-16le {path}"))
            .exits(2)
            .says("ordinary: ")
            .says("leave out --encoding");
    }
    for (flags, text) in [
        ("--check", "ab\r\n"),
        ("--to-utf8", "ab\r\n"),
        ("", "abc\r\n"),
    ] {
        tree.pipe(&format!("--encoding utf-16le {flags}"), text)
            .exits(2)
            .says("leave out --encoding");
    }
    tree.eol("--to lf ordinary").exits(0);
    tree.eol("--check --encoding utf-16le . ordinary").exits(0);
}

#[test]
fn a_check_fails_if_a_catch_all_in_a_subdirectory_set_its_target_aside() {
    for (rules, text) in [
        (".gitattributes", "* eol=lf\n"),
        (".editorconfig", "[*]\nend_of_line = lf\n"),
    ] {
        let tree = Tree::new()
            .with(format!("d/sub/{rules}"), text)
            .with("d/sub/f", "a\n");
        tree.eol("--check --to crlf d").exits(2).says("--overrule");
        tree.eol("--check --to crlf --overrule d").exits(1);
    }
}

#[test]
fn nobody_is_told_to_force_a_self_extracting_installer() {
    let archive = [&b"notes.txt"[..], &[0; 500], &b"a line\r\n".repeat(99)].concat();
    for header in ["#!/bin/sh\ntail +3 $0\n", "#!/bin/sh\r\ntail +3 $0\r\n"] {
        for payload in [&archive[..], b"\x1F\x8B\x08\0\r\n\xA3\x01"] {
            // An archive that follows a line of text needs no `#!` to be known.
            let header = if payload[0] == 0x1F {
                header.trim_start_matches('#')
            } else {
                header
            };
            let bytes = [header.as_bytes(), payload].concat();
            let tree = Tree::new().with("setup.sh", &bytes);
            for arguments in [
                "setup.sh",
                "--check setup.sh",
                "--explain setup.sh",
                "-v --force .",
            ] {
                let run = tree.eol(arguments);
                let said = run.out() + &run.err();
                assert!(
                    said.contains("self-extracting") && !said.contains("--force"),
                    "{said}"
                );
            }
            tree.holds("setup.sh", &bytes)
                .pipe("--to crlf", &bytes)
                .does_not_say("--force");
        }
    }
}

#[test]
fn text_that_cannot_be_made_utf8_fails_unless_it_is_protected() {
    let bare = utf16le("one\r\ntwo\r\n");
    for (flags, bytes) in [
        ("", &b"caf\xE9\n"[..]),
        ("", b"caf\xE9\r\n"),
        ("", &bare),
        ("--encoding windows-1252", b"a\x81\r\n"),
    ] {
        let tree = Tree::new().with_each("f d/fixtures/f d/a.patch", bytes);
        for mode in ["", "--check", "--dry-run", "--stdout"] {
            let flags = format!("--to-utf8 {flags} {mode}");
            for path in ["f", "."] {
                tree.eol(&format!("{flags} {path}"))
                    .exits(2)
                    .says("error: f: ")
                    .says("--encoding");
            }
            tree.pipe(&flags, bytes).exits(2).says("--encoding");
            tree.eol(&format!("{flags} d")).exits(0);
        }
        tree.each_holds("f d/fixtures/f d/a.patch", bytes);
    }
}

#[test]
fn records_with_many_nuls_or_control_bytes_do_not_arrive_unconverted() {
    for record in [
        &b"1,John Smith,\0,London,\0\r\n"[..],
        b"\x02REC caf\xE9\x03\r\n",
    ] {
        let tree = Tree::new().with("in/f", record.repeat(200));
        tree.eol("--to lf --no-rules in -o out/")
            .exits(2)
            .says("--force");
        assert!(!tree.path("out/f").exists());
    }
}

#[test]
fn no_force_is_advised_for_an_archive_after_a_long_script() {
    let script = format!("<?php\n{}__HALT_COMPILER();\n", "// a line\n".repeat(5000));
    let tree = Tree::new().with(
        "a.phar",
        [script.as_bytes(), b"\x1F\x8B\x08\0\r\n"].concat(),
    );
    for arguments in ["a.phar", "--explain a.phar"] {
        let run = tree.eol(arguments).exits(0);
        let said = run.out() + &run.err();
        assert!(
            said.contains("self-extracting") && !said.contains("--force"),
            "{said}"
        );
    }
}
