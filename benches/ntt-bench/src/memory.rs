//! How much memory a case takes, and how much there is.

use ntt::internal::{is_smooth, process_cap};
use sysinfo::System;

use crate::case::{Case, Work, Wrap};

/// The program itself, and the twiddle tables of a long transform.
const BASE_BYTES: u64 = 64 << 20;

/// The bytes that cases may take: what the system has free, within any cgroup's limit or `ulimit`.
pub fn room() -> u64 {
    let mut system = System::new();
    system.refresh_memory();
    let free = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    // The page cache counts towards a cgroup's use, but gives way.
    let cgroup =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let limits = [free, cgroup, process_cap()].into_iter().flatten();
    limits.fold(isize::MAX as u64, u64::min).saturating_sub(BASE_BYTES)
}

/// An estimate, from above, of the bytes that timing and checking a case take.
pub fn needed(case: &Case) -> u64 {
    let (data, word) = (case.data_bytes_per_term() as u64, case.word_bytes() as u64);
    let more = match case.variant.work {
        // Every check needs a copy of the input.
        Work::Transform if case.len.is_power_of_two() => data,
        // Each row of a mixed-radix transform has its own four tables, and natural order takes a copy.
        Work::Transform if is_smooth(case.len) => data.saturating_add(5 * word),
        // Bluestein's method holds two sets of transforms, of up to four primes and four times the length.
        Work::Transform => data.saturating_add(8 * word + 2 * 4 * 4 * 8),
        // A wrapped convolution is checked against a linear one.
        Work::Convolution if case.variant.wrap != Wrap::Linear => 2 * word + 4 * 5 * 8,
        // Five matrices, each padded to at most twice the result's length.
        Work::Convolution => 4 * 5 * 8,
        Work::Product => {
            let strategy =
                case.variant.engine().and_then(|engine| engine.mul_strategy(case.len, case.len));
            strategy.map_or(4 * 5 * 8, |strategy| {
                strategy.method_scratch_bytes().div_ceil(case.len) as u64
            })
        }
    };
    data.saturating_add(more).saturating_mul(case.len as u64)
}
