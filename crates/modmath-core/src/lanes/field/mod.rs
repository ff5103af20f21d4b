//! Arithmetic modulo a prime on vectors, in the shape that transforms need.
//!
//! Reducing fully after each step costs more than the step, so values live in ranges that each
//! field defines (`docs/exactness.md` has the proofs):
//!
//! | Range | Holds |
//! |---|---|
//! | *plain* | ordinary integers in `[0, p)`; the only range that means the same in every field |
//! | *loose* | what forward passes take and give |
//! | *tight* | what inverse passes take and give; zero bits are a zero |
//! | *operand* | what sums of products take |

mod dot;
mod float;
mod ifma;
mod montgomery;
mod portable;
mod shoup;

pub use dot::Dot;
pub use float::Float;
pub use ifma::Ifma;
pub use montgomery::{Goldilocks, Montgomery};
pub use portable::{Portable, Stored};
pub use shoup::Shoup;

use super::{Lanes, Word};

/// The register type of a field.
pub type Vector<F> = <<F as Field>::Lanes as Lanes<<F as Field>::Word>>::Vector;

/// A multiplier prepared for repeated use: in most fields its value, and a hint that speeds up the
/// reduction.
pub type Factor<F> = [Vector<F>; 2];

/// The half of a block.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// The `x` of a butterfly.
    Left,
    /// The `y` of a butterfly.
    Right,
}

/// Where a butterfly stands among the levels of a pass. Between two of those, a field may hold its
/// values in whatever form suits the next.
#[derive(Clone, Copy)]
pub struct Place {
    /// What both its values are to the level above, if the pass has one.
    pub above: Option<Side>,
    /// Likewise to the level below.
    pub below: Option<Side>,
}

impl Place {
    /// In a pass of one level.
    pub const ALONE: Self = Self { above: None, below: None };
}

/// Arithmetic modulo one prime `p`.
///
/// `BIAS` and `GAP` count multiples of `p`. They steer the lazy [`Ifma`], whose numbers are
/// unsigned and unreduced, clear of zero and of overflow; the other fields ignore them.
pub trait Field: Copy + Send + Sync {
    /// What a lane holds.
    type Word: Word;
    /// The instruction set.
    type Lanes: Lanes<Self::Word>;
    /// An unreduced sum of products.
    type Sum: Copy;
    /// Words per vector.
    const LANES: usize = <Self::Lanes as Lanes<Self::Word>>::COUNT;
    /// The length of the polynomials at which a product's transform stops: `LANES` or 4.
    const LEAF: usize = Self::LANES;
    /// How many independent blocks should take each step together, 1 or 2. Two hide the latency of
    /// long butterflies, given 32 registers.
    const ABREAST: usize = 1;
    /// How many products a [`Sum`](Self::Sum) holds.
    const TERMS: usize;
    /// From two loose factors to their [`fold`](Self::fold), a product is divided by 2 to this
    /// power.
    const FOLD_SHIFT: u32;
    /// Whether the second half of a [`Factor`] is used.
    const HINTED: bool;
    /// The word for a loose zero.
    const LOOSE_ZERO: u64 = 0;

    /// The instruction set.
    fn lanes(self) -> Self::Lanes;

    /// Any word to loose.
    fn import(self, word: Vector<Self>) -> Vector<Self>;
    /// A plain residue of this prime, or of one less than four times as large, to loose.
    #[inline(always)]
    fn import_plain(self, plain: Vector<Self>) -> Vector<Self> {
        self.import(plain)
    }
    /// Words up to this are loose as they stand.
    #[inline(always)]
    fn max_loose_word(self) -> u64 {
        0
    }
    /// Words below this are tight as they stand.
    #[inline(always)]
    fn tight_words(self) -> u64 {
        0
    }
    /// Tight to loose.
    #[inline(always)]
    fn loosen(self, tight: Vector<Self>) -> Vector<Self> {
        tight
    }
    /// Loose to tight.
    fn tighten(self, loose: Vector<Self>) -> Vector<Self>;
    /// Tight to plain.
    fn export(self, tight: Vector<Self>) -> Vector<Self>;
    /// Plain to factor.
    fn factor(self, plain: Vector<Self>) -> Factor<Self>;

    /// Tight plus tight, giving tight.
    fn add(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// Tight plus tight, giving loose. The default suits a field whose tight words are loose.
    #[inline(always)]
    fn add_loosely(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        self.add(a, b)
    }
    /// Loose times a factor, giving tight.
    fn mul(self, loose: Vector<Self>, factor: Factor<Self>) -> Vector<Self>;

    /// Takes back the growth of up to three levels of butterflies, leaving about `BIAS * p`; tight
    /// for `BIAS = 0`. Does nothing in a field whose butterflies keep their range themselves.
    #[inline(always)]
    fn settle<const BIAS: i64>(self, x: Vector<Self>) -> Vector<Self> {
        x
    }
    /// `(x + w y, x - w y)`. A pass of up to three levels from `x = settle::<3>(..)` ends loose.
    fn forward(
        self,
        x: Vector<Self>,
        y: Vector<Self>,
        w: Factor<Self>,
        place: Place,
    ) -> (Vector<Self>, Vector<Self>);
    /// `(x + y, w (x - y + GAP p) + BIAS p)`, where the product itself is tight on the last
    /// level of a pass.
    fn inverse<const GAP: i64, const BIAS: i64>(
        self,
        x: Vector<Self>,
        y: Vector<Self>,
        w: Factor<Self>,
        place: Place,
    ) -> (Vector<Self>, Vector<Self>);

    /// Loose to operand, perhaps with a part of the division by 2^`FOLD_SHIFT`.
    #[inline(always)]
    fn operand(self, loose: Vector<Self>) -> Vector<Self> {
        self.tighten(loose)
    }
    /// An operand's negative, fit for [`twist`](Self::twist).
    fn negate(self, operand: Vector<Self>) -> Vector<Self>;
    /// An operand times a factor, fit to be the `a` of [`accumulate`](Self::accumulate).
    #[inline(always)]
    fn twist(self, operand: Vector<Self>, factor: Factor<Self>) -> Vector<Self> {
        self.mul(operand, factor)
    }
    /// The sum of no products.
    fn empty_sum(self) -> Self::Sum;
    /// `sum + a b`, for operands.
    fn accumulate(self, sum: Self::Sum, a: Vector<Self>, b: Vector<Self>) -> Self::Sum;
    /// The sum, tight.
    fn fold(self, sum: Self::Sum) -> Vector<Self>;

    /// `plain` in every lane.
    #[inline(always)]
    fn splat(self, plain: u64) -> Vector<Self> {
        self.lanes().splat(Self::Word::truncate(plain))
    }
}

/// `2^bits mod p` for `bits <= 64`, and Shoup's hint for it, `floor(that * 2^bits / p)`.
fn radix_factor(p: u64, bits: u32) -> [u64; 2] {
    let radix = (1u128 << bits) % u128::from(p);
    [radix as u64, ((radix << bits) / u128::from(p)) as u64]
}
