//! A residue as two real numbers that are multiplied each on its own.
//!
//! Let `r^2 ≡ d` modulo `m`. Then the real number `a + b √d` can stand for the residue `a + b r`, as sums
//! and products agree. Each residue has such a number with `a` and `b` about as large as `√m`. Its two
//! parts are the *conjugates* `a + b √d` and `a - b √d`. Conjugation respects products, so each part is
//! convolved alone, and the two results give `a` and `b` back. Modulo any prime, one of 2, 3 and 6 has a root.

use super::divisor::{FloatDivisor, nearest};
use super::residues::Coding;
use crate::kernel::doubles::TWO_52;
use modmath_core::isa::FourierLanes;

/// `[a, b]`, for `a + b √d`.
type Point = [i64; 2];

#[derive(Clone, Copy)]
pub(crate) struct Conjugates {
    modulus: u32,
    root: u32,
    /// `d`.
    square: u8,
    /// A reduced basis of the lattice of points that stand for the residue 0.
    basis: [Point; 2],
}

impl Conjugates {
    /// The values that `d` may have.
    pub const SQUARES: [u8; 3] = [2, 3, 6];

    /// Returns `None` unless the square of `root` is one of the [`SQUARES`](Self::SQUARES).
    pub fn new(modulus: u32, root: u32) -> Option<Self> {
        let square = u8::try_from(u64::from(root).pow(2) % u64::from(modulus)).ok()?;
        (Self::SQUARES.contains(&square) && root < modulus).then(|| {
            let zeros = [[modulus.into(), 0], [root.into(), -1]];
            Self { modulus, root, square, basis: shortened(zeros, square.into()) }
        })
    }

    /// `a^2 + d b^2`, the mean of the squares of a point's conjugates.
    fn norm(self, [a, b]: Point) -> f64 {
        (a as f64).powi(2) + f64::from(self.square) * (b as f64).powi(2)
    }

    /// The mean [`norm`](Self::norm) of a residue's point. That point is `s u + t v` for the basis `u`, `v`,
    /// with `s` and `t` spread evenly from -1/2 to 1/2.
    pub fn mean_square(self) -> f64 {
        (self.norm(self.basis[0]) + self.norm(self.basis[1])) / 12.0
    }

    /// The residues whose points are next to two corners, where norms are largest, with those norms.
    #[cfg(test)]
    pub fn corners(self) -> [(u64, f64); 2] {
        let [u, v] = self.basis;
        [1, -1].map(|sign| {
            let [a, b] = [0, 1].map(|k| (u[k] + sign * v[k]) * 499 / 1000);
            (
                (a + b * i64::from(self.root)).rem_euclid(self.modulus.into()) as u64,
                self.norm([a, b]),
            )
        })
    }
}

/// Lagrange's reduction of a lattice basis. Rounding in the doubles can only make the result a little
/// longer: subtracting any whole multiple of one vector from the other leaves a basis.
fn shortened([mut long, mut short]: [Point; 2], square: f64) -> [Point; 2] {
    let dot = |u: Point, v: Point| u[0] as f64 * v[0] as f64 + square * u[1] as f64 * v[1] as f64;
    loop {
        let ratio = dot(long, short) / dot(short, short);
        let multiple = (ratio + 0.5f64.copysign(ratio)) as i64;
        let rest = [0, 1].map(|k| long[k] - multiple * short[k]);
        if dot(rest, rest) >= dot(short, short) {
            return [rest, short];
        }
        (long, short) = (short, rest);
    }
}

impl Coding<2> for Conjugates {
    /// Subtracts from the point `[word, 0]` a lattice point near it: its coordinates in the basis, rounded.
    /// The words are below 2^32, but need not be reduced.
    #[inline(always)]
    fn split<L: FourierLanes>(self, lanes: L, words: L::Vector) -> [L::Vector; 2] {
        let ([u, v], splat) = (self.basis, |x: f64| lanes.splat(x.to_bits()));
        let word = lanes.fsub(lanes.or(words, splat(TWO_52)), splat(TWO_52));
        let determinant = (u[0] * v[1] - u[1] * v[0]) as f64;
        let of_u = nearest(lanes, word, splat(v[1] as f64 / determinant));
        let of_v = nearest(lanes, word, splat(-u[1] as f64 / determinant));
        let a = lanes.sub_product(
            lanes.sub_product(word, of_u, splat(u[0] as f64)),
            of_v,
            splat(v[0] as f64),
        );
        let b = lanes.sub_product(lanes.fmul(of_u, splat(-u[1] as f64)), of_v, splat(v[1] as f64));
        let radical = splat(f64::from(self.square).sqrt());
        [lanes.add_product(a, b, radical), lanes.sub_product(a, b, radical)]
    }

    /// Recovers `a` and `b`, which are below 2^46, and reduces `a + b r`. The root `r` is multiplied in two
    /// halves of 16 bits, which keeps every product below 2^48 and so exact.
    #[inline(always)]
    fn join<L: FourierLanes>(self, lanes: L, [x, y]: [L::Vector; 2], scale: f64) -> L::Vector {
        let (modulus, splat) =
            (FloatDivisor::new(lanes, self.modulus.into()), |x: f64| lanes.splat(x.to_bits()));
        let a = nearest(lanes, lanes.fadd(x, y), splat(scale / 2.0));
        let b =
            nearest(lanes, lanes.fsub(x, y), splat(scale / 2.0 / f64::from(self.square).sqrt()));
        let b = modulus.balanced(b);
        let high = modulus.balanced(lanes.fmul(b, splat((self.root >> 16).into())));
        let low = lanes.add_product(a, b, splat((self.root & 0xFFFF).into()));
        let residue = modulus.least(lanes.add_product(low, high, splat(65536.0)));
        lanes.xor_bits(lanes.fadd(residue, splat(TWO_52)), splat(TWO_52))
    }
}
