//! Power series. Each function returns exactly `len` terms, of operands that go on with zeros.

use super::blocks::{BlockCosts, SeriesBlocks};
use super::field::{PrimeField, clipped};
use crate::runtime::{Context, memory};
use crate::tuning::SERIES_BASE_TERMS;
use crate::{Result, Word};

impl<W: Word> PrimeField<W> {
    /// `1 / f`, where `f[0]` is not zero.
    pub fn inverse_series(&self, cx: Context, f: &[W], len: usize) -> Result<Vec<W>> {
        self.quotient(cx, &[W::truncate(1)], f, len)
    }

    /// `a / f`, where `f[0]` is not zero. With `g = 1 / f` modulo `x^b`, block `i` of the quotient is
    /// `g (a_i - carry_i)` modulo `x^b`.
    pub fn quotient(&self, cx: Context, a: &[W], f: &[W], len: usize) -> Result<Vec<W>> {
        if len <= SERIES_BASE_TERMS {
            let (mut q, scale) = (memory::with_capacity(len)?, self.inverse(f[0])?);
            for k in 0..len {
                let rest = self
                    .ring
                    .sub(a.get(k).copied().unwrap_or(W::zeroed()), self.dot_reversed(&f[1..], &q));
                q.push(self.mul(rest, scale));
            }
            return Ok(q);
        }
        let is_inverse = a == [W::truncate(1)];
        let costs = BlockCosts { first: if is_inverse { 6 } else { 9 }, later: 5 };
        let blocks = SeriesBlocks::new(cx, self, len, f.len(), costs)?;
        let (block_len, transform, [for_first, for_rest]) =
            (blocks.block_len, &blocks.transform, blocks.shares(cx));
        let (uncounted, inverse) = (cx.part(0, 1), self.inverse_series(for_first, f, block_len)?);
        transform.with_room(cx, 2, |room| {
            let first;
            let mut room = room;
            let g = transform.operand(uncounted, &inverse, &mut room)?;
            let q_0 = if is_inverse {
                g
            } else {
                first = transform.product(uncounted, clipped(a, 0..block_len), g, block_len)?;
                transform.operand(uncounted, &first, &mut room)?
            };
            blocks.extend(for_rest, q_0, f, |cx, start, mut carry| {
                self.subtract_from(clipped(a, start..len), &mut carry);
                transform.product(cx, &carry, g, carry.len())
            })
        })
    }

    /// `log f`, where `f[0]` is 1 and `len` is at most the prime. It is the integral of `f' / f`.
    pub fn log_series(&self, cx: Context, f: &[W], len: usize) -> Result<Vec<W>> {
        if len == 0 {
            return Ok(Vec::new());
        }
        let mut derivative = memory::collect(clipped(f, 1..len).iter().copied())?;
        self.mul_by_indices(cx, &mut derivative, 1)?;
        let (quotient, mut log) =
            (self.quotient(cx, &derivative, f, len - 1)?, self.inverses(cx, len)?);
        self.mul_all(&mut log[1..], &quotient);
        log[0] = W::zeroed();
        Ok(log)
    }

    /// `exp h`, where `h[0]` is 0 and `len` is at most the prime.
    pub fn exp_series(&self, cx: Context, h: &[W], len: usize) -> Result<Vec<W>> {
        let mut scaled = memory::collect(clipped(h, 0..len).iter().copied())?;
        self.mul_by_indices(cx, &mut scaled, 0)?;
        self.exponential(cx, &scaled, &self.inverses(cx, len)?)
    }

    /// The `y` with `y[0] = 1` and `x y' = y f`, to as many terms as there are `inverses`. For `f = x h'`, that is `exp h`.
    ///
    /// Write the block that starts at term `s` as `y_0 u`. As `y_0` solves the equation by itself, what remains is
    /// `(s + j) u[j] = (carry / y_0)[j]`.
    fn exponential(&self, cx: Context, f: &[W], inverses: &[W]) -> Result<Vec<W>> {
        let len = inverses.len();
        if len <= SERIES_BASE_TERMS {
            let mut y = memory::with_capacity(len)?;
            for (k, &inverse) in inverses.iter().enumerate() {
                y.push(if k == 0 {
                    inverse
                } else {
                    self.mul(self.dot_reversed(clipped(f, 1..len), &y), inverse)
                });
            }
            return Ok(y);
        }
        let blocks = SeriesBlocks::new(cx, self, len, f.len(), BlockCosts { first: 16, later: 7 })?;
        let (block_len, transform, [for_first, for_rest]) =
            (blocks.block_len, &blocks.transform, blocks.shares(cx));
        let first = self.exponential(for_first.part(2, 3), f, &inverses[..block_len])?;
        let inverse =
            self.inverse_series(for_first.part(1, 3), &first, block_len.min(len - block_len))?;
        transform.with_room(cx, 2, |room| {
            let (uncounted, mut room) = (cx.part(0, 1), room);
            let (y_0, g) = (
                transform.operand(uncounted, &first, &mut room)?,
                transform.operand(uncounted, &inverse, &mut room)?,
            );
            blocks.extend(for_rest, y_0, f, |cx, start, carry| {
                let mut u = transform.product(cx.part(1, 2), &carry, g, carry.len())?;
                self.mul_all(&mut u, &inverses[start..]);
                transform.product(cx.part(1, 2), &u, y_0, u.len())
            })
        })
    }
}
