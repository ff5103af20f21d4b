//! The sizes of a transform, and how its matrix is divided among threads.

use crate::kernel::fourier::LEAF_TERMS;
use crate::product::GROUP;
use crate::runtime::Context;
use crate::tuning::{FOURIER_BYTES_PER_PRODUCT_BYTE, FOURIER_MAX_TOP_LEVELS, fourier_strips};

/// The sizes that the arithmetic of a transform, and so its rounding, depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// Twice the number of lanes: the doubles in a term, and the streams that an operand is cut into.
    pub streams: usize,
    /// The terms in a leaf, from 4 to 7.
    pub leaf: usize,
    /// The levels from the root of a lane's subtree down to its leaves.
    pub levels: u32,
    /// The width of an integer's digits. It makes each stream a whole number of limbs.
    pub bits: u32,
}

impl Shape {
    /// The smallest shape with room for `digits` digits. Their width is left 0, for the caller to set.
    pub fn holding(streams: usize, digits: usize) -> Self {
        // With four levels or more, a stream of 12, 16 or 20-bit digits is always whole limbs.
        let terms = digits.div_ceil(streams).max(LEAF_TERMS.start() << 4);
        let levels = ((terms - 1) / LEAF_TERMS.end()).ilog2() + 1;
        Self { streams, leaf: terms.div_ceil(1 << levels), levels, bits: 0 }
    }

    /// The factor that a product's terms need at the end, as each inverse level has doubled them.
    pub fn scale(&self) -> f64 {
        2.0 / (self.streams << self.levels) as f64
    }

    /// The terms in a matrix, which is also the digits in a stream.
    pub fn terms(&self) -> usize {
        self.leaf << self.levels
    }

    /// The doubles in a matrix, which is also the digits that it holds.
    pub fn matrix_len(&self) -> usize {
        self.terms() * self.streams
    }

    /// The limbs that `digits` digits fill.
    pub fn limbs_in(&self, digits: usize) -> usize {
        digits * self.bits as usize / 64
    }

    /// The limbs that a matrix holds. Products are modulo `2^(64 cycle) + 1`.
    pub fn cycle(&self) -> usize {
        self.streams * self.limbs_in(self.terms())
    }

    /// The threads that are worth using on `products` wrapped products.
    pub fn threads(&self, cx: Context, products: usize) -> usize {
        let bytes = self.matrix_len() * size_of::<f64>();
        cx.threads_for(bytes.saturating_mul(products) / FOURIER_BYTES_PER_PRODUCT_BYTE)
    }
}

/// A matrix cut into tasks, as in six-step. The top levels split it into its `rows`, and run on one
/// strip of columns at a time. The other levels then run on each row alone.
///
/// On one thread, a matrix that stays in cache is one row and one strip.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Partition {
    pub shape: Shape,
    /// A power of two.
    pub rows: usize,
    /// A power of two.
    pub strips: usize,
}

impl Partition {
    pub fn new(shape: Shape, threads: usize) -> Self {
        let tasks = fourier_strips(shape.matrix_len() * size_of::<f64>(), threads);
        // A strip's part of a row must be whole groups of digits, so `rows * strips <= groups`.
        let groups = (1 << shape.levels) / GROUP;
        // The rows keep an even number of levels. An odd one is then always the topmost, so every
        // partition does the same arithmetic and has the same rounding errors.
        let top_levels = (2 + shape.levels % 2..=FOURIER_MAX_TOP_LEVELS).step_by(2);
        let heights = top_levels.map(|levels| 1 << levels);
        let rows = heights.take_while(|&rows| rows <= groups.min(2 * tasks)).last().unwrap_or(1);
        Self { shape, rows, strips: if rows == 1 { 1 } else { tasks.min(groups / rows) } }
    }

    /// The terms in a row.
    pub fn row_terms(&self) -> usize {
        self.shape.terms() >> self.rows.ilog2()
    }

    /// The terms that a strip has of each row.
    pub fn strip_terms(&self) -> usize {
        self.row_terms() >> self.strips.ilog2()
    }

    /// How many carries a product leaves to be added in: one for each stream, row and strip.
    pub fn carries(&self) -> usize {
        self.strips * self.rows * self.shape.streams
    }
}
