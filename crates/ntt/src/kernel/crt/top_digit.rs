//! One more digit of CRT, from an approximation to the term in place of one more residue.
//!
//! Garner's method gives `x`, the term modulo the primes' product `P`. So the term is `x + k P`, and if
//! an approximation `t` is well within `P / 2` of it, the *top digit* `k` is the whole number nearest
//! to `(t - x) / P`. It may be negative.

use crate::kernel::doubles::{from_small, nearest_whole};
use crate::kernel::prefetch_after;
use crate::runtime::InstructionSet;

/// The constants that give a term its top digit.
#[derive(Clone, Copy)]
pub(crate) struct TopDigit {
    isa: InstructionSet,
    /// `1 / P`.
    over_product: f64,
    /// The reciprocal of the last prime. The last digit times this is `x / P`, to within 2^-29.
    over_last_prime: f64,
    /// What is added to each top digit.
    offset: u64,
}

impl TopDigit {
    /// Every top digit is below this in size. A term is at most `|a| |b|`, which the approximation's
    /// bound keeps within `2^52 P / 64`.
    pub const LIMIT: u64 = 1 << 47;

    /// For one or two `primes`, from 2^29 to 2^50.
    pub fn new(isa: InstructionSet, primes: &[u64], offset: u64) -> Self {
        let product: u128 = primes.iter().map(|&prime| u128::from(prime)).product();
        let last = primes[primes.len() - 1];
        Self { isa, over_product: 1.0 / product as f64, over_last_prime: 1.0 / last as f64, offset }
    }

    /// Fills `out` with each term's top digit plus the offset, in two's complement. `last` has the last of
    /// their other digits.
    pub fn fill(self, out: &mut [u64], approximations: &[f64], last: &[u64]) {
        let Self { isa, over_product, over_last_prime, offset } = self;
        prefetch_after(approximations, approximations.len());
        isa.vectorize(
            #[inline(always)]
            move || {
                for (digit, (approximation, &last)) in
                    out.iter_mut().zip(approximations.iter().zip(last))
                {
                    let multiple =
                        approximation * over_product - from_small(last) * over_last_prime;
                    *digit = nearest_whole(multiple).0.wrapping_add(offset);
                }
            },
        );
    }
}
