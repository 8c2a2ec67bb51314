//! `--files-from`: a list of paths in a file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use eol::{Bom, Ending, LoneCr, Options};

use crate::model::STDIN;
use crate::model::failure::Cannot;
use crate::sys;

/// The paths in the file `list`, which NULs separate if `null`, and else LFs or CRLFs.
pub fn read_list(list: &Path, null: bool) -> Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let file = if list.as_os_str() == STDIN {
        sys::stdin()
    } else {
        File::open(list)
    };
    file.and_then(|file| sys::Pipe::new(file).read_to_end(&mut bytes))
        .context(Cannot::Read)?;
    if !null {
        // PowerShell's `>` writes UTF-16, and Notepad may add a BOM.
        let plain = Options::new(Ending::Lf)
            .lone_cr(LoneCr::Keep)
            .to_utf8(true)
            .bom(Bom::Remove);
        bytes = plain.convert(&bytes)?.into_owned();
        if bytes.contains(&0) {
            bail!("it holds a NUL; if NULs separate its paths, add --null");
        }
    }
    let separator = if null { 0 } else { b'\n' };
    let names = bytes
        .split(|&byte| byte == separator)
        .filter(|name| !name.is_empty());
    // In a list, `-` is a file like any other.
    Ok(names
        .map(|name| {
            if name == STDIN.as_bytes() {
                "./-".into()
            } else {
                sys::path_from_bytes(name)
            }
        })
        .collect())
}
