//! `-i`: the columns that scripts parse, to the byte.

use std::io::IsTerminal;
use std::path::Path;

use eol::Ending;
use eol::internal::dos2unix::Summary;

use super::args::Settings;
use super::text::Text;
use crate::sys::escape;

/// What one letter after `-i` asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flag {
    Dos,
    Unix,
    Mac,
    Bom,
    TextOrBinary,
    LastLine,
    OnlyToConvert,
    Header,
    Nul,
    NoDirectory,
}

impl Flag {
    fn from_letter(letter: char) -> Option<Flag> {
        Some(match letter {
            'd' => Flag::Dos,
            'u' => Flag::Unix,
            'm' => Flag::Mac,
            'b' => Flag::Bom,
            't' => Flag::TextOrBinary,
            'e' => Flag::LastLine,
            'c' => Flag::OnlyToConvert,
            'h' => Flag::Header,
            '0' => Flag::Nul,
            'p' => Flag::NoDirectory,
            _ => return None,
        })
    }
}

const DEFAULT_COLUMNS: [Flag; 5] = [
    Flag::Dos,
    Flag::Unix,
    Flag::Mac,
    Flag::Bom,
    Flag::TextOrBinary,
];

/// The flags that `-i` has been given.
#[derive(Clone, Copy, Default)]
pub struct Flags(u16);

impl Flags {
    /// Adds `letters`, or returns the first that is unknown.
    pub fn add(&mut self, letters: &str) -> Result<(), char> {
        let mut chooses_columns = false;
        for letter in letters.chars() {
            let flag = Flag::from_letter(letter).ok_or(letter)?;
            chooses_columns |= !matches!(flag, Flag::Header | Flag::Nul | Flag::NoDirectory);
            self.set(flag);
        }
        if !chooses_columns {
            DEFAULT_COLUMNS.into_iter().for_each(|flag| self.set(flag));
        }
        Ok(())
    }

    fn set(&mut self, flag: Flag) {
        self.0 |= 1 << flag as u16;
    }

    fn has(self, flag: Flag) -> bool {
        self.0 >> flag as u16 & 1 == 1
    }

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
