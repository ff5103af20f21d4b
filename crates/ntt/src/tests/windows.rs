//! Windows of convolutions, and the definition on vectors.

use super::convolutions::naive;
use super::*;
use crate::Error;
use crate::kernel::direct::MAX_MODULAR_TAPS;
use num_bigint::BigInt;
use std::ops::Range;

/// Lengths, and windows of every kind for them: low, middle, high, short, empty and past the end.
fn cases(rng: &mut Rng, max_len: usize) -> ([usize; 2], Vec<Range<usize>>) {
    let [a, b] = [rng.usize(..=max_len), rng.usize(..=max_len) >> rng.u32(..5)];
    let (total, start) = (a + b, rng.usize(..=a + b));
    let windows = vec![
        0..a,
        b.min(a)..a,
        a..total + 3,
        start..start + rng.usize(..20),
        start..rng.usize(start..=total),
        total + 1..total + 9,
    ];
    (if rng.bool() { [a, b] } else { [b, a] }, windows)
}

fn cut<T: Clone + Default>(terms: &[T], window: Range<usize>) -> Vec<T> {
    window.map(|k| terms.get(k).cloned().unwrap_or_default()).collect()
}

#[test]
fn modular_windows_are_slices_of_the_whole() {
    let (rng, settings) = (&mut Rng::with_seed(1), all_settings());
    let moduli =
        [1, 3, 1 << 20, 998_244_353, 1_000_000_007, u32::MAX.into(), 1 << 40, u64::MAX - 58];
    for round in 0..96 {
        let (modulus, ([a_len, b_len], windows)) =
            (moduli[round % 8], cases(rng, [40, 300, 1100][round % 3]));
        let mut terms = |len| {
            Vec::from_iter(
                (0..len).map(|_| [rng.u64(..modulus), modulus - 1, rng.u64(..)][round / 32]),
            )
        };
        let (a, b) = (terms(a_len), terms(b_len));
        let whole = naive(&a, &b, modulus);
        let limited = Engine::new().with_memory_limit(30_000);
        for engine in engines().iter().chain([&settings[round % settings.len()], &limited]) {
            for window in &windows {
                let terms = engine.modular_window(&a, &b, window.clone(), modulus);
                assert!(
                    terms == Ok(cut(&whole, window.clone())),
                    "{a_len} x {b_len}, {window:?}, {modulus}, {engine:?}"
                );
            }
        }
    }
}

#[test]
fn long_windows_on_threads() {
    let rng = &mut Rng::with_seed(2);
    for modulus in [998_244_353u32, 1_000_000_007] {
        let [a, b] = [130_000, 70_000].map(|len| Vec::from_iter((0..len).map(|_| rng.u32(..))));
        let whole = Engine::new().modular(&a, &b, modulus).unwrap();
        for algorithm in ALGORITHMS {
            for window in [69_999..130_000, 100_001..100_300, 0..64_000, 150_000..200_000] {
                let terms = on_threads(3, || {
                    Engine::new().with_algorithm(algorithm).modular_window(
                        &a,
                        &b,
                        window.clone(),
                        modulus,
                    )
                });
                assert!(terms == Ok(cut(&whole, window.clone())), "{window:?}, {algorithm}");
            }
        }
    }
}

#[test]
fn signed_windows_of_every_width() {
    let rng = &mut Rng::with_seed(3);
    for (round, bits) in
        [1, 8, 20, 26, 27, 30, 31, 32, 45, 62, 63, 64, 100].repeat(4).into_iter().enumerate()
    {
        let (([a_len, b_len], windows), width) =
            (cases(rng, if round % 2 == 0 { 40 } else { 500 }), bits as usize / 64 + 1);
        let limit = 1i128 << bits;
        let mut terms =
            |len, limit: i128| {
                Vec::from_iter((0..len).map(|_| {
                    [rng.i128(-limit..limit), -limit, limit - 1, rng.i128(-1..2)][round / 13]
                }))
            };
        let (a, b) = (terms(a_len, limit), terms(b_len, if round % 3 == 0 { 4 } else { limit }));
        let mut whole = vec![BigInt::ZERO; a_len + b_len];
        for (i, j) in (0..a_len).flat_map(|i| (0..b_len).map(move |j| (i, j))) {
            whole[i + j] += BigInt::from(a[i]) * b[j];
        }
        let limbs = |terms: &[i128]| {
            Vec::from_iter(
                terms.iter().flat_map(|&term| (0..width).map(move |k| (term >> (64 * k)) as u64)),
            )
        };
        for engine in
            engines().into_iter().chain(METHODS.map(|method| Engine::new().with_method(method)))
        {
            for window in &windows {
                let (terms, width) = engine
                    .wide_window(&limbs(&a), width, &limbs(&b), width, window.clone())
                    .unwrap();
                let value = |term: &[u64]| {
                    BigInt::from_signed_bytes_le(&Vec::from_iter(
                        term.iter().flat_map(|limb| limb.to_le_bytes()),
                    ))
                };
                assert!(
                    terms.chunks(width).map(value).eq(cut(&whole, window.clone())),
                    "{bits} bits, {window:?}, {engine:?}"
                );
            }
        }
    }
}

/// With every term `-1`, a sum is the number of its products, and its quotient is as large as it gets.
#[test]
fn the_definition_on_vectors_at_its_most_taps() {
    for engine in engines().into_iter().map(|engine| engine.with_method(Method::BaseCase)) {
        for (modulus, taps) in [3, 65_537, u32::MAX - 4, u32::MAX]
            .into_iter()
            .flat_map(|m| [(m, MAX_MODULAR_TAPS), (m, MAX_MODULAR_TAPS + 1)])
        {
            let terms = vec![modulus - 1; taps];
            let expected = (0..20).map(|past| (taps - past) as u32 % modulus);
            assert!(
                engine
                    .modular_window(&terms, &terms, taps - 1..taps + 19, modulus)
                    .unwrap()
                    .into_iter()
                    .eq(expected)
            );
        }
    }
}

#[test]
fn windows_at_the_ends_of_usize() {
    let (engine, [start, end]) = (Engine::new(), [2, 1]);
    assert_eq!(
        engine.modular_window(&[1], &[1], start..end, 5u32),
        Err(Error::ReversedWindow { start, end })
    );
    assert_eq!(engine.modular_window(&[1], &[1], usize::MAX - 1..usize::MAX, 5u32), Ok(vec![0]));
    assert_eq!(engine.wide_window(&[1], 1, &[1], 1, usize::MAX - 1..usize::MAX), Ok((vec![0], 1)));
    assert!(matches!(
        engine.wide_window(&[1], 1, &[1], 1, 0..usize::MAX),
        Err(Error::TooLong { .. })
    ));
}
