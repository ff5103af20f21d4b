//! The one implementation of [`Kernel`]: it enters the instruction set and calls the loop.

use super::{
    AnyBlocks, Blocks, Butterfly, CODELET, Direction, Factors, FirstPass, Kernel, MAX_LANES,
    OddPass, Pass, Prefetcher, Terms, Twiddles, codelets, elementwise, import, leaves, odd_radix,
    passes, single_level,
};
use crate::kernel::crt::{Digits, garner};
use modmath_core::field::{Field, OneLane, StoredResidue};
use modmath_core::isa::{Isa, Word};
use modmath_core::{LongModulus, Modulus};

/// A form of a multiplier. It owns what its field needs, and lends the field out by value so that
/// it lives in registers.
pub(in crate::kernel) trait Form<W: Word>: Send + Sync {
    type Field<'a>: Field<Word = W>
    where
        Self: 'a;

    fn field(&self) -> Self::Field<'_>;
}

/// A field that is its own few constants.
pub(in crate::kernel) struct VectorForm<F>(pub F);

impl<F: Field> Form<F::Word> for VectorForm<F> {
    type Field<'a>
        = F
    where
        F: 'a;

    #[inline(always)]
    fn field(&self) -> F {
        self.0
    }
}

/// A multiplier as it stands.
pub(in crate::kernel) struct OneLaneForm<M>(pub M);

impl<M: Modulus<Residue: StoredResidue> + Send + Sync> Form<u64> for OneLaneForm<M> {
    type Field<'a>
        = OneLane<'a, M>
    where
        M: 'a;

    #[inline(always)]
    fn field(&self) -> OneLane<'_, M> {
        OneLane(&self.0)
    }
}

pub(in crate::kernel) struct OnField<A, W> {
    name: &'static str,
    form: A,
    /// As factors: 1/2; 2^32; and 2^`MONTGOMERY_BITS`, which a sum of products is divided by.
    half: [W; 2],
    two_32: [W; 2],
    montgomery_radix: [W; 2],
}

impl<A, W: Word> OnField<A, W> {
    /// `ring` has the same prime as `form`.
    pub fn boxed(name: &'static str, form: A, ring: &LongModulus) -> Box<dyn Kernel<W>>
    where
        A: Form<W> + 'static,
    {
        let zero = [W::zeroed(); 2];
        let kernel = Self { name, form, half: zero, two_32: zero, montgomery_radix: zero };
        let power_of_two = |bits: u32| kernel.factor(ring.pow(ring.reduce(2), bits.into()));
        Box::new(Self {
            half: kernel.factor(ring.modulus().div_ceil(2)),
            two_32: power_of_two(32),
            montgomery_radix: power_of_two(A::Field::MONTGOMERY_BITS),
            ..kernel
        })
    }
}

/// Runs `$work` inside the instruction set, with the field bound to `$field`.
macro_rules! enter {
    ($kernel:ident, |$field:ident| $work:expr) => {
        $kernel.form.field().lanes().enter(
            #[inline(always)]
            move || {
                let $field = $kernel.form.field();
                $work
            },
        )
    };
}

impl<W: Word, A: Form<W>> OnField<A, W> {
    #[inline(never)]
    fn import_vectors(&self, data: &mut [W], terms: Terms) {
        enter!(self, |field| import::import(field, data, terms, self.two_32));
    }

    /// Imports the terms that follow the last whole vector, padded with zeros.
    fn import_last_vector(&self, vector: &mut [W], terms: Terms) {
        match terms.from(terms.len() / vector.len() * vector.len()) {
            rest if rest.len() == 0 => vector.fill(W::truncate(self.form.field().unreduced_zero())),
            rest => self.import_vectors(vector, rest.pad(&mut [0; MAX_LANES])),
        }
    }
}

impl<W: Word, A: Form<W>> Kernel<W> for OnField<A, W> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn lanes(&self) -> usize {
        A::Field::LANES
    }

    fn leaf(&self) -> usize {
        A::Field::LEAF
    }

    fn prefers_radix_4(&self) -> bool {
        A::Field::LANES > 1 && !passes::is_pipelined::<A::Field<'_>>(8)
    }

    fn has_quotients(&self) -> bool {
        A::Field::HAS_QUOTIENT
    }

    fn montgomery_bits(&self) -> u32 {
        A::Field::MONTGOMERY_BITS
    }

    #[inline(never)]
    fn twiddle(&self, direction: Direction, canonical: u64) -> [W; 2] {
        enter!(self, |field| elementwise::twiddle(field, direction, canonical))
    }

    fn scale_twiddles(
        &self,
        direction: Direction,
        [values, quotients]: [&mut [W]; 2],
        source: Factors<W>,
        by: u64,
    ) {
        enter!(self, |field| elementwise::scale_twiddles(
            field, direction, values, quotients, source, by
        ));
    }

    fn clear(&self, data: &mut [W]) {
        if !data.is_empty() {
            enter!(self, |field| data.fill(W::truncate(field.unreduced_zero())));
        }
    }

    fn import(&self, data: &mut [W], terms: Terms) {
        let lanes = A::Field::LANES;
        let (whole, rest) = data.split_at_mut(data.len().min(terms.len() / lanes * lanes));
        self.import_vectors(whole, terms);
        if let Some((last, zeros)) = rest.split_at_mut_checked(lanes) {
            self.import_last_vector(last, terms);
            self.clear(zeros);
        }
    }

    fn export(&self, data: &mut [W]) {
        enter!(self, |field| elementwise::export(field, data));
    }

    fn import_canonical(&self, data: &mut [W]) {
        enter!(self, |field| elementwise::import_canonical(field, data));
    }

    fn import_words(&self, data: &mut [W]) {
        enter!(self, |field| elementwise::import_words(field, data));
    }

    fn add(&self, sum: &mut [W], more: &[W]) {
        enter!(self, |field| elementwise::add(field, sum, more));
    }

    fn pointwise(&self, data: &mut [W], a: Option<&[W]>, b: &[W]) {
        enter!(self, |field| elementwise::pointwise(field, data, a, b, self.montgomery_radix));
    }

    fn next_digit(&self, residues: &mut [W], scale: [W; 2], known: Digits<W>, inverses: &[[W; 2]]) {
        enter!(self, |field| garner::next_digit(field, residues, scale, known, inverses));
    }

    fn only_digit(&self, out: &mut [W], residues: &[W], scale: [W; 2]) {
        enter!(self, |field| garner::only_digit(field, out, residues, scale));
    }

    fn first_pass(
        &self,
        pass: FirstPass<W>,
        twiddles: Factors<W>,
        prefetcher: Option<&Prefetcher>,
    ) {
        let mut last = [W::zeroed(); MAX_LANES];
        self.import_last_vector(&mut last[..A::Field::LANES], pass.terms);
        let last = &last[..A::Field::LANES];
        enter!(self, |field| import::first_pass(
            field,
            pass,
            last,
            self.two_32,
            twiddles,
            prefetcher
        ));
    }

    fn pass(
        &self,
        pass: Pass,
        any_blocks: AnyBlocks<W>,
        twiddles: Factors<W>,
        prefetcher: Option<&Prefetcher>,
    ) {
        macro_rules! run {
            ($radix:literal, $forward:literal) => {
                enter!(self, |field| {
                    passes::pass::<_, $radix, $forward>(field, any_blocks, twiddles, prefetcher)
                })
            };
        }
        match pass {
            Pass::Forward4 => run!(4, true),
            Pass::Forward8 => run!(8, true),
            Pass::Inverse4 => run!(4, false),
            Pass::Inverse8 => run!(8, false),
        }
    }

    fn odd_pass(&self, pass: &OddPass<W>, rows: &mut [&mut [W]]) {
        enter!(self, |field| odd_radix::odd_pass(field, pass, rows));
    }

    fn single_level(&self, butterfly: Butterfly<W>, lower: &mut [W], upper: &mut [W], w: [W; 2]) {
        enter!(self, |field| single_level::single_level(
            field,
            butterfly,
            [lower, upper],
            w,
            self.half
        ));
    }

    fn prepare_codelets(&self, blocks: Blocks<W>, twiddles: Factors<W>) {
        enter!(self, |field| leaves::prepare(field, blocks, twiddles));
    }

    fn multiply_codelets(&self, blocks: Blocks<W>, other: Option<&[W]>, twiddles: Twiddles<W>) {
        enter!(self, |field| leaves::multiply(field, blocks, other, twiddles));
    }

    fn forward_codelets(&self, blocks: Blocks<W>, twiddles: Factors<W>) {
        match blocks.size / A::Field::LANES {
            CODELET => {
                enter!(self, |field| codelets::forward::<_, CODELET>(field, blocks, twiddles))
            }
            _ => enter!(self, |field| codelets::forward::<_, 2>(field, blocks, twiddles)),
        }
    }

    fn inverse_codelets(&self, blocks: Blocks<W>, twiddles: Factors<W>) {
        match blocks.size / A::Field::LANES {
            CODELET => {
                enter!(self, |field| codelets::inverse::<_, CODELET>(field, blocks, twiddles))
            }
            _ => enter!(self, |field| codelets::inverse::<_, 2>(field, blocks, twiddles)),
        }
    }
}
