//! What `decide` makes of each copy of a file.

use eol::Ending;

use super::case::{CRLF_PATCH, Case, PATCH, PATCH_OF_CRLF, file};
use crate::decide::{Version, decide};
use crate::model::TextAttribute::{Auto, Set};
use crate::model::{Edit, Status};

/// The status, and the new bytes of the working file and of the staged copy. `-` is no change.
fn planned(case: &Case) -> [String; 3] {
    case.examined(|file| {
        let plan = decide(file);
        let result = |edit: &Option<Edit>, version: &Option<Version>| match (edit, version) {
            (Some(edit), Some(version)) => {
                String::from_utf8(edit.apply(version.bytes.as_ref().unwrap()).unwrap()).unwrap()
            }
            _ => "-".to_owned(),
        };
        let status = match plan.status {
            Status::Unchanged => "right",
            Status::Differs(_) => "finding",
            Status::Skipped(_) => "left alone",
            _ => panic!("{:?}", plan.status),
        };
        [
            status.to_owned(),
            result(&plan.edit, &file.working),
            result(&plan.staged_edit, &file.staged),
        ]
    })
}

#[test]
fn each_state_has_its_plan() {
    // The MD5 of "a\n".
    let hash = "60b725f10c9c85c70d97880dfe8191b3";
    let checked_out = |path, working, blob| file(path, working).committed(blob).under_autocrlf();
    #[rustfmt::skip]
    let table = [
        // Ordinary text.
        (file("a.c", "a\n"), ["right", "-", "-"]),
        (file("a.c", "a\r\n"), ["finding", "a\n", "-"]),
        (file("a.c", "a\n").to(Ending::Crlf), ["finding", "a\r\n", "-"]),
        (checked_out("a.c", "a\r\n", "a\n"), ["right", "-", "-"]),
        (checked_out("a.c", "a\r\n", "a\n").to(Ending::Lf), ["finding", "a\n", "-"]),
        (file("a.c", "b\r\n").committed("a\r\n").with_index(), ["finding", "b\n", "a\n"]),
        (file("a.c", "a\n").committed("a\r\n").with_index(), ["finding", "-", "a\n"]),
        // Formats.
        (checked_out("a.sh", "a\r\n", "a\n"), ["finding", "a\n", "-"]),
        (file("a.sh", "a\n").to(Ending::Crlf), ["left alone", "-", "-"]),
        (file("a.bat", "a\r\n"), ["left alone", "-", "-"]),
        (file("a.bin", "a\0\r\n"), ["left alone", "-", "-"]),
        (file("testdata/a", "a\r\n"), ["left alone", "-", "-"]),
        // A patch keeps its own CRLF, and loses a checkout's only under --index and on proof.
        (file("a.patch", CRLF_PATCH), ["left alone", "-", "-"]),
        (file("a.patch", CRLF_PATCH).committed(CRLF_PATCH).with_index(), ["left alone", "-", "-"]),
        (checked_out("a.patch", CRLF_PATCH, PATCH), ["finding", "-", "-"]),
        (checked_out("a.patch", CRLF_PATCH, PATCH).with_index(), ["finding", PATCH, "-"]),
        (file("a.patch", CRLF_PATCH).committed(PATCH).with_index(), ["finding", "-", "-"]),
        (file("a.patch", CRLF_PATCH).staged(PATCH).under_autocrlf().with_index(), ["finding", "-", "-"]),
        // A sealed file is restored only to the bytes that have its hash.
        (checked_out("a", "a\r\n", "a\n").sealed(hash).with_index(), ["finding", "a\n", "-"]),
        (checked_out("a", "b\r\n", "b\n").sealed(hash).with_index(), ["finding", "-", "-"]),
        // Git is about to damage the file, or has damaged its staged copy.
        (file("a.patch", PATCH_OF_CRLF).under(Auto), ["finding", "-", "-"]),
        (file("a.bin", "a\0\r\n").under(Set), ["finding", "-", "-"]),
        (file("a.bin", "a\0\r\n").under(Auto), ["left alone", "-", "-"]),
        (file("a.patch", PATCH_OF_CRLF).staged(PATCH).with_index(), ["finding", "-", PATCH_OF_CRLF]),
    ];
    for (row, (case, expected)) in table.iter().enumerate() {
        assert_eq!(planned(case), *expected, "row {row}");
    }
}
