//! The line that `--init` would write for a file by itself.

use super::case::{CRLF_PATCH, PATCH, PATCH_OF_CRLF, file};
use crate::decide::policy::attribute_line;

#[test]
fn each_kind_of_file_has_its_line() {
    #[rustfmt::skip]
    let table = [
        (file("a.c", "a\r\n"), None),
        (file("a.sh", "a\r\n"), Some("*.sh text eol=lf")),
        (file("bin/run", "#!/bin/sh\n"), Some("bin/run text eol=lf")),
        (file("Makefile", "a:\n"), Some("Makefile text eol=lf")),
        (file("a.bat", "a\n"), Some("*.bat text eol=crlf")),
        (file("a.bat", "a\r\n"), Some("*.bat -text eol=crlf")),
        (file("a.patch", PATCH), Some("*.patch -text")),
        (file("a.bin", "a\0\r\n"), Some("*.bin -text")),
        (file("testdata/a/b.txt", "a\n"), Some("testdata/** -text")),
        (file("a.txt", "a\n").sealed("00"), Some("/a.txt -text")),
        (file("a.csv", "\"a\r\nb\",c\n"), Some("/a.csv -text")),
        // The staged copy counts, and not what a checkout or an editor has made of it.
        (file("a.bat", "a\r\n").committed("a\n").under_autocrlf().with_index(), Some("*.bat text eol=crlf")),
        (file("a.patch", CRLF_PATCH).committed(PATCH).under_autocrlf().with_index(), Some("*.patch -text")),
        // It does not where `git add` has taken the file's own CRs out.
        (file("a.bat", "a\r\n").staged("a\n").under_autocrlf().with_index(), Some("*.bat -text eol=crlf")),
        (file("a.patch", PATCH_OF_CRLF).staged(PATCH).with_index(), Some("*.patch -text")),
    ];
    for (row, (case, expected)) in table.iter().enumerate() {
        let line = case.examined(|file| attribute_line(file, 1).alone());
        assert_eq!(line.as_deref(), *expected, "row {row}");
    }
}
