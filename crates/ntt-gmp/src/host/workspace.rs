//! What a thread keeps from one call to the next.

use super::frame::{Canary, Stack};
use super::heap::{self, Heap, MAX_IDLE_BYTES};
use super::interrupts::uninterrupted;
use super::threads;
use crate::routines::{Declined, Outcome};
use crate::settings::SETTINGS;
use ntt::Engine;
use std::cell::{Cell, UnsafeCell};
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::atomic::{AtomicU32, AtomicUsize};

/// The key of each thread's workspace. Rust's thread-local variables will not do, as the dynamic
/// linker may call `malloc` on any access to one.
static KEY: AtomicU32 = AtomicU32::new(NO_KEY);
const NO_KEY: u32 = u32::MAX;

const NO_CALL: usize = 0;

/// It lives in a mapping of its own until its thread ends, and no other thread sees it.
pub struct Workspace {
    /// The address of the canary of the call that has not yet returned, or `NO_CALL`.
    call: AtomicUsize,
    stack: Stack,
    heap: Heap,
    /// Whether Rust's allocations on this thread come from `heap`.
    uses_heap: Cell<bool>,
    /// The heap's idle bytes when they were last compared with the limit on kept memory.
    approved_idle_bytes: Cell<usize>,
    /// For calls on one thread. All its memory is in `heap`, and goes with that.
    engine: UnsafeCell<Option<ManuallyDrop<Engine>>>,
    /// For calls on several threads. Its memory is from `malloc`.
    pool_engine: Cell<Option<Engine>>,
}

impl Workspace {
    #[inline]
    pub fn of_this_thread() -> Outcome<&'static Self> {
        Self::existing().or_else(|| uninterrupted(Self::create)).ok_or(Declined::Failed)
    }

    /// Runs `routine` on this thread alone, where a jump may abandon it.
    #[inline]
    pub fn run_alone<T>(&self, routine: impl FnOnce(&Engine) -> Outcome<T>) -> Outcome<T> {
        self.run(|| {
            self.uses_heap.set(true);
            // SAFETY: `run` lets only one call at a time get here, or to `discard`.
            let engine = unsafe { &mut *self.engine.get() };
            let result = routine(match engine {
                Some(engine) => engine,
                None => engine.insert(ManuallyDrop::new(new_engine()?)),
            });
            self.trim_heap();
            result
        })
    }

    /// Runs `routine` on the pool. Signals must be blocked.
    pub fn run_on_threads<T>(&self, routine: impl FnOnce(&Engine) -> Outcome<T>) -> Outcome<T> {
        self.run(|| {
            let engine = self.pool_engine.take().map_or_else(new_engine, Ok)?;
            let engine = engine.with_threads(threads::affordable());
            let result = routine(&engine);
            if !matches!(result, Err(Declined::Failed)) {
                self.pool_engine.set(Some(engine));
            }
            result
        })
    }

    /// The heap that this thread's allocations now come from, or `None` for `malloc`.
    #[inline]
    pub fn current_heap() -> Option<&'static Heap> {
        Self::existing().filter(|own| own.uses_heap.get()).map(|own| &own.heap)
    }

    /// Runs `work` as the thread's one call. If it interrupts another, it is left to GMP.
    #[inline]
    fn run<T>(&self, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let mut canary = Canary::BLANK;
        let (earlier, current) = (self.call.load(Acquire), canary.place());
        let is_free = earlier == NO_CALL || self.stack.is_abandoned(earlier, current);
        // In one instruction, as a signal handler may make a call between any two.
        if !is_free || self.call.compare_exchange(earlier, current, AcqRel, Acquire).is_err() {
            return Err(Declined::Unsuited);
        }
        if earlier != NO_CALL {
            self.discard();
        }
        let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Declined::Failed));
        self.uses_heap.set(false);
        // GMP does the call instead, and will need the memory.
        if matches!(result, Err(Declined::Failed)) {
            self.discard();
        }
        self.call.store(NO_CALL, Release);
        result
    }

    /// Forgets the engine for one thread, which may hold a lock for ever, and frees its memory.
    #[cold]
    fn discard(&self) {
        self.uses_heap.set(false);
        // SAFETY: no call is using the engine, and it alone outlives a call with blocks of the heap.
        unsafe {
            self.engine.get().write(None);
            self.heap.clear();
        }
    }

    /// The engine limits what it keeps itself, but what it frees stays idle in the heap.
    #[inline]
    fn trim_heap(&self) {
        if self.heap.idle_bytes() != self.approved_idle_bytes.get() {
            let limit =
                kept_shares().map_or_else(ntt::internal::default_kept_bytes, |shares| shares.idle);
            if self.heap.idle_bytes() > limit {
                self.heap.free_idle();
            }
            self.approved_idle_bytes.set(self.heap.idle_bytes());
        }
    }

    #[inline]
    fn existing() -> Option<&'static Self> {
        let key = Some(KEY.load(Acquire)).filter(|&key| key != NO_KEY)?;
        // SAFETY: the key's value is null or this thread's workspace, which outlives any call.
        unsafe { libc::pthread_getspecific(key).cast::<Self>().as_ref() }
    }

    #[cold]
    fn create() -> Option<&'static Self> {
        let (key, start) = (Self::key()?, heap::map(size_of::<Self>())?.cast::<Self>());
        // SAFETY: the mapping is large enough, and aligned to a page. `destroy` is its last user.
        unsafe {
            start.write(Self {
                call: AtomicUsize::new(NO_CALL),
                stack: Stack::of_this_thread(),
                heap: Heap::new(),
                uses_heap: Cell::new(false),
                approved_idle_bytes: Cell::new(0),
                engine: UnsafeCell::new(None),
                pool_engine: Cell::new(None),
            });
            if libc::pthread_setspecific(key, start.cast()) != 0 {
                Self::destroy(start.cast());
            }
        }
        Self::existing()
    }

    /// Made without a lock, which a fork could leave held.
    fn key() -> Option<libc::pthread_key_t> {
        let mut key = NO_KEY;
        // SAFETY: `destroy` stays mapped, and a key that lost the race has no values.
        unsafe {
            if KEY.load(Acquire) == NO_KEY
                && libc::pthread_key_create(&mut key, Some(Self::destroy)) == 0
                && KEY.compare_exchange(NO_KEY, key, AcqRel, Acquire).is_err()
            {
                libc::pthread_key_delete(key);
            }
        }
        Some(KEY.load(Acquire)).filter(|&key| key != NO_KEY)
    }

    /// # Safety
    ///
    /// `workspace` is from `create`, and is no longer the key's value, as when its thread ends.
    unsafe extern "C" fn destroy(workspace: *mut c_void) {
        // SAFETY: nothing else can reach the workspace, and it is not used once it is unmapped.
        uninterrupted(move || unsafe {
            (*workspace.cast::<Self>()).discard();
            workspace.cast::<Self>().drop_in_place();
            libc::munmap(workspace, size_of::<Self>());
        });
    }
}

/// How a thread divides the bytes that `NTT_GMP_KEEP` allows it.
struct KeptShares {
    idle: usize,
    each_engine: usize,
}

fn kept_shares() -> Option<KeptShares> {
    let (bytes, engines) = (SETTINGS.kept_bytes?, if SETTINGS.threads == 1 { 1 } else { 2 });
    let idle = MAX_IDLE_BYTES.min(bytes / 8);
    Some(KeptShares { idle, each_engine: (bytes - idle) / engines })
}

#[cold]
fn new_engine() -> Outcome<Engine> {
    ntt::internal::check_headroom()?;
    let engine = Engine::new().with_threads(1);
    Ok(match kept_shares() {
        Some(shares) => engine.with_kept_memory(shares.each_engine),
        None => engine,
    })
}
