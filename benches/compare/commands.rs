//! The program on one file or stream.

use std::fs;
use std::process::{Command, Stdio};

use crate::inputs::{Inputs, repeat_to};
use crate::measure::Goal::{Faster, Within};
use crate::measure::{EOL, Table, in_turn, scripts_in_turn, seconds, shell, timed};

fn assert_same_output(ours: &str, theirs: &str) {
    shell(&format!("cmp <({ours}) <({theirs})"));
}

pub fn streams(inputs: &Inputs, table: &mut Table) {
    let (lf, crlf) = (inputs.in_memory("lf.txt"), inputs.in_memory("crlf.txt"));
    let [ours, stand_in, theirs, cat] = ["$EOL --to lf", "$EOL --as dos2unix", "dos2unix", "cat"]
        .map(|tool| format!("{tool} <{crlf}"));
    assert_same_output(&ours, &theirs);
    assert_same_output(&stand_in, &theirs);
    let [ours, stand_in, theirs, cat] = scripts_in_turn(9, [&ours, &stand_in, &theirs, &cat]);
    table.times(
        "standard input to LF",
        ours,
        "dos2unix",
        theirs,
        Faster(30.0),
    );
    table.times("standard input to LF", ours, "cat", cat, Within(2.0));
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
    table.times("between two pipes", ours, "cat", cat, Faster(1.5));
}

pub fn in_place(inputs: &Inputs, table: &mut Table) {
    let [lf, crlf, work] = ["lf.txt", "crlf.txt", "work.txt"].map(|name| inputs.in_memory(name));
    let [ours, theirs] = in_turn(7, |who| {
        fs::copy(&crlf, &work).unwrap();
        let time = timed(&format!("{} -q {work}", ["$EOL --to lf", "dos2unix"][who]));
        shell(&format!("cmp {work} {lf}; rm {work}"));
        time
    });
    table.times(
        "one file in place, on tmpfs",
        ours,
        "dos2unix",
        theirs,
        Faster(8.0),
    );
}

pub fn start_up(inputs: &Inputs, table: &mut Table) {
    let path = inputs.on_disk("small.txt");
    let [ours, theirs] = in_turn(1001, |who| {
        let _ = fs::remove_file(&path);
        fs::write(&path, "a small file\r\n".repeat(50)).unwrap();
        let mut command = Command::new([EOL, "/usr/bin/dos2unix"][who]);
        command
            .args([&["--to", "lf", "--no-sync"][..], &[]][who])
            .arg(&path)
            .stderr(Stdio::null());
        // Cargo sets this, and it sends both programs on a search for their libraries.
        command.env_remove("LD_LIBRARY_PATH");
        let time = seconds(|| assert!(command.status().unwrap().success()));
        assert_eq!(
            fs::read_to_string(&path).unwrap(),
            "a small file\n".repeat(50)
        );
        time
    });
    table.times(
        "one small file, `--no-sync`",
        ours,
        "dos2unix",
        theirs,
        Within(1.5),
    );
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
        ("UTF-16 to UTF-8", utf16(&crlf), "--to-utf8", "-b"),
        ("quoted CSV", csv.into(), "--csv", ""),
    ];
    let path = inputs.in_memory("cliff");
    for (name, bytes, our_flags, their_flags) in cases {
        fs::write(&path, bytes).unwrap();
        let (ours, theirs) = (
            format!("$EOL {our_flags} <{path}"),
            format!("dos2unix {their_flags} <{path}"),
        );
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
