//! A whole transform of a power-of-two length, in place: the choice of algorithm and threads, and its passes.

use super::{Order, Points};
use crate::error::Result;
use crate::kernel::{Blocks, Butterfly, Direction, KernelWord};
use crate::options::Algorithm;
use crate::runtime::{Context, InstructionSet, TracedWork, Workers, threads};
use crate::transform::RowWork;
use crate::transform::{Grid, Input, NttPrime, Output, Transform, bit_reversal, subtree_words};
use crate::tuning::{
    MAX_HEIGHT, MAX_PLAN_TABLE_ENTRIES, PLAN_BYTES_PER_PRODUCT_BYTE, PLAN_SIX_STEP_MIN_BYTES,
    SHORT_PLAN_LEN, outgrows_l3,
};
use modmath_core::{LongModulus, Modulus};

/// Two vectors of any kernel, which is the least that its codelets take.
const MIN_ROW_LEN: usize = 32;

pub(crate) struct PowerOfTwo<W> {
    pub prime: NttPrime<W>,
    pub(super) len: usize,
    /// The node at the root of the tree: 0 without a twist, and 1 with one.
    pub(super) root_node: usize,
    /// The twiddle of the top level, the inverse's scale, and that over the twiddle.
    top_level: [u64; 3],
    /// The last two as factors.
    scales: [[W; 2]; 2],
}

/// What to do to each transform.
#[derive(Clone, Copy)]
struct Operation {
    direction: Direction,
    order: Order,
    grid: Grid,
}

impl<W: KernelWord> PowerOfTwo<W> {
    /// The inverse multiplies by `scale`, where an unscaled one would give `len` times the terms.
    pub fn new(cx: Context, ring: LongModulus, points: Points, scale: u64) -> Result<Self> {
        let (Points { len, root, twist }, multiplier) = (points, cx.settings.multiplier);
        let twist = Some(twist).filter(|&twist| twist != 1 && len > 1);
        let root_node = usize::from(twist.is_some());
        let mut kernel = W::kernel(cx.isa, multiplier, ring.modulus())?;
        if len < 4 * kernel.lanes() {
            kernel = W::kernel(InstructionSet::Scalar, multiplier, ring.modulus())?;
        }
        let top_twiddle = ring.pow(points.twist, len as u64 / 2);
        let top_level = [top_twiddle, scale, ring.div(scale, top_twiddle)?];
        let scales = [scale, top_level[2]].map(|x| kernel.factor(x));
        let entries = match ((len << root_node) / 2).max(1) {
            complete @ ..=MAX_PLAN_TABLE_ENTRIES => complete,
            _ => Self::six_step_grid(len, 1).row_len.max(MAX_HEIGHT),
        };
        let prime = NttPrime::twisted(kernel, ring, root, len.ilog2(), entries, twist)?;
        Ok(Self { prime, len, root_node, top_level, scales })
    }

    fn six_step_grid(len: usize, threads: usize) -> Grid {
        Grid::six_step(len, MIN_ROW_LEN, size_of::<W>(), threads)
    }

    /// Transforms each `len` words of `data`.
    #[inline]
    pub fn transform(
        &self,
        cx: Context,
        data: &mut [W],
        direction: Direction,
        order: Order,
    ) -> Result<()> {
        let is_short = data.len() == self.len && (4..=SHORT_PLAN_LEN).contains(&self.len);
        if is_short && cx.settings.algorithm != Algorithm::SixStep {
            self.transform_short(cx, data, direction, order)
        } else {
            self.transform_batch(cx, data, direction, order)
        }
    }

    /// Radix-2 with nothing to decide: choosing a grid and threads would take a tenth of the time.
    fn transform_short(
        &self,
        cx: Context,
        data: &mut [W],
        direction: Direction,
        order: Order,
    ) -> Result<()> {
        self.trace(cx, Algorithm::Radix2);
        let (tree, size, node) = (self.prime.tree(), self.len / 2, 2 * self.root_node);
        if direction == Direction::Forward {
            let (lower, upper) = data.split_at_mut(size);
            tree.single_level(Butterfly::ForwardFromWords, lower, upper, self.root_node);
            tree.forward(Blocks { data, size, node });
        }
        if order == Order::Natural {
            bit_reversal::permute(cx.part(0, 1), data, 1)?;
        }
        if direction == Direction::Inverse {
            tree.inverse(Blocks { data, size, node });
            let (lower, upper) = data.split_at_mut(size);
            tree.single_level_by(
                Butterfly::InverseScaled(self.scales[0]),
                lower,
                upper,
                self.scales[1],
            );
        }
        cx.done()
    }

    fn transform_batch(
        &self,
        cx: Context,
        data: &mut [W],
        direction: Direction,
        order: Order,
    ) -> Result<()> {
        if self.len <= 2 {
            data.chunks_mut(self.len).for_each(|data| self.transform_tiny(data, direction));
            return Ok(());
        }
        let threads_for =
            |words: usize| cx.threads_for(words * size_of::<W>() / PLAN_BYTES_PER_PRODUCT_BYTE);
        // Threads take whole transforms if there are enough, and otherwise share each.
        let (count, most) = (data.len() >> self.len.ilog2(), threads_for(data.len()));
        let is_shared = count < most && cx.settings.algorithm != Algorithm::Radix2;
        let sharing = if is_shared { threads_for(self.len) } else { 1 };
        let teams = if sharing > 1 { 1 } else { most.min(count).max(1) };
        let task = Operation { direction, order, grid: self.grid(cx.settings.algorithm, sharing) };
        self.trace(cx, task.grid.algorithm);
        let words = sharing * self.row_scratch();

        if most == 1 && words == 0 && count == 1 {
            return self.transform_one(cx, data, task, Workers::without_scratch(1));
        }
        cx.with_scratch(teams * words, |scratch| {
            let runs = threads::split(data, self.len, threads::shares(count, teams));
            Workers { threads: teams, scratch }.for_each(words, runs, |(_, run), scratch| {
                run.chunks_mut(self.len).try_for_each(|data| {
                    let workers = Workers { threads: sharing, scratch };
                    threads::enter(sharing, || {
                        self.transform_one(cx.part(1, count), data, task, workers)
                    })
                })
            })
        })
    }

    #[inline]
    pub(super) fn trace(&self, cx: Context, algorithm: Algorithm) {
        cx.trace(|| TracedWork::PowerOfTwo {
            algorithm,
            form: self.prime.kernel.name(),
            primes: 1,
        });
    }

    #[inline]
    fn grid(&self, algorithm: Algorithm, threads: usize) -> Grid {
        let six_step = match algorithm {
            Algorithm::Auto => {
                threads > 1 || outgrows_l3(self.len * size_of::<W>(), PLAN_SIX_STEP_MIN_BYTES)
            }
            pinned => pinned == Algorithm::SixStep && self.len >= 2 * MIN_ROW_LEN,
        };
        if six_step {
            Self::six_step_grid(self.len, threads)
        } else if self.table_is_complete() {
            Grid::radix2(self.len, self.len / 2)
        } else {
            Grid::radix2(self.len, Self::six_step_grid(self.len, 1).row_len)
        }
    }

    /// Whether the tables reach the leaves. If not, each row makes its own.
    pub(super) fn table_is_complete(&self) -> bool {
        self.prime.covers(self.root_node, self.len)
    }

    /// Rows are longest for one thread.
    fn row_scratch(&self) -> usize {
        if self.table_is_complete() {
            0
        } else {
            subtree_words(Self::six_step_grid(self.len, 1).row_len)
        }
    }

    #[inline]
    fn transform_one(
        &self,
        cx: Context,
        data: &mut [W],
        task: Operation,
        mut workers: Workers<W>,
    ) -> Result<()> {
        let transform =
            Transform { prime: &self.prime, grid: task.grid, root_node: self.root_node };
        let steps = if task.order == Order::Natural { 4 } else { 3 };
        let (top, rows, permuting) = (cx.part(1, steps), cx.part(2, steps), cx.part(1, steps));
        if task.direction == Direction::Forward {
            transform.forward_top(top, Input::InPlace, data, workers.reborrow())?;
            transform.rows(rows, RowWork::Forward, data, workers.reborrow())?;
        }
        if task.order == Order::Natural {
            bit_reversal::permute(permuting, data, workers.threads)?;
        }
        if task.direction == Direction::Inverse {
            transform.rows(rows, RowWork::Inverse, data, workers.reborrow())?;
            transform.inverse_top(top, self.scaled_output(), data, workers)?;
        }
        Ok(())
    }

    /// How an inverse transform ends: scaled, and canonical.
    pub(super) fn scaled_output(&self) -> Output<W> {
        let [scale, scale_over_top_twiddle] = self.scales;
        Output::Scaled { scale, scale_over_top_twiddle }
    }

    /// One or two words have no levels below the top one.
    fn transform_tiny(&self, data: &mut [W], direction: Direction) {
        let (ring, [w, scale, scale_over_w]) = (&self.prime.ring, self.top_level);
        data.iter_mut().for_each(|word| *word = W::truncate(ring.reduce((*word).into())));
        if let [lower, upper] = data {
            let (x, y): (u64, u64) = ((*lower).into(), (*upper).into());
            [*lower, *upper] = match direction {
                Direction::Forward => [ring.add(x, ring.mul(w, y)), ring.sub(x, ring.mul(w, y))],
                Direction::Inverse => {
                    [ring.mul(scale, ring.add(x, y)), ring.mul(scale_over_w, ring.sub(x, y))]
                }
            }
            .map(W::truncate);
        }
    }
}
