//! `--since`.

use crate::support::{Tree, command_in};

/// A branch `topic` off `main`, in a repository whose old files have CRLF.
fn branch(script: &str) -> Option<Tree> {
    Tree::new()
        .with_each(
            "old touched edited d/edited moved gone flipped",
            "a\r\nb\r\nc\r\n",
        )
        .with(".gitignore", "ignored\n")
        .with(".eolignore", "hidden\n")
        .in_git(&format!(
            r"git checkout -qb main; commit; git checkout -qb topic
            git checkout -q main; printf 'x\r\n' >>old; commit; git checkout -q topic; {script}"
        ))
}

#[test]
fn only_what_changed_since_the_merge_base_is_taken() {
    let script = r"printf 'd\r\n' | tee -a edited new run.bat >hidden; git mv moved renamed; rm gone; commit
        printf 'd\r\n' | tee -a d/edited staged untracked >ignored; git add staged
        touch -d 2001-01-01 touched; chmod +x flipped; [[ $EOL == *.exe ]] || ln -s old link; git init -q nested; cp old nested";
    let Some(tree) = branch(script) else { return };
    let index = tree.read(".git/index");
    let listed = |arguments: &str| {
        tree.eol(&format!("--check --list {arguments}"))
            .out()
            .replace('\n', " ")
    };
    assert_eq!(
        listed("--since main"),
        "d/edited edited new renamed staged untracked "
    );
    assert_eq!(
        listed("--since main --cached"),
        "edited new renamed staged "
    );
    assert_eq!(
        listed("--since HEAD --no-ignore"),
        "d/edited ignored staged untracked "
    );
    assert_eq!(listed("--since main d old new run.bat"), "d/edited new ");
    tree.eol_in("d", "--check --list --since main")
        .exits(1)
        .prints("edited\n");
    tree.eol("--check --since main typo").exits(2).says("typo");
    tree.holds(".git/index", index);

    tree.eol("--since main").exits(0);
    tree.each_holds("old touched", "a\r\nb\r\nc\r\n")
        .each_holds("run.bat hidden ignored", "d\r\n");
    tree.eol("--check --since main").exits(0);
}

#[test]
fn the_hook_judges_the_commit_and_its_fix_stages_nothing_more() {
    let Some(tree) = branch(r"printf 'd\r\n' | tee -a edited >>d/edited; git add edited") else {
        return;
    };
    let run = tree
        .eol("--check --cached --since HEAD")
        .exits(1)
        .prints("edited:1: CRLF line ending, want LF\n");
    tree.git(&command_in(&run)).exits(0);
    tree.git("eol --check --cached --since HEAD; git status --porcelain")
        .exits(0)
        .prints(" M d/edited\nM  edited\n");
}

#[test]
fn the_fix_of_the_hook_works_after_a_commit_that_stages_for_itself() {
    if !crate::support::requires_unix("sh, for a hook") {
        return;
    }
    for commit in ["git commit -qam m", "git commit -qm m f"] {
        let Some(tree) = Tree::new().with("f", "a\n").in_git("commit") else {
            return;
        };
        let hook = "#!/bin/sh\nexec $EOL_TEST_RUNNER \"$EOL\" --check --cached --since HEAD\n";
        tree.write(".git/hooks/pre-commit", hook);
        tree.write("f", "a\r\nb\r\n");
        let refused = tree
            .git(&format!("chmod +x .git/hooks/pre-commit; {commit}"))
            .exits(1);
        tree.git(&format!(
            "{}{commit}; git show HEAD:f",
            command_in(&refused)
        ))
        .exits(0)
        .prints("a\nb\n");
    }
}

#[test]
fn before_the_first_commit_every_file_is_new_and_after_it_none_has_changed() {
    let Some(tree) = Tree::new().with("f", "a\r\n").in_git("git add f") else {
        return;
    };
    tree.eol("--check --cached --since HEAD").exits(1);
    tree.git("commit").exits(0);
    for flags in ["--check", "--check --cached", "--info", "--index", ""] {
        tree.eol(&format!("{flags} --since HEAD"))
            .exits(0)
            .says("no file here has changed since HEAD");
    }
}

#[test]
fn a_missing_revision_or_merge_base_fails_with_the_command_that_fetches_it() {
    let Some(tree) = branch(r"printf 'd\r\n' >new; commit") else {
        return;
    };
    for (clone, flags) in [
        ("one", "--depth 1"),
        ("all", "--depth 1 --no-single-branch"),
        ("deep", "--single-branch"),
    ] {
        tree.git(&format!("git clone -q {flags} file://$PWD home/{clone}"))
            .exits(0);
        let check = || {
            tree.eol_in(
                &format!("home/{clone}"),
                "--check --list --since origin/main",
            )
        };
        let run = check().exits(2);
        tree.git(&format!("cd home/{clone}; {}", command_in(&run)))
            .exits(0);
        check().exits(1).prints("new\n");
    }
    tree.eol_in("home/all", "--since main")
        .exits(2)
        .says("did you mean --since origin/main");
    tree.git(
        "git clone -q --depth 1 file://$PWD home/bare-name; cd home/bare-name; eol --since main",
    )
    .exits(2)
    .says("as in --since origin/main");
    tree.eol("--since main~9")
        .exits(2)
        .says("the history of main has no such commit");
    tree.eol("--since main...HEAD").exits(2).says("range");
    tree.eol("--since=--output=made")
        .exits(2)
        .says("no revision");
    assert!(!tree.path("made").exists());
    Tree::new()
        .eol("--check --since HEAD")
        .exits(2)
        .says("not in a git repository");
}

#[test]
fn committed_means_the_merge_base_in_any_kind_of_clone() {
    let script = r"printf 'd\r\n' | tee -a edited >new; printf 'a\nB\nc\n' >flipped; commit; git config uploadpack.allowFilter true";
    let Some(tree) = branch(script) else { return };
    for (clone, flags) in [
        ("partial", "--filter=blob:none"),
        ("windows", "-c core.autocrlf=true"),
    ] {
        if clone == "partial" && !crate::support::requires_unix("sh, to fetch") {
            continue;
        }
        let in_clone = |script: &str| tree.git(&format!("cd home/{clone}; {script}"));
        tree.git(&format!("git clone -q {flags} file://$PWD home/{clone}"))
            .exits(0);
        let run = in_clone("eol --check --list --to committed --since origin/main")
            .exits(1)
            .prints("flipped\n");
        in_clone(&command_in(&run)).exits(0);
        in_clone("git add --all; git diff --cached --numstat origin/main~ flipped")
            .prints("1\t1\tflipped\n");
        in_clone("eol --check --to committed --since origin/main; eol --check --cached --to committed --since origin/main").exits(0);
    }
}

#[test]
fn a_branch_that_gave_a_file_crlf_fails_under_autocrlf_too() {
    let script = r"git checkout -qb main; commit; git checkout -qb topic
        printf 'a\r\nB\r\n' >flipped; printf 'a\r\nB\n' >mixed; printf 'a\nB\n' >edited; commit";
    let Some(tree) = Tree::new()
        .with_each("flipped mixed edited", "a\nb\n")
        .in_git(script)
    else {
        return;
    };
    let flags = "--to committed --since origin/main";
    for (clone, is_pasted) in [("pasted", true), ("plain", false)] {
        let in_clone = |script: &str| tree.git(&format!("cd home/{clone}; {script}"));
        tree.git(&format!(
            "git clone -q -c core.autocrlf=true . home/{clone}"
        ))
        .exits(0);
        let run = in_clone(&format!("eol --check --list {flags}"))
            .exits(1)
            .prints("flipped\nmixed\n");
        let repair = if is_pasted {
            command_in(&run)
        } else {
            format!("eol {flags}")
        };
        in_clone(&format!("{repair}\n eol --check {flags}; git add --all")).exits(0);
        in_clone("git diff --cached --numstat origin/main")
            .prints("1\t1\tedited\n1\t1\tflipped\n1\t1\tmixed\n");
    }
}

#[test]
fn the_fix_names_a_file_called_dash_as_a_file() {
    let Some(tree) = branch(r"printf 'a\r\n' >./-; git add ./-") else {
        return;
    };
    let run = tree.eol("--check --cached --since HEAD").exits(1);
    tree.git(&command_in(&run)).exits(0);
    tree.git("git show :-; cat ./-").prints("a\na\n");
}

#[test]
fn a_new_file_may_have_any_one_ending_that_its_format_works_with() {
    let script = r"printf '#!/bin/sh\r\n' >run; printf 'a\r\n' | tee new.c >Makefile";
    if let Some(tree) = branch(script) {
        let check = "eol --check --list --to committed --since main";
        let run = tree.git(check).exits(1).prints("Makefile\nrun\n");
        tree.git(&format!("{} {check}", command_in(&run))).exits(0);
    }
}

#[test]
fn a_file_with_an_expanded_ident_has_not_changed_by_a_touch() {
    let tree = Tree::new()
        .with(".gitattributes", "* ident\n")
        .with_each("touched edited", "$Id$\r\na\r\n");
    let script = "commit; rm touched edited; git checkout -q .; touch -t 200101010000 touched
        tr a z <edited >new; mv new edited";
    if let Some(tree) = tree.in_git(script) {
        tree.eol("--check --list --since HEAD")
            .exits(1)
            .prints("edited\n");
    }
}

#[test]
fn a_staged_flip_is_a_change_though_the_working_file_is_as_it_was() {
    let script = r"commit; git config core.autocrlf true
        printf 'a\n' >f; git add f; printf 'a\r\n' >f";
    let Some(tree) = Tree::new().with("f", "a\r\n").in_git(script) else {
        return;
    };
    let fix = command_in(&tree.eol("--check --to committed --since HEAD").exits(1));
    tree.git(&format!("{fix} git add --all; git status --porcelain"))
        .exits(0)
        .prints("");
}
