//! Writing a run's figures into docs/performance.md, and drawing the README's chart.

use std::fs;

use eol::Counts;
use eol::internal::Kernel;

use crate::inputs::{Inputs, TREE_FILES};
use crate::measure::{Table, shell};

const START: &str = "<!-- figures -->\n";
const END: &str = "<!-- end of figures -->";
const HEADLINES: [&str; 4] = [
    "standard input to LF",
    "standard input to CRLF",
    "one file in place, on tmpfs",
    "rewrite a CRLF tree, on tmpfs",
];

pub fn write(inputs: &Inputs, table: &Table) {
    let docs = concat!(env!("CARGO_MANIFEST_DIR"), "/docs");
    let page = fs::read_to_string(format!("{docs}/performance.md")).unwrap();
    let (before, after) = (
        page.split_once(START).unwrap().0,
        page.split_once(END).unwrap().1,
    );
    let page = format!(
        "{before}{START}\n{}\n{}\n{END}{after}",
        table.markdown,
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
        shell("for tool in rustc dos2unix rg; do $tool -V | sed -n 1p | cut -d' ' -f1,2; done")
            .replace('\n', ", ");
    let kernel = Kernel::available().next().unwrap().name();
    let line_len = inputs.text.len() as u64 / Counts::of(&inputs.text).lf;
    format!(
        "- Machine: {machine}. Its best kernel is {kernel}.\n- Versions: {versions}.\n- Text: {} MB with LF, {line_len} bytes a line.\n\
         - Tree: {TREE_FILES} files, {} of them binary, {} MB.\n",
        inputs.text.len().div_ceil(1_000_000),
        inputs.tree_binaries,
        inputs.tree_bytes / 1_000_000,
    )
}

fn chart(table: &Table) -> String {
    let rows = HEADLINES.map(|work| {
        table
            .rows
            .iter()
            .find(|row| row.work == work && row.peer.contains('2'))
            .unwrap()
    });
    let scale = 330.0 / rows.iter().map(|row| row.speedup).fold(1.0, f64::max);
    let mut svg = String::from(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="640" height="164" font-family="sans-serif" font-size="13" role="img">
<rect width="640" height="164" rx="6" fill="#fff"/>
<text x="16" y="26" font-weight="bold" fill="#222">How many times as fast as dos2unix</text>
"##,
    );
    for (index, row) in rows.iter().enumerate() {
        let (top, width) = (42 + 28 * index, row.speedup * scale);
        let (line, label_at) = (top + 14, 246.0 + width);
        svg += &format!(
            r##"<text x="230" y="{line}" text-anchor="end" fill="#222">{}</text>
<rect x="240" y="{top}" width="{width:.0}" height="19" fill="#2a78c2"/>
<text x="{label_at:.0}" y="{line}" fill="#222">{:.1}×</text>
"##,
            row.work, row.speedup
        );
    }
    svg + "</svg>\n"
}
