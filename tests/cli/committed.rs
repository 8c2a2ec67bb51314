//! `--to committed`.

use crate::support::{Tree, command_in, pick, rounds, utf16le};

#[test]
fn each_file_gets_back_what_it_had_and_keeps_its_edit() {
    let tree = Tree::new()
        .with_each("dos tests/data/f", "a\r\nb\r\n")
        .with("unix", "a\nb\n")
        .with("run.bat", "a\r\n")
        .with("mac", "a\rb\r")
        .with("mixed", "a\r\nb\n")
        .with("log", "1\r2\n")
        .with("table.csv", "\"a\nb\"\r\n")
        .with("wide", utf16le("\u{FEFF}a\r\n"))
        .with("bare", "a")
        .with(".editorconfig", "[*]\nend_of_line = lf\n");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    let tree = tree
        .with_each("dos tests/data/f run.bat mac", "a\nc\n")
        .with_each("unix bare new new.bat", "a\r\nc\r\n")
        .with("mixed", "a\nc\n")
        .with("log", "1\r3\r\n")
        .with("table.csv", "\"a\nc\"\n")
        .with("wide", utf16le("\u{FEFF}c\n"));
    tree.eol("--check --to committed .").exits(1);
    tree.eol("--to committed log .")
        .exits(0)
        .says("tests/data/f: LF on disk, but CRLF in git");
    tree.holds("tests/data/f", "a\nc\n")
        .eol("--to committed tests/data/f")
        .exits(0);
    tree.each_holds("dos tests/data/f run.bat new.bat", "a\r\nc\r\n")
        .holds("mixed", "a\r\nc\n")
        .each_holds("unix bare new", "a\nc\n")
        .holds("mac", "a\rc\r")
        .holds("log", "1\r3\n")
        .holds("table.csv", "\"a\nc\"\r\n")
        .holds("wide", utf16le("\u{FEFF}c\r\n"));
    tree.eol("--check --to committed .").exits(0);
}

#[test]
fn the_ending_is_that_of_a_checkout_and_for_the_index_that_of_the_blob() {
    let tree = Tree::new()
        .with(".gitattributes", "*.sln eol=crlf\n")
        .with_each("a.sln plain", "a\n");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    tree.eol("--to committed .").exits(0);
    tree.holds("a.sln", "a\r\n")
        .holds("plain", "a\n")
        .write("plain", "b\r\n");
    tree.git("git add --all; eol --check --cached --to committed --list")
        .exits(1)
        .prints("plain\n");
}

#[test]
fn before_the_first_commit_every_file_is_new() {
    if let Some(tree) = Tree::new().with("f", "a\r\nb\r\nc\n").in_git("") {
        tree.eol("--to committed .").exits(0);
        tree.holds("f", "a\r\nb\r\nc\r\n");
    }
}

#[test]
fn without_a_head_to_read_nothing_is_touched() {
    let tree = Tree::new().with("f", "a\r\n");
    tree.eol("--to committed f")
        .exits(2)
        .says("in a git repository");
    tree.pipe("--to committed", "a\r\n").exits(2).prints("");
    let tree = tree.with_git_dirs(".git");
    tree.write(".git/refs/heads/main", "no commit\n");
    tree.eol("--to committed .")
        .exits(2)
        .says("cannot read HEAD");
    tree.holds("f", "a\r\n");
}

#[test]
fn a_mixed_file_is_a_finding_only_if_restoring_shortens_its_diff() {
    let tree = Tree::new()
        .with_each("flipped edited", "a\r\nb\nc\r\nd\n")
        .with("wide", utf16le("\u{FEFF}a\r\nb\n"));
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    let tree = tree
        .with("flipped", "a\r\nb\r\nC\r\nd\r\n")
        .with("edited", "a\r\nb\nC\nd\ne\r\n");
    tree.eol("--check --to committed .")
        .exits(1)
        .prints("flipped:2: CRLF line ending, want LF\n")
        .says("wide: left alone");
    tree.git("git add --all; eol --index --to committed; git show :flipped")
        .exits(0)
        .prints("a\r\nb\nC\r\nd\n");
    tree.holds("flipped", "a\r\nb\nC\r\nd\n")
        .holds("edited", "a\r\nb\nC\nd\ne\r\n");
}

#[test]
fn after_a_flip_the_diff_is_the_edit_alone() {
    for seed in 0..u64::from(rounds(10)) {
        let mut random = fastrand::Rng::with_seed(seed);
        let tree = Tree::new();
        let mut saved = Vec::new();
        for name in 0..30 {
            let endings = [&["\n"][..], &["\r\n"], &["\n", "\r\n"]][name % 3];
            let flip = pick(&mut random, &["\n", "\r\n"]);
            let mut old = String::new();
            let mut new = String::new();
            for line in 0..random.usize(1..if name < 3 { 4000 } else { 40 }) {
                old += &format!("line {line}{}", pick(&mut random, endings));
                new += &match random.u8(..12) {
                    0 => String::new(),
                    1 => format!("changed {line}{flip}"),
                    2 => format!("line {line}{flip}added {line}{flip}"),
                    _ => format!("line {line}{flip}"),
                };
            }
            tree.write(name.to_string(), old);
            saved.push((name.to_string(), new));
        }
        let Some(tree) = tree.in_git("commit") else {
            return;
        };
        saved.iter().for_each(|(name, new)| tree.write(name, new));
        let numstat = |flag: &str| {
            tree.git(&format!("git diff --numstat {flag} | sed '/^0\t0/d'"))
                .exits(0)
                .out()
        };
        let edit = numstat("--ignore-cr-at-eol");
        tree.eol("--to committed .").exits(0);
        assert_eq!(numstat(""), edit, "seed {seed}");
        for (name, new) in saved {
            let restored = String::from_utf8(tree.read(&name)).unwrap();
            assert_eq!(
                restored.replace("\r\n", "\n"),
                new.replace("\r\n", "\n"),
                "seed {seed}: {name}"
            );
        }
        tree.eol("--check --to committed .").exits(0);
    }
}

#[test]
fn a_renamed_file_gets_the_endings_of_its_old_name() {
    let text = |name: &str, ending: &str| {
        (0..9)
            .map(|line| format!("{name} {line}{ending}"))
            .collect::<String>()
    };
    let tree = Tree::new()
        .with("a.c", text("a", "\r\n"))
        .with("d/edited", text("edited", "\r\n"))
        .with("dos", text("twin", "\r\n"))
        .with("unix", text("twin", "\n"))
        .with("gone", text("gone", "\r\n"));
    let Some(tree) =
        tree.in_git("commit; git mv a.c b.c; git mv dos 1; git mv unix 2; rm -r d gone")
    else {
        return;
    };
    for flags in [".", "--since HEAD", "--index"] {
        tree.write("moved", text("edited", "\n") + "more\n");
        tree.write("new", text("new", "\n") + "gone 1\n");
        tree.eol(&format!("--to committed {flags}")).exits(0);
        tree.holds("b.c", text("a", "\r\n"))
            .holds("moved", text("edited", "\r\n") + "more\r\n")
            .holds("1", text("twin", "\r\n"))
            .holds("2", text("twin", "\n"))
            .holds("new", text("new", "\n") + "gone 1\n");
        tree.eol("--check --cached --to committed").exits(0);
    }
}

#[test]
fn under_autocrlf_only_what_git_would_store_differently_is_a_flip() {
    let Some(tree) = Tree::new()
        .with_each("dos other", "a\r\n")
        .with("unix", "a\n")
        .with_clones()
    else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
    in_clone("echo b | tee dos >unix; eol --check --list --to committed --since HEAD")
        .exits(1)
        .prints("dos\n");
    let run = in_clone("git add dos; eol --check --cached --to committed")
        .exits(1)
        .does_not_say("--init");
    in_clone(&command_in(&run)).exits(0);
    in_clone("git show :dos :other").prints("b\r\na\r\n");
}

#[test]
fn a_file_that_was_committed_mixed_gets_what_other_flags_ask_for_too() {
    for working in ["a\nb\r\nc", "a\r\nb\r\nc"] {
        let Some(tree) = Tree::new().with("f", "a\nb\r\nc").in_git("commit") else {
            return;
        };
        tree.write("f", working);
        for (flags, expected) in [
            ("--bom add", "\u{FEFF}a\nb\r\nc"),
            ("--bom remove --final-newline", "a\nb\r\nc\r\n"),
        ] {
            tree.eol(&format!("--check --to committed {flags} f"))
                .exits(1);
            tree.eol(&format!("--to committed {flags} f")).exits(0);
            tree.holds("f", expected)
                .eol(&format!("--check --to committed {flags} f"))
                .exits(0);
        }
    }
}

#[test]
fn what_git_reads_in_place_of_the_usual_is_followed_or_refused() {
    let script = r"commit; old=$(git rev-parse HEAD); printf 'a\r\n' >f; commit
        git replace HEAD $(git commit-tree -m other $old^{tree})";
    let Some(tree) = Tree::new().with("f", "a\n").in_git(script) else {
        return;
    };
    for flags in [".", "--since HEAD"] {
        let check = format!("eol --check --to committed {flags}");
        tree.git(&check).exits(1);
        tree.git(&format!("GIT_NO_REPLACE_OBJECTS=1 {check}"))
            .exits(0);
    }
    tree.git("cp -r .git/objects home; export GIT_OBJECT_DIRECTORY=home; rm -r .git/objects/??; eol --index; git show :f")
        .exits(0)
        .prints("a\n");
    tree.git("git config attr.tree HEAD; eol --check .")
        .exits(2)
        .says("attr.tree");
}

#[test]
fn equal_bytes_pair_a_renamed_file_before_its_name_does() {
    let text =
        |word: &str, ending: &str| format!("{word} 1{ending}{word} 2{ending}{word} 3{ending}");
    let tree = Tree::new();
    for number in 0..150 {
        tree.write(
            format!("old/{number}"),
            text("twin", ["\n", "\r\n"][number % 2]),
        );
    }
    let tree = tree.with("a", text("a", "\n")).with("b", text("b", "\r\n"));
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    for change in [
        "mkdir new; for n in $(seq 0 149); do mv old/$n new/$((149 - n)); done; commit; git reset -q --soft HEAD~",
        "git mv old/0 x; git mv old/1 y",
    ] {
        tree.git(&format!("git reset -q --hard; {change}")).exits(0);
        for flags in [".", "--cached", "--since HEAD"] {
            tree.eol(&format!("--check --to committed {flags}"))
                .prints("")
                .exits(0);
        }
    }
    // A path that git has is never a rename, though it now equals what another file was.
    tree.git("git reset -q --hard; cp old/1 old/0; printf 'more\\r\\n' >>old/1; eol --check --list --to committed .")
        .prints("old/0\n");
}

#[test]
fn an_edited_file_is_followed_through_a_rename_though_all_its_lines_are_common() {
    let Some(tree) = Tree::new().in_git("") else {
        return;
    };
    let write_all = |directory: &str, first_line: &str| {
        for number in 0..300 {
            let mut random = fastrand::Rng::with_seed(number);
            let lines = (0..40).map(|_| format!("line {}\r\n", random.u8(..200)));
            let text: String = [first_line.to_owned()].into_iter().chain(lines).collect();
            tree.write(format!("{directory}/{directory}{number}.c"), text);
        }
    };
    write_all("old", "");
    tree.git("commit; git rm -qr old").exits(0);
    write_all("new", "edited\r\n");
    tree.eol("--check --to committed .").prints("").exits(0);
}

/// `ulimit -v` is Linux's.
#[cfg(target_os = "linux")]
#[test]
fn a_mixed_file_of_very_many_lines_is_restored_within_a_memory_cap() {
    let lines = "\n\r\n".repeat(4_000_000);
    if crate::support::requires_native()
        && let Some(tree) = Tree::new()
            .with("f", format!("a\n{lines}z\n"))
            .in_git("commit")
    {
        tree.write("f", format!("A\n{}Z\n", lines.replace('\r', "")));
        tree.sh("ulimit -v 200000; eol --to committed f").exits(0);
        tree.holds("f", format!("A\n{lines}Z\n"));
    }
}

#[test]
fn no_rule_gives_a_final_newline() {
    let tree = Tree::new()
        .with(".editorconfig", "[*]\ninsert_final_newline = true\n")
        .with("one-line", "a")
        .with("uniform", "a\nb")
        .with("mixed", "a\nb\r\nc");
    if let Some(tree) = tree.in_git("commit; printf a >new") {
        tree.git("eol --index --to committed; git status --porcelain")
            .prints("?? new\n");
        tree.holds("new", "a");
    }
}

#[test]
fn a_file_that_a_settings_crlf_breaks_gets_its_lf_back() {
    let tree = Tree::new()
        .with_each("a.c run.sh x.patch", "a\n")
        .with("a.pdf", "%PDF-1.4\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
    in_clone(r"printf 'b\r\n' >>run.sh; eol --check --to committed --since HEAD").exits(0);
    let run = in_clone("eol --check --list --to committed .")
        .exits(1)
        .prints("a.pdf\nrun.sh\nx.patch\n");
    let fix = command_in(&run);
    in_clone(&format!(
        "{fix} eol --check --to committed .; git status --porcelain"
    ))
    .exits(0)
    .prints(" M run.sh\n");
    in_clone("cat a.c run.sh x.patch").prints("a\r\na\nb\na\n");
}

#[test]
fn a_flipped_break_in_a_cell_comes_back_where_its_line_is_unchanged() {
    for (committed, saved, expected) in [
        ("\"a\nb\"\r\n", "\"a\r\nb\"\r\n", "\"a\nb\"\r\n"),
        (
            "\"a\r\nb\"\r\n",
            "\"a\nb\"\n\"c\nd\"\n",
            "\"a\r\nb\"\r\n\"c\nd\"\r\n",
        ),
        (
            "\"a\nb\"\n\"c\nd\"\n",
            "\"a\r\nb\"\r\n\"C\r\nd\"\r\n",
            "\"a\nb\"\n\"C\r\nd\"\n",
        ),
    ] {
        if let Some(tree) = Tree::new().with("t.csv", committed).in_git("commit") {
            tree.write("t.csv", saved);
            tree.git("git add t.csv; ! eol -q --check --to committed . && eol --index --to committed; git show :t.csv")
                .prints(expected);
            tree.holds("t.csv", expected)
                .eol("--check --to committed .")
                .exits(0);
        }
    }
}
