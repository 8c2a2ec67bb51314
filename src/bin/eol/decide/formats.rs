//! The table of formats whose line endings are part of the format. A new one is a row here, and a
//! line in the test below.

use super::signs::{self, starts_in_any_case};
use crate::model::test_directories::is_one_of;
use crate::model::{ChecksumName, Location, rule_files};
use crate::sys;

/// What a walk must not do to a format, or what its lone CRs are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Treatment {
    LeftAlone,
    NeverLosesCrlf,
    NeverGainsCr,
    NeverGainsBom,
    NeverGetsCrEndings,
    /// A CR that touches no LF is data.
    HoldsLoneCrs,
    /// Even a CR that touches an LF is data, as in the pattern `Icon\r`.
    HoldsCrsBesideLf,
}

impl Treatment {
    /// Whether it can keep a file from being converted.
    pub(super) fn protects(self) -> bool {
        !matches!(self, Treatment::HoldsLoneCrs | Treatment::HoldsCrsBesideLf)
    }

    /// What is said of the files, after their description.
    pub(super) fn words(self) -> &'static str {
        match self {
            Treatment::LeftAlone => "stay as they are",
            Treatment::NeverLosesCrlf => "never lose CRLF",
            Treatment::NeverGainsCr => "never gain CR",

            Treatment::NeverGainsBom => "never gain a BOM",
            Treatment::NeverGetsCrEndings => "never get CR endings",
            Treatment::HoldsLoneCrs | Treatment::HoldsCrsBesideLf => "keep their lone CRs",
        }
    }
}

/// One kind of file: how it is known, how it is treated, and what the user is told.
pub(super) struct Format {
    /// The files, in the plural.
    pub(super) what: &'static str,
    pub(super) treatment: Treatment,
    /// Their names in lower case, each whole or as `*` and an end.
    names: &'static [&'static str],
    /// How they are known whatever their name: by their content, or by where they lie.
    content: Option<fn(&Sample) -> bool>,
}

/// What a format may be known by.
pub(super) struct Sample<'a> {
    pub(super) name: &'a [u8],
    /// Where it lies. A stream lies nowhere.
    pub(super) location: Option<&'a Location>,
    /// The first of the text, without a BOM and with one byte for each code unit.
    pub(super) head: &'a [u8],
    /// Whether it holds one of the [`phrases_to_find`] anywhere.
    pub(super) has_phrase: bool,
}

const fn format(
    what: &'static str,
    treatment: Treatment,
    names: &'static [&'static str],
) -> Format {
    Format {
        what,
        treatment,
        names,
        content: None,
    }
}

impl Format {
    const fn or(self, content: fn(&Sample) -> bool) -> Format {
        Format {
            content: Some(content),
            ..self
        }
    }

    /// Whether its lone CRs are data. The converter itself looks for a `#!` line, as it must in a stream.
    pub(super) fn holds_lone_crs(&self) -> bool {
        self.treatment == HoldsLoneCrs || [SHELL_SCRIPTS, MAKEFILES].contains(&self.what)
    }

    pub(super) fn is_patch(&self) -> bool {
        self.what == PATCHES
    }

    /// Whether it holds messages of a protocol that prescribes CRLF.
    pub(super) fn is_message(&self) -> bool {
        [MESSAGES, WEB_ARCHIVES].contains(&self.what)
    }

    pub(super) fn is_script(&self) -> bool {
        [SHEBANG_FILES, SHELL_SCRIPTS].contains(&self.what)
    }

    /// Whether CRLF is certain to break `file`. A makefile or a list of checksums may well be read
    /// by a tool that wants CRLF.
    pub(super) fn is_broken_by_crlf(&self, file: &Sample) -> bool {
        self.is_script() || ([SSH_KEYS, PICKLES].contains(&self.what) && self.fits_content(file))
    }

    /// Whether the content of `file` shows this format.
    pub(super) fn fits_content(&self, file: &Sample) -> bool {
        self.content.is_some_and(|test| test(file))
    }

    /// The entry of its names that `name` fits.
    pub(super) fn fitting_name(&self, name: &[u8]) -> Option<&'static str> {
        self.names
            .iter()
            .copied()
            .find(|own| match own.strip_prefix('*') {
                Some(end) => {
                    name.len() >= end.len()
                        && name[name.len() - end.len()..].eq_ignore_ascii_case(end.as_bytes())
                }
                None => name.eq_ignore_ascii_case(own.as_bytes()),
            })
    }
}

use Treatment::*;

const PATCHES: &str = "patches";
const MESSAGES: &str = "raw HTTP and multipart messages";
const WEB_ARCHIVES: &str = "web archives";
const SHEBANG_FILES: &str = "files that start with #!";
const SHELL_SCRIPTS: &str = "shell scripts";
const MAKEFILES: &str = "makefiles";
const SSH_KEYS: &str = "OpenSSH keys";
const PICKLES: &str = "text pickles";

#[rustfmt::skip]
static FORMATS: &[Format] = &[
    format(PATCHES, LeftAlone, &["*.patch", "*.diff", "*.rej", "*.debdiff", "*.dpatch"])
        .or(|file| signs::is_patch(file.head)),
    format(MESSAGES, LeftAlone, &[])
        .or(|file| signs::is_http(file.head) || signs::is_multipart(file.head)),
    format("HL7 messages", LeftAlone, &["*.hl7"])
        .or(|file| signs::is_hl7(file.head)),
    format(WEB_ARCHIVES, LeftAlone, &["*.mht", "*.mhtml", "*.warc"])
        .or(|file| file.head.starts_with(b"WARC/1.")),
    format("PostScript files that count their bytes", LeftAlone, &[])
        .or(|file| file.has_phrase),
    format("Subversion dumps", LeftAlone, &[])
        .or(|file| file.head.starts_with(b"SVN-fs-dump-format-version:")),
    format("stand-ins for symbolic links", LeftAlone, &[])
        .or(|file| file.head.starts_with(b"XSym\n") || file.head.starts_with(b"!<symlink>")),

    // A database records the checksum of each, and its tool refuses to start if that changes.
    format("database migrations", LeftAlone, &[])
        .or(is_migration),
    // Pages pin these by their hashes.
    format("minified files and source maps", LeftAlone, &[
        "*.min.js", "*.min.mjs", "*.min.cjs", "*.min.css", "*-min.js", "*-min.css", "*.js.map",
        "*.mjs.map", "*.css.map", "*.ts.map", "blazor.boot.json",
    ]).or(|file| file.name.ends_with(b".map") && file.head.starts_with(b"{")),

    format("batch files", NeverLosesCrlf, &["*.bat", "*.cmd", "*.btm"]),
    format("calendars and contact cards", NeverLosesCrlf, &["*.ics", "*.ifb", "*.vcs", "*.vcf"])
        .or(|file| signs::is_calendar_or_card(file.head)),
    format("mail messages", NeverLosesCrlf, &["*.eml"]),
    format("Visual C++ 6 projects", NeverLosesCrlf, &["*.dsp", "*.dsw"]),
    format("Delphi projects and forms", NeverLosesCrlf, &[
        "*.dpr", "*.dpk", "*.dproj", "*.groupproj", "*.dfm", "*.fmx",
    ]),
    format("Visual Basic 6 and VBA files", NeverLosesCrlf, &[])
        .or(|file| signs::is_visual_basic(file.head)),

    format(SHEBANG_FILES, NeverGainsCr, &[])
        .or(|file| signs::has_shebang(file.head)),
    format(SHEBANG_FILES, NeverGainsBom, &[])
        .or(|file| signs::has_shebang(file.head)),
    format(SHELL_SCRIPTS, NeverGainsCr, &[
        "*.sh", "*.bash", "*.zsh", "*.ksh", "*.csh", "*.bats", "*.sh.in", "*.bashrc", "*.zshrc",
        ".bash_profile", ".bash_aliases", ".bash_logout", ".profile", ".zprofile", ".zshenv",
        ".envrc", "pkgbuild", "apkbuild", "*.ebuild",
    ]).or(is_run_by_shell),
    format(MAKEFILES, NeverGainsCr, &[
        "makefile", "gnumakefile", "makefile.am", "makefile.in", "makefile.inc", "*.mk", "*.mak",
        "*.make", "kbuild", "configure.ac", "*.m4",
    ]),
    format(SSH_KEYS, NeverGainsCr, &["authorized_keys", "known_hosts"])
        .or(|file| signs::is_ssh_key(file.head)),
    format(PICKLES, NeverGainsCr, &["*.pkl", "*.pickle"])
        .or(|file| signs::is_pickle(file.head)),
    format("lists of checksums and offsets", NeverGainsCr, &["*.fai"])
        .or(|file| ChecksumName::parse(file.name).is_some()),

    format("dotenv files", NeverGainsCr, &["*.env", ".flaskenv"])
        .or(|file| starts_in_any_case(file.name, ".env.")),
    format("ignore and rule files", NeverGetsCrEndings, &[".gitmodules"])
        .or(|file| rule_files::includes(file.name)),

    format("ignore files", HoldsCrsBesideLf, &[".gitignore_global", ".gitexcludes"])
        .or(|file| file.name.contains(&b'.') && file.name.to_ascii_lowercase().ends_with(b"ignore")),
    format("Vim scripts", HoldsCrsBesideLf, &["*.vim", "*vimrc", "*.exrc", "_exrc"]),
    format("terminal logs", HoldsLoneCrs, &["*.log"]),
    format("scripts of other languages", HoldsLoneCrs, &[
        "*.awk", "*.sed", "*.pl", "*.py", "*.rb", "*.php", "*.lua", "*.tcl", "*.exp", "*.fish",
        "*.ps1", "*.bat", "*.cmd",
    ]),
];

/// A file with no extension that is executable, or is a git hook. Without a `#!` line, sh runs it.
fn is_run_by_shell(file: &Sample) -> bool {
    const HOOK_DIRECTORIES: &[&str] =
        &[".husky", ".githooks", "githooks", ".git-hooks", "git-hooks"];
    let Some(location) = file.location else {
        return false;
    };
    let is_hook = is_one_of(sys::directory_name(&location.path), HOOK_DIRECTORIES);
    !file.name.contains(&b'.') && (location.is_executable || is_hook)
}

fn is_migration(file: &Sample) -> bool {
    let Some(Location { path, top_len, .. }) = file.location else {
        return false;
    };
    // The top's own name counts, so that naming the directory does not lift the protection.
    let start = memchr::memrchr(b'/', &path[..top_len.saturating_sub(1)]).unwrap_or(0);
    let mut names = path[start..].split(|&byte| byte == b'/');
    file.name.to_ascii_lowercase().ends_with(b".sql")
        && names.any(|name| is_one_of(name, &["migrations", "migration"]))
}

/// Every row that the file fits.
pub(super) fn matching(file: &Sample) -> impl Iterator<Item = &'static Format> {
    let fits =
        |format: &&Format| format.fitting_name(file.name).is_some() || format.fits_content(file);
    FORMATS.iter().filter(fits)
}

/// What to search the whole of a file for, given how it starts.
pub(super) fn phrases_to_find(head: &[u8]) -> &'static [&'static str] {
    if signs::is_postscript(head) {
        &["%%BeginData", "%%BeginBinary"]
    } else {
        &[]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn treatment(path: &str, head: &str) -> Option<Treatment> {
        let location = Location {
            path: format!("/top/{path}").into(),
            top_len: "/top/".len(),
            ..Location::default()
        };
        let file = Sample {
            name: location.name(),
            location: Some(&location),
            head: head.as_bytes(),
            has_phrase: false,
        };
        matching(&file).next().map(|format| format.treatment)
    }

    #[test]
    #[rustfmt::skip]
    fn each_format_is_known_by_its_name_or_its_start() {
        for (expected, name, head) in [
            (LeftAlone, "FIX.Patch", ""),
            (LeftAlone, "fix", "diff --git a/f b/f\r\n"),
            (LeftAlone, "fix", "--- a/f\n+++ b/f\n@@ -1 +1 @@\n"),
            (LeftAlone, "fix", "*** a/f\n--- b/f\n***************\n"),
            (LeftAlone, "fix", "Index: f\n=======\n--- f\n+++ f\n@@ -1 +1 @@\n"),
            (LeftAlone, "fix", "Description: why\n\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n"),
            (LeftAlone, "0001", "From 0123abc Mon Sep 17 00:00:00 2001\n"),
            (LeftAlone, "get.txt", "GET /a?b HTTP/1.1\r\n"),
            (LeftAlone, "reply", "HTTP/1.0 404 Not Found\r\n"),
            (LeftAlone, "call", "INVITE sip:b@example.org SIP/2.0\r\n"),
            (LeftAlone, "form", "--edge\r\nContent-Disposition: form-data\r\n"),
            (LeftAlone, "mail", "To: a\r\nContent-Type:\r\n multipart/mixed; boundary=b\r\n\r\n"),
            (LeftAlone, "adt", "MSH|^~\\&|A\r"),
            (LeftAlone, "adt", "\x0BMSH|^~\\&|A\r"),
            (LeftAlone, "page.mht", ""),
            (LeftAlone, "crawl", "WARC/1.0\r\n"),
            (LeftAlone, "dump", "SVN-fs-dump-format-version: 2\n"),
            (LeftAlone, "link", "XSym\n0003\n"),
            (NeverLosesCrlf, "RUN.CMD", ""),
            (NeverLosesCrlf, "day", "BEGIN:VCALENDAR\r\n"),
            (NeverLosesCrlf, "a.eml", ""),
            (NeverLosesCrlf, "a.dsp", ""),
            (NeverLosesCrlf, "a.dproj", ""),
            (NeverLosesCrlf, "a.frm", "VERSION 5.00\r\n"),
            (NeverLosesCrlf, "a.cls", "VERSION 1.0 CLASS\r\nBEGIN\r\n"),
            (NeverLosesCrlf, "a.bas", "Attribute VB_Name = \"A\"\r\n"),
            (NeverLosesCrlf, "a.vbp", "Type=Exe\r\nForm=a.frm\r\n"),
            (NeverGainsCr, "run", "#!/bin/sh\n"),
            (NeverGainsCr, "vars.sh", ""),
            (NeverGainsCr, ".husky/pre-commit", "npm test\n"),
            (NeverGainsCr, "GNUmakefile", ""),
            (NeverGainsCr, "id", "-----BEGIN OPENSSH PRIVATE KEY-----\n"),
            (NeverGainsCr, "id.pub", "ssh-ed25519 AAAAC3 a@b\n"),
            (NeverGainsCr, "a.pkl", ""),
            (NeverGainsCr, "state", "(dp0\nVa\n"),
            (NeverGainsCr, "model.txt", "csklearn.svm\nSVC\np0\n(tRp1\n"),
            (NeverGainsCr, "model.txt", "c__main__\nModel\n(tR."),
            (NeverGainsCr, "pair", "(I1\nVa\np0\ntp1\n."),
            (NeverGainsCr, "SHA256SUMS", ""),
            (NeverGainsCr, ".env", ""),
            (NeverGainsCr, ".env.local", ""),
            (LeftAlone, "db/Migrations/1_init/up.SQL", ""),
            (LeftAlone, "lib.min.js", ""),
            (LeftAlone, "lib.js.map", ""),
            (NeverGetsCrEndings, ".gitignore", ""),
            (HoldsCrsBesideLf, "macOS.gitignore", ""),
            (HoldsCrsBesideLf, ".dockerignore", ""),
            (HoldsCrsBesideLf, "_vimrc", ""),
            (HoldsLoneCrs, "build.LOG", ""),
            (HoldsLoneCrs, "strip.sed", ""),
        ] {
            assert_eq!(treatment(name, head), Some(expected), "{name}: {head:?}");
        }
    }

    #[test]
    #[rustfmt::skip]
    fn what_only_resembles_a_format_is_none() {
        for (name, head) in [
            ("README", "Apply this:\n\ndiff --git a/f b/f\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n"),
            ("post.md", "---\ntitle: A\n---\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n"),
            ("api.md", "# Calls\nGET / HTTP/1.1\n"),
            ("notes", "HTTP/2 is a protocol.\n"),
            ("notes", "diff is a tool.\n"),
            ("notes", "Index: of the book\n"),
            ("q.sql", "-- A query\n-- Content-Type: none\n"),
            ("a.hs", "--[[\nContent-Type: text/plain\n"),
            ("METADATA", "Name: a\nSummary: multipart/form-data\n\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n"),
            ("report.cls", "\\NeedsTeXFormat{LaTeX2e}\n"),
            ("NEWS", "VERSION 5.00 is out\n"),
            ("admin.js", ""),
            (".husky/README.md", ""),
            ("db/schema.sql", ""),
            ("migrations/README.md", ""),
            ("zlib.map", "ZLIB_1.2.0 {\n"),
            ("combat", ""),
            ("lib.rs", "#![no_std]\n"),
            ("words", "cairo\nparis\nprague\n"),
            ("words", "cairo\nlima\nal\n"),
            ("ports", "p0\np1\n"),
        ] {
            assert_eq!(treatment(name, head), None, "{name}: {head:?}");
        }
    }
}
