//! From mixed-radix terms to limbs without IFMA, in three steps that the compiler vectorizes.
//!
//! For primes `p0 = c0 R + 1` and `p1 = c1 R + 1` with `R = 2^36`, a term takes only small products:
//!
//! ```text
//! v0 + p0 v1 + p0 p1 v2  =  (v0 + v1 + v2)  +  (c0 v1 + (c0 + c1) v2) R  +  c0 c1 v2 R^2
//! ```

use crate::kernel::limbs::digit_mask;
use bytemuck::{cast_slice, cast_slice_mut};

/// The terms that fill whole limbs at any digit width.
pub(super) const GROUP: usize = 64;
const RADIX_BITS: u32 = 36;

/// `c0` and `c1`, if the primes have that form and are below 2^49.
pub(super) fn cofactors(primes: [u64; 2]) -> Option<[u32; 2]> {
    let suits = |prime: &u64| prime & digit_mask(RADIX_BITS) == 1 && prime >> 49 == 0;
    primes.iter().all(suits).then(|| primes.map(|prime| (prime >> RADIX_BITS) as u32))
}

/// Each term cut into three pieces, from index 2 on. Before them is the carry, as the upper digits of a term.
pub(super) struct Columns {
    bottom: [u64; GROUP + 2],
    middle: [u64; GROUP + 2],
    top: [u64; GROUP + 2],
}

impl Columns {
    pub const EMPTY: Self =
        Self { bottom: [0; GROUP + 2], middle: [0; GROUP + 2], top: [0; GROUP + 2] };

    /// Fills `bits >= 56` limbs, and returns the carry out. Gives up if a carry would have to ripple
    /// on, as it does for few operands.
    #[inline(always)]
    pub fn add_up(
        &mut self,
        limbs: &mut [u64],
        terms: [&[u64; GROUP]; 3],
        cofactors: [u32; 2],
        bits: u32,
        carry: u128,
    ) -> Option<u128> {
        (self.middle[1], self.top[1]) = (carry as u64 & digit_mask(bits), (carry >> bits) as u64);
        let [v0, v1, v2] = terms;
        for i in 0..GROUP {
            [self.bottom[i + 2], self.middle[i + 2], self.top[i + 2]] =
                evaluate([v0[i], v1[i], v2[i]], cofactors, bits);
        }
        let ripples = if bits == 64 {
            self.sum(&mut limbs[..GROUP], bits)
        } else {
            let mut digits = [0; GROUP + 1];
            let ripples = self.sum(&mut digits[..GROUP], bits);
            pack(limbs, &digits, bits);
            ripples
        };
        let low = u128::from(self.middle[GROUP + 1]) + u128::from(self.spill(GROUP + 1, bits));
        (!ripples).then(|| low + (u128::from(self.top[GROUP + 1]) << bits))
    }

    /// Returns whether a digit overflows.
    #[inline(always)]
    fn sum(&self, digits: &mut [u64], bits: u32) -> bool {
        let mut overflows = 0;
        for (i, digit) in digits.iter_mut().enumerate() {
            let own = self.bottom[i + 2].wrapping_add(self.middle[i + 1]) & digit_mask(bits);
            *digit = own.wrapping_add(self.spill(i + 1, bits));
            // A spill is small, so only an overflow clears the top bit.
            overflows |= own & !*digit;
        }
        overflows >> (bits - 1) != 0
    }

    /// What a position owes the next: below 2^36.
    #[inline(always)]
    fn spill(&self, i: usize, bits: u32) -> u64 {
        let (x, y) = (self.bottom[i], self.middle[i - 1]);
        self.top[i - 1]
            + if bits == 64 {
                (x & y | (x | y) & !x.wrapping_add(y)) >> 63
            } else {
                (x + y) >> bits
            }
    }
}

/// A term's three digits of `bits`.
#[inline(always)]
fn evaluate([v0, v1, v2]: [u64; 3], [c0, c1]: [u32; 2], bits: u32) -> [u64; 3] {
    let (radix_mask, both) = (digit_mask(RADIX_BITS), u64::from(c0 * c1));
    let units = v0 + v1 + v2;
    // Below `3 · 2^13 · 2^49`.
    let radices = u64::from(c0) * v1 + u64::from(c0 + c1) * v2 + (units >> RADIX_BITS);
    // The multiple of `R^2` is `low + 2^32 high`.
    let (low, high) = (both * (v2 & digit_mask(32)) + (radices >> RADIX_BITS), both * (v2 >> 32));
    let squares = low.wrapping_add(high << 32);
    [
        (units & radix_mask | radices << RADIX_BITS) & digit_mask(bits),
        ((radices & radix_mask) >> (bits - RADIX_BITS) | squares << (2 * RADIX_BITS - bits))
            & digit_mask(bits),
        (high + (low >> 32)) >> (2 * bits - 2 * RADIX_BITS - 32),
    ]
}

/// Eight digits are `bits` bytes. Their word `i` starts `i (64 - bits)` bits into digit `i`.
#[inline(always)]
fn pack(limbs: &mut [u64], digits: &[u64; GROUP + 1], bits: u32) {
    let (bytes, spare) = (cast_slice_mut::<u64, u8>(limbs), u64::from(64 - bits));
    for block in 0..8 {
        let mut words = [0u64; 8];
        for (i, word) in words.iter_mut().enumerate() {
            let (skipped, digits) = (i as u64 * spare, &digits[8 * block + i..]);
            *word = digits[0] >> skipped | digits[1] << (u64::from(bits) - skipped);
        }
        // What is written past a block, the next one replaces.
        let len = if block < 7 { 64 } else { 56 };
        bytes[block * bits as usize..][..len].copy_from_slice(&cast_slice(&words)[..len]);
    }
    limbs[bits as usize - 1] = digits[63] << spare | digits[62] >> (u64::from(bits) - spare);
}
