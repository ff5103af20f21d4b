//! Convolution over the signed integers.

use super::{ordered, pairs, result_len};
use crate::backend::Proof;
use crate::kernel::{Digits, Kernel};
use crate::product::{Product, Request, Sink, Source, import_mapped, primes};
use crate::{Engine, Error, Result, memory};

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

impl Engine {
    /// [`convolution::exact`](super::exact()) on this engine.
    pub fn exact(&self, a: &[i64], b: &[i64]) -> Result<Vec<i128>> {
        let proof = *self.proof()?;
        let mut out = memory::zeroed(result_len(a.len(), b.len())?)?;
        if self.prefers_naive(a.len(), b.len()) {
            for (index, term) in out.iter_mut().enumerate() {
                *term = naive_term(a, b, index).ok_or(Error::TermOverflow { index })?;
            }
            return Ok(out);
        }
        let (long, short, second) = ordered(a, b);
        let largest =
            |terms: &[i64]| terms.iter().map(|term| term.unsigned_abs()).max().unwrap_or(0);
        // Terms of either sign take twice the room.
        let primes = primes::fewest(
            self.multiplier,
            [largest(long), largest(short), 2 * short.len() as u64],
        );
        let mut product =
            Product::plan(self, primes, Request::whole([long.len(), short.len()], second, false))?;
        product.build_tables(self)?;
        let sink = Symmetric { primes, first_overflow: AtomicUsize::new(usize::MAX) };
        product.run(self, [&Signed(long, proof), &Signed(short, proof)], &sink, &mut out)?;
        match sink.first_overflow.into_inner() {
            usize::MAX => Ok(out),
            index => Err(Error::TermOverflow { index }),
        }
    }
}

/// The low and high halves of the products are summed apart, so no partial sum overflows.
fn naive_term(a: &[i64], b: &[i64], index: usize) -> Option<i128> {
    let (low, high) = pairs(a, b, index).fold((0i128, 0i128), |(low, high), (x, y)| {
        let product = i128::from(x) * i128::from(y);
        (low + i128::from(product as u64), high + (product >> 64))
    });
    let high = i64::try_from(high + (low >> 64)).ok()?;
    Some(i128::from(high) << 64 | i128::from(low as u64))
}

struct Signed<'a>(&'a [i64], Proof);

impl Source<u64> for Signed<'_> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn load(&self, start: usize, data: &mut [u64], kernel: &dyn Kernel<u64>, prime: u64) {
        // A multiple of the prime from 2^63 up lifts any negative term into a word.
        let lift = prime << prime.leading_zeros();
        import_mapped(self.1, data, &self.0[start..], kernel, |term| {
            if term < 0 { lift.wrapping_add_signed(term) } else { term as u64 }
        });
    }

    fn layout(&self) -> (*const u8, usize) {
        (self.0.as_ptr().cast(), 64)
    }
}

/// Reads a residue modulo the product `P` of the primes as the integer nearest zero.
struct Symmetric {
    primes: &'static [u64],
    first_overflow: AtomicUsize,
}

impl Symmetric {
    #[inline]
    fn value(&self, terms: Digits<u64>, i: usize) -> Option<i128> {
        let digits =
            || self.primes.iter().enumerate().rev().map(|(k, &prime)| (terms[k][i], prime));
        // Each digit of `(P - 1) / 2` is half its prime, rounded down.
        let negative = digits()
            .find(|&(digit, prime)| digit != prime / 2)
            .is_some_and(|(digit, prime)| digit > prime / 2);
        // Complementing the digits of a negative `x` gives `-x - 1`, which is its bitwise
        // complement.
        let magnitude = digits().try_fold(0u128, |high, (digit, prime)| {
            high.checked_mul(prime.into())?
                .checked_add(if negative { prime - 1 - digit } else { digit }.into())
        });
        let magnitude = i128::try_from(magnitude?).ok()?;
        Some(if negative { !magnitude } else { magnitude })
    }
}

impl Sink<u64> for Symmetric {
    type Item = i128;

    fn write(&self, out: &mut [i128], terms: Digits<u64>, first: usize, _carry: u128) -> u128 {
        for (i, item) in out.iter_mut().enumerate() {
            let Some(value) = self.value(terms, i) else {
                self.first_overflow.fetch_min(first + i, Relaxed);
                break;
            };
            *item = value;
        }
        0
    }
}
