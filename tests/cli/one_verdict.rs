//! Every mode, and a file and a stream, come to the same verdict on the same bytes.

use fastrand::Rng;

use crate::support::{Run, Tree, pick, rounds, utf16le};

const FLAGS: [&[&str]; 8] = [
    &["", "--to crlf", "--to cr", "--to dominant"],
    &["", "--lone-cr convert", "--lone-cr keep", "--lone-cr merge"],
    &["", "", "--unicode-breaks"],
    &["", "--final-newline"],
    &["", "", "--bom add", "--bom remove"],
    &["", "--to-utf8"],
    &["", "", "", "--force"],
    &["", "", "", "--csv"],
];
const PIECES: [&[u8]; 14] = [
    b"a",
    b"a",
    b"\n",
    b"\n",
    b"\r\n",
    b"\r\n",
    b"\r",
    b"\r\r\n",
    b",\"",
    b"\"",
    b"\xC2\x85",
    b"\xE9",
    b"\x01",
    b"\0",
];

fn random_bytes(random: &mut Rng) -> Vec<u8> {
    let body: Vec<u8> = (0..random.usize(1..7))
        .flat_map(|_| PIECES[random.usize(..PIECES.len())])
        .copied()
        .collect();
    match random.u8(..8) {
        0 => [b"%PDF-", &body[..]].concat(),
        1 => [b"\xEF\xBB\xBF", &body[..]].concat(),
        2 | 3 => {
            let text = format!("\u{FEFF}{}", String::from_utf8_lossy(&body));
            [
                utf16le(&text),
                [&b""[..], b"x", b"\0\xDC"][random.usize(..3)].to_vec(),
            ]
            .concat()
        }
        _ => body,
    }
}

/// The JSON object that a run printed, on either of its outputs.
fn object(run: &Run, output: &[u8]) -> serde_json::Value {
    let text = String::from_utf8_lossy(output);
    let line = text.lines().find(|line| line.starts_with("{\"path\""));
    serde_json::from_str(line.unwrap_or_else(|| panic!("no JSON: {}", run.err()))).unwrap()
}

/// What converting `input` came to, once `--check` and `--dry-run` are seen to foresee that.
fn verdict(tree: &Tree, flags: &str, input: &str, bytes: &[u8]) -> (String, Vec<u8>) {
    let run = |mode: &str| tree.pipe(&format!("--format json {mode} {flags} {input}"), bytes);
    let (check, dry_run, real) = (run("--check"), run("--dry-run"), run("--stdout"));
    let done = object(&real, &real.0.stderr);
    let (foreseen, codes) = match done["status"].as_str().unwrap() {
        "converted" => ("differs", [1, 0, 0]),
        "failed" => ("failed", [2, 2, 2]),
        other => (other, [0, 0, 0]),
    };
    let what = format!("{flags} {input} on {}", bytes.escape_ascii());
    assert_eq!(
        [&check, &dry_run, &real].map(|run| run.0.status.code().unwrap()),
        codes,
        "{what}"
    );
    for run in [check, dry_run] {
        let file = object(&run, &run.0.stdout);
        assert_eq!(
            (file["status"].as_str(), &file["reason"]),
            (Some(foreseen), &done["reason"]),
            "{what}"
        );
    }
    (
        format!("{} {}", done["status"].as_str().unwrap(), done["reason"]),
        real.0.stdout,
    )
}

#[test]
fn on_random_bytes_and_flags() {
    let (tree, mut random) = (Tree::new(), Rng::with_seed(10));
    for _ in 0..rounds(500) {
        let (flags, bytes) = (
            FLAGS.map(|choices| pick(&mut random, choices)).join(" "),
            random_bytes(&mut random),
        );
        tree.write("f", &bytes);
        let (file, from_file) = verdict(&tree, &flags, "f", &bytes);
        let (stream, from_stream) = verdict(&tree, &flags, "-", &bytes);

        // The manual names the one difference: a stream cannot take back what it has converted.
        if stream.starts_with("failed") && stream.contains("after all") {
            assert!(
                file.starts_with("skipped")
                    || file.contains("not converted or checked")
                    || flags.contains("--unicode-breaks"),
                "{file}"
            );
        } else {
            let what = format!(
                "{flags} on {}: {file} against {stream}",
                bytes.escape_ascii()
            );
            assert_eq!(file.split(' ').next(), stream.split(' ').next(), "{what}");
            assert!(
                file.starts_with("failed") || from_file == from_stream,
                "{what}"
            );
        }
    }
}

#[test]
fn a_check_foresees_a_nul_after_a_change() {
    for flags in ["", "--dry-run", "--check"] {
        Tree::new()
            .pipe(flags, "a\r\nb\0\r\n")
            .exits(2)
            .says("--force");
    }
    assert!(
        Tree::new()
            .pipe("--info", "a\r\nb\0\r\n")
            .exits(0)
            .out()
            .contains("binary")
    );
}

#[test]
fn control_bytes_in_what_is_not_utf8_are_binary_however_it_is_read() {
    let (tree, bytes) = (Tree::new(), b"a\xE9\x02\r\n");
    for flags in ["", "--bom add", "--to dominant"] {
        tree.pipe(flags, bytes)
            .exits(0)
            .prints(bytes)
            .says("passed through unchanged: binary");
    }
    tree.pipe("-o f", bytes).exits(0).says("binary");
    tree.holds("f", bytes)
        .pipe("", b"a\r\n\x01\xE9\r\n")
        .exits(2)
        .prints(b"a\n\x01\xE9\r\n")
        .says("--force");
}
