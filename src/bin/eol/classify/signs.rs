//! Knowing a format by its content.
//!
//! Each test but the last takes the first few thousand bytes of a text, without its BOM. All of
//! them insist on how the text *starts*, so that a document which quotes a format is not taken for
//! it.

/// The lines of `text`, without their endings.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|&byte| byte == b'\n')
        .map(<[u8]>::trim_ascii_end)
}

fn first_line(text: &[u8]) -> &[u8] {
    let end = text.iter().position(|byte| b"\r\n".contains(byte));
    text[..end.unwrap_or(text.len())].trim_ascii_end()
}

/// Whether the first line of `text` ends in CRLF.
pub fn starts_with_crlf(text: &[u8]) -> bool {
    memchr::memchr(b'\n', text).is_some_and(|end| text[..end].ends_with(b"\r"))
}

fn starts_with_any(text: &[u8], starts: &[&str]) -> bool {
    starts
        .iter()
        .any(|start| text.starts_with(start.as_bytes()))
}

pub fn starts_in_any_case(text: &[u8], start: &str) -> bool {
    text.get(..start.len())
        .is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes()))
}

/// Whether the next three of `lines` open a unified or a context diff.
fn opens_hunk<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    [["--- ", "+++ ", "@@ -"], ["*** ", "--- ", "*******"]]
        .iter()
        .any(|starts| {
            let mut lines = lines.clone();
            starts.iter().all(|start| {
                lines
                    .next()
                    .is_some_and(|line| line.starts_with(start.as_bytes()))
            })
        })
}

/// A diff, bare or under the header that git, Mercurial, Subversion or Debian give one.
pub fn is_patch(head: &[u8]) -> bool {
    const HEADERS: &[&str] = &[
        "diff ",
        "Index: ",
        "Only in ",
        "=== modified ",
        "commit ",
        "From: ",
        "Subject: ",
        "Description: ",
        "Origin: ",
        "Author: ",
    ];
    let head = head.trim_ascii_start();
    let first = first_line(head);
    let is_from_git = first.starts_with(b"From ") && first.ends_with(b" Mon Sep 17 00:00:00 2001");
    if is_from_git || starts_with_any(first, &["diff --git ", "# HG changeset patch"]) {
        return true;
    }
    let mut rest = lines(head);
    if !starts_with_any(first, HEADERS) {
        return opens_hunk(rest);
    }
    while rest.next().is_some() {
        if opens_hunk(rest.clone()) {
            return true;
        }
    }
    false
}

/// A request or a response of HTTP, or of a protocol that is built like it.
pub fn is_http(head: &[u8]) -> bool {
    let is_version = |word: &[u8]| {
        let mut numbers = ["HTTP/", "SIP/", "RTSP/", "ICAP/"]
            .iter()
            .filter_map(|name| word.strip_prefix(name.as_bytes()));
        numbers.any(|number| matches!(number, [b'0'..=b'9'] | [b'0'..=b'9', b'.', b'0'..=b'9']))
    };
    let mut words = first_line(head).splitn(3, |&byte| byte == b' ');
    let [first, second, third] = [(); 3].map(|()| words.next().unwrap_or_default());
    let is_status = second.len() == 3 && second.iter().all(u8::is_ascii_digit);
    let is_method = !first.is_empty()
        && first
            .iter()
            .all(|byte| byte.is_ascii_uppercase() || *byte == b'-');
    (is_version(first) && is_status) || (is_method && is_version(third))
}

/// A multipart body, or a message whose header says that it has one.
pub fn is_multipart(head: &[u8]) -> bool {
    let mut rest = lines(head.trim_ascii_start());
    let first = rest.next().unwrap_or_default();
    let is_in_boundary = |byte: &u8| byte.is_ascii_alphanumeric() || b"'()+_,-./:=?".contains(byte);
    if first.len() > 2
        && first.starts_with(b"--")
        && first != b"---"
        && first.iter().all(is_in_boundary)
    {
        return rest
            .next()
            .is_some_and(|line| starts_in_any_case(line, "content-"));
    }

    let mut is_in_content_type = false;
    for line in lines(head).take_while(|line| !line.is_empty()) {
        let mut value = line;
        if !line[0].is_ascii_whitespace() {
            let name_len = line
                .iter()
                .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-')
                .count();
            let Some(after_name) = line[name_len..].strip_prefix(b":") else {
                return false;
            };
            is_in_content_type = line[..name_len].eq_ignore_ascii_case(b"content-type");
            value = after_name;
        }
        if is_in_content_type && starts_in_any_case(value.trim_ascii_start(), "multipart/") {
            return true;
        }
    }
    false
}

/// An HL7 message, batch or file, perhaps still in the frame that it was sent in.
pub fn is_hl7(head: &[u8]) -> bool {
    starts_with_any(
        head.strip_prefix(b"\x0B").unwrap_or(head),
        &["MSH|", "BHS|", "FHS|"],
    )
}

/// PostScript, perhaps after the Ctrl-D or the job header that a printer driver puts first.
pub fn is_postscript(head: &[u8]) -> bool {
    starts_with_any(head, &["%!", "\x04%!", "\x1B%-12345X"])
}

/// A text with a line that only a batch file would have.
pub fn has_batch_command(head: &[u8]) -> bool {
    const COMMANDS: [&str; 10] = [
        "@echo",
        "@rem",
        "rem ",
        "setlocal",
        "@setlocal",
        "goto ",
        "@call ",
        "exit /b",
        "if exist ",
        "if not exist ",
    ];
    lines(head).any(|line| {
        COMMANDS
            .iter()
            .any(|command| starts_in_any_case(line.trim_ascii_start(), command))
            || [&b"%~"[..], b" %*"]
                .iter()
                .any(|argument| line.windows(argument.len()).any(|own| own == *argument))
    })
}

/// A script that names its interpreter. `#![` opens an attribute in Rust.
pub fn has_shebang(head: &[u8]) -> bool {
    head.starts_with(b"#!") && !head.starts_with(b"#![")
}

/// An iCalendar or vCard file.
pub fn is_calendar_or_card(head: &[u8]) -> bool {
    ["BEGIN:VCALENDAR", "BEGIN:VCARD"]
        .iter()
        .any(|start| first_line(head).eq_ignore_ascii_case(start.as_bytes()))
}

/// A form, class, module, project or group of Visual Basic 6 or VBA.
pub fn is_visual_basic(head: &[u8]) -> bool {
    const FIRST_LINES: [&str; 8] = [
        "VERSION 5.00",
        "VERSION 4.00",
        "VERSION 1.0 CLASS",
        "VBGROUP 5.0",
        "Type=Exe",
        "Type=OleDll",
        "Type=OleExe",
        "Type=Control",
    ];
    let first = first_line(head);
    first.starts_with(b"Attribute VB_Name")
        || FIRST_LINES.iter().any(|line| first == line.as_bytes())
}

/// A private or a public key of OpenSSH.
pub fn is_ssh_key(head: &[u8]) -> bool {
    let mut words = first_line(head).split(|&byte| byte == b' ');
    let has_type = words
        .next()
        .is_some_and(|word| starts_with_any(word, &["ssh-", "ecdsa-sha2-", "sk-"]));
    let is_public = has_type && words.next().is_some_and(|word| word.starts_with(b"AAAA"));
    is_public || head.starts_with(b"-----BEGIN OPENSSH PRIVATE KEY-----")
}

/// A private key in the PEM format, or in that of OpenSSH.
pub fn is_private_key(head: &[u8]) -> bool {
    head.starts_with(b"-----BEGIN ")
        && first_line(head)
            .trim_ascii_end()
            .ends_with(b"PRIVATE KEY-----")
}

/// What Python has pickled with protocol 0: its opcodes, as far as the end or the first that
/// stores an object in the memo.
pub fn is_pickle(mut head: &[u8]) -> bool {
    let is_name = |line: &[u8]| {
        !line.is_empty()
            && line
                .iter()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte))
    };
    let len = head.len();
    let mut has_line = false;
    while let Some(&opcode) = head.split_off_first() {
        let is_first = head.len() + 1 == len;
        let mut line = || {
            let line = head.split_off(..=head.iter().position(|&byte| byte == b'\n')?)?;
            has_line = true;
            Some(line.trim_ascii_end())
        };
        let is_valid = match opcode {
            b'(' | b'N' | b'R' | b'a' | b'b' | b'd' | b'l' | b's' | b't' => true,
            b'c' | b'i' => line().is_some_and(is_name) && line().is_some_and(is_name),
            b'F' | b'I' | b'L' => {
                line().is_some_and(|line| matches!(line, [b'-' | b'0'..=b'9', ..]))
            }
            b'S' | b'V' => line().is_some(),
            b'p' => return !is_first && line().is_some_and(|line| matches!(line, b"0" | b"1")),
            b'.' => return has_line && head.is_empty(),
            _ => false,
        };
        if !is_valid {
            return false;
        }
    }
    false
}

/// Whether `tail`, which is the last of a text, holds an Authenticode signature.
///
/// The block ends the script. A text that is not named like a script must end in its last line, and
/// in one that is, no code may follow its first.
pub fn is_signed(tail: &[u8], is_named_like_script: bool) -> bool {
    let is_edge = |line: &[u8], edge: &str| {
        let line = line.trim_ascii_start();
        let line = line
            .strip_suffix(b" -->")
            .or(line.strip_suffix(b" */"))
            .unwrap_or(line);
        let comments = [
            "# SIG # ",
            "<!-- SIG # ",
            "/* SIG # ",
            "'' SIG '' ",
            "// SIG // ",
            "** SIG ** ",
        ];
        line.strip_suffix(edge.as_bytes())
            .is_some_and(|comment| comments.iter().any(|own| comment == own.as_bytes()))
    };
    let last = tail
        .trim_ascii_end()
        .rsplit(|&byte| byte == b'\n')
        .next()
        .unwrap_or_default();
    // A Windows Script File keeps the signature in an element, with no first and last line.
    let is_in_block =
        |line: &[u8]| is_edge(line, "Begin signature block") || line.starts_with(b"** SIG ** ");
    let is_no_code = |line: &&[u8]| {
        line.is_empty() || starts_with_any(line, &["#", "<", "/*", "//", "''", "**", "\x1A"])
    };
    let last_lines = tail.rsplit(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    is_edge(last, "End signature block")
        || (is_named_like_script && last_lines.take_while(is_no_code).any(is_in_block))
}

/// Whether `head` starts with the signature of PNG, after its CRLF or its LF has been converted.
pub fn is_converted_png(head: &[u8]) -> bool {
    let ends: [&[u8]; 3] = [b"\n\x1A\n", b"\r\n\x1A\r\n", b"\r\r\n\x1A\r\n"];
    head.strip_prefix(b"\x89PNG")
        .is_some_and(|rest| ends.iter().any(|end| rest.starts_with(end)))
}
