//! The one rule for a CR that no LF follows, on each route: named, walked and piped.

use fastrand::Rng;

use crate::support::{Tree, pick, random_text, rounds, utf16le};

/// What each route makes of `text`: named, walked, and piped with `pipe_flags` in place of a name.
fn by_route(name: &str, pipe_flags: &str, text: &str) -> [String; 3] {
    let in_place = |path: &str| {
        let tree = Tree::new().with(name, text);
        tree.eol(&format!("--to lf {path}")).exits(0);
        tree.eol(&format!("--check --to lf {path}")).exits(0);
        tree.read(name)
    };
    let piped = Tree::new()
        .pipe(&format!("--to lf {pipe_flags}"), text)
        .exits(0);
    [in_place(name), in_place("."), piped.0.stdout].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn what_the_text_itself_settles_is_the_same_on_every_route() {
    for (name, pipe_flags, text, expected) in [
        ("f", "", "a\r\r\nb\r\r\n", "a\nb\n"),
        ("f", "", "Hi,\n\nx\r\r\nbye\n", "Hi,\n\nx\nbye\n"),
        ("f", "", "boot\n\rok\n\r\n\rup\n\r\r", "boot\nok\n\nup\n"),
        ("f", "", "a\r\rb\r", "a\n\nb\n"),
        (
            "f",
            "",
            "#!/bin/sh\r\r\nsed \"s/\r$//\"\r\n",
            "#!/bin/sh\nsed \"s/\r$//\"\n",
        ),
        ("f", "", "#!/bin/sh\rtrue\r", "#!/bin/sh\ntrue\n"),
        ("f", "", "\x1B[32m10%\r99%\r\n", "\x1B[32m10%\r99%\n"),
        (
            "f",
            "",
            "title\rin \x1B$B\rend\r",
            "title\nin \x1B$B\nend\n",
        ),
        (
            "f.csv",
            "--csv",
            "id,note\r\n1,a\rb\r\n",
            "id,note\n1,a\rb\n",
        ),
        (
            "f.csv",
            "--csv",
            "id,note\r1,\"a\nb\"\r",
            "id,note\n1,\"a\nb\"\n",
        ),
    ] {
        assert_eq!(by_route(name, pipe_flags, text), [expected; 3], "{text:?}");
    }
}

#[test]
fn a_name_can_say_that_crs_are_data() {
    for (names, expected) in [
        ("a.sh Makefile a.py build.log", "1\r2\nIcon\n"),
        (".gitignore .dockerignore a.vim .vimrc", "1\r2\nIcon\r\r\n"),
    ] {
        for name in names.split(' ') {
            let as_name = format!("--stdin-filename {name}");
            assert_eq!(
                by_route(name, &as_name, "1\r2\r\nIcon\r\r\n"),
                [expected; 3],
                "{name}"
            );
            assert_eq!(by_route(name, &as_name, "1\r2\r"), ["1\n2\n"; 3], "{name}");
        }
    }
}

#[test]
fn in_text_of_no_known_kind_only_a_walk_keeps_a_cr_and_each_route_says_so() {
    let text = "one\nline\r\ntwo\rthree";
    let [broken, kept] = ["one\nline\ntwo\nthree", "one\nline\ntwo\rthree"];
    assert_eq!(by_route("f", "", text), [broken, kept, broken]);
    let tree = Tree::new().with("f", text);
    tree.eol("-n .").says("kept 1 lone CR");
    tree.eol("-n f").says("1 lone CR becomes a line break");
    tree.pipe("", text).says("1 lone CR becomes a line break");
    tree.pipe("", "\x1B1\r2\n").says("kept 1 lone CR");
}

#[test]
fn a_pipe_equals_a_named_file_and_a_second_run_changes_nothing() {
    const PIECES: &[&str] = &[
        "a",
        "b",
        "\n",
        "\r\n",
        "\r",
        "\r",
        "\r\r\n",
        "\n\r",
        "\n\r\r",
        "\x1B[0m",
        ",",
        ",\"x\ry\n\",",
    ];
    let mut random = Rng::with_seed(36);
    for _ in 0..rounds(300) {
        let text = pick(&mut random, &["", "", "#!/bin/sh"]).to_owned()
            + &random_text(&mut random, PIECES, 8);
        let flags = [
            &["--to lf", "--to crlf", "--to dominant"][..],
            &["", "", "--csv"],
            &["", "", "--final-newline"],
        ]
        .map(|choices| pick(&mut random, choices))
        .join(" ");
        let bytes = match random.u8(..5) {
            0 => utf16le(&format!("\u{FEFF}{text}")),
            _ => text.clone().into(),
        };
        let what = format!("{flags} on {text:?}");
        // A script would otherwise be kept from CRLF.
        let flags = format!("--no-sync --no-rules {flags}");
        let tree = Tree::new().with_each("named walked/f", &bytes);
        let piped = tree.pipe(&flags, &bytes).exits(0);
        let run = tree.eol(&format!("{flags} named walked")).exits(0);
        let [named, walked] = ["named", "walked/f"].map(|path| tree.read(path));
        assert_eq!(named, piped.0.stdout, "{what}");
        let has_breaks =
            piped.err().contains("line break; ") || piped.err().contains("line breaks; ");
        // Such breaks may make CR the dominant ending, and then nothing happens to them.
        if !flags.contains("dominant") {
            assert_eq!(named != walked, has_breaks, "{what}: {}", run.err());
        }

        assert_eq!(tree.pipe(&flags, &named).0.stdout, named, "{what}");
        tree.eol(&format!("{flags} named walked")).exits(0);
        assert_eq!(
            [tree.read("named"), tree.read("walked/f")],
            [named, walked],
            "{what}"
        );
    }
}
