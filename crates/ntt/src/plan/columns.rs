//! Transforms down the columns of a row-major matrix, and the low-degree extension.

use super::Plan;
use super::words::Runner;
use crate::error::total_len;
use crate::kernel::tiles::Tile;
use crate::kernel::{Direction, KernelWord, TermsMut};
use crate::runtime::{Context, memory};
use crate::transform::columns::for_each_tile;
use crate::transform::{MixedRadix, Order, PowerOfTwo};
use crate::{Error, Result, Word};
use std::any::Any;

/// Each of these takes a matrix of [`len`](Self::len) rows, laid end to end, and transforms every column in
/// place. Any width will do. A length that is no whole number of rows is a
/// [`WrongBatchLength`](Error::WrongBatchLength).
///
/// For a power of two, this takes about as long as the same transforms one after another, runs on the
/// current rayon pool, and needs no memory to speak of. Other lengths copy up to 16 columns at a time.
///
/// ```
/// let plan = ntt::Plan::<u32>::cyclic(2, 17)?;
/// let mut matrix = [5, 1, 0,
///                   3, 1, 1];
/// plan.forward_columns(&mut matrix)?;
/// assert_eq!(matrix, [8, 2, 1,
///                     2, 0, 16]);
/// plan.inverse_columns(&mut matrix)?;
/// assert_eq!(matrix, [5, 1, 0, 3, 1, 1]);
/// # Ok::<(), ntt::Error>(())
/// ```
impl<W: Word> Plan<W> {
    /// [`forward`](Self::forward) on each column of `matrix`.
    pub fn forward_columns(&self, matrix: &mut [W]) -> Result<()> {
        self.run_columns(matrix, Direction::Forward, Order::Natural)
    }

    /// [`inverse`](Self::inverse) on each column of `matrix`.
    pub fn inverse_columns(&self, matrix: &mut [W]) -> Result<()> {
        self.run_columns(matrix, Direction::Inverse, Order::Natural)
    }

    /// [`forward_bitrev`](Self::forward_bitrev) on each column of `matrix`.
    pub fn forward_bitrev_columns(&self, matrix: &mut [W]) -> Result<()> {
        self.run_columns(matrix, Direction::Forward, Order::BitReversed)
    }

    /// [`inverse_bitrev`](Self::inverse_bitrev) on each column of `matrix`.
    pub fn inverse_bitrev_columns(&self, matrix: &mut [W]) -> Result<()> {
        self.run_columns(matrix, Direction::Inverse, Order::BitReversed)
    }

    /// The *low-degree extension*. Each column of `matrix` holds a polynomial's values at this plan's points,
    /// in natural order. They are replaced by its values at the points of `longer`, in bit-reversed order.
    ///
    /// So `matrix` grows to `longer.len()` rows, where it lies if it has the capacity. The result is that of
    /// [`inverse_columns`](Self::inverse_columns), more rows of zeros, and `longer`'s
    /// [`forward_bitrev_columns`](Self::forward_bitrev_columns). For powers of two it takes half as many
    /// sweeps over memory. It runs on this plan's engine.
    ///
    /// ```
    /// // 1 + x at 1 and -1, and then at 3, -3, 3 * 13 and -3 * 13.
    /// let mut values = vec![2u32, 0];
    /// let longer = ntt::Plan::cyclic(4, 17)?.on_coset(3)?;
    /// ntt::Plan::cyclic(2, 17)?.extend_columns(&mut values, &longer)?;
    /// assert_eq!(values, [4, 15, 6, 13]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Also [`WrongExtension`](Error::WrongExtension) if `longer` is shorter or has another prime, and
    /// [`TooLong`](Error::TooLong). After either, `matrix` is unchanged.
    pub fn extend_columns(&self, matrix: &mut Vec<W>, longer: &Self) -> Result<()> {
        let (lens, primes) = ([self.len, longer.len], [self.prime.into(), longer.prime.into()]);
        if lens[0] > lens[1] || primes[0] != primes[1] {
            return Err(Error::WrongExtension { lens, primes });
        }
        let (given, width) = (matrix.len(), self.count_in(matrix)?);
        let extended = total_len(width.saturating_mul(longer.len), 0)?;
        self.engine.call(|cx| {
            memory::grow(cx, matrix, extended)?;
            if width == 0
                || extend_fused(cx, [&*self.runner, &*longer.runner], TermsMut::new(matrix))?
            {
                return Ok(());
            }
            let (back, forth) =
                (cx.part(given, given + extended), cx.part(extended, given + extended));
            columns(
                back,
                &*self.runner,
                width,
                TermsMut::new(&mut matrix[..given]),
                Direction::Inverse,
                Order::Natural,
            )?;
            columns(
                forth,
                &*longer.runner,
                width,
                TermsMut::new(matrix),
                Direction::Forward,
                Order::BitReversed,
            )
        })
    }

    fn run_columns(&self, matrix: &mut [W], direction: Direction, order: Order) -> Result<()> {
        match self.count_in(matrix)? {
            0 | 1 => self.run(matrix, direction, order),
            width => self.engine.call(|cx| {
                columns(cx, &*self.runner, width, TermsMut::new(matrix), direction, order)
            }),
        }
    }
}

/// The runner's transform, if it is a long power of two in words of type `W`.
fn long_power_of_two<W: KernelWord>(runner: &dyn Runner) -> Option<&PowerOfTwo<W>> {
    match (runner as &dyn Any).downcast_ref()? {
        MixedRadix::PowerOfTwo(transform) => transform.suits_columns().then_some(transform),
        MixedRadix::Odd { .. } => None,
    }
}

/// Transforms each of the `width` columns of `matrix` in place.
///
/// This function is not generic in the word type, so that the transforms are compiled once, in this
/// crate, and not again in each crate that calls them.
fn columns(
    cx: Context,
    runner: &dyn Runner,
    width: usize,
    matrix: TermsMut,
    direction: Direction,
    order: Order,
) -> Result<()> {
    fn run<W: KernelWord>(
        cx: Context,
        runner: &dyn Runner,
        width: usize,
        matrix: &mut [W],
        direction: Direction,
        order: Order,
    ) -> Result<()> {
        if let Some(transform) = long_power_of_two::<W>(runner) {
            return transform.transform_columns(cx, matrix, direction, order);
        }
        let (height, mut outcome) = (matrix.len() / width, Ok(()));
        cx.with_scratch(Tile::words::<W>(width, height), |scratch| {
            for_each_tile(cx.isa, matrix, width, scratch, &mut |columns, stride| {
                let run = |column: &mut [W]| {
                    runner.run(
                        cx.part(1, width),
                        TermsMut::new(&mut column[..height]),
                        direction,
                        order,
                    )
                };
                if outcome.is_ok() {
                    outcome = columns.chunks_mut(stride).try_for_each(run);
                }
            });
            outcome
        })
    }
    match matrix {
        TermsMut::Narrow(matrix) => run(cx, runner, width, matrix, direction, order),
        TermsMut::Wide(matrix) => run(cx, runner, width, matrix, direction, order),
    }
}

/// Extends each column of `matrix` from the length of the first runner to that of the second.
/// Returns `false`, with nothing done, unless both transforms are long powers of two.
///
/// This function is not generic in the word type, so that the transforms are compiled once, in this
/// crate, and not again in each crate that calls them.
fn extend_fused(cx: Context, runners: [&dyn Runner; 2], matrix: TermsMut) -> Result<bool> {
    fn run<W: KernelWord>(
        cx: Context,
        runners: [&dyn Runner; 2],
        matrix: &mut [W],
    ) -> Result<bool> {
        let [Some(short), Some(longer)] = runners.map(long_power_of_two::<W>) else {
            return Ok(false);
        };
        short.extend_columns(cx, longer, matrix).map(|()| true)
    }
    match matrix {
        TermsMut::Narrow(matrix) => run(cx, runners, matrix),
        TermsMut::Wide(matrix) => run(cx, runners, matrix),
    }
}
