//! Transforms down columns, on cosets, and extensions: against the definition, and column by column.

use super::*;
use crate::{Error, Plan, Word};

const BABY_BEAR: u64 = 2_013_265_921;
const GOLDILOCKS: u64 = 0xFFFF_FFFF_0000_0001;

fn plan<W: Word>(engine: &Engine, len: usize, prime: u64, shift: u64) -> Plan<W> {
    engine.cyclic_plan(len, W::truncate(prime), None).unwrap().on_coset(W::truncate(shift)).unwrap()
}

/// Unreduced words, with many of all ones.
fn matrix<W: Word>(len: usize) -> Vec<W> {
    let mut rng = Rng::with_seed(len as u64);
    (0..len).map(|_| W::truncate(if rng.bool() { u64::MAX } else { rng.u64(..) })).collect()
}

fn by_column<W: Word>(matrix: &[W], width: usize, step: impl Fn(&mut Vec<W>)) -> Vec<W> {
    let columns = Vec::from_iter((0..width).map(|first| {
        let mut column = matrix[first..].iter().step_by(width).copied().collect();
        step(&mut column);
        column
    }));
    (0..columns[0].len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect()
}

fn check<W: Word>(engine: &Engine, prime: u64, [height, width]: [usize; 2], longer_height: usize) {
    type Step<W> = fn(&Plan<W>, &mut [W]) -> crate::Result<()>;
    let steps: [(Step<W>, Step<W>); 4] = [
        (Plan::forward_columns, Plan::forward),
        (Plan::inverse_columns, Plan::inverse),
        (Plan::forward_bitrev_columns, Plan::forward_bitrev),
        (Plan::inverse_bitrev_columns, Plan::inverse_bitrev),
    ];
    let (given, case) =
        (matrix::<W>(height * width), format!("{height} x {width} modulo {prime} on {engine:?}"));
    let short = plan::<W>(engine, height, prime, 1 + width as u64 % 2 * 6);
    for (index, (columns, single)) in steps.into_iter().enumerate() {
        let mut result = given.clone();
        dirty_scratch(engine);
        columns(&short, &mut result).unwrap();
        assert!(
            result == by_column(&given, width, |column| single(&short, column).unwrap()),
            "step {index} of {case}"
        );
    }
    let (longer, mut extended) =
        (plan(engine, longer_height, prime, 1 + width as u64 % 3 * 15), given.clone());
    short.extend_columns(&mut extended, &longer).unwrap();
    let expected = by_column(&given, width, |column| {
        short.inverse(column).unwrap();
        column.resize(longer_height, W::truncate(0));
        longer.forward_bitrev(column).unwrap();
    });
    assert!(extended == expected, "the extension to {longer_height} of {case}");
}

#[test]
fn a_coset_moves_every_point() {
    for engine in engines() {
        for (len, prime) in
            [(1, 97), (2, 97), (96, 97), (17, 103), (512, BABY_BEAR), (1024, GOLDILOCKS)]
        {
            let (plan, terms) = (
                plan::<u64>(&engine, len, prime, 5).on_coset(prime + 2).unwrap(),
                matrix::<u64>(len),
            );
            let mut values = terms.clone();
            plan.forward(&mut values).unwrap();
            for k in [0, len / 3, len - 1] {
                let point = mul_mod(10, pow_mod(plan.root(), k as u64, prime), prime);
                let value = terms
                    .iter()
                    .rfold(0, |high, &term| add_mod(mul_mod(high, point, prime), term, prime));
                assert_eq!(values[k], value, "term {k} of {len} modulo {prime}");
            }
            plan.inverse(&mut values).unwrap();
            assert!(values.into_iter().eq(terms.iter().map(|term| term % prime)));
        }
    }
}

#[test]
fn every_width_on_every_back_end() {
    for engine in engines() {
        for (index, width) in (1..=9).chain([15, 16, 17, 33]).enumerate() {
            let (height, added_bits) = ([256, 1024, 16, 1, 512][index % 5], index % 4);
            check::<u32>(&engine, BABY_BEAR, [height, width], height << added_bits);
            check::<u64>(&engine, GOLDILOCKS, [height, width], height << added_bits);
        }
    }
}

#[test]
fn every_form_and_other_lengths() {
    for engine in engines() {
        for prime in edge_primes().into_iter().filter(|&prime| prime > 1 << 14).step_by(3) {
            check::<u64>(&engine, prime, [256, 9], 512);
            check::<u64>(&engine, prime, [256, 3], 512);
        }
        check::<u32>(&engine, 998_244_353, [4096, 19], 8192);
        check::<u32>(&engine, BABY_BEAR, [192, 18], 256);
        check::<u32>(&engine, BABY_BEAR, [256, 5], 1280);
        check::<u64>(&engine, GOLDILOCKS, [17, 11], 51);
    }
    check::<u32>(&Engine::new().with_multiplier(Multiplier::LogTable), 40_961, [256, 3], 1024);
}

/// The longest have no complete tables, so their slabs and cosets make their own twiddles.
#[test]
fn long_columns_on_threads() {
    for (threads, shape, longer) in [
        (2, [1 << 14, 37], 1 << 15),
        (5, [1 << 19, 2], 1 << 22),
        (3, [1 << 21, 1], 1 << 21),
        (1, [256, 2], 1 << 21),
    ] {
        on_threads(threads, || check::<u32>(&Engine::new(), BABY_BEAR, shape, longer));
    }
}

#[test]
fn wrong_shapes_and_shifts_are_refused() {
    let [short, long] = [4, 8].map(|len| Plan::<u32>::cyclic(len, 17).unwrap());
    let mut matrix = vec![1; 8];
    assert_eq!(
        short.forward_columns(&mut matrix[..7]),
        Err(Error::WrongBatchLength { len: 4, actual: 7 })
    );
    assert_eq!(
        long.extend_columns(&mut matrix, &short),
        Err(Error::WrongExtension { lens: [8, 4], primes: [17; 2] })
    );
    let other = Plan::cyclic(8, 41).unwrap();
    assert!(
        short
            .extend_columns(&mut matrix, &other)
            .unwrap_err()
            .to_string()
            .contains("length 8 modulo 41")
    );
    assert_eq!(short.on_coset(34).err(), Some(Error::ZeroShift { shift: 34, prime: 17 }));
    assert_eq!(
        (short.extend_columns(&mut vec![], &long), short.inverse_columns(&mut [])),
        (Ok(()), Ok(()))
    );
    assert_eq!(matrix, [1; 8]);
}
