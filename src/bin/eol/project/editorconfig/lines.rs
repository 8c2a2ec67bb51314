//! The lines of an `.editorconfig`, read as its C core reads them.

/// One line that means something.
#[derive(Debug, PartialEq)]
pub enum Line<'a> {
    /// What stands between the brackets.
    Header(&'a [u8]),
    Pair {
        key: &'a [u8],
        value: &'a [u8],
    },
    Invalid,
}

/// Each line of `text` that is neither blank nor a comment, with its number.
pub fn lines(text: &[u8]) -> impl Iterator<Item = (usize, Line<'_>)> {
    let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    let numbered = (1..).zip(text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii));
    let meaningful =
        numbered.filter(|(_, line)| line.first().is_some_and(|first| !b"#;".contains(first)));
    meaningful.map(|(number, line)| (number, parse(line).unwrap_or(Line::Invalid)))
}

fn parse(line: &[u8]) -> Option<Line<'_>> {
    if let Some(rest) = line.strip_prefix(b"[") {
        let rest = before_comment(rest);
        return Some(Line::Header(
            &rest[..rest.iter().rposition(|&byte| byte == b']')?],
        ));
    }
    let find = |sign: u8| before_comment(line).iter().position(|&byte| byte == sign);
    let at = find(b'=').or_else(|| find(b':'))?;
    let value = before_comment(line[at + 1..].trim_ascii_start());
    Some(Line::Pair {
        key: line[..at].trim_ascii_end(),
        value: value.trim_ascii_end(),
    })
}

/// `text` up to a `#` or a `;` that follows a blank.
fn before_comment(text: &[u8]) -> &[u8] {
    let starts_comment = |pair: &[u8]| pair[0].is_ascii_whitespace() && b"#;".contains(&pair[1]);
    &text[..text
        .windows(2)
        .position(starts_comment)
        .unwrap_or(text.len())]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_colons_and_brackets() {
        let text = b"root = true # top\r\n\n; why\n[*.[ch]] # code]\nstyle: a#b\n[open\nneither";
        let pair = |key: &'static str, value: &'static str| Line::Pair {
            key: key.as_bytes(),
            value: value.as_bytes(),
        };
        assert_eq!(
            lines(text).collect::<Vec<_>>(),
            [
                (1, pair("root", "true")),
                (4, Line::Header(b"*.[ch]")),
                (5, pair("style", "a#b")),
                (6, Line::Invalid),
                (7, Line::Invalid)
            ]
        );
    }
}
