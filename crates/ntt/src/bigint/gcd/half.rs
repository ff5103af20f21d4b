//! The half-gcd, after Möller, "On Schönhage's algorithm and subquadratic integer gcd computation".
//!
//! It takes two numbers of `n` limbs about halfway down, and keeps both at least `B^floor`, where
//! `floor = n / 2 + 1`. The entries of its matrix are then below `B^(n - floor) <= B^(floor - 1)`. So if those
//! numbers are the tops of longer ones, above `p` low limbs, the same steps leave the longer ones above
//! `B^(floor + p) - B^(floor - 1 + p) >= B^(floor - 1 + p)`. That is why it can recurse on tops alone.

use super::pair::Pair;
use super::steps::{Row, Steps, unit_row};
use crate::Result;
use crate::runtime::Context;
use crate::tuning::HALF_GCD_MIN_LIMBS;

/// The matrix of the steps that have been taken, or `None` if there are none.
type Taken = Option<[Row; 2]>;

/// Takes the steps that a half-gcd finds from the limbs from `start` up.
pub(super) fn reduce_by_top(cx: Context, pair: &mut Pair, start: usize) -> Result<Taken> {
    let taken = half_gcd(cx.part(7, 8), &mut pair.top(start))?;
    if let Some(m) = &taken {
        pair.follow_top(cx.part(1, 8), start, m)?;
    }
    Ok(taken)
}

/// Reduces the pair until it has only a few limbs more than the floor, or the next step would take one number
/// below that.
fn half_gcd(cx: Context, pair: &mut Pair) -> Result<Taken> {
    let (len, floor) = (pair.len(), pair.len() / 2 + 1);
    // The pair may stop this many limbs above the floor. A run of Lehmer's steps removes at most 64 bits, so two limbs keep
    // it above the floor. Each level of the recursion adds one, as removing that limb would cost a sweep over both numbers.
    let slack = 2 + (2 * len / HALF_GCD_MIN_LIMBS).max(1).ilog2() as usize;
    let mut run = Run { pair, floor, taken: None };
    if run.pair.short_len() <= floor {
        return Ok(None);
    }
    if len < HALF_GCD_MIN_LIMBS {
        run.step_down_to(cx.part(0, 1), floor + slack)?;
        return cx.done().map(|()| run.taken);
    }
    // The top half takes the pair to three quarters of its length, but for a few steps.
    run.taken = reduce_by_top(cx.part(4, 9), run.pair, len / 2)?;
    if !run.step_down_to(cx.part(0, 1), len - len / 4 + slack)? {
        return Ok(run.taken);
    }
    if run.pair.len() > floor + slack {
        // The tops have `2 (pair.len() - floor) - 1` limbs, so they keep the pair at least `B^floor`.
        let start = 2 * floor + 1 - run.pair.len();
        if let Some(m) = reduce_by_top(cx.part(4, 9), run.pair, start)? {
            run.record(cx.part(1, 9), Steps::Matrix(m))?;
        }
    }
    run.step_down_to(cx.part(0, 1), floor + slack)?;
    Ok(run.taken)
}

/// A half-gcd in progress.
struct Run<'p, 'a> {
    pair: &'p mut Pair<'a>,
    floor: usize,
    taken: Taken,
}

impl Run<'_, '_> {
    /// Takes single steps until the pair has at most `len >= floor + 2` limbs. Returns `false` if the floor
    /// stops it first.
    fn step_down_to(&mut self, cx: Context, len: usize) -> Result<bool> {
        while self.pair.len() > len {
            let steps = match self.pair.lehmer_steps(cx) {
                None => self.pair.division(cx, self.pair.larger(), self.floor + 1)?,
                steps => steps,
            };
            let Some(steps) = steps else { return Ok(false) };
            self.record(cx, steps)?;
        }
        Ok(true)
    }

    #[inline]
    fn record(&mut self, cx: Context, steps: Steps) -> Result<()> {
        let taken = match &mut self.taken {
            Some(taken) => taken,
            none => none.insert([unit_row(0, self.floor)?, unit_row(1, self.floor)?]),
        };
        steps.multiply(cx, taken)
    }
}
