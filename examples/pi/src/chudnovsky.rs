//! Pi by the Chudnovskys' series, summed by binary splitting.
//!
//! ```text
//! 426880 sqrt(10005) / pi = sum over k >= 0 of (-1)^k (13591409 + 545140134 k) r(1) ... r(k)
//! r(k) = (6k - 5) (2k - 1) (6k - 1) / (k^3 640320^3 / 24)
//! ```
//!
//! A number is a slice of 64-bit limbs, the lowest first: `[5, 1]` is 5 + 2^64.

use super::{Engine, Progress, Result};
use std::ops::Range;

/// A run of fewer terms is neither shared among threads nor reported.
const LONG_RUN: u64 = 256;

/// `pi * 10^places`, with an error below 2.
pub fn scaled_pi(places: u64, progress: &Progress) -> Result<Vec<u64>> {
    let engine = Engine::new();
    let radicand = engine.mul(&progress.step("power").pow(&[10], 2 * places)?, &[10005])?;
    let (root, _) = progress.step("square root").sqrt_rem(&{ radicand })?;

    // Each term adds over 14.18 digits.
    let terms = places * 100 / 1418 + 2;
    progress.step("series");
    let Run { q, t, .. } = Series { engine: &engine, progress, terms }.sum(0..terms)?;

    // The sum is `t / q`, and far more exact than is needed: dropping limbs is only slicing.
    let spare = q.len().saturating_sub(root.len() + 1);
    let numerator = progress.step("product").mul(&engine.mul(&root, &[426_880])?, &q[spare..])?;
    let (pi, _) = progress.step("division").div_rem(&numerator, &t[spare..])?;
    Ok(pi)
}

/// A run of terms. Their ratios `r` multiply to `p / q`. Their sum is `t / q`, but for the sign of
/// the first term and the ratios before it.
struct Run {
    p: Vec<u64>,
    q: Vec<u64>,
    t: Vec<u64>,
}

struct Series<'a> {
    engine: &'a Engine,
    progress: &'a Progress,
    terms: u64,
}

impl Series<'_> {
    /// Sums each half and joins the two, so that every product has operands of like length.
    fn sum(&self, Range { start, end }: Range<u64>) -> Result<Run> {
        let (engine, len) = (self.engine, end - start);
        if len == 1 {
            return self.term(start.into());
        }
        let middle = start + len / 2;
        let (left, right) = (|| self.sum(start..middle), || self.sum(middle..end));
        let (left, right) =
            if len < LONG_RUN { (left(), right()) } else { rayon::join(left, right) };
        let (left, right) = (left?, right?);

        // The terms shrink, so the left half outweighs the right, and no sum is negative.
        let (first, second) = (engine.mul(&left.t, &right.q)?, engine.mul(&left.p, &right.t)?);
        let signs_agree = (middle - start) % 2 == 0;
        let t =
            if signs_agree { engine.add(&first, &second) } else { engine.sub(&first, &second) }?;
        drop((first, second, left.t, right.t));
        let q = engine.mul(&left.q, &right.q)?;
        // Only later terms need `p`.
        let p = if end < self.terms { engine.mul(&left.p, &right.p)? } else { Vec::new() };

        if len >= LONG_RUN {
            // Each level of the recursion takes about as long as any other.
            let levels = (self.terms / LONG_RUN).ilog2() + 1;
            self.progress.advance(len as f64 / self.terms as f64 / f64::from(levels));
        }
        Ok(Run { p, q, t })
    }

    fn term(&self, k: u128) -> Result<Run> {
        let limbs = |value: u128| [value as u64, (value >> 64) as u64];
        let (p, q) = match k {
            0 => ([1, 0], vec![1]),
            _ => (
                limbs((6 * k - 5) * (2 * k - 1) * (6 * k - 1)),
                self.engine.mul(&limbs(k.pow(3)), &[640_320u64.pow(3) / 24])?,
            ),
        };
        let t = self.engine.mul(&p, &limbs(13_591_409 + 545_140_134 * k))?;
        Ok(Run { p: p.to_vec(), q, t })
    }
}
