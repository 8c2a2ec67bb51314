//! One repository that holds everything which `find | xargs dos2unix` would break.

use crate::support::{Tree, utf16le};

#[test]
fn a_repository_is_cleaned_and_nothing_breaks() {
    let installer = [
        "#!/bin/sh\r\n".as_bytes(),
        &b"echo unpacking\r\n".repeat(13_000),
        b"\x1F\x8B\x08\0\r\n",
    ]
    .concat();
    let untouched = ".git/config module/f build/out make.bat RUN.CMD day.ics fix.patch \
                     fixtures/get.http app.sln";
    let csv = |separator, ending| {
        format!("id{separator}note{ending}1{separator}\"two\r\nlines\"{ending}")
    };
    let tree = Tree::new()
        .with_each(untouched, "a\r\nb\r\n")
        .with_each(".github/workflows/ci.yml", "on: push\r\n")
        .with("module/.git", "gitdir: ../.git/modules/module\n")
        .with(".gitignore", "Icon[\r]\n/build\n")
        .with(".gitattributes", "*.http -text\n*.sln eol=crlf\n")
        .with("install.sh", &installer)
        .with("comma.csv", csv(',', "\r\n"))
        .with(
            "wide.CSV",
            utf16le(&format!("\u{FEFF}{}", csv(';', "\r\n"))),
        )
        .with("disk.csv", "5\" disk,x\r\n")
        .with("run.sh", "#!/bin/sh\r\n");
    #[cfg(unix)]
    tree.sh("chmod +x run.sh").exits(0);

    tree.eol("--to lf .")
        .exits(0)
        .says("5 files converted")
        .says(
            "8 left alone: 1 binary, 1 by a rule for another ending, 4 by built-in rules,\neol:   1 by the project's rules, 1 holding",
        );
    tree.each_holds(untouched, "a\r\nb\r\n")
        .holds(".github/workflows/ci.yml", "on: push\n")
        .holds(".gitignore", "Icon[\r]\n/build\n")
        .holds("install.sh", &installer)
        .holds("comma.csv", csv(',', "\n"))
        .holds("wide.CSV", utf16le(&format!("\u{FEFF}{}", csv(';', "\n"))))
        .holds("disk.csv", "5\" disk,x\n")
        .holds("run.sh", "#!/bin/sh\n");
    #[cfg(unix)]
    tree.sh("./run.sh").exits(0);
    tree.eol("--check --to lf .").exits(0).prints("");

    tree.write("app.sln", "a\nb\n");
    tree.eol(".").exits(0);
    tree.holds("app.sln", "a\r\nb\r\n")
        .eol("--to crlf .")
        .exits(0)
        .says("run.sh: left alone");
    tree.holds("run.sh", "#!/bin/sh\n");
}
