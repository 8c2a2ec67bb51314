//! Builds the inputs, runs each peer in turn with eol, checks that they agree, and prints ratios.
//!
//! `cargo bench` runs everything; `cargo bench -- GROUP...` runs some of [`GROUPS`]; and
//! `cargo bench -- --record` also writes the figures and the chart into docs/. With `--avx2` the
//! program is pinned to that kernel on a machine that has a faster one.

mod changes;
mod commands;
mod floors;
mod inputs;
mod kernels;
mod measure;
mod record;
mod shapes;
mod trees;

use inputs::Inputs;
use measure::Table;

type Group = fn(&Inputs, &mut Table);

const GROUPS: [(&str, Group); 21] = [
    ("check", trees::check),
    ("start", commands::start_up),
    ("git", trees::in_git),
    ("windows", trees::windows_clone),
    ("since", changes::since),
    ("clean-up", changes::clean_up),
    ("rules", changes::rules),
    ("rewrite", trees::rewrite),
    ("copy", trees::copy),
    ("file", commands::in_place),
    ("streams", commands::streams),
    ("kernels", kernels::run),
    ("cliffs", commands::cliffs),
    ("shipped", commands::shipped),
    ("growth", trees::growth),
    ("memory", trees::memory),
    ("mixed", shapes::mixed),
    ("diff", shapes::diff),
    ("renames", shapes::renames),
    ("protected", shapes::protected),
    ("reports", shapes::reports),
];

fn main() {
    let (flags, wanted): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|word| word.starts_with("--"));
    let names = GROUPS.map(|(name, _)| name);
    assert!(
        wanted.iter().all(|word| names.contains(&word.as_str())),
        "the groups are {names:?}"
    );
    measure::shell(
        "command -v dos2unix rg git python3 && test -x /usr/bin/time || ! echo 'install: dos2unix ripgrep git python3 time' >&2",
    );

    measure::install(flags.iter().any(|flag| flag == "--avx2"));
    let inputs = Inputs::build();
    let mut table = Table::new();
    for (name, group) in GROUPS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            group(&inputs, &mut table);
        }
    }
    if flags.iter().any(|flag| flag == "--record") {
        assert!(wanted.is_empty(), "--record takes a whole run");
        record::write(&inputs, &table);
    }
}
