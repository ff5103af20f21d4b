//! The inputs that each multiplier's own bound is tightest for.

use fastrand::Rng;
use modmath_core::{DoubleModulus, IntModulus, LogTableModulus, LongModulus, Modulus};

/// Checks products whose quotient by m is next to an integer, where an estimate slips most easily.
fn check_near_multiples<M: Modulus>(ring: &M, rng: &mut Rng) {
    let m = ring.modulus();
    for _ in 0..200 {
        let a = ring.reduce(m - 1 - (rng.u64(..m) >> rng.u32(..=m.ilog2())));
        let Ok(inverse) = ring.inv(a) else { continue };
        for remainder in [1, 2, 3, m - 3, m - 2, m - 1] {
            let b = u128::from(ring.to_unsigned(inverse)) * u128::from(remainder) % u128::from(m);
            let product = ring.mul(a, ring.reduce(b as u64));
            assert_eq!(ring.to_unsigned(product), remainder, "{a:?} * {b} mod {m}");
        }
    }
}

#[test]
fn products_next_to_a_multiple_of_the_modulus_are_exact() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let mut just_below = |max: u64| max - (rng.u64(..max / 2) >> rng.u32(..max.ilog2()));
        let int = IntModulus::new(just_below((1 << 31) - 1) as u32).unwrap();
        let one_correction = DoubleModulus::new(just_below((1 << 52) / 3) as f64).unwrap();
        let two_corrections = DoubleModulus::new(just_below((1 << 52) - 1) as f64).unwrap();
        let long = LongModulus::new(just_below(u64::MAX)).unwrap();
        check_near_multiples(&int, &mut rng);
        check_near_multiples(&one_correction, &mut rng);
        check_near_multiples(&two_corrections, &mut rng);
        check_near_multiples(&long, &mut rng);
    }
}

#[test]
fn double_is_exact_where_the_estimate_is_too_large() {
    // The first overshoots if a · b is formed first, and the rest as `mul` groups the factors.
    #[rustfmt::skip]
    let cases: [[u64; 4]; 4] = [
        [1503375316576417, 1767784081606876, 1934625592923133, 1876317757068859],
        [2119547134146323,  277768810069434, 2125953001476847, 2125953001476846],
        [2745174113160889, 2474326911222468, 4118091499267581, 4043637868954281],
        [4061734345454910, 4202049417812031, 4496583860011084, 3296885757967198],
    ];
    for case in cases {
        let [a, b, modulus, product] = case.map(|n| n as f64);
        let ring = DoubleModulus::new(modulus).unwrap();
        assert_eq!([ring.mul(a, b), ring.mul(b, a)], [product; 2]);
    }
}

#[test]
fn long_divides_two_words() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20_000 {
        // Moduli a little above a power of two are the ones that reach the rare second correction.
        let power = 1 << rng.u32(1..64);
        let m = power + (rng.u64(..power) >> rng.u32(..8));
        let ring = LongModulus::new(m).unwrap();
        for high in [0, m - 1, rng.u64(..m), m, u64::MAX, rng.u64(..)] {
            for low in [0, m - 1, m, u64::MAX, rng.u64(..)] {
                let value = u128::from(high) << 64 | u128::from(low);
                let (quotient, remainder) = (value / u128::from(m), value % u128::from(m));
                assert_eq!(ring.reduce_wide(value), remainder as u64, "{value} mod {m}");
                if high < m {
                    let expected = (quotient as u64, remainder as u64);
                    assert_eq!(ring.div_rem_wide(high, low), expected, "{value} / {m}");
                }
            }
        }
    }
}

#[test]
fn inner_products_of_the_largest_residue_do_not_overflow() {
    // The largest modulus with each iteration limit, and its neighbours. (m - 1)^2 is 1 modulo m.
    for limit in [1, 2, 3, 8, 100] {
        let largest = (u128::MAX / 2 / limit).isqrt() as u64 + 1;
        for m in [largest - 1, largest, largest + 1, u64::MAX] {
            let (ring, values) = (LongModulus::new(m).unwrap(), [m - 1; 500]);
            for len in 0..=values.len() {
                let sum = ring.inner_product(&values[..len], &values[..len]);
                assert_eq!(sum, Ok(len as u64), "mod {m}");
            }
        }
    }
}

#[test]
fn log_tables_exist_for_exactly_the_primes() {
    let mut rng = Rng::with_seed(3);
    for p in 0..=u32::from(u16::MAX) {
        let is_prime = p >= 2 && (2..=p.isqrt()).all(|divisor| p % divisor != 0);
        let field = LogTableModulus::new(p as u16);
        assert_eq!(field.is_ok(), is_prime, "{p}");
        let Ok(field) = field else { continue };
        for _ in 0..100 {
            let (a, b) = (rng.u32(..p), rng.u32(1..p));
            let product = (a * b % p) as u16;
            assert_eq!(field.mul(a as u16, b as u16), product, "{a} * {b} mod {p}");
            assert_eq!(field.div(product, b as u16), Ok(a as u16));
        }
    }
}
