//! Bluestein's method: a transform of any length as a convolution.
//!
//! With `t(k) = k (k - 1) / 2`, `j k = t(j + k) - t(j) - t(k)`. So for a root `z` and a twist `c`,
//!
//! ```text
//! X[k] = z^-t(k) Σ (x[j] c^j z^-t(j)) z^t(j + k)
//! ```
//!
//! which is the middle of the product of those terms, reversed, and the *chirp* `z^t(k)`. The inverse
//! is the same sum with `c = 1`, read from the other end.

use super::words::Runner;
use crate::convolution::{Ring, Route};
use crate::crt::primes::TermBound;
use crate::error::Result;
use crate::kernel::{Direction, Kernel, Terms, TermsMut, pointwise};
use crate::product::primes::{Request, Sequence};
use crate::product::{GROUP, Second};
use crate::runtime::{Context, TracedWork, memory, threads};
use crate::transform::{Order, Points};
use crate::tuning::UNREPORTED_COLUMNS;
use modmath_core::{LongModulus, Modulus};

pub(super) struct Bluestein<W> {
    kernel: Box<dyn Kernel<W>>,
    ring: LongModulus,
    route: Route,
    chirp: Vec<W>,
    /// `z^-t(k)`.
    unchirp: Vec<W>,
    /// What the forward transform's inputs are multiplied by, and the inverse's outputs.
    forward_weights: Vec<W>,
    inverse_weights: Vec<W>,
}

impl<W: crate::Word> Bluestein<W> {
    pub fn new(
        cx: Context,
        ring: LongModulus,
        Points { len, root, twist }: Points,
    ) -> Result<Self> {
        // `first`, then each times `ratio`, which itself grows by `growth`.
        let sequence = |len: usize, first: u64, mut ratio: u64, growth: u64| {
            let (mut terms, mut next) = (memory::zeroed::<W>(len)?, first);
            for chunk in terms.chunks_mut(UNREPORTED_COLUMNS) {
                for term in chunk {
                    *term = W::truncate(next);
                    (next, ratio) = (ring.mul(next, ratio), ring.mul(ratio, growth));
                }
                cx.check()?;
            }
            Result::Ok(terms)
        };
        let (back, scale) = (ring.inv(root)?, ring.inv(ring.reduce(len as u64))?);
        let (chirp, unchirp) = (sequence(2 * len - 1, 1, 1, root)?, sequence(len, 1, 1, back)?);
        let mut inverse_weights = sequence(len, scale, ring.inv(twist)?, 1)?;
        for (j, weight) in inverse_weights.iter_mut().enumerate() {
            *weight = W::truncate(ring.mul((*weight).into(), unchirp[(len - j) % len].into()));
            if j % UNREPORTED_COLUMNS == 0 {
                cx.check()?;
            }
        }

        let wanted = (len - 1) / GROUP * GROUP..2 * len - 1;
        let request = Request {
            lens: [len, chirp.len()],
            second: Second::Prepared,
            wanted,
            may_mend: false,
            wrap: None,
            result_bytes: 0,
        };
        let largest = ring.modulus() - 1;
        let mut route =
            Route::plan(cx, Ring::Modulo(ring), request, TermBound::uniform(largest, len))?;
        route.product.prepare(cx, Sequence::words(&chirp))?;
        let kernel = W::kernel(cx.isa, cx.settings.multiplier, ring.modulus())?;
        let forward_weights = sequence(len, 1, twist, back)?;
        Ok(Self { kernel, ring, route, chirp, unchirp, forward_weights, inverse_weights })
    }

    fn transform(&self, cx: Context, data: &mut [W], direction: Direction) -> Result<()> {
        let (len, is_forward) = (data.len(), direction == Direction::Forward);
        // A product starts at a whole group.
        let skipped = (len - 1) % GROUP;
        let (mut terms, mut sums) = (memory::zeroed(len)?, memory::zeroed(skipped + len)?);
        let weights = if is_forward { &self.forward_weights } else { &self.unchirp };
        let pieces = data.chunks(UNREPORTED_COLUMNS).zip(weights.chunks(UNREPORTED_COLUMNS));
        for (terms, (data, weights)) in terms.rchunks_mut(UNREPORTED_COLUMNS).zip(pieces) {
            terms.copy_from_slice(data);
            pointwise(&*self.kernel, terms, None, weights);
            terms.reverse();
            cx.check()?;
        }
        self.route.run(cx, Ring::Modulo(self.ring), &mut sums, &terms, &self.chirp)?;

        let sums = &mut sums[skipped..];
        if !is_forward {
            sums[1..].reverse();
        }
        let weights = if is_forward { &self.unchirp } else { &self.inverse_weights };
        let pieces = sums.chunks(UNREPORTED_COLUMNS).zip(weights.chunks(UNREPORTED_COLUMNS));
        for (data, (sums, weights)) in data.chunks_mut(UNREPORTED_COLUMNS).zip(pieces) {
            data.copy_from_slice(sums);
            pointwise(&*self.kernel, data, None, weights);
            cx.check()?;
        }
        Ok(())
    }
}

impl<W: crate::Word> Runner for Bluestein<W> {
    /// The spectrum is in natural order, whatever is asked for.
    fn run(&self, cx: Context, data: TermsMut, direction: Direction, _: Order) -> Result<()> {
        cx.trace(|| TracedWork::Bluestein);
        data.in_word(&self.ring, |data| {
            threads::for_each_transform(cx, data, self.unchirp.len(), |cx, data| {
                self.transform(cx, data, direction)
            })
        })
    }

    fn pointwise(&self, data: TermsMut, a: Option<Terms>, b: Terms) -> Result<()> {
        data.pointwise(&*self.kernel, &self.ring, a, b)
    }
}
