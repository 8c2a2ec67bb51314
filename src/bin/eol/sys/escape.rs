//! Keeping users' text from acting on a terminal or a CI log.

use std::ffi::OsStr;
use std::fmt::Write;

/// Controls, the Unicode line breaks, and what reorders the text around it.
pub fn is_hazard(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Whether `rest`, which follows a `#`, completes `##[` or `##vso[`: CI runners dispatch those
/// anywhere in a line.
pub fn completes_log_command(rest: &str) -> bool {
    rest.starts_with("#[") || rest.starts_with("#vso[")
}

/// `text` on one line, with each hazard as `\n`, `\x1B` or `\u{202e}`.
pub fn text(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let starts_log_command = character == '#' && completes_log_command(&text[at + 1..]);
        if !is_hazard(character) && !starts_log_command {
            out.push(character);
            continue;
        }
        let _ = match character {
            '\n' | '\r' | '\t' => write!(out, "{}", character.escape_default()),
            ..='\x7F' => write!(out, "\\x{:02X}", u32::from(character)),
            _ => write!(out, "{}", character.escape_unicode()),
        };
    }
    out
}

/// A file name with each byte that is not UTF-8 as `\xE9`, and the rest through `valid`.
pub fn spelled_out(name: &OsStr, valid: impl Fn(&str) -> String) -> String {
    let mut out = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        out += &valid(chunk.valid());
        for byte in chunk.invalid() {
            let _ = write!(out, "\\x{byte:02X}");
        }
    }
    out
}

/// A file name, for a message.
pub fn name(name: impl AsRef<OsStr>) -> String {
    spelled_out(name.as_ref(), text)
}

/// A path for the start of a line, where GitHub Actions would take `::` for a command.
pub fn leading_name(path: impl AsRef<OsStr>) -> String {
    let name = name(path);
    if name.trim_start().starts_with("::") {
        format!("./{name}")
    } else {
        name
    }
}

/// A glob that matches `text` alone.
pub fn glob(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        if "*?[]{}\\ ".contains(character) {
            out.push('\\');
        }
        out.push(character);
    }
    out
}

/// `bytes` as git writes them between C's quotes, with nothing left that could act on a terminal or a CI log.
pub fn octal(bytes: &[u8]) -> String {
    let mut out = String::new();
    for &byte in bytes {
        let _ = match byte {
            b'"' | b'\\' => write!(out, "\\{}", char::from(byte)),
            b'#' | ..b' ' | 0x7F.. => write!(out, "\\{byte:03o}"),
            _ => out.write_char(char::from(byte)),
        };
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_would_act_on_a_terminal_or_a_log_is_spelled_out() {
        assert_eq!(
            text("a\n\t\x1B[0m\u{9B}\u{202E}é"),
            r"a\n\t\x1B[0m\u{9b}\u{202e}é"
        );
        assert_eq!(
            text("##[error] ##vso[x] ## #["),
            r"\x23#[error] \x23#vso[x] ## #["
        );
        assert_eq!(leading_name("::error::x"), "./::error::x");
    }
}
