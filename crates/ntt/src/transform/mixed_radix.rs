//! Whole transforms of a power of two times small odd factors.
//!
//! A transform of length `n`, with root `z` and twist `c`, evaluates a polynomial at each `c z^k`.
//! For `n = q m`, cut the terms into `q` rows of `m`. A transform of length `q` down each column, after
//! row `j` is scaled by `c^(j m)`, leaves in row `r` a polynomial that takes the same values at the
//! points with `k = r` modulo `q`. That is a transform of length `m`, with root `z^q` and twist `c z^r`.

use super::power_of_two::PowerOfTwo;
use super::{NttPrime, Order, Points};
use crate::error::Result;
use crate::kernel::{Direction, Kernel, KernelWord, MAX_ODD_RADIX, OddPass, transpose};
use crate::runtime::{Context, TracedWork, Workers, memory, threads};
use crate::storage::{Matrix, Submatrix};
use crate::tuning::{MAX_ODD_PART, PLAN_BYTES_PER_PRODUCT_BYTE, UNREPORTED_BYTES};
use modmath_core::isa::Word;
use modmath_core::{LongModulus, Modulus};

/// The columns that one task of an odd pass takes.
const TASK_COLUMNS: usize = 1 << 14;

// Short transforms are powers of two, and should not pay for a pointer.
#[allow(clippy::large_enum_variant)]
pub(crate) enum MixedRadix<W> {
    PowerOfTwo(PowerOfTwo<W>),
    Odd {
        len: usize,
        /// Forward, then inverse.
        passes: Vec<OddPass<W>>,
        rows: Vec<Self>,
    },
}

fn smallest_odd_radix(len: usize) -> Option<usize> {
    (3..=MAX_ODD_RADIX).step_by(2).find(|&radix| len.is_multiple_of(radix))
}

/// Whether there is such a transform of this length. Each row of the last step has its own tables,
/// and must be long enough for a kernel.
pub fn is_smooth(len: usize) -> bool {
    let twos = len.trailing_zeros();
    let mut rest = len.unbounded_shr(twos);
    if rest > 1 && (rest > MAX_ODD_PART || twos < 2) {
        return false;
    }
    while let Some(radix) = smallest_odd_radix(rest).filter(|_| rest > 0) {
        rest /= radix;
    }
    rest == 1
}

impl<W: KernelWord> MixedRadix<W> {
    /// For a length that [`is_smooth`].
    pub fn new(cx: Context, ring: LongModulus, points: Points) -> Result<Self> {
        Self::scaled(cx, ring, points, ring.inv(ring.reduce(points.len as u64))?)
    }

    /// The inverse multiplies by `scale`.
    fn scaled(cx: Context, ring: LongModulus, points: Points, scale: u64) -> Result<Self> {
        let Points { len, root, twist } = points;
        let Some(radix) = smallest_odd_radix(len) else {
            return Ok(Self::PowerOfTwo(PowerOfTwo::new(cx, ring, points, scale)?));
        };
        let (row_len, mut rows) = (len / radix, memory::with_capacity(radix)?);
        for r in 0..radix as u64 {
            cx.check()?;
            let twist = ring.mul(twist, ring.pow(root, r));
            let points = Points { len: row_len, root: ring.pow(root, radix as u64), twist };
            rows.push(Self::scaled(cx, ring, points, scale)?);
        }
        let [z, c] = [root, twist].map(|x| ring.pow(x, row_len as u64));
        let kernel = &*rows[0].prime().kernel;
        let passes = [
            odd_pass(kernel, &ring, radix, z, [c, 1])?,
            odd_pass(kernel, &ring, radix, ring.inv(z)?, [1, ring.inv(c)?])?,
        ];
        Ok(Self::Odd { len, passes: memory::collect(passes.into_iter())?, rows })
    }

    pub fn prime(&self) -> &NttPrime<W> {
        match self {
            Self::PowerOfTwo(transform) => &transform.prime,
            Self::Odd { rows, .. } => rows[0].prime(),
        }
    }

    /// Transforms each whole length of `data`.
    #[inline]
    pub fn transform(
        &self,
        cx: Context,
        data: &mut [W],
        direction: Direction,
        order: Order,
    ) -> Result<()> {
        match self {
            Self::PowerOfTwo(transform) => transform.transform(cx, data, direction, order),
            Self::Odd { len, passes, rows } => {
                cx.trace(|| TracedWork::OddRadix(rows.len()));
                let step = Step {
                    kernel: &*self.prime().kernel,
                    pass: &passes[direction as usize],
                    rows,
                    direction,
                    order,
                };
                let spare = if order == Order::Natural { *len } else { 0 };
                threads::for_each_transform(cx, data, *len, |cx, data| {
                    cx.with_scratch(spare, |spare| step.run(cx, data, spare))
                })
            }
        }
    }
}

/// One odd factor of a transform, in one direction.
struct Step<'a, W> {
    kernel: &'a dyn Kernel<W>,
    pass: &'a OddPass<W>,
    rows: &'a [MixedRadix<W>],
    direction: Direction,
    order: Order,
}

impl<W: KernelWord> Step<'_, W> {
    /// `spare` is as long as `data` for natural order, in which the rows are interleaved.
    fn run(&self, cx: Context, data: &mut [W], spare: &mut [W]) -> Result<()> {
        let (radix, row_len) = (self.rows.len(), data.len() / self.rows.len());
        if self.direction == Direction::Forward {
            self.columns(cx.part(1, 5), data)?;
        } else {
            self.reorder(cx, data, spare)?;
        }
        for (row, data) in self.rows.iter().zip(data.chunks_mut(row_len)) {
            row.transform(cx.part(4, 5 * radix), data, self.direction, self.order)?;
        }
        if self.direction == Direction::Forward {
            self.reorder(cx, data, spare)
        } else {
            self.columns(cx.part(1, 5), data)
        }
    }

    fn columns(&self, cx: Context, data: &mut [W]) -> Result<()> {
        let (radix, row_len) = (self.rows.len(), data.len() / self.rows.len());
        let threads = cx.threads_for(size_of_val(data) / PLAN_BYTES_PER_PRODUCT_BYTE);
        let (mut matrix, count) = (Submatrix::new(data, row_len), row_len.div_ceil(TASK_COLUMNS));
        let tasks = (0..count).map(|_| matrix.take_columns(TASK_COLUMNS));
        Workers::<W>::without_scratch(threads).for_each(0, tasks, |mut strip, _| {
            let mut rows = strip.rows(0, 1);
            let mut rows: [&mut [W]; MAX_ODD_RADIX] =
                std::array::from_fn(|_| rows.next().unwrap_or_default());
            self.kernel.odd_pass(self.pass, &mut rows[..radix]);
            cx.part(1, count).done()
        })
    }

    /// Interleaves the rows after a forward transform, or takes them apart before an inverse one.
    fn reorder(&self, cx: Context, data: &mut [W], spare: &mut [W]) -> Result<()> {
        let chunk = UNREPORTED_BYTES / size_of::<W>();
        for (spare, data) in spare.chunks_mut(chunk).zip(data.chunks(chunk)) {
            spare.copy_from_slice(data);
            cx.check()?;
        }
        let (isa, radix) = (cx.isa, self.rows.len());
        let row_len = spare.len() / radix;
        for start in (0..row_len).step_by(TASK_COLUMNS) {
            let columns = start..row_len.min(start + TASK_COLUMNS);
            match self.direction {
                Direction::Forward => transpose::rows_to_columns(isa, radix, columns, spare, data),
                Direction::Inverse => transpose::columns_to_rows(isa, radix, columns, spare, data),
            }
            cx.check()?;
        }
        Ok(())
    }
}

/// The pass with root `z`, which scales row `j` by the `j`-th power of `before` and of `after`.
fn odd_pass<W: Word>(
    kernel: &dyn Kernel<W>,
    ring: &LongModulus,
    radix: usize,
    z: u64,
    [before, after]: [u64; 2],
) -> Result<OddPass<W>> {
    let powers = |base: u64| {
        let power =
            |j: usize| Some(ring.pow(base, j as u64)).filter(|&power| j < radix && power != 1);
        std::array::from_fn(|j| power(j).map(|power| kernel.factor(power)))
    };
    let (half, mut weights) = (
        ring.modulus().div_ceil(2),
        [[[[W::zeroed(); 2]; 2]; MAX_ODD_RADIX / 2]; MAX_ODD_RADIX / 2],
    );
    for (r, weights) in (1..=radix / 2).zip(&mut weights) {
        let mut divisor = 1;
        for (j, weights) in (1..=radix / 2).zip(weights) {
            let [up, down] = [j, radix - j].map(|j| ring.pow(z, (j * r) as u64));
            let [even, odd] = [ring.add(up, down), ring.sub(up, down)].map(|x| ring.mul(x, half));
            *weights = [kernel.factor(even), kernel.factor(ring.mul(odd, divisor))];
            if j == 1 {
                (weights[1], divisor) = (kernel.twiddle(Direction::Forward, odd), ring.inv(odd)?);
            }
        }
    }
    Ok(OddPass { one: kernel.factor(1), weights, before: powers(before), after: powers(after) })
}
