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
const TEST_DIRECTORIES: &[&str] = &[
    "test",
    "tests",
    "testing",
    "spec",
    "specs",
    "__tests__",
    "t",
    "testsuite",
    "unittests",
];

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
    let mut parts = name.rsplitn(2, |&byte| byte == b'.');
    let last = parts.next().unwrap_or_default();
    let before = parts.next();
    is_one_of(name, TEST_DIRECTORIES)
        || (before.is_some_and(|before| !before.is_empty())
            && is_one_of(last, &["tests", "test", "unittests"]))
}
