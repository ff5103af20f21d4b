//! A square root of 2, 3 or 6, for [`Conjugates`].

use crate::kernel::fourier::Conjugates;
use modmath_core::{LongModulus, Modulus, primes};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Something for every prime from 7 to 2^32.
pub(super) fn conjugates(modulus: u64) -> Option<Conjugates> {
    /// Most programs keep to one modulus. A root is checked before it is used, so any value may be here.
    static LAST_ROOT: AtomicU32 = AtomicU32::new(0);

    let narrow = u32::try_from(modulus).ok().filter(|&modulus| modulus >= 7)?;
    if let Some(known) = Conjugates::new(narrow, LAST_ROOT.load(Relaxed)) {
        return Some(known);
    }
    let ring = LongModulus::new(modulus).ok().filter(|_| primes::is_prime(modulus))?;
    let root = Conjugates::SQUARES
        .into_iter()
        .find_map(|square| square_root(&ring, square.into()))? as u32;
    LAST_ROOT.store(root, Relaxed);
    Conjugates::new(narrow, root)
}

/// Cipolla's method modulo an odd prime `p`: if `w = t^2 - square` has no root, then
/// `(t + √w)^((p + 1) / 2)` is one of `square`.
fn square_root(ring: &LongModulus, square: u64) -> Option<u64> {
    let p = ring.modulus();
    let has_no_root = |x: u64| ring.is_minus_one(ring.pow(x, p / 2));
    if has_no_root(square) {
        return None;
    }
    let (t, w) =
        (0..p).map(|t| (t, ring.sub(ring.mul(t, t), square))).find(|&(_, w)| has_no_root(w))?;
    let times = |[a, b]: [u64; 2], [c, d]: [u64; 2]| {
        [
            ring.add(ring.mul(a, c), ring.mul(ring.mul(b, d), w)),
            ring.add(ring.mul(a, d), ring.mul(b, c)),
        ]
    };
    let exponent = p.div_ceil(2);
    let power = (0..exponent.ilog2()).rfold([t, 1], |power, bit| match times(power, power) {
        doubled if exponent >> bit & 1 == 0 => doubled,
        doubled => times(doubled, [t, 1]),
    });
    Some(power[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_prime_has_a_root_and_short_points() {
        let moduli =
            (7..3_000).chain(1_000_000_000..1_000_003_000).chain((1 << 32) - 3_000..1 << 32);
        for prime in moduli.filter(|&modulus| primes::is_prime(modulus)) {
            assert!(conjugates(prime).unwrap().mean_square() <= prime as f64, "{prime}");
        }
    }
}
