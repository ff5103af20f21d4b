//! The one implementation of [`Kernel`]: it enters the instruction set and calls the loop.

use super::{
    Blocks, Conversion, Cross, Digits, Factors, Kernel, elementwise, in_register, leaves, passes,
};
use modmath_core::Modulus;
use modmath_core::lanes::{Field, Isa, Portable, Stored, Word};

/// Owns what a field needs, and lends the field out by value so that it lives in registers.
pub(super) trait Arithmetic<W: Word>: Send + Sync {
    type Field<'a>: Field<Word = W>
    where
        Self: 'a;

    fn field(&self) -> Self::Field<'_>;
}

/// A field that is its own few constants.
pub(super) struct OnLanes<F>(pub F);

impl<F: Field> Arithmetic<F::Word> for OnLanes<F> {
    type Field<'a>
        = F
    where
        F: 'a;

    #[inline(always)]
    fn field(&self) -> F {
        self.0
    }
}

/// Any multiplier.
pub(super) struct OnModulus<M>(pub M);

impl<M: Modulus<Residue: Stored> + Send + Sync, W: Word> Arithmetic<W> for OnModulus<M> {
    type Field<'a>
        = Portable<'a, M, W>
    where
        M: 'a;

    #[inline(always)]
    fn field(&self) -> Portable<'_, M, W> {
        Portable::new(&self.0)
    }
}

pub(super) struct Generic<A> {
    pub arithmetic: A,
    pub prime: u64,
}

/// Runs `$work` inside the instruction set, with the field bound to `$field`.
macro_rules! enter {
    ($kernel:ident, |$field:ident| $work:expr) => {
        $kernel.arithmetic.field().lanes().enter(
            #[inline(always)]
            move || {
                let $field = $kernel.arithmetic.field();
                $work
            },
        )
    };
}

/// Compiles `$work` once for each variant, so that no loop inside it tests which one it is.
macro_rules! per_variant {
    ($value:ident in [$($variant:path),*], $work:expr) => {
        match $value {
            $($variant => {
                let $value = $variant;
                $work
            })*
        }
    };
}

impl<W: Word, A: Arithmetic<W>> Kernel<W> for Generic<A> {
    fn lanes(&self) -> usize {
        A::Field::LANES
    }

    fn hinted(&self) -> bool {
        A::Field::HINTED
    }

    fn fold_shift(&self) -> u32 {
        A::Field::FOLD_SHIFT
    }

    fn factor(&self, plain: u64) -> [W; 2] {
        enter!(self, |field| elementwise::factor(field, plain))
    }

    fn scale_factors(&self, values: &mut [W], hints: &mut [W], source: Factors<W>, by: u64) {
        enter!(self, |field| elementwise::scale_factors(field, values, hints, source, by));
    }

    fn convert(&self, conversion: Conversion, data: &mut [W]) {
        use Conversion::*;
        enter!(
            self,
            |field| per_variant!(conversion in [Import, Operand, Export], elementwise::convert(field, conversion, data))
        );
    }

    fn import_from(&self, data: &mut [W], words: &[W]) {
        enter!(self, |field| elementwise::import_from(field, data, words));
    }

    fn add(&self, sum: &mut [W], more: &[W]) {
        enter!(self, |field| elementwise::add(field, sum, more));
    }

    fn next_digit(&self, residues: &mut [W], scale: [W; 2], known: Digits<W>, weights: &[[W; 2]]) {
        // A fixed number of weights stays in registers.
        enter!(self, |field| match *weights {
            [] => elementwise::next_digit(field, residues, scale, known, &[]),
            [a] => elementwise::next_digit(field, residues, scale, known, &[a]),
            [a, b] => elementwise::next_digit(field, residues, scale, known, &[a, b]),
            _ => elementwise::next_digit(field, residues, scale, known, weights),
        });
    }

    fn pointwise(&self, data: &mut [W], a: Option<&[W]>, b: &[W], unfold: [W; 2]) {
        enter!(self, |field| elementwise::pointwise(field, data, a, b, unfold));
    }

    fn forward_pass(&self, blocks: Blocks<W>, levels: u32, twiddles: Factors<W>) {
        match levels {
            1 => enter!(self, |field| passes::pass::<_, 2, true>(field, blocks, twiddles)),
            2 => enter!(self, |field| passes::pass::<_, 4, true>(field, blocks, twiddles)),
            _ => enter!(self, |field| passes::pass::<_, 8, true>(field, blocks, twiddles)),
        }
    }

    fn inverse_pass(&self, blocks: Blocks<W>, levels: u32, twiddles: Factors<W>) {
        match levels {
            1 => enter!(self, |field| passes::pass::<_, 2, false>(field, blocks, twiddles)),
            2 => enter!(self, |field| passes::pass::<_, 4, false>(field, blocks, twiddles)),
            _ => enter!(self, |field| passes::pass::<_, 8, false>(field, blocks, twiddles)),
        }
    }

    fn cross(&self, step: Cross, left: &mut [W], right: &mut [W], w: [W; 2]) {
        use Cross::*;
        let half = self.prime.div_ceil(2);
        enter!(self, |field| per_variant!(
            step in [Forward, Fold, Inverse, Extend, Double, Average],
            passes::cross(field, step, left, right, w, half)
        ));
    }

    fn multiply_leaves(&self, leaves: Blocks<W>, other: Option<&[W]>, twiddles: Factors<W>) {
        match other {
            Some(b) => enter!(self, |field| leaves::multiply(field, leaves, Some(b), twiddles)),
            None => enter!(self, |field| leaves::multiply(field, leaves, None, twiddles)),
        }
    }

    fn forward_in_register(&self, leaves: Blocks<W>, twiddles: Factors<W>) {
        enter!(self, |field| in_register::transform(field, leaves, twiddles, None));
    }

    fn inverse_in_register(&self, leaves: Blocks<W>, twiddles: Factors<W>, scale: [W; 2]) {
        enter!(self, |field| in_register::transform(field, leaves, twiddles, Some(scale)));
    }
}
