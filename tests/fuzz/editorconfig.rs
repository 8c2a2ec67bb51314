//! The reader of `.editorconfig` and the matcher of its headers, which must neither fail nor hang.

#![no_main]

#[path = "../../src/bin/eol/project/editorconfig/glob.rs"]
mod glob;
#[path = "../../src/bin/eol/project/editorconfig/lines.rs"]
mod lines;

use glob::SectionGlob;
use lines::Line;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // The first line is a path, and the rest is the file.
    let mut parts = input.splitn(2, |&byte| byte == b'\n');
    let path = [b"/", parts.next().unwrap_or_default()].concat();
    for (_, line) in lines::lines(parts.next().unwrap_or_default()) {
        match line {
            Line::Header(header) => _ = SectionGlob::new(header).matches(&path),
            Line::Pair { key, value } => assert!(!key.contains(&b'\n') && !value.contains(&b'\n')),
            Line::Invalid => {}
        }
    }
    // A header that spells the path out, with every byte escaped, matches that and nothing longer.
    let escaped = path[1..].iter().flat_map(|&byte| [b'\\', byte]);
    let glob = SectionGlob::new(&[b'/'].into_iter().chain(escaped).collect::<Vec<_>>());
    assert!(glob.matches(&path) && !glob.matches(&[&path[..], b"x"].concat()));
});
