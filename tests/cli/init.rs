//! `--init`, and its promise for every clone.

use crate::support::{Tree, utf16le};

const LEAST_POLICY: &str =
    "* text=auto eol=lf\n*.bat text=auto eol=crlf\n*.cmd text=auto eol=crlf\n";
const LFS: &str = "*.psd filter=lfs diff=lfs merge=lfs -text\n";

/// Files that must come back from any clone byte for byte.
fn fragile() -> Vec<(&'static str, Vec<u8>)> {
    let texts = [
        ("tests/data/mixed.txt", "a\r\nb\n"),
        ("tests/data/unix.bat", "a\n"),
        ("tests/mail/reply.eml", "a\r\n"),
        ("tests/sample_crlf.py", "a\r\n"),
        ("my fixtures/testdata/#a [1]*\"é\n.txt", "a\r\n"),
        ("fix.PATCH", "-a\r\n+a\n"),
        ("!odd name ", "MSH|^~\\&|A\r\n"),
        ("vendor/p/a.rs", "a\r\n"),
        ("vendor/p/b.rs", "a\n"),
        ("signed.c", "a\r\n"),
        ("doc.pdf", "%PDF-1.4\r\na\n"),
        ("table.csv", "\"a\r\nb\"\n"),
        ("image.psd", "a\r\n"),
        ("image.png", "\0\r\n\n"),
        ("mixed.bat", "a\r\nb\n"),
        ("legacy/keep.dat", "a\r\nb\n"),
    ];
    let wide = ("wide.bat", utf16le("\u{FEFF}a\r\n"));
    texts
        .map(|(path, text)| (path, text.into()))
        .into_iter()
        .chain([wide])
        // Windows allows no such names.
        .filter(|(path, _)| {
            !(crate::support::is_windows() && (path.contains('*') || path.ends_with(' ')))
        })
        .collect()
}

fn project(attributes: &str) -> Option<Tree> {
    let config = "root = true\n[*.{sln,vcxproj}]\nend_of_line = crlf\n[win/**]\nend_of_line = \
                  crlf\n[legacy/*.dat]\nend_of_line = unset\n";
    let tree = fragile()
        .into_iter()
        .fold(Tree::new(), |tree, (path, bytes)| tree.with(path, bytes));
    tree.with_each("a.c tests/test_a.py app.sln win/a.c", "a\r\nb\n")
        .with("run.bat", "a\nb\n")
        .with("B.BAT", "a\r\nb\r\n")
        .with_each("run win/run", "#!/bin/sh\r\n")
        .with("log", "1\r2\r\n")
        .with("signed.c.sig", "\0")
        .with(
            "vendor/p/.cargo-checksum.json",
            r#"{"files":{"a.rs":"0","b.rs":"0"}}"#,
        )
        .with(".editorconfig", config)
        .in_git(&format!(
            "commit; printf '{attributes}' >.gitattributes; git add .gitattributes; git commit -qm \
         rules"
        ))
}

#[test]
fn every_clone_is_clean_and_holds_what_must_stay() {
    for (attributes, flags, usual) in [
        (LFS.to_owned(), "", "\n"),
        (LFS.to_owned(), "--to crlf", "\r\n"),
        (
            format!("# ours\n* text=auto\n{LFS}*.c text\n*.rs text"),
            "",
            "\n",
        ),
        (format!("* text eol=lf\r\n{LFS}"), "", "\n"),
    ] {
        let Some(tree) = project(&attributes) else {
            return;
        };
        tree.eol(&format!("--init {flags}"))
            .exits(0)
            .says("next, run: eol --init --index");
        let written = tree.read(".gitattributes");
        tree.eol("--init")
            .exits(0)
            .prints("")
            .says("needs no new line");
        tree.holds(".gitattributes", &written)
            .git("eol -q .; git add --all; git add --renormalize .; commit")
            .exits(0);

        for autocrlf in ["false", "true", "input"] {
            let clone = format!("home/{autocrlf}");
            let script = format!(
                "git clone -q -c core.autocrlf={autocrlf} . {clone}; cd {clone}
                eol --check .; eol --check --cached; eol --init
                find . -name .git -prune -o -type f -exec touch {{}} +; git status --porcelain"
            );
            let run = tree.git(&script);
            assert!(
                run.0.status.success() && run.out().is_empty(),
                "{}{}\n{}",
                run.out(),
                run.err(),
                written.escape_ascii()
            );
            for (path, bytes) in fragile() {
                tree.holds(format!("{clone}/{path}"), bytes);
            }
            let in_clone = |paths: &str| {
                paths
                    .split(' ')
                    .map(|path| format!("{clone}/{path} "))
                    .collect::<String>()
            };
            tree.each_holds(
                &in_clone("a.c tests/test_a.py"),
                format!("a{usual}b{usual}"),
            )
            .each_holds(&in_clone("run.bat B.BAT app.sln win/a.c"), "a\r\nb\r\n")
            .holds(format!("{clone}/run"), "#!/bin/sh\n");
        }
    }
}

#[test]
fn the_catch_all_goes_first_and_the_exceptions_right_after_the_last_one() {
    let tree = Tree::new()
        .with_each("a.bat tests/data/a tests/data/b.c d/a.c", "a\r\n")
        .with(".editorconfig", "[*.sln]\nend_of_line = crlf\n");
    let Some(tree) = tree
        .with(".gitattributes", format!("* -diff\n{LFS}"))
        .in_git("")
    else {
        return;
    };
    let added = "*.cmd text=auto eol=crlf\n*.sln text=auto eol=crlf\n*.bat -text eol=crlf\ntests/data/** -text\n";
    tree.eol_in("d", "--init --dry-run")
        .exits(0)
        .prints(format!("* text=auto eol=lf\n{added}"));
    tree.holds(".gitattributes", format!("* -diff\n{LFS}"))
        .eol_in("d", "--init")
        .exits(0)
        .says("next, run: eol --init --index");
    tree.holds(
        ".gitattributes",
        format!("* text=auto eol=lf\n* -diff\n{added}{LFS}"),
    )
    .holds("d/a.c", "a\r\n");
}

#[test]
fn the_catch_all_follows_what_the_project_says_already() {
    Tree::new()
        .with(".gitattributes", "* -text\n")
        .with("a.bat", "\r\n")
        .eol("--init")
        .exits(0)
        .prints("");
    let tree = Tree::new()
        .with(".editorconfig", "[*]\nend_of_line = crlf\n")
        .with("a.sh", "\n");
    tree.eol("--init")
        .exits(0)
        .prints("* text=auto eol=crlf\n*.bat text=auto eol=crlf\n*.cmd text=auto eol=crlf\n*.sh text=auto eol=lf\n");
    for flags in ["--to cr", "--to dominant", "--check", "a.sh"] {
        tree.eol(&format!("--init {flags}")).exits(2);
    }
}

#[test]
fn a_directories_own_line_that_cannot_be_outranked_is_named() {
    let tree = Tree::new()
        .with("v/.gitattributes", "* text=auto\n")
        .with("v/fix.patch", "a\r\n");
    tree.eol("--init")
        .exits(0)
        .prints(LEAST_POLICY)
        .says("v/.gitattributes:1")
        .says("v/fix.patch");
}

#[test]
fn a_ceiling_keeps_it_out_of_the_parent_repository() {
    if !crate::support::requires_unix("a path of Unix in a variable") {
        return;
    }
    if let Some(tree) = Tree::new().with("d/f", "a\n").in_git("") {
        tree.sh("export GIT_CEILING_DIRECTORIES=$PWD; cd d; ! git status && eol --init")
            .exits(0);
        assert_eq!(
            tree.holds("d/.gitattributes", LEAST_POLICY).names(),
            [".git", "d"]
        );
    }
}
