//! Telling whether a file has been written, replaced or given other metadata. `unix` and `windows` make
//! the stamps.

use std::path::Path;
use std::time::SystemTime;

#[derive(Clone, Copy)]
pub struct Stamp {
    /// The file system that the file is on.
    pub device: u64,
    /// The file's number there.
    pub(super) inode: u64,
    pub len: u64,
    /// On Unix the mode, the owner and the group, and on Windows the file's attributes.
    pub(super) attributes: [u32; 3],
    pub(super) modified: Option<SystemTime>,
    /// When anything about the file last changed, which Windows does not tell.
    pub(super) changed: Option<(i64, i64)>,
    /// How many names the file has.
    pub links: u64,
}

impl Stamp {
    /// Whether the file, as it is `now`, is still as it was.
    pub fn is_unchanged(&self, now: &Stamp) -> bool {
        let facts = |own: &Stamp| (own.device, own.inode, own.len, own.attributes, own.modified);
        // Replacing another of its names moves the change time, and this very run may do that.
        facts(self) == facts(now) && (self.links > 1 || self.changed == now.changed)
    }
}

/// Whether `path` still has the stamp that it had `before`, or still does not exist.
pub fn is_unchanged_since(path: &Path, before: Option<Stamp>) -> bool {
    match (before, Stamp::at(path).ok()) {
        (Some(before), Some(now)) => before.is_unchanged(&now),
        (before, now) => before.is_none() && now.is_none(),
    }
}
