//! The names of files that hold checksums. Such a file seals what it lists, and never gains CR.

const ALGORITHMS: &[&str] = &[
    "md5", "sha", "sha1", "sha224", "sha256", "sha384", "sha512", "b2", "b3", "blake2", "blake3",
];

/// How a file's name says that it holds checksums.
#[derive(Debug, PartialEq)]
pub enum ChecksumName<'a> {
    /// `SHA256SUMS` and the like, which are always in the format of `sha256sum`.
    List,
    /// `checksums.txt` and the like, which may be in any format.
    MaybeList,
    /// `NAME.sha256` and the like, with the `NAME`. It may list other files too.
    Beside(&'a [u8]),
}

impl ChecksumName<'_> {
    pub fn parse(name: &[u8]) -> Option<ChecksumName<'_>> {
        let name = strip_suffix(name, ".txt").unwrap_or(name);
        if strip_suffix(name, "sums").is_some_and(is_algorithm) {
            return Some(ChecksumName::List);
        }
        let start = name
            .iter()
            .rposition(|byte| b"._-".contains(byte))
            .map_or(0, |at| at + 1);
        let word = &name[start..];
        let before_sum = strip_suffix(word, "sums").or(strip_suffix(word, "sum"));
        if start > 0 && name[start - 1] == b'.' && is_algorithm(before_sum.unwrap_or(word)) {
            return Some(ChecksumName::Beside(&name[..start - 1]));
        }
        let is_list = before_sum
            .is_some_and(|rest| is_algorithm(rest) || rest.eq_ignore_ascii_case(b"check"));
        (is_list || word.eq_ignore_ascii_case(b"shasums256")).then_some(ChecksumName::MaybeList)
    }
}

fn is_algorithm(word: &[u8]) -> bool {
    ALGORITHMS
        .iter()
        .any(|own| word.eq_ignore_ascii_case(own.as_bytes()))
}

/// `name` without `suffix`, which may be in any letter case.
fn strip_suffix<'a>(name: &'a [u8], suffix: &str) -> Option<&'a [u8]> {
    let (start, end) = name.split_at_checked(name.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix.as_bytes()).then_some(start)
}

#[cfg(test)]
mod tests {
    use super::ChecksumName::{self, *};

    #[test]
    fn each_kind_of_name() {
        for (names, expected) in [
            ("SHA256SUMS SHA256SUMS.txt B2SUMS sha1sums.TXT", Some(List)),
            (
                "checksums.txt app_1.0_checksums.txt SHASUMS256.txt sha256sum.txt",
                Some(MaybeList),
            ),
            (
                "x.sha256sum x.MD5 x.sha384 x.b2sum x.sha512.txt",
                Some(Beside(b"x")),
            ),
            ("sha256.c checksum.rs md5 sums.txt go.sum", None),
        ] {
            for name in names.split(' ') {
                assert_eq!(ChecksumName::parse(name.as_bytes()), expected, "{name}");
            }
        }
    }
}
