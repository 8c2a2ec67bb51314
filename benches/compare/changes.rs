//! The jobs whose cost should follow the change or the rules, and not the size of the repository.

use std::fs;

use crate::inputs::{Inputs, TREE_FILES};
use crate::measure::Goal::Within;
use crate::measure::{Table, in_turn, peak_mebibytes, scripts_in_turn, shell, timed};

pub const COMMIT: &str = "git init -q; git add --all --force 2>/dev/null
    git -c user.name=bench -c user.email=bench@localhost -c gc.auto=0 commit -qm all; git gc -q";

pub fn since(inputs: &Inputs, table: &mut Table) {
    let [tree, large] = ["tree", "large"].map(|name| inputs.in_memory(name));
    shell(&format!(
        "mkdir {large}; cd {large}; for copy in 1 2 3 4 5; do cp -rl {tree} $copy; done; {COMMIT}
        for copy in 1 3 5; do echo new >$copy/new.c; git add $copy/new.c; done; sleep 1; git status >/dev/null"
    ));
    for (work, flags, git, goal) in [
        (
            "the commit hook",
            "--cached",
            "git diff --cached --name-only",
            1.2,
        ),
        ("`--since HEAD` in the working tree", "", "git status", 1.5),
    ] {
        let ours = format!("cd {large}; $EOL -q --check {flags} --since HEAD");
        let [ours, theirs] = scripts_in_turn(21, [&ours, &format!("cd {large}; {git}")]);
        let work = format!("{work}, 3 files of {}", 5 * TREE_FILES);
        table.times(&work, ours, &format!("`{git}`"), theirs, Within(goal));
    }
    let index =
        fs::metadata(format!("{large}/.git/index")).unwrap().len() as f64 / f64::from(1 << 20);
    let work = format!(
        "peak memory, `--init --index` with an index of {index:.0} MiB, mapped packs included"
    );
    table.memory(
        &work,
        peak_mebibytes(&format!("--init --index --split-links {large}")),
        100.0,
    );
    fs::remove_dir_all(large).unwrap();
}

pub fn clean_up(inputs: &Inputs, table: &mut Table) {
    let [tree, dirty, work] = ["tree", "dirty", "work"].map(|name| inputs.in_memory(name));
    shell(&format!(
        "mkdir {dirty}; cd {tree}; find . -name '*.rs' -o -name '*.py' | sort | sed -n 1,4800p | tar -cT - | tar -xC {dirty}
        cd {dirty}; $EOL -q --no-rules --to crlf .; {COMMIT}"
    ));
    let scripts = [
        "$EOL -q --init --index",
        "git add --renormalize . 2>/dev/null",
    ];
    let [ours, theirs] = in_turn(5, |who| {
        let attributes = ["", "echo '* text=auto eol=lf' >.gitattributes"][who];
        shell(&format!(
            "cp -a {dirty} {work}; cd {work}; git status >/dev/null; {attributes}"
        ));
        let time = timed(&format!("cd {work}; {}", scripts[who]));
        let staged = shell(&format!(
            "git -C {work} diff --cached --name-only | wc -l; rm -rf {work}"
        ));
        assert!(
            staged.parse::<usize>().unwrap() > 3000,
            "only {staged} files are staged"
        );
        time
    });
    table.times(
        "the whole clean-up of 4,800 CRLF files",
        ours,
        "`git add --renormalize .`",
        theirs,
        Within(1.25),
    );
    fs::remove_dir_all(dirty).unwrap();
}

/// Rule files of 4,000 and 40,000 wildcard lines, over a hundred files.
fn wildcards(inputs: &Inputs, table: &mut Table) {
    for (name, line, flags) in [
        (".gitattributes", "*.eN text\n", "--check"),
        (".gitignore", "*.eN\n", "--check"),
        (".editorconfig", "[*.eN]\nend_of_line = lf\n", "--check"),
        (".gitattributes", "*.eN text\n", "--init --dry-run"),
    ] {
        let trees = [40_000, 4_000].map(|count| {
            let tree = inputs.in_memory(&format!("wildcards{count}"));
            shell(&format!(
                "mkdir {tree}; cd {tree}; for name in $(seq 100); do echo a >f.e$name.c; done"
            ));
            let rules: String = (0..count)
                .map(|number| line.replace('N', &number.to_string()))
                .collect();
            fs::write(format!("{tree}/{name}"), rules).unwrap();
            tree
        });
        let scripts = trees
            .each_ref()
            .map(|tree| format!("$EOL -q {flags} {tree}"));
        let [many, few] = scripts_in_turn(9, [&scripts[0], &scripts[1]]);
        let work = format!("`{flags}` under ten times the wildcard lines in `{name}`");
        table.times(&work, many, "4,000:", few, Within(13.0));
        trees
            .iter()
            .for_each(|tree| fs::remove_dir_all(tree).unwrap());
    }
}

pub fn rules(inputs: &Inputs, table: &mut Table) {
    wildcards(inputs, table);
    for (name, line) in [
        (".gitattributes", "PATH eol=lf\n"),
        (".gitignore", "/PATH.o\n"),
        (".editorconfig", "[PATH]\nend_of_line = lf\n"),
    ] {
        let trees = [10_000, 1_000].map(|count| {
            let tree = inputs.in_memory(&format!("rules{count}"));
            let mut rules = String::new();
            for number in 0..count {
                let path = format!("module{}/file{number}.c", number / 100);
                fs::create_dir_all(format!("{tree}/module{}", number / 100)).unwrap();
                fs::write(format!("{tree}/{path}"), "a line\n").unwrap();
                rules += &line.replace("PATH", &path);
            }
            fs::write(format!("{tree}/{name}"), rules).unwrap();
            tree
        });
        let scripts = trees
            .each_ref()
            .map(|tree| format!("$EOL -q --check {tree}"));
        let [many, few] = scripts_in_turn(21, [&scripts[0], &scripts[1]]);
        let work = format!("ten times the files, each with a line in `{name}`");
        table.times(&work, many, "1,000:", few, Within(12.0));
        trees
            .iter()
            .for_each(|tree| fs::remove_dir_all(tree).unwrap());
    }
}
