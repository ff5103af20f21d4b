//! The calls on an engine: they check their arguments, and take them into the word that suits the prime.

use super::factors::FactorList;
use super::field::{PrimeField, clipped, converted};
use crate::error::{check_len, total_len};
use crate::kernel::limbs::trimmed;
use crate::runtime::{Context, memory};
use crate::{Engine, Error, Result, Word};
use modmath_core::primes::is_prime;

/// The functions of [this module](super) as methods, which run on one [`Engine`]: with its limits on threads and
/// memory, its pins and its observer.
///
/// ```
/// let engine = ntt::Engine::new().with_threads(1);
/// assert_eq!(engine.polynomial().evaluate(&[1, 1], &[5], 7u32)?, [6]);
/// # Ok::<(), ntt::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Polynomials<'a> {
    engine: &'a Engine,
}

impl Engine {
    /// This engine's operations on polynomials.
    pub fn polynomial(&self) -> Polynomials<'_> {
        Polynomials { engine: self }
    }
}

/// Evaluates `$work` in one call of the engine, with the field of `$prime` in whichever word it has.
macro_rules! in_field {
    ($self:ident, $prime:ident, |$cx:ident, $field:ident| $work:expr) => {
        $self.engine.call(|$cx| match $prime.into() {
            modulus if !is_prime(modulus) => Err(modmath_core::Error::NotPrime { modulus }.into()),
            prime @ 3..=0xFFFF_FFFF => PrimeField::<u32>::new($cx, prime).and_then(|$field| $work),
            prime => PrimeField::<u64>::new($cx, prime).and_then(|$field| $work),
        })
    };
}

#[derive(Clone, Copy, PartialEq)]
enum Series {
    Inverse,
    Logarithm,
    Exponential,
}

impl Polynomials<'_> {
    /// [`polynomial::inverse_series`](super::inverse_series) on this engine.
    pub fn inverse_series<W: Word>(self, f: &[W], len: usize, prime: W) -> Result<Vec<W>> {
        in_field!(self, prime, |cx, field| series(cx, &field, Series::Inverse, f, len))
    }

    /// [`polynomial::log_series`](super::log_series) on this engine.
    pub fn log_series<W: Word>(self, f: &[W], len: usize, prime: W) -> Result<Vec<W>> {
        in_field!(self, prime, |cx, field| series(cx, &field, Series::Logarithm, f, len))
    }

    /// [`polynomial::exp_series`](super::exp_series) on this engine.
    pub fn exp_series<W: Word>(self, f: &[W], len: usize, prime: W) -> Result<Vec<W>> {
        in_field!(self, prime, |cx, field| series(cx, &field, Series::Exponential, f, len))
    }

    /// [`polynomial::div_rem`](super::div_rem) on this engine.
    pub fn div_rem<W: Word>(self, a: &[W], d: &[W], prime: W) -> Result<(Vec<W>, Vec<W>)> {
        in_field!(self, prime, |cx, field| {
            let (a, d) = (field.residues(cx, a)?, field.residues(cx, d)?);
            if trimmed(&d).is_empty() {
                return Err(Error::ZeroPolynomial { prime: field.prime() });
            }
            let (quotient, remainder) = field.div_rem(cx, trimmed(&a), trimmed(&d))?;
            Ok((for_user(quotient)?, for_user(remainder)?))
        })
    }

    /// [`polynomial::product`](super::product) on this engine.
    pub fn product<W: Word>(self, factors: &[impl AsRef<[W]>], prime: W) -> Result<Vec<W>> {
        factors.iter().try_fold(0, |len, factor| total_len(len, factor.as_ref().len()))?;
        in_field!(self, prime, |cx, field| match FactorList::new(&field, factors)? {
            Some(factors) => for_user(field.product(cx, factors)?),
            None => Ok(Vec::new()),
        })
    }

    /// [`polynomial::evaluate`](super::evaluate) on this engine.
    pub fn evaluate<W: Word>(self, f: &[W], points: &[W], prime: W) -> Result<Vec<W>> {
        in_field!(self, prime, |cx, field| {
            let mut values = memory::zeroed(points.len())?;
            field.evaluate(
                cx,
                &mut values,
                trimmed(&field.residues(cx, f)?),
                &field.residues(cx, points)?,
            )?;
            for_user(values)
        })
    }

    /// [`polynomial::interpolate`](super::interpolate) on this engine.
    pub fn interpolate<W: Word>(self, points: &[W], values: &[W], prime: W) -> Result<Vec<W>> {
        check_len(values.len(), points.len())?;
        in_field!(self, prime, |cx, field| {
            for_user(field.interpolate(
                cx,
                &field.residues(cx, points)?,
                &field.residues(cx, values)?,
            )?)
        })
    }
}

fn series<W: Word, U: Word>(
    cx: Context,
    field: &PrimeField<W>,
    series: Series,
    f: &[U],
    len: usize,
) -> Result<Vec<U>> {
    total_len(len, 0)?;
    let f = field.residues(cx, clipped(f, 0..len.max(1)))?;
    let (f, found) = (trimmed(&f), f.first().map_or(0, |&term| term.into()));
    let (operation, needed, suits) = match series {
        Series::Inverse => ("an inverse", "other than 0", found != 0),
        Series::Logarithm => ("a logarithm", "1", found == 1),
        Series::Exponential => ("an exponential", "0", found == 0),
    };
    if !suits {
        return Err(Error::WrongConstantTerm { operation, found, needed });
    }
    if series != Series::Inverse && len as u64 > field.prime() {
        return Err(Error::SeriesTooLong { len, prime: field.prime() });
    }
    for_user(match series {
        Series::Inverse => field.inverse_series(cx, f, len)?,
        Series::Logarithm => field.log_series(cx, f, len)?,
        Series::Exponential => field.exp_series(cx, f, len)?,
    })
}

/// A result in the user's word, which is copied only if that is another.
fn for_user<W: Word, U: Word>(residues: Vec<W>) -> Result<Vec<U>> {
    match W::BITS == U::BITS {
        true => Ok(bytemuck::cast_vec(residues)),
        false => converted(&residues),
    }
}
