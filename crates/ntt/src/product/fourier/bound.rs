//! The bound on the rounding errors, which docs/fourier.md derives.

use super::Shape;
use crate::tuning::FOURIER_SQUARES_MARGIN;

/// The relative error of a complex sum, in hundredths of 2^-53.
const SUM: u32 = 100;
/// The relative error of a product by a twiddle, that of the twiddle included, in the same unit.
const TWIDDLE: u32 = 319;

impl Shape {
    /// The `E` for which every coefficient of a product of digit sequences `a` and `b` is off by less than
    /// `E |a| |b| 2^-53`, where `|a|` is the Euclidean norm.
    pub fn error_factor(&self) -> u32 {
        // A radix-4 pass does two levels with one twiddle. The levels across the lanes go singly.
        let single_levels = (self.streams / 2).ilog2() + self.levels % 2;
        let transform = single_levels * (TWIDDLE + SUM) + self.levels / 2 * (TWIDDLE + 2 * SUM);
        let leaves = (2 * self.leaf as u32 + 1) * SUM + TWIDDLE;
        // There are three transforms. Adding 1 covers the products of two or more errors.
        (3 * transform + leaves).div_ceil(100) + 1
    }

    /// Whether every coefficient is off by less than 1/2, for any operands of `lens` limbs.
    ///
    /// A balanced digit is at most `2^(bits - 1)` in magnitude. So for `m` and `n` digits, the condition
    /// is `E √(m n) 2^(2 bits - 2) 2^-53 <= 1/2`, which is squared here.
    pub fn is_exact(&self, lens: [usize; 2]) -> bool {
        self.is_exact_with_factor(self.error_factor(), lens)
    }

    /// The same for operands whose digits have these sums of `squares`: `E |a| |b| 2^-53 <= 1/2`.
    pub fn is_exact_for_squares(&self, [first, second]: [f64; 2]) -> bool {
        first * second * f64::from(self.error_factor().pow(2)) <= (1u128 << 104) as f64
    }

    /// Whether random operands of `lens` limbs will pass that. The mean square of their digits is `4^bits / 12`.
    pub fn is_likely_exact(&self, lens: [usize; 2]) -> bool {
        let for_each_limb = (64u64 << (2 * self.bits)) as f64 / f64::from(12 * self.bits);
        self.is_exact_for_squares(
            lens.map(|len| FOURIER_SQUARES_MARGIN * for_each_limb * len as f64),
        )
    }

    /// [`is_exact`](Self::is_exact) for a sum of two such products that is transformed back as one. Adding their leaves rounds
    /// once more, and the errors of the two add up.
    pub fn is_exact_for_sum(&self, lens: [usize; 2]) -> bool {
        self.is_exact_with_factor(2 * (self.error_factor() + 1), lens)
    }

    fn is_exact_with_factor(&self, error_factor: u32, lens: [usize; 2]) -> bool {
        // Balancing the top digit may carry into one more.
        let [m, n] = lens.map(|len| u128::from(len as u64 * 64 / u64::from(self.bits) + 1));
        m * n * u128::from(error_factor.pow(2)) <= 1 << (108 - 4 * self.bits)
    }

    /// Whether a convolution by conjugates is exact. `squares` has the sum of the squares of each operand's parts.
    ///
    /// The result is the mean of two products. Taking it rounds once, and making an operand's conjugates
    /// rounds three times. So the condition is `(E + 7) √(S S') 2^-53 <= 1`.
    pub fn is_exact_for_conjugates(&self, [first, second]: [f64; 2]) -> bool {
        first * second * f64::from((self.error_factor() + 7).pow(2)) <= (1u128 << 106) as f64
    }

    /// The least product of primes `P` beside which an approximation gives every top digit right. `squares`
    /// has each operand's squared norm.
    ///
    /// Rounding each operand adds 1 to `E`, and dividing by `P` and subtracting add 4. One more covers the estimate
    /// of the lower digits. So the condition is `(E + 7) |a| |b| 2^-53 <= P / 2`.
    pub fn least_product_of_primes(&self, [first, second]: [f64; 2]) -> f64 {
        (first * second).sqrt() * f64::from(self.error_factor() + 7) / (1u64 << 52) as f64
    }
}
