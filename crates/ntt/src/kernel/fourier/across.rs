//! The levels across the lanes: the first of the tree, which leave a subtree in each lane.
//!
//! With `L = COUNT` lanes, terms go `L` at a time, as a *square*. Before these levels a square is *in stream
//! order*: its term `k` has `L` consecutive digits of stream `k` as its real parts, and of stream `L + k`
//! as its imaginary parts. So these levels are butterflies between whole terms. A transposition then
//! gives each lane one subtree, and each term one position in all of them.

use super::MAX_STREAMS;
use super::complex::{Complex, ComplexLanes};
use super::twiddles::Entry;
use bytemuck::cast_slice;
use modmath_core::isa::FourierLanes;

/// Room for a square on the widest back end. Only the first `COUNT` terms are used.
type Square<L> = [Complex<L>; MAX_STREAMS / 2];

/// Runs these levels on squares in stream order. If `is_real`, the imaginary parts count as 0, and
/// are not read.
#[inline(always)]
pub(super) fn forward<L: FourierLanes>(
    lanes: L,
    data: &mut [Complex<L>],
    is_real: bool,
    twiddles: &Entry<L>,
) {
    for terms in data.chunks_exact_mut(L::COUNT) {
        lanes.start_step();
        let mut z = load::<L>(terms);
        if is_real {
            let ([re, im], zero) = (twiddle(lanes, twiddles, 0, L::COUNT / 2), lanes.splat(0));
            unrolled!(k in [0 1 2 3] < L::COUNT / 2, {
                let (x, y) = (z[k][0], z[k + L::COUNT / 2][0]);
                z[k] = [lanes.add_product(x, y, re), lanes.fmul(y, im)];
                z[k + L::COUNT / 2] = [lanes.sub_product(x, y, re), lanes.fsub(zero, z[k][1])];
            });
        } else {
            forward_level::<L, 0>(lanes, &mut z, twiddles);
        }
        forward_level::<L, 1>(lanes, &mut z, twiddles);
        forward_level::<L, 2>(lanes, &mut z, twiddles);
        transpose(lanes, &mut z);
        unrolled!(k < L::COUNT, { terms[k] = z[k] });
    }
}

/// Undoes [`forward`], but for a factor of `COUNT`.
#[inline(always)]
pub(super) fn inverse<L: FourierLanes>(lanes: L, data: &mut [Complex<L>], twiddles: &Entry<L>) {
    for terms in data.chunks_exact_mut(L::COUNT) {
        lanes.start_step();
        let mut z = load::<L>(terms);
        transpose(lanes, &mut z);
        unrolled!(done in [0 1 2] < L::COUNT.ilog2() as usize, {
            let level = L::COUNT.ilog2() as usize - 1 - done;
            unrolled!(pair in [0 1 2 3] < L::COUNT / 2, {
                let [i, j] = partners(pair, 1 << done);
                let difference = lanes.div(lanes.sub(z[i], z[j]), twiddle(lanes, twiddles, level, j));
                (z[i], z[j]) = (lanes.add(z[i], z[j]), difference);
            });
        });
        unrolled!(k < L::COUNT, { terms[k] = z[k] });
    }
}

/// Undoes these levels for one term, by shuffles instead of a transposition. Lane `k` of the result
/// has one digit of stream `k`, and one of stream `COUNT + k`: the form that carrying needs.
#[inline(always)]
pub(super) fn inverse_in_lanes<L: FourierLanes>(
    lanes: L,
    mut z: Complex<L>,
    twiddles: &Entry<L>,
) -> Complex<L> {
    unrolled!(done in [0 1 2] < L::COUNT.ilog2() as usize, {
        let level = L::COUNT.ilog2() as usize - 1 - done;
        z = lanes.div(lanes.butterfly_across(z, 1 << done), twiddles[level]);
    });
    z
}

#[inline(always)]
fn load<L: FourierLanes>(terms: &[Complex<L>]) -> Square<L> {
    let mut square = [terms[0]; MAX_STREAMS / 2];
    unrolled!(k < L::COUNT, { square[k] = terms[k] });
    square
}

#[inline(always)]
fn forward_level<L: FourierLanes, const LEVEL: usize>(
    lanes: L,
    z: &mut Square<L>,
    twiddles: &Entry<L>,
) {
    if const { L::COUNT >> LEVEL > 1 } {
        unrolled!(pair in [0 1 2 3] < L::COUNT / 2, {
            let [i, j] = partners(pair, L::COUNT >> (LEVEL + 1));
            let product = lanes.mul(z[j], twiddle(lanes, twiddles, LEVEL, j));
            (z[i], z[j]) = (lanes.add(z[i], product), lanes.sub(z[i], product));
        });
    }
}

#[inline(always)]
fn transpose<L: FourierLanes>(lanes: L, z: &mut Square<L>) {
    unrolled!(level in [0 1 2] < L::COUNT.ilog2() as usize, {
        unrolled!(pair in [0 1 2 3] < L::COUNT / 2, {
            let [i, j] = partners(pair, 1 << level);
            [z[i][0], z[j][0]] = lanes.trade(z[i][0], z[j][0], 1 << level);
            [z[i][1], z[j][1]] = lanes.trade(z[i][1], z[j][1], 1 << level);
        });
    });
}

/// The two indices of butterfly number `pair`, on a level whose butterflies span `distance`, a power of two.
#[inline(always)]
fn partners(pair: usize, distance: usize) -> [usize; 2] {
    let lower = pair + pair / distance * distance;
    [lower, lower + distance]
}

/// The twiddle by which level number `level` multiplies `stream`, copied to every lane.
#[inline(always)]
fn twiddle<L: FourierLanes>(
    lanes: L,
    twiddles: &Entry<L>,
    level: usize,
    stream: usize,
) -> Complex<L> {
    // Streams that share a twiddle share its register.
    let last = stream | ((L::COUNT >> level) - 1);
    let parts: &[u64] = cast_slice(&twiddles[level]);
    [lanes.splat(parts[last]), lanes.splat(parts[L::COUNT + last])]
}
