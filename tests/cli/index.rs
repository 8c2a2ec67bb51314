//! `--index`.

use crate::support::{Tree, command_in};

#[test]
fn only_endings_are_staged_and_every_flag_stays() {
    if !crate::support::requires_unix("file names with * and :") {
        return;
    }
    let tree = Tree::new().with_each(
        "edited gone script skipped assumed * :(x)y run.bat",
        "a\r\n",
    );
    let script = r"chmod +x script; commit; printf 'b\r\n' | tee -a edited untracked >intended; rm gone skipped; git add -N intended
        git update-index --skip-worktree skipped; git update-index --assume-unchanged assumed";
    let Some(tree) = tree.in_git(script) else {
        return;
    };
    let index = tree.read(".git/index");
    tree.eol("--index --dry-run")
        .exits(0)
        .says("9 files would change (7 in the index)");
    tree.holds(".git/index", index)
        .git("eol -q --index '*'; git diff --cached --name-only")
        .prints("*\n");
    tree.eol("--index gone").exits(0);
    tree.eol("--index").exits(0);
    tree.git("eol --check --cached; git status --porcelain; git ls-files -v assumed skipped; git ls-files -s script | cut -c-6; git show :edited")
        .exits(0)
        .prints("M  *\nM  :(x)y\nM  assumed\nMM edited\nMD gone\n A intended\nM  script\nM  skipped\n?? untracked\nh assumed\nS skipped\n100755\na\n");
    tree.holds("edited", "a\nb\n")
        .each_holds("untracked intended", "b\n")
        .holds("run.bat", "a\r\n");
}

#[test]
fn each_suggested_fix_passes_its_check_and_stages_no_edit() {
    for (rules, first, check) in [
        ("[*]\nend_of_line = lf\n", "--check .", "--check ."),
        ("[*]\nend_of_line = lf\n", ".", "--check ."),
        ("", "--check --cached", "--check --cached"),
        (
            "[*]\nend_of_line = crlf\n",
            "--check --cached",
            "--check --cached",
        ),
    ] {
        let tree = Tree::new()
            .with(".editorconfig", rules)
            .with_each("unix edited", "a\n")
            .with("dos", "a\r\n");
        let Some(tree) = tree.with_clones() else {
            return;
        };
        for clone in ["false", "true", "input"] {
            let in_clone = |script: &str| tree.git(&format!("cd home/{clone}; {script}"));
            let run = in_clone(&format!("echo mine >>edited; eol {first}"));
            if run.err().contains("run: ") {
                in_clone(&command_in(&run)).exits(0);
            }
            in_clone(&format!(
                "eol {check}; ! git diff --cached | grep mine && grep -q mine edited"
            ))
            .exits(0);
            let listed = in_clone("git status --porcelain | grep '^.M' | cut -c4-").out();
            assert_eq!(
                listed,
                in_clone("git diff --name-only").out(),
                "{rules} {first} in {clone}"
            );
        }
    }
}

#[test]
fn a_lock_or_a_missing_git_stops_it_before_any_file_changes() {
    if !crate::support::requires_unix("a PATH without git") {
        return;
    }
    let Some(tree) = Tree::new().with("f", "a\r\n").in_git("commit") else {
        return;
    };
    tree.sh("touch .git/index.lock; eol --init --index")
        .exits(2)
        .says("locked");
    tree.sh(
        r#"rm .git/index.lock; words=($EOL_TEST_RUNNER "$EOL"); words[0]=$(command -v "${words[0]}")
        PATH=/nowhere "${words[@]}" --index"#,
    )
    .exits(2)
    .says("need git");
    assert_eq!(tree.holds("f", "a\r\n").names(), [".git", "f"]);
    Tree::new()
        .eol("--index")
        .exits(2)
        .says("not in a git repository");
}

#[test]
fn it_works_in_the_hook_of_each_kind_of_commit() {
    if !crate::support::requires_unix("sh, for a hook") {
        return;
    }
    let Some(tree) = Tree::new().with("d/f", "a\n").in_git("commit") else {
        return;
    };
    tree.write(
        ".git/hooks/pre-commit",
        "#!/bin/sh\nexec $EOL_TEST_RUNNER \"$EOL\" --index\n",
    );
    for (text, commit) in [
        ("b", "git add f; git commit -qm m"),
        ("c", "git commit -qam m"),
        ("d", "git commit -qm m f"),
    ] {
        tree.git(&format!(r"chmod +x .git/hooks/pre-commit; cd d; printf '{text}\r\n' >f; {commit}; git status --porcelain; git show HEAD:d/f"))
            .exits(0)
            .prints(format!("{text}\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_at_any_git_command_leaves_the_index_as_it_was() {
    if !crate::support::requires_unix("a shell script in place of git") {
        return;
    }
    let Some(tree) = Tree::new()
        .with_each("f g", "a\r\n")
        .in_git("commit; git update-index --skip-worktree g")
    else {
        return;
    };
    let index = tree.read(".git/index");
    for step in ["ls-files", "--index-info", "--skip-worktree", "--refresh"] {
        tree.write("home/bin/git", format!("#!/bin/sh\nPATH=${{PATH#*:}} git \"$@\" || exit\ncase $* in *{step}*) kill -9 $PPID; esac\n"));
        tree.sh("chmod +x home/bin/git; PATH=$PWD/home/bin:$PATH; eol --index; echo $?")
            .prints("137\n");
        tree.holds(".git/index", &index);
    }
    tree.git("eol --index; eol --check --cached").exits(0);
}

#[test]
fn what_is_staged_during_the_run_stays_and_fails_it() {
    if !crate::support::requires_unix("a shell script in place of git") {
        return;
    }
    let Some(tree) = Tree::new().with_each("f g", "a\r\n").in_git("commit") else {
        return;
    };
    let git = r#"#!/bin/sh
        PATH=${PATH#*:}
        case $* in *ls-files*) mkdir home/once 2>/dev/null && printf 'b\r\n' >f &&
            env -u GIT_INDEX_FILE git add f
        esac
        exec git "$@""#;
    tree.write("home/bin/git", git);
    tree.sh("chmod +x home/bin/git; PATH=$PWD/home/bin:$PATH; eol --index")
        .exits(2)
        .says("staged 1 file meanwhile, starting with f");
    tree.git("git show :f :g").prints("b\r\na\n");
    tree.git("eol --index; git show :f").prints("b\n");
}

#[test]
fn the_fix_for_a_check_stages_no_file_that_the_check_passed() {
    let Some(tree) = Tree::new()
        .with("mixed", "a\nb\n")
        .with("a.sln", "a\r\n")
        .with_clones()
    else {
        return;
    };
    tree.write("home/true/mixed", "a\r\nb\n");
    tree.write("home/true/a.sln", "a\n");
    let fix = command_in(&tree.eol_in("home/true", "--check .").exits(1));
    tree.git(&format!(
        "cd home/true; {fix} eol --check .; git status --porcelain mixed; git diff --cached"
    ))
    .exits(0)
    .prints("");
}

#[test]
fn the_fix_of_a_hook_works_in_the_directory_that_the_commit_was_made_from() {
    if !crate::support::requires_unix("sh, for a hook") {
        return;
    }
    let Some(tree) = Tree::new().with("f", "a\n").in_git("commit") else {
        return;
    };
    tree.write(
        ".git/hooks/pre-commit",
        "#!/bin/sh\nexec $EOL_TEST_RUNNER \"$EOL\" --check --cached --since HEAD\n",
    );
    let tree = tree.with_each("f d/g", "b\r\n");
    let refused = tree
        .git("chmod +x .git/hooks/pre-commit; git add --all; cd d; git commit -qm m")
        .exits(1);
    tree.git(&format!("cd d; {} git commit -qm m", command_in(&refused)))
        .exits(0);
}

#[test]
fn a_git_that_is_too_old_is_refused_by_name() {
    if !crate::support::requires_unix("a shell script in place of git") {
        return;
    }
    if let Some(tree) = Tree::new().with("f", "a\r\n").in_git("commit") {
        tree.write("home/bin/git", "#!/bin/sh\necho git version 2.9.5\n");
        for flags in ["--index", "--since HEAD"] {
            tree.sh(&format!(
                "chmod +x home/bin/git; PATH=$PWD/home/bin:$PATH; eol {flags}"
            ))
            .exits(2)
            .says("need git 2.25 or later, and this is git version 2.9.5");
        }
    }
}

#[test]
fn a_path_that_git_refuses_to_stage_fails_the_run() {
    if !crate::support::requires_unix("a file called git~1") {
        return;
    }
    let script = "git config core.protectNTFS false; commit; git config core.protectNTFS true";
    if let Some(tree) = Tree::new().with("git~1", "a\r\n").in_git(script) {
        tree.eol("--index")
            .exits(2)
            .says("git refuses the path git~1");
    }
}
