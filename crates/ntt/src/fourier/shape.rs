//! The sizes of a transform, and of the tasks that threads take.

use crate::kernel::fourier::LEAF_TERMS;
use crate::product::GROUP;
use crate::runtime::Context;
use crate::tuning::{FOURIER_BYTES_PER_PRODUCT_BYTE, FOURIER_MAX_TOP_LEVELS, fourier_strips};

/// All that the arithmetic depends on. Here a *term* is a complex number in each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Doubles per term, which is also the number of streams that an integer is cut into.
    pub streams: usize,
    /// Terms per leaf.
    pub leaf: usize,
    /// The levels from a lane's subtree down to its leaves.
    pub levels: u32,
    /// The width of a digit. A stream is a whole number of limbs.
    pub bits: u32,
}

impl Shape {
    /// The shortest with at least `len` digits, of no width yet.
    pub fn holding(streams: usize, len: usize) -> Self {
        // With four levels or more, a stream of 12, 16 or 20-bit digits is always whole limbs.
        let terms = len.div_ceil(streams).max(LEAF_TERMS.start() << 4);
        let levels = ((terms - 1) / LEAF_TERMS.end()).ilog2() + 1;
        Self { streams, leaf: terms.div_ceil(1 << levels), levels, bits: 0 }
    }

    /// What undoes the factor of two from each level of the inverse transform.
    pub fn scale(&self) -> f64 {
        2.0 / (self.streams << self.levels) as f64
    }

    pub fn terms(&self) -> usize {
        self.leaf << self.levels
    }

    /// Doubles per operand.
    pub fn matrix_len(&self) -> usize {
        self.terms() * self.streams
    }

    /// The limbs that hold these many digits.
    pub fn limbs(&self, digits: usize) -> usize {
        digits * self.bits as usize / 64
    }

    /// Products are modulo `2^(64 cycle) + 1`.
    pub fn cycle(&self) -> usize {
        self.streams * self.limbs(self.terms())
    }

    /// The threads that pay, for these many wrapped products.
    pub fn threads(&self, cx: Context, products: usize) -> usize {
        let bytes = self.matrix_len() * size_of::<f64>();
        cx.threads_for(bytes.saturating_mul(products) / FOURIER_BYTES_PER_PRODUCT_BYTE)
    }
}

/// Threads share a transform as in six-step: the top levels by strips of columns, and then the rows.
/// One thread takes a matrix that stays in cache as one row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub shape: Shape,
    pub rows: usize,
    pub strips: usize,
}

impl Layout {
    pub fn new(shape: Shape, threads: usize) -> Self {
        let tasks = fourier_strips(shape.matrix_len() * size_of::<f64>(), threads);
        // A strip is whole groups wide.
        let groups = (1 << shape.levels) / GROUP;
        // Only the top has a pass of one level, so every layout does the same arithmetic.
        let top_levels = (2 + shape.levels % 2..=FOURIER_MAX_TOP_LEVELS).step_by(2);
        let heights = top_levels.map(|levels| 1 << levels);
        let rows = heights.take_while(|&rows| rows <= groups.min(2 * tasks)).last().unwrap_or(1);
        Self { shape, rows, strips: if rows == 1 { 1 } else { tasks.min(groups / rows) } }
    }

    pub fn row_terms(&self) -> usize {
        self.shape.terms() >> self.rows.ilog2()
    }

    pub fn strip_terms(&self) -> usize {
        self.row_terms() >> self.strips.ilog2()
    }

    /// Each strip has a carry for each row of each stream.
    pub fn carries(&self) -> usize {
        self.strips * self.rows * self.shape.streams
    }
}
