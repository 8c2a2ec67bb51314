//! What a mistaken argument is answered with.

use crate::support::Tree;

#[test]
fn a_likely_guess_gets_the_right_tip_and_writes_nothing() {
    let tree = Tree::new().with("f", "a\r\n");
    for (guess, tip, wrong) in [
        ("--crlf", "--to crlf", "--careful"),
        ("--dos", "--to crlf", "--stdout"),
        ("--lf", "--to lf", "--list"),
        ("--unix", "--to lf", "--unicode"),
        ("--write", "in place", "--write-through"),
        ("--preview", "--diff", "similar"),
        ("--verify", "--check", "--version"),
        ("verify", "--check", "converted"),
        ("-k", "--keep-mtime", "as a value"),
        ("--remove-bom", "--bom remove", "--verbose"),
        ("--output-format=json", "--format", "similar"),
        ("--json", "--format json", "similar"),
        ("--staged", "--cached", "--stdout"),
        ("--to utf8", "--to-utf8", "similar"),
    ] {
        tree.eol(&format!("{guess} f"))
            .exits(2)
            .says(tip)
            .does_not_say(wrong);
    }
    tree.holds("f", "a\r\n")
        .eol("src/**/*.js")
        .exits(2)
        .says("--include");
}
