//! An integer that is divided by many times.

use super::{Normalized, nonzero};
use crate::bigint::pow_mod::modulo_divisor;
use crate::kernel::limbs::trimmed;
use crate::runtime::memory;
use crate::{Engine, Result};
use std::fmt;
use std::sync::Arc;

/// A divisor with its reciprocal and the transforms of both, which halves the time of a division.
///
/// A long one takes 12 to 25 times the memory of its limbs. Its clones share that, and it may be used from
/// many threads at once.
///
/// ```
/// let divisor = ntt::bigint::Divisor::new(&[1000])?;
/// assert_eq!(divisor.div_rem(&[123_456])?, (vec![123], vec![456]));
/// assert_eq!(divisor.pow_mod(&[2], &[20])?, [576]);
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone)]
pub struct Divisor {
    engine: Engine,
    normalized: Arc<Normalized>,
}

impl Engine {
    /// [`bigint::Divisor::new`](Divisor::new) on this engine.
    ///
    /// ```
    /// assert_eq!(ntt::Engine::new().divisor(&[7])?.div_rem(&[45])?, (vec![6], vec![3]));
    /// # Ok::<(), ntt::Error>(())
    /// ```
    pub fn divisor(&self, d: &[u64]) -> Result<Divisor> {
        let d = nonzero(d)?;
        let normalized = self.call(|cx| Normalized::for_many(cx, d))?;
        memory::check_headroom()?;
        Ok(Divisor { engine: self.clone(), normalized: Arc::new(normalized) })
    }
}

impl Divisor {
    /// Prepares `d`, in about the time of one division of twice its length.
    ///
    /// # Errors
    ///
    /// [`DivisionByZero`](crate::Error::DivisionByZero) if `d` is zero.
    pub fn new(d: &[u64]) -> Result<Self> {
        Engine::shared().divisor(d)
    }

    /// The quotient of `a`, rounded down, and the remainder. `a` may have any length.
    pub fn div_rem(&self, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>)> {
        let a = trimmed(a);
        self.engine.call_unless_tiny(a.len(), |cx| self.normalized.div_rem(cx, a))
    }

    /// `base` to the power `exponent`, modulo the divisor, where `0^0` is 1.
    ///
    /// It is [`pow_mod`](crate::bigint::pow_mod()), less the time to prepare a long modulus.
    pub fn pow_mod(&self, base: &[u64], exponent: &[u64]) -> Result<Vec<u64>> {
        self.engine
            .call(|cx| modulo_divisor(cx, trimmed(base), trimmed(exponent), &self.normalized))
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let len = self.normalized.len();
        formatter.debug_struct("Divisor").field("len", &len).finish_non_exhaustive()
    }
}
