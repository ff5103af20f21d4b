//! Rows times a 2 x 2 matrix, against single products.

use super::digit_caps::cap;
use super::fourier::{extremes, for_each_kernel};
use super::products::pattern;
use super::*;
use crate::bigint::mul::rows_times_matrix;
use crate::crt::primes;
use crate::product::TwoByTwo;
use crate::product::fourier::{FourierTransform, Partition, Shape};
use crate::runtime::Workers;

fn expected(rows: &[[&[u64]; 2]], m: TwoByTwo<&[u64]>) -> Vec<[Vec<u64>; 2]> {
    let oracle = Engine::new().with_multiplier(Multiplier::Int);
    let product = |a, b| big(&oracle.mul(a, b).unwrap());
    let sum =
        |[x, y]: [_; 2], j: usize| (product(x, m[0][j]) + product(y, m[1][j])).to_u64_digits();
    rows.iter().map(|&row| [sum(row, 0), sum(row, 1)]).collect()
}

fn check(engines: &[Engine], [a, b, c, d, e, f, g, h]: [&[u64]; 8]) {
    let (rows, m) = ([[a, b], [c, d]], [[e, f], [g, h]]);
    let expected = expected(&rows, m);
    for engine in engines {
        dirty_scratch(engine);
        let two = engine.call(|cx| rows_times_matrix(cx, rows, m)).unwrap();
        let one = engine.call(|cx| rows_times_matrix(cx, [rows[0]], m)).unwrap();
        assert!(
            two[..] == expected && one == expected[..1],
            "{} by {}, {engine:?}",
            a.len(),
            e.len()
        );
    }
}

fn check_shapes(engines: &[Engine], shapes: impl IntoIterator<Item = (usize, usize)>) {
    let rng = &mut Rng::with_seed(1);
    for (index, (row_len, entry_len)) in shapes.into_iter().enumerate() {
        for kind in [1, 2 * index] {
            // Each operand is a few limbs shorter than the last.
            let len = |i: usize| {
                if i < 4 { row_len } else { entry_len }.saturating_sub(i % 4 * (kind % 3))
            };
            let operands: [_; 8] = std::array::from_fn(|i| pattern(rng, kind, len(i)));
            check(engines, operands.each_ref().map(|limbs| &limbs[..]));
        }
    }
}

#[test]
fn every_method_and_shape() {
    let balanced = [0, 1, 30, 60, 64, 100, 127, 128, 255, 256, 257, 700, 1024, 1500, 4100]
        .map(|len| (len, len));
    let lopsided = [(200, 100), (100, 200), (3000, 1000), (900, 3000), (3000, 20), (0, 500)];
    check_shapes(&engines(), balanced.into_iter().chain(lopsided));
    let limited = [20_000, 300_000].map(|bytes| Engine::new().with_memory_limit(bytes));
    check_shapes(&[all_settings(), limited.into()].concat(), [(3, 2), (515, 512), (1900, 1000)]);
}

#[test]
fn long_entries_on_threads() {
    let engines = native_engines().into_iter().flat_map(|engine| {
        [Method::FloatingPoint, Method::Primes].map(|method| engine.clone().with_method(method))
    });
    let engines = Vec::from_iter(engines.chain([Engine::new().with_algorithm(Algorithm::SixStep)]));
    for threads in [2, 7] {
        on_threads(threads, || check_shapes(&engines, [(30_000 + threads, 17_000)]));
    }
}

/// All-ones operands make every term of a sum as large as it gets.
#[test]
fn sums_at_the_cap_of_whole_limbs() {
    let engine = Engine::new().with_method(Method::Primes);
    let half_cap = cap(primes::for_integers(Multiplier::Auto), 64) / 2;
    for len in [half_cap - 1, half_cap + 1] {
        let ones = &vec![u64::MAX; len][..];
        let expected = (big(&engine.square(ones).unwrap()) * 2u8).to_u64_digits();
        let [sums] = engine.call(|cx| rows_times_matrix(cx, [[ones; 2]], [[ones; 2]; 2])).unwrap();
        assert!(sums.iter().all(|sum| *sum == expected), "{len}");
    }
}

#[test]
fn sums_at_the_edge_of_the_floating_point_bound() {
    let rng = &mut Rng::with_seed(2);
    for_each_kernel(|engine, kernel| {
        for bits in 16..=19 {
            let leaf = 4 + bits as usize % 4;
            let mut shapes =
                (6..).map(|levels| Shape { streams: kernel.streams(), leaf, levels, bits });
            let shape =
                shapes.find(|shape| !shape.is_exact_for_sum([shape.cycle() / 2 - 1; 2])).unwrap();
            let len =
                (1..shape.cycle() / 2).rfind(|&len| shape.is_exact_for_sum([len; 2])).unwrap();
            let partition = Partition::new(shape, 1);
            for a in &extremes(rng, len, bits) {
                let (rows, m) = ([[&a[..]; 2]], [[&a[..]; 2]; 2]);
                let mut out = [[0; 2].map(|_| vec![0; 2 * len + 1])];
                let multiply = |cx: crate::runtime::Context| {
                    let transform = FourierTransform::new(cx, &cx.isa, partition)?;
                    cx.with_scratch(6 * shape.matrix_len() + partition.carries(), |scratch| {
                        transform.rows_times_matrix(
                            cx,
                            &mut out,
                            &rows,
                            m,
                            Workers { threads: 1, scratch },
                        )
                    })
                };
                engine.call(multiply).unwrap();
                let sums = out[0].each_ref().map(|sum| big(sum).to_u64_digits());
                assert!(sums == expected(&rows, m)[0], "{len} limbs in {shape:?}");
            }
        }
    });
}
