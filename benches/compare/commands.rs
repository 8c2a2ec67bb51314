//! The program on one file or stream.

use std::fs;
use std::process::Stdio;

use crate::inputs::{Inputs, repeat_to};
use crate::measure::Goal::{Faster, Within};
use crate::measure::{EOL, Table, command, in_turn, scripts_in_turn, seconds, shell, timed};

fn assert_same_output(ours: &str, theirs: &str) {
    shell(&format!("cmp <({ours}) <({theirs})"));
}

pub fn streams(inputs: &Inputs, table: &mut Table) {
    let lf = inputs.in_memory("lf.txt");
    let crlf = inputs.in_memory("crlf.txt");
    let [ours, stand_in, theirs, cat] = ["$EOL --to lf", "$EOL --as dos2unix", "dos2unix", "cat"]
        .map(|tool| format!("{tool} <{crlf}"));
    assert_same_output(&ours, &theirs);
    assert_same_output(&stand_in, &theirs);
    let [own, cat] = scripts_in_turn(31, [&ours, &cat]);
    table.times("standard input to LF", own, "cat", cat, Within(1.3));
    let [ours, stand_in, theirs] = scripts_in_turn(5, [&ours, &stand_in, &theirs]);
    table.times(
        "standard input to LF",
        ours,
        "dos2unix",
        theirs,
        Faster(30.0),
    );
    table.times(
        "the same, `--as dos2unix`",
        stand_in,
        "dos2unix",
        theirs,
        Faster(20.0),
    );

    let [ours, theirs] = ["$EOL --to crlf", "unix2dos"].map(|tool| format!("{tool} <{lf}"));
    assert_same_output(&ours, &theirs);
    let [ours, theirs] = scripts_in_turn(5, [&ours, &theirs]);
    table.times(
        "standard input to CRLF",
        ours,
        "unix2dos",
        theirs,
        Faster(25.0),
    );

    let [ours, cat] = ["$EOL", "cat"].map(|tool| format!("cat {crlf} | {tool} | cat"));
    assert_same_output(&ours, &format!("cat {lf}"));
    let [ours, cat] = scripts_in_turn(31, [&ours, &cat]);
    table.times("between two pipes", ours, "cat", cat, Within(1.05));
}

pub fn in_place(inputs: &Inputs, table: &mut Table) {
    let [lf, crlf, work] = ["lf.txt", "crlf.txt", "work.txt"].map(|name| inputs.in_memory(name));
    let copy = format!("cat {work} >{work}.new && mv {work}.new {work}");
    let scripts = [
        format!("$EOL -q --to lf {work}"),
        copy,
        format!("dos2unix -q {work}"),
    ];
    let [ours, cat, theirs] = in_turn(9, |who| {
        fs::copy(&crlf, &work).unwrap();
        let time = timed(&scripts[who]);
        shell(&format!(
            "cmp {work} {}; rm {work}",
            if who == 1 { &crlf } else { &lf }
        ));
        time
    });
    table.times(
        "one large file in place",
        ours,
        "cat and mv",
        cat,
        Within(1.0),
    );
    table.times(
        "one large file in place",
        ours,
        "dos2unix",
        theirs,
        Faster(8.0),
    );
}

/// The time that each of two command lines takes to convert a file of 4 KB at `path`.
fn small_file_times(path: &str, lines: [&[&str]; 2]) -> [f64; 2] {
    in_turn(1001, |who| {
        let _ = fs::remove_file(path);
        fs::write(path, "a small file\r\n".repeat(290)).unwrap();
        let mut command = command(lines[who][0]);
        command
            .args(&lines[who][1..])
            .arg(path)
            .stderr(Stdio::null());
        let time = seconds(|| assert!(command.status().unwrap().success()));
        assert_eq!(
            fs::read_to_string(path).unwrap(),
            "a small file\n".repeat(290)
        );
        time
    })
}

pub fn start_up(inputs: &Inputs, table: &mut Table) {
    let theirs = ["/usr/bin/dos2unix"];
    for (work, flags, goal) in [
        ("one 4 KB file", ["--to", "lf"], 1.3),
        ("the same, `--as dos2unix`", ["--as", "dos2unix"], 1.0),
    ] {
        let [ours, peer] = small_file_times(
            &inputs.in_memory("small.txt"),
            [&[EOL, flags[0], flags[1]], &theirs],
        );
        table.times(work, ours, "dos2unix", peer, Within(goal));
    }
    let [ours, peer] = small_file_times(
        &inputs.on_disk("small.txt"),
        [&[EOL, "--to", "lf", "--no-sync"], &theirs],
    );
    table.times(
        "one 4 KB file on disk, `--no-sync`",
        ours,
        "dos2unix",
        peer,
        Within(1.3),
    );
}

/// The shipped program against the one that `cargo build --release` makes, within the noise.
pub fn shipped(inputs: &Inputs, table: &mut Table) {
    let root = concat!(env!("CARGO_TARGET_TMPDIR"), "/plain");
    shell(&format!(
        "{} install --quiet --locked --force --path . --root {root}",
        env!("CARGO")
    ));
    let plain = format!("{root}/bin/eol");
    let [ours, peer] = small_file_times(
        &inputs.in_memory("small.txt"),
        [&[EOL, "--to", "lf"], &[&plain, "--to", "lf"]],
    );
    table.times(
        "shipped: one 4 KB file",
        ours,
        "plain build",
        peer,
        Within(1.05),
    );
    let jobs = [
        (
            "check a tree",
            format!("--check -q {}", inputs.in_memory("tree")),
        ),
        (
            "standard input",
            format!("<{}", inputs.in_memory("crlf.txt")),
        ),
    ];
    for (work, arguments) in jobs {
        let [ours, peer] = scripts_in_turn(
            41,
            [
                &format!("$EOL {arguments}"),
                &format!("{plain} {arguments}"),
            ],
        );
        table.times(
            &format!("shipped: {work}"),
            ours,
            "plain build",
            peer,
            Within(1.05),
        );
    }
}

/// Inputs that could knock a converter off its fast path.
pub fn cliffs(inputs: &Inputs, table: &mut Table) {
    const LEN: usize = 64_000_000;
    let source = repeat_to(&inputs.text, LEN);
    let mut random = fastrand::Rng::with_seed(1);
    let mut each_line = |rewrite: &dyn Fn(&str, &mut fastrand::Rng) -> String| {
        repeat_to(
            &source
                .lines()
                .take(500_000)
                .map(|line| rewrite(line, &mut random))
                .collect::<String>(),
            LEN,
        )
    };
    let mixed = each_line(&|line, random| line.to_owned() + ["\n", "\r\n"][random.usize(..2)]);
    let cjk = each_line(&|line, random| {
        (0..line.len() / 3)
            .map(|_| random.char('\u{4E00}'..'\u{9FFF}'))
            .collect::<String>()
            + "\r\n"
    });
    let csv = each_line(&|line, _| {
        line.replace('"', "\"\"")
            .split_whitespace()
            .map(|cell| format!("\"{cell}\","))
            .collect::<String>()
            + "1\r\n"
    });
    let crlf = source.replace('\n', "\r\n");
    let latin1 = crlf
        .bytes()
        .map(|byte| if byte == b'e' { 0xE9 } else { byte })
        .collect();
    let utf16 = |text: &str| {
        "\u{FEFF}"
            .encode_utf16()
            .chain(text.encode_utf16())
            .take(LEN / 2)
            .flat_map(u16::to_le_bytes)
            .collect()
    };

    let cases: [(&str, Vec<u8>, &str, &str); 8] = [
        ("nothing but endings", "\r\n".repeat(LEN / 2).into(), "", ""),
        (
            "1 MB lines",
            ("x".repeat(1_000_000) + "\r\n")
                .repeat(LEN / 1_000_000)
                .into(),
            "",
            "",
        ),
        ("mixed endings", mixed.into(), "", ""),
        ("CJK text", cjk.into(), "", ""),
        ("Latin-1", latin1, "", ""),
        ("UTF-16", utf16(&crlf), "", "-u -b"),
        ("UTF-16 to UTF-8", utf16(&crlf), "--to-utf8", ""),
        ("quoted CSV", csv.into(), "--csv", ""),
    ];
    let path = inputs.in_memory("cliff");
    for (name, bytes, our_flags, their_flags) in cases {
        fs::write(&path, bytes).unwrap();
        let ours = format!("$EOL {our_flags} <{path}");
        let theirs = format!("dos2unix {their_flags} <{path}");
        assert_same_output(&ours, &theirs);
        let [ours, theirs] = scripts_in_turn(5, [&ours, &theirs]);
        table.times(
            &format!("64 MB of {name}"),
            ours,
            "dos2unix",
            theirs,
            Faster(5.0),
        );
    }
    fs::remove_file(path).unwrap();
}
