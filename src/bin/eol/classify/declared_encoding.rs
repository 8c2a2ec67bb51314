//! The encoding that a text says it has. Its readers go by that, whatever the bytes are.

use memchr::memmem;

use crate::model::code_page::CodePage;

/// The encoding that `head` declares, in lower case, unless that is UTF-8.
pub(super) fn other_than_utf8(head: &[u8]) -> Option<String> {
    let head = head.to_ascii_lowercase();
    let name = in_markup(head.trim_ascii_start())
        .or_else(|| in_comment(&head))
        .or_else(|| head.split(|&byte| byte == b'\n').find_map(in_line))?;
    (CodePage::named(&name) != Some(CodePage::Web(encoding_rs::UTF_8))).then_some(name)
}

/// A header of a mail or of a gettext catalogue, or a directive of CSS, LaTeX, JSP or an SQL dump.
fn in_line(line: &[u8]) -> Option<String> {
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    if line.starts_with(b"content-type:") {
        value_of(line, "charset")
    } else if line.starts_with(b"set client_encoding") {
        value_of(line, "client_encoding")
    } else if line.starts_with(b"set names ") || line.starts_with(b"/*!") {
        value(&line[memmem::find(line, b"set names ")? + b"set names ".len()..])
    } else if line.starts_with(b"<%@") {
        value_of(line, "pageencoding")
    } else if memmem::find(line, b"]{inputenc}").is_some() {
        value(line.strip_prefix(b"\\usepackage[")?)
    } else {
        value(line.strip_prefix(b"@charset")?)
    }
}

/// An XML declaration, or a `<meta>` element of HTML in either of its forms.
fn in_markup(text: &[u8]) -> Option<String> {
    let in_tag = |at: usize, key: &str| {
        let tag = text[at..].split(|&byte| byte == b'>').next()?;
        value_of(tag, key)
    };
    let declaration = text.starts_with(b"<?xml").then(|| in_tag(0, "encoding"));
    let meta = || memmem::find_iter(text, "<meta").find_map(|at| in_tag(at, "charset"));
    declaration
        .flatten()
        .or_else(|| text.starts_with(b"<").then(meta)?)
}

/// A `coding:` comment in the first two lines, as Python, Ruby and Emacs read it.
fn in_comment(text: &[u8]) -> Option<String> {
    let is_comment = |line: &&[u8]| {
        line.trim_ascii_start().starts_with(b"#") || memmem::find(line, b"-*-").is_some()
    };
    let lines = text.split(|&byte| byte == b'\n').take(2);
    lines
        .filter(is_comment)
        .find_map(|line| value_of(line, "coding"))
}

/// The name that follows `key` and a `=` or `:` in `text`.
fn value_of(text: &[u8], key: &str) -> Option<String> {
    memmem::find_iter(text, key).find_map(|at| match text[at + key.len()..].trim_ascii_start() {
        [b'=' | b':', rest @ ..] => value(rest),
        _ => None,
    })
}

/// The name of a known encoding that `text` starts with.
fn value(text: &[u8]) -> Option<String> {
    let name: String = text
        .iter()
        .skip_while(|byte| b" \t\"'".contains(byte))
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte))
        .map(|&byte| char::from(byte))
        .take(40)
        .collect();
    // Emacs adds the line ending.
    let name = ["-unix", "-dos", "-mac"]
        .iter()
        .find_map(|end| name.strip_suffix(end))
        .unwrap_or(&name);
    (name.starts_with("utf-32") || CodePage::named(name).is_some()).then(|| name.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_declaration() {
        for (head, expected) in [
            (
                "<?xml version='1.0' encoding = 'ISO-8859-1'?>",
                Some("iso-8859-1"),
            ),
            (
                "#!/usr/bin/python\n# -*- coding: latin-1 -*-\n",
                Some("latin-1"),
            ),
            ("# vim: set fileencoding=cp1252 :\n", Some("cp1252")),
            (
                "<!DOCTYPE html>\n<meta name=a><META charset=koi8-r>",
                Some("koi8-r"),
            ),
            (
                "<html><meta content=\"text/html; charset=GBK\">",
                Some("gbk"),
            ),
            ("@charset \"Shift_JIS\";", Some("shift_jis")),
            ("<?xml version='1.0' encoding='UTF-8'?>", None),
            ("<?xml version='1.0'?><a encoding='base64'/>", None),
            (";; -*- coding: utf-8-unix -*-\n", None),
            (
                "msgid \"\"\n\"Content-Type: text/plain; charset=CP1251\\n\"",
                Some("cp1251"),
            ),
            (
                "% A paper\n\\usepackage[latin1]{inputenc}\n",
                Some("latin1"),
            ),
            ("-- A dump\n/*!40101 SET NAMES latin1 */;\n", Some("latin1")),
            ("SET client_encoding = 'WIN1251';\n", Some("win1251")),
            ("SET NAMES utf8mb4;\n", None),
            ("# Geocoding: results\n", None),
            ("a\nb\n# coding: latin-1\n", None),
            ("Write <meta charset=latin1> there.", None),
            ("Content-Transfer-Encoding: 8bit\n", None),
        ] {
            assert_eq!(
                other_than_utf8(head.as_bytes()).as_deref(),
                expected,
                "{head}"
            );
        }
    }
}
