//! Where each ending runs in a mixed file: `1-40 CRLF, 41 LF, 42-90 CRLF`.

use anyhow::Result;
use eol::{Encoding, Ending};

use crate::content::Content;

/// Past this many runs the list ends in `...`: a file may have one on every line.
const MOST: usize = 100;

pub fn describe(content: &mut Content, encoding: Encoding) -> Result<String> {
    let (cr, lf) = (encoding.ending(Ending::Cr), encoding.ending(Ending::Lf));
    let mut runs = Runs::default();
    let (mut unit, mut is_after_cr) = (Vec::new(), false);
    content.each(|bytes| {
        for &byte in bytes {
            unit.push(byte);
            if unit.len() < encoding.unit_len() {
                continue;
            }
            match (is_after_cr, unit == lf) {
                (true, true) => runs.add(Ending::Crlf),
                (true, false) => runs.add(Ending::Cr),
                (false, true) => runs.add(Ending::Lf),
                (false, false) => {}
            }
            is_after_cr = unit == cr;
            unit.clear();
        }
        Ok(runs.0.len() <= MOST)
    })?;
    if is_after_cr {
        runs.add(Ending::Cr);
    }

    let shown = runs.0.iter().enumerate().map(|(index, &(first, last, ending))| match index {
        MOST => "...".to_owned(),
        _ if first == last => format!("{first} {ending}"),
        _ => format!("{first}-{last} {ending}"),
    });
    Ok(shown.take(MOST + 1).collect::<Vec<_>>().join(", "))
}

/// The first line, the last line and the ending of each.
#[derive(Default)]
struct Runs(Vec<(u64, u64, Ending)>);

impl Runs {
    fn add(&mut self, ending: Ending) {
        let line = self.0.last().map_or(1, |run| run.1 + 1);
        let is_full = self.0.len() > MOST;
        match self.0.last_mut() {
            Some(run) if run.2 == ending || is_full => run.1 = line,
            _ => self.0.push((line, line, ending)),
        }
    }
}
