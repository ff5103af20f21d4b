//! Chooses the cheapest recipe that the primes' roots and the memory limit allow.

use super::GROUP;
use super::basis::Basis;
use super::recipe::{Recipe, Request, Second, Split};
use crate::kernel::BOTTOM;
use crate::transform::six_step::Grid;
use crate::tuning::{
    COST_OF_TRUNCATION, COST_PER_TRANSFORM, COST_PER_WORD, PARALLEL_MIN_BYTES,
    RADIX2_THREADS_PER_PRIME, SIX_STEP_MIN_BYTES, SMALL_PART, WINDOWS_PER_THREAD,
};
use crate::{Algorithm, Engine, Error, Result, parallel};
use modmath_core::lanes::Word;

pub(super) struct Planner {
    request: Request,
    primes: usize,
    lanes: usize,
    leaf: usize,
    word_bytes: usize,
    /// The longest transform that every prime has the roots for.
    max_len: usize,
    /// Two rows, each of a group and of a bottom block at least.
    min_len: usize,
    memory_limit: usize,
    algorithm: Algorithm,
    threads: usize,
}

impl Planner {
    pub fn new<W: Word>(
        engine: &Engine,
        primes: &[u64],
        basis: &Basis<W>,
        request: Request,
    ) -> Result<Self> {
        let (lanes, leaf, word_bytes) = (basis.lanes(), basis.leaf(), size_of::<W>());
        let min_len = 2 * GROUP.max(BOTTOM * lanes);
        let mut max_len = 1 << (usize::BITS - 4);
        for &prime in primes {
            // Each leaf, not each word, needs a root of its own.
            max_len = 1 << ((prime - 1).trailing_zeros() + leaf.ilog2()).min(usize::ilog2(max_len));
            if max_len < min_len {
                return Err(modmath_core::Error::MissingRoot {
                    prime,
                    order: (min_len / leaf) as u64,
                }
                .into());
            }
        }
        let Engine { memory_limit, algorithm, .. } = *engine;
        let threads = parallel::threads_for(request.wanted.len().saturating_mul(word_bytes));
        Ok(Self {
            request,
            primes: primes.len(),
            lanes,
            leaf,
            word_bytes,
            max_len,
            min_len,
            memory_limit,
            algorithm,
            threads,
        })
    }

    pub fn recipe(&self) -> Result<Recipe> {
        let mut best: Option<(u64, Recipe)> = None;
        let mut len = self.request.lens[1].next_power_of_two().max(self.min_len);
        while len <= self.max_len {
            let whole = self.whole(len);
            let longest = whole.is_some();
            let candidates =
                if longest { [whole, None] } else { [self.wrapped(len), self.streamed(len)] };
            for (cost, recipe) in candidates.into_iter().flatten() {
                if best.as_ref().is_none_or(|(least, _)| cost < *least) && self.fits(&recipe) {
                    best = Some((cost, recipe));
                }
            }
            if longest {
                break;
            }
            len *= 2;
        }
        best.map_or_else(|| self.blocks(len.min(self.max_len)), |(_, recipe)| Ok(recipe))
    }

    fn whole(&self, len: usize) -> Option<(u64, Recipe)> {
        let Request { lens: [first, second], ref wanted, .. } = self.request;
        let mut recipe = self.outline(Split::Whole, len, wanted.start.min(second - 1));
        let terms = wanted.len().next_multiple_of(GROUP);
        let linear = recipe.lead + first.min(wanted.start + terms) + second - 1 - wanted.start;
        let live = linear.max(recipe.lead + terms);
        // What wraps around must land in the lead.
        if recipe.lead + terms > len || linear > len + recipe.lead {
            return None;
        }
        recipe.grid.live = live.min(len).div_ceil(recipe.grid.row);
        Some((self.transforms() * cost(live.min(len)), recipe))
    }

    fn wrapped(&self, len: usize) -> Option<(u64, Recipe)> {
        let excess = self.request.wanted.end.checked_sub(len)?;
        (self.request.may_wrap && self.request.lens[0] <= len && excess <= len / SMALL_PART).then(
            || {
                (
                    self.transforms() * cost(len) + 3 * cost(2 * excess),
                    self.outline(Split::Wrapped, len, 0),
                )
            },
        )
    }

    fn streamed(&self, len: usize) -> Option<(u64, Recipe)> {
        let recipe = self.outline(Split::Streamed, len, self.request.lens[1] - 1);
        (recipe.lead <= len - len / SMALL_PART).then(|| {
            let (full, rest) = (
                self.request.wanted.len() / recipe.step(),
                self.request.wanted.len() % recipe.step(),
            );
            let last = if rest == 0 { 0 } else { 2 * cost(recipe.lead + rest) };
            let once = u64::from(self.request.second != Second::Prepared);
            ((2 * full as u64 + once) * cost(len) + last, recipe)
        })
    }

    /// The last resort, with the longest transform that fits.
    fn blocks(&self, mut len: usize) -> Result<Recipe> {
        loop {
            let recipe = self.outline(Split::Blocks, len, len / 2);
            if self.fits(&recipe) {
                return Ok(recipe);
            }
            if len == self.min_len {
                return Err(Error::MemoryLimit {
                    needed: recipe.scratch_bytes(1),
                    limit: self.memory_limit,
                });
            }
            len /= 2;
        }
    }

    fn fits(&self, recipe: &Recipe) -> bool {
        self.memory_limit == usize::MAX || recipe.scratch_bytes(1) <= self.memory_limit
    }

    /// Forward and inverse transforms per prime, for a single window.
    fn transforms(&self) -> u64 {
        2 + u64::from(self.request.second == Second::Fresh)
    }

    /// An untruncated recipe.
    fn outline(&self, split: Split, len: usize, lead: usize) -> Recipe {
        let bytes = len.saturating_mul(self.word_bytes);
        // Radix-2 has work for only a few threads per prime and window.
        let shared = self.threads > RADIX2_THREADS_PER_PRIME * self.primes
            && bytes >= PARALLEL_MIN_BYTES
            && self.request.wanted.len() / len < WINDOWS_PER_THREAD * self.threads;
        let algorithm = match self.algorithm {
            Algorithm::Auto if shared || bytes >= SIX_STEP_MIN_BYTES => Algorithm::SixStep,
            Algorithm::Auto => Algorithm::Radix2,
            pinned => pinned,
        };
        let (grid, lead) = if algorithm == Algorithm::SixStep {
            let grid = Grid::new(len, self.min_len / 2, self.word_bytes, self.threads);
            // The padding spreads a strip over all cache sets.
            (Grid { stride: grid.row + grid.strip, ..grid }, lead.next_multiple_of(grid.row))
        } else {
            // Rows that radix-8 passes take down to vectors exactly, and at least 16 of them if
            // possible.
            let passes = ((len / 16 / self.lanes).max(8).ilog2() / 3).min(4);
            let row = self.lanes << (3 * passes);
            (Grid { row, stride: row, strip: row, live: len / row }, lead.next_multiple_of(GROUP))
        };
        let Self { primes, leaf, word_bytes, .. } = *self;
        Recipe {
            request: self.request.clone(),
            split,
            algorithm,
            grid,
            lead,
            primes,
            leaf,
            word_bytes,
        }
    }
}

/// One transform, truncated to `live` words.
fn cost(live: usize) -> u64 {
    let (live, len) = (live as u64, (live as u64).next_power_of_two());
    let truncation = if live < len { COST_OF_TRUNCATION * len } else { 0 };
    live * (u64::from(len.ilog2()) + COST_PER_WORD) + truncation + COST_PER_TRANSFORM
}
