//! The two numbers that Euclid's algorithm reduces, and the steps on them that take linear time or one division.

use super::steps::{Row, Steps, limbs};
use crate::Result;
use crate::bigint::div::divide;
use crate::bigint::mul::rows_times_matrix;
use crate::kernel::limbs::lehmer::{steps_of_tops, take_steps};
use crate::kernel::limbs::{add_assign, compare, complement, sub_assign, trimmed};
use crate::runtime::Context;

/// Two numbers of one length, which shrink where they lie. The limbs that they give up are zero.
pub(super) struct Pair<'a> {
    numbers: [&'a mut [u64]; 2],
}

impl<'a> Pair<'a> {
    pub fn new(a: &'a mut [u64], b: &'a mut [u64]) -> Self {
        let mut pair = Self { numbers: [a, b] };
        pair.trim();
        pair
    }

    /// The length of the larger number.
    pub fn len(&self) -> usize {
        self.numbers[0].len()
    }

    /// The length of the smaller number.
    pub fn short_len(&self) -> usize {
        trimmed(self.numbers[0]).len().min(trimmed(self.numbers[1]).len())
    }

    pub fn is_tied(&self) -> bool {
        self.numbers[0].iter().eq(self.numbers[1].iter())
    }

    /// The limbs from `start` up. Once those are reduced, [`follow_top`](Self::follow_top) must come next.
    pub fn top(&mut self, start: usize) -> Pair<'_> {
        Pair { numbers: self.numbers.each_mut().map(|number| &mut number[start..]) }
    }

    #[inline]
    fn trim(&mut self) {
        while self.numbers.iter().all(|number| number.last() == Some(&0)) {
            self.numbers.iter_mut().for_each(|number| _ = number.split_off_last_mut());
        }
    }

    /// Takes the steps that the top 128 bits tell, if there are any. They leave both numbers at least 2^-64
    /// times the power of two above the larger, so neither becomes zero. Neither is zero before.
    #[inline]
    pub fn lehmer_steps(&mut self, cx: Context) -> Option<Steps> {
        let [a, b] = self.numbers.each_mut().map(|number| &mut **number);
        let m = cx.isa.vectorize(
            #[inline(always)]
            move || {
                let shift = (a[a.len() - 1] | b[b.len() - 1]).leading_zeros();
                steps_of_tops(top_bits(a, shift), top_bits(b, shift)).inspect(
                    #[inline(always)]
                    |&m| take_steps(a, b, m),
                )
            },
        )?;
        self.trim();
        Some(Steps::Words(m))
    }

    /// Which number is the larger: 0 for `a`, and 1 for `b`.
    pub fn larger(&self) -> usize {
        usize::from(compare(self.numbers[0], self.numbers[1]).is_lt())
    }

    /// Replaces number `reduced` by its remainder modulo the other, which is not zero and not larger. Does
    /// nothing, and returns `None`, if that would leave it shorter than `min_len` limbs.
    pub fn division(
        &mut self,
        cx: Context,
        reduced: usize,
        min_len: usize,
    ) -> Result<Option<Steps>> {
        let (quotient, remainder) =
            divide(cx, trimmed(self.numbers[reduced]), trimmed(self.numbers[1 - reduced]))?;
        if remainder.len() < min_len {
            return Ok(None);
        }
        let (low, high) = self.numbers[reduced].split_at_mut(remainder.len());
        low.copy_from_slice(&remainder);
        high.fill(0);
        self.trim();
        Ok(Some(Steps::Division { reduced, quotient }))
    }

    /// Takes the limbs below `start` through the steps `m`, which those above have already taken. Both results are
    /// positive, and `m` is shorter than the reduced tops.
    ///
    /// With `P = B^start`, the low parts add `m11 a - m01 b` to the one top and `m00 b - m10 a` to the other. To
    /// have only sums of products, this multiplies the row `[P - 1 - b, a]` by `m`. That gives
    /// `[(P - 1) m00 - (m00 b - m10 a), (P - 1) m01 + (m11 a - m01 b)]`.
    pub fn follow_top(&mut self, cx: Context, start: usize, m: &[Row; 2]) -> Result<()> {
        let [a, b] = &mut self.numbers;
        let m = m.each_ref().map(|row| limbs(row).map(trimmed));
        complement(&mut b[..start]);
        let [[for_b, for_a]] = rows_times_matrix(cx, [[&b[..start], &a[..start]]], m)?;
        // The results fit, so whatever overflows on the way is cancelled later.
        a[..start].fill(0);
        sub_assign(&mut a[start..], m[0][1]);
        add_assign(a, &for_a);
        add_assign(a, m[0][1]);
        b[..start].fill(0);
        add_assign(&mut b[start..], m[0][0]);
        sub_assign(b, &for_b);
        sub_assign(b, m[0][0]);
        self.trim();
        Ok(())
    }
}

/// The top 128 bits of `limbs << shift`, with zeros below the lowest limb.
#[inline(always)]
fn top_bits(limbs: &[u64], shift: u32) -> u128 {
    let [low, middle, high] = match *limbs {
        [.., low, middle, high] => [low, middle, high],
        [middle, high] => [0, middle, high],
        _ => [0, 0, limbs[0]],
    };
    (u128::from(high) << 64 | u128::from(middle)) << shift | u128::from(low >> 1 >> (63 - shift))
}
