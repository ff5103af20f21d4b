//! The sieve of Eratosthenes.

use crate::Result;
use crate::runtime::{Context, memory};

/// The odd primes up to `limit`, in rising order. It takes `limit / 16` bytes.
pub(super) fn odd_primes(cx: Context, limit: u64) -> Result<impl Iterator<Item = u64>> {
    // Bit `i` is set if `2 i + 1` is not prime.
    let bits = limit.div_ceil(2);
    let mut marks = memory::zeroed::<u64>(usize::try_from(bits / 64 + 1).unwrap_or(usize::MAX))?;
    marks[0] = 1;
    for odd in (3..=limit.isqrt()).step_by(2) {
        if marks[(odd / 128) as usize] >> (odd / 2 % 64) & 1 == 0 {
            for bit in (odd * odd / 2..bits).step_by(odd as usize) {
                marks[(bit / 64) as usize] |= 1 << (bit % 64);
            }
            cx.check()?;
        }
    }
    let unmarked = marks.into_iter().zip(0u64..).flat_map(|(marks, index)| {
        let nonzero = |bits: u64| Some(bits).filter(|&bits| bits != 0);
        std::iter::successors(nonzero(!marks), move |bits| nonzero(bits & (bits - 1)))
            .map(move |bits| 128 * index + 2 * u64::from(bits.trailing_zeros()) + 1)
    });
    Ok(unmarked.take_while(move |&prime| prime <= limit))
}
