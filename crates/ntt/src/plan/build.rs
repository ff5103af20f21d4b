//! Checking a plan's parameters and building its tables.

use super::Plan;
use super::bluestein::Bluestein;
use super::words::Runner;
use crate::error::total_len;
use crate::kernel::{uses_floats, word_bits};
use crate::runtime::{Context, memory};
use crate::transform::{MixedRadix, Points, is_smooth};
use crate::{Engine, Error, Result, Word};
use modmath_core::{LongModulus, Modulus, primes};
use std::sync::Arc;

/// The primes of exactly `bits` bits that have cyclic and negacyclic plans of length `len`, from
/// the largest down. There may be none. This is [`primes::ntt_primes`] for roots of order
/// `2 * len`.
///
/// ```
/// let prime = ntt::find_primes(30, 1 << 22)?.next();
/// assert_eq!(prime, Some(998_244_353));
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`NotPowerOfTwo`](Error::NotPowerOfTwo) for a length of 0, [`TooLong`](Error::TooLong), or
/// [`Modulus`](Error::Modulus) unless `bits` is from 2 to 64.
pub fn find_primes(bits: u32, len: usize) -> Result<impl Iterator<Item = u64>> {
    check_transform_len(len)?;
    Ok(primes::ntt_primes(bits, 2 * len as u64)?)
}

fn check_transform_len(len: usize) -> Result<usize> {
    if len > 0 { total_len(len, 0) } else { Err(Error::NotPowerOfTwo { len }) }
}

impl Engine {
    /// [`Plan::cyclic`] on this engine, with `root` of order `len` in place of the default if
    /// given.
    ///
    /// ```
    /// let engine = ntt::Engine::new();
    /// assert_eq!(engine.cyclic_plan(4, 17u32, Some(4))?.root(), 4);
    /// assert!(engine.cyclic_plan(4, 17u32, Some(16)).is_err());
    /// # Ok::<(), ntt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Also [`WrongRoot`](Error::WrongRoot), and [`PrimeTooLarge`](Error::PrimeTooLarge) for a
    /// pinned multiplier.
    pub fn cyclic_plan<W: Word>(&self, len: usize, prime: W, root: Option<W>) -> Result<Plan<W>> {
        self.plan(len, prime.into(), root, false)
    }

    /// [`Plan::negacyclic`] on this engine, with `root` of order `2 * len` in place of the default
    /// if given. The errors are those of [`cyclic_plan`](Self::cyclic_plan).
    ///
    /// ```
    /// // The transform of ML-DSA.
    /// let plan = ntt::Engine::new().negacyclic_plan(256, 8_380_417u32, Some(1753))?;
    /// assert_eq!(plan.root(), 1753);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn negacyclic_plan<W: Word>(
        &self,
        len: usize,
        prime: W,
        root: Option<W>,
    ) -> Result<Plan<W>> {
        self.plan(len, prime.into(), root, true)
    }

    fn plan<W: Word>(
        &self,
        len: usize,
        prime: u64,
        root: Option<W>,
        negacyclic: bool,
    ) -> Result<Plan<W>> {
        let order = (check_transform_len(len)? as u64) << u32::from(negacyclic);
        let default_root = primes::root_of_unity(prime, order)?;
        let ring = LongModulus::new(prime)?;
        let root = match root {
            Some(root) => checked_root(&ring, root.into(), order)?,
            None => default_root,
        };
        self.build_plan(ring, len, (root, negacyclic), 1)
    }

    fn build_plan<W: Word>(
        &self,
        ring: LongModulus,
        len: usize,
        (root, negacyclic): (u64, bool),
        shift: u64,
    ) -> Result<Plan<W>> {
        let points = Points::new(&ring, len, root, negacyclic);
        let points = Points { twist: ring.mul(points.twist, shift), ..points };
        let (runner, uses_floats) = self.call(|cx| runner(cx, ring, points, W::BITS))?;
        Ok(Plan {
            engine: self.clone(),
            runner,
            len,
            prime: W::truncate(ring.modulus()),
            root: W::truncate(root),
            negacyclic,
            shift,
            is_bare: !uses_floats && self.settings.observer.is_none(),
        })
    }
}

impl<W: Word> Plan<W> {
    /// The same transform with each of its points multiplied by `shift`. Its spectrum of `x` is this plan's
    /// of the terms `x[j] * shift^j`, and it runs as fast.
    ///
    /// ```
    /// // 1 + 2x at 3 and at -3.
    /// let mut data = [1, 2];
    /// ntt::Plan::<u32>::cyclic(2, 17)?.on_coset(3)?.forward(&mut data)?;
    /// assert_eq!(data, [7, 17 - 5]);
    /// # Ok::<(), ntt::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ZeroShift`](Error::ZeroShift) for a multiple of the prime.
    pub fn on_coset(&self, shift: W) -> Result<Self> {
        let (shift, prime) = (shift.into(), self.prime.into());
        let ring = LongModulus::new(prime)?;
        match ring.mul(self.shift, ring.reduce(shift)) {
            0 => Err(Error::ZeroShift { shift, prime }),
            total => {
                self.engine.build_plan(ring, self.len, (self.root.into(), self.negacyclic), total)
            }
        }
    }
}

/// The transform for callers' words of `bits`, and whether it uses floating point. Not generic, so
/// that it is compiled in this crate alone.
fn runner(
    cx: Context,
    ring: LongModulus,
    points: Points,
    bits: u32,
) -> Result<(Arc<dyn Runner>, bool)> {
    fn shared(runner: impl Runner + 'static) -> Result<Arc<dyn Runner>> {
        memory::check_headroom()?;
        Ok(Arc::new(runner))
    }
    let multiplier = cx.settings.multiplier;
    let bits = word_bits(multiplier, ring.modulus(), bits);
    let is_smooth = is_smooth(points.len);
    let runner = match (is_smooth, bits) {
        (true, 32) => shared(MixedRadix::<u32>::new(cx, ring, points)?),
        (true, _) => shared(MixedRadix::<u64>::new(cx, ring, points)?),
        (false, 32) => shared(Bluestein::<u32>::new(cx, ring, points)?),
        (false, _) => shared(Bluestein::<u64>::new(cx, ring, points)?),
    };
    // Bluestein's convolution may take other primes.
    Ok((runner?, !is_smooth || uses_floats(cx.isa, multiplier, bits)))
}

/// `root` reduced, if it has exactly this `order`.
fn checked_root(ring: &LongModulus, root: u64, order: u64) -> Result<u64> {
    let reduced = ring.reduce(root);
    if primes::roots::has_order(ring, reduced, order) {
        Ok(reduced)
    } else {
        Err(Error::WrongRoot { root, order, prime: ring.modulus() })
    }
}
