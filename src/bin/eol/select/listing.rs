//! Listing a directory whole, together with some of those below it.
//!
//! walkdir opens each subdirectory that it comes to, even one that is past its greatest depth. So it
//! lists those as well, for a while, and the walk need not open them a second time. That saves
//! a fifth of the time of a check where files are small and directories many.

use std::path::Path;

use walkdir::{DirEntry, WalkDir};

use crate::project;
use crate::sys;

/// After this many entries no further directory is listed. That leaves work for the other threads,
/// and bounds what is wasted on a directory that proves to be ignored.
const MAX_ENTRIES: usize = 256;

#[derive(Default)]
pub(super) struct Listing {
    /// Each with its own listing, if it is a directory that has been listed already.
    pub(super) entries: Vec<(DirEntry, Option<Listing>)>,
    pub(super) errors: Vec<walkdir::Error>,
}

impl Listing {
    pub(super) fn read(path: &Path) -> Listing {
        // The listings under way, from that of `path` down.
        let mut open = vec![Listing::default()];
        let close_down_to = |open: &mut Vec<Listing>, depth: usize| {
            while open.len() > depth.max(1) {
                let listing = open.pop();
                if let Some((_, own)) = open.last_mut().and_then(|parent| parent.entries.last_mut())
                {
                    *own = listing;
                }
            }
        };
        let mut walk = WalkDir::new(path).min_depth(1).into_iter();
        let mut count = 0;
        while let Some(next) = walk.next() {
            count += 1;
            let entry = match next {
                Ok(entry) => entry,
                Err(error) => {
                    // A directory that cannot be opened is the last entry so far, and has the error's depth.
                    let is_unopened = error.path().is_some()
                        && open
                            .get(error.depth())
                            .is_some_and(|own| own.entries.is_empty());
                    close_down_to(&mut open, error.depth() + usize::from(is_unopened));
                    open.last_mut().expect("the first stays").errors.push(error);
                    continue;
                }
            };
            close_down_to(&mut open, entry.depth());
            let is_directory = entry.file_type().is_dir();
            let is_listed = is_directory
                && count < MAX_ENTRIES
                && !project::is_version_control(sys::last_name(entry.path()));
            open.last_mut()
                .expect("the first stays")
                .entries
                .push((entry, None));
            if is_listed {
                open.push(Listing::default());
            } else if is_directory {
                walk.skip_current_dir();
            }
        }
        close_down_to(&mut open, 1);
        open.remove(0)
    }
}
