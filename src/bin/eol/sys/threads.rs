//! Running work on as many threads as the system allows.
//!
//! Every thread that ends must be joined. Under Wine, a process that exits while a thread is
//! still ending may die of a signal, and lose its exit status. Neither rayon nor `thread::scope`
//! waits for a thread's very end.

use std::sync::OnceLock;
use std::thread::{self, JoinHandle};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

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
    if count > 1 {
        // This is dropped after the pool, whose end tells the threads to stop.
        let mut started = JoinOnDrop(Vec::new());
        let spawn = |worker: ThreadBuilder| {
            let thread = thread::Builder::new().spawn(|| worker.run())?;
            started.0.push(thread);
            Ok(())
        };
        let builder = ThreadPoolBuilder::new().num_threads(count);
        let pool = builder.spawn_handler(spawn).build();
        if let Ok(pool) = pool {
            return pool.install(work);
        }
    }
    // From the second time on this fails, because the pool is there already.
    let _ = ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global();
    work()
}

struct JoinOnDrop(Vec<JoinHandle<()>>);

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        for thread in self.0.drain(..) {
            // Rayon has handed any panic to the caller.
            let _ = thread.join();
        }
    }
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

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::Duration;

    static ENDED: AtomicUsize = AtomicUsize::new(0);

    struct EndsSlowly;

    impl Drop for EndsSlowly {
        fn drop(&mut self) {
            std::thread::sleep(Duration::from_millis(50));
            ENDED.fetch_add(1, Ordering::SeqCst);
        }
    }

    #[test]
    fn no_thread_outlives_its_pool() {
        thread_local!(static LOCAL: EndsSlowly = const { EndsSlowly });
        super::in_pool(3, || rayon::broadcast(|_| LOCAL.with(|_| ())));
        assert_eq!(ENDED.load(Ordering::SeqCst), 3);
    }
}
