//! The hooks in .pre-commit-hooks.yaml, started as pre-commit does: entry, args, then file names.

use crate::support::Tree;

/// The arguments that hook `id` gives `eol` before the names.
fn arguments_of(id: &str) -> String {
    let hook = include_str!("../../.pre-commit-hooks.yaml")
        .split("- id: ")
        .find(|hook| hook.lines().next() == Some(id));
    let value = |key: &str| {
        hook.unwrap()
            .lines()
            .find_map(|line| line.trim().strip_prefix(key))
            .unwrap()
    };
    format!(
        "{} {}",
        value("entry: eol "),
        value("args: ").replace(['[', ',', ']'], "")
    )
}

#[test]
fn one_hook_checks_and_the_other_fixes_and_no_name_is_taken_for_a_flag() {
    let names = "--force a.txt make.bat data";
    let tree = Tree::new()
        .with_each("--force a.txt make.bat", "x\r\n")
        .with("data", "\0\r\n");
    let [check, fix] = ["eol-check", "eol"].map(|id| format!("{} {names}", arguments_of(id)));

    tree.eol(&check).exits(1);
    tree.each_holds("--force a.txt", "x\r\n").eol(&fix).exits(0);
    tree.each_holds("--force a.txt", "x\n")
        .holds("make.bat", "x\r\n")
        .holds("data", "\0\r\n");
    tree.eol(&check).exits(0);
}

#[test]
fn a_users_own_args_need_no_double_dash() {
    let names = "--force --no-rules --to=cr a.patch data";
    let tree = Tree::new()
        .with_each("--force --no-rules --to=cr a.patch", "x\n")
        .with("data", "\0\n");
    let entry = arguments_of("eol");
    tree.eol(&format!(
        "{} --to crlf {names}",
        entry.strip_suffix(" --").unwrap()
    ))
    .exits(0);
    tree.each_holds("--force --no-rules --to=cr", "x\r\n")
        .holds("a.patch", "x\n")
        .holds("data", "\0\n");
}
