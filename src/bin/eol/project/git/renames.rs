//! Finding the committed file that another was renamed from, whatever became of its endings.
//!
//! Like git, this takes two files for one if half of the larger is in both. Git and gitoxide
//! would give another answer, because to them a file whose endings have flipped has no line left. Git
//! also needs the rename to be staged.

use std::collections::HashMap;

use super::ObjectId;
use crate::model::hash;

/// A text is looked up by this many of its rarest pieces, and each finds this many files at most.
const MAX_LOOKUPS: usize = 16;
/// A text is also known by a sample of its runs of this many pieces. They are rare even where every
/// single line is common.
const RUN_LEN: usize = 3;
/// How many of the likeliest files are compared in full.
const MAX_COMPARED: usize = 10;
/// Texts are compared by this many of their first bytes, since the cost follows their lines.
const MAX_COMPARED_BYTES: usize = 1024 * 1024;
/// How many thousandths two versions of one file have in common, at least.
const MIN_SIMILARITY: usize = 500;

/// The files that others may have been renamed from.
#[derive(Default)]
pub struct RenameSources {
    files: Vec<Source>,
    /// For each of the keys of a text, the files that have it.
    holders: HashMap<u64, Vec<u32>>,
}

struct Source {
    name: Vec<u8>,
    id: ObjectId,
    summary: Summary,
}

/// A text as pieces of lines, without their endings.
struct Summary {
    /// The hash and the length of each piece, sorted.
    pieces: Vec<(u64, u8)>,
    /// The smallest hashes of its runs, which similar texts mostly share.
    runs: Vec<u64>,
    len: usize,
}

impl Summary {
    fn from_text(text: &[u8]) -> Summary {
        // Without its zero bytes, UTF-16 has the same endings as any other text.
        let narrow: Vec<u8> = text
            .strip_prefix(eol::Encoding::Utf8.bom())
            .unwrap_or(text)
            .iter()
            .take(MAX_COMPARED_BYTES)
            .copied()
            .filter(|&byte| byte != 0)
            .collect();
        let lines = narrow.split(|byte| b"\r\n".contains(byte));
        let mut pieces: Vec<_> = lines
            .flat_map(|line| line.chunks(64))
            .map(|piece| (hash(piece), piece.len() as u8))
            .collect();
        let mut runs: Vec<_> = pieces.windows(RUN_LEN).map(hash).collect();
        runs.sort_unstable();
        runs.dedup();
        pieces.sort_unstable();
        Summary {
            runs: runs.iter().copied().take(MAX_LOOKUPS).collect(),
            len: pieces.iter().map(|piece| usize::from(piece.1)).sum(),
            pieces,
        }
    }

    /// The hashes that the text is looked up by. The whole and the `name` find a file of common lines.
    fn keys(&self, name: &[u8]) -> impl Iterator<Item = u64> {
        let distinct = self.pieces.chunk_by(|a, b| a == b).map(|equal| equal[0].0);
        distinct.chain(self.runs.iter().copied()).chain([
            hash(&self.pieces),
            hash((0, name)),
            hash((&self.pieces, name)),
        ])
    }

    /// How many thousandths of the larger text both have.
    fn similarity(&self, other: &Summary) -> usize {
        let mut rest = other.pieces.iter().peekable();
        let mut shared = 0;
        for piece in &self.pieces {
            while rest.next_if(|own| *own < piece).is_some() {}
            if rest.next_if_eq(&piece).is_some() {
                shared += usize::from(piece.1);
            }
        }
        (1000 * shared)
            .checked_div(self.len.max(other.len))
            .unwrap_or(1000)
    }
}

/// Whether two texts are alike enough to be versions of one file.
pub fn are_similar(one: &[u8], other: &[u8]) -> bool {
    Summary::from_text(one).similarity(&Summary::from_text(other)) >= MIN_SIMILARITY
}

impl RenameSources {
    pub fn add(&mut self, name: &[u8], id: ObjectId, text: &[u8]) {
        let summary = Summary::from_text(text);
        for key in summary.keys(name) {
            self.holders
                .entry(key)
                .or_default()
                .push(self.files.len() as u32);
        }
        self.files.push(Source {
            name: name.to_vec(),
            id,
            summary,
        });
    }

    /// The blob of the file that is most like the file `name` with `text`, if any is like it. The name
    /// only breaks a tie.
    pub fn most_like(&self, name: &[u8], text: &[u8]) -> Option<ObjectId> {
        let summary = Summary::from_text(text);
        let mut lists: Vec<_> = summary
            .keys(name)
            .filter_map(|key| self.holders.get(&key))
            .collect();
        lists.sort_by_key(|holders| holders.len());
        let mut votes: HashMap<u32, usize> = HashMap::new();
        for holders in lists.into_iter().take(MAX_LOOKUPS) {
            for &at in holders.iter().take(MAX_LOOKUPS) {
                *votes.entry(at).or_default() += self.files.len() / holders.len();
            }
        }
        let file = |at: u32| &self.files[at as usize];
        let mut likeliest: Vec<_> = votes.into_iter().map(|(at, votes)| (votes, at)).collect();
        likeliest.sort_unstable_by(|a, b| b.cmp(a));
        let compared = likeliest.into_iter().take(MAX_COMPARED).map(|(_, at)| {
            (
                summary.similarity(&file(at).summary),
                file(at).name == name,
                at,
            )
        });
        let (similarity, _, at) = compared.max()?;
        (similarity >= MIN_SIMILARITY).then(|| file(at).id)
    }
}
