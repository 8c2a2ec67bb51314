//! Telling source code and project files from data, by name.

use std::sync::LazyLock;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// Whether a file called `name`, whose text starts with `head`, is source code, or a part of a
/// build or of a project.
pub fn is_code_or_project_file(name: &[u8], head: &[u8]) -> bool {
    static CODE: LazyLock<Gitignore> = LazyLock::new(code_names);
    head.starts_with(b"#!")
        || crate::model::rule_files::includes(name)
        || CODE
            .matched(&*String::from_utf8_lossy(name), false)
            .is_ignore()
}

/// Whether a test runner would collect the source file called `name`, in a directory called
/// `parent`.
pub(super) fn is_test_case(parent: &[u8], name: &[u8]) -> bool {
    let name = String::from_utf8_lossy(name);
    let Some((stem, extension)) = name.rsplit_once('.') else {
        return false;
    };
    let ends = [
        "_test", "_tests", "-test", ".test", "_spec", "-spec", ".spec", "Test", "Tests", "Spec",
    ];
    let is_named_so = ["test_", "test-", "Test"]
        .iter()
        .any(|start| stem.starts_with(start))
        || ends.iter().any(|end| stem.ends_with(end));
    // Perl and Cargo go by the place alone.
    let is_placed_so = extension == "t" || (extension == "rs" && parent == b"tests");
    (is_named_so || is_placed_so) && is_code_or_project_file(name.as_bytes(), b"")
}

/// A matcher in which the last glob that fits decides, as in a `.gitignore`.
fn code_names() -> Gitignore {
    let lines = include_str!("source_names.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));

    let mut builder = GitignoreBuilder::new("");
    builder
        .case_insensitive(true)
        .expect("this setting cannot fail");
    for glob in lines.flat_map(str::split_whitespace) {
        builder
            .add_line(None, glob)
            .expect("the built-in globs are valid");
    }
    builder.build().expect("the built-in globs are valid")
}
