//! The cause and the remedy that `diagnose` finds.

use eol::Ending;

use super::case::{CRLF_PATCH, PATCH, PATCH_OF_CRLF, file};
use crate::decide::{decide, diagnose};
use crate::model::Remedy::*;
use crate::model::TextAttribute::{Auto, Set};

#[test]
fn each_state_has_its_cause() {
    let checked_out = |path, working, blob| file(path, working).committed(blob).under_autocrlf();
    #[rustfmt::skip]
    let table = [
        (file("a.c", "a\n"), None),
        (file("a.bat", "a\r\n"), None),
        (checked_out("a.c", "a\r\n", "a\n"), None),
        (file("a.c", "a\r\n"), Some(("saved", Convert))),
        (file("a.c", "a\r\n").committed("a\r\n"), Some(("stored", Index))),
        (file("a.c", "a\r\nb\r\n").committed("ab\ncd\n"), Some(("saved", Convert))),
        (file("a.c", "a\n").committed("a\r\n").with_index(), Some(("stored", Index))),
        (file("a.c", "a\r\n").committed("a\r\n").under(Set), Some(("stored-against-attribute", Index))),
        (file("a.c", "a\r\n").committed("a\n"), Some(("earlier-checkout", Index))),
        (checked_out("a.sh", "a\r\n", "a\n"), Some(("checkout", IndexUntilCheckout))),
        (checked_out("a.c", "a\r\n", "a\n").to(Ending::Lf), Some(("checkout", IndexUntilCheckout))),
        (checked_out("a.patch", CRLF_PATCH, PATCH), Some(("checkout", IndexUntilCheckout))),
        (checked_out("testdata/a", "a\r\n", "a\n"), Some(("checkout", IndexUntilCheckout))),
        (file("a.patch", CRLF_PATCH).committed(PATCH), Some(("ambiguous", ByHand))),
        (file("a.patch", PATCH_OF_CRLF).under(Auto), Some(("damaging-rule", Attributes("-text")))),
        (file("a.patch", PATCH_OF_CRLF).staged(PATCH).with_index(), Some(("staged-damage", Index))),
        (checked_out("a.c", "a\r\n", "a\n").to(Ending::Crlf).with_index(), Some(("normalised", IndexUntilCheckout))),
    ];
    for (row, (case, expected)) in table.iter().enumerate() {
        let diagnosis = case.examined(|file| diagnose(file, &decide(file)));
        assert_eq!(
            diagnosis.map(|found| (found.cause.key(), found.remedy)),
            *expected,
            "row {row}"
        );
    }
}
