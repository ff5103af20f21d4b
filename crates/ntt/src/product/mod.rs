//! Products of sequences by a transform, which big integers and convolutions are both built on.
//!
//! | Transform | Works | Exact because |
//! |---|---|---|
//! | [`primes`] | modulo a few primes, at any length | the primes' product exceeds every term |
//! | [`fourier`] | in complex doubles, at lengths that fit the cache | every rounding error is below 1/2 |
//!
//! Each has its own driver, as their terms, leaves and rules of exactness differ. A [`Sink`] turns the
//! terms that the primes yield into the caller's result.

pub(crate) mod fourier;
pub(crate) mod primes;
pub(crate) mod sink;

pub(crate) use sink::Sink;

/// Terms move in groups of this many. That is whole vectors on every back end, and whole limbs for
/// every digit width: 64 digits of `b` bits are `b` limbs.
pub(crate) const GROUP: usize = 64;

/// The rows of a 2 x 2 matrix.
pub(crate) type TwoByTwo<T> = [[T; 2]; 2];

/// What kind of operand the second one of a product is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Second {
    /// Another sequence, no longer than the first. It is transformed for this product alone.
    Fresh,
    /// The first again: the product is a square.
    Same,
    /// A sequence that is transformed once, for many products.
    Prepared,
    /// An entry of a 2 x 2 matrix, which rows of two first operands are multiplied by. Each result is
    /// then a sum of two products, `x m[0][j] + y m[1][j]`, which is added before it is transformed back.
    Entry,
}

impl Second {
    /// `Same` if the two operands are equal, and otherwise `Fresh`.
    pub fn of<T: PartialEq + ?Sized>(first: &T, second: &T) -> Self {
        if std::ptr::eq(first, second) || first == second { Self::Same } else { Self::Fresh }
    }
}

/// What a transform of length `n` does with the terms of a product from `n` up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wrap {
    /// Adds them to the bottom terms: the product is modulo `x^n - 1`.
    Cyclic,
    /// Subtracts them from the bottom terms: the product is modulo `x^n + 1`.
    Negacyclic,
}
