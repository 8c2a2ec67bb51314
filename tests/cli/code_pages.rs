//! `--to-utf8` and legacy code pages: what is decoded, and what would be garbled.

use crate::support::Tree;

#[test]
fn utf8_with_a_few_other_bytes_is_decoded_only_by_force() {
    let cut_off = ["中文的句子\r\n".repeat(100_000).as_bytes(), b"\xE4\xB8"].concat();
    for (label, bytes, line) in [
        ("windows-1252", &b"M\xC3\xBCller\r\ncaf\xE9\r\n"[..], 2),
        ("windows-1252", &cut_off, 100_001),
        ("gbk", &cut_off, 100_001),
    ] {
        let flags = format!("--encoding {label} --to-utf8");
        let tree = Tree::new().with("f", bytes);
        for path in ["f", ".", "--check ."] {
            tree.eol(&format!("{flags} {path}"))
                .exits(2)
                .says(&format!("the first in line {line},"));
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
