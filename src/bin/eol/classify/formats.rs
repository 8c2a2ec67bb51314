//! The table of formats whose line endings are part of the format. A new one is a row here, and a
//! line in the test below.

use super::Treatment::*;
use super::sample::Sample;
use super::signs::{self, starts_in_any_case};
use super::{Certainty, Class, Protection, Treatment, WhenNamed};
use crate::model::test_directories::is_one_of;
use crate::model::{ChecksumName, Location, ProtectionReason, rule_files};
use crate::sys;
use Trait::*;

/// One kind of file: how it is known, how it is treated, and what the user is told.
struct Format {
    /// The files, in the plural.
    what: &'static str,
    treatment: Option<Treatment>,
    traits: &'static [Trait],
    /// Their names in lower case, each whole or as `*` and an end.
    names: &'static [&'static str],
    /// How they are known whatever their name: by their content, or by where they lie.
    content: fn(&Sample) -> bool,
    /// What one of them is, and what becomes of it if it gains CRLF.
    harm: Option<&'static str>,
}

/// What is true of a format beyond its treatment.
#[derive(PartialEq)]
enum Trait {
    Patch,
    /// It holds messages of a protocol that prescribes CRLF.
    Message,
    Script,
    /// It is treated like test data in a git repository.
    FailsNoCheck,
    /// CRLF is certain to break a file whose content shows the format.
    BrokenByCrlf,
    /// Its reader takes a BOM for part of the first line, as does every reader that takes a CR for data.
    BrokenByBom,
    LoneCrsAreData,
    AllCrsAreData,
}

const fn format(
    what: &'static str,
    treatment: Treatment,
    names: &'static [&'static str],
) -> Format {
    Format {
        treatment: Some(treatment),
        ..unprotected(what, names)
    }
}

const fn unprotected(what: &'static str, names: &'static [&'static str]) -> Format {
    Format {
        what,
        treatment: None,
        traits: &[],
        names,
        content: |_| false,
        harm: None,
    }
}

#[rustfmt::skip]
static FORMATS: &[Format] = &[
    format("patches", KeepsExactBytes, &["*.patch", "*.diff", "*.rej", "*.debdiff", "*.dpatch"])
        .or(|file| signs::is_patch(file.head))
        .with(&[Patch])
        .harm("a patch, which then no longer applies"),
    format("raw HTTP and multipart messages", KeepsExactBytes, &[])
        .or(|file| signs::is_http(file.head) || signs::is_multipart(file.head))
        .with(&[Message])
        .harm("a raw message, whose body is then changed"),
    format("HL7 messages", KeepsExactBytes, &["*.hl7"])
        .or(|file| signs::is_hl7(file.head))
        .harm("an HL7 message, whose segments must end in CR alone"),
    format("web archives", KeepsExactBytes, &["*.mht", "*.mhtml", "*.warc"])
        .or(|file| file.head.starts_with(b"WARC/1."))
        .with(&[Message])
        .harm("a web archive, whose content is then changed"),
    format("PostScript files that count their bytes", KeepsExactBytes, &[])
        .or(|file| file.has_phrase && signs::is_postscript(file.head))
        .harm("PostScript, whose byte counts are then wrong"),
    format("Subversion dumps", KeepsExactBytes, &[])
        .or(|file| file.head.starts_with(b"SVN-fs-dump-format-version:"))
        .harm("a Subversion dump, which then no longer loads"),
    format("stand-ins for symbolic links", KeepsExactBytes, &[])
        .or(|file| file.head.starts_with(b"XSym\n") || file.head.starts_with(b"!<symlink>"))
        .harm("a stand-in for a link, which then leads nowhere"),

    // A database records the checksum of each, and its tool refuses to start if that changes.
    format("database migrations", KeepsExactBytes, &[])
        .or(is_migration)
        .harm("a migration, whose checksum then differs from the database's"),
    // Pages pin these by their hashes.
    format("minified files and source maps", KeepsExactBytes, &[
        "*.min.js", "*.min.mjs", "*.min.cjs", "*.min.css", "*-min.js", "*-min.css", "*.js.map",
        "*.mjs.map", "*.css.map", "*.ts.map", "blazor.boot.json",
    ]).or(|file| file.name.last().ends_with(b".map") && file.head.starts_with(b"{")).with(&[FailsNoCheck])
        .harm("minified or a source map, and a page may pin its hash"),

    format("batch files", NeverLosesCrlf, &["*.bat", "*.cmd", "*.btm"]).with(&[BrokenByBom]),
    format("calendars and contact cards", NeverLosesCrlf, &["*.ics", "*.ifb", "*.vcs", "*.vcf"])
        .or(|file| signs::is_calendar_or_card(file.head)),
    format("mail messages", NeverLosesCrlf, &["*.eml"]),
    format("Visual C++ 6 projects", NeverLosesCrlf, &["*.dsp", "*.dsw"]),
    format("Delphi projects and forms", NeverLosesCrlf, &[
        "*.dpr", "*.dpk", "*.dproj", "*.groupproj", "*.dfm", "*.fmx",
    ]),
    format("Visual Basic 6 and VBA files", NeverLosesCrlf, &[])
        .or(|file| signs::is_visual_basic(file.head)),

    // The converter itself keeps the lone CRs after a `#!` line, as it must in a stream.
    format("files that start with #!", NeverGainsCr, &[])
        .or(|file| signs::has_shebang(file.head))
        .with(&[Script])
        .harm("a script, which then fails with \"bad interpreter\""),
    format("shell scripts", NeverGainsCr, &[
        "*.sh", "*.bash", "*.zsh", "*.ksh", "*.csh", "*.bats", "*.sh.in", "*.bashrc", "*.zshrc",
        ".bash_profile", ".bash_aliases", ".bash_logout", ".profile", ".zprofile", ".zshenv",
        ".envrc", "pkgbuild", "apkbuild", "*.ebuild",
    ]).or(is_run_by_shell).with(&[Script, LoneCrsAreData])
        .harm("a shell script, whose commands then end in a stray CR"),
    // Docker hands the document to the shell with its CRs.
    format("Dockerfiles with a here-document", NeverGainsCr, &[])
        .or(|file| file.has_phrase && is_dockerfile(file.name.last()))
        .with(&[Script])
        .harm("a Dockerfile, whose here-document then fails in the shell"),
    format("makefiles", NeverGainsCr, &[
        "makefile", "gnumakefile", "makefile.am", "makefile.in", "makefile.inc", "*.mk", "*.mak",
        "*.make", "kbuild", "configure.ac", "*.m4",
    ]).with(&[LoneCrsAreData])
        .harm("a build file, whose commands may then end in a stray CR"),
    format("OpenSSH keys", NeverGainsCr, &["authorized_keys", "known_hosts"])
        .or(|file| signs::is_ssh_key(file.head))
        .with(&[BrokenByCrlf])
        .harm("an OpenSSH key, which ssh may then refuse"),
    format("text pickles", NeverGainsCr, &["*.pkl", "*.pickle"])
        .or(|file| signs::is_pickle(file.head))
        .with(&[BrokenByCrlf])
        .harm("a pickle, which then no longer loads"),
    format("lists of checksums and offsets", NeverGainsCr, &["*.fai"])
        .or(|file| ChecksumName::parse(file.name.last()).is_some())
        .harm("a list of checksums or offsets, which tools then misread"),

    format("dotenv files", NeverGainsCr, &["*.env", ".flaskenv"])
        .or(|file| starts_in_any_case(file.name.last(), ".env."))
        .harm("a dotenv file, whose values then end in a stray CR"),
    format("ignore and rule files", NeverGetsCrEndings, &[".gitmodules"])
        .or(|file| rule_files::includes(file.name.last())),

    unprotected("ignore files", &[".gitignore_global", ".gitexcludes"])
        .or(|file| file.name.last().contains(&b'.') && ends_in_any_case(file.name.last(), "ignore"))
        .with(&[AllCrsAreData]),
    unprotected("Vim scripts", &["*.vim", "*vimrc", "*.exrc", "_exrc"]).with(&[AllCrsAreData]),
    unprotected("terminal logs", &["*.log"]).or(is_rotated_log).with(&[LoneCrsAreData]),
    unprotected("scripts of other languages", &[
        "*.awk", "*.sed", "*.pl", "*.py", "*.rb", "*.php", "*.lua", "*.tcl", "*.exp", "*.fish",
        "*.ps1", "*.bat", "*.cmd",
    ]).with(&[LoneCrsAreData]),
];

/// A file with no extension that is executable, or is a git hook. Without a `#!` line, sh runs it.
fn is_run_by_shell(file: &Sample) -> bool {
    const HOOK_DIRECTORIES: &[&str] =
        &[".husky", ".githooks", "githooks", ".git-hooks", "git-hooks"];
    let Some(location) = file.location else {
        return false;
    };
    let is_hook = is_one_of(sys::directory_name(&location.path), HOOK_DIRECTORIES);
    !file.name.last().contains(&b'.') && (location.is_executable || is_hook)
}

/// `Dockerfile`, `Dockerfile.dev`, `web.dockerfile` and the like.
fn is_dockerfile(name: &[u8]) -> bool {
    // `dockerfile.go` is source code.
    ["Dockerfile", "Containerfile"]
        .iter()
        .any(|own| name.starts_with(own.as_bytes()) || ends_in_any_case(name, own))
}

/// A log with a number or a date after its name, such as `a.log.1` or `a.log-20240131`.
fn is_rotated_log(file: &Sample) -> bool {
    let name = file.name.last();
    let suffix = name
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_digit() || b".-_".contains(byte));
    ends_in_any_case(&name[..name.len() - suffix.count()], ".log")
}

fn is_migration(file: &Sample) -> bool {
    let Some(Location { path, top_len, .. }) = file.location else {
        return false;
    };
    // The top's own name counts, so that naming the directory does not lift the protection.
    let start = memchr::memrchr(b'/', &path[..top_len.saturating_sub(1)]).unwrap_or(0);
    let mut names = path[start..].split(|&byte| byte == b'/');
    ends_in_any_case(file.name.last(), ".sql")
        && names.any(|name| is_one_of(name, &["migrations", "migration"]))
}

fn ends_in_any_case(name: &[u8], end: &str) -> bool {
    name.len() >= end.len() && name[name.len() - end.len()..].eq_ignore_ascii_case(end.as_bytes())
}

/// Adds to `class` what each row that `file` fits says.
pub(super) fn add_to(class: &mut Class, file: &Sample) {
    let name = file.name.last();
    for format in FORMATS {
        let name_pattern = format.fitting_name(name);
        let is_shown_by_content = (format.content)(file);
        if name_pattern.is_none() && !is_shown_by_content {
            continue;
        }
        class.is_script |= format.has(Script);
        class.holds_lone_crs |= format.has(LoneCrsAreData);
        class.holds_crs_beside_lf |= format.has(AllCrsAreData);
        let Some(treatment) = format.treatment else {
            continue;
        };
        if format.has(Script) || (format.has(BrokenByCrlf) && is_shown_by_content) {
            class.needs_lf = Certainty::Certainly;
        } else if treatment == NeverGainsCr {
            class.needs_lf = class.needs_lf.max(Certainty::Probably);
        }
        let reason = ProtectionReason::Format(format.what, treatment.words());
        class.protections.push(Protection {
            when_named: format.when_named(file),
            needs_crlf: format.needs_crlf(file, is_shown_by_content),
            fails_no_check: format.has(FailsNoCheck),
            name_pattern,
            harm: format.harm,
            ..Protection::new(reason, treatment)
        });
        if treatment == NeverGainsCr || format.has(BrokenByBom) {
            let reason = ProtectionReason::Format(format.what, NeverGainsBom.words());
            class
                .protections
                .push(Protection::new(reason, NeverGainsBom));
        }
    }
}

impl Format {
    const fn or(self, content: fn(&Sample) -> bool) -> Format {
        Format { content, ..self }
    }

    const fn with(self, traits: &'static [Trait]) -> Format {
        Format { traits, ..self }
    }

    const fn harm(self, harm: &'static str) -> Format {
        Format {
            harm: Some(harm),
            ..self
        }
    }

    fn has(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }

    /// The entry of its names that `name` fits.
    fn fitting_name(&self, name: &[u8]) -> Option<&'static str> {
        self.names
            .iter()
            .copied()
            .find(|own| match own.strip_prefix('*') {
                Some(end) => ends_in_any_case(name, end),
                None => name.eq_ignore_ascii_case(own.as_bytes()),
            })
    }

    fn when_named(&self, file: &Sample) -> WhenNamed {
        // A patch with CRLF throughout has been converted whole, and converting mends it.
        let is_patch_of_crlf =
            self.has(Patch) && file.has_crlf && !signs::starts_with_crlf(file.head);
        let is_run = self.treatment == Some(NeverGainsCr) && signs::has_shebang(file.head);
        if is_patch_of_crlf || is_run {
            WhenNamed::Holds
        } else if self.treatment == Some(NeverLosesCrlf) || (self.has(Message) && file.has_crlf) {
            WhenNamed::HoldsWithoutTarget
        } else {
            WhenNamed::Yields
        }
    }

    fn needs_crlf(&self, file: &Sample, is_shown_by_content: bool) -> Certainty {
        if self.has(Message) {
            return Certainty::Probably;
        }
        if self.treatment != Some(NeverLosesCrlf) {
            return Certainty::No;
        }
        let is_batch = file.name.has_extension(&["bat"])
            || (file.name.has_extension(&["cmd", "btm"]) && signs::has_batch_command(file.head));
        if (is_batch || is_shown_by_content) && !file.head.starts_with(b"#!") {
            Certainty::Certainly
        } else if file.name.has_extension(&["cmd", "btm", "vcf", "vcs"]) {
            // Other formats share these extensions.
            Certainty::No
        } else {
            Certainty::Probably
        }
    }
}

/// What to search the whole of a file for, given its `name` and how it starts.
pub(super) fn phrases_to_find(name: &[u8], head: &[u8]) -> &'static [&'static str] {
    if signs::is_postscript(head) {
        &["%%BeginData", "%%BeginBinary"]
    } else if is_dockerfile(name) {
        &["<<"]
    } else {
        &[]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(path: &str, head: &str) -> Class {
        let location = Location {
            path: format!("/top/{path}").into(),
            top_len: "/top/".len(),
            ..Location::default()
        };
        let file = Sample {
            name: crate::classify::Name::new(path.as_ref()),
            location: Some(&location),
            head: head.as_bytes(),
            has_crlf: head.contains("\r\n"),
            has_phrase: false,
        };
        let mut class = Class::default();
        add_to(&mut class, &file);
        class
    }

    fn treatment(path: &str, head: &str) -> Option<Treatment> {
        Some(class(path, head).protections.first()?.treatment)
    }

    #[test]
    fn the_formats_whose_lone_crs_are_data() {
        for name in ["macOS.gitignore", ".dockerignore", "_vimrc"] {
            assert!(class(name, "").holds_crs_beside_lf, "{name}");
        }
        for name in [
            "build.LOG",
            "a.log.1",
            "a.log-20240131",
            "strip.sed",
            "Makefile",
            "a.sh",
        ] {
            assert!(class(name, "").holds_lone_crs, "{name}");
        }
        for plain in ["ignore", "catalog.1"].map(|name| class(name, "")) {
            assert!(!plain.holds_lone_crs && !plain.holds_crs_beside_lf);
        }
    }

    #[test]
    #[rustfmt::skip]
    fn each_format_is_known_by_its_name_or_its_start() {
        for (expected, name, head) in [
            (KeepsExactBytes, "FIX.Patch", ""),
            (KeepsExactBytes, "fix", "diff --git a/f b/f\r\n"),
            (KeepsExactBytes, "fix", "--- a/f\n+++ b/f\n@@ -1 +1 @@\n"),
            (KeepsExactBytes, "fix", "*** a/f\n--- b/f\n***************\n"),
            (KeepsExactBytes, "fix", "Index: f\n=======\n--- f\n+++ f\n@@ -1 +1 @@\n"),
            (KeepsExactBytes, "fix", "Description: why\n\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n"),
            (KeepsExactBytes, "0001", "From 0123abc Mon Sep 17 00:00:00 2001\n"),
            (KeepsExactBytes, "get.txt", "GET /a?b HTTP/1.1\r\n"),
            (KeepsExactBytes, "reply", "HTTP/1.0 404 Not Found\r\n"),
            (KeepsExactBytes, "call", "INVITE sip:b@example.org SIP/2.0\r\n"),
            (KeepsExactBytes, "form", "--edge\r\nContent-Disposition: form-data\r\n"),
            (KeepsExactBytes, "mail", "To: a\r\nContent-Type:\r\n multipart/mixed; boundary=b\r\n\r\n"),
            (KeepsExactBytes, "adt", "MSH|^~\\&|A\r"),
            (KeepsExactBytes, "adt", "\x0BMSH|^~\\&|A\r"),
            (KeepsExactBytes, "page.mht", ""),
            (KeepsExactBytes, "crawl", "WARC/1.0\r\n"),
            (KeepsExactBytes, "dump", "SVN-fs-dump-format-version: 2\n"),
            (KeepsExactBytes, "link", "XSym\n0003\n"),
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
            (KeepsExactBytes, "db/Migrations/1_init/up.SQL", ""),
            (KeepsExactBytes, "lib.min.js", ""),
            (KeepsExactBytes, "lib.js.map", ""),
            (NeverGetsCrEndings, ".gitignore", ""),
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
