//! Named files: targets, lone CRs, and what other converters get wrong.

use crate::support::{Tree, utf16le};

#[track_caller]
fn converts(
    flags: &str,
    input: impl AsRef<[u8]>,
    expected: impl AsRef<[u8]>,
) -> crate::support::Run {
    let tree = Tree::new().with("f", input);
    let run = tree.eol(&format!("{flags} f")).exits(0).prints("");
    tree.holds("f", expected)
        .eol(&format!("--check {flags} f"))
        .exits(0);
    run
}

#[test]
fn utf16_is_converted_by_whole_units() {
    converts(
        "--to lf",
        utf16le("\u{FEFF}č不\r\nĊ\r\n"),
        utf16le("\u{FEFF}č不\nĊ\n"),
    );
}

#[test]
fn a_coloured_log_is_text_as_a_file_and_as_a_stream() {
    converts("--to lf", "\x1B[32mok \x1B[0m\r\n", "\x1B[32mok \x1B[0m\n");
    Tree::new()
        .pipe("--to lf", "\x1B[32mok \x1B[0m\r\n")
        .exits(0)
        .prints("\x1B[32mok \x1B[0m\n")
        .says_nothing();
}

#[test]
fn latin1_keeps_its_bytes() {
    converts("--to lf", b"caf\xE9\r\n", b"caf\xE9\n");
}

#[test]
fn a_missing_last_newline_stays_missing() {
    converts("--to lf", "a\r\nb", "a\nb");
}

#[test]
fn a_nul_anywhere_makes_a_file_binary() {
    for lines in [20_000, 300_000] {
        let bytes = "some text\r\n".repeat(lines) + "\0";
        converts("--careful --to lf", &bytes, &bytes);
        let tree = Tree::new().with("f", &bytes);
        tree.eol("--to lf f")
            .exits(2)
            .says("binary: it holds a NUL; if it is text, name it with --force");
        tree.holds("f", &bytes);
    }
    converts("--force", "a\r\n\0\r\n", "a\n\0\n");
}

#[test]
fn an_ascii_pdf_is_untouched() {
    let pdf = "%PDF-1.1\r\n1 0 obj\r\n<<>>\r\nendobj\r\nstartxref\r\n10\r\n%%EOF\r\n";
    converts("--to lf", pdf, pdf).says("PDF");
}

#[test]
fn a_file_converted_twice_is_mended() {
    converts("--to lf", "a\r\r\nb\r\r\n", "a\nb\n");
    converts("--to crlf", "a\r\r\nb\r\r\n", "a\r\nb\r\n");
}

#[test]
fn a_walk_keeps_a_lone_cr_and_says_so() {
    let tree = Tree::new()
        .with("rules", "Icon[\r]\n*.o\n")
        .with("log", "1%\r9%\r\n")
        .with("mac", "a\rb\r");
    tree.eol("--to lf .")
        .exits(0)
        .says("log and 1 more file: kept 2 lone CRs; --lone-cr merge");
    tree.holds("rules", "Icon[\r]\n*.o\n")
        .holds("log", "1%\r9%\n")
        .holds("mac", "a\nb\n");

    tree.eol("--to cr .")
        .exits(0)
        .says("log and 1 more file: left alone: its lone CRs");
    tree.holds("rules", "Icon[\r]\n*.o\n")
        .holds("mac", "a\rb\r");
}

#[test]
fn each_lone_cr_mode() {
    let input = "a\rb\r\nc\r\r\n";
    converts("", input, "a\nb\nc\n");
    converts("--lone-cr convert", input, "a\nb\nc\n\n");
    converts("--lone-cr keep", input, "a\rb\nc\r\r\n");
    converts("--lone-cr merge", input, "a\nb\nc\n");
    converts("--lone-cr merge", "a\n\rb\n\r", "a\nb\n");
}

#[test]
fn each_name_of_each_target() {
    let native = if cfg!(windows) { "\r\n" } else { "\n" };
    for (names, ending) in [
        ("lf LF Unix", "\n"),
        ("crlf dos WINDOWS", "\r\n"),
        ("cr mac", "\r"),
        ("native", native),
    ] {
        for name in names.split(' ') {
            converts(
                &format!("-t {name}"),
                "a\nb\r\nc\r",
                format!("a{ending}b{ending}c{ending}"),
            );
        }
    }
    Tree::new()
        .eol("--to vms f")
        .exits(2)
        .says("possible values: lf, crlf");
}

#[test]
fn the_dominant_ending() {
    converts("--to dominant", "a\nb\nc\r\n", "a\nb\nc\n");
    converts("--to dominant", "a\nb\r\n", "a\r\nb\r\n");
    converts("--to dominant", "a\nb\r", "a\nb\n");
    converts("--to dominant --final-newline", "a", "a\n");
    converts(
        "--to dominant --lone-cr keep",
        "a\r\r\rb\r\nc\r\nd\n",
        "a\r\r\rb\r\nc\r\nd\r\n",
    );
    converts("--to dominant", "a\r\r\r\nb\r\r\r\n", "a\r\nb\r\n");
}

#[test]
fn the_ending_of_a_reference() {
    let tree = Tree::new()
        .with("dos", "a\r\nb\r\nc\n")
        .with("binary", "\0");
    tree.pipe("--reference dos", "x\n").exits(0).prints("x\r\n");
    tree.pipe("--reference binary", "x\n")
        .exits(2)
        .prints("")
        .says("--reference binary: it has no line ending");
    tree.pipe("--reference missing", "x\n")
        .exits(2)
        .says("--reference missing: cannot read it");
}

#[test]
fn a_final_newline_only_where_a_line_is_open() {
    converts("--final-newline --to crlf", "a\nb", "a\r\nb\r\n");
    converts(
        "--final-newline",
        utf16le("\u{FEFF}a"),
        utf16le("\u{FEFF}a\n"),
    );
    converts("--final-newline", "a\r\n\x1A", "a\n\x1A");
    converts("--final-newline --to crlf", "a\x1A\x1A", "a\r\n\x1A\x1A");
    converts("--final-newline", "a\n\x1Ab", "a\n\x1Ab\n");
    for unchanged in ["", "\u{FEFF}", "a\nb\r", "\x1A"] {
        converts("--final-newline --lone-cr keep", unchanged, unchanged);
    }
}

#[test]
fn unicode_breaks_only_in_unicode_text() {
    converts(
        "--unicode-breaks",
        "a\u{85}b\u{2028}c\u{2029}d\x0Ce\x0B",
        "a\nb\nc\nd\x0Ce\x0B",
    );
    converts("", "a\u{2028}", "a\u{2028}");
    converts("--unicode-breaks", b"\xC2\x85 \xE9\r\n", b"\xC2\x85 \xE9\n").says("not Unicode");
}

#[test]
fn a_file_larger_than_every_buffer() {
    converts(
        "--to crlf",
        "a line\n".repeat(500_000),
        "a line\r\n".repeat(500_000),
    );
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let tree = Tree::new().with_each("a z", "x\r\n");
    tree.eol("a missing z")
        .exits(2)
        .says("error: missing: cannot read it: ")
        .says("check the name");
    tree.each_holds("a z", "x\n");
}

#[test]
fn a_flag_without_its_dashes_writes_nothing() {
    let tree = Tree::new().with("a.txt", "a\r\n");
    for (arguments, flag) in [
        ("check .", "--check"),
        ("a.txt –check", "--check"),
        ("dry-run .", "--dry-run"),
        ("crlf a.txt", "--to crlf"),
        ("to DOS a.txt", "--to crlf"),
        ("unix2dos a.txt", "--as unix2dos"),
    ] {
        tree.eol(arguments)
            .exits(2)
            .says(&format!("did you mean {flag}?"));
        tree.holds("a.txt", "a\r\n");
    }
    let tree = tree.with("check", "a\r\n");
    tree.eol("check missing a.txt").exits(2);
    tree.each_holds("check a.txt", "a\n");
}
