//! Chooses the cheapest recipe that the primes' roots and the memory limit allow.

use super::recipe::{Recipe, Request, Split};
use crate::crt::Basis;
use crate::error::{Error, Result};
use crate::kernel::CODELET;
use crate::options::Algorithm;
use crate::product::{GROUP, Second};
use crate::runtime::Context;
use crate::transform::Grid;
use crate::tuning::{
    COST_OF_TRUNCATION, COST_PER_TRANSFORM, COST_PER_WORD, PARALLEL_MIN_BYTES,
    RADIX2_THREADS_PER_PRIME, ROW_SKEW_BYTES, SEGMENTS_PER_THREAD, SIX_STEP_MIN_BYTES, SMALL_PART,
    outgrows_l3,
};
use modmath_core::Modulus;
use modmath_core::isa::Word;

pub(super) struct Planner {
    request: Request,
    primes: usize,
    lanes: usize,
    leaf: usize,
    word_bytes: usize,
    /// The longest transform that every prime has the roots for.
    max_len: usize,
    /// The shortest transform: two rows, each long enough for a group and for the kernel's last passes.
    min_len: usize,
    memory_limit: usize,
    algorithm: Algorithm,
    threads: usize,
}

impl Planner {
    pub fn new<W: Word>(cx: Context, basis: &Basis<W>, request: Request) -> Result<Self> {
        let kernel = &basis.primes[0].kernel;
        let (lanes, leaf, word_bytes) = (kernel.lanes(), kernel.leaf(), size_of::<W>());
        let min_len = 2 * GROUP.max(CODELET * lanes);
        let mut max_len = 1 << (usize::BITS - 4);
        for prime in basis.primes.iter().map(|prime| prime.ring.modulus()) {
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
        let (memory_limit, algorithm) = (cx.settings.memory_limit, cx.settings.algorithm);
        let threads = cx.threads_for(request.wanted.len().saturating_mul(word_bytes));
        Ok(Self {
            request,
            primes: basis.primes.len(),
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

    /// Tries each length from the shortest that holds the second operand, up to the first that holds
    /// the whole product.
    pub fn recipe(&self) -> Result<Recipe> {
        if self.request.wrap.is_some() {
            let len = self.request.lens[0];
            let recipe = self.outline(Split::Wrapped, len.max(self.min_len), 0);
            let suits = len >= self.min_len
                && len << recipe.root_node() <= self.max_len
                && self.fits(&recipe);
            // `Blocks` only marks the request as unmet here. Such a recipe is never run.
            return Ok(if suits { recipe } else { Recipe { split: Split::Blocks, ..recipe } });
        }
        let mut best: Option<(u64, Recipe)> = None;
        let mut len = self.request.lens[1].next_power_of_two().max(self.min_len);
        while len <= self.max_len {
            let whole = self.one_segment(len);
            let longest = whole.is_some();
            // A sum of products is only ever one segment.
            let candidates = if longest || self.request.second == Second::Entry {
                [whole, None]
            } else {
                [self.mended(len), self.streamed(len)]
            };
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

    /// The recipe, with its cost, that has all wanted terms in one segment, if `len` is long enough.
    ///
    /// Term `k` of the result needs the first operand's terms from `k - (second_len - 1)` to `k`. So the
    /// excerpt starts an overlap before the wanted terms. For a whole product, the overlap is 0.
    fn one_segment(&self, len: usize) -> Option<(u64, Recipe)> {
        let Request { lens: [first_len, second_len], ref wanted, .. } = self.request;
        let mut recipe = self.outline(Split::OneSegment, len, wanted.start.min(second_len - 1));
        let terms = wanted.len().next_multiple_of(GROUP);
        let excerpt_end = recipe.overlap + first_len.min(wanted.start + terms);
        // The length of the excerpt's product, if it did not wrap round.
        let linear = excerpt_end + second_len - 1 - wanted.start;
        // The length that the transform is truncated to.
        let kept = linear.max(recipe.overlap + terms);
        // What wraps round must land in the overlap.
        if recipe.overlap + terms > len || linear > len + recipe.overlap {
            return None;
        }
        recipe.grid.rows = kept.min(len).div_ceil(recipe.grid.row_len);
        Some((self.transforms() * cost(kept.min(len)), recipe))
    }

    /// The recipe, with its cost, for a product that is a little longer than `len` and is mended.
    fn mended(&self, len: usize) -> Option<(u64, Recipe)> {
        let excess = self.request.wanted.end.checked_sub(len)?;
        (self.request.may_mend && self.request.lens[0] <= len && excess <= len / SMALL_PART).then(
            || {
                (
                    self.transforms() * cost(len) + 3 * cost(2 * excess),
                    self.outline(Split::Wrapped, len, 0),
                )
            },
        )
    }

    /// The recipe, with its cost, for many segments of a transform of `len` terms.
    fn streamed(&self, len: usize) -> Option<(u64, Recipe)> {
        let recipe = self.outline(Split::Streamed, len, self.request.lens[1] - 1);
        (recipe.overlap <= len - len / SMALL_PART).then(|| {
            let (full, rest) = (
                self.request.wanted.len() / recipe.segment_terms(),
                self.request.wanted.len() % recipe.segment_terms(),
            );
            let last = if rest == 0 { 0 } else { 2 * cost(recipe.overlap + rest) };
            let once = u64::from(self.request.second != Second::Prepared);
            ((2 * full as u64 + once) * cost(len) + last, recipe)
        })
    }

    /// The recipe by blocks, with the longest transform up to `len` that fits the memory limit.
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

    /// The number of transforms, forward and inverse, that one segment takes for each prime.
    fn transforms(&self) -> u64 {
        2 + u64::from(self.request.second == Second::Fresh)
    }

    /// A recipe for a full transform of `len` terms: this chooses its algorithm and its rows.
    fn outline(&self, split: Split, len: usize, overlap: usize) -> Recipe {
        let bytes = len.saturating_mul(self.word_bytes);
        // Radix-2 has work for only a few threads per prime and segment.
        let shared = self.threads > RADIX2_THREADS_PER_PRIME * self.primes
            && bytes >= PARALLEL_MIN_BYTES
            && self.request.wanted.len() / len < SEGMENTS_PER_THREAD * self.threads;
        let algorithm = match self.algorithm {
            Algorithm::Auto if shared || outgrows_l3(bytes, SIX_STEP_MIN_BYTES) => {
                Algorithm::SixStep
            }
            Algorithm::Auto => Algorithm::Radix2,
            pinned => pinned,
        };
        let (grid, overlap) = if algorithm == Algorithm::SixStep {
            let grid = Grid::six_step(len, self.min_len / 2, self.word_bytes, self.threads);
            // The padding spreads a strip over all cache sets.
            (
                Grid {
                    stride: grid.row_len + grid.strip_width + ROW_SKEW_BYTES / self.word_bytes,
                    ..grid
                },
                overlap.next_multiple_of(grid.row_len),
            )
        } else {
            // A row has `8^passes` vectors, so that radix-8 passes take it down to single ones. It is the
            // longest of those that leaves 16 rows for truncation to choose from, but has 8 to 8^4 vectors.
            let passes = ((len / 16 / self.lanes).max(8).ilog2() / 3).min(4);
            (Grid::radix2(len, self.lanes << (3 * passes)), overlap.next_multiple_of(GROUP))
        };
        let Self { primes, leaf, word_bytes, .. } = *self;
        Recipe { request: self.request.clone(), split, grid, overlap, primes, leaf, word_bytes }
    }
}

/// The cost of one transform that is truncated to `kept` words, in the units of `tuning`.
fn cost(kept: usize) -> u64 {
    let (kept, len) = (kept as u64, (kept as u64).next_power_of_two());
    let truncation = if kept < len { COST_OF_TRUNCATION * len } else { 0 };
    kept * (u64::from(len.ilog2()) + COST_PER_WORD) + truncation + COST_PER_TRANSFORM
}
