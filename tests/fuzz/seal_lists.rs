//! The readers of the lists that record files' hashes.

#![no_main]

#[path = "../../src/bin/eol/project/seal_lists.rs"]
mod seal_lists;

use seal_lists::{Entry, ListKind, entries};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for kind in [
        ListKind::Cargo,
        ListKind::Blazor,
        ListKind::Record,
        ListKind::Sums,
        ListKind::Beside,
    ] {
        let found = entries(kind, input).unwrap_or_default();
        assert!(
            found
                .iter()
                .map(|entry| entry.path.len() + entry.hash.len())
                .sum::<usize>()
                <= input.len()
        );
    }
    // Any name comes back from the line that sha256sum would write for it.
    let escape = |byte: &u8| match byte {
        b'\\' => b"\\\\".to_vec(),
        b'\n' => b"\\n".to_vec(),
        b'\r' => b"\\r".to_vec(),
        _ => vec![*byte],
    };
    let hash = "0a".repeat(32);
    let mut line = format!("\\{hash}  ").into_bytes();
    line.extend(input.iter().flat_map(escape));
    let entry = Entry {
        path: input.to_vec(),
        hash: hash.into(),
    };
    assert_eq!(entries(ListKind::Sums, &line), Ok(vec![entry]));
});
