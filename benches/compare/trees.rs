//! The program on trees, and how its time and memory grow.

use std::fs;
use std::path::Path;

use crate::inputs::{Inputs, TREE_FILES, files_under};
use crate::measure::Goal::{Faster, Within};
use crate::measure::{Table, in_turn, scripts_in_turn, shell, timed};

const ATTRIBUTES: &str = "* text=auto\n*.rs text eol=lf diff=rust\n*.py text eol=lf diff=python\n*.sh text eol=lf\n\
    *.md text diff=markdown\n*.toml text\n*.json text\n*.c text\n*.h text\n*.html text\n*.sln text eol=crlf\n*.png binary\n\
    *.jpg binary\n*.gif binary\n*.pyc binary\n*.so binary\n*.zip binary\n**/fixtures/** -text\nCargo.lock -diff\n";
const EDITORCONFIG: &str = "root = true\n[*]\nend_of_line = lf\ncharset = utf-8\n[*.{rs,py}]\nindent_size = 4\n\
    [*.{sln,vcxproj}]\nend_of_line = crlf\n[*.snap]\ninsert_final_newline = false\n";

pub fn check(inputs: &Inputs, table: &mut Table) {
    let tree = inputs.in_memory("tree");
    // ripgrep exits with 1 when it finds nothing.
    let scripts = [
        format!("cd {tree}; $EOL --check -q ."),
        format!(r"cd {tree}; rg -l --hidden '\r' . || [ $? = 1 ]"),
    ];
    let mut compare = |work, goal| {
        let [ours, theirs] = scripts_in_turn(21, [&scripts[0], &scripts[1]]);
        table.times(work, ours, "ripgrep", theirs, Within(goal));
    };
    compare("`--check` on a clean tree", 1.2);

    let rules = [
        (format!("{tree}/.gitattributes"), ATTRIBUTES),
        (format!("{tree}/.editorconfig"), EDITORCONFIG),
    ];
    rules
        .iter()
        .for_each(|(path, text)| fs::write(path, text).unwrap());
    compare("the same, with rule files", 1.5);
    rules
        .iter()
        .for_each(|(path, _)| fs::remove_file(path).unwrap());
}

pub fn rewrite(inputs: &Inputs, table: &mut Table) {
    let [clean, dirty] = ["tree", "dirty"].map(|name| inputs.in_memory(name));
    // A walk would not take CRLF from these three again.
    shell(&format!(
        "cp -r {clean} {dirty}; $EOL -q --to crlf --exclude '*.bat' --exclude '*.cmd' --exclude '*.eml' {dirty}"
    ));
    let places = [
        (inputs.in_memory("work"), "on tmpfs", 6.0),
        (inputs.on_disk("work"), "on disk, with the flush", 1.0),
    ];
    for (work, place, goal) in places {
        let [ours, theirs] = in_turn(5, |who| {
            shell(&format!("cp -r {dirty} {work}; sync"));
            let time = timed(&format!(
                "cd {work}; {}",
                [
                    "$EOL -q --to lf .",
                    "find . -type f -print0 | xargs -0 dos2unix -q"
                ][who]
            ));
            // dos2unix drops BOMs, and takes text with an escape code for binary.
            let most = [0, TREE_FILES / 100][who];
            let differing = shell(&format!(
                "(diff -rq {clean} {work} || true) | wc -l; rm -r {work}; sync"
            ));
            assert!(
                differing.parse::<usize>().unwrap() <= most,
                "{differing} files differ from the clean tree"
            );
            time
        });
        table.times(
            &format!("rewrite a CRLF tree, {place}"),
            ours,
            "dos2unix",
            theirs,
            Faster(goal),
        );
    }
    fs::remove_dir_all(dirty).unwrap();
}

/// A tree of `count` small files with CRLF, a hundred to a folder.
fn small_files(folder: &str, count: usize) {
    for number in 0..count {
        let folder = Path::new(folder).join(format!("a project/module {}", number / 100));
        fs::create_dir_all(&folder).unwrap();
        fs::write(
            folder.join(format!("source file {number}.txt")),
            "a line\r\n",
        )
        .unwrap();
    }
    assert_eq!(files_under(folder.as_ref()).len(), count);
}

pub fn growth(inputs: &Inputs, table: &mut Table) {
    let [crlf, long, few, many] =
        ["crlf.txt", "long.txt", "few", "many"].map(|name| inputs.in_memory(name));
    shell(&format!("for _ in $(seq 10); do cat {crlf}; done >{long}"));
    let [large, small] = scripts_in_turn(21, [&format!("$EOL <{long}"), &format!("$EOL <{crlf}")]);
    table.times("ten times the bytes", large, "256 MB:", small, Within(11.0));
    fs::remove_file(long).unwrap();

    let [large, small] = in_turn(5, |which| {
        let (folder, count) = [(&many, 10 * TREE_FILES), (&few, TREE_FILES)][which];
        small_files(folder, count);
        let time = timed(&format!("$EOL -q --to lf {folder}"));
        fs::remove_dir_all(folder).unwrap();
        time
    });
    table.times("ten times the files", large, "20,000:", small, Within(11.0));
}

pub fn memory(inputs: &Inputs, table: &mut Table) {
    let peak = |arguments: &str| {
        shell(&format!(
            "/usr/bin/time -f %M $EOL -q {arguments} 2>&1 >/dev/null"
        ))
        .parse::<f64>()
        .unwrap()
            / 1024.0
    };
    let [crlf, work, many] = ["crlf.txt", "work.txt", "many"].map(|name| inputs.in_memory(name));
    let inputs = [
        format!("cat {crlf}"),
        format!(r"tr -d '\r\n' <{crlf}; printf '\r\n'"),
        format!(r"tr -c '\r' '\r' <{crlf}"),
    ];
    let most = inputs.iter().fold(0.0, |most: f64, make| {
        shell(&format!("({make}) >{work}"));
        most.max(peak(&format!("--lone-cr merge <{work}")))
            .max(peak(&work))
    });
    table.memory(
        "peak memory, one file: text, one line or all CRs",
        most,
        16.0,
    );
    fs::remove_file(work).unwrap();

    small_files(&many, 10 * TREE_FILES);
    table.memory("peak memory, 200,000 files", peak(&many), 64.0);
    fs::remove_dir_all(many).unwrap();
}
