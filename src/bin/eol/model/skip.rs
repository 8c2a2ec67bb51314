//! Why a file is left alone, and what overrides that.

use std::fmt;
use std::sync::Arc;

use eol::{Binary, Encoding};

use super::{Protected, Source};

/// Why a file is left alone.
#[derive(Clone, Debug, PartialEq)]
pub enum Skip {
    Binary(Binary),
    /// It is UTF-16 or UTF-32 by its BOM or by request, and is not valid as such.
    Malformed(Encoding, Binary),
    /// It is binary, but would be text in this encoding.
    LooksWide(Encoding),
    /// It was to be read in this encoding, and plainly is not in it.
    NotWide(Encoding),
    Rule(Arc<Source>),
    Protected(Box<Protected>),
    /// The target is CR, and it has CRs to keep.
    KeptCrs,
    Backup,
    /// It is a temporary file that a killed run left behind.
    Leftover,
    Link,
    /// A folder: a submodule, or a repository nested in another.
    Repository,
    VersionControl,
}

/// Writes the reason, and what overrides it.
impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Skip::Binary(Binary::Format("EBCDIC")) => f.write_str(
                "binary: it looks like EBCDIC; iconv -f IBM037 -t UTF-8 makes text of it",
            ),
            Skip::Binary(why) => write!(f, "binary: {why}; --force converts it"),
            Skip::Malformed(encoding, why) => {
                write!(f, "malformed {encoding}: {why}; --force converts it")
            }
            Skip::LooksWide(encoding) => {
                let name = encoding.to_string().to_lowercase();
                write!(
                    f,
                    "it looks like {encoding} without a BOM; --encoding {name} converts it"
                )
            }
            Skip::NotWide(encoding) => write!(
                f,
                "it has no zero byte, so it is not {encoding}; as standard input it is read as that"
            ),
            Skip::Rule(source) => write!(f, "by the rule {source}; --no-rules converts it"),
            Skip::Protected(protected) => {
                f.write_str(&protected.why.explained(1))?;
                let Some(line) = &protected.missing_line else {
                    return Ok(());
                };
                write!(f, "; git will still change it, so {line}")
            }
            Skip::KeptCrs => f.write_str(
                "its lone CRs could not be told from CR endings; --lone-cr convert converts it",
            ),
            Skip::Backup => f.write_str("it is a backup; name it to convert it"),
            Skip::Leftover => f.write_str(
                "it is a temporary file of eol's; delete it if no other run is going on",
            ),
            Skip::Link => f.write_str("it is a symbolic link; --follow converts its target"),
            Skip::Repository => f.write_str("it is a repository of its own; run eol inside it"),
            Skip::VersionControl => {
                f.write_str("it belongs to version control; name a file in it to convert that")
            }
        }
    }
}
