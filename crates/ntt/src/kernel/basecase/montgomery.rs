//! Montgomery's product modulo an odd `m` of `n` limbs: `(a b + q m) / B^n`, for the `q < B^n` that makes that
//! division exact. `B` is 2^64.
//!
//! For `a` and `b` below `B^n` that is below `B^n + m`. So subtracting `m` when it overflows keeps it in `n` limbs.

use super::schoolbook::{Portable, Strips};
use crate::kernel::limbs::{add_assign, add_mul_array, add_word, sub_assign};
use crate::runtime::InstructionSet;
use crate::tuning::MONTGOMERY_IFMA_MIN_LIMBS;

/// The limbs of `q` that are found at a time, and then multiply `m` as one strip.
const STRIP: usize = 4;

/// An odd modulus that is no longer than the base case's limit.
#[derive(Clone, Copy)]
pub(crate) struct Montgomery<'a> {
    pub isa: InstructionSet,
    pub modulus: &'a [u64],
    /// `-1 / m`, in [`inverse_len`](Self::inverse_len) limbs.
    pub negated_inverse: &'a [u64],
}

impl Montgomery<'_> {
    /// The limbs of the inverse that a modulus of `len` limbs needs.
    pub fn inverse_len(isa: InstructionSet, len: usize) -> usize {
        if takes_whole_products(isa, len) { len } else { STRIP }
    }

    pub fn scratch_len(len: usize) -> usize {
        6 * len
    }

    /// Fills `out` with a number congruent to `a b / B^n`. All three have `n` limbs.
    #[inline]
    pub fn multiply(self, out: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (product, scratch) = scratch.split_at_mut(2 * out.len());
        super::multiply(self.isa, product, a, b);
        if takes_whole_products(self.isa, out.len()) {
            return self.reduce_by_products(out, product, scratch);
        }
        macro_rules! in_registers {
            ($($len:literal)*) => {
                match out.len() {
                    $($len => return self.isa.vectorize(
                        #[inline(always)]
                        move || self.reduce_in_registers::<$len>(out, product),
                    ),)*
                    _ => {}
                }
            };
        }
        in_registers!(1 2 3 4 5 6 7 8);
        #[cfg(target_arch = "x86_64")]
        if let (InstructionSet::Avx512(_) | InstructionSet::Avx2(_), Some(adx)) =
            (self.isa, modmath_core::isa::Adx::detect())
        {
            return self.isa.vectorize(
                #[inline(always)]
                move || self.reduce_by_strips(adx, out, product),
            );
        }
        self.reduce_by_strips(Portable, out, product)
    }

    /// Finds `q` a limb at a time, for a modulus so short that calls to strips would take most of the time.
    #[inline(always)]
    fn reduce_in_registers<const LEN: usize>(self, out: &mut [u64], product: &[u64]) {
        let limbs = |limbs: &[u64]| -> [u64; LEN] { std::array::from_fn(|i| limbs[i]) };
        let (modulus, mut sum, high) =
            (limbs(self.modulus), limbs(product), limbs(&product[LEN..]));
        for _ in 0..LEN {
            // This clears the lowest limb, which is then dropped.
            let q = sum[0].wrapping_mul(self.negated_inverse[0]);
            let top = add_mul_array(&mut sum, modulus, q);
            sum = std::array::from_fn(|i| if i + 1 < LEN { sum[i + 1] } else { top });
        }
        let mask = u64::from(add_assign(&mut sum, &high)).wrapping_neg();
        sub_assign(&mut sum, &modulus.map(|limb| limb & mask));
        out[..LEN].copy_from_slice(&sum);
    }

    /// Finds `q` a strip at a time, and adds its product by `m` to the low half of `product`. Each strip clears that many
    /// limbs at the bottom, and extends the sum by as many at the top.
    #[inline(always)]
    fn reduce_by_strips(self, strips: impl Strips, out: &mut [u64], product: &mut [u64]) {
        let (len, inverse) = (out.len(), &self.negated_inverse[..STRIP]);
        out.copy_from_slice(&product[len..]);
        for start in (0..len).step_by(STRIP) {
            let (width, mut low) = (STRIP.min(len - start), [0; STRIP]);
            unrolled!(i in [0 1 2 3] < STRIP, { low[i] = if i < width { product[start + i] } else { 0 } });
            let q = low_product(low, inverse);
            strips.mul_strip::<true>(
                &mut product[start..][..len + width],
                self.modulus,
                &q[..width],
            );
        }
        if add_assign(out, &product[len..]) {
            sub_assign(out, self.modulus);
        }
    }

    /// Finds `q` by one product, and `q m` by another.
    fn reduce_by_products(self, out: &mut [u64], product: &[u64], scratch: &mut [u64]) {
        let ((low, high), len) = (product.split_at(out.len()), out.len());
        let (q, multiple) = scratch.split_at_mut(2 * len);
        super::multiply(self.isa, q, low, self.negated_inverse);
        super::multiply(self.isa, multiple, &q[..len], self.modulus);
        // The low halves add up to `B^n`, unless both are zero. The high half of `q m` is below `m`.
        out.copy_from_slice(&multiple[len..]);
        add_word(out, low.iter().any(|&limb| limb != 0).into());
        if add_assign(out, high) {
            sub_assign(out, self.modulus);
        }
    }
}

/// IFMA has no strips, but its whole products are so fast that two of them beat strips of limbs.
#[inline]
fn takes_whole_products(isa: InstructionSet, len: usize) -> bool {
    isa.has_ifma() && len >= MONTGOMERY_IFMA_MIN_LIMBS
}

/// `a b` modulo `B^STRIP`.
#[inline(always)]
fn low_product(a: [u64; STRIP], b: &[u64]) -> [u64; STRIP] {
    let mut low = [0; STRIP];
    for i in 0..STRIP {
        let mut carry = 0;
        for j in 0..STRIP - i {
            let wide = u128::from(a[i]) * u128::from(b[j]) + u128::from(low[i + j]) + carry;
            (low[i + j], carry) = (wide as u64, wide >> 64);
        }
    }
    low
}
