//! Number-theoretic transforms of any length.

mod batch;
mod bluestein;
mod build;
mod columns;
mod words;

pub use build::find_primes;

use crate::error::check_len;
use crate::kernel::{Direction, Terms, TermsMut};
use crate::runtime::{Context, with_default_floats};
use crate::transform::Order;
use crate::{Engine, Result, Word};
use words::Runner;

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
/// That is the polynomial with the terms `x` at the plan's *points*, which [`on_coset`](Self::on_coset) moves.
///
/// Multiplying spectra term by term therefore multiplies polynomials modulo `x^n - 1` or `x^n + 1`.
/// Inputs may be any words, outputs are fully reduced, and inverses include the factor 1/n.
/// A transform takes O(n log n) time, and a long one runs on the current rayon pool.
///
/// Powers of two are fastest. Lengths `m 2^k` come close if `k >= 6`, and `m <= 315` has no prime
/// factor above 13. Most others go by Bluestein's method, and cost a convolution of twice the length.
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
/// data is unchanged after `WrongLength`, and also after `OutOfMemory` if the length is a power of two.
///
/// # The transforms of lattice cryptography
///
/// **Nothing here is constant-time.** These are for checking and studying other implementations: do
/// not use them on secrets where timing can be observed.
///
/// ML-DSA (FIPS 204) evaluates a polynomial at `1753^(2 brv(i) + 1)`, where `brv` reverses 8 bits:
///
/// ```
/// let plan = ntt::Engine::new().negacyclic_plan(256, 8_380_417u32, Some(1753))?;
/// let mut x = [0; 256];
/// x[1] = 1;
/// plan.forward_bitrev(&mut x)?;
/// assert_eq!(x[..4], [1753, 8_380_417 - 1753, 6_444_997, 8_380_417 - 6_444_997]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// ML-KEM (FIPS 203) stops a level short, at remainders modulo `x^2 - 17^(2 brv(i) + 1)` for 7 bits.
/// That is one transform of the even terms and one of the odd:
///
/// ```
/// let plan = ntt::Engine::new().negacyclic_plan(128, 3329u32, Some(17))?;
/// let mut f = [0; 256];
/// (f[1], f[2]) = (5, 1); // x^2 + 5x
/// for parity in 0..2 {
///     let mut half = Vec::from_iter(f[parity..].iter().step_by(2).copied());
///     plan.forward_bitrev(&mut half)?;
///     f[parity..].iter_mut().step_by(2).zip(half).for_each(|(slot, term)| *slot = term);
/// }
/// assert_eq!(f[..8], [17, 5, 3329 - 17, 5, 2761, 5, 3329 - 2761, 5]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// Falcon works modulo 12289 and `x^1024 + 1`, where 7 is a root; for degree 512, take 49:
///
/// ```
/// let plan = ntt::Engine::new().negacyclic_plan(1024, 12_289u32, Some(7))?;
/// let (mut a, mut b) = ([0; 1024], [0; 1024]);
/// (a[1023], b[2]) = (3, 4);
/// plan.forward_bitrev(&mut a)?;
/// plan.forward_bitrev(&mut b)?;
/// plan.mul_pointwise(&mut a, &b)?;
/// plan.inverse_bitrev(&mut a)?;
/// assert_eq!(a[..3], [0, 12_289 - 12, 0]); // 12 x^1025 = -12 x
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone)]
pub struct Plan<W> {
    engine: Engine,
    runner: Arc<dyn Runner>,
    len: usize,
    prime: W,
    root: W,
    negacyclic: bool,
    /// What every point is multiplied by: 1, unless the plan is on a coset.
    shift: u64,
    /// Whether a call needs no more than the runner: no observer, and no floating point.
    is_bare: bool,
}

impl<W: Word> Plan<W> {
    /// The cyclic transform, for any `len` that divides `prime - 1`.
    ///
    /// Its root is `g^((prime - 1) / len)`, where `g` is the smallest primitive root, as in sympy's
    /// `ntt`. [`Engine::cyclic_plan`] takes any other.
    ///
    /// ```
    /// let mut data = [1, 2, 3, 4];
    /// ntt::Plan::<u32>::cyclic(4, 769)?.forward(&mut data)?;
    /// assert_eq!(data, [10, 643, 767, 122]);
    ///
    /// let mut data = [1, 2, 3];
    /// ntt::Plan::<u32>::cyclic(3, 7)?.forward(&mut data)?;
    /// assert_eq!(data, [6, 3, 1]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`NotPowerOfTwo`](crate::Error::NotPowerOfTwo) for a length of 0, [`TooLong`](crate::Error::TooLong), or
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
    /// This is the fastest order, and pointwise products work in any. For a length that is no power of two, it
    /// is some order that depends on the length alone.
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
        let (data, a, b) = (TermsMut::new(data), a.map(Terms::new), Terms::new(b));
        let work = move || self.runner.pointwise(data, a, b);
        if self.is_bare { work() } else { with_default_floats(work) }
    }

    fn run_one(&self, data: &mut [W], direction: Direction, order: Order) -> Result<()> {
        check_len(data.len(), self.len)?;
        self.run(data, direction, order)
    }

    fn run(&self, data: &mut [W], direction: Direction, order: Order) -> Result<()> {
        let work = |cx: Context| self.runner.run(cx, TermsMut::new(data), direction, order);
        if self.is_bare { self.engine.bare_call(work) } else { self.engine.call(work) }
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
            .field("shift", &self.shift)
            .finish_non_exhaustive()
    }
}
