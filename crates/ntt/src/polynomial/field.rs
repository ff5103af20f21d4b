//! The integers modulo a prime, with loops over slices of them.

use crate::convolution::Ring;
use crate::kernel::{Kernel, pointwise};
use crate::runtime::{Context, InstructionSet, memory};
use crate::tuning::UNREPORTED_COLUMNS;
use crate::{Multiplier, Result, Word};
use modmath_core::{LongModulus, Modulus};
use std::borrow::Cow;

/// The residues that [`PrimeField::invert_all`] takes as one row.
const ROW: usize = 64;

/// `W` is `u32` for an odd prime that fits one, and otherwise `u64`.
pub(super) struct PrimeField<W> {
    pub scalars: LongModulus,
    /// The same prime, for convolutions.
    pub ring: Ring,
    kernel: Box<dyn Kernel<W>>,
    isa: InstructionSet,
}

impl<W: Word> PrimeField<W> {
    pub fn new(cx: Context, prime: u64) -> Result<Self> {
        // A pinned multiplier applies to the transforms only, as it may be too narrow for this prime.
        let kernel = W::kernel(cx.isa, Multiplier::Auto, prime)?;
        Ok(Self { scalars: LongModulus::new(prime)?, ring: Ring::new(prime)?, kernel, isa: cx.isa })
    }

    pub fn prime(&self) -> u64 {
        self.scalars.modulus()
    }

    /// The residues of a user's `words`, copied only if they are not such already.
    pub fn residues<'a, U: Word>(&self, cx: Context, words: &'a [U]) -> Result<Cow<'a, [W]>> {
        match self.ring.residues(cx, words)?.0 {
            Cow::Borrowed(words) if U::BITS == W::BITS => {
                Ok(Cow::Borrowed(bytemuck::cast_slice(words)))
            }
            residues => Ok(Cow::Owned(converted(&residues)?)),
        }
    }

    #[inline]
    pub fn residue<U: Word>(&self, word: U) -> W {
        let word = word.into();
        W::truncate(if word < self.prime() { word } else { self.scalars.reduce(word) })
    }

    pub fn mul(&self, a: W, b: W) -> W {
        W::truncate(self.scalars.mul(a.into(), b.into()))
    }

    pub fn neg(&self, a: W) -> W {
        W::truncate(self.scalars.neg(a.into()))
    }

    /// For an `a` that is not zero.
    pub fn inverse(&self, a: W) -> Result<W> {
        Ok(W::truncate(self.scalars.inv(a.into())?))
    }

    /// The sum of `a[i] b[b.len() - 1 - i]`, for each `i` that both have.
    #[inline]
    pub fn dot_reversed(&self, a: &[W], b: &[W]) -> W {
        self.ring.sum_of_products(a.iter().copied().zip(b.iter().rev().copied()))
    }

    /// `a[i] *= b[i]`. Both may be any words.
    pub fn mul_all(&self, a: &mut [W], b: &[W]) {
        pointwise(&*self.kernel, a, None, b);
    }

    /// `sums[i] += a[i] b[i]`.
    pub fn add_products(&self, sums: &mut [W], a: &[W], b: &[W]) {
        pointwise(&*self.kernel, sums, Some(a), b);
    }

    /// `terms[i] *= first + i`.
    pub fn mul_by_indices(&self, cx: Context, terms: &mut [W], first: usize) -> Result<()> {
        const RUN: usize = 256;
        for (terms, first) in terms.chunks_mut(RUN).zip((first..).step_by(RUN)) {
            // Only an interpolation with far more points than the prime has indices that overflow a word.
            let index = |i: usize| match (first + RUN) as u64 >> (W::BITS - 1) >> 1 {
                0 => W::truncate((first + i) as u64),
                _ => self.residue((first + i) as u64),
            };
            self.mul_all(terms, &std::array::from_fn::<_, RUN, _>(index));
            if first % UNREPORTED_COLUMNS < RUN {
                cx.check()?;
            }
        }
        Ok(())
    }

    /// `b[i] = a[i] - b[i]`, where `a` goes on with zeros.
    pub fn subtract_from(&self, a: &[W], b: &mut [W]) {
        let prime = self.prime();
        let difference = move |a: u64, b: u64| {
            W::truncate(a.wrapping_sub(b).wrapping_add(if a < b { prime } else { 0 }))
        };
        let (met, rest) = b.split_at_mut(a.len().min(b.len()));
        self.isa.vectorize(
            #[inline(always)]
            move || {
                met.iter_mut().zip(a).for_each(|(b, &a)| *b = difference(a.into(), (*b).into()));
                rest.iter_mut().for_each(|b| *b = difference(0, (*b).into()));
            },
        )
    }

    /// Replaces each of `values`, none of which is zero, by its inverse.
    ///
    /// This is Montgomery's trick: invert the product of all, and get each inverse from that by two more products. It
    /// runs down the columns of a matrix, so that all products are of whole rows.
    pub fn invert_all(&self, cx: Context, values: &mut [W]) -> Result<()> {
        let width = if values.len() > ROW { ROW } else { 1 };
        // Row `r` of `above` is the product of the rows of `values` before row `r`.
        let mut above = memory::with_capacity(values.len())?;
        let running = &mut [W::truncate(1); ROW][..width];
        for (index, row) in values.chunks(width).enumerate() {
            above.extend_from_slice(&running[..row.len()]);
            self.mul_all(&mut running[..row.len()], row);
            if index % (UNREPORTED_COLUMNS / ROW) == 0 {
                cx.check()?;
            }
        }
        match running {
            [product] => *product = self.inverse(*product)?,
            _ => self.invert_all(cx, running)?,
        }
        // `running` is the inverse of the product of all rows up to the present one.
        for (row, above) in values.chunks_mut(width).zip(above.chunks_mut(width)).rev() {
            self.mul_all(above, running);
            self.mul_all(&mut running[..row.len()], row);
            row.copy_from_slice(above);
        }
        Ok(())
    }

    /// The inverses of `0..len`, with 1 for that of 0. `len` is at most the prime.
    pub fn inverses(&self, cx: Context, len: usize) -> Result<Vec<W>> {
        let mut values = memory::collect((0..len).map(|k| W::truncate(k.max(1) as u64)))?;
        self.invert_all(cx, &mut values).map(|()| values)
    }
}

/// The same residues in another word.
pub(super) fn converted<A: Word, B: Word>(residues: &[A]) -> Result<Vec<B>> {
    memory::collect(residues.iter().map(|&residue| B::truncate(residue.into())))
}

/// The terms in `range` that there are.
pub(super) fn clipped<W>(terms: &[W], range: std::ops::Range<usize>) -> &[W] {
    &terms[range.start.min(terms.len())..range.end.min(terms.len())]
}

/// The terms in the opposite order.
pub(super) fn reversed<W: Word>(terms: &[W]) -> Result<Vec<W>> {
    memory::collect(terms.iter().rev().copied())
}
