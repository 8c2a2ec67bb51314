//! `--fix` on every combination of a file's kind, its stored endings, what the user did to it, and
//! git's rule. One clone holds all the files, so that a few runs cover thousands of states.

use crate::support::Tree;

/// Each name, with a first line for it.
const KINDS: &[(&str, &str)] = &[
    ("a.c", "int a;"),
    ("a.sh", "set -e"),
    ("a.bat", "echo"),
    ("a.patch", "-a"),
    ("a.eml", "To: a"),
    ("a.csv", "a,b"),
    ("tests/data/a.txt", "a"),
];
const STORED: &[(&str, [&str; 2])] = &[
    ("lf", ["\n", "\n"]),
    ("crlf", ["\r\n", "\r\n"]),
    ("mixed", ["\r\n", "\n"]),
];
/// What the user did, in order. `undo` puts the working file back.
const HISTORIES: &[&str] = &[
    "nothing",
    "edit",
    "edit-add",
    "flip",
    "flip-add",
    "flip-add-undo",
    "edit-flip",
];
const ATTRIBUTES: &[&str] = &[
    "",
    "* text=auto",
    "* text",
    "* text eol=lf",
    "* text eol=crlf",
    "* -text",
];

/// The clone, and the paths of its files. The first directory of each is its history.
fn clone(attributes: &str, autocrlf: &str) -> Option<(Tree, Vec<String>)> {
    let (tree, mut paths) = (Tree::new(), Vec::new());
    for (name, line) in KINDS {
        for (stored, [first, second]) in STORED {
            for history in HISTORIES {
                let path = format!("{history}/{stored}/{name}");
                tree.write(&path, format!("{line}{first}{line}{second}"));
                paths.push(path);
            }
        }
    }
    let tree = tree.in_git(&format!(
        "git -c core.autocrlf=false add .; echo '{attributes}' >.gitattributes; git add .gitattributes; git commit -qm all
        git config core.autocrlf {autocrlf}; git ls-files -z | xargs -0 rm; git checkout -q ."
    ))?;
    let checked_out = Vec::from_iter(paths.iter().map(|path| tree.read(path)));
    for (path, bytes) in paths.iter().zip(&checked_out) {
        let mut text = String::from_utf8(bytes.clone()).unwrap();
        if path.contains("edit") {
            text += if text.ends_with("\r\n") {
                "mine\r\n"
            } else {
                "mine\n"
            };
        }
        if path.contains("flip") {
            let [from, to] = if text.contains('\r') {
                ["\r\n", "\n"]
            } else {
                ["\n", "\r\n"]
            };
            text = text.replace(from, to);
        }
        if text.as_bytes() != bytes {
            tree.write(path, text);
        }
    }
    tree.git("git add ./*-add*").exits(0);
    for (path, bytes) in paths.iter().zip(&checked_out) {
        if path.contains("undo") {
            tree.write(path, bytes);
        }
    }
    Some((tree, paths))
}

fn try_each_state(arguments: &str) {
    for attributes in ATTRIBUTES {
        for (autocrlf, answer) in [
            ("true", "git"),
            ("true", "disk"),
            ("false", "git"),
            ("false", "disk"),
        ] {
            // The check fails if a rule for all files contradicts `--to`.
            if arguments.contains("--to crlf") && attributes.contains("eol=lf") {
                continue;
            }
            let Some((tree, paths)) = clone(attributes, autocrlf) else {
                return;
            };
            let state = format!("{attributes:?}, core.autocrlf={autocrlf}, --fix={answer}");
            let listed = |script: &str| tree.git(script).out();
            let snapshot = || listed("git ls-files -s; git ls-files -z | xargs -0 cksum");
            let fix = format!("--fix={answer} {arguments}");

            let first = tree.eol(&fix);
            let findings = tree.eol(&format!("--check {arguments}")).out();
            assert_eq!(findings, "", "the check still fails: {state}");
            first.exits(0);
            let once = snapshot();
            tree.eol(&fix).exits(0);
            assert!(
                snapshot() == once,
                "a second run changes something: {state}"
            );

            let [kept, staged] =
                ["", "--cached"].map(|flag| listed(&format!("git grep -l {flag} mine")));
            for path in &paths {
                let is_in = |list: &str| list.lines().any(|line| line == path);
                let expected = [path.contains("edit"), path.contains("edit-add")];
                assert_eq!([is_in(&kept), is_in(&staged)], expected, "{path}: {state}");
            }
            if arguments == "." {
                let modified = listed("git diff-files --name-only nothing");
                assert_eq!(modified, "", "git lists an untouched file: {state}");
            }
        }
    }
}

#[test]
fn in_the_working_tree() {
    try_each_state(".");
}

#[test]
fn in_the_index() {
    try_each_state("--cached");
}

#[test]
fn to_the_committed_endings() {
    try_each_state("--to committed .");
}

#[test]
fn to_crlf() {
    try_each_state("--to crlf .");
}
