//! Products below the transform's range. They allocate nothing.

mod ifma;

use crate::options::Backend;
use crate::runtime::InstructionSet;
use crate::tuning::{
    TRANSFORM_MIN_SHORT_LIMBS, VECTOR_SCHOOLBOOK_MIN_AREA, VECTOR_SCHOOLBOOK_MIN_LIMBS,
    transform_min_limbs,
};

/// The longest short operand.
pub(crate) const MAX_SCHOOLBOOK_LIMBS: usize = ifma::max_limbs(32);

/// Schoolbook costs `a b` and the transform about `a + b`.
#[inline]
pub(crate) fn is_faster(backend: Backend, a: usize, b: usize) -> bool {
    let (short, a, b) = (a.min(b), a as u64, b as u64);
    short < TRANSFORM_MIN_SHORT_LIMBS
        || short <= MAX_SCHOOLBOOK_LIMBS && a * b < transform_min_limbs(backend) as u64 * (a + b)
}

#[inline]
pub(crate) fn multiply(isa: InstructionSet, out: &mut [u64], long: &[u64], short: &[u64]) {
    let pays = short.len() >= VECTOR_SCHOOLBOOK_MIN_LIMBS
        && long.len().saturating_mul(short.len()) >= VECTOR_SCHOOLBOOK_MIN_AREA;
    match isa {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512(lanes) if pays => ifma::multiply(lanes, out, long, short),
        #[cfg(test)]
        InstructionSet::Emulated(lanes) if pays => ifma::multiply(lanes, out, long, short),
        _ => by_rows(out, long, short),
    }
}

/// The first row is stored and the others added, two at a time to halve the traffic to `out`.
#[inline]
fn by_rows(out: &mut [u64], long: &[u64], short: &[u64]) {
    let (first, pairs) = short.as_rchunks::<2>();
    if let &[limb] = first {
        out[long.len()] = out.iter_mut().zip(long).fold(0, |carry, (slot, &x)| {
            let (low, high) = mul_add(x, limb, carry, 0);
            *slot = low;
            high
        });
    } else {
        out[..long.len()].fill(0);
    }
    for (index, &[y0, y1]) in pairs.iter().enumerate() {
        let (row, top) = out[first.len() + 2 * index..].split_at_mut(long.len());
        (top[0], top[1]) = row.iter_mut().zip(long).fold((0, 0), |(carry0, carry1), (slot, &x)| {
            let (low, high) = mul_add(x, y0, *slot, carry0);
            *slot = low;
            mul_add(x, y1, high, carry1)
        });
    }
}

/// The low and high limb of `x y + a + b`, which cannot overflow them.
#[inline]
fn mul_add(x: u64, y: u64, a: u64, b: u64) -> (u64, u64) {
    let wide = u128::from(x) * u128::from(y) + u128::from(a) + u128::from(b);
    (wide as u64, (wide >> 64) as u64)
}
