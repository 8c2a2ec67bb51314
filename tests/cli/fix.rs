//! `--fix`, in the cases that the seeded states of states/ do not reach.

use crate::support::{EVERYONE, MINE, NOT_MINE, Tree, answer, command_in};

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
        ("true", "eol --check --cached", "v/.gitattributes\n"),
        ("false", "eol --check --cached", "v/.gitattributes\n"),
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
        let check = format!("cd home/true; {then}\n eol --check .");
        let fix = answer(
            &tree,
            &check,
            if then.is_empty() { "to fix" } else { NOT_MINE },
        );
        in_clone(&format!("{fix}; eol --check .")).exits(0);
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
    let fix = answer(&tree, "cd home/true; eol --explain >&2", EVERYONE);
    tree.git(&format!(
        "cd home/true; {{ {fix}; }} >&2; eol --check .; git show :.gitattributes"
    ))
    .exits(0)
    .prints("* text=auto\n*.bat text=auto eol=crlf\n*.cmd text=auto eol=crlf\n*.sh text=auto eol=lf\n*.patch -text\n");
    tree.holds("home/true/a.c", "a\r\n")
        .each_holds("home/true/x.patch home/true/run.sh", "a\n");
}

#[test]
fn advice_in_a_jujutsu_checkout_says_what_that_does_not_read() {
    let Some(tree) = Tree::new().with("run", "#!/bin/sh\n").with_clones() else {
        return;
    };
    tree.write("home/true/.jj/repo", "");
    for arguments in ["--fix", "--init", "--index"] {
        tree.eol_in("home/true", arguments)
            .says("Jujutsu reads neither");
    }
    Tree::new()
        .with(".jj/repo", "")
        .eol("--init")
        .says("Jujutsu reads neither");
}

#[test]
fn a_script_gets_a_private_line_that_survives_a_switch_of_branches() {
    let tree = Tree::new().with_each("a.c run.sh x.patch", "a\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}")).exits(0);
    in_clone(
        "rm -r .git/info; eol --fix; eol --fix; git status --porcelain; cat .git/info/attributes",
    )
    .prints("/run.sh text=auto eol=lf\n");
    tree.holds("home/true/x.patch", "a\n")
        .holds("home/true/a.c", "a\r\n");
    in_clone("git checkout -qb other; git rm -q run.sh; git commit -qm gone; git checkout -q -");
    tree.holds("home/true/run.sh", "a\n");
}

#[test]
fn a_line_is_for_one_exact_path_and_only_the_lines_are_staged() {
    let tree = Tree::new()
        .with(".gitattributes", "* text\nold/b.png -text")
        .with_each("a_b.txt sub/b.png", "a\n")
        .with("a b.txt", "\0\r\n")
        .with("b.png", "\0\r\n");
    let Some(tree) = tree.with_clones() else {
        return;
    };
    tree.git(r"printf '\n*.md -diff\n' >>.gitattributes; eol -q --fix; git show :.gitattributes")
        .exits(0)
        .prints("* text\nold/b.png -text\n\"/a b.txt\" -text\n/b.png -text\n");
    tree.git("git check-attr text a_b.txt sub/b.png; git status --porcelain")
        .prints("a_b.txt: text: set\nsub/b.png: text: set\nMM .gitattributes\n");
}

#[test]
fn a_check_of_the_index_fails_a_script_that_the_projects_rule_will_break() {
    for (rule, status) in [("* text=auto eol=crlf\n", 1), ("* text=auto\n", 0)] {
        let tree = Tree::new().with(".gitattributes", rule);
        let Some(tree) = tree.in_git("commit; git config core.autocrlf true") else {
            return;
        };
        tree.write("run", "#!/bin/sh\n");
        tree.git("git add run; eol --check --cached").exits(status);
        tree.git("eol --fix --cached; git commit -qm run; git clone -q -c core.eol=lf . home/new")
            .exits(0);
        tree.holds("home/new/run", "#!/bin/sh\n");
    }
}

#[test]
fn status_0_means_that_the_check_passes() {
    let tree = Tree::new().with("f", "a\r\n");
    if let Some(tree) = tree.in_git("commit; echo f >.eolignore") {
        tree.eol("--fix --cached")
            .exits(1)
            .says("the check still fails");
        tree.git("git add .eolignore; eol --fix --cached; git show :f")
            .exits(0)
            .prints("a\r\n");
    }
}

#[test]
fn it_takes_plain_files_and_several_repositories_at_once() {
    let tree = Tree::new().with_each("plain one/f two/f", "a\r\n");
    if crate::support::requires_command("git", "git --version") {
        tree.git("for name in one two; do (cd $name; git init -q; commit); done; eol -q --fix; git -C one show :f; git -C two show :f")
            .exits(0)
            .prints("a\na\n");
        tree.each_holds("plain one/f two/f", "a\n");
    }
}

#[test]
fn it_clears_a_file_that_git_lists_with_an_empty_diff() {
    let Some(tree) = Tree::new().with("run.sh", "a\n").with_clones() else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}")).exits(0);
    let fix = command_in(&in_clone("eol .; git status --porcelain").prints(" M run.sh\n"));
    assert!(
        in_clone("eol --explain")
            .out()
            .contains("whose diff is empty")
    );
    in_clone(&format!("{fix} git status --porcelain")).prints("");
}

#[test]
fn the_answer_for_the_disk_stages_the_endings_and_no_edit() {
    let Some(tree) = Tree::new().with("a.patch", "a\n").with_clones() else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
    in_clone(r"printf 'staged\r\n' >>a.patch; git add a.patch; printf 'unstaged\r\n' >>a.patch")
        .exits(0);
    let fix = answer(&tree, "cd home/true; eol --check .", MINE);
    in_clone(&format!(
        "{fix}; eol --check .; git show :a.patch; cat a.patch"
    ))
    .exits(0)
    .prints("a\r\nstaged\r\na\r\nstaged\r\nunstaged\r\n");
}

#[test]
fn crs_that_git_add_took_are_staged_again_under_a_later_edit() {
    let script = r"commit; echo '* text' >.gitattributes; git add .gitattributes; git commit -qm rule
        echo head >new.patch; printf 'staged\r\n' | tee -a new.patch >>a.patch; git add *.patch; printf 'unstaged\r\n' | tee -a new.patch >>a.patch";
    for fix in ["eol --fix", "eol --init --index"] {
        if let Some(tree) = Tree::new().with("a.patch", "a\r\n").in_git(script) {
            tree.git(&format!(
                "{fix} >&2; eol --check .; git show :a.patch :new.patch"
            ))
            .exits(0)
            .prints("a\r\nstaged\r\nhead\nstaged\r\n");
        }
    }
}

#[test]
fn a_flipped_table_with_crlf_in_a_cell_is_exempted_in_one_run() {
    let script = r"commit; echo '*.csv text eol=crlf' >.gitattributes; git add .gitattributes; sed -i 's/\r//' a.csv";
    let table = "a,\"b\r\nc\"\r\n";
    if let Some(tree) = Tree::new().with("a.csv", table).in_git(script) {
        tree.git("eol --fix; eol --check .; git show :a.csv")
            .exits(0)
            .prints(table);
    }
}

/// A script that the project's rule breaks, so that it needs a line in `.gitattributes`.
fn script_under_crlf_rule(script: &str) -> Option<Tree> {
    Tree::new()
        .with(".gitattributes", "* text=auto eol=crlf\n")
        .with("a.sh", "#!/bin/sh\r\n")
        .in_git(&format!("commit; {script}"))
}

#[test]
fn no_line_is_added_to_attributes_that_have_a_merge_conflict() {
    let Some(tree) = script_under_crlf_rule(
        "git branch other; echo '*.x text' >>.gitattributes; commit; git tag ours
        git checkout -q other; echo '*.y text' >>.gitattributes; commit; git merge ours || true",
    ) else {
        return;
    };
    let state = || tree.git("git ls-files -s; cat .gitattributes a.sh").out();
    let before = state();
    tree.eol("--fix").exits(2).says("has a merge conflict");
    assert_eq!(state(), before);
}

#[test]
fn attributes_that_the_user_has_deleted_get_the_line_in_the_index_alone() {
    let Some(tree) = script_under_crlf_rule("rm .gitattributes") else {
        return;
    };
    tree.git("eol --fix; git status --porcelain; git show :.gitattributes")
        .exits(0)
        .prints("MD .gitattributes\n* text=auto eol=crlf\n/a.sh text=auto eol=lf\n");
}

#[test]
fn a_private_line_hides_no_rule_that_breaks_a_script_in_other_clones() {
    let Some(tree) = Tree::new().with("a.sh", "#!/bin/sh\n").with_clones() else {
        return;
    };
    let in_clone = |script: &str| tree.git(&format!("cd home/true; {script}"));
    in_clone("eol --fix; echo '* text=auto eol=crlf' >.gitattributes; git add .gitattributes")
        .exits(0);
    in_clone("eol --check --cached").exits(1);
    in_clone("eol --fix --cached; commit; git clone -q . ../fresh").exits(0);
    tree.holds("home/fresh/a.sh", "#!/bin/sh\n");
}
