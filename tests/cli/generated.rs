//! The help, the man page and the completions.

use crate::support::Tree;

#[test]
fn the_committed_files_are_not_stale() {
    for (what, path) in [
        ("man", "man/eol.1"),
        ("bash", "completions/eol.bash"),
        ("zsh", "completions/_eol"),
        ("fish", "completions/eol.fish"),
        ("powershell", "completions/_eol.ps1"),
    ] {
        let committed = std::fs::read(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let generated = Tree::new()
            .eol(&format!("--generate {what}"))
            .exits(0)
            .0
            .stdout;
        assert!(committed == generated, "{path} is stale: run .ci/generate");
    }
}

#[test]
fn the_first_screen_of_the_help_shows_the_four_uses() {
    let help = Tree::new().eol("--help").exits(0).out();
    let screen: Vec<_> = help.lines().take(10).collect();
    for command in [
        "eol --to lf file.txt",
        "eol --to lf .",
        "| eol --to crlf |",
        "eol --check .",
    ] {
        assert!(
            screen
                .iter()
                .any(|line| line.contains(command) && line.len() <= 80),
            "{command}"
        );
    }
}

#[test]
fn the_short_help_fits_a_screen_and_the_long_one_explains_each_value() {
    let mut command = Tree::new().eol_command("-h");
    command.env("COLUMNS", "80").current_dir(".");
    let short = crate::support::Run::of(command, "").exits(0).out();
    assert!(short.lines().count() <= 35, "{short}");
    for flag in ["--output", "--diff", "--encoding", "--to-utf8", "--bom"] {
        assert!(short.contains(flag), "{flag}");
    }
    let long = Tree::new().eol("--help").exits(0).out();
    assert!(long.lines().all(|line| line.len() <= 100), "{long}");
    let overrides = long
        .split("Overrides:")
        .nth(1)
        .unwrap()
        .split("How files are written:")
        .next()
        .unwrap();
    assert_eq!(overrides.matches("Use it ").count(), 5, "{overrides}");
    for part in [
        "- dominant:",
        "- committed:",
        "- merge:",
        "it still converts",
        "--hook",
    ] {
        assert!(long.contains(part), "{part}");
    }
}
