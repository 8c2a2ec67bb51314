//! Which directories hold tests, and which hold test data.

/// Directories that hold nothing but test data, wherever they are.
pub const DATA_DIRECTORIES: &[&str] = &[
    "testdata",
    "test_data",
    "test-data",
    "testfiles",
    "test_files",
    "test-files",
    "fixtures",
    "fixture",
    "__fixtures__",
    "test-fixtures",
    "test_fixtures",
    "__snapshots__",
    "golden",
    "goldens",
    "corpus",
    "corpora",
];
/// Directories that do so inside a test directory.
pub const DATA_IN_TEST_DIRECTORIES: &[&str] = &[
    "data",
    "resources",
    "static",
    "samples",
    "snapshots",
    "examplefiles",
    "inputs",
    "expected",
    "baselines",
];
const TEST_DIRECTORIES: &[&str] = &["testing", "spec", "specs", "t", "testsuite"];
/// A directory is a test directory too if one of these is a word of its name.
const TEST_WORDS: &[&str] = &["test", "tests", "unittests"];

/// The directories along some path, from the top down to one of them.
#[derive(Clone, Copy, Default)]
pub struct DirectoryKinds {
    /// The length of the path of the outermost data directory.
    pub data: Option<usize>,
    /// The length of the path of the outermost directory that is inside a test directory.
    pub inside_test: Option<usize>,
    /// The length of the path of the outermost test directory.
    pub test: Option<usize>,
    pub has_examples: bool,
}

impl DirectoryKinds {
    /// Goes through the directories of `path` from `start` to `end`.
    pub fn along(path: &[u8], start: usize, end: usize) -> DirectoryKinds {
        let mut directories = DirectoryKinds::default();
        let mut len = start;
        for part in path[start..end.max(start)].split_inclusive(|&byte| byte == b'/') {
            let Some(name) = part.strip_suffix(b"/") else {
                break;
            };
            len += part.len();
            if is_one_of(name, DATA_DIRECTORIES)
                || (directories.test.is_some() && is_one_of(name, DATA_IN_TEST_DIRECTORIES))
            {
                directories.data.get_or_insert(len);
            }
            if directories.test.is_some() {
                directories.inside_test.get_or_insert(len);
            }
            if is_test_directory(name) {
                directories.test.get_or_insert(len);
            }
            directories.has_examples |= name.eq_ignore_ascii_case(b"examples");
        }
        directories
    }
}

pub fn is_one_of(name: &[u8], names: &[&str]) -> bool {
    names
        .iter()
        .any(|own| name.eq_ignore_ascii_case(own.as_bytes()))
}

fn is_test_directory(name: &[u8]) -> bool {
    is_one_of(name, TEST_DIRECTORIES) || words(name).any(|word| is_one_of(word, TEST_WORDS))
}

/// Words are runs of letters, and a capital may start one.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphabetic())
        .flat_map(camel_case_words)
}

/// The words of `readCRLFFile`: `read`, `CRLF` and `File`.
fn camel_case_words(mut letters: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let is_small = |at: usize| letters.get(at).is_some_and(u8::is_ascii_lowercase);
        let starts_word = |&at: &usize| !is_small(at) && (is_small(at - 1) || is_small(at + 1));
        let len = (1..letters.len())
            .find(starts_word)
            .unwrap_or(letters.len());
        letters.split_off(..len).filter(|word| !word.is_empty())
    })
}
