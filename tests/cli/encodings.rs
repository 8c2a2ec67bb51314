//! UTF-16 and UTF-32.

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
