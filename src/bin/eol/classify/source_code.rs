//! Telling source code and project files from data, by name.

use std::sync::LazyLock;

use gix_attributes::glob::{Pattern, wildmatch};

/// Whether a file called `name`, whose text starts with `head`, is source code, or a part of a
/// build or of a project.
pub fn is_code_or_project_file(name: &[u8], head: &[u8]) -> bool {
    static GLOBS: LazyLock<Vec<Pattern>> = LazyLock::new(code_names);
    if head.starts_with(b"#!") || crate::model::rule_files::includes(name) {
        return true;
    }
    let name = name.to_ascii_lowercase();
    let last_to_fit = GLOBS
        .iter()
        .rfind(|glob| glob.matches(name[..].into(), wildmatch::Mode::empty()));
    last_to_fit.is_some_and(|glob| !glob.is_negative())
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

/// The globs, one by one. To compile them into one matcher takes as long as checking 2,000 files.
fn code_names() -> Vec<Pattern> {
    let lines = include_str!("source_names.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    lines
        .flat_map(str::split_whitespace)
        .filter_map(|glob| Pattern::from_bytes(glob.as_bytes()))
        .collect()
}
