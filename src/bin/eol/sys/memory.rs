//! Refusing a job that would not fit in memory. A failed allocation would abort the process.

use std::io;
use std::sync::LazyLock;

/// Smaller amounts are taken on trust.
const LARGE: u64 = 4 * 1024 * 1024;

/// Whether the process has a limit on its memory.
pub fn has_memory_limit() -> bool {
    static HAS_LIMIT: LazyLock<bool> =
        LazyLock::new(|| super::threads_that_fit_in_memory() < 1 << 20);
    *HAS_LIMIT
}

/// Fails unless `bytes` more could be allocated now.
pub fn require_memory(bytes: u64) -> io::Result<()> {
    if bytes < LARGE {
        return Ok(());
    }
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX))?;
    // Or the compiler may leave the allocation out.
    std::hint::black_box(&mut probe);
    Ok(())
}
