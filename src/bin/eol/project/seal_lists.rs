//! Reading the kinds of list that record files' hashes.

#[derive(Clone, Copy)]
pub enum ListKind {
    /// Cargo's `.cargo-checksum.json`.
    Cargo,
    /// `blazor.boot.json`, in which each name is the key of a hash.
    Blazor,
    /// A wheel's `RECORD`, which is CSV: a path, a hash and a size.
    Record,
    /// What `sha256sum` and its like print, in their own style or that of the BSDs.
    Sums,
    /// `NAME.sha256` and the like: as [`ListKind::Sums`], but a hash may stand alone, with no path.
    Beside,
}

/// A path and its hash, both as the list spells them.
#[derive(Debug, PartialEq)]
pub struct Entry {
    pub path: Vec<u8>,
    pub hash: Vec<u8>,
}

impl Entry {
    fn new(path: impl Into<Vec<u8>>, hash: impl Into<Vec<u8>>) -> Entry {
        Entry {
            path: path.into(),
            hash: hash.into(),
        }
    }
}

/// What `text` lists, or else what is wrong with it.
pub fn entries(kind: ListKind, text: &[u8]) -> Result<Vec<Entry>, String> {
    let parse_line = match kind {
        ListKind::Cargo => return cargo_entries(text),
        ListKind::Blazor => return blazor_entries(text),
        ListKind::Record => record_line,
        ListKind::Sums => sums_line,
        ListKind::Beside => beside_line,
    };
    let mut entries = Vec::new();
    for (index, line) in text.split(|&byte| byte == b'\n').enumerate() {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        if line == b"-----BEGIN PGP SIGNATURE-----" {
            break;
        }
        match if line.trim_ascii().is_empty() {
            Line::Other
        } else {
            parse_line(line)
        } {
            Line::Hashed(entry) => entries.push(entry),
            Line::Other => {}
            Line::Malformed => {
                return Err(format!("line {} is not a name with its hash", index + 1));
            }
        }
    }
    Ok(entries)
}

enum Line {
    Hashed(Entry),
    /// It is sound, and seals nothing.
    Other,
    Malformed,
}

fn cargo_entries(text: &[u8]) -> Result<Vec<Entry>, String> {
    let json: serde_json::Value =
        serde_json::from_slice(text).map_err(|error| error.to_string())?;
    let files = json
        .get("files")
        .and_then(|files| files.as_object())
        .ok_or("it has no list of files")?;
    let entries = files
        .iter()
        .map(|(path, hash)| Entry::new(path.as_str(), hash.as_str().unwrap_or_default()));
    Ok(entries.collect())
}

fn blazor_entries(text: &[u8]) -> Result<Vec<Entry>, String> {
    let json: serde_json::Value =
        serde_json::from_slice(text).map_err(|error| error.to_string())?;
    let mut entries = Vec::new();
    let mut pending = vec![&json];
    while let Some(value) = pending.pop() {
        for (key, value) in value.as_object().into_iter().flatten() {
            match value.as_str().and_then(|text| text.strip_prefix("sha256-")) {
                Some(hash) => entries.push(Entry::new(key.as_str(), hash)),
                None => pending.push(value),
            }
        }
    }
    Ok(entries)
}

fn record_line(line: &[u8]) -> Line {
    // Only the path can hold a comma, so the fields are taken from the right.
    let mut fields = line.rsplitn(3, |&byte| byte == b',');
    let (Some(_size), Some(hash), Some(path)) = (fields.next(), fields.next(), fields.next())
    else {
        return Line::Malformed;
    };
    if hash.is_empty() {
        return Line::Other;
    }
    // The name of the algorithm comes first.
    let Some(hash) = hash.splitn(2, |&byte| byte == b'=').nth(1) else {
        return Line::Malformed;
    };
    Line::Hashed(match path {
        [b'"', quoted @ .., b'"'] => Entry::new(unescaped(quoted, b'"'), hash),
        _ => Entry::new(path, hash),
    })
}

fn is_hash(word: &[u8]) -> bool {
    word.len() >= 32 && word.iter().all(u8::is_ascii_hexdigit)
}

fn beside_line(line: &[u8]) -> Line {
    if is_hash(line.trim_ascii()) {
        Line::Hashed(Entry::new("", line.trim_ascii()))
    } else {
        sums_line(line)
    }
}

fn sums_line(line: &[u8]) -> Line {
    let is_wrapping = ["#", "Hash: ", "-----BEGIN PGP SIGNED"]
        .iter()
        .any(|start| line.starts_with(start.as_bytes()));
    if is_wrapping {
        return Line::Other;
    }
    // A backslash before the line says that the name has escapes.
    let (line, has_escapes) = line
        .strip_prefix(b"\\")
        .map_or((line, false), |rest| (rest, true));
    let hashed = |name: &[u8], hash: &[u8]| {
        Line::Hashed(if has_escapes {
            Entry::new(unescaped(name, b'\\'), hash)
        } else {
            Entry::new(name, hash)
        })
    };

    let Some(blank) = line.iter().position(u8::is_ascii_whitespace) else {
        return Line::Malformed;
    };
    let first = &line[..blank];
    let rest = &line[blank + 1..];
    if is_hash(first) {
        return hashed(
            rest.strip_prefix(b" ")
                .or(rest.strip_prefix(b"*"))
                .unwrap_or(rest),
            first,
        );
    }
    // `SHA256 (name) = hash`, which OpenSSL writes with fewer blanks.
    let (Some(open), Some(close)) = (
        line.iter().position(|&byte| byte == b'('),
        line.iter().rposition(|&byte| byte == b')'),
    ) else {
        return Line::Malformed;
    };
    let hash = line[close + 1..]
        .trim_ascii()
        .strip_prefix(b"=")
        .unwrap_or_default()
        .trim_ascii();
    if open < close && is_hash(hash) {
        hashed(&line[open + 1..close], hash)
    } else {
        Line::Malformed
    }
}

/// `text`, with each `escape` and the byte after it as the one byte that they stand for.
fn unescaped(text: &[u8], escape: u8) -> Vec<u8> {
    let mut out = Vec::new();
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        let escaped = if byte == escape { bytes.next() } else { None };
        out.push(match escaped {
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            next => next.unwrap_or(byte),
        });
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(kind: ListKind, text: &str) -> Result<String, String> {
        let hash = "0a".repeat(16);
        let entries = entries(kind, text.replace("HASH", &hash).as_bytes())?;
        assert!(entries.iter().all(|entry| entry.hash == hash.as_bytes()));
        let paths = Vec::from_iter(entries.into_iter().map(|entry| entry.path));
        Ok(String::from_utf8(paths.join(&b'|')).unwrap())
    }

    #[test]
    fn each_kind_in_each_of_its_spellings() {
        let sums = "# why\nHASH  a b\r\nHASH *c\n\n\\HASH  d\\ne\nMD5 (f (1)) = HASH\nMD5(g)= HASH";
        assert_eq!(listed(ListKind::Sums, sums).unwrap(), "a b|c|d\ne|f (1)|g");
        assert_eq!(listed(ListKind::Beside, "HASH\nHASH  a").unwrap(), "|a");
        let record = "p/a.py,sha256=HASH,1\r\n\"p/b,\"\"c\",sha256=HASH,2\np.dist-info/RECORD,,\n";
        assert_eq!(listed(ListKind::Record, record).unwrap(), "p/a.py|p/b,\"c");
        let cargo = r#"{"files":{"src/a.rs":"HASH"},"package":null}"#;
        assert_eq!(listed(ListKind::Cargo, cargo).unwrap(), "src/a.rs");
        let blazor = r#"{"entryAssembly":"a","resources":{"runtime":{"dotnet.js":"sha256-HASH"}}}"#;
        assert_eq!(listed(ListKind::Blazor, blazor).unwrap(), "dotnet.js");
    }

    #[test]
    fn a_malformed_list_says_where() {
        assert!(
            listed(ListKind::Sums, "HASH  a\n<<<<<<< HEAD\n")
                .unwrap_err()
                .contains("line 2")
        );
        assert!(
            listed(ListKind::Record, "a.py\n")
                .unwrap_err()
                .contains("line 1")
        );
        assert!(
            listed(ListKind::Cargo, "{\"files\":").is_err()
                && listed(ListKind::Cargo, "[]").is_err()
        );
    }
}
