//! Number-theoretic transforms of a power-of-two length.

mod batch;
mod build;
mod power_of_two;
mod words;

pub use build::find_primes;

use crate::error::check_len;
use crate::kernel::{Direction, Terms};
use crate::runtime::{Context, with_default_floats};
use crate::{Engine, Result, Word};
use words::{Order, Runner, WordsMut};

use std::fmt;
use std::sync::Arc;

/// A transform of one length modulo one prime, ready to run any number of times, on any thread.
///
/// With n the length and `root` as [`root`](Self::root) returns it, term k of the spectrum of `x`
/// is
///
/// - the sum of `x[j] * root^(j k)` for a cyclic plan, and
/// - the sum of `x[j] * root^(j (2k + 1))` for a negacyclic one.
///
/// Multiplying spectra term by term therefore multiplies polynomials modulo `x^n - 1` or `x^n + 1`.
/// Inputs may be any words, outputs are fully reduced, and inverses include the factor 1/n.
/// A transform takes O(n log n) time, and a long one runs on the current rayon pool.
///
/// ```
/// let plan = ntt::Plan::<u32>::negacyclic(4, 17)?;
/// let (mut a, mut b) = ([1, 2, 3, 4], [0, 1, 0, 0]);
/// plan.forward_bitrev(&mut a)?;
/// plan.forward_bitrev(&mut b)?;
/// plan.mul_pointwise(&mut a, &b)?;
/// plan.inverse_bitrev(&mut a)?;
/// assert_eq!(a, [17 - 4, 1, 2, 3]); // times x, with x^4 = -1
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// Each method returns [`WrongLength`](crate::Error::WrongLength) for a slice of another length
/// than the plan's, and a long transform may return [`OutOfMemory`](crate::Error::OutOfMemory). The
/// data is then unchanged.
#[derive(Clone)]
pub struct Plan<W> {
    engine: Engine,
    runner: Arc<dyn Runner>,
    len: usize,
    prime: W,
    root: W,
    negacyclic: bool,
    /// Whether a call needs no more than the runner: no observer, and no floating point.
    is_bare: bool,
}

impl<W: Word> Plan<W> {
    /// The cyclic transform, for a `len` that is a power of two and divides `prime - 1`.
    ///
    /// Its root is `g^((prime - 1) / len)`, where `g` is the smallest primitive root, as in sympy's
    /// `ntt`. [`Engine::cyclic_plan`] takes any other.
    ///
    /// ```
    /// let mut data = [1, 2, 3, 4];
    /// ntt::Plan::<u32>::cyclic(4, 769)?.forward(&mut data)?;
    /// assert_eq!(data, [10, 643, 767, 122]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`NotPowerOfTwo`](crate::Error::NotPowerOfTwo), [`TooLong`](crate::Error::TooLong), or
    /// [`Modulus`](crate::Error::Modulus) for a composite or a prime without the root.
    pub fn cyclic(len: usize, prime: W) -> Result<Self> {
        Engine::shared().cyclic_plan(len, prime, None)
    }

    /// The negacyclic transform: as [`cyclic`](Self::cyclic), with a root of order `2 * len`.
    ///
    /// ```
    /// let plan = ntt::Plan::<u32>::negacyclic(8, 17)?;
    /// assert_eq!((plan.len(), plan.prime(), plan.root()), (8, 17, 3));
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn negacyclic(len: usize, prime: W) -> Result<Self> {
        Engine::shared().negacyclic_plan(len, prime, None)
    }

    /// The length of the transform.
    #[allow(clippy::len_without_is_empty, reason = "a plan is never empty")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The modulus.
    pub fn prime(&self) -> W {
        self.prime
    }

    /// The root of unity: of order `len` for a cyclic plan, and `2 * len` for a negacyclic one.
    pub fn root(&self) -> W {
        self.root
    }

    /// Replaces `data` by its spectrum, in natural order.
    pub fn forward(&self, data: &mut [W]) -> Result<()> {
        self.run_one(data, Direction::Forward, Order::Natural)
    }

    /// Undoes [`forward`](Self::forward).
    ///
    /// ```
    /// let plan = ntt::Plan::<u64>::cyclic(2, 0xffff_ffff_0000_0001)?;
    /// let mut spectrum = [10, 4];
    /// plan.inverse(&mut spectrum)?;
    /// assert_eq!(spectrum, [7, 3]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn inverse(&self, data: &mut [W]) -> Result<()> {
        self.run_one(data, Direction::Inverse, Order::Natural)
    }

    /// Replaces `data` by its spectrum, with term k at the index that is k with its bits reversed.
    /// This is the fastest order, and products do not care.
    ///
    /// ```
    /// let plan = ntt::Plan::<u32>::cyclic(4, 769)?;
    /// let mut data = [1, 2, 3, 4];
    /// plan.forward_bitrev(&mut data)?;
    /// assert_eq!(data, [10, 767, 643, 122]);
    /// plan.inverse_bitrev(&mut data)?;
    /// assert_eq!(data, [1, 2, 3, 4]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn forward_bitrev(&self, data: &mut [W]) -> Result<()> {
        self.run_one(data, Direction::Forward, Order::BitReversed)
    }

    /// Undoes [`forward_bitrev`](Self::forward_bitrev).
    pub fn inverse_bitrev(&self, data: &mut [W]) -> Result<()> {
        self.run_one(data, Direction::Inverse, Order::BitReversed)
    }

    /// Replaces each `a[i]` by `a[i] * b[i]`.
    ///
    /// ```
    /// let mut a = [2, 3];
    /// ntt::Plan::<u32>::cyclic(2, 17)?.mul_pointwise(&mut a, &[4, 6])?;
    /// assert_eq!(a, [8, 1]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn mul_pointwise(&self, a: &mut [W], b: &[W]) -> Result<()> {
        self.pointwise(a, None, b)
    }

    /// Adds `a[i] * b[i]` to each `sum[i]`.
    ///
    /// ```
    /// let mut sum = [1, 1];
    /// ntt::Plan::<u32>::cyclic(2, 17)?.mul_accumulate(&mut sum, &[2, 3], &[4, 6])?;
    /// assert_eq!(sum, [9, 2]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn mul_accumulate(&self, sum: &mut [W], a: &[W], b: &[W]) -> Result<()> {
        check_len(a.len(), self.len)?;
        self.pointwise(sum, Some(a), b)
    }

    fn pointwise(&self, data: &mut [W], a: Option<&[W]>, b: &[W]) -> Result<()> {
        check_len(data.len(), self.len)?;
        check_len(b.len(), self.len)?;
        let (data, a, b) = (WordsMut::new(data), a.map(Terms::new), Terms::new(b));
        let work = move || self.runner.pointwise(data, a, b);
        if self.is_bare { work() } else { with_default_floats(work) }
    }

    fn run_one(&self, data: &mut [W], direction: Direction, order: Order) -> Result<()> {
        check_len(data.len(), self.len)?;
        self.run(data, direction, order)
    }

    fn run(&self, data: &mut [W], direction: Direction, order: Order) -> Result<()> {
        let mut work = |cx: Context| self.runner.run(cx, WordsMut::new(data), direction, order);
        if self.is_bare { work(self.engine.bare_context()) } else { self.engine.call(work) }
    }
}

impl<W: Word> fmt::Debug for Plan<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Plan")
            .field("len", &self.len)
            .field("prime", &self.prime())
            .field("root", &self.root)
            .field("negacyclic", &self.negacyclic)
            .finish_non_exhaustive()
    }
}
