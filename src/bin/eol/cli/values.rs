//! The values that flags take. Their comments are their help.

use clap::ValueEnum;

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

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Wide {
    #[value(name = "utf-16le", alias = "utf16le")]
    Utf16Le,
    #[value(name = "utf-16be", alias = "utf16be")]
    Utf16Be,
    #[value(name = "utf-32le", alias = "utf32le")]
    Utf32Le,
    #[value(name = "utf-32be", alias = "utf32be")]
    Utf32Be,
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
