//! The floating-point transform: its twiddles, its error bound, and products at the edge of that.

use super::*;
use crate::kernel::fourier::{AnyCoding, Conjugates};
use crate::kernel::fourier::{DIGIT_BITS, FourierKernel, LEAF_TERMS, kernel};
use crate::kernel::{Terms, TermsMut};
use crate::product::Second;
use crate::product::fourier::{
    FourierTransform, Need, Partition, ResidueProduct, SecondOperand, Shape, cheapest_shape,
};
use crate::runtime::Workers;
use crate::tuning::{FOURIER_RESIDUES_MAX_TERMS_ON_IFMA, fourier_matrix_fits};
use num_bigint::BigInt;

pub(super) fn for_each_kernel(mut test: impl FnMut(&Engine, &dyn FourierKernel)) {
    for engine in engines() {
        let isa = engine.settings.isa().unwrap();
        kernel(&isa).into_iter().for_each(|kernel| test(&engine, kernel));
    }
}

/// The bits after the point in the oracle's roots of unity.
const PRECISION: usize = 120;

type Exact = [BigInt; 2];

fn times([a, b]: &Exact, [c, d]: &Exact) -> Exact {
    [(a * c - b * d) >> PRECISION, (a * d + b * c) >> PRECISION]
}

/// The twiddle of a node by its definition: a square root of its parent's, or `i` times that.
fn twiddle(node: usize) -> Exact {
    let one = BigInt::from(1) << PRECISION;
    match node {
        0 => [one, 0.into()],
        _ if node % 2 == 1 => times(&twiddle(node - 1), &[0.into(), one]),
        // Every twiddle is in the upper half plane, so its root is in the first quadrant.
        _ => {
            let [cosine, _] = twiddle(node / 2);
            [&one + &cosine, one - cosine].map(|twice| (twice << (PRECISION - 1)).sqrt())
        }
    }
}

/// Whether `lane` of a complex register is within `0.77 · 2^-53` of `exact`.
fn is_accurate(complex: &[f64], lane: usize, exact: &Exact) -> bool {
    let error = |part: usize| {
        let scaled = complex[part * complex.len() / 2 + lane] * 2f64.powi(PRECISION as i32);
        BigInt::from(scaled as i128) - &exact[part]
    };
    error(0).pow(2) + error(1).pow(2) < ((BigInt::from(77) << (PRECISION - 53)) / 100u8).pow(2)
}

#[test]
fn twiddles_are_as_accurate_as_the_bound_assumes() {
    let rng = &mut Rng::with_seed(1);
    for_each_kernel(|_, kernel| {
        let width = kernel.streams() / 2;
        let mut across = vec![0.0; kernel.entry_len()];
        kernel.fill_table(&mut across, 0);
        let nodes: &[&[usize]] = match width {
            2 => &[&[0, 2]],
            4 => &[&[0, 0, 2, 2], &[0, 4, 0, 5]],
            _ => {
                &[&[0, 0, 0, 0, 2, 2, 2, 2], &[0, 0, 4, 4, 0, 0, 5, 5], &[0, 8, 0, 9, 0, 10, 0, 11]]
            }
        };
        for (complex, nodes) in across.chunks(2 * width).zip(nodes) {
            assert!((0..width).all(|lane| is_accurate(complex, lane, &twiddle(nodes[lane]))));
        }

        let ends = (1..20).flat_map(|depth| [1 << depth, (2 << depth) - 1]);
        for block in (1..64).chain(ends).chain((0..100).map(|_| rng.usize(1..1 << 17))) {
            let mut entry = vec![0.0; kernel.entry_len()];
            kernel.fill_table(&mut entry, block);
            for lane in 0..width {
                let node = ((2 * width + lane - 1) << block.ilog2()) + block;
                let (root, mut power) = (twiddle(2 * node), twiddle(0));
                for complex in entry.chunks(2 * width) {
                    power = times(&power, &root);
                    assert!(is_accurate(complex, lane, &power), "block {block}");
                }
            }
        }
    });
}

/// Limbs whose balanced digits are as large as they get, each with the sign that `is_negative` gives.
fn extreme(limbs: usize, bits: u32, mut is_negative: impl FnMut(usize) -> bool) -> Vec<u64> {
    let (bits, mut out) = (bits as usize, vec![0; limbs]);
    for digit in 0..(limbs * 64).div_ceil(bits) {
        let ones = if is_negative(digit) { bits - 1..bits } else { 0..bits - 1 };
        for bit in ones.map(|bit| digit * bits + bit).filter(|&bit| bit < limbs * 64) {
            out[bit / 64] |= 1 << (bit % 64);
        }
    }
    out
}

/// Operands of the largest norm: with all their weight at one frequency or another, and spread evenly.
pub(super) fn extremes(rng: &mut Rng, limbs: usize, bits: u32) -> [Vec<u64>; 5] {
    [
        extreme(limbs, bits, |_| false),
        extreme(limbs, bits, |_| true),
        extreme(limbs, bits, |digit| digit % 2 == 0),
        extreme(limbs, bits, |digit| (digit as f64 * 0.7).sin() < 0.0),
        extreme(limbs, bits, |_| rng.bool()),
    ]
}

/// The wrapped product, with its carry.
fn wrapped(engine: &Engine, partition: Partition, a: &[u64], b: &[u64]) -> (Vec<u64>, i64) {
    let (isa, shape) = (engine.settings.isa().unwrap(), partition.shape);
    let mut out = vec![0xBAD; shape.cycle()];
    let product = |cx: crate::runtime::Context| {
        cx.with_scratch(2 * shape.matrix_len() + partition.carries(), |scratch| {
            let workers = Workers { threads: 1, scratch };
            FourierTransform::new(cx, &isa, partition)?.multiply(
                cx,
                &mut out,
                a,
                SecondOperand::Limbs(b),
                workers,
            )
        })
    };
    let carry = engine.call(product).unwrap();
    (out, carry)
}

#[test]
fn every_shape_and_layout_wraps_as_it_should() {
    let rng = &mut Rng::with_seed(2);
    for_each_kernel(|engine, kernel| {
        for (levels, leaf) in (4..12).flat_map(|levels| LEAF_TERMS.map(move |leaf| (levels, leaf)))
        {
            let bits = if levels < 6 { 16 } else { 12 + (levels + leaf as u32) % 4 };
            let shape = Shape { streams: kernel.streams(), leaf, levels, bits };
            let [a, b] = [shape.cycle() - 1, rng.usize(1..100)].map(|len| random(rng, len));
            let b = &b[..b.len().min(a.len())];
            assert!(shape.is_exact([a.len(), b.len()]));
            let modulus = (BigInt::from(1) << (64 * shape.cycle())) + 1u8;
            for threads in [1, 2, 16] {
                let (limbs, carry) = wrapped(engine, Partition::new(shape, threads), &a, b);
                let result = BigInt::from(big(&limbs)) + (&modulus - 1u8) * carry;
                let difference = BigInt::from(big(&a) * big(b)) - result;
                assert!(difference % &modulus == 0.into(), "{shape:?} for {threads} threads");
            }
        }
    });
}

/// Operands end at every place in a group, with a top bit that carries into one more digit.
#[test]
fn every_width_cuts_operands_of_every_length() {
    let rng = &mut Rng::with_seed(10);
    for_each_kernel(|engine, kernel| {
        for bits in DIGIT_BITS {
            let shape = Shape { streams: kernel.streams(), leaf: 4, levels: 5, bits };
            for len in 1..shape.cycle() {
                let mut a = if len % 3 == 0 { vec![u64::MAX; len] } else { random(rng, len) };
                a[len - 1] |= 1 << 63;
                let (limbs, carry) = wrapped(engine, Partition::new(shape, 1), &a, &[1]);
                assert!(carry == 0 && big(&limbs) == big(&a), "{len} limbs in {shape:?}");
            }
        }
    });
}

/// The longest operands that each digit width takes, in each shape that the planner may pick for them.
#[test]
fn products_at_the_edge_of_the_bound() {
    let rng = &mut Rng::with_seed(3);
    let narrowest = if std::env::var_os("NTT_TEST_EXPECT_BACKEND").is_some() { 17 } else { 13 };
    let oracle = Engine::new().with_multiplier(Multiplier::Int);
    for_each_kernel(|engine, kernel| {
        for (bits, leaf) in
            (narrowest..=20).flat_map(|bits| [(bits, 4), (bits, 5 + bits as usize % 3)])
        {
            let shapes =
                (6..).map(|levels| Shape { streams: kernel.streams(), leaf, levels, bits });
            let shape = { shapes }.find(|shape| !shape.is_exact([shape.cycle() / 2; 2])).unwrap();
            let len = (1..shape.cycle() / 2).rfind(|&len| shape.is_exact([len; 2])).unwrap();
            let operands = extremes(rng, len, bits);
            for (a, b) in
                [(0, 0), (0, 1), (2, 2), (3, 3), (4, 4)].map(|(a, b)| (&operands[a], &operands[b]))
            {
                let (mut limbs, carry) = wrapped(engine, Partition::new(shape, 1), a, b);
                crate::kernel::limbs::trim(&mut limbs);
                assert!(
                    carry == 0 && limbs == oracle.mul(a, b).unwrap(),
                    "{len} limbs in {shape:?}"
                );
            }
        }
    });
}

#[test]
fn the_caps_are_as_documented() {
    let widest = |limbs: usize, bits: u32| {
        let shapes = (4..).map(|levels| Shape { streams: 8, leaf: 4, levels, bits });
        { shapes }.find(|shape| shape.cycle() >= 2 * limbs).unwrap().is_exact([limbs; 2])
    };
    let cap = |bits: u32| (1..1 << 17).rfind(|&limbs| widest(limbs, bits)).unwrap();
    assert_eq!([19, 18, 17, 16, 15, 14].map(cap), [226, 729, 2_380, 8_128, 27_118, 91_750]);
}

#[test]
fn the_planner_keeps_to_the_bound_and_to_its_memory() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..2_000 {
        let [size, ratio] = [14, 6].map(|most| rng.usize(..most));
        let second = rng.usize(32..64 << size);
        let lens = [second + rng.usize(..second << ratio), second];
        let streams = 4 << rng.usize(..3);
        for need in [Need::Product(Second::Fresh), Need::Cycle(lens[0])] {
            let Some(shape) = cheapest_shape(streams, lens, need, fourier_matrix_fits) else {
                assert!(lens[0] > 30_000, "{lens:?}");
                continue;
            };
            assert!(shape.is_exact([lens[0].min(shape.cycle()), second]) && second < shape.cycle());
            assert!(shape.matrix_len() * 8 <= 16 << 20);
        }
    }
}

#[test]
fn a_strategy_tells_when_it_stands_in() {
    for_each_kernel(|engine, _| {
        let told = |engine: Engine| {
            engine.mul_strategy(1_300, 1_300).unwrap().floating_point_scratch_bytes()
        };
        let bytes = told(engine.clone().with_threads(1)).unwrap();
        assert_eq!(told(engine.clone().with_memory_limit(bytes)), Some(bytes));
        assert_eq!(told(engine.clone().with_memory_limit(bytes - 1)), None);
        assert_eq!(told(engine.clone().with_algorithm(Algorithm::Radix2)), None);
    });
}

#[test]
fn threads_share_few_pieces_and_take_many_whole() {
    let rng = &mut Rng::with_seed(5);
    let oracle = Engine::new().with_multiplier(Multiplier::Int);
    for (long, short) in [(41_000, 9_000), (90_001, 400)] {
        let (a, b) = (random(rng, long), vec![u64::MAX; short]);
        let expected = oracle.mul(&a, &b).unwrap();
        for threads in [2, 5] {
            on_threads(threads, || {
                for_each_kernel(|engine, _| assert!(engine.mul(&a, &b).unwrap() == expected));
            });
        }
    }
}

/// The square of `a`, unless split number `split` refuses it.
fn square_by(engine: &Engine, split: usize, modulus: u64, a: &[u32]) -> Option<Vec<u32>> {
    let square = |cx: crate::runtime::Context| {
        let Some(mut product) = ResidueProduct::plan(cx, modulus, [a.len(); 2]) else {
            return Ok(None);
        };
        product.codings[1 - split] = None;
        let mut out = vec![0; product.len()];
        Ok(product.run(cx, TermsMut::Narrow(&mut out), [Terms::Narrow(a); 2])?.then_some(out))
    };
    engine.call(square).unwrap()
}

/// The most copies of `±residue` that a split takes, with signs that are constant, alternating and
/// random. A few more must go another way, and come out right too.
fn edge_of_split(engine: &Engine, split: usize, modulus: u64, residue: u64) -> usize {
    let (engine, rng) = (engine.clone().with_threads(1), &mut Rng::with_seed(6));
    let oracle = Engine::new().with_multiplier(Multiplier::Double);
    let takes =
        |&len: &usize| square_by(&engine, split, modulus, &vec![residue as u32; len]).is_some();
    let len = 999 + Vec::from_iter(1_000..1 << 18).partition_point(takes);
    for (signs, len) in [(0, len), (1, len), (2, len), (0, len + len / 8)] {
        let is_negative = |i: usize| [false, i.is_multiple_of(2), rng.bool()][signs];
        let signed = |is_negative: bool| if is_negative { modulus - residue } else { residue };
        let a = Vec::from_iter((0..len).map(is_negative).map(signed));
        let expected = oracle.modular(&a, &a, modulus).unwrap();
        assert!(engine.modular(&a, &a, modulus).unwrap() == expected, "{len} modulo {modulus}");

        if let Some(out) =
            square_by(&engine, split, modulus, &Vec::from_iter(a.iter().map(|&x| x as u32)))
        {
            let term = |k: usize| expected.get(k).copied().unwrap_or(0);
            let wrapped = |k: usize| (term(k) + modulus - term(k + out.len())) % modulus;
            assert!(
                (0..out.len()).all(|k| u64::from(out[k]) == wrapped(k)),
                "{len} modulo {modulus}"
            );
        }
    }
    len
}

/// Whether the primes take over at this length because they are faster.
fn is_cut_short(engine: &Engine, len: usize) -> bool {
    engine.settings.isa().unwrap().has_ifma() && 2 * len == FOURIER_RESIDUES_MAX_TERMS_ON_IFMA
}

/// Extreme residues are too large for a square of this length, but not beside small ones.
#[test]
fn both_operands_count_and_a_refusal_leaves_no_trace() {
    let (modulus, len) = (u32::MAX, 45_000);
    let (large, small) = (vec![32_766 * 65_536 + 32_767; len], vec![3; len]);
    let oracle = Engine::new().with_multiplier(Multiplier::Double);
    for_each_kernel(|engine, _| {
        let engine = engine.clone().with_threads(1);
        let cases = [(&large, &small, true), (&small, &large, true), (&large, &large, false)];
        for (a, b, is_taken) in cases {
            let run = |cx: crate::runtime::Context| {
                let product = ResidueProduct::plan(cx, modulus.into(), [len; 2]).unwrap();
                product.run(
                    cx,
                    TermsMut::Narrow(&mut vec![0; product.len()]),
                    [Terms::Narrow(a), Terms::Narrow(b)],
                )
            };
            assert_eq!(engine.call(run).unwrap(), is_taken);
            let mut out = vec![0xBAD; 2 * len - 1];
            engine.modular_into(&mut out, a, b, modulus).unwrap();
            assert!(out == oracle.modular(a, b, modulus).unwrap());
        }
    });
}

/// For residues whose two digits are both as large as they get.
#[test]
fn convolutions_at_the_edge_of_the_bound() {
    for_each_kernel(|engine, kernel| {
        for modulus in [1_000_000_007u64, u32::MAX.into(), 1 << 32] {
            let radix = modulus.isqrt() + 1;
            let (high, low) = (modulus / 2 / radix - 1, (radix - 1) / 2);
            let len = edge_of_split(engine, 1, modulus, high * radix + low);
            // The squares that it measured are the true ones, and the limit is the documented one.
            let factor = Shape::holding(kernel.streams(), 2 * len).error_factor();
            let error = (len as u64 * low * low) as f64 * f64::from(factor);
            assert!(
                (0.9..1.1).contains(&(error / 2f64.powi(52))) || is_cut_short(engine, len),
                "{len}"
            );
        }
    });
}

/// Likewise for primes with a root of 2, of 3 and of 6, and residues with the largest conjugates.
#[test]
fn conjugates_at_the_edge_of_their_bound() {
    for_each_kernel(|engine, kernel| {
        let engine = &engine.clone().with_threads(1);
        for modulus in [1_000_000_007u64, 4_294_967_279, 4_294_967_291, 4_294_967_189] {
            let product =
                engine.call(|cx| Ok(ResidueProduct::plan(cx, modulus, [1_000; 2]))).unwrap();
            let Some(AnyCoding::Conjugates(conjugates)) = product.unwrap().codings[0] else {
                panic!()
            };
            for (corner, norm) in conjugates.corners() {
                let len = edge_of_split(engine, 0, modulus, corner);
                let factor = Shape::holding(kernel.streams(), 2 * len).error_factor() + 7;
                let error = len as f64 * norm * f64::from(factor);
                assert!(
                    (0.9..1.1).contains(&(error / 2f64.powi(52))) || is_cut_short(engine, len),
                    "{len} modulo {modulus}"
                );
            }
        }
    });
}

/// One prime would take the tiny moduli, and a composite one gets a root only by chance.
#[test]
fn tiny_and_composite_moduli_split_too() {
    let rng = &mut Rng::with_seed(9);
    let oracle = Engine::new().with_multiplier(Multiplier::Double);
    let cases = [(2, None), (3, None), (10, None), (7, Some(3)), (13, Some(4)), (14, Some(4))];
    for_each_kernel(|engine, _| {
        for (modulus, root) in cases.into_iter().chain([(65_535 * 65_535 - 2, Some(65_535))]) {
            let [a, b] = [(); 2].map(|()| Vec::from_iter((0..300).map(|_| rng.u32(..))));
            let mut out = vec![0; 599];
            let run = |cx: crate::runtime::Context| {
                let mut product = ResidueProduct::plan(cx, modulus.into(), [300; 2]).unwrap();
                if let Some(root) = root {
                    product.codings[0] = Conjugates::new(modulus, root).map(AnyCoding::Conjugates);
                    assert!(product.codings[0].is_some());
                }
                product.run(cx, TermsMut::Narrow(&mut out), [Terms::Narrow(&a), Terms::Narrow(&b)])
            };
            assert!(engine.call(run).unwrap());
            assert!(out == oracle.modular(&a, &b, modulus).unwrap(), "modulo {modulus}");
        }
    });
}

#[test]
fn convolutions_of_every_length_take_any_words() {
    let rng = &mut Rng::with_seed(7);
    let oracle = Engine::new().with_multiplier(Multiplier::Double);
    for_each_kernel(|engine, _| {
        for len in (70..1_500).step_by(7) {
            let modulus = [
                2,
                3,
                7,
                10,
                13,
                101,
                1 << 20,
                1_000_000_007,
                u32::MAX - 4,
                u32::MAX,
                rng.u32(2..),
            ][len / 7 % 11];
            let short = rng.usize(len / 5..=len);
            let [a, b] = [len, short].map(|len| (0..len).map(|_| rng.u32(..)).collect::<Vec<_>>());
            let expected = oracle.modular(&a, &b, modulus).unwrap();
            assert!(
                engine.modular(&a, &b, modulus).unwrap() == expected,
                "{len} x {short} modulo {modulus}"
            );
        }
    });
}
