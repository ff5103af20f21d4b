//! Greatest common divisors and inverses. `B` is 2^64, and lengths count limbs.
//!
//! Euclid's algorithm is seen here as a sequence of subtractions, each of the smaller number from the larger,
//! with no swaps. Any run of subtractions that leaves both numbers positive is the start of that one sequence. So
//! however the runs are found, the cofactors are those of the textbook algorithm.
//!
//! | Module | Job |
//! |---|---|
//! | `steps` | A run of steps, as a 2 x 2 matrix |
//! | `pair` | The two numbers, Lehmer's steps on them, and a division where those find nothing |
//! | `half` | The half-gcd, which finds long runs by recursion |

mod half;
mod pair;
mod steps;

use super::div::divide;
use super::linear::{compact, padded, sub};
use crate::kernel::limbs::{bit_len, compare, trimmed};
use crate::runtime::{Context, memory};
use crate::tuning::GCD_BY_HALVES_MIN_LIMBS;
use crate::{Engine, Error, Result};
use pair::Pair;
use steps::{Steps, unit_row};

/// The greatest common divisor of `a` and `b`. That of `a` and 0 is `a`.
///
/// For n limbs it takes O(n log² n) time: that of some tens of products of n by n.
///
/// ```
/// assert_eq!(ntt::bigint::gcd(&[0, 6], &[40])?, [8]);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn gcd(a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
    Engine::shared().gcd(a, b)
}

/// The greatest common divisor of `a` and `b`, with the cofactors that Euclid's algorithm gives. It takes a little
/// longer than [`gcd`].
///
/// ```
/// // 2 = 47 * 46 - 9 * 240
/// let found = ntt::bigint::extended_gcd(&[240], &[46])?;
/// assert_eq!((found.gcd, found.x, found.y), (vec![2], vec![9], vec![47]));
/// assert!(found.x_is_negative);
/// # Ok::<(), ntt::Error>(())
/// ```
pub fn extended_gcd(a: &[u64], b: &[u64]) -> Result<ExtendedGcd> {
    Engine::shared().extended_gcd(a, b)
}

/// The `x` below `modulus` for which `a x` is 1 modulo `modulus`. Modulo 1, that is 0.
///
/// It takes as long as [`extended_gcd`], and is not constant-time.
///
/// ```
/// assert_eq!(ntt::bigint::mod_inverse(&[3], &[1000])?, [667]);
/// # Ok::<(), ntt::Error>(())
/// ```
///
/// # Errors
///
/// [`NoInverse`](Error::NoInverse) if the two have a common factor, and [`ZeroModulus`](Error::ZeroModulus).
pub fn mod_inverse(a: &[u64], modulus: &[u64]) -> Result<Vec<u64>> {
    Engine::shared().mod_inverse(a, modulus)
}

/// What [`extended_gcd`] finds: `gcd = a x - b y`, or `b y - a x` if `x_is_negative`.
///
/// The cofactors are the smallest: `x <= b / (2 gcd)` and `y <= a / (2 gcd)`, unless one operand divides the other.
/// Then the cofactor of the one that is the gcd is 1, and the other is 0. If the two are equal, `x` is 0, and if
/// they are zero, so is `y`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExtendedGcd {
    /// The greatest common divisor.
    pub gcd: Vec<u64>,
    /// The magnitude of the cofactor of `a`.
    pub x: Vec<u64>,
    /// The magnitude of the cofactor of `b`.
    pub y: Vec<u64>,
    /// Whether `a x` is the product that is subtracted. It may be set when `x` is 0.
    pub x_is_negative: bool,
}

impl Engine {
    /// [`bigint::gcd`](gcd) on this engine.
    pub fn gcd(&self, a: &[u64], b: &[u64]) -> Result<Vec<u64>> {
        let (a, b) = (trimmed(a), trimmed(b));
        self.call(|cx| Ok(euclid(cx, a, b, &mut |_| Ok(()))?.0))
    }

    /// [`bigint::extended_gcd`](extended_gcd) on this engine.
    pub fn extended_gcd(&self, a: &[u64], b: &[u64]) -> Result<ExtendedGcd> {
        self.call(|cx| with_cofactors(cx, trimmed(a), trimmed(b)))
    }

    /// [`bigint::mod_inverse`](mod_inverse) on this engine.
    pub fn mod_inverse(&self, a: &[u64], modulus: &[u64]) -> Result<Vec<u64>> {
        let (a, modulus) = (trimmed(a), trimmed(modulus));
        if modulus.is_empty() {
            return Err(Error::ZeroModulus);
        }
        self.call(|cx| {
            // Otherwise the modulus's cofactor, which is not wanted, would be as long as `a`.
            let (_, a) = divide(cx.part(0, 1), a, modulus)?;
            let ExtendedGcd { gcd, x, x_is_negative, .. } = with_cofactors(cx, &a, modulus)?;
            if gcd != [1] {
                return Err(Error::NoInverse { gcd_bits: bit_len(&gcd) });
            }
            if x_is_negative && !x.is_empty() { sub(modulus, &x) } else { Ok(x) }
        })
    }
}

/// With `m` the product of all steps, `(a; b)` is `m (gcd; 0)` or `m (0; gcd)`. As the determinant is 1, the column of `m`
/// that meets the 0 holds the cofactors. Building it from the last steps to the first keeps each product balanced.
fn with_cofactors(cx: Context, a: &[u64], b: &[u64]) -> Result<ExtendedGcd> {
    let mut all_steps = Vec::new();
    let (gcd, zero) =
        euclid(cx.part(5, 6), a, b, &mut |steps| memory::push(&mut all_steps, steps))?;
    let capacity = a.len().min(b.len()).min(GCD_BY_HALVES_MIN_LIMBS);
    let (mut column, each) = ([unit_row(zero, capacity)?], cx.part(1, 6 * all_steps.len()));
    for steps in all_steps.into_iter().rev() {
        steps.transposed().multiply(each, &mut column)?;
    }
    let [[y, x]] = column;
    let y = if gcd.is_empty() { Vec::new() } else { compact(y)? };
    Ok(ExtendedGcd { gcd, x: compact(x)?, y, x_is_negative: zero == 0 })
}

/// Reduces two numbers without high zero limbs until one is zero, and hands each run of steps to `record`.
/// Returns the other, which is the gcd, and which of the two became zero.
fn euclid(
    cx: Context,
    a: &[u64],
    b: &[u64],
    record: &mut dyn FnMut(Steps) -> Result<()>,
) -> Result<(Vec<u64>, usize)> {
    let whole_len = a.len().max(b.len());
    let [mut a, mut b] = [padded(a, whole_len)?, padded(b, whole_len)?];
    let (mut pair, mut last_reduced) = (Pair::new(&mut a, &mut b), 0);
    while pair.short_len() > 0 {
        let len = pair.len();
        // The top half takes a quarter off. Time goes about with the limbs that are taken off.
        if len >= GCD_BY_HALVES_MIN_LIMBS
            && let Some(m) = half::reduce_by_top(cx.part(len / 4, whole_len), &mut pair, len / 2)?
        {
            let steps = Steps::Matrix(m);
            last_reduced = steps.last_reduced();
            record(steps)?;
        }
        // A half-gcd may have stopped at a large quotient, so a single step follows each.
        let steps = match pair.lehmer_steps(cx) {
            None => {
                // A run of steps never reaches 0, so an exact last division may stop one subtraction early, with
                // equal numbers. Reducing the same one again gives the textbook cofactors.
                let reduced = if pair.is_tied() { last_reduced } else { pair.larger() };
                pair.division(cx.part(0, 1), reduced, 0)?
            }
            steps => steps,
        };
        if let Some(steps) = steps {
            last_reduced = steps.last_reduced();
            record(steps)?;
        }
    }
    let (gcd, zero) = if compare(&a, &b).is_gt() { (a, 1) } else { (b, 0) };
    Ok((compact(gcd)?, zero))
}
