//! The command that `--explain` or a check prints, in the cases that need a special one.

use super::clones;
use crate::support::{EVERYONE, NOT_MINE, Tree, answer, command_for, command_in};

#[test]
fn a_flip_under_a_good_policy_gets_the_plain_command() {
    let tree = Tree::new()
        .with(".gitattributes", "* text=auto eol=lf\n")
        .with("f", "a\n");
    if let Some(tree) = tree.with_clones() {
        tree.write("home/true/f", "b\r\n");
        assert_eq!(
            command_in(&tree.eol_in("home/true", "--check .").exits(1)),
            "eol .\n"
        );
    }
}

#[test]
fn any_number_of_files_takes_one_paste_and_thirty_lines() {
    let names: String = (0..60).map(|number| format!("file{number}.c ")).collect();
    let tree = Tree::new().with_each(&names, "a\nb\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    for check in ["eol --check .", "eol --check --careful *.c"] {
        let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
        in_clone(r"rm *.c; git checkout -q .; for name in *.c; do printf 'a\r\nb\n' >$name; done")
            .exits(0);
        assert!(in_clone("eol --explain").out().lines().count() <= 30);
        let fix = command_in(&in_clone(check).exits(1));
        in_clone(&format!("{fix} {check}; git status --porcelain"))
            .exits(0)
            .prints("");
    }
}

#[test]
fn a_rule_that_the_policy_cannot_outrank_is_mended_in_its_own_file() {
    for (clone, check, changed) in [
        ("true", "eol --check .", "v/.gitattributes\n"),
        ("true", "eol --check --cached", ""),
        ("false", "eol --check --cached", ""),
    ] {
        let tree = Tree::new()
            .with("v/.gitattributes", "* text")
            .with("v/a b.png", "\0\r\n\n");
        let Some(tree) = tree.with_clones() else {
            return;
        };
        let in_clone = |script: &str| tree.git(&format!("cd home/{clone}; {script}"));
        let fix = command_in(&in_clone(check).exits(1));
        in_clone(&format!(
            "{fix} {check}; git add --all; git diff --cached --name-only"
        ))
        .exits(0)
        .prints(changed);
    }
}

#[test]
fn a_check_of_the_index_knows_of_attributes_that_are_not_staged() {
    let tree = Tree::new()
        .with(".editorconfig", "[*.dat]\nend_of_line = crlf\n")
        .with("a.dat", "a\r\n");
    if let Some(tree) = tree.in_git("commit; eol --init; eol --index") {
        let fix = command_in(&tree.eol("--check --cached").exits(1));
        tree.git(&format!("{fix} eol --check --cached")).exits(0);
    }
}

#[test]
fn a_binary_or_utf16_file_that_a_checkout_damaged_gets_its_stored_bytes_back() {
    let wide = crate::support::utf16le("\u{FEFF}a\r\n");
    let picture = b"\x89PNG\r\n\x1A\n\0\0\n";
    for then in ["", "git config core.autocrlf input; git status >/dev/null"] {
        let tree = Tree::new()
            .with(".gitattributes", "* text\n")
            .with("u.txt", &wide)
            .with("p.png", picture);
        let Some(tree) = tree.with_clones() else {
            return;
        };
        let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
        if !then.is_empty() {
            let check = format!("cd home/true; {then}; eol --check .");
            in_clone(&answer(&tree, &check, NOT_MINE)).exits(0);
        }
        let fix = command_in(&in_clone("eol --check .").exits(1));
        in_clone(&format!("{fix} eol --check .")).exits(0);
        tree.holds("home/true/u.txt", &wide)
            .holds("home/true/p.png", picture);
    }
}

#[test]
fn one_paste_is_enough_beside_rules_that_are_in_the_way() {
    let wide = crate::support::utf16le("\u{FEFF}a\r\n");
    for (name, text, check) in [
        (
            "sub/.gitattributes",
            &b"* text eol=crlf\n"[..],
            "eol --check .",
        ),
        ("u.txt", &wide, "eol --check --to lf ."),
    ] {
        let Some(tree) = Tree::new()
            .with("sub/r.sh", "a\n")
            .with(name, text)
            .with_clones()
        else {
            return;
        };
        let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
        let fix = command_in(&in_clone(check).exits(1));
        in_clone(&format!(
            "{fix} {check}; [[ {name} = u.txt ]] || {{ rm sub/r.sh; git checkout -q sub/r.sh; }}"
        ))
        .exits(0);
        tree.holds("home/true/sub/r.sh", "a\n");
    }
}

#[test]
fn the_fix_keeps_a_policy_that_leaves_the_ending_to_each_system() {
    let tree = Tree::new()
        .with(".gitattributes", "* text=auto\n")
        .with_each("a.c x.patch run.sh", "a\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    let fix = answer(&tree, "cd home/true; eol --check .", EVERYONE);
    tree.git(&format!(
        "cd home/true; {{ {fix}; }} >&2; eol --check .; git show :.gitattributes"
    ))
    .exits(0)
    .prints("* text=auto\n*.sh text eol=lf\n*.patch -text\n");
    tree.holds("home/true/a.c", "a\r\n")
        .each_holds("home/true/x.patch home/true/run.sh", "a\n");
}

#[test]
fn a_contributor_gets_a_fix_for_the_one_file_and_the_owner_the_policy() {
    let Some(tree) = clones() else { return };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
    for (name, fix) in [
        ("run", "eol --index run\n"),
        ("a.c", "eol a.c && eol --index a.c\n"),
    ] {
        let run = in_clone(&format!("eol --check {name}")).exits(1);
        assert_eq!(command_in(&run), fix);
        assert_eq!(
            command_for(EVERYONE, &run.0.stderr).unwrap(),
            "eol --init --index"
        );
        in_clone(&format!("{fix} eol --check {name}; git status --porcelain"))
            .exits(0)
            .prints("");
    }
    tree.holds("home/true/x.patch", "a\r\nb\r\n");
}

#[test]
fn the_command_for_one_clone_takes_any_name_and_any_number_of_pastes() {
    if !crate::support::requires_unix("a tab in a name") {
        return;
    }
    let tree = Tree::new()
        .with(".gitattributes", "* text\n")
        .with("a\tb/c\td.png", "\0\r\n\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
    let said = in_clone("rm -r .git/info; eol --explain").exits(0).0.stdout;
    let command = command_for("this clone alone", &said).unwrap();
    assert!(!command.contains('\t'), "{command}");
    in_clone(&format!(
        "{command}; {command}; eol --check .; git status --porcelain; cat .git/info/attributes"
    ))
    .exits(0)
    .prints("\n/a?b/c?d.png -text\n");
}

#[test]
fn advice_in_a_jujutsu_checkout_says_what_that_does_not_read() {
    let Some(tree) = clones() else { return };
    tree.write("home/true/.jj/repo", "");
    for arguments in ["--check .", "--init", "--index"] {
        tree.eol_in("home/true", arguments)
            .says("Jujutsu reads neither");
    }
    Tree::new()
        .with(".jj/repo", "")
        .eol("--init")
        .says("Jujutsu reads neither");
}
