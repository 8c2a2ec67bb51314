//! Running work on as many threads as the system allows.

use std::sync::OnceLock;
use std::thread;

use rayon::ThreadPoolBuilder;

static WANTED: OnceLock<usize> = OnceLock::new();

/// Sets how many threads the run is to use, in place of one a core.
pub fn set_count(wanted: usize) {
    WANTED.get_or_init(|| wanted);
}

/// How many threads to use, within the limits of the process.
pub fn count() -> usize {
    let cores = || thread::available_parallelism().map_or(1, |cores| cores.get());
    // A thread needs eight open files at the least.
    let most = super::open_files_each(8).min(super::threads_that_fit_in_memory());
    WANTED
        .get()
        .copied()
        .unwrap_or_else(cores)
        .min(most)
        .clamp(1, 256)
}

/// Does `work`, whose calls of rayon use `count` threads. If the system cannot start that many, this
/// thread does it alone.
pub fn in_pool<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> T {
    if count > 1
        && let Ok(pool) = ThreadPoolBuilder::new().num_threads(count).build()
    {
        return pool.install(work);
    }
    // From the second time on this fails, because the pool is there already.
    let _ = ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global();
    work()
}

/// One value for each thread, so that threads do not wait for each other's locks. Past 64 threads,
/// some share a value.
pub struct PerThread<T>([CacheLine<T>; 64]);

/// Keeps a value out of its neighbours' cache line, which processors would pass to and fro.
#[derive(Default)]
#[repr(align(128))]
struct CacheLine<T>(T);

impl<T: Default> Default for PerThread<T> {
    fn default() -> Self {
        PerThread(std::array::from_fn(|_| CacheLine::default()))
    }
}

impl<T> PerThread<T> {
    /// The value of the current thread.
    pub fn own(&self) -> &T {
        &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()].0
    }

    pub fn all(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|line| &line.0)
    }
}
