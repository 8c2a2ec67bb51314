//! Advice works when it is followed.

use crate::metadata::as_nobody;
use crate::support::{Tree, command_in, requires_command, requires_root, utf16le};

#[test]
fn each_flag_that_a_message_names_makes_its_problem_go() {
    let wide = utf16le("a\r\n");
    let odd = [utf16le("\u{FEFF}a\r\n"), vec![b'x']].concat();

    /// A file, the arguments that get a message, the advice in that, and what following it gives.
    type Case<'a> = (&'a str, &'a [u8], &'a str, &'a str, &'a [u8]);
    let cases: [Case; 11] = [
        ("f", b"\0\r\n", "f", "--force", b"\0\n"),
        (
            "f",
            &odd,
            ".",
            "--force",
            &[&utf16le("\u{FEFF}a\n"), &b"x"[..]].concat(),
        ),
        ("f", &wide, ".", "--encoding utf-16le", &utf16le("a\n")),
        ("f", b"a\rb\n\r", ".", "--lone-cr merge", b"a\nb\n"),
        ("f", b"a\rb\r\n", "f", "--lone-cr keep", b"a\rb\n"),
        ("f", b"a\rb\n", "--to cr .", "--lone-cr merge", b"a\rb\r"),
        (
            "f",
            b"\xEF\xBB\xBF#!/bin/sh\n",
            ".",
            "--bom remove",
            b"#!/bin/sh\n",
        ),
        (
            "f",
            &utf16le("\u{FEFF}a\n"),
            "--bom remove f",
            "--to-utf8",
            b"a\n",
        ),
        ("f", b"\"a\r\n", "--csv f", "--no-csv", b"\"a\n"),
        (".editorconfig", b"[*\r\n", ".", "--no-rules", b"[*\n"),
        (
            ".gitattributes",
            b"* eol=lf\n",
            "--to crlf .",
            "--overrule",
            b"* eol=lf\r\n",
        ),
    ];
    for (name, bytes, arguments, advice, expected) in cases {
        let tree = Tree::new().with(name, bytes);
        tree.eol(&format!("--dry-run {arguments}")).says(advice);
        tree.eol(&format!("{arguments} {advice}"))
            .exits(0)
            .does_not_say(advice);
        tree.holds(name, expected);
    }
}

#[test]
fn a_protected_file_is_converted_by_naming_it() {
    let signed = "# SIG # Begin signature block";
    for (name, flag, advice) in [
        (
            "a.bat",
            "--no-rules",
            "name it with --no-rules to convert it",
        ),
        (
            "a.ps1",
            "--no-rules",
            "name it with --no-rules to convert it",
        ),
        ("tests/a.txt", "", "name it to convert it"),
    ] {
        let tree = Tree::new().with(name, format!("{signed}\r\n"));
        tree.eol(".").exits(0).says(advice);
        tree.eol(&format!("{flag} {name}")).exits(0);
        tree.holds(name, format!("{signed}\n"));
    }
}

#[test]
fn under_index_a_protected_file_that_is_named_needs_no_rules_too() {
    let Some(tree) = Tree::new().with("a.bat", "rem\r\n").in_git("commit") else {
        return;
    };
    tree.eol("--index --to lf .").does_not_say("--no-rules");
    tree.eol("--index --to lf a.bat").says("add --no-rules");
    tree.eol("--index --to lf a.bat --no-rules").exits(0);
    tree.git("git show :a.bat; cat a.bat").prints("rem\nrem\n");
}

#[test]
fn the_commands_and_lines_for_git_work() {
    let script = "commit; printf '* text=auto\\n' >.gitattributes; git add .gitattributes";
    let Some(tree) = Tree::new()
        .with_each("f -g a.bat tests/data/h", "a\r\n")
        .in_git(script)
    else {
        return;
    };
    let is_warned_of = || tree.eol("--explain").out().contains("Git may change");
    assert!(is_warned_of());
    tree.git("eol --init; git add .gitattributes").exits(0);
    assert!(!is_warned_of());

    tree.git(&command_in(&tree.eol("--check --cached").exits(1)))
        .exits(0);
    tree.eol("--check --cached").exits(0);
    tree.each_holds("a.bat tests/data/h", "a\r\n")
        .git("git add --renormalize .; git show :tests/data/h")
        .prints("a\r\n");

    tree.git("git config core.autocrlf true; git rm -qf .gitattributes; printf '[*]\\nend_of_line = lf\\n' >.editorconfig; rm f; git checkout f").exits(0);
    tree.eol("--check -v .").exits(1).says("core.autocrlf=true");
    tree.git(&command_in(&tree.eol("--init").exits(0))).exits(0);
    tree.git("rm f; git checkout f; eol --check .").exits(0);
}

#[test]
fn iconv_converts_what_eol_cannot() {
    if requires_command("iconv", "iconv -f IBM037 -t UTF-8 /dev/null") {
        let ebcdic = b"\x84\x51\x91\x44\x40\xA5\xA4\x40\x85\x95\x83\x96\x99\x85\x0D\x25";
        let (bytes, code, expected) = (ebcdic, 2, "déjà vu encore\n");
        let tree = Tree::new().with("f", bytes);
        tree.pipe("--to-utf8", bytes).exits(code).says("iconv");
        let note = tree.eol("--to-utf8 f").exits(code).err();
        let command = &note[note.find("iconv").unwrap()..note.rfind("UTF-8").unwrap() + 5];
        tree.sh(&format!("{command} f | eol --to-utf8"))
            .exits(0)
            .prints(expected)
            .says_nothing();
    }
}

#[test]
fn encoding_is_not_suggested_for_a_stray_nul_or_compressed_data() {
    let zlib = b"x\x9C\xCBH\xCD\xC9\xC9W(\xCF/\xCAI\xE1\xE5\n\0#\x95\x04t";
    for (bytes, code) in [(&b"one1\r\n\0\r\ntwo\r\n"[..], 2), (zlib, 0)] {
        Tree::new()
            .with("f", bytes)
            .eol("f")
            .exits(code)
            .says("binary")
            .does_not_say("--encoding");
    }
}

#[test]
fn write_through_is_named_only_where_it_works() {
    if !requires_root() {
        return;
    }
    for (setup, advice, works) in [
        ("chmod 644 d/f", "make its directory writable", false),
        ("chmod 666 d/f", "make its directory writable", true),
        ("chmod 777 d; chmod 644 d/f", "run as root", false),
        ("chmod 777 d; chmod 4666 d/f", "run as root", false),
        (
            "chmod 777 d; chown 65534:0 d/f; chmod 444 d/f",
            "chgrp",
            true,
        ),
    ] {
        let tree = Tree::new().with("d/f", "a\r\n");
        tree.sh(&format!("chmod 755 d; {setup}")).exits(0);
        let message = as_nobody(&tree, "eol d/f").exits(2).says(advice).err();
        assert_eq!(
            message.contains("--write-through"),
            works,
            "{setup}: {message}"
        );
        as_nobody(&tree, "eol --write-through d/f").exits(if works { 0 } else { 2 });
        if advice == "chgrp" {
            assert!(!message.contains("as its owner"), "{message}");
            as_nobody(&tree, "chgrp 65534 d/f; eol --to crlf d/f").exits(0);
        }
    }
}

#[test]
fn leftover_temporary_files_get_one_note_whose_command_removes_only_them() {
    let kept = "-d/f -d/.eol-tmp-notes -d/.eol-tmp-12345678.whole";
    let tree = Tree::new()
        .with_each(kept, "a\n")
        .with_each("-d/.eol-tmp-12345678 -d/e/.eol-tmp-abcdefgh", "a");
    let run = tree.eol(".").exits(0).says("left 2 temporary files");
    tree.sh(command_in(&run).lines().next().unwrap()).exits(0);
    tree.each_holds(kept, "a\n")
        .eol(".")
        .does_not_say("killed run");
}
