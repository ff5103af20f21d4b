//! Many callers at once, from cold tables.

use ntt::{Engine, bigint};
use rayon::prelude::*;
use std::sync::Barrier;

/// Squares all ones, which gives 1, zeros, the limb -2, and ones. Lengths differ by caller, so
/// tables and scratch grow while others use them.
fn square_and_check(square: impl Fn(&[u64]) -> ntt::Result<Vec<u64>>, caller: usize) {
    let len = 200 << (caller % 9);
    let expected = (0..2 * len)
        .map(|i| if i < len { u64::from(i == 0) } else { u64::MAX - u64::from(i == len) });
    assert!(square(&vec![u64::MAX; len]).unwrap().into_iter().eq(expected), "{len} limbs");
}

#[test]
fn from_many_threads() {
    for _ in 0..5 {
        ntt::release_memory();
        let start = &Barrier::new(18);
        std::thread::scope(|scope| {
            for caller in 0..18 {
                scope.spawn(move || {
                    start.wait();
                    square_and_check(bigint::square, caller);
                });
            }
        });
    }
}

#[test]
fn from_inside_a_rayon_iterator() {
    for threads in [1, 2, 8] {
        let (engine, pool) =
            (Engine::new(), rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
        pool.install(|| {
            (0..72).into_par_iter().for_each(|caller| {
                if caller % 20 == 0 {
                    engine.release_memory();
                }
                square_and_check(|a| engine.square(a), caller);
            });
        });
    }
}

#[test]
fn what_callers_share_is_send_and_sync() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let plan = shared(ntt::Plan::<u32>::cyclic(2, 17).unwrap());
    let integer = shared(bigint::Prepared::new(&[2], 1).unwrap());
    let sequence = shared(ntt::convolution::Prepared::new(&[2], 1, 5u64).unwrap());
    let used = || (plan.root(), integer.mul(&[3]), sequence.convolve(&[3]));
    assert_eq!(
        std::thread::scope(|scope| scope.spawn(used).join().unwrap()),
        (16, Ok(vec![6]), Ok(vec![1]))
    );
}

/// Were the call to wait in rayon, its thread would take the next item and borrow again.
#[test]
fn one_thread_never_runs_the_hosts_other_work() {
    thread_local!(static BORROWED: std::cell::RefCell<()> = const { std::cell::RefCell::new(()) });
    let engine = Engine::new().with_threads(1);
    rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(|| {
        (0..48).into_par_iter().for_each(|caller| {
            BORROWED.with_borrow_mut(|()| square_and_check(|a| engine.square(a), 6 + caller % 3));
        });
    });
}

#[test]
fn any_number_of_threads_gives_the_same_product() {
    for threads in [0, 1, 2, 3, 7, usize::MAX] {
        square_and_check(|a| Engine::new().with_threads(threads).square(a), 8);
    }
}
