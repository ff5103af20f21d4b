//! Between words in memory and a field's vectors.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use modmath_core::field::{Factor, Field, Vector};
use modmath_core::isa::Lanes;

/// One vector in memory.
pub(in crate::kernel) type Packed<F> = <<F as Field>::Lanes as Lanes<<F as Field>::Word>>::Packed;

#[inline(always)]
pub(in crate::kernel) fn vectors<F: Field>(words: &[F::Word]) -> &[Packed<F>] {
    cast_slice(words)
}

#[inline(always)]
pub(in crate::kernel) fn vectors_mut<F: Field>(words: &mut [F::Word]) -> &mut [Packed<F>] {
    cast_slice_mut(words)
}

#[inline(always)]
pub(in crate::kernel) fn load_all<F: Field, const N: usize>(
    field: F,
    block: &[Packed<F>; N],
) -> [Vector<F>; N] {
    let mut x = [Vector::<F>::zeroed(); N];
    unrolled!(i < N, { x[i] = field.lanes().load(&block[i]) });
    x
}

/// The same factor in every lane.
#[inline(always)]
pub(in crate::kernel) fn broadcast<F: Field>(
    field: F,
    [value, quotient]: [F::Word; 2],
) -> Factor<F> {
    [field.lanes().splat(value), field.lanes().splat(quotient)]
}
