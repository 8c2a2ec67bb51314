//! The dos2unix front end, against fixed values.

use crate::support::{Tree, utf16be, utf16le};

#[track_caller]
fn gives(command: &str, input: impl AsRef<[u8]>, expected: impl AsRef<[u8]>) {
    let tree = Tree::new().with("f", &input);
    tree.pipe(&format!("--as {command}"), &input)
        .exits(0)
        .prints(&expected);
    tree.eol(&format!("--as {command} f"))
        .exits(0)
        .prints("")
        .says("converting");
    tree.holds("f", expected);
}

#[test]
fn each_tool_converts_its_own_breaks() {
    let input = "a\r\nb\nc\rd\r\r\n";
    gives("dos2unix", input, "a\nb\nc\rd\r\n");
    gives("unix2dos", input, "a\r\nb\r\nc\rd\r\r\r\n");
    gives("mac2unix", input, "a\r\nb\nc\nd\n\r\n");
    gives("unix2mac", input, "a\r\nb\rc\rd\r\r\n");
    gives("dos2unix -c mac", "a\r", "a\n");
    gives("unix2dos --convmode MAC", "a\n", "a\r");
    gives("dos2unix -l", "a\r\nb\n", "a\n\nb\n");
    gives("unix2dos --newline", "a\r\nb\n", "a\r\nb\r\n\r\n");
}

#[test]
fn marks_and_utf16() {
    gives("dos2unix", "\u{FEFF}a", "a");
    gives("dos2unix -b", "\u{FEFF}a", "\u{FEFF}a");
    gives("unix2dos", "\u{FEFF}a", "\u{FEFF}a");
    gives("unix2dos -r", "\u{FEFF}a", "a");
    gives("dos2unix -m", "a", "\u{FEFF}a");
    gives("dos2unix", b"\x84\x31\x95\x33a", "a");
    gives("unix2dos -m", b"\x84\x31\x95\x33a", b"\x84\x31\x95\x33a");
    gives("dos2unix", utf16le("\u{FEFF}č😀\r\n"), "č😀\n");
    gives(
        "unix2dos -u",
        utf16be("\u{FEFF}č\n"),
        utf16be("\u{FEFF}č\r\n"),
    );
    gives("dos2unix -ul", utf16le("č\r\n"), "č\n");
    gives("dos2unix -ub -u", utf16be("č\r\n"), utf16be("č\n"));
    gives("dos2unix -u -ascii", utf16le("\u{FEFF}č"), "č");
}

#[test]
fn code_pages() {
    gives("dos2unix -7", b"a\xE9", "a ");
    gives("dos2unix -iso", b"\x82\xB0", b"\xE9.");
    gives("unix2dos -437", b"\xE9\xA9", b"\x82.");
    gives("dos2unix -850", b"\xB8", b"\xA9");
    gives("dos2unix -860", b"\x84", b"\xE3");
    gives("dos2unix -863", b"\x84", b"\xC2");
    gives("dos2unix -865", b"\x9B", b"\xF8");
    gives("dos2unix -1252", b"\x80\xE9", b".\xE9");
}

#[test]
fn add_eol() {
    gives("dos2unix -e", "a", "a\n");
    gives("dos2unix -e", "a\r", "a\r\n");
    gives("unix2dos --add-eol", "a\r", "a\r\r\n");
    gives("unix2dos -e", "a\n", "a\r\n");
    gives("mac2unix -e", "a\r\n", "a\r\n");
    gives("unix2mac -e", "a\r", "a\r");
    gives("unix2mac -e", "a", "a\r");
    gives(
        "unix2dos -e -u",
        utf16le("\u{FEFF}a"),
        utf16le("\u{FEFF}a\r\n"),
    );
    gives("dos2unix -e", "", "");
    gives("dos2unix -e --no-add-eol", "a", "a");
}

#[test]
fn options_apply_to_the_files_that_follow() {
    let tree = Tree::new().with_each("a b d -e", "x\r\n");
    let (old, _) = (tree.age("a"), tree.age("d"));
    tree.eol("--as dos2unix -o a -n b c -O a b -o -k d -- -e")
        .exits(0)
        .prints("x\nx\n")
        .says("converting file b to file c in Unix format...");
    tree.each_holds("a c d -e", "x\n").holds("b", "x\r\n");
    assert_eq!(
        ["a", "d"].map(|name| tree.meta(name).modified().unwrap() == old),
        [false, true]
    );

    tree.eol("--as=unix2dos a -c mac a -7 a").exits(0);
    tree.holds("a", "x\r\n");
}

#[test]
fn info_columns() {
    let tree = Tree::new()
        .with("d/dos", "a\r\n")
        .with("unix", "\u{FEFF}a\nb")
        .with("bin", "\x01\r\n\r");
    tree.eol("--as dos2unix -ih d/dos unix bin")
        .exits(0)
        .prints(
            "     DOS    UNIX     MAC  BOM       TXTBIN  FILE
       1       0       0  no_bom    text    d/dos
       0       1       0  UTF-8     text    unix
       1       0       1  no_bom    binary  bin
",
        );
    tree.eol("--as dos2unix -ic0 d/dos unix bin")
        .prints("d/dos\0");
    tree.eol("--as dos2unix -e -ic d/dos unix")
        .prints("d/dos\nunix\n");
    tree.eol("--as dos2unix --info=hep d/dos unix bin")
        .prints(" LASTLN  FILE\n dos     dos\n noeol   unix\n mac     bin\n");
    tree.pipe("--as unix2dos -iue", "a\n")
        .prints("       1 unix  \n");
}

#[test]
fn add_eol_in_the_reports_of_7_5() {
    let tree = Tree::new()
        .with("unix", "a\n")
        .with("dos", "a\r\n")
        .with("open", "a")
        .with("empty", "")
        .with("mac", "a\r")
        .with("bin", "\x01");
    tree.eol("--as dos2unix -e -iu unix open")
        .prints("       1 unix    unix\n       0 noeol   open\n");
    tree.eol("--as dos2unix -iuh -e open")
        .prints("    UNIX LASTLN  FILE\n       0 noeol   open\n");
    for (tool, listed) in [
        ("dos2unix", "dos open empty mac"),
        ("unix2dos", "unix open empty mac"),
        ("unix2mac", "unix dos open empty"),
    ] {
        tree.eol(&format!("--as {tool} -ic -e unix dos open empty mac bin"))
            .prints(listed.replace(' ', "\n") + "\n");
    }
    tree.eol("--as unix2dos -v -e unix empty")
        .exits(0)
        .does_not_say("Added");
    tree.pipe("--as unix2dos -e", "a")
        .prints("a\r\n")
        .says_nothing();
    tree.eol("--as unix2dos -v -e open")
        .exits(0)
        .says("unix2dos: Added line break to last line.\n");
}

#[test]
fn binary_files_and_exit_codes() {
    let tree = Tree::new().with("bin", "a\r\n\x1B\r\n");
    tree.eol("--as dos2unix bin")
        .exits(0)
        .says("dos2unix: Binary symbol 0x1B found at line 2\ndos2unix: Skipping binary file bin\n");
    tree.eol("--as dos2unix --error-binary bin").exits(1);
    tree.eol("--as dos2unix --error-binary --no-error-binary bin")
        .exits(0);
    tree.eol("--as dos2unix --error-binary -q bin missing")
        .exits(0)
        .says_nothing();
    tree.eol("--as dos2unix missing")
        .exits(2)
        .says("Skipping missing, not a regular file.");
    tree.eol("--as dos2unix -q -n bin")
        .exits(1)
        .says("target of file bin not specified");
    tree.eol("--as dos2unix -f -s bin").exits(0);
    tree.holds("bin", "a\r\n\x1B\r\n")
        .eol("--as dos2unix -f -v bin")
        .says("Converted 2 out of 2 line breaks.");
    tree.holds("bin", "a\n\x1B\n");
}

#[test]
fn where_dos2unix_loses_data_it_is_kept() {
    let half = [utf16le("\u{FEFF}a\r\n"), vec![b'x']].concat();
    let tree = Tree::new()
        .with("half", &half)
        .with("bin", "a\r\n\x01b\r\n");
    tree.pipe("--as dos2unix", "a\r\n\x01b\r\n")
        .exits(1)
        .prints("a\n\x01b\r\n")
        .says("Skipping binary file stdin");
    tree.eol("--as dos2unix -O bin")
        .exits(0)
        .prints("a\r\n\x01b\r\n");
    tree.eol("--as dos2unix half")
        .exits(0)
        .says("Skipping UTF-16 file half");
    tree.holds("half", half);
}

#[test]
fn help_version_and_licence() {
    let tree = Tree::new();
    assert!(
        tree.eol("--as mac2unix -h")
            .exits(0)
            .out()
            .starts_with("Usage: mac2unix")
    );
    assert!(
        tree.eol("--as mac2unix -z")
            .exits(1)
            .out()
            .starts_with("Usage: mac2unix")
    );
    assert!(
        tree.eol("--as unix2dos -V")
            .exits(0)
            .out()
            .starts_with("unix2dos 7.5 ")
    );
    assert!(
        tree.eol("--as unix2dos -L")
            .exits(0)
            .out()
            .starts_with("MIT License")
    );
    tree.eol("--as sed").exits(2).says("dos2unix");
    tree.eol("-q --as dos2unix").exits(2).says("first argument");
}

#[test]
fn a_link_or_a_copy_under_the_old_name() {
    let tree = Tree::new();
    for name in if cfg!(windows) {
        ["unix2dos.exe", "UNIX2DOS.EXE"]
    } else {
        ["unix2dos", "unix2dos.exe"]
    } {
        #[cfg(unix)]
        std::os::unix::fs::symlink(crate::support::EOL, tree.path(name)).unwrap();
        #[cfg(windows)]
        std::fs::copy(crate::support::EOL, tree.path(name)).unwrap();
        let mut words = crate::support::program();
        *words.last_mut().unwrap() = tree.path(name).into();
        crate::support::Run::of(tree.command(words), "a\n")
            .exits(0)
            .prints("a\r\n");
    }
}

#[cfg(unix)]
#[test]
fn symbolic_links_and_pipes() {
    let tree = Tree::new().with("f", "\r\n");
    tree.sh("ln -s f skip; ln -s f replace; ln -s f follow; mkfifo pipe")
        .exits(0);
    tree.eol("--as dos2unix skip -R replace -S skip")
        .exits(0)
        .says("Skipping symbolic link skip.");
    assert!(
        tree.holds("f", "\r\n")
            .holds("replace", "\n")
            .meta("replace")
            .is_file()
    );
    tree.eol("--as dos2unix -F follow").exits(0);
    assert!(tree.holds("f", "\n").meta("follow").is_symlink());
    tree.sh("eol --as unix2dos -n f pipe & cat pipe; wait $! && test -p pipe")
        .exits(0)
        .prints("\r\n");
}
