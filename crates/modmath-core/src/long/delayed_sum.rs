//! Sums of products that are kept from overflowing without being reduced.

use core::num::NonZeroUsize;

use crate::correction::Correction;

/// Half of the accumulator's range is for the running sum, and half for the next run of products.
const HALF: u128 = u128::MAX / 2;

/// The constants that let a 128-bit sum of products modulo m run for any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DelayedSum {
    /// The greatest multiple of m up to `HALF`. Subtracting it leaves the residue as it was.
    shift: u128,
    /// How many products of residues are sure to add up to at most `HALF`.
    iteration_limit: NonZeroUsize,
}

impl DelayedSum {
    /// The constants for `modulus` ≥ 2, or `None` if a single product can exceed `HALF`.
    pub(crate) fn new(modulus: u64) -> Option<Self> {
        let modulus = u128::from(modulus);
        let limit = HALF / (modulus - 1).pow(2);
        Some(Self {
            shift: HALF - HALF % modulus,
            iteration_limit: NonZeroUsize::new(limit.try_into().unwrap_or(usize::MAX))?,
        })
    }

    /// A number congruent to the sum of `product(a[i], b[i])`, each of which is at most (m - 1)^2.
    #[inline]
    pub(crate) fn sum<T: Copy>(&self, a: &[T], b: &[T], product: impl Fn(T, T) -> u128) -> u128 {
        let limit = self.iteration_limit.get();
        a.chunks(limit).zip(b.chunks(limit)).fold(0, |sum, (a, b)| {
            let products = a.iter().zip(b).map(|(&a, &b)| product(a, b));
            let run = products.fold(0, u128::wrapping_add);
            // The run is at most HALF < 2 · shift. Once both are below the shift, so is the result.
            let run = run.reduce_once(self.shift);
            sum.wrapping_add(run).reduce_once(self.shift)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest m with (m - 1)^2 < 2^127.
    const LARGEST_MODULUS: u64 = HALF.isqrt() as u64 + 1;

    #[test]
    fn the_constants_are_the_greatest_that_fit() {
        for modulus in [(1 << 52) - 1, 1 << 60, (1 << 63) + 1, LARGEST_MODULUS] {
            let delayed = DelayedSum::new(modulus).unwrap();
            let (modulus, limit) = (u128::from(modulus), delayed.iteration_limit.get() as u128);
            assert_eq!(delayed.shift % modulus, 0);
            assert!(delayed.shift <= HALF && delayed.shift + modulus > HALF);
            let product = (modulus - 1).pow(2);
            assert!(limit * product <= HALF && (limit + 1) * product > HALF);
        }
        assert_eq!(DelayedSum::new(LARGEST_MODULUS + 1), None);
    }
}
