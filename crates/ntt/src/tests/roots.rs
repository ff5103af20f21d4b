//! Roots of any degree. num-bigint's powers tell whether each is right.

use super::products::pattern;
use super::*;
use crate::Error;

fn check(engine: &Engine, a: &BigUint, degree: u32) {
    let (root, remainder) = engine.root_rem(&a.to_u64_digits(), degree.into()).unwrap();
    assert!(root.last() != Some(&0) && remainder.last() != Some(&0));
    let (power, next) = (big(&root).pow(degree), (big(&root) + 1u8).pow(degree));
    assert!(
        power + big(&remainder) == *a && *a < next,
        "{} bits, degree {degree}, {engine:?}",
        a.bits()
    );
}

#[test]
fn perfect_powers_and_their_neighbours() {
    let rng = &mut Rng::with_seed(1);
    for engine in engines() {
        for degree in [1, 2, 3, 4, 5, 7, 16, 63, 64, 65, 1000] {
            // Doubles estimate a root of up to 40 bits, and each step about doubles that.
            let widths = [1u32, 2, 3, 20, 39, 40, 41, 42, 64, 65, 70, 74, 130, 500, 9000];
            for bits in widths.into_iter().filter(|bits| bits * degree < 70_000) {
                let top = BigUint::from(1u8) << (bits - 1);
                for root in [top.clone(), &top * 2u8 - 1u8, &top + big(&random(rng, 150)) % &top] {
                    let power = root.pow(degree);
                    [&power - 1u8, &power + 1u8, power]
                        .iter()
                        .for_each(|a| check(&engine, a, degree));
                }
            }
        }
    }
}

#[test]
fn patterns_and_extreme_degrees() {
    let (rng, engine) = (&mut Rng::with_seed(2), Engine::new());
    for kind in 0..200 {
        let (len, degree) = (rng.usize(..60), rng.u32(1..5).pow(rng.u32(1..6)) + rng.u32(..3));
        check(&engine, &big(&pattern(rng, kind, len)), degree);
    }
    assert_eq!(engine.root_rem(&[0, 0], u64::MAX), Ok((vec![], vec![])));
    assert_eq!(engine.root_rem(&[0, 1, 0], u64::MAX), Ok((vec![1], vec![u64::MAX])));
    assert_eq!(engine.root_rem(&[5], 0), Err(Error::ZeroDegree));
}

/// Schoolbook corrects a limb that is too large when the remainder is nearly twice the root, or nearly zero.
#[test]
fn short_square_roots_with_extreme_limbs_and_remainders() {
    let rng = &mut Rng::with_seed(3);
    for engine in native_engines() {
        for kind in 0..1500 {
            let len = 1 + kind % (crate::kernel::limbs::square_root::MAX_LIMBS + 3);
            let root = big(&pattern(rng, kind, len)) >> (rng.u32(..2) * rng.u32(..64));
            let square = root.pow(2);
            [&square + &root * 2u8, &square + &root, square]
                .iter()
                .for_each(|a| check(&engine, a, 2));
        }
    }
    // The first estimate comes from the top byte.
    for byte in 64..=256u32 {
        let edge = BigUint::from(byte) << 120u8;
        [&edge - 1u8, edge].iter().for_each(|a| check(&Engine::new(), a, 2));
    }
}
