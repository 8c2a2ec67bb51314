//! Writing a run's figures into docs/performance.md, and drawing the README's chart.

use std::fs;

use eol::Counts;
use eol::internal::Kernel;

use crate::inputs::{Inputs, TREE_FILES};
use crate::measure::{KERNEL, Row, Table, shell};

const START: &str = "<!-- figures -->\n";
const END: &str = "<!-- end of figures -->";
/// The rows that matter most to a user: the work, and the peer that it is set against.
const HEADLINES: [(&str, &str); 10] = [
    ("`--check` on a clean tree", "ripgrep"),
    ("one 4 KB file", "dos2unix"),
    ("`--check --cached`", "`git ls-files --eol`"),
    ("rewrite a CRLF tree", "dos2unix"),
    ("one large file in place", "dos2unix"),
    ("standard input to LF", "dos2unix"),
    ("`--check` in git, with rules and the index", "prek"),
    ("`--check` on a Windows clone", "floor"),
    (
        "the whole clean-up of 4,800 CRLF files",
        "`git add --renormalize .`",
    ),
    ("one large file in place", "cat and mv"),
];
/// How many of those the chart shows.
const CHART_ROWS: usize = 6;

fn headlines(table: &Table) -> [&Row; 10] {
    HEADLINES.map(|(work, peer)| {
        table
            .rows
            .iter()
            .find(|row| row.work == work && row.peer == peer)
            .unwrap()
    })
}

pub fn write(inputs: &Inputs, table: &Table) {
    let docs = concat!(env!("CARGO_MANIFEST_DIR"), "/docs");
    let page = fs::read_to_string(format!("{docs}/performance.md")).unwrap();
    let before = page.split_once(START).unwrap().0;
    let after = page.split_once(END).unwrap().1;
    let mut first = String::from_iter(table.markdown.split_inclusive('\n').take(2));
    let mut others = table.markdown.clone();
    for row in headlines(table) {
        first += &row.line;
        others = others.replace(&row.line, "");
    }
    let page = format!(
        "{before}{START}\n{first}\n{}\n## The other figures\n\n{others}\n{END}{after}",
        setting(inputs)
    );
    fs::write(format!("{docs}/performance.md"), page).unwrap();
    fs::write(format!("{docs}/speed.svg"), chart(table)).unwrap();
}

fn setting(inputs: &Inputs) -> String {
    let machine = shell(&format!(
        r#"echo "$(grep -m1 'model name' /proc/cpuinfo | cut -d: -f2), $(nproc) cores, Linux $(uname -r | cut -d. -f1,2), \
        $(findmnt -no FSTYPE -T {}) on the disk" | tr -s ' '"#,
        inputs.on_disk("")
    ));
    let versions =
        shell("for tool in rustc dos2unix rg git $(.ci/python-tools prek)/prek; do $tool --version | sed -n '1s/ version//; 1p' | cut -d' ' -f1,2; done")
            .replace('\n', ", ");
    let kernel = KERNEL
        .get()
        .copied()
        .unwrap_or(Kernel::available().next().unwrap().name());
    let line_len = inputs.text.len() as u64 / Counts::of(&inputs.text).lf;
    format!(
        "- Machine: {machine}. The program runs on {kernel}.\n- Versions: {versions}.\n- Text: {} MB with LF, {line_len} bytes a line.\n\
         - Tree: {TREE_FILES} files, {} of them binary, {} MB.\n",
        inputs.text.len().div_ceil(1_000_000),
        inputs.tree_binaries,
        inputs.tree_bytes / 1_000_000,
    )
}

/// Draws eol's time as a share of its peer's, for the first headlines.
fn chart(table: &Table) -> String {
    let rows = &headlines(table)[..CHART_ROWS];
    let full = 260.0 / rows.iter().map(|row| 1.0 / row.speedup).fold(1.0, f64::max);
    let mut svg = String::from(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="680" height="220" font-family="sans-serif" font-size="13" role="img">
<rect width="680" height="220" rx="6" fill="#fff"/>
<text x="16" y="26" font-weight="bold" fill="#222">The time that eol takes (blue), against its peer's (grey)</text>
"##,
    );
    for (index, row) in rows.iter().enumerate() {
        let top = 42 + 28 * index;
        let share = 1.0 / row.speedup;
        let line = top + 14;
        let width = share * full;
        let [work, peer] = [&row.work, &row.peer].map(|words| words.replace('`', ""));
        svg += &format!(
            r##"<text x="200" y="{line}" text-anchor="end" fill="#222">{work}</text>
<rect x="210" y="{top}" width="{full:.0}" height="19" fill="#d5d9de"/>
<rect x="210" y="{top}" width="{width:.0}" height="19" fill="#2a78c2"/>
<text x="478" y="{line}" fill="#222">{:.0}% of {peer}</text>
"##,
            100.0 * share
        );
    }
    svg + "</svg>\n"
}
