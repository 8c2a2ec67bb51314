//! The values that flags take. Their comments are their help.

use std::str::FromStr;

use clap::ValueEnum;
use eol::Encoding;

use crate::model::code_page::CodePage;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum To {
    /// As on Linux and macOS; also called unix
    #[value(alias = "unix")]
    Lf,
    /// As on Windows; also called dos or windows
    #[value(aliases = ["dos", "windows"])]
    Crlf,
    /// As on classic Mac OS; also called mac
    #[value(alias = "mac")]
    Cr,
    /// CRLF on Windows, and LF elsewhere
    Native,
    /// The ending that is most frequent in each file
    Dominant,
    /// The endings that each file has in HEAD, or with --since in the merge base
    Committed,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum LoneCrMode {
    /// One that touches an LF belongs to it; any other is data in a script, a log or a walk, and
    /// else a line break
    Auto,
    /// Each is a line break
    Convert,
    /// Each is data, and stays
    Keep,
    /// One that touches an LF belongs to it, as in CR CR LF; any other is a line break
    Merge,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BomMode {
    /// Leave it as it is
    Keep,
    /// Add one to Unicode text
    Add,
    /// Take it off UTF-8
    Remove,
    /// Follow charset = utf-8 or utf-8-bom in .editorconfig
    Rules,
    /// As each file has it in git's HEAD
    Committed,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum RightCopy {
    /// Git's copy has the right endings; your other edits stay
    Git,
    /// The file has, so exempt it from git's conversion and stage it
    Disk,
}

/// What `--encoding` names.
#[derive(Clone, Copy)]
pub enum EncodingName {
    Wide(Encoding),
    /// UTF-16, by a name that does not say which byte comes first.
    Utf16,
    Legacy(CodePage),
}

impl FromStr for EncodingName {
    type Err = &'static str;

    fn from_str(label: &str) -> Result<EncodingName, Self::Err> {
        let wide = |name: &str| match name.to_ascii_lowercase().replace('-', "").as_str() {
            "utf16le" => Some(Encoding::Utf16Le),
            "utf16be" => Some(Encoding::Utf16Be),
            "utf32le" => Some(Encoding::Utf32Le),
            "utf32be" => Some(Encoding::Utf32Be),
            _ => None,
        };
        let known = CodePage::named(label);
        let names_byte_order =
            label.to_ascii_lowercase().ends_with("le") || label.ends_with("1200");
        match wide(&known.map_or(label.to_owned(), |known| known.to_string())) {
            // The web takes `utf-16`, `ucs-2` and `unicode` for little-endian.
            Some(Encoding::Utf16Le) if !names_byte_order => Ok(EncodingName::Utf16),
            Some(encoding) => Ok(EncodingName::Wide(encoding)),
            None => known
                .map(EncodingName::Legacy)
                .ok_or("name utf-16le, utf-16be, or a code page such as windows-1252"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FormatName {
    /// path:line: message
    Text,
    /// Annotations for GitHub Actions
    Github,
    /// One object a line, for every file
    Json,
    /// A SARIF 2.1.0 log, for code scanning
    Sarif,
    /// A Code Quality report for GitLab
    Gitlab,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Generate {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}
