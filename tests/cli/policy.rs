//! The policy of the clean-up is one that a maintainer would merge.

use crate::support::Tree;

/// The policy that the clean-up writes in each kind of checkout, once it has changed no blob of
/// `kept`. The line for `*.cmd`, which every policy has, is left out.
fn policy(tree: Tree, flags: &str, kept: &str) -> Option<String> {
    let tree = tree.with_clones()?;
    let [lf, crlf] = ["false", "true"].map(|clone| {
        let script = format!(
            "cd home/{clone}; eol --init --index {flags} >&2; git diff --cached --exit-code -- {kept}
            eol --check .; eol --check --cached; test -z \"$(eol --init {flags})\"; git show :.gitattributes"
        );
        tree.git(&script).exits(0).out()
    });
    assert_eq!(lf, crlf);
    Some(lf.replace("*.cmd text=auto eol=crlf\n", ""))
}

fn numbered(pattern: &str, count: usize) -> String {
    (0..count)
        .map(|number| pattern.replace('#', &number.to_string()) + " ")
        .collect()
}

#[test]
fn a_format_keeps_its_blob_and_gets_its_line_by_extension() {
    let class = "VERSION 1.0 CLASS\r\nBEGIN\r\n";
    for (with_crlf, text, with_lf, rules, expected) in [
        ("a.bat d/b.bat", "a\r\n", "", "", "*.bat -text eol=crlf\n"),
        (
            "a.bat",
            "a\r\n",
            "",
            "[*.bat]\nend_of_line = crlf\n",
            "*.bat -text eol=crlf\n",
        ),
        (
            "a.bat b.bat",
            "a\r\n",
            "c.bat",
            "",
            "*.bat text=auto eol=crlf\n/a.bat -text eol=crlf\n/b.bat -text eol=crlf\n",
        ),
        (
            "a.bat",
            "a\r\n",
            "b.bat c.bat",
            "",
            "*.bat text=auto eol=crlf\n/a.bat -text eol=crlf\n",
        ),
        (
            &numbered("vba/#.cls", 12),
            class,
            "",
            "",
            "*.bat text=auto eol=crlf\n*.cls -text eol=crlf\n",
        ),
        (
            &numbered("mail/#/a#.eml", 30),
            "a\r\n",
            "",
            "",
            "*.bat text=auto eol=crlf\n*.eml -text\n",
        ),
        (
            "a.bat",
            "a\r\nb",
            "",
            "[*]\ninsert_final_newline = true\n",
            "*.bat -text eol=crlf\n",
        ),
        (
            "A.BAT",
            "a\r\n",
            "b.bat",
            "",
            "*.bat text=auto eol=crlf\n/A.BAT -text eol=crlf\n",
        ),
        ("mixed.bat", "a\r\nb\n", "", "", "*.bat -text\n"),
    ] {
        let tree = Tree::new()
            .with_each(with_crlf, text)
            .with_each(with_lf, "a\n")
            .with(".editorconfig", rules);
        if let Some(policy) = policy(tree, "", &format!("{with_crlf} {with_lf}")) {
            assert_eq!(policy, format!("* text=auto eol=lf\n{expected}"));
        }
    }
}

#[test]
fn a_protected_file_keeps_the_checkout_that_the_project_chose() {
    let tree = Tree::new()
        .with(".gitattributes", "* text eol=crlf\n")
        .with_each("tests/data/lf x.patch run.sh", "a\n")
        .with("tests/data/mixed", "a\r\nb\n");
    if let Some(policy) = policy(tree, "", "tests x.patch") {
        assert_eq!(
            policy,
            "* text eol=crlf\n*.bat text=auto eol=crlf\n*.sh text=auto eol=lf\ntests/data/mixed -text\n"
        );
    }
}

#[test]
fn native_names_no_ending_for_all_files() {
    for rules in ["", "* text=auto\n", "* text=auto eol=lf\n"] {
        let tree = Tree::new()
            .with(".gitattributes", rules)
            .with_each("a.c run.sh x.patch", "a\n");
        let says_so = tree
            .eol("--init --dry-run")
            .err()
            .contains("eol --init --to native");
        assert_eq!(says_so, rules == "* text=auto\n");
        if let Some(policy) = policy(tree, "--to native", "x.patch") {
            assert_eq!(
                policy,
                "* text=auto\n*.bat text=auto eol=crlf\n*.sh text=auto eol=lf\n*.patch -text\n"
            );
        }
    }
}

#[test]
fn the_clean_up_fits_in_thirty_lines_and_speaks_of_blame_only_if_it_must() {
    for (text, has_steps) in [("a\r\n", true), ("a\n", false)] {
        let tree = Tree::new()
            .with_each(&numbered("src/#.c", 500), text)
            .with_each(&numbered("fix#.x#", 20), "diff --git a/f b/f\r\n")
            .with_each("a.bat tests/data/a", "a\r\n");
        let Some(tree) = tree.with_clones() else {
            return;
        };
        let listed = tree
            .eol_in("home/true", "--init --index --dry-run -v")
            .err();
        assert!(listed.lines().count() > 500);
        let run = tree.eol_in("home/true", "--init --index").exits(0);
        assert!(
            run.out().lines().count() + run.err().lines().count() <= 30,
            "{}",
            run.err()
        );
        assert_eq!(run.err().contains("blame"), has_steps);
        assert_eq!(run.err().matches("git commit").count(), 1);
    }
}

#[test]
fn the_next_step_keeps_native_and_a_private_exemption_is_named() {
    if let Some(tree) = Tree::new()
        .with("a.c", "a\r\n")
        .in_git("commit; echo 'a.c -text' >.git/info/attributes")
    {
        tree.eol("--init --to native")
            .exits(0)
            .says("run: eol --init --index --to native")
            .says("its -text lines");
    }
}

#[test]
fn the_check_passes_after_the_printed_steps_under_a_policy_for_crlf() {
    let Some(tree) = Tree::new().with("a.c", "a\r\n").in_git("commit") else {
        return;
    };
    tree.git(&crate::recipes::steps_after(
        tree.eol("--init --index --to crlf"),
    ))
    .exits(0);
    tree.git("eol --check .; git status --porcelain; git blame --porcelain a.c | grep ^summary")
        .exits(0)
        .prints("summary change\n");
}

#[test]
fn a_script_with_no_shebang_keeps_lf_under_crlf() {
    let tree = || Tree::new().with_each(".husky/pre-push bin/tool NOTICE", "a\n");
    let Some(marked) = tree().in_git("git add --all; git add --chmod=+x bin/tool") else {
        return;
    };
    marked.eol("--to crlf .").exits(0).says("shell scripts");
    marked
        .each_holds(".husky/pre-push bin/tool", "a\n")
        .holds("NOTICE", "a\r\n");
    marked
        .git("eol -q --init --index --to crlf; git commit -qm clean; git clone -q . home/new")
        .exits(0);
    marked.each_holds("home/new/.husky/pre-push home/new/bin/tool", "a\n");

    if crate::support::requires_unix("the executable bit") {
        let tree = tree();
        tree.sh("chmod +x bin/tool; eol --to crlf .").exits(0);
        tree.holds("bin/tool", "a\n");
        tree.git("git init -q; git config core.fileMode false; eol --to crlf .")
            .exits(0);
        tree.holds("bin/tool", "a\r\n");
    }
}

#[test]
fn the_projects_own_crlf_yields_only_where_that_breaks_the_file() {
    let tree = Tree::new()
        .with(".gitattributes", "* text eol=crlf\n")
        .with_each("a.md5 Makefile .env run.sh", "a\n")
        .with("id", "-----BEGIN OPENSSH PRIVATE KEY-----\n");
    if let Some(policy) = policy(tree, "", "a.md5 Makefile .env run.sh id") {
        assert_eq!(
            policy,
            "* text eol=crlf\n*.bat text=auto eol=crlf\n*.sh text=auto eol=lf\n/id text=auto eol=lf\n"
        );
    }
}

#[test]
fn the_policy_is_safe_for_the_files_of_tomorrow() {
    let tree = Tree::new()
        .with(".editorconfig", "[contrib/**]\nend_of_line = crlf\n")
        .with_each("contrib/x/a.c contrib/x/b.c contrib/x/c.h", "a\r\n")
        .with_each("a.c tests/data/old.bat tests/sample_lf.bat", "a\n");
    let Some(tree) = tree.in_git("commit; eol -q --init --index --to crlf; commit") else {
        return;
    };
    let picture = b"\x89PNG\r\n\x1A\n\0\n";
    let tree = tree
        .with("contrib/x/logo.png", picture)
        .with_each("new.sh new.bat new.cmd tests/data/new.bat", "a\n")
        .with("tests/data/new.sh", "a\r\n");
    tree.git("commit; git clone -q . home/new; cd home/new; eol --check .; eol --check --cached")
        .exits(0);
    let clone = |paths: &str| {
        paths
            .split(' ')
            .map(|path| format!("home/new/{path} "))
            .collect::<String>()
    };
    tree.holds("home/new/contrib/x/logo.png", picture)
        .each_holds(
            &clone("new.sh tests/data/new.bat tests/data/old.bat tests/sample_lf.bat"),
            "a\n",
        )
        .each_holds(
            &clone("new.bat new.cmd tests/data/new.sh contrib/x/a.c"),
            "a\r\n",
        );
}

#[test]
fn a_line_for_future_files_yields_to_the_projects_own() {
    let tree = Tree::new()
        .with(".gitattributes", "*.bat -text\n")
        .with(".editorconfig", "[*.sh]\nend_of_line = unset\n");
    if let Some(policy) = policy(tree, "--to native", ".editorconfig") {
        assert_eq!(policy, "* text=auto\n*.sh -text\n*.bat -text\n");
    }
}
