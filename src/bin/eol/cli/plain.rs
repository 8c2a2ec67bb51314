//! Reading the commonest command lines without clap, whose definition takes longer to build than a
//! small file takes to convert. Anything else, and every mistake, is left to clap.

use std::ffi::OsString;

use super::args::{Args, Parsed, To};
use crate::sys;

/// What clap would make of `words`, if they are only paths and a few flags that cannot clash.
pub fn parse(words: &[OsString]) -> Option<Parsed> {
    let (mut args, mut target) = (Args::default(), None);
    let mut words = words.iter();
    while let Some(word) = words.next() {
        if word.is_empty() {
            return None;
        }
        if !sys::starts_with_dash(word) {
            args.paths.push(word.into());
            continue;
        }
        match word.to_str()? {
            "-c" | "--check" => args.check = true,
            "-q" | "--quiet" => args.quiet = true,
            "--no-sync" => args.no_sync = true,
            "-t" | "--to" => {
                target = Some(words.next()?.to_str()?);
                args.to = Some(match target? {
                    "lf" => To::Lf,
                    "crlf" => To::Crlf,
                    _ => return None,
                });
            }
            _ => return None,
        }
    }
    let deciding_flags = target
        .filter(|_| args.check)
        .map(|target| format!("--to {target}"));
    Some(Parsed {
        args,
        deciding_flags: deciding_flags.into_iter().collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::args::parse_with_clap;

    #[test]
    fn whatever_it_takes_clap_takes_in_the_same_way() {
        let words = [
            "-c",
            "--check",
            "-q",
            "--quiet",
            "--no-sync",
            "-t",
            "--to",
            "lf",
            "crlf",
            "f",
            "-",
            "--",
            "-v",
            "",
        ];
        let (mut random, mut taken) = (fastrand::Rng::with_seed(15), 0);
        for _ in 0..3000 {
            let line: Vec<OsString> = (0..random.usize(..6))
                .map(|_| words[random.usize(..words.len())].into())
                .collect();
            if let Some(parsed) = parse(&line) {
                assert_eq!(
                    parsed,
                    parse_with_clap(&[&["eol".into()], &line[..]].concat()),
                    "{line:?}"
                );
                taken += 1;
            }
        }
        assert!(taken > 500, "only {taken} lines were plain");
    }
}
