//! Roots in the field of a prime, which the caller has checked to be one.

use super::factors::PrimeFactors;
use crate::long::LongModulus;
use crate::modulus::Modulus;

/// Whether the residue `root` has the multiplicative order `order`, which is at least 1: whether
/// `root^order = 1`, and `root^(order / q) ≠ 1` for each prime factor `q` of the order.
pub fn has_order(field: &LongModulus, root: u64, order: u64) -> bool {
    let is_one = |exponent: u64| field.is_one(field.pow(root, exponent));
    is_one(order) && !PrimeFactors::of(order).iter().any(|factor| is_one(order / factor))
}

/// A root of unity whose order is the largest power of two that divides `p - 1`, for an odd prime `p`.
///
/// Any non-square, raised to the odd part of `p - 1`, is one. So `p - 1` need not be factored.
pub fn two_adic_root(field: &LongModulus) -> u64 {
    let group_order = field.modulus() - 1;
    let non_square = (2..=group_order).find(|&base| is_non_square(field, base)).unwrap_or(1);
    field.pow(non_square, group_order >> group_order.trailing_zeros())
}

/// A square root of the nonzero residue `square` modulo an odd prime `p`, or `None` if it has none.
///
/// This is Cipolla's method. If `w = t^2 - square` is a non-square, then in the field with `√w`
/// adjoined, `(t + √w)^((p + 1) / 2)` is a root of `square`.
pub fn square_root(field: &LongModulus, square: u64) -> Option<u64> {
    if is_non_square(field, square) {
        return None;
    }
    let mut candidates = (0..field.modulus()).map(|t| (t, field.sub(field.mul(t, t), square)));
    let (t, w) = candidates.find(|&(_, w)| is_non_square(field, w))?;
    // `[a, b]` stands for `a + b √w`.
    let times = |[a, b]: [u64; 2], [c, d]: [u64; 2]| {
        [
            field.add(field.mul(a, c), field.mul(field.mul(b, d), w)),
            field.add(field.mul(a, d), field.mul(b, c)),
        ]
    };
    let exponent = field.modulus().div_ceil(2);
    let power = (0..exponent.ilog2()).rfold([t, 1], |power, bit| match times(power, power) {
        doubled if exponent >> bit & 1 == 0 => doubled,
        doubled => times(doubled, [t, 1]),
    });
    Some(power[0])
}

/// Euler's criterion: `x^((p - 1) / 2) = -1`.
fn is_non_square(field: &LongModulus, x: u64) -> bool {
    field.is_minus_one(field.pow(x, field.modulus() / 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_agree_with_a_search() {
        for prime in (3..120).filter(|&number| crate::primes::is_prime(number)) {
            let field = LongModulus::new(prime).unwrap();
            let order_of = |x: u64| (1..prime).find(|&k| field.pow(x, k) == 1).unwrap();
            assert_eq!(order_of(two_adic_root(&field)), 1 << (prime - 1).trailing_zeros());
            for x in 1..prime {
                let is_square = (1..prime).any(|root| root * root % prime == x);
                let squared = square_root(&field, x).map(|root| root * root % prime);
                assert_eq!(squared, is_square.then_some(x));
                assert!((1..prime).all(|k| has_order(&field, x, k) == (k == order_of(x))));
            }
        }
    }
}
