//! A protected file gets its stored bytes back only on proof. Without that it is left as it is, and
//! the user gets a command for each answer.

use crate::support::{MINE, NOT_MINE, Run, Tree, answer, command_for, command_in};

const PATCH: &str = "--- a/x\n+++ b/x\n@@ -1,2 +1,2 @@\n a\n-b\n+c\n";
const SIGNED: &str = "a\n# SIG # Begin signature block\n# one\n# SIG # End signature block\n";
const REQUEST: &str = "GET / HTTP/1.1\nHost: a\n\n";
const PDF: &str = "%PDF-1.4\n1 0 obj\n%%EOF\n";
const PICTURE: &[u8] = b"\x89PNG\r\n\x1A\n\0\0\n";

fn crlf(text: &str) -> String {
    text.replace('\n', "\r\n")
}

/// Runs `script` in the clone that was made with `core.autocrlf=true`.
fn in_clone(tree: &Tree, script: &str) -> Run {
    tree.git(&format!("cd home/true; {script}"))
}

/// Runs every command that needs proof, and each that those print with no condition.
fn run_all_that_need_proof(tree: &Tree, directory: &str) {
    let run = |script: &str| tree.git(&format!("cd {directory}; {script}"));
    for command in [
        ".",
        "--check --to committed .",
        "--index",
        "--index --to committed",
        "--explain",
        "--check .",
        "--init --index",
    ] {
        let output = run(&format!("eol {command}")).0;
        let said = [output.stdout, output.stderr].concat();
        if let Some(command) = command_for("to fix", &said) {
            let fix = run(&command);
            let is_asking = fix.err().contains(NOT_MINE);
            fix.exits(is_asking.into());
        }
    }
}

#[test]
fn a_fresh_clone_takes_one_paste_and_a_plain_walk_restores_nothing() {
    let sums = "for tool in md5 sha1 sha224 sha256 sha384 sha512 b2; do
            echo $tool >$tool; ${tool}sum $tool >>SHA256SUMS
        done; sha256sum <alone | cut -c-64 >alone.sha256";
    let tree = Tree::new()
        .with("x.patch", PATCH)
        .with("a.pdf", PDF)
        .with_each("run.sh alone installed vendor/a.rs", "a\n")
        .with("a.dist-info/RECORD", "installed,sha256=h0KPxSKAPTEGXnvOPPA_5HUJZjHl4Hu9eg_eYMTPJcc,2\n")
        .with("vendor/.cargo-checksum.json", r#"{"files":{"a.rs":"87428fc522803d31065e7bce3cf03fe475096631e5e07bbd7a0fde60c4cf25c7"}}"#);
    let Some(tree) = tree.in_git(sums).and_then(Tree::with_clones) else {
        return;
    };
    let run = in_clone(&tree, "eol .").exits(0).does_not_say(NOT_MINE);
    tree.holds("home/true/run.sh", "a\n")
        .holds("home/true/x.patch", crlf(PATCH))
        .holds("home/true/a.pdf", crlf(PDF))
        .holds("home/true/md5", "md5\r\n");
    in_clone(&tree, &command_in(&run)).exits(0);
    in_clone(
        &tree,
        "eol --check .; diff -r -x .git -x .cargo-checksum.json -x RECORD . ../false",
    )
    .exits(0);
}

#[test]
fn without_proof_a_file_stays_a_finding_until_the_user_answers() {
    let commit = "git add --all; git commit -qm new";
    let sum = "sha256sum f >SHA256SUMS";
    // The file's name, its text with LF, what happens before it is written with CRLF, and after.
    for (name, text, before, after) in [
        (
            "f",
            "a\n",
            "echo '* text=auto' >.gitattributes",
            &format!("{sum}; {commit}")[..],
        ),
        (
            "f",
            "a\n",
            "git config core.autocrlf true",
            &format!("{sum}; {commit}"),
        ),
        (
            "f",
            "a\n",
            "git config core.autocrlf true; printf '\\0' >f.sig",
            commit,
        ),
        (
            "f",
            "a\n",
            &format!("git config core.autocrlf true; echo {:064} >f.sha256", 0),
            commit,
        ),
        ("f.ps1", SIGNED, "git config core.autocrlf true", commit),
        (
            "new one.patch",
            PATCH,
            "git config core.autocrlf true",
            "git add --all; git gc -q; touch *.patch",
        ),
        (
            "d/f.pdf",
            PDF,
            "echo '* text eol=lf' >.gitattributes",
            commit,
        ),
        ("get", REQUEST, "git config core.autocrlf true", commit),
        ("-f.patch", PATCH, commit, ""),
    ] {
        for (condition, right) in [(NOT_MINE, text.to_owned()), (MINE, crlf(text))] {
            let Some(tree) = Tree::new().in_git("commit") else {
                return;
            };
            tree.write(name, text);
            tree.git(before).exits(0);
            tree.write(name, crlf(text));
            tree.git(after).exits(0);
            let check = tree
                .eol("--check .")
                .exits(1)
                .says(name)
                .says("CRLF on disk, but LF in git; which endings are right?");
            assert_eq!(check.err().matches(NOT_MINE).count(), 1);
            let early = command_for(condition, &check.0.stderr).unwrap();

            run_all_that_need_proof(&tree, ".");
            tree.holds(name, crlf(text));
            tree.git(&format!("git show ':{name}'")).prints(text);
            answer(&tree, "eol --check .", condition);

            tree.git(&format!(
                "{early}; eol --check . >&2; git diff -- './{name}'; git show ':{name}'"
            ))
            .exits(0)
            .does_not_say(NOT_MINE)
            .prints(&right);
            tree.holds(name, right);
        }
    }
}

#[test]
fn an_edit_a_rename_or_another_commits_file_is_no_proof() {
    let edit = r"printf ' d\r\n' >>old.patch";
    let other = r"git checkout -qb other; printf ' d\n' >new.patch; commit; git checkout -q -";
    let edited = format!("{PATCH} d\n");
    for (script, name, text) in [
        (edit, "old.patch", &edited[..]),
        (&format!("{edit}; git add --all"), "old.patch", &edited),
        ("git mv old.patch new.patch", "new.patch", PATCH),
        (
            &format!("{other}; git checkout other -- ."),
            "new.patch",
            " d\n",
        ),
        (
            &format!("{other}; git merge --no-ff --no-commit other"),
            "new.patch",
            " d\n",
        ),
        ("git config core.autocrlf false", "old.patch", PATCH),
    ] {
        let Some(tree) = Tree::new().with("old.patch", PATCH).with_clones() else {
            return;
        };
        in_clone(&tree, script).exits(0);
        run_all_that_need_proof(&tree, "home/true");
        let path = format!("home/true/{name}");
        tree.holds(&path, crlf(text));
        let command = answer(&tree, "cd home/true; eol --check .", NOT_MINE);
        in_clone(&tree, &format!("{command}; eol --check .")).exits(0);
        tree.holds(path, text);
    }
}

#[test]
fn a_format_that_needs_crlf_keeps_it_whatever_git_stores() {
    let files = [
        ("a.bat", "a\n"),
        ("b.cmd", "@echo off\n"),
        ("c.eml", "To: a\n"),
        ("get", REQUEST),
    ];
    for autocrlf in ["true", "false"] {
        let tree = files
            .iter()
            .fold(Tree::new(), |tree, (name, text)| tree.with(name, text));
        let Some(tree) = tree.with_clones() else {
            return;
        };
        in_clone(
            &tree,
            &format!("git config core.autocrlf {autocrlf}; eol --to committed ."),
        )
        .exits(0);
        run_all_that_need_proof(&tree, "home/true");
        for (name, text) in files {
            tree.holds(format!("home/true/{name}"), crlf(text));
        }
    }
}

#[test]
fn a_walk_to_committed_is_no_answer_and_a_name_is() {
    for (stored, flipped) in [("a\n", "a\r\n"), ("a\r\n", "a\n")] {
        let tree = Tree::new()
            .with_each("listed relisted signed x.patch", stored)
            .with("signed.sig", "\0");
        let Some(tree) = tree.in_git("md5sum listed relisted >MD5SUMS; commit") else {
            return;
        };
        let tree = tree.with_each("listed relisted signed x.patch", flipped);
        tree.git("sed -i 2d MD5SUMS; md5sum relisted >>MD5SUMS; eol --check --to committed .")
            .exits(1)
            .says(NOT_MINE);
        for arguments in [".", "--careful listed x.patch", "--index"] {
            tree.eol(&format!("--to committed {arguments}"))
                .exits(0)
                .says(NOT_MINE);
        }
        tree.each_holds("listed relisted signed x.patch", flipped);
        tree.eol("--to committed listed signed").exits(0);
        tree.each_holds("listed signed", stored)
            .each_holds("relisted x.patch", flipped);
        tree.eol("--fix=git --to committed").exits(0);
        tree.each_holds("relisted x.patch", stored);
    }
}

#[test]
fn crlf_that_no_checkout_could_have_written_is_kept_and_staged() {
    let with_crlf_hunk = PATCH.replace("-b\n+c\n", "-b\r\n+d\r\n");
    let files: [(&str, &[u8]); 5] = [
        ("a.eml", b"To: a\r\n\r\nb\r\n"),
        ("a.png", PICTURE),
        ("new.patch", with_crlf_hunk.as_bytes()),
        ("old.patch", with_crlf_hunk.as_bytes()),
        ("tests/data/in", b"in\nout\r\n"),
    ];
    for attributes in ["", "* text\n", "* text=auto eol=lf\n"] {
        let tree = Tree::new()
            .with(".gitattributes", attributes)
            .with("old.patch", PATCH);
        let Some(tree) = tree.with_clones() else {
            return;
        };
        for (name, bytes) in files {
            tree.write(format!("home/true/{name}"), bytes);
        }
        let fix = answer(
            &tree,
            "cd home/true; git add --all; eol --check .",
            "to fix",
        );
        in_clone(&tree, &format!("{fix}; eol --check .; eol --init --index")).exits(0);
        for (name, bytes) in files {
            tree.holds(format!("home/true/{name}"), bytes);
            in_clone(&tree, &format!("git show :{name}")).prints(bytes);
        }
        in_clone(&tree, "git diff --name-only").prints("");
    }
}

#[test]
fn a_picture_that_is_damaged_on_disk_and_in_the_index_comes_back_from_head() {
    let tree = Tree::new()
        .with(".gitattributes", "* text\n")
        .with("a.png", PICTURE);
    let Some(tree) = tree.with_clones() else {
        return;
    };
    let explanation = in_clone(&tree, "git add --renormalize .; eol --explain");
    assert!(!explanation.exits(0).out().contains("intact copy"));
    let command = answer(&tree, "cd home/true; eol --check .", NOT_MINE);
    in_clone(&tree, &command).exits(0);
    in_clone(&tree, "eol --check . >&2; git show :a.png")
        .exits(0)
        .prints(PICTURE);
    tree.holds("home/true/a.png", PICTURE);
}

#[test]
fn a_check_of_the_index_fails_a_picture_that_git_add_has_damaged() {
    let tree = Tree::new().with(".gitattributes", "* text eol=lf\n");
    let Some(tree) = tree.in_git("commit") else {
        return;
    };
    tree.write("a.png", PICTURE);
    let fix = command_in(&tree.git("git add a.png; eol --check --cached").exits(1));
    tree.git(&format!("{fix} eol --check --cached"))
        .exits(0)
        .says("a.png: staged with its exact bytes");
    tree.git("git show :a.png").prints(PICTURE);
}

#[test]
fn to_committed_leaves_a_new_patch_and_a_batch_file() {
    let Some(tree) = Tree::new().with("a.bat", "a\n").with_clones() else {
        return;
    };
    tree.write("home/true/new.patch", crlf(PATCH));
    in_clone(
        &tree,
        "git add new.patch; eol --to committed .; eol --careful --to committed new.patch",
    )
    .exits(0);
    tree.holds("home/true/new.patch", crlf(PATCH));
    in_clone(
        &tree,
        "git config core.autocrlf false; eol --index --to committed .",
    )
    .exits(0);
    tree.holds("home/true/a.bat", "a\r\n");
}

#[test]
fn the_clean_up_stages_the_intact_copy_of_a_picture_that_was_committed_damaged() {
    let tree = Tree::new()
        .with(".gitattributes", "* text\n")
        .with("a.png", PICTURE);
    if let Some(tree) = tree.in_git("commit") {
        run_all_that_need_proof(&tree, ".");
        tree.holds("a.png", PICTURE)
            .git("git show :a.png")
            .prints(PICTURE);
    }
}

#[test]
fn keeping_a_file_exempts_that_file_alone_and_passes_the_check_of_the_index() {
    let Some(tree) = Tree::new()
        .with_each("f.patch d/f.patch", PATCH)
        .in_git("commit")
    else {
        return;
    };
    tree.write("f.patch", crlf(PATCH));
    let check = "eol --check --cached --to committed --since HEAD";
    let command = answer(&tree, &format!("git add f.patch; {check}"), MINE);
    tree.git(&format!(
        "{command}; {check}; git check-attr text f.patch d/f.patch"
    ))
    .exits(0)
    .prints("f.patch: text: unset\nd/f.patch: text: unspecified\n");
}
