//! A file of 8 MiB or more is converted on a guess while it is surveyed. What stands at its very
//! end must still decide, exactly as it does in a small file.

use crate::support::Tree;

/// Enough lines of [`LINE`] to pass 8 MiB.
const MANY: usize = 90_000;
const LINE: &str = "a line of a hundred bytes, with nothing in it that would tell a reader what comes at the end. 1234\r\n";

#[test]
fn the_end_of_a_big_file_decides_as_that_of_a_small_one() {
    let ends: [(&[u8], &str, &str); 6] = [
        (b"plain\r\n", ".", "converted"),
        (b"\0", ".", "skipped"),
        (b"\0", "f", "failed"),
        (b"10%\r20%\r\n", ".", "converted"),
        (b"caf\xE9\r\n", "f", "converted"),
        (b"\xFF\x01\x02\r\n", "f", "failed"),
    ];
    for (end, path, status) in ends {
        let [small, big] = [3, MANY].map(|lines| {
            let tree = Tree::new().with("f", [LINE.repeat(lines).as_bytes(), end].concat());
            let run = tree.eol(&format!("--format json {path}"));
            let line = match status {
                "converted" => LINE.replace('\r', ""),
                _ => LINE.to_owned(),
            };
            let (result, start) = (tree.read("f"), line.repeat(lines));
            assert!(result.starts_with(start.as_bytes()), "{end:?} in {path}");
            assert_eq!(tree.names(), ["f"]);
            assert_eq!(run.json()[0]["status"], status, "{end:?} in {path}");
            (run.0.status.code(), result[start.len()..].to_vec())
        });
        assert_eq!(small, big, "{end:?} in {path}");
    }
}

#[test]
fn a_big_file_whose_first_lines_are_clean_is_converted_too() {
    let clean = LINE.replace('\r', "").repeat(MANY);
    let tree = Tree::new().with("f", format!("{clean}last\r\n"));
    tree.eol("f").exits(0);
    assert_eq!(tree.holds("f", format!("{clean}last\n")).names(), ["f"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_big_file_is_read_once_if_the_guess_holds() {
    use crate::strace::{requires_strace, traced};

    if requires_strace() {
        let tree = Tree::new().with("f", LINE.repeat(MANY));
        let options = format!("-e trace=read,pread64 -P {}", tree.path("f").display());
        let trace = traced(&tree, &options, "f").1;
        let lengths = trace
            .lines()
            .filter_map(|line| line.rsplit_once("= ")?.1.parse::<usize>().ok());
        assert_eq!(lengths.sum::<usize>() / (LINE.len() * MANY), 1);
        tree.holds("f", LINE.replace('\r', "").repeat(MANY));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_big_binary_that_starts_as_text_is_copied_only_up_to_the_proof() {
    use crate::strace::{requires_strace, traced};

    if requires_strace() {
        let bytes = [&LINE.repeat(1000), "\0", &LINE.repeat(MANY)].concat();
        let tree = Tree::new().with("f", &bytes);
        let trace = traced(&tree, "-e trace=write", "-q f").1;
        let lengths = trace
            .lines()
            .filter_map(|line| line.rsplit_once("= ")?.1.parse::<usize>().ok());
        assert!(lengths.sum::<usize>() < 1 << 20, "{trace}");
        assert_eq!(tree.holds("f", bytes).names(), ["f"]);
    }
}
