//! Convolutions by the floating-point transform, at the edges of its bounds: by conjugates, and by an
//! approximation beside fewer primes.

use super::fourier::for_each_kernel;
use super::*;
use crate::convolution::{FourierConvolution, OverApproximations, Ring};
use crate::crt::primes::beside_approximation;
use crate::kernel::crt::TopDigit;
use crate::kernel::fourier::{Conjugates, kernel};
use crate::kernel::{Terms, TermsMut};
use crate::product::fourier::{AnyCoding, ResidueProduct, Shape, conjugates};
use crate::product::{Second, Sink};
use num_bigint::BigInt;

#[derive(Clone, Copy)]
enum Way {
    Conjugates,
    /// Beside at most this many primes.
    Approximation(usize),
}

/// The convolution modulo `largest + 1`, by the primes alone.
fn expected(largest: u64, a: &[u64], b: &[u64]) -> Vec<u64> {
    let oracle = Engine::new().with_multiplier(Multiplier::Double);
    largest
        .checked_add(1)
        .map_or_else(|| oracle.wrapping(a, b), |m| oracle.modular(a, b, m))
        .unwrap()
}

fn ring(largest: u64) -> Ring {
    largest.checked_add(1).map_or(Ring::WRAPPING, |modulus| Ring::new(modulus).unwrap())
}

/// Whether a way takes these operands. If so, its result is checked.
fn takes(engine: &Engine, way: Way, largest: u64, a: &[u64], b: &[u64]) -> bool {
    let (engine, mut out) =
        (engine.clone().with_method(Method::FloatingPoint), vec![0xBAD; a.len() + b.len() - 1]);
    let work = |primes| FourierConvolution {
        ring: ring(largest),
        operands: [a, b],
        second: Second::of(a, b),
        largest: [largest; 2],
        primes,
    };
    let is_taken = engine.call(|cx| match way {
        Way::Conjugates => work(2).by_conjugates(cx, &mut out),
        Way::Approximation(most) => work(most + 1).by_approximation(cx, &mut out),
    });
    let is_taken = is_taken.unwrap();
    assert!(!is_taken || out == expected(largest, a, b), "{} terms modulo {largest} + 1", a.len());
    is_taken
}

/// Whether a way takes the squares of `len` copies of `±residue`, with signs that are constant, alternating
/// and random. They all have the same norm.
fn takes_copies(engine: &Engine, way: Way, largest: u64, residue: u64, len: usize) -> bool {
    let rng = &mut Rng::with_seed(6);
    let taken = [0, 1, 2].map(|signs| {
        let is_negative = |i: usize| [false, i.is_multiple_of(2), rng.bool()][signs];
        let signed = |is_negative: bool| if is_negative { largest - residue + 1 } else { residue };
        let a = Vec::from_iter((0..len).map(is_negative).map(signed));
        takes(engine, way, largest, &a, &a)
    });
    assert_eq!(taken, [taken[0]; 3]);
    taken[0]
}

/// `E + 7`, for a cycle of at least `len` terms.
fn error_factor(engine: &Engine, len: usize) -> f64 {
    let streams = kernel(&engine.settings.isa().unwrap()).unwrap().streams();
    (Shape::holding(streams, len).error_factor() + 7).into()
}

/// The greatest length that `passes`, which all short ones do.
fn longest(passes: impl Fn(usize) -> bool) -> usize {
    (1..1 << 21).step_by(16).take_while(|&len| passes(len)).last().unwrap()
}

/// For primes with a root of 2, of 3 and of 6, and residues with the largest conjugates.
#[test]
fn conjugates_at_the_edge_of_their_bound() {
    for_each_kernel(|engine, _| {
        for modulus in [1_000_000_007u64, 4_294_967_279, 4_294_967_291, 4_294_967_189] {
            for (corner, norm) in conjugates::modulo(modulus).unwrap().corners() {
                let error =
                    |len: usize| len as f64 * norm * error_factor(engine, 2 * len - len / 6);
                let len = longest(|len| error(len) <= 0.999 * 2f64.powi(52));
                assert!(takes_copies(engine, Way::Conjugates, modulus - 1, corner, len));
                assert!(!takes_copies(
                    engine,
                    Way::Conjugates,
                    modulus - 1,
                    corner,
                    len + len / 32
                ));
            }
        }
    });
}

fn product(primes: &[u64]) -> f64 {
    primes.iter().map(|&prime| prime as f64).product()
}

/// The modulus is the largest for which each prime will do, if every residue is half of it.
#[test]
fn approximations_beside_one_prime_at_their_edge() {
    for_each_kernel(|engine, _| {
        let lists =
            Vec::from_iter(beside_approximation(engine.backend()).filter(|list| list.len() == 1));
        for (index, primes) in lists.iter().enumerate() {
            let (len, way) = (3_000, Way::Approximation(1));
            let square =
                product(primes) * 2f64.powi(52) / error_factor(engine, 2 * len) / len as f64;
            let [within, past] = [0.999, 1.001].map(|ratio| (ratio * square).sqrt() as u64);
            assert!(takes_copies(engine, way, 2 * within, within, len));
            assert_eq!(takes_copies(engine, way, 2 * past, past, len), index + 1 < lists.len());
        }
    });
}

/// The length is the greatest for which each pair will do. Residues this wide are rounded on their way in.
#[test]
fn approximations_beside_two_primes_at_their_edge() {
    let (largest, residue, way) = (u64::MAX - 59, (1 << 63) - 513, Way::Approximation(2));
    for engine in native_engines().iter().filter(|engine| engine.backend() != Backend::Scalar) {
        let mut len = 0;
        for primes in beside_approximation(engine.backend()).filter(|list| list.len() == 2) {
            let error =
                |len: usize| len as f64 * 2f64.powi(126 - 52) * error_factor(engine, 2 * len);
            len = longest(|len| error(len) <= product(primes));
            assert!(takes_copies(engine, way, largest, residue, len));
        }
        assert!(!takes_copies(engine, way, largest, residue, len + 32));
    }
}

fn least_residue(term: &BigInt, modulus: &BigInt) -> BigInt {
    (term % modulus + modulus) % modulus
}

/// The transform's true errors are far below their bound, so here the approximations are made as bad as it allows.
#[test]
fn top_digits_take_the_worst_approximations_of_the_largest_terms() {
    let rng = &mut Rng::with_seed(8);
    let wide = [(1 << 47) - 1, 1 << 47, (1 << 50) - 2, 1 << 63, u64::MAX - 59, u64::MAX];
    for_each_kernel(|engine, _| {
        for primes in beside_approximation(engine.backend()) {
            let narrow =
                [1, 2, 1_000_000_006, u32::MAX.into()].into_iter().filter(|_| primes.len() == 1);
            let range: BigInt = primes.iter().product();
            for largest in narrow.chain([1 << 33]).chain(wide) {
                let mut term = |_| {
                    let top = TopDigit::LIMIT / 2
                        - 1
                        - (rng.u64(..TopDigit::LIMIT / 2) >> [63, 0][rng.usize(..2)]);
                    let low = [0.into(), &range - 1, BigInt::from(rng.u128(..)) % &range];
                    &range * top * [1, -1][rng.usize(..2)] + &low[rng.usize(..3)]
                };
                let terms = Vec::from_iter((0..320).map(&mut term));
                // Such terms have `E + 7 = 64`, of which rounding the approximation here takes 1.
                let mut out = Vec::from_iter(terms.iter().take(317).map(|term| {
                    let off: BigInt = term + &range * 58 / 128 * [1, -1][rng.usize(..2)];
                    off.to_string().parse::<f64>().unwrap().to_bits()
                }));
                let digit = |k: usize| {
                    let place: BigInt = primes[..k].iter().product();
                    let digit = |term: &BigInt| least_residue(term, &range) / &place % primes[k];
                    Vec::from_iter(terms.iter().map(|term| u64::try_from(digit(term)).unwrap()))
                };
                let digits = Vec::from_iter((0..primes.len()).map(digit));
                let sink =
                    OverApproximations::new(engine.settings.isa().unwrap(), ring(largest), primes);
                sink.write(
                    bytemuck::cast_slice_mut(&mut out),
                    &Vec::from_iter(digits.iter().map(Vec::as_slice)),
                    0,
                    0,
                );
                for (term, residue) in terms.iter().zip(out) {
                    assert_eq!(
                        least_residue(term, &(BigInt::from(largest) + 1)),
                        residue.into(),
                        "{primes:?}, {largest}"
                    );
                }
            }
        }
    });
}

/// Extreme residues are too large for a square of this length, but not beside small ones.
#[test]
fn both_operands_count_and_a_refusal_leaves_no_trace() {
    let (modulus, len) = (4_294_967_291, 20_000);
    let [(corner, _), _] = conjugates::modulo(modulus).unwrap().corners();
    let cases = [(Way::Conjugates, modulus, corner), (Way::Approximation(1), 3 << 40, 3 << 39)];
    for_each_kernel(|engine, _| {
        for (way, modulus, extreme) in cases {
            let (large, small) = (vec![extreme; len], vec![3; len]);
            for (a, b, is_taken) in
                [(&large, &small, true), (&small, &large, true), (&large, &large, false)]
            {
                assert_eq!(takes(engine, way, modulus - 1, a, b), is_taken);
                let mut out = vec![0xBAD; 2 * len - 1];
                engine.clone().with_threads(1).modular_into(&mut out, a, b, modulus).unwrap();
                assert!(out == expected(modulus - 1, a, b));
            }
        }
    });
}

/// Their approximations need a buffer of their own, for which the primes' scratch might leave no room.
#[test]
fn narrow_words_take_no_approximation_under_a_memory_limit() {
    let (ring, a) = (ring(999_999_999), vec![999_999_999u32; 2_000]);
    let work = FourierConvolution {
        ring,
        operands: [&a[..]; 2],
        second: Second::Same,
        largest: [ring.max(); 2],
        primes: 2,
    };
    for_each_kernel(|engine, _| {
        for (limit, is_taken) in [(usize::MAX, true), (1 << 30, false)] {
            let mut out = vec![0; 3_999];
            let engine = engine.clone().with_memory_limit(limit);
            assert_eq!(engine.call(|cx| work.by_approximation(cx, &mut out)).unwrap(), is_taken);
            assert!(!is_taken || (0..3_999).all(|k| out[k] as usize == (k + 1).min(3_999 - k)));
        }
    });
}

/// One prime would take the tiny moduli, and a composite one gets a root only by chance.
#[test]
fn tiny_and_composite_moduli_have_conjugates_too() {
    let rng = &mut Rng::with_seed(9);
    for_each_kernel(|engine, _| {
        for (modulus, root) in [(7, 3), (13, 4), (14, 4), (65_535 * 65_535 - 2, 65_535)] {
            let [a, b] = [(); 2].map(|()| Vec::from_iter((0..300).map(|_| u64::from(rng.u32(..)))));
            let (coding, mut out) = (Conjugates::new(modulus, root).unwrap(), vec![0; 599]);
            let run = |cx: crate::runtime::Context| {
                let product =
                    ResidueProduct::plan(cx, AnyCoding::Conjugates(coding), 599, Second::Fresh)
                        .unwrap();
                let accept = |squares| product.shape.is_exact_for_conjugates(squares).then_some(());
                product.run(
                    cx,
                    TermsMut::Wide(&mut out),
                    [Terms::Wide(&a), Terms::Wide(&b)],
                    &accept,
                )
            };
            assert!(engine.call(run).unwrap().is_some());
            assert!(out == expected(u64::from(modulus) - 1, &a, &b), "modulo {modulus}");
        }
    });
}

/// Against the definition, with words at random, around half the modulus, and all ones.
#[test]
fn every_length_and_width_takes_any_words() {
    let rng = &mut Rng::with_seed(7);
    let oracle = Engine::new().with_method(Method::BaseCase);
    for_each_kernel(|engine, _| {
        for (round, len) in (2..1_200).step_by(7).enumerate() {
            let method = [Method::Auto, Method::FloatingPoint][round / 3 % 2];
            let engine = engine.clone().with_method(method);
            let moduli = [
                2,
                7,
                10,
                1 << 20,
                1_000_000_007,
                (1 << 32) - 5,
                (1 << 32) - 1,
                1 << 32,
                1 << 63,
                u64::MAX,
            ];
            let modulus = *moduli.get(round % 17).unwrap_or(&(rng.u64(1 << 63..) >> rng.u32(..40)));
            let lens = [len, rng.usize(len / 5 + 1..=len)];
            let mut word = |_| [rng.u64(..), modulus / 2 + rng.u64(..3) - 1, u64::MAX][round % 3];
            let [a, b] = lens.map(|len| Vec::from_iter((0..len).map(&mut word)));
            let b = if round % 5 == 0 { &a } else { &b };
            assert!(
                engine.modular(&a, b, modulus) == oracle.modular(&a, b, modulus),
                "{lens:?} modulo {modulus}"
            );
            assert!(engine.wrapping(&a, b) == oracle.wrapping(&a, b), "{lens:?}");
            if let Ok(modulus) = u32::try_from(modulus) {
                let [a, b] =
                    [&a, b].map(|words| Vec::from_iter(words.iter().map(|&word| word as u32)));
                assert!(
                    engine.modular(&a, &b, modulus) == oracle.modular(&a, &b, modulus),
                    "{lens:?} modulo {modulus}"
                );
            }
        }
    });
}
