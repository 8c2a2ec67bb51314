//! `-i`: the columns that scripts parse, to the byte.

use std::io::IsTerminal;
use std::path::Path;

use eol::{Ending, Survey, internal};

use super::args::Settings;
use super::text::Text;
use crate::escape;

const LETTERS: &str = "dumbtech0p";
const DEFAULT: &str = "dumbt";

/// A set of [`LETTERS`].
#[derive(Clone, Copy, Default)]
pub struct Flags(u16);

impl Flags {
    /// Adds `letters`, or returns the first that is unknown.
    pub fn add(&mut self, letters: &str) -> Result<(), char> {
        let chooses = letters.contains(|letter| "dumbtec".contains(letter));
        for letter in letters.chars().chain(if chooses { "" } else { DEFAULT }.chars()) {
            self.0 |= 1 << LETTERS.find(letter).ok_or(letter)?;
        }
        Ok(())
    }

    fn has(self, letter: char) -> bool {
        LETTERS.find(letter).is_some_and(|bit| self.0 >> bit & 1 == 1)
    }

    /// One line: the chosen `cells`, then the name unless it is empty.
    fn line(self, cells: [&str; 6], name: &[u8]) -> Vec<u8> {
        let [dos, unix, mac, bom, kind, last] = cells;
        let columns = [
            ('d', format!("  {dos:>6}")),
            ('u', format!("  {unix:>6}")),
            ('m', format!("  {mac:>6}")),
            ('b', format!("  {bom:<8}")),
            ('t', format!("  {kind:<6}")),
            ('e', format!(" {last:<6}")),
        ];
        let columns: String =
            columns.into_iter().filter(|(letter, _)| self.has(*letter)).map(|(_, cell)| cell).collect();
        let gap = if columns.is_empty() || name.is_empty() { "" } else { "  " };
        [columns.as_bytes(), gap.as_bytes(), name, if self.has('0') { b"\0" } else { b"\n" }].concat()
    }
}

/// What to print for one file, or with no `path` for standard input.
pub fn describe(text: &Text, survey: &Survey, is_empty: bool, path: Option<&Path>, has_header: &mut bool) -> Vec<u8> {
    let Text { settings, mark, .. } = *text;
    let flags = settings.info.unwrap_or_default();
    let is_binary = internal::flaw(survey).is_some();
    if flags.has('c') && !(would_convert(settings, survey, is_empty) && (settings.force || !is_binary)) {
        return Vec::new();
    }

    let mut out = Vec::new();
    if flags.has('h') && !std::mem::replace(has_header, true) {
        out = flags.line(["DOS", "UNIX", "MAC", "BOM", "TXTBIN", "LASTLN"], if path.is_some() { b"FILE" } else { b"" });
    }
    let [dos, unix, mac] = [survey.counts.crlf, survey.counts.lf, survey.counts.cr].map(|count| count.to_string());
    let last = match survey.final_ending {
        Some(Ending::Crlf) => "dos",
        Some(Ending::Lf) => "unix",
        Some(Ending::Cr) => "mac",
        None => "noeol",
    };
    let name = path
        .and_then(|path| if flags.has('p') { path.file_name() } else { Some(path.as_os_str()) })
        .unwrap_or_default();
    // Scripts get the name's bytes; a terminal gets no control character.
    let shown = std::io::stdout().is_terminal().then(|| escape::name(name));
    let name = shown.as_ref().map_or(name.as_encoded_bytes(), String::as_bytes);
    let (bom, kind) = (mark.map_or("no_bom", |mark| mark.name), if is_binary { "binary" } else { "text" });
    out.extend(flags.line([&dos, &unix, &mac, bom, kind, last], name));
    out
}

fn would_convert(settings: &Settings, survey: &Survey, is_empty: bool) -> bool {
    let is_ended = is_empty || survey.final_ending.is_some_and(|ending| settings.is_mac || ending != Ending::Cr);
    survey.counts.get(settings.source()) > 0 || (settings.add_eol && !is_ended)
}
