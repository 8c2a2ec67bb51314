//! `--format`, and names that would act on whatever shows them.

use serde_json::json;

use crate::support::Tree;

#[test]
fn json_has_every_key_for_every_status() {
    let tree = Tree::new()
        .with("a", "\u{FEFF}1\n2\r\n3\r4")
        .with("b", "\0\n")
        .with("c", "\n");
    let files = tree.eol("--check --format json a b c d").exits(2).json();
    assert_eq!(
        files[0],
        json!({"path": "a", "status": "differs", "lf": 1, "crlf": 1, "cr": 1, "encoding": "utf-8", "bom": true,
               "final_newline": false, "target": "lf", "line": 2, "reason": "CRLF line ending, want LF",
               "cause": "saved"})
    );
    let statuses: Vec<_> = files
        .iter()
        .map(|file| file["status"].as_str().unwrap())
        .collect();
    assert_eq!(statuses, ["differs", "skipped", "unchanged", "failed"]);
    assert!(files.iter().all(|file| {
        file.as_object()
            .unwrap()
            .keys()
            .eq(files[0].as_object().unwrap().keys())
    }));
    assert_eq!(
        tree.eol("--format json a").exits(0).json()[0]["status"],
        "converted"
    );
}

#[test]
fn github_annotations() {
    let tree = Tree::new().with("sub/50%,a", "\n\r\n").with("clean", "\n");
    let run = tree.eol("--check --format github .").exits(1);
    assert_eq!(
        run.out(),
        "::error file=sub/50%25%2Ca,line=2,title=eol::sub/50%25,a: CRLF line ending, want LF\n"
    );
}

#[cfg(unix)]
#[test]
fn a_name_stays_text_in_every_format() {
    let names = [
        "##[error]x",
        "::error::x",
        "a\n::error::x",
        "b\x1B[31m\u{9B}\x7F",
        "c\r\u{202E}",
    ];
    let tree = names
        .iter()
        .fold(Tree::new(), |tree, name| tree.with(name, "\r\n"));
    assert_eq!(tree.reached("."), names);
    assert_eq!(
        tree.eol("-nl0 .").0.stdout,
        (names.join("\0") + "\0").as_bytes()
    );

    for arguments in [
        "-c .",
        "-cl .",
        "-c --format json .",
        "-c --format github .",
        "-i .",
        "-nv .",
        "-c -- *",
        "--as dos2unix -n *",
    ] {
        let run = tree.sh(&format!("eol {arguments}"));
        for line in (run.out() + &run.err()).split('\n') {
            assert!(
                !line.contains(|c: char| c.is_control() || c == '\u{202E}')
                    && !line.contains("##["),
                "{arguments}: {line:?}"
            );
            assert!(
                !line.trim_start().starts_with("::") || line.starts_with("::error file="),
                "{arguments}: {line:?}"
            );
        }
    }
    let annotations = tree.eol("-c --format github .").out();
    assert!(
        annotations.contains("::error file=a%0A%3A%3Aerror%3A%3Ax,line=1,"),
        "{annotations}"
    );
}

#[cfg(unix)]
#[test]
fn a_name_that_looks_like_a_flag_stays_text_in_the_usage_error() {
    Tree::new()
        .with("--\x1B[31m", "")
        .sh("eol *")
        .exits(2)
        .says("--\\x1B[31m")
        .does_not_say("\x1B");
}

#[cfg(target_os = "linux")]
#[test]
fn json_spells_out_bytes_that_are_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let tree = Tree::new().with(std::ffi::OsStr::from_bytes(b"caf\xE9\\"), "");
    assert_eq!(tree.reached("."), [r"caf\xE9\\"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_fixing_command_can_be_pasted() {
    let tree = Tree::new()
        .with_each("-dash it's $(x)", "\n")
        .with("a\nb", "\n");
    let run = tree.sh("eol --check --to crlf -- *").exits(1).err();
    tree.sh(run.split("to fix, run: ").nth(1).unwrap()).exits(0);
    tree.each_holds("-dash it's $(x)", "\r\n")
        .holds("a\nb", "\r\n");
}

#[test]
fn an_annotation_is_placed_from_the_workspace() {
    let tree = Tree::new().with_each("work/sub/a work/b outside", "\r\n");
    let mut command = tree.eol_command("--check --format github . ../b ../../outside");
    command
        .current_dir(tree.path("work/sub"))
        .env("GITHUB_WORKSPACE", tree.path("work"));
    let out = crate::support::Run::of(command, "").exits(1).out();
    let files: Vec<_> = out
        .lines()
        .map(|line| line.split(['=', ',']).nth(1).unwrap())
        .collect();
    assert_eq!(files, ["../../outside", "b", "sub/a"]);
}

#[test]
fn a_text_header_over_raw_bytes_is_binary() {
    let long_comment = format!("NRRD0004\n# {}\nencoding: raw\n\n", "x".repeat(600));
    for header in [
        "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8 +X 8\n",
        "PF\n8 8\n-1.0\n",
        "ply\nformat binary_little_endian 1.0\nend_header\n",
        "# vtk DataFile Version 3.0\ntitle\nBINARY\n",
        "YUV4MPEG2 W8 H8\nFRAME\n",
        &long_comment,
    ] {
        let bytes = [header.as_bytes(), b"\x80\x81\r\n\x82\n"].concat();
        let tree = Tree::new().with("f", &bytes);
        tree.eol("--to crlf .").exits(0).says("1 binary");
        tree.holds("f", &bytes)
            .pipe("--to lf", &bytes)
            .exits(0)
            .prints(&bytes);
    }
    Tree::new()
        .pipe("", "ply\r\nformat ascii 1.0\r\n")
        .prints("ply\nformat ascii 1.0\n");
}

#[test]
fn force_reaches_a_known_binary_format_only_by_name() {
    for (name, start) in [
        ("a", &b"\x89PNG\r\n\x1A\n\0"[..]),
        ("b", b"PK\x03\x04\0"),
        ("c", b"\x7FELF\0"),
        ("d", b"wOF2\0"),
        ("e", b"%PDF-1.4"),
        ("f.pyc", b"\xA7\r\r\n\0"),
    ] {
        let bytes = [start, b"x\r\n"].concat();
        let tree = Tree::new().with(name, &bytes).with("log", "a\0\r\n");
        tree.eol(".").exits(0).does_not_say("--force");
        tree.eol(&format!("-v {name}"))
            .exits(0)
            .does_not_say("--force");
        tree.eol("--force .").exits(0);
        tree.holds(name, &bytes).holds("log", "a\0\n");
        tree.eol(&format!("--force {name}")).exits(0);
        assert!(tree.read(name).ends_with(b"x\n"), "{name}");
    }
}

#[test]
fn pictures_pickles_and_keys_are_known_for_what_they_are() {
    let files: [(&str, &[u8]); 3] = [
        ("a.gif", b"GIF89a&\0\x1A\0\xF7\n\0\0\0\0\0\0\r\n"),
        (
            "a.pkl",
            b"\x80\x04\x95\x08\0\0\0\0\0\0\0\x8C\x04x\r\ny\x94.",
        ),
        ("a.snk", b"\x07\x02\0\0\0\x24\0\0RSA2\r\n"),
    ];
    for (name, bytes) in files {
        let tree = Tree::new().with(name, bytes);
        tree.eol("--force .")
            .exits(0)
            .says("1 binary")
            .does_not_say("UTF-16");
        tree.holds(name, bytes);
    }
}

#[test]
fn a_dockerfile_needs_lf_only_with_a_here_document() {
    let comments = "# more than is read at first\n".repeat(500);
    let script = format!("FROM a\n{comments}RUN <<EOF\nls\nEOF\n");
    let names = "Dockerfile Dockerfile.dev web.dockerfile Containerfile";
    let tree = Tree::new()
        .with_each(names, &script)
        .with("plain/Dockerfile", "FROM a\n");
    tree.eol("--to crlf .").exits(0);
    tree.each_holds(names, &script)
        .holds("plain/Dockerfile", "FROM a\r\n");
    if let Some(tree) = tree.with("plain/Dockerfile", "FROM a\n").with_clones() {
        tree.eol_in("home/true", "--check .")
            .exits(1)
            .says("4 files would change");
    }
}

#[test]
fn a_rotated_log_keeps_the_crs_of_a_progress_bar() {
    let tree = Tree::new().with("a.log.1", "a\r\n10%\r20%\r\n");
    tree.eol("a.log.1").exits(0);
    tree.holds("a.log.1", "a\n10%\r20%\n");
}

#[test]
fn a_walk_knows_a_patch_by_each_header_that_may_come_before_its_hunks() {
    for header in [
        "diff",
        "Index:",
        "Only in",
        "=== modified",
        "commit",
        "From:",
        "Subject:",
        "Description:",
        "Origin:",
        "Author:",
    ] {
        let patch = format!(
            "{header} x\r\nA few words.\r\n\r\n--- a/x\r\n+++ b/x\r\n@@ -1 +1 @@\r\n-a\r\n+b\r\n"
        );
        let tree = Tree::new().with("fix", &patch);
        tree.eol(".").exits(0);
        tree.holds("fix", &patch);
    }
}
