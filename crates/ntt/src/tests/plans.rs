//! Transforms against the naive DFT.

use super::*;
use crate::{Plan, Word};

fn plan<W: Word>(engine: &Engine, len: usize, prime: u64, negacyclic: bool) -> Plan<W> {
    let build = if negacyclic { Engine::negacyclic_plan::<W> } else { Engine::cyclic_plan::<W> };
    build(engine, len, W::truncate(prime), None).unwrap()
}

/// Term `k` of the spectrum, by Horner's rule.
fn naive_term<W: Word>(data: &[W], k: usize, root: u64, prime: u64, negacyclic: bool) -> W {
    let point = pow_mod(root, if negacyclic { 2 * k + 1 } else { k } as u64, prime);
    W::truncate(
        data.iter()
            .rfold(0, |high, &word| add_mod(mul_mod(high, point, prime), word.into(), prime)),
    )
}

fn reduced<W: Word>(data: &[W], prime: u64) -> Vec<W> {
    data.iter().map(|&word| W::truncate(word.into() % prime)).collect()
}

fn inputs<W: Word>(len: usize, prime: u64) -> [Vec<W>; 3] {
    let words = random(&mut Rng::with_seed(prime), len).into_iter().map(W::truncate).collect();
    [words, vec![W::truncate(prime - 1); len], vec![W::truncate(u64::MAX); len]]
}

fn applied<W: Word>(data: &[W], step: impl FnOnce(&mut [W]) -> crate::Result<()>) -> Vec<W> {
    let mut data = data.to_vec();
    step(&mut data).unwrap();
    data
}

/// Every term up to 256, and a sample beyond.
fn check<W: Word>(engines: &[Engine], len: usize, prime: u64, negacyclic: bool) {
    let plans: Vec<Plan<W>> =
        engines.iter().map(|engine| plan(engine, len, prime, negacyclic)).collect();
    for data in inputs::<W>(len, prime) {
        let spectrum = applied(&data, |data| plans[0].forward(data));
        for k in (0..len).step_by(if len <= 256 { 1 } else { len / 4 + 77 }) {
            assert_eq!(
                spectrum[k],
                naive_term(&data, k, plans[0].root().into(), prime, negacyclic),
                "term {k} of {:?}",
                plans[0]
            );
        }
        let reversed: Vec<W> = (0..len)
            .map(|k| spectrum[k.reverse_bits().unbounded_shr(usize::BITS - len.ilog2())])
            .collect();
        let residues = reduced(&data, prime);
        for (plan, engine) in plans.iter().zip(engines) {
            assert!(
                applied(&data, |data| plan.forward(data)) == spectrum,
                "{plan:?} on {engine:?}"
            );
            assert!(
                applied(&data, |data| plan.forward_bitrev(data)) == reversed,
                "{plan:?} on {engine:?}"
            );
            assert!(
                applied(&spectrum, |data| plan.inverse(data)) == residues,
                "{plan:?} on {engine:?}"
            );
            let round_trip =
                |data: &mut [W]| plan.inverse_bitrev(data).and_then(|()| plan.forward_bitrev(data));
            assert!(applied(&data, round_trip) == residues, "{plan:?} on {engine:?}");
        }
    }
}

fn check_both_words(engines: &[Engine], len: usize, prime: u64) {
    for negacyclic in [false, true] {
        if (prime - 1).is_multiple_of((len as u64) << u32::from(negacyclic)) {
            check::<u64>(engines, len, prime, negacyclic);
            if prime >> 32 == 0 {
                check::<u32>(engines, len, prime, negacyclic);
            }
        }
    }
}

#[test]
fn primes_at_every_limit() {
    for prime in edge_primes().into_iter().chain([8_380_417]) {
        (0..=12).for_each(|bits| check_both_words(&engines(), 1 << bits, prime));
    }
}

#[test]
fn tiny_primes_up_to_their_longest_length() {
    for prime in [2, 3, 5, 13, 17, 97, 193, 257, 769, 3_329, 7_681, 12_289] {
        (0..=12).for_each(|bits| check_both_words(&engines(), 1 << bits, prime));
    }
}

/// The order of an unordered spectrum is the plan's own, so it is checked by what it is for.
fn check_any_length<W: Word>(engine: &Engine, len: usize, prime: u64, negacyclic: bool) {
    let plan: Plan<W> = plan(engine, len, prime, negacyclic);
    for data in inputs::<W>(len, prime) {
        let spectrum = applied(&data, |data| plan.forward(data));
        for k in (0..len).step_by(if len <= 128 { 1 } else { len / 7 + 1 }).chain([len - 1]) {
            let expected = naive_term(&data, k, plan.root().into(), prime, negacyclic);
            assert_eq!(spectrum[k], expected, "term {k} of {plan:?} on {engine:?}");
        }
        assert!(applied(&spectrum, |data| plan.inverse(data)) == reduced(&data, prime), "{plan:?}");
        let square = applied(&spectrum, |square| {
            plan.mul_pointwise(square, &spectrum).and_then(|()| plan.inverse(square))
        });
        let unordered = applied(&data, |data| plan.forward_bitrev(data));
        let other_square = applied(&unordered, |square| {
            plan.mul_pointwise(square, &unordered).and_then(|()| plan.inverse_bitrev(square))
        });
        assert!(square == other_square, "{plan:?} on {engine:?}");
        let batch = applied(&data.repeat(2), |batch| plan.forward_batch(batch));
        assert!(batch == spectrum.repeat(2), "{plan:?} on {engine:?}");
    }
}

fn check_any_word(engines: &[Engine], len: usize, prime: u64) {
    for engine in engines.iter().filter(|engine| prime <= engine.multiplier().max_modulus()) {
        for negacyclic in [false, true] {
            if (prime - 1).is_multiple_of((len as u64) << u32::from(negacyclic)) {
                check_any_length::<u64>(engine, len, prime, negacyclic);
                if prime >> 32 == 0 {
                    check_any_length::<u32>(engine, len, prime, negacyclic);
                }
            }
        }
    }
}

#[test]
fn every_length_of_small_primes() {
    for prime in [7, 11, 13, 31, 47, 211, 421, 673] {
        (1..prime).for_each(|len| check_any_word(&engines(), len as usize, prime));
    }
}

#[test]
fn odd_factors_with_every_setting() {
    let cases =
        [(3 << 10, 12_289), (5 << 10, 2_013_265_921), (7 * 16, 998_244_353), (17 * 8, 998_244_353)];
    for (len, prime) in cases {
        check_any_word(&all_settings(), len, prime);
    }
}

/// The odd passes add up the most, so they are nearest to overflow at each kernel's largest prime.
#[test]
fn odd_factors_at_every_limit() {
    let order = 2 * 9 * 5 * 7 * 64;
    for bits in [19, 29, 30, 31, 32, 35, 47, 49, 50, 52, 56, 62, 63, 64] {
        let prime = crate::find_primes(bits, order / 2).unwrap().next().unwrap();
        for len in [12, 3 * 64, 5 * 64, 7 * 64, 9 * 16, 15 * 32, 21] {
            check_any_word(&engines(), len, prime);
        }
    }
    check_any_word(&engines(), 15 * 64, 0xFFFF_FFFF_0000_0001);
    check_any_word(&engines(), 257 * 2, 0xFFFF_FFFF_0000_0001);
}

#[test]
fn long_transforms_with_odd_factors_on_threads() {
    on_threads(3, || {
        check_any_length::<u32>(&Engine::new(), 3 << 19, 2_013_265_921, true);
        check_any_length::<u64>(&Engine::new(), 65_537, 0xFFFF_FFFF_0000_0001, true);
    });
}

#[test]
fn every_multiplier_with_every_algorithm() {
    for prime in [12_289, 61_441, 998_244_353, 2_013_265_921, 8181 << 36 | 1, (1 << 52) - 4_095] {
        let mut settings = all_settings();
        settings.retain(|engine| prime <= engine.multiplier().max_modulus());
        (0..=11).for_each(|bits| check_both_words(&settings, 1 << bits, prime));
    }
}

#[test]
fn long_transforms_on_threads() {
    let engines = ALGORITHMS.map(|algorithm| Engine::new().with_algorithm(algorithm));
    on_threads(3, || {
        check::<u64>(&engines, 1 << 17, 0xFFFF_FFFF_0000_0001, false);
        check::<u32>(&engines, 2 * crate::tuning::MAX_PLAN_TABLE_ENTRIES, 998_244_353, true);
    });
}

fn check_pointwise<W: Word>(engine: &Engine, len: usize, prime: u64) {
    let plan: Plan<W> = plan(engine, len, prime, false);
    let [random, minus_ones, ones] = inputs::<W>(len, prime);
    for (sum, a, b) in [
        (&random, &random, &ones),
        (&minus_ones, &minus_ones, &minus_ones),
        (&ones, &ones, &random),
    ] {
        let products = a.iter().zip(b).map(|(&a, &b)| mul_mod(a.into(), b.into(), prime));
        let sums =
            products.clone().zip(sum).map(|(product, &sum)| add_mod(product, sum.into(), prime));
        assert!(
            applied(a, |a| plan.mul_pointwise(a, b))
                .into_iter()
                .map(Into::<u64>::into)
                .eq(products),
            "{plan:?}"
        );
        assert!(
            applied(sum, |sum| plan.mul_accumulate(sum, a, b))
                .into_iter()
                .map(Into::<u64>::into)
                .eq(sums),
            "{plan:?}"
        );
    }
}

#[test]
fn pointwise_products() {
    let pinned = PINNED.map(|multiplier| Engine::new().with_multiplier(multiplier));
    for engine in engines().into_iter().chain(pinned) {
        for (len, prime) in edge_primes()
            .into_iter()
            .flat_map(|prime| [(1, prime), (8, prime), (256, prime)])
            .chain([(1, 2), (2, 3)])
            .filter(|&(_, prime)| prime <= engine.multiplier().max_modulus())
        {
            check_pointwise::<u64>(&engine, len, prime);
            if prime >> 32 == 0 {
                check_pointwise::<u32>(&engine, len, prime);
            }
        }
    }
}

#[test]
fn a_batch_is_its_transforms_one_by_one() {
    type Step = fn(&Plan<u64>, &mut [u64]) -> crate::Result<()>;
    let steps: [(Step, Step); 4] = [
        (Plan::forward_batch, Plan::forward),
        (Plan::inverse_batch, Plan::inverse),
        (Plan::forward_bitrev_batch, Plan::forward_bitrev),
        (Plan::inverse_bitrev_batch, Plan::inverse_bitrev),
    ];
    for (len, count) in [(1, 5), (64, 0), (256, 1_001), (1 << 17, 2)] {
        let data = random(&mut Rng::with_seed(1), len * count);
        for algorithm in ALGORITHMS {
            let plan = plan(&Engine::new().with_algorithm(algorithm), len, 998_244_353, true);
            for (batch, single) in steps {
                let expected = applied(&data, |data| {
                    data.chunks_mut(len).try_for_each(|one| single(&plan, one))
                });
                assert!(
                    on_threads(3, || applied(&data, |data| batch(&plan, data))) == expected,
                    "{count} of {plan:?}"
                );
            }
        }
    }
}

#[test]
fn a_callers_root_is_used() {
    let prime = 998_244_353;
    for negacyclic in [false, true] {
        let root = pow_mod(plan::<u64>(&Engine::new(), 128, prime, negacyclic).root(), 77, prime);
        let build = if negacyclic { Engine::negacyclic_plan } else { Engine::cyclic_plan };
        let plan = build(&Engine::new(), 128, prime, Some(root + prime)).unwrap();
        let data = random(&mut Rng::with_seed(1), 128);
        let expected: Vec<_> =
            (0..128).map(|k| naive_term(&data, k, root, prime, negacyclic)).collect();
        assert_eq!(applied(&data, |data| plan.forward(data)), expected);
    }
}
