//! What `--explain` says, and the commands that it offers.

mod flips;

use crate::support::{Tree, command_for};

fn clones() -> Option<Tree> {
    Tree::new()
        .with_each("a.c x.patch tests/data/in", "a\nb\n")
        .with("run", "#!/bin/sh\n")
        .with_clones()
}

#[test]
fn a_repository_is_explained_by_cause_and_nothing_is_written() {
    let Some(tree) = clones() else { return };
    let index = tree.read("home/true/.git/index");
    let text = tree
        .eol_in("home/true", "--explain")
        .exits(0)
        .says_nothing()
        .out();
    for part in [
        "Git has core.autocrlf=true in .git/config, and .gitattributes has no * rule.\n",
        "Git's checkout added CRLF to 2 files that it breaks:\n",
        "  run      a script, which then fails with \"bad interpreter\"\n",
        "  x.patch  a patch, which then no longer applies\n",
        "  tests/data/in  test data, on which a test may then fail\n",
        "To fix this clone, run: eol --fix\n",
        ", run: eol --init --index\n",
    ] {
        assert!(text.contains(part), "no {part:?} in\n{text}");
    }
    tree.holds("home/true/.git/index", index)
        .holds("home/true/run", "#!/bin/sh\r\n");
    let text = tree.eol_in("home/false", "--explain").exits(0).out();
    assert!(
        text.starts_with("Read 4 files, and found nothing to report.\n  looked for:"),
        "{text}"
    );
}

#[test]
fn a_file_shows_each_of_its_forms_and_the_rule() {
    let tree = Tree::new()
        .with(".gitattributes", "# ours\n*.sln eol=crlf\n")
        .with("a.sln", "a\nb\n");
    tree.eol("--explain nope").exits(2);
    assert!(
        tree.eol("--explain a.sln")
            .exits(0)
            .out()
            .contains("on disk:        LF\n  rule:           .gitattributes:2")
    );
    let Some(tree) = tree.in_git(r"commit; printf 'a\r\nb\n' >a.sln") else {
        return;
    };
    let text = tree.eol("--explain a.sln").exits(0).out();
    let forms = "a.sln
  in HEAD:        LF
  in the index:   LF
  on disk:        mixed: 1 LF, 1 CRLF
  fresh checkout: CRLF
  rule:           .gitattributes:2: *.sln eol=crlf\n";
    assert!(text.starts_with(forms), "{text}");
}

#[test]
fn it_tells_what_no_conversion_mends() {
    let tree = Tree::new()
        .with(".gitattributes", "* text=auto eol=lf\nrun -text\n")
        .with(".editorconfig", "[*.txt]\nend_of_line = crlf\n")
        .with("run", "#!/bin/sh\r\n")
        .with("a.txt", "a\n")
        .with("log", "a\rb\n")
        .with("a.png", b"\x89PNG\n\x1A\n\0");
    if let Some(tree) = tree.in_git("commit") {
        let text = tree.eol("--explain").exits(0).out();
        for part in [
            "editors undo what git does:\n  a.txt  .gitattributes:1",
            "a CR inside a line:\n  log\n",
            "a script with CRLF does not run:\n  run  because of .gitattributes:2",
            "before it was committed",
        ] {
            assert!(text.contains(part), "no {part:?} in\n{text}");
        }
    }
}

#[test]
fn test_data_that_a_checkout_changed_is_explained_and_no_finding() {
    if let Some(tree) = Tree::new()
        .with_each("tests/data/a tests/data/b", "a\n")
        .with_clones()
    {
        tree.eol_in("home/true", "--check .")
            .exits(0)
            .does_not_say("note:");
        let text = tree.eol_in("home/true", "--explain").out();
        assert!(
            text.contains("to 2 files, which may do harm") && text.contains("eol --fix"),
            "{text}"
        );
    }
}

#[test]
fn all_is_not_well_while_a_conflict_fails_the_check() {
    let script = r"commit; git checkout -qb other; printf 'b\r\n' >f; commit
        git checkout -q -; printf 'c\n' >f; commit; ! git merge -q other";
    if let Some(tree) = Tree::new().with("f", "a\n").in_git(script) {
        tree.eol("--check .").exits(1);
        let text = tree.eol("--explain").exits(0).out();
        assert!(
            !text.contains("nothing to report") && text.contains(", run: "),
            "{text}"
        );
    }
}

#[test]
fn outside_git_it_says_what_a_file_is_and_gives_a_command_that_works() {
    let wide = |text| crate::support::utf16le(text);
    for (bytes, what, result) in [
        ("\u{FEFF}one\n".into(), "with a BOM", "one\n"),
        (wide("\u{FEFF}one\n"), "it is UTF-16LE", "one\n"),
        (wide("one\n"), "UTF-16LE without a BOM", "one\n"),
        ("one\u{85}two\u{85}".into(), "2 of NEL", "one\ntwo\n"),
        ("one\rtwo\n".into(), "a CR inside a line", "one\ntwo\n"),
        (
            "a line\r\n\0\0more\r\n".into(),
            "take for binary",
            "a line\n\0\0more\n",
        ),
    ] {
        for path in ["./-f", "."] {
            let tree = Tree::new().with("-f", &bytes);
            let run = tree.eol(&format!("--explain {path}")).exits(0);
            assert!(
                run.out().contains(what) && !run.out().contains("nothing to report"),
                "{}",
                run.out()
            );
            let command = command_for(", run: ", &run.0.stdout).unwrap();
            tree.eol(&command["eol ".len()..]).exits(0);
            tree.holds("-f", result);
        }
    }
}

#[test]
fn what_was_not_read_is_not_called_well() {
    let tree = Tree::new()
        .with("a.gz", b"\x1F\x8B\x08\0\r\n")
        .with("nel", b"one\x85two\x85");
    let explained = |arguments| tree.eol(&format!("--explain {arguments}")).exits(0).out();
    assert_eq!(
        explained("a.gz"),
        "Did not look at the line endings of 1 file:
  a.gz  binary: it starts like the gzip format
To see the line endings inside, run: gzip -dc a.gz | eol --info\n\n"
    );
    assert!(explained("nel").contains("iconv -f ISO-8859-1"));
    tree.write("nel", "a\n");
    let text = explained(".");
    assert!(
        text.starts_with("Read 1 file,") && text.ends_with("not read:    1 binary file\n"),
        "{text}"
    );
}

#[test]
fn each_reason_not_to_read_a_file_is_told_and_no_cr_that_is_known_to_be_data() {
    let tree = Tree::new()
        .with("crash.log", "a line\r\n\0\0more\r\n")
        .with("wide", crate::support::utf16le("one\n"))
        .with("run", "#!/bin/sh\nsed 's/\r//'\n")
        .with(".gitignore", "Icon\r\r\n");
    let text = tree.eol("--explain").exits(0).out();
    assert!(
        text.contains("--force crash.log") && text.contains("--to-utf8 wide"),
        "{text}"
    );
    assert!(!text.contains("--lone-cr"), "{text}");
    if let Some(tree) = tree.in_git("commit") {
        assert!(
            !tree
                .eol("--explain .gitignore")
                .out()
                .contains("Remove the CR")
        );
    }
}

#[test]
fn the_question_about_a_protected_file_is_a_section_with_both_answers() {
    let Some(tree) = clones() else { return };
    tree.write("home/true/x.patch", "a\r\nedited\r\n");
    let run = tree.eol_in("home/true", "--explain").exits(0);
    let section = "\n\nThe exact bytes of 1 file matter, and only you know which endings are right:
  x.patch  CRLF on disk, but LF in git
To take git's endings and keep your edits, run: eol --fix=git
To keep the endings on disk, run: eol --fix=disk\n\n";
    assert!(run.out().contains(section), "{}", run.out());
}

#[test]
fn the_command_that_lists_what_was_left_alone_has_a_path() {
    let tree = Tree::new().with("a.bat", "echo\r\n");
    let run = tree.eol("--explain").exits(0);
    let command = command_for("to see why", &run.0.stdout).unwrap();
    let arguments = command.strip_prefix("eol ").unwrap();
    tree.eol(arguments).exits(0).says("a.bat: left alone");
}

#[test]
fn damage_that_is_staged_is_told_from_damage_that_is_to_come() {
    let Some(tree) = Tree::new()
        .with(".gitattributes", "* text\n")
        .in_git("commit")
    else {
        return;
    };
    tree.write("a.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR");
    for (staging, words) in [
        ("true", " damage "),
        ("git add a.png", "git add has damaged"),
    ] {
        for command in ["eol --explain", "eol --check ."] {
            let said = tree.git(&format!("{staging}; {command}")).out();
            assert!(said.contains(words), "{said}");
        }
    }
}

#[test]
fn git_status_is_blamed_on_stored_crlf_only_where_git_lists_the_file() {
    for rule in ["* text", "* text=auto"] {
        let tree = Tree::new()
            .with("a.c", "a\r\n")
            .with(".gitattributes", rule);
        let Some(tree) = tree.with_clones() else {
            return;
        };
        let said = tree
            .git("cd home/true; touch a.c; git status --porcelain; eol --explain")
            .out();
        assert_eq!(
            said.contains("never clean"),
            said.contains(" M a.c"),
            "{said}"
        );
    }
}

#[test]
fn an_ignored_file_that_needs_lf_is_found_and_no_ignored_directory_is_entered() {
    let tree = Tree::new()
        .with(".gitignore", ".env\n*.log\nbuild\n")
        .with_each(".env a.log build/run.sh", "A=1\r\n");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    let run = tree.eol("--explain").exits(0);
    assert!(
        run.out().contains("CRLF breaks 1 file") && run.out().contains(".env  a dotenv file"),
        "{}",
        run.out()
    );
    tree.git(&command_for(", run: ", &run.0.stdout).unwrap())
        .exits(0);
    tree.holds(".env", "A=1\n")
        .each_holds("a.log build/run.sh", "A=1\r\n");
    let text = tree.eol("--explain").out();
    assert!(
        text.starts_with("Read 3 files,") && text.ends_with("not read:    1 ignored directory\n"),
        "{text}"
    );
}

#[test]
fn what_trips_the_reader_of_a_named_file_gets_its_command() {
    let key = "-----BEGIN RSA PRIVATE KEY-----\nAA\n-----END RSA PRIVATE KEY-----";
    for (name, text, words, result) in [
        (
            "a.bat",
            "goto a\n:a\n",
            "batch files may be misread",
            "goto a\r\n:a\r\n",
        ),
        ("id", key, "no last newline", &format!("{key}\n")),
        (
            "a.csv",
            "a,b\n1,2\r3,4\n",
            "a.csv  line 2",
            "a,b\n1,2\n3,4\n",
        ),
        (
            "a.csv",
            "a,b\n1,\"2\r\n3\"\n",
            "inside quoted CSV cells",
            "a,b\n1,\"2\n3\"\n",
        ),
    ] {
        let Some(tree) = Tree::new().with(name, text).in_git("commit") else {
            return;
        };
        let run = tree.eol(&format!("--explain {name}")).exits(0);
        assert!(run.out().contains(words), "{}", run.out());
        tree.git(&command_for(", run: ", &run.0.stdout).unwrap())
            .exits(0);
        assert!(
            !tree
                .holds(name, result)
                .eol(&format!("--explain {name}"))
                .out()
                .contains(words)
        );
    }
}

#[test]
fn the_endings_of_a_pointer_or_of_ciphertext_are_not_counted() {
    let tree = Tree::new()
        .with(
            ".gitattributes",
            "secret filter=crypt -text\nbig filter=lfs -text\n",
        )
        .with("secret", "a\r\n")
        .with(
            "big",
            "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
        );
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    for (name, on_disk) in [("secret", true), ("big", false)] {
        let text = tree.eol(&format!("--explain {name}")).exits(0).out();
        assert!(
            text.contains("a filter holds the content") && !text.contains("in HEAD:"),
            "{text}"
        );
        assert_eq!(text.contains("on disk:"), on_disk, "{text}");
    }
    let text = tree.eol("--explain --exclude big").exits(0).out();
    assert!(
        text.contains("git's copy of 1 file, whose content a filter holds"),
        "{text}"
    );
}

#[test]
fn a_check_in_a_windows_clone_has_its_findings_a_summary_and_one_command() {
    let Some(tree) = clones() else { return };
    let run = tree.eol_in("home/true", "--check .").exits(1).prints(
        "run:1: CRLF line ending, want LF\nx.patch:1: CRLF line ending, but git has LF and the exact bytes matter\n",
    );
    let summary = "eol: 2 files would change, 2 unchanged; eol --explain says why\n";
    assert!(
        run.err().starts_with(summary) && run.err().ends_with("eol: to fix, run: eol --fix .\n"),
        "{}",
        run.err()
    );
    run.does_not_say("note:");
}

#[test]
fn no_command_is_offered_for_a_named_file_that_may_be_a_key() {
    let tree = Tree::new().with("key", b"\xA3\xF1\r\x9CB\xE7\xB8U\xD2\xC4z\xEE\x91\xA8;\xCC");
    let said = tree.eol("--explain key").exits(0).out();
    assert!(
        said.contains("may be a binary key") && !said.contains("--fix"),
        "{said}"
    );
}

#[test]
fn utf8_is_not_offered_for_a_file_that_declares_utf16() {
    let text = "\u{FEFF}<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<a/>\n";
    let tree = Tree::new().with("a.xml", crate::support::utf16le(text));
    let said = tree.eol("--explain a.xml").exits(0).out();
    assert!(
        said.contains("change the declaration") && !said.contains("--to-utf8"),
        "{said}"
    );
}
