//! BOMs, UTF-16 and UTF-32.

use crate::support::{Tree, utf16be, utf16le};

#[test]
fn each_wide_encoding_is_written_back_in_itself_or_as_utf8() {
    let utf32le = |text: &str| {
        text.chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect()
    };
    let utf32be = |text: &str| {
        text.chars()
            .flat_map(|c| u32::from(c).to_be_bytes())
            .collect()
    };
    let encoders: [fn(&str) -> Vec<u8>; 4] = [utf16le, utf16be, utf32le, utf32be];
    for (encode, name) in encoders
        .into_iter()
        .zip(["utf-16le", "utf-16be", "utf-32le", "utf-32be"])
    {
        let tree = Tree::new()
            .with("marked", encode("\u{FEFF}č😀\r\n"))
            .with("bare", encode("č😀 and\r\n"));
        tree.eol(".").exits(0).says(&format!(
            "bare: left alone: it looks like {} without a BOM; --encoding {name}",
            name.to_uppercase()
        ));
        tree.holds("marked", encode("\u{FEFF}č😀\n"))
            .holds("bare", encode("č😀 and\r\n"));

        tree.eol(&format!("--encoding {name} .")).exits(0);
        tree.holds("bare", encode("č😀 and\n"));
        tree.eol(&format!("--encoding {name} --to-utf8 .")).exits(0);
        tree.holds("marked", "č😀\n").holds("bare", "č😀 and\n");
    }
}

#[test]
fn an_encoding_is_not_forced_on_ordinary_text() {
    let tree = Tree::new()
        .with("ascii", "ab\r\n")
        .with("latin1", b"\xE9b\r\n")
        .with("empty", "");
    tree.eol("--encoding utf-16le --to-utf8 .")
        .exits(2)
        .says("latin1: not converted")
        .says("1 not in that encoding");
    tree.eol("--encoding utf-16le --to-utf8 ascii")
        .exits(2)
        .says("it is not UTF-16LE");
    tree.holds("ascii", "ab\r\n")
        .holds("latin1", b"\xE9b\r\n")
        .holds("empty", "");
}

#[test]
fn malformed_utf16_is_skipped_with_why() {
    for (tail, why) in [
        (&b"x"[..], "an odd length"),
        (b"\0\xDCa\0", "unpaired surrogate"),
        (b"\0\0", "NUL"),
    ] {
        let bytes = [&utf16le("\u{FEFF}a\r\n"), tail].concat();
        let tree = Tree::new().with("f", &bytes);
        tree.eol(".")
            .exits(0)
            .says("f: left alone: malformed UTF-16LE")
            .says(why);
        tree.holds("f", &bytes).eol("--force f").exits(0);
        tree.holds("f", [&utf16le("\u{FEFF}a\n"), tail].concat());
    }
}

#[test]
fn what_has_no_utf8_form_fails_even_when_forced() {
    let bytes = [utf16le("\u{FEFF}a\r\n"), vec![0, 0xDC]].concat();
    let tree = Tree::new().with("f", &bytes);
    tree.eol("--force --to-utf8 f")
        .exits(2)
        .says("cannot write it as UTF-8: line 2");
    assert_eq!(tree.holds("f", &bytes).names(), ["f"]);
}

#[test]
fn a_bom_is_kept_added_and_removed() {
    let tree = Tree::new()
        .with("plain", "a\r\n")
        .with("marked", "\u{FEFF}a\r\n");
    tree.eol(".").exits(0);
    tree.holds("plain", "a\n")
        .holds("marked", "\u{FEFF}a\n")
        .eol("--bom add .")
        .exits(0);
    tree.each_holds("plain marked", "\u{FEFF}a\n")
        .eol("--bom remove .")
        .exits(0);
    tree.each_holds("plain marked", "a\n");
}

#[test]
fn no_bom_is_added_to_legacy_text_or_taken_from_utf16() {
    let tree = Tree::new()
        .with("latin1", b"a\n\xE9\r\n")
        .with("wide", utf16be("\u{FEFF}a\n"));
    tree.pipe("--bom add", tree.read("latin1"))
        .exits(0)
        .prints(b"a\n\xE9\n")
        .says("not Unicode");
    tree.eol("--bom add latin1")
        .exits(0)
        .says("no BOM is added");
    tree.eol("--bom remove wide").exits(0).says("the BOM stays");
    tree.holds("latin1", b"a\n\xE9\n")
        .holds("wide", utf16be("\u{FEFF}a\n"));
    tree.eol("--bom remove --to-utf8 wide").exits(0);
    tree.holds("wide", "a\n");
}

#[test]
fn a_walk_gives_no_bom_to_a_file_that_it_would_break() {
    let names = "a.sh a.bat .env Makefile a.fai authorized_keys";
    for choice in ["add", "rules"] {
        let tree = Tree::new()
            .with(".editorconfig", "[*]\ncharset = utf-8-bom\n")
            .with("run", "#!/bin/sh\n")
            .with_each(names, "a\n")
            .with("text", "a\n");
        tree.eol(&format!("--bom {choice} .")).exits(0);
        tree.eol(&format!("--check --bom {choice} .")).exits(0);
        tree.holds("run", "#!/bin/sh\n")
            .each_holds(names, "a\n")
            .holds("text", "\u{FEFF}a\n");
    }
}

#[test]
fn utf16_appended_to_utf8_is_named_and_never_converted() {
    let long = "a line\n".repeat(200_000);
    for start in ["a\r\n", "ab\r\n", "été\n", "node_modules", &long] {
        for appended in ["a line that was appended\r\n", "Привет, мир\r\n"] {
            if !start.ends_with('\n') && !appended.is_ascii() {
                continue;
            }
            let bytes = [start.as_bytes(), &utf16le(appended)].concat();
            let tree = Tree::new().with("f", &bytes);
            for arguments in ["f", "--force .", "--encoding utf-16le --to-utf8 ."] {
                tree.eol(arguments)
                    .exits(if arguments == "--force ." { 0 } else { 2 })
                    .says("partly UTF-16")
                    .does_not_say("--");
                tree.holds("f", &bytes);
            }
        }
    }
}

#[test]
fn a_picture_or_a_message_is_never_called_text_with_utf16_appended() {
    let part = utf16le("a part in UTF-16\r\n");
    let tree = Tree::new()
        .with("mail.eml", [&b"Subject: a\r\n\r\n"[..], &part].concat())
        .with(
            "damaged.png",
            [&b"\x89PNG some words\n"[..], &part].concat(),
        )
        .with("log", [&b"Subject: a\r\n\r\n"[..], &part].concat());
    tree.eol("damaged.png").exits(0).does_not_say("appended");
    tree.eol("mail.eml").exits(2).does_not_say("appended");
    tree.eol("log").exits(2).says("appended");
}

#[test]
fn utf8_from_utf16_has_a_bom_for_crlf_alone_unless_one_is_chosen() {
    let (marked, bare) = (utf16le("\u{FEFF}a\r\n"), utf16le("a\r\n"));
    for (flags, bytes, expected) in [
        ("", &marked[..], "a\n"),
        ("--to crlf", &marked, "\u{FEFF}a\r\n"),
        ("--to crlf --encoding utf-16le", &bare, "\u{FEFF}a\r\n"),
        ("--bom keep", &marked, "\u{FEFF}a\n"),
        ("--bom add", &marked, "\u{FEFF}a\n"),
        ("--to crlf --bom remove", &marked, "a\r\n"),
        ("", "\u{FEFF}a\r\n".as_bytes(), "\u{FEFF}a\n"),
        ("--to crlf", b"a\n", "a\r\n"),
    ] {
        let tree = Tree::new().with("f", bytes);
        tree.pipe(&format!("--to-utf8 {flags}"), bytes)
            .exits(0)
            .prints(expected);
        tree.eol(&format!("--to-utf8 {flags} f")).exits(0);
        tree.holds("f", expected)
            .eol(&format!("--check --to-utf8 {flags} f"))
            .exits(0);
    }
}

#[test]
fn the_bom_follows_editorconfig_only_when_asked() {
    let tree = Tree::new()
        .with(".editorconfig", "[*]\ncharset = utf-8\n[*.{cs,sh,bat}]\ncharset = utf-8-bom\n[*.old]\ncharset = latin1\n")
        .with_each("a.txt a.old", "\u{FEFF}a\n")
        .with_each("a.cs a.bat", "a\n")
        .with("a.sh", "a\r\n");
    tree.eol("--check --exclude a.sh .").exits(0);
    tree.eol("--check --bom rules --to lf a.cs a.txt")
        .exits(1)
        .prints("a.cs:1: no BOM, want one\na.txt:1: a BOM, want none\n");
    assert!(
        tree.eol("--explain --bom rules a.cs")
            .out()
            .contains("a.cs  line 1: no BOM, want one")
    );
    tree.eol("--bom rules .")
        .exits(0)
        .says("a.cs: given a BOM")
        .says("a.txt: stripped of its BOM");
    tree.each_holds("a.txt a.sh a.bat", "a\n")
        .each_holds("a.cs a.old", "\u{FEFF}a\n");
    tree.eol("--check --bom rules .").exits(0);
    tree.pipe("--bom rules --stdin-filename b.cs", "a\n")
        .prints("\u{FEFF}a\n");
    tree.pipe("--bom rules", "a\n")
        .exits(2)
        .says("--stdin-filename");
}

#[test]
fn a_file_gets_back_the_bom_that_it_was_committed_with() {
    let tree = Tree::new()
        .with_each("lost same", "\u{FEFF}a\r\n")
        .with("gained", "a\r\n");
    tree.eol("--bom committed .")
        .exits(2)
        .says("--bom committed takes files in a git repository");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    tree.write("lost", "a\nb\n");
    tree.write("gained", "\u{FEFF}a\r\n");
    tree.write("new", "\u{FEFF}c\n");
    let flags = "--to committed --bom committed --since HEAD";
    let fix = crate::support::command_in(&tree.eol(&format!("--check {flags}")).exits(1));
    tree.git(&format!("{fix} eol --check {flags}; git diff --numstat"))
        .exits(0)
        .prints("1\t0\tlost\n");
    tree.holds("lost", "\u{FEFF}a\r\nb\r\n")
        .holds("new", "\u{FEFF}c\n");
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
fn a_file_keeps_the_encoding_that_git_decodes_it_from() {
    for (encoding, bytes, flags) in [
        (
            "windows-1252",
            b"caf\xE9\n".to_vec(),
            "--encoding latin1 --to-utf8",
        ),
        ("windows-1252", b"plain\n".to_vec(), "--bom add"),
        ("UTF-16LE", utf16le("café\n"), "--to-utf8"),
    ] {
        let rule = format!("f text eol=lf working-tree-encoding={encoding}\n");
        let tree = Tree::new().with(".gitattributes", rule).with("f", &bytes);
        let Some(tree) = tree.in_git("commit") else {
            return;
        };
        tree.eol(&format!("--check {flags} --include f .")).exits(0);
        for paths in ["--include f .", "f", "--index f"] {
            tree.eol(&format!("{flags} {paths}"))
                .exits(0)
                .says("remove that working-tree-encoding");
            tree.holds("f", &bytes).git("git status --short").prints("");
        }
    }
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
fn no_checkout_is_blamed_for_a_lost_bom() {
    let script = "commit; git config core.autocrlf true; rm f; git checkout f";
    let Some(tree) = Tree::new().with("f", "\u{FEFF}a\n").in_git(script) else {
        return;
    };
    tree.write("f", "a\r\n");
    for flags in ["f", ".", "--to lf ."] {
        let run = tree
            .eol(&format!("--check --bom committed --format json {flags}"))
            .exits(1);
        assert_eq!(run.json()[0]["cause"], "saved", "{flags}");
    }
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

#[test]
fn utf16_without_a_bom_needs_its_byte_order() {
    for encode in [utf16le, utf16be] {
        for name in ["utf-16", "UTF16", "ucs-2", "unicode"] {
            let flags = format!("--encoding {name} --to-utf8");
            let tree = Tree::new()
                .with("bare", encode("Größe\r\n"))
                .with("marked", encode("\u{FEFF}Größe\r\n"));
            tree.eol(&format!("{flags} bare marked"))
                .exits(2)
                .says("bare: not converted or checked: it has no BOM to tell its byte order");
            tree.holds("bare", encode("Größe\r\n"))
                .holds("marked", "Größe\n")
                .pipe(&flags, encode("Größe\r\n"))
                .exits(2)
                .says("byte order");
        }
    }
}

#[test]
fn text_in_another_byte_order_or_width_than_was_named_fails_unchanged() {
    let text = "a,b\r\n1,2\r\n";
    let utf32 = Vec::from_iter(text.chars().flat_map(|own| u32::from(own).to_le_bytes()));
    for (named, bytes, found) in [
        ("utf-16le", utf16be(text), "UTF-16BE"),
        ("utf-16be", utf16le(text), "UTF-16LE"),
        ("utf-16le", utf32, "UTF-32LE"),
    ] {
        let tree = Tree::new().with("d/f", &bytes);
        let flags = format!("--encoding {named} --to-utf8");
        for paths in ["d/f", "d", "d -o out/"] {
            tree.eol(&format!("{flags} {paths}"))
                .exits(2)
                .says(&format!("looks like {found}"));
            tree.holds("d/f", &bytes);
        }
        tree.pipe(&flags, &bytes)
            .exits(2)
            .does_not_say("passed through");
    }
}

#[test]
fn a_walk_takes_no_numbers_for_utf16_but_takes_text_in_a_rare_script() {
    let samples = b"\xD0\x07\x76\x08\x1A\x09\x0D\x00\xBA\x09".repeat(800);
    let georgian = "გამარჯობა მსოფლიო\r\n";
    let tree = Tree::new()
        .with("sound", &samples)
        .with("text", utf16le(georgian));
    tree.eol("--encoding utf-16le --to-utf8 .")
        .exits(0)
        .says("sound: left alone");
    tree.holds("sound", samples)
        .holds("text", georgian.replace('\r', ""));
}

#[test]
fn ordinary_text_appended_to_utf16_is_not_garbled() {
    for appended in ["second line ok\r\n", "one\ntwo\n", "déjà\r\n"] {
        let bytes = [&utf16le("\u{FEFF}one\r\n"), appended.as_bytes()].concat();
        let tree = Tree::new().with("f", &bytes);
        for arguments in ["f", "--to-utf8 f", "--to-utf8 ."] {
            tree.eol(arguments).exits(2).says("partly UTF-16");
            tree.holds("f", &bytes);
        }
    }
    for text in ["ਪੰਜਾਬੀ", "a ਨ", "ગુજરાતી"] {
        let tree = Tree::new().with("f", utf16le(&format!("\u{FEFF}{text}")));
        tree.eol("--to-utf8 f").exits(0);
        tree.holds("f", text);
    }
}
