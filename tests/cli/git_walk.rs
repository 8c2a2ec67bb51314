//! What a walk learns from git's index and settings.

use crate::support::{Tree, utf16le};

#[test]
fn a_tracked_file_is_walked_though_git_ignores_it() {
    let tracked = "a.o build/deep/b hidden.o";
    let tree = Tree::new()
        .with(".gitignore", "*.o\nbuild/\n")
        .with(".eolignore", "hidden.o\n");
    let tree = tree
        .with_each(tracked, "\r\n")
        .with_each("new.o build/new build/deep/new", "\r\n");
    let Some(tree) = tree.in_git(&format!("git add -f {tracked}")) else {
        return;
    };
    for form in [
        "true",
        "git update-index --index-version 4",
        "git update-index --split-index; git add .gitignore",
        "commit; git gc -q",
    ] {
        tree.git(form).exits(0);
        tree.eol("--check --list .")
            .exits(1)
            .prints("a.o\nbuild/deep/b\n");
    }
    tree.eol("--check --list --exclude build .").prints("a.o\n");
}

#[test]
fn an_index_that_cannot_be_read_gets_one_note() {
    if !crate::support::requires_unix("a FIFO") {
        return;
    }
    for damage in [
        "echo rubbish >.git/index",
        ": >.git/index",
        "truncate -s 70 .git/index",
        "rm .git/index; mkfifo .git/index",
    ] {
        let Some(tree) = Tree::new()
            .with(".gitignore", "*.o\n")
            .with_each("a.o b.o d/c", "\r\n")
            .in_git(&format!("commit; {damage}"))
        else {
            return;
        };
        let notes = tree.eol("--check --list .").exits(1).prints("d/c\n").err();
        assert_eq!(
            notes.matches("cannot read git's index").count(),
            1,
            "{notes}"
        );
        tree.eol("--check --cached")
            .exits(2)
            .says("cannot read git's index");
        tree.eol("--init").exits(2).says("cannot read git's index");
    }
}

#[test]
fn what_git_checks_out_with_crlf_is_right_with_crlf() {
    let tree = Tree::new()
        .with_each("a.c lf.c mixed.c", "a\nb\n")
        .with("run", "#!/bin/sh\n")
        .with("log", "a\rb\r\n");
    let Some(tree) = tree.in_git("commit; git clone -q -c core.autocrlf=true . home/clone") else {
        return;
    };
    tree.write("home/clone/lf.c", "a\nb\n");
    tree.write("home/clone/mixed.c", "a\r\nb\n");
    let run = tree
        .eol_in("home/clone", "--check --list .")
        .exits(1)
        .prints("log\nmixed.c\nrun\n");
    run.says("eol --explain says why").says("eol --fix .");
    tree.eol_in("home/clone", "--check --list --to lf .")
        .prints("a.c\nlog\nmixed.c\nrun\n");

    tree.write("home/clone/.editorconfig", "[*]\nend_of_line = lf\n");
    let notes = tree
        .eol_in("home/clone", "--check --list .")
        .prints("a.c\nlog\nmixed.c\nrun\n")
        .err();
    assert!(!notes.contains("note:"), "{notes}");
}

#[test]
fn a_setting_counts_wherever_git_would_find_it() {
    if !crate::support::requires_unix("paths of Unix; windows_settings.rs has those of Windows") {
        return;
    }
    let on = r"printf '[core]\n\tautocrlf = tr\\\nue\n' >home/on";
    for setup in [
        r#"git config --global includeIf.gitdir:$(pwd -P)/.path "~/on""#,
        r#"printf '[includeif "onbranch:topic"]\npath = ../home/on\n' >>.git/config; git checkout -qb topic"#,
        "git config --global 'includeIf.hasconfig:remote.*.url:a/**.path' on; git config remote.o.url a/b",
        "git config extensions.worktreeConfig true; git config --worktree core.autocrlf true",
        "export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=core.autoCRLF GIT_CONFIG_VALUE_0=yes",
        r#"export GIT_CONFIG_PARAMETERS="'core.autocrlf'='true'""#,
        "unset GIT_CONFIG_NOSYSTEM; export GIT_CONFIG_SYSTEM=$PWD/home/on",
        "git config include.path ~/on; mv .git home/git; export GIT_DIR=$PWD/home/git GIT_WORK_TREE=$PWD",
        r#"git config include.path "~$(id -un)/../../../../../..$PWD/home/on""#,
        "echo '* text' >.gitattributes; git config core.eol crlf",
    ] {
        let Some(tree) = Tree::new()
            .with("d/f", "a\r\n")
            .with("home/x", "")
            .in_git(on)
        else {
            return;
        };
        tree.eol("--check d").exits(1);
        let oracle = "test $(git config --type bool core.autocrlf || git config core.eol) != false";
        tree.git(&format!("{setup}; {oracle}; cd d; eol --check ."))
            .exits(0)
            .says("1 unchanged");
    }
}

#[test]
fn a_blob_with_crlf_that_is_marked_text_is_a_finding() {
    let script = "commit; echo '*.bat text eol=crlf' >.gitattributes; git add .gitattributes";
    if let Some(tree) = Tree::new().with("a.bat", "a\r\n").in_git(script) {
        tree.eol("--check .").exits(1).prints(
            "a.bat:1: git stores it with CRLF, though .gitattributes tells git to store LF\n",
        );
        tree.git("git add --renormalize .; eol --check .")
            .exits(0)
            .does_not_say("note");
    }
}

#[test]
fn a_stand_in_for_a_link_is_left_alone_named_or_not() {
    if !crate::support::requires_unix("symbolic links") {
        return;
    }
    let tree = Tree::new()
        .with(".editorconfig", "[*]\ninsert_final_newline = true\n")
        .with("f", "a\n");
    let Some(tree) =
        tree.in_git("ln -s f link; commit; git clone -q -c core.symlinks=false . home/clone")
    else {
        return;
    };
    for arguments in [".", "link", "--to lf --final-newline link"] {
        tree.eol_in("home/clone", arguments)
            .exits(0)
            .says("git tracks it as a symbolic link");
    }
    tree.holds("home/clone/link", "f")
        .eol_in("home/clone", "--no-rules --final-newline link")
        .exits(0);
    tree.holds("home/clone/link", "f\n");
}

#[test]
fn what_git_does_not_take_for_text_is_left_alone() {
    let rules =
        "* text=auto\n*.ps1 working-tree-encoding=UTF-16\n*.jcl working-tree-encoding=IBM1047\n";
    let wide = utf16le("\u{FEFF}a\r\n");
    let tree = Tree::new()
        .with(".gitattributes", rules)
        .with_each("a.rc a.ps1", &wide)
        .with("a.jcl", "1\r%");
    tree.eol("--check --list .")
        .exits(1)
        .prints("a.ps1\n")
        .says("1 in UTF-16");
    tree.eol("--dry-run .")
        .says("a.rc: left alone: git takes UTF-16LE for binary");
    tree.eol("--check --list --to lf .").prints("a.ps1\na.rc\n");
    tree.eol("a.jcl").exits(0).says("IBM1047");
    tree.holds("a.jcl", "1\r%");
}

#[test]
fn attributes_that_a_sparse_checkout_leaves_out_are_read_from_the_index() {
    let tree = Tree::new()
        .with(".gitattributes", "*.txt eol=crlf\n")
        .with("d/a.txt", "a\r\n");
    if let Some(tree) =
        tree.in_git("commit; git sparse-checkout set --no-cone /d/; test ! -e .gitattributes")
    {
        tree.eol("--check .").exits(0).says("1 unchanged");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_process_is_started_and_a_named_file_needs_no_index() {
    if !crate::support::requires_native()
        || !crate::support::requires_command("strace", "strace -o /dev/null true")
    {
        return;
    }
    let script = "commit; for key in core.fsmonitor core.pager core.sshCommand filter.x.clean; do git config $key 'touch ran'; done";
    let Some(tree) = Tree::new()
        .with(".gitattributes", "f text\ng filter=x\n")
        .with_each("f g", "a\r\n")
        .in_git(script)
    else {
        return;
    };
    let trace = |arguments: &str| {
        tree.sh(&format!(r#"unset GIT_CONFIG_NOSYSTEM; strace -f -o /dev/stdout -e trace=execve,openat "$EOL" {arguments}"#)).out()
    };
    for arguments in [
        "--check .",
        "--check --cached",
        "--check --to committed .",
        "--init --dry-run",
    ] {
        let trace = trace(arguments);
        assert!(
            trace.matches("execve(").count() == 1 && trace.contains(".git/index"),
            "{trace}"
        );
    }
    assert!(!trace("--to lf f").contains(".git") && !trace("<f").contains(".git"));
}

#[test]
fn a_git_directory_is_known_by_its_content() {
    let script = "commit; git clone -q --bare . .bare; git init -q --separate-git-dir store other
        git -C .bare worktree add -q tree; printf 'a\\n' >.bare/hooks/mine";
    let Some(tree) = Tree::new().with("f", "a\n").in_git(script) else {
        return;
    };
    let checksums = || tree.git("find .bare store -type f -exec cksum {} + | sort");
    let before = checksums().exits(0).out();
    for directory in [".", ".bare", ".bare/refs", "store"] {
        tree.eol_in(directory, "--to crlf .").exits(0);
    }
    assert_eq!(checksums().out(), before);
    tree.holds("f", "a\r\n").holds(".bare/tree/f", "a\n");
    tree.eol("--to crlf .bare/hooks/mine .bare/tree").exits(0);
    tree.each_holds(".bare/hooks/mine .bare/tree/f", "a\r\n");
}

#[test]
fn a_dot_git_that_git_does_not_accept_hides_nothing() {
    let tree = Tree::new().with_each(
        "empty/f hooks/f hooks/.git/hooks/x junk/f junk/.git",
        "a\r\n",
    );
    if let Some(tree) = tree.in_git("mkdir empty/.git; git add --all") {
        for flags in ["", "--cached"] {
            tree.eol(&format!("--check --list {flags} ."))
                .exits(1)
                .prints("empty/f\nhooks/f\njunk/f\n");
        }
    }
}

#[test]
fn includes_apply_in_gits_order_and_through_a_linked_directory() {
    if !crate::support::requires_unix("symbolic links") {
        return;
    }
    let tree = Tree::new()
        .with("home/on", "[core]\nautocrlf = true\n")
        .with("home/off", "[core]\nautocrlf = false\n")
        .with("home/both", "[include]\npath = off\npath = on\n")
        .with("real/p/f", "a\r\n");
    let Some(tree) = tree.in_git("git init -q real/p; ln -s ../real home/src") else {
        return;
    };
    for (config, expected) in [
        ("[include]\npath = off\npath = on\n", "true\n0\n"),
        ("[include]\npath = on\npath = off\n", "false\n1\n"),
        ("[include]\npath = both\n", "true\n0\n"),
        ("[includeIf \"gitdir:~/src/\"]\npath = on\n", "true\n0\n"),
    ] {
        tree.write("home/.gitconfig", config);
        tree.sh("cd home/src/p; git config core.autocrlf; eol --check . >/dev/null; echo $?")
            .prints(expected);
    }
}

#[test]
fn an_editorconfig_outside_a_sparse_checkout_counts() {
    let tree = Tree::new()
        .with(".editorconfig", "[*.txt]\nend_of_line = crlf\n")
        .with("d/a.txt", "a\r\n");
    if let Some(tree) =
        tree.in_git("commit; git sparse-checkout set --no-cone /d/; test ! -e .editorconfig")
    {
        tree.eol("--check .").exits(0);
    }
}

#[test]
fn a_wildcard_in_a_bare_repository_gives_no_cr_to_gits_files() {
    if let Some(tree) = Tree::new()
        .with("f", "a\n")
        .in_git("commit; git clone -q --bare . home/bare")
    {
        tree.git("cd home/bare; eol --to crlf *; git log --format=%s")
            .exits(0)
            .prints("change\n")
            .says("git's own files");
    }
}

#[test]
fn utf8_as_the_working_tree_encoding_switches_no_protection_off() {
    let tree = Tree::new()
        .with(".gitattributes", "* working-tree-encoding=UTF-8\n")
        .with("x.patch", "a\n");
    if let Some(tree) = tree.with_clones() {
        tree.eol_in("home/true", "--check .").exits(1);
        tree.eol_in("home/true", "--index").exits(0);
        tree.holds("home/true/x.patch", "a\n");
    }
}

#[test]
fn objects_are_found_in_the_alternates_of_the_environment() {
    if crate::support::requires_unix("a list of paths with colons")
        && let Some(tree) = Tree::new()
            .with("f", "a\r\n")
            .in_git("commit; mv .git/objects .git/other; mkdir .git/objects")
    {
        tree.git("GIT_ALTERNATE_OBJECT_DIRECTORIES=none:.git/other eol --check --cached")
            .exits(1);
    }
}

#[test]
fn the_null_device_is_an_empty_file_of_settings() {
    let Some(tree) = Tree::new().with("f", "a\n").in_git("commit") else {
        return;
    };
    for name in ["/dev/null", "nul"] {
        let mut command = tree.eol_command("--check .");
        command.env("GIT_CONFIG_GLOBAL", name);
        crate::support::Run::of(command, "").exits(0);
    }
}

#[test]
fn safecrlf_refuses_no_command_that_is_printed() {
    let Some(tree) = Tree::new()
        .with("x.patch", "a\n")
        .in_git("commit; git config core.autocrlf true; git config core.safecrlf true")
    else {
        return;
    };
    tree.write("x.patch", "b\r\n");
    let command = crate::support::answer(&tree, "eol --check .", crate::support::MINE);
    tree.git(&format!("{command}; eol --check .")).exits(0);
}

#[test]
fn a_binary_file_with_no_nul_and_no_cr_still_fails_under_a_rule_that_converts_it() {
    let tree = Tree::new()
        .with(".gitattributes", "* text\n")
        .with("a.pdf", "%PDF-1.4\na\n")
        .with("key", b"\x01\xFE\n")
        .with("text", "\u{e9}\n");
    if let Some(tree) = tree.in_git("commit") {
        tree.eol("--check --list .").exits(1).prints("a.pdf\nkey\n");
    }
}

#[test]
fn an_edit_of_just_the_length_of_the_crs_does_not_hide_crlf_that_git_stores() {
    if let Some(tree) = Tree::new().with("f", "a\r\nb\r\n").with_clones() {
        tree.write("home/true/f", "a\r\nbcd\r\n");
        let files = tree
            .eol_in("home/true", "--check --format json .")
            .exits(1)
            .json();
        assert_eq!(files[0]["cause"], "stored");
    }
}
