//! The floating-point transform: its twiddles, its error bound, and products at the edge of that.

use super::*;
use crate::kernel::fourier::{DIGIT_BITS, FourierKernel, LEAF_TERMS, kernel};
use crate::product::Second;
use crate::product::fourier::{
    FourierTransform, Need, Partition, SecondOperand, Shape, cheaper_for_random_digits,
    cheapest_shape,
};
use crate::runtime::Workers;
use crate::tuning::fourier_matrix_fits;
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
    try_wrapped(engine, partition, a, b).unwrap()
}

/// The same, unless the operands' norms are too large.
fn try_wrapped(
    engine: &Engine,
    partition: Partition,
    a: &[u64],
    b: &[u64],
) -> Option<(Vec<u64>, i64)> {
    let (isa, shape) = (engine.settings.isa().unwrap(), partition.shape);
    let mut out = vec![0xBAD; shape.cycle()];
    let product = |cx: crate::runtime::Context| {
        cx.with_scratch(2 * shape.matrix_len() + partition.carries(), |scratch| {
            let workers = Workers { threads: 1, scratch };
            FourierTransform::new(cx, &isa, partition)?.measuring_norms(true).multiply(
                cx,
                &mut out,
                a,
                SecondOperand::Limbs(b),
                workers,
            )
        })
    };
    let carry = engine.call(product).unwrap()?;
    Some((out, carry))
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

/// Zeros add nothing to a norm, so these operands are far longer than their width allows in the worst case.
#[test]
fn norms_are_measured_exactly_on_any_layout() {
    let rng = &mut Rng::with_seed(11);
    for_each_kernel(|engine, kernel| {
        let shape = Shape { bits: 18, ..Shape::holding(kernel.streams(), 1 << 15) };
        let len = (1..shape.cycle()).rfind(|&len| shape.is_exact([len; 2])).unwrap();
        for threads in [1, 16] {
            for (extreme_len, is_taken) in [(len, true), (len + 2, false)] {
                for mut a in extremes(rng, extreme_len, 18) {
                    // Whole digits of zeros, which move the others across streams and strips.
                    a.splice(..0, vec![0; 18 * 200]);
                    let product = try_wrapped(engine, Partition::new(shape, threads), &a, &a);
                    let square = product.map(|(limbs, _)| big(&limbs));
                    assert!(square == is_taken.then(|| big(&a).pow(2)), "{extreme_len} limbs");
                }
            }
        }
    });
}

/// Random operands take the wider digits, and those of the largest norm fall back to the narrower ones.
#[test]
fn wider_digits_are_tried_and_refused_when_they_must_be() {
    let (rng, oracle) = (&mut Rng::with_seed(12), Engine::new().with_multiplier(Multiplier::Int));
    for_each_kernel(|engine, kernel| {
        let (pinned, mut tried) = (engine.clone().with_method(Method::FloatingPoint), 0);
        for len in (200..3_500).step_by(113) {
            let need = Need::Product(Second::Fresh);
            let shape =
                cheapest_shape(kernel.streams(), [len; 2], need, fourier_matrix_fits).unwrap();
            let Some(wider) = cheaper_for_random_digits(shape, [len; 2], Second::Fresh) else {
                continue;
            };
            let ([a, b], [c, d, ..]) =
                ([(); 2].map(|()| random(rng, len)), extremes(rng, len, wider.bits));
            assert!(try_wrapped(engine, Partition::new(wider, 1), &a, &b).is_some());
            tried += usize::from(try_wrapped(engine, Partition::new(wider, 1), &c, &d).is_none());
            for (x, y) in [(&a, &b), (&a, &a), (&a, &c), (&c, &d), (&c, &c)] {
                assert!(pinned.mul(x, y).unwrap() == oracle.mul(x, y).unwrap(), "{len} limbs");
            }
        }
        assert!(tried >= 3, "{tried}");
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
