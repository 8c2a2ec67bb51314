//! The inputs whose cost could grow faster than their size: mixed files, renames, protected files
//! and long reports.

use std::fs;

use crate::changes::COMMIT;
use crate::inputs::Inputs;
use crate::measure::Goal::Within;
use crate::measure::{Table, in_turn, peak_mebibytes, scripts_in_turn, shell, timed};

pub fn mixed(inputs: &Inputs, table: &mut Table) {
    let [large, small] = [2_000_000, 200_000].map(|lines| {
        let repository = inputs.in_memory(&format!("mixed{lines}"));
        let line = |number: usize| format!("line {number}{}", ["\n", "\r\n"][number / 7 % 2]);
        fs::create_dir(&repository).unwrap();
        fs::write(
            format!("{repository}/f"),
            (0..lines).map(line).collect::<String>(),
        )
        .unwrap();
        // One line in a thousand is edited, and all are saved with LF.
        shell(&format!(
            r"cd {repository}; {COMMIT}; sed 's/\r//; 1~1000s/line/edit/' f >.git/flipped"
        ));
        repository
    });
    let flip = |repository: &str| shell(&format!("cd {repository}; cp .git/flipped f"));
    let [long, short] = in_turn(5, |which| {
        let repository = [&large, &small][which];
        flip(repository);
        timed(&format!("$EOL -q --to committed {repository}/f"))
    });
    table.times(
        "`--to committed` on ten times the mixed lines",
        long,
        "200,000:",
        short,
        Within(13.0),
    );

    flip(&large);
    let size = fs::metadata(format!("{large}/f")).unwrap().len() as f64 / f64::from(1 << 20);
    let work = format!("peak memory, the same on 2 million lines in {size:.0} MiB");
    table.memory(
        &work,
        peak_mebibytes(&format!("--to committed {large}/f")),
        (6.0 * size).round(),
    );
    assert_eq!(
        shell(&format!("git -C {large} diff --numstat")),
        "2000\t2000\tf"
    );
    shell(&format!("rm -r {large} {small}"));
}

/// Adds a row for `flags` on ten times the files. `file` gives the path and the text of each, and
/// the script `then` changes the repository after its commit.
fn growth(
    inputs: &Inputs,
    table: &mut Table,
    [work, then, flags]: [&str; 3],
    file: fn(usize) -> (String, String),
) {
    let repositories = [10_000, 1_000].map(|count| {
        let repository = inputs.in_memory(&format!("shape{count}"));
        for (path, text) in (0..count).map(file) {
            let path = std::path::Path::new(&repository).join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        shell(&format!("cd {repository}; {COMMIT}; {then}"));
        repository
    });
    let scripts = repositories
        .each_ref()
        .map(|repository| format!("cd {repository}; $EOL -q {flags}"));
    let [many, few] = scripts_in_turn(5, [&scripts[0], &scripts[1]]);
    table.times(
        &format!("ten times the {work}"),
        many,
        "1,000:",
        few,
        Within(13.0),
    );
    shell(&format!("rm -r {}", repositories.join(" ")));
}

/// `--diff` on a file that mixes CR, LF and CRLF.
pub fn diff(inputs: &Inputs, table: &mut Table) {
    let scripts = [5_000_000, 500_000].map(|lines| {
        let path = inputs.in_memory(&format!("diff{lines}"));
        let mut random = fastrand::Rng::with_seed(1);
        let line = |_| {
            format!(
                "line {}{}",
                random.u8(..50),
                ["\r", "\n", "\r\n"][random.usize(..3)]
            )
        };
        fs::write(&path, (0..lines).map(line).collect::<String>()).unwrap();
        format!(
            "cd {}; $EOL -q --diff {path} || [ $? = 1 ]",
            inputs.in_memory("")
        )
    });
    let [long, short] = scripts_in_turn(5, [&scripts[0], &scripts[1]]);
    table.times(
        "`--diff` on ten times the mixed lines",
        long,
        "500,000:",
        short,
        Within(13.0),
    );
}

pub fn renames(inputs: &Inputs, table: &mut Table) {
    const THEN: &str = r"mv old new; find new -type f -exec sed -i '1s/^/edited /' {} +";
    const FLAGS: &str = "--check --to committed .";
    growth(
        inputs,
        table,
        ["renamed files that share all lines but one", THEN, FLAGS],
        |number| {
            let shared: String = (0..40)
                .map(|line| format!("a shared line {line}\r\n"))
                .collect();
            (
                format!("old/{}/{number}.c", number / 100),
                format!("{shared}own {number}\r\n"),
            )
        },
    );
    growth(
        inputs,
        table,
        [
            "renamed files of one name, from a pool of lines",
            THEN,
            FLAGS,
        ],
        |number| {
            let mut random = fastrand::Rng::with_seed(number as u64);
            let text = (0..40)
                .map(|_| format!("line {}\r\n", random.u16(..2000)))
                .collect();
            (format!("old/{number}/index.c"), text)
        },
    );
}

pub fn protected(inputs: &Inputs, table: &mut Table) {
    const FLAGS: &str = "--init --dry-run";
    // Code lies beside each, so that no one pattern covers them.
    growth(
        inputs,
        table,
        [
            "protected files that each need a line of `--init`",
            "",
            FLAGS,
        ],
        |number| {
            let text = ["diff --git a/f b/f\r\n", "int a;\n"][number % 2];
            (format!("src/{}/{number}.c", number / 20), text.to_owned())
        },
    );
    growth(
        inputs,
        table,
        ["directories of test data under `--init`", "", FLAGS],
        |number| {
            let name = ["testdata/in.txt", "main.go"][number % 2];
            (format!("pkg/{}/{name}", number / 2), "a\r\n".to_owned())
        },
    );
    growth(
        inputs,
        table,
        ["sealed files with a list each under `--init`", "", FLAGS],
        |number| match number % 2 {
            0 => (format!("all/{number}.txt"), "a\r\n".to_owned()),
            _ => (
                format!("all/{number}.dist-info/RECORD"),
                format!("{}.txt,sha256=a,3\n", number - 1),
            ),
        },
    );
    growth(
        inputs,
        table,
        [
            "files of one list, checked out with CRLF, under `--init`",
            "sha256sum *.txt >SHA256SUMS; git add SHA256SUMS; git config core.autocrlf true
            rm *.txt SHA256SUMS; git checkout -q .",
            FLAGS,
        ],
        |number| (format!("{number}.txt"), format!("{number}\n")),
    );
}

pub fn reports(inputs: &Inputs, table: &mut Table) {
    let tree = inputs.in_memory("findings");
    crate::trees::small_files(&tree, 100_000);
    for format in ["sarif", "gitlab"] {
        let work = format!("peak memory, `--format {format}` with 100,000 findings");
        table.memory(
            &work,
            peak_mebibytes(&format!("--dry-run --format {format} {tree}")),
            64.0,
        );
    }
    fs::remove_dir_all(tree).unwrap();
}
