//! The reader of `GIT_CONFIG_PARAMETERS`.

#![no_main]

#[path = "../../src/bin/eol/project/git/parameters.rs"]
mod parameters;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = parameters::parse(input);
    // Any value comes back from the way that git quotes it.
    let escape = |&byte: &u8| {
        if b"'!".contains(&byte) {
            vec![b'\'', b'\\', byte, b'\'']
        } else {
            vec![byte]
        }
    };
    let text = [
        b"'a.b'='",
        &input.iter().flat_map(escape).collect::<Vec<_>>()[..],
        b"'",
    ]
    .concat();
    assert_eq!(
        parameters::parse(&text),
        Some(vec![(b"a.b".to_vec(), Some(input.to_vec()))])
    );
});
