//! The bound on the rounding errors, which docs/fourier.md derives.

use super::Shape;
use crate::kernel::fourier::Split;

/// In hundredths of 2^-53, the relative error of a complex sum, and of a product by a twiddle.
const SUM: u32 = 100;
const TWIDDLE: u32 = 319;

impl Shape {
    /// No term of a product of digit sequences `a` and `b` is off by as much as `|a| |b| 2^-53` times
    /// this, where `|a|` is the Euclidean norm.
    pub fn error_factor(&self) -> u32 {
        let single_levels = (self.streams / 2).ilog2() + self.levels % 2;
        let transform = single_levels * (TWIDDLE + SUM) + self.levels / 2 * (TWIDDLE + 2 * SUM);
        let leaves = (2 * self.leaf as u32 + 1) * SUM + TWIDDLE;
        // The last unit covers the errors of errors.
        (3 * transform + leaves).div_ceil(100) + 1
    }

    /// Whether every term is off by less than one half, for any operands of these many limbs.
    pub fn is_exact(&self, limbs: [usize; 2]) -> bool {
        // A digit is at most `2^(bits - 1)` in size, and the top one may carry into one more.
        let [a, b] = limbs.map(|limbs| u128::from(limbs as u64 * 64 / u64::from(self.bits) + 1));
        a * b * u128::from(self.error_factor().pow(2)) <= 1 << (108 - 4 * self.bits)
    }

    /// The same for two sequences of residues, given the sum of the squares of each of their parts.
    pub fn is_exact_for_residues(&self, squares: [[f64; 2]; 2], split: Split) -> bool {
        let ([a, b], more_roundings) = match split {
            // Each part of one is multiplied by each of the other.
            Split::Halves(_) => (squares.map(|[x, y]| x.max(y)), 0),
            // Three for each operand, and one for the mean of the two products.
            Split::Conjugates(_) => (squares.map(|[x, y]| x.midpoint(y)), 7),
        };
        a * b * f64::from((self.error_factor() + more_roundings).pow(2)) <= (1u128 << 104) as f64
    }
}
