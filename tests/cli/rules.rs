//! `.gitattributes`, `.editorconfig` and the built-in rules.

use crate::support::{Tree, utf16le};

#[test]
fn the_table_of_named_and_walked() {
    let tree = || {
        Tree::new()
            .with(".gitattributes", "dos eol=crlf\nraw -text\n")
            .with_each("dos raw a.bat other", "a\r\nb\n")
    };
    let (mixed, lf, crlf) = ("a\r\nb\n", "a\nb\n", "a\r\nb\r\n");
    for (arguments, expected) in [
        ("--to lf dos raw a.bat other", [lf, lf, lf, lf]),
        ("--to lf .", [mixed, mixed, mixed, lf]),
        ("--to crlf .", [crlf, mixed, crlf, crlf]),
        ("dos raw a.bat other", [crlf, mixed, mixed, lf]),
        (".", [crlf, mixed, mixed, lf]),
        ("--no-rules .", [lf, lf, lf, lf]),
    ] {
        let tree = tree();
        tree.eol(arguments).exits(0);
        assert_eq!(
            ["dos", "raw", "a.bat", "other"].map(|name| tree.read(name)),
            expected.map(str::as_bytes),
            "{arguments}"
        );
    }
}

#[test]
fn the_first_rule_that_speaks_decides() {
    let tree = Tree::new()
        .with(".gitattributes", "* text=auto\ngit.txt eol=lf\n")
        .with(
            ".editorconfig",
            "root = true\n[*.{txt,patch}]\nend_of_line = crlf\n[*.bat]\nend_of_line = lf\n",
        )
        .with_each("git.txt editor.txt a.patch a.bat a.diff", "a\r\nb\n");
    tree.eol("-v .")
        .exits(0)
        .says("git.txt: converted to LF (by the rule .gitattributes:2: git.txt eol=lf)")
        .says(
            "editor.txt: converted to CRLF (by the rule .editorconfig:2: [*.{txt,patch}] \
             end_of_line = crlf)",
        );
    tree.each_holds("git.txt a.bat", "a\nb\n")
        .each_holds("editor.txt a.patch", "a\r\nb\r\n")
        .holds("a.diff", "a\r\nb\n");
}

#[test]
fn nested_files_macros_info_and_the_old_attribute() {
    let tree = Tree::new()
        .with_git_dirs(".git")
        .with(".git/info/attributes", "info eol=crlf")
        .with(
            ".gitattributes",
            "[attr]dos text eol=crlf\nmacro dos\nold -crlf\nimage binary\ninfo eol=lf\nnested \
             eol=lf\nsub/deep dos",
        )
        .with("sub/.gitattributes", "nested dos")
        .with_each("macro old image info sub/nested sub/deep", "a\r\nb\n");
    tree.eol_in("sub", ".").exits(0);
    tree.each_holds("sub/nested sub/deep", "a\r\nb\r\n")
        .eol(".")
        .exits(0);
    tree.each_holds("macro info", "a\r\nb\r\n")
        .each_holds("old image", "a\r\nb\n");
}

#[test]
fn a_linked_worktree_shares_its_repositorys_files() {
    let tree = Tree::new()
        .with("main/.git/info/attributes", "f eol=crlf")
        .with("main/.git/info/exclude", "ignored")
        .with("main/.git/worktrees/w/commondir", "../..\n")
        .with_git_dirs("main/.git main/.git/worktrees/w")
        .with("w/.git", "gitdir: ../main/.git/worktrees/w\n")
        .with_each("w/f w/ignored", "a\r\nb\n");
    tree.eol("w").exits(0);
    tree.holds("w/f", "a\r\nb\r\n")
        .holds("w/ignored", "a\r\nb\n");
}

#[test]
fn working_tree_encoding_names_how_to_read() {
    let tree = Tree::new()
        .with(
            ".gitattributes",
            "*.ps1 working-tree-encoding=UTF-16LE eol=crlf",
        )
        .with("a.ps1", utf16le("č\n"));
    tree.eol(".").exits(0);
    tree.holds("a.ps1", utf16le("č\r\n"));
}

#[test]
fn editorconfig_stops_at_root_and_can_be_unset() {
    let tree = Tree::new()
        .with(".editorconfig", "[*]\nend_of_line = crlf\n")
        .with("rooted/.editorconfig", "root = true\n")
        .with("sub/.editorconfig", "[unset]\nend_of_line = unset\n")
        .with_each("rooted/f sub/f sub/unset", "a\r\nb\n");
    tree.eol(".").exits(0);
    tree.holds("sub/f", "a\r\nb\r\n")
        .holds("rooted/f", "a\nb\n")
        .holds("sub/unset", "a\r\nb\n");
    tree.eol("--to lf .").exits(0);
    tree.holds("sub/unset", "a\nb\n");
}

#[test]
fn editorconfig_as_its_core_reads_it() {
    let config = "root = true # top\n[*] # all\nindent_style: space\n[*.rc]\ncharset = \
                  utf-16le\nend_of_line: crlf\n";
    let tree = Tree::new()
        .with(".editorconfig", "[*]\nend_of_line = cr\n")
        .with("d/.editorconfig", config);
    let tree = tree.with("d/a.rc", utf16le("č\n")).with("d/b", "a\r\n");
    tree.eol("d").exits(0);
    tree.holds("d/a.rc", utf16le("č\r\n")).holds("d/b", "a\n");
}

#[test]
fn editorconfig_sections_reach_what_ec4rs_says() {
    let names = "a.c b.h c.cpp Makefile sub/a.c sub/x7 a. a.{c} .hidden";
    for glob in [
        "*",
        "**",
        "*.c",
        "*.{c,h}",
        "*.{c,}",
        "*.{c}",
        "*.{c,{h,cpp}}",
        "{Makefile,*.h}",
        "sub/*",
        "/a.c",
        "x{1..9}",
        "*.[ch]",
    ] {
        let tree = Tree::new()
            .with(".editorconfig", format!("[{glob}]\nend_of_line = crlf\n"))
            .with_each(names, "\n");
        tree.eol(names).exits(0);
        for name in names.split(' ') {
            tree.holds(
                name,
                if ec4rs::Section::new(glob).applies_to(name) {
                    "\r\n"
                } else {
                    "\n"
                },
            );
        }
    }
}

#[test]
fn insert_final_newline_applies_only_without_a_target() {
    let config = "[*]\ninsert_final_newline = true\n[no*]\ninsert_final_newline = false\n";
    let tree = Tree::new()
        .with(".editorconfig", config)
        .with_each("f no", "a")
        .with("not_removed", "a\n");
    tree.eol("--to lf .").exits(0);
    tree.holds("f", "a").eol(".").exits(0);
    tree.holds("f", "a\n")
        .holds("no", "a")
        .holds("not_removed", "a\n");
}

#[test]
fn rule_files_as_people_save_them() {
    let saved: [(&str, &[u8]); 5] = [
        (".gitattributes", b"\xEF\xBB\xBFf eol=crlf\r\n"),
        (".gitattributes", b"# caf\xE9\r\n\"f\"\ttext\teol=crlf\r"),
        (
            ".editorconfig",
            b"\xEF\xBB\xBF[f]\r\nEND_OF_LINE = CRLF\r\n",
        ),
        (
            ".editorconfig",
            b"; caf\xE9\r\nROOT=True\r\n[f]\r\nempty =\r\nend_of_line=crlf",
        ),
        (
            ".editorconfig",
            b"[f] # why\nend_of_line = crlf # because\n",
        ),
    ];
    for (name, bytes) in saved {
        let tree = Tree::new().with(name, bytes).with("f", "a\n");
        tree.eol("f").exits(0);
        tree.holds("f", "a\r\n");
    }
}

#[test]
fn nothing_is_converted_under_a_rule_file_that_cannot_be_read() {
    let unreadable = [
        (
            "sub/.gitattributes",
            utf16le("\u{FEFF}* -text\r\n"),
            "sub/.gitattributes: it holds a NUL",
        ),
        (
            "sub/.gitattributes/x",
            Vec::new(),
            "sub/.gitattributes: it is not a regular file",
        ),
        (
            "sub/.editorconfig",
            "[*]\n\nend_of_line crlf\n".into(),
            "sub/.editorconfig: line 3 is not",
        ),
        (
            "sub/.editorconfig",
            "\n[*\n".into(),
            "sub/.editorconfig: line 2 is not",
        ),
    ];
    for (name, bytes, message) in unreadable {
        let tree = Tree::new()
            .with(name, bytes)
            .with_each("sub/a sub/deep/b other", "\r\n");
        let run = tree.eol("--to lf .").exits(2).says("--no-rules");
        assert_eq!(run.err().matches(message).count(), 1, "{}", run.err());
        tree.each_holds("sub/a sub/deep/b", "\r\n")
            .holds("other", "\n")
            .eol("--to lf sub/a")
            .exits(0);
    }
}

#[test]
fn a_rule_file_counts_though_the_walk_passes_over_it() {
    let tree = Tree::new()
        .with(".gitignore", ".gitattributes")
        .with("sub/.gitattributes", "* -text")
        .with("sub/f", "\r\n");
    tree.eol("--include f .").exits(0);
    tree.holds("sub/f", "\r\n");
}

#[test]
fn a_walk_does_not_make_rule_files_unreadable() {
    let tree = Tree::new().with(".gitignore", "a\nb\n").with("f", "\n");
    tree.eol("--to cr .")
        .exits(0)
        .says(".gitignore: left alone");
    tree.holds(".gitignore", "a\nb\n").holds("f", "\r");
}

#[test]
fn overrule_outranks_an_ending_and_nothing_else() {
    let kept = "run.sh lib.sh kept.dat tests/data/f .env";
    let tree = Tree::new()
        .with(
            ".gitattributes",
            "* text=auto eol=lf\n*.dat -text\nlib.sh eol=lf\n*.c eol=lf\n",
        )
        .with_each(kept, "a\n")
        .with_each("a.txt b.c", "a\n");
    tree.eol("--to crlf .")
        .exits(0)
        .says("3 by a rule for another ending")
        .does_not_say("--no-rules");
    tree.eol("--overrule .").exits(2).says("--to");
    tree.each_holds("a.txt b.c", "a\n")
        .eol("--to crlf --overrule .")
        .exits(0);
    tree.each_holds("a.txt b.c", "a\r\n")
        .each_holds(kept, "a\n");
}

#[test]
fn an_ending_on_the_line_that_unsets_text_is_enforced_and_an_inherited_one_is_not() {
    let rules = "* eol=lf\n*.bat -text eol=crlf\n*.dat -text\nkept.bat -text\n";
    let tree = Tree::new()
        .with(".gitattributes", rules)
        .with_each("a.bat kept.bat", "a\n")
        .with("b.dat", "a\r\n");
    tree.eol("--check --list .").exits(1).prints("a.bat\n");
    if let Some(tree) = tree.in_git("commit") {
        tree.eol("--check --cached --list")
            .exits(1)
            .prints("a.bat\n");
        tree.git("eol --index; git show :a.bat :kept.bat :b.dat; cat a.bat")
            .prints("a\r\na\na\r\na\r\n");
    }
}
