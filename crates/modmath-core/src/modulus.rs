//! The interface of the multipliers, and the algorithms that they share.

use core::fmt::Debug;

use num_integer::Integer;

use crate::error::{Error, Result, check_lengths};

/// The integers modulo some m ≥ 2.
///
/// A residue is an ordinary number from 0 to m - 1, so `==` compares residues and a literal in that
/// range is one. Any other number must go through [`reduce`](Self::reduce) first. Passing it as it
/// is gives an unspecified result, but never a panic or undefined behaviour.
///
/// A method costs O(1) unless it says otherwise.
///
/// ```
/// use modmath_core::{DoubleModulus, LongModulus, Modulus};
///
/// fn factorial<M: Modulus>(ring: &M, n: u64) -> M::Residue {
///     (2..=n).fold(ring.reduce(1), |product, k| ring.mul(product, ring.reduce(k)))
/// }
///
/// // Wilson's theorem: (p - 1)! is -1 modulo a prime p.
/// assert_eq!(factorial(&LongModulus::new(101)?, 100), 100);
/// assert_eq!(factorial(&DoubleModulus::new(101.0)?, 100), 100.0);
/// # Ok::<(), modmath_core::Error>(())
/// ```
pub trait Modulus {
    /// The machine type that holds a residue.
    type Residue: Copy + PartialEq + Debug + Send + Sync;

    /// The modulus m.
    fn modulus(&self) -> u64;

    /// The residue of any `value`.
    fn reduce(&self, value: u64) -> Self::Residue;

    /// The integer from 0 to m - 1 that `a` stands for.
    fn to_unsigned(&self, a: Self::Residue) -> u64;

    /// a + b modulo m.
    fn add(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue;

    /// a - b modulo m.
    fn sub(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue;

    /// a · b modulo m.
    fn mul(&self, a: Self::Residue, b: Self::Residue) -> Self::Residue;

    /// The residue of any signed `value`: -1 becomes m - 1.
    #[inline]
    fn reduce_signed(&self, value: i64) -> Self::Residue {
        let magnitude = self.reduce(value.unsigned_abs());
        core::hint::select_unpredictable(value < 0, self.neg(magnitude), magnitude)
    }

    /// The residue of an unsigned integer in little-endian `limbs`, in linear time.
    ///
    /// ```
    /// # use modmath_core::{IntModulus, Modulus};
    /// // 2^64 = 18,446,744,073,709,551,616
    /// assert_eq!(IntModulus::new(1000)?.reduce_limbs(&[0, 1]), 616);
    /// # Ok::<(), modmath_core::Error>(())
    /// ```
    fn reduce_limbs(&self, limbs: &[u64]) -> Self::Residue {
        let radix = self.add(self.reduce(u64::MAX), self.reduce(1));
        limbs
            .iter()
            .rfold(self.reduce(0), |high, &limb| self.add(self.mul(high, radix), self.reduce(limb)))
    }

    /// The integer in (-m/2, m/2] that `a` stands for.
    #[inline]
    fn to_symmetric(&self, a: Self::Residue) -> i64 {
        let (value, modulus) = (self.to_unsigned(a), self.modulus());
        let offset = if value > modulus / 2 { modulus } else { 0 };
        value.wrapping_sub(offset).cast_signed()
    }

    /// -a modulo m.
    #[inline]
    fn neg(&self, a: Self::Residue) -> Self::Residue {
        self.sub(self.reduce(0), a)
    }

    /// sum + a · b modulo m, and whether that is zero.
    ///
    /// ```
    /// # use modmath_core::{IntModulus, Modulus};
    /// let ring = IntModulus::new(7)?;
    /// assert_eq!(ring.add_mul(2, 3, 4), (0, true));
    /// assert_eq!(ring.add_mul(3, 3, 4), (1, false));
    /// # Ok::<(), modmath_core::Error>(())
    /// ```
    #[inline]
    fn add_mul(
        &self,
        sum: Self::Residue,
        a: Self::Residue,
        b: Self::Residue,
    ) -> (Self::Residue, bool) {
        let sum = self.add(sum, self.mul(a, b));
        (sum, self.is_zero(sum))
    }

    /// `base` to the power `exponent`, in O(log exponent) products. 0^0 is 1.
    fn pow(&self, mut base: Self::Residue, mut exponent: u64) -> Self::Residue {
        // From the low bit up, so that the two chains of products overlap in the CPU.
        let mut power = self.reduce(1);
        while exponent != 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// The residue whose product with `a` is 1, in O(log m) divisions.
    ///
    /// # Errors
    ///
    /// [`Error::DivisionByZero`] if `a` is zero, and [`Error::NotInvertible`] if it otherwise
    /// shares a factor with m.
    fn inv(&self, a: Self::Residue) -> Result<Self::Residue> {
        let (value, modulus) = (self.to_unsigned(a), self.modulus());
        if value == 0 {
            return Err(Error::DivisionByZero { modulus });
        }
        let bezout = i128::from(value).extended_gcd(&i128::from(modulus));
        match bezout.gcd as u64 {
            1 => Ok(self.reduce(bezout.x.rem_euclid(modulus.into()) as u64)),
            factor => Err(Error::NotInvertible { value, modulus, factor }),
        }
    }

    /// `a` times the inverse of `b`.
    ///
    /// # Errors
    ///
    /// Those of [`inv`](Self::inv) for `b`, whatever `a` is.
    fn div(&self, a: Self::Residue, b: Self::Residue) -> Result<Self::Residue> {
        Ok(self.mul(a, self.inv(b)?))
    }

    /// Whether `a` is 0.
    #[inline]
    fn is_zero(&self, a: Self::Residue) -> bool {
        self.to_unsigned(a) == 0
    }

    /// Whether `a` is 1.
    #[inline]
    fn is_one(&self, a: Self::Residue) -> bool {
        self.to_unsigned(a) == 1
    }

    /// Whether `a` is m - 1.
    #[inline]
    fn is_minus_one(&self, a: Self::Residue) -> bool {
        self.to_unsigned(a) == self.modulus() - 1
    }

    /// The sum of `a[i] · b[i]` modulo m, in linear time.
    ///
    /// The multipliers of this crate add the products up unreduced, and reduce once at the end.
    ///
    /// ```
    /// # use modmath_core::{IntModulus, Modulus};
    /// assert_eq!(IntModulus::new(7)?.inner_product(&[1, 2, 3], &[4, 5, 6])?, 32 % 7);
    /// # Ok::<(), modmath_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::LengthMismatch`] if the slices differ in length.
    fn inner_product(&self, a: &[Self::Residue], b: &[Self::Residue]) -> Result<Self::Residue> {
        check_lengths(a.len(), b.len())?;
        let products = a.iter().zip(b).map(|(&a, &b)| self.mul(a, b));
        Ok(products.fold(self.reduce(0), |sum, product| self.add(sum, product)))
    }

    /// Replaces each `a[i]` by `a[i] · b[i]` modulo m, in linear time.
    ///
    /// ```
    /// # use modmath_core::{IntModulus, Modulus};
    /// let mut values = [1, 2, 3];
    /// IntModulus::new(7)?.mul_slices(&mut values, &[4, 5, 6])?;
    /// assert_eq!(values, [4, 3, 4]);
    /// # Ok::<(), modmath_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::LengthMismatch`] if the slices differ in length; `a` is then unchanged.
    fn mul_slices(&self, a: &mut [Self::Residue], b: &[Self::Residue]) -> Result<()> {
        check_lengths(a.len(), b.len())?;
        for (a, &b) in a.iter_mut().zip(b) {
            *a = self.mul(*a, b);
        }
        Ok(())
    }
}
