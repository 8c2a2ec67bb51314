//! The table of docs/git.md: what `--check` finds in each state of a file, and what `--fix` does.

use eol::Ending;

use super::case::{CRLF_PATCH, Case, PATCH, PATCH_OF_CRLF, file};
use crate::model::TextAttribute::{Auto, Set};
use crate::model::{Answer, Edit, LinePlace};

/// Whether the check fails, the cause, the new working file, the new staged copy, and the line.
/// `-` is none.
fn row(case: &Case) -> [String; 5] {
    let [check, fix] = case.verdicts();
    let [working, staged] = case.working_and_staged();
    let result = |edit: Option<&Edit>, text: Option<&str>| {
        Some(String::from_utf8(edit?.apply(text?.as_bytes()).unwrap()).unwrap())
    };
    let repair = fix.repair.as_ref();
    let line = repair
        .and_then(|repair| repair.line.as_ref())
        .map(|line| match line.place {
            LinePlace::Private => format!("private: {}", line.text),
            LinePlace::Project(_) => line.text.clone(),
        });
    [
        Some(
            if check.plan.change().is_some() {
                "fails"
            } else {
                "passes"
            }
            .to_owned(),
        ),
        check.repair.map(|repair| repair.cause.key().to_owned()),
        result(fix.plan.edit.as_ref(), working),
        result(repair.and_then(|repair| repair.staged.as_ref()), staged),
        line,
    ]
    .map(|cell| cell.unwrap_or("-".to_owned()))
}

#[track_caller]
fn assert_table(table: &[(Case, [&str; 5])]) {
    for (number, (case, expected)) in table.iter().enumerate() {
        assert_eq!(row(case), *expected, "row {number}");
    }
}

const RIGHT: [&str; 5] = ["passes", "-", "-", "-", "-"];
const QUESTION: [&str; 5] = ["fails", "ambiguous", "-", "-", "-"];

/// A committed file in a clone with core.autocrlf=true.
fn cloned(path: &'static str, working: &'static str, blob: &'static str) -> Case {
    file(path, working).committed(blob).under_autocrlf()
}

#[test]
#[rustfmt::skip]
fn text() {
    assert_table(&[
        (file("a.c", "a\n"), RIGHT),
        (cloned("a.c", "a\r\n", "a\n"), RIGHT),
        (file("a.c", "a\n").committed("a\r\n"), RIGHT),
        (file("a.c", "a\r\n"), ["fails", "saved", "a\n", "-", "-"]),
        (file("a.c", "a\r\n").committed("a\n"), ["fails", "saved", "a\n", "-", "-"]),
        (cloned("a.c", "a\r\nb\n", "a\n"), ["fails", "saved", "a\nb\n", "-", "-"]),
        (cloned("a.c", "a\r\n", "a\n").to(Ending::Lf), ["fails", "checkout", "a\n", "-", "-"]),
        (cloned("a.c", "a\n", "a\n").to(Ending::Crlf), ["fails", "saved", "a\r\n", "-", "-"]),
        (cloned("a.c", "b\r\n", "a\r\n"), ["fails", "stored", "b\n", "a\n", "-"]),
        (file("a.c", "a\r\n").committed("a\r\n").under_crlf_rule().under(Set), ["fails", "stored", "-", "a\n", "-"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn scripts() {
    let line = "/a.sh text=auto eol=lf";
    let private = "private: /a.sh text=auto eol=lf";
    assert_table(&[
        (cloned("a.sh", "a\n", "a\n"), RIGHT),
        (file("a.sh", "a\r\n").committed("a\r\n"), ["fails", "stored", "a\n", "a\n", "-"]),
        (cloned("a.sh", "a\r\n", "a\n"), ["fails", "checkout", "a\n", "-", private]),
        (cloned("a.sh", "a\r\n", "a\r\n"), ["fails", "stored", "a\n", "a\n", private]),
        (file("a.sh", "a\r\n").committed("a\n").under_crlf_rule(), ["fails", "checkout", "a\n", "-", line]),
        (file("a.sh", "a\n").staged("a\n").under_crlf_rule(), ["fails", "damaging-rule", "-", "-", line]),
    ]);
}

#[test]
#[rustfmt::skip]
fn protected_files() {
    // The MD5 of "a\n".
    let hash = "60b725f10c9c85c70d97880dfe8191b3";
    let flipped = || file("a.patch", CRLF_PATCH).committed(PATCH);
    assert_table(&[
        (file("a.patch", CRLF_PATCH).committed(CRLF_PATCH), RIGHT),
        (cloned("a.bat", "a\r\n", "a\n"), RIGHT),
        (file("a.patch", CRLF_PATCH).committed(PATCH).under_crlf_rule(), RIGHT),
        (file("a.bin", "a\0\r\n").under(Auto), RIGHT),
        // With proof.
        (cloned("a.patch", CRLF_PATCH, PATCH), ["fails", "checkout", PATCH, "-", "-"]),
        (cloned("a", "a\r\n", "a\n").sealed(hash), ["fails", "checkout", "a\n", "-", "-"]),
        (cloned("a.bin", "\0\r\n", "\0\n").under(Set), ["fails", "checkout", "\0\n", "-", "/a.bin -text"]),
        // Without.
        (flipped(), QUESTION),
        (file("a.patch", CRLF_PATCH).staged(PATCH).under_autocrlf(), QUESTION),
        (cloned("a", "b\r\n", "b\n").sealed(hash), QUESTION),
        (flipped().answered(Answer::Git), ["fails", "ambiguous", PATCH, "-", "-"]),
        (flipped().answered(Answer::Disk), ["fails", "ambiguous", "-", CRLF_PATCH, "/a.patch -text"]),
        // Git is about to damage it, or has damaged its staged copy.
        (file("a.patch", PATCH_OF_CRLF).under(Auto), ["fails", "damaging-rule", "-", "-", "/a.patch -text"]),
        (file("a.bin", "a\0\r\n").under(Set), ["fails", "damaging-rule", "-", "-", "/a.bin -text"]),
        (file("a.patch", PATCH_OF_CRLF).staged(PATCH).under_autocrlf(), ["fails", "damaging-rule", "-", PATCH_OF_CRLF, "/a.patch -text"]),
    ]);
}

#[test]
#[rustfmt::skip]
fn test_data() {
    let restored = |text| ["passes", "checkout", text, "-", "-"];
    assert_table(&[
        (file("testdata/a", "a\r\n").committed("a\r\n"), RIGHT),
        (cloned("testdata/a", "a\r\n", "a\n"), restored("a\n")),
        (cloned("a.min.js", "a\r\n", "a\n"), restored("a\n")),
        (cloned("a.js.map", "{}\r\n", "{}\n"), restored("{}\n")),
        (cloned("testdata/a.eml", "a\r\n", "a\n"), restored("a\n")),
        (cloned("testdata/a.patch", CRLF_PATCH, PATCH), restored(PATCH)),
        (cloned("testdata/a.pdf", "%PDF-1.4\r\n", "%PDF-1.4\n"), restored("%PDF-1.4\n")),
        (cloned("testdata/a", "a\r\nb\r\n", "a\n"), ["passes", "ambiguous", "-", "-", "-"]),
    ]);
}
