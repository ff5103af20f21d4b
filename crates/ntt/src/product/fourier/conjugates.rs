//! Finding the square root of 2, 3 or 6 that the coding by [`Conjugates`] needs.

use crate::kernel::fourier::Conjugates;
use modmath_core::LongModulus;
use modmath_core::primes::{is_prime, roots::square_root};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Returns `Some` for every prime from 7 to 2^32. Any other modulus gets `None`, unless the root that
/// was found last happens to suit it.
pub(crate) fn modulo(modulus: u64) -> Option<Conjugates> {
    /// Most programs keep to one modulus. A root is checked before it is used, so any value may be here.
    static LAST_ROOT: AtomicU32 = AtomicU32::new(0);

    let narrow = u32::try_from(modulus).ok().filter(|&modulus| modulus >= 7)?;
    if let Some(known) = Conjugates::new(narrow, LAST_ROOT.load(Relaxed)) {
        return Some(known);
    }
    let field = LongModulus::new(modulus).ok().filter(|_| is_prime(modulus))?;
    let mut squares = Conjugates::SQUARES.into_iter();
    let root = squares.find_map(|square| square_root(&field, square.into()))? as u32;
    LAST_ROOT.store(root, Relaxed);
    Conjugates::new(narrow, root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_prime_has_a_root_and_short_points() {
        let moduli =
            (7..3_000).chain(1_000_000_000..1_000_003_000).chain((1 << 32) - 3_000..1 << 32);
        for prime in moduli.filter(|&modulus| is_prime(modulus)) {
            assert!(modulo(prime).unwrap().mean_square() <= prime as f64, "{prime}");
        }
    }
}
