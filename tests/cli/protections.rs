//! What a walk leaves alone, and that accidental CRLF is converted all the same.

use crate::support::{Tree, utf16le};

const SIGNATURE: &str =
    "\r\n# SIG # Begin signature block\r\n# MIIF\r\n# SIG # End signature block\r\n";
const HASH: &str = "d41d8cd98f00b204e9800998ecf8427e";

fn repository() -> Tree {
    Tree::new().with_git_dirs(".git")
}

/// Asserts that a walk with `flags` leaves `name` as it is and passes a check, and that naming the
/// file as the note says finds it.
#[track_caller]
fn leaves(tree: &Tree, flags: &str, name: &str) -> String {
    let before = tree.read(name);
    let notes = tree
        .eol(&format!("{flags} ."))
        .exits(0)
        .says("left alone")
        .err();
    tree.eol(&format!("--careful {flags} {name}")).exits(0);
    tree.holds(name, before)
        .eol(&format!("--check {flags} ."))
        .exits(0);
    let way_out = if notes.contains("with --no-rules") {
        "--no-rules"
    } else {
        ""
    };
    tree.eol(&format!("--check {way_out} {flags} {name}"))
        .exits(1);
    notes
}

#[test]
fn test_data_stays_and_the_code_beside_it_is_converted() {
    let data = "tests/data/upload.txt tests/data/deep/page.py lib/testdata/a.go tests/mail/reply.txt \
        spec/subtitles.srt tests/sample_crlf.py examples/dos-export.csv";
    let code = "tests/test_parser.py test/ParserTests.cs tests/CMakeLists.txt test/Unit.csproj data/cities.txt \
        src/resources/app.properties latest/notes.txt examples/demo.c vendor/v.rs";
    let tree = repository()
        .with_each(data, "a\r\n")
        .with_each(code, "a\r\n");
    assert_eq!(
        tree.eol("--check --list .").exits(1).out().lines().count(),
        9
    );
    tree.eol(".")
        .exits(0)
        .says("examples/dos-export.csv and 6 more files: left alone as test data")
        .says("7 as test data");
    tree.each_holds(data, "a\r\n")
        .each_holds(code, "a\n")
        .eol("--check .")
        .exits(0);
    assert!(
        tree.eol("-v .")
            .err()
            .contains("tests/data/deep/page.py: left alone")
    );

    tree.eol("tests").exits(0).says("0 files converted");
    tree.eol("tests/data tests/mail")
        .exits(0)
        .says("3 files converted");
    tree.eol("--no-rules .").exits(0);
    tree.each_holds(data, "a\n");
}

#[test]
fn outside_a_repository_directories_count_from_the_one_named() {
    let tree = Tree::new().with_each("test/a.txt test/fixtures/b.txt", "a\r\n");
    tree.eol("--careful test/a.txt")
        .exits(0)
        .says("as test data");
    tree.eol_in("test", "--check --careful a.txt").exits(1);
    tree.eol("--to lf test").exits(0);
    tree.holds("test/a.txt", "a\n")
        .holds("test/fixtures/b.txt", "a\r\n");
}

#[test]
fn a_catch_all_switches_no_protection_off() {
    for (name, rule) in [
        (".editorconfig", "[*]\nend_of_line = lf\n"),
        (".gitattributes", "* eol=lf\n"),
        (".gitattributes", "**/*.* eol=lf\n"),
    ] {
        let tree = repository()
            .with(name, rule)
            .with_each("a.bat b.patch tests/data/c.txt d.c", "a\r\n");
        leaves(&tree, "", "a.bat");
        tree.each_holds("b.patch tests/data/c.txt", "a\r\n")
            .holds("d.c", "a\n");
    }
    let tree = repository()
        .with(".editorconfig", "root = true\n[*]\nend_of_line = crlf\n")
        .with("run.sh", "true\n");
    tree.eol("--include run.sh . run.sh").exits(0);
    tree.holds("run.sh", "true\n");
}

#[test]
fn a_specific_rule_outranks_all_but_a_seal() {
    let tree = repository()
        .with(".gitattributes", "*.bat eol=lf\n*.txt eol=lf\n")
        .with("tests/.editorconfig", "[*]\nend_of_line = lf\n")
        .with_each("a.bat tests/data/b.txt tests/c.dat sealed.txt", "a\r\n")
        .with("sealed.txt.sig", "");
    leaves(&tree, "", "sealed.txt");
    tree.each_holds("a.bat tests/data/b.txt tests/c.dat", "a\n");
}

#[test]
fn each_setting_is_judged_by_its_own_pattern() {
    let config = "[*]\ninsert_final_newline = true\n[*.txt]\nend_of_line = lf\n[*.md]\ninsert_final_newline = true\n";
    let tree = repository()
        .with(".editorconfig", config)
        .with_each("lib.min.js testdata/a.dat testdata/b.md plain.js", "a")
        .with_each("two.min.js testdata/c.txt testdata/d.md", "a\r\nb");
    leaves(&tree, "", "lib.min.js");
    tree.holds("testdata/a.dat", "a")
        .each_holds("testdata/b.md plain.js", "a\n");
    tree.holds("testdata/c.txt", "a\nb")
        .each_holds("two.min.js testdata/d.md", "a\r\nb");
}

#[test]
fn formats_are_known_by_their_content() {
    let long_postscript = format!(
        "%!PS\r\n{}%%BeginData: 4\r\n",
        "0 0 moveto\r\n".repeat(200_000)
    );
    for (name, text) in [
        ("fix", "--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a\r\n+b\r\n"),
        ("adt.txt", "MSH|^~\\&|A\rPID|1\r"),
        ("Form1.frm", "VERSION 5.00\r\nBegin VB.Form Form1\r\n"),
        ("request", "POST / HTTP/1.1\r\nHost: a\r\n\r\n"),
        ("figure.eps", &long_postscript),
    ] {
        leaves(&Tree::new().with(name, text), "", name);
    }
    for (name, text) in [
        ("state.pkl", "I1\n."),
        ("id", "-----BEGIN OPENSSH PRIVATE KEY-----\nb3Bl\n"),
        ("vars.sh", "a=1\n"),
        ("Makefile", "a:\n"),
    ] {
        leaves(&Tree::new().with(name, text), "--to crlf", name);
    }
    let tree = Tree::new()
        .with("plain.eps", "%!PS\r\n")
        .with("vars.sh", "a=1\r\n");
    tree.eol(".").exits(0).says("2 files converted");
}

#[test]
fn a_signed_script_is_sealed_in_each_spelling_and_encoding() {
    let script = format!("{}{SIGNATURE}", "echo 1\r\n".repeat(200_000));
    for (name, bytes) in [
        ("x.ps1", script.clone().into_bytes()),
        ("x.psm1", utf16le(&format!("\u{FEFF}echo 1{SIGNATURE}"))),
        ("x.vbs", SIGNATURE.replace("# SIG #", "'' SIG ''").into()),
        ("x.js", SIGNATURE.replace("# SIG #", "// SIG //").into()),
        (
            "x.ps1xml",
            "<a/>\r\n<!-- SIG # Begin signature block -->\r\n<!-- MIIF -->\r\n".into(),
        ),
    ] {
        let tree = Tree::new()
            .with(name, bytes)
            .with(".gitattributes", format!("{name} eol=lf\n"));
        assert!(leaves(&tree, "", name).contains("Authenticode"));
    }
    let tree = Tree::new()
        .with("doc.md", format!("{SIGNATURE}is how it looks\r\n"))
        .with("a.ps1", "$a = '# SIG # Begin signature block'\r\n");
    tree.eol(".").exits(0).says("2 files converted");
}

#[test]
fn a_neighbour_or_a_list_seals_and_is_named() {
    for (sealed, seal, text) in [
        ("s.fasta", "s.fasta.fai", "s\t1\t4\t1\t3\n".to_owned()),
        ("d/notes.txt", "d/NOTES.TXT.ASC", String::new()),
        (
            "vendor/p/src/a.rs",
            "vendor/p/.cargo-checksum.json",
            r#"{"files":{"src/a.rs":"0"}}"#.to_owned(),
        ),
        (
            "site/p/a.py",
            "site/p-1.dist-info/RECORD",
            "p/a.py,sha256=0,3\n".to_owned(),
        ),
        ("d/e/a.txt", "d/SHA256SUMS", format!("{HASH}  ./e/a.txt\n")),
    ] {
        let other = format!("{sealed}2");
        let tree = Tree::new()
            .with_each(&format!("{sealed} {other}"), "a\r\n")
            .with(seal, text);
        assert!(leaves(&tree, "", sealed).contains(seal), "{seal}");
        tree.holds(other, "a\n");
    }
    let tree = Tree::new()
        .with("MD5SUMS", utf16le(&format!("\u{FEFF}{HASH} *d\\a\n")))
        .with("d/a", "a\r\n");
    tree.eol("d").exits(0).says("because MD5SUMS records");
}

#[test]
fn a_list_that_cannot_be_read_seals_all_under_it() {
    for (list, why) in [
        ("{\"files\":".to_owned(), "EOF"),
        (" ".repeat(17 << 20), "larger than 16 MiB"),
    ] {
        let tree = Tree::new()
            .with("p/.cargo-checksum.json", list)
            .with_each("p/a p/src/b other", "a\r\n");
        let notes = leaves(&tree, "", "p/a");
        assert!(
            notes.contains("p/: 2 files left alone") && notes.contains(why),
            "{notes}"
        );
        tree.holds("other", "a\n");
    }
}

#[test]
fn explain_says_where_git_would_change_protected_files() {
    let tree = repository()
        .with(".gitattributes", "* text=auto eol=lf\n")
        .with_each("a.bat B.CMD tests/data/c fix.patch", "a\r\n");
    let text = tree.eol("--explain").exits(0).out();
    assert!(text.contains("Git may change 4 files"), "{text}");
    tree.write(".gitattributes", "");
    assert!(!tree.eol("--explain").out().contains("Git may change"));
}

#[test]
fn expected_output_gains_no_final_newline_wherever_it_lies() {
    for name in [
        "src/Api.approved.cs",
        "A.verified.txt",
        "a.snap",
        "cmd/a.golden",
        "a.expected",
    ] {
        let tree = repository()
            .with(
                ".editorconfig",
                "[*]\ninsert_final_newline = true\n[*.{cs,txt}]\ninsert_final_newline = true\n",
            )
            .with(name, "a\nb");
        assert!(leaves(&tree, "", name).contains("as test data"));
        tree.write(
            ".editorconfig",
            format!("[{name}]\ninsert_final_newline = true\n"),
        );
        tree.eol(".").exits(0);
        tree.holds(name, "a\nb\n");
    }
}

#[test]
fn migrations_are_left_alone() {
    let tree = repository().with("db/migrations/1/up.sql", "a\r\n");
    assert!(leaves(&tree, "", "db/migrations/1/up.sql").contains("database migrations"));
    let tree = Tree::new().with_each("migrations/1.sql migrations/run.py schema.sql", "a\r\n");
    tree.eol("migrations schema.sql").exits(0);
    tree.holds("migrations/1.sql", "a\r\n")
        .each_holds("migrations/run.py schema.sql", "a\n");
}

#[test]
fn ebcdic_is_skipped_as_a_file_and_as_a_stream() {
    let hello: &[u8] = b"\xC8\x85\x93\x93\x96\x40\xA6\x96\x99\x93\x84";
    for ending in [&b"\x0D\x25"[..], b"\x25", b"\x0D", b"\x0D\x15"] {
        for lines in [1, 100] {
            let bytes = [hello, ending].concat().repeat(lines);
            let tree = Tree::new().with("f", &bytes);
            tree.eol("--final-newline f").exits(2).says("EBCDIC");
            tree.holds("f", &bytes)
                .pipe("", &bytes)
                .exits(2)
                .prints(&bytes);
        }
    }
    // Classic Mac text with no ASCII in it: Shift-JIS, GBK, KOI8-R and Latin-1.
    for line in [
        &b"\x82\xB1\x82\xF1\x81\x40\x82\xC9\x82\xBF"[..],
        b"\xD6\xD0\xCE\xC4",
        b"\xF0\xD2\xC9\xD7\xC5\xD4",
        b"\xE9t\xE9",
    ] {
        Tree::new()
            .pipe("", [line, b"\r"].concat().repeat(40))
            .exits(0)
            .prints([line, b"\n"].concat().repeat(40));
    }
}

#[test]
fn only_breaks_outside_cells_count_in_a_table() {
    let tree = Tree::new()
        .with("t.csv", "id,note\r1,\"two\nlines\"\r2,x\r")
        .with("t.TSV", "1\t\"two\r\nlines\"\r\n");
    tree.eol("--check .").exits(1).says("2 files would change");
    tree.eol(".").exits(0).does_not_say("note");
    tree.holds("t.csv", "id,note\n1,\"two\nlines\"\n2,x\n")
        .holds("t.TSV", "1\t\"two\r\nlines\"\n");
}

#[test]
fn no_final_newline_outranks_the_rule_and_the_later_flag_wins() {
    let tree = Tree::new()
        .with(".editorconfig", "[*]\ninsert_final_newline = true\n")
        .with("f", "a\r\nb")
        .with("g", "a\n");
    tree.eol("--final-newline --no-final-newline .").exits(0);
    tree.holds("f", "a\nb")
        .holds("g", "a\n")
        .eol("--check --no-final-newline .")
        .exits(0);
    tree.eol("--check .").exits(1);
    tree.pipe("--no-final-newline --final-newline", "a")
        .prints("a\n");
}

#[test]
fn a_named_file_is_left_where_its_own_bytes_show_that_it_would_break() {
    let signed = format!("a{SIGNATURE}");
    let patch = "--- a/x\n+++ b/x\n@@ -1 +1 @@\n-a\r\n+b\r\n";
    for (name, text, flags) in [
        ("s.ps1", &signed[..], "--to lf"),
        ("fix", patch, "--to lf"),
        ("fix.patch", patch, "--to crlf"),
        ("run", "#!/bin/sh\n", "--to crlf"),
        ("make.bat", "a\r\n", ""),
        ("day", "BEGIN:VCALENDAR\r\n", ""),
        ("get", "GET / HTTP/1.1\r\n", ""),
    ] {
        let tree = Tree::new().with(name, text).with("plain", "a\r\nb\n");
        for mode in ["", "--check"] {
            tree.eol(&format!("{mode} {flags} {name} plain"))
                .exits(0)
                .says("left alone")
                .says("--no-rules");
        }
        tree.eol(&format!("{flags} {name} -o {name}")).exits(0);
        tree.holds(name, text);
        let converted = tree.pipe(flags, text).exits(0).0.stdout;
        assert_ne!(converted, text.as_bytes());
        tree.eol(&format!("{flags} --stdout {name}"))
            .prints(&converted);
        tree.eol(&format!("{flags} {name} -o copy")).exits(0);
        tree.eol(&format!("{flags} --no-rules {name}")).exits(0);
        tree.holds("copy", &converted).holds(name, &converted);
    }
}

#[test]
fn any_other_named_file_is_converted_as_asked() {
    let patch = "--- a/x\n+++ b/x\n@@ -1 +1 @@\n-a\n+b\n";
    for (name, text, flags, expected) in [
        ("fix.patch", &patch.replace('\n', "\r\n")[..], "", patch),
        ("make.bat", "a\r\n", "--to lf", "a\n"),
        ("run", "#!/bin/sh\r\n", "", "#!/bin/sh\n"),
        ("vars.sh", "a\n", "--to crlf", "a\r\n"),
        ("run", "#!/bin/sh\n", "--as unix2dos", "#!/bin/sh\r\n"),
        ("make.bat", "a\r\n", "--as dos2unix", "a\n"),
    ] {
        let tree = Tree::new().with(name, text);
        tree.eol(&format!("{flags} {name}")).exits(0);
        tree.holds(name, expected);
    }
}
