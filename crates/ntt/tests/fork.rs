//! A child of `fork` gets its answer.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use ntt::{Engine, Plan, bigint};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// An alarm ends a child that hangs.
fn holds_in_a_child(check: impl FnOnce() -> bool) -> bool {
    // SAFETY: the child calls only what is under test, and leaves without running destructors.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(120);
            let holds = std::panic::catch_unwind(std::panic::AssertUnwindSafe(check));
            libc::_exit(i32::from(!holds.unwrap_or(false)));
        }
        let mut status = 0;
        libc::waitpid(child, &raw mut status, 0) == child && status == 0
    }
}

#[test]
fn after_the_parent_used_the_pool() {
    let a = vec![u64::MAX - 1; 8193];
    let (product, engine) = (bigint::mul(&a, &a), Engine::new().with_threads(3));
    assert_eq!(engine.mul(&a, &a), product);
    let plan = Plan::<u32>::cyclic(1 << 20, 998_244_353).unwrap();
    let check = || {
        let mut data = vec![1; 1 << 20];
        plan.forward(&mut data).unwrap();
        data[..2] == [1 << 20, 0] && bigint::mul(&a, &a) == product && engine.mul(&a, &a) == product
    };
    assert!(check());
    assert!(holds_in_a_child(|| check() && holds_in_a_child(check)));
}

#[test]
fn while_other_threads_take_our_locks() {
    let a = vec![u64::MAX - 1; 3000];
    let (product, stop) = (bigint::mul(&a, &a), AtomicBool::new(false));
    let every_child_answered = std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                // Tables are built under a lock, so this holds one much of the time.
                while !stop.load(Relaxed) {
                    ntt::release_memory();
                    bigint::mul(&a, &a).unwrap();
                }
            });
        }
        let check = || {
            ntt::release_memory();
            bigint::mul(&a, &a) == product
        };
        let answered = (0..100).all(|_| holds_in_a_child(check));
        stop.store(true, Relaxed);
        answered
    });
    assert!(every_child_answered);
}
