//! What a transform asks of a multiplier: arithmetic modulo a prime, on vectors, with lazy
//! reduction.
//!
//! Reducing fully after each step costs more than the step, so a value is in one of four ranges.
//! Each implementation gives them in numbers at the top of its file, and `docs/exactness.md` has
//! the proofs.
//!
//! | Range | Holds |
//! |---|---|
//! | *unreduced* | what forward butterflies take and give |
//! | *partly reduced* | what inverse butterflies take and give; zero bits stand for zero |
//! | *multiplicand* | what a sum of products takes |
//! | *canonical* | ordinary integers in `[0, p)`; the only range that is the same in every field |

mod one_lane;
mod place;

pub use one_lane::{OneLane, StoredResidue};
pub use place::{Place, Side};

use crate::isa::{Lanes, Word};

/// The register type of a field.
pub type Vector<F> = <<F as Field>::Lanes as Lanes<<F as Field>::Word>>::Vector;

/// A residue `w` prepared for many multiplications, as twiddle factors are. In most fields it is
/// `w` and a precomputed quotient `w / p`, which shortens the reduction.
pub type Factor<F> = [Vector<F>; 2];

/// A vector form of a multiplier: arithmetic modulo one prime `p`, in every lane at once.
pub trait Field: Copy + Send + Sync {
    /// What a lane holds.
    type Word: Word;
    /// The instruction set.
    type Lanes: Lanes<Self::Word>;
    /// A sum of products that has not been reduced.
    type Sum: Copy;

    /// Words per vector.
    const LANES: usize = <Self::Lanes as Lanes<Self::Word>>::COUNT;
    /// A product's transform stops at polynomials of this many terms, its *leaves*, and multiplies
    /// those directly. Either `LANES` or 4.
    const LEAF: usize = Self::LANES;
    /// How many independent blocks a kernel should interleave, 1 or 2. Two hide the latency of long
    /// butterflies, and need 32 registers.
    const INTERLEAVE: usize = 1;
    /// How many products a [`Sum`](Self::Sum) holds.
    const MAX_SUMMANDS: usize;
    /// Between two unreduced values and [`reduce_sum`](Self::reduce_sum), their product is divided
    /// by 2 to this power, as in Montgomery's reduction.
    const MONTGOMERY_BITS: u32;
    /// Whether the second half of a [`Factor`] is used.
    const HAS_QUOTIENT: bool;

    /// The instruction set.
    fn lanes(self) -> Self::Lanes;

    /// The word that stands for an unreduced zero.
    #[inline(always)]
    fn unreduced_zero(self) -> u64 {
        0
    }

    /// Any word to unreduced.
    fn import(self, word: Vector<Self>) -> Vector<Self>;

    /// [`import`](Self::import) for words below 2^32, which is cheaper in some 64-bit fields.
    #[inline(always)]
    fn import_u32(self, word: Vector<Self>) -> Vector<Self> {
        self.import(word)
    }

    /// A canonical residue to partly reduced. It may be that of another prime, below both `2p` and 2^50.
    #[inline(always)]
    fn import_digit(self, digit: Vector<Self>) -> Vector<Self> {
        self.reduce_partly(self.import(digit))
    }

    /// Ordinary integers below this are partly reduced as they stand.
    #[inline(always)]
    fn partly_reduced_bound(self) -> u64 {
        0
    }

    /// Partly reduced to unreduced. In most fields the one range is within the other.
    #[inline(always)]
    fn as_unreduced(self, partly_reduced: Vector<Self>) -> Vector<Self> {
        partly_reduced
    }

    /// Unreduced to partly reduced.
    fn reduce_partly(self, unreduced: Vector<Self>) -> Vector<Self>;

    /// Partly reduced to canonical, for a result of `reduce_partly`, `add` or `mul`.
    fn to_canonical(self, partly_reduced: Vector<Self>) -> Vector<Self>;

    /// Canonical to factor.
    fn factor(self, canonical: Vector<Self>) -> Factor<Self>;

    /// [`factor`](Self::factor) for a result of [`mul`](Self::mul).
    #[inline(always)]
    fn factor_of_product(self, product: Vector<Self>) -> Factor<Self> {
        self.factor(self.to_canonical(product))
    }

    /// `a + b`, all three partly reduced.
    fn add(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;

    /// `a + b`, from partly reduced to unreduced.
    #[inline(always)]
    fn add_unreduced(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        self.as_unreduced(self.add(a, b))
    }

    /// `y w`, from unreduced to partly reduced.
    fn mul(self, y: Vector<Self>, w: Factor<Self>) -> Vector<Self>;

    /// [`mul`](Self::mul) for a partly reduced `y`.
    #[inline(always)]
    fn mul_partly_reduced(self, y: Vector<Self>, w: Factor<Self>) -> Vector<Self> {
        self.mul(self.as_unreduced(y), w)
    }

    /// Likewise for the sum of two.
    #[inline(always)]
    fn mul_sum(self, a: Vector<Self>, b: Vector<Self>, w: Factor<Self>) -> Vector<Self> {
        self.mul(self.add_unreduced(a, b), w)
    }

    /// A result of `mul` as a *forward twiddle*: what [`forward`](Self::forward) and
    /// [`scale_multiplicand`](Self::scale_multiplicand) multiply by. In most fields it is a factor.
    #[inline(always)]
    fn twiddle(self, product: Vector<Self>) -> Factor<Self> {
        self.factor_of_product(product)
    }

    /// [`mul_partly_reduced`](Self::mul_partly_reduced) by a forward twiddle.
    #[inline(always)]
    fn mul_twiddle(self, y: Vector<Self>, w: Factor<Self>) -> Vector<Self> {
        self.mul_partly_reduced(y, w)
    }

    /// The Cooley-Tukey butterfly `(x + w y, x - w y)`, for a forward twiddle. A pass of them goes from
    /// unreduced to unreduced; between its levels, the range is the field's own business.
    fn forward(
        self,
        x: Vector<Self>,
        y: Vector<Self>,
        w: Factor<Self>,
        place: Place,
    ) -> (Vector<Self>, Vector<Self>);

    /// The Gentleman-Sande butterfly `(x + y, w (x - y))`. A pass of them goes from partly reduced
    /// to partly reduced.
    fn inverse(
        self,
        x: Vector<Self>,
        y: Vector<Self>,
        w: Factor<Self>,
        place: Place,
    ) -> (Vector<Self>, Vector<Self>);

    /// Unreduced to multiplicand, perhaps with a part of the division by 2^`MONTGOMERY_BITS`.
    #[inline(always)]
    fn to_multiplicand(self, unreduced: Vector<Self>) -> Vector<Self> {
        self.reduce_partly(unreduced)
    }

    /// A multiplicand's negative, fit for [`scale_multiplicand`](Self::scale_multiplicand).
    fn negate(self, multiplicand: Vector<Self>) -> Vector<Self>;

    /// A multiplicand times a forward twiddle, fit to be the `a` of [`accumulate`](Self::accumulate).
    #[inline(always)]
    fn scale_multiplicand(self, multiplicand: Vector<Self>, w: Factor<Self>) -> Vector<Self> {
        self.mul(multiplicand, w)
    }

    /// The sum of no products.
    fn empty_sum(self) -> Self::Sum;

    /// `sum + a b`, for multiplicands.
    fn accumulate(self, sum: Self::Sum, a: Vector<Self>, b: Vector<Self>) -> Self::Sum;

    /// [`accumulate`](Self::accumulate) for a `b` that is the same in every lane. `a` comes with itself
    /// moved down by a lane, with any top lane, which spares some fields a shuffle.
    #[inline(always)]
    fn accumulate_scaled(
        self,
        sum: Self::Sum,
        [a, _]: [Vector<Self>; 2],
        b: Vector<Self>,
    ) -> Self::Sum {
        self.accumulate(sum, a, b)
    }

    /// The sum, partly reduced.
    fn reduce_sum(self, sum: Self::Sum) -> Vector<Self>;

    /// `word` in every lane.
    #[inline(always)]
    fn splat(self, word: u64) -> Vector<Self> {
        self.lanes().splat(Self::Word::truncate(word))
    }
}

/// `2^bits mod p` for `bits <= 64`, and Shoup's quotient for it, `floor(that * 2^bits / p)`.
pub(crate) fn radix_factor(p: u64, bits: u32) -> [u64; 2] {
    let radix = (1u128 << bits) % u128::from(p);
    [radix as u64, ((radix << bits) / u128::from(p)) as u64]
}

/// The inverse of an odd number modulo 2^64, and so modulo any smaller power of two.
pub(crate) fn wrapping_inverse(odd: u64) -> u64 {
    // An odd number is its own inverse to 3 bits, and each Newton step doubles the bits.
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}
