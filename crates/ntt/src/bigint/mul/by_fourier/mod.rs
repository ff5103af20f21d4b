//! Products of integers by the floating-point transform.
//!
//! One run of `product::fourier` gives a *wrapped product*: the product modulo `B^cycle + 1`. From
//! there:
//!
//! | Wanted | How |
//! |---|---|
//! | A whole product that is shorter than the cycle | The wrapped product is the product. |
//! | One that is a little longer | It is mended from the operands' low limbs. |
//! | A lopsided one | `pieces` cuts the first operand, and multiplies each piece by the second. |
//! | A middle product | What wraps round lands below the wanted limbs. |
//! | A residual | `residual` takes the wrapped product as it is. |

mod pieces;

use super::wrapped::WrapModulus;
use super::{MulRequest, Wanted, lowest};
use crate::Result;
use crate::error::ensure;
use crate::kernel::fourier::kernel;
use crate::kernel::limbs::{add_signed, sub_word, trimmed};
use crate::product::fourier::{
    FourierTransform, Need, Partition, SecondOperand, cheaper_for_random_digits, cheapest_shape,
};
use crate::product::{Second, TwoByTwo, Wrap};
use crate::runtime::memory::{self, Buffer};
use crate::runtime::{Context, Workers};
use crate::tuning::FOURIER_NORMS_MIN_LIMBS;
use std::sync::Arc;

const BOUND_FAILED: &str = "a product that needs no check of its norms failed one";

/// A planned product.
#[derive(Clone)]
pub(super) struct ByFourier {
    partition: Partition,
    /// The lengths of the first and the second operand that it is exact for.
    lens: [usize; 2],
    second: Second,
    /// Whether the whole product is wanted. Otherwise it is never mended, nor cut into pieces.
    is_whole: bool,
    /// Whether it is exact only for operands whose norms allow it, as those of random ones do.
    depends_on_norms: bool,
    /// The second operand's transform, once it is prepared.
    spectrum: Option<Arc<Buffer>>,
}

impl ByFourier {
    /// Plans the `request` with a matrix whose size in bytes passes `matrix_fits`. Returns `None` if
    /// no such matrix is exact and within the memory limit, or if the target has no kernel.
    pub fn plan(cx: Context, request: &MulRequest, matrix_fits: fn(usize) -> bool) -> Option<Self> {
        let (&MulRequest { lens, second, .. }, is_whole) =
            (request, request.wanted == Wanted::Whole);
        let need = match second {
            Second::Entry => Need::Sum,
            _ if is_whole => Need::Product(second),
            _ => Need::Cycle(Self::result_len(request)),
        };
        let shape = cheapest_shape(kernel(&cx.isa)?.streams(), lens, need, matrix_fits)?;
        let threads = shape.threads(cx, 1);
        let partition = Partition::new(shape, threads);
        let mut planned =
            Self { partition, lens, second, is_whole, depends_on_norms: false, spectrum: None };
        // If each thread gets pieces of its own, no transform is shared.
        if threads > 1 && planned.teams(lens[0], threads) > 1 {
            planned.partition = Partition::new(shape, 1);
        }
        (planned.scratch_bytes(cx) <= cx.settings.memory_limit).then_some(planned)
    }

    /// The limbs that the transform has to yield: the whole product, or else the shortest cycle that serves.
    pub fn result_len(request: &MulRequest) -> usize {
        let product_len = request.lens[0] + request.lens[1];
        match &request.wanted {
            Wanted::Whole => product_len,
            Wanted::Residual(len) => *len,
            // The `product_len - cycle` limbs that wrap round must end two limbs below the wanted
            // ones, which leaves room for their sign and for the 1 that `run` subtracts. If the wanted
            // limbs start at 0 or 1, nothing may wrap.
            Wanted::Middle(wanted) => {
                (product_len + 2).saturating_sub(wanted.start.max(1)).max(wanted.end)
            }
        }
    }

    pub fn modulus(&self) -> WrapModulus {
        WrapModulus { wrap: Wrap::Negacyclic, cycle: self.partition.shape.cycle() }
    }

    /// Transforms the second operand once and for all.
    pub fn prepare(&mut self, cx: Context, second: &[u64]) -> Result<()> {
        let shape = self.partition.shape;
        let mut spectrum = Buffer::new::<f64>(shape.matrix_len())?;
        let transform = FourierTransform::new(cx, &cx.isa, self.partition)?;
        transform.spectrum(cx, spectrum.words_mut(), second, shape.threads(cx, 1))?;
        memory::check_headroom()?;
        self.spectrum = Some(Arc::new(spectrum));
        Ok(())
    }

    /// Whether the plan can take a first operand of `first_len` limbs. One that cuts it into pieces
    /// takes any.
    pub fn accepts(&self, first_len: usize) -> bool {
        first_len <= self.lens[0] || self.pieces(self.lens[0]) > 1
    }

    /// The scratch memory, including the product of low limbs that mending needs.
    pub fn scratch_bytes(&self, cx: Context) -> usize {
        let [first_len, second_len] = self.lens;
        let is_mended = self.pieces(first_len) == 1 && self.is_whole;
        let low_len = (first_len + second_len + 1).saturating_sub(self.partition.shape.cycle());
        let mending = if is_mended { 2 * low_len } else { 0 };
        (self.scratch_len(first_len, self.threads(cx, first_len)) + mending) * size_of::<f64>()
    }

    /// [`run`](Self::run) for a whole product of operands that are not prepared. It first tries digits that are one bit
    /// wider, if that is faster. Whether the operands' norms allow those shows once they are cut.
    pub fn run_by_norms(
        &self,
        cx: Context,
        out: &mut [u64],
        first: &[u64],
        second: &[u64],
    ) -> Result<()> {
        if second.len() >= FOURIER_NORMS_MIN_LIMBS
            && self.pieces(first.len()) == 1
            && let Some(shape) =
                cheaper_for_random_digits(self.partition.shape, self.lens, self.second)
            && let wider = (Self {
                partition: Partition::new(shape, shape.threads(cx, 1)),
                depends_on_norms: true,
                spectrum: None,
                ..*self
            })
            && wider.scratch_bytes(cx) <= self.scratch_bytes(cx)
            && wider.run_at_once(cx, out, first, second)?
        {
            return Ok(());
        }
        self.run(cx, out, first, second)
    }

    /// Fills `out` with the whole product, or with a middle one from limb 0 to the last wanted limb.
    /// In that case the limbs below the wanted ones are junk.
    pub fn run(&self, cx: Context, out: &mut [u64], first: &[u64], second: &[u64]) -> Result<()> {
        let first = lowest(first, out.len());
        if self.pieces(first.len()) > 1 {
            return self.with_workers(cx, first.len(), |transform, workers| {
                self.run_in_pieces(cx, transform, out, [first, second], workers)
            });
        }
        ensure(self.run_at_once(cx, out, first, second)?, BOUND_FAILED)
    }

    /// The same by one wrapped product. Returns `false` instead if the operands' norms are too large for it.
    fn run_at_once(
        &self,
        cx: Context,
        out: &mut [u64],
        first: &[u64],
        second: &[u64],
    ) -> Result<bool> {
        let cycle = self.partition.shape.cycle();
        let (low, high) = out.split_at_mut(cycle.min(out.len()));
        let Some(carry) = self.wrapped_product(cx, low, first, second)? else { return Ok(false) };
        high.fill(0);
        let (first, second) = (trimmed(first), trimmed(second));
        let Some(excess) = (first.len() + second.len()).checked_sub(cycle) else { return Ok(true) };
        if self.is_whole {
            add_signed(&mut high[..excess], carry);
            self.modulus().mend_product(cx, &mut out[..cycle + excess], [first, second])?;
            return Ok(true);
        }
        // With `ab = first * second`, `out` holds `ab - h` modulo `B^cycle`, where `h` is the sum of the
        // coefficients that wrapped round. Digits are signed, so `h` is not just the top of `ab`: it lies
        // between `-B` and `B^(excess + 1)`. Subtracting `B^(excess + 1)` makes the error one-sided: the
        // wanted limbs are short by at most one, and never over. It cannot go below zero, since
        // nonzero operands of these lengths have `ab >= B^(cycle + excess - 2)`. The proof is under
        // "The floating-point middle product" in docs/exactness.md.
        sub_word(&mut out[excess + 1..], 1);
        Ok(true)
    }

    /// Fills `out`, which is zero and longer than the cycle, with a number in two's complement that is
    /// congruent to the product. The second operand is prepared, or is the first again.
    pub fn run_wrapped(&self, cx: Context, out: &mut [u64], first: &[u64]) -> Result<()> {
        let (low, high) = out.split_at_mut(self.partition.shape.cycle());
        // The last argument is not read.
        let carry = self.wrapped_product(cx, low, first, first)?;
        add_signed(high, carry.unwrap_or(0));
        ensure(carry.is_some(), BOUND_FAILED)
    }

    /// Fills `out` with the products of the `rows` by the matrix `m`, as planned for [`Second::Entry`].
    pub fn rows_times_matrix(
        &self,
        cx: Context,
        out: &mut [[Vec<u64>; 2]],
        rows: &[[&[u64]; 2]],
        m: TwoByTwo<&[u64]>,
    ) -> Result<()> {
        self.with_workers(cx, self.lens[0], |transform, workers| {
            transform.rows_times_matrix(cx, out, rows, m, workers)
        })
    }

    /// Runs [`FourierTransform::multiply`] once, and returns what that does.
    fn wrapped_product(
        &self,
        cx: Context,
        out: &mut [u64],
        first: &[u64],
        second: &[u64],
    ) -> Result<Option<i64>> {
        ensure(self.accepts(first.len()), "an operand was longer than its product's plan allows")?;
        let second = match (&self.spectrum, self.second) {
            (Some(spectrum), _) => SecondOperand::Spectrum(spectrum.words()),
            (None, Second::Same) => SecondOperand::Same,
            (None, _) => SecondOperand::Limbs(second),
        };
        self.with_workers(cx, first.len(), |transform, workers| {
            transform.multiply(cx, out, first, second, workers)
        })
    }

    /// Lends `work` the transform, and the threads and scratch for a first operand of `first_len` limbs.
    fn with_workers<R>(
        &self,
        cx: Context,
        first_len: usize,
        work: impl FnOnce(&FourierTransform, Workers<f64>) -> Result<R>,
    ) -> Result<R> {
        let threads = self.threads(cx, first_len);
        let transform = FourierTransform::new(cx, &cx.isa, self.partition)?
            .measuring_norms(self.depends_on_norms);
        let len = self.scratch_len(first_len, threads);
        cx.with_scratch(len, |scratch| work(&transform, Workers { threads, scratch }))
    }

    /// The most threads that are worth using and whose scratch is within the memory limit.
    fn threads(&self, cx: Context, first_len: usize) -> usize {
        let fits =
            |&threads: &usize| self.scratch_len(first_len, threads) <= cx.settings.memory_limit / 8;
        (2..=self.partition.shape.threads(cx, self.pieces(first_len))).rfind(fits).unwrap_or(1)
    }

    /// The scratch in doubles: a matrix for the second operand if it needs one, and for each team a
    /// matrix, its carries, and room for the limbs of a piece's product.
    fn scratch_len(&self, first_len: usize, threads: usize) -> usize {
        let (shape, is_in_pieces) = (self.partition.shape, self.pieces(first_len) > 1);
        let shared_matrices = match self.second {
            Second::Fresh => 1,
            Second::Same => usize::from(is_in_pieces),
            Second::Prepared => 0,
            // The four entries, and the other half of a row.
            Second::Entry => 5,
        };
        let piece_limbs = if is_in_pieces { 2 * shape.cycle() } else { 0 };
        let each_team = piece_limbs + shape.matrix_len() + self.partition.carries();
        shared_matrices * shape.matrix_len() + self.teams(first_len, threads) * each_team
    }
}
