//! The largest terms that each digit width allows: all-ones operands at its cap.

use super::products::check_modulo_a_prime;
use super::*;
use crate::bigint::mul::by_primes::norms::allow_whole_limbs;
use crate::crt::primes::{self, widest_digit_bits};
use crate::product::Second;

/// The most limbs of the shorter operand for `bits`, from the exact product of the primes.
pub(super) fn cap(primes: &[u64], bits: u32) -> usize {
    let product: BigUint = primes.iter().product();
    let digits = (product - 1u8) / BigUint::from(u64::MAX >> (64 - bits)).pow(2);
    usize::try_from(digits * bits / 64u8).unwrap_or(usize::MAX)
}

/// With B = 2^64 and n >= m, (B^n - 1)(B^m - 1) is 1, zeros up to limb m, then ones but for limb n.
fn check_all_ones(engine: &Engine, n: usize, m: usize) {
    let ones = vec![u64::MAX; n];
    let product = engine.mul(&ones, &ones[..m]).unwrap();
    let limb = |i| if i < m { u64::from(i == 0) } else { u64::MAX - u64::from(i == n) };
    assert!(product.into_iter().eq((0..n + m).map(limb)), "{n} x {m} on {engine:?}");
}

fn check_cap(engine: &Engine, bits: u32) {
    let cap = cap(primes::for_integers(engine.multiplier()), bits);
    check_all_ones(engine, cap + 1, cap);
    check_all_ones(engine, cap + 1, cap + 1);
}

#[test]
fn widths_change_exactly_at_their_caps() {
    let documented =
        [64, 63, 62, 61, 60].map(|bits| cap(primes::for_integers(Multiplier::Auto), bits));
    assert_eq!(documented, [518_928, 2_043_280, 8_043_391, 31_654_638, 124_542_841]);
    for multiplier in PINNED {
        for (bits, cap) in (3..=64).map(|bits| (bits, cap(primes::for_integers(multiplier), bits)))
        {
            if (1..crate::error::MAX_LEN / 2).contains(&cap) {
                assert_eq!(widest_digit_bits(primes::for_integers(multiplier), cap), bits);
                assert_eq!(widest_digit_bits(primes::for_integers(multiplier), cap + 1), bits - 1);
            }
        }
    }
}

#[test]
fn whole_limbs_at_their_cap() {
    engines().iter().for_each(|engine| check_cap(engine, 64));
}

/// Equal limbs have a middle term as large as their norms allow.
#[test]
fn whole_limbs_at_the_edge_of_their_norms() {
    let (len, primes) = (1_300_000usize, primes::for_integers(Multiplier::Auto));
    let allows = |a: &[u64], b: &[u64]| {
        Engine::new().call(|cx| allow_whole_limbs(cx, primes, [a, b], Second::Fresh)).unwrap()
    };
    let product: BigUint = primes.iter().product();
    let largest = u64::try_from((product / len).sqrt()).unwrap();
    // The norms are taken from the top 16 bits, rounded up.
    let (under, over) = (vec![(largest >> 48 << 48) - 1; len], vec![largest + 1; len]);
    assert!(allows(&under, &under) && !allows(&over, &over));
    let (ones, small) = (vec![u64::MAX; len], vec![1 << 62; len]);
    assert!(allows(&ones, &small) && allows(&small, &ones));
    assert!(!allows(&ones, &under) && !allows(&under, &ones));
    for engine in native_engines() {
        check_modulo_a_prime(&engine, &under, &under);
    }
    check_modulo_a_prime(&Engine::new(), &over, &over);
    check_modulo_a_prime(&Engine::new(), &ones, &small);
}

#[test]
fn sixty_three_bits_at_their_cap() {
    check_cap(&Engine::new(), 63);
}

#[test]
fn the_faster_primes_at_their_first_cap() {
    let faster = primes::faster(Backend::Avx2, primes::for_integers(Multiplier::Auto)).unwrap();
    let caps = [61, 60, 59, 58].map(|bits| cap(faster, bits));
    assert_eq!(caps, [1_506_147, 5_925_827, 23_308_257, 91_652_810]);
    for engine in
        engines().iter().filter(|engine| matches!(engine.backend(), Backend::Avx2 | Backend::Neon))
    {
        assert_eq!(engine.mul_strategy(caps[0], caps[0]).unwrap().primes(), faster);
        check_all_ones(engine, caps[0] + 1, caps[0]);
        check_all_ones(engine, caps[0] + 1, caps[0] + 1);
    }
}

#[test]
fn pinned_multipliers_at_their_caps() {
    check_cap(&Engine::new().with_multiplier(Multiplier::Int), 64);
    (16..=20)
        .for_each(|bits| check_cap(&Engine::new().with_multiplier(Multiplier::LogTable), bits));
}

/// (10^n - 1)^2 is n - 1 nines, an 8, n - 1 zeros and a 1.
fn check_decimal_cap(engine: &Engine, word_digits: u32) {
    let product: BigUint = primes::for_integers(engine.multiplier()).iter().product();
    let words = (product - 1u8) / BigUint::from(10u64.pow(word_digits) - 1).pow(2);
    let cap = usize::try_from(words * word_digits).unwrap();
    for n in [cap, cap + 1] {
        let nines = "9".repeat(n);
        let expected = format!("{}8{}1", &nines[1..], "0".repeat(n - 1));
        assert!(
            engine.mul_decimal(&nines, &nines).unwrap() == expected,
            "{n} digits on {engine:?}"
        );
    }
}

#[test]
fn decimal_words_at_their_caps() {
    check_decimal_cap(&Engine::new(), 19);
    check_decimal_cap(&Engine::new().with_multiplier(Multiplier::Int), 19);
    check_decimal_cap(&Engine::new().with_multiplier(Multiplier::LogTable), 5);
}

#[test]
#[ignore = "takes minutes and 12 GB of memory"]
fn narrower_digits_at_their_caps() {
    for bits in [63, 62, 61] {
        native_engines().iter().for_each(|engine| check_cap(engine, bits));
    }
    check_cap(&Engine::new(), 60);
}
