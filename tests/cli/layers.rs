//! The shape of the source: layers that import downwards only, and no circle within one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The directories of the program, from the top.
const LAYERS: [&[&str]; 8] = [
    &["cli", "dos2unix"],
    &["run"],
    &["tracked"],
    &["select", "decide", "write", "report"],
    &["classify"],
    &["project", "input"],
    &["model"],
    &["sys"],
];
const PROGRAM: &str = "src/bin/eol";

/// Each Rust file under `directory`: its path from there, and its text.
fn sources(directory: &str) -> Vec<(PathBuf, String)> {
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join(directory);
    let paths = ignore::WalkBuilder::new(&top)
        .standard_filters(false)
        .build()
        .map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| {
        (
            path.strip_prefix(&top).unwrap().to_owned(),
            std::fs::read_to_string(path).unwrap(),
        )
    };
    let sources: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "rs"))
        .map(read)
        .collect();
    assert!(sources.len() > 10, "{directory} is not where it was");
    sources
}

fn layer_of(directory: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&directory))
}

/// The first name of each path in `tree`, which is what follows a `crate::`.
fn first_names(tree: &str) -> Vec<String> {
    let name = |text: &str| {
        text.trim_start()
            .chars()
            .take_while(|&c| c.is_alphanumeric() || "_*".contains(c))
            .collect()
    };
    let (mut names, mut depth) = (Vec::new(), 0);
    if !tree.starts_with('{') {
        return vec![name(tree)];
    }
    for (at, character) in tree.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth == 0 {
            break;
        }
        if depth == 1 && "{,".contains(character) {
            names.push(name(&tree[at + 1..]));
        }
    }
    names.retain(|name: &String| !name.is_empty());
    names
}

/// The directories that the file at `path` imports from, though they are not below its own.
fn wrong_imports(path: &Path, text: &str) -> Vec<String> {
    let own = path.iter().next().unwrap().to_str().unwrap();
    let own_layer = layer_of(own).unwrap_or_else(|| panic!("{own} is in no layer"));
    let code: String = text
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    // Enough `super`s reach the top of the program too.
    let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
    let before_tests = code.split("#[cfg(test)]mod tests {").next().unwrap();
    let supers = "super::".repeat(depth);
    let trees = code
        .split("crate::")
        .skip(1)
        .chain(before_tests.split(&supers).skip(1));
    let is_wrong =
        |name: &String| name != own && layer_of(name).is_none_or(|layer| layer <= own_layer);
    trees.flat_map(first_names).filter(is_wrong).collect()
}

#[test]
fn no_import_points_up_or_sideways() {
    for (path, text) in sources(PROGRAM)
        .iter()
        .filter(|(path, _)| path != Path::new("main.rs"))
    {
        assert_eq!(wrong_imports(path, text), [""; 0], "{}", path.display());
    }
}

#[test]
fn such_an_import_is_seen_however_it_is_spelled() {
    let text =
        "use crate::{model::{A, B}, run, sys,};\nuse crate::report::C;\nuse crate::decide::D;
                fn f() { super::super::cli::main(); crate::input::read(); }";
    assert_eq!(
        wrong_imports(Path::new("decide/plan.rs"), text),
        ["run", "report", "cli"]
    );
}

/// For each file of `directory` but its `mod.rs`, the other files there that it imports from.
fn imports_within(
    directory: &Path,
    sources: &[(PathBuf, String)],
) -> BTreeMap<String, Vec<String>> {
    let code = |text: &str| {
        let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = before_tests
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        lines.collect::<String>()
    };
    let mut files: BTreeMap<String, String> = sources
        .iter()
        .filter(|(path, _)| path.parent() == Some(directory))
        .map(|(path, text)| {
            (
                path.file_stem().unwrap().to_str().unwrap().to_owned(),
                code(text),
            )
        })
        .collect();
    // The file that each name comes from, whether it is a module or `mod.rs` has imported it.
    let mut homes: BTreeMap<_, _> = files
        .keys()
        .map(|file| (file.clone(), file.clone()))
        .collect();
    for import in files.remove("mod").unwrap().split("use ").skip(1) {
        if let Some((file, tree)) = import.split_once("::") {
            homes.extend(
                first_names(tree)
                    .into_iter()
                    .map(|name| (name, file.to_owned())),
            );
        }
    }
    let imports = |code: &str| {
        let names = code.split("super::").skip(1).flat_map(first_names);
        names.filter_map(|name| homes.get(&name).cloned()).collect()
    };
    files
        .iter()
        .map(|(file, code)| (file.clone(), imports(code)))
        .collect()
}

#[test]
fn no_files_of_a_directory_import_each_other() {
    let sources = sources(PROGRAM);
    let mut in_circles = Vec::new();
    for (path, _) in sources.iter().filter(|(path, _)| path.ends_with("mod.rs")) {
        let directory = path.parent().unwrap();
        let imports = imports_within(directory, &sources);
        for (file, direct) in &imports {
            let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(direct));
            while let Some(next) = pending.pop() {
                if reached.insert(next) {
                    pending.extend(imports.get(next).into_iter().flatten());
                }
            }
            if reached.contains(file) {
                in_circles.push(directory.join(file));
            }
        }
    }
    assert_eq!(in_circles, Vec::<PathBuf>::new());
}

#[test]
fn the_decision_touches_no_file() {
    for (path, text) in sources(PROGRAM)
        .iter()
        .filter(|(path, _)| path.starts_with("decide") || path.starts_with("tracked"))
    {
        for word in [
            "std::fs",
            "std::io",
            "std::env",
            "crate::input",
            "crate::project",
            ".exists()",
        ] {
            assert!(!text.contains(word), "{} uses {word}", path.display());
        }
    }
}

#[test]
fn no_test_starts_a_child_without_a_time_limit() {
    let is_exempt = |path: &Path| path.ends_with("deadline.rs") || path.ends_with("layers.rs");
    for (path, text) in sources("tests/cli")
        .iter()
        .filter(|(path, _)| !is_exempt(path))
    {
        for call in [".spawn()", ".output()", ".status()"] {
            assert!(
                !text.contains(call),
                "{} calls {call}: go through deadline.rs",
                path.display()
            );
        }
    }
}
