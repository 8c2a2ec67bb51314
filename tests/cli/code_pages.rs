//! `--to-utf8` and legacy code pages: what is decoded, and what would be garbled.

use crate::support::{Tree, utf16le};

#[test]
fn utf8_with_a_few_other_bytes_is_decoded_only_by_force() {
    let cut_off = ["中文的句子\r\n".repeat(100_000).as_bytes(), b"\xE4\xB8"].concat();
    let both = [
        "Köln\r\n".repeat(100).into_bytes(),
        b"K\xF6ln\r\n".repeat(300),
    ]
    .concat();
    for (label, bytes, line) in [
        ("windows-1252", &b"M\xC3\xBCller\r\ncaf\xE9\r\n"[..], 2),
        ("windows-1252", &cut_off, 100_001),
        ("windows-1252", b"M\xC3\xBCller\r\n5 \xE2\x82", 2),
        ("windows-1252", &both, 101),
        ("gbk", &cut_off, 100_001),
    ] {
        let flags = format!("--encoding {label} --to-utf8");
        let tree = Tree::new().with("f", bytes);
        for path in ["f", ".", "--check ."] {
            tree.eol(&format!("{flags} {path}"))
                .exits(2)
                .says(&format!("is in line {line}"));
        }
        tree.holds("f", bytes)
            .pipe(&flags, bytes)
            .exits(2)
            .prints("");
    }
    let tree = Tree::new();
    tree.pipe("--encoding latin1 --to-utf8 --force", b"\xC3\xBC\xE9\r\n")
        .prints("Ã¼é\n");
    // Four of these six bytes are valid UTF-8 by chance.
    tree.pipe("--encoding gbk --to-utf8", b"\xC1\xAA\xCD\xA8\xD2\xBB\r\n")
        .prints("联通一\n");
}

#[test]
fn valid_utf8_is_not_decoded_and_gets_a_note_unless_it_is_ascii() {
    let flags = "--encoding gbk --to-utf8";
    let tree = Tree::new().with("f", "é\r\n").with("ascii", "e\r\n");
    tree.eol(&format!("{flags} ."))
        .exits(0)
        .says("note: f: it is valid UTF-8, so it is not decoded as GBK");
    tree.pipe(flags, "é\r\n").prints("é\n").says("not decoded");
    tree.pipe(flags, "e\r\n").says_nothing();
}

#[test]
fn a_walk_leaves_a_file_that_declares_another_encoding() {
    let flags = "--encoding latin1 --to-utf8";
    for bytes in [
        b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<a>\xE9</a>\r\n".to_vec(),
        b"# coding: latin-1\r\n'\xE9'\r\n".to_vec(),
        utf16le("\u{FEFF}<?xml version='1.0' encoding='UTF-16'?>\r\n<a>é</a>\r\n"),
    ] {
        let tree = Tree::new().with("f", &bytes);
        for (more, status) in [("", 0), ("--check", 0), ("--no-rules", 2)] {
            tree.eol(&format!("{flags} {more} ."))
                .exits(status)
                .says("it declares the encoding");
        }
        tree.holds("f", &bytes)
            .eol(&format!("{flags} f"))
            .exits(0)
            .says("still declares");
        assert!(String::from_utf8(tree.read("f")).unwrap().contains('é'));
    }
}

#[test]
fn a_charset_in_editorconfig_is_a_rule() {
    let flags = "--encoding latin1 --to-utf8";
    for (section, check) in [("*.properties", 0), ("*", 2)] {
        for way_out in ["a.properties", "--overrule .", "--no-rules ."] {
            let tree = Tree::new()
                .with(".editorconfig", format!("[{section}]\ncharset = latin1\n"))
                .with("a.properties", b"a=caf\xE9\n");
            tree.eol(&format!("{flags} ."))
                .exits(0)
                .says("--overrule converts it");
            tree.eol(&format!("--check {flags} .")).exits(check);
            tree.holds("a.properties", b"a=caf\xE9\n");
            tree.eol(&format!("{flags} {way_out}")).exits(0);
            tree.holds("a.properties", "a=café\n");
        }
    }
}

#[test]
fn more_names_of_iconv_and_a_bare_number() {
    for (name, bytes, text) in [
        ("uhc", &b"\xC7\xD1\n"[..], "한\n"),
        ("EUC-CN", b"\xD6\xD0\n", "中\n"),
        ("mac-cyrillic", b"\x80\n", "А\n"),
        ("437", b"\x82\n", "é\n"),
        ("WIN1252", b"\xE9\n", "é\n"),
        ("UCS-2LE", b"a\0\n\0", "a\n"),
        ("UCS-2BE", b"\0a\0\n", "a\n"),
    ] {
        Tree::new()
            .pipe(&format!("--encoding {name} --to-utf8"), bytes)
            .exits(0)
            .prints(text);
    }
}
