//! A seeded state of a clone: its rules, its settings, its files and the user's edits.

use fastrand::Rng;

use crate::support::{Tree, pick};

const ATTRIBUTES: &[&str] = &[
    "",
    "",
    "* text=auto\n",
    "* text=auto eol=lf\n",
    "* text=auto eol=crlf\n",
    "* text\n",
    "* -text\n",
    "* text eol=lf\n",
    "*.c text\n*.bat text eol=crlf\n",
    "* text=auto eol=lf\n*.patch -text\n*.png binary\n",
];
const EDITORCONFIG: &[&str] = &[
    "",
    "",
    "",
    "[*]\nend_of_line = lf\n",
    "[*.c]\nend_of_line = crlf\n",
];
const AUTOCRLF: &[&str] = &["true", "true", "false", "input"];
const STORED: &[[&str; 2]] = &[
    ["\n", "\n"],
    ["\n", "\n"],
    ["\n", "\n"],
    ["\r\n", "\r\n"],
    ["\n", "\r\n"],
];
/// The arguments of `--check`.
const FORMS: &[&str] = &[
    ".",
    ".",
    ".",
    "FILE",
    "--cached",
    "--since HEAD",
    "--to committed .",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Source,
    Script,
    Batch,
    Exact,
    TestData,
    Binary,
}

impl Kind {
    pub fn is_protected(self) -> bool {
        matches!(self, Kind::Exact | Kind::TestData | Kind::Binary)
    }
}

/// Each file's name, its kind, and its first two lines.
const FILES: &[(&str, Kind, [&str; 2])] = &[
    ("a.c", Kind::Source, ["int a;", "int b;"]),
    ("deep/b.c", Kind::Source, ["int c;", "int d;"]),
    ("run", Kind::Script, ["#!/bin/sh", "true"]),
    ("deep/go.sh", Kind::Script, ["set -e", "true"]),
    ("make.bat", Kind::Batch, ["@echo off", "exit /b"]),
    ("fix.patch", Kind::Exact, ["-a", "+b"]),
    ("sealed.txt", Kind::Exact, ["one", "two"]),
    (
        "signed.ps1",
        Kind::Exact,
        [
            "# SIG # Begin signature block",
            "# SIG # End signature block",
        ],
    ),
    ("tests/data/in.txt", Kind::TestData, ["in", "out"]),
    ("tests/data/mail.eml", Kind::TestData, ["To: a", "b"]),
    ("logo.png", Kind::Binary, ["\0picture", "more"]),
];

#[derive(Debug)]
pub struct File {
    pub path: String,
    pub kind: Kind,
    pub stored: String,
    pub edit: &'static str,
}

#[derive(Debug)]
pub struct State {
    pub attributes: &'static str,
    pub editorconfig: &'static str,
    pub autocrlf: [&'static str; 2],
    /// Whether git trusts the times in its index, as it does some seconds after a checkout.
    is_settled: bool,
    pub form: String,
    /// Where the commands are run.
    pub directory: &'static str,
    pub files: Vec<File>,
    /// Whether `sealed.txt` has a signature beside it, or else a checksum.
    pub is_signed: bool,
    has_info_directory: bool,
}

impl State {
    pub fn new(random: &mut Rng) -> State {
        let mut files = Vec::new();
        for (at, &(name, kind, lines)) in FILES.iter().enumerate() {
            let endings = STORED[random.usize(..STORED.len())];
            let edits: &[_] = match kind {
                Kind::Source | Kind::Script => &["", "", "", "unstaged", "staged", "flipped"],
                _ if name == "fix.patch" || name.ends_with("in.txt") => &["", "", "", "unstaged"],
                _ => &[""],
            };
            if at == 0 || random.bool() {
                files.push(File {
                    path: format!("sub/{name}"),
                    kind,
                    stored: [lines[0], endings[0], lines[1], endings[1]].concat(),
                    edit: pick(random, edits),
                });
            }
        }
        let directory = pick(random, &["", "", "sub/"]);
        let named = &files[random.usize(..files.len())].path[directory.len()..];
        State {
            attributes: pick(random, ATTRIBUTES),
            editorconfig: pick(random, EDITORCONFIG),
            autocrlf: [pick(random, AUTOCRLF), pick(random, AUTOCRLF)],
            is_settled: random.bool(),
            form: pick(random, FORMS).replace("FILE", named),
            directory,
            files,
            is_signed: random.bool(),
            has_info_directory: random.bool(),
        }
    }

    pub fn build(&self) -> Option<Tree> {
        let mut tree = Tree::new();
        for (path, text) in [
            (".gitattributes", self.attributes),
            (".editorconfig", self.editorconfig),
        ] {
            if !text.is_empty() {
                tree = tree.with(path, text);
            }
        }
        self.files
            .iter()
            .for_each(|file| tree.write(&file.path, &file.stored));
        let [then, now] = self.autocrlf;
        let seal = if self.is_signed {
            r"printf '\0' >sealed.txt.sig"
        } else {
            "sha256sum sealed.txt >SHA256SUMS"
        };
        let settle = "git ls-files -z | xargs -0 touch -t 200101010000; git update-index -q --refresh || true";
        let tree = tree.in_git(&format!(
            "(cd sub; [[ ! -e sealed.txt ]] || {seal})
            echo '* -text' >.git/info/attributes; commit; rm .git/info/attributes
            git config core.autocrlf {then}; git ls-files -z | xargs -0 rm; git checkout -q .
            {}
            git config core.autocrlf {now}",
            if self.is_settled { settle } else { "" }
        ))?;
        for file in self.files.iter().filter(|file| !file.edit.is_empty()) {
            let text = String::from_utf8(tree.read(&file.path)).unwrap();
            let [own, other] = if text.ends_with("\r\n") {
                ["\r\n", "\n"]
            } else {
                ["\n", "\r\n"]
            };
            let edited = format!("{text}mine{own}");
            match file.edit {
                "flipped" => tree.write(
                    &file.path,
                    edited.replace("\r\n", "\n").replace('\n', other),
                ),
                _ => tree.write(&file.path, edited),
            }
            if file.edit == "staged" {
                tree.git(&format!("git add {}", file.path)).exits(0);
            }
        }
        if !self.has_info_directory {
            tree.git("rm -r .git/info").exits(0);
        }
        Some(tree)
    }
}
