//! What calls take from the process: threads, allocations and address space. Each test measures a
//! child process of its own, so that no other disturbs it.
#![cfg(target_os = "linux")]

use ntt::{Engine, Error, Multiplier, Plan, bigint, convolution};
use std::process::Command;

/// Runs the calling test again in a child, and tells whether this is that child.
fn in_child(test: &str) -> bool {
    if std::env::var_os("NTT_TEST_CHILD").is_some() {
        return true;
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    // Or else glibc would serve requests from address space that it holds already.
    child.args([test, "--exact", "--nocapture"]).env("NTT_TEST_CHILD", "1");
    child.env("MALLOC_ARENA_MAX", "1").env("MALLOC_MMAP_THRESHOLD_", "16384");
    let output = child.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && printed.contains("1 passed"),
        "{}: {printed}",
        output.status
    );
    false
}

/// A number from `/proc/self/status`.
fn status(field: &str) -> u64 {
    let text = std::fs::read_to_string("/proc/self/status").unwrap();
    text.lines()
        .find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse().ok())
        .unwrap()
}

#[test]
fn only_large_work_starts_threads() {
    if in_child("only_large_work_starts_threads") {
        let before = status("Threads:");
        let small = bigint::square(&[u64::MAX; 2_000]).unwrap();
        bigint::from_str_radix(&bigint::to_str_radix(&small[..1_000], 10).unwrap(), 10).unwrap();
        convolution::wrapping(&small, &small).unwrap();
        Plan::cyclic(2_048, 12_289).unwrap().forward(&mut [1u32; 2_048]).unwrap();
        assert_eq!(status("Threads:"), before);

        bigint::to_str_radix(&bigint::square(&vec![u64::MAX; 50_000]).unwrap(), 10).unwrap();
        assert_eq!(status("Threads:") > before, cfg!(feature = "parallel"));
    }
}

#[test]
fn a_prepared_operand_takes_threads_by_the_work_at_hand() {
    if in_child("a_prepared_operand_takes_threads_by_the_work_at_hand") {
        let (before, prepared) =
            (status("Threads:"), bigint::Prepared::new(&[1; 200], 4_000).unwrap());
        assert_eq!(prepared.mul(&[1; 300]).unwrap()[250], 200);
        assert_eq!(status("Threads:"), before);
        assert_eq!(prepared.mul(&vec![1; 100_000]).unwrap()[50_000], 200);
        assert_eq!(status("Threads:") > before, cfg!(feature = "parallel"));
    }
}

#[test]
fn a_global_pool_that_failed_to_start_is_done_without() {
    if in_child("a_global_pool_that_failed_to_start_is_done_without") {
        let refuse = |_| Err(std::io::Error::other("no threads"));
        assert!(rayon::ThreadPoolBuilder::new().spawn_handler(refuse).build_global().is_err());
        assert_eq!(bigint::square(&vec![1; 20_000]).unwrap()[19_999], 20_000);
    }
}

#[test]
fn small_products_do_not_allocate() {
    let (operand, mut out) = ([u64::MAX; 1_000], [0; 1_031]);
    let counted = allocation_counter::measure(|| {
        for (a, b) in (0..32).flat_map(|short| [(short, short), (short, 1_000)]) {
            bigint::mul_into(&mut out[..a + b], &operand[..a], &operand[..b]).unwrap();
        }
    });
    // Reading `NTT_BACKEND` copies its value, once.
    assert!(counted.count_total <= u64::from(std::env::var_os("NTT_BACKEND").is_some()));
}

#[test]
fn scratch_is_as_told_and_can_be_released() {
    let (a, b, mut out) = (vec![3; 7_000], vec![5; 6_000], vec![0; 13_000]);
    for limit in [usize::MAX, 100_000] {
        let engine = Engine::new().with_memory_limit(limit);
        let told = engine.mul_strategy(a.len(), b.len()).unwrap().scratch_bytes() as i64;
        let kept = allocation_counter::measure(|| engine.mul_into(&mut out, &a, &b).unwrap());
        let released = allocation_counter::measure(|| engine.release_memory());
        // The rest is twiddle tables, which take 96 bytes for every two vectors of the transform.
        let tables = 48 << 14;
        assert!((told..told + tables).contains(&(kept.bytes_max as i64)), "{told}: {kept:?}");
        assert!(kept.bytes_current + released.bytes_current <= 0, "{kept:?}, {released:?}");
    }
}

/// The bytes that `engine` still holds after `work` on it.
fn kept_after(engine: &Engine, work: impl FnOnce(&Engine)) -> i64 {
    work(engine);
    -allocation_counter::measure(|| engine.release_memory()).bytes_current
}

#[test]
fn kept_memory_stays_within_its_setting_after_every_kind_of_call() {
    let a = vec![u64::MAX; 60_000];
    let calls: [&dyn Fn(&Engine); 5] = [
        &|engine| drop(engine.mul(&a, &a[1..]).unwrap()),
        &|engine| drop(engine.square(&a[..900]).unwrap()),
        &|engine| drop(engine.to_str_radix(&a[..9_000], 10).unwrap()),
        &|engine| drop(engine.prepare_mul(&a[..9_000], 9_000).unwrap()),
        &|engine| {
            let plan = engine.cyclic_plan(3 << 16, 2_013_265_921u32, None).unwrap();
            plan.forward(&mut vec![1; 3 << 16]).unwrap();
        },
    ];
    for (index, call) in calls.into_iter().enumerate() {
        let engine = Engine::new().with_threads(1);
        let usual = kept_after(&engine, call);
        assert!(usual > 0, "call {index}");
        assert_eq!(kept_after(&engine.clone().with_kept_memory(0), call), 0, "call {index}");
        assert!(kept_after(&engine.clone().with_kept_memory(usual as usize / 2), call) < usual);
        assert_eq!(kept_after(&engine.with_kept_memory(usize::MAX), call), usual, "call {index}");
    }
}

#[test]
fn a_capped_process_gets_its_memory_back_unless_it_asks_to_keep_it() {
    if in_child("a_capped_process_gets_its_memory_back_unless_it_asks_to_keep_it") {
        let (a, engine) = (vec![u64::MAX; 200_000], Engine::new().with_threads(1));
        let multiply = |engine: &Engine| drop(engine.mul(&a, &a[1..]).unwrap());
        for cap in [rlimit::Resource::AS, rlimit::Resource::DATA] {
            let (soft, hard) = cap.get().unwrap();
            assert!(kept_after(&engine, multiply) > 8 << 20);
            cap.set(hard.min(1 << 40), hard).unwrap();
            assert!(kept_after(&engine, multiply) < (1 << 20) + (1 << 16));
            assert!(kept_after(&engine.clone().with_kept_memory(1 << 30), multiply) > 8 << 20);
            cap.set(soft, hard).unwrap();
        }
    }
}

#[test]
fn large_idle_scratch_is_offered_to_the_kernel_and_works_again() {
    if in_child("large_idle_scratch_is_offered_to_the_kernel_and_works_again") {
        let lazily_freed_kib = || -> u64 {
            let maps = std::fs::read_to_string("/proc/self/smaps_rollup").unwrap();
            let line = maps.lines().find_map(|line| line.strip_prefix("LazyFree:")).unwrap();
            line.split_whitespace().next().unwrap().parse().unwrap()
        };
        let (a, engine) = (vec![u64::MAX; 500_000], Engine::new().with_threads(1));
        let product = engine.clone().with_kept_memory(1 << 30).mul(&a, &a[1..]).unwrap();
        assert_eq!(lazily_freed_kib(), 0);
        for _ in 0..2 {
            assert!(engine.mul(&a, &a[1..]).unwrap() == product);
            assert!(lazily_freed_kib() > 8 << 10);
        }
    }
}

type Job<'a> = Box<dyn Fn() -> ntt::Result<u64> + 'a>;

fn checksum<T: Copy + Into<i128>>(items: impl AsRef<[T]>) -> u64 {
    items.as_ref().iter().fold(0, |sum, &item| sum.rotate_left(7) ^ item.into() as u64)
}

#[test]
fn every_entry_point_survives_an_address_space_cap() {
    if !in_child("every_entry_point_survives_an_address_space_cap") {
        return;
    }
    let limbs: Vec<u64> = (1..=20_000u64).map(|i| i.wrapping_mul(0x9E37_79B9_7F4A_7C15)).collect();
    let (a, b, signed, text) = (&limbs[..], &limbs[3_000..], vec![-5; 20_000], "7".repeat(300_000));
    let log_table = Engine::new().with_multiplier(Multiplier::LogTable);
    let jobs: [Job; 20] = [
        Box::new(|| bigint::mul(a, b).map(checksum)),
        Box::new(|| bigint::square(b).map(checksum)),
        Box::new(|| log_table.mul(&a[..500], b).map(checksum)),
        Box::new(|| bigint::Prepared::new(a, b.len())?.mul(b).map(checksum)),
        Box::new(|| bigint::mul_decimal(&text, &text[9..]).map(checksum::<u8>)),
        Box::new(|| bigint::from_str_radix(&text, 10).map(checksum)),
        Box::new(|| bigint::to_str_radix(a, 10).map(checksum::<u8>)),
        Box::new(|| bigint::to_str_radix(a, 2).map(checksum::<u8>)),
        Box::new(|| Ok(checksum(bigint::div_rem(a, &b[9_000..])?.1))),
        Box::new(|| bigint::Divisor::new(&a[..3_000])?.pow_mod(b, &[5]).map(checksum)),
        Box::new(|| Ok(checksum(bigint::sqrt_rem(a)?.1))),
        Box::new(|| bigint::pow(&[6], 500_000).map(checksum)),
        Box::new(|| bigint::mul_mod_mersenne(a, b, 1 << 20).map(checksum)),
        Box::new(|| bigint::product(&[a, b, &[3]]).map(checksum)),
        Box::new(|| convolution::modular(a, b, 998_244_353).map(checksum)),
        Box::new(|| convolution::negacyclic(a, a, 1_000_000_007).map(checksum)),
        Box::new(|| convolution::wrapping(a, b).map(checksum)),
        Box::new(|| convolution::exact(&signed, &signed[1..]).map(checksum)),
        Box::new(|| convolution::Prepared::new(a, b.len(), u64::MAX)?.convolve(b).map(checksum)),
        Box::new(|| Plan::<u64>::negacyclic(1 << 16, 998_244_353).map(|plan| plan.root())),
    ];
    let (_, uncapped) = rlimit::Resource::AS.get().unwrap();
    let mut results = vec![Vec::with_capacity(100); jobs.len()];
    for room in (0..100).map(|step| step * step * 2_000) {
        for (job, results) in jobs.iter().zip(&mut results) {
            ntt::release_memory();
            log_table.release_memory();
            rlimit::Resource::AS.set(status("VmSize:") * 1024 + room, uncapped).unwrap();
            results.push(job());
            rlimit::Resource::AS.set(uncapped, uncapped).unwrap();
        }
    }
    for (index, (job, results)) in jobs.iter().zip(&results).enumerate() {
        let expected = job();
        assert!(expected.is_ok() && results.last() == Some(&expected), "job {index}");
        let refused = results.iter().filter(|result| **result != expected);
        assert!(
            refused.clone().all(|result| matches!(result, Err(Error::OutOfMemory { .. }))),
            "job {index}"
        );
        assert!(refused.count() > 0, "job {index} never ran out");
    }
}
