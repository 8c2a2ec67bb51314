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

#[test]
fn a_code_page_becomes_utf8_once_in_a_file_a_walk_and_a_pipe() {
    for (label, bytes, text) in [
        ("windows-1252", &b"\x80 \xE9"[..], "€ é"),
        ("LATIN1", b"\xE9", "é"),
        ("shift_jis", b"\x95\x5C", "表"),
        ("gb18030", b"\x81\x30\x81\x30\xD6\xD0", "\u{80}中"),
        ("iso-2022-jp", b"\x1B$B$\"\x1B(B", "あ"),
        ("koi8-r", b"\xC4\xC1", "да"),
        ("cp932", b"\x87\x40", "①"),
        ("CP936", b"\xD6\xD0", "中"),
        ("cp949", b"\x81\x41", "갂"),
        ("cp950", b"\xA4\xA4", "中"),
        ("cp874", b"\xA1", "ก"),
        ("cp437", b"\x9B", "¢"),
        ("IBM850", b"\x9B", "ø"),
        ("latin-1", b"\xA4", "¤"),
        ("latin9", b"\xA4", "€"),
        ("eucjp", b"\xA4\xA2", "あ"),
    ] {
        // Some character lies across two reads.
        let input = [b"a", &[bytes, b"\r\n"].concat().repeat(9000)[..]].concat();
        let expected = format!("a{}", format!("{text}\n").repeat(9000));
        let flags = format!("--encoding {label} --to-utf8");
        for path in ["f", "."] {
            let tree = Tree::new().with("f", &input);
            tree.eol(&format!("--check {flags} {path}")).exits(1);
            for _ in 0..2 {
                tree.eol(&format!("{flags} {path}")).exits(0);
                tree.holds("f", &expected);
            }
        }
        for input in [&input[..], expected.as_bytes()] {
            Tree::new().pipe(&flags, input).exits(0).prints(&expected);
        }
    }
}

#[test]
fn a_byte_that_the_code_page_lacks_fails_the_file_with_its_line() {
    for (label, bytes) in [
        ("windows-1252", &b"\xE9\r\n\x81\r\n"[..]),
        ("cp857", b"a\r\n\xE7"),
        ("shift_jis", b"a\r\n\x95"),
        ("shift_jis", b"a\r\xFF\r"),
        ("utf-8", b"a\r\n\xFF\n"),
    ] {
        let tree = Tree::new().with("f", bytes);
        for mode in ["", "--check", "-o out"] {
            tree.eol(&format!("--encoding {label} --to-utf8 {mode} f"))
                .exits(2)
                .says("line 2 has a byte");
        }
        assert_eq!(tree.holds("f", bytes).names(), ["f"]);
        tree.pipe(&format!("--encoding {label} --to-utf8"), bytes)
            .exits(2)
            .prints("");
    }
    Tree::new()
        .eol("--encoding cp999 f")
        .exits(2)
        .says("windows-1252");
}

#[test]
fn a_code_page_after_the_bom_of_utf8_fails_and_names_the_way_out() {
    let tree = Tree::new().with("f", b"\xEF\xBB\xBFcaf\xE9\r\n");
    let decode = "--encoding latin1 --to-utf8 f";
    tree.eol(decode).exits(2).says("--bom remove");
    tree.holds("f", b"\xEF\xBB\xBFcaf\xE9\r\n")
        .eol("--bom remove f")
        .exits(0);
    tree.eol(decode).exits(0);
    tree.holds("f", "café\n");
}

#[test]
fn a_walk_leaves_a_short_key_until_it_is_called_text() {
    let key = b"\xA3\xF1\r\x9CB\xE7\xB8U\xD2\xC4z\xEE\x91\xA8;\xCC";
    for flags in ["", "--to crlf", "--no-rules", "--final-newline"] {
        let tree = Tree::new().with("key", key);
        tree.eol(&format!("{flags} ."))
            .exits(0)
            .says("key: left alone: it is short");
        tree.holds("key", key);
    }
    for arguments in ["key", "--encoding latin1 ."] {
        let tree = Tree::new().with("key", key);
        tree.eol(arguments).exits(0);
        assert_eq!(tree.read("key")[2], b'\n');
    }
    let tree = Tree::new()
        .with("french", b"caf\xE9\r\n")
        .with("russian", b"\xE4\xE0\n\xED\xE5\xF2\n");
    tree.eol(".").exits(0);
    tree.holds("french", b"caf\xE9\n");
    tree.eol("--to crlf .").exits(0).says("2 files converted");
    let tree = Tree::new()
        .with(
            "in/table",
            b"\xC8\xEC\xFF;\xC4\xEE\xEC\r\n\xC8\xE2\xE0\xED;\xD2\xF3\xEB\xE0",
        )
        .with("in/key", b"\xCC\xD8\xF5'c\x1EJ\xA3\xF4\xE3S\xEEP\n\xA8\xD3");
    tree.eol("in -o out/").exits(0).says("1 file converted");
    tree.holds("out/key", tree.read("in/key"));
}
