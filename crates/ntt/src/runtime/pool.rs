//! Running work on rayon. Without the `parallel` feature it all runs on the calling thread.

#[cfg(feature = "parallel")]
pub(super) use on_rayon::{enter, join, threads};
#[cfg(not(feature = "parallel"))]
pub(super) use on_this_thread::{enter, join, threads};

#[cfg(feature = "parallel")]
mod on_rayon {
    use crate::runtime::task::{Task, in_default_floats};
    use crate::runtime::{fork, global_pool};

    /// A pool's threads have the floating-point modes of whoever started them, or set them since.
    pub fn join<A: Send, B: Send>(
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[inline(never)]
        fn run(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
            rayon::join(|| in_default_floats(a), || in_default_floats(b));
        }
        let (mut a, mut b) = (Task::new(a), Task::new(b));
        run(&mut || a.run(), &mut || b.run());
        (a.into_result(), b.into_result())
    }

    pub fn enter<R: Send>(work: impl FnOnce() -> R + Send) -> R {
        #[inline(never)]
        fn run(work: &mut (dyn FnMut() + Send)) {
            rayon::scope(|_| in_default_floats(work));
        }
        let mut task = Task::new(work);
        run(&mut || task.run());
        task.into_result()
    }

    /// The size of the current pool, or 1 if its threads cannot start or were lost in a fork.
    pub fn threads() -> usize {
        let runs = match rayon::current_thread_index() {
            Some(_) => !fork::thread_is_inherited(),
            None => global_pool::runs(),
        };
        if runs { rayon::current_num_threads() } else { 1 }
    }
}

#[cfg(not(feature = "parallel"))]
mod on_this_thread {
    pub fn join<A, B>(a: impl FnOnce() -> A, b: impl FnOnce() -> B) -> (A, B) {
        (a(), b())
    }

    pub fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    pub fn threads() -> usize {
        1
    }
}
