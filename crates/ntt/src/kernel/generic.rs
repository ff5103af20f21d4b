//! The one implementation of [`Kernel`]: it enters the instruction set and calls the loop.

use super::{
    BOTTOM, Blocks, Cross, Digits, Direction, Factors, Kernel, Layout, Lookahead, Terms, Twiddles,
    cross, elementwise, entry, in_register, leaves, passes,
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

/// Compiles a pass for each direction and number of levels.
macro_rules! per_butterfly {
    ($kernel:ident, $direction:ident, $levels:ident, $($call:tt)*) => {
        match $direction {
            Direction::Forward => per_butterfly!(@true, $kernel, $levels, $($call)*),
            Direction::Inverse => per_butterfly!(@false, $kernel, $levels, $($call)*),
        }
    };
    (@$forward:tt, $kernel:ident, $levels:ident, $pass:ident($($arg:ident),*)) => {
        match $levels {
            1 => enter!($kernel, |field| passes::$pass::<_, 2, $forward>(field, $($arg),*)),
            2 => enter!($kernel, |field| passes::$pass::<_, 4, $forward>(field, $($arg),*)),
            _ => enter!($kernel, |field| passes::$pass::<_, 8, $forward>(field, $($arg),*)),
        }
    };
}

impl<W: Word, A: Arithmetic<W>> Kernel<W> for Generic<A> {
    fn lanes(&self) -> usize {
        A::Field::LANES
    }

    fn leaf(&self) -> usize {
        A::Field::LEAF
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

    fn clear(&self, data: &mut [W]) {
        if !data.is_empty() {
            enter!(self, |_field| data.fill(W::truncate(A::Field::LOOSE_ZERO)));
        }
    }

    fn import(&self, data: &mut [W], max: u64) {
        if max > self.arithmetic.field().max_loose_word() {
            enter!(self, |field| elementwise::import(field, data));
        }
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

    fn only_digit(&self, out: &mut [W], residues: &[W], scale: [W; 2]) {
        enter!(self, |field| elementwise::only_digit(field, out, residues, scale));
    }

    fn pointwise(&self, data: &mut [W], a: Option<&[W]>, b: &[W], unfold: [W; 2]) {
        enter!(self, |field| elementwise::pointwise(field, data, a, b, unfold));
    }

    fn spread(&self, data: &mut [W], terms: Terms, live: usize, twiddles: Factors<W>) {
        match terms {
            Terms::Narrow(terms) => {
                enter!(self, |field| entry::spread(field, data, terms, live, twiddles))
            }
            Terms::Wide(terms) => {
                enter!(self, |field| entry::spread(field, data, terms, live, twiddles))
            }
        }
    }

    fn pass(
        &self,
        direction: Direction,
        layout: Layout<W>,
        levels: u32,
        twiddles: Factors<W>,
        lookahead: Option<&Lookahead>,
    ) {
        per_butterfly!(self, direction, levels, pass(layout, twiddles, lookahead));
    }

    fn cross(&self, step: Cross<W>, left: &mut [W], right: &mut [W], w: [W; 2]) {
        enter!(self, |field| cross::cross(field, step, left, right, w, self.prime));
    }

    fn prepare_bottom(&self, blocks: Blocks<W>, twiddles: Factors<W>) {
        enter!(self, |field| leaves::prepare(field, blocks, twiddles));
    }

    fn multiply_bottom(&self, blocks: Blocks<W>, other: Option<&[W]>, twiddles: Twiddles<W>) {
        enter!(self, |field| leaves::multiply(field, blocks, other, twiddles));
    }

    fn forward_bottom(&self, blocks: Blocks<W>, twiddles: Factors<W>) {
        match blocks.size / A::Field::LANES {
            BOTTOM => {
                enter!(self, |field| in_register::forward::<_, BOTTOM>(field, blocks, twiddles))
            }
            _ => enter!(self, |field| in_register::forward::<_, 2>(field, blocks, twiddles)),
        }
    }

    fn inverse_bottom(&self, blocks: Blocks<W>, twiddles: Factors<W>) {
        match blocks.size / A::Field::LANES {
            BOTTOM => {
                enter!(self, |field| in_register::inverse::<_, BOTTOM>(field, blocks, twiddles))
            }
            _ => enter!(self, |field| in_register::inverse::<_, 2>(field, blocks, twiddles)),
        }
    }
}
