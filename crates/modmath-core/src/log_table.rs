//! The multiplier for primes below 2^16.

use alloc::vec::Vec;
use core::fmt;
use core::hint::select_unpredictable;

use crate::correction::Correction;
use crate::error::{Error, Result};
use crate::long::{LongModulus, mul_wide};
use crate::modulus::Modulus;
use crate::primes::primitive_root;

/// Arithmetic on `u16` residues, for any prime p below 2^16.
///
/// Products, quotients, inverses and powers each cost O(1), by look-up in tables of the logarithms
/// and powers of a primitive root. The tables take about 6p bytes. Residues are ordinary integers,
/// not logarithms.
///
/// ```
/// use modmath_core::{LogTableModulus, Modulus};
///
/// let field = LogTableModulus::new(12_289)?;
/// assert_eq!(field.div(1, 2)?, 6_145);
/// assert_eq!(field.pow(5, 12_288), 1);
/// assert!(LogTableModulus::new(12_288).is_err());
/// # Ok::<(), modmath_core::Error>(())
/// ```
#[derive(Clone)]
pub struct LogTableModulus {
    prime: u16,
    /// `log[a]` is the i in [0, p - 1) with root^i = a. The entry for 0 is only padding.
    log: Vec<u16>,
    /// `exp[i]` is root^i, for two periods so that a sum of two logarithms needs no reduction.
    exp: Vec<u16>,
    /// Reduces machine words and sums of products.
    wide: LongModulus,
}

impl LogTableModulus {
    /// Builds the tables for `prime`, in (p - 1) / 2 products.
    ///
    /// # Errors
    ///
    /// [`Error::NotPrime`], or [`Error::OutOfMemory`] if the tables cannot be allocated.
    pub fn new(prime: u16) -> Result<Self> {
        let root = primitive_root(prime.into())?;
        let wide = LongModulus::new(prime.into())?;
        let period = usize::from(prime - 1);
        // Filled with log 1 = 0 and root^0 = 1, which is all there is for p = 2.
        let mut log = filled_table(prime.into(), 0)?;
        let mut exp = filled_table(2 * period, 1)?;

        // root^(period / 2) = -1, so each power gives its negative too.
        let mut power = 1;
        for i in 0..period / 2 {
            for (exponent, value) in [(i, power), (i + period / 2, prime - power)] {
                exp[exponent] = value;
                log[usize::from(value)] = exponent as u16;
            }
            power = wide.reduce(u64::from(power) * root) as u16;
        }
        exp.copy_within(..period, period);
        Ok(Self { prime, log, exp, wide })
    }

    /// The order of the root, p - 1.
    #[inline]
    fn period(&self) -> usize {
        usize::from(self.prime - 1)
    }

    /// The logarithm of `a`; some value below the period if `a` is zero or out of range.
    #[inline]
    fn log(&self, a: u16) -> usize {
        self.log.get(usize::from(a)).map_or(0, |&log| log.into())
    }

    /// root^exponent for an exponent below two periods, or 0 if `is_zero`.
    #[inline]
    fn exp_or_zero(&self, exponent: usize, is_zero: bool) -> u16 {
        select_unpredictable(is_zero, 0, self.exp[exponent])
    }
}

impl Modulus for LogTableModulus {
    type Residue = u16;

    #[inline]
    fn modulus(&self) -> u64 {
        self.prime.into()
    }

    #[inline]
    fn reduce(&self, value: u64) -> u16 {
        self.wide.reduce(value) as u16
    }

    #[inline]
    fn to_unsigned(&self, a: u16) -> u64 {
        a.into()
    }

    #[inline]
    fn add(&self, a: u16, b: u16) -> u16 {
        (u32::from(a) + u32::from(b)).reduce_once(self.prime.into()) as u16
    }

    #[inline]
    fn sub(&self, a: u16, b: u16) -> u16 {
        a.sub_modulo(b, self.prime)
    }

    #[inline]
    fn mul(&self, a: u16, b: u16) -> u16 {
        self.exp_or_zero(self.log(a) + self.log(b), a == 0 || b == 0)
    }

    fn reduce_limbs(&self, limbs: &[u64]) -> u16 {
        self.wide.reduce_limbs(limbs) as u16
    }

    fn pow(&self, base: u16, exponent: u64) -> u16 {
        let period = self.period() as u64;
        let log = self.log(base) as u64 * (exponent % period) % period;
        self.exp_or_zero(log as usize, base == 0 && exponent != 0)
    }

    #[inline]
    fn inv(&self, a: u16) -> Result<u16> {
        self.div(1, a)
    }

    #[inline]
    fn div(&self, a: u16, b: u16) -> Result<u16> {
        if b == 0 {
            let modulus = self.modulus();
            return Err(Error::DivisionByZero { modulus });
        }
        Ok(self.exp_or_zero(self.log(a) + self.period() - self.log(b), a == 0))
    }

    fn inner_product(&self, a: &[u16], b: &[u16]) -> Result<u16> {
        let product = |a: u16, b: u16| mul_wide(a.into(), b.into());
        Ok(self.wide.sum_products(a, b, product)? as u16)
    }
}

/// Leaves out the tables, which can hold 200,000 numbers.
impl fmt::Debug for LogTableModulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LogTableModulus").field("prime", &self.prime).finish_non_exhaustive()
    }
}

fn filled_table(len: usize, value: u16) -> Result<Vec<u16>> {
    let bytes = len * size_of::<u16>();
    let mut table = Vec::new();
    table.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    table.resize(len, value);
    Ok(table)
}
