//! Knowing test data by where it lies and what it is called.

use super::{signs, source_code};
use crate::model::test_directories::{
    DATA_DIRECTORIES, DATA_IN_TEST_DIRECTORIES, DirectoryKinds, is_one_of, words,
};
use crate::model::{Location, RuleLine, rule_files};
use crate::sys;

/// Words in a name which say that the file's endings are the point of it.
const ENDING_WORDS: &[&str] = &[
    "crlf",
    "cr",
    "lf",
    "lfcr",
    "crnl",
    "dos",
    "mac",
    "newline",
    "newlines",
    "eol",
    "eols",
    "endings",
    "lineendings",
];

/// Why a file is test data.
pub(super) struct TestData {
    /// How much of its path is the directory that it is reported under.
    pub(super) directory_len: usize,
    /// Whether naming that directory lifts the protection.
    pub(super) is_lifted_by_directory: bool,
    /// How much of its path ends in the name that makes it test data.
    pub(super) cause_len: usize,
}

/// Whether the file at `location`, whose text starts with `head`, is test data.
pub(super) fn recognise(location: &Location, head: &[u8]) -> Option<TestData> {
    if is_lifted(location) {
        return None;
    }
    let directories = DirectoryKinds::along(&location.path, location.top_len, location.path.len());
    if let Some(directory_len) = directories.data {
        return Some(TestData {
            directory_len,
            is_lifted_by_directory: true,
            cause_len: directory_len - 1,
        });
    }
    let name = location.name();
    let parent = sys::directory_name(&location.path);
    let is_about_endings = if directories.test.is_some() || directories.has_examples {
        spells_an_ending(name) && !source_code::is_test_case(parent, name)
    } else {
        is_named_as_sample(location)
            && !source_code::is_code_or_project_file(name, head)
            && !is_prose(location)
    };
    let is_by_name = is_about_endings || expected_output_marker(name).is_some();
    let is_data = is_by_name
        || (directories.test.is_some() && !source_code::is_code_or_project_file(name, head));
    is_data.then(|| TestData {
        directory_len: directories
            .inside_test
            .unwrap_or(location.path.len() - name.len()),
        is_lifted_by_directory: directories.inside_test.is_some(),
        cause_len: match directories.test {
            Some(len) if !is_by_name => len - 1,
            _ => location.path.len(),
        },
    })
}

/// Whether `line`, which speaks of the file at `location`, is of an `.editorconfig` in a data
/// directory, and so is test data itself. Git obeys a `.gitattributes` there.
pub fn is_in_editorconfig_fixture(line: &RuleLine, location: &Location) -> bool {
    let kinds = DirectoryKinds::along(&location.path, location.top_len, line.directory_len);
    line.file.ends_with(rule_files::EDITORCONFIG) && kinds.data.is_some()
}

/// The extension in `name` by which approval and snapshot tests mark the output that they expect.
pub fn expected_output_marker(name: &[u8]) -> Option<&[u8]> {
    let mut parts = name.split(|&byte| byte == b'.').skip(1).peekable();
    while let Some(part) = parts.next() {
        let markers: &[&str] = match parts.peek() {
            Some(_) => &["approved", "verified"],
            None => &["snap", "golden", "expected"],
        };
        if is_one_of(part, markers) {
            return Some(part);
        }
    }
    None
}

/// Whether a file outside the usual test directories is named as a sample of some ending.
fn is_named_as_sample(location: &Location) -> bool {
    let name = location.name();
    let mut extensions = name.split(|&byte| byte == b'.').skip(1);
    if extensions.any(|part| is_one_of(part, &["crlf", "lfcr", "lf", "dos"])) {
        return true;
    }
    if !spells_an_ending(name) {
        return false;
    }
    // `dos` and `mac` have other meanings, and a lone `crlf.txt` is what people try eol on.
    let is_unmistakable = || {
        let words = || words(stem(name));
        let is_setting = is_one_of(&name[stem(name).len()..], &[".yml", ".yaml", ".toml"]);
        !is_setting
            && words().count() > 1
            && words()
                .any(|word| is_one_of(word, &["crlf", "lfcr", "crnl", "endings", "lineendings"]))
    };
    let is_for_tests = |directory: &[u8]| {
        ["test", "regress"]
            .iter()
            .any(|start| signs::starts_in_any_case(directory, start))
            || words(directory).any(|word| is_one_of(word, &["samples"]))
    };
    directories_of(location).any(|directory| is_for_tests(directory) || is_unmistakable())
}

fn is_prose(location: &Location) -> bool {
    let name = location.name();
    let extension = &name[stem(name).len()..];
    let is_in_docs =
        || directories_of(location).any(|name| is_one_of(name, &["doc", "docs", "documentation"]));
    is_one_of(
        extension,
        &[
            ".md",
            ".markdown",
            ".mdx",
            ".rst",
            ".adoc",
            ".org",
            ".html",
            ".htm",
        ],
    ) || (is_one_of(extension, &[".txt"]) && is_in_docs())
        || ["install", "notes", "news", "change"]
            .iter()
            .any(|start| signs::starts_in_any_case(name, start))
}

/// The names of the directories between the top and the file.
fn directories_of(location: &Location) -> impl Iterator<Item = &[u8]> {
    location.path[location.top_len..]
        .rsplit(|&byte| byte == b'/')
        .skip(1)
}

/// Whether the user named a data directory, or a directory inside a test directory, and so meant
/// it.
pub fn is_lifted(location: &Location) -> bool {
    let Some(named_len) = location.named_len else {
        return false;
    };
    if location.is_in_repository {
        let named = DirectoryKinds::along(&location.path, location.top_len, named_len);
        return named.data.is_some() || named.inside_test.is_some();
    }
    // Outside a repository the directories above may be called anything, so only the named one's
    // own name can make it a data directory.
    let own_name = sys::directory_name(&location.path[..named_len]);
    let is_in_test = || {
        DirectoryKinds::along(&location.path, 0, named_len)
            .test
            .is_some()
    };
    is_one_of(own_name, DATA_DIRECTORIES)
        || (is_one_of(own_name, DATA_IN_TEST_DIRECTORIES) && is_in_test())
}

/// Whether a word of `name` spells an ending.
fn spells_an_ending(name: &[u8]) -> bool {
    // The extension is no word of the name: Crystal's is `.cr`.
    let stem = stem(name);
    let runs = stem.split(|byte| !byte.is_ascii_alphabetic());
    is_one_of(&name[stem.len()..], &[".crlf", ".lf", ".dos"])
        || runs
            .chain(words(stem))
            .any(|word| is_one_of(word, ENDING_WORDS))
}

/// `name` without its extension.
fn stem(name: &[u8]) -> &[u8] {
    name.iter()
        .rposition(|&byte| byte == b'.')
        .map_or(name, |dot| &name[..dot])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `path` has a `|` after the directory that was named, and counts from `/top/`.
    fn is_data(path: &str, is_in_repository: bool) -> bool {
        let path = format!("/top/{path}");
        let named_len = path.find('|').unwrap_or(5);
        let top_len = if is_in_repository { 5 } else { named_len };
        let location = Location {
            path: path.replace('|', "").into(),
            top_len,
            named_len: Some(named_len),
            is_in_repository,
            ..Location::default()
        };
        recognise(&location, b"").is_some()
    }

    #[test]
    fn the_ways_to_be_test_data() {
        let left = "tests/data/page.py lib/testdata/a.go src/test/resources/in.xml Fixtures/a.c \
            tests/mail/reply.txt spec/subtitles.srt App.Tests/in.json t/input tests/a.min.js \
            tests/sample_crlf.py examples/dos-export.csv test/ReadCRLFFile.java tests/crlf2.c \
            test_parsing/y.json official_test_data/a.txt src/androidTest/in.txt \
            testdir/t.crlf regress/in.dos.txt regress/mac.in unit_tests/cr.txt data/names_crlf.csv \
            src/Api.Net8.approved.cs tests/A.verified.cs a.test.js.snap cmd/help.golden a.Expected";
        for path in left.split_whitespace() {
            assert!(is_data(path, true), "{path}");
        }
        let converted = "tests/test_parser.py test/ParserTests.cs tests/CMakeLists.txt t/basic.t \
            test/Unit.csproj data/cities.txt src/resources/app.properties latest/notes.txt \
            contest/a.txt test_utils/a.py examples/demo.c tests/macro.rs tests/create.py spec/a_spec.cr src/crlf.c \
            tests/All.groupproj test/.rubocop.yml tests/test_trailing_newline.py tests/crlf.rs \
            spec/eol_spec.rb test/CrlfTest.java __tests__/newline.test.js \
            tests/package.json tests/.gitignore examples/notes.txt tests/MAIN.CPP \
            docs/line-endings.md docs/line-endings.txt README.dos INSTALL.dos crlf.txt etc/mac.cfg \
            k8s/cr.yaml src/strip_crlf.py regress/plain.txt scripts/fix-crlf.sed \
            approved.cs src/verified.rs src/snap.c golden .github/workflows/check-line-endings.yml";
        for path in converted.split_whitespace() {
            assert!(!is_data(path, true), "{path}");
        }
    }

    #[test]
    fn naming_a_directory_lifts_it_where_the_user_must_have_meant_it() {
        for path in [
            "tests/data/|a.txt",
            "tests/mail/|a.txt",
            "testdata/|fixtures/a.txt",
        ] {
            assert!(!is_data(path, true) && !is_data(path, false), "{path}");
        }
        assert!(is_data("tests/|a.txt", true) && !is_data("tests/|a.txt", false));
        assert!(is_data("src/|fixtures/a.txt", true) && is_data("test/app/|fixtures/a.txt", false));
    }
}
