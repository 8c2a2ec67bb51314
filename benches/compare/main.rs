//! Builds the inputs, runs each peer in turn with eol, checks that they agree, and prints ratios.
//!
//! `cargo bench` runs everything; `cargo bench -- GROUP...` runs some of [`GROUPS`]; and
//! `cargo bench -- --record` also writes the figures and the chart into docs/.

mod commands;
mod inputs;
mod kernels;
mod measure;
mod record;
mod trees;

use inputs::Inputs;
use measure::Table;

type Group = fn(&Inputs, &mut Table);

const GROUPS: [(&str, Group); 9] = [
    ("kernels", kernels::run),
    ("streams", commands::streams),
    ("file", commands::in_place),
    ("start", commands::start_up),
    ("cliffs", commands::cliffs),
    ("check", trees::check),
    ("rewrite", trees::rewrite),
    ("growth", trees::growth),
    ("memory", trees::memory),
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
        "command -v dos2unix rg python3 && test -x /usr/bin/time || ! echo 'install: dos2unix ripgrep python3 time' >&2",
    );

    measure::install();
    let (inputs, mut table) = (Inputs::build(), Table::new());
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
