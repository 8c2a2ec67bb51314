//! The dos2unix front end against the installed dos2unix 7.4: seeded contents crossed with options.

use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use fastrand::Rng;

use crate::support::{Run, Tree, pick, random_text, requires_command, rounds, utf16be, utf16le};

const TOOLS: [&str; 4] = ["dos2unix", "unix2dos", "mac2unix", "unix2mac"];
const OPTIONS: &[&str] = &[
    "-ascii",
    "-7",
    "-iso",
    "-437",
    "-850",
    "-860",
    "-863",
    "-865",
    "-1252",
    "-c ascii",
    "-c 7bit",
    "--convmode iso",
    "-c mac",
    "-l",
    "--newline",
    "-b",
    "--keep-bom",
    "-m",
    "--add-bom",
    "-r",
    "--remove-bom",
    "-u",
    "-u",
    "--keep-utf16",
    "-ul",
    "-ub",
    "--assume-utf16le",
    "--assume-utf16be",
    "-f",
    "-f",
    "--force",
    "-s",
    "--safe",
    "-k",
    "--keepdate",
    "-q",
    "--quiet",
    "-v",
    "-v",
    "--verbose",
    "-F",
    "--follow-symlink",
    "-R",
    "--replace-symlink",
    "-S",
    "--skip-symlink",
    "--allow-chown",
    "--no-allow-chown",
];
const INPUTS: &[&str] = &[
    "a", "a", "a", "b", "./b", "link", "dangling", "dir", "missing", "dirlink",
];
const OUTPUTS: &[&str] = &["new", "new", "a", "b", "link", "dangling", "missing/new"];

fn requires_dos2unix() -> bool {
    requires_command("dos2unix 7.4", "dos2unix -V | grep '^dos2unix 7\\.4'")
}

fn content(random: &mut Rng) -> Vec<u8> {
    let mut pieces = vec![
        "\r",
        "\n",
        "\r\n",
        "\r\n",
        "a",
        "é",
        "č",
        "😀",
        "\t",
        "\x0C",
        "\x7F",
        "a longer stretch of text",
    ];
    pieces.extend(
        (random.u8(..4) == 0).then(|| pick(random, &["\0", "\x01", "\x0B", "\x1A", "\x1B"])),
    );
    let text = random_text(random, &pieces, 30);
    match random.u8(..12) {
        0 => utf16le(&format!("\u{FEFF}{text}")),
        1 => utf16be(&format!("\u{FEFF}{text}")),
        2 => utf16le(&text),
        3 => [
            utf16le(&format!("\u{FEFF}{text}")),
            vec![0, random.u8(0xD8..0xE0)],
            utf16le(&text),
        ]
        .concat(),
        4 => format!("\u{FEFF}{text}").into(),
        5 => [b"\x84\x31\x95\x33", text.as_bytes()].concat(),
        6 => text
            .bytes()
            .map(|byte| if byte > 0x7F { random.u8(0x80..) } else { byte })
            .collect(),
        _ => text.into(),
    }
}

fn arguments(random: &mut Rng) -> String {
    let mut words = Vec::new();
    for group in 0..random.usize(1..4) {
        words.extend((0..random.usize(..4)).map(|_| pick(random, OPTIONS).to_owned()));
        let info = format!(
            "{}{}",
            pick(random, &["-i", "--info="]),
            random_text(random, &["0", "d", "u", "m", "b", "t", "c", "h", "p"], 3)
        );
        words.push(match random.u8(..10) {
            0 | 1 if group == 0 => return words.join(" "),
            2 if group == 0 => return words.join(" ") + " " + &info,
            3 | 4 => {
                format!(
                    "{} {} {}",
                    pick(random, &["-n", "--newfile"]),
                    pick(random, INPUTS),
                    pick(random, OUTPUTS)
                )
            }
            5 => format!(
                "-o {info} {} {}",
                pick(random, INPUTS),
                pick(random, INPUTS)
            ),
            _ => format!(
                "{} {}",
                pick(random, &["-o", "--oldfile"]),
                pick(random, INPUTS)
            ),
        });
    }
    words.join(" ")
        + pick(
            random,
            &[
                "", "", "", "", "", "", "", "", "", " -c", " -c odd", " -ix", " -n a",
            ],
        )
}

/// Each name with its content, its mode, and whether it still has the old time stamp.
fn state(tree: &Tree) -> Vec<(String, String, u32, bool)> {
    let describe = |name: String| {
        let meta = tree.meta(&name);
        let content = if meta.is_file() {
            tree.read(&name).escape_ascii().to_string()
        } else {
            String::new()
        };
        (name, content, meta.mode(), meta.mtime() == 1_000_000_000)
    };
    tree.names().into_iter().map(describe).collect()
}

fn run(
    tool: &str,
    is_ours: bool,
    arguments: &str,
    contents: &[Vec<u8>; 3],
    mode: u32,
) -> (Run, Tree) {
    let tree = Tree::new()
        .with("a", &contents[0])
        .with("b", &contents[1])
        .with("dir/x", "");
    for name in ["a", "b"] {
        tree.age(name);
        std::fs::set_permissions(tree.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    for (target, name) in [("b", "link"), ("nowhere", "dangling"), ("dir", "dirlink")] {
        symlink(target, tree.path(name)).unwrap();
    }
    let command = match is_ours {
        true => tree.eol_command(&format!("--as {tool} {arguments}")),
        false => tree.command([tool].into_iter().chain(arguments.split_whitespace())),
    };
    (Run::of(command, &contents[2]), tree)
}

/// Compares one case. Returns the row of the table in docs/dos2unix.md that it falls under, if any.
fn compare(seed: u64) -> Option<&'static str> {
    let mut random = Rng::with_seed(seed);
    let (tool, arguments) = (pick(&mut random, &TOOLS), arguments(&mut random));
    let contents = [(); 3].map(|()| content(&mut random));
    let mode = [0o644, 0o600, 0o777, 0o444][random.usize(..4)];
    let [(ours, our_tree), (theirs, their_tree)] =
        [true, false].map(|is_ours| run(tool, is_ours, &arguments, &contents, mode));
    let case = format!(
        "seed {seed}: {tool} {arguments}\n{:#?}\nours: {}theirs: {}",
        contents
            .each_ref()
            .map(|bytes| bytes.escape_ascii().to_string()),
        ours.err(),
        theirs.err()
    );

    if theirs.err().contains("can not read from input file")
        || contents.iter().any(|bytes| is_like_a_short_mark(bytes))
    {
        return Some("a few bytes that start like a BOM");
    }
    if theirs
        .err()
        .split_once("Missing low surrogate")
        .is_some_and(|(_, later)| later.contains("Invalid surrogate"))
    {
        return Some("the files after a lone high surrogate");
    }
    // From 7.5.3 on, malformed UTF-16 is no error under `-q`, as newer_tools.rs shows.
    let is_quiet = arguments
        .split(' ')
        .any(|word| word == "-q" || word == "--quiet");
    if !(is_quiet && theirs.err().contains("Invalid surrogate")) {
        assert_eq!(ours.0.status.code(), theirs.0.status.code(), "{case}");
    }
    let has_odd_byte = arguments.contains("-u") || arguments.contains("-utf16");
    if ours.err().contains("ends within a character")
        || (has_odd_byte && is_one_byte_longer(&ours, &our_tree, &theirs, &their_tree))
    {
        return Some("half a character at the end");
    }
    assert_eq!(state(&our_tree), state(&their_tree), "{case}");
    // dos2unix names the line of the unit after a lone high surrogate.
    let messages = |run: &Run| match run.err() {
        text if text.contains("Missing low surrogate") => {
            text.replace(|c: char| c.is_ascii_digit(), "")
        }
        text => text,
    };
    assert_eq!(messages(&ours), messages(&theirs), "{case}");
    if ours.0.stdout == theirs.0.stdout {
        return None;
    }
    let (same, rest) = ours
        .0
        .stdout
        .split_at(theirs.0.stdout.len().min(ours.0.stdout.len()));
    let is_loud = run(tool, false, &format!("{arguments} -v"), &contents, mode)
        .0
        .err()
        .contains("file stdin");
    assert!(
        is_loud && same == theirs.0.stdout && contents[2].ends_with(rest),
        "{case}\n{:?}\n{:?}",
        ours.out(),
        theirs.out()
    );
    Some("a stream is cut short")
}

fn is_like_a_short_mark(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [0xFF | 0xFE | 0xEF | 0x84] | [0xFF | 0xFE | 0xEF | 0x84, ..=0xFD] | [0x84, 0x31, 0x95]
    )
}

/// Whether an output of ours is theirs and the odd byte that they dropped.
fn is_one_byte_longer(ours: &Run, our_tree: &Tree, theirs: &Run, their_tree: &Tree) -> bool {
    let is_longer =
        |ours: &[u8], theirs: &[u8]| ours.len() % 2 == 1 && ours[..ours.len() - 1] == *theirs;
    let is_in_both =
        |name: &String| our_tree.path(name).is_file() && their_tree.path(name).is_file();
    is_longer(&ours.0.stdout, &theirs.0.stdout)
        || our_tree
            .names()
            .into_iter()
            .filter(is_in_both)
            .any(|name| is_longer(&our_tree.read(&name), &their_tree.read(&name)))
}

#[test]
fn random_cases_differ_only_as_the_table_says() {
    if requires_dos2unix() {
        let cases = if std::env::var_os("EOL_TEST_ALL").is_some() {
            6000
        } else {
            u64::from(rounds(400))
        };
        let mut rows = std::collections::BTreeMap::<_, u64>::new();
        (0..cases).for_each(|seed| *rows.entry(compare(seed)).or_default() += 1);
        println!("{rows:#?}");
        assert!(rows[&None] > cases * 5 / 6, "{rows:#?}");
    }
}

#[test]
fn all_256_bytes_of_each_code_page_each_way() {
    if requires_dos2unix() {
        let (tree, bytes): (_, Vec<u8>) = (Tree::new(), (0..=255).collect());
        for tool in TOOLS {
            for page in [
                "-7", "-iso", "-437", "-850", "-860", "-863", "-865", "-1252",
            ] {
                let expected = Run::of(tree.command([tool, "-f", page]), &bytes)
                    .exits(0)
                    .0
                    .stdout;
                tree.pipe(&format!("--as {tool} -f {page}"), &bytes)
                    .exits(0)
                    .prints(expected);
            }
        }
    }
}
