//! `-i`: the columns that scripts parse, to the byte.

use std::io::IsTerminal;
use std::path::Path;

use eol::Ending;
use eol::internal::dos2unix::Summary;

use super::args::Settings;
use super::info_flags::{Flag, Flags};
use super::text::Text;
use crate::sys::escape;

impl Flags {
    /// One line: the chosen `cells`, then the name unless it is empty.
    fn line(self, cells: [&str; 6], name: &[u8]) -> Vec<u8> {
        let [dos, unix, mac, bom, kind, last] = cells;
        let columns = [
            (Flag::Dos, format!("  {dos:>6}")),
            (Flag::Unix, format!("  {unix:>6}")),
            (Flag::Mac, format!("  {mac:>6}")),
            (Flag::Bom, format!("  {bom:<8}")),
            (Flag::TextOrBinary, format!("  {kind:<6}")),
            (Flag::LastLine, format!(" {last:<6}")),
        ];
        let chosen = columns.into_iter().filter(|(flag, _)| self.has(*flag));
        let columns: String = chosen.map(|(_, cell)| cell).collect();
        let gap = if columns.is_empty() || name.is_empty() {
            ""
        } else {
            "  "
        };
        let end = if self.has(Flag::Nul) { b"\0" } else { b"\n" };
        [columns.as_bytes(), gap.as_bytes(), name, end].concat()
    }
}

/// What to print for one file, or with no `path` for standard input.
pub fn describe(
    text: &Text,
    summary: &Summary,
    path: Option<&Path>,
    has_header: &mut bool,
) -> Vec<u8> {
    let Text { settings, mark, .. } = *text;
    let mut flags = settings.info.unwrap_or_default();
    if settings.add_eol && !flags.has(Flag::OnlyToConvert) {
        flags.set(Flag::LastLine);
    }
    let is_binary = summary.flaw.is_some();
    let is_to_convert = would_convert(settings, summary) && (settings.force || !is_binary);
    if flags.has(Flag::OnlyToConvert) && !is_to_convert {
        return Vec::new();
    }

    let mut out = Vec::new();
    if flags.has(Flag::Header) && !std::mem::replace(has_header, true) {
        let name: &[u8] = if path.is_some() { b"FILE" } else { b"" };
        out = flags.line(["DOS", "UNIX", "MAC", "BOM", "TXTBIN", "LASTLN"], name);
    }
    let counts = summary.counts;
    let [dos, unix, mac] = [counts.crlf, counts.lf, counts.cr].map(|count| count.to_string());
    let last = match summary.final_ending {
        Some(Ending::Crlf) => "dos",
        Some(Ending::Lf) => "unix",
        Some(Ending::Cr) => "mac",
        None => "noeol",
    };
    let name = path
        .and_then(|path| {
            if flags.has(Flag::NoDirectory) {
                path.file_name()
            } else {
                Some(path.as_os_str())
            }
        })
        .unwrap_or_default();
    // Scripts get the name's bytes; a terminal gets no control character.
    let shown = std::io::stdout().is_terminal().then(|| escape::name(name));
    let name = shown
        .as_ref()
        .map_or(name.as_encoded_bytes(), String::as_bytes);
    let bom = mark.map_or("no_bom", |mark| mark.name());
    let kind = if is_binary { "binary" } else { "text" };
    out.extend(flags.line([&dos, &unix, &mac, bom, kind, last], name));
    out
}

fn would_convert(settings: &Settings, summary: &Summary) -> bool {
    let is_ended = summary.final_ending == Some(settings.tool.target());
    summary.counts.get(settings.tool.source()) > 0 || (settings.add_eol && !is_ended)
}
