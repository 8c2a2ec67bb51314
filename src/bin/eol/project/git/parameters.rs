//! `GIT_CONFIG_PARAMETERS`, through which `git -c key=value` reaches the hooks that it runs.

/// A key, and its value unless it has none.
pub type Setting = (Vec<u8>, Option<Vec<u8>>);

/// The settings in `text`: `'key'='value'`, `'key'=`, or from older gits `'key=value'`, with blanks
/// between them. `None` if it is anything else.
pub fn parse(mut text: &[u8]) -> Option<Vec<Setting>> {
    let mut settings = Vec::new();
    loop {
        text = text.trim_ascii_start();
        if text.is_empty() {
            return Some(settings);
        }
        let word = quoted_word(&mut text)?;
        let Some(rest) = text.strip_prefix(b"=") else {
            let mut parts = word.splitn(2, |&byte| byte == b'=').map(<[u8]>::to_vec);
            settings.push((parts.next()?, parts.next()));
            continue;
        };
        text = rest;
        let value = if text.starts_with(b"'") {
            Some(quoted_word(&mut text)?)
        } else {
            None
        };
        settings.push((word, value));
    }
}

/// Takes a word in a shell's single quotes off `text`. A quote or a `!` in it is written `'\''`.
fn quoted_word(text: &mut &[u8]) -> Option<Vec<u8>> {
    let mut word = Vec::new();
    loop {
        let rest = text.strip_prefix(b"'")?;
        let end = rest.iter().position(|&byte| byte == b'\'')?;
        word.extend_from_slice(&rest[..end]);
        *text = &rest[end + 1..];
        let [b'\\', escaped, rest @ ..] = *text else {
            return Some(word);
        };
        word.push(*escaped);
        *text = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_new_form_and_the_old() {
        let setting = |key: &str, value: Option<&str>| (key.into(), value.map(Vec::from));
        assert_eq!(
            parse(br"'a.b'='it'\''s' 'c.d'= 'e.f=g=h' 'i.j'").unwrap(),
            [
                setting("a.b", Some("it's")),
                setting("c.d", None),
                setting("e.f", Some("g=h")),
                setting("i.j", None)
            ]
        );
        assert_eq!((parse(b"a.b=c"), parse(b"'a.b'='c")), (None, None));
    }
}
