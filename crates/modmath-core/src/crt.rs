//! Constants for rebuilding an integer from its residues, by the Chinese remainder theorem.

use num_integer::Integer;

use crate::error::{Error, Result, check_lengths};
use crate::long::LongModulus;
use crate::modulus::Modulus;

/// Writes the `weights` of Garner's step for the last of the `moduli` p₀ … pₖ.
///
/// Write x in mixed radix, as v₀ + v₁·p₀ + v₂·p₀·p₁ + …, and let r be x mod pₖ. Then
///
/// ```text
/// v[k] = (weights[0]·v[0] + … + weights[k-1]·v[k-1] + weights[k]·r) mod p[k]
/// ```
///
/// One call for each prefix of the moduli gives every digit. The moduli need not be prime, and each
/// weight is below pₖ. The cost is k gcds and one inverse, with no allocation.
///
/// ```
/// let mut weights = [0; 2];
/// modmath_core::crt::garner_weights(&[11, 13], &mut weights)?;
///
/// let (low, r) = (100 % 11, 100 % 13);
/// let high = (weights[0] * low + weights[1] * r) % 13;
/// assert_eq!(low + high * 11, 100);
/// # Ok::<(), modmath_core::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::LengthMismatch`] unless there is one weight for each modulus, [`Error::NoModuli`] if
/// there are none, [`Error::ModulusOutOfRange`] if pₖ < 2, and [`Error::NotCoprime`] if pₖ shares a
/// factor with an earlier modulus. The weights are then unchanged.
pub fn garner_weights(moduli: &[u64], weights: &mut [u64]) -> Result<()> {
    check_lengths(moduli.len(), weights.len())?;
    let (&last, earlier) = moduli.split_last().ok_or(Error::NoModuli)?;
    let ring = LongModulus::new(last)?;
    if let Some(&first) = earlier.iter().find(|modulus| modulus.gcd(&last) != 1) {
        return Err(Error::NotCoprime { first, second: last });
    }

    // With the place values P[j] = p[0] ⋯ p[j-1], the digit is (r - Σ v[j]·P[j]) / P[k].
    let times = |product, &modulus| ring.mul(product, ring.reduce(modulus));
    let inverse = ring.inv(earlier.iter().fold(1, times))?;
    let mut next = ring.neg(inverse);
    for (weight, modulus) in weights.iter_mut().zip(earlier) {
        *weight = next;
        next = times(next, modulus);
    }
    weights[earlier.len()] = inverse;
    Ok(())
}
