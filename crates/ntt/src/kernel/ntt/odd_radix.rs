//! A transform of small odd length down each column of some rows.
//!
//! With a root `z`, outputs `r` and `radix - r` are `u ± v`, where `u` weighs the sums
//! `x[j] + x[radix - j]` by `(z^jr + z^-jr) / 2`, and `v` the differences by `(z^jr - z^-jr) / 2`.
//! That takes half the products of the definition.

use super::vectors::{broadcast, load_all, vectors_mut};
use super::{MAX_ODD_RADIX, ODD_PASS_VECTORS, OddPass};
use modmath_core::field::{Field, Place, Vector};
use modmath_core::isa::Lanes;

const PAIRS: usize = MAX_ODD_RADIX / 2;

/// Runs `$body` for each of the vectors that go through the pass together.
macro_rules! each {
    ($i:ident, $body:block) => {
        unrolled!($i in [0 1] < ODD_PASS_VECTORS, $body)
    };
}

/// From any words to canonical ones.
#[inline(always)]
pub(super) fn odd_pass<F: Field>(field: F, pass: &OddPass<F::Word>, rows: &mut [&mut [F::Word]]) {
    // With a constant radix the loops unroll, and the values stay in registers.
    match rows.len() {
        3 if const { F::LANES > 1 } => columns(field, pass, &mut rows[..3], 3),
        5 if const { F::LANES > 1 } => columns(field, pass, &mut rows[..5], 5),
        radix => columns(field, pass, rows, radix),
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
fn columns<F: Field>(field: F, pass: &OddPass<F::Word>, rows: &mut [&mut [F::Word]], radix: usize) {
    let (lanes, one) = (field.lanes(), broadcast(field, pass.one));
    let pairs = (radix / 2).min(PAIRS);
    let blank = [field.splat(0); ODD_PASS_VECTORS];
    let (mut x, mut sums, mut differences) =
        ([blank; MAX_ODD_RADIX], [blank; PAIRS], [blank; PAIRS]);

    for column in 0..rows[0].len() / (F::LANES * ODD_PASS_VECTORS) {
        for ((x, row), before) in x.iter_mut().zip(&mut *rows).zip(&pass.before) {
            *x = load_all(field, &vectors_mut::<F>(row).as_chunks().0[column]);
            each!(i, { x[i] = field.import(x[i]) });
            scale(field, x, *before);
        }
        let (first, mut total) = (x[0], x[0]);
        for j in 0..pairs {
            each!(i, {
                let (sum, difference) =
                    field.inverse(x[j + 1][i], x[radix - 1 - j][i], one, Place::ALONE);
                (sums[j][i], differences[j][i], total[i]) =
                    (sum, difference, field.add(total[i], sum));
            });
        }
        each!(i, { x[0][i] = field.as_unreduced(total[i]) });
        for (r, weights) in pass.weights[..pairs].iter().enumerate() {
            // The first difference's weight is left for the butterfly, and divided out of the others.
            let (mut u, mut v) = (first, differences[0]);
            for j in 0..pairs {
                add_product(field, &mut u, sums[j], weights[j][0]);
                if j > 0 {
                    add_product(field, &mut v, differences[j], weights[j][1]);
                }
            }
            each!(i, {
                let (u, v) = (field.as_unreduced(u[i]), field.as_unreduced(v[i]));
                (x[r + 1][i], x[radix - 1 - r][i]) =
                    field.forward(u, v, broadcast(field, weights[0][1]), Place::ALONE);
            });
        }
        for ((x, row), after) in x.iter().zip(&mut *rows).zip(&pass.after) {
            let (mut x, slots) =
                (*x, &mut vectors_mut::<F>(row).as_chunks_mut::<ODD_PASS_VECTORS>().0[column]);
            scale(field, &mut x, *after);
            each!(i, { lanes.store(&mut slots[i], field.to_canonical(x[i])) });
        }
    }
}

/// From unreduced to partly reduced, times `factor` if there is one.
#[cfg_attr(not(unoptimized), inline(always))]
fn scale<F: Field>(field: F, x: &mut [Vector<F>; ODD_PASS_VECTORS], factor: Option<[F::Word; 2]>) {
    match factor {
        Some(factor) => each!(i, { x[i] = field.mul(x[i], broadcast(field, factor)) }),
        None => each!(i, { x[i] = field.reduce_partly(x[i]) }),
    }
}

/// `sum += x weight`, all partly reduced.
#[cfg_attr(not(unoptimized), inline(always))]
fn add_product<F: Field>(
    field: F,
    sum: &mut [Vector<F>; ODD_PASS_VECTORS],
    x: [Vector<F>; ODD_PASS_VECTORS],
    weight: [F::Word; 2],
) {
    each!(i, {
        sum[i] = field.add(sum[i], field.mul_partly_reduced(x[i], broadcast(field, weight)))
    });
}
