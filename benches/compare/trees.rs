//! The program on trees, and how its time and memory grow.

use std::fs;
use std::path::Path;

use crate::changes::COMMIT;
use crate::floors::Listing;
use crate::inputs::{Inputs, TREE_FILES, files_under};
use crate::measure::Goal::{Faster, Within};
use crate::measure::{Table, in_turn, peak_mebibytes, scripts_in_turn, seconds, shell, timed};

const ATTRIBUTES: &str = "* text=auto\n*.rs text eol=lf diff=rust\n*.py text eol=lf diff=python\n*.sh text eol=lf\n\
    *.md text diff=markdown\n*.toml text\n*.json text\n*.c text\n*.h text\n*.html text\n*.sln text eol=crlf\n*.png binary\n\
    *.jpg binary\n*.gif binary\n*.pyc binary\n*.so binary\n*.zip binary\n**/fixtures/** -text\nCargo.lock -diff\n";
const EDITORCONFIG: &str = "root = true\n[*]\nend_of_line = lf\ncharset = utf-8\n[*.{rs,py}]\nindent_size = 4\n\
    [*.{sln,vcxproj}]\nend_of_line = crlf\n[*.snap]\ninsert_final_newline = false\n";

const PREK_CONFIG: &str =
    "repos: [{repo: builtin, hooks: [{id: mixed-line-ending, args: [--fix=no]}]}]";

/// The scripts for a check of `tree`, and for ripgrep's search of it. That exits with 1 when it
/// finds nothing.
fn check_and_search(tree: &str) -> [String; 2] {
    [
        format!("cd {tree}; $EOL --check -q ."),
        format!(r"cd {tree}; rg -l --hidden -g '!.git' '\r' . || [ $? = 1 ]"),
    ]
}

/// The time of each of the `scripts`, and last that of the floor for a check of `tree`.
fn beside_floor<const N: usize>(tree: &str, scripts: &[&str]) -> [f64; N] {
    let listing = Listing::of(tree);
    in_turn(41, |who| {
        scripts
            .get(who)
            .map_or_else(|| seconds(|| listing.read(tree)), |script| timed(script))
    })
}

/// A clone with `core.autocrlf=true` and no rules, after `--fix`: all its ordinary text has CRLF.
pub fn windows_clone(inputs: &Inputs, table: &mut Table) {
    let [tree, origin, clone] = ["tree", "origin", "clone"].map(|name| inputs.in_memory(name));
    shell(&format!(
        "cp -r {tree} {origin}; cd {origin}; {COMMIT}
        git clone -q -c core.autocrlf=true . {clone}; $EOL -q --fix=git {clone}"
    ));
    let [ours, floor] = beside_floor(&clone, &[&format!("cd {clone}; $EOL --check -q .")]);
    table.times(
        "`--check` on a Windows clone",
        ours,
        "floor",
        floor,
        Within(2.0),
    );
    shell(&format!("rm -r {origin} {clone}"));
}

pub fn check(inputs: &Inputs, table: &mut Table) {
    let tree = inputs.in_memory("tree");
    let [check, search] = check_and_search(&tree);
    let [ours, theirs, floor] = beside_floor(&tree, &[&check, &search]);
    table.times(
        "`--check` on a clean tree",
        ours,
        "ripgrep",
        theirs,
        Within(0.7),
    );
    table.times(
        "`--check` on a clean tree",
        ours,
        "floor",
        floor,
        Within(1.25),
    );
    let [two, one] = scripts_in_turn(
        21,
        [2, 1]
            .map(|threads| format!("cd {tree}; $EOL --check -q -j {threads} ."))
            .each_ref()
            .map(String::as_str),
    );
    table.times(
        "`--check` on two threads",
        two,
        "one thread",
        one,
        Faster(1.0),
    );
}

/// `--output DIRECTORY` on a tree with CRLF.
pub fn copy(inputs: &Inputs, table: &mut Table) {
    let [tree, input, output] = ["tree", "incoming", "copy"].map(|name| inputs.in_memory(name));
    shell(&format!(
        "cp -r {tree} {input}; $EOL -q --no-rules --to crlf {input}"
    ));
    let scripts = [
        format!("$EOL -q --no-ignore {input} -o {output}/"),
        format!("cp -r {input} {output}"),
    ];
    let [ours, theirs] = in_turn(9, |who| {
        let time = timed(&scripts[who]);
        assert_eq!(
            files_under(output.as_ref()).len(),
            files_under(input.as_ref()).len()
        );
        fs::remove_dir_all(&output).unwrap();
        time
    });
    table.times(
        "a CRLF tree into an output directory",
        ours,
        "`cp -r`",
        theirs,
        Within(1.25),
    );
    fs::remove_dir_all(input).unwrap();
}

pub fn in_git(inputs: &Inputs, table: &mut Table) {
    let [tree, repository] = ["tree", "repository"].map(|name| inputs.in_memory(name));
    shell(&format!("cp -r {tree} {repository}"));
    fs::write(format!("{repository}/.gitattributes"), ATTRIBUTES).unwrap();
    fs::write(format!("{repository}/.editorconfig"), EDITORCONFIG).unwrap();
    let git = format!(
        "git -C {repository} -c user.name=bench -c user.email=bench@localhost -c gc.auto=0"
    );
    shell(&format!(
        "{git} init -q; {git} add --all --force 2>/dev/null; {git} commit -qm all; {git} gc -q"
    ));

    let [check, search] = check_and_search(&repository);
    let without_index = format!("GIT_INDEX_FILE=none; export GIT_INDEX_FILE; {check}");
    let [ours, theirs, unread, floor] =
        beside_floor(&repository, &[&check, &search, &without_index]);
    let work = "`--check` in git, with rules and the index";
    table.times(work, ours, "ripgrep", theirs, Within(0.7));
    table.times(work, ours, "floor", floor, Within(1.25));
    table.times(work, ours, "with no index", unread, Within(1.15));

    let hook = inputs.in_memory("hook.yaml");
    fs::write(&hook, PREK_CONFIG).unwrap();
    let prek = format!(
        "cd {repository}; PREK_HOME={} {}/prek run --all-files --config {hook}",
        inputs.in_memory("prek"),
        shell(".ci/python-tools prek")
    );
    let [ours, theirs, floor] = beside_floor(&repository, &[&check, &prek]);
    table.times(work, ours, "prek", theirs, Faster(2.0));
    table.times(
        "the floor of that check",
        floor,
        "prek",
        theirs,
        Faster(2.0),
    );

    let scripts = [
        format!("cd {repository}; $EOL --check --cached -q"),
        format!("{git} ls-files --eol"),
    ];
    let [ours, theirs] = scripts_in_turn(7, [&scripts[0], &scripts[1]]);
    table.times(
        "`--check --cached`",
        ours,
        "`git ls-files --eol`",
        theirs,
        Faster(3.0),
    );
    let both = format!("{check}; $EOL --check --cached -q");
    let [ours, theirs] = scripts_in_turn(7, [&format!("cd {repository}; $EOL --explain"), &both]);
    table.times(
        "`--explain`",
        ours,
        "`--check` and `--check --cached`",
        theirs,
        Within(1.5),
    );
    fs::remove_dir_all(repository).unwrap();
}

pub fn rewrite(inputs: &Inputs, table: &mut Table) {
    let [clean, dirty] = ["tree", "dirty"].map(|name| inputs.in_memory(name));
    // What a walk protects from losing CRLF starts out clean.
    shell(&format!(
        "cp -r {clean} {dirty}; cd {dirty}; $EOL -q --to crlf .; cp -r {dirty} {dirty}2; $EOL -q --to lf {dirty}2
        cd {dirty}2; $EOL -n --no-rules --list -0 . 2>/dev/null | (cd {dirty}; $EOL -q --to lf -0 --files-from -)
        rm -r {dirty}2"
    ));
    let listing = Listing::of(&dirty);
    let scripts = [
        "$EOL -q --to lf .",
        "find . -type f -print0 | xargs -0 dos2unix -q",
        "$EOL -q --to lf -j 1 .",
    ];
    let time = |who: usize, work: &str| {
        shell(&format!("cp -r {dirty} {work}; sync"));
        let time = scripts.get(who).map_or_else(
            || seconds(|| listing.rewrite(work)),
            |script| timed(&format!("cd {work}; {script}")),
        );
        // dos2unix drops BOMs, and takes text with an escape code for binary. The floor only
        // copies.
        let (expected, most) = [
            (&clean, 0),
            (&clean, TREE_FILES / 100),
            (&clean, 0),
            (&dirty, 0),
        ][who];
        let differing = shell(&format!(
            "(diff -rq {expected} {work} || true) | wc -l; rm -r {work}; sync"
        ));
        assert!(
            differing.parse::<usize>().unwrap() <= most,
            "{differing} files differ from what they should be"
        );
        time
    };

    let [ours, theirs, one, floor] = in_turn(9, |who| time(who, &inputs.in_memory("work")));
    table.times("rewrite a CRLF tree", ours, "dos2unix", theirs, Faster(2.0));
    table.times("rewrite a CRLF tree", ours, "floor", floor, Within(1.25));
    table.times("rewrite a CRLF tree", ours, "one thread", one, Faster(1.0));
    let [ours, theirs] = in_turn(3, |who| time(who, &inputs.on_disk("work")));
    table.times(
        "the same on disk, with the flush",
        ours,
        "dos2unix",
        theirs,
        Faster(1.0),
    );
    fs::remove_dir_all(dirty).unwrap();
}

/// A tree of `count` small files with CRLF, a hundred to a directory.
pub fn small_files(directory: &str, count: usize) {
    for number in 0..count {
        let directory = Path::new(directory).join(format!("a project/module {}", number / 100));
        fs::create_dir_all(&directory).unwrap();
        fs::write(
            directory.join(format!("source file {number}.txt")),
            "a line\r\n",
        )
        .unwrap();
    }
    assert_eq!(files_under(directory.as_ref()).len(), count);
}

pub fn growth(inputs: &Inputs, table: &mut Table) {
    let [crlf, long, few, many] =
        ["crlf.txt", "long.txt", "few", "many"].map(|name| inputs.in_memory(name));
    shell(&format!("for _ in $(seq 10); do cat {crlf}; done >{long}"));
    let [large, small] = scripts_in_turn(21, [&format!("$EOL <{long}"), &format!("$EOL <{crlf}")]);
    table.times("ten times the bytes", large, "256 MB:", small, Within(11.0));
    fs::remove_file(long).unwrap();

    let [large, small] = in_turn(5, |which| {
        let (directory, count) = [(&many, 10 * TREE_FILES), (&few, TREE_FILES)][which];
        small_files(directory, count);
        let time = timed(&format!("$EOL -q --to lf {directory}"));
        fs::remove_dir_all(directory).unwrap();
        time
    });
    table.times("ten times the files", large, "20,000:", small, Within(11.0));
}

pub fn memory(inputs: &Inputs, table: &mut Table) {
    let [crlf, work, many] = ["crlf.txt", "work.txt", "many"].map(|name| inputs.in_memory(name));
    let inputs = [
        format!("cat {crlf}"),
        format!(r"tr -d '\r\n' <{crlf}; printf '\r\n'"),
        format!(r"tr -c '\r' '\r' <{crlf}"),
    ];
    let most = inputs.iter().fold(0.0, |most: f64, make| {
        shell(&format!("({make}) >{work}"));
        most.max(peak_mebibytes(&format!("--lone-cr merge <{work}")))
            .max(peak_mebibytes(&work))
    });
    table.memory(
        "peak memory, one file: text, one line or all CRs",
        most,
        16.0,
    );
    fs::remove_file(work).unwrap();

    shell(&format!(
        "git init -q {many}; cp {crlf} {many}/large; git -C {many} add large"
    ));
    let megabytes = fs::metadata(&crlf).unwrap().len() as f64 / f64::from(1 << 20);
    let work = format!("peak memory, `--cached` on a blob of {megabytes:.0} MiB");
    table.memory(
        &work,
        peak_mebibytes(&format!("--dry-run --cached {many}")),
        (1.5 * megabytes).round(),
    );
    fs::remove_dir_all(&many).unwrap();

    small_files(&many, 10 * TREE_FILES);
    table.memory("peak memory, 200,000 files", peak_mebibytes(&many), 64.0);
    fs::remove_dir_all(many).unwrap();
}
