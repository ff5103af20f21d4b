//! Convolution of terms of any size and sign, against its definition in num-bigint.

use fastrand::Rng;
use ntt::{Backend, Engine, Error, Multiplier, convolution};
use num_bigint::{BigInt, Sign};
use std::ops::ControlFlow::Break;

fn least_width(terms: &[BigInt]) -> usize {
    terms.iter().map(|term| term.to_signed_bytes_le().len().div_ceil(8)).max().unwrap_or(1)
}

fn limbs_of(terms: &[BigInt], width: usize) -> Vec<u64> {
    let limbs = terms.iter().flat_map(|term| {
        let mut bytes = term.to_signed_bytes_le();
        bytes.resize(8 * width, if term.sign() == Sign::Minus { 0xff } else { 0 });
        Vec::from_iter(bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes))
    });
    limbs.collect()
}

/// `padding` is the limbs by which the terms of `a` are wider than they need be.
fn check(a: &[BigInt], b: &[BigInt], padding: usize) {
    let mut expected = vec![BigInt::ZERO; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        expected[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
    }
    let (a_width, b_width, width) =
        (least_width(a) + padding, least_width(b), least_width(&expected));
    for backend in Backend::available() {
        let engine = Engine::new().with_backend(backend).unwrap();
        let actual = engine.wide(&limbs_of(a, a_width), a_width, &limbs_of(b, b_width), b_width);
        assert_eq!(actual, Ok((limbs_of(&expected, width), width)), "{a:?} {b:?}");
    }
}

fn random_terms(rng: &mut Rng) -> Vec<BigInt> {
    let bits = rng.choice([0, 1, 20, 31, 62, 63, 64, 65, 127, 128, 700]).unwrap();
    let (len, is_sparse) = (rng.choice([1, 2, 3, 40, 100]).unwrap(), rng.bool());
    let term = |_| {
        let bytes = Vec::from_iter((0..=bits / 8).map(|_| rng.u8(..)));
        let term = BigInt::from_signed_bytes_le(&bytes) >> (7 - bits % 8);
        if is_sparse && rng.u8(..4) > 0 { BigInt::ZERO } else { term }
    };
    (0..len).map(term).collect()
}

#[test]
fn random_and_sparse_terms() {
    let mut rng = Rng::with_seed(16);
    for _ in 0..300 {
        let (a, b) = (random_terms(&mut rng), random_terms(&mut rng));
        check(&a, &b, rng.usize(..2));
        check(&a, &a, 0);
    }
}

/// Equal terms of the largest size fill a slot as far as it can be filled, most of all where their
/// count is just under a power of two.
#[test]
fn extreme_terms_fill_slots_of_every_size() {
    for bits in 0..=132 {
        let extremes = |bits: usize| [-(BigInt::from(1) << bits), (BigInt::from(1) << bits) - 1];
        for len in [1, 3, 4, 31] {
            for x in extremes(bits / 2) {
                for y in extremes(bits.div_ceil(2)) {
                    for padding in 0..2 {
                        check(&vec![x.clone(); len], &vec![y.clone(); len], padding);
                    }
                }
            }
        }
    }
}

/// Past each size at which another prime is needed, on every multiplier.
#[test]
fn results_of_one_limb_keep_their_sign() {
    for multiplier in [Multiplier::Auto, Multiplier::Int, Multiplier::Double, Multiplier::LogTable]
    {
        let engine = Engine::new().with_multiplier(multiplier);
        let sizes = std::iter::successors(Some(1i64), |size| Some(size + size / 8 + 1));
        for x in sizes.take_while(|&size| size < 1 << 55).flat_map(|size| [size, -size]) {
            let expected = (1..=125).map(|k: i64| (x * k.min(126 - k)).cast_unsigned());
            let actual = engine.wide(&[x.cast_unsigned(); 63], 1, &[1; 63], 1);
            assert_eq!(actual, Ok((expected.collect(), 1)), "{x} on {multiplier}");
        }
    }
}

#[test]
fn terms_that_cancel_come_back_narrow() {
    // (1 + x)^62 (1 - x)^62 = (1 - x^2)^62, whose terms fit one limb.
    let mut rising = vec![BigInt::from(1)];
    for k in 0..62 {
        rising.push(&rising[k] * (62 - k) / (k + 1));
    }
    let alternating = rising.iter().zip([1, -1].iter().cycle()).map(|(term, sign)| term * sign);
    check(&rising, &Vec::from_iter(alternating), 1);
}

#[test]
fn empty_and_ragged_sequences() {
    assert_eq!(convolution::wide(&[], 0, &[1, 2], 2), Ok((vec![], 1)));
    assert_eq!(convolution::wide(&[1], 1, &[], usize::MAX), Ok((vec![], 1)));
    let wrong = |expected| Err(Error::WrongLength { expected, actual: 3 });
    assert_eq!(convolution::wide(&[1, 2, 3], 2, &[1], 1), wrong(4));
    assert_eq!(convolution::wide(&[1], 1, &[1, 2, 3], 0), wrong(0));
}

#[test]
fn it_can_be_cancelled() {
    let engine = Engine::new().with_observer(|_| Break(()));
    assert_eq!(engine.wide(&[1; 300], 3, &[1; 300], 3), Err(Error::Cancelled));
}
